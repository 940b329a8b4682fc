"""Who may join, vetoes, teams and schools that are kept open, as the page shows and edits them."""

from playwright.sync_api import expect

from page.views import VIEWS
from tests.page.driving import VERIFIED, Page
from tests.support.forms import WEEK

RESULT = "allocation"
TEAMS = """Students
Ana: Clay
Ben: Clay
Cy: Clay > Film
Dee: Film > Clay
Schools
Clay (2): Dee > Ana = Ben > Cy
Film (1): Cy > Dee
Teams
Otters: Ana, Ben
"""
"""No matching is stable."""


def about(student, **fields):
    """The form while this student's panel is open."""
    return {"list": "everyone", "open": f"\t{student}", **fields}


def test_a_school_that_is_ruled_out_is_neither_given_nor_offered():
    page = Page(WEEK, fill="1")
    assert "Eli offer" in page.text(RESULT)
    text = page.press(RESULT, "Rule out", **about("Eli", **{"never-at": "Film"}))
    assert "1 student has no seat Eli" in text and not page.result.offers
    assert "Eli offer" in page.press(RESULT, "Allow Film", **about("Eli"))


def test_ticks_say_who_may_join():
    page = Page(WEEK.replace("Clay (1)", "Clay (1)\n  only: 9 A"))
    page.settings["choices"] |= {"edit:only 9a:Clay": "", "edit:only 10a:Clay": "1"}
    text = page.text(RESULT, **about("Ana"))
    assert "Clay not open to them" in text and "Move to choose… Hike (full) Move" in text
    assert page.matching["Eli"] == "Clay"


def test_a_closed_school_can_be_kept_open_at_a_cost_that_is_shown():
    page = Page(WEEK, **{"edit:withdrawn:Dee": "1"})
    effect = "Hike has 1 student, where its minimum is 2."
    assert effect in page.text(RESULT).partition("Keep Hike open")[2]
    text = page.press(RESULT, "Do this: Keep Hike open")
    assert page.matching["Cy"] == "Hike"
    assert effect in text.partition("Hike is kept open. Compared with letting it close")[2]
    page.press(RESULT, "Do this: Let Hike close if it falls short")
    assert page.result.closed == ["Hike"]


def test_a_team_that_is_made_on_the_page_stays_together():
    page = Page(WEEK)
    for student, name in [("Ana", "Otters"), ("Ben", "otters ")]:
        page.press(RESULT, "Set the team", **about(student, team=name))
    assert (page.matching["Ana"], page.matching["Ben"]) == ("Film", "Film")
    assert "2 rows" in page.text(RESULT, **{"student-search": "otters"})
    page.press(RESULT, "Set the team", **about("Ben", team=""))
    assert page.matching["Ana"] == "Clay"


def test_without_a_stable_matching_the_best_found_can_be_sent_out_under_a_warning():
    page = Page(TEAMS)
    for view in VIEWS:
        assert VERIFIED not in page.ask(view).get("status", "")
    for view in (RESULT, "send"):
        assert "Dee could object" in page.text(view).partition("Warnings")[2]
    assert "A check failed" in page.text(RESULT) and "Checked" not in page.text(RESULT)
    assert "download" in page.ask("send", send="mail-merge.csv")


def test_a_team_is_moved_as_one():
    page = Page(WEEK + "Teams\nOtters: Cy, Dee")
    page.ask("changes", publish="1")
    page.ask("changes", admit="1", admitted="Dee", **{"admitted-to": "Clay"})
    assert [page.matching[i] for i in ("Ana", "Cy", "Dee")] == ["Clay"] * 3
    page.press("changes", "Undo: Dee is put into Clay.")
    page.settings["choices"]["edit:capacity:Film"] = "3"
    page.ask(RESULT, fix="Cy", **{"fix-at": "Film"})
    assert [page.matching[i] for i in ("Ben", "Cy", "Dee")] == ["Film"] * 3


def test_decisions_in_the_browser(app):
    app.allocate(WEEK.replace("Eli", "007"), "send")
    app.download("Mail merge: CSV")
    expect(app.view).to_contain_text("will change")
    app.download("Mail merge: Excel")
    expect(app.view).not_to_contain_text("will change")
    app.step("changes")
    app.press("Mark as published")
    app.view.get_by_text("Two students swap").click()
    app.page.get_by_label("Who swaps").fill("Ana")
    app.type("Swap with", "Nobody")
    expect(app.view).to_contain_text("There is no student")
    app.type("Swap with", "Ben")
    expect(app.view).to_contain_text("Ana moves from Clay to Film")
    app.view.get_by_text("An option is cancelled").click()
    app.choose("Which option", "Hike")
    app.press("Cancel this option")
    expect(app.view.locator(".lead")).to_be_in_viewport()
    expect(app.view).to_contain_text("Cy gets Film in place of the cancelled Hike")
    app.press("Undo: Hike is cancelled.")
    expect(app.view).not_to_contain_text("in place of")
