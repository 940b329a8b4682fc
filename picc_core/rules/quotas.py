"""Hard quotas (Abdulkadiroğlu and Sönmez, 2003)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations

from picc_core.basics.lottery import Types
from picc_core.basics.messages import Message, say
from picc_core.rules.engine.priority import read_common
from picc_core.rules.engine.typed import TypedRule
from picc_core.rules.spec import Spec
from picc_core.wording.faults import Fault


@dataclass(frozen=True)
class Quotas(TypedRule):
    """Within the quotas: most students, then priority. A seat may stay empty."""

    name = "quotas"
    quotas: Mapping[str, int]

    @classmethod
    def read(cls, spec: Spec) -> Quotas:
        return cls(*read_common(spec, "quotas"), spec.by_type("quotas"))

    def bounds(self) -> dict[str, Mapping[str, int]]:
        return {"quotas": self.quotas}

    def margin(self, group: str | None, count: int) -> int | None:
        return 0 if group is None or count < self.quotas[group] else None

    def is_eligible(self, student: str) -> bool:
        return super().is_eligible(student) and 0 not in map(self.quotas.get, self.types[student])

    def excess(self, group: str) -> Fault:
        return Fault("quota", self.quotas[group], group)

    def conflict(self, students: Iterable[str]) -> Message | None:
        return crossing(self.quotas, self.types, students)


def crossing(quotas: Mapping[str, int], types: Types, students: Iterable[str]) -> Message | None:
    """Quotas form a matroid when any two capped types nest or are disjoint."""
    specimens = {types[i].intersection(quotas): i for i in sorted(students, reverse=True)}
    for kind, student in sorted(specimens.items(), key=lambda each: each[1]):
        for a, b in combinations(sorted(kind), 2):
            if {(True, False), (False, True)} <= {(a in each, b in each) for each in specimens}:
                return say(
                    "quotas.crossing",
                    "the quotas on {first:quoted} and {second:quoted} cross: {student:quoted} has"
                    " both types, and others have only one. Crossing quotas are no matroid, so a"
                    " stable matching may not exist. Nest the types, or use overlapping-reserves.",
                    first=a,
                    second=b,
                    student=student,
                )
    return None
