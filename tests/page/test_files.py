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

OWN_FORMATS = "The input in picc's own formats"


def test_dropped_tables_are_shown_for_checking_and_add_up(app):
    app.drop({"students.csv": TABLES["students.csv"]})
    expect(app.view).to_contain_text("6 students were found")
    app.step("allocation")
    expect(app.view).to_contain_text("How many seats")
    app.drop({name: TABLES[name] for name in ("schools.csv", "priorities.csv")})
    expect(app.view).to_contain_text("priorities.csv")
    app.view.get_by_text(OWN_FORMATS).click()
    assert picc.loads(app.download("Save as text")) == TOWN
    app.press("Edit a copy as text")
    expect(app.status).to_contain_text(VERIFIED)
    assert picc.loads(app.market.input_value()) == TOWN
    sheet = openpyxl.load_workbook(io.BytesIO(app.download("Excel")))["Assignment"]
    assert {row[0]: row[1] for row in list(sheet.values)[1:]} == picc.solve(TOWN).matching


def test_a_table_adds_to_a_workbook_but_a_saved_file_stands_alone(app):
    rows = [line.split(",") for line in TABLES["students.csv"].splitlines()]
    app.open({"form.xlsx": saved(workbook({"Answers": rows}))})
    expect(app.view).to_contain_text("6 students were found")
    app.open({"schools.csv": TABLES["schools.csv"]})
    expect(app.view).to_contain_text("schools.csv")
    expect(app.root.locator("#file-list li")).to_have_count(2)
    app.open({"town.picc": export(picc.solve(TOWN), "picc")})
    expect(app.root.locator("#file-list li")).to_have_text([re.compile("town.picc")])
    expect(app.view).to_contain_text("exactly the saved result")


def test_pasted_cells_with_typed_capacities(app):
    app.paste(TABLES["students.csv"].replace(",", "\t"))
    app.expect_view("input")
    app.press("Next: seats and rules")
    app.type("Seats, all options", "2")
    app.type("Seats, South", "1")
    app.press("Next: see the result")
    expect(app.view).to_contain_text("5 of 6 students are placed")


def test_a_market_in_a_file_stays_in_learn(app):
    app.drop({"town.txt": picc.dumps(TOWN, "text")})
    expect(app.rows).to_have_count(6)
    expect(app.status).to_contain_text(VERIFIED)


def test_matrices_and_types_are_settled_on_the_page(app):
    app.open(
        {
            "student_preference.csv": "StudentID,1,2\n1.0,1,1\n2.0,1,0\n3.0,1,0.5",
            "capacity.csv": "ProjectID;Capacity\n1;2\n2;1".encode("utf-16"),
            "info.csv": "StudentID,Gender\n1,Male\n2,Female\n3,Male",
        }
    )
    app.choose("Its numbers are", "scores (higher is better)")
    app.choose("0 means", "unacceptable")
    app.page.get_by_label("Role of Gender").select_option("type")
    app.settle()
    app.view.get_by_text(OWN_FORMATS).click()
    market = picc.loads(app.download("Save as text"))
    assert market.types["2"] == {"Female"} and list(market.students["2"]) == ["1"]


def test_the_template_workbook_opens_and_solves(app):
    app.page.get_by_text("How to write one").click()
    template = app.download("Download a workbook to fill in")
    app.page.get_by_text("How to write one").click()
    app.open({"mine.xlsx": template})
    expect(app.view).to_contain_text("mine.xlsx, Priorities")
    app.step("allocation")
    expect(app.view).to_contain_text("Chlo")


def test_questions_are_answered_where_they_stand(app):
    form = (CASES / "misspelt-choice/form.csv").read_text(encoding="utf-8")
    app.open({"form.csv": form + "Ira,Urban Gardens,\n"})
    expect(app.view).to_contain_text("2 questions")
    expect(app.view.locator(".problems")).to_have_count(0)
    app.press('Yes: "Solar Boats" was meant')
    app.press("Different people, as in Ira (2)")
    expect(app.view).to_contain_text("6 students were found. There are 2 options.")
    expect(app.view.locator(".question")).to_have_count(0)


def test_worded_ratings_are_put_in_order(app):
    folder = CASES / "worded-ratings"
    app.open({name: (folder / name).read_bytes() for name in ("form.csv", "seats.csv")})
    app.choose("Very interested", "1 (best)")
    app.choose("Interested", "2")
    app.choose("Not interested", "unacceptable")
    app.view.get_by_text(OWN_FORMATS).click()
    assert picc.loads(app.download("Save as text")) == picc.load(folder / "expected.json")
