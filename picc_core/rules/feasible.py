"""Constraints without priorities: every feasible set is best, the empty one too."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from picc_core.basics.lottery import Types
from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_name
from picc_core.rules.base import Rule, Students, ValuedRule, entry, in_order
from picc_core.rules.engine.counting import CountingRule, Kind
from picc_core.rules.quotas import crossing
from picc_core.rules.spec import Spec
from picc_core.wording.faults import Fault


def read(spec: Spec) -> Rule:
    spec.keys([], ["capacity", "quotas", "sets"])
    if "sets" not in spec.raw:
        return FeasibleQuotas(spec.by_type("quotas"), spec.roster.types, spec.capacity)
    if "quotas" in spec.raw:
        spec.fail("sets", say("feasible.both", 'give "quotas" or "sets", not both.'))
    sets = frozenset(spec.students(raw, path) for raw, path in spec.items("sets"))
    return FeasibleSets(sets, spec.capacity)


@dataclass(frozen=True)
class FeasibleQuotas(CountingRule):
    """The sets within nested quotas, which form a laminar matroid."""

    name = "feasible"
    quotas: Mapping[str, int]
    types: Types = field(compare=False, repr=False)
    capacity: int | None = None

    def to_dict(self) -> dict[str, Any]:
        return entry(self, quotas=dict(self.quotas))

    @property
    def span(self) -> int:
        return 1

    def cost(self, student: str) -> int:
        return 0

    def kind_of(self, student: str) -> Kind:
        return self.types[student].intersection(self.quotas)

    def margin(self, group: str, count: int) -> int | None:
        return 0 if count < self.quotas[group] else None

    def excess(self, group: str) -> Fault:
        return Fault("quota", self.quotas[group], group)

    def conflict(self, students: Iterable[str]) -> Message | None:
        return crossing(self.quotas, self.types, students)


@dataclass(frozen=True)
class FeasibleSets(ValuedRule):
    """The listed sets and their subsets: a general upper bound (``prop:general-ub``)."""

    name = "feasible"
    sets: frozenset[Students]
    capacity: int | None = None

    def to_dict(self) -> dict[str, Any]:
        return entry(self, sets=list(map(sorted, in_order(self.sets))))

    def relevant(self, students: Iterable[str]) -> list[str]:
        return sorted(frozenset().union(*self.sets).intersection(students))

    def value(self, students: Iterable[str]) -> int | None:
        chosen = frozenset(map(as_name, students))
        if self.capacity is not None and len(chosen) > self.capacity:
            return None
        return 0 if not chosen or any(chosen <= each for each in self.sets) else None

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        chosen = frozenset(chosen)
        return chosen <= frozenset(offered) and self.value(chosen) is not None
