"""Does some exchange lead from a stable schedule to another?

First the moves that can be part of no such exchange are ruled out, which usually leaves no gain.
Among the rest, every chain and cycle is tried, shortest first, as far as a budget allows.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import count, pairwise

from picc_core.audit.components import components
from picc_core.schedules.audit import Audit
from picc_core.schedules.catalogue import FIXED, Move, changed

_MOST_STEPS = 400_000
"""Of the search for chains and cycles: about half a second."""
_MOST_ROUNDS = 60
_NOBODY = -1

_Edges = dict[int | None, list[Move]]
"""By the session that they leave. A move by nobody ends or starts a chain at a free seat."""


class Exchanges:
    """Iterating makes each exchange that is found in the audit, and gives its moves.

    If none is found and ``is_complete`` holds afterwards, the schedule is exchange free.
    """

    def __init__(self, audit: Audit, tick: Callable[[], None]) -> None:
        self.audit, self.catalogue, self.tick = audit, audit.catalogue, tick
        self.is_complete = True
        self._steps = _MOST_STEPS
        self._is_cut = False
        self._moves = [m for i, own in enumerate(audit.bundles) for m in audit.moves(i, own)]
        self._wanting: defaultdict[int | None, list[Move]] = defaultdict(list)
        for move in filter(audit.is_gain, self._moves):
            self._wanting[move.taking].append(move)
        self._moved: set[int] = set()
        self._wishes: dict[Move, frozenset[int]] = {}

    def __iter__(self) -> Iterator[list[Move]]:
        moves = self._possible()
        firsts = list(filter(self.audit.is_gain, moves))
        onward, back = self._edges(moves) if firsts else ({}, {})
        for detour in count():
            unfinished = []
            for first in firsts:
                self.tick()
                self._is_cut = False
                if first.student in self._moved:
                    continue
                distances = self._distances(first, back)
                walks = self._walks(first, onward, distances, detour)
                if exchange := next(filter(self._keeps_stable, walks), None):
                    yield exchange
                elif self._steps < 0:
                    self.is_complete = False
                    return
                elif self._is_cut:
                    unfinished.append(first)
            if not unfinished:
                return
            firsts = unfinished

    def _possible(self) -> list[Move]:
        moves = self._on_cycles(self._moves)
        for _ in range(_MOST_ROUNDS):
            self.tick()
            if not any(map(self.audit.is_gain, moves)):
                break
            kept = self._unopposed(moves)
            if len(kept) == len(moves):
                break
            moves = self._on_cycles(kept)
        return moves

    def _on_cycles(self, moves: list[Move]) -> list[Move]:
        """An exchange is a circulation among the pools, in which only those with room may grow."""
        audit, pools = self.audit, self.catalogue.pools
        edges: dict[int | None, set[int | None]] = defaultdict(set)
        ends = []
        nests: set[tuple[int, ...]] = set()
        for student, leaving, taking in moves:
            assert taking is not None
            source = (None,) if leaving is None else pools(student, leaving)
            target = pools(student, taking)
            nests.add(target)
            if leaving is not None:
                nests.add(pools(student, leaving))
            edges[source[0]].add(target[0])
            ends.append((source[0], target[0]))
        for nest in nests:
            for inner, outer in pairwise(nest):
                edges[outer].add(inner)
            for inner, around in zip(nest, (*nest[1:], None), strict=True):
                edges[inner].update([around] if audit.has_room(inner) else [])
            edges[None].update([nest[-1]] if audit.may_shrink(nest[-1]) else [])
        part = components(edges)
        return [move for move, (a, b) in zip(moves, ends, strict=True) if part[a] == part[b]]

    def _unopposed(self, moves: list[Move]) -> list[Move]:
        """Without the moves after which someone could object, whichever others are made too."""
        audit, catalogue = self.audit, self.catalogue
        waiting, staying = self._sure_to_wait(moves), self._sure_to_stay(moves)
        entered = {move.taking for move in moves}

        def is_opposed(move: Move) -> bool:
            student, _, taking = move
            assert taking is not None
            tier = audit.holder_tier(student, taking)
            if any(waiting.get(pool, tier) < tier for pool in catalogue.pools(student, taking)):
                return True
            for wish in self._wishes_after(move):
                nest = catalogue.pools(student, wish)
                if catalogue.tier(student, wish) < staying.get(nest[0], FIXED):
                    return True
                if wish not in entered and all(map(audit.has_room, nest)):
                    return True
            return False

        return [move for move in moves if not is_opposed(move)]

    def _sure_to_wait(self, moves: list[Move]) -> dict[int, int]:
        """By innermost pool, the best tier of those who want a session whatever they do."""
        catalogue = self.catalogue
        left: dict[int, frozenset[int]] = {}
        for move in moves:
            wishes = self._wishes_after(move)
            left[move.student] = left.get(move.student, wishes) & wishes
        best: dict[int, int] = {}
        for session, gains in self._wanting.items():
            assert session is not None
            for student, leaving, _ in gains:
                is_free = leaving not in catalogue.must_stay_open
                if is_free and (student not in left or session in left[student]):
                    pool = catalogue.pools(student, session)[0]
                    tier = catalogue.tier(student, session)
                    best[pool] = min(best.get(pool, tier), tier)
        return best

    def _sure_to_stay(self, moves: list[Move]) -> dict[int, int]:
        """By pool, the worst tier of those who have no move out of it."""
        catalogue = self.catalogue
        if not catalogue.has_priorities:
            return {}
        movable = {(move.student, move.leaving) for move in moves}
        worst = {}
        for pool, session in enumerate(catalogue.session_of):
            stayers = (i for i in self.audit.holders[pool] if (i, session) not in movable)
            tiers = (self.audit.holder_tier(i, session) for i in stayers)
            worst[pool] = max(tiers, default=FIXED)
        return worst

    def _wishes_after(self, move: Move) -> frozenset[int]:
        """The sessions by which the mover could still gain, whatever the minimums."""
        if move not in self._wishes:
            bundle = changed(self.audit.bundles[move.student], move.leaving, move.taking)
            self._wishes[move] = frozenset(
                taking
                for _, leaving, taking in self.audit.moves(move.student, bundle, only_gains=True)
                if taking is not None and leaving not in self.catalogue.must_stay_open
            )
        return self._wishes[move]

    def _edges(self, moves: list[Move]) -> tuple[_Edges, dict[int | None, _Edges]]:
        """The edges from each session, and those into each session by where they start."""
        sessions = range(len(self.catalogue.sessions))
        onward: _Edges = defaultdict(list)
        back: dict[int | None, _Edges] = defaultdict(lambda: defaultdict(list))
        ends = [Move(_NOBODY, s, None) for s in sessions if self.audit.has_room(s)]
        starts = [Move(_NOBODY, None, s) for s in sessions if self.audit.may_shrink(s)]
        for move in (*ends, *starts, *moves):
            onward[move.leaving].append(move)
            back[move.taking][move.leaving].append(move)
        return onward, back

    def _distances(self, first: Move, back: dict[int | None, _Edges]) -> dict[int | None, int]:
        """How many edges of other students lead from each session to the one that is left first."""
        distances, reached = {first.leaving: 0}, [first.leaving]
        for session in reached:
            self._steps -= len(back[session]) // 8
            for source, moves in back[session].items():
                if source not in distances and any(m.student != first.student for m in moves):
                    distances[source] = distances[session] + 1
                    reached.append(source)
        return distances

    def _walks(
        self, first: Move, onward: _Edges, distances: dict[int | None, int], detour: int
    ) -> Iterator[list[Move]]:
        """The exchanges with this move that take so many edges more than the shortest way back."""
        if first.taking not in distances:
            return
        length = 1 + distances[first.taking] + detour
        path, used = [first], {first.student}
        choices = [iter(onward[first.taking])]
        while choices and self._steps >= 0:
            self._steps -= 1
            move = next(choices[-1], None)
            if move is None:
                choices.pop()
                used.discard(path.pop().student)
                continue
            student, _, taking = move
            if student in used or student in self._moved or taking not in distances:
                continue
            if taking is None and any(each.taking is None for each in path):
                continue
            if len(path) + 1 + distances[taking] > length:
                self._is_cut = True
            elif len(path) + 1 == length:
                self._is_cut = self._is_cut or taking is not None
                yield [each for each in (*path, move) if each.student != _NOBODY]
            elif taking is not None or first.leaving is not None:
                path.append(move)
                used.update({student} - {_NOBODY})
                choices.append(iter(onward[taking]))

    def _keeps_stable(self, moves: list[Move]) -> bool:
        """Make the moves, and take them back unless the schedule is then feasible and stable."""
        audit = self.audit
        touched = {
            s for i, _, taking in moves for s in (*audit.bundles[i], taking) if s is not None
        }
        audit.make(moves)
        movers = {move.student for move in moves}
        self._steps -= 30 * len(moves)
        if self._is_feasible(moves) and not self._is_objected_to(movers, touched):
            self._moved |= movers
            return True
        audit.make(Move(student, taking, leaving) for student, leaving, taking in moves)
        return False

    def _is_feasible(self, moves: list[Move]) -> bool:
        audit, catalogue = self.audit, self.catalogue
        shrunk = Counter(m.leaving for m in moves) - Counter(m.taking for m in moves)
        taken = (p for i, _, s in moves if s is not None for p in catalogue.pools(i, s))
        return all(len(audit.holders[pool]) <= catalogue.capacity[pool] for pool in taken) and all(
            audit.may_shrink(session, by=0) for session in shrunk if session is not None
        )

    def _is_objected_to(self, movers: set[int], touched: set[int]) -> bool:
        audit, moved = self.audit, self._moved | movers
        for session in touched:
            self._steps -= len(self._wanting[session])
            if any(m.student not in moved and audit.objection(m) for m in self._wanting[session]):
                return True
        # A published session that has grown may no longer hold its students back.
        freed = (audit.holders[s] for s in touched & self.catalogue.must_stay_open)
        return any(audit.objections(moved.union(*freed)))
