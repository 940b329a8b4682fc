"""Who may join an option, as ticks for the students' classes, years or other groups."""

from __future__ import annotations

import re
from collections.abc import Iterator

import picc_core as picc
from page import edits
from page.choices import field
from page.controls import bar, button, tick
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import history
from page.views.allocating.words import MOST_TYPES, common_types, in_order
from picc_core.basics.messages import say
from picc_core.basics.names import as_type
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Cells
from picc_core.report.contacts import own_headers
from picc_core.report.markup import Html, tag

_FEW_GROUPS = 8


def reply(session: Session, market: picc.Market, form: Form) -> Choose | None:
    """Ticks a whole year, or takes ticks away."""
    school = form.get("joining", "")
    if school not in session.original.schools or not form.keys() & {"year", "anyone"}:
        return None
    ticked = edits.only(session.original, school, session.edits)
    if "anyone" in form:
        return _set(session, school, ticked, is_ticked=False)
    classes = _years(common_types(market)).get(form["year"], [])
    return _set(session, school, classes, is_ticked=not _are_among(classes, ticked))


def _set(session: Session, school: str, types: list[str], *, is_ticked: bool) -> Choose:
    """A tick that the input did not have leaves no trace."""
    given = session.original.only.get(school, ())
    changes: dict[str, str | None] = {}
    for name in types:
        cleared = "" if _are_among([name], list(given)) else None
        changes[_key(school, name)] = "1" if is_ticked else cleared
    return history.recorded(session, changes)


def _key(school: str, name: str) -> str:
    return edits.key(edits.paired("only", name), school)


def _are_among(types: list[str], others: list[str]) -> bool:
    return set(map(as_type, types)) <= set(map(as_type, others))


def _years(types: list[str]) -> dict[str, list[str]]:
    """Classes by the number that they start with, if that saves any clicks.

    >>> _years(["9a", "9b", "10a", "new"])
    {'9': ['9a', '9b'], '10': ['10a']}
    """
    years: dict[str, list[str]] = {}
    for name in types:
        if number := re.search("[0-9]+", name):
            years.setdefault(number[0].lstrip("0") or "0", []).append(name)
    return years if len(years) > 1 and any(classes[1:] for classes in years.values()) else {}


def opener(session: Session, school: str, is_open: bool) -> Html:
    types = in_order(edits.only(session.original, school, session.edits))
    who = (
        say("joining.types", "{types:and 4}", types=types)
        if types
        else say("joining.anyone", "anyone")
    )
    return button(
        who,
        "join",
        "" if is_open else school,
        key=school,
        class_="quiet",
        aria_label=say("joining.opener", "Who may join {option}: {who}", option=school, who=who),
        aria_expanded=str(is_open).lower(),
    )


def ticks(session: Session, market: picc.Market, school: str) -> Html:
    ticked = edits.only(session.original, school, session.edits)
    spellings = {as_type(name): name for name in [*ticked, *common_types(market)]}
    boxes = [
        tag("label", tick(f"set:{_key(school, name)}", _are_among([name], ticked)), " ", name)
        for name in in_order(spellings.values())
    ]
    years = [
        button(
            say("joining.year", "All of {year:digits}", year=year),
            "year",
            year,
            aria_pressed=str(_are_among(classes, ticked)).lower(),
        )
        for year, classes in _years(common_types(market)).items()
    ]
    columns = _columns_of_groups(session)
    hint = say("page.ticks", "Tick who may join. With no tick, anyone may.")
    if not boxes and columns:
        hint = say("joining.which-column", "Which column of your sheet says who may join?")
    elif not boxes:
        hint = say(
            "joining.no-groups",
            "To say who may join, open a sheet that has a column for the class or the group.",
        )
    return tag(
        "div",
        tag("p", hint, class_="aside"),
        bar(years),
        bar(boxes),
        bar(columns, button(say("joining.clear", "Let anyone join"), "anyone") if ticked else None),
        class_="finding ticks",
        role="group",
        aria_label=say("joining.title", "Who may join {option}", option=school),
    )


def _columns_of_groups(session: Session) -> list[Html]:
    """A button for each unused column that puts the students into a few groups."""
    return [
        button(
            say(
                "joining.by-column",
                "By {header:quoted}, such as {cell:quoted}",
                header=header,
                cell=next(iter(cells.sample), ""),
            ),
            control,
            Role.TYPE,
        )
        for header, cells, control in _unused_columns(session)
        if _are_groups(cells)
    ]


def _unused_columns(session: Session) -> Iterator[tuple[str, Cells, str]]:
    """With the control that puts each to use. A saved file has no tables, but keeps her columns."""
    if session.survey:
        for table in session.survey.tables:
            for column in table.having(Role.IGNORE) if Role.TYPE in table.role.column_roles else ():
                yield column.header, column.cells, field("columns", table.address(column))
        return
    market = session.original
    used = {*edits.type_columns(market), *session.edits.get(edits.TYPES, ())}
    for header in own_headers(market):
        if header not in used:
            cells = Cells([row.get(header, "") for row in market.details.values()])
            yield header, cells, f"set:{edits.key(edits.TYPES, header)}"


def _are_groups(cells: Cells) -> bool:
    """A column of names is none, even if two students share one."""
    most = min(max(len(cells.texts) // 2, _FEW_GROUPS), MOST_TYPES)
    return 1 < len(cells.distinct) <= most and not cells.never_repeat
