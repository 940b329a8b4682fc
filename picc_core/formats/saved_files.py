"""The two kinds of ``.picc`` file: their keys, and the market in them. ``saved/`` has the rest."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeGuard

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.formats import json_format
from picc_core.formats.decoding import decode
from picc_core.formats.raw import RawMarket, Source
from picc_core.market.model import Market, Matching

GOALS, LOTTERIES = ("efficient", "most-placed"), ("single", "per-school")
"""The words that version 1 allows. Stored files hold them, so they cannot follow the code."""

_Check = Callable[[Any], bool]


def _a(kind: type) -> _Check:
    return lambda value: type(value) is kind


def _one_of(words: tuple[str, ...]) -> _Check:
    return lambda value: value in words


def _or_null(check: _Check) -> _Check:
    return lambda value: value is None or check(value)


def _list_of(check: _Check) -> _Check:
    return lambda value: isinstance(value, list) and all(map(check, value))


def _by_name(check: _Check) -> _Check:
    return lambda value: isinstance(value, dict) and all(map(check, value.values()))


def _record(**checks: _Check) -> _Check:
    return lambda value: (
        isinstance(value, dict)
        and value.keys() == checks.keys()
        and all(checks[key](each) for key, each in value.items())
    )


def is_matching(value: object) -> TypeGuard[Matching]:
    """Whether some parsed JSON gives a name or ``null`` for each name."""
    return isinstance(value, dict) and set(map(type, value.values())) <= {str, type(None)}


def _are_names(value: object) -> bool:
    return isinstance(value, list) and set(map(type, value)) <= {str}


def _are_cells(value: object) -> bool:
    return isinstance(value, dict) and set(map(type, value.values())) <= {str}


_are_details = _by_name(_are_cells)
are_terms = _record(
    seed=_or_null(_a(int)),
    lottery=_or_null(_one_of(LOTTERIES)),
    goal=_or_null(_one_of(GOALS)),
    waiting_lists=_or_null(_by_name(_are_names)),
    standing=_record(
        cancelled=_are_names,
        fixed=_are_cells,
        capacities=_by_name(_a(int)),
        limits=_by_name(_a(int)),
    ),
)
are_decisions = _record(cancelled=_are_names, swaps=_list_of(_are_names), admitted=_are_cells)
are_seats = _by_name(_by_name(_are_names))
"""Whether some parsed JSON gives each student schools, each with a list of times."""
are_sessions = _list_of(_record(school=_a(str), times=_are_names))


class Kind(NamedTuple):
    """``required`` and ``optional`` check the keys that stand beside the market's own."""

    family: str
    required: dict[str, _Check]
    optional: Mapping[str, _Check]

    @property
    def format(self) -> str:
        return f"{self.family}1"


ALLOCATION = Kind(
    "picc-allocation/",
    required={
        "version": _a(str),
        "settings": _record(
            seed=_a(int), lottery=_one_of(LOTTERIES), goal=_one_of(GOALS), fill=_a(bool)
        ),
        "details": _are_details,
        "published": _or_null(is_matching),
        "result": is_matching,
        "offers": is_matching,
    },
    # Files saved by 1.1.0 lack these.
    optional={
        "published_terms": are_terms,
        "decisions": are_decisions,
        "terms": are_terms,
        "sending": _are_cells,
        "answers": _are_cells,
    },
)
TIMETABLE = Kind(
    "picc-timetable/",
    required={
        "version": _a(str),
        "settings": _record(seed=_a(int), goal=_one_of(GOALS), fill=_a(bool)),
        "details": _are_details,
        "published": _or_null(are_seats),
        "cancelled": are_sessions,
        "result": are_seats,
        "offers": are_seats,
    },
    optional={"sending": _are_cells, "answers": _are_cells},
)


def kind_of(value: object) -> Kind | None:
    """The kind of saved file that some parsed JSON says it is."""
    format = str(value.get("format")) if isinstance(value, dict) else ""
    return next((kind for kind in (ALLOCATION, TIMETABLE) if format.startswith(kind.family)), None)


def raw_market(
    kind: Kind, data: Mapping[str, Any], locate: Callable[[Path], Location]
) -> RawMarket:
    _require_whole(kind, data, locate)
    beside = {"format", *kind.required, *kind.optional}
    market = {key: value for key, value in data.items() if key not in beside}
    return RawMarket(market, locate, details=data["details"])


def market_keys(market: Market, published: Mapping[str, object] | None) -> dict[str, Any]:
    """What ``raw_market`` reads back. At the top level, each student keeps a line of their own.

    Those who have withdrawn since ``published`` keep their details, as they still get a letter.
    """
    data = {key: value for key, value in market.to_dict().items() if key != "format"}
    known = {*market.students, *(published or ())}
    details = {i: dict(cells) for i, cells in market.details.items() if i in known}
    return data | {"details": details}


def checked(kind: Kind, source: Source) -> dict[str, Any] | None:
    """The file's keys, if it is of this kind. It is an error if any is damaged."""
    data = parsed(source, kind.family)
    if data is not None:
        _require_whole(kind, data, lambda _: Location(source.name))
    return data


def parsed(source: Source, family: str) -> dict[str, Any] | None:
    """The file, if it is JSON whose format starts so. Faults are for the market's reader."""
    content = source.content
    # Most files are ruled out undecoded. UTF-16 puts NULs between the letters.
    if isinstance(content, bytes) and family.encode() not in content.replace(b"\0", b""):
        return None
    try:
        text = decode(source, None)[0]
        data = json_format.parse(text, source.name) if family in text else None
    except MarketError:
        return None
    return data if isinstance(data, dict) and str(data.get("format")).startswith(family) else None


def _require_whole(kind: Kind, data: Mapping[str, Any], locate: Callable[[Path], Location]) -> None:
    if data["format"] != kind.format:
        cause = say(
            "saved.other-format",
            "This version of picc reads {known}, not {found}.",
            known=kind.format,
            found=shown(data["format"]),
        )
        raise MarketError(Problem(cause, locate(("format",))))
    required, optional = kind.required.items(), kind.optional.items()
    damaged = [key for key, check in required if key not in data or not check(data[key])]
    damaged += [key for key, check in optional if not _or_null(check)(data.get(key))]
    if damaged:
        raise MarketError(Problem(_damaged(key), locate((key,))) for key in damaged)


def _damaged(key: str) -> Message:
    return say("saved.damaged", 'In this saved allocation, "{key}" is missing or damaged.', key=key)
