"""The stable matchings of schools that may close, as a tree of flows.

It is for schools that take the most students within nested limits, and then go by priority. The
cheapest flow ignores minimums and stability, so it bounds them all. Where it has a fault, each
stable matching meets one of a few further constraints, and each of those is a flow again:

* a school that is short is closed, or it has its minimum;
* a student who could object gets something as good, as does everyone of their class or better
  who applies for such a seat; or else a quota, the school or its group is full of such students.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

from picc_core.mechanisms.placing.network import Network

Score = tuple[int, int]
"""How many are unplaced, and the sum of the others' ranks. Less is better."""
_ANY_CLASS, _NO_CLASS = 1 << 30, -2


class Queue(NamedTuple):
    """How one kind of seat stands in some matching."""

    seat: int
    best: int
    """The best class in which anyone waits."""
    full_limit: int | None
    """A limit of the seat that is full of students whom nobody who waits outranks."""


class Subproblem:
    """Some constraints, and after ``solve`` the cheapest flow that meets them."""

    def __init__(self, network: Network, floor: Sequence[int] | None = None) -> None:
        """Nobody may do worse than in the seats of ``floor``."""
        self.network = network
        self.ranks = network.ranks()
        self.worst = [
            each[-1][1] if is_owed else network.unplaced_cost
            for each, is_owed in zip(network.lists, network.owed, strict=True)
        ]
        """The worst rank that each student may get."""
        self.admitted = [_ANY_CLASS] * network.sink
        """The worst class that may have each seat."""
        self.flow = network.flow()
        for student, seat in enumerate(floor or ()):
            self.worst[student] = self.ranks[student][seat]
            self.flow.allow(student, {seat: 0})  # so that nobody moves for nothing
        self.score: Score = (0, 0)
        self._changed = dict.fromkeys(range(len(self.worst)))
        self._applicants = network.applicants()

    def copy(self) -> Subproblem:
        other = copy(self)
        other.worst, other.admitted = self.worst.copy(), self.admitted.copy()
        other._changed, other.flow = self._changed.copy(), self.flow.copy()
        other.flow.work = len(self.worst)
        return other

    def solve(self, budget: float = 0) -> bool:
        """Whether any flow meets the constraints."""
        network, flow, admitted = self.network, self.flow, self.admitted
        for student in self._changed:
            worst = self.worst[student]
            options = {
                seat: rank
                for seat, rank, tier in network.lists[student]
                if rank <= worst and tier <= admitted[seat]
            }
            if worst == network.unplaced_cost:
                options[network.sink] = worst
            if not options:
                return False
            flow.allow(student, options)
            flow.work += 2 * len(network.lists[student])
        self._changed = {}
        if not flow.solve(budget=budget):
            return False
        self.score = self.score_of(flow.seats)
        return True

    def score_of(self, seats: Sequence[int]) -> Score:
        unplaced = seats.count(self.network.sink)
        cost = sum(map(dict.__getitem__, self.ranks, seats))
        return unplaced, cost - unplaced * self.network.unplaced_cost

    def set_open(self, school: int, is_open: bool) -> Subproblem:
        bounds = self.network.minimum[school], self.network.capacities[school]
        self.flow.bound(school, *(bounds if is_open else (0, 0)))
        return self

    def serve(self, seat: int, last: int) -> Subproblem:
        """Require that all who apply for a seat, down to a class, get it or one as good."""
        for tier, student, rank in self._applicants[seat]:
            if tier <= last and rank < self.worst[student]:
                self.worst[student], self._changed[student] = rank, None
        return self

    def fill(self, node: int, last: int) -> Subproblem:
        """Require that a limit is full, of students down to a class."""
        capacity, within = self.network.capacities[node], [node]
        self.flow.bound(node, capacity, capacity)
        for seat in within:
            within += self.flow.children[seat]
            self.admitted[seat] = min(last, self.admitted[seat])
            self._changed |= {i: None for tier, i, _ in self._applicants[seat] if tier > last}
        return self

    def branches(self) -> list[Subproblem]:
        """The ways to mend one fault of the flow, not yet solved. A stable matching has none.

        Objections at schools that must stay open come first, since they expose dead ends. Then
        comes the largest school that is short, whose fate matters most.
        """
        flow, network = self.flow, self.network
        disputed = []
        for seat, best, full_limit in self.queues(flow.seats):
            if best == _ANY_CLASS or full_limit is not None:
                continue
            school = network.school_of(seat)
            if flow.least[school] >= network.minimum[school]:
                full = (self.copy().fill(node, best) for node in network.chains[seat])
                return [self.copy().serve(seat, best), *full]
            disputed.append(school)
        short = [s for s, least in enumerate(network.minimum) if 0 < flow.passed[s] < least]
        if not (short or disputed):
            return []
        school = max(short or disputed, key=flow.passed.__getitem__)
        return [self.copy().set_open(school, is_open) for is_open in (True, False)]

    def queues(self, seats: Sequence[int]) -> Iterator[Queue]:
        """Who waits for each kind of seat at an open school, and why they may be left waiting."""
        network = self.network
        waiting, holding = [_ANY_CLASS] * network.sink, [_NO_CLASS] * network.sink
        for choices, ranks, own in zip(network.lists, self.ranks, seats, strict=True):
            own_rank = ranks[own]
            for seat, rank, tier in choices:
                if seat == own:
                    holding[seat] = max(holding[seat], tier)
                    break
                if rank < own_rank and tier < waiting[seat]:
                    waiting[seat] = tier
        room = network.capacities.copy()
        for seat, size in Counter(seats).items():
            if seat == network.sink:
                continue
            for node in network.chains[seat]:
                room[node] -= size
                holding[node] = max(holding[node], holding[seat])
        for seat, best in enumerate(waiting):
            if not self._applicants[seat]:
                continue
            school = network.school_of(seat)
            if room[school] < network.capacities[school] or not network.minimum[school]:
                full = (n for n in network.chains[seat] if not room[n] and holding[n] <= best)
                yield Queue(seat, best, next(full, None) if best < _ANY_CLASS else None)
