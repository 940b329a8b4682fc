"""One school during deferred acceptance: whom it holds, and whom it rejects."""

from __future__ import annotations

from heapq import heappush, heapreplace
from operator import neg

from picc_core.basics.lottery import Lottery
from picc_core.rules.engine.counting import Kind
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import Keys, Line, SeatedRule

ANYONE: Kind = frozenset()
"""The one line, and the one place, of a school that ignores types."""


class CutoffShortlist:
    """For a school that simply keeps its best applicants, on one heap."""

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


class SeatingShortlist:
    """For a rule that has no faster way: it uses the seating interface alone."""

    def __init__(self, rule: SeatedRule, lottery: Lottery) -> None:
        self.rule = rule
        self.lottery = lottery
        self.seating = rule.seating(())
        self.rejected: list[str] = []
        self.worst: dict[Line, int] = {}
        """The key of the worst holder in each place."""

    def admit(self, applicants: list[str]) -> list[str]:
        losers = list(filter(None, map(self._consider, applicants)))
        self.rejected += losers
        return losers

    def _consider(self, student: str) -> str | None:
        """Take the best of refusing, swapping and adding, and return who is rejected, if anyone."""
        size, position = self.lottery.size, self.lottery.position
        adding, swapping = self.gains(student)
        # Each way is scored by its gain, and then by how late the loser is in the lottery.
        scores = (gain * size + self.worst[place] for place, gain in swapping)
        best = max([position[student], *scores])
        loser: str | None = self.lottery.order[best % size]
        # Lottery weights are positive, so a school that does not care takes the student.
        if adding is not None and (adding + 1) * size > best:
            loser = None
        if loser != student:
            if loser is not None:
                self.seating.remove(loser)
            self.seating.add(student)
            self.reseated()
        return loser

    def gains(self, student: str) -> tuple[int | None, list[tuple[Line, int]]]:
        """What adding the student gains, and a swap at each place without the leaver's cost."""
        seating, costs = self.seating, self.rule.costs_of(student)
        adding = max((b - costs[line] for line, b in seating.openings(costs).items()), default=None)
        return adding, [
            (place, bonus - costs[line])
            for place in self.worst
            for line, bonus in seating.replacements(place, costs)[0].items()
        ]

    def reseated(self) -> None:
        size, position = self.lottery.size, self.lottery.position
        self.worst = {
            place: max([cost * size + position[j] for j, cost in seated.items()])
            for place, seated in self.seating.occupied()
        }

    def holders(self) -> list[str]:
        return [student for seated in self.seating.places.values() for student in seated]

    def waiting(self) -> Keys:
        return self.rule.keys(self.rejected, self.lottery)
