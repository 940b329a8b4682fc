"""A choice correspondence given row by row, as in the paper's first table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_name
from picc_core.basics.prose import braced
from picc_core.rules.base import MOST_ENUMERATED, Rule, Students, entry, in_order, subsets
from picc_core.rules.spec import Spec


@dataclass(frozen=True)
class Table(Rule):
    """One row for each subset of the students that the table names. Others are never chosen."""

    name = "table"
    rows: Mapping[Students, tuple[Students, ...]]
    capacity: int | None = None

    @classmethod
    def read(cls, spec: Spec) -> Table:
        spec.keys(["choices"], ["capacity"])
        reader, faults = spec.reader, len(spec.reader.problems)
        rows: dict[Students, tuple[Students, ...]] = {}
        for raw, path in spec.items("choices"):
            fields = reader.record(raw, path, ["from", "choose"])
            offered = spec.students(fields.get("from", ()), (*path, "from"))
            sets = reader.sequence(fields.get("choose", [[]]), (*path, "choose"))
            family = in_order(spec.students(each, (*path, "choose")) for each in sets)
            if offered in rows:
                twice = say(
                    "choices.row-twice",
                    "the row for {offered} is given twice.",
                    offered=braced(offered),
                )
                reader.fail(path, twice)
            elif cause := _fault(offered, family, spec.capacity):
                reader.fail(path, cause)
            rows[offered] = tuple(family)
        table = cls({frozenset(): (frozenset(),), **rows}, spec.capacity)
        if len(table.students) > MOST_ENUMERATED:
            cause = say(
                "choices.too-many",
                "a table may name {most} students at most.",
                most=MOST_ENUMERATED,
            )
            spec.fail("choices", cause)
        elif len(reader.problems) == faults:
            missing = (each for each in subsets(table.students) if each not in table.rows)
            if first := list(map(braced, islice(missing, 4))):
                cause = say(
                    "choices.row-missing",
                    "there is no row for {sets:or}. Every subset needs one.",
                    sets=first,
                )
                spec.fail("choices", cause)
        spec.note_omitted("choices", table.students)
        return table

    @cached_property
    def students(self) -> Students:
        return frozenset().union(*self.rows)

    def to_dict(self) -> dict[str, Any]:
        rows = [
            {"from": sorted(offered), "choose": list(map(sorted, self.rows[offered]))}
            for offered in in_order(self.rows)
        ]
        return entry(self, choices=rows)

    def relevant(self, students: Iterable[str]) -> list[str]:
        return sorted(self.students.intersection(students))

    def choices(self, offered: Iterable[str]) -> list[Students]:
        return list(self.rows[self.students.intersection(map(as_name, offered))])

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        return frozenset(map(as_name, chosen)) in self.choices(offered)


def _fault(offered: Students, family: list[Students], capacity: int | None) -> Message | None:
    row = braced(offered)
    if not family:
        return say(
            "choices.no-set",
            "the row for {offered} chooses no set. To choose nobody, list the empty set.",
            offered=row,
        )
    for chosen in family:
        if not chosen <= offered:
            return say(
                "choices.not-offered",
                "the row for {offered} chooses {chosen}, which is not among those students.",
                offered=row,
                chosen=braced(chosen),
            )
        if capacity is not None and len(chosen) > capacity:
            return say(
                "choices.above-capacity",
                "the row for {offered} chooses {chosen}, which is above the capacity.",
                offered=row,
                chosen=braced(chosen),
            )
    return None
