"""Cells keep their types, and the fast paths read what the general ones do."""

import io
import zipfile
from datetime import date, datetime, time

import pytest
from hypothesis import given
from hypothesis import strategies as st

import picc_core as picc
from picc_core.formats.questions import run
from picc_core.formats.tables.base import delimited
from picc_core.formats.tables.base.sheet import Origin
from picc_core.formats.template import template
from picc_core.formats.workbooks import values, worksheets
from picc_core.formats.workbooks.number_formats import NumberFormat
from picc_core.formats.workbooks.xlsx_cells import CellReader
from tests.support.files import CASES, INPUTS
from tests.support.markets import randoms
from tests.support.reading import complaint, lists, notices, priority, saved, seats, workbook

ORIGIN = Origin("book", "sheet")
FORMATS = {"1": NumberFormat("d.m.yyyy"), "2": NumberFormat("000")}
READER = CellReader([f"s{k}" for k in range(999)], FORMATS, values.EPOCH, True)


def seen(read, xml, size=None):
    """All that a person would see, with each cell's type; or the refusal."""
    chunks = [xml[k : k + size] for k in range(0, len(xml), size)] if size else [xml]
    try:
        outcome = run(read(iter(chunks), ORIGIN, READER).seen())
    except picc.MarketError as error:
        return str(error)
    cells = [[(type(cell), str(cell)) for cell in column] for column in outcome.value.columns]
    return cells, list(outcome.value.lines), outcome.notes


