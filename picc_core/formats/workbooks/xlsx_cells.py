"""What a cell of an .xlsx workbook holds, by its type and its number format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from picc_core.formats.tables.base.cells import Error
from picc_core.formats.workbooks import values
from picc_core.formats.workbooks.grid import UNCALCULATED
from picc_core.formats.workbooks.number_formats import NumberFormat
from picc_core.formats.workbooks.package import Element

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_LAST_DAY = 2_900_000
"""Near the year 9999, after which neither Excel nor Python has dates."""


@dataclass(frozen=True)
class CellReader:
    strings: Sequence[str]
    formats: Mapping[str, NumberFormat]
    """By style."""
    epoch: datetime
    recalculates: bool
    """Programs that cannot calculate save each formula as 0, and ask for this."""

    def cells(self, elements: Iterable[Element]) -> Iterator[Element]:
        """The elements, with each cell's parts gathered into its text."""
        value, inline, is_formula = "", "", False
        for element in elements:
            parent, tag, attributes, text = element
            if tag == "v":
                value = text
            elif tag == "t":
                inline += text if parent != "rPh" else ""
            elif tag == "f":
                is_formula = True
            elif tag == "c":
                yield parent, tag, attributes, self._cell(inline or value, attributes, is_formula)
                value, inline, is_formula = "", "", False
            else:
                yield element

    def _cell(self, value: str, attributes: Mapping[str, str], is_formula: bool) -> str:
        kind = attributes.get("t", "n")
        if is_formula and kind != "str" and (not value or (value == "0" and self.recalculates)):
            return UNCALCULATED
        if not value:
            return value
        if kind == "s":
            return self.strings[int(value)]
        if kind == "n":
            return self._number(value, self.formats.get(attributes.get("s", "0")))
        if kind == "b":
            return "TRUE" if value in ("1", "true") else "FALSE"
        if kind == "d":
            return _date(values.iso_moment(value), self.formats.get(attributes.get("s", "0")))
        return Error(value) if kind == "e" else unescaped(value)

    def _number(self, text: str, look: NumberFormat | None) -> str:
        if look is None and text.isdigit():
            return text
        value = Decimal(text)
        if not values.is_ordinary(value):
            return text
        if look is None:
            return values.number(value)
        if look.kind == "date" and 0 <= value < _LAST_DAY:
            return _date((self.epoch if value >= 1 else values.EPOCH) + _days(value), look)
        if look.kind == "duration" and abs(value) < _LAST_DAY:
            return values.duration(_days(value))
        if look.kind in ("percent", "percent sign"):
            share = value if look.kind == "percent" else value.scaleb(-2)
            return values.percent(share, look.number(value))
        return values.number(value, look.number(value) if look.kind == "number" else None)


def _days(count: Decimal) -> timedelta:
    return timedelta(seconds=round(count * 86_400))


def _date(moment: datetime, look: NumberFormat | None) -> str:
    return values.date(moment, look.moment(moment) if look and look.kind == "date" else None)


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
