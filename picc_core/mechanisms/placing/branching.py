"""Branch and bound for the best stable matching, whichever schools it leaves open.

It is measured in the flow's steps, never in seconds, so the seed alone decides its outcome.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from random import Random
from typing import NamedTuple

from picc_core.audit.minimums import among_open, closable
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import reduced
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.network import Network
from picc_core.mechanisms.placing.subproblem import Score, Subproblem
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.rules.joint import SHAREABLE

_STEPS_FOR_EACH_CHOICE, _FEWEST_STEPS, _MOST_STEPS = 6_000, 2_000_000, 12_000_000
_SHARE_FOR_WHOLE, _SHARE_FOR_PART = 0.3, 0.02
"""Of those steps, for the whole tree, and then for each search near the best matching."""
_FIRST_PART = 6
"""How many schools such a search leaves in doubt. It grows while the searches finish."""
_MOST_PAIRS = 2_000_000
"""Of a student and a school that may close. A dive settles those schools one by one, each with a
pass over the students, so beyond this not even the first dive ends within the steps."""
_FEWEST_CLOSED = 20
"""In one step of ``closed_in_bulk``. Each step costs a pass over the whole market."""


class Found(NamedTuple):
    matching: Matching | None
    is_best: bool
    """No stable matching places more, nor as many with a smaller sum of ranks."""


def is_flow(market: Market) -> bool:
    """Whether every school takes the most students within its limits, and then goes by priority."""
    return all(type(rule) in SHAREABLE for rule in market.schools.values())


def is_searchable(market: Market) -> bool:
    """Whether the market is small enough for ``best_stable`` to get anywhere."""
    return len(market.students) * len(closable(market)) <= _MOST_PAIRS


def closed_in_bulk(
    market: Market, lotteries: Lotteries, staying: Collection[str]
) -> Matching | None:
    """A stable matching of a market that is not ``is_searchable``, if one is found.

    It is one dive that closes many schools at each step, and mends the same flow after each.
    Without priorities, a cheapest flow among the open schools is stable.
    """
    network = Network(among_open(market), lotteries.common.order, market)
    if network.has_priorities():
        return None
    subproblem, minimum = _root(network, staying), network.minimum
    sizes = subproblem.flow.passed
    for school, applicants in enumerate(reduced(market).applicants[s] for s in network.schools):
        if len(applicants) < minimum[school]:
            subproblem.set_open(school, False)
    while subproblem.solve():
        short = [school for school, least in enumerate(minimum) if 0 < sizes[school] < least]
        if not short:
            return None if subproblem.branches() else network.matching(subproblem.flow.seats)
        # The students of the emptier half may bring the others up to their minimums.
        short.sort(key=lambda school: sizes[school] / minimum[school])
        for school in short[: max(len(short) // 2, _FEWEST_CLOSED)]:
            subproblem.set_open(school, False)
    return None


def _root(
    network: Network, staying: Collection[str], floor: Sequence[int] | None = None
) -> Subproblem:
    root = Subproblem(network, floor)
    for school in sorted(staying):
        root.set_open(network.number[school], True)
    return root


def best_stable(
    market: Market,
    start: Matching | None,
    lotteries: Lotteries,
    effort: float,
    progress: Progress = quietly,
    *,
    staying: Collection[str] = (),
    harmless: bool = False,
) -> Found:
    """The stable ``start``, unless another places more, or as many with a smaller sum of ranks.

    The schools of ``staying`` do not close. If it is to be ``harmless``, nobody does worse.
    """
    network = Network(among_open(market), lotteries.common.order, market)
    seats = None if start is None else network.seats(start)
    root = _root(network, staying, seats if harmless else None)
    steps = _STEPS_FOR_EACH_CHOICE * sum(map(len, network.lists))
    search = _Branching(root, seats, effort * min(max(steps, _FEWEST_STEPS), _MOST_STEPS))
    is_best = search.search(lotteries.seed, progress)
    return Found(None if search.seats is None else network.matching(search.seats), is_best)


class _Branching:
    """``seats`` is the best stable matching so far, if there is one."""

    def __init__(self, root: Subproblem, seats: Sequence[int] | None, steps: float) -> None:
        self.root = root
        self.seats = seats
        self.score: Score = (len(root.worst) + 1, 0) if seats is None else root.score_of(seats)
        self.steps = steps
        self.spent = 0

    def search(self, seed: int, progress: Progress) -> bool:
        """Search the whole tree, and if that takes long, near the best. Say if it is proved."""
        root, rng = self.root, Random(f"{seed}:branching")
        if not root.solve() or self._exhausts(root, _SHARE_FOR_WHOLE if self.seats else 1):
            return True
        schools, size = range(len(root.network.schools)), _FIRST_PART
        keeps_cutoffs = root.network.has_priorities()
        while self.seats and self.spent < self.steps and root.score < self.score:
            placed = len(self.seats) - self.score[0]
            activity = say(
                "progress.choosing", "Choosing the open schools: {placed} placed", placed=placed
            )
            progress(activity, self.spent / self.steps)
            free = rng.sample(schools, min(size, len(schools)))
            part = self._near(self.seats, set(schools).difference(free), keeps_cutoffs)
            is_done = not self._is_promising(part) or self._exhausts(part, _SHARE_FOR_PART)
            if is_done and len(free) == len(schools):
                return True
            size = len(free) + 1 if is_done else max(2, len(free) - 2)
        return root.score >= self.score

    def _near(self, seats: Sequence[int], kept: Collection[int], keeps_cutoffs: bool) -> Subproblem:
        """The subproblem in which the ``kept`` schools are open or closed as in the seats.

        With ``keeps_cutoffs``, they also admit the same classes.
        """
        subproblem, network = self.root.copy(), self.root.network
        taken = set(map(network.school_of, {*seats} - {network.sink}))
        for school in kept:
            if network.minimum[school]:
                subproblem.set_open(school, school in taken)
        if not keeps_cutoffs:
            return subproblem
        for seat, best, full_limit in subproblem.queues(seats):
            if network.school_of(seat) in kept:
                subproblem.serve(seat, best - 1)
                if full_limit is not None:
                    subproblem.fill(full_limit, best)
        return subproblem

    def _exhausts(self, start: Subproblem, share: float) -> bool:
        """Search a subtree, and say whether it ended within this share of the steps.

        Each dive starts from the cheapest flow that is left, and follows the cheapest branch.
        """
        limit, turn = self.spent + share * self.steps, count()
        heap = [(start.score, next(turn), start)]
        while heap and heap[0][0] < self.score:
            onward = [heappop(heap)[2]]
            while onward:
                subproblem, *others = sorted(onward, key=lambda each: each.score)
                for each in others:
                    heappush(heap, (each.score, next(turn), each))
                branches = subproblem.branches()
                if not branches:
                    self.seats, self.score = subproblem.flow.seats, subproblem.score
                elif self.spent > limit:
                    return False
                onward = list(filter(self._is_promising, branches))
        return True

    def _is_promising(self, subproblem: Subproblem) -> bool:
        is_met = subproblem.solve(budget=inf)
        self.spent += subproblem.flow.work + len(subproblem.worst)
        return is_met and subproblem.score < self.score
