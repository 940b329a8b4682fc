"""A utility function given set by set."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from picc_core.basics.arithmetic import plain
from picc_core.basics.messages import say
from picc_core.basics.names import as_name
from picc_core.basics.prose import braced
from picc_core.rules.base import Students, ValuedRule, entry, in_order
from picc_core.rules.spec import Spec


@dataclass(frozen=True)
class Utility(ValuedRule):
    """The largest value. The empty set is worth 0, and sets not listed are infeasible."""

    name = "utility"
    values: Mapping[Students, Fraction]
    capacity: int | None = None

    @classmethod
    def read(cls, spec: Spec) -> Utility:
        spec.keys(["values"], ["capacity"])
        values: dict[Students, Fraction] = {}
        for raw, path in spec.items("values"):
            fields = spec.reader.record(raw, path, ["set", "value"])
            students = spec.students(fields.get("set", ()), (*path, "set"))
            value = spec.reader.number(fields.get("value", 0), (*path, "value"))
            if students in values:
                cause = say(
                    "utility.set-twice", "the set {set} is given twice.", set=braced(students)
                )
                spec.reader.fail(path, cause)
            elif value and fields.get("set") == []:
                cause = say("utility.empty-set", "the empty set is worth 0. Shift all the values.")
                spec.reader.fail(path, cause)
            elif spec.capacity is not None and len(students) > spec.capacity:
                notice = say("utility.above-capacity", "sets above the capacity cannot be chosen.")
                spec.reader.note(path, notice)
            values[students] = value
        if values:
            spec.note_omitted("values", frozenset().union(*values))
        return cls({**values, frozenset(): Fraction(0)}, spec.capacity)

    def to_dict(self) -> dict[str, Any]:
        rows = [{"set": sorted(s), "value": plain(self.values[s])} for s in in_order(self.values)]
        return entry(self, values=rows[1:])

    def relevant(self, students: Iterable[str]) -> list[str]:
        return sorted(frozenset().union(*self.values).intersection(students))

    def value(self, students: Iterable[str]) -> Fraction | None:
        chosen = frozenset(map(as_name, students))
        fits = self.capacity is None or len(chosen) <= self.capacity
        return self.values.get(chosen) if fits else None

    def choices(self, offered: Iterable[str]) -> list[Students]:
        offered = frozenset(map(as_name, offered))
        feasible = [s for s in self.values if s <= offered and self.value(s) is not None]
        best = max(self.values[s] for s in feasible)
        return in_order(s for s in feasible if self.values[s] == best)

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        return frozenset(map(as_name, chosen)) in self.choices(offered)
