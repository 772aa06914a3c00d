"""The example files, against their stated readings."""

import json

import pytest

from fishlab._cli import main

from support import SHARED, needs_shared

LISTED = SHARED / "inputs/expected.json"
EXPECTED = json.loads(LISTED.read_text("utf-8")) if LISTED.exists() else {"absent": {}}


@needs_shared
@pytest.mark.parametrize("name", EXPECTED)
def test_the_reading(name, capsys):
    expected, path = EXPECTED[name], str(SHARED / "inputs" / name)
    assert main(["read", path, "--json", *expected["flags"]]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["fish"] == pytest.approx(expected["fish"], abs=0.06)
    assert len(found["samples"]) == expected["samples"]
    assert expected["first_sample"] in (None, found["samples"][0])
    in_cm = found["mean_length"] / {"cm": 1, "mm": 10}[found["unit"]]
    assert in_cm == pytest.approx(expected["mean_length_cm"], abs=0.0006)
    if flag := expected.get("refused_without"):
        assert main(["read", path]) == 2
        assert flag in capsys.readouterr().err
