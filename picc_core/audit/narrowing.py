"""A proof of efficiency: rule out the moves that no better stable matching can make.

Take a stable matching, and any other that nobody likes less. The moves between the two form
cycles in the residual network of the nested limits, so a move on no cycle is not among them.
Whoever can no longer reach anything as good as a school still waits there, and the school cannot
have taken a student whom they outrank. Each step feeds the other. If no move with a gain is left,
the first matching is constrained efficient.

The members of a team count as single students in the network, which only adds cycles.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from operator import itemgetter
from typing import NamedTuple

from picc_core.audit.admission import Admissions, PricedAdmissions
from picc_core.audit.benches import Benches, margin_of
from picc_core.audit.limits import Chain
from picc_core.audit.proofs import components
from picc_core.audit.standing import Standing
from picc_core.basics.bulk import Computed
from picc_core.market.teams import Party
from picc_core.rules.engine.seated import Bonuses, Line
from picc_core.rules.joint import SHAREABLE

_PASSES, _SPARE_STEPS = 20, 1_000_000
"""It stops after the work of so many full passes, and so many moves more. The first always runs."""

_Node = int | tuple[str, Line]
"""The innermost limit of a seat, or else its school and bench."""


class _Step(NamedTuple):
    """One student's part in a move."""

    source: _Node
    """Of their present seat."""
    chain: Chain
    costs: Bonuses | None
    """In each line of the new school, if its rule has lines."""


class _Entry(NamedTuple):
    """A student's way from their seat to another."""

    source: _Node
    school: str
    target: _Node
    cost: int
    is_gain: bool


