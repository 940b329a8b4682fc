"""Tie-breaking orders that anyone can audit."""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import sha256

from picc_core.names import fold


class Lottery:
    """A strict order of students, luckiest first.

    The engine packs a student's standing at a school into one integer, the *key*
    ``cost * size + position``. Smaller is better, and ``order[key % size]`` is the student.
    """

    def __init__(self, order: Iterable[str]) -> None:
        self.order = list(order)
        self.size = len(self.order)
        self.position = dict(zip(self.order, range(self.size), strict=True))


def draw(names: Iterable[str], seed: int, *scope: str) -> list[str]:
    """Sort names by the SHA-256 of ``seed:scope:name``, with every part in its folded form.

    The order of two names depends on nothing else: not on the other names, the order of the
    input or the version of Python.

    >>> draw(["Ana", "Ben", "Cy"], 0) == draw(["Cy", "Ben", "Ana"], 0)
    True
    """
    prefix = ":".join([str(seed), *map(fold, scope), ""])
    # The inner sort settles names that differ only in letter case.
    return sorted(sorted(names), key=lambda name: sha256((prefix + fold(name)).encode()).digest())
