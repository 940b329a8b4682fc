"""Spreadsheets on the page."""

import io
import re

import openpyxl
from playwright.sync_api import expect

import picc_core as picc
from picc_core.report.export import export
from tests.page.driving import VERIFIED
from tests.support.files import CASES
from tests.support.reading import TABLES, TOWN, saved, workbook

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const name in files) dataTransfer.items.add(new File([files[name]], name));
    document.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
}"""


def test_dropped_tables_are_shown_for_checking_and_add_up(app):
    app.page.evaluate(DROP, {"students.csv": TABLES["students.csv"]})
    expect(app.view).to_contain_text("How many seats")
    app.page.evaluate(DROP, {name: TABLES[name] for name in ("schools.csv", "priorities.csv")})
    expect(app.view).to_contain_text("6 students, 3 schools, 5 seats and 14 applications")
    expect(app.status).not_to_contain_text(VERIFIED)
    assert picc.loads(app.download("Text")) == TOWN
    app.press("Run")
    sheet = openpyxl.load_workbook(io.BytesIO(app.download("Excel")))["Assignment"]
    assert {row[0]: row[1] for row in list(sheet.values)[1:]} == picc.solve(TOWN).matching
    app.press("Input")
    app.press("Edit as text")
    expect(app.status).to_contain_text(VERIFIED)
    assert picc.loads(app.market.input_value()) == TOWN


def test_a_table_adds_to_a_workbook_but_a_saved_file_stands_alone(app):
    rows = [line.split(",") for line in TABLES["students.csv"].splitlines()]
    app.open({"form.xlsx": saved(workbook({"Answers": rows}))})
    expect(app.view).to_contain_text("How many seats")
    app.open({"schools.csv": TABLES["schools.csv"]})
    expect(app.view).to_contain_text("6 students, 3 schools, 5 seats")
    app.open({"town.picc": export(picc.solve(TOWN), "picc")})
    expect(app.root.locator("#file-list li")).to_have_text([re.compile("town.picc")])
    expect(app.view).to_contain_text("exactly the saved result")


def test_pasted_cells_with_typed_capacities(app):
    app.page.evaluate(
        "text => navigator.clipboard.writeText(text)", TABLES["students.csv"].replace(",", "\t")
    )
    app.market.press("Control+a")
    app.market.press("Control+v")
    expect(app.view).to_contain_text("How many seats")
    app.type("At every school", "2")
    app.type("South", "1")
    expect(app.view).to_contain_text("5 seats")
    app.press("Looks right: solve it")
    expect(app.status).to_contain_text(VERIFIED)


def test_matrices_ties_and_reserves_are_settled_on_the_page(app):
    app.open(
        {
            "student_preference.csv": "StudentID,1,2\n1.0,1,1\n2.0,1,0\n3.0,1,0.5",
            "capacity.csv": "ProjectID;Capacity\n1;2\n2;1".encode("utf-16"),
            "info.csv": "StudentID,Gender\n1,Male\n2,Female\n3,Male",
        }
    )
    app.choose("Its numbers are", "scores (higher is better)")
    app.choose("0 means", "unacceptable")
    app.choose("Role of Gender", "the student's type")
    app.type("Reserve for Female", "50%")
    app.press("Break students' ties by lottery")
    app.press("Run")
    expect(app.status).to_contain_text(f"{VERIFIED}, for the broken ties")
    expect(app.view).to_contain_text("Female: 1 (1 reserved)")


def test_the_template_workbook_opens_and_solves(app):
    app.press("Input")
    app.open({"mine.xlsx": app.download("Get a template workbook")})
    expect(app.view).to_contain_text("mine.xlsx, Priorities")
    app.press("Run")
    expect(app.rows).to_have_count(5)
    assert b"Chlo" in app.download("Printable report")


def test_questions_are_answered_where_they_stand_and_can_be_taken_back(app):
    form = (CASES / "misspelt-choice/form.csv").read_text(encoding="utf-8")
    app.open({"form.csv": form + "Ira,Urban Gardens,\n"})
    expect(app.view).to_contain_text("2 questions")  # that for seats comes last
    expect(app.view.locator(".problems")).to_have_count(0)
    app.press('Yes: "Solar Boats" was meant')
    app.press("Different people, as in Ira (2)")
    app.type("At every school", "3")
    expect(app.view).to_contain_text("6 students, 2 schools, 6 seats")
    app.press("Change: “Solar Baots” means Solar Boats")
    app.press('No: "Solar Baots" is a school of its own')
    expect(app.view).to_contain_text("6 students, 3 schools, 9 seats")


def test_worded_ratings_are_put_in_order(app):
    folder = CASES / "worded-ratings"
    app.open({name: (folder / name).read_bytes() for name in ("form.csv", "seats.csv")})
    app.choose("Very interested", "1 (best)")
    app.choose("Interested", "2")
    app.choose("Not interested", "unacceptable")
    assert picc.loads(app.download("Text")) == picc.load(folder / "expected.json")
