"""Who may join, vetoes, teams and schools that are kept open, as the page shows and edits them."""

from playwright.sync_api import expect

from page.views import VIEWS
from tests.page.driving import VERIFIED, Page
from tests.support.forms import WEEK

BEN = {"edit-row": "Ben"}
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


def test_a_school_that_is_ruled_out_is_neither_given_nor_offered():
    page = Page(WEEK, fill="1")
    assert "offered Film" in page.text("result")
    text = page.press("result", "Rule out", **{"edit-row": "Eli", "never-at": "Film"})
    assert "Eli Never: Film no school" in text and not page.result.offers
    assert "offered Film" in page.press("result", "Allow Film", **{"edit-row": "Eli"})


def test_ticks_say_who_may_join():
    page = Page(WEEK.replace("Clay (1)", "Clay (1)\n  only: 9 A"))
    assert 'aria-label="Who may join Clay: 9a"' in page.ask("seats")["html"]
    page.settings["choices"] |= {"edit:only 9a:Clay": "", "edit:only 10a:Clay": "1"}
    assert "Clay (not open)" in page.text("result", why="Ana")
    assert page.matching["Eli"] == "Clay"
    assert "Fix at Film (2nd) Hike (not on their list) Fix" in page.text(
        "result", **{"edit-row": "Ana"}
    )


def test_a_closed_school_can_be_kept_open_at_a_cost_that_is_shown():
    page = Page(WEEK, **{"edit:withdrawn:Dee": "1"})
    effect = "Hike has 1 student, where its minimum is 2."
    assert effect in page.text("result").partition("Keep Hike open")[2]
    text = page.press("result", "Do this: Keep Hike open")
    assert page.matching["Cy"] == "Hike"
    assert effect in text.partition("Hike is kept open. Compared with letting it close")[2]
    page.press("result", "Do this: Let Hike close if it falls short")
    assert page.result.closed == ["Hike"]


def test_a_team_that_is_made_on_the_page_stays_together():
    page = Page(WEEK)
    for student, name in [("Ana", "Otters"), ("Ben", "otters ")]:
        page.press("result", "Set the team", **{"edit-row": student, "team": name})
    assert (page.matching["Ana"], page.matching["Ben"]) == ("Film", "Film")
    assert page.text("result", show="teams").count("Team: Otters") == 2
    page.press("result", "Set the team", **BEN, team="")
    assert page.matching["Ana"] == "Clay"


def test_without_a_stable_matching_the_best_found_can_be_sent_out_under_a_warning():
    page = Page(TEAMS)
    for view in VIEWS:
        assert VERIFIED not in page.ask(view).get("status", "")
    for view in ("result", "send"):
        assert "Dee could object" in page.text(view).partition("Warnings")[2]
    assert "download" in page.ask("send", send="mail-merge.csv")


def test_a_team_is_moved_as_one():
    page = Page(WEEK + "Teams\nOtters: Cy, Dee")
    page.ask("send", publish="1")
    page.ask("changes", admit="1", admitted="Dee", **{"admitted-to": "Clay"})
    assert [page.matching[i] for i in ("Ana", "Cy", "Dee")] == ["Clay"] * 3
    page.press("changes", "Undo: Dee is put into Clay.")
    page.settings["choices"]["edit:capacity:Film"] = "3"
    page.press("result", "Fix", **{"edit-row": "Cy", "fix-at": "Film"})
    assert [page.matching[i] for i in ("Ben", "Cy", "Dee")] == ["Film"] * 3


def test_ticks_and_decisions_in_the_browser(app):
    def tick(name, is_ticked):
        app.page.get_by_role("checkbox", name=name, exact=True).set_checked(is_ticked)
        app.settle()

    app.solve(WEEK.replace("Eli", "007"))
    app.press("Seats")
    app.press("Who may join Clay: anyone")
    tick("10a", True)
    expect(app.button("Who may join Clay: 10a")).to_be_visible()
    tick("10a", False)
    expect(app.button("Who may join Clay: anyone")).to_be_visible()

    app.press("Send")
    app.download("Mail merge: CSV")
    expect(app.view.locator(".parts")).to_contain_text('will change "007"')
    app.download("Mail merge: Excel")
    expect(app.view).not_to_contain_text("will change")
    app.press("Mark as published")
    app.page.get_by_label("Who swaps").fill("Ana")
    app.type("With whom", "Ben")
    expect(app.view).to_contain_text("Two students swap")
    app.choose("Which school", "Hike")
    app.press("Cancel the school")
    expect(app.view.locator(".lead")).to_be_in_viewport()
    expect(app.view).to_contain_text("Cy gets Film in place of the cancelled Hike")
    app.press("Undo: Hike is cancelled.")
    expect(app.view).not_to_contain_text("in place of")
