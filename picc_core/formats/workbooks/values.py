"""What a cell of an .xlsx workbook holds, by its type and its number format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from picc_core.formats.tables.base.cells import Error, Number
from picc_core.formats.workbooks.grid import UNCALCULATED
from picc_core.formats.workbooks.package import Element

EPOCH = datetime(1899, 12, 30)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_DATES = [*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)]
_BUILT_IN = {"9": "0%", "10": "0%"} | dict.fromkeys(map(str, _DATES), "d")
_LAST_DAY = 2_900_000


@dataclass(frozen=True)
class Values:
    strings: Sequence[str]
    formats: Mapping[str, str]
    """By style: "date", "percent", a literal "%", or as many zeros as an id has digits."""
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
            return self._number(value, self.formats.get(attributes.get("s", "0"), ""))
        if kind == "b":
            return "TRUE" if value in ("1", "true") else "FALSE"
        if kind == "d":
            return date(datetime.fromisoformat(value).replace(tzinfo=None))
        return Error(value) if kind == "e" else unescaped(value)

    def _number(self, value: str, shown_as: str) -> str:
        if value.isdigit() and not shown_as.strip("0"):
            return value.zfill(len(shown_as))
        number = Decimal(value)
        if shown_as == "date" and 0 <= number < _LAST_DAY:
            return date(
                (self.epoch if number >= 1 else EPOCH) + timedelta(seconds=round(number * 86_400))
            )
        if shown_as in ("percent", "%"):
            return percent(number if shown_as == "percent" else number.scaleb(-2))
        return fraction(value)


def fraction(text: str) -> str:
    number = Decimal(text)
    return Number.of(text, number) if number.is_finite() and abs(number.adjusted()) < 99 else text


def percent(share: Decimal) -> Number:
    return Number.of(f"{share.scaleb(2).normalize():f}%", share)


def date(moment: datetime) -> Number:
    """A date in ISO form, whose value orders it as a spreadsheet would."""
    text = moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if moment.date() == EPOCH.date():
        text = f"{moment:%H:%M:%S}".removesuffix(":00")
    return Number.of(text, Decimal((moment - EPOCH) // timedelta(seconds=1)))


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def number_formats(styles: Iterable[Element]) -> dict[str, str]:
    """The styles that change what a number says: 7 shown as 007, 0.3 as 30%, or 46083 as a day."""
    codes, formats = dict(_BUILT_IN), list[str]()
    for parent, tag, attributes, _ in styles:
        if (parent, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif (parent, tag) == ("cellXfs", "xf"):
            formats.append(_shown_as(codes.get(attributes.get("numFmtId", ""), "")[:300]))
    return {str(style): shown_as for style, shown_as in enumerate(formats) if shown_as}


def _shown_as(code: str) -> str:
    """
    >>> [_shown_as(code) for code in ("000", "0.0 %", '0"%"', "d mmm", '0 "days"', "[h]:mm")]
    ['000', 'percent', '%', 'date', '', '']
    """
    bare = _LITERAL.sub("", code).lower()
    if "%" in code:
        return "percent" if "%" in bare else "%"
    if re.search("[dmyhs]", bare) and not re.search(r"\[[hms]+\]|standard", code.lower()):
        return "date"
    return code if re.fullmatch("0{2,30}", code) else ""
