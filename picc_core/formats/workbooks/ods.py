"""Reads the tables of an OpenDocument spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from picc_core.basics.location import Location
from picc_core.formats import limits
from picc_core.formats.tables.base.cells import Error
from picc_core.formats.tables.base.sheet import Origin, Sheet
from picc_core.formats.workbooks import values
from picc_core.formats.workbooks.grid import UNCALCULATED, Grid, Merge
from picc_core.formats.workbooks.package import Element, Package

CONTENT = "content.xml"
_INLINE = {"span": "", "a": "", "s": " ", "tab": " ", "line-break": "\n"}
_CELLS = ("table-cell", "covered-table-cell")


def grids(package: Package) -> Iterator[tuple[Origin, Grid | None]]:
    """Each table, with ``None`` for a hidden one."""
    hidden_styles, is_hidden = set(), False
    part: list[Element] = []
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
            yield origin, _grid(part, origin) if is_visible else None
            part = []
        else:
            part.append(element)


def _grid(elements: Iterable[Element], origin: Origin) -> Grid:
    """Equal neighbours are saved once with a count, and empty ones run to the sheet's very end."""
    rows: list[list[str]] = []
    lines: list[int] = []
    hidden_lines: list[int] = []
    hidden_columns, merges, paragraphs, row = [], [], list[str](), list[str]()
    line, column, declared, size = 1, 0, 0, 0
    for parent, tag, attributes, text in elements:
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        across = int(attributes.get("table:number-columns-repeated", 1))
        if tag == "p" and parent in _CELLS:
            paragraphs.append(text)
        elif tag in _CELLS:
            if cell := _cell(attributes, paragraphs):
                limits.require(column + across, limits.MOST_COLUMNS, "columns", origin.place())
                row += [""] * (column - len(row)) + [cell] * across
            down, right = (
                int(attributes.get(f"table:number-{way}-spanned", 1)) - 1
                for way in ("rows", "columns")
            )
            if down or right:
                merges.append(Merge(line, column, line + down, column + right))
            column, paragraphs = column + across, []
        elif tag == "table-row":
            repeated = range(line, line + int(attributes.get("table:number-rows-repeated", 1)))
            if row:
                size += len(row) * len(repeated)
                limits.require(size, limits.MOST_CELLS, "cells", Location(origin.file))
                rows += [row] * len(repeated)
                lines += repeated
                hidden_lines += repeated if is_hidden else ()
            line, column, row = repeated.stop, 0, []
        elif tag == "table-column":
            hidden_columns += [range(declared, declared + across)] if is_hidden else []
            declared += across
    sheet = Sheet.of_rows(origin, rows, lines)
    is_uncalculated = any(UNCALCULATED in each for each in sheet.columns)
    return Grid(sheet, merges, hidden_lines, hidden_columns, is_uncalculated)


def _cell(attributes: Mapping[str, str], paragraphs: list[str]) -> str:
    kind, shown = attributes.get("office:value-type"), "\n".join(paragraphs)
    if "table:formula" in attributes and kind is None and not paragraphs:
        return UNCALCULATED
    if attributes.get("calcext:value-type") == "error":
        return Error(shown if shown.startswith("#") else f"#{shown}")
    if kind == "percentage":
        return values.percent(Decimal(attributes["office:value"]))
    if kind in ("float", "currency"):
        value = attributes["office:value"]
        if shown.endswith("%"):  # a sign in the format, which does not scale the number
            return values.percent(Decimal(value).scaleb(-2))
        if value.isdigit():
            return shown if shown.lstrip("0") == value else value
        return values.fraction(value)
    if kind == "date":
        moment = datetime.fromisoformat(attributes["office:date-value"])
        return values.date(moment.replace(tzinfo=None))
    if kind == "time" and (
        time := re.match(r"PT(\d+)H(\d+)M(\d+)", attributes["office:time-value"])
    ):
        hours, minutes, seconds = map(int, time.groups())
        return values.date(values.EPOCH + timedelta(hours=hours, minutes=minutes, seconds=seconds))
    if kind == "boolean":
        return attributes["office:boolean-value"].upper()
    return shown
