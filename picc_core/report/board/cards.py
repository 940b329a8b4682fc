"""Draws a small market student by student, with a card for each.

``_Board`` gives every seat its own place, so that nothing but the cards moves from one scene to the
next. Where that would not fit on a laptop's screen, ``_CompactBoard`` takes over.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

from picc_core.market.model import Market, per_market
from picc_core.report.board import wording
from picc_core.report.board.layout import COMPACT, NARROW, WIDE, Measures, Spot, curves
from picc_core.report.board.scene import Arrow, Mark, Scene, matching_of, seated
from picc_core.report.board.seats import Seat, seat_count, seating
from picc_core.report.board.shapes import (
    Box,
    Drawing,
    Piece,
    Shape,
    Span,
    Text,
    fit,
    prose,
    span_width,
    wrapped,
)

SCREEN_HEIGHT = 600
"""What a laptop's window has left for the Board, in pixels."""
_MOST_LINES = 6
_MOST_HEADING_LINES = 30
_AFTER_NAME = 6
_MOST_TIED_LAST = 3
"""On a compact Board, a longer last class of priority is called "the rest"."""

Line = list[Span]


def in_detail(market: Market, scene: Scene, narrow: bool) -> Drawing:
    if narrow:
        return _Board(market, scene, NARROW).draw()
    if _is_crowded(market):
        return _CompactBoard(market, scene, COMPACT).draw()
    return _Board(market, scene, WIDE).draw()


@per_market
def _is_crowded(market: Market) -> bool:
    """Judged while nobody is seated, when the Board is tallest, so all scenes look alike."""
    start = Scene("", "", seated(market, {}), lotteries={None: list(market.students)})
    return _Board(market, start, WIDE).draw().height > SCREEN_HEIGHT


