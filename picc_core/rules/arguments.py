"""Checks what callers pass to the rules written in Python, be it from pandas or NumPy."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from picc_core.basics.arithmetic import LARGEST_COUNT, exact, whole
from picc_core.basics.checking import not_a_count, shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_name

Number = int | float | Fraction | str
"""Text such as ``"1/3"`` counts too, and so do NumPy's numbers."""

_Value = TypeVar("_Value")


def function(value: _Value, what: Message) -> _Value:
    """``what`` is the subject of the sentence that refuses anything else, here and below."""
    if not callable(value):
        raise MarketError(
            say(
                "argument.not-a-function",
                "{what} must be a function, not {found}.",
                what=what,
                found=shown(value),
            )
        )
    return value


def members(value: Any, what: Message) -> list[Any]:
    """Some students, by the caller's own ids."""
    found = list(value) if isinstance(value, Iterable) else None
    if found is None or not all(isinstance(each, Hashable) for each in found):
        raise MarketError(
            say(
                "argument.not-a-collection",
                "{what} must be a collection of names or ids, not {found}.",
                what=what,
                found=shown(value),
            )
        )
    return found


def count(value: object) -> int:
    number = int(value) if isinstance(value, bool) else whole(value)
    if number is None or not 0 <= number <= LARGEST_COUNT:
        raise MarketError(not_a_count(value))
    return number


def exact_number(value: object) -> Fraction | None:
    """A fraction. It may be huge, as powers of two often are."""
    return Fraction(value) if isinstance(value, int | Fraction) else exact(value)


def exact_weights(weights: Mapping[str, Number]) -> dict[str, Fraction]:
    """Weights by name. Only ``items`` is used, since a pandas Series iterates over its values."""
    if not hasattr(weights, "items"):
        raise MarketError(
            say(
                "weights.not-a-mapping",
                "The weights must be a mapping from students to numbers, not {found}.",
                found=shown(weights),
            )
        )
    named: dict[str, Fraction] = {}
    for student, weight in weights.items():
        name, number = as_name(student), exact_number(weight)
        if name in named:
            raise MarketError(
                say(
                    "weights.given-twice",
                    "The weight of {student:quoted} is given twice.",
                    student=name,
                )
            )
        if number is None:
            raise MarketError(
                say(
                    "weights.not-a-number",
                    "The weight of {student} is {found}, which is not a number.",
                    student=name,
                    found=shown(weight),
                )
            )
        named[name] = number
    return named


def by_names(students: object) -> dict[str, Any]:
    """The caller's id for each name."""
    named: dict[str, Any] = {}
    for student in set(members(students, say("argument.students", "The students"))):
        if (name := as_name(student)) in named:
            raise MarketError(
                say("argument.id-twice", "The id {name:quoted} is given twice.", name=name)
            )
        named[name] = student
    return named
