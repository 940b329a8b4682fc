"""A proof of efficiency: rule out the moves that no better stable matching can make.

Take a stable matching, and any other that nobody likes less. The moves between the two form
cycles in the residual network of the nested limits, so a move on no cycle is not among them.
Whoever can no longer reach anything as good as a school still waits there, and the school cannot
have taken a student whom they outrank. Each step feeds the other. If no move with a gain is left,
the first matching is constrained efficient.

The members of a team count as single students in the network, which only adds cycles.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from picc_core.audit.admission import Admissions, PricedAdmissions
from picc_core.audit.limits import Chain
from picc_core.audit.proofs import components
from picc_core.audit.standing import Standing
from picc_core.market.teams import Party
from picc_core.rules.engine.seated import Bonuses, Line
from picc_core.rules.joint import SHAREABLE

_PASSES, _SPARE_STEPS = 20, 1_000_000
"""It stops after the work of so many full passes, and so many moves more. The first always runs."""


class _Step(NamedTuple):
    """One student's part in a move."""

    source: int
    """The innermost limit of their present seat."""
    chain: Chain
    costs: Bonuses | None
    """In each line of the new school, if its rule has lines."""


class Narrowing:
    """The moves that are left. They stay valid as the matching improves."""

    def __init__(self, standing: Standing) -> None:
        self.standing = standing
        self.limits = standing.limits
        self.moves: dict[Party, dict[str, list[_Step]]] = {
            party: {school: self._steps(party, school) for school in schools}
            for party, schools in standing.as_good().items()
        }
        self._by_priority = {office for office in standing.offices if self._is_plain(office)}
        self._fronts: dict[Admissions, dict[Line, int]] = {each: {} for each in standing.offices}
        """The least cost, in each line, of a single student who is sure to wait."""
        self._waiting: dict[Chain, int] = {}
        """The same by their limits, at schools that go by limits and priority alone."""
        self._full: set[int] = set()
        """The limits that are sure to stay full."""
        self._staying = [0] * self.limits.outside
        """How many holders of each limit cannot move."""
        self._worst = [-inf] * self.limits.outside
        """The highest cost among them."""
        for party in standing.seats:
            self._learn(party, since=0)

    def options(self) -> dict[Party, list[str]]:
        return {party: list(moves) for party, moves in self.moves.items()}

    def gains(self) -> list[tuple[Party, str]]:
        gains = self.standing.gains
        return [
            (p, school) for p, moves in self.moves.items() for school in moves if gains(p, school)
        ]

    def narrow(self) -> None:
        steps = _PASSES * sum(map(len, self.moves.values())) + _SPARE_STEPS
        while steps > 0:
            steps -= sum(map(len, self.moves.values())) + self.limits.outside
            bars = self._bars()
            part = components(self._network())
            impossible = [
                (party, school)
                for party, moves in self.moves.items()
                for school, each in moves.items()
                if not self._is_possible(school, each, part, bars)
            ]
            if not impossible:
                return
            for party, school in impossible:
                self.rule_out(party, school)

    def rule_out(self, party: Party, school: str) -> None:
        reach = self._reach(party)
        del self.moves[party][school]
        if not self.moves[party]:
            del self.moves[party]
        self._learn(party, since=reach)

    def _steps(self, party: Party, school: str) -> list[_Step]:
        office, own, chain = self.standing.at[school], self.standing.seats[party], self.limits.chain
        return [
            _Step(
                chain(student, own)[0] if own else self.limits.outside,
                chain(student, school),
                office.costs[application] if isinstance(office, PricedAdmissions) else None,
            )
            for student, application in zip(party, office.applications(party, school), strict=True)
        ]

    def _is_plain(self, office: Admissions) -> bool:
        """Whether it takes the most students within its limits, and then goes by priority."""
        rules = self.standing.market.schools
        return all(isinstance(rules[school], SHAREABLE) for school in office.chooser.schools)

    def _reach(self, party: Party) -> int:
        """The best rank that the party may still get."""
        ranks = self.standing.ranks[party]
        return min(ranks[s] for s in [self.standing.seats[party], *self.moves.get(party, ())])

    def _learn(self, party: Party, since: int) -> None:
        """Note where the party is sure to wait, from a rank on, and whether it is sure to stay."""
        reach, own = self._reach(party), self.standing.seats[party]
        for school, rank in self.standing.ranks[party].items() if len(party) == 1 else ():
            if school and since <= rank < reach:
                self._note_waiting(school, *self._steps(party, school))
        if own and party not in self.moves:
            for _, chain, costs in self._steps(party, own):
                for limit in chain:
                    self._staying[limit] += 1
                    self._worst[limit] = max([self._worst[limit], *(costs or {}).values()])

    def _note_waiting(self, school: str, step: _Step) -> None:
        office = self.standing.at[school]
        fronts = self._fronts[office]
        for line, cost in (step.costs or {}).items():
            fronts[line] = min(cost, fronts.get(line, cost))
            if office in self._by_priority:
                self._waiting[step.chain] = min(cost, self._waiting.get(step.chain, cost))
            elif office.chooser.rule.fills_seats(()):
                self._full.add(self.limits.at[school])

    def _bars(self) -> dict[int, int]:
        """The most that a holder within each limit may cost. It also finds limits that stay full.

        A student waits only because some limit of theirs is full of students who cost no more.
        That limit contains the innermost one that could be so.
        """
        counts, capacities = self.standing.counts, self.limits.capacities
        entering = Counter(limit for step in self._every_step() for limit in step.chain)
        bars: dict[int, int] = {}
        for chain, cost in self._waiting.items():
            causes = [
                limit
                for limit in chain
                if counts[limit] + entering[limit] >= capacities[limit]
                and self._worst[limit] <= cost
            ]
            bars[causes[0]] = min(cost, bars.get(causes[0], cost))
            if len(causes) == 1:
                self._full.add(causes[0])
        return bars

    def _every_step(self) -> Iterator[_Step]:
        return (step for moves in self.moves.values() for steps in moves.values() for step in steps)

    def _network(self) -> dict[int, set[int]]:
        """An edge says where a student too many can go: to another seat, or into a free one."""
        limits, counts = self.limits, self.standing.counts
        edges: dict[int, set[int]] = {limit: set() for limit in range(limits.outside + 1)}
        # A school at its minimum can lose students only by losing them all.
        least = (limits.at[s] for s in self.standing.market.minimum if self.standing.at_minimum(s))
        kept = self._full.union(limit for limit in least if self._staying[limit])
        for limit, parent in enumerate(limits.parents):
            if counts[limit] < limits.capacities[limit]:
                edges[limit].add(parent)
            if counts[limit] > self._staying[limit] and limit not in kept:
                edges[parent].add(limit)
        for source, chain, _ in self._every_step():
            edges[source].add(chain[0])
        return edges

    def _is_possible(
        self, school: str, steps: Sequence[_Step], part: dict[int, int], bars: dict[int, int]
    ) -> bool:
        fronts = self._fronts[self.standing.at[school]]
        arriving: dict[int, int] = {}
        for source, chain, costs in steps:
            if part[source] != part[chain[0]]:
                return False
            if costs is not None and all(c > fronts.get(line, c) for line, c in costs.items()):
                return False
            for limit in chain:
                arriving[limit] = arriving.get(limit, 0) + 1
                if self._staying[limit] + arriving[limit] > self.limits.capacities[limit]:
                    return False
                if costs and limit in bars and min(costs.values()) > bars[limit]:
                    return False
        return True
