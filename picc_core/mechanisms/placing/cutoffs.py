"""Stable matchings of responsive schools as flows, one for each choice of cut-offs.

Give each school a priority class as its cut-off, and ask that

* a student holds a school only if they meet its cut-off;
* a student who is strictly above a school's cut-off gets something at least as good;
* a school whose cut-off excludes someone stays full.

Then no student has a higher priority than a holder at a school they prefer. Every stable matching
meets some cut-offs, so the search is over those. Without priorities there is just one choice.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from random import Random

from picc_core.basics.messages import say
from picc_core.market.model import Matching
from picc_core.mechanisms.placing.network import Network
from picc_core.mechanisms.steps import Progress


class Cutoffs:
    """A choice of cut-offs, with the cheapest flow that meets them."""

    def __init__(self, network: Network, seats: Sequence[int], ranked: bool, budget: float) -> None:
        """Start from a stable matching's cut-offs. Unless ``ranked``, ranks cost nothing."""
        self.network = network
        self.ranked = ranked
        self.budget = budget
        self.queues = network.applicants()[: len(network.schools)]
        self.classes = [
            sorted({max(tier, 0) for tier, _, _ in queue} or {0}) for queue in self.queues
        ]
        self.ranks = network.ranks()
        self.flow = network.flow()
        self.at = [self.met_cutoffs(school, seats)[-1] for school in range(len(self.queues))]
        self._allow(range(len(self.ranks)))
        for school in range(len(self.at)):
            self._bound(school)
        self.flow.solve(budget=budget)

    def score(self) -> tuple[int, int]:
        """How many are unplaced, and then what all the seats cost."""
        flow = self.flow
        cost = sum(map(dict.__getitem__, self.ranks, flow.seats)) if self.ranked else 0
        return len(flow.members[flow.sink]), cost

    def met_cutoffs(self, school: int, seats: Sequence[int] | None = None) -> list[int]:
        """The cut-offs that the seats meet: from the worst holder to the best waiting student."""
        classes, ranks = self.classes[school], self.ranks
        seats = seats or self.flow.seats
        room, worst, best = self.network.capacities[school], 0, classes[-1]
        for tier, student, rank in self.queues[school]:
            if tier > best:
                break
            if seats[student] == school:
                room, worst = room - 1, tier
            elif tier < best and rank < ranks[student][seats[student]]:
                best = tier
        self.flow.work += len(self.queues[school]) // 8 + 1
        if room:
            return classes[-1:]
        return classes[bisect_left(classes, worst) : bisect_right(classes, best)]

    def attempt(self, school: int, cutoff: int) -> None:
        """Change a cut-off, unless no flow as good as the present one meets it."""
        flow, at, score = self.flow.copy(), self.at.copy(), self.score()
        # A repair that leaves someone unplaced is hardly ever made good, so it is not pursued.
        if not self.move({school: cutoff}, self.network.unplaced_cost // 2) or self.score() > score:
            flow.work = self.flow.work
            self.flow, self.at = flow, at
        self.flow.work += len(self.ranks) // 10

    def move(self, cutoffs: Mapping[int, int], dearest: int | None = None) -> bool:
        """Change some cut-offs, and say whether a flow meets them."""
        touched: list[int] = []
        for school, cutoff in cutoffs.items():
            low, high = sorted([cutoff, self.at[school]])
            queue = self.queues[school]
            if low < high:
                self.at[school] = cutoff
                between = queue[bisect_left(queue, (low,)) : bisect_left(queue, (high + 1,))]
                touched += [student for _, student, _ in between]
                self._bound(school)
        self._allow(dict.fromkeys(touched))
        return self.flow.solve(dearest, self.budget)

    def _bound(self, school: int) -> None:
        seats = self.network.capacities[school]
        excludes = self.at[school] < self.classes[school][-1]
        self.flow.bound(school, seats if excludes else self.network.minimum[school], seats)

    def _allow(self, students: Iterable[int]) -> None:
        at, network = self.at, self.network
        for student in students:
            options, worst = {}, network.unplaced_cost
            for school, rank, tier in network.lists[student]:
                if rank > worst:
                    break
                if tier <= at[school]:
                    options[school] = rank if self.ranked else 0
                    if tier < at[school]:
                        worst = rank
            if worst == network.unplaced_cost:
                options[network.sink] = worst
            self.flow.allow(student, options)
            self.flow.work += len(network.lists[student])


# The walk is measured in the flow's steps, never in seconds, so the seed alone decides it.
_STEPS_FOR_PLACES, _STEPS_FOR_RANKS = 300, 60
"""For each school on a student's list."""
_MOST_CHOICES = 50_000
"""A market with more choices than this gets no longer a walk."""
_LONGEST_STRIDE = 12
_SHARE_LOWERED = 0.3
_STRIDES_BETWEEN_RESETS = 10


def walk(
    network: Network,
    start: Matching,
    seed: int,
    bound: Callable[[], int],
    effort: float,
    progress: Progress,
) -> Matching:
    """A random walk over cut-offs, from a stable matching, that never steps to a worse flow.

    It looks for more places first and ignores ranks, which leaves it far more room. Then it looks
    for better ranks.
    """
    seats, rng = network.seats(start), Random(f"{seed}:placing")
    if not network.has_priorities():
        return network.matching(Cutoffs(network, seats, ranked=True, budget=0).flow.seats)
    size = effort * min(sum(map(len, network.lists)), _MOST_CHOICES)
    for ranked, steps in [(False, _STEPS_FOR_PLACES), (True, _STEPS_FOR_RANKS)]:
        cutoffs = Cutoffs(network, seats, ranked, budget=steps * size)
        while (share := cutoffs.flow.work / cutoffs.budget) < 1:
            placed = len(seats) - cutoffs.score()[0]
            if not ranked and placed == bound():
                break
            if ranked:
                activity = say(
                    "progress.ranks", "Improving the ranks: {placed} placed", placed=placed
                )
                progress(activity, 0.8)
            else:
                activity = say("progress.placing", "Placing more: {placed} placed", placed=placed)
                progress(activity, 0.1 + 0.7 * share)
            _take_strides(cutoffs, rng)
        seats = cutoffs.flow.seats
    return network.matching(seats)


def _take_strides(cutoffs: Cutoffs, rng: Random) -> None:
    """Move each cut-off at random to an end of the range that is met, and try strides beyond."""
    schools = [school for school, classes in enumerate(cutoffs.classes) if len(classes) > 1]
    # The present matching meets either end of each school's leeway, so this loses nothing.
    cutoffs.move({s: cutoffs.met_cutoffs(s)[-1 if rng.random() < 0.5 else 0] for s in schools})
    for _ in range(_STRIDES_BETWEEN_RESETS):
        _stride(cutoffs, rng.choice(schools), rng)


def _stride(cutoffs: Cutoffs, school: int, rng: Random) -> None:
    """Try a cut-off that the present matching does not meet."""
    classes, met_cutoffs = cutoffs.classes[school], cutoffs.met_cutoffs(school)
    length = rng.randint(1, min(_LONGEST_STRIDE, len(classes) - 1))
    if rng.random() < _SHARE_LOWERED:
        index = classes.index(met_cutoffs[-1]) + length
    else:
        index = classes.index(met_cutoffs[0]) - length
    if 0 <= index < len(classes):
        cutoffs.attempt(school, classes[index])
