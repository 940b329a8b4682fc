"""The step Seats and rules, and the form for a late student."""

import json
from base64 import b64decode

import pytest
from playwright.sync_api import expect

import picc_core as picc
from tests.page.driving import Page, ask
from tests.support.files import ROOT

FORM = """Timestamp,Email,Name,Class,Choice 1,Choice 2
2026-05-04 08:00:00,ana@x.example,Ana Voss,7a,Lab,Film
2026-05-04 08:10:00,ben@x.example,Ben Pell,9a,Lab,Film
2026-05-04 08:20:00,cy@x.example,Cy Roth,9b,Film,Lab
2026-05-04 08:30:00,dee@x.example,Dee Lim,10a,Lab,Film
2026-05-04 08:40:00,eli@x.example,Eli Fox,7a,Film,Lab
"""
FOR_ALL = {"edit:capacity:": "3"}


def typed(page, **cells):
    return page.text("seats", **{f"set:edit:{key}": value for key, value in cells.items()})


def test_seats_are_asked_once_and_nothing_is_allocated_without_them():
    page = Page(FORM)
    assert "seats" not in page.text("input").replace("Next: seats", "").partition("The options")[2]
    assert "How many seats does each option have?" in page.text("allocation")
    assert 'Give the seats of "Film".' in typed(page, **{"capacity:Lab": "2"})
    for view in ("allocation", "send", "changes", "result", "compare"):
        assert "999" not in page.text(view) and "Give the seats" in page.text(view)
    assert "There are 6 seats." in typed(page, **{"capacity:": "4"})
    assert "There are 8 seats." in typed(page, **{"capacity:Lab": ""})
    assert page.ask("seats", next="1")["view"] == "allocation"
    shared = ask(page.app, "result", purpose="text", **page.settings)["text"]
    assert picc.loads(shared) == picc.loads(FORM, capacity=4) == page.app.session.market


def test_seats_that_an_earlier_version_stored_are_those_of_the_grid():
    page = Page(FORM, capacity="2", **{"capacities:Lab": "5"})
    assert "There are 7 seats." in page.text("seats")
    assert "There are 6 seats." in typed(page, **{"capacity:Lab": "4"})


def test_a_share_in_a_table_is_a_share_of_the_seats_that_are_typed():
    options = "Project,reserve: 7a\nLab,50%\nFilm,1\n"
    page = Page({"form.csv": FORM, "options.csv": options}, **{"edit:capacity:": "4"})
    assert 'value="50%"' in page.ask("seats")["html"]
    schools = page.app.session.market.to_dict()["schools"]
    assert (schools["Lab"]["reserves"], schools["Film"]["reserves"]) == ({"7a": 2}, {"7a": 1})


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("capacity:Lab", "many", 'Seats, Lab: "many" is not a whole number'),
        ("minimum:Lab", "9", "Minimum, Lab: 9 is above"),
        ("sessions:Lab", "am, am", "Times, Lab: the session at"),
        ("wanted:", "0", "Options for each student: a student can have from 1"),
    ],
)
def test_a_slip_is_named_by_its_cell_and_the_grid_stays(cell, value, words):
    text = typed(Page(FORM, **FOR_ALL), **{cell: value})
    assert words in text and "Seats and demand" in text


def test_two_years_may_join_although_the_class_was_not_read_as_a_type():
    page, lab = Page(FORM, **FOR_ALL), {"joining": "Lab"}
    page.press("seats", 'By "Class", such as "7a"', **lab)
    page.press("seats", "All of 9", **lab)
    assert "9a, 9b and 10a" in page.press("seats", "All of 10", **lab)
    assert sorted(i[:2] for i, s in page.matching.items() if s == "Film") == ["an", "cy", "el"]
    page.press("seats", "All of 9", **lab)
    assert page.app.session.market.only == {"Lab": {"10a"}}
    page.press("seats", "Let anyone join", **lab)
    assert not page.app.session.market.only


def test_times_make_a_timetable():
    page = Page(FORM, **FOR_ALL)
    assert "This is a timetable" in typed(page, **{"sessions:": "am, pm"})
    assert "The students need 10 seats. There are 12 seats." in typed(page, **{"wanted:": "2"})
    saved = page.ask("allocation")
    assert "Ana Voss" in saved["html"] and "pm" in page.text("allocation")
    seats = picc.schedule(page.app.session.market).seats
    assert all(sorted(own.values()) == [["am"], ["pm"]] for own in seats.values())


