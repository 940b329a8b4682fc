"""Numbers, dates and times as cells, whichever program they come from."""

from __future__ import annotations

import re
import unicodedata
from datetime import datetime, time, timedelta
from decimal import Decimal

from picc_core.formats.tables.base.cells import Formatted, Number
from picc_core.formats.workbooks.number_formats import general

EPOCH = datetime(1899, 12, 30)
_MOST_PLACES = 99
"""A number with a larger exponent stays text, so that nothing writes out all its zeros."""
_SECOND = timedelta(seconds=1)
_ISO_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_LONGEST_DURATION = timedelta(days=366)
"""A longer one is a date that is formatted as a time."""
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[.,'’\s][0-9]{3})+")


def is_ordinary(value: Decimal) -> bool:
    return value.is_finite() and abs(value.adjusted()) < _MOST_PLACES


def number(value: Decimal, shown: str | None = None) -> str:
    """A format that makes a code of a number is part of the cell. Any other is only its look.

    >>> number(Decimal(1067), "01067"), number(Decimal(12), "$12"), number(Decimal("2.50"))
    ('01067', '12', '2.5')
    """
    text = general(value)
    if "." in text:
        return Number.of(text, value, shown)
    if not shown or shown == text:
        return text
    return shown if _is_code(shown, text) else Formatted.of(text, shown)


def _is_code(shown: str, digits: str) -> bool:
    """Whether it is an id, a postcode or a phone number, and no amount with a unit."""
    if digits == "0":
        return shown.isdigit()
    figures = re.search("[0-9](?:.*[0-9])?", shown)
    if not figures or re.sub("[^0-9]", "", figures[0]).lstrip("0") != digits:
        return False
    is_money = any(unicodedata.category(sign) == "Sc" for sign in shown)
    has_unit = figures[0] == digits and figures.end() < len(shown)
    return not (is_money or has_unit or _THOUSANDS.fullmatch(figures[0]))


def fraction(text: str) -> str:
    value = Decimal(text)
    return Number.of(text, value) if is_ordinary(value) else text


def percent(share: Decimal, shown: str | None = None) -> Number:
    return Number.of(f"{general(share.scaleb(2))}%", share, shown)


def date(moment: datetime, shown: str | None = None) -> Number:
    """A date in ISO form, whose value orders it as a spreadsheet would."""
    text = moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if moment.date() == EPOCH.date():
        text = f"{moment:%H:%M:%S}".removesuffix(":00")
    return Number.of(text, Decimal((moment - EPOCH) // _SECOND), shown)


def duration(length: timedelta, shown: str | None = None) -> Number:
    """
    >>> duration(timedelta(hours=9.5)), duration(timedelta(hours=-30, seconds=-5))
    ('09:30', '-30:00:05')
    """
    if length > _LONGEST_DURATION:
        return date(EPOCH + length, shown)
    seconds = length // _SECOND
    minutes, second = divmod(abs(seconds), 60)
    hour, minute = divmod(minutes, 60)
    text = f"{'-' if seconds < 0 else ''}{hour:02}:{minute:02}:{second:02}".removesuffix(":00")
    return Number.of(text, Decimal(seconds), shown)


def iso_moment(text: str) -> datetime:
    """A date, a time of day or a duration in ISO 8601. The last two count from ``EPOCH``."""
    if found := _ISO_DURATION.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        length = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds))
        return EPOCH - length if found[1] else EPOCH + length
    if re.match(r"T?\d\d:", text):
        return datetime.combine(EPOCH, time.fromisoformat(text), None)
    return datetime.fromisoformat(text).replace(tzinfo=None)
