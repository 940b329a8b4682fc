"""Builds HTML and SVG. Every plain string is escaped, so a name can never become markup.

Messages and numbers are written in the spoken language.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TypeAlias

from picc_core.basics.messages import spoken, worded

_VOID = frozenset({"br", "col", "hr", "img", "input", "link", "meta"})


class Html(str):
    """Text that is already markup. Never wrap users' text in it."""

    __slots__ = ()


Content: TypeAlias = "str | int | Iterable[Content] | None"


def join(*parts: Content) -> Html:
    """Markup for text, numbers, other markup, and iterables of these. ``None`` is skipped."""
    return Html("".join(map(_markup, parts)))


def _markup(part: Content) -> str:
    if part is None:
        return ""
    if isinstance(part, Html):
        return part
    if isinstance(part, str):
        return escape(worded(part))
    if isinstance(part, int):
        return spoken().number(part)
    return "".join(map(_markup, part))


def tag(element: str, /, *children: Content, **attributes: str | float | bool | None) -> Html:
    """One element. ``class_`` gives ``class``, and ``aria_label`` gives ``aria-label``.

    >>> tag("p", "a < b", class_="note", hidden=False)
    '<p class="note">a &lt; b</p>'
    """
    start = element
    for key, value in attributes.items():
        if value is not None and value is not False:
            text = worded(value) if isinstance(value, str) else str(value)
            shown = "" if value is True else escape(text)
            start += f' {key.rstrip("_").replace("_", "-")}="{shown}"'
    if element in _VOID:
        return Html(f"<{start}>")
    return Html(f"<{start}>{join(*children)}</{element}>")


def page(title: str, style: str, body: Content) -> Html:
    """A whole document that stands alone, runs nothing and loads nothing."""
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Html(style)),
    )
    sheet = tag("body", tag("main", body), class_="picc sheet")
    return join(Html("<!doctype html>\n"), tag("html", head, sheet, lang=spoken().code))


def table(
    caption: str,
    header: Sequence[Content],
    rows: Iterable[Sequence[Content]],
    details: Mapping[int, Content] | None = None,
) -> Html:
    """A table named by its caption, whose first column heads the rows. It scrolls when wide.

    ``details`` go across the whole table, under the rows with those numbers.
    """
    body = []
    for number, (first, *rest) in enumerate(rows):
        body.append(tag("tr", tag("th", first, scope="row"), (tag("td", cell) for cell in rest)))
        if details and number in details:
            body.append(tag("tr", tag("td", details[number], colspan=len(header))))
    head = tag("tr", (tag("th", cell, scope="col") for cell in header))
    grid = tag("table", tag("caption", caption), tag("thead", head), tag("tbody", body))
    return tag("div", grid, class_="scroll", tabindex=0)
