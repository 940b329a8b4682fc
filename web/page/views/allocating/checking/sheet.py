"""Her own tables, with a role over each column and a way to leave out each row."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from page.choices import field
from page.controls import bar, button, entry, hidden, identity, labelled, select, whole
from page.problems import CHOOSE
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating.checking.rows import left_out
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.names import fold
from picc_core.formats.inspection import ColumnReading, Inspection, TableReading
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.roles import TABLE_ROLES, Holds, Role
from picc_core.formats.tables.base.table import ROW_ROLES, Column, Table
from picc_core.formats.tables.layout.pinned_rows import pin_of
from picc_core.formats.tables.market.scales import READINGS, ZEROS
from picc_core.report.markup import Html, tag

SHOWN_NOTICES = ("tables.choices", "tables.not-used")
_FIRST_ROWS, _MORE_ROWS = 5, 50
_MOST_CELLS = 20_000
_MOST_COLUMNS = 1000
_MOST_LEADING_COLUMNS = 3
_LONGEST_CELL = 120


def reply(form: Form) -> Choose | None:
    if "rows" in form and (lines := form.get("rows-lines", "").strip()):
        return Choose({f"rows:{form.get('rows-sheet', '')}:{lines}": form.get("rows-role")})
    return None


def tables(
    session: Session, found: Inspection, form: Form, asked: Location | None = None
) -> Html | None:
    """``asked`` is the place that a question is about. Its row is shown, and marked."""
    if not (survey := session.survey) or not survey.tables:
        return None
    count = whole(form, "sheet-rows", _FIRST_ROWS, 1, _MOST_CELLS)
    count = whole(form, "more-rows", count, 1, _MOST_CELLS)
    query = form.get("sheet-search", "")
    search = entry("sheet-search", query, type="search", data_live=True, data_keep=True)
    hint = say("sheet.hint", "Click the label over a column to change what it is used for.")
    return tag(
        "section",
        bar(
            tag("span", hint, class_="aside"),
            labelled(say("sheet.find", "Find a row"), "sheet-search", search),
        ),
        hidden("sheet-rows", "" if count == _FIRST_ROWS else count, keep=True),
        (
            _table(
                table, reading, _rows(table, query, count, asked), left_out(session, table.sheet)
            )
            for table, reading in zip(survey.tables, found.tables, strict=True)
        ),
        _row_ranges(survey.tables),
        class_="sheets",
    )


def dismissal(session: Session, warning: Message) -> Html | None:
    """A button that ends a warning about an unused column, which every later step would repeat."""
    if not session.survey or warning.code != "tables.not-honoured":
        return None
    for table in session.survey.tables:
        for column in table.unused():
            if (table.place(None, column), column.header) == (
                warning.place,
                warning.values["header"],
            ):
                words = say(
                    "sheet.dismiss", "{header:quoted} does not matter", header=column.header
                )
                name = field("columns", table.address(column))
                return button(words, name, Role.IGNORE, key="dismiss", class_="quiet")
    return None


class _Rows(NamedTuple):
    shown: list[int]
    marked: int | None
    has_more: bool


def _rows(table: Table, query: str, count: int, asked: Location | None) -> _Rows:
    """The first rows that have these words in some cell."""
    rows: Iterator[int] = iter(range(len(table.lines)))
    if wanted := fold(query):
        texts = {t for column in table.columns for t in column.cells.distinct if wanted in fold(t)}
        rows = (k for k in rows if any(column.cells.texts[k] in texts for column in table.columns))
    most = max(_MOST_CELLS // max(len(table.columns), 1), _FIRST_ROWS)
    shown, marked = list(islice(rows, min(count, most))), None
    if asked and asked.file == table.place().file and asked.line in table.lines:
        marked = table.lines.index(asked.line)
        shown = sorted({*shown, marked})
    return _Rows(shown, marked, count < most and next(rows, None) is not None)


def _table(table: Table, reading: TableReading, rows: _Rows, gaps: Mapping[int, str]) -> Html:
    size = say_counted("sheet.size", "{count} row", "{count} rows", len(table.lines))
    title = tag("h3", table.label, " ", tag("span", size, class_="aside"))
    if table.role == Holds.IGNORE:
        return tag("div", title, _what_it_holds(table), class_="reading")
    more = button(
        say("sheet.more", "Show more rows"),
        "more-rows",
        len(rows.shown) + _MORE_ROWS,
        key=table.label,
        class_="quiet",
    )
    moved = _leading_unused(reading)
    shown_last = say_counted(
        "sheet.shown-last",
        "The first {count} column is not used, and is shown last.",
        "The first {count} columns are not used, and are shown last.",
        moved,
    )
    why = tag(
        "details",
        tag("summary", say("sheet.why", "Why it is read this way")),
        tag(
            "ul",
            tag("li", reading.evidence) if table.role else None,
            (tag("li", each) for each in reading.reasons()),
        ),
    )
    return tag(
        "div",
        tag("div", title, _what_it_holds(table), class_="title"),
        _grid(table, reading, rows, gaps),
        tag("p", shown_last, class_="aside") if moved else None,
        bar(more) if rows.has_more else None,
        why,
        class_="reading",
    )


def _leading_unused(reading: TableReading) -> int:
    """How many of a form product's own columns would push the answers off the screen."""
    used = (k for k, column in enumerate(reading.columns) if column.role != Role.IGNORE)
    first = next(used, 0)
    return first if first > _MOST_LEADING_COLUMNS else 0


