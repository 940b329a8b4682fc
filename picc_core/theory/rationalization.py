"""Utilities that produce a rule's choices, and the closure operator behind one of them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import or_

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say, verbatim
from picc_core.basics.witness import Witness
from picc_core.rules.base import Rule, Students
from picc_core.theory.tabulation import Tabulation, submasks
from picc_core.theory.weights import path_independence


def closure(rule: Rule, students: Iterable[str]) -> dict[Students, Students]:
    """The paper's τ: for each set, the union of the offers that share a best set with it.

    It is a closure operator when the rule is PI (``prop:closure``).

    Parameters
    ----------
    rule : Rule
    students : iterable of str
        Nine at most.

    Notes
    -----
    This reads every best set of every offer: O(3ⁿ) for n students.

    Examples
    --------
    >>> from picc_core import uniform_matroid
    >>> sorted(closure(uniform_matroid({"a": 2, "b": 1}, 1), "ab")[frozenset("a")])
    ['a', 'b']
    """
    table = Tabulation(rule, students)
    closures = closure_masks(table)
    return {table.given(each): table.given(closures[each]) for each in table.menus}


def closure_utility(rule: Rule, students: Iterable[str]) -> dict[Students, int]:
    """The utility of ``thm:rationalize`` for a PI rule, shifted to be 0 at the empty set.

    Parameters
    ----------
    rule : Rule
    students : iterable of str
        Nine at most.

    Notes
    -----
    Most of the work is the check that the rule is PI, which grows like 5ⁿ for n students.

    Examples
    --------
    >>> from picc_core import uniform_matroid
    >>> list(closure_utility(uniform_matroid({"a": 2, "b": 1}, 1), "ab").values())
    [0, 2, 1, 1]
    """
    table = Tabulation(rule, students)
    if witness := path_independence(table):
        cause = say("utility.not-pi", "The rule is not PI, so use revealed_utility.")
        raise MarketError(cause.then(verbatim(witness.text)))
    return table.keyed(closure_values(table))


def revealed_utility(rule: Rule, students: Iterable[str]) -> dict[Students, int]:
    """The utility of the first appendix for any rationalizable rule, 0 at the empty set.

    Parameters
    ----------
    rule : Rule
    students : iterable of str
        Nine at most.

    Notes
    -----
    Closing revealed preference takes O(4ⁿ) steps for n students.

    Examples
    --------
    >>> from picc_core import uniform_matroid
    >>> list(revealed_utility(uniform_matroid({"a": 2, "b": 1}, 1), "ab").values())
    [0, 3, 1, -1]
    """
    table = Tabulation(rule, students)
    if witness := rationalizability(table):
        cause = say("utility.not-rationalizable", "The rule is not rationalizable.")
        raise MarketError(cause.then(verbatim(witness.text)))
    return table.keyed(revealed_values(table))


def closure_masks(table: Tabulation) -> list[int]:
    widest = [0] * len(table.rows)
    for offered, family in enumerate(table.rows):
        for chosen in family:
            widest[chosen] |= offered
    return [reduce(or_, (widest[chosen] for chosen in family)) for family in table.rows]


def closure_values(table: Tabulation) -> list[int]:
    closures = closure_masks(table)
    values = [closures[s].bit_count() - (s not in family) for s, family in enumerate(table.rows)]
    return [value - values[0] for value in values]


def revealed_values(table: Tabulation) -> list[int]:
    """How many sets each is revealed to be at least as good as; never-chosen sets come last."""
    ever_chosen = frozenset[int]().union(*table.rows)
    reach = _reach(table)
    values = [reach[s].bit_count() if s in ever_chosen else 0 for s in range(len(reach))]
    return [value - values[0] for value in values]


def rationalizability(table: Tabulation) -> Witness | None:
    """A rule is rationalizable unless revealed preference has a cycle with a strict step."""
    reach = _reach(table)
    for offered in table.menus:
        chosen = min(table.rows[offered])
        for other in sorted(submasks(offered)):
            if other not in table.rows[offered] and reach[other] >> chosen & 1:
                return _cycle(table, [(offered, chosen, other), *_path(table, other, chosen)])
    return None


def _reach(table: Tabulation) -> list[int]:
    """Bit t of ``reach[s]``: s is revealed, perhaps indirectly, to be at least as good as t."""
    reach = [0] * len(table.rows)
    for offered, family in enumerate(table.rows):
        available = sum(1 << each for each in submasks(offered))
        for chosen in family:
            reach[chosen] |= available
    for middle in range(len(reach)):
        reach = [row | reach[middle] if row >> middle & 1 else row for row in reach]
    return reach


def _path(table: Tabulation, start: int, end: int) -> list[tuple[int, int, int]]:
    """A shortest run of (offer, set chosen from it, another of its subsets) from start to end."""
    paths: dict[int, list[tuple[int, int, int]]] = {start: []}
    queue = [start]
    for chosen in queue:
        for offered in (each for each in table.menus if chosen in table.rows[each]):
            for other in submasks(offered):
                if other not in paths:
                    paths[other] = [*paths[chosen], (offered, chosen, other)]
                    queue.append(other)
        if end in paths:
            break
    return paths[end]


def _cycle(table: Tabulation, steps: list[tuple[int, int, int]]) -> Witness:
    clauses = [
        f"from {table.show(offered)}, {table.show(chosen)} is"
        f" {'as good as' if other in table.rows[offered] else 'better than'} {table.show(other)}"
        for offered, chosen, other in steps
    ]
    keys = ("offered", "chosen", "other")
    return Witness(
        "rationalizable",
        f"No utility fits these choices: {'; '.join(clauses)}.",
        {"steps": [dict(zip(keys, map(table.names, step), strict=True)) for step in steps]},
    )
