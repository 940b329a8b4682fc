"""A stable matching that places as many as can be found, and then has the least sum of ranks.

Finding the largest is NP-hard, so this is exact only where a search comes to its end.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from picc_core.audit.definitions import MOST_CANDIDATES, TooLargeError, search
from picc_core.audit.grounds import obstacle
from picc_core.audit.minimums import among_open, closable
from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.lottery import Lottery, draw
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching, better_off, rank
from picc_core.market.reduction import closed_in, reduced
from picc_core.mechanisms.closing import keeps_terms
from picc_core.mechanisms.efficient import Run, from_scratch, improve, refill
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.branching import (
    best_stable,
    closed_in_bulk,
    is_flow,
    is_searchable,
)
from picc_core.mechanisms.placing.cutoffs import walk
from picc_core.mechanisms.placing.network import Network
from picc_core.mechanisms.placing.openings import other_openings
from picc_core.mechanisms.reopening import improved
from picc_core.mechanisms.result import GOALS, Placing
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.rules.responsive import Responsive

ORIGIN = "most placed"
_FEW_CANDIDATES = 20_000
_REDRAWN_CHOICES = 200_000
"""Other lotteries are tried until about so many of students' choices have been gone through."""


def checked_goal(goal: object) -> str:
    if goal not in GOALS:
        raise MarketError(
            say(
                "goal.invalid",
                'The goal is "efficient" or "most-placed", not {value}.',
                value=shown(goal),
            )
        )
    return str(goal)


def place_most(
    market: Market, default: Run, lotteries: Lotteries, progress: Progress, may_close: bool = True
) -> tuple[Run, Placing]:
    """The best run found, which is ``default`` itself unless another does better.

    Unless it ``may_close`` them, it looks only at matchings that keep the open schools open.
    """
    progress(say("progress.counting", "Counting how many could be placed"), 0.1)
    staying = () if may_close else closable(market).keys() - closed_in(market, default.matching)
    placer = _Placer(market, default, lotteries, staying, progress)
    exact = placer.search() and not staying
    best = placer.best
    if best is not default and closable(market):
        best = improved(market, best, lotteries, published=not may_close)
    bound = placed_in(best.matching) if exact else placer.bound()
    return best, placing_of(market, best, default, bound, exact)


def score(market: Market, matching: Matching) -> tuple[int, int]:
    """Less is better: the number placed, negated, and then the sum of their own ranks."""
    ranks = [rank(market, i, school) for i, school in matching.items() if school]
    return -len(ranks), sum(ranks)


def placed_in(matching: Matching) -> int:
    return sum(school is not None for school in matching.values())


def placing_of(market: Market, best: Run, default: Run, bound: int, exact: bool) -> Placing:
    placed = placed_in(best.matching)
    return Placing(
        placed=placed,
        bound=max(placed, bound),
        exact=exact,
        by_default=placed_in(default.matching),
        worse_off=len(better_off(market, best.matching, default.matching)),
        below_start=len(better_off(market, best.matching, default.initial)),
    )


@dataclass
class _Placer:
    """Chooses the searches that suit the market, and keeps the best run that they find."""

    market: Market
    best: Run
    lotteries: Lotteries
    staying: Collection[str]
    """The schools that may not close."""
    progress: Progress
    _bound: int | None = None

    def bound(self) -> int:
        """No matching places more. It costs a flow, which an exact search does not need."""
        if self._bound is None:
            self._bound = Network(reduced(self.market), self.lotteries.common.order).most_placed()
        return self._bound

    def consider(self, run: Run) -> None:
        """Keep a stable run if it beats the best so far, and breaks no minimum or promise."""
        is_better = score(self.market, run.matching) < score(self.market, self.best.matching)
        is_allowed = closed_in(self.market, run.matching).isdisjoint(self.staying)
        if is_better and is_allowed and keeps_terms(self.market, run.matching):
            self.best = run

    def search(self) -> bool:
        """Improve ``best``, and say whether it is then known to be the best of all."""
        market, lotteries, staying = self.market, self.lotteries, self.staying
        with suppress(TooLargeError):
            reduction, order = reduced(market), lotteries.common.order
            most = MOST_CANDIDATES if obstacle(reduction) else _FEW_CANDIDATES
            for matching in search(reduction, order, most=most, minimum=closable(market)):
                self.consider(Run(matching, ORIGIN))
            return True
        if not closable(market):
            return self._among_open(effort=1)
        if not is_flow(market):
            other = other_openings(
                market, self.best.matching, lotteries, staying, partial(score, market)
            )
            self.consider(Run(other, ORIGIN))
            self._among_open(effort=1)
            return False
        if not is_searchable(market):
            if bulk := closed_in_bulk(market, lotteries, staying):
                self.consider(Run(bulk, ORIGIN))
            if self.best.matching != bulk:
                self._among_open(effort=1)
            return False
        self._among_open(effort=0.5)
        found = best_stable(
            market, self.best.matching, lotteries, 1, self.progress, staying=staying
        )
        self.consider(Run(found.matching or self.best.matching, ORIGIN))
        return found.is_best

    def _among_open(self, effort: float) -> bool:
        """Search with the same schools open. Say whether that is exact, minimums aside."""
        start = self.best.matching
        closed = closed_in(self.market, start)
        reduction = among_open(self.market, closed)
        lotteries = self.lotteries.within(reduction)
        if all(type(rule) is Responsive for rule in reduction.schools.values()):
            network = Network(reduction, lotteries.common.order, self.market)
            is_simple = not network.has_priorities()
            if is_simple or not reduction.shared:
                run = Run(
                    walk(network, start, lotteries.seed, self.bound, effort, self.progress), ORIGIN
                )
                # A school that must stay full can keep a student from a free seat that they prefer.
                refill(reduction, run, lotteries)
                if keeps_terms(self.market, run.matching):
                    self.consider(improve(reduction, Run(run.matching, ORIGIN), lotteries, quietly))
                return is_simple
        for matching in _redrawn(
            reduced(self.market, closed), start, lotteries, effort, self.progress
        ):
            self.consider(Run(matching, ORIGIN))
        return False


def _redrawn(
    market: Market, last: Matching, lotteries: Lotteries, effort: float, progress: Progress
) -> Iterator[Matching]:
    """Solve under other lotteries, in which whoever has been left out most often wins every tie."""
    choices = sum(map(len, market.students.values())) + 1
    tries = max(2, round(effort * min(30, _REDRAWN_CHOICES / choices)))
    left_out = dict.fromkeys(market.students, 0)
    for done in range(tries):
        progress(
            say(
                "progress.lottery",
                "Trying lottery {number} of {tries}",
                number=done + 1,
                tries=tries,
            ),
            done / tries,
        )
        for student, school in last.items():
            left_out[student] += school is None
        other = Lotteries(market, (lotteries.seed + done + 1) % 10**59, "single")
        order = draw(market.students, other.seed)
        other.common = Lottery(sorted(order, key=lambda i: (-left_out[i], len(market.students[i]))))
        run = from_scratch(market, other, quietly)
        last = run.matching if run else last
        yield last
