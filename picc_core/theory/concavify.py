"""Builds an ordinally concave utility for a PI rule, or shows that it has none.

All the sets with one closure form a *class*, whose best sets must have one value. Concavity asks of
a class that it lie below, or level with, one of some other classes. Raising those others never
hurts, so the classes can be put in levels greedily from the top. docs/paper.md has the proof.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from picc_core.basics.witness import Witness
from picc_core.rules.base import Rule, Students
from picc_core.theory.rationalization import closure_masks
from picc_core.theory.tabulation import Tabulation, elements, smallness
from picc_core.theory.weights import path_independence


class _Need(NamedTuple):
    """A class must be ``below`` one class or ``at_most`` another. Bit c stands for closure c."""

    below: int
    at_most: int


_Exchange = tuple[int, int, int]
"""Two sets, and the position of a student who passes from the first to the second."""
_Needs = Mapping[int, Mapping[_Need, _Exchange | None]]
"""For each class its needs, each with the exchange that causes it, unless a choice does."""


def concave_utility(rule: Rule, students: Iterable[str]) -> dict[Students, int] | None:
    """An ordinally concave utility that rationalizes the rule, or ``None`` if there is none.

    ``None`` is a proof, and ``check_rule(...).witnesses["concavifiable"]`` gives its steps. Only
    PI rules have such a utility (``thm:oc-PI``), and from five students on not all of them do.

    Parameters
    ----------
    rule : Rule
    students : iterable of str
        Nine at most.

    Returns
    -------
    dict or None
        A whole number for every set of these students, 0 for the empty one.

    Notes
    -----
    After the check that the rule is PI, this takes O(n²4ⁿ) steps to list the inequalities for
    n students, and solves them without any search.

    Examples
    --------
    >>> from picc_core import loads
    >>> utility = concave_utility(loads("{a} = {b} > {}").schools["C"], "ab")
    >>> [(sorted(each), value) for each, value in utility.items()]
    [([], 0), (['a'], 2), (['b'], 2), (['a', 'b'], 1)]
    """
    table = Tabulation(rule, students)
    values = None if path_independence(table) else concave_values(table)
    return None if values is None else table.keyed(values)


def concave_values(table: Tabulation) -> list[int] | None:
    """For a PI rule. Within a class, a set is worth less for each member that must be rejected."""
    closures = closure_masks(table)
    needs = _needs(table, closures)
    levels, stuck = _levels(needs, set(needs))
    if stuck:
        return None
    keys = [
        (-levels[closures[offered]], max(map(int.bit_count, family)) - offered.bit_count())
        for offered, family in enumerate(table.rows)
    ]
    ranks = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return [ranks[key] - ranks[keys[0]] for key in keys]


def obstacle(table: Tabulation) -> Witness | None:
    """For a PI rule: some classes of which none can be the best, if there are such."""
    needs = _needs(table, closure_masks(table))
    stuck = _levels(needs, set(needs))[1]
    if not stuck:
        return None
    for each in sorted(stuck):
        if each in stuck:
            stuck = _levels(needs, stuck - {each})[1] or stuck
    unmet = _top(needs, stuck)[1]
    steps = [_step(table, each, need, needs[each][need]) for each, need in unmet.items()]
    clauses = "; ".join(clause for clause, _ in steps)
    text = f"Such a utility would need: {clauses}. So none of these sets could be worth the most."
    return Witness("concavifiable", text, {"steps": [data for _, data in steps]})


def _needs(table: Tabulation, closures: list[int]) -> _Needs:
    needs: dict[int, dict[_Need, _Exchange | None]] = {}
    for closed in set(closures):
        outsiders = elements(len(closures) - 1 & ~closed)
        needs[closed] = {_Need(1 << closures[closed | 1 << k], 0): None for k in outsiders}
    kept = [each for each in table.menus if each in table.rows[each]]
    for second in kept:
        best = table.rows[closures[second]]
        for k in elements(closures[second] & ~second):
            # Taking the student never helps the second set, and these returns leave it as good.
            returns = [(j, second ^ 1 << k ^ j in best) for j in (0, *_bits(second))]
            for first in kept:
                if first >> k & 1 and (need := _need(table, closures, first, k, returns)):
                    needs[closures[first]].setdefault(need, (first, second, k))
    return needs


def _need(
    table: Tabulation, closures: list[int], first: int, k: int, returns: list[tuple[int, bool]]
) -> _Need | None:
    """What passing a student on asks of the first set's class, unless the choices ensure it."""
    own, below, at_most = closures[first], 0, 0
    for returned, is_harmless in returns:
        if not returned & first:
            after = first ^ 1 << k | returned
            other, may_tie = closures[after], is_harmless and after in table.rows[after]
            if not own & ~other and (may_tie or other != own):
                return None
            if other & ~own and may_tie:
                at_most |= 1 << other
            elif other & ~own:
                below |= 1 << other
    return _Need(below & ~at_most, at_most)


def _levels(needs: _Needs, classes: set[int]) -> tuple[dict[int, int], set[int]]:
    """Each class's level, from 0 at the top, and the classes that fit in none."""
    levels: dict[int, int] = {}
    depth = 0
    while top := _top(needs, classes)[0]:
        levels |= dict.fromkeys(top, depth)
        classes, depth = classes - top, depth + 1
    return levels, classes


def _top(needs: _Needs, classes: set[int]) -> tuple[set[int], dict[int, _Need]]:
    """The most classes that can share the top value among these, and what stops each other one."""
    higher = ~sum(1 << each for each in classes)
    level = -1
    unmet: dict[int, _Need] = {}
    while True:
        before = level
        for each in sorted(classes - unmet.keys(), key=smallness):
            lacking = (n for n in needs[each] if not (n.below & higher or n.at_most & level))
            if need := next(lacking, None):
                unmet[each] = need
                level ^= 1 << each
        if level == before:
            return classes - unmet.keys(), unmet


def _step(
    table: Tabulation, own: int, need: _Need, exchange: _Exchange | None
) -> tuple[str, dict[str, Any]]:
    """One need in words and as data. A best set stands for each class."""

    def best(closed: int) -> int:
        return min(table.rows[closed], key=smallness)

    below, at_most = ([best(bit.bit_length() - 1) for bit in _bits(each)] for each in need)
    bounds = [f"< u({table.show(s)})" for s in below] + [f"≤ u({table.show(s)})" for s in at_most]
    clause = f"u({table.show(best(own))}) {' or '.join(bounds)}"
    data: dict[str, Any] = {
        "set": table.names(best(own)),
        "below": list(map(table.names, below)),
        "at_most": list(map(table.names, at_most)),
    }
    if exchange:
        first, second, student = exchange[0], exchange[1], table.students[exchange[2]]
        clause += f", to pass {student} from {table.show(first)} to {table.show(second)}"
        data |= {"first": table.names(first), "second": table.names(second), "student": student}
    return clause, data


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield mask & -mask
        mask &= mask - 1
