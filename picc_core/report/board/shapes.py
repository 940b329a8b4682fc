"""The few shapes that the Board is made of, and their SVG. Colours go by their names in svg.py."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from picc_core.report import svg
from picc_core.report.markup import Content, Html, tag
from picc_core.report.svg import Point


class Span(NamedTuple):
    text: str
    colour: str = "ink"
    bold: bool = False
    struck: bool = False


class Text(NamedTuple):
    """One line, which starts at ``x`` or ``ends`` there."""

    x: float
    y: float
    spans: Sequence[Span]
    size: float
    ends: bool = False


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str | None
    stroke: str | None = None
    radius: float = 6
    thick: bool = False
    dashed: bool = False


class Curve(NamedTuple):
    """An arrow that leaves ``start`` and reaches ``end`` level. Each has a reach to one side."""

    start: Point
    end: Point
    reaches: tuple[float, float]
    colour: str
    thick: bool = False
    dashed: bool = False
    student: str | None = None
    """Whose arrow it is."""

    def points(self) -> list[Point]:
        """The four of its Bézier curve, which stops where the head begins."""
        (x0, y0), (x1, y1), (out, back) = self.start, self.end, self.reaches
        neck = self.head()[1][0]
        return [
            (x0, y0),
            (x0 + out, y0),
            (max(x1 + back, neck, key=lambda x: abs(x - x1)), y1),
            (neck, y1),
        ]

    def head(self) -> list[Point]:
        (x, y), size = self.end, 9 if self.thick else 7
        neck = x + (size if self.reaches[1] > 0 else -size)
        return [(x, y), (neck, y - size / 2), (neck, y + size / 2)]


class Piece(NamedTuple):
    """Shapes that belong together. On the page, ``data`` lets the reader take hold of them."""

    kind: str
    shapes: Sequence[Shape]
    data: Mapping[str, str]


Shape = Text | Box | Curve | Piece


class Drawing(NamedTuple):
    width: float
    height: float
    description: str
    shapes: Sequence[Shape]


def span_width(span: Span, size: float) -> float:
    return svg.ems(span.text) * _em(span, size)


def _em(span: Span, size: float) -> float:
    """Bold type runs wider."""
    return size * 1.12 if span.bold else size


def fit(span: Span, room: float, size: float) -> Span:
    if span_width(span, size) <= room:
        return span
    return span._replace(text=svg.fitted(span.text, room / _em(span, size), 3))


def wrapped(
    words: Iterable[Sequence[Span]], room: float, size: float, most: int
) -> list[list[Span]]:
    """Words, each a few spans that stay together, in lines. What ``most`` cannot hold is cut."""
    lines: list[list[Span]] = []
    used = room
    for first, *rest in (piece for word in words for piece in _broken(word, room, size)):
        tail = sum(span_width(span._replace(text=span.text.rstrip()), size) for span in rest)
        first = fit(first, room - tail, size)
        if not lines or used + span_width(first, size) + tail > room:
            if len(lines) == most:
                lines[-1][-1] = Span(" …", "muted")
                break
            lines.append([])
            used = 0
        lines[-1] += [first, *rest]
        used += sum(span_width(span, size) for span in (first, *rest))
    return lines


def _broken(word: Sequence[Span], room: float, size: float) -> list[Sequence[Span]]:
    """A name that no line can hold breaks at its spaces."""
    name, *rest = word
    if sum(span_width(span, size) for span in word) <= room:
        return [word]
    *parts, last = (name._replace(text=part) for part in name.text.split(" "))
    return [*([part, name._replace(text=" ")] for part in parts), [last, *rest]]


def prose(text: str, colour: str = "muted", *, bold: bool = False) -> list[list[Span]]:
    """Text as words to be wrapped."""
    return [[Span(word, colour, bold), Span(" ", colour, bold)] for word in text.split()]


def merged(spans: Iterable[Span]) -> list[Span]:
    """With neighbours that look alike made one."""
    found: list[Span] = []
    for span in spans:
        if found and found[-1][1:] == span[1:]:
            span = span._replace(text=found.pop().text + span.text)
        found.append(span)
    return found


def as_svg(drawing: Drawing) -> Html:
    shapes = map(_element, drawing.shapes)
    return svg.picture(drawing.width, drawing.height, drawing.description, shapes, name="Board")


def _element(shape: Shape) -> Content:
    match shape:
        case Piece(kind, shapes, data):
            attributes = {f"data_{key}": value for key, value in data.items()}
            return tag("g", map(_element, shapes), class_=kind, **attributes)
        case Box(x, y, width, height, fill, stroke, radius, thick, dashed):
            return svg.box(
                x, y, width, height, fill, stroke, radius=radius, thick=thick, dashed=dashed
            )
        case Text(x, y, spans, size, ends):
            anchor = "end" if ends else None
            spans_svg = map(_span, merged(spans))
            return tag(
                "text", spans_svg, x=round(x), y=round(y), font_size=size, text_anchor=anchor
            )
    first, *rest = (f"{x:.0f} {y:.0f}" for x, y in shape.points())
    line = svg.shape(
        "path",
        None,
        shape.colour,
        d=f"M{first}C{' '.join(rest)}",
        stroke_width=2.2 if shape.thick else 1.1,
        stroke_dasharray="5 3" if shape.dashed else None,
    )
    (x, y), head = shape.start, " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.head())
    tail = svg.shape("circle", shape.colour, cx=x, cy=y, r=3 if shape.thick else 2)
    tip = svg.shape("polygon", shape.colour, points=head)
    return tag("g", line, tail, tip, class_="arrow", data_of=shape.student)


def _span(span: Span) -> Html:
    return svg.shape(
        "tspan",
        span.colour,
        None,
        span.text,
        font_weight=600 if span.bold else None,
        text_decoration="line-through" if span.struck else None,
    )
