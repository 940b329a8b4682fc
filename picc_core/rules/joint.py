"""Schools that share a capacity, as one rule that chooses among their *applications*.

An application is a student and a school. The group takes the most applications within the nested
limits, then goes by priority: a weighted laminar matroid, so PI and LAD.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from picc_core.basics.bulk import Computed
from picc_core.rules.engine.counting import CountingRule, Kind
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.quotas import Quotas
from picc_core.rules.responsive import Responsive
from picc_core.wording.faults import Fault

SHAREABLE = (Responsive, Quotas)
BETWEEN = "\t"
"""Stands between the student and the school of an application. No name holds one."""

_Limit = tuple[str, str | None]
"""A school's quota on a type, or with ``None`` its capacity."""


@dataclass(frozen=True)
class Joint(CountingRule):
    """Priority classes of different schools are compared by their number."""

    name = "shared"
    capacity: int
    schools: Mapping[str, PriorityRule]

    @cached_property
    def worth(self) -> int:
        return max(rule.priority.last for rule in self.schools.values()) + 1

    @cached_property
    def span(self) -> int:
        return 2 * self.worth + 1

    @cached_property
    def _kinds(self) -> Mapping[tuple[str, frozenset[str]], Kind]:
        return Computed(self._limits)

    @cached_property
    def _whole(self) -> Mapping[str, Kind]:
        """The one kind of each school that has no quotas, which saves looking types up."""
        return {s: self._kinds[s, frozenset()] for s in self.schools if not self._quotas(s)}

    def _limits(self, key: tuple[str, frozenset[str]]) -> Kind:
        school, types = key
        return frozenset(
            (school, kind) for kind in [None, *types.intersection(self._quotas(school))]
        )

    def _quotas(self, school: str) -> Mapping[str, int]:
        return self.schools[school].bounds().get("quotas", {})

    def cost(self, student: str) -> int | None:
        name, _, school = student.partition(BETWEEN)
        return self.schools[school].priority.tier(name)

    def kind_of(self, student: str) -> Kind:
        name, _, school = student.partition(BETWEEN)
        return self._whole.get(school) or self._kinds[school, self.schools[school].types[name]]

    def margin(self, group: _Limit, count: int) -> int | None:
        school, kind = group
        most = self.schools[school].capacity if kind is None else self._quotas(school)[kind]
        return 0 if count < most else None

    def excess(self, group: _Limit) -> Fault:
        school, kind = group
        if kind is not None:
            return Fault("quota", self._quotas(school)[kind], kind, school)
        return Fault("seats", self.schools[school].capacity, member=school)
