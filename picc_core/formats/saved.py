"""``picc-allocation/1``: one file with a market, its settings, any published result, the result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeGuard

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.version import VERSION
from picc_core.formats import json_format
from picc_core.formats.decoding import decode
from picc_core.formats.raw import RawMarket, Source
from picc_core.market.model import Matching
from picc_core.mechanisms.lotteries import KINDS
from picc_core.mechanisms.result import GOALS, Result
from picc_core.mechanisms.settings import Settings, settings_of

_FAMILY = "picc-allocation/"
FORMAT = f"{_FAMILY}1"
_BESIDE_THE_MARKET = ("format", "version", "settings", "details", "published", "result", "offers")
"""The other keys are the market's, which keeps its line for each student."""


@dataclass(frozen=True)
class Saved:
    """All that a saved file holds beside its market."""

    version: str
    settings: Settings
    matching: Matching
    offers: Matching


def write(result: Result) -> str:
    market, settings = result.given or result.market, settings_of(result)._asdict()
    published = settings.pop("published")
    data = {
        "format": FORMAT,
        "version": VERSION,
        "settings": settings,
        **{key: value for key, value in market.to_dict().items() if key != "format"},
        "details": {i: dict(cells) for i, cells in market.details.items() if i in market.students},
        "published": published,
        "result": dict(result.matching),
        "offers": dict(result.offers),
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
    settings = Settings(**data["settings"], published=data["published"])
    return Saved(data["version"], settings, data["result"], data["offers"])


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


def _require_whole(data: Mapping[str, Any], locate: Callable[[Path], Location]) -> None:
    if data["format"] != FORMAT:
        cause = f"This version of picc reads {FORMAT}, not {shown(data['format'])}."
        raise MarketError(Problem(cause, locate(("format",))))
    checks: dict[str, Callable[[Any], bool]] = {
        "version": lambda value: isinstance(value, str),
        "settings": _are_settings,
        "details": lambda value: isinstance(value, dict) and all(map(_are_cells, value.values())),
        "published": lambda value: value is None or is_matching(value),
        "result": is_matching,
        "offers": is_matching,
    }
    damaged = [key for key, check in checks.items() if key not in data or not check(data[key])]
    if damaged:
        cause = 'In this saved allocation, "{}" is missing or damaged.'
        raise MarketError(Problem(cause.format(key), locate((key,))) for key in damaged)


def is_matching(value: object) -> TypeGuard[Matching]:
    """Whether some parsed JSON gives a name or ``null`` for each name."""
    return isinstance(value, dict) and set(map(type, value.values())) <= {str, type(None)}


def _are_cells(value: object) -> bool:
    return isinstance(value, dict) and set(map(type, value.values())) <= {str}


def _are_settings(value: object) -> bool:
    return (
        isinstance(value, dict)
        and value.keys() == {"seed", "lottery", "goal", "fill"}
        and (type(value["seed"]), type(value["fill"])) == (int, bool)
        and value["lottery"] in KINDS
        and value["goal"] in GOALS
    )
