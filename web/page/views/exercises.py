"""Exercises on the market, or on a random one, and the worksheet."""

from __future__ import annotations

import json

import picc_core as picc
from page import board
from page.controls import bar, button, entry, hidden, labelled, saving, select, shown, whole
from page.replies import Download, Form, OpenMarket, Reply
from page.session import Session
from picc_core.market.model import Matching
from picc_core.report.board.scene import Scene
from picc_core.report.document import Notes
from picc_core.report.markup import Html, join, tag
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.exercises.base import Exercise
from picc_core.teaching.exercises.blocking import FindBlocking
from picc_core.teaching.handouts import as_page, worksheet
from picc_core.teaching.latex import as_latex
from picc_core.teaching.practice import practice_market

_VERDICTS = {True: "Right", False: "Not yet", None: "Not decided"}
_WORKSHEETS = {"html": "To print", "tex": "As LaTeX"}


def render(session: Session, form: Form) -> Reply:
    number = whole(form, "number", 1, 0, 10**9)
    if "random" in form:
        text = picc.dumps(practice_market(number), "text")
        return OpenMarket(f"# Practice market {number}\n{text}", "exercises")
    kind = form.get("kind", "")
    kind = kind if kind in EXERCISES else next(iter(EXERCISES))
    titles = {key: each.title for key, each in EXERCISES.items()}
    menu = labelled("Exercise", "kind", select("kind", titles, kind, data_keep=""))
    try:
        body = (
            _worksheet(session, form["worksheet"])
            if "worksheet" in form
            else _exercise(session, form, kind, menu)
        )
    except picc.MarketError as error:
        trouble = f"{error.problems[0]} A random market suits every exercise."
        body = join(bar(menu), tag("p", trouble, class_="finding", data_announce=True))
        body = join(body, hidden("answers", form.get("answers", ""), keep=True))
    if not isinstance(body, Html):
        return body
    setting = [
        tag("h3", "Set an exercise"),
        tag(
            "p",
            "Exercises are set on the market that is open, which may be your own. To hand one out,"
            " share a link or embed it.",
            class_="aside",
        ),
        bar(
            labelled(
                "Number",
                "number",
                entry("number", str(number), type="number", min=0, data_keep=True),
            ),
            button("Draw a random market", "random", data_key="Enter"),
        ),
        saving("worksheet", _WORKSHEETS, "A worksheet with its key"),
    ]
    return join(body, tag("div", setting, class_="setting"))


def _worksheet(session: Session, kind: str) -> Download:
    handout = worksheet(session.market, session.seed, session.lottery)
    if kind == "tex":
        return Download("worksheet.tex", board.TEX_TYPE, as_latex(handout).encode())
    return Download("worksheet.html", "text/html", as_page(handout).encode())


def _exercise(session: Session, form: Form, kind: str, menu: Html) -> Reply:
    """One field holds the answers to all four, so that one link hands them all in."""
    market = session.market
    exercise = session.keep(
        "exercise", kind, lambda: EXERCISES[kind](market, session.seed, session.lottery)
    )
    stored = board.decoded(form.get("answers"))
    answers: dict[str, Matching] = {key: board.places(market, stored.get(key)) for key in EXERCISES}
    moves = board.dragged(market, form)
    if "place" in form:
        moves = board.places(market, {form.get("who"): form.get("where") or None})
    answer = exercise.amended({}, {} if "clear" in form else answers[kind])
    answers[kind] = answer = exercise.amended(answer, moves) if moves else answer
    was_checked = form.get("checked") == kind and not (moves or "clear" in form)
    is_checked = "check" in form or was_checked
    is_solved = "solution" in form or ("latex" in form and "solved" in form)
    scene = _solution(exercise) if is_solved else _attempt(exercise, answer, form, is_checked)
    if "latex" in form:
        return board.latex(market, scene)
    given = {key: each for key, each in answers.items() if each}
    controls = bar(
        menu,
        button("Check", "check", class_="primary"),
        button("Start again", "clear", disabled=not answer),
    )
    hint = "Drag or tap a student to a seat."
    if isinstance(exercise, FindBlocking):
        hint = "Drag or tap the student to the school that they have a claim to."
    return join(
        hidden("answers", json.dumps(given) if given else "", keep=True),
        hidden("checked", kind if is_checked else "", keep=True),
        board.stage(
            session, scene, controls, moves_in=None if is_solved else "exercises", advice=hint
        ),
        [hidden("solved", 1), shown(Notes("Working", exercise.working()))]
        if is_solved
        else _by_menu(market, form),
        bar(
            button("Back to my answer", "mine", id="solution")
            if is_solved
            else button("Show a solution", "solution", id="solution"),
            tag("button", "Copy my answer as a link", type="button", data_share=True),
        ),
    )


def _solution(exercise: Exercise) -> Scene:
    scene = exercise.solved_scene()
    scene.title, scene.caption = "A solution", "The working is under the board."
    return scene


def _attempt(exercise: Exercise, answer: Matching, form: Form, is_checked: bool) -> Scene:
    seats = board.seats_shown(exercise.market, form)
    if not is_checked:
        scene = exercise.scene(answer, seats)
        scene.title = "Your task"
        return scene
    scene, feedback = exercise.marked_scene(answer, seats), exercise.mark(answer)
    scene.title, scene.caption = _VERDICTS[feedback.is_right], feedback.text
    return scene


def _by_menu(market: picc.Market, form: Form) -> Html:
    students = {student: student for student in market.students}
    schools = {**{school: school for school in market.schools}, "": "no school"}
    return bar(
        labelled("Or move", "who", select("who", students, form.get("who"), data_live=False)),
        labelled("to", "where", select("where", schools, form.get("where"), data_live=False)),
        button("Move", "place"),
    )
