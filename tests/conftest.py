import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

import fishlab
from fishlab._core.chromium import find_chromium

plt.switch_backend("Agg")
settings.register_profile("quick", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def curve():
    return fishlab.VonBertalanffy(50, 0.45, unit="cm")


@pytest.fixture(scope="session")
def fish(curve):
    """A year of simulated catch, with M = 0.7 and F = 0.5."""
    return fishlab.simulate_fish(
        curve,
        m=0.7,
        f=0.5,
        selectivity=fishlab.LengthOgive(13, 17, unit="cm"),
        maturity=fishlab.LengthOgive(27, 33, unit="cm"),
        length_weight=fishlab.LengthWeight(0.01, 3.05, unit="cm", weight_unit="g"),
        fish_per_sample=300,
        seed=1,
    )


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    if not (path := find_chromium()):
        pytest.skip("needs Chromium, Chrome or Edge; set FISHLAB_CHROMIUM if one is installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser):
    """Open a page. The test fails on a script error, or on a request that leaves this machine."""
    problems, contexts = [], []

    def refuse(route):
        problems.append(f"external request: {route.request.url}")
        route.abort()

    def is_external(url):
        return not url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:"))

    def open_page(url, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
        page.route(is_external, refuse)
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems
