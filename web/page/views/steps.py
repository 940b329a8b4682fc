"""The real run, one scene at a time. The same player opens the Result view."""

from __future__ import annotations

from page import board
from page.controls import bar, button, entry, labelled, shown, whole
from page.replies import Form, Reply
from page.session import Session
from page.views import result as answer
from picc_core.basics.messages import say
from picc_core.report.board.scene import is_small
from picc_core.report.document import Notes
from picc_core.report.markup import Html, join, tag
from picc_core.report.scenes import scene, scene_count

_READING = Notes(
    "Reading the board",
    [
        "With a student is their list, best first, with their present school in bold.",
        "With a school are its priorities, best first. = is a tie, which the lottery breaks.",
        "+ has just applied, ✕ is rejected, ↑ gains, and = moves only to make room for another.",
        "An arrow always points the way that a student moves. The ← and → keys step too.",
    ],
)
_AT_LARGE = Notes(
    "Reading the board",
    [
        "Each bar is a school's seats, coloured by where its students put it in their own lists.",
        "The schools that are most often a first choice have a bar each, and the rest share one.",
    ],
)


def render(session: Session, form: Form) -> Reply:
    if not session.result.stable:
        text = say("page.no-steps", "No stable matching was found, so there are no steps.")
        return tag("p", text, class_="lead")
    player = _player(session, form, 0)
    notes = _READING if is_small(session.market) else _AT_LARGE
    return join(player, shown(notes)) if isinstance(player, Html) else player


def with_result(session: Session, form: Form) -> Reply:
    """A small market's picture comes first. For a large one, the figures matter more."""
    rest = answer.render(session, form)
    if not (isinstance(rest, Html) and session.has_result() and session.result.stable):
        return rest
    player = _player(session, form, scene_count(session.result) - 1)
    if not isinstance(player, Html):
        return player
    return join(player, rest) if is_small(session.market) else join(rest, player)


def _player(session: Session, form: Form, first: int) -> Reply:
    result = session.result
    last = scene_count(result) - 1
    index = whole(form, "go", whole(form, "step", first, 0, last), 0, last)
    if "latex" in form:
        return board.latex(result.market, scene(result, index))
    return session.keep("frame", (index, session.width), lambda: frame(session, index))


def frame(session: Session, index: int) -> Html:
    """One scene with the controls. The build makes these in advance for the examples."""
    result = session.result
    now, last = scene(result, index), scene_count(result) - 1
    if index == last and is_small(result.market):
        now.caption += " With each name is a ranking, best first; = is a tie."
    slider = entry(
        "step", str(index), type="range", min=0, max=last, data_live=True, aria_valuetext=now.title
    )
    controls = bar(
        tag("button", "Play", type="button", id="play", class_="primary"),
        button("← Back", "go", index - 1, key="back", disabled=index == 0, data_key="ArrowLeft"),
        button(
            "Next →", "go", index + 1, key="next", disabled=index == last, data_key="ArrowRight"
        ),
        labelled("Step", "step", slider),
    )
    return board.stage(session, now, controls)
