"""What the page lets a coordinator change once a result is published, and what it remembers."""

import json
from base64 import b64decode

import pytest

import picc_core as picc
from tests.page.driving import Page
from tests.support.files import ROOT
from tests.support.forms import WEEK

STORED = ROOT / "tests/data/stored"
PUBLISHED = {"Ana": "Clay", "Ben": "Film", "Cy": "Hike", "Dee": "Hike", "Eli": None}
SWAP = {"swap": "1", "swapper": "ana", "swappee": "Ben"}
ADMIT = {"admit": "1", "admitted": "Eli", "admitted-to": "Clay"}
CANCEL = {"cancel": "1", "cancelled": "Hike"}


@pytest.fixture
def page():
    page = Page(WEEK)
    page.ask("changes", publish="1")
    assert page.matching == PUBLISHED
    return page


def saved_file(page):
    return b64decode(page.ask("changes", save="1")["download"]["base64"])


@pytest.mark.parametrize(
    ("form", "moves", "words", "later"),
    [
        (SWAP, {"Ana": "Film", "Ben": "Clay"}, "Ana and Ben swap.", "Ana was put at Film."),
        (ADMIT, {"Eli": "Clay"}, "Eli is put into Clay.", "Clay was raised to 2 seats."),
        (CANCEL, {"Cy": "Film", "Dee": None}, "Hike is cancelled.", "Hike is cancelled."),
    ],
)
def test_a_decision_is_one_change_that_can_be_undone_saved_and_published(
    page, form, moves, words, later
):
    before = set(page.settings["choices"])
    assert f"Your changes {words} Undo" in page.text("changes", **form)
    assert page.matching == PUBLISHED | moves
    page.press("changes", "Undo")
    assert (page.matching, set(page.settings["choices"])) == (PUBLISHED, before)

    page.ask("changes", **form)
    opened = Page(saved_file(page))
    assert "exactly the saved result" in opened.text("changes") and words in opened.text("changes")
    for each in (page, opened):
        text = each.text("changes", publish="1")
        assert "This allocation is published" in text and "Undo" not in text
        assert later in text.partition("Decided in earlier rounds")[2]
        assert each.matching == PUBLISHED | moves
    page.ask("changes", unpublish="1")
    assert (page.settings["choices"], page.matching) == ({}, PUBLISHED)


@pytest.mark.parametrize(
    ("form", "cause"),
    [
        (SWAP | {"swappee": "Eli"}, "each needs a seat"),
        (SWAP | {"swappee": ""}, "Give the student's name."),
        (ADMIT | {"admitted": "Elli"}, 'Did you mean "Eli"?'),
        (ADMIT | {"admitted-to": ""}, "Choose an option."),
    ],
)
def test_a_decision_that_cannot_be_made_is_not_kept(page, form, cause):
    before = dict(page.settings["choices"])
    assert cause in page.text("changes", **form)
    assert page.settings["choices"] == before


def test_only_seats_that_were_published_are_swapped(page):
    page.ask("changes", leave="1", leaver="Ana")
    assert "Ben has moved since" in page.text("changes", swap="1", swapper="Ben", swappee="Cy")


@pytest.mark.parametrize("decision", [SWAP, ADMIT])
def test_whoever_was_moved_by_hand_can_still_withdraw(page, decision):
    page.ask("changes", **decision)
    for student in ("Ben", "Eli"):
        page.ask("changes", leave="1", leaver=student)
    assert page.matching == {"Ana": "Clay", "Cy": "Hike", "Dee": "Hike"}


def test_a_school_that_withdrawals_leave_short_stays_open_until_it_is_cancelled(page):
    for student in ("Ben", "Dee"):
        page.ask("changes", leave="1", leaver=student)
    for view in ("changes", "allocation", "send"):
        assert "Warnings Hike stays open with 1 student" in page.text(view)
    assert page.matching["Cy"] == "Hike"
    assert "Cy gets Film in place of the cancelled Hike" in page.press("changes", "Cancel Hike")
    assert "Hike cancelled" in page.text("seats")


