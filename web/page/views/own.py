"""Try your own matching: move students, and see the verdict at once."""

from __future__ import annotations

import json

import picc_core as picc
from page import board
from page.controls import bar, button, hidden, paged, select, shown
from page.replies import Form, Reply
from page.session import Session
from picc_core.basics.prose import ordinal
from picc_core.market.model import Matching, rank
from picc_core.market.reduction import closed_in
from picc_core.report import summary
from picc_core.report.board.scene import Scene, change, changed, matching_of, seated
from picc_core.report.board.verdicts import show_objections
from picc_core.report.markup import Content, join, table, tag

_SEAT = "seat:"
_PAGE_SIZE = 30
_CHANGES = {"↑": "↑ better", "↓": "↓ worse", "=": "= just as good"}


def render(session: Session, form: Form) -> Reply:
    market = session.market
    base = form.get("reset", form.get("base")) or "before"
    start = _start(session, base)
    changes = {i: s for i, s in _wanted(market, form).items() if s != start[i]}
    matching = {**start, **changes}
    verification = session.keep(
        "own", (base, json.dumps(changes)), lambda: picc.verify(market, matching)
    )
    scene = Scene(
        summary.finding(verification),
        str(verification.witness or verification.reason or "Nobody can object."),
        seated(market, matching, board.seats_shown(market, form)),
        changed(market, start, matching) if base != "empty" else {},
        closed=closed_in(market, matching),
    )
    show_objections(market, scene, verification)
    if "latex" in form:
        return board.latex(market, scene)
    starts = bar(
        tag("span", "Start from", class_="aside"),
        button("Before improvement", "reset", "before"),
        button("After", "reset", "after", disabled=not _is_solved(session)),
        button("Nobody assigned", "reset", "empty"),
    )
    students, controls = paged(market.students, form, _PAGE_SIZE, matching)
    rows = [_row(market, student, matching[student], start[student]) for student in students]
    return join(
        hidden("base", "" if base == "before" else base, keep=True),
        hidden("changes", json.dumps(changes) if changes else "", keep=True),
        board.stage(session, scene, starts),
        shown(summary.verdicts(verification)),
        controls if len(market.students) > _PAGE_SIZE else None,
        table("Your matching", ["Student", "School", "Change"], rows),
    )


def _wanted(market: picc.Market, form: Form) -> Matching:
    """A drag counts from the Board that it was made on, which may be another view's."""
    if "reset" in form:
        return {}
    if "move" in form:
        return {
            **matching_of(market, board.seats_shown(market, form)),
            **board.dragged(market, form),
        }
    menus = {n.removeprefix(_SEAT): s or None for n, s in form.items() if n.startswith(_SEAT)}
    return board.places(market, board.decoded(form.get("changes")) | menus)


def _is_solved(session: Session) -> bool:
    return session.has_result() and session.result.has_matching


def _start(session: Session, base: str) -> Matching:
    """A given matching can be looked at and mended here even if it is too unstable to solve."""
    nobody: Matching = dict.fromkeys(session.market.students)
    if base == "before" and session.market.matching is not None:
        return session.market.matching
    if base == "empty" or not _is_solved(session):
        return nobody
    return session.result.matching if base == "after" else session.result.initial


def _row(market: picc.Market, student: str, school: str | None, was: str | None) -> list[Content]:
    options = {
        s: f"{s} ({ordinal(rank(market, student, s) + 1)})" for s in market.students[student]
    }
    for other in filter(None, [school, was, market.promised.get(student)]):
        options.setdefault(other, f"{other} (not listed)")
    menu = select(
        _SEAT + student,
        {**options, "": "no school"},
        school or "",
        aria_label=f"School of {student}",
    )
    return [
        student,
        menu,
        "" if school == was else _CHANGES[change(market, student, was, school).sign],
    ]
