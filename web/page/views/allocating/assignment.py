"""The table of who goes where. It sorts and filters, and a row opens to explain or to change it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import picc_core as picc
from page import edits
from page.controls import bar, button, entry, hidden, identity, labelled, paged, select, shown
from page.replies import Choose, Form
from page.session import Session
from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.basics.prose import listed
from picc_core.market.model import may_join, per_market, preferred, rank
from picc_core.market.teams import party_of
from picc_core.report import results
from picc_core.report.contacts import Contacts
from picc_core.report.markup import Content, Html, join, table, tag

_UNPLACED, _MOVED, _OFFERED, _IN_TEAMS, _AT = "unplaced", "moved", "offered", "teams", "at "
_SORTS = {
    "": "as in the input",
    "name": "name",
    "school": "school",
    "rank": "rank, best first",
    "-rank": "rank, worst first",
}
_AFRESH = say("page.edit-unpublished", "Nothing is published yet, so this may move others too.")
_KEPT = say(
    "page.edit-published",
    "Nobody else loses their published seat. To put someone into a full school, go to Changes.",
)


def reply(session: Session, form: Form) -> Choose | None:
    if "withdraw" in form:
        return Choose({edits.key("withdrawn", form["withdraw"]): "1"})
    if "fix" in form:
        return _fixing(session, form["fix"], form.get("fix-at", ""))
    if "release" in form:
        return _fixing(session, form["release"], "")
    if "rule-out" in form:
        kind = edits.paired("never", form.get("never-at", ""))
        return Choose({edits.key(kind, form["rule-out"]): "1"})
    if "set-team" in form:
        return Choose({edits.key("team", form["set-team"]): form.get("team", "")})
    return None


def _fixing(session: Session, student: str, school: str) -> Choose:
    members = party_of(session.market).get(student, [student])
    return Choose({edits.key("fixed", member): school for member in members})


def render(session: Session, form: Form) -> Html:
    result = session.result
    filters = {"": "everyone", _UNPLACED: "the unplaced"}
    filters |= {_MOVED: "those who moved"} if result.matching != result.before else {}
    filters |= {_OFFERED: "those with an offer"} if result.offers else {}
    filters |= {_IN_TEAMS: "the teams"} if result.market.teams else {}
    filters |= {_AT + school: school for school in result.market.schools}
    show = form.get("show", "") if form.get("show") in filters else ""
    order = form.get("sort", "") if form.get("sort") in _SORTS else ""
    chosen = session.keep("rows", (show, order), lambda: _chosen(result, show, order))
    if form.get("arranged", "") != f"{show} {order}":
        form = {**form, "student-at": "0"}
    found, finder = paged(chosen, form)
    students = [chosen[each] for each in found]
    menus = bar(
        labelled("Show", "show", select("show", filters, show, data_keep=True)),
        labelled("Sort by", "sort", select("sort", _SORTS, order, data_keep=True)),
        hidden("arranged", f"{show} {order}"),
    )
    return join(tag("div", menus, finder, class_="bars"), _table(session, students, form))


def _chosen(result: picc.Result, show: str, order: str) -> dict[str, str]:
    """The students in order, each under the text in which a search finds them."""
    market, matching, contacts = result.stated_market, result.matching, Contacts(result.market)
    students = list(market.students)
    if show == _MOVED:
        students = [i for i in students if matching[i] != result.before[i]]
    elif show == _OFFERED:
        students = [i for i in students if i in result.offers]
    elif show == _IN_TEAMS:
        students = [i for members in market.teams.values() for i in members]
    elif show:
        school = None if show == _UNPLACED else show.removeprefix(_AT)
        students = [i for i in students if matching[i] == school]
    keys: dict[str, Callable[[str], Any]] = {
        "name": contacts.order,
        "school": lambda i: (matching[i] is None, fold(matching[i] or "")),
        "rank": lambda i: (matching[i] is None, rank(market, i, matching[i])),
    }
    if order:
        students.sort(key=keys[order.lstrip("-")], reverse=order.startswith("-"))
    return {f"{i}\t{contacts.name(i)}\t{_team_of(market).get(i, '')}": i for i in students}


@per_market
def _team_of(market: picc.Market) -> dict[str, str]:
    return {student: team for team, members in market.teams.items() for student in members}


def _conditions(market: picc.Market, student: str) -> list[Html]:
    team, never = _team_of(market).get(student), sorted(market.never.get(student, ()))
    lines = [team and f"Team: {team}", never and f"Never: {listed(never, 3)}"]
    return [tag("small", line) for line in lines if line]


def _table(session: Session, students: list[str], form: Form) -> Html:
    result, plain = session.result, results.assignment(session.result, students)
    contacts = session.keep("contacts", None, lambda: Contacts(result.market))
    has_note = len(plain.header) > 2
    rows: list[list[Content]] = []
    details: dict[int, Content] = {}
    for number, (student, (_, *texts)) in enumerate(zip(students, plain.rows, strict=True)):
        name = contacts.name(student)
        who = [name, tag("small", student)] if name else student
        head = tag("span", who, id=identity("student", student))
        cells: list[Content] = [[head, _conditions(session.market, student)], *texts]
        if has_note and cells[-1] == results.BETTER:
            cells[-2:] = [tag("strong", cells[-2]), tag("span", cells[-1], class_="gain")]
        if offer := result.offers.get(student):
            cells[-1 - has_note] = join(cells[-1 - has_note], tag("em", f"; offered {offer}"))
        has_reasons = preferred(result.stated_market, student, result.matching[student])
        why = _opener("Why?", "why", student, form) if has_reasons else None
        rows.append([*cells, [why, " ", _opener("Edit", "edit-row", student, form)]])
        if student == form.get("why"):
            details[number] = _reasons(session, student)
        elif student == form.get("edit-row"):
            details[number] = _editor(session, student)
    header = [*plain.header, tag("span", "More", class_="unseen")]
    return tag("div", table(plain.caption, header, rows, details), class_="assignment")


def _opener(text: str, name: str, student: str, form: Form) -> Html:
    is_open = form.get(name) == student
    return button(
        text,
        "close" if is_open else name,
        student,
        class_="quiet" if name == "why" else "quiet allocating",
        aria_describedby=identity("student", student),
        aria_expanded=str(is_open).lower(),
        id=identity(name, student),
    )


def _reasons(session: Session, student: str) -> Html:
    explanation = session.keep("explainer", None, session.result.explainer).explain(student)
    blocks = results.explanation_blocks(explanation)
    return tag("div", shown(*blocks), class_="finding", data_announce=True)


def _editor(session: Session, student: str) -> Html:
    market, own = session.market, session.result.matching[student]
    schools = dict.fromkeys([*market.students[student], *market.schools])
    options = {
        school: results.placement(market, student, school)
        for school in schools
        if may_join(market, student, school) and school not in session.result.cancelled
    }
    release = button("Release", "release", student) if student in market.fixed else None
    effect = _AFRESH if session.published is None else _KEPT
    controls = bar(
        labelled("Fix at", "fix-at", select("fix-at", options, own, data_live=False)),
        button("Fix", "fix", student) if options else None,
        release,
        button("Withdraw", "withdraw", student),
    )
    team = entry("team", _team_of(market).get(student, ""), size=12, placeholder="none")
    return tag(
        "div",
        controls,
        _vetoes(market, student, options),
        bar(
            labelled("Team", "team", team),
            button("Set the team", "set-team", student, data_enter=True),
        ),
        tag("p", effect, class_="aside"),
        class_="finding",
    )


def _vetoes(market: picc.Market, student: str, options: dict[str, str]) -> Html:
    menu = labelled("Never at", "never-at", select("never-at", options, None, data_live=False))
    return bar(
        [menu, button("Rule out", "rule-out", student)] if options else None,
        (
            button(
                f"Allow {school}", f"set:{edits.key(edits.paired('never', school), student)}", ""
            )
            for school in sorted(market.never.get(student, ()))
        ),
    )
