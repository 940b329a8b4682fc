"""Two PI and LAD rules that no ordinally concave utility rationalizes. See docs/paper.md."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

from picc_core.rules.base import Rule, Students
from picc_core.rules.utility import Utility
from picc_core.theory.tiebreak import choices


def _ranked(*ties: str) -> Utility:
    """Ties of sets, best first, in which each letter is a student."""
    steps = enumerate(reversed(ties), 1)
    values = {frozenset(each): Fraction(value) for value, tie in steps for each in tie.split()}
    return Utility({**values, frozenset(): Fraction(0)})


SMALLEST = _ranked("ab ac ad bc bd cd", "ce de", "a b c d", "e")
"""Two seats for a, b, c and d, who tie. A spare seat goes to e, but not beside a or b."""

ACCEPTANT = _ranked("ab ac ad bc bd cd", "af bf ce de", "ae be cf df", "ef", "a b c d e f")
"""The same, where f fills the seat that e may not, so that both seats are always filled."""

COUNTEREXAMPLES = {5: SMALLEST, 6: ACCEPTANT}
"""By their number of students."""

Change = Literal["worse", "as good", "better"] | None
"""How a set compares with the one that it replaces, or ``None`` if the choices do not tell."""


class Exchange(NamedTuple):
    """Two sets after one student has passed from the first to the second."""

    returned: str | None
    """Who went the other way, if anyone."""
    first: Students
    first_change: Change
    second: Students
    second_change: Change

    @property
    def is_ruled_out(self) -> bool:
        """Ordinal concavity asks that one set gains, or that neither changes in value."""
        changes = {self.first_change, self.second_change}
        return "worse" in changes and changes <= {"worse", "as good"}


def exchanges(rule: Rule, first: Students, second: Students, student: str) -> list[Exchange]:
    """Every way to pass a student, with what any utility that gives the rule must think of it.

    >>> ways = exchanges(SMALLEST, frozenset("a"), frozenset("cd"), "a")
    >>> [way.returned for way in ways if not way.is_ruled_out]
    ['c', 'd']
    """
    found = []
    for returned in [None, *sorted(second - first)]:
        moved = {student} if returned is None else {student, returned}
        one, other = first ^ moved, second ^ moved
        found.append(
            Exchange(
                returned, one, revealed(rule, first, one), other, revealed(rule, second, other)
            )
        )
    return found


def revealed(rule: Rule, old: Students, new: Students) -> Change:
    """What the choice from both sets together says of the new one."""
    best = choices(rule, old | new)
    if old in best:
        return "as good" if new in best else "worse"
    return "better" if new in best else None
