"""A proof of efficiency: rule out the moves that no better stable matching can make.

Take a stable matching, and any other that nobody likes less. The moves between the two form
cycles in the residual network of the nested limits, so a move on no cycle is not among them.
Whoever can no longer reach anything as good as a school still waits there. The school then cannot
have taken a student whom they outrank, nor left a seat empty that they could fill. Each step feeds
the other. If no move with a gain is left, the first matching is constrained efficient.

Those who may yet move up have a say too. An edge that such a student would forbid can be used only
if they do move, so let it start from their seat instead, as a gain. Whoever leaves a seat is then
still followed by someone who moves, and going backwards from any gain leads to a cycle with a gain.
So a gain that no such cycle reaches is ruled out as well.

The members of a team count as single students in the network, which only adds cycles.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from picc_core.audit.admission import AdmissionsOffice, PricedOffice, Wish
from picc_core.audit.categories import CategoryBounds, margin_of
from picc_core.audit.components import components
from picc_core.audit.limits import Chain
from picc_core.audit.state import MatchingState
from picc_core.market.teams import Party
from picc_core.rules.engine.seated import Bonuses, Line
from picc_core.rules.joint import SHAREABLE

_PASSES, _SPARE_STEPS = 20, 1_000_000
"""It stops after the work of so many full passes, and so many moves more. The first always runs."""

_Node = int | tuple[str, Line]
"""The innermost limit of a seat, or else its school and category."""


class _Edge(NamedTuple):
    """An extra student at ``source`` can be passed on to ``target``."""

    source: _Node
    target: _Node
    is_gain: bool = False

    def unless(self, objector: _Node | None) -> _Edge:
        """If a waiting student forbids it, it starts at their seat instead, as their gain."""
        return self if objector is None else _Edge(objector, self.target, is_gain=True)


class _Step(NamedTuple):
    """One student's part in a move."""

    school: str
    source: _Node
    """Their present seat."""
    chain: Chain
    costs: Bonuses
    """In each line of the new school, if its rule has lines."""


_Fronts = dict[Line, tuple[int, _Step]]
"""In each line of a chooser, the cheapest single student who waits, and their cost."""


@dataclass
class _Constraints:
    """What some waiting students forbid, each time with the seat of one who forbids it."""

    cutoffs: dict[_Node, tuple[float, _Node]] = field(default_factory=dict)
    """The most that a holder within a limit, or in a category, may cost."""
    full: dict[int, _Node] = field(default_factory=dict)
    """The limits that may not lose a student."""
    categories: dict[_Node, tuple[int, _Node]] = field(default_factory=dict)
    """The least cost of those who wait for a category."""

    def add_cutoff(self, node: _Node, most: float, seat: _Node) -> None:
        if node not in self.cutoffs or most < self.cutoffs[node][0]:
            self.cutoffs[node] = most, seat

    def objector(self, nodes: Iterable[_Node], cost: int) -> _Node | None:
        """The seat of a waiting student who outranks a holder of this cost in these nodes."""
        cutoffs = self.cutoffs
        return next((cutoffs[k][1] for k in nodes if k in cutoffs and cost > cutoffs[k][0]), None)


