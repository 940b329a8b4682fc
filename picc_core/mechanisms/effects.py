"""What comes of a change to the market or the settings, found by allocating again."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message
from picc_core.market.model import better_off
from picc_core.mechanisms.allocation import allocate, settings_of
from picc_core.mechanisms.editing import edit
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.wording import remedies as wording


@dataclass(frozen=True)
class Effect:
    """How one result compares with another, for the same students."""

    result: Result = field(repr=False)
    placed: int
    """How many more are placed. It is negative if fewer are."""
    offers: int
    """How many get an offer, where none were made before."""
    better_off: tuple[str, ...]
    worse_off: tuple[str, ...]
    closed: tuple[str, ...]
    """The schools that were open, and close."""
    short: tuple[str, ...]
    """The schools that were closed, and run below their minimum."""

    def summary(self) -> Message:
        if self.offers:
            return wording.offered(self.offers)
        return wording.placed(self.placed).then(*self.details())

    def details(self) -> list[Message]:
        """All but the number placed."""
        sizes, minimum = Counter(self.result.matching.values()), self.result.stated_market.minimum
        found = [
            wording.better(self.better_off) if self.better_off else None,
            wording.worse(self.worse_off),
            wording.closing(self.closed) if self.closed else None,
            *(wording.running_short(s, sizes[s], minimum[s]) for s in self.short),
            wording.not_stable() if self.result.stable is False else None,
        ]
        return list(filter(None, found))

    def to_dict(self) -> dict[str, Any]:
        return {
            "placed": self.placed,
            "offers": self.offers,
            "better_off": list(self.better_off),
            "worse_off": list(self.worse_off),
            "closed": list(self.closed),
            "short": list(self.short),
            "text": str(self.summary()),
        }


def compared(before: Result, after: Result) -> Effect:
    if not (before.has_matching and after.has_matching):
        raise MarketError(wording.nothing_found())
    market, old, new = after.stated_market, before.matching, after.matching
    sizes = Counter(new.values())
    opened = [school for school in before.closed if school not in after.closures]
    return Effect(
        after,
        list(old.values()).count(None) - sizes[None],
        0 if before.fill else len(after.offers),
        tuple(better_off(market, old, new)),
        tuple(better_off(market, new, old)),
        tuple(school for school in after.closed if school not in before.closures),
        tuple(school for school in opened if sizes[school] < market.minimum.get(school, 0)),
    )


def allocated_again(
    result: Result, edits: dict[str, Any], settings: dict[str, Any], progress: Progress
) -> Result:
    """The same round with the same lottery, and these changes."""
    market = result.given or result.market
    changed = edit(market, **edits) if edits else market
    return allocate(changed, settings_of(result)._replace(**settings), progress)


def kept_open(result: Result) -> list[str]:
    """The schools that have a minimum, and may not close. Published seats keep one open anyway."""
    market, revision = result.stated_market, result.revision
    published = revision.published.seats.values() if revision else ()
    return sorted(market.keep_open.intersection(market.minimum).difference(published))


def cost_of_keeping_open(result: Result, progress: Progress = quietly) -> Message:
    """The result against the one in which every school may close."""
    schools = kept_open(result)
    edits = {"schools": {school: {"keep_open": None} for school in schools}}
    try:
        outcome = compared(allocated_again(result, edits, {}, progress), result).summary()
    except MarketError as error:
        return wording.needed_open(schools, error.problems[0].message)
    return wording.if_free_to_close(schools).then(outcome)
