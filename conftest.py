"""With FISHLAB_NO_SKIPS set, a skipped test fails, unless it needs the absent shared folder."""

import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    unexcused = report.skipped and "shared folder" not in str(report.longrepr)
    if unexcused and os.environ.get("FISHLAB_NO_SKIPS"):
        report.outcome = "failed"
    return report
