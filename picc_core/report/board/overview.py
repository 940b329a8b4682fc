"""Draws a large market as a bar for each school, divided by how its students rank it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from heapq import nlargest
from typing import NamedTuple

from picc_core.basics.prose import counted
from picc_core.market.model import Market, rank
from picc_core.report.board.layout import NARROW, WIDE, Measures
from picc_core.report.board.scene import Scene, matching_of
from picc_core.report.board.shapes import Box, Curve, Drawing, Shape, Span, Text, fit, span_width
from picc_core.report.demand import first_choices

_MOST_SCHOOLS = 15
_MOST_ARROWS = 8
_KEY = {"1st choice": "accent", "2nd": "mid", "lower": "line"}
_PITCH = 24


class _Row(NamedTuple):
    name: str
    seats: int
    by_rank: Sequence[int]
    note: str = ""


def in_outline(market: Market, scene: Scene, narrow: bool) -> Drawing:
    """The schools that are most often a first choice, and those that the arrows touch."""
    m = NARROW if narrow else WIDE
    arrows = [each for each in scene.arrows if not each.have_moved][:_MOST_ARROWS]
    now = matching_of(market, scene.seats) if arrows else {}
    moves = [(now[each.student], each.school) for each in arrows]
    shown = {*nlargest(_MOST_SCHOOLS, market.schools, first_choices(market).__getitem__)}
    shown.update(school for move in moves for school in move if school)
    every = {school: _row(market, scene, school) for school in market.schools}
    rows = [row for school, row in every.items() if school in shown]
    places: dict[str | None, int] = {row.name: k for k, row in enumerate(rows)}
    if rest := [row for school, row in every.items() if school not in shown]:
        totals = [sum(row.by_rank[k] for row in rest) for k in range(len(_KEY))]
        rows.append(_Row(f"{len(rest):,} more", sum(row.seats for row in rest), totals))
    places[None] = len(rows)
    outside = len(market.students) - sum(map(len, scene.seats.values()))
    edge = m.width - m.width / 9
    shapes = _key(m)
    for k, row in enumerate(rows):
        shapes += _bar(row, _level(k), edge, m)
    title = [Span("No school: ", bold=True), Span(counted(outside, "student"))]
    shapes.append(Text(0, _level(len(rows)) + 4, title, m.small))
    for source, target in moves:
        y0, y1 = _level(places[source]) - 3, _level(places[target]) + 3
        reach = (m.width - edge) * min(0.5 + abs(y1 - y0) / 400, 1.1)
        shapes.append(Curve((edge + 4, y0), (edge + 4, y1), (reach, reach), "accent", True))
    words = "; ".join(f"{row.name} holds {sum(row.by_rank):,}" for row in rows)
    return Drawing(m.width, _level(len(rows)) + 12, f"{words}; {outside:,} have no school.", shapes)


def _level(row: int) -> float:
    return 38 + _PITCH * row


def _row(market: Market, scene: Scene, school: str) -> _Row:
    held = scene.seats[school]
    ranks = Counter(rank(market, student, school) for student in held)
    by_rank = [ranks[0], ranks[1], len(held) - ranks[0] - ranks[1]]
    seats = market.schools[school].capacity
    note = "closed" if school in scene.closed else ""
    return _Row(school, len(held) if seats is None else seats, by_rank, note)


def _key(m: Measures) -> list[Shape]:
    shapes: list[Shape] = []
    x = m.width / 4
    for words, colour in _KEY.items():
        span = Span(words, "muted")
        shapes += [Box(x, 5, 11, 11, colour, radius=2), Text(x + 16, 15, [span], m.small)]
        x += span_width(span, m.small) + 30
    return shapes


def _bar(row: _Row, y: float, edge: float, m: Measures) -> list[Shape]:
    """The whole bar is the school's seats."""
    held, x, length = sum(row.by_rank), m.width / 4, edge - m.width / 4 - 8.5 * m.small
    count = Span(row.note or f"{held:,} / {row.seats:,}", "warn" if held > row.seats else "muted")
    shapes: list[Shape] = [
        Text(0, y + 4, [fit(Span(row.name, bold=True), x - 6, m.small)], m.small),
        Box(x, y - 8, length, 16, "panel", radius=2),
        Text(edge - 2, y + 4, [count], m.small, True),
    ]
    for students, colour in zip(row.by_rank, _KEY.values(), strict=True):
        if students:
            width = length * students / max(row.seats, held)
            shapes.append(Box(x, y - 8, width, 16, colour, radius=0))
            x += width
    return shapes
