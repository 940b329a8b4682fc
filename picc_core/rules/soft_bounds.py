"""Soft minimum and maximum numbers by type (Ehlers, Hafalir, Yenmez and Yildirim, 2014)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from picc_core.basics.messages import say
from picc_core.rules.engine.priority import read_common
from picc_core.rules.engine.typed import TypedRule
from picc_core.rules.spec import Spec


@dataclass(frozen=True)
class SoftBounds(TypedRule):
    """Most students, then the sum of min(count, floor) + min(count, ceiling), then priority."""

    name = "soft-bounds"
    floors: Mapping[str, int]
    ceilings: Mapping[str, int]

    @classmethod
    def read(cls, spec: Spec) -> SoftBounds:
        common = read_common(spec, "min", "max")
        floors, ceilings = spec.by_type("min", within_capacity=True), spec.by_type("max")
        for group, floor in floors.items():
            if floor > ceilings.get(group, floor):
                cause = say(
                    "bounds.min-above-max",
                    "{min} for {type:quoted} is above its max of {max}.",
                    min=floor,
                    type=group,
                    max=ceilings[group],
                )
                spec.fail("min", cause)
        return cls(*common, floors, ceilings)

    def bounds(self) -> dict[str, Mapping[str, int]]:
        return {"min": self.floors, "max": self.ceilings}

    def margin(self, group: str | None, count: int) -> int:
        if group is None:
            return self._step
        below_floor = count < self.floors.get(group, 0)
        below_ceiling = count < self.ceilings.get(group, count + 1)
        return self._step * (below_floor + below_ceiling)
