"""Exchanges among responsive schools, where the graph needs only the schools as nodes.

A school's *cutoff* is the best priority class in which anyone waits. An edge is a student who likes
another school at least as much as their own, and meets its cutoff. A school with a free seat leads
outside, and outside leads to each school for which nobody waits (Erdil and Ergin, 2017), unless
that is down to its minimum.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from picc_core.audit.minimums import floors
from picc_core.basics.bulk import gather
from picc_core.market.model import Market, Matching, list_ranks
from picc_core.mechanisms.exchanging.bitsets import OUTSIDE, Edges, Search
from picc_core.mechanisms.steps import Improvement, Move
from picc_core.rules.responsive import Responsive


@dataclass(eq=False, slots=True)
class _Student:
    name: str
    prefs: tuple[str, ...]
    ranks: Sequence[int]
    seat: int
    rank: int
    options: dict[int, int]
    """The rank of each school that is as good as their seat, and whose cutoff they meet."""


class ResponsiveExchanger:
    def __init__(
        self,
        market: Market,
        rules: Mapping[str, Responsive],
        matching: Matching,
        order: Sequence[str],
    ) -> None:
        self.names = ["", *sorted(rules)]
        number = {name: school for school, name in enumerate(self.names)}
        self.edges, self.gains = (Edges[_Student | None](len(number)) for _ in range(2))
        self.search = Search(self.edges)
        self.room = [0, *(rules[name].capacity for name in self.names[1:])]
        self.most_room = {number[s]: rules[s].capacity - n for s, n in floors(market).items()}
        """How many seats a school with a minimum may leave empty."""
        self.unwanted: set[int] = set()
        """The schools for which nobody waits."""
        self.students: dict[str, _Student] = {}
        interested: dict[str, list[str]] = {name: [] for name in rules}
        for name, prefs in market.students.items():
            own, ranks = matching[name], list_ranks(market, name)
            rank = len(prefs) if own is None else ranks[prefs.index(own)]
            self.students[name] = _Student(name, prefs, ranks, number[own or ""], rank, {})
        for student in gather(self.students, order):
            self.room[student.seat] -= 1
            for name in student.prefs[: bisect_right(student.ranks, student.rank)]:
                interested[name].append(student.name)
        self.below = {number[s]: _classes(rules[s], interested[s]) for s in self.names[1:]}
        """At each school, the classes that are still below its cutoff."""
        for school in self.below:
            self._count_room(school, 0)

    def sweep(self, placing: bool) -> Iterator[Improvement]:
        """Make all exchanges, school by school. With ``placing``, only those that place someone."""
        wanted = 1 << OUTSIDE if placing else -1
        self.search.forget_parts()
        for school in self.below:
            self._lower_cutoff(school)
        for school in self.below:
            self._lower_cutoff(school)
            while path := self.search.path(school, self.gains.sources[school] & wanted):
                yield self._apply(path)
                self._lower_cutoff(school)

    def _lower_cutoff(self, school: int) -> None:
        """Let further classes meet the cutoff, until one has a student who waits for the school."""
        name, edges, gains = self.names[school], self.edges, self.gains
        while not gains.sources[school]:
            names = next(self.below[school], None)
            if names is None:
                self.unwanted.add(school)
                self._count_room(school, 0)
                return
            for student in gather(self.students, names):
                rank = student.ranks[student.prefs.index(name)]
                if rank <= student.rank:
                    student.options[school] = rank
                    edges.add(student.seat, school, student)
                    if rank < student.rank:
                        gains.add(student.seat, school, student)

    def _apply(self, path: list[int]) -> Improvement:
        """Make the exchange along a cycle. A chain is told from its free seat backwards."""
        first = path.index(OUTSIDE) if OUTSIDE in path else 0
        cycle = list(pairwise(path[first:] + path[: first + 1]))[::-1]
        movers = [(student, b) for a, b in cycle if (student := self._mover(a, b))]
        names = self.names
        step = Improvement(
            "chain" if OUTSIDE in path else "cycle",
            tuple([Move(each.name, names[each.seat] or None, names[b]) for each, b in movers]),
            tuple([each.name for each, b in movers if each.options[b] == each.rank]),
        )
        if OUTSIDE in path:
            self._count_room(movers[0][1], -1)
            self._count_room(movers[-1][0].seat, +1)
        for student, target in movers:
            self._move(student, target)
        return step

    def _mover(self, source: int, target: int) -> _Student | None:
        """Someone who gains, if there is one. No student moves along the ends of a chain."""
        return next(
            iter(self.gains.labels[target].get(source) or self.edges.labels[target][source])
        )

    def _move(self, student: _Student, target: int) -> None:
        source, before, now = student.seat, student.rank, student.options[target]
        edges, gains, options = self.edges, self.gains, {}
        for school, rank in student.options.items():
            edges.discard(source, school, student)
            if rank < before:
                gains.discard(source, school, student)
            if rank <= now:
                options[school] = rank
                edges.add(target, school, student)
                if rank < now:
                    gains.add(target, school, student)
        student.seat, student.rank, student.options = target, now, options

    def _count_room(self, school: int, change: int) -> None:
        """Count free seats, and so whether a chain may end at the school, or start there."""
        self.room[school] += change
        if school != OUTSIDE:
            self._set_edge(school, OUTSIDE, self.room[school] != 0)
        if school in self.unwanted:
            is_at_minimum = self.room[school] == self.most_room.get(school)
            self._set_edge(OUTSIDE, school, not is_at_minimum)

    def _set_edge(self, source: int, target: int, exists: bool) -> None:
        if exists:
            self.edges.add(source, target, None)
        else:
            self.edges.discard(source, target, None)


def _classes(rule: Responsive, students: list[str]) -> Iterator[list[str]]:
    """The acceptable students class by class, each in the order given."""
    costs = rule.priority.costs(students)
    tier = costs.__getitem__
    return (list(tie) for _, tie in groupby(sorted(costs, key=tier), tier))
