"""An exact test for strict homogeneous inequalities, in integers."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd


def positive_direction(vectors: Sequence[Sequence[int]], size: int) -> list[int] | None:
    """A ``w`` whose product with every vector is positive, or ``None`` if there is none.

    By Gordan's theorem there is none exactly when 0 is a convex combination of the vectors. Phase
    one of the simplex method looks for that combination, and its multipliers give ``w`` when it
    fails. Bland's rule prevents cycling; fraction-free pivoting keeps every entry an integer.

    >>> positive_direction([[1, -1], [0, 1]], 2)
    [2, 1]
    >>> positive_direction([[1, -1], [-1, 0], [0, 1]], 2) is None
    True
    """
    count, height = len(vectors), size + 1
    rows = [[vector[k] for vector in vectors] for k in range(size)] + [[1] * count]
    for k, row in enumerate(rows):
        row += [int(k == column) for column in range(height)] + [int(k == size)]
    objective = [sum(column) for column in zip(*rows, strict=True)]
    basis, divisor = list(range(count, count + height)), 1
    while objective[-1]:
        column = next((j for j in range(count) if objective[j] > 0), None)
        if column is None:
            direction = [-multiplier for multiplier in objective[count : count + size]]
            return [each // (gcd(*direction) or 1) for each in direction]
        leaving = _leaving_row(rows, basis, column)
        pivot_row = rows[leaving]
        pivot = pivot_row[column]
        for row in [*rows, objective]:
            if row is not pivot_row:
                factor = row[column]
                row[:] = [
                    (a * pivot - factor * b) // divisor for a, b in zip(row, pivot_row, strict=True)
                ]
        basis[leaving], divisor = column, pivot
    return None


def _leaving_row(rows: list[list[int]], basis: list[int], column: int) -> int:
    best, *others = [k for k, row in enumerate(rows) if row[column] > 0]
    for k in others:
        difference = rows[k][-1] * rows[best][column] - rows[best][-1] * rows[k][column]
        if (difference, basis[k]) < (0, basis[best]):
            best = k
    return best
