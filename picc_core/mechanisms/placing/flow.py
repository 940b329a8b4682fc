"""A cheapest assignment of students to nested capacities, which can be changed and solved again.

Students and nodes are numbers. Each node passes its students on to a parent, up to the *sink*,
where unplaced students sit too. Every student sits where their cost plus the node's price is least.
Nodes with too many students raise their prices until some move on (the primal-dual method).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from heapq import heappop, heappush
from itertools import pairwise

from picc_core.basics.bulk import Computed

_Arcs = dict[int, list[int]]
"""By the node they come from: the students who can move at no loss, and any spare seat."""
_SPARE_SEAT = -1
_FEW = 3


class Flow:
    def __init__(self, parents: Sequence[int], capacities: Sequence[int], students: int) -> None:
        self.sink = len(parents)
        self.parents = parents
        self.least = [0] * self.sink
        self.most = list(capacities)
        """The bounds on how many students each node passes on."""
        self.children: list[list[int]] = [[] for _ in range(self.sink + 1)]
        for node, parent in enumerate(parents):
            self.children[parent].append(node)
        self.options: list[Mapping[int, int]] = [{}] * students
        self.seats = [self.sink] * students
        self.members: list[dict[int, None]] = [{} for _ in parents]
        self.members.append(dict.fromkeys(range(students)))
        self.prices = [0] * (self.sink + 1)
        self.excess = [0] * (self.sink + 1)
        self.passed = [0] * self.sink
        self.work = 0
        """A count of the steps taken, which stands in for a clock."""

    def copy(self) -> Flow:
        other = copy(self)
        for name in ("options", "seats", "prices", "excess", "passed", "least", "most"):
            setattr(other, name, getattr(self, name).copy())
        other.members = [each.copy() for each in self.members]
        return other

    def allow(self, student: int, options: Mapping[int, int]) -> None:
        """Set where a student may sit, and at what cost. They stay if that is as cheap as any."""
        self.options[student] = options
        prices, seat = self.prices, self.seats[student]
        best = min(options, key=lambda node: options[node] + prices[node])
        if seat not in options or options[seat] + prices[seat] > options[best] + prices[best]:
            self._move(student, best)

    def bound(self, node: int, least: int, most: int) -> None:
        """A node that is dearer than its parent is full, and one that is cheaper has the least."""
        self.least[node], self.most[node] = least, most
        premium, passed = self.prices[node] - self.prices[self.parents[node]], self.passed[node]
        if premium > 0:
            wanted = most
        elif premium < 0:
            wanted = least
        else:
            wanted = min(max(passed, least), most)
        self._pass(node, wanted - passed)

    def solve(self, dearest: int | None = None, budget: float = 0) -> bool:
        """Whether all limits can be met, with no one repair dearer than ``dearest``.

        A search that ends by ``work`` needs that count only up to its ``budget``. Beyond it the
        same paths are found in a faster way, which does not count its steps.
        """
        while sources := [node for node, excess in enumerate(self.excess) if excess > 0]:
            arcs = self._raise_prices(sources, dearest)
            if arcs is None:
                return False
            for end in arcs:
                is_reachable = True
                while is_reachable and self.excess[end] < 0:
                    send = self._send_along_one if self.work <= budget else self._send_along_all
                    is_reachable = send(arcs, end)
        return True

    def _raise_prices(self, sources: list[int], dearest: int | None) -> dict[int, _Arcs] | None:
        """Dijkstra's search, as far as the nearest node that lacks students."""
        prices, options = self.prices, self.options
        distances = dict.fromkeys(sources, 0)
        arcs: dict[int, _Arcs] = {node: {} for node in sources}
        heap, settled, reach = [(0, 0, node) for node in sources], [], None
        # Many students are moved along all the shortest paths at once, and a few along the first.
        is_few = sum(self.excess[node] for node in sources) <= _FEW
        while heap and (reach is None or heap[0][0] == reach):
            distance, _, node = heappop(heap)
            if distance > distances[node]:
                continue
            if dearest is not None and distance > dearest:
                return None
            settled.append(node)
            if self.excess[node] < 0:
                reach = distance
                if is_few:
                    break
                continue
            base = distance - prices[node]
            steps = []
            for student in self.members[node]:
                own = options[student]
                start = base - own[node]
                for other, cost in own.items():
                    if other != node:
                        steps.append((other, start + cost + prices[other], student))
            steps += [
                (other, base + prices[other], _SPARE_SEAT) for other in self._neighbours(node)
            ]
            self.work += len(steps) + len(self.members[node]) + 10
            for other, far, student in steps:
                known = distances.get(other)
                if known is None or far < known:
                    distances[other], arcs[other] = far, {node: [student]}
                    turn = 0 if self.excess[other] < 0 else len(settled)  # a goal comes first
                    heappush(heap, (far, turn, other))
                elif far == known:
                    arcs[other].setdefault(node, []).append(student)
        if reach is None:
            return None
        for node in settled:
            prices[node] += reach - distances[node]
        return {node: arcs[node] for node in settled}

    def _neighbours(self, node: int) -> list[int]:
        below = [each for each in self.children[node] if self._spare(node, each)]
        if node != self.sink and self._spare(node, self.parents[node]):
            below.append(self.parents[node])
        return below

    def _spare(self, source: int, target: int) -> int:
        """How much more can flow between a node and its parent, in this direction."""
        if source != self.sink and self.parents[source] == target:
            return self.most[source] - self.passed[source]
        return self.passed[target] - self.least[target]

    def _send_along_one(self, arcs: Mapping[int, _Arcs], end: int) -> bool:
        """Use the first shortest path to ``end`` from a node with too many. Was there one?"""
        onward, queue = {end: end}, [end]
        for node in queue:
            self.work += len(arcs[node])
            for source in arcs[node]:
                if source in onward:
                    continue
                onward[source] = node
                queue.append(source)
                if self.excess[source] > 0:
                    path = [source]
                    while path[-1] != end:
                        path.append(onward[path[-1]])
                    self._send(arcs, path)
                    return True
        return False

    def _send_along_all(self, arcs: Mapping[int, _Arcs], end: int) -> bool:
        """Use all the shortest paths, in the order of ``_send_along_one``: a phase of Dinitz."""
        depth, level = {end: 0}, [end]
        while level and not any(self.excess[node] > 0 for node in level):
            further = depth[level[0]] + 1
            level = list({each: None for node in level for each in arcs[node] if each not in depth})
            depth |= dict.fromkeys(level, further)
        if not level:
            return False
        last = depth[level[0]]
        untried: dict[int, list[int]] = Computed(
            lambda node: [k for k in reversed(arcs[node]) if depth[k] == depth[node] + 1]
        )
        trail = [end]
        while trail and self.excess[end] < 0:
            node = trail[-1]
            if self.excess[node] > 0:
                self._send(arcs, trail[::-1])
                del trail[1:]
            elif depth[node] == last or not untried[node]:  # a dead end
                trail.pop()
                if trail:
                    untried[trail[-1]].pop()
            elif untried[node][-1] in arcs[node]:
                trail.append(untried[node][-1])
            else:
                untried[node].pop()
        return True

    def _send(self, arcs: Mapping[int, _Arcs], path: Sequence[int]) -> None:
        """Move as many as the path allows. An arc that is found to be used up is deleted."""
        steps = list(pairwise(path))
        while self.excess[path[0]] > 0 > self.excess[path[-1]]:
            for source, target in steps:
                movers = arcs[target][source]
                while movers and not self._can_move(movers[-1], source, target):
                    movers.pop()
                if not movers:
                    del arcs[target][source]
                    return
            for source, target in steps:
                student = arcs[target][source][-1]
                if student != _SPARE_SEAT:
                    self._move(student, target)
                elif source != self.sink and self.parents[source] == target:
                    self._pass(source, 1)
                else:
                    self._pass(target, -1)

    def _can_move(self, student: int, source: int, target: int) -> bool:
        if student == _SPARE_SEAT:
            return self._spare(source, target) > 0
        return self.seats[student] == source

    def _move(self, student: int, target: int) -> None:
        source, self.seats[student] = self.seats[student], target
        del self.members[source][student]
        self.members[target][student] = None
        self.excess[source] -= 1
        self.excess[target] += 1

    def _pass(self, node: int, more: int) -> None:
        self.passed[node] += more
        self.excess[node] -= more
        self.excess[self.parents[node]] += more
