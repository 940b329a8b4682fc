"""What was understood of the input, with controls to correct it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import picc_core as picc
from page import problems
from page.choices import field
from page.controls import bar, button, download, entry, labelled, saving, select, shown
from page.replies import Choose, Download, Form, OpenMarket, Reply
from page.session import Session
from picc_core.basics.prose import counted, listed
from picc_core.formats.inspection import ColumnReading, TableReading, record
from picc_core.formats.questions import Question
from picc_core.formats.spreadsheets import XLSX_TYPE
from picc_core.formats.tables.base.roles import TABLE_ROLES, Role
from picc_core.formats.tables.base.table import ROW_ROLES, Table
from picc_core.formats.tables.market.scales import READINGS, ZEROS
from picc_core.formats.tables.pipeline import Survey
from picc_core.formats.tables.roles.named_schools import EACH, LEFT_OUT
from picc_core.formats.template import template
from picc_core.report.document import Notes
from picc_core.report.markup import Content, Html, join, tag
from picc_core.report.results import unhonoured

_ASK = {"": "choose…"}
_MOST_FIELDS = 1000
_MOST_TYPES = 30
_LONGEST_CELL = 40
_ANSWERS = {
    "header": "{name} has a header row: {value}",
    "spellings": "“{name}” means {value}",
    "ratings": "The rank of “{name}” is {value}",
    "repeated": "Of the rows of {name}: {value}",
    "times": "Seats at the times of {name}: {value}",
    "rows": "The lines {name}: {value}",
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
    if "rows" in form and (lines := form.get("rows-lines", "").strip()):
        return Choose({f"rows:{form.get('rows-sheet', '')}:{lines}": form.get("rows-role")})
    if "edit" in form:
        return OpenMarket(picc.dumps(session.original, "text"))
    market = session.original if session.has_market() else None
    survey = session.survey
    seats = _seats(session, survey) if survey else None
    try:
        found = record(survey, session.original)
        head = join(_summary(session, session.original, found.students if survey else ()), seats)
    except picc.MarketError as error:
        found = record(survey, None, error.problems)
        head = _unfinished(session, error, seats)
    return join(
        head,
        _answers(session),
        [map(_table, survey.tables, found.tables), _rows(survey), _targets(session, survey)]
        if survey
        else None,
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


def _summary(session: Session, market: picc.Market, students: Sequence[str]) -> Html:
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
        shown(
            warnings,
            Notes("Students, as they were read", students),
            Notes("Notices", [n for n in market.notes if n not in warnings.items]),
        ),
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


def _table(found: Table, reading: TableReading) -> Html:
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
    heading = tag("legend", label, " ", tag("span", size, class_="aside"))
    why = tag("p", reading.evidence, class_="aside") if found.role else None
    return tag(
        "fieldset",
        heading,
        bar(questions),
        why,
        None if found.role == "ignore" else _sheet(reading),
        class_="reading",
    )


def _sheet(reading: TableReading) -> Html:
    """The table's first rows as the user knows them, under a menu for each column's role."""
    columns = reading.columns[:_MOST_FIELDS]

    def row(element: str, texts: Iterable[Content], **attributes: str) -> Html:
        pairs = zip(columns, texts, strict=True)
        return tag("tr", (tag(element, text, class_=_look(c), **attributes) for c, text in pairs))

    head = [
        row("td", (_role(reading, column) for column in columns)),
        row("th", (column.header for column in columns), scope="col"),
    ]
    body = (
        row("td", (c.cells[k][:_LONGEST_CELL] for c in columns)) for k in range(len(reading.lines))
    )
    caption = tag("caption", f"Columns of {reading.name}")
    grid = tag("table", caption, tag("thead", head), tag("tbody", body), class_="sheet")
    reasons = tag("ul", (tag("li", reason) for reason in reading.reasons()))
    return join(
        tag("div", grid, class_="scroll", tabindex=0),
        tag("details", tag("summary", "Why each column is read so"), reasons),
    )


def _look(column: ColumnReading) -> str:
    if column.role == Role.IGNORE:
        return "unused"
    return "used" if column.confirmed else "used guessed"


def _role(reading: TableReading, column: ColumnReading) -> Html:
    """The rivals come right after the role itself."""
    roles = (column.role, *column.rivals, *reading.role.column_roles)
    options = {role.value: str(role.meaning) for role in roles}
    menu = select(
        field("columns", column.address),
        options,
        column.role,
        aria_label=f"Role of {column.header}",
    )
    is_guess = column.role != Role.IGNORE and not column.confirmed
    return join(menu, tag("span", "a guess", class_="aside") if is_guess else None)


def _rows(survey: Survey) -> Html | None:
    """Any lines can be left out, or be made a header, the seats, or a table of their own."""
    sheets = {found.sheet: found.sheet for found in survey.tables if found.sheet}
    roles = {name: f"A table: {holds.meaning}" for name, holds in TABLE_ROLES.items()}
    roles = {**ROW_ROLES, **roles, **ROW_ROLES}

    def menu(title: str, name: str, options: Mapping[str, str]) -> Html:
        return labelled(title, name, select(name, options, None, data_live=False))

    controls = bar(
        menu("In", "rows-sheet", sheets),
        labelled("Lines", "rows-lines", entry("rows-lines", "", size=6, placeholder="8-12")),
        menu("What they are", "rows-role", roles),
        button("Read them so", "rows"),
    )
    return tag("details", tag("summary", "Say what some rows are"), controls) if sheets else None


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
