"""Weighted matroids: choose the heaviest independent set.

Students without a weight are never chosen. Weights may be zero or negative.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_name
from picc_core.rules.arguments import Number, count, exact_weights, function, members
from picc_core.rules.assignment import Assignment
from picc_core.rules.base import Rule, Students
from picc_core.rules.custom import UtilityFunction
from picc_core.rules.engine.weighted_seats import Seats
from picc_core.rules.laminar import Group, LaminarConcave, crossing

Limits = Iterable[tuple[Iterable[str], int]]


def uniform_matroid(weights: Mapping[str, Number], rank: int) -> Rule:
    """The heaviest set of at most so many students.

    Parameters
    ----------
    weights : mapping or pandas Series
        A number for each student who may be chosen.
    rank : int
        The most students to choose.

    Notes
    -----
    The rule is PI and LAD by construction, and judges a choice in near-linear time.

    Examples
    --------
    >>> [sorted(s) for s in uniform_matroid({"a": 2, "b": 1, "c": 1}, 2).choices("abc")]
    [['a', 'b'], ['a', 'c']]
    """
    return LaminarConcave(_singles(exact_weights(weights)), count(rank), rejects_unlisted=True)


def laminar_matroid(weights: Mapping[str, Number], limits: Limits) -> Rule:
    """The heaviest set with at most so many from each of some groups.

    Parameters
    ----------
    weights : mapping or pandas Series
        A number for each student who may be chosen.
    limits : iterable of (students, int)
        Groups, nested or disjoint, each with the most that may be chosen from it.

    Notes
    -----
    The rule is PI and LAD by construction. Judging a choice is near-linear in the students, and
    polynomial in the groups.

    Examples
    --------
    >>> rule = laminar_matroid({"a": 3, "b": 2, "c": 1}, [({"a", "b"}, 1)])
    >>> [sorted(chosen) for chosen in rule.choices("abc")]
    [['a', 'c']]
    """
    exact = exact_weights(weights)
    groups = [
        Group(frozenset(some), (Fraction(0),) * (min(most, len(some)) + 1))
        for some, most in _groups(limits, exact, say("argument.limits", "The limits"))
    ]
    if found := crossing([group.members for group in groups]):
        raise MarketError(
            say(
                "matroid.crossing",
                "The limits are not laminar: groups {first} and {second} share {student:quoted},"
                " but neither holds the other.",
                first=found.first,
                second=found.second,
                student=found.student,
            )
        )
    return LaminarConcave((*groups, *_singles(exact)), rejects_unlisted=True)


def transversal_matroid(weights: Mapping[str, Number], seats: Limits) -> Rule:
    """The heaviest set that can be seated.

    Parameters
    ----------
    weights : mapping or pandas Series
        A number for each student who may be chosen.
    seats : iterable of (students, int)
        For each kind of seat, who is eligible and how many there are.

    Notes
    -----
    The rule is PI and LAD by construction. Seating a student takes one search for a longest path
    among the kinds of seat.

    Examples
    --------
    >>> rule = transversal_matroid({"a": 3, "b": 2, "c": 1}, [({"a", "b"}, 1), ({"a"}, 1)])
    >>> [sorted(chosen) for chosen in rule.choices("abc")]
    [['a', 'b']]
    """
    kinds = _groups(seats, exact_weights(weights), say("argument.seats", "The seats"))
    return Assignment(tuple(Seats(number, some) for some, number in kinds))


def oracle_matroid(
    weights: Mapping[str, Number], independent: Callable[[Students], bool], *, vouch: bool = False
) -> Rule:
    """The heaviest set that passes a test.

    Parameters
    ----------
    weights : mapping or pandas Series
        A number for each student who may be chosen.
    independent : callable
        Takes a frozenset of students, written as the rule was asked: in a market, as text.
    vouch : bool
        Affirms that the independent sets form a matroid, which is then not checked.

    Notes
    -----
    Judging a choice among n students takes O(n²) calls if vouched for, and 2ⁿ otherwise.

    Examples
    --------
    >>> oracle_matroid({"a": 2, "b": 1}, lambda chosen: len(chosen) < 2).choices("ab")
    [frozenset({'a'})]
    """
    exact = exact_weights(weights)
    test = function(independent, say("argument.independence", "The test of independence"))
    weight = _Weight(exact, test)
    return UtilityFunction(vouch, vouch, weight, frozenset(exact))


@dataclass(frozen=True)
class _Weight:
    weights: Mapping[str, Fraction]
    independent: Callable[[Students], bool]

    def __call__(self, chosen: Students) -> Fraction | int | None:
        names = set(map(as_name, chosen))
        feasible = not chosen or (names <= self.weights.keys() and self.independent(chosen))
        return sum(self.weights[name] for name in names) if feasible else None


def _singles(weights: Mapping[str, Fraction]) -> tuple[Group, ...]:
    return tuple(Group(frozenset([i]), (Fraction(0), weights[i])) for i in sorted(weights))


def _groups(
    given: Limits, weights: Mapping[str, Fraction], what: Message
) -> list[tuple[dict[str, Fraction], int]]:
    """The weights of each group's students, and its number."""
    pairs = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(pair, Collection) and len(pair) == 2 for pair in pairs):
        raise MarketError(
            say(
                "argument.not-pairs",
                "{what} must be pairs, as in [(students, number), ...].",
                what=what,
            )
        )
    return [(_group(students, weights), count(number)) for students, number in pairs]


def _group(students: Iterable[str], weights: Mapping[str, Fraction]) -> dict[str, Fraction]:
    if isinstance(students, str) and students in weights:
        students = [students]
    names = list(map(as_name, members(students, say("argument.group", "A group"))))
    # A mask, or a slice of the weights, has its students in the index: its values limit nobody.
    is_labelled = hasattr(students, "keys") and all(as_name(i) in weights for i in students.keys())  # noqa: SIM118
    if is_labelled and not all(name in weights for name in names):
        raise MarketError(
            say(
                "matroid.series",
                "A group is a Series whose values are not all students with a weight. Pass a list"
                " of its values, or of its index.",
            )
        )
    return {name: weights[name] for name in names if name in weights}