def _what_it_holds(table: Table) -> Html:
    def menu(title: Message, option: str, values: Mapping[str, str], current: str | None) -> Html:
        name = field(option, table.label)
        return labelled(
            title, name, select(name, values if current else {"": CHOOSE, **values}, current)
        )

    kinds = {name: holds.meaning for name, holds in TABLE_ROLES.items()}
    controls = [menu(say("sheet.holds", "This table holds"), "roles", kinds, table.role)]
    rated = table.having(Role.MATRIX)
    is_worded = bool(rated) and all(column.cells.are_words for column in rated)
    if table.reading or (not is_worded and (rated or table.role.is_matrix)):
        controls.append(
            menu(say("sheet.numbers", "Its numbers are"), "matrix", READINGS, table.reading)
        )
        controls.append(menu(say("sheet.zero", "0 means"), "zero", ZEROS, table.zero))
    if not table.has_header:
        is_header = say("sheet.first-row", "The first row is a header")
        controls.append(button(is_header, field("header", table.label), "yes"))
    return bar(controls)


def _grid(table: Table, reading: TableReading, rows: _Rows, gaps: Mapping[int, str]) -> Html:
    columns = list(zip(table.columns, reading.columns, strict=True))[:_MOST_COLUMNS]
    moved = _leading_unused(reading)
    columns = columns[moved:] + columns[:moved]
    corner = tag("th", say("sheet.row", "Row"), scope="col", rowspan=2, class_="line")
    roles = (tag("td", _role_menu(table, *each), class_=_look(each[1])) for each in columns)
    headers = (tag("th", read.header, scope="col", class_=_look(read)) for _, read in columns)
    body: list[tuple[int, Html]] = []
    for row in rows.shown:
        texts = (
            str(cells.as_shown(column.cells.texts[row]))[:_LONGEST_CELL] for column, _ in columns
        )
        own = (
            tag("td", text, title=text or None, class_=_look(read))
            for text, (_, read) in zip(texts, columns, strict=True)
        )
        line, look = table.lines[row], "marked" if row == rows.marked else None
        body.append((line, tag("tr", _line(table, line, row), own, class_=look)))
    last = table.lines[rows.shown[-1]] + 1 if rows.has_more else math.inf
    body += ((n, _gap(table, n, choice)) for n, choice in gaps.items() if table.line <= n <= last)
    name = say("sheet.caption", "Columns of {table}", table=table.label)
    grid = tag(
        "table",
        tag("caption", name, class_="unseen"),
        tag("thead", tag("tr", corner, roles), tag("tr", headers)),
        tag("tbody", (row for _, row in sorted(body, key=lambda each: each[0]))),
        class_="own-sheet",
    )
    return tag("div", grid, class_="scroll", tabindex=0)


