"""The grid of schools: seats, minimums, counts by type and supervisors, beside the demand."""

from __future__ import annotations

from collections import Counter

import picc_core as picc
from page import edits, problems
from page.controls import bar, button, entry, labelled, paged, select
from page.replies import Choose, Form, Reply
from page.session import Session
from page.views.allocating.frame import framed, onward, own_changes, place_of, title_of
from picc_core.basics.checking import Directory
from picc_core.basics.prose import counted, listed
from picc_core.formats.tables.base.cells import is_padding
from picc_core.report.demand import first_choices, supervisors
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.rules.engine.priority import PriorityRule

_ROWS, _MOST_TYPES = 50, 30
_HINT = (
    "A school below its minimum closes. Schools with one supervisor share the limit that you give"
    " that supervisor. A reserve or a quota may be a share of the seats, such as 30%."
)
_NO_TYPES = "For reserves or quotas, students need types. Under Input, any column can give them."


@framed
def render(session: Session, form: Form) -> Reply:
    original, fault = session.original, None
    header, named = _supervisors_in_tables(session)
    if "take-supervisors" in form:
        return Choose({edits.key("supervisor", school): name for school, name in named.items()})
    try:
        market = session.market
    except picc.MarketError as error:
        market, fault = original, problems.show(error.problems)
    kinds, menu = _columns(session, market, form)
    schools, finder = paged(original.schools, form, _ROWS, noun="school", keep=True)
    return join(
        tag("p", _lead(market), class_="lead", data_announce=True),
        tag("p", _HINT, class_="aside"),
        finder if len(original.schools) > _ROWS else None,
        _grid(session, market, schools, kinds),
        bar(
            menu, button(f"Take supervisors from “{header}”", "take-supervisors") if named else None
        ),
        _limits(session, market, set(schools)),
        tag("div", fault, data_announce=True, class_="fault") if fault else None,
        bar(onward("See the result", "result", "primary")),
        own_changes(session),
    )


def _lead(market: picc.Market) -> str:
    seats = [rule.capacity for rule in market.schools.values()]
    students, schools = counted(len(market.students), "student"), counted(len(seats), "school")
    if None in seats:
        return f"{students}, for {schools}."
    return f"{students}, for {counted(sum(filter(None, seats)), 'seat')} at {schools}."


def _columns(session: Session, market: picc.Market, form: Form) -> tuple[list[str], Html]:
    """The counts by type that some school has, and the one that was asked for; and the menu."""
    used = [
        kind for school in session.original.schools for kind in _counts(session.original, school)
    ]
    used += filter(edits.count_of, session.edits)
    types = Counter(kind for kinds in market.types.values() for kind in kinds)
    offered = {
        kind: title_of(kind)
        for group in sorted(name for name, _ in types.most_common(_MOST_TYPES))
        for bound in ("reserves", "quotas")
        for kind in [edits.count_kind(bound, group)]
    }
    asked = [form["column"]] if form.get("column") in offered else []
    kinds = ["capacity", "minimum", *dict.fromkeys([*used, *asked]), "supervisor"]
    if not offered:
        return kinds, tag("span", _NO_TYPES, class_="aside")
    menu = select("column", {"": "choose…"} | offered, form.get("column"), data_keep=True)
    return kinds, labelled("Add a column", "column", menu)


def _supervisors_in_tables(session: Session) -> tuple[str, dict[str, str]]:
    """A column that names supervisors, by school. Without limits, the market knows none of them."""
    schools = Directory("school", session.original.schools)
    settled = {*supervisors(session.original), *session.edits.get("supervisor", ())}
    for found in session.survey.tables if session.survey else ():
        for column in found.columns if found.role == "schools" else ():
            if column.role == "supervisor" or (
                column.role == "ignore" and column.suggests("supervisor")
            ):
                rows = zip(map(schools.find, found.names), column.cells.texts, strict=True)
                named = {
                    s: name for s, name in rows if s and s not in settled and not is_padding(name)
                }
                return column.header, named
    return "", {}


def _counts(market: picc.Market, school: str) -> dict[str, int]:
    rule = market.schools[school]
    bounds = rule.bounds() if isinstance(rule, PriorityRule) else {}
    return {
        edits.count_kind(bound, group): count
        for bound, counts in bounds.items()
        for group, count in counts.items()
    }


def _grid(session: Session, market: picc.Market, schools: list[str], kinds: list[str]) -> Html:
    original, changes, groups = session.original, session.edits, supervisors(session.original)
    every = [
        None if kind == "supervisor" else _cell(kind, "", edits.at(changes, kind, edits.EVERY))
        for kind in kinds
    ]
    rows: list[list[Content]] = [[tag("em", "Every school"), None, None, *every]]
    for school in schools:
        rule = original.schools[school]
        given: dict[str, object] = {"minimum": original.minimum.get(school, "")}
        if rule.capacity is not None:
            given["capacity"] = rule.capacity
        if isinstance(rule, PriorityRule):
            given = dict.fromkeys(kinds, "") | given | _counts(original, school)
            given["supervisor"] = groups.get(school, "")
        cells = [
            _cell(kind, school, _value(changes, kind, school, given[kind]))
            if kind in given
            else "–"
            for kind in kinds
        ]
        rows.append([school, first_choices(market)[school], len(market.applicants[school]), *cells])
    header = ["School", "First choice of", "Listed by", *map(title_of, kinds)]
    return tag("div", table("Seats and demand", header, rows), class_="grid")


def _value(changes: edits.Edits, kind: str, school: str, given: object) -> str:
    typed = edits.at(changes, kind, school)
    return str(given) if typed is None or (kind == "capacity" and not typed) else typed


def _cell(kind: str, name: str, value: str | None) -> Html:
    return entry(
        f"set:{edits.key(kind, name)}",
        value or "",
        size=12 if kind == "supervisor" else 3,
        inputmode="numeric" if kind in ("capacity", "minimum", "limit") else "text",
        aria_label=place_of(kind, name),
        data_live="change",
    )


def _limits(session: Session, market: picc.Market, shown: set[str]) -> Html | None:
    rows: list[list[Content]] = [
        [
            name,
            listed(schools, 4),
            sum(market.schools[school].capacity or 0 for school in schools),
            _cell("limit", name, limit),
        ]
        for name, (limit, schools) in edits.groups(session.original, session.edits).items()
        if not shown.isdisjoint(schools)
    ]
    header = ["Supervisor", "Schools", "Their seats", "Limit"]
    return tag("div", table("Supervisors", header, rows), class_="grid") if rows else None
