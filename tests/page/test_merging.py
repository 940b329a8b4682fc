"""A saved allocation, opened on another computer, with an updated form. No browser is needed."""

import json
from base64 import b64decode

import pytest

import picc_core as picc
from picc_core.report.export import export
from tests.page.driving import Page
from tests.support.files import ROOT

FORM = """Name,Class,Choice 1,Choice 2
Ana,9a,Forge,Clay
Ben,9a,Forge,Film
Cy,7b,Clay,Film
Dev,7b,Film,Clay
Eli,9a,Clay,Forge
Fay,7b,Pottery,Film
"""
ANSWERS = {"columns:form.csv:Class": "type", "renamed:Pottery": "Clay", "capacity": "2"}
STORED = ROOT / "tests/data/stored/1.2.0/with-answers.picc"


def saved_file(page):
    return b64decode(page.ask("send", send=".picc")["download"]["base64"])


def published(**later):
    page = Page({"form.csv": FORM}, **ANSWERS, **{"edit:only 9a:Forge": "1"})
    page.ask("send", publish="1")
    page.settings["choices"] |= later
    return page


def updated(saved, form, name="form.csv"):
    page = Page({"week.picc": saved})
    page.ask("allocation")
    page.open({"week.picc": saved, name: form})
    return page


@pytest.mark.parametrize("name", ["form.csv", "export of Monday.csv"])
def test_the_second_computer_gets_what_the_first_would(name):
    late = json.dumps({"prefs": ["Film"], "types": ["7b"]})
    first = published(**{"edit:withdrawn:Ben": "1", "edit:student:Gus": late})
    form = FORM.replace("Cy,7b,Clay,Film", "Cy,7b,Film,Clay").replace("Dev,7b,Film,Clay\n", "")
    form += "Hal,9a,Forge,Pottery\n"
    second = updated(saved_file(first), form, name)
    first.open({"form.csv": form})
    for page in (first, second):
        page.ask("allocation")
    assert second.app.session.market == first.app.session.market
    assert second.matching == first.matching and second.result.revision
    assert second.app.session.market.details["Hal"]["Class"] == "9a"
    for view in ("input", "changes"):
        text = second.text(view)
        assert "1 student is new: Hal." in text
        assert "1 student has other answers now: Cy." in text
        assert "no longer in the form, and is withdrawn: Dev." in text
        assert "stays withdrawn: Ben." in text
    assert "stays in the allocation: Dev." in second.press("changes", "Keep them")
    assert second.matching["Dev"] == "Film"


def test_the_answers_outlive_a_second_saving():
    second = updated(saved_file(published(**{"edit:withdrawn:Ben": "1"})), FORM, "monday.csv")
    second.ask("send", publish="1")
    third = updated(saved_file(second), FORM, "tuesday.csv")
    assert "the form, but stays withdrawn: Ben." in third.text("changes")
    assert third.app.session.market == second.app.session.market


def test_the_late_answers_alone_withdraw_nobody():
    form = "Name,Class,Choice 1,Choice 2\nHal,9a,Forge,Clay\nIda,7b,Film,Clay\n"
    page = updated(saved_file(published()), form)
    assert "6 students are not in this form, and stay" in page.text("changes")
    assert len(page.matching) == 8


def test_a_file_without_answers_keeps_classes_and_withdrawals():
    form = FORM.replace("Pottery", "Clay")
    market = picc.loads(form, capacity=2, columns={"Class": "type"})
    result = picc.revise(picc.edit(market, withdrawn=["Ben"]), picc.solve(market))
    page = updated(export(result, "picc"), form + "Hal,9a,Forge,Clay\n")
    page.settings["choices"] |= {"columns:form.csv:Class": "ignore", "capacity": "9"}
    text = page.text("changes")
    assert "stays withdrawn: Ben" in text and "other answers" not in text
    merged = page.app.session.market
    assert merged.types["Hal"] == merged.types["Ana"] == {"9a"}
    assert merged.schools["Forge"].capacity == 2


def test_a_timetable_is_merged_too():
    text = "Students\nAna: Clay > Film\n  seats: 2\nSchools\nClay (2)\nFilm (2)"
    first = Page(text)
    first.ask("send", publish="1")
    form = "Name,Choice 1,Choice 2\nAna,Clay,Film\nBen,Film,Clay\n"
    page = updated(saved_file(first), form)
    assert "1 student is new: Ben." in page.text("changes")
    assert page.app.session.market.seats == {"Ana": 2, "Ben": 2}
    assert page.settings["choices"]["timetable"]


def test_a_stored_file_with_answers_opens_and_merges():
    assert len(picc.load(STORED).students) == 5
    text = updated(STORED.read_bytes(), FORM, "other.csv").text("changes")
    assert "stays withdrawn: Ben" in text and "is new" not in text and "other answers" not in text


def test_a_newer_copy_of_the_open_form_says_what_has_changed():
    page = published()
    form = FORM.replace("Cy,7b,Clay,Film", "Cy,7b,Film,Clay").replace("Dev,7b,Film,Clay\n", "")
    page.open({"form.csv": form + "Hal,9a,Forge,Pottery\n"})
    text = page.text("input")
    assert "1 student is new: Hal." in text and "1 student has other answers now: Cy." in text
    assert "is withdrawn: Dev." in text and "Keep them" not in text
    page.open({"next year.csv": FORM})
    assert "has replaced" not in page.text("input")
