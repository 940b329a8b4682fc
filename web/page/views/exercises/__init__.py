"""Exercises on the market: the student's work first, and then the lecturer's tools."""

from __future__ import annotations

import json

import picc_core as picc
from page import board
from page.controls import bar, button, entry, hidden, labelled, saving, select, shown, whole
from page.replies import Download, Form, OpenMarket, Reply
from page.session import Session
from page.views.exercises import class_table, hand_in
from picc_core.market.model import Matching
from picc_core.report.board.scene import Scene
from picc_core.report.document import Notes
from picc_core.report.markup import Html, join, tag
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.exercises.base import Exercise
from picc_core.teaching.handouts import as_page, worksheet
from picc_core.teaching.latex import as_latex
from picc_core.teaching.practice import practice_market

_VERDICTS = {True: "Right", False: "Not yet", None: "Not decided"}
_WORKSHEETS = {"html": "To print", "tex": "As LaTeX"}
_HINTS = 3
_SETTING = (
    "Exercises are set on the market that is open, which may be your own. To hand one out, share a"
    " link or embed it."
)


def render(session: Session, form: Form) -> Reply:
    number = whole(form, "number", 1, 0, 10**9)
    if "random" in form:
        text = picc.dumps(practice_market(number), "text")
        return OpenMarket(f"{class_table.PRACTICE} {number}\n{text}", "exercises")
    if "save-marks" in form:
        return class_table.download(session, form)
    kind = form["kind"] if form.get("kind") in EXERCISES else next(iter(EXERCISES))
    titles = {key: each.title for key, each in EXERCISES.items()}
    menu = labelled("Exercise", "kind", select("kind", titles, kind, data_keep=""))
    try:
        if "worksheet" in form:
            return _worksheet(session, form["worksheet"])
        work = _work(session, form, kind, menu)
    except picc.MarketError as error:
        trouble = f"{error.problems[0]} A random market suits every exercise."
        work = join(
            bar(menu),
            tag("p", trouble, class_="finding", data_announce=True),
            (hidden(name, form.get(name, ""), keep=True) for name in ("answers", "name")),
        )
    if not isinstance(work, Html):
        return work
    tools = tag("div", _setting(number), class_table.render(session, form), class_="setting")
    return join(work, tools)


def _setting(number: int) -> Html:
    field = entry("number", str(number), type="number", min=0, data_keep=True)
    return join(
        tag("h3", "Set an exercise"),
        tag("p", _SETTING, class_="aside"),
        bar(
            labelled("Number", "number", field),
            button("Draw a random market", "random", data_enter=True),
        ),
        saving("worksheet", _WORKSHEETS, "A worksheet with its key"),
    )


def _worksheet(session: Session, kind: str) -> Download:
    handout = worksheet(session.market, session.seed, session.lottery)
    if kind == "tex":
        return Download("worksheet.tex", board.TEX_TYPE, as_latex(handout).encode())
    return Download("worksheet.html", "text/html", as_page(handout).encode())


def _work(session: Session, form: Form, kind: str, menu: Html) -> Reply:
    """One field holds the answers to all four, so that one link hands them all in."""
    market, exercise = session.market, hand_in.exercise(session, kind)
    answers = hand_in.answers_in(market, form)
    before = exercise.amended({}, answers[kind])
    answers[kind] = answer = _amended(exercise, before, form)
    is_checked = "check" in form or (form.get("checked") == kind and answer == before)
    is_solved = "solution" in form or ("latex" in form and "solved" in form)
    scene = _solution(exercise) if is_solved else _attempt(exercise, answer, form, is_checked)
    if "latex" in form:
        return board.latex(market, scene)
    hints = _hints_given(form, kind)
    controls = bar(
        menu,
        button("Check", "check", class_="primary"),
        button("Hint", "hint", disabled=hints == _HINTS or is_solved),
        button("Start again", "clear", disabled=not answer),
    )
    stage = board.stage(
        session,
        scene,
        controls,
        moves_in=None if is_solved else "exercises",
        advice=exercise.advice,
        under_caption=_hints(exercise, answer, hints, "hint" in form),
    )
    given = {key: each for key, each in answers.items() if each}
    return join(
        hidden("answers", json.dumps(given) if given else "", keep=True),
        hidden("checked", kind if is_checked else "", keep=True),
        hidden("hints", hints),
        hidden("hinted", kind),
        stage,
        _working(exercise) if is_solved else _by_menu(market, form),
        hand_in.render(session, form, answers),
    )


def _amended(exercise: Exercise, answer: Matching, form: Form) -> Matching:
    """The answer after whatever the reader has just done."""
    if "clear" in form:
        return {}
    moves = board.dragged(exercise.market, form)
    if "place" in form:
        moves = board.places(exercise.market, {form.get("who"): form.get("where") or None})
    return exercise.amended(answer, moves) if moves else answer


def _hints_given(form: Form, kind: str) -> int:
    earlier = whole(form, "hints", 0, 0, _HINTS) if form.get("hinted") == kind else 0
    return min(earlier + 1, _HINTS) if "hint" in form else earlier


def _hints(exercise: Exercise, answer: Matching, count: int, is_new: bool) -> Html | None:
    if not count:
        return None
    *earlier, latest = exercise.hints(answer)[:count]
    items = [*(tag("li", text) for text in earlier), tag("li", latest, data_announce=is_new)]
    return tag("ol", items, class_="exercise-hints", aria_label="Hints")


def _solution(exercise: Exercise) -> Scene:
    scene = exercise.solved_scene()
    scene.title, scene.caption = "A solution", "The working is under the board."
    return scene


def _attempt(exercise: Exercise, answer: Matching, form: Form, is_checked: bool) -> Scene:
    seats = board.seats_shown(exercise.market, form)
    # On an untouched Board, the objections would be a large part of the answer.
    draw = exercise.marked_scene if is_checked and answer else exercise.scene
    scene = draw(answer, seats)
    scene.title = "Your task"
    if is_checked:
        feedback = exercise.mark(answer)
        scene.title, scene.caption = _VERDICTS[feedback.is_right], feedback.text
    return scene


def _working(exercise: Exercise) -> Html:
    return join(
        hidden("solved", 1),
        shown(Notes("Working", exercise.working())),
        bar(button("Back to my answer", "mine", id="solution")),
    )


def _by_menu(market: picc.Market, form: Form) -> Html:
    students = {student: student for student in market.students}
    schools = {**{school: school for school in market.schools}, "": "no school"}
    return bar(
        labelled("Or move", "who", select("who", students, form.get("who"), data_live=False)),
        labelled("to", "where", select("where", schools, form.get("where"), data_live=False)),
        button("Move", "place"),
        button("Show a solution", "solution", id="solution", class_="quiet"),
    )
