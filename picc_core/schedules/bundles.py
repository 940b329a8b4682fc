"""One student's best bundle at given prices, by branch and bound."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from picc_core.schedules.catalogue import Bundle

_MOST_STEPS = 200
"""The search is exponential in the seats, and good bundles come early."""


def cheapest_bundle(
    options: list[tuple[int, int]],
    conflicts: Sequence[int],
    seat_costs: Sequence[int],
    to_beat: int,
    is_allowed: Callable[[Bundle], bool],
) -> tuple[int, Bundle] | None:
    """The cheapest allowed bundle that is found below a cost, with its own cost.

    ``options`` are pairs of a cost and a session. A bundle also pays the first of the
    ``seat_costs``, which rise, for its first seat, and so on. It has no more seats than those.

    >>> cheapest_bundle([(1, 0), (2, 1), (4, 2)], [0b011, 0b011, 0b100], [-9, -9], 0, bool)
    (-13, (0, 2))
    """
    best: Bundle | None = None
    steps = _MOST_STEPS

    def extend(chosen: Bundle, cost: int, rest: list[tuple[int, int]]) -> None:
        nonlocal best, to_beat, steps
        steps -= 1
        further = seat_costs[len(chosen) :]
        for position, (own, session) in enumerate(rest):
            least = cost
            for seat, (other, _) in zip(further, rest[position:], strict=False):
                if seat + other >= 0:
                    break
                least += seat + other
            if least >= to_beat or steps < 0:
                return
            longer, total = (*chosen, session), cost + further[0] + own
            if len(further) > 1:
                blocked = conflicts[session]
                extend(longer, total, [o for o in rest[position:] if not blocked >> o[1] & 1])
            if total < to_beat and is_allowed(bundle := tuple(sorted(longer))):
                best, to_beat = bundle, total

    extend((), 0, sorted(options))
    return None if best is None else (to_beat, best)
