"""Headless browsers for the page's tests: on PATH, or in the variables CHROMIUM and FIREFOX."""

import os
import shutil

import pytest
from matplotlib import pyplot

from graphstates._view.page import to_page

PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome", "chrome"),
    "firefox": ("firefox-esr", "firefox"),
}
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
FIREFOX_OFFLINE = {
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
}
LAUNCH_OPTIONS = {
    "chromium": {"args": OFFLINE},
    # This channel drives an ordinary Firefox, where the default needs Playwright's own build.
    "firefox": {"channel": "moz-firefox", "firefox_user_prefs": FIREFOX_OFFLINE},
}


@pytest.fixture(scope="module", params=PROGRAMS)
def browser(request):
    name = request.param
    found = filter(None, map(shutil.which, PROGRAMS[name]))
    if not (path := os.environ.get(name.upper()) or next(found, None)):
        pytest.skip(f"no {name}: install it, or set {name.upper()} to its path")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = getattr(playwright, name).launch(executable_path=path, **LAUNCH_OPTIONS[name])
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(browser):
    try:
        context = browser.new_context(offline=True, reduced_motion="reduce", has_touch=True)
    except pytest.importorskip("playwright.sync_api").Error as error:
        if "unknown command" not in error.message:
            raise
        pytest.skip("this Playwright is too new for this Firefox: install playwright<1.65")
    page, troubles = context.new_page(), []
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", lambda error: troubles.append(error))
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
    allowed = ("data:", "about:blank", *(path.as_uri() for path in paths))
    assert [trouble for trouble in troubles if not str(trouble).startswith(allowed)] == []


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")
