"""For everyone: axe-core, phone width, both themes, and the keyboard."""

import pytest
from playwright.sync_api import expect

from page import examples
from tests.page.driving import ACTIONS, STEPS, TABS, VERIFIED
from tests.support.files import ROOT
from tests.support.reading import TABLES


def states(app):
    app.choose("Examples and drafts", "Overlapping reserves")
    for tab in [*TABS, "Result", "Take the two-minute tour"]:
        app.press(tab)
        if tab in ACTIONS:
            app.press(ACTIONS[tab])
        yield tab
    for _ in examples.TOUR[1:]:
        app.press("Continue the tour")
    yield "the end of the tour"
    app.page.get_by_text("How to write one").click()
    app.market.fill("Students\nAna: Nowhere\nSchools")
    yield "stale"
    app.press("Run")
    yield "error"
    app.press("Embed")
    expect(app.page.get_by_role("dialog")).to_be_visible()
    yield "dialog"
    app.press("Done")
    app.open({"students.csv": TABLES["students.csv"]})
    expect(app.view).to_contain_text("students.csv")
    yield "tables"
    app.open({"schools.csv": TABLES["schools.csv"]})
    expect(app.view).to_contain_text("schools.csv")
    app.page.locator("#language").select_option("de")  # whose words are the longest
    for step in STEPS:
        app.step(step)
        yield step


@pytest.mark.parametrize(("width", "theme"), [(1280, "light"), (360, "dark")])
def test_no_serious_findings_and_no_sideways_scrolling(app, width, theme):
    page = app.page
    app.resize(width, 800)
    page.emulate_media(color_scheme=theme, reduced_motion="reduce")
    page.evaluate((ROOT / "web/node_modules/axe-core/axe.min.js").read_text(encoding="utf-8"))
    for state in states(app):
        violations = page.evaluate("axe.run({ preload: false })")["violations"]
        serious = [
            (v["id"], v["nodes"][0]["html"])
            for v in violations
            if v["impact"] in ("serious", "critical")
        ]
        assert serious == [], state
        assert page.evaluate("document.documentElement.scrollWidth") <= width, state
        assert page.evaluate("document.getAnimations().length") == 0, state


def test_the_main_path_by_keyboard_alone(app):
    keyboard = app.page.keyboard

    def tab_to(control):
        for _ in range(30):
            keyboard.press("Tab")
            if control.evaluate("element => element === document.activeElement"):
                return
        pytest.fail("The Tab key never gets there.")

    app.page.get_by_label("Examples and drafts").focus()
    tab_to(app.market)
    keyboard.press("Control+a")
    keyboard.type("Students\nAna: N\nSchools\nN (1)")
    tab_to(app.button("Run"))
    keyboard.press("Enter")
    expect(app.status).to_contain_text(VERIFIED)
    tab_to(app.button("Steps"))
    keyboard.press("Space")
    app.settle()
    tab_to(app.button("Next →"))
    keyboard.press("Enter")
    expect(app.view).to_contain_text("Ana applies to N")
    expect(app.button("Next →")).to_be_focused()
