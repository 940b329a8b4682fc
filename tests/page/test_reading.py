"""The steps Open and Check: samples, her sheet, questions, and the options."""

import json
import re
from base64 import b64decode

import pytest
from playwright.sync_api import expect

from page.samples import SAMPLES
from picc_core.basics.languages import LANGUAGES
from tests.page.driving import CLUBS, DIST, App, Page, until, watched
from tests.page.test_offline import is_stored
from tests.support.files import ROOT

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


def test_a_warning_about_a_column_can_be_ended():
    form = "Name,Choice 1,Siblings\nIra,Film,2\nKit,Clay,0\nJo,Film,1\n"
    page = Page({"form.csv": form}, **{"edit:capacity:": "2"})
    assert "not honoured" in page.text("send")
    page.press("input", '"Siblings" does not matter')
    assert "not honoured" not in page.text("send") and "{Siblings}" in page.text("send")


def test_a_form_product_s_own_columns_are_shown_last():
    header, *rows = ["Name,Choice 1,Choice 2", "Ira,Film,Clay", "Kit,Film,", "Jo,Clay,Film"]
    form = "\n".join(
        [f"Status,Draft,Language,Source,{header}", *(f"ok,no,en,web,{r}" for r in rows)]
    )
    text = Page(form).text("input")
    assert "× Ira Film Clay ok no en web" in text and "The first 4 columns are not used" in text


def test_a_row_is_left_out_and_put_back():
    page = Page(FORM)
    assert "3 + Left out" in page.press("input", "Leave out row 3")
    assert list(page.app.session.original.students) == ["Ira", "<b>Jo</b>"]
    assert "3 students" in page.press("input", "Put back row 3")
    assert "2 students" in page.press("input", "Leave out row 3")
    lines = {"rows-sheet": "pasted table", "rows-lines": "3-5", "rows-role": "ignore"}
    assert "7 students" in Page(SLIPS.replace("Robots,", "Lego,").replace("Climbng", "Art")).press(
        "input", "Read them so", **lines
    )


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_row_that_is_left_out_is_followed_into_a_later_export(is_saved):
    header, ira, kit, jo = FORM.splitlines()
    page = Page({"form.csv": FORM}, **{"edit:capacity:": "2"})
    page.press("input", "Leave out row 3")
    files = {}
    if is_saved:
        files["week.picc"] = b64decode(page.ask("send", send=".picc")["download"]["base64"])
        page = Page(files)

    def students_of(*rows):
        page.open(files | {"form.csv": "\n".join([header, *rows])})
        page.ask("input")
        return set(page.app.session.market.students)

    assert students_of(jo, "Mo,Clay,", ira, kit) == {"Ira", "<b>Jo</b>", "Mo"}
    assert "5 + Left out · Kit, Film" in page.text("input")
    assert students_of(ira, jo, "Kit,Clay,Film") == {"Ira", "<b>Jo</b>", "Kit"}
    assert "What you left out as row 3 (Kit, Film) has changed" in page.text("input")
    assert "What you left out" not in page.press("input", "Understood")
    assert students_of(ira, jo, kit) == {"Ira", "<b>Jo</b>", "Kit"}


def test_rows_that_were_left_out_together_never_take_others_with_them():
    header, *rows = SLIPS.replace("Robots,", "Lego,").replace("Climbng", "Art").splitlines()
    page = Page({"form.csv": "\n".join([header, *rows])})
    page.ask("input", **{"set:rows:form.csv:10-": "ignore"})
    page.open({"form.csv": "\n".join([header, "Mo,Climbing,", *rows, "Zoe,Climbing,"])})
    assert "10 students" in page.text("input")
    assert not {"Ira", "Jo"} & set(page.app.session.original.students)
    page.open({"form.csv": "\n".join([header, rows[-1], *rows[:-1]])})
    assert "10 students" in page.text("input") and "as row 10-11" in page.text("input")


def test_a_stored_row_keeps_its_meaning():
    stored = json.loads((ROOT / "tests/data/stored/1.2.0/rows-left-out.json").read_bytes())
    page = Page(stored["files"], **stored["choices"])
    assert "What you left out" not in page.text("input")
    assert list(page.app.session.original.students) == stored["students"]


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


@pytest.mark.parametrize("is_single_file", [False, True])
def test_the_samples_need_no_network(browser, host, is_single_file):
    with watched(browser, locale="fr-FR", offline=is_single_file) as page:
        page.goto((DIST / "picc.html").as_uri() if is_single_file else host.url)
        app = App(page).ready()
        if not is_single_file:
            until(lambda: is_stored(page, "fr.po"), "the translation")
            host.stop()
            page.context.new_cdp_session(page).send("Network.clearBrowserCache")
            page.reload()
        app.door("Allocate")
        app.view.locator('button[value="projects"]').click()
        app.expect_view("input")
        app.step("send")
        expect(app.button("Imprimer 20 lettres")).to_be_visible()


def test_pasted_cells_are_checked_in_the_browser(app):
    app.door("Allocate")
    app.page.evaluate("text => navigator.clipboard.writeText(text)", FORM.replace(",", "\t"))
    app.root.get_by_label("paste them here").press("Control+v")
    expect(app.view).to_contain_text("3 students were found. There are 2 options.")
