"""The Board on the page, with its caption, and what the reader does to it. See shell/board.js."""

from __future__ import annotations

import json
from typing import Any

from page.controls import button, hidden
from page.replies import Download, Form
from page.session import Session
from picc_core.basics.errors import MarketError
from picc_core.formats import json_format
from picc_core.market.model import Market, Matching
from picc_core.report.board import draw
from picc_core.report.board.cards import SCREEN_HEIGHT
from picc_core.report.board.scene import Scene, Seats, is_small, matching_of
from picc_core.report.board.shapes import as_svg
from picc_core.report.charts import NARROW
from picc_core.report.markup import Content, Html, tag

TEX_TYPE = "application/x-tex"
_KEYS = (
    "The arrow keys go from student to student. Enter picks one up, and puts them down again."
    " Escape lets go."
)
_MOST_FITTED = 20
"""A Board of up to this many students is shrunk to the screen, by a quarter at most."""
_MOST_CLEAR_ARROWS = 16


def stage(
    session: Session,
    scene: Scene,
    controls: Content = None,
    *,
    moves_in: str | None = "own",
    advice: str = "Drag or tap a student, and see who objects.",
    under_caption: Content = None,
) -> Html:
    """A student who is moved takes the reader to the view ``moves_in``, if there is one."""
    market, is_narrow = session.market, session.width == NARROW
    drawing = draw(market, scene, narrow=is_narrow)
    classes = ["board"]
    can_shrink = SCREEN_HEIGHT < drawing.height <= SCREEN_HEIGHT * 4 / 3
    if can_shrink and len(market.students) <= _MOST_FITTED and not is_narrow:
        classes.append("fitted")
    if len(scene.arrows) > _MOST_CLEAR_ARROWS:
        classes.append("thicket")
    is_live = moves_in is not None and is_small(market)
    if not is_live:
        board = tag("div", as_svg(drawing), class_=" ".join(classes))
    else:
        board = tag(
            "div",
            as_svg(drawing),
            tag("p", _KEYS, id="board-keys", class_="aside"),
            hidden("seating", json.dumps(scene.seats)),
            id="board",
            class_=" ".join(classes),
            tabindex=0,
            role="application",
            aria_label="Move a student",
            aria_describedby="board-keys",
            data_moves_in=moves_in,
        )
    tools = [
        tag("span", advice) if is_live else None,
        tag("button", "Fill the window", type="button", id="whole-window", class_="quiet"),
        tag("button", "Save as SVG", type="button", class_="quiet", data_svg="board"),
        button("LaTeX and TikZ", "latex", class_="quiet"),
    ]
    title = tag("strong", f"{scene.title.rstrip('.')}. ")
    return tag(
        "div",
        controls,
        tag("p", title, scene.caption, class_="caption", data_announce=True),
        under_caption,
        board,
        tag("p", tools, class_="tools aside"),
        class_="stage picture",
    )


def latex(market: Market, scene: Scene) -> Download:
    # These import every kind of report, which the first page can do without.
    from picc_core.teaching.handouts import board_handout
    from picc_core.teaching.latex import as_latex

    return Download("board.tex", TEX_TYPE, as_latex(board_handout(market, scene)).encode())


def decoded(text: str | None) -> dict[str, Any]:
    """A field that holds a JSON object. A link may hold anything instead."""
    try:
        value = json_format.parse(text, None) if text else {}
    except MarketError:
        return {}
    return value if isinstance(value, dict) else {}


def places(market: Market, given: object) -> dict[str, str | None]:
    """Those of some stored places whose student and school are still in the market."""
    pairs = given.items() if isinstance(given, dict) else ()
    return {
        student: school
        for student, school in pairs
        if student in market.students
        and (school is None or (isinstance(school, str) and school in market.schools))
    }


def seats_shown(market: Market, form: Form) -> Seats:
    """Who sat where on the Board that the reader last saw."""
    shown = decoded(form.get("seating"))
    return {s: [i for i in shown[s] if i in market.students] for s in market.schools if s in shown}


def dragged(market: Market, form: Form) -> Matching:
    """The reader's move. Whoever they landed on in a full school gets the seat that they left."""
    move, seats = decoded(form.get("move")), seats_shown(market, form)
    moves = places(market, {move.get("student"): move.get("school") or None})
    student, school = next(iter(moves.items()), (None, None))
    if student and school:
        held = seats.get(school, [])
        is_full = len(held) >= (market.schools[school].capacity or 0)
        if is_full and move.get("onto") in held:
            moves[move["onto"]] = matching_of(market, seats)[student]
    return moves
