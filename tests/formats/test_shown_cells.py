"""Cells arrive as the sheet shows them, and leave as they were typed."""

import csv
import io
import zipfile
from datetime import datetime, time, timedelta
from decimal import Decimal

import openpyxl
import pytest

import picc_core as picc
from picc_core.formats import limits, spreadsheets, workbooks
from picc_core.formats.questions import run
from picc_core.formats.tables.base.cells import as_shown, number
from picc_core.formats.workbooks.number_formats import NumberFormat
from picc_core.report.contacts import Contacts
from picc_core.report.export import export
from tests.support.files import ROOT
from tests.support.reading import complaint, lists, notices, priority, saved, workbook

FORMS = ROOT / "tests/data/forms"


def only_cell(value, code):
    book = workbook({"a": [[value]]})
    book["a"]["A1"].number_format = code
    (sheet,) = run(workbooks.read(saved(book), "book.xlsx")).value
    return sheet.columns[0][0]


def ods(*tables):
    """Each table is a list of rows, as the number of its repeats and its cells."""
    xml = ""
    for k, rows in enumerate(tables):
        xml += f'<table:table table:name="t{k}">'
        for repeats, *cells in rows:
            xml += f'<table:table-row table:number-rows-repeated="{repeats}">'
            xml += "".join(
                f"<table:table-cell><text:p>{c}</text:p></table:table-cell>" for c in cells
            )
            xml += "</table:table-row>"
        xml += "</table:table>"
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("content.xml", f"<office:spreadsheet>{xml}</office:spreadsheet>")
    return out.getvalue()


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def xlsx_rows(data):
    return list(openpyxl.load_workbook(io.BytesIO(data)).worksheets[0].values)


@pytest.mark.parametrize("book", ["google.xlsx", "excel.xlsx"])
def test_ids_and_postcodes_are_whole_however_a_program_spells_them(book):
    folder = FORMS / "xlsx-number-text"
    market = picc.load(folder / book, folder / "pri.csv", capacity=1, columns={"Grade": "ignore"})
    assert priority(market, "Clay") == ["20231230", "20231231", "20231232"]
    own = market.details["20231230"]
    assert [own[header] for header in ("Phone", "Postcode", "Zip5", "Zip9", "Grade")] == [
        *("4915112345670", "10115", "01067", "02134-1234", "2.3")
    ]


@pytest.mark.parametrize(
    ("value", "code", "text", "shown"),
    [
        (1067, "00000", "01067", "01067"),
        (21341234, "00000\\-0000", "02134-1234", "02134-1234"),
        (1701234560, "0000\\ 0000000", "0170 1234560", "0170 1234560"),
        (5551234567, "[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", *["(555) 123-4567"] * 2),
        (1234567, "[<=9999999]###\\-####;\\(###\\)\\ ###\\-####", "123-4567", "123-4567"),
        (491701234, '"+"00\\ 000\\ 0000', "+49 170 1234", "+49 170 1234"),
        (7, '"S"000', "S007", "S007"),
        (1200, "#,##0", "1200", "1,200"),
        (1200, '"$"#,##0.00', "1200", "$1,200.00"),
        (12, '0 "seats"', "12", "12 seats"),
        (12, "0.00", "12", "12.00"),
        (0, '0;-0;"-"', "0", "-"),
        (-3, "0;(0)", "-3", "(3)"),
        (2.345, "0.0", "2.345", "2.3"),
        (0.305, "0%", "30.5%", "31%"),
        (20231230, "0.00E+00", "20231230", "20231230"),
        (datetime(2026, 3, 2), "dd.mm.yyyy", "2026-03-02", "02.03.2026"),
        (datetime(2026, 3, 2), "d mmmm yyyy", "2026-03-02", "2026-03-02"),
        (time(15, 4), "h:mm AM/PM", "15:04", "3:04 PM"),
        (timedelta(hours=30), "[h]:mm:ss", "30:00", "30:00"),
    ],
)
def test_a_format_makes_a_code_or_only_changes_the_look(value, code, text, shown):
    cell = only_cell(value, code)
    assert (str(cell), as_shown(cell)) == (text, shown)


def test_a_rounded_look_does_not_round_a_score():
    assert number(only_cell(2.345, "0.0"), ".") == Decimal("2.345")


@pytest.mark.parametrize(
    "code", ["", ";;;", '"', "[", "\\", "0.0.0", ",", "[>x]0", "_", "%%%", "."]
)
def test_a_senseless_format_does_no_harm(code):
    for value in ("0", "-1.5", "1e90"):
        assert isinstance(NumberFormat(code).number(Decimal(value)), str)


def test_an_ods_keeps_the_zeros_of_its_formats():
    own = picc.load(FORMS / "number-formats/src.ods", capacity=3).details["Ben"]
    assert (own["Zip5"], own["Zip9"], own["Phone"]) == ("01068", "02134-1235", "0170 1234561")


def test_a_time_in_iso_form_opens():
    market = picc.load(FORMS / "xlsx-iso-time/iso_time.xlsx", capacity=1)
    assert market.details["Ana"]["Arrives"].startswith("10:10")