class _Board:
    def __init__(self, market: Market, scene: Scene, measures: Measures) -> None:
        self.market, self.scene, self.m = market, scene, measures
        self.matching = matching_of(market, scene.seats)
        self.line = measures.small + 3
        self.inset = measures.pad + 6
        self.room = measures.column - 2 * self.inset
        """The width of a line of text in a card or a heading."""
        self.shapes: list[Shape] = []
        self.cards: dict[str, Spot] = {}
        self.targets: dict[str | None, Spot] = {}
        """Where an arrow meets a school: at a free seat, or else beside its name."""

    def draw(self) -> Drawing:
        top = self.lottery()
        bottoms = [top, top]
        for school, side in self.sides().items():
            bottoms[side] = self.school(school, Spot(side, bottoms[side])) + 2 * self.m.gap
        bottom = self.outside(max(bottoms))
        routes = [
            (each, self.cards[each.student], self.far_end(each)) for each in self.scene.arrows
        ]
        arrows = curves(routes, self.m, self.height)
        shapes = [*self.shapes, *map(self.card, self.market.students), *arrows]
        holds = (f"{s} holds {', '.join(held) or 'nobody'}" for s, held in self.scene.seats.items())
        return Drawing(self.m.width, bottom + 1, f"{'; '.join(holds)}.", shapes)

    def sides(self) -> dict[str, int]:
        """Each school goes into the column that is shorter so far."""
        rows, sides = [0, 0], {}
        for school in self.market.schools:
            sides[school] = side = rows.index(min(rows))
            rows[side] += 1 + seat_count(self.market, school)
        return sides

    def lines(self, x: float, top: float, lines: Sequence[Line]) -> list[Shape]:
        return [Text(x, top + self.line * k, each, self.m.small) for k, each in enumerate(lines, 1)]

    def lottery(self) -> float:
        order = self.scene.lotteries.get(None)
        if not order:
            return 1
        words = [[Span("Lottery: ", bold=True)], *self.m.ranking([[Span(i)] for i in order])]
        lines = wrapped(words, self.m.width - 2 * self.inset, self.m.small, len(words))
        self.shapes += self.lines(self.inset, -1, lines)
        return self.line * len(lines) + 9

    # Schools

    def school(self, school: str, spot: Spot) -> float:
        """Draw a school, and return where it ends."""
        m, is_closed = self.m, school in self.scene.closed
        heading, y = self.heading(school, spot)
        seats = seating(self.market, school, self.scene.seats[school])
        if is_closed and not self.scene.seats[school]:
            seats = seats[:1]
        rows, y = self.seats(school, seats, Spot(spot.side, y))
        y += m.pad - m.gap
        self.targets.setdefault(school, Spot(spot.side, spot.y + m.name - self.height / 2))
        edge = "warn" if school in self.scene.at_fault else None
        fill, stroke = (None, "line") if is_closed else ("panel", edge)
        x, height = m.left(spot.side) + 1, y - spot.y
        panel = Box(x, spot.y, m.column - 2, height, fill, stroke, 10, bool(edge), is_closed)
        self.shapes.append(Piece("school", [panel, *heading, *rows], {"school": school}))
        return y

    def heading(self, school: str, spot: Spot) -> tuple[list[Shape], float]:
        """The school's name, size and rule, and where they end."""
        m, x, size = self.m, self.m.left(spot.side), self.size(school)
        shapes: list[Shape] = [
            Text(x + m.column - self.inset, spot.y + m.name + 5, [size], m.small, ends=True)
        ]
        room, y = self.room - span_width(size, m.small) - 4, spot.y + 2
        for line in wrapped(prose(school, "ink", bold=True), room, m.name, _MOST_LINES):
            y += m.name + 3
            shapes.append(Text(x + self.inset, y, line, m.name))
        priorities = self.priorities(school, wording.priority_classes(self.market, school))
        rule = self.paragraphs([priorities, *self.conditions(school)])
        return shapes + self.lines(x + self.inset, y + 1, rule), y + self.line * len(rule) + 8

    def size(self, school: str) -> Span:
        if school in self.scene.closed:
            return Span("closed", "warn")
        return Span(wording.size(self.market.schools[school]), "muted")

    def priorities(self, school: str, classes: Sequence[Sequence[str]]) -> list[Line]:
        objectors = {
            a.student for a in self.scene.arrows if a.school == school and a.tone == "warn"
        }
        colours = dict.fromkeys(self.scene.seats[school], "accent")
        colours |= dict.fromkeys(objectors, "warn")
        return self.m.ranking([[Span(i, colours.get(i, "muted")) for i in tie] for tie in classes])

    def conditions(self, school: str) -> list[list[Line]]:
        """A paragraph for the school's own lottery, and one for each further part of its rule."""
        parts = list(map(prose, wording.conditions(self.market, school)))
        if order := self.scene.lotteries.get(school):
            ranking = self.m.ranking([[Span(i, "muted")] for i in order])
            parts.insert(0, [*prose("lottery:"), *ranking])
        return parts

    def paragraphs(self, parts: Sequence[Sequence[Line]]) -> list[Line]:
        return [
            line
            for words in parts
            for line in wrapped(words, self.room, self.m.small, _MOST_HEADING_LINES)
        ]

    def seats(self, school: str, seats: Sequence[Seat], spot: Spot) -> tuple[list[Shape], float]:
        """A row for each seat, and where the rows end."""
        shapes: list[Shape] = []
        y = spot.y
        for label, group in groupby(seats, self.reservation):
            students = [seat.student for seat in group]
            if label:
                shapes += self.band(label, len(students), Spot(spot.side, y))
                y += self.line + 2
            for student in students:
                here = Spot(spot.side, y)
                if student:
                    self.cards[student] = here
                    shapes.append(_outline(self.frame(here)))
                else:
                    self.targets.setdefault(school, here)
                    shapes.append(_free_seat(school, _outline(self.frame(here))))
                y += self.height + self.m.gap
            if label:
                y += 2
        return shapes, y

    def reservation(self, seat: Seat) -> str:
        if seat.reserved_for is None:
            return ""
        if seat.student and seat.reserved_for not in self.market.types[seat.student]:
            return f"released: {seat.reserved_for}"
        return f"reserved: {seat.reserved_for}"

    def band(self, label: str, rows: int, spot: Spot) -> list[Shape]:
        """The tint behind some reserved seats, with its label."""
        m, frame = self.m, self.frame(spot)
        height = self.line + 4 + rows * (self.height + m.gap) - m.gap
        words = fit(Span(label), self.room, m.small)
        return [
            Box(frame.x - 2, spot.y, frame.width + 4, height, "reserve", radius=8),
            Text(frame.x + 6, spot.y + m.small + 1, [words], m.small),
        ]

    def frame(self, spot: Spot, fill: str | None = None, stroke: str = "line") -> Box:
        x, width = self.m.left(spot.side) + self.m.pad, self.m.column - 2 * self.m.pad
        return Box(x, spot.y, width, self.height, fill, stroke)

    def outside(self, top: float) -> float:
        """Draw the place of those who have no school, and return where it ends."""
        m, students = self.m, [i for i, school in self.matching.items() if school is None]
        bottom = top + m.name + 13
        for k, student in enumerate(students):
            row, side = divmod(k, 2)
            self.cards[student] = Spot(side, bottom + row * (self.height + m.gap))
        if students:
            bottom = self.cards[students[-1]].y + self.height + m.pad
        self.targets[None] = Spot(0, top + m.name - self.height / 2)
        title = [Span("No school", "muted", True), Span("" if students else ": nobody", "muted")]
        shapes: list[Shape] = [
            Box(1, top, m.width - 2, bottom - top, "paper", "line", 10, dashed=True),
            Text(self.inset, top + m.name + 4, title, m.small),
        ]
        self.shapes.append(Piece("school", shapes, {"school": "", "words": "no school"}))
        return bottom

    # Students

    @cached_property
    def height(self) -> float:
        """Of every card."""
        return self.m.name + 10 + self.line * self.most_lines()

    def most_lines(self) -> int:
        """A card must not change with the scene, so this allows for any school in bold."""
        students = self.market.students
        counts = (len(self.details(i, s)) for i in students for s in (None, *students[i]))
        return max(counts, default=1)

    @cached_property
    def tags_fit_beside(self) -> bool:
        """Whether everyone's types fit on the line of their name, along with the longest note."""
        lines = (
            Span(f"↑ {i}  {wording.tags(self.market, i)}  lost the lottery")
            for i in self.market.students
        )
        return all(span_width(line, self.m.small) < self.room for line in lines)

    def wishes(self, student: str, own: str | None) -> list[Line]:
        def name(school: str) -> Span:
            if school == own:
                return Span(school, "accent", bold=True)
            is_out = (student, school) in self.scene.refusals or school in self.scene.closed
            return Span(school, "muted" if is_out else "ink", struck=is_out)

        ties = [list(map(name, tie)) for tie in self.market.ranking(student)]
        return self.m.ranking(ties) or prose("lists no school")

    def details(self, student: str, own: str | None) -> list[Line]:
        tags = "" if self.tags_fit_beside else wording.tags(self.market, student)
        return [
            *wrapped(prose(tags), self.room, self.m.small, 2),
            *wrapped(self.wishes(student, own), self.room, self.m.small, _MOST_LINES),
        ]

    def card(self, student: str) -> Piece:
        mark = self.scene.marks.get(student, Mark())
        fill = "wash" if mark.tone == "accent" else "paper"
        frame = self.frame(self.cards[student], fill, mark.tone or "line")
        name = Span(
            f"{mark.sign} {student}".strip(), "warn" if mark.tone == "warn" else "ink", True
        )
        face = self.face(student, name, mark, frame)
        return Piece("card", [frame, *face], self.handles(student, frame))

    def face(self, student: str, name: Span, mark: Mark, frame: Box) -> list[Shape]:
        """The name with a note beside it, and the list below."""
        m, x, y = self.m, frame.x + 6, frame.y + self.m.name + 2
        name = fit(name, self.room, m.name)
        details = self.details(student, self.matching[student])
        shapes = [Text(x, y, [name], m.name), *self.lines(x, y + 1, details)]
        tags = wording.tags(self.market, student) if self.tags_fit_beside else ""
        note = Span(" · ".join(filter(None, [tags, mark.note])), mark.tone or "muted")
        room = self.room - span_width(name, m.name) - 4
        if note.text and room > 5 * m.small:
            shapes.append(Text(x + self.room, y, [fit(note, room, m.small)], m.small, ends=True))
        return shapes

    def handles(self, student: str, frame: Box) -> dict[str, str]:
        """What the page needs in order to move a card, and to read it out."""
        own = self.matching[student]
        arrows = [arrow for arrow in self.scene.arrows if arrow.student == student]
        data = {
            "student": student,
            "school": own or "",
            "words": wording.read_out(student, own, arrows),
            "at": f"{frame.x:.0f} {frame.y:.0f}",
        }
        for arrow in arrows:
            if arrow.have_moved:
                earlier = self.frame(self.far_end(arrow))
                key = "via" if arrow.tone == "warn" else "from"
                data[key] = f"{earlier.x:.0f} {earlier.y:.0f}"
        return data

    def far_end(self, arrow: Arrow) -> Spot:
        return self.cards[arrow.seat_of] if arrow.seat_of else self.targets[arrow.school]


