"""Reads the tables of an OpenDocument spreadsheet."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from picc_core.basics.location import Location
from picc_core.formats import limits
from picc_core.formats.tables.base.cells import Error
from picc_core.formats.tables.base.sheet import Origin, Sheet
from picc_core.formats.workbooks import values
from picc_core.formats.workbooks.grid import UNCALCULATED, Grid, Merge
from picc_core.formats.workbooks.package import PARAGRAPHS, Element, Package

CONTENT = "content.xml"
_INLINE = {"s": " ", "tab": " ", "line-break": "\n"}
_CELLS = ("table-cell", "covered-table-cell")
_MOST_EQUAL_ROWS = 10_000
"""More in one run are nobody's answers: a value was filled down, as a rule to the sheet's end."""
_MOST_COPIES = 100_000
"""Of rows in a whole workbook. Many shorter runs would let a small file take minutes to read."""


@dataclass
class _Size:
    """Of all tables so far, with every repeat counted, since a few bytes can repeat without end."""

    place: Location
    rows: int = 0
    cells: int = 0
    copies: int = 0

    def add(self, rows: int, width: int) -> None:
        self.rows += rows
        self.cells += rows * width
        limits.require(self.rows, limits.MOST_ROWS, "rows", self.place)
        limits.require(self.cells, limits.MOST_CELLS, "cells", self.place)

    def may_copy(self, rows: int) -> bool:
        """Whether a run of equal rows is read one by one."""
        if rows > _MOST_EQUAL_ROWS or self.copies + rows - 1 > _MOST_COPIES:
            return False
        self.copies += rows - 1
        return True


def grids(package: Package) -> Iterator[tuple[Origin, Grid | None]]:
    """Each table, with ``None`` for a hidden one."""
    hidden_styles, is_hidden = set(), False
    part: list[Element] = []
    size = _Size(Location(package.file))
    for element in package.elements(CONTENT, _INLINE):
        parent, tag, attributes, _ = element
        if tag == "table-properties":
            is_hidden = attributes.get("table:display") == "false"
        elif tag == "style" and is_hidden:
            hidden_styles.add(attributes["style:name"])
            is_hidden = False
        elif (parent, tag) == ("spreadsheet", "table"):
            origin = Origin(package.file, attributes["table:name"], decimal=".")
            is_visible = attributes.get("table:style-name") not in hidden_styles
            yield origin, _grid(part, origin, size) if is_visible else None
            part = []
        else:
            part.append(element)


def _grid(elements: Iterable[Element], origin: Origin, size: _Size) -> Grid:
    """Equal neighbours are saved once with a count, and empty ones run to the sheet's very end."""
    rows: list[list[str]] = []
    lines: list[int] = []
    hidden_lines: list[int] = []
    hidden_columns, merges, filled_down, paragraphs, row = [], [], [], list[str](), list[str]()
    line, column, declared, is_uncalculated = 1, 0, 0, False
    for parent, tag, attributes, text in elements:
        if tag in PARAGRAPHS and parent in _CELLS:
            paragraphs.append(text)
        elif tag in _CELLS:
            across = _count(attributes, "table:number-columns-repeated")
            if cell := _cell(attributes, paragraphs):
                if column + across > limits.MOST_COLUMNS:
                    limits.require(column + across, limits.MOST_COLUMNS, "columns", origin.place())
                row += [""] * (column - len(row)) + [cell] * across
                is_uncalculated |= cell is UNCALCULATED
            down = _count(attributes, "table:number-rows-spanned") - 1
            right = _count(attributes, "table:number-columns-spanned") - 1
            if down or right:
                merges.append(Merge(line, column, line + down, column + right))
            column, paragraphs = column + across, []
        elif tag == "table-row":
            count = _count(attributes, "table:number-rows-repeated")
            if row:
                size.add(count, len(row))
                kept = range(line, line + count)
                if not size.may_copy(count):
                    filled_down.append(kept)
                    kept = kept[:1]
                rows += [row] * len(kept)
                lines += kept
                hidden_lines += kept if _is_hidden(attributes) else ()
            line, column, row = line + count, 0, []
        elif tag == "table-column":
            across = _count(attributes, "table:number-columns-repeated")
            hidden_columns += [range(declared, declared + across)] if _is_hidden(attributes) else []
            declared += across
    sheet = Sheet.of_rows(origin, rows, lines)
    return Grid(sheet, merges, hidden_lines, hidden_columns, is_uncalculated, filled_down)


def _count(attributes: Mapping[str, str], name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1


def _is_hidden(attributes: Mapping[str, str]) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"


def _cell(attributes: Mapping[str, str], paragraphs: list[str]) -> str:
    kind, shown = attributes.get("office:value-type"), "\n".join(paragraphs)
    if "table:formula" in attributes and kind is None and not paragraphs:
        return UNCALCULATED
    if attributes.get("calcext:value-type") == "error":
        return Error(shown if shown.startswith("#") else f"#{shown}")
    if kind in ("float", "currency", "percentage"):
        return _number(attributes["office:value"], shown, kind)
    if kind == "date":
        return values.date(values.iso_moment(attributes["office:date-value"]), shown)
    if kind == "time":
        length = values.iso_moment(attributes["office:time-value"]) - values.EPOCH
        return values.duration(length, shown)
    if kind == "boolean":
        return attributes["office:boolean-value"].upper()
    return shown or attributes.get("office:string-value", "")


def _number(text: str, shown: str, kind: str) -> str:
    if shown == text and text.isdigit():
        return text
    value = Decimal(text)
    if not values.is_ordinary(value):
        return text
    if kind == "percentage":
        return values.percent(value, shown)
    if shown.endswith("%"):  # a sign in the format, which does not scale the number
        return values.percent(value.scaleb(-2), shown)
    return values.number(value, shown)
