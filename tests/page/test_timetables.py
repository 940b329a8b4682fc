"""A timetable on the page, from the sample to a second round."""

import csv
import json
from base64 import b64decode, b64encode

import pytest
from playwright.sync_api import expect

import picc_core as picc
from page.views import VIEWS
from tests.page.driving import Page
from tests.support.files import ROOT

SAMPLE = (ROOT / "examples/project-day.txt").read_text(encoding="utf-8")
VERIFIED = "The timetable is verified"


def downloaded(page, view, **form):
    return b64decode(page.ask(view, **form)["download"]["base64"])


def seats(page):
    return json.loads(downloaded(page, "result", save="json"))["seats"]


def test_the_page_chooses_a_timetable_and_claims_no_efficiency():
    page = Page(SAMPLE, goal="most-placed")
    assert seats(page) == picc.schedule(picc.loads(SAMPLE), goal="most-placed").seats
    for view in VIEWS.keys() - {"generate"}:
        status = page.ask(view)["status"]
        assert VERIFIED in status and "efficient" not in status, view
    assert "for one seat each" in page.text("steps")


def test_gaps_get_a_suggestion_and_offers():
    page = Page(SAMPLE, **{"edit:capacity:Film": "1", "edit:capacity:Drama": "9"})
    assert "could close" in page.text("result")
    assert "and 1 offered" in page.text("allocation", remedy="fill")
    assert "and 1 offered" not in page.press("allocation", "Make no offers")


def test_a_second_round_is_saved_and_opens_again():
    page = Page(SAMPLE)
    first = seats(page)
    assert "This allocation is published" in page.press("changes", "Mark as published")
    assert "Ana withdrew" in page.text("changes", leave="1", leaver="ana")
    page.text("changes", apply="1", applicant="Mo", **{"choice-0": "Drama", "choice-1": "Film"})
    assert page.app.session.market.seats["Mo"] == 2
    text = page.text("changes", cancel="1", cancelled="Film (morning)")
    assert "had Film (morning) , which will not run" in text
    assert "There is no student" in page.text("changes", leave="1", leaver="Nobody")
    second = seats(page)
    assert second == picc.revise(page.app.session.market, first, cancelled=["Film (morning)"]).seats
    saved = downloaded(page, "changes", save="1")
    page.press("changes", "Mark as published")
    assert seats(page) == second

    later = Page(saved)
    assert "exactly the saved result" in later.text("allocation")
    assert seats(later) == second
    later.settings["choices"]["edit:withdrawn:Ben"] = "1"
    assert "Ben withdrew" in later.press("allocation", "Keep the saved seats")

    picked = {"published-file:name": "sent.picc", "published-file:bytes": b64encode(saved).decode()}
    assert "Mo withdrew" in Page(SAMPLE).text("changes", **picked)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"timetable": "[1]"}, "damaged"),
        ({"timetable": '{"seats": {"Ana": {"Nowhere": []}}, "cancelled": []}'}, "Nowhere"),
        ({"edit:team:Ana": "T", "edit:team:Ben": "T"}, "cannot honour"),
    ],
)
def test_trouble_is_told_and_leaves_a_way_out(choices, cause):
    page = Page(SAMPLE, **choices)
    assert page.ask("result")["state"] == "error"
    assert all(cause in page.text(view) for view in ("allocation", "send", "changes"))
    if "timetable" in choices:
        page.press("changes", "Forget the published allocation")
        assert VERIFIED in page.ask("result")["status"]


def test_users_text_stays_text():
    page = Page(SAMPLE.replace("Pottery", '"<i>P</i>"').replace("morning", '"<i>m</i>"'))
    page.press("changes", "Mark as published")
    for view in ("result", "allocation", "changes"):
        html = page.ask(view)["html"]
        assert "&lt;i&gt;P" in html and "<i>" not in html


def test_the_sample_is_scheduled_sent_out_and_changed_in_the_browser(app):
    app.choose("Examples and drafts", "A project day")
    expect(app.status).to_contain_text(VERIFIED)
    expect(app.rows).to_have_count(12)
    app.press("Go on with this timetable in Allocate")
    app.expect_view("allocation")
    app.press("Place as many as possible")
    expect(app.button("Place as many as possible")).to_have_attribute("aria-pressed", "true")
    app.press("Next: send it out")
    rows = csv.DictReader(app.download("Mail merge: CSV").decode("utf-8-sig").splitlines())
    expected = picc.schedule(picc.loads(SAMPLE), goal="most-placed").seats
    assert {next(iter(row.values())): {row["morning"], row["afternoon"]} for row in rows} == {
        student: set(own) for student, own in expected.items()
    }
    app.step("changes")
    app.press("Mark as published")
    app.type("Who withdraws", "Ana")
    expect(app.view).to_contain_text("Ana withdrew")


def test_learn_offers_no_step_of_allocate_under_an_error():
    page = Page("Students\nAna: Clay > Film\n  seats: 2\nSchools\nClay (1)\nFilm (1)")
    page.settings["lottery"] = "per-school"
    html = page.ask("result")["html"]
    assert 'class="problems"' in html and "Go to the seats" not in html
