"""``picc-timetable/1``: one file with a market, its settings, any published seats, the result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from picc_core.basics.errors import MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.basics.version import VERSION
from picc_core.formats import json_format, saved
from picc_core.formats.raw import RawMarket, Source
from picc_core.market.model import Market
from picc_core.mechanisms.result import GOALS
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.schedules.allocation import ScheduleSettings, allocate_seats, schedule_settings_of
from picc_core.schedules.catalogue import Seats, Session
from picc_core.schedules.result import Schedule, with_offers

_FAMILY = "picc-timetable/"
FORMAT = f"{_FAMILY}1"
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

    def next_terms(self) -> ScheduleSettings:
        """Those of a round in which the saved result is the published one."""
        return self.terms._replace(fill=False, published=with_offers(self.seats, self.offers))


def write(result: Schedule) -> str:
    result.require_unedited()
    market, terms = result.market, schedule_settings_of(result)
    data = {
        "format": FORMAT,
        "version": VERSION,
        "settings": {"seed": terms.seed, "goal": terms.goal, "fill": terms.fill},
        **{key: value for key, value in market.to_dict().items() if key != "format"},
        "details": {i: dict(cells) for i, cells in market.details.items() if i in market.students},
        "published": terms.published,
        "cancelled": [session.to_dict() for session in terms.cancelled],
        "result": result.seats,
        "offers": result.offers,
    }
    return json_format.write(data)


def recognises(value: object) -> bool:
    return isinstance(value, dict) and str(value.get("format")).startswith(_FAMILY)


def raw_market(data: Mapping[str, Any], locate: Callable[[Path], Location]) -> RawMarket:
    _require_whole(data, locate)
    market = {key: value for key, value in data.items() if key not in {"format", *_CHECKS}}
    return RawMarket(market, locate, details=data["details"])


def opened(source: Source) -> SavedSchedule | None:
    """``None`` for any other kind of file."""
    data = saved.parsed(source, _FAMILY)
    if data is None:
        return None
    _require_whole(data, lambda _: Location(source.name))
    cancelled = sessions_from(data["cancelled"])
    terms = ScheduleSettings(**data["settings"], published=data["published"], cancelled=cancelled)
    return SavedSchedule(data["version"], terms, data["result"], data["offers"])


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
    return saved.difference(students, kept.version) if students else None


def sessions_from(entries: list[dict[str, Any]]) -> tuple[Session, ...]:
    return tuple(Session(entry["school"], tuple(entry["times"])) for entry in entries)


def are_seats(value: object) -> bool:
    """Whether some parsed JSON gives each student schools, each with a list of times."""
    return _are_all(value, lambda own: _are_all(own, _are_names))


def are_sessions(value: object) -> bool:
    return isinstance(value, list) and all(
        isinstance(each, dict)
        and isinstance(each.get("school"), str)
        and _are_names(each.get("times"))
        for each in value
    )


def _are_all(value: object, check: Callable[[Any], bool]) -> bool:
    return isinstance(value, dict) and all(map(check, value.values()))


def _are_names(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(each, str) for each in value)


def _are_settings(value: object) -> bool:
    kinds = isinstance(value, dict) and {key: type(each) for key, each in value.items()}
    return (
        kinds == {"seed": int, "goal": str, "fill": bool}
        and isinstance(value, dict)
        and value["goal"] in GOALS
    )


_CHECKS: dict[str, Callable[[Any], bool]] = {
    "version": lambda value: isinstance(value, str),
    "settings": _are_settings,
    "details": saved.are_details,
    "published": lambda value: value is None or are_seats(value),
    "cancelled": are_sessions,
    "result": are_seats,
    "offers": are_seats,
}


def _require_whole(data: Mapping[str, Any], locate: Callable[[Path], Location]) -> None:
    saved.require_format(data, FORMAT, locate)
    for key, check in _CHECKS.items():
        if key not in data or not check(data[key]):
            cause = say(
                "saved.damaged-timetable",
                'In this saved timetable, "{key}" is missing or damaged.',
                key=key,
            )
            raise MarketError(Problem(cause, locate((key,))))
