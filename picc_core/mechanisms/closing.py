"""Minimum sizes under deferred acceptance: which schools close, and why.

A stable matching that respects minimums may not exist, and deciding that is NP-hard (Biró,
Fleiner, Irving and Manlove, 2010). So schools close one at a time, and then try to open again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator

from picc_core.audit.grounds import obstacle
from picc_core.audit.minimums import closable
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.lottery import draw
from picc_core.basics.messages import Message
from picc_core.market.model import Market, Matching, demand, may_join, rank
from picc_core.market.reduction import (
    chooser_at,
    closed_in,
    reduced,
    short_of_minimum,
    unkept_promises,
)
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.steps import Progress
from picc_core.wording import closures as wording

MINIMUM = "minimum"
"""The ``fix`` of the problem that a school can neither reach its minimum nor close."""

Attempt = Callable[[Market], Run | None]
"""Solves a reduced market."""


class CannotCloseError(MarketError):
    """A school is short of students, and to close it would break a promise."""


def with_closures(market: Market, seed: int, attempt: Attempt, progress: Progress) -> Run | None:
    """Close the school that is furthest below its minimum and solve again, until none is below."""
    minimum = closable(market)
    if not minimum:
        return attempt(reduced(market))
    applicants, owed = reduced(market).applicants, set(market.promised.values())
    order = draw(minimum, seed, "closing")
    closed = {s for s in order if len(applicants[s]) < minimum[s] and s not in owed}
    while run := attempt(reduced(market, closed)):
        for student in unkept_promises(market, run.matching):
            raise _cannot_close(market, market.promised[student])
        sizes = Counter(run.matching.values())
        shortfall = {s: minimum[s] - sizes[s] for s in order if s not in closed}
        short = [school for school, missing in shortfall.items() if missing > 0]
        if not short:
            return _reopened(market, run, seed, attempt)
        progress(f"Closing schools: {len(closed) + 1:,} so far", 0.5)
        closed.add(max(short, key=lambda s: (s not in owed, shortfall[s], -len(applicants[s]))))
    return None


def _reopened(market: Market, run: Run, seed: int, attempt: Attempt) -> Run:
    while True:
        closed = closed_in(market, run.matching)
        for school in in_demand(market, run.matching, seed):
            other = attempt(reduced(market, closed - {school}))
            is_open = other and closed_in(market, other.matching) == closed - {school}
            if other and is_open and keeps_terms(market, other.matching):
                run = other
                break
        else:
            return run


def keeps_terms(market: Market, matching: Matching) -> bool:
    """Whether every minimum and every promise is kept."""
    return not (short_of_minimum(market, matching) or unkept_promises(market, matching))


def in_demand(market: Market, matching: Matching, seed: int) -> Iterator[str]:
    """By lot, the closed schools that enough students like at least as much as their own."""
    for school in draw(closed_in(market, matching), seed, "closing"):
        applicants = reduced(market).applicants[school]
        willing = sum(rank(market, i, school) <= rank(market, i, matching[i]) for i in applicants)
        if willing >= market.minimum[school]:
            yield school


def _cannot_close(market: Market, school: str) -> CannotCloseError:
    owed = sorted(i for i, s in market.promised.items() if s == school)
    text = wording.cannot_close(school, market.minimum[school], owed)
    return CannotCloseError(Problem(text, path=("schools", school, "minimum"), fix=MINIMUM))


def closures(market: Market, matching: Matching) -> dict[str, Message]:
    """For each closed school, why it closed. Students are counted by their lists as they stand."""
    closed = sorted(closed_in(market, matching))
    waiting = demand(market, matching)[1] if closed else {}
    return {school: _closure(market, school, waiting[school]) for school in closed}


def _closure(market: Market, school: str, wanting: list[str]) -> Message:
    least, listed = market.minimum[school], len(market.applicants[school])
    if listed < least:
        return wording.few_listed(school, least, listed)
    if len(wanting) < least:
        return wording.few_wanting(school, least, len(wanting))
    wanted = wording.wanted(school, least, len(wanting))
    bound = sum(i in market.fixed or not may_join(market, i, school) for i in wanting)
    if len(wanting) - bound < least:
        return wanted.then(wording.not_free(bound))
    # In a group, or without PI and LAD, opening it may also have failed for want of stability.
    reduction = reduced(market)
    is_unclear = chooser_at(reduction)[school].is_group or obstacle(reduction)
    return wanted if is_unclear else wanted.then(wording.fell_short())