def _line(table: Table, line: int, row: int) -> Html:
    """The row's number, and a button that leaves it out."""
    # Blocks of columns that were put below each other have several rows on one line.
    is_first = table.lines.index(line) == row
    words = say("sheet.leave-out", "Leave out row {line:digits}", line=line)
    toggle = button(
        "×",
        field("rows", f"{table.sheet}:{line}"),
        Role.IGNORE,
        id=identity("row", table.label, line, None if is_first else row),
        aria_label=words,
        title=words,
    )
    return tag("th", str(line), toggle if table.sheet else None, scope="row", class_="line")


def _gap(table: Table, line: int, choice: str) -> Html:
    """A row that is left out. An empty choice puts it back, even if a saved file left it out."""
    words = say("sheet.put-back", "Put back row {line:digits}", line=line)
    same = identity("row", table.label, line, None)
    toggle = button("+", f"set:{choice}", "", id=same, aria_label=words, title=words)
    pin = pin_of(choice)
    text = say("sheet.left-out", "Left out"), " · " + pin.words if pin and pin.words else None
    return tag(
        "tr",
        tag("th", str(line), toggle, scope="row", class_="line"),
        tag("td", text, colspan=min(len(table.columns), _MOST_COLUMNS), class_="left-out"),
    )


def _look(column: ColumnReading) -> str:
    return "unused" if column.role == Role.IGNORE else "used"


def _role_menu(table: Table, column: Column, read: ColumnReading) -> Html:
    """A label that can wrap, with the menu laid over it. The rivals come first in the menu."""
    roles = (read.role, *read.rivals, *table.role.column_roles)
    menu = select(
        field("columns", read.address),
        {role.value: _meaning(table, column, role) for role in roles},
        read.role,
        aria_label=say("sheet.role-of", "Role of {header}", header=read.header),
    )
    is_guess = read.role != Role.IGNORE and not read.confirmed
    guess = tag("small", say("sheet.guess", "a guess")) if is_guess else None
    label = tag("span", _meaning(table, column, read.role), guess, aria_hidden="true")
    return tag("span", label, menu, class_="role")


def _meaning(table: Table, column: Column, role: Role) -> Message:
    """Plainer than the role's own words, for the commonest columns of a form."""
    if table.role != Holds.STUDENTS:
        return role.meaning
    if role == Role.CHOICE == column.role and column.number and not table.is_timed:
        rank = table.choices.index(column) + 1
        if sorted(each.number or 0 for each in table.choices).index(column.number) + 1 == rank:
            return say("sheet.nth-choice", "{rank:ordinal} choice", rank=rank)
    if role == Role.TYPE:
        return say("sheet.type", "class, year or other group")
    if role == Role.IGNORE and column.title:
        return say("sheet.kept", "only for lists and letters")
    return role.meaning


def _row_ranges(tables: list[Table]) -> Html | None:
    """Any lines can be left out, or be made a header, the seats, or a table of their own."""
    sheets = {table.sheet: table.sheet for table in tables if table.sheet}
    roles = dict(ROW_ROLES)
    for name, holds in TABLE_ROLES.items():
        roles.setdefault(
            name, say("sheet.own-table", "A table of its own: {what}", what=holds.meaning)
        )

    def menu(title: Message, name: str, values: Mapping[str, str]) -> Html:
        return labelled(title, name, select(name, values, None, data_live=False))

    lines = entry("rows-lines", "", size=6, placeholder="8-12")
    controls = bar(
        menu(say("sheet.range-sheet", "Sheet"), "rows-sheet", sheets),
        labelled(say("sheet.range-rows", "Rows"), "rows-lines", lines),
        menu(say("sheet.range-role", "What they are"), "rows-role", roles),
        button(say("sheet.range-apply", "Read them so"), "rows", data_enter=True),
    )
    title = tag("summary", say("sheet.range", "Several rows at once"))
    return tag("details", title, controls) if sheets else None
