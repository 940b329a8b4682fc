"""The rules that a search tries on one number of students."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, islice, product
from random import Random
from string import ascii_lowercase

from picc_core.rules.base import Students
from picc_core.rules.table import Table
from picc_core.rules.utility import Utility
from picc_core.theory.building import Builder
from picc_core.theory.counterexamples import COUNTEREXAMPLES
from picc_core.theory.tabulation import table_of

_EFFORT = 550_000
"""How many rows are tried at one size. It is enough for the PI rules on four students."""
_EFFORT_OF_A_TEST = 50
_SAMPLES = 24_000
"""Divided by the number of sets, so that each size takes about as long."""


def known(students: list[str]) -> Iterator[Utility]:
    """Rules that are too rare for a sample to meet."""
    if rule := COUNTEREXAMPLES.get(len(students)):
        name = dict(zip(ascii_lowercase, students, strict=False)).__getitem__
        yield Utility({frozenset(map(name, each)): value for each, value in rule.values.items()})


def listed(builders: Sequence[Builder], sets: Sequence[Students]) -> Iterator[Table]:
    """Every table, up to renaming. Where they are too many, this ends in an ``EffortError``."""
    effort: float = _EFFORT
    for builder in builders:
        builder.effort = effort
        for rows, *_ in builder.kinds():
            builder.effort -= _EFFORT_OF_A_TEST
            yield table_of(sets, rows)
        effort = builder.effort


def sampled(builders: Sequence[Builder], sets: Sequence[Students]) -> Iterator[Table]:
    for builder in builders:
        steps = islice(builder.walk(Random(0)), _SAMPLES // len(sets))
        yield from (table_of(sets, rows) for rows, _ in groupby(steps))


def utilities(sets: Sequence[Students]) -> Iterator[Utility]:
    """On two students, these values give every order of the sets and of u(ab) and u(a) + u(b)."""
    values: Iterable[Sequence[int | None]]
    if len(sets) <= 4:
        values = product([1, 2, None, 0, -1, 3, -2, 4, -3, -4], repeat=len(sets) - 1)
    else:
        rng = Random(0)
        values = (_drawn(rng, sets[1:]) for _ in range(_SAMPLES // len(sets)))
    for each in values:
        pairs = zip(sets, [0, *each], strict=True)
        feasible = {s: Fraction(value) for s, value in pairs if value is not None}
        if frozenset().union(*feasible) == sets[-1]:  # or it would be a rule on fewer students
            yield Utility(feasible)


def _drawn(rng: Random, sets: Sequence[Students]) -> list[int | None]:
    """Values near a sum of weights within a capacity, since concave utilities are rare."""
    weights = {student: rng.randint(0, 3) for student in sorted(sets[-1])}
    seats, noise = rng.randint(1, len(weights)), rng.random()
    values: list[int | None] = []
    for each in sets:
        if rng.random() < noise:
            values.append(rng.choice([None, *range(-1, 7)]))
        elif len(each) <= seats:
            values.append(sum(weights[student] for student in each))
        else:
            values.append(None)
    return values
