"""Reads a result that has been sent out, for a second round to keep."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats import saved_files
from picc_core.formats.loading import Reading
from picc_core.formats.options import Options
from picc_core.formats.raw import Source
from picc_core.mechanisms.publication import Publication, Standing, with_offers_taken
from picc_core.saved import allocations

OFFERED = "offered school"
"""The header under which an exported table has the offers."""
_ASSIGNED = "assigned school"


def read(source: Source, encoding: str | None = None) -> Publication:
    """A saved allocation, a result as JSON, CSV or .xlsx, or any table of students and schools."""
    if kept := allocations.opened(source):
        return kept.publication
    options: Options = {"encoding": encoding} if encoding else {}
    reading = Reading([source], options)
    matching = reading.matching()
    if not matching:
        cause = say("published.empty", "This names no students.")
        raise MarketError(Problem(cause, Location(source.name)))
    tables = reading.survey.tables if reading.survey else []
    headers = {fold(column.header): column.header for table in tables for column in table.columns}
    if headers.keys() >= {OFFERED, _ASSIGNED}:
        options["columns"] = {headers[OFFERED]: "assigned", headers[_ASSIGNED]: "ignore"}
        return Publication(with_offers_taken(matching, Reading([source], options).matching()))
    data = saved_files.parsed(source, "picc-result/") or {}
    offers = data.get("offers")
    seats = with_offers_taken(matching, offers if saved_files.is_matching(offers) else {})
    terms = _terms(data)
    if not saved_files.are_terms(terms):
        cause = say(
            "published.damaged", "The settings or waiting lists of this result are damaged."
        )
        raise MarketError(Problem(cause, Location(source.name)))
    return allocations.publication(seats, terms)


def _terms(result: Mapping[str, Any]) -> dict[str, Any]:
    """As far as a result in JSON tells them."""
    settings, revision = (_entries(result.get(key)) for key in ("settings", "revision"))
    return {
        "seed": result.get("seed"),
        "lottery": settings.get("lottery"),
        "goal": settings.get("goal"),
        "waiting_lists": result.get("waiting_lists"),
        "standing": revision.get("standing", Standing().to_dict()),
    }


def _entries(value: object) -> Mapping[str, Any]:
    return value if isinstance(value, dict) else {}
