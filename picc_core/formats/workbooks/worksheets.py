"""Reads one worksheet of an .xlsx workbook: in general, and quickly if it has the usual form."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from picc_core.basics.bulk import gather
from picc_core.formats import limits
from picc_core.formats.tables.base.sheet import Origin, Sheet, column_letters, positions
from picc_core.formats.workbooks.grid import UNCALCULATED, Grid, Merge
from picc_core.formats.workbooks.package import LONGEST_CELL, elements
from picc_core.formats.workbooks.xlsx_cells import CellReader

_TRUE = ("1", "true")
_WIDEST = 256
"""The expression that cuts a row has a group for each column, and is slow with more."""
_OPENING = re.compile(rb'<\?xml version="1.0" encoding="(?i:utf-8)"[^>]*>|<worksheet')
_ROW = rb'<row r="([0-9]{1,9}+)"([^<>/]*+)(?:/>|>%s</row>)'
_CELL = (
    rb'(?:<c r="%s[0-9]++"([^<>/]*+'
    rb"(?>><v>[^<]*+</v></c>|/>|>(?:[^<]*+<(?!/?(?:c|row)\b))*+[^<]*+</c>))|)"
)


def read(chunks: Iterable[bytes], origin: Origin, reader: CellReader) -> Grid:
    rows: list[list[str]] = []
    lines, hidden_lines, hidden_columns, merges = [], [], [], []
    row: list[str] = []
    line, column, size, is_uncalculated = 0, -1, 0, False
    for _, tag, attributes, text in reader.cells(elements(chunks, origin.file)):
        if tag == "c":
            column = _address(attributes["r"])[1] if "r" in attributes else column + 1
            if text:
                limits.require(column + 1, limits.MOST_COLUMNS, "columns", origin.place())
                row += [""] * (column + 1 - len(row))
                row[column] = text
                is_uncalculated |= text is UNCALCULATED
        elif tag == "row":
            line, size = int(attributes.get("r", line + 1)), size + len(row)
            if size > limits.MOST_CELLS:
                limits.require(size, limits.MOST_CELLS, "cells", origin.place())
            if row:
                rows.append(row)
                lines.append(line)
            if attributes.get("hidden") in _TRUE:
                hidden_lines.append(line)
            row, column = [], -1
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            merges.append(Merge(*_address(first), *_address(last or first)))
    sheet = Sheet.of_rows(origin, rows, lines)
    return Grid(sheet, merges, hidden_lines, hidden_columns, is_uncalculated)


def _address(reference: str) -> tuple[int, int]:
    """The line, and the column from 0."""
    letters, index = reference.rstrip("0123456789"), 0
    for letter in letters[:4]:
        index = index * 26 + ord(letter.upper()) - ord("A") + 1
    if index < 1:
        raise ValueError("no column")
    return int(reference[len(letters) :] or 0), index - 1


class UnusualError(Exception):
    """The worksheet needs ``read``."""


def read_usual(chunks: Iterator[bytes], origin: Origin, reader: CellReader) -> Grid:
    """As ``read``, for rows as Excel, LibreOffice and openpyxl write them.

    One expression cuts the rows into columns of raw cells. Each distinct cell, and all that is
    around the rows, then goes through the general parser, so the two cannot disagree on a value.
    """
    head, opening, rest = next(chunks, b"").partition(b"<sheetData>")
    if not opening or b"<!" in head or not _OPENING.match(head):
        raise UnusualError
    known: dict[bytes | None, str] = {None: ""}
    columns: list[list[str]] = []
    lines: list[int] = []
    hidden_lines: list[int] = []
    for chunk in chain([b""], chunks):
        rest += chunk
        end = rest.rfind(b"</row>") + 6 if b"</row>" in rest else 0
        rows, rest = rest[:end], rest[end:]
        if len(rest) > LONGEST_CELL or b"<!" in rows or b"<?" in rows:
            raise UnusualError
        numbers, traits, *raw = _cut(rows, len(columns))
        columns += ([""] * len(lines) for _ in raw[len(columns) :])
        new = list(set().union(*raw).difference(known))
        known |= zip(new, _parsed(new, origin, reader), strict=True)
        for column, cells in zip(columns, raw, strict=True):
            column += gather(known, cells)
        hidden = {each for each in set(traits) if _is_hidden(each, origin)}
        hidden_lines += (int(numbers[k]) for k in positions(traits, hidden))
        lines += map(int, numbers)
        limits.require(len(lines) * len(columns), limits.MOST_CELLS, "cells", origin.place())
    around = read([head, opening, rest], origin, reader)
    if around.sheet.lines:
        raise UnusualError
    while columns and not any(columns[-1]):
        columns.pop()
    return replace(
        around,
        sheet=Sheet(origin, columns, lines),
        hidden_lines=[*hidden_lines, *around.hidden_lines],
        is_uncalculated=any(cell is UNCALCULATED for cell in known.values()),
    )


def _cut(rows: bytes, width: int) -> list[list[bytes]]:
    """The rows' numbers, their other attributes, and each column. It widens as it needs to."""
    for sample in (rows[: 2**14], rows):
        letters = set(re.findall(rb'<c r="([A-Z]{1,3})', sample))
        width = max([width, *(_address(each.decode())[1] + 1 for each in letters)])
        if width > _WIDEST:
            break
        cells = b"".join(_CELL % column_letters(k).encode() for k in range(width))
        parts = re.split(_ROW % cells, rows)
        if not any(parts[:: width + 3]):
            return [parts[k :: width + 3] for k in range(1, width + 3)]
    raise UnusualError


def _parsed(cells: Sequence[bytes], origin: Origin, reader: CellReader) -> list[str]:
    xml = b"<c".join([b"<row>", *cells]) + b"</row>"
    return [text for _, tag, _, text in reader.cells(elements([xml], origin.file)) if tag == "c"]


def _is_hidden(attributes: bytes, origin: Origin) -> bool:
    ((_, _, found, _),) = elements([b"<row%s/>" % attributes], origin.file)
    return found.get("hidden") in _TRUE
