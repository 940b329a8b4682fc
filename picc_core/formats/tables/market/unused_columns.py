"""Says which columns are not used, and warns of those that look like a constraint."""

from __future__ import annotations

from collections.abc import Iterator

from picc_core.basics.names import fold, quoted
from picc_core.basics.prose import NOT_HONOURED, listed
from picc_core.formats.tables.base import cells, groups
from picc_core.formats.tables.base.headers import ROLES
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.words import suggests
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.schools import LIMITS_HINT
from picc_core.formats.tables.roles.completion import ONE_SEAT

_DEPTH = 500


def notices(table: Table, roster: Roster) -> Iterator[str]:
    unused, times = [], table.times()
    for column in table.unused():
        if column not in times and (reason := _looks_like(table, column, roster)):
            yield f"{table.label}: {quoted(column.header)} is {NOT_HONOURED}. {reason}"
        else:
            unused.append(quoted(column.header))
    if unused:
        yield f"{table.label}: not used: {listed(unused)}."
    sessions = [
        c for c in table.having("choice") if c.suggests("session") and not c.suggests("choice")
    ]
    if sessions[1:] and table.role == "students":
        headers = listed((quoted(column.header) for column in sessions), 3)
        yield f"{table.label}: {headers} are one list, and not a seat in each. {ONE_SEAT}"
    for column in table.having("student")[:1]:
        teams = [
            name for name in column.cells.sample if any(s in name for s in (" & ", " + ", " and "))
        ]
        if teams and table.role == "students":
            yield f"{table.label}: {quoted(teams[0])} counts as one student. {ONE_SEAT}"


def _looks_like(table: Table, column: Column, roster: Roster) -> str | None:
    is_contact = column.meaning.kind in ("id", "email", "name", "name-part")
    if not column.cells.sample or is_contact:
        return None
    remarks = (text for text in column.cells.sample if len(text) < 30)
    if gone := next((text for text in remarks if suggests(text, "gone")), None):
        return f"Rows that say {quoted(gone)} count like the others. Delete those that should not."
    if table.role in ("schools", "supervisors"):
        if roster.students.find(column.title):
            return "Give priorities in a table of their own."
        if column.suggests("capacity") or (
            column.cells.are_counts and not column.suggests("aside", "id")
        ):
            return "If it limits the number of students, read it as the seats or the minimum."
        if table.role == "schools" and _may_name_supervisors(column):
            names = listed(map(cells.name, column.cells.sample), 3)
            return f"Are {names} supervisors with limits? {LIMITS_HINT}"
        if column.suggests("audience") and column.cells.distinct[1:]:
            return "If it says who may go there, the result may break it."
    elif _asks_for_seats(column):
        return ONE_SEAT
    elif (
        column.suggests("together")
        or _is_partner(table, column)
        or _names_others(table, column, roster)
    ):
        return "Students are placed one by one, so pairs and teams may be parted."
    elif (
        column.cells.are_words and roster.schools.are_in(column) and not column.suggests("refusal")
    ):
        return "It names schools: if those are choices or promised places, say so."
    is_misplaced = column.meaning.kind in ROLES and column.meaning.kind not in ("student", "school")
    if is_misplaced or column.suggests("condition", "minimum", "refusal"):
        return "If it is a condition on who may go where, the result may break it."
    is_standing = column.cells.are_numbers and not column.suggests("aside", "id")
    if table.role == "students" and (is_standing or column.suggests("sibling")):
        return "If it should decide who comes first, read it as a score or a priority."
    return None


def _may_name_supervisors(column: Column) -> bool:
    is_open = column.suggests("supervisor") or not (column.title or column.cells.never_repeat)
    return column.cells.are_words and is_open


def _asks_for_seats(column: Column) -> bool:
    keys = set(map(cells.key, column.cells.sample))
    is_few = keys <= set("0123456789") and not keys <= {"0", "1"}
    return is_few and column.suggests("several", "capacity", "school", "session")


def _is_partner(table: Table, column: Column) -> bool:
    """As "Student 2" is beside "Student 1"."""
    is_named = column.suggests("student", "name", "id")
    return is_named and column in groups.in_series([*table.having("student")[:1], column])


def _names_others(table: Table, column: Column, roster: Roster) -> bool:
    """A column in which students name each other, by whatever the table calls them."""
    if not column.cells.are_words:
        return False
    named = [c for c in table.columns if c is not column and c.suggests("name")]
    for names in [table.names, *(each.cells.texts for each in named)]:
        known = set(map(fold, names[:_DEPTH]))
        pairs = zip(column.cells.texts[:_DEPTH], names, strict=False)
        others = [
            fold(text) != fold(name) and bool(fold(text) in known or roster.students.find(text))
            for text, name in pairs
            if text
        ]
        if 2 * sum(others) >= max(len(others), 1):
            return True
    return False
