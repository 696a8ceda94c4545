import os
import re
import shutil

import pytest

from tests.slow import FURTHER_CASES

# Two test workers on two cores leave none for NumPy's own threads, which then wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the cases in tests/slow.py too")


def pytest_collection_modifyitems(config, items):
    def is_further(item):
        pattern = FURTHER_CASES.get(item.originalname)
        return pattern and hasattr(item, "callspec") and re.search(pattern, item.callspec.id)

    if not config.getoption("slow"):
        config.hook.pytest_deselected(items=[item for item in items if is_further(item)])
        items[:] = [item for item in items if not is_further(item)]


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("the report's tests need Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    flags = [
        "--disable-background-networking",
        "--disable-component-update",
        "--enable-unsafe-swiftshader",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def complaints():
    found = []
    yield found
    assert not found


@pytest.fixture
def page(browser, complaints):
    """Offline, with every request stopped. An attempt at one, or a popup, fails the test."""

    def stop(route):
        complaints.append(route.request.url)
        route.abort()

    context = browser.new_context(offline=True)
    context.route(lambda url: not url.startswith(("file:", "blob:", "data:")), stop)
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("popup", lambda popup: complaints.append(popup))
    yield page
    context.close()
