"""The steps Open and Check: samples, her sheet, questions, and the options."""

import json
import re

import pytest
from playwright.sync_api import expect

from page.samples import SAMPLES
from picc_core.basics.languages import LANGUAGES
from tests.page.driving import CLUBS, Page

FORM = "Jina,Chaguo 1,Chaguo 2\nIra,Film,Clay\nKit,Film,\n<b>Jo</b>,Clay,Film\n"
SLIPS = "Name,Choice 1,Choice 2\n" + "".join(
    [
        *(f"Pupil {k},Robots with Lego,Climbing\n" for k in "ABCDEFGH"),
        "Ira,Robots,Climbing\nJo,Climbng,Robots with Lego\n",
    ]
)
NOT_HERS = re.compile(r"(?i)\b(schools?|markets?|seeds?|matching)\b")


def first_answer(page):
    found = re.search(
        r'class="answers"><button name="(.*?)" value="(.*?)"', page.ask("input")["html"]
    )
    return found and page.ask("input", **{found[1]: found[2]})


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_reads_as_it_is_meant_in_every_language(name, language):
    page = Page("", language=language)
    assert page.ask("open", sample=name)["view"] == "input"
    if name == "project-week":
        first_answer(page)
    assert page.ask("seats", next="1")["view"] == "allocation"
    market = page.app.session.market
    found = len(market.students), len(market.schools), len(market.shared), len(market.seats)
    sizes = {
        "project-week": (96, 9, 0, 0),
        "projects": (20, 9, 4, 0),
        "timetable": (48, 7, 0, 48),
    }
    assert found == sizes[name]
    assert not [note for note in market.notes if note.severity == "warning"]


def test_the_first_steps_are_in_her_words():
    for page in (Page(SLIPS), Page(FORM), Page(CLUBS)):
        for view in ("open", "input", "seats"):
            assert not NOT_HERS.findall(page.text(view))


def test_the_first_rows_stand_under_their_roles_with_guesses_marked():
    text = Page(FORM).text("input")
    assert 'Ira wants "Film" as 1st choice; "Clay" as 2nd' in text and "<b>Jo</b>" in text
    assert '"Jina": names the student. It tells the rows apart. This is a guess.' in text
    assert "1st choice a guess" in text


def test_a_row_is_left_out_and_put_back():
    page = Page(FORM)
    assert "3 + Left out" in page.press("input", "Leave out row 3")
    assert list(page.app.session.original.students) == ["Ira", "<b>Jo</b>"]
    assert "3 students" in page.press("input", "Put back row 3")
    lines = {"rows-sheet": "pasted table", "rows-lines": "3-5", "rows-role": "ignore"}
    assert "7 students" in Page(SLIPS.replace("Robots,", "Lego,").replace("Climbng", "Art")).press(
        "input", "Read them so", **lines
    )


def test_rows_are_found_anywhere_in_the_sheet():
    page = Page(SLIPS, **{"spellings:Robots": "-", "spellings:Climbng": "-"})
    assert "11 × Jo" not in page.text("input")
    assert "11 × Jo" in page.press("input", "Show more rows")
    assert "11 × Jo" in page.text("input", **{"sheet-search": "CLIMBNG"})


def test_questions_come_one_at_a_time_and_answers_can_be_changed():
    page = Page(SLIPS)
    asked = page.text("input")
    assert "2 questions to go" in asked and asked.count("Are they the same?") == 1
    assert "10 × Ira" in asked and "11 × Jo" in page.press("input", "Answer this later")
    assert page.ask("allocation")["view"] == "input"
    while first_answer(page):
        pass
    assert set(page.app.session.original.schools) == {"Robots with Lego", "Climbing"}
    assert "1 question to go" in page.press("input", 'Change: "Robots" means "Robots with Lego".')


def test_edits_follow_an_option_that_is_renamed_merged_or_removed():
    late = json.dumps({"prefs": [["Film"], ["Clay"]]})
    edits = {"edit:capacity:Film": "4", "edit:fixed:Ben": "Film", "edit:never Film:Cy": "1"}
    page = Page(CLUBS, **edits, **{"edit:student:Dee": late})

    def market():
        page.ask("allocation")
        return page.app.session.market

    before = market()
    page.press("input", "Rename", option="Film", **{"new-name": " Video "})
    assert (market().schools["Video"].capacity, market().fixed) == (4, {"Ben": "Video"})
    assert (market().never["Cy"], market().students["Dee"]) == ({"Video"}, ("Video", "Clay"))
    page.press("input", 'Undo: "Film" is renamed "Video".')
    assert market() == before
    page.press("input", "Merge", option="Film", **{"merge-into": "Robots"})
    assert (market().schools["Robots"].capacity, market().fixed) == (3, {"Ben": "Robots"})
    page.press("input", "Remove it from all wishes", option="Robots")
    assert (list(market().schools), market().fixed) == (["Clay"], {})


def test_a_name_that_cannot_be_used_changes_nothing():
    page = Page(CLUBS)
    assert "longer than" in page.press("input", "Rename", option="Film", **{"new-name": "x" * 999})
    assert not page.settings["choices"]


def test_published_options_keep_their_names():
    page = Page(CLUBS)
    page.ask("send", publish="1")
    assert "keep their names" in page.text("input", remove="Film")
    assert "Film" in page.app.session.market.schools


def test_a_sample_is_checked_in_the_browser(app):
    app.door("Allocate")
    app.press("A project week")
    app.press('Yes: "Robotics with building bricks" was meant')
    expect(app.view).to_contain_text("96 students were found. There are 9 options.")
    app.press("Leave out row 2")
    app.choose("Role of Class", "class, year or other group")
    expect(app.view).to_contain_text("95 students")
    app.press("Change Pottery")
    app.type("New name", "Clay")
    app.press("Next: seats and rules")
    expect(app.root.get_by_label("Seats, Clay")).to_have_value("12")


def test_pasted_cells_are_checked_in_the_browser(app):
    app.door("Allocate")
    app.page.evaluate("text => navigator.clipboard.writeText(text)", FORM.replace(",", "\t"))
    app.root.get_by_label("paste them here").press("Control+v")
    expect(app.view).to_contain_text("3 students were found. There are 2 options.")