@pytest.mark.parametrize(("name", "note"), [("strval", "a"), ("field", "signed 02.01.26 ok")])
def test_an_ods_cell_has_all_the_text_that_libreoffice_shows(name, note):
    market = picc.load(FORMS / f"ods-edges/{name}.ods", capacity=1)
    assert lists(market) == {"Ana": "Clay > Film", "Ben": "Film > Clay"}
    assert market.details["Ana"]["Note"] == note


def test_a_flat_ods_is_to_be_saved_again():
    assert "save it as .ods" in complaint((FORMS / "ods-edges/src.fods").read_bytes())


def test_a_value_filled_down_to_the_end_is_one_row():
    market = picc.load(FORMS / "ods-edges/filldown.ods", capacity=1)
    assert list(market.students) == ["Ana", "Ben"]
    assert "lines 4 to 1048576 are all the same" in notices(market)


def test_repeated_rows_count_against_the_limits():
    assert "20,000,000 rows" in complaint((FORMS / "ods-edges/rows_21m.ods").read_bytes())
    half = [(limits.MOST_ROWS // 2 + 1, "a")]
    assert "20,000,000 rows" in complaint(ods(half, half))
    assert "cells, which is the limit" in complaint(ods([(limits.MOST_CELLS // 99, *"a" * 100)]))


def test_many_runs_of_equal_rows_cannot_add_up_to_millions():
    (sheet,) = run(workbooks.read(ods([(9_000, f"s{k}") for k in range(2_000)]), None)).value
    assert len(sheet.lines) < 200_000
    assert len(set(sheet.columns[0])) == 2_000


def test_a_few_equal_rows_stay_apart():
    (sheet,) = run(workbooks.read(ods([(1, "seats"), (3, "12")]), None)).value
    assert list(sheet.columns[0]) == ["seats", "12", "12", "12"]


def test_a_french_number_sign_does_not_hide_the_code_page():
    form = "Élève;Voeu n°1;Voeu n°2\nAnaïs;Théâtre;Cinéma\n".encode("cp1252")
    assert lists(picc.loads(form, capacity=1)) == {"Anaïs": "Théâtre > Cinéma"}


@pytest.mark.parametrize("again", ["Name (2)", "Name.1"])
def test_a_name_that_is_asked_for_again_is_somebody_elses(again):
    form = (
        f"Student ID,Name,Choice 1,{again}\n1,Ana Roth,Clay,Petra Roth\n2,Ben Voss,Clay,Karl Voss"
    )
    assert Contacts(picc.loads(form, capacity=2)).name("1") == "Ana Roth"


@pytest.mark.parametrize(
    "phone", ["+49 170 1234500", "+491701234502", "+1 (555) 123-4567", "0170 1234501"]
)
def test_a_phone_number_leaves_as_it_was_typed(phone):
    assert csv_rows(spreadsheets.to_csv([[phone]])) == [[phone]]
    assert xlsx_rows(spreadsheets.to_xlsx({"a": [[phone]]})) == [(phone,)]


@pytest.mark.parametrize(
    "text", ["+1-555-123-4567", "+1+1", "+49 170 1234500+A1", "+49 170 1234500\n=1", "-5551234567"]
)
def test_what_could_run_is_guarded_and_a_note_says_to_use_xlsx(text):
    assert csv_rows(spreadsheets.to_csv([[text]])) == [[f"'{text}"]]
    (note,) = spreadsheets.csv_notes([["Ana", 7, None], [text]])
    assert (note.code, note.values) == ("csv.apostrophe", {"cell": text})


def test_notes_on_csv_name_only_what_a_spreadsheet_would_change():
    assert spreadsheets.csv_notes([["Ana", "0", "0170 1234", "+49 170 1234500", "10115"]]) == []
    notes = spreadsheets.csv_notes([["01067", "x" * 40_000]])
    assert [note.code for note in notes] == ["csv.taken-for-a-number", "csv.long-cell"]


def test_a_mail_merge_has_phone_numbers_and_no_formulas():
    market = picc.load(*sorted((FORMS / "csv-phone-apostrophe").glob("*.csv")))
    header, *rows = csv_rows(export(picc.solve(market), "csv", "mail-merge"))
    assert [row[header.index("Phone")] for row in rows[:4]] == [
        *("+49 170 1234500", "0170 1234501", "+491701234502", "+49 170 1234503")
    ]
    assert not any(cell.startswith(("=", "@")) for row in (header, *rows) for cell in row)


@pytest.mark.parametrize("essay", ["x" * 32_768, "é🙂" * 30_000], ids=len)
def test_a_cell_too_long_for_excel_goes_on_in_further_columns(essay):
    rows = [["student", "essay", "school"], ["Ana", essay, "Clay"], ["Ben", "x" * 32_767]]
    header, ana, ben = xlsx_rows(spreadsheets.to_xlsx({"a": rows}))
    assert header[:4] == ("student", "essay", "school", "essay (continued, part 2)")
    assert "".join([ana[1], *ana[3:]]) == essay
    assert max(len(cell.encode("utf-16-le")) for cell in ana) <= 2 * 32_767
    assert (ana[2], len(ben[1]), ben[3]) == ("Clay", 32_767, None)
