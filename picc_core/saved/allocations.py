"""``picc-allocation/1``: one file with a market, its settings, any published result, the result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.version import VERSION
from picc_core.formats import json_format
from picc_core.formats.raw import Source
from picc_core.formats.saved_files import ALLOCATION, checked, market_keys
from picc_core.market.model import Matching
from picc_core.mechanisms.allocation import Settings, settings_of
from picc_core.mechanisms.publication import Decisions, Publication, Standing, with_offers_taken
from picc_core.mechanisms.result import Result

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
    sending: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The texts of the letters and the like, as ``report.sending.settings`` names them."""


def write(result: Result, sending: Mapping[str, str] | None = None) -> str:
    market, settings = result.given or result.market, settings_of(result)
    published = settings.published
    data = {
        "format": ALLOCATION.format,
        "version": result.saved_as[0] if result.saved_as else VERSION,
        "settings": {name: getattr(settings, name) for name in _SETTINGS},
        **market_keys(market, published.seats if published else None),
        "published": published and dict(published.seats),
        "published_terms": published and published.terms(),
        "decisions": published and settings.decisions.to_dict(),
        "result": dict(result.matching),
        "offers": dict(result.offers),
        "terms": result.publication().terms(),
    }
    return json_format.write(data | ({"sending": dict(sending)} if sending else {}))


def opened(source: Source) -> Saved | None:
    """``None`` for any other kind of file."""
    data = checked(ALLOCATION, source)
    if data is None:
        return None
    settings = Settings(**data["settings"])
    if data["published"] is not None:
        settings = settings._replace(
            published=publication(data["published"], data.get("published_terms")),
            decisions=decisions(data.get("decisions")),
        )
    terms = data.get("terms") or {name: data["settings"][name] for name in _SETTINGS[:3]}
    sent = publication(with_offers_taken(data["result"], data["offers"]), terms)
    sending = data.get("sending") or {}
    return Saved(data["version"], settings, data["result"], data["offers"], sent, sending)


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
