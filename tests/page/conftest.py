import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.driving import DIST, PATIENCE, App, Host, watched
from tooling import browsers

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture(scope="session")
def playwright():
    assert (DIST / "index.html").exists(), "Run: python build.py"
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    return playwright.chromium.launch(executable_path=browsers.chromium())


@pytest.fixture
def host():
    started = Host()
    yield started
    started.stop()


@pytest.fixture
def visitor(browser, host):
    """A browser that has never seen the page. It closes first, so no download is cut short."""
    with watched(browser) as page:
        yield App(page)


@pytest.fixture(scope="session")
def running(browser):
    host = Host()
    with watched(browser, permissions=["clipboard-read", "clipboard-write"]) as page:
        page.goto(host.url)
        yield App(page).ready()
    host.stop()


@pytest.fixture
def app(running):
    """The page on its first example. Python takes seconds to start, so tests share one."""
    running.page.keyboard.press("Escape")
    running.resize(1280, 900)
    running.page.emulate_media(color_scheme="light", reduced_motion="no-preference")
    running.door("Learn")
    running.page.get_by_label("Examples and drafts").select_option(label="A town with ties")
    running.door("Allocate")
    running.page.locator("#language").select_option("en")
    if running.button("Start a new allocation").is_visible():
        running.press("Start a new allocation")
    running.door("Learn")
    # A view looks different while it has the focus.
    running.page.get_by_label("Examples and drafts").focus()
    running.choose("Examples and drafts", "A town with ties")
    return running
