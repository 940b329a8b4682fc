"""``picc-timetable/1``: one file with a market, its settings, any published seats, the result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.basics.version import VERSION
from picc_core.formats import json_format
from picc_core.formats.raw import Source
from picc_core.formats.saved_files import TIMETABLE, checked, market_keys
from picc_core.market.model import Market
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.saved import allocations
from picc_core.schedules.allocation import ScheduleSettings, allocate_seats, schedule_settings_of
from picc_core.schedules.catalogue import Seats, Session
from picc_core.schedules.result import Schedule, with_offers

AGREEMENT = say(
    "rerun.same",
    "Computed again from the saved market and settings, this is exactly the saved result.",
)


class SavedSchedule(NamedTuple):
    """All that the file holds beside its market."""

    version: str
    terms: ScheduleSettings
    seats: Seats
    offers: Seats
    sending: Mapping[str, str] = {}
    """The texts of the letters and the like, as ``report.sending.settings`` names them."""

    def next_terms(self) -> ScheduleSettings:
        """Those of a round in which the saved result is the published one."""
        return self.terms._replace(fill=False, published=with_offers(self.seats, self.offers))


def write(result: Schedule, sending: Mapping[str, str] | None = None) -> str:
    result.require_unedited()
    market, terms = result.market, schedule_settings_of(result)
    data = {
        "format": TIMETABLE.format,
        "version": VERSION,
        "settings": {"seed": terms.seed, "goal": terms.goal, "fill": terms.fill},
        **market_keys(market, terms.published),
        "published": terms.published,
        "cancelled": [session.to_dict() for session in terms.cancelled],
        "result": result.seats,
        "offers": result.offers,
    }
    return json_format.write(data | ({"sending": dict(sending)} if sending else {}))


def opened(source: Source) -> SavedSchedule | None:
    """``None`` for any other kind of file."""
    data = checked(TIMETABLE, source)
    if data is None:
        return None
    cancelled = sessions_from(data["cancelled"])
    terms = ScheduleSettings(**data["settings"], published=data["published"], cancelled=cancelled)
    sending = data.get("sending") or {}
    return SavedSchedule(data["version"], terms, data["result"], data["offers"], sending)


def again(
    market: Market, kept: SavedSchedule, name: str | None, progress: Progress = quietly
) -> Schedule:
    """The saved result, computed and verified again. It is an error if it comes out otherwise."""
    result = allocate_seats(market, kept.terms, progress)
    if fault := discrepancy(kept, result):
        raise MarketError(Problem(fault, Location(name)))
    return result


def discrepancy(kept: SavedSchedule, result: Schedule) -> Message | None:
    students = [
        i
        for i in {**kept.seats, **result.seats}
        if kept.seats.get(i) != result.seats.get(i) or kept.offers.get(i) != result.offers.get(i)
    ]
    return allocations.difference(students, kept.version) if students else None


def sessions_from(entries: list[dict[str, Any]]) -> tuple[Session, ...]:
    return tuple(Session(entry["school"], tuple(entry["times"])) for entry in entries)
