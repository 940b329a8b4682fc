"""A student's name with their four marks. A link carries only the name and the answers."""

from __future__ import annotations

from collections.abc import Mapping

import picc_core as picc
from page import board
from page.controls import bar, button, entry, hidden, labelled
from page.replies import Form
from page.session import Session
from picc_core.basics.names import tidy
from picc_core.market.model import Matching
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.exercises.base import Exercise

RIGHT, WRONG, UNDECIDED, UNTRIED, NOT_SET = "right", "wrong", "not decided", "not tried", "not set"
_LONGEST_NAME = 100

Answers = Mapping[str, Matching]
Marks = dict[str, str]
"""Both go by the keys of ``EXERCISES``."""


def exercise(session: Session, kind: str) -> Exercise:
    market, make = session.market, EXERCISES[kind]
    return session.keep(
        f"exercise {kind}", None, lambda: make(market, session.seed, session.lottery)
    )


def answers_in(market: picc.Market, fields: Form) -> dict[str, Matching]:
    stored = board.decoded(fields.get("answers"))
    return {kind: board.places(market, stored.get(kind)) for kind in EXERCISES}


def name_in(fields: Form, key: str = "name") -> str:
    name = tidy(fields.get(key, "")[:_LONGEST_NAME])
    return "".join(filter(str.isprintable, name))


def marks(session: Session, answers: Answers) -> Marks:
    return {kind: _mark(session, kind, answers[kind]) for kind in EXERCISES}


def _mark(session: Session, kind: str, moves: Matching) -> str:
    try:
        task = exercise(session, kind)
    except picc.MarketError:
        return NOT_SET
    answer = task.amended({}, moves)
    is_right = task.mark(answer).is_right
    if is_right:
        return RIGHT
    if not answer:
        return UNTRIED
    return UNDECIDED if is_right is None else WRONG


def score(found: Marks) -> tuple[int, int]:
    """How many are right, and of how many. A market need not suit all four."""
    words = list(found.values())
    return words.count(RIGHT), len(words) - words.count(NOT_SET)


def styled(mark: str) -> Content:
    if mark == RIGHT:
        return tag("span", f"✓ {mark}", class_="gain")
    if mark == WRONG:
        return tag("span", f"✕ {mark}", class_="wrong")
    return tag("span", mark, class_="unmarked")


def render(session: Session, form: Form, answers: Answers) -> Html:
    """The name is kept in a hidden field, so that a link carries it only along with the answers."""
    name = name_in(form, "signature" if "sign" in form else "name")
    if name and "rename" not in form:
        content = _signed(name, marks(session, answers), "sign" in form)
    else:
        content = _unsigned(name, "sign" in form)
    return tag("div", hidden("name", name, keep=True), content, class_="hand-in")


def _unsigned(name: str, was_refused: bool) -> Html:
    advice = "Give your name to see your four marks, and to get a link for your lecturer."
    if was_refused:
        advice = "Type your name first."
    return join(
        tag("h3", "Hand in"),
        tag("p", advice, class_="aside", data_announce=was_refused),
        bar(
            labelled("Your name", "signature", entry("signature", name, maxlength=_LONGEST_NAME)),
            button("Hand in", "sign", id="hand-in", data_enter=True),
        ),
    )


def _signed(name: str, found: Marks, is_new: bool) -> Html:
    right, total = score(found)
    rows = [[EXERCISES[kind].title, styled(mark)] for kind, mark in found.items()]
    grid = table(f"{name}: {right} of {total} right", ["Exercise", "Mark"], rows)
    return join(
        tag("div", grid, data_announce=is_new),
        bar(
            tag("button", "Copy my answer as a link", type="button", id="hand-in", data_share=True),
            button("Change the name", "rename", class_="quiet"),
        ),
    )
