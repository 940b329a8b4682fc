"""The files in which a form's tables arrive."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable
from datetime import date, datetime, time
from itertools import zip_longest

from benchmarks.forms.model import Cell, Form
from benchmarks.three_tables import workbook

Saving = Callable[[Form], dict[str, bytes]]
Rows = list[list[Cell]]


def _delimited(form: Form, sheets: dict[str, Rows]) -> dict[str, bytes]:
    delimiter = form.random.choice(",,;\t")
    decimal = "." if delimiter == "," else form.word("decimal")
    day = form.word("date_format")
    encoding = form.random.choice(["utf-8", "utf-8", "utf-8-sig", form.word("code_page")])
    quotes_all = form.chance(0.2)

    def shown(cell: Cell) -> str:
        match cell:
            case datetime():
                return cell.strftime(f"{day} %H:%M:%S")
            case date():
                return cell.strftime(day)
            case time():
                return cell.strftime("%H:%M")
            case float():
                return f"{cell:g}".replace(".", decimal)
        return str(cell)

    files = {}
    for name, rows in sheets.items():
        out, width = io.StringIO(), max(map(len, rows))
        quoting = csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL
        writer = csv.writer(out, delimiter=delimiter, quoting=quoting)  # type: ignore[arg-type]
        writer.writerows([*map(shown, row), *[""] * (width - len(row))] for row in rows)
        files[name + (".tsv" if delimiter == "\t" else ".csv")] = _encoded(out.getvalue(), encoding)
    return files


def _encoded(text: str, encoding: str) -> bytes:
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:  # a spreadsheet warns of this, and its user takes Unicode
        return text.encode("utf-8-sig")


def a_file_for_each_table(form: Form) -> dict[str, bytes]:
    return _delimited(form, {table.name: table.rows() for table in form.tables})


def _sheets(form: Form) -> dict[str, list[list[Cell | None]]]:
    return {
        table.name: [[None if cell == "" else cell for cell in row] for row in table.rows()]
        for table in form.tables
    }


def one_workbook(form: Form) -> dict[str, bytes]:
    return {"book.xlsx": workbook(_sheets(form))}


def workbook_with_instructions(form: Form) -> dict[str, bytes]:
    lines = [form.word("title"), None, *form.language.words("footnote")]
    return {"book.xlsx": workbook({"Info": [[line] for line in lines], **_sheets(form)})}


def workbook_with_margins(form: Form) -> dict[str, bytes]:
    """Each table starts in cell B3."""
    sheets = {
        name: [[], [], *([None, *row] for row in rows)] for name, rows in _sheets(form).items()
    }
    return {"book.xlsx": workbook(sheets)}


def tables_below_each_other(form: Form) -> dict[str, bytes]:
    rows: Rows = []
    for table in form.tables:
        rows += [*table.rows(), []]
    return _delimited(form, {form.answers.name: rows})


def tables_side_by_side(form: Form) -> dict[str, bytes]:
    rows = form.answers.rows()
    for table in form.tables[1:]:
        width = max(map(len, rows)) + 1
        beside: Rows = [*([] for _ in form.answers.above), *table.rows()]
        pairs = zip_longest(rows, beside, fillvalue=list[Cell]())
        rows = [[*left, *[""] * (width - len(left)), *right] for left, right in pairs]
    return _delimited(form, {form.answers.name: rows})


FOR_ANY_FORM: list[Saving] = [
    *(a_file_for_each_table,) * 12,
    *(one_workbook, one_workbook, workbook_with_instructions, workbook_with_margins),
]
FOR_TABLES_KEPT_BY_HAND: list[Saving] = [tables_below_each_other, tables_side_by_side] * 3