def test_rarer_columns_come_on_request_and_stay_while_they_are_used():
    page = Page(FORM, **FOR_ALL)
    assert "Supervisor, Lab" not in page.ask("seats")["html"]
    assert "Supervisor, Lab" in page.ask("seats", column="supervisor")["html"]
    typed(page, **{"supervisor:Lab": "ona", "supervisor:Film": "Ona", "limit:Ona": "4"})
    assert "Supervisor, Lab" in page.ask("seats")["html"]
    assert "There are 6 seats. The supervisors have limits" in page.text("seats")
    assert page.app.session.market.shared == {"Ona": (4, ("Film", "Lab"))}


def test_the_lottery_number_is_the_seed():
    page = Page(FORM, **FOR_ALL)
    assert "must be a whole number" in page.text("seats", next="1", **{"lottery-number": "x"})
    page.ask("seats", next="1", **{"lottery-number": " 2026"})
    assert page.matching == picc.solve(picc.loads(FORM, capacity=3), seed=2026).matching
    assert page.result.seed == 2026


@pytest.mark.parametrize("is_type", [False, True])
def test_a_late_student_has_a_name_and_a_class(is_type):
    form = FORM.replace(",9a,", ",9 B,")
    page = Page(form, **FOR_ALL, **({"columns:Class": "type"} if is_type else {}))
    page.ask("send", publish="1")
    assert 'name="cell:Class"' in (html := page.ask("changes")["html"])
    assert "cell:Timestamp" not in html and 'name="type-' not in html
    zoe = {"cell:Name": "Zoe Neu", "cell:Class": "9b", "choice-0": "Film", "choice-1": "Film"}
    page.ask("changes", apply="1", applicant="zoe@x.example", **zoe)
    page.ask(
        "changes", apply="1", **{"cell:Name": "zoe neu", "cell:Class": "10a", "choice-0": "Lab"}
    )
    page.ask("changes", apply="1", **zoe | {"cell:Name": "Max Ohne"})
    assert "Zoe Neu applied late." in page.text("changes")
    market = page.app.session.market
    assert market.students["zoe@x.example"] == ("Lab",) and len(market.students) == 7
    assert list(market.details["zoe@x.example"].values()) == ["", "zoe@x.example", "Zoe Neu", "10a"]
    merge = b64decode(page.ask("send", send="mail-merge.csv")["download"]["base64"]).decode()
    assert "10a" in next(line for line in merge.splitlines() if "Zoe Neu" in line)
    assert market.details["Max Ohne"]["Email"] == ""
    assert market.types["zoe@x.example"] == ({"10a"} if is_type else set())


def test_a_saved_file_alone_can_say_who_may_join():
    saved = Page(FORM, **FOR_ALL).ask("send", send=".picc")["download"]["base64"]
    page = Page({"week.picc": b64decode(saved)})
    page.ask("seats")
    assert "By" not in page.press("seats", 'By "Class", such as "7a"', joining="Lab")
    page.press("seats", "All of 9", joining="Lab")
    assert page.settings["choices"]["edit:types:Class"] == "type"  # as drafts store it
    page.ask("send", publish="1")
    late = {"applicant": "Zoe", "cell:Class": "9 B", "choice-0": "Lab"}
    page.ask("changes", apply="1", **late)
    market = page.app.session.market
    at_lab = {market.details[i]["Class"] for i, school in page.matching.items() if school == "Lab"}
    assert "9 B" in at_lab and at_lab <= {"9a", "9b", "9 B"}


def test_the_stored_keys_of_these_steps_keep_their_meaning():
    stored = json.loads((ROOT / "tests/data/stored/1.2.0/first-steps.json").read_text("utf-8"))
    page = Page(stored["files"], **stored["choices"])
    checked = ask(page.app, "input", stored=stored["fields"], **page.settings)["html"]
    assert "cy@x.example" in checked and "ben@x.example" not in checked
    market = page.app.session.market
    assert market == picc.loads(stored["edited"]) and market.details["Zoe"]["Class"] == "9b"


def test_the_grid_in_the_browser(app):
    app.drop({"form.csv": FORM})
    app.press("Next: seats and rules")
    app.type("Seats, all options", "3")
    expect(app.root.get_by_label("Seats, Lab")).to_have_value("3")
    for name in ("Who may join Lab: anyone", 'By "Class", such as "7a"', "All of 9"):
        app.press(name)
    app.root.get_by_role("checkbox", name="10a").check()
    expect(app.button("Who may join Lab: 9a, 9b and 10a")).to_be_visible()
    app.root.get_by_label("Lottery number").fill("7")
    app.press("Next: see the result")
    app.expect_view("allocation")
    app.step("seats")
    expect(app.root.get_by_label("Lottery number")).to_have_value("7")
