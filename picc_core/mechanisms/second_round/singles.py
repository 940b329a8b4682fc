"""The steps of a second round. ``teams.py`` has those for a market with teams."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from picc_core.audit.verification import is_stable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market
from picc_core.market.reduction import reduced
from picc_core.mechanisms import reopening
from picc_core.mechanisms.efficient import Run, refill
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing import goal
from picc_core.mechanisms.result import Placing
from picc_core.mechanisms.second_round.queues import improved_in_turn
from picc_core.mechanisms.steps import Progress

Passed = tuple[str, str]
"""A student, and a school at which they are passed over because their own school needs them."""
_Move = TypeVar("_Move")
_Outcome = TypeVar("_Outcome")


@dataclass
class Steps:
    """``start`` has the published seats, after the organisers' decisions."""

    start: Run
    closed: Collection[str]
    lotteries: Lotteries
    progress: Progress

    def filled(self, market: Market) -> tuple[Run, list[Passed]]:
        """Give the free seats to those who wait for them, and take no school below its minimum.

        A student may leave a school at its minimum if someone follows, so that is tried first.
        """
        start, sizes = self.start, Counter(self.start.matching.values())
        floors = {school: min(least, sizes[school]) for school, least in market.minimum.items()}

        def attempt(passed: list[Passed]) -> tuple[Run, list[Passed]]:
            run, reduction = start.copy(), reduced(passing_over(market, passed), self.closed)
            if not refill(reduction, run, self.lotteries.within(reduction)):
                cause = say("revision.impossible", "No stable matching keeps every published seat.")
                raise MarketError(cause)
            return run, _moves_too_many(start, run, floors)

        def may_be_needless(passed: Passed, run: Run) -> bool:
            own = start.matching[passed[0]]
            return own is not None and list(run.matching.values()).count(own) > floors[own]

        return with_fewest_passed(attempt, may_be_needless)

    def improved(self, plain: Market, held: Market, run: Run) -> tuple[Market, Run]:
        """Make the exchanges in ``plain`` if the run is stable there, and else in ``held``."""
        market = plain if is_stable(reduced(plain, self.closed), run.matching) else held

        def improve(run: Run) -> Run:
            return reopening.improved(market, run, self.lotteries, self.progress, published=True)

        return market, improved_in_turn(market, run, self.lotteries, improve)

    def most_placed(self, held: Market, run: Run) -> tuple[Run, Placing]:
        return goal.place_most(held, run, self.lotteries, self.progress, may_close=False)


def with_fewest_passed(
    attempt: Callable[[list[_Move]], tuple[_Outcome, list[_Move]]],
    may_be_needless: Callable[[_Move, _Outcome], bool] = lambda move, outcome: True,
) -> tuple[_Outcome, list[_Move]]:
    """Forbid moves until no school falls short, and then allow again each that does no harm.

    ``attempt`` fills the seats without the given moves, and returns any more that must go.
    """
    passed: list[_Move] = []
    outcome, too_many = attempt(passed)
    while too_many:
        passed += too_many
        outcome, too_many = attempt(passed)
    # Passing one student over sends others elsewhere, which may have made it needless.
    for move in list(passed):
        if may_be_needless(move, outcome):
            fewer = [other for other in passed if other != move]
            other, too_many = attempt(fewer)
            if not too_many:
                outcome, passed = other, fewer
    return outcome, passed


def _moves_too_many(start: Run, run: Run, floors: Mapping[str, int]) -> list[Passed]:
    """For each school that has fallen short, the last to leave it, and where they went."""
    sizes = Counter(run.matching.values())
    missing = {school: least - sizes[school] for school, least in floors.items()}
    found = []
    for step in reversed(run.improvements[len(start.improvements) :]):
        for student, source, _ in reversed(step.moves):
            target = run.matching[student]
            if not (source and target) or source != start.matching[student]:
                continue
            if missing.get(source, 0) > 0:
                missing[source] -= 1
                found.append((student, target))
    return found


def passing_over(market: Market, passed: Collection[Passed]) -> Market:
    """The market in which these students may not go to these schools."""
    if not passed:
        return market
    never = dict(market.never)
    for student, school in passed:
        never[student] = never.get(student, frozenset()) | {school}
    return replace(market, never=never)
