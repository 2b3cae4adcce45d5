"""Headless Chromium for the page's tests, found on PATH or in the variable CHROMIUM."""

import os
import shutil

import pytest
from matplotlib import pyplot

from graphstates._view.page import to_page

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
    if path is None:
        pytest.skip("no browser: install chromium, or set CHROMIUM to its path")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(browser):
    page, troubles = browser.new_context(offline=True, reduced_motion="reduce").new_page(), []
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", troubles.append)
    page.on("request", lambda request: troubles.append(request.url))
    return page, troubles


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a result's page. A console message, an error or a further request fails the test."""
    (page, troubles), paths = tab, []
    troubles.clear()

    def open_page(result=None, *, width=1200, title="Graph state", link="", **options):
        paths.append(tmp_path / ("page.html" if result is None else f"{len(paths)}.html"))
        if result is not None:
            paths[-1].write_text(to_page(result, title, **options), encoding="utf-8")
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(paths[-1].as_uri() + link)
        return page

    yield open_page
    page.goto("about:blank")
    allowed = ("data:", *(path.as_uri() for path in paths))
    assert [trouble for trouble in troubles if not str(trouble).startswith(allowed)] == []


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")
