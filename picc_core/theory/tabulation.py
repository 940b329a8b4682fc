"""A rule's whole table of choices, with sets as bit masks, for the exact checks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import lcm

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.basics.names import as_name
from picc_core.basics.prose import braced
from picc_core.rules.arguments import members
from picc_core.rules.base import Rule, Students, ValuedRule
from picc_core.rules.custom import by_name
from picc_core.rules.table import Table
from picc_core.rules.utility import Utility
from picc_core.theory.tiebreak import choices

MOST_CHECKED = 9
"""The exact checks grow like 5ⁿ in the number of students."""

Family = frozenset[int]


class Tabulation:
    """``rows[offered]`` is the family of best sets. Bit k stands for ``students[k]``."""

    def __init__(self, rule: Rule, students: Iterable[str]) -> None:
        rule, self._ids = by_name(rule, students)
        self.students = named(self._ids)
        if len(self.students) > MOST_CHECKED:
            raise MarketError(
                say(
                    "check.too-many",
                    "Exact checks handle rules on {most} students at most, not {found}.",
                    most=MOST_CHECKED,
                    found=len(self.students),
                )
            )
        self.size = len(self.students)
        if cause := rule.conflict(self.students):
            raise MarketError(
                say(
                    "check.undefined",
                    "The rule is not defined on these students: {cause}",
                    cause=cause,
                )
            )
        self.rule = rule
        self.sets = sets_by_mask(self.students)
        self.menus = sorted(range(1 << self.size), key=smallness)
        """Every set, smallest first, so that the first witness found is a small one."""

    @cached_property
    def utility(self) -> list[int | None] | None:
        """The rule's utility, scaled to integers, if it has one."""
        if not isinstance(self.rule, ValuedRule):
            return None
        values = list(map(self.rule.value, self.sets))
        scale = lcm(*(value.denominator for value in values if value is not None))
        return [None if value is None else int(Fraction(value) * scale) for value in values]

    @cached_property
    def rows(self) -> list[Family]:
        masks = {students: mask for mask, students in enumerate(self.sets)}
        if self.utility is None:
            return [frozenset(masks[s] for s in choices(self.rule, each)) for each in self.sets]
        rows = []
        for offered in range(len(self.sets)):
            values = {s: v for s in submasks(offered) if (v := self.utility[s]) is not None}
            best = max(values.values())
            rows.append(frozenset(s for s, value in values.items() if value == best))
        return rows

    def steps(self) -> Iterator[tuple[int, int]]:
        """Every set, paired with each set that has one student fewer."""
        return ((offered, offered ^ 1 << k) for offered in self.menus for k in elements(offered))

    def names(self, mask: int) -> list[str]:
        return sorted(self.sets[mask])

    def show(self, mask: int) -> str:
        return braced(self.sets[mask])

    def given(self, mask: int) -> Students:
        """A set in the caller's own ids, which may be integers."""
        return frozenset(self._ids[name] for name in self.sets[mask])

    def keyed(self, values: Iterable[int]) -> dict[Students, int]:
        """Values that are listed by mask, keyed by set instead."""
        listed_values = list(values)
        return {self.given(mask): listed_values[mask] for mask in self.menus}

    def as_table(self) -> Table:
        return table_of(self.sets, self.rows)

    def as_data(self) -> Table | Utility:
        """The same rule in a form that can be saved: its utility if it has one, or its table."""
        if not isinstance(self.rule, ValuedRule):
            return self.as_table()
        values = zip(self.sets, map(self.rule.value, self.sets), strict=True)
        return Utility({each: Fraction(value) for each, value in values if value is not None})


def named(students: Iterable[str]) -> list[str]:
    """Distinct names in order."""
    return sorted(set(map(as_name, members(students, say("argument.students", "The students")))))


def sets_by_mask(students: Iterable[str]) -> list[Students]:
    sets: list[Students] = [frozenset()]
    for student in students:
        sets += [each | {student} for each in sets]
    return sets


def table_of(sets: Sequence[Students], rows: Iterable[Family]) -> Table:
    """The rule whose rows, listed by mask, are these."""
    families = (tuple(sets[each] for each in sorted(row, key=smallness)) for row in rows)
    return Table(dict(zip(sets, families, strict=True)))


def smallness(mask: int) -> tuple[int, tuple[int, ...]]:
    """Sorts masks as ``rules.base.subsets`` sorts sets."""
    return mask.bit_count(), elements(mask)


def _elements(mask: int) -> tuple[int, ...]:
    return tuple(k for k in range(mask.bit_length()) if mask >> k & 1)


elements = [_elements(mask) for mask in range(2 << MOST_CHECKED)].__getitem__
"""The positions of a mask's bits."""


def submasks(mask: int) -> Iterator[int]:
    subset = mask
    while subset:
        yield subset
        subset = (subset - 1) & mask
    yield 0
