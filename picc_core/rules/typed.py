"""What the counting rules over students' types have in common."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from picc_core.bulk import Computed, gather
from picc_core.lottery import Lottery
from picc_core.names import quoted
from picc_core.rules.counting import CountingRule, Kind
from picc_core.rules.priority import PriorityRule
from picc_core.rules.seated import Costs

NO_TYPES: frozenset[str] = frozenset()


@dataclass(frozen=True)
class TypedRule(PriorityRule, CountingRule):
    """Most students, then a score of the counts by type, then priority.

    The groups are the types that the rule names, and ``None`` for students with none of them.
    """

    @cached_property
    def _named(self) -> frozenset[str]:
        return NO_TYPES.union(*self.bounds().values())

    @cached_property
    def _step(self) -> int:
        """One point of the score by types, which outweighs any difference in priority."""
        return self.priority.last + 1

    @cached_property
    def _worth(self) -> int:
        return self._step * (2 * min(self.capacity, len(self.types)) + 2)

    @cached_property
    def _kind(self) -> Mapping[frozenset[str], Kind]:
        return Computed(self._kind_of)

    def _kind_of(self, types: frozenset[str]) -> Kind:
        return types & self._named or frozenset([None])

    def _kinds(self, students: Collection[str]) -> Sequence[Kind]:
        return gather(self._kind, gather(self.types, students))

    def _costs(self, students: Collection[str]) -> Costs:
        return self.priority.costs(students)

    def _screen(self, applicants: list[str], lottery: Lottery) -> tuple[list[int], list[str]]:
        return self.priority.screen(applicants, lottery)

    def _conflict(self, students: Iterable[str]) -> str | None:
        student = min((i for i in students if len(self._kind[self.types[i]]) > 1), default=None)
        if student is None:
            return None
        first, second, *_ = map(quoted, sorted(self._kind[self.types[student]]))
        return (
            f"{quoted(student)} is both {first} and {second}, but {self.name} allows each student"
            " one of its types. Use overlapping-reserves."
        )
