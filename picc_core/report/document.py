"""A report as a list of blocks, which are written once and shown as HTML or as plain text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from unicodedata import east_asian_width

from picc_core.basics.messages import Message, say, spoken, worded
from picc_core.report.markup import Content, Html, join, table, tag

_WIDTH = 96


@dataclass(frozen=True)
class Paragraph:
    """``style`` is ``lead`` for the answer, ``aside`` for small print, or ``finding``."""

    text: str
    style: str | None = None


class Verdict(NamedTuple):
    name: str
    holds: bool | None
    meaning: str


@dataclass(frozen=True)
class Verdicts:
    items: Sequence[Verdict]


@dataclass(frozen=True)
class Notes:
    title: str
    items: Sequence[str]
    is_warning: bool = False


@dataclass(frozen=True)
class Table:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | int]]


@dataclass(frozen=True)
class Figure:
    """Plain text leaves it out, so whatever it shows stands in a table too."""

    name: str
    caption: str
    svg: Html


@dataclass(frozen=True)
class Page:
    """In print, it has a sheet of paper to itself."""

    title: str
    blocks: Sequence[Block]
    style: str | None = None


Block = Paragraph | Verdicts | Notes | Table | Figure | Page

_ANSWERS = {
    True: (say("verdict.yes", "yes"), "✓", "yes"),
    False: (say("verdict.no", "no"), "✕", "no"),
    None: (say("verdict.not-decided", "not decided"), "?", "not-decided"),
}
"""The word, the sign and the style."""


def answer(holds: bool | None) -> Message:
    return _ANSWERS[holds][0]


def _answered(verdict: Verdict) -> Message:
    return say("verdict.line", "{name}: {answer}.", name=verdict.name, answer=answer(verdict.holds))


def as_html(*blocks: Block) -> Html:
    return join(map(_html, blocks))


def _html(block: Block) -> Content:
    match block:
        case Paragraph(text, style):
            return tag("p", text, class_=style)
        case Verdicts(items):
            return tag("ul", map(_verdict, items), class_="verdicts")
        case Notes(title, items, is_warning):
            listing = tag("ul", (tag("li", item) for item in items))
            kind = "notes warning" if is_warning else "notes"
            return tag("div", tag("h3", title), listing, class_=kind) if items else None
        case Table(caption, header, rows):
            return table(caption, header, rows)
        case Figure(_, caption, svg):
            return tag("figure", tag("figcaption", caption) if caption else None, svg)
        case Page(title, blocks, style):
            kind = f"page {style}" if style else "page"
            return tag("section", tag("h1", title), as_html(*blocks), class_=kind)


def _verdict(verdict: Verdict) -> Html:
    _, sign, style = _ANSWERS[verdict.holds]
    return tag(
        "li",
        tag("span", sign, class_="sign", aria_hidden="true"),
        tag("strong", _answered(verdict)),
        " ",
        tag("span", verdict.meaning, class_="meaning"),
        class_=style,
    )


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(filter(None, map(_text, blocks))) + "\n"


def _text(block: Block) -> str:
    match block:
        case Paragraph(text, _):
            return "\n".join(map(_wrapped, worded(text).split("\n")))
        case Verdicts(items):
            return "\n".join(
                _wrapped(f"{worded(_answered(v))} {worded(v.meaning)}", "  ") for v in items
            )
        case Notes(title, items) if items:
            return "\n".join(
                [worded(title), *(_wrapped(f"- {worded(item)}", "  ") for item in items)]
            )
        case Table(caption, header, rows):
            cells = [
                [spoken().number(c) if isinstance(c, int) else worded(c) for c in row]
                for row in [header, *rows]
            ]
            widths = [max(map(_columns, column)) for column in zip(*cells, strict=True)]
            cells.insert(1, ["-" * width for width in widths])
            lines = ("  ".join(map(_padded, row, widths)).rstrip() for row in cells)
            return "\n".join([worded(caption), *lines])
        case Page(title, blocks):
            return f"{worded(title)}\n{'=' * _columns(worded(title))}\n{as_text(blocks)}"
    return ""


def _columns(text: str) -> int:
    """How wide a terminal draws the text. Many Asian characters take two columns."""
    wide = 0 if text.isascii() else sum(east_asian_width(c) in "WF" for c in text)
    return len(text) + wide


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _columns(text))


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False
    )
