"""What was understood of the input, with controls to correct it."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice

import picc_core as picc
from page import problems
from page.choices import field
from page.controls import bar, button, download, entry, labelled, saving, select, shown
from page.replies import Choose, Download, Form, OpenMarket, Reply
from page.session import Session
from picc_core.basics.prose import counted, listed
from picc_core.formats.questions import Question
from picc_core.formats.spreadsheets import XLSX_TYPE
from picc_core.formats.tables.base.roles import TABLE_ROLES, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.scales import READINGS, ZEROS
from picc_core.formats.tables.pipeline import Survey
from picc_core.formats.tables.roles.named_schools import EACH, LEFT_OUT
from picc_core.formats.template import template
from picc_core.report.document import Notes
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.report.results import unhonoured

_ASK = {"": "choose…"}
_MOST_FIELDS = 1000
_MOST_TYPES = 30
_ANSWERS = {
    "header": "{name} has a header row: {value}",
    "spellings": "“{name}” means {value}",
    "ratings": "The rank of “{name}” is {value}",
    "repeated": "Of the rows of {name}: {value}",
    "times": "Seats at the times of {name}: {value}",
    "decimal": "The decimal mark is “{value}”",
}
_SIGNS = {LEFT_OUT: "no school", EACH: "each of those schools"}


def render(session: Session, form: Form) -> Reply:
    if "template" in form:
        return Download("picc-template.xlsx", XLSX_TYPE, template())
    if "save" in form:
        return download(session.original, "market", form["save"])
    if "seats" in form:
        return Choose({}, "seats")
    if "edit" in form:
        return OpenMarket(picc.dumps(session.original, "text"))
    market = session.original if session.has_market() else None
    survey = session.survey
    seats = _seats(session, survey) if survey else None
    try:
        head = join(_summary(session, session.original), seats)
    except picc.MarketError as error:
        head = _unfinished(session, error, seats)
    return join(
        head,
        _answers(session),
        [map(_table, survey.tables), _targets(session, survey)] if survey else None,
        saving("save", {"txt": "Text", "json": "JSON"}, "Save the market as") if market else None,
        bar(
            button("Edit as text", "edit") if market and survey else None,
            button("Get a template workbook", "template"),
        ),
    )


def _unfinished(session: Session, error: picc.MarketError, seats: Html | None) -> Html:
    questions = sum(isinstance(each, Question) for each in error.problems)
    lead = f"{counted(questions, 'question')} about your files."
    if questions < len(error.problems):
        lead = "Some things need your answer first." if questions else "Some things need mending."
    asks_for_seats = any(each.fix == "capacity" for each in error.problems)
    return join(
        tag("p", lead, class_="lead", data_announce=True),
        problems.show(error.problems, session.choices, seats),
        None if asks_for_seats else seats,
    )


def _answers(session: Session) -> Html | None:
    """Those answers that no other control shows, so that each can be taken back."""
    items = []
    for key, value in session.choices.items():
        option, _, name = key.partition(":")
        is_seats = option == "capacity" and session.survey is None
        if value and (option in _ANSWERS or is_seats):
            words = _ANSWERS.get(option, "{value} seats at every school")
            text = words.format(name=name, value=_SIGNS.get(value, value))
            undo = button("Change", f"set:{key}", "", class_="quiet", aria_label=f"Change: {text}")
            items.append(tag("li", text, " ", undo))
    return tag("fieldset", tag("legend", "Your answers"), tag("ul", items)) if items else None


def _summary(session: Session, market: picc.Market) -> Html:
    seats = [rule.capacity for rule in market.schools.values()]
    facts = [counted(len(market.students), "student"), counted(len(market.schools), "school")]
    if None not in seats:
        facts.append(counted(sum(filter(None, seats)), "seat"))
    facts.append(counted(sum(map(len, market.students.values())), "application"))
    warnings = unhonoured(market)
    is_legacy = any("is not Unicode" in note for note in market.notes)
    undo = {
        "break_ties": "Stop breaking students' ties",
        "ignore_matching": "Use the given matching again",
    }
    return join(
        tag("p", f"Understood: {listed(facts)}.", class_="lead", data_announce=True),
        shown(warnings, Notes("Notices", [n for n in market.notes if n not in warnings.items])),
        bar(
            tag(
                "button", "Looks right: solve it", type="button", class_="primary", data_solve=True
            ),
            button("Set the seats", "seats"),
            problems.encoding_menu(session.choices.get("encoding"))
            if is_legacy or session.choices.get("encoding")
            else None,
            button("Break students' ties by lottery", field("break_ties")) if market.tied else None,
            (
                button(text, field(key), "")
                for key, text in undo.items()
                if session.choices.get(key)
            ),
        ),
    )


def _table(found: Table) -> Html:
    label = found.label

    def menu(title: str, option: str, options: Mapping[str, str], current: str | None) -> Html:
        name = field(option, label)
        return labelled(
            title, name, select(name, {**options} if current else {**_ASK, **options}, current)
        )

    questions: list[Content] = [
        menu(
            "This table holds",
            "roles",
            {name: holds.meaning for name, holds in TABLE_ROLES.items()},
            found.role,
        )
    ]
    rated = found.having(Role.MATRIX)
    is_worded = bool(rated) and all(column.cells.are_words for column in rated)
    if found.reading or (not is_worded and (rated or found.role.endswith("matrix"))):
        questions.append(menu("Its numbers are", "matrix", READINGS, found.reading))
        questions.append(menu("0 means", "zero", ZEROS, found.zero))
    if not found.has_header:
        questions.append(button("The first row is a header", field("header", label), "yes"))
    size = f"{counted(len(found.lines), 'row')}, {counted(len(found.columns), 'column')}"
    rows = [_column(found, column) for column in found.columns[:_MOST_FIELDS]]
    columns: Content = table(f"Columns of {label}", ["Header", "Starts with", "Is read as"], rows)
    if len(rows) > 16:
        cells = counted(len(found.having(Role.MATRIX, Role.CHOICE)), "column")
        summary = f"Show the columns ({cells} of numbers or choices)"
        columns = tag(
            "details", tag("summary", summary), columns, open=any(c.chosen for c in found.columns)
        )
    heading = tag("legend", label, " ", tag("span", size, class_="aside"))
    return tag("fieldset", heading, bar(questions), None if found.role == "ignore" else columns)


def _column(found: Table, column: Column) -> list[Content]:
    cells = (text.strip()[:24] for text in column.cells.texts[:50])
    sample = ", ".join(islice(filter(None, cells), 3))
    options = {role.value: str(role.meaning) for role in (*found.role.column_roles, column.role)}
    name = field("columns", found.address(column))
    return [
        column.header,
        sample,
        select(name, options, column.role, aria_label=f"Role of {column.header}"),
    ]


def _typed(session: Session, title: str, option: str, name: str | None, hint: str = "") -> Html:
    control = field(option, name)
    value = session.choices.get(control.removeprefix("set:"), "")
    return labelled(
        title, control, entry(control, value, size=6, placeholder=hint, data_live="change")
    )


def _seats(session: Session, survey: Survey) -> Html | None:
    """Fields for the schools whose seats no table gives."""
    lacking = list(survey.unseated)
    if not lacking:
        return None
    common = session.choices.get("capacity", "")
    each = (
        _typed(session, school, "capacities", school, common) for school in lacking[:_MOST_FIELDS]
    )
    every = bar(_typed(session, "At every school", "capacity", None))
    return tag("fieldset", tag("legend", "Seats"), every, tag("div", each, class_="fields"))


def _targets(session: Session, survey: Survey) -> Html | None:
    kinds = sorted(survey.types)[:_MOST_TYPES]
    if not (survey.raw and "schools" in survey.raw.data):
        return None
    fields = [
        _typed(session, f"{title} {kind}", option, kind)
        for kind in kinds
        for title, option in [("Reserve for", "reserves"), ("Quota of", "quotas")]
    ]
    rules = {"": "as the counts imply", "edcr": "edcr (spread other seats evenly)"}
    unlisted = {"": "come last", "reject": "are unacceptable"}
    hint = "Give seats at every school as a number, or as a share such as 30%."
    return tag(
        "fieldset",
        tag("legend", "Rules"),
        tag(
            "p",
            hint if kinds else "For reserves or quotas, read a column as the student's type.",
            class_="aside",
        ),
        tag("div", fields, class_="fields"),
        bar(
            labelled(
                "Rule", field("rule"), select(field("rule"), rules, session.choices.get("rule"))
            )
            if kinds
            else None,
            labelled(
                "Students a school does not rank",
                field("unlisted"),
                select(field("unlisted"), unlisted, session.choices.get("unlisted")),
            ),
        ),
    )
