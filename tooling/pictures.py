"""Retakes docs/pictures/ from the built page."""

from __future__ import annotations

from base64 import b64decode
from collections.abc import Iterator
from threading import Thread

from playwright.sync_api import Page, sync_playwright

from tooling import browsers, server
from tooling.environment import DIST, ROOT

PICTURES = ROOT / "docs/pictures"
_WIDTH, _HEIGHT = 1200, 760
_QUALITY = 70
"""Of WebP. Small print stays sharp, and a picture takes about 60 kB."""


def _scenes(page: Page) -> Iterator[str]:
    """Walks through the page, and stops with a name wherever a picture is wanted."""

    def press(name: str) -> None:
        page.get_by_role("button", name=name).first.click()
        _settle(page)

    def enter(door: str) -> None:
        page.click(f"#doors [data-door={door}]")
        _settle(page)

    def go(view: str) -> None:
        page.click(f"#tabs [data-view={view}]")
        _settle(page)
        page.wait_for_selector(f"#tabs [data-view={view}][aria-current=true]")

    def choose(example: str) -> None:
        page.get_by_label("Examples and drafts").select_option(label=example)
        _settle(page)

    yield "first-page"
    go("exercises")
    press("Hint")
    yield "exercise"
    choose("A class of twenty")
    go("exchanges")
    press("Fill the window")
    yield "lecture"
    press("Back to the page")

    choose("Five choice rules")
    enter("study")
    for view in ("laboratory", "counterexample"):
        go(view)
        yield view

    enter("allocate")
    yield "open"
    press("A timetable")
    go("allocation")
    yield "timetable"

    go("open")
    press("A project week")
    yield "check"
    press("Yes")
    for view in ("seats", "allocation", "send"):
        go(view)
        yield view
    go("changes")
    press("Mark as published")
    page.get_by_text("A student withdraws").click()
    page.get_by_label("Who withdraws").fill("Elif Garcia")
    page.keyboard.press("Enter")
    _settle(page)
    yield "changes"


def _settle(page: Page) -> None:
    """One press may lead to several requests, so wait until there has been none for a while."""
    while True:
        page.wait_for_selector("#view:not([aria-busy=true])", state="attached")
        page.wait_for_timeout(500)
        if page.get_attribute("#view", "aria-busy") != "true":
            return


def _take(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    # Playwright's own screenshots are PNG or JPEG, which take several times the room.
    tools = page.context.new_cdp_session(page)
    picture = tools.send("Page.captureScreenshot", {"format": "webp", "quality": _QUALITY})
    (PICTURES / f"{name}.webp").write_bytes(b64decode(picture["data"]))


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with server.listen(DIST) as host, sync_playwright() as playwright:
        Thread(target=host.serve_forever, daemon=True).start()
        with playwright.chromium.launch(executable_path=browsers.chromium()) as chromium:
            page = chromium.new_page(
                viewport={"width": _WIDTH, "height": _HEIGHT}, locale="en", reduced_motion="reduce"
            )
            page.set_default_timeout(120_000)
            page.goto(f"http://127.0.0.1:{host.server_port}/")
            page.wait_for_selector("body[data-python=ready]", state="attached")
            for name in _scenes(page):
                _take(page, name)
        host.shutdown()


if __name__ == "__main__":
    main()
