"""How a number format of an .xlsx workbook, such as ``00000-0000``, writes a value.

What depends on the viewer's language is not in the file. Numbers get a decimal point, and a date
that spells out its month or day has no format here.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cached_property

from picc_core.formats.workbooks.package import Element

_BUILT_IN = {
    **dict.fromkeys(map(str, [*range(14, 23), *range(27, 37), 47, *range(50, 59)]), "d mmm"),
    "1": "0",
    "2": "0.00",
    "3": "#,##0",
    "4": "#,##0.00",
    "9": "0%",
    "10": "0.00%",
    "18": "h:mm AM/PM",
    "19": "h:mm:ss AM/PM",
    "20": "h:mm",
    "21": "h:mm:ss",
    "45": "mm:ss",
    "46": "[h]:mm:ss",
}
_LONGEST_CODE = 255
"""Excel takes no longer one."""
_EXCEL_DIGITS = Context(prec=15)
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)
"""Room for the largest number that is formatted, with the most decimals that a code can ask for."""

_TOKEN = re.compile(r'(?is)"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard|am/pm|d+|m+|y+|h+|s+|.')
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[0-9]+(?:\.[0-9]+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    ">=": operator.ge,
    "<>": operator.ne,
}
_PLACES = ("0", "#", "?")
_CLOCK = {"d": "day", "h": "hour", "s": "second"}


@dataclass(frozen=True)
class NumberFormat:
    code: str

    @cached_property
    def _sections(self) -> list[list[str]]:
        """The tokens for positive numbers, for negative ones and for zero, as far as given."""
        sections: list[list[str]] = [[]]
        for token in _TOKEN.findall(self.code):
            if token == ";":
                sections.append([])
            else:
                sections[-1].append(token)
        return sections[:3]

    @cached_property
    def kind(self) -> str:
        """
        >>> [NumberFormat(code).kind for code in ("0.0 %", '0"%"', "d mmm", "[h]:mm", '0 "days"')]
        ['percent', 'percent sign', 'date', 'duration', 'number']
        """
        tokens = [token.lower() for section in self._sections for token in section]
        if "%" in self.code:
            return "percent" if "%" in tokens else "percent sign"
        if any(re.fullmatch(r"\[[hms]+\]", token) for token in tokens):
            return "duration"
        return "date" if any(re.fullmatch("[dmyhs]+", token) for token in tokens) else "number"

    def number(self, value: Decimal) -> str | None:
        """``None`` where the format is one for fractions or powers of ten.

        >>> NumberFormat("00000-0000").number(Decimal(21341234))
        '02134-1234'
        >>> NumberFormat('#,##0.00 "€"').number(Decimal("-1234.5"))
        '-1,234.50 €'
        """
        tokens, has_own_sign = self._section_for(value)
        sign = "-" if value < 0 and not has_own_sign else ""
        size = _EXCEL_DIGITS.abs(value).scaleb(2 * tokens.count("%"))
        if _is_fraction_or_power(tokens):
            return None
        point = tokens.index(".") if "." in tokens else len(tokens)
        before, after = tokens[:point], tokens[point + 1 :]
        if not any(token in _PLACES for token in tokens):
            words = (general(size) if _is_general(each) else _literal(each) for each in tokens)
            return (sign + "".join(words)).strip()
        decimals = sum(token in _PLACES for token in after)
        size = size.scaleb(-3 * _scaling_commas(tokens))
        rounded = size.quantize(Decimal(1).scaleb(-decimals), context=_ROUNDING)
        whole, _, fraction = f"{rounded:f}".partition(".")
        text = _whole_part(before, whole.lstrip("0"))
        if "." in tokens:
            text += "." + _fraction_part(after, fraction.rstrip("0"))
        return (sign + text if rounded else text).strip()

    def _section_for(self, value: Decimal) -> tuple[list[str], bool]:
        """Its tokens, and whether they write the sign of a negative number themselves."""
        sections = self._sections
        if not _CONDITION.search(self.code):
            if value < 0 and len(sections) > 1:
                return sections[1], True
            return sections[2 if value == 0 and len(sections) > 2 else 0], False
        for tokens in sections:
            conditions = filter(None, map(_CONDITION.fullmatch, tokens))
            if all(_COMPARISONS[each[1]](value, Decimal(each[2])) for each in conditions):
                return tokens, False
        return ["General"], False

    def moment(self, moment: datetime) -> str | None:
        """``None`` where the format needs the words of a language.

        >>> NumberFormat("dd.mm.yy h:mm AM/PM").moment(datetime(2026, 3, 2, 15, 4))
        '02.03.26 3:04 PM'
        """
        if self._template is None:
            return None
        half = "PM" if moment.hour >= 12 else "AM"
        return self._template.format(moment, moment.year % 100, moment.hour % 12 or 12, half)

    @cached_property
    def _template(self) -> str | None:
        """For ``str.format``, with the moment, its short year, its hour of twelve, and AM or PM."""
        tokens = self._sections[0]
        units = {k: t.lower() for k, t in enumerate(tokens) if re.fullmatch("(?i)[dmyhs]+", t)}
        has_halves = "am/pm" in map(str.lower, tokens)
        letters = ["", *(unit[0] for unit in units.values()), ""]
        fields = {}
        for order, (k, unit) in enumerate(units.items()):
            if unit[0] == "y":
                fields[k] = "{0.year}" if len(unit) > 2 else "{1:02}"
                continue
            if len(unit) > 2:
                return None
            is_minute = letters[order] == "h" or letters[order + 2] == "s"
            name = _CLOCK.get(unit[0], "minute" if is_minute else "month")
            field = "2" if name == "hour" and has_halves else f"0.{name}"
            fields[k] = f"{{{field}:0{len(unit)}}}"
        for k, token in enumerate(tokens):
            if token.lower() == "am/pm":
                fields[k] = "{3}"
            elif k not in fields and token.isascii() and token.isalnum():  # an era, or tenths
                return None
        escaped = (_literal(token).replace("{", "{{").replace("}", "}}") for token in tokens)
        return "".join(fields.get(k, text) for k, text in enumerate(escaped))


def by_style(styles: Iterable[Element]) -> dict[str, NumberFormat]:
    """The format of each style that has one."""
    codes, used = dict(_BUILT_IN), list[str]()
    for parent, tag, attributes, _ in styles:
        if (parent, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"][:_LONGEST_CODE]
        elif (parent, tag) == ("cellXfs", "xf"):
            used.append(codes.get(attributes.get("numFmtId", ""), ""))
    formats = {code: NumberFormat(code) for code in set(used) - {"", "@"} if not _is_general(code)}
    return {str(style): formats[code] for style, code in enumerate(used) if code in formats}


def general(value: Decimal) -> str:
    """A number without a format. A whole one keeps all its digits, since it may be an id.

    >>> [general(Decimal(text)) for text in ("2.023123E7", "1067.0", "2.2999999999999998")]
    ['20231230', '1067', '2.3']
    """
    whole = value.to_integral_value()
    return str(int(whole)) if whole == value else f"{value.normalize(_EXCEL_DIGITS):f}"


def _is_general(token: str) -> bool:
    return token.lower() in ("general", "standard")


def _is_fraction_or_power(tokens: list[str]) -> bool:
    """A slash without a question mark is the one in a phone number."""
    return "E" in tokens or "e" in tokens or ("/" in tokens and "?" in tokens)


def _literal(token: str) -> str:
    """What a token that stands for no digit shows. Colours and padding show nothing."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if len(token) > 1 and token[0] in "[_*":
        return ""
    return token[1:] if token[0] == "\\" else token.strip('"')


def _scaling_commas(tokens: list[str]) -> int:
    """Each comma just after the last digit divides by a thousand."""
    last = max(k for k, token in enumerate(tokens) if token in _PLACES)
    rest = "".join(token[0] for token in tokens[last + 1 :])
    return len(rest) - len(rest.lstrip(","))


def _whole_part(tokens: list[str], digits: str) -> str:
    """Digits fill their places from the right, and the first place takes all that are left."""
    places = [k for k, token in enumerate(tokens) if token in _PLACES]
    texts = ["" if token in (*_PLACES, ",") else _literal(token) for token in tokens]
    if not places:
        return "".join(texts) + digits
    if "," in tokens[places[0] : places[-1]]:
        padded = digits.zfill(tokens.count("0"))
        texts[places[0]] = re.sub(r"(?<=.)(?=(?:...)+$)", ",", padded)
        return "".join(texts)
    for k in reversed(places):
        taken = len(digits) if k == places[0] else 1
        texts[k] = digits[-taken:] or ("0" if tokens[k] == "0" else "")
        digits = digits[:-taken]
    return "".join(texts)


def _fraction_part(tokens: list[str], digits: str) -> str:
    left, texts = iter(digits), []
    for token in tokens:
        if token in _PLACES:
            texts.append(next(left, "0" if token == "0" else ""))
        elif token != ",":
            texts.append(_literal(token))
    return "".join(texts)
