"""Deferred acceptance at a school that only keeps its best applicants, on one heap."""

from __future__ import annotations

from heapq import heappush, heapreplace
from operator import neg

from picc_core.basics.lottery import Lottery
from picc_core.rules.engine.counting import Kind
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import Keys

ANYONE: Kind = frozenset()
"""The one line, and the one place, of a school that ignores types."""


class CutoffShortlist:
    def __init__(self, rule: PriorityRule, lottery: Lottery) -> None:
        self.rule = rule
        self.lottery = lottery
        self.heap: list[int] = []  # negated keys, so the worst is on top
        self.rejected: list[int] = []

    def admit(self, applicants: list[str]) -> list[str]:
        heap = self.heap
        keys, rejected = self.rule.priority.screen(applicants, self.lottery)
        room = self.rule.capacity - len(heap)
        for key in keys[:room]:
            heappush(heap, -key)
        for index in range(room, len(keys)):
            if not heap or keys[index] > -heap[0]:
                break
            keys[index] = -heapreplace(heap, -keys[index])
        del keys[:room]
        self.rejected += keys
        return rejected + self.lottery.students(keys)

    def holders(self) -> list[str]:
        return self.lottery.students(map(neg, self.heap))

    def waiting(self) -> Keys:
        return {ANYONE: self.rejected}