class Narrowing:
    """The moves that are left, from a stable matching."""

    def __init__(self, standing: Standing) -> None:
        self.standing = standing
        self.limits = standing.limits
        self._fronts: dict[Admissions, dict[Line, int]] = {each: {} for each in standing.offices}
        """The least cost, in each line, of a single student who is sure to wait."""
        self._benches = {
            school: Benches(office, margin, self._fronts[office])
            for school, office in standing.at.items()
            if (margin := margin_of(standing.market.schools[school]))
            and isinstance(office, PricedAdmissions)
        }
        self.moves: dict[Party, dict[str, list[_Step]]] = {
            party: {school: self._steps(party, school) for school in schools}
            for party, schools in standing.as_good().items()
        }
        self._by_priority = {office for office in standing.offices if self._is_plain(office)}
        self._waiting: dict[Chain, int] = {}
        """The same by their limits, at schools that go by limits and priority alone."""
        self._entering: Counter[int] = Counter()
        """How many students may still come into each limit."""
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
        while steps > 0 and self.gains():
            steps -= sum(map(len, self.moves.values())) + self.limits.outside
            self._entering = Counter(k for _, step in self._every_step() for k in step.chain)
            bars = self._bars()
            self._tighten_benches()
            entries = list(self._entries())
            part = components(self._network(entries))
            impossible = [
                (party, school)
                for party, moves in self.moves.items()
                for school, each in moves.items()
                if not self._is_possible(school, each, part, bars)
            ]
            news = [
                each.keep_to([(a, b) for a, b in each.trades() if part[s, a] == part[s, b]])
                for s, each in self._benches.items()
                if each.fronts
            ]
            impossible = impossible or self._unstarted(entries)
            if not (impossible or any(news)):
                return
            for party, school in impossible:
                self.rule_out(party, school)

    def _unstarted(self, entries: list[_Entry]) -> list[tuple[Party, str]]:
        """The gains that nothing could set going.

        Whoever passes a waiting student needs that student to move up too. So let the waiting
        student make the entry instead. Every seat that is left is then still taken by someone who
        moves, and following those backwards from any gain leads to a cycle with a gain.
        """
        leaders = self._leaders()
        led = [
            entry._replace(source=leader[1], is_gain=True)
            if (leader := leaders[entry.school, entry.target]) and leader[0] < entry.cost
            else entry
            for entry in entries
        ]
        edges = self._network(led)
        part = components(edges)
        reached = {e.target for e in led if e.is_gain and part[e.source] == part[e.target]}
        for node in (queue := list(reached)):
            queue += (fresh := edges[node] - reached)
            reached |= fresh
        return [
            (party, school)
            for party, school in self.gains()
            if any(step.source not in reached for step in self.moves[party][school])
        ]

    def _leaders(self) -> Mapping[tuple[str, _Node], tuple[float, _Node] | None]:
        """For each way into a school, the lowest bar that one who waits sets, and their seat."""
        standing = self.standing
        bars: dict[_Node, tuple[float, _Node]] = {}
        for office in standing.offices:
            steps = [
                (s, self._steps(party, s)[0]) for party, s in office.waiting if len(party) == 1
            ]
            firsts: dict[Line, tuple[int, str, _Step]] = {}
            for school, step in steps:
                for line, cost in (step.costs or {}).items():
                    if line not in firsts or cost < firsts[line][0]:
                        firsts[line] = cost, school, step
            for line, (cost, school, step) in firsts.items():
                found: dict[_Node, float] = {}
                if benches := self._benches.get(school):
                    found = {
                        (school, b): benches.bar(b, line, cost) for b in [*benches.counts, *firsts]
                    }
                elif office in self._by_priority:
                    found = {self._causes(step.chain, cost)[0]: cost}
                for node, bar in found.items():
                    if node not in bars or bar < bars[node][0]:
                        bars[node] = bar, step.source

        def leader(way: tuple[str, _Node]) -> tuple[float, _Node] | None:
            nodes = [way[1]]
            while isinstance(node := nodes[-1], int) and node != self.limits.outside:
                nodes.append(self.limits.parents[node])
            return min(filter(None, map(bars.get, nodes)), key=itemgetter(0), default=None)

        return Computed(leader)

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
                self._seat(student, own),
                chain(student, school),
                office.costs[application] if isinstance(office, PricedAdmissions) else None,
            )
            for student, application in zip(party, office.applications(party, school), strict=True)
        ]

    def _seat(self, student: str, school: str | None) -> _Node:
        if school is None:
            return self.limits.outside
        if school in self._benches:
            return school, self._benches[school].bench_of[student]
        return self.limits.chain(student, school)[0]

    def _targets(self, school: str, step: _Step) -> Sequence[_Node]:
        if school in self._benches:
            return [(school, bench) for bench in self._benches[school].open_to(step.costs or {})]
        return step.chain[:1]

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
                if own in self._benches:
                    self._benches[own].note_staying(costs or {})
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
        """The most that a holder within each limit may cost. It also finds those that stay full."""
        bars: dict[int, int] = {}
        for chain, cost in self._waiting.items():
            causes = self._causes(chain, cost)
            bars[causes[0]] = min(cost, bars.get(causes[0], cost))
            if len(causes) == 1:
                self._full.add(causes[0])
        return bars

    def _causes(self, chain: Chain, cost: int) -> list[int]:
        """A student waits only because one of these limits is full of students who cost no more."""
        counts, capacities = self.standing.counts, self.limits.capacities
        could_fill = (k for k in chain if counts[k] + self._entering[k] >= capacities[k])
        return [limit for limit in could_fill if self._worst[limit] <= cost]

    def _every_step(self) -> Iterator[tuple[str, _Step]]:
        every = (move for moves in self.moves.values() for move in moves.items())
        return ((school, step) for school, steps in every for step in steps)

    def _tighten_benches(self) -> None:
        entrants: dict[str, list[Bonuses]] = {school: [] for school in self._benches}
        for school, step in self._every_step() if entrants else ():
            if school in entrants:
                entrants[school].append(step.costs or {})
        for school, benches in self._benches.items():
            benches.tighten(entrants[school])

    def _entries(self) -> Iterator[_Entry]:
        for party, moves in self.moves.items():
            for school, steps in moves.items():
                is_gain = self.standing.gains(party, school)
                for step in steps:
                    costs = step.costs or {}
                    for target in self._targets(school, step):
                        cost = (
                            costs[target[1]]
                            if isinstance(target, tuple)
                            else min(costs.values(), default=0)
                        )
                        yield _Entry(step.source, school, target, cost, is_gain)
        for school, benches in self._benches.items():
            for at, to, cost in benches.shifts():
                yield _Entry((school, at), school, (school, to), cost, False)

    def _network(self, entries: list[_Entry]) -> dict[_Node, set[_Node]]:
        """An edge says where a student too many can go: to another seat, or into a free one."""
        limits, counts = self.limits, self.standing.counts
        edges: dict[_Node, set[_Node]] = defaultdict(
            set, {k: set() for k in range(limits.outside + 1)}
        )
        # A school at its minimum can lose students only by losing them all.
        least = (limits.at[s] for s in self.standing.market.minimum if self.standing.at_minimum(s))
        kept = self._full.union(limit for limit in least if self._staying[limit])
        for limit, parent in enumerate(limits.parents):
            if counts[limit] < limits.capacities[limit]:
                edges[limit].add(parent)
            if counts[limit] > self._staying[limit] and limit not in kept:
                edges[parent].add(limit)
        for entry in entries:
            edges[entry.source].add(entry.target)
        for school, benches in self._benches.items():
            for grower, bench in benches.trades() if benches.fronts else ():
                edges[school, grower].add((school, bench))
            if not benches.fronts:
                edges[limits.at[school]].update((school, bench) for bench in benches.counts)
        for node in [*set().union(*edges.values()), *edges]:
            onward = edges[node]
            if isinstance(node, tuple) and not self._benches[node[0]].fronts:
                onward.add(limits.at[node[0]])
        return edges

    def _is_possible(
        self, school: str, steps: Sequence[_Step], part: dict[_Node, _Node], bars: dict[int, int]
    ) -> bool:
        fronts = self._fronts[self.standing.at[school]]
        arriving: dict[int, int] = {}
        for step in steps:
            source, chain, costs = step
            if all(part[source] != part[target] for target in self._targets(school, step)):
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
