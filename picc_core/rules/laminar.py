"""Laminar concave utilities: a concave score for each of some nested groups."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from picc_core.basics.arithmetic import common_denominator, plain
from picc_core.basics.messages import say
from picc_core.rules.base import Students, entry
from picc_core.rules.engine.counting import CountingRule, Kind
from picc_core.rules.engine.seated import Costs
from picc_core.rules.spec import Spec


class Group(NamedTuple):
    """``values[k]`` is the score when ``k`` of the members are chosen."""

    members: Students
    values: tuple[Fraction, ...]


@dataclass(frozen=True)
class LaminarConcave(CountingRule):
    """The largest sum of the groups' scores. A count past a group's values is infeasible."""

    name = "laminar-concave"
    groups: tuple[Group, ...]
    capacity: int | None = None
    rejects_unlisted: bool = False

    @classmethod
    def read(cls, spec: Spec) -> LaminarConcave:
        spec.keys(["groups"], ["capacity", "unlisted"])
        groups = []
        for raw, path in spec.items("groups"):
            fields = spec.reader.record(raw, path, ["members", "values"])
            members = spec.students(fields.get("members", ()), (*path, "members"))
            path = (*path, "values")
            numbers = spec.reader.sequence(fields.get("values", [0]), path)
            values = tuple(spec.reader.number(number, path) for number in numbers)
            steps = [b - a for a, b in pairwise(values[: len(members) + 1])]
            if not values:
                cause = say("laminar.no-values", "give at least the value of choosing nobody.")
                spec.reader.fail(path, cause)
            elif any(b > a for a, b in pairwise(steps)):
                cause = say(
                    "laminar.not-concave", "not concave: a student adds more than the one before."
                )
                spec.reader.fail(path, cause)
            groups.append(Group(members, values))
        if found := crossing([group.members for group in groups]):
            cause = say(
                "laminar.crossing",
                "not laminar: groups {first} and {second} share {student:quoted}, but neither holds"
                " the other.",
                first=found.first,
                second=found.second,
                student=found.student,
            )
            spec.fail("groups", cause)
        spec.check_scale("groups", (value for group in groups for value in group.values))
        return cls(tuple(groups), spec.capacity, spec.rejects_unlisted())

    def to_dict(self) -> dict[str, Any]:
        groups = [
            {"members": sorted(members), "values": list(map(plain, values))}
            for members, values in self.groups
        ]
        return entry(self, groups=groups, unlisted="reject" if self.rejects_unlisted else None)

    @cached_property
    def _scale(self) -> int:
        return common_denominator(value for group in self.groups for value in group.values) or 1

    @cached_property
    def _margins(self) -> list[list[int]]:
        return [
            [int((b - a) * self._scale) for a, b in pairwise(group.values)] for group in self.groups
        ]

    @cached_property
    def _kinds_and_costs(self) -> tuple[dict[str, Kind], Costs]:
        """Kinds and costs. A group of one becomes a cost, so weights do not multiply the kinds."""
        groups: dict[str, list[int]] = {}
        costs: Costs = {}
        for index, (members, _) in enumerate(self.groups):
            margins = self._margins[index]
            for student in members:
                costs.setdefault(student, 0)
                if len(members) == 1 and margins:
                    costs[student] -= margins[0]
                else:
                    groups.setdefault(student, []).append(index)
        return {student: frozenset(found) for student, found in groups.items()}, costs

    @cached_property
    def span(self) -> int:
        return 1 + 2 * sum(max(map(abs, margins), default=0) for margins in self._margins)

    def value(self, students: Iterable[str]) -> Fraction | None:
        scaled = super().value(students)
        return None if scaled is None else Fraction(scaled, self._scale)

    def cost(self, student: str) -> int | None:
        return self._kinds_and_costs[1].get(student, None if self.rejects_unlisted else 0)

    def kind_of(self, student: str) -> Kind:
        return self._kinds_and_costs[0].get(student, frozenset())

    def margin(self, group: int, count: int) -> int | None:
        margins = self._margins[group]
        return margins[count] if count < len(margins) else None


class Crossing(NamedTuple):
    """Two groups, numbered from 1, that share a student though neither holds the other."""

    first: int
    second: int
    student: str


def crossing(groups: Sequence[Students]) -> Crossing | None:
    """Why the groups are not laminar, if they are not."""
    innermost: dict[str, int] = {}
    for index in sorted(range(len(groups)), key=lambda index: -len(groups[index])):
        members = groups[index]
        around = {innermost.get(student) for student in members}
        if len(around) > 1:
            other = min(k for k in around if k is not None and not members <= groups[k])
            first, second = sorted([index + 1, other + 1])
            return Crossing(first, second, min(members & groups[other]))
        innermost.update(dict.fromkeys(members, index))
    return None
