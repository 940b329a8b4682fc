"""Minimum sizes under deferred acceptance: which schools close, and why.

A stable matching that respects minimums may not exist, and deciding that is NP-hard (Biró,
Fleiner, Irving and Manlove, 2010). So schools close one at a time, and then try to open again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from picc_core.audit.grounds import obstacle
from picc_core.audit.minimums import closable
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.lottery import draw
from picc_core.basics.messages import Message, say
from picc_core.market.model import Market, Matching, demand, may_join, rank
from picc_core.market.reduction import (
    chooser_at,
    closed_in,
    reduced,
    short_of_minimum,
    unkept_promises,
    with_ties_broken,
)
from picc_core.mechanisms.deferred import DeferredAcceptance
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.improvement import moves_on_opening
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import Move, Progress, Round
from picc_core.rules.engine.priority import PriorityRule
from picc_core.wording import closures as wording

MINIMUM = "minimum"
"""The ``fix`` of the problem that a school can neither reach its minimum nor close."""

Attempt = Callable[[Market], Run | None]
"""Solves a reduced market."""


class CannotCloseError(MarketError):
    """A school is short of students, and to close it would break a promise."""


def with_closures(market: Market, seed: int, attempt: Attempt, progress: Progress) -> Run | None:
    """Close the school that is furthest below its minimum and solve again, until none is below."""
    if not closable(market):
        return attempt(reduced(market))
    closing = _Closing(market, seed, progress)
    while run := attempt(reduced(market, closing.closed)):
        if closing.close_next(run.matching, Counter(run.matching.values())) is None:
            return _reopened(market, run, seed, attempt)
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


def deferred_with_closures(
    market: Market, lotteries: Lotteries, attempt: Attempt, progress: Progress
) -> Run | None:
    """``with_closures`` where ``attempt`` is deferred acceptance, without starting again each time.

    Only the schools' sizes decide what closes and opens. Under LAD those are the same in every
    stable matching, so after a closure the proposals go on, and after an opening vacancy chains
    do. Opening a school never adds to another's size, so each needs to be tried only once.
    """
    if not (closable(market) and has_local_effects(market)):
        return with_closures(market, lotteries.seed, attempt, progress)
    strict = with_ties_broken(reduced(market), lotteries.seed)
    lotteries = lotteries.within(strict)
    closing = _Closing(market, lotteries.seed, progress)
    process, enrolment = DeferredAcceptance(strict, lotteries), Enrolment(market, {})
    process.closed.update(closing.closed)
    enrolment.follow(process.run(list(market.students)))
    while school := closing.close_next(enrolment.matching, enrolment.sizes):
        enrolment.follow(process.close(school))
    for school in in_demand(market, enrolment.matching, lotteries.seed):
        moves = moves_on_opening(strict, enrolment.matching, school, lotteries)
        sizes = enrolment.sizes_after(moves)
        if moves and all(size >= closable(market).get(s, 0) for s, size in sizes.items()):
            enrolment.make(moves)
    return attempt(reduced(market, closed_in(market, enrolment.matching)))


def has_local_effects(market: Market) -> bool:
    """Whether each school chooses by itself, obeys LAD, and leaves no seat that it could fill."""
    rules = market.schools.values()
    return not market.shared and all(isinstance(rule, PriorityRule) for rule in rules)


class _Closing:
    """Decides which school closes next. One that owes a place goes last, and the lot ends ties."""

    def __init__(self, market: Market, seed: int, progress: Progress) -> None:
        self.market, self.progress = market, progress
        self.minimum = closable(market)
        self.order = draw(self.minimum, seed, "closing")
        self.applicants = reduced(market).applicants
        self.owing = set(market.promised.values())
        self.closed = {
            school
            for school, least in self.minimum.items()
            if len(self.applicants[school]) < least and school not in self.owing
        }

    def close_next(self, matching: Matching, sizes: Counter[str | None]) -> str | None:
        """The school that has now been added to ``closed``, or ``None`` if none is short."""
        for student in unkept_promises(self.market, matching):
            raise _cannot_close(self.market, self.market.promised[student])
        minimum, closed = self.minimum, self.closed
        short = [s for s in self.order if s not in closed and sizes[s] < minimum[s]]
        if not short:
            return None

        def weakness(school: str) -> tuple[bool, int, int]:
            shortfall = minimum[school] - sizes[school]
            return school not in self.owing, shortfall, -len(self.applicants[school])

        self.progress(
            say("progress.closing", "Closing schools: {closed} so far", closed=len(closed) + 1), 0.5
        )
        weakest = max(short, key=weakness)
        closed.add(weakest)
        return weakest


class Enrolment:
    """A matching, with the size of each school kept up to date."""

    def __init__(self, market: Market, matching: Matching) -> None:
        self.matching = {student: matching.get(student) for student in market.students}
        self.sizes = Counter(matching.values())

    def follow(self, rounds: Iterable[Round]) -> None:
        for each in rounds:
            for school, applicants in each.applications.items():
                self.matching.update(dict.fromkeys(applicants, school))
                self.sizes[school] += len(applicants)
            for school, rejected in each.rejections.items():
                self.matching.update(dict.fromkeys(rejected))
                self.sizes[school] -= len(rejected)

    def make(self, moves: Iterable[Move]) -> None:
        for student, source, target in moves:
            self.matching[student] = target
            self.sizes[source] -= 1
            self.sizes[target] += 1

    def sizes_after(self, moves: Sequence[Move]) -> dict[str, int]:
        """What the moves would make of the size of each school that they touch."""
        change = Counter[str | None](move.target for move in moves)
        change.subtract(move.source for move in moves)
        return {school: self.sizes[school] + more for school, more in change.items() if school}


def keeps_terms(market: Market, matching: Matching) -> bool:
    """Whether every minimum and every promise is kept."""
    return not (short_of_minimum(market, matching) or unkept_promises(market, matching))


def in_demand(market: Market, matching: Matching, seed: int) -> Iterator[str]:
    """The closed schools that have enough willing students, in an order drawn by lot."""
    for school in draw(closed_in(market, matching), seed, "closing"):
        if has_enough_willing(market, matching, school):
            yield school


def has_enough_willing(market: Market, matching: Matching, school: str) -> bool:
    """Whether those who like a school at least as much as their own could make up its minimum."""
    applicants = reduced(market).applicants[school]
    willing = sum(rank(market, i, school) <= rank(market, i, matching[i]) for i in applicants)
    return willing >= market.minimum[school]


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
