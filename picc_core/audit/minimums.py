"""What minimum sizes ask of a verdict.

A matching is judged among the schools that it leaves open. Another counts as better only if it
is stable among those too, and leaves each of them empty or at its minimum.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import lru_cache, partial

from picc_core.basics.messages import Message
from picc_core.market.model import Market, Matching, per_market
from picc_core.market.reduction import reduced
from picc_core.wording import closures as wording


@per_market
def closable(market: Market) -> dict[str, int]:
    """The minimum of each school that is not kept open."""
    return {s: least for s, least in market.minimum.items() if s not in market.keep_open}


def among_open(market: Market, closed: Collection[str] = ()) -> Market:
    """The reduced market, with the minimums that improvements must respect."""
    return _markets(market)(frozenset(closed)) if closable(market) else reduced(market, closed)


@per_market
def _markets(market: Market) -> Callable[[frozenset[str]], Market]:
    return lru_cache(3)(partial(_among_open, market))


def _among_open(market: Market, closed: frozenset[str]) -> Market:
    minimum = {s: least for s, least in closable(market).items() if s not in closed}
    return replace(reduced(market, closed), minimum=minimum)


def floors(market: Market) -> dict[str, int]:
    """The minimums above 1. A school that loses its only student closes, which breaks nothing."""
    return {school: least for school, least in closable(market).items() if least > 1}


def kept_open_notes(market: Market, matching: Matching) -> list[Message]:
    """A warning for each school that is kept open, and is below its minimum."""
    kept = sorted(market.keep_open.intersection(market.minimum))
    sizes = Counter(matching.values() if kept else ())
    short = (school for school in kept if sizes[school] < market.minimum[school])
    return [wording.kept_open(school, sizes[school], market.minimum[school]) for school in short]
