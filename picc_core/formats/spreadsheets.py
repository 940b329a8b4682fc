"""Writes CSV and .xlsx in which users' text stays text."""

from __future__ import annotations

import csv
import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import ENGLISH, Message, say, spoken, worded
from picc_core.formats.tables.base.sheet import column_letters

Cell = str | int | float | None
Rows = Sequence[Sequence[Cell]]

_EXCEL_ROWS = 1_048_576
_EXCEL_COLUMNS = 16_384
_EXCEL_CELL = 32_767
"""In units of UTF-16, of which an emoji takes two. Excel calls a workbook with more damaged."""
_EXCEL_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[][:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_LABEL = 60
"""Of a header, where it is repeated over the rest of a long cell."""
_PHONE = re.compile(r"\+[0-9][0-9 ()./-]*")
_FEWEST_PHONE_DIGITS = 7
_NO_OPERATOR = re.compile(r"[0-9)] +[0-9(]|[0-9]\(|\)[0-9]")
"""Two numbers with no operator between them, which no formula has."""
_CHANGED_AS_A_NUMBER = re.compile(r"0[0-9]+|\+[0-9]{7,}|[0-9]{16,}")
# XML cannot hold these, though a student's own cells may; and "_x0041_" would read as an escape.
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
XLSX_TYPE = f"{_TYPE}.sheet"
# Style 1 is a bold header. Style 2 is text, which stays text even after it is edited.
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill>'
    '<patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="3"><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1"/>'
    '<xf xfId="0" numFmtId="49" applyNumberFormat="1"/></cellXfs><cellStyles count="1">'
    '<cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def to_csv(rows: Rows) -> bytes:
    """With the byte-order mark by which Excel knows UTF-8, and an apostrophe before a formula."""
    out = io.StringIO()
    # Where decimals follow a comma, a spreadsheet expects semicolons between the cells.
    delimiter = ";" if "," in spoken().number(0.5, 1) else ","
    csv.writer(out, delimiter=delimiter).writerows(map(_defused, row) for row in _in_words(rows))
    return out.getvalue().encode("utf-8-sig")


def _in_words(rows: Rows) -> Rows:
    if spoken() is ENGLISH:
        return rows
    return [[worded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]


def _defused(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and _might_run(cell) else cell


def _might_run(text: str) -> bool:
    """Whether a spreadsheet might take it for a formula. A phone number is none, or else a sum.

    >>> [_might_run(text) for text in ("+49 170 1234-567", "+491701234567", "+1-555-123-4567")]
    [False, False, True]
    """
    if not text.lstrip().lstrip("'").startswith(("=", "+", "-", "@")):
        return False
    if not _PHONE.fullmatch(text) or sum(map(str.isdigit, text)) < _FEWEST_PHONE_DIGITS:
        return True
    is_number = text[1:].isdigit()
    return not (is_number or _NO_OPERATOR.search(text))


def csv_notes(rows: Rows) -> list[Message]:
    """What will not arrive as it was typed if these rows are saved as CSV."""
    texts = [cell for row in rows for cell in row if isinstance(cell, str)]
    notes = []
    if guarded := next(filter(_might_run, texts), None):
        notes.append(
            say(
                "csv.apostrophe",
                "In CSV, {cell:quoted} and cells like it get an apostrophe, so that they cannot run"
                " as formulas. Use .xlsx to keep them as typed.",
                cell=guarded,
            )
        )
    if code := next(filter(_CHANGED_AS_A_NUMBER.fullmatch, texts), None):
        notes.append(
            say(
                "csv.taken-for-a-number",
                "A spreadsheet that opens this CSV file will change {cell:quoted} and cells like it"
                " into numbers. Use .xlsx to keep them as typed.",
                cell=code,
            )
        )
    if max(map(len, texts), default=0) > _EXCEL_CELL:
        notes.append(
            say(
                "csv.long-cell",
                "A cell here is longer than the {most} characters that Excel can show. Use .xlsx,"
                " where it goes on in another column.",
                most=_EXCEL_CELL,
            )
        )
    return notes


def to_xlsx(tables: Mapping[str, Rows] | Sequence[tuple[str, Rows]]) -> bytes:
    """One table on each sheet, headers first. The same tables always give the same bytes."""
    sheets = _named(tables.items() if isinstance(tables, Mapping) else tables)
    paths = [f"worksheets/sheet{k}.xml" for k in range(1, len(sheets) + 1)]
    kinds = {
        "workbook.xml": "sheet.main",
        "styles.xml": "styles",
        **dict.fromkeys(paths, "worksheet"),
    }
    overrides = (
        f'<Override PartName="/xl/{p}" ContentType="{_TYPE}.{k}+xml"/>' for p, k in kinds.items()
    )
    tabs = (
        f'<sheet name="{escape(n)}" sheetId="{k}" r:id="rId{k}"/>' for k, n in enumerate(sheets, 1)
    )
    parts = {
        "[Content_Types].xml": (
            f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" ContentType='
            '"application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{"".join(overrides)}</Types>'
        ),
        "_rels/.rels": _relationships([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}"'
            f' xmlns:r="{_OFFICE}"><sheets>{"".join(tabs)}</sheets></workbook>'
        ),
        "xl/_rels/workbook.xml.rels": _relationships(
            [*(("worksheet", path) for path in paths), ("styles", "styles.xml")]
        ),
        "xl/styles.xml": _STYLES,
        **{f"xl/{p}": _worksheet(rows) for p, rows in zip(paths, sheets.values(), strict=True)},
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for path, xml in parts.items():
            content = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            archive.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def _named(tables: Iterable[tuple[str, Rows]]) -> dict[str, Rows]:
    """Under names that Excel takes: short, all different, and without certain signs.

    >>> list(_named([("Film: cut [1]", []), ("film/ cut  1", []), ("'?'", [])]))
    ['Film cut 1', 'film cut 1 (2)', '_']
    """
    sheets, taken = {}, {"history"}  # which Excel keeps for itself
    for title, rows in tables:
        words = " ".join(_NOT_IN_A_NAME.sub(" ", worded(title)).split())
        name, number = _cut(words, _EXCEL_NAME), 1
        while name.casefold() in taken:
            number += 1
            name = f"{_cut(words, _EXCEL_NAME - len(f' ({number})'))} ({number})"
        taken.add(name.casefold())
        sheets[name] = rows
    return sheets


def _cut(name: str, units: int) -> str:
    return name.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore").strip("' ") or "_"


def _relationships(targets: Iterable[tuple[str, str]]) -> str:
    links = (
        f'<Relationship Id="rId{k}" Type="{_OFFICE}/{kind}" Target="{path}"/>'
        for k, (kind, path) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{"".join(links)}</Relationships>'


def _worksheet(rows: Rows) -> str:
    if len(rows) > _EXCEL_ROWS:
        raise MarketError(
            say(
                "xlsx.too-long",
                "A sheet holds {most} rows at most. Save this as CSV.",
                most=_EXCEL_ROWS,
            )
        )
    rows = _continued(_in_words(rows))
    width = max(map(len, rows))
    if width > _EXCEL_COLUMNS:
        raise MarketError(
            say(
                "xlsx.too-wide",
                "A sheet holds {most} columns at most. Save this as CSV.",
                most=_EXCEL_COLUMNS,
            )
        )
    letters = list(map(column_letters, range(width)))
    widths = [
        max(len(str(row[k])) for row in rows[:200] if k < len(row)) for k in range(len(rows[0]))
    ]
    columns = (
        f'<col min="{k}" max="{k}" width="{min(max(width, 8) + 3, 90)}" customWidth="1"/>'
        for k, width in enumerate(widths, 1)
    )
    body = (
        f'<row r="{line}">'
        + "".join(
            _cell(f"{a}{line}", cell, line == 1) for a, cell in zip(letters, row, strict=False)
        )
        + "</row>"
        for line, row in enumerate(rows, 1)
    )
    return (
        f'<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0"><pane ySplit="1"'
        ' topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"<cols>{''.join(columns)}</cols><sheetData>{''.join(body)}</sheetData></worksheet>"
    )


def _continued(rows: Rows) -> Rows:
    """What a cell cannot hold goes on in further columns, at the right end of the table."""
    overflowing = {
        k
        for row in rows
        for k, cell in enumerate(row)
        if isinstance(cell, str) and 2 * len(cell) > _EXCEL_CELL and _pieces(cell)[1:]
    }
    if not overflowing:
        return rows
    width = max(map(len, rows))
    table: list[list[Cell]] = [[*row, *[None] * (width - len(row))] for row in rows]
    for k in sorted(overflowing):
        cut = [_pieces(row[k]) for row in table]
        count = max(map(len, cut))
        label = str(table[0][k])[:_LONGEST_LABEL]
        cut[0] += (_continuation(label, part) for part in range(len(cut[0]) + 1, count + 1))
        for row, pieces in zip(table, cut, strict=True):
            row[k] = pieces[0]
            row += [*pieces[1:], *[None] * (count - len(pieces))]
    return table


def _continuation(header: str, part: int) -> str:
    return worded(
        say("xlsx.continued", "{header} (continued, part {part})", header=header, part=part)
    )


def _pieces(text: Cell) -> list[Cell]:
    if not isinstance(text, str):
        return [text]
    pieces: list[Cell] = []
    start, units = 0, 0
    for k, character in enumerate(text):
        size = 2 if ord(character) > 0xFFFF else 1
        if units + size > _EXCEL_CELL:
            pieces.append(text[start:k])
            start, units = k, 0
        units += size
    return [*pieces, text[start:]]


def _cell(reference: str, value: Cell, is_header: bool) -> str:
    if value is None:
        return ""
    if not isinstance(value, str):
        return f'<c r="{reference}"><v>{value}</v></c>'
    text = escape(_ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", value), quote=False)
    style = 1 if is_header else 2
    return (
        f'<c r="{reference}" s="{style}" t="inlineStr"><is><t'
        f' xml:space="preserve">{text}</t></is></c>'
    )
