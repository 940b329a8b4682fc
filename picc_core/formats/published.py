"""Reads a result that has been sent out, for a second round to keep."""

from __future__ import annotations

from typing import NamedTuple

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.names import fold
from picc_core.formats import saved
from picc_core.formats.loading import Reading
from picc_core.formats.options import Options
from picc_core.formats.raw import Source
from picc_core.market.model import Matching
from picc_core.mechanisms.lotteries import KINDS

OFFERED = "offered school"
"""The header under which an exported table has the offers."""
_ASSIGNED = "assigned school"


class Published(NamedTuple):
    seats: Matching
    seed: int | None = None
    lottery: str | None = None
    """Where the file tells them. The same lottery keeps the waiting lists in their order."""


def seats(matching: Matching, offers: Matching) -> Matching:
    """An offer that has been sent out is a seat like any other."""
    return {student: school or offers.get(student) for student, school in matching.items()}


def read(source: Source, encoding: str | None = None) -> Published:
    """A saved allocation, a result as JSON, CSV or .xlsx, or any table of students and schools."""
    if kept := saved.opened(source):
        return Published(seats(kept.matching, kept.offers), *kept.settings[:2])
    options: Options = {"encoding": encoding} if encoding else {}
    reading = Reading([source], options)
    matching = reading.matching()
    if not matching:
        raise MarketError(Problem("This names no students.", Location(source.name)))
    tables = reading.survey.tables if reading.survey else []
    headers = {fold(column.header): column.header for table in tables for column in table.columns}
    if headers.keys() >= {OFFERED, _ASSIGNED}:
        options["columns"] = {headers[OFFERED]: "assigned", headers[_ASSIGNED]: "ignore"}
        return Published(seats(matching, Reading([source], options).matching()))
    data = saved.parsed(source, "picc-result/") or {}
    offers, seed, settings = (data.get(key) for key in ("offers", "seed", "settings"))
    lottery = settings.get("lottery") if isinstance(settings, dict) else None
    return Published(
        seats(matching, offers if saved.is_matching(offers) else {}),
        seed if type(seed) is int else None,
        lottery if lottery in KINDS else None,
    )
