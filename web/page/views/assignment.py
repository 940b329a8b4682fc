"""The table of who goes where. It sorts and filters, and a row opens to say why."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import picc_core as picc
from page.controls import bar, button, hidden, identity, labelled, paged, select, shown
from page.replies import Form
from page.session import Session
from picc_core.basics.names import fold
from picc_core.market.model import preferred, rank
from picc_core.report import results
from picc_core.report.markup import Content, Html, table, tag

_UNPLACED, _MOVED, _OFFERED, _IN_TEAMS, _AT = "unplaced", "moved", "offered", "teams", "at "
_SORTS = {
    "": "as in the input",
    "name": "name",
    "school": "school",
    "rank": "rank, best first",
    "-rank": "rank, worst first",
}


def render(session: Session, form: Form) -> Html:
    result = session.result
    filters = _filters(result)
    show = form["show"] if form.get("show") in filters else ""
    order = form["sort"] if form.get("sort") in _SORTS else ""
    chosen = session.keep(
        "learners-rows", (show, order), lambda: _sorted(result, _filtered(result, show), order)
    )
    if form.get("arranged", "") != f"{show} {order}":
        form = {**form, "student-at": "0"}
    students, finder = paged(chosen, form)
    menus = bar(
        labelled("Show", "show", select("show", filters, show, data_keep=True)),
        labelled("Sort by", "sort", select("sort", _SORTS, order, data_keep=True)),
        hidden("arranged", f"{show} {order}"),
    )
    rows = _table(session, students, form.get("why"))
    return tag("div", tag("div", menus, finder, class_="finders"), rows, class_="who-where")


def _filters(result: picc.Result) -> dict[str, str]:
    filters = {"": "everyone", _UNPLACED: "the unplaced"}
    if result.matching != result.before:
        filters[_MOVED] = "those who moved"
    if result.offers:
        filters[_OFFERED] = "those with an offer"
    if result.market.teams:
        filters[_IN_TEAMS] = "the teams"
    return filters | {_AT + school: school for school in result.market.schools}


def _filtered(result: picc.Result, show: str) -> list[str]:
    students, matching = result.market.students, result.matching
    if not show:
        return list(students)
    if show == _MOVED:
        return [i for i in students if matching[i] != result.before[i]]
    if show == _OFFERED:
        return [i for i in students if i in result.offers]
    if show == _IN_TEAMS:
        return [i for members in result.market.teams.values() for i in members]
    school = None if show == _UNPLACED else show.removeprefix(_AT)
    return [i for i in students if matching[i] == school]


def _sorted(result: picc.Result, students: list[str], order: str) -> list[str]:
    if not order:
        return students
    market, matching = result.stated_market, result.matching
    keys: dict[str, Callable[[str], Any]] = {
        "name": fold,
        "school": lambda i: (matching[i] is None, fold(matching[i] or "")),
        "rank": lambda i: (matching[i] is None, rank(market, i, matching[i])),
    }
    return sorted(students, key=keys[order.lstrip("-")], reverse=order.startswith("-"))


def _table(session: Session, students: list[str], asked: str | None) -> Html:
    result = session.result
    plain = results.assignment(result, students)
    rows: list[list[Content]] = []
    reasons: dict[int, Content] = {}
    for number, (student, (_, *texts)) in enumerate(zip(students, plain.rows, strict=True)):
        name = tag("span", student, id=identity("student", student))
        cells = [tag("span", t, class_="gain") if t == results.BETTER else t for t in texts]
        wants_more = preferred(result.stated_market, student, result.matching[student])
        rows.append([name, *cells, _why(student, student == asked) if wants_more else None])
        if student == asked:
            reasons[number] = _reasons(session, student)
    header = [*plain.header, tag("span", "Reasons", class_="unseen")]
    return table(plain.caption, header, rows, reasons)


def _why(student: str, is_open: bool) -> Html:
    return button(
        "Why?",
        "close" if is_open else "why",
        student,
        class_="quiet",
        aria_describedby=identity("student", student),
        aria_expanded=str(is_open).lower(),
        id=identity("why", student),
    )


def _reasons(session: Session, student: str) -> Html:
    explanation = session.keep("explainer", None, session.result.explainer).explain(student)
    blocks = results.explanation_blocks(explanation)
    return tag("div", shown(*blocks), class_="finding", data_announce=True)
