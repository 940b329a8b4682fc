"""The graph of moves, its cycles of negative cost, and its cheapest paths.

The nodes are the pools, and one more for *outside*. An edge from a to b holds the students who
could leave a seat in a for one in b; from outside they add a seat, and to outside they give one
up. Further edges move nobody: from a pool with a free seat to the pool around it, and back. So
every pool on a cycle keeps within its capacity.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from heapq import heappop, heappush
from itertools import pairwise

from picc_core.schedules.catalogue import FIXED, Bundle, Move, changed, members
from picc_core.schedules.seating import RANK, Seating

_NEAR = 2 * RANK
"""Most searches for a path need no edge that costs so much, net of prices."""

Permit = Callable[[int, Bundle], bool]
"""Whether a student may change to a bundle."""


class _Side:
    """One half of a search for a path."""

    def __init__(self, nodes: Collection[int]) -> None:
        self.distances = dict.fromkeys(nodes, 0)
        self.frontier = sorted((0, 0, node) for node in self.distances)
        self.parents: dict[int, int] = {}

    def trail(self, node: int) -> list[int]:
        """The way back from a node."""
        nodes = [node]
        while nodes[-1] in self.parents:
            nodes.append(self.parents[nodes[-1]])
        return nodes


class Network:
    """Each edge is a heap of ``cost * size + student``. Stale entries go when they come to the top.
    What ``permit`` allows may change at any time, so with one each top is checked before use.

    The ``labels`` of Bellman and Ford are kept from one cycle to the next, so that only what has
    changed is looked at again. Once no negative cycle is left, they give each pool a price.
    """

    def __init__(self, seating: Seating, may_lose: bool, permit: Permit | None) -> None:
        self.seating, self.catalogue = seating, seating.catalogue
        self.may_lose, self.permit = may_lose, permit
        self.outside = len(seating.holders)
        self.nobody = len(seating.bundles)
        self.size = self.nobody + 1
        nodes = range(self.outside + 1)
        self.heaps: list[dict[int, list[int]]] = [{} for _ in nodes]
        self.costs: list[dict[int, int]] = [{} for _ in nodes]
        """No move along an edge costs less."""
        self._costs_into: list[dict[int, int]] = [{} for _ in nodes]
        self._near: tuple[dict[int, list[tuple[int, int]]], ...] = {}, {}
        """The cheap edges into some nodes, and out of some, for as long as their costs stand."""
        self.labels = [0 for _ in nodes]
        self._parents: list[int | None] = [None for _ in nodes]
        self._queue = deque(reversed(nodes))
        self._is_queued = [True for _ in nodes]
        self._session_at: list[int | None] = [*self.catalogue.session_of, None]
        self._around = self._outer_pools()
        self._entered: list[dict[int, int]] = [{} for _ in seating.bundles]
        """For each student and each seat of theirs, the mask of the moves that are in the heaps."""
        self._room: dict[tuple[int, int], int] = {}
        """The cost under which each edge that moves nobody is in its heap."""
        for student in range(self.nobody):
            self._enter(student, True)
        for pool in self._around:
            self._enter_room(pool)

    def price(self, pool: int) -> int:
        return self.labels[self.outside] - self.labels[pool]

    def node(self, student: int, session: int) -> int:
        return self.catalogue.pools(student, session)[0]

    def update(self, changed_from: Mapping[int, Bundle]) -> None:
        """Take in the moves that some students' new bundles allow, and the seats that they free."""
        lost, pools = [], set[int]()
        for student, before in changed_from.items():
            bundle, was = self.seating.bundles[student], self._entered[student]
            is_resized = len(bundle) != len(before)
            self._enter(student, is_resized)
            for own, mask in was.items():
                is_repriced = own == self.outside and is_resized
                kept = 0 if is_repriced else self._entered[student].get(own, 0)
                lost.append((student, own, mask & ~kept))
            for session in set(before).symmetric_difference(bundle):
                pools.update(self.catalogue.pools(student, session))
        for pool in sorted(pools):
            self._enter_room(pool)
        if not self.permit:
            for each in lost:
                self._withdraw(*each)

    def negative_cycles(self) -> Iterator[list[Move]]:
        """The caller makes each cycle's moves and calls ``update``, or else ``discard``s one."""
        labels, parents, queue = self.labels, self._parents, self._queue
        while queue:
            a = queue.popleft()
            self._is_queued[a] = False
            for near in self._near:
                near.clear()
            label = labels[a]
            above = self._ancestors(a)
            for b in [b for b, cost in self.costs[a].items() if label + cost < labels[b]]:
                if self.permit:
                    top = self._top(a, b)
                    if top is None or label + top[0] >= labels[b]:
                        continue
                if b in above:
                    nodes = [a, *above[: above.index(b) + 1]]
                    cycle = [(a, b), *zip(nodes[1:], nodes, strict=False)]
                    while moves := self._if_negative(cycle):
                        yield moves
                    self._cut(cycle)
                    self._wake(a)
                    break
                labels[b], parents[b] = label + self.costs[a][b], a
                self._wake(b)

    def discard(self, move: Move) -> None:
        """Drop a move that has just been offered, until the student's bundle changes."""
        student, leaving, taking = move
        a = self.outside if leaving is None else self.node(student, leaving)
        b = self.outside if taking is None else self.node(student, taking)
        self._pop(a, b)
        self._top(a, b)

    def cheapest_path(
        self, start: int, ends: Collection[int], limit: float, busy: Collection[int]
    ) -> tuple[int, int, list[Move]] | None:
        """The nearest end, its distance net of prices, and the moves; if nearer than the limit."""
        barred: set[tuple[int, int]] = set()
        # Most paths cost less than a rank, and the search for those is much the quicker.
        within = partial(self._optimistic_path, start, ends, barred)
        while found := within(min(limit, RANK)) or (limit > RANK and within(limit)):
            distance, nodes = found
            moves, is_current = [], True
            for a, b in pairwise(nodes):
                expected, top = self.costs[a].get(b), self._top(a, b)
                if top is None or top[0] != expected:
                    is_current = False
                elif top[1] in busy:
                    is_current = False
                    barred.add((a, b))
                elif top[1] != self.nobody:
                    moves.append(Move(top[1], self._session_at[a], self._session_at[b]))
            if is_current:
                return nodes[-1], distance, moves
        return None

    def _optimistic_path(
        self, start: int, ends: Collection[int], barred: set[tuple[int, int]], limit: float
    ) -> tuple[int, list[int]] | None:
        """The shortest path, taking every entry of the heaps to be current.

        Dijkstra's search runs from both sides, since most searches fail, and then one side soon
        runs out of nodes.
        """
        ahead, behind = _Side([start]), _Side(ends)
        middle, limit = (start, 0) if start in ends else (None, limit)
        while ahead.frontier and behind.frontier:
            if ahead.frontier[0][0] + behind.frontier[0][0] >= limit:
                break
            is_ahead = len(ahead.distances) <= len(behind.distances)
            side, other = (ahead, behind) if is_ahead else (behind, ahead)
            distance, length, node = heappop(side.frontier)
            distances = side.distances
            if distance > distances[node]:
                continue
            for net, to in self._nearer(node, is_ahead, limit - distance):
                further = distance + net if net > 0 else distance
                if further >= distances.get(to, limit):
                    continue
                if barred and ((node, to) if is_ahead else (to, node)) in barred:
                    continue
                distances[to], side.parents[to] = further, node
                heappush(side.frontier, (further, length + 1, to))
                if to in other.distances and further + other.distances[to] < limit:
                    middle, limit = to, further + other.distances[to]
        if middle is None:
            return None
        return int(limit), [*reversed(ahead.trail(middle)), *behind.trail(middle)[1:]]

    def _nearer(self, node: int, is_ahead: bool, limit: float) -> list[tuple[int, int]]:
        """The edges from a node, or into it, whose cost net of prices may be below the limit."""
        if limit > _NEAR:
            return self._net_below(node, is_ahead, limit)
        near = self._near[is_ahead]
        if node not in near:
            near[node] = sorted(self._net_below(node, is_ahead, _NEAR))
        return near[node][: bisect_left(near[node], (limit,))]

    def _net_below(self, node: int, is_ahead: bool, limit: float) -> list[tuple[int, int]]:
        labels, own = self.labels, self.labels[node]
        if is_ahead:
            edges, most = self.costs[node].items(), limit - own
            return [(own + cost - labels[b], b) for b, cost in edges if cost - labels[b] < most]
        edges, most = self._costs_into[node].items(), limit + own
        return [(labels[a] + cost - own, a) for a, cost in edges if labels[a] + cost < most]

    def reaching_free_seats(self) -> set[int]:
        """The pools that have a free seat, or can get one by a chain of moves."""
        found, reached = {self.outside}, [self.outside]
        for b in reached:
            for a in list(self._costs_into[b]):
                if a not in found and self._top(a, b):
                    found.add(a)
                    reached.append(a)
        return found

    def _outer_pools(self) -> dict[int, int]:
        around = dict.fromkeys(range(len(self.catalogue.sessions)), self.outside)
        for session in self.catalogue.quota_pools:
            for student in self.catalogue.applicants[session]:
                around.update(pairwise(self.catalogue.pools(student, session)))
        return around

    def _enter(self, student: int, has_new_size: bool) -> None:
        """Push those of the student's possible moves that are not in the heaps yet."""
        catalogue, outside = self.catalogue, self.outside
        bundle, ranks = self.seating.bundles[student], catalogue.ranks[student]
        has_quotas, seat_costs = bool(catalogue.quota_pools), self.seating.seat_costs
        before, entered = self._entered[student], {}
        has_gap = len(bundle) < catalogue.wanted[student]
        for own in (*bundle, outside) if has_gap else bundle:
            blocked = 0
            for other in bundle:
                blocked |= 1 << own if other == own else catalogue.conflicts[other]
            mask = entered[own] = catalogue.options[student] & ~blocked
            if own == outside:
                a, base = outside, seat_costs[len(bundle)]
                fresh = mask if has_new_size else mask & ~before.get(own, 0)
            else:
                a, base = self.node(student, own) if has_quotas else own, -RANK * ranks[own]
                fresh = mask & ~before.get(own, 0)
                if ranks[own] == FIXED:
                    fresh &= catalogue.fixed[student]
                elif self.may_lose and (has_new_size or own not in before):
                    self._push(a, outside, base - seat_costs[len(bundle) - 1], student)
            for session in members(fresh):
                cost = base + RANK * ranks[session]
                if cost <= 0 or self.may_lose:
                    b = self.node(student, session) if has_quotas else session
                    self._push(a, b, cost, student)
        self._entered[student] = entered

    def _withdraw(self, student: int, own: int, sessions: int) -> None:
        """Clear the student's stale moves from one seat off the tops of their heaps."""
        a = own if own == self.outside else self.node(student, own)
        heaps, size, ends = self.heaps[a], self.size, members(sessions)
        if self.catalogue.quota_pools:
            ends = (self.node(student, session) for session in ends)
        for b in (*ends, self.outside):
            if b in heaps and heaps[b][0] % size == student:
                self._top(a, b)

    def _enter_room(self, pool: int) -> None:
        for edge in (pool, self._around[pool]), (self._around[pool], pool):
            cost = self._room_cost(*edge)
            if cost is not None and self._room.get(edge) != cost:
                self._room[edge] = cost
                self._push(*edge, cost, self.nobody)
            if not self.permit:
                self._top(*edge)

    def _push(self, a: int, b: int, cost: int, student: int) -> None:
        heap = self.heaps[a].get(b)
        if heap is None:
            heap = self.heaps[a][b] = []
        elif cost >= self.costs[a][b]:
            heappush(heap, cost * self.size + student)
            return
        heappush(heap, cost * self.size + student)
        self.costs[a][b] = self._costs_into[b][a] = cost
        if (net := self.labels[a] + cost - self.labels[b]) < _NEAR:
            self._forget(a, b)
        if net < 0:
            self._wake(a)

    def _pop(self, a: int, b: int) -> None:
        heap = self.heaps[a][b]
        cost, student = divmod(heappop(heap), self.size)
        if student == self.nobody and self._room.get((a, b)) == cost:
            del self._room[a, b]
        if not heap or heap[0] // self.size != cost:
            self._forget(a, b)
        if heap:
            self.costs[a][b] = self._costs_into[b][a] = heap[0] // self.size
        else:
            del self.heaps[a][b], self.costs[a][b], self._costs_into[b][a]

    def _forget(self, a: int, b: int) -> None:
        self._near[False].pop(b, None)
        self._near[True].pop(a, None)

    def _top(self, a: int, b: int) -> tuple[int, int] | None:
        """The cost and the student of the cheapest move along an edge."""
        while heap := self.heaps[a].get(b):
            cost, student = divmod(heap[0], self.size)
            if self._cost(student, a, b) == cost:
                return cost, student
            self._pop(a, b)
        return None

    def _cost(self, student: int, a: int, b: int) -> int | None:
        """What a move costs now, if it is still possible."""
        if student == self.nobody:
            return self._room_cost(a, b)
        leaving, taking = self._session_at[a], self._session_at[b]
        bundle, ranks = self.seating.bundles[student], self.catalogue.ranks[student]
        targets = self._entered[student].get(self.outside if leaving is None else leaving)
        if targets is None or (taking is not None and not targets >> taking & 1):
            return None
        if self.permit and not self.permit(student, changed(bundle, leaving, taking)):
            return None
        seat_costs = self.seating.seat_costs
        won = -seat_costs[len(bundle)] if leaving is None else RANK * ranks[leaving]
        paid = -seat_costs[len(bundle) - 1] if taking is None else RANK * ranks[taking]
        return paid - won

    def _room_cost(self, a: int, b: int) -> int | None:
        """The cost of an edge that moves nobody: 1 for each seat that a minimum would lack."""
        seating, minimum = self.seating, self.catalogue.minimum
        if a == self.outside:  # session b loses a student
            if seating.is_pinned(b):
                return None
            return 1 if minimum[b] and len(seating.holders[b]) <= minimum[b] else 0
        if self._around[a] != b:  # into a quota's pool, from the pool around it
            return 0
        size = len(seating.holders[a])
        if size >= seating.capacity[a]:
            return None
        return -1 if b == self.outside and size < minimum[a] else 0

    def _wake(self, node: int) -> None:
        if not self._is_queued[node]:
            self._is_queued[node] = True
            self._queue.append(node)

    def _ancestors(self, node: int) -> list[int]:
        """Those that its label comes from, nearest first. An edge back to one closes a cycle."""
        found, parent = [], self._parents[node]
        while parent is not None:
            found.append(parent)
            parent = self._parents[parent]
        return found

    def _if_negative(self, cycle: Iterable[tuple[int, int]]) -> list[Move]:
        total, moves = 0, []
        for a, b in cycle:
            top = self._top(a, b)
            if top is None:
                return []
            total += top[0]
            if top[1] != self.nobody:
                moves.append(Move(top[1], self._session_at[a], self._session_at[b]))
        return moves if total < 0 else []

    def _cut(self, cycle: list[tuple[int, int]]) -> None:
        """Forget each parent whose edge no longer accounts for the label."""
        for a, b in cycle[1:]:
            top = self._top(a, b)
            if top is None or self.labels[a] + top[0] > self.labels[b]:
                self._parents[b] = None
