"""The Board's measures, and the routes of its arrows.

The schools stand in two columns, and every seat faces the aisle between them. Arrows keep to the
aisle, so none can pass behind a card.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from picc_core.report.board.scene import Arrow
from picc_core.report.board.shapes import Curve, Span


class Measures(NamedTuple):
    """Lengths in pixels. ``better`` is the sign between two names in a ranking."""

    width: int
    column: int
    pad: int
    """Between a school's edge and its cards."""
    gap: int
    """Between two cards."""
    name: float
    small: float
    """The two sizes of type."""
    better: str

    def left(self, side: int) -> float:
        """Where the left (0) or the right (1) column begins."""
        return side * (self.width - self.column)

    def ranking(self, ties: Sequence[Sequence[Span]]) -> list[list[Span]]:
        """Names, best first and with ``=`` for a tie, as words to be wrapped."""
        words = []
        for *others, last in ties:
            words += [[name, Span(" = ", "muted")] for name in others]
            words.append([last, Span(f" {self.better} ", "muted")])
        if words:
            words[-1].pop()
        return words


WIDE = Measures(width=780, column=320, pad=8, gap=4, name=14, small=12, better=">")
NARROW = Measures(width=358, column=162, pad=4, gap=4, name=12.5, small=10.5, better="›")
COMPACT = Measures(width=780, column=332, pad=5, gap=2, name=12.5, small=12, better="›")


class Spot(NamedTuple):
    """A card's place in the left (0) or the right (1) column, by its top."""

    side: int
    y: float


def curves(routes: Sequence[tuple[Arrow, Spot, Spot]], m: Measures, height: float) -> list[Curve]:
    """Each route is an arrow, its student's card and its other end. Faint ones are drawn first."""
    ends = [(far, card) if arrow.have_moved else (card, far) for arrow, card, far in routes]
    levels = _levels(ends, height)
    edges = (m.column - m.pad, m.width - m.column + m.pad)
    into_aisle = (1, -1)
    found = []
    for k, ((arrow, _, _), (start, end)) in enumerate(zip(routes, ends, strict=True)):
        # Within one column, a longer arrow swings further out, so that the two stay apart.
        share = 0.5 if start.side != end.side else min(0.3 + abs(start.y - end.y) / 700, 0.95)
        reach = max(share * (edges[1] - edges[0]), 20)
        is_rejection = arrow.have_moved and arrow.tone == "warn"
        found.append(
            Curve(
                (edges[start.side], levels[start, k]),
                (edges[end.side] + into_aisle[end.side], levels[end, k]),
                (reach * into_aisle[start.side], reach * into_aisle[end.side]),
                arrow.tone,
                thick=arrow.tone != "muted" and not is_rejection,
                dashed=arrow.tone == "warn",
                student=arrow.student,
            )
        )
    return sorted(found, key=lambda curve: curve.thick)


def _levels(ends: Sequence[tuple[Spot, Spot]], height: float) -> dict[tuple[Spot, int], float]:
    """The height at which the k-th arrow touches a card. Those at one card are spread over it."""
    meeting: dict[Spot, list[tuple[tuple[float, ...], int]]] = {}
    for k, (start, end) in enumerate(ends):
        meeting.setdefault(start, []).append((_bearing(start, end, k), k))
        meeting.setdefault(end, []).append((_bearing(end, start, k), k))
    levels = {}
    for spot, arrows in meeting.items():
        pitch = min(13, 0.75 * height / len(arrows))
        for place, (_, k) in enumerate(sorted(arrows)):
            levels[spot, k] = spot.y + height / 2 + pitch * (place - (len(arrows) - 1) / 2)
    return levels


def _bearing(here: Spot, there: Spot, number: int) -> tuple[float, ...]:
    """Orders the arrows at one card from the top, so that they fan out without crossing."""
    if here.side != there.side:
        return 0, there.y, number
    return (-1, -there.y, number) if there.y < here.y else (1, -there.y, -number)
