"""The most students, and then the least sum of ranks, with whole teams within the hard limits.

A flow that may split teams gives a bound. Where it splits one, the team either goes where most of
it sat, or does not go there: branch and bound. Priorities play no part here, but without them the
best matching is stable, since any party that blocks could simply move up.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf, lcm

from picc_core.audit.limits import limits_of
from picc_core.market.model import Market, Matching, rank
from picc_core.market.teams import Party, parties
from picc_core.mechanisms.placing.flow import Flow

_STEPS = 1_500_000
"""The search counts the steps of its flows, never seconds. Its first dive always ends."""

_Team = range
"""The numbers of its members."""


class Packing:
    """``reduction`` is the joined and reduced form of ``market``, whose own ranks are summed.

    Every school to which ``reduction`` gives a minimum must reach it.
    """

    def __init__(self, market: Market, reduction: Market, order: Sequence[str]) -> None:
        self.reduction, self.limits = reduction, limits_of(reduction)
        every = parties(market, order)
        self.students = [student for party in every for student in party]
        # Members share their team's sum of ranks evenly, so that a flow gains less by a split.
        self.unit = lcm(*map(len, every))
        longest = max(map(len, market.students.values()))
        self.unplaced_cost = self.unit * (longest + 1) * len(self.students)
        self.schools: dict[int, str | None] = {self.limits.outside: None}
        self.teams: list[_Team] = []
        self.root = Flow(self.limits.parents, self.limits.capacities, len(self.students))
        start = 0
        for party in every:
            self._allow(market, party, start)
            if len(party) > 1:
                self.teams.append(range(start, start + len(party)))
            start += len(party)
        self.teams.sort(key=len, reverse=True)
        for school, least in reduction.minimum.items():
            limit = self.limits.at[school]
            self.root.bound(limit, least, max(least, self.limits.capacities[limit]))
        self.is_possible = self.root.solve()
        self.bound = len(self.students) - len(self.root.members[self.root.sink])
        """No matching places more."""
        self._steps = _STEPS
        self._least: float = inf
        self._best: Flow | None = None
        self._open: list[tuple[int, int, Flow]] = []
        self._ages = count(0, -1)

    def _allow(self, market: Market, party: Party, start: int) -> None:
        reduction = self.reduction
        costs = {
            school: sum(rank(market, i, school) for i in party) * self.unit // len(party)
            for school in reduction.students[party[0]]
            if all(map(reduction.schools[school].is_eligible, party))
        }
        for number, student in enumerate(party, start):
            nodes = {self.limits.chain(student, school)[0]: school for school in costs}
            self.schools |= nodes
            options = {node: costs[school] for node, school in nodes.items()}
            if student not in reduction.promised:
                options[self.root.sink] = self.unplaced_cost
            self.root.allow(number, options)

    def search(self) -> tuple[Matching | None, bool]:
        """The best matching found, and whether it is the best of all."""
        if self.is_possible:
            self._dive(self.root)
        while self._open and self._steps > 0 and self._may_win(self._open[0][0]):
            flow = heappop(self._open)[2]
            if self._solve(flow):
                self._dive(flow)
        if self._best is None:
            return None, False
        seats = map(self.schools.__getitem__, self._best.seats)
        return dict(zip(self.students, seats, strict=True)), self._steps > 0

    def _dive(self, flow: Flow) -> None:
        """Settle one split team after another, and keep the other branch of each for later."""
        while split := [team for team in self.teams if len(self._sitting(flow, team)) > 1]:
            # Once the steps are used up, all are settled in one pass, which is much quicker.
            for team in split[:1] if self._steps > 0 else split:
                if not self._branch(flow, team):
                    return
        if (cost := self._cost(flow)) < self._least:
            self._least, self._best = cost, flow

    def _branch(self, flow: Flow, team: _Team) -> bool:
        """Settle a team where most of it sits, or else elsewhere. Say if the dive can go on."""
        sitting = self._sitting(flow, team)
        if len(sitting) == 1:
            return True
        school = max(sitting, key=lambda each: (each is not None, sitting[each]))
        options = [flow.options[member] for member in team]
        cost = self._cost(flow) if self._steps > 0 or self._best else 0
        if not self._may_win(cost):
            return False
        self._restrict(flow, team, options, school, is_there=True)
        if not self._solve(flow):
            self._restrict(flow, team, options, school, is_there=False)
            return self._solve(flow)
        if self._steps > 0:
            other = flow.copy()
            self._restrict(other, team, options, school, is_there=False)
            heappush(self._open, (cost, next(self._ages), other))
            self._steps -= len(self.students) // 2 + 4 * len(self.teams)
        return True

    def _restrict(
        self,
        flow: Flow,
        team: _Team,
        options: Sequence[Mapping[int, int]],
        school: str | None,
        is_there: bool,
    ) -> None:
        for member, own in zip(team, options, strict=True):
            kept = {k: cost for k, cost in own.items() if (self.schools[k] == school) == is_there}
            flow.allow(member, kept)

    def _solve(self, flow: Flow) -> bool:
        flow.work = 0
        is_solved = flow.solve(budget=inf)
        self._steps -= flow.work
        return is_solved

    def _sitting(self, flow: Flow, team: _Team) -> Counter[str | None]:
        return Counter(self.schools[flow.seats[member]] for member in team)

    def _cost(self, flow: Flow) -> int:
        return sum(own[seat] for own, seat in zip(flow.options, flow.seats, strict=True))

    def _may_win(self, bound: int) -> bool:
        return bound <= self._least - self.unit