@pytest.mark.parametrize(
    "data",
    [
        template(),
        *(p.read_bytes() for p in [INPUTS / "typed.xlsx", *sorted(CASES.glob("*/*.xlsx"))]),
    ],
    ids=len,
)
def test_the_fast_path_takes_what_programs_write(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [archive.read(name) for name in archive.namelist() if name[-10:-5] == "sheet"]
    assert parts
    for xml in parts:
        assert seen(worksheets.read_usual, xml) == seen(worksheets.read, xml)


USUAL = [
    *(' t="s"><v>1</v></c>', ' s="1"><v>46083.5</v></c>', ' s="2"><v>7</v></c>', ' s="1"/>'),
    *("><v>2.125</v></c>", ' t="b"><v>1</v></c>', ' t="e"><f>A1</f><v>#REF!</v></c>', "></c>"),
    ' t="inlineStr"><is><t>a &amp; b/&gt;</t></is></c>',
    ' t="inlineStr"><v>1</v><is><r><t>é</t></r><r><t> </t></r><rPh><t>x</t></rPh></is></c>',
    ' t="str"><f t="shared" si="0"/><v>_x000D_</v></c>',
]
UNUSUAL = [
    *('<c t="s"><v>2</v></c>', '<c s="2" r="B1"><v>3</v></c>', "\n", '<c r="A1"><v>9</v></c>'),
    *('<!-- <c r="A1"><v>9</v></c> -->', '<c r="H1"><v><![CDATA[5]]></v></c>'),
    *('<c r="H1"><f>1</f><v>0</v></c>', '<c r="ZZ1"><v>1</v></c>', '</row><row hidden="1">'),
]


@given(rng=randoms)
def test_the_fast_path_agrees_or_declines(rng):
    rows, is_usual = [], True
    for line in sorted(rng.sample(range(1, 30), rng.randint(0, 12))):
        letters = sorted(rng.sample("ABCDEFG", rng.randint(0, 5)))
        cells = [f'<c r="{letter}{line}"{rng.choice(USUAL)}' for letter in letters]
        if rng.random() < 0.05:
            cells.insert(rng.randint(0, len(cells)), rng.choice(UNUSUAL))
            is_usual = False
        traits = rng.choice(["", ' spans="1:3"', ' hidden="true"', ' hidden="false"'])
        rows.append(f'<row r="{line}"{traits}>{"".join(cells)}</row>')
    xml = (
        '<worksheet><cols><col min="2" max="2" hidden="1"/></cols>'
        f'<sheetData>{"".join(rows)}</sheetData><mergeCells><mergeCell ref="A2:B9"/></mergeCells>'
        "</worksheet>"
    ).encode()
    try:
        fast = seen(worksheets.read_usual, xml, rng.choice([None, 100, 333]))
    except worksheets.UnusualError:
        assert not is_usual
    else:
        assert fast == seen(worksheets.read, xml)


@given(
    rows=st.lists(st.lists(st.text('ab ,\n"é', max_size=2), min_size=2, max_size=2), max_size=4),
    end=st.sampled_from(["", "\n"]),
)
def test_splitting_plain_text_agrees_with_the_csv_module(rows, end):
    text = "\n".join(map(",".join, [["x", "y"], *rows])) + end
    if fast := delimited.split_plain(text, ",", ORIGIN):
        general = delimited.parse(text, ",", ORIGIN)
        assert list(map(list, general.columns)) == fast.columns
        assert general.lines == list(fast.lines)
    else:
        assert any(set(cell) & set(' ,\n"') for row in rows for cell in row)


@pytest.mark.parametrize("name", ["typed.xlsx", "typed.ods"])
def test_a_workbook_saved_by_libreoffice(name):
    market = picc.load(INPUTS / name)
    assert lists(market) == {
        "007": "2026-03-02 > Clay & wire",
        "Ben Roy": "Clay & wire > 2026-03-02",
        "Cy": "Clay & wire",
    }
    assert priority(market, "Clay & wire") == ["007", "Cy", "Ben Roy"]
    assert market.types == {"007": {"low"}, "Ben Roy": {"low"}, "Cy": set()}
    assert seats(market) == {"2026-03-02": 10, "Clay & wire": 10}
    assert [rule.to_dict()["reserves"]["low"] for rule in market.schools.values()] == [3, 5]
    for notice in ["old is hidden", '4 ("Cy")', "hidden column is read like any other: D", "#N/A"]:
        assert notice in notices(market)


def test_dates_and_times_keep_their_names_and_their_order():
    rows = [
        ["student", "choice 1", "choice 2", "sent"],
        ["Ana", time(9, 30), date(2026, 3, 2), datetime(2026, 1, 9, 10)],
        ["Ben", time(9, 30), None, datetime(2026, 1, 9, 9)],
    ]
    book = workbook({"a": rows})
    for epoch in (book.epoch, datetime(1904, 1, 1)):
        book.epoch = epoch
        market = picc.loads(saved(book), capacity=1, columns={"sent": "priority"})
        assert lists(market)["Ana"] == "09:30 > 2026-03-02"
        assert priority(market, "09:30") == ["Ben", "Ana"]


@pytest.mark.parametrize("stamp", [datetime(2026, 9, 1, 9), 46266.375, "1/9/2026 9:00"])
def test_a_forms_timestamps_mean_the_same_however_they_are_saved(stamp):
    header = ["Marca temporal", "Correo", "Nombre", "Opción 1", "Opción 2"]
    rows = [header, [stamp, "a@b.example", "Ana", "Radio", "Teatro"]]
    market = picc.loads(saved(workbook({"Form": rows})), capacity=1)
    assert lists(market) == {"a@b.example": "Radio > Teatro"}
    assert "not honoured" not in notices(market)


def test_a_number_cell_differs_from_text_that_looks_the_same():
    rows = [["Ana", "N", 2.125], ["Ben", "N", "2.125"], ["Cy", "N", "3,5"]]
    book = workbook({"a": [["student", "choice 1", "score"], *rows]})
    assert priority(picc.loads(saved(book), capacity=1), "N") == ["Ben", "Cy", "Ana"]


def test_a_cut_sheet_name_that_fits_two_schools_is_refused():
    long = "Martin Luther King Junior Academy"
    sheets = {
        "a": [["student", "choice 1", "choice 2"], ["Ana", f"{long} East", f"{long} West"]],
        long[:31]: [["student", "score"], ["Ana", 1]],
    }
    assert "This sheet's name fits" in complaint(saved(workbook(sheets)), capacity=1)


def test_a_title_merged_across_the_table_is_no_header():
    book = workbook({"a": [["Wahl 2026"], ["Jina", "Wahl 1", "Wahl 2"], ["Ana", "N", "S"]]})
    book["a"].merge_cells("A1:C1")
    assert lists(picc.loads(saved(book), capacity=1)) == {"Ana": "N > S"}