class Narrowing:
    """The moves that are left, from a stable matching."""

    def __init__(self, state: MatchingState) -> None:
        self.state = state
        self.limits = state.limits
        self._fronts: dict[AdmissionsOffice, _Fronts] = {office: {} for office in state.offices}
        """Of those who are sure to wait."""
        self._categories = {
            school: CategoryBounds(office, margin)
            for school, office in state.at.items()
            if (margin := margin_of(state.market.schools[school]))
            and isinstance(office, PricedOffice)
        }
        self.moves: dict[Party, dict[str, list[_Step]]] = {
            party: {school: self._steps(party, school) for school in schools}
            for party, schools in state.as_good().items()
        }
        self._entering: Counter[int] = Counter()
        """How many students may still come into each limit."""
        self._staying = [0] * self.limits.outside
        """How many holders of each limit cannot move."""
        self._worst = [-inf] * self.limits.outside
        """The highest cost among them."""
        for party in state.seats:
            self._note_certainties(party, since=0)

    def options(self) -> dict[Party, list[str]]:
        return {party: list(moves) for party, moves in self.moves.items()}

    def gains(self) -> list[Wish]:
        gains = self.state.gains
        return [(p, s) for p, moves in self.moves.items() for s in moves if gains(p, s)]

    def narrow(self) -> None:
        """Rule out moves until no gain is left, or no more can be ruled out."""
        steps = _PASSES * sum(map(len, self.moves.values())) + _SPARE_STEPS
        while steps > 0 and self.gains():
            steps -= sum(map(len, self.moves.values())) + self.limits.outside
            self._update_bounds()
            sure = self._constraints(self._fronts)
            part = components(_network(self._edges(sure, _Constraints())))
            impossible = [
                (party, school)
                for party, moves in self.moves.items()
                for school, each in moves.items()
                if not self._is_possible(each, part, sure)
            ]
            has_tightened = [
                each.keep_to([(a, b) for a, b in each.trades() if part[s, a] == part[s, b]])
                for s, each in self._categories.items()
                if each.fronts
            ]
            impossible = impossible or self._unreachable_gains(sure)
            if not (impossible or any(has_tightened)):
                return
            for party, school in impossible:
                self.rule_out(party, school)

    def rule_out(self, party: Party, school: str) -> None:
        reach = self._reach(party)
        del self.moves[party][school]
        if not self.moves[party]:
            del self.moves[party]
        self._note_certainties(party, since=reach)

    def _unreachable_gains(self, sure: _Constraints) -> list[Wish]:
        """The gains that no cycle with a gain reaches, when all who wait have their say."""
        fronts = {office: dict(each) for office, each in self._fronts.items()}
        for party in self.moves:
            for school in self.state.preferred(party):
                self._note_waiting(fronts, party, school)
        edges = list(self._edges(sure, self._constraints(fronts)))
        network = _network(edges)
        part = components(network)
        reached = {e.target for e in edges if e.is_gain and part[e.source] == part[e.target]}
        queue = list(reached)
        for node in queue:
            fresh = network[node] - reached
            reached |= fresh
            queue += fresh
        return [
            (party, school)
            for party, school in self.gains()
            if any(step.source not in reached for step in self.moves[party][school])
        ]

    def _steps(self, party: Party, school: str) -> list[_Step]:
        office, own = self.state.at[school], self.state.seats[party]
        return [
            _Step(
                school,
                self._seat(student, own),
                self.limits.chain(student, school),
                office.costs[application] if isinstance(office, PricedOffice) else {},
            )
            for student, application in zip(party, office.applications(party, school), strict=True)
        ]

    def _every_step(self) -> Iterator[_Step]:
        return (step for moves in self.moves.values() for steps in moves.values() for step in steps)

    def _seat(self, student: str, school: str | None) -> _Node:
        if school is None:
            return self.limits.outside
        if school in self._categories:
            return school, self._categories[school].category_of[student]
        return self.limits.chain(student, school)[0]

    def _ways(self, step: _Step) -> list[tuple[Sequence[_Node], int]]:
        """Each seat that the student might take, as its nodes from the inside, with their cost."""
        school, costs = step.school, step.costs
        if school in self._categories:
            open_to = self._categories[school].open_to(costs)
            return [([(school, category)], cost) for category, cost in open_to.items()]
        return [(step.chain, min(costs.values(), default=0))]

    def _reach(self, party: Party) -> int:
        """The best rank that the party may still get."""
        ranks = self.state.ranks[party]
        return min(ranks[s] for s in [self.state.seats[party], *self.moves.get(party, ())])

    def _note_certainties(self, party: Party, since: int) -> None:
        """Note where the party is sure to wait, from a rank on, and whether it is sure to stay."""
        reach, own = self._reach(party), self.state.seats[party]
        for school, rank in self.state.ranks[party].items():
            if school and since <= rank < reach:
                self._note_waiting(self._fronts, party, school)
        if own is None or party in self.moves:
            return
        for step in self._steps(party, own):
            if own in self._categories:
                self._categories[own].note_staying(step.costs)
            for limit in step.chain:
                self._staying[limit] += 1
                self._worst[limit] = max([self._worst[limit], *step.costs.values()])

    def _note_waiting(
        self, fronts: dict[AdmissionsOffice, _Fronts], party: Party, school: str
    ) -> None:
        if len(party) > 1:  # a team forbids nothing for certain, since one seat is no use to it
            return
        own = fronts[self.state.at[school]]
        for step in self._steps(party, school):
            for line, cost in step.costs.items():
                if line not in own or cost < own[line][0]:
                    own[line] = cost, step

    def _update_bounds(self) -> None:
        self._entering = Counter(limit for step in self._every_step() for limit in step.chain)
        entrants: dict[str, list[Bonuses]] = {school: [] for school in self._categories}
        for step in self._every_step():
            if step.school in entrants:
                entrants[step.school].append(step.costs)
        for school, categories in self._categories.items():
            fronts = self._fronts[self.state.at[school]]
            categories.tighten({line: cost for line, (cost, _) in fronts.items()}, entrants[school])

    def _constraints(self, fronts: dict[AdmissionsOffice, _Fronts]) -> _Constraints:
        found, rules = _Constraints(), self.state.market.schools
        for own in fronts.values():
            for line, (cost, (school, seat, chain, _)) in own.items():
                if categories := self._categories.get(school):
                    found.full.setdefault(self.limits.at[school], seat)
                    found.categories[school, line] = cost, seat
                    for category in [*categories.counts, *own]:
                        most = categories.cutoff(category, line, cost)
                        found.add_cutoff((school, category), most, seat)
                elif isinstance(rules[school], SHAREABLE):
                    innermost, *others = self._binding_limits(chain, cost)
                    found.add_cutoff(innermost, cost, seat)
                    if not others:
                        found.full.setdefault(innermost, seat)
        return found

    def _binding_limits(self, chain: Chain, cost: int) -> list[int]:
        """A student waits only because one of these limits is full of students who cost no more."""
        counts, capacities = self.state.counts, self.limits.capacities
        could_fill = (k for k in chain if counts[k] + self._entering[k] >= capacities[k])
        return [limit for limit in could_fill if self._worst[limit] <= cost]

    def _edges(self, sure: _Constraints, unsure: _Constraints) -> Iterator[_Edge]:
        """The residual network. ``sure`` is of those who must wait, ``unsure`` of those who may."""
        state, limits, counts = self.state, self.limits, self.state.counts
        # A school at its minimum can lose students only by losing them all.
        least = (limits.at[s] for s in state.market.minimum if state.at_minimum(s))
        kept = {*sure.full, *(limit for limit in least if self._staying[limit])}
        for limit, parent in enumerate(limits.parents):
            if counts[limit] < limits.capacities[limit]:
                yield _Edge(limit, parent)
            if counts[limit] > self._staying[limit] and limit not in kept:
                yield _Edge(parent, limit).unless(unsure.full.get(limit))
        for party, moves in self.moves.items():
            for school, steps in moves.items():
                is_gain = state.gains(party, school)
                for step in steps:
                    for nodes, cost in self._ways(step):
                        edge = _Edge(step.source, nodes[0], is_gain)
                        yield edge.unless(unsure.objector(nodes, cost))
        for school in self._categories:
            yield from self._category_edges(school, unsure)

    def _category_edges(self, school: str, unsure: _Constraints) -> Iterator[_Edge]:
        """The edges within one school: holders change category, or one grows as another shrinks."""
        bounds, whole = self._categories[school], self.limits.at[school]

        def shrinking(source: _Node, category: Line, growers: Iterable[Line]) -> _Edge:
            cost, seat = unsure.categories.get((school, category), (0, None))
            is_free = any(bounds.may_trade(grower, category, cost) for grower in growers)
            return _Edge(source, (school, category)).unless(None if is_free else seat)

        for source, target, cost in bounds.shifts:
            edge = _Edge((school, source), (school, target))
            yield edge.unless(unsure.objector([edge.target], cost))
        if bounds.fronts:
            for grower, category in bounds.trades():
                yield shrinking((school, grower), category, [grower])
        else:
            for category in bounds.growing:
                yield _Edge((school, category), whole)
            for category in bounds.counts:
                yield shrinking(whole, category, bounds.growing)

    def _is_possible(
        self, steps: list[_Step], part: dict[_Node, _Node], sure: _Constraints
    ) -> bool:
        arriving: Counter[int] = Counter()
        for step in steps:
            if not any(
                part.get(step.source, step.source) == part.get(nodes[0], nodes[0])
                and sure.objector(nodes, cost) is None
                for nodes, cost in self._ways(step)
            ):
                return False
            office = self.state.at[step.school]
            fronts, costs = self._fronts[office], step.costs.items()
            is_priced = isinstance(office, PricedOffice)
            if is_priced and all(k in fronts and cost > fronts[k][0] for k, cost in costs):
                return False
            arriving.update(step.chain)
        return all(self._staying[k] + n <= self.limits.capacities[k] for k, n in arriving.items())


def _network(edges: Iterable[_Edge]) -> dict[_Node, set[_Node]]:
    network: dict[_Node, set[_Node]] = defaultdict(set)
    for source, target, _ in edges:
        network[source].add(target)
        network.setdefault(target, set())
    return network