class _CompactBoard(_Board):
    """A student's list stands beside their name, and a school's free seats share one row."""

    def heading(self, school: str, spot: Spot) -> tuple[list[Shape], float]:
        classes = wording.priority_classes(self.market, school)
        has_everyone = sum(map(len, classes)) == len(self.market.applicants[school])
        if classes and has_everyone and len(classes[-1]) > _MOST_TIED_LAST:
            classes[-1] = ["the rest" if len(classes) > 1 else "all tie"]
        size = self.size(school)
        words = prose(school, "ink", bold=True)
        if size.text:
            words.append([size._replace(text=f"({size.text})"), Span(" ")])
        words += self.priorities(school, classes)
        lines = self.paragraphs([words, *self.conditions(school)])
        x = self.m.left(spot.side) + self.inset
        return self.lines(x, spot.y, lines), spot.y + self.line * len(lines) + 6

    def seats(self, school: str, seats: Sequence[Seat], spot: Spot) -> tuple[list[Shape], float]:
        shapes, y = super().seats(school, [seat for seat in seats if seat.student], spot)
        free = [seat for seat in seats if not seat.student]
        if not free:
            return shapes, y
        self.targets[school] = Spot(spot.side, y)
        row = self.frame(self.targets[school])
        width = row.width / len(free)
        for k, seat in enumerate(free):
            slot = _outline(row._replace(x=row.x + k * width, width=width))
            if seat.reserved_for is None:
                shapes.append(_free_seat(school, slot))
                continue
            label = fit(Span(seat.reserved_for), slot.width - 6, self.m.small)
            text = Text(slot.x + 4, y + self.line - 1, [label], self.m.small)
            shapes.append(_free_seat(school, slot._replace(fill="reserve"), text))
        return shapes, y + self.height + self.m.gap

    @cached_property
    def height(self) -> float:
        return 4 + self.line * self.most_lines()

    @cached_property
    def name_room(self) -> float:
        """The width of the column of names, which has room for a sign before each."""
        names = (Span(f"↑ {student}", bold=True) for student in self.market.students)
        widest = max((span_width(name, self.m.name) for name in names), default=0)
        return min(widest + _AFTER_NAME, self.room / 2)

    def details(self, student: str, own: str | None) -> list[Line]:
        words = self.wishes(student, own)
        if tags := wording.tags(self.market, student):
            words[-1].append(Span(" · ", "muted"))
            words += prose(tags)
        return wrapped(words, self.room - self.name_room, self.m.small, _MOST_LINES)

    def face(self, student: str, name: Span, mark: Mark, frame: Box) -> list[Shape]:
        """The note is left out unless the list leaves room for it."""
        m, x, y = self.m, frame.x + 6, frame.y + self.line - 1
        details = self.details(student, self.matching[student])
        shapes = [
            Text(x, y, [fit(name, self.name_room - _AFTER_NAME + 1, m.name)], m.name),
            *self.lines(x + self.name_room, frame.y - 1, details),
        ]
        note = Span(mark.note, mark.tone or "muted")
        needed = self.name_room + sum(span_width(span, m.small) for span in [*details[0], note])
        if note.text and needed + 4 < self.room:
            shapes.append(Text(x + self.room, y, [note], m.small, ends=True))
        return shapes


def _outline(card: Box) -> Box:
    """A seat is a little smaller than a card, so that it shows only while nobody is in it."""
    return Box(card.x + 1, card.y + 1, card.width - 2, card.height - 2, None, "line", dashed=True)


def _free_seat(school: str, *shapes: Shape) -> Piece:
    return Piece("seat", shapes, {"words": f"a free seat at {school}"})
