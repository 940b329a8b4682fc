"""``picc-allocation/1``: one file with a market, its settings, any published result, the result."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeGuard

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.version import VERSION
from picc_core.formats import json_format
from picc_core.formats.decoding import decode
from picc_core.formats.raw import RawMarket, Source
from picc_core.market.model import Matching
from picc_core.mechanisms.allocation import Settings, settings_of
from picc_core.mechanisms.lotteries import KINDS
from picc_core.mechanisms.publication import Decisions, Publication, Standing, with_offers_taken
from picc_core.mechanisms.result import GOALS, Result

_FAMILY = "picc-allocation/"
FORMAT = f"{_FAMILY}1"
_SETTINGS = ("seed", "lottery", "goal", "fill")


@dataclass(frozen=True)
class Saved:
    """All that a saved file holds beside its market."""

    version: str
    settings: Settings
    matching: Matching
    offers: Matching
    publication: Publication
    """The saved result, as the next round needs it."""


def write(result: Result) -> str:
    market, settings = result.given or result.market, settings_of(result)
    published = settings.published
    data = {
        "format": FORMAT,
        "version": result.saved_as[0] if result.saved_as else VERSION,
        "settings": {name: getattr(settings, name) for name in _SETTINGS},
        **{key: value for key, value in market.to_dict().items() if key != "format"},
        "details": {i: dict(cells) for i, cells in market.details.items() if i in market.students},
        "published": published and dict(published.seats),
        "published_terms": published and published.terms(),
        "decisions": published and settings.decisions.to_dict(),
        "result": dict(result.matching),
        "offers": dict(result.offers),
        "terms": result.publication().terms(),
    }
    return json_format.write(data)


def recognises(value: object) -> bool:
    return isinstance(value, dict) and str(value.get("format")).startswith(_FAMILY)


def raw_market(data: Mapping[str, Any], locate: Callable[[Path], Location]) -> RawMarket:
    _require_whole(data, locate)
    market = {key: value for key, value in data.items() if key not in _BESIDE_THE_MARKET}
    return RawMarket(market, locate, details=data["details"])


def opened(source: Source) -> Saved | None:
    """``None`` for any other kind of file."""
    data = parsed(source, _FAMILY)
    if data is None:
        return None
    _require_whole(data, lambda _: Location(source.name))
    settings = Settings(**data["settings"])
    if data["published"] is not None:
        settings = settings._replace(
            published=publication(data["published"], data.get("published_terms")),
            decisions=decisions(data.get("decisions")),
        )
    terms = data.get("terms") or {name: data["settings"][name] for name in _SETTINGS[:3]}
    sent = publication(with_offers_taken(data["result"], data["offers"]), terms)
    return Saved(data["version"], settings, data["result"], data["offers"], sent)


def publication(seats: Matching, terms: Mapping[str, Any] | None) -> Publication:
    """From what ``Publication.terms`` gave, once ``are_terms`` has passed it."""
    terms = dict(terms or {})
    standing = dict(terms.pop("standing", {}))
    standing["cancelled"] = tuple(standing.get("cancelled", ()))
    return Publication(seats, **terms, standing=Standing(**standing))


def decisions(data: Mapping[str, Any] | None) -> Decisions:
    """From what ``Decisions.to_dict`` gave, once ``are_decisions`` has passed it."""
    if data is None:
        return Decisions()
    return Decisions(tuple(data["cancelled"]), tuple(map(tuple, data["swaps"])), data["admitted"])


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


def require_format(data: Mapping[str, Any], known: str, locate: Callable[[Path], Location]) -> None:
    if data["format"] != known:
        cause = say(
            "saved.other-format",
            "This version of picc reads {known}, not {found}.",
            known=known,
            found=shown(data["format"]),
        )
        raise MarketError(Problem(cause, locate(("format",))))


def difference(students: Sequence[str], version: str) -> Message:
    """Who has another result now than in a file of that version, and what may be the cause."""
    differs = say_counted(
        "rerun.differs",
        "The rerun differs from the saved result for {count} student: {students:and 5}.",
        "The rerun differs from the saved result for {count} students: {students:and 5}.",
        len(students),
        students=students,
    )
    if version == VERSION:
        return differs.then(say("rerun.edited", "The file has been edited since it was saved."))
    cause = say(
        "rerun.edited-or-other-version",
        "The file was edited, or picc {now} differs from {then}, which saved it.",
        now=VERSION,
        then=version,
    )
    return differs.then(cause)


def _require_whole(data: Mapping[str, Any], locate: Callable[[Path], Location]) -> None:
    require_format(data, FORMAT, locate)
    damaged = [key for key, check in _REQUIRED.items() if key not in data or not check(data[key])]
    damaged += [key for key, check in _OPTIONAL.items() if not _or_null(check)(data.get(key))]
    if damaged:
        raise MarketError(Problem(_damaged(key), locate((key,))) for key in damaged)


def _damaged(key: str) -> Message:
    return say("saved.damaged", 'In this saved allocation, "{key}" is missing or damaged.', key=key)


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


are_details = _by_name(_are_cells)
are_terms = _record(
    seed=_or_null(_a(int)),
    lottery=_or_null(_one_of(KINDS)),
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
_REQUIRED: dict[str, _Check] = {
    "version": _a(str),
    "settings": _record(seed=_a(int), lottery=_one_of(KINDS), goal=_one_of(GOALS), fill=_a(bool)),
    "details": are_details,
    "published": _or_null(is_matching),
    "result": is_matching,
    "offers": is_matching,
}
_OPTIONAL = {"published_terms": are_terms, "decisions": are_decisions, "terms": are_terms}
"""Files saved by 1.1.0 lack these."""
_BESIDE_THE_MARKET = {"format", *_REQUIRED, *_OPTIONAL}
"""The other keys are the market's, which keeps its line for each student."""
