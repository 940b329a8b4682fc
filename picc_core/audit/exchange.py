"""The exchange graph of a matching, and its potentially stable improvement cycles (PSICs)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching, checked_matching, demand, rank
from picc_core.market.reduction import chooser_at, closed_in, reduced
from picc_core.market.scope import require_in_scope
from picc_core.rules.base import Rule
from picc_core.rules.engine.access import FREE, OracleAccess, seat_access

MOST_PAIRS = 2_000_000
MOST_CYCLES = 10_000
_TOO_MANY = say(
    "graph.many-cycles", "The exchange graph has more than {most} cycles.", most=MOST_CYCLES
)


@dataclass(frozen=True)
class ExchangeGraph:
    """``edges[i]`` lists those whose seat i would gladly have, and could take if they left."""

    matching: Matching
    edges: Mapping[str, tuple[str, ...]]
    level: frozenset[tuple[str, str]] = frozenset()
    """The edges along which a student would move to a school that they like just as much."""

    def psics(self) -> list[tuple[str, ...]]:
        """Every cycle with a gainer, shortest first. Each student takes the seat of the next."""
        found = list(islice(cycles(self), MOST_CYCLES + 1))
        if len(found) > MOST_CYCLES:
            raise MarketError(_TOO_MANY)
        return sorted(found, key=lambda cycle: (len(cycle), cycle))

    def shortcut(self, cycle: Sequence[str]) -> tuple[str, str] | None:
        """An edge that skips part of the cycle, if there is one."""
        following = self._following(cycle)
        chords = ((i, j) for i in cycle for j in self.edges[i] if j in following)
        return next(((i, j) for i, j in chords if j != following[i]), None)

    def apply(self, cycle: Sequence[str]) -> dict[str, str | None]:
        """The matching after the exchange. With a shortcut it may be unstable."""
        moves = {i: self.matching[j] for i, j in self._following(cycle).items()}
        return {**self.matching, **moves}

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "picc-exchange/1",
            "matching": dict(self.matching),
            "edges": {student: list(others) for student, others in self.edges.items()},
            **({"level": sorted(map(list, self.level))} if self.level else {}),
            "psics": [
                {"students": list(cycle), "shortcut": list(self.shortcut(cycle) or ()) or None}
                for cycle in self.psics()
            ],
        }

    def _following(self, cycle: Sequence[str]) -> dict[str, str]:
        following = dict(zip(cycle, [*cycle[1:], *cycle[:1]], strict=True))
        if len(following) < max(len(cycle), 2):
            raise MarketError(
                say("graph.short-cycle", "A cycle has two or more students, all different.")
            )
        for i, j in following.items():
            if j not in self.edges.get(i, ()):
                raise MarketError(
                    say(
                        "graph.no-psic",
                        "{students:and} form no PSIC: {student} cannot take the seat of {holder}.",
                        students=list(cycle),
                        student=i,
                        holder=j,
                    )
                )
        return following


def exchange_graph(market: Market, matching: Matching | None = None) -> ExchangeGraph:
    """The graph in the proof of ``lm:sufficiency2``. It can be quadratic in the students.

    Parameters
    ----------
    market : Market
        Without shared capacities.
    matching : mapping, optional
        By default the market's own.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: N > S\\nBen: S > N\\nSchools\\nN (1)\\nS (1)")
    >>> exchange_graph(market, {"Ana": "S", "Ben": "N"}).psics()
    [('Ana', 'Ben')]
    """
    matching = checked_matching(market, matching)
    require_in_scope(market, say("title.graph", "The exchange graph"))
    if market.shared:
        raise MarketError(
            say(
                "graph.shared",
                "With shared capacities a student need not go to the school of the one they"
                " replace, so there is no exchange graph on students. Verifying still finds an"
                " exchange.",
            )
        )
    market = reduced(market, closed_in(market, matching))
    holders, waiting = demand(market, matching)
    indifferent: dict[str, list[str]] = {school: [] for school in market.schools}
    for student in market.tied:
        own = matching[student]
        for school in market.students[student]:
            if school != own and rank(market, student, school) == rank(market, student, own):
                indifferent[school].append(student)
    if sum(len(holders[s]) * (len(waiting[s]) + len(indifferent[s])) for s in holders) > MOST_PAIRS:
        raise MarketError(
            say(
                "graph.many-edges",
                "The exchange graph could have more than {most} edges.",
                most=MOST_PAIRS,
            )
        )
    edges: dict[str, set[str]] = {student: set() for student in market.students}
    level = set()
    for school, chooser in chooser_at(market).items():
        sideways = _level_edges(chooser.rule, holders[school], waiting[school], indifferent[school])
        level.update(sideways)
        for student, holder in _edges(chooser.rule, holders[school], waiting[school]) + sideways:
            edges[student].add(holder)
    ordered = {i: tuple(sorted(others)) for i, others in edges.items()}
    return ExchangeGraph(matching, ordered, frozenset(level))


def _level_edges(
    rule: Rule, holders: list[str], waiting: list[str], indifferent: list[str]
) -> list[tuple[str, str]]:
    if not indifferent:
        return []
    is_stable = rule.pi and rule.accepts(holders, holders + waiting)
    interested = waiting + indifferent
    if is_stable:
        access = seat_access(rule, holders, waiting, interested)
    else:  # prices are valid only for holders whom the school would keep
        access = OracleAccess(rule, holders, waiting, interested)
    places = ((i, place) for i in indifferent for place in access.entries(i) if place is not FREE)
    return [(i, j) for i, place in places for j in access.places[place]]


def _edges(rule: Rule, holders: list[str], waiting: list[str]) -> list[tuple[str, str]]:
    if rule.pi and rule.lad and not (review := rule.review(holders, waiting)).objection:
        return [(i, j) for some, successors in review.exchanges for i in successors for j in some]
    held = frozenset(holders)
    offered = held.union(waiting)
    pairs = ((i, j) for i in waiting for j in holders)
    return [(i, j) for i, j in pairs if rule.accepts(held - {j} | {i}, offered - {j})]


def cycles(graph: ExchangeGraph) -> Iterator[tuple[str, ...]]:
    """The cycles one by one, each from its least name. No dead end is ever entered."""
    sources: dict[str, list[str]] = {student: [] for student in graph.edges}
    for student, others in graph.edges.items():
        for other in others:
            sources[other].append(student)
    idle = 0
    for first in sorted(graph.edges):
        paths: list[tuple[str, ...]] = [(first,)]
        while paths:
            path = paths.pop()
            if first in graph.edges[path[-1]]:
                if not graph.level.issuperset(pairwise([*path, first])):
                    yield path
                elif (idle := idle + 1) > MOST_CYCLES:
                    raise MarketError(_TOO_MANY)
            returning, seen = [first], set(path)
            for student in returning:
                fresh = [i for i in sources[student] if i > first and i not in seen]
                seen.update(fresh)
                returning += fresh
            onward = set(returning[1:]).intersection(graph.edges[path[-1]])
            paths += [(*path, student) for student in sorted(onward, reverse=True)]
