"""The service worker, and what is fetched when, on a connection that is slow or breaks."""

import re
import threading
import time

import pytest
from playwright.sync_api import expect

from tests.page.driving import CLUBS, DIST, VERIFIED, App, until, watched
from tests.page.webdriver import webkit
from tooling.server import Handler, listen


@pytest.fixture(scope="module")
def returning(browser):
    """A visitor who has the site stored, and a host whose ``send`` writes the page."""
    newer = (DIST / "index.html").read_bytes().replace(b"<title>", b"<title>Next ", 1)

    class Redeployed(Handler):
        def do_GET(self):
            if self.path != "/":
                return super().do_GET()
            self.send_response(200)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Content-Length", str(len(newer)))
            self.end_headers()
            return host.send(self.wfile.write, newer)

    with listen(DIST, 0, Redeployed) as host, watched(browser) as page:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        host.url = f"http://127.0.0.1:{host.server_port}/"
        page.goto(host.url + "index.html")
        page.wait_for_function("() => navigator.serviceWorker.controller !== null")
        yield page, host
        host.shutdown()


def whole(write, page):
    write(page)


def stalled(write, page):
    write(page[: len(page) // 2])
    time.sleep(20)


def broken(write, page):
    write(page[: len(page) // 2])


@pytest.mark.parametrize("send", [whole, stalled, broken])
def test_a_revisit_gets_a_whole_page_new_or_stored(returning, send):
    page, host = returning
    host.send = send
    page.goto(host.url)
    assert page.title().startswith("Next") == (send is whole)
    expect(page.locator("body")).to_have_attribute("data-python", re.compile("loading|ready"))


def is_stored(page, part):
    return page.evaluate("part => caches.match(`stored/${part}`).then(Boolean)", part)


def test_one_visit_stores_every_door_and_the_language_in_use_but_no_other(browser, host):
    with watched(browser, locale="de-DE") as page:
        page.goto(host.url)
        app = App(page).ready()
        until(lambda: is_stored(page, "de.po"), "the translation")
        assert [path.split("/")[-1] for path in host.requests if ".po" in path] == ["de.po.zlib"]
        host.stop()
        page.context.new_cdp_session(page).send("Network.clearBrowserCache")
        page.reload()
        app.door("Study")
        app.press("Laboratory")
        expect(app.view).to_contain_text("PI")
        app.allocate(CLUBS, "seats")
        expect(app.view).to_contain_text("Plätze")
        page.locator("#language").select_option("fr")
        expect(app.alert).to_contain_text("Français could not be loaded")
        expect(app.view).to_contain_text("Seats")


def test_the_first_page_runs_without_the_other_doors_code(visitor, host):
    host.missing = "/later/"
    visitor.page.goto(host.url)
    visitor.solve(CLUBS)
    expect(visitor.status).to_contain_text(VERIFIED)
    visitor.page.get_by_role("navigation").get_by_role("link", name="Study").click()
    expect(visitor.alert).to_contain_text("A part of the page could not be loaded")
    host.missing = None
    visitor.door("Study")
    visitor.press("Laboratory")
    expect(visitor.view).to_contain_text("PI")


def test_webkit_fetches_later_code_and_a_translation_offline(playwright, host):
    with webkit(playwright) as driver:
        driver.visit(f"{host.url}?lang=de")
        until(lambda: any("/manual/" in path for path in host.requests), "the last part")
        host.stop()
        driver.visit(f"{host.url}index.html?lang=de")
        driver.click("//nav//a[@data-door='allocate']")
        driver.wait_for("//button[contains(., 'Projektwoche')]")
        driver.click("//button[contains(., 'Projektwoche')]")
        driver.wait_for("//*[@id='view']//h2[contains(., 'Prüfen')]")
