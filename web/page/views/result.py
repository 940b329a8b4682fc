"""The answer first, then what could be done about it, and who goes where and why."""

from __future__ import annotations

import picc_core as picc
from page.controls import SAVED_AS, bar, button, download, labelled, paged, saving, select, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating import assignment, publishing
from page.views.allocating.frame import framed, onward, own_changes
from picc_core.basics.messages import say
from picc_core.formats import inspection
from picc_core.mechanisms.result import EFFICIENT, MOST_PLACED
from picc_core.report import results
from picc_core.report.document import Paragraph
from picc_core.report.markup import Html, join, tag

_ROWS = 60
"""Laying out hundreds of rows at once would stall the page."""
_GOALS = {EFFICIENT: "Leave nobody worse off", MOST_PLACED: "Place as many as possible"}
_RESPONSIVE = say(
    "page.responsive",
    "A responsive school takes the applicants of highest priority, up to its seats.",
)


@framed
def render(session: Session, form: Form) -> Reply:
    result = session.result
    if "save" in form:
        return download(result, "assignment", form["save"])
    if not result.has_matching:
        return join(shown(*results.result_blocks(result)), own_changes(session))
    if chosen := assignment.reply(session, form):
        return chosen
    return join(
        session.keep("opening", session.width, lambda: _opening(session)),
        _settings(result),
        own_changes(session),
        assignment.render(session, form),
        shown(results.legend(result)),
        _offers(result, form),
        _schools(session, form),
        shown(results.notes(result)),
    )


def _opening(session: Session) -> Html:
    result = session.result
    lead, *verdicts = results.opening(result)
    step = ("See what has changed →", "changes") if result.revision else ("Send it out →", "send")
    return join(
        shown(lead),
        publishing.against_saved(session),
        shown(*verdicts),
        _as_read(session),
        shown(results.ranks(result, session.width)),
        tag(
            "div",
            saving("save", SAVED_AS, "Save as"),
            bar(onward(*step, "allocating")),
            class_="bars",
        ),
        shown(results.closed(result)),
    )


def _as_read(session: Session) -> Html | None:
    """A verdict is only as good as the reading of the tables."""
    if session.survey is None:
        return None
    lines = " ".join(inspection.summary(session.survey, session.original))
    return tag("p", lines, " ", onward("Check the input", "input", "quiet"), class_="aside")


def _settings(result: picc.Result) -> Html:
    stop = button("Make no offers", "undo", "fill") if result.fill else None
    goal = labelled("Goal", "set:goal", select("set:goal", _GOALS, result.goal))
    return tag("div", bar(goal, stop), class_="allocating")


def _offers(result: picc.Result, form: Form) -> Html:
    students, finder = paged(sorted(result.offers), form, _ROWS, noun="offer")
    blocks = results.offers(result, students)
    return join(finder if len(result.offers) > _ROWS else None, shown(*blocks))


def _schools(session: Session, form: Form) -> Html:
    market, matching = session.result.market, session.result.matching
    schools, finder = paged(market.schools, form, _ROWS, noun="school")
    table = session.keep(
        "schools", tuple(schools), lambda: results.schools(market, matching, schools)
    )
    is_responsive = any(market.schools[school].name == "responsive" for school in schools)
    return join(
        finder if len(market.schools) > _ROWS else None,
        shown(table, *[Paragraph(_RESPONSIVE, "aside")] * is_responsive),
    )
