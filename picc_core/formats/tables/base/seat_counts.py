"""Seats as people write them: "max. 12", "12 students", or "8-15" with a minimum."""

from __future__ import annotations

import re
from decimal import Decimal

from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.words import plain, suggests

_SIZE = re.compile(
    r"(?:max\w*\.?:?|up to|bis(?: zu)?|jusqu.a|hasta|≤|<=|(\d{1,5}) ?(?:[-–—~〜]|to|bis|a|tot))?"
    r" ?(\d{1,5}) ?([^\W\d]*)"
)
_PEOPLE = re.compile(r"|max|people|pers\w*|[名人명]")


def size(cell: str) -> tuple[Decimal | None, Decimal] | None:
    """The fewest and the most. Groups or hours are no seats, so any unit must count people.

    >>> size("8-15"), size("12 Plätze"), size("2 teams")
    ((Decimal('8'), Decimal('15')), (None, Decimal('12')), None)
    """
    found = None if isinstance(cell, cells.Typed) else _SIZE.fullmatch(plain(cell))
    if not found or not (_PEOPLE.fullmatch(found[3]) or suggests(found[3], "student", "capacity")):
        return None
    least, most = Decimal(found[1]) if found[1] else None, Decimal(found[2])
    return (least, most) if least is None or least <= most else None
