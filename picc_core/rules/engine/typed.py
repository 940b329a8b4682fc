"""What the counting rules over students' types have in common."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from picc_core.basics.bulk import Computed, gather
from picc_core.basics.lottery import Lottery
from picc_core.basics.messages import Message, say
from picc_core.rules.engine.counting import CountingRule, Kind, Screened
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import Lines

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
    def worth(self) -> int:
        return self._step * (2 * min(self.capacity, len(self.types)) + 2)

    @cached_property
    def _kind(self) -> Mapping[frozenset[str], Kind]:
        return Computed(self._seen)

    def _seen(self, types: frozenset[str]) -> Kind:
        return types & self._named or frozenset([None])

    def kind_of(self, student: str) -> Kind:
        return self._kind[self.types[student]]

    def screen(self, applicants: list[str], lottery: Lottery) -> Screened:
        keys, refused = self.priority.screen(applicants, lottery)
        return keys, gather(self._kind, lottery.types(keys, self.types)), refused

    def lines(self, students: Collection[str]) -> Lines:
        students, tiers = self.priority.acceptable(students)
        kinds = gather(self._kind, gather(self.types, students))
        lines: Lines = {kind: {} for kind in dict.fromkeys(kinds)}
        for student, kind, tier in zip(students, kinds, tiers, strict=True):
            lines[kind][student] = tier
        return lines

    def conflict(self, students: Iterable[str]) -> Message | None:
        student = min((i for i in students if len(self.kind_of(i)) > 1), default=None)
        if student is None:
            return None
        first, second, *_ = sorted(self.kind_of(student))
        return say(
            "rule.two-types",
            "{student:quoted} is both {first:quoted} and {second:quoted}, but {rule} allows each"
            " student one of its types. Use overlapping-reserves.",
            student=student,
            first=first,
            second=second,
            rule=self.name,
        )
