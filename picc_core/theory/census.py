"""Counts the PI rules that have an ordinally concave utility, and checks each one that is built."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from random import Random
from string import ascii_lowercase
from typing import NamedTuple

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.rules.base import Rule
from picc_core.rules.utility import Utility
from picc_core.theory.building import MOST_LISTED, pi_builder, pi_rules
from picc_core.theory.concavify import concave_values
from picc_core.theory.finding import MOST_SEARCHED
from picc_core.theory.properties import holds
from picc_core.theory.tabulation import Tabulation, sets_by_mask, table_of

MOST_SAMPLES = 100_000


class Count(NamedTuple):
    """What was covered among the PI rules on one number of students."""

    students: int
    exhaustive: bool
    rules: int
    concave: int
    """How many have a utility that gave their choices and met the definition."""
    lad: int
    """How many of those are LAD."""
    size_restricted: int
    """How many of those utilities are size-restricted concave too, as in ``thm:fPI``."""
    without: list[Rule]


def census(sizes: Iterable[int], samples: int, seed: int) -> list[Count]:
    """Every rule where they can be listed, and so many different ones from a walk elsewhere."""
    sizes = sorted(set(sizes))
    if not all(1 <= size <= MOST_SEARCHED for size in sizes):
        raise MarketError(
            say("census.size", "Rules are counted on 1 to {most} students.", most=MOST_SEARCHED)
        )
    if not 1 <= samples <= MOST_SAMPLES:
        raise MarketError(
            say(
                "census.sample",
                "A sample has 1 to {most} rules, not {found}.",
                most=MOST_SAMPLES,
                found=samples,
            )
        )
    return [_count(ascii_lowercase[:size], samples, seed) for size in sizes]


def _count(students: str, samples: int, seed: int) -> Count:
    exhaustive = len(students) <= MOST_LISTED
    concave = lad = size_restricted = 0
    without = []
    for rule in pi_rules(students) if exhaustive else _sample(students, samples, seed):
        table = Tabulation(rule, students)
        values = concave_values(table)
        if values is None:
            without.append(rule)
            continue
        built = Tabulation(
            Utility(dict(zip(table.sets, map(Fraction, values), strict=True))), students
        )
        if built.rows != table.rows or not holds(built, "ordinally_concave"):
            raise AssertionError(f"The utility built for {rule.to_dict()} is wrong.")
        concave += 1
        if holds(table, "lad"):
            lad += 1
            size_restricted += bool(holds(built, "size_restricted_concave"))
    total = concave + len(without)
    return Count(len(students), exhaustive, total, concave, lad, size_restricted, without)


def _sample(students: str, samples: int, seed: int) -> Iterator[Rule]:
    sets, seen = sets_by_mask(students), set()
    for rows in pi_builder(len(students)).walk(Random(seed)):
        if rows not in seen:
            seen.add(rows)
            yield table_of(sets, rows)
        if len(seen) == samples:
            return