def test_a_school_that_has_left_the_input_can_be_cancelled(page):
    students = "Students\nAna: Clay\nBen: Film\nCy: Film\nDee: Clay\nEli: Clay\n"
    page = Page(students + "Schools\nClay (1)\nFilm (2)", **page.settings["choices"])
    assert "Which option choose… Clay Film Hike" in page.text("changes")
    page.ask("changes", **CANCEL)
    assert page.matching == PUBLISHED | {"Cy": "Film", "Dee": None}


def test_publishing_keeps_the_goal():
    page = Page(goal="most-placed")
    page.ask("result")
    before = page.matching
    page.ask("changes", publish="1")
    assert (page.result.goal, page.matching) == ("most-placed", before)


def test_a_late_applicant_waits_behind_those_who_were_waiting_in_every_later_round():
    page = Page(WEEK.partition("Lottery")[0])
    page.ask("changes", publish="1")
    waiting = page.result.waiting_lists["Clay"]
    late = [f"Late {k}" for k in range(6)]
    for name in late:
        page.ask("changes", apply="1", applicant=name, **{"choice-0": "Clay"})
        page.ask("changes", publish="1")
    assert page.result.waiting_lists["Clay"] == waiting + late


@pytest.mark.parametrize("path", sorted((STORED / "1.1.0").iterdir()), ids=lambda path: path.stem)
def test_a_file_of_an_earlier_release_opens_with_its_own_result(path):
    page, saved = Page(path.read_bytes()), json.loads(path.read_bytes())
    text = page.text("allocation")
    assert (page.matching, page.result.offers) == (saved["result"], saved["offers"])
    assert ("was not computed again" in text) == bool(page.result.saved_as)
    assert ("Late applicants now come after" in text) == (path.stem == "late-applicant")
    page.settings["choices"]["fill"] = "1"
    page.ask("result")
    assert page.matching == saved["result"]


def test_drafts_of_an_earlier_release_keep_their_work():
    for name, draft in json.loads((STORED / "page/drafts-1.1.0.json").read_bytes()).items():
        page = Page((STORED / "1.1.0" / name).read_bytes(), **draft["choices"])
        assert "Ana has withdrawn. Undo" in page.text("changes")
        assert (page.settings["choices"], page.matching) == (draft["choices"], draft["matching"])


def test_damaged_terms_can_be_forgotten(page):
    page.settings["choices"]["published-terms"] = '{"goal": 7}'
    for view in ("allocation", "send", "changes"):
        assert "is damaged" in page.text(view)
    assert "Seats and demand" in page.text("seats")
    assert "Nothing is published" in page.press("changes", "Forget the published allocation")


def test_the_page_and_python_revise_alike(page):
    for form in (SWAP, ADMIT, CANCEL):
        page.ask("changes", **form)
    market = picc.loads(WEEK)
    decisions = {"cancelled": ["Hike"], "swaps": [("Ana", "Ben")], "admitted": {"Eli": "Clay"}}
    assert page.result.to_dict() == picc.revise(market, picc.solve(market), **decisions).to_dict()


def test_a_saved_result_is_guarded_until_another_is_published():
    page = Page(saved_file(Page(WEEK)))
    page.ask("allocation")
    warning = "does worse here than in the saved file: Ana"
    assert warning in page.text("allocation", admit="1", admitted="Eli", **{"admitted-to": "Clay"})
    assert warning in page.text("changes")
    assert warning not in page.text("changes", publish="1")


def test_an_option_is_not_cancelled_under_a_swap_that_is_yet_to_be_published(page):
    page.ask("changes", **SWAP)
    assert "You have moved a student to" in page.text("changes", cancel="1", cancelled="Film")
    page.ask("changes", publish="1")
    page.ask("changes", cancel="1", cancelled="Film")
    assert page.matching == PUBLISHED | {"Ana": None, "Ben": "Clay"}
