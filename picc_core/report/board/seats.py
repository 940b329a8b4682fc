"""Which seats of a school are drawn, and who sits in the reserved ones."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from picc_core.market.model import Market
from picc_core.report.board.wording import reserves

_FEWEST, _ALL_DRAWN = 2, 4


class Seat(NamedTuple):
    reserved_for: str | None
    student: str | None


def seat_count(market: Market, school: str) -> int:
    """How many seats are drawn for an empty school. A large one shows only as many as may fill."""
    capacity = market.schools[school].capacity
    plenty = min(2 * len(market.students) // len(market.schools), len(market.applicants[school]))
    if capacity is None:
        return _FEWEST
    return capacity if capacity <= _ALL_DRAWN else min(capacity, max(plenty, _FEWEST))


def seating(market: Market, school: str, held: Sequence[str]) -> list[Seat]:
    """The seats to draw, the reserved ones first."""
    rule, count = market.schools[school], seat_count(market, school)
    kinds = [
        kind for kind, n in reserves(rule).items() for _ in range(min(n, max(count, len(held))))
    ]
    filled = _claimants(market, kinds, held)
    others = [student for student in held if student not in filled.values()]
    # Open seats fill first. Only then does a reserve that nobody claims go to someone else.
    open_seats = (rule.capacity or 0) - sum(reserves(rule).values())
    spare = iter(others[open_seats:])
    seats = [Seat(kind, filled.get(k) or next(spare, None)) for k, kind in enumerate(kinds)]
    seats += [Seat(None, student) for student in [*others[:open_seats], *spare]]
    return seats + [Seat(None, None)] * (count - len(seats))


def _claimants(market: Market, kinds: Sequence[str], held: Collection[str]) -> dict[int, str]:
    """Who fills which of the seats that are reserved for these types, as many as can be."""
    filled: dict[int, str] = {}

    def place(student: str, tried: set[int]) -> bool:
        for seat, kind in enumerate(kinds):
            if kind in market.types[student] and seat not in tried:
                tried.add(seat)
                if seat not in filled or place(filled[seat], tried):
                    filled[seat] = student
                    return True
        return False

    for student in held:
        free = (
            k for k, kind in enumerate(kinds) if k not in filled and kind in market.types[student]
        )
        if (seat := next(free, None)) is None:
            place(student, set())
        else:
            filled[seat] = student
    return filled
