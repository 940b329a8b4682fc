"""The answer first, and then who goes where and why. ``steps.with_result`` adds the Board."""

from __future__ import annotations

import picc_core as picc
from page.controls import SAVED_AS, download, paged, saving, shown
from page.replies import Form, Reply
from page.session import Session
from page.views import assignment
from picc_core.report import results
from picc_core.report.markup import Html, join, tag

_ROWS = 60
"""Laying out hundreds of rows at once would stall the page."""
_RESPONSIVE = "A responsive school takes the applicants of highest priority, up to its seats."


def render(session: Session, form: Form) -> Reply:
    if session.has_market() and session.unopened:
        # Only a saved allocation needs Allocate's code, to set the page's seed and lottery.
        from page.views.allocating.publishing import take_over

        if settings := take_over(session):
            return settings
    result = session.result
    if "save" in form:
        return download(result, "assignment", form["save"])
    if not result.has_matching:
        return shown(*results.result_blocks(result))
    return join(
        session.keep("opening", session.width, lambda: _opening(result, session.width)),
        assignment.render(session, form),
        shown(results.legend(result)),
        _offers(result, form),
        _schools(session, form),
        saving("save", SAVED_AS, "Save as"),
        shown(results.notes(result)),
    )


def _opening(result: picc.Result, width: int) -> Html:
    return shown(*results.opening(result), results.ranks(result, width), results.closed(result))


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
        shown(table),
        tag("p", _RESPONSIVE, class_="aside") if is_responsive else None,
    )
