"""Says which columns are not used, and warns of those that look like a constraint."""

from __future__ import annotations

import re
from collections.abc import Iterator

from picc_core.basics.messages import Message, say
from picc_core.formats.tables.base import cells, people
from picc_core.formats.tables.base.headers import KEYS
from picc_core.formats.tables.base.roles import ROLES, Holds, Role
from picc_core.formats.tables.base.table import Column, Kind, Table
from picc_core.formats.tables.base.thresholds import (
    HIGHEST_MARK,
    ID_DIGITS,
    LONGEST_LABEL,
)
from picc_core.formats.tables.base.words import suggests
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.schools import LIMITS_HINT


def notices(table: Table, roster: Roster) -> Iterator[Message]:
    unused, rows = [], people.Rows(table)
    for column in table.unused():
        if _may_matter(table, column) and (reason := _looks_like(table, column, roster, rows)):
            warning = say(
                "tables.not-honoured", "{header:quoted} is not honoured.", header=column.header
            )
            yield table.note(warning.then(reason)).at(table.place(None, column)).as_warning()
        else:
            unused.append(column.header)
    if unused:
        yield table.note(say("tables.not-used", "not used: {headers:and quoted}.", headers=unused))
    for column in table.having(Role.STUDENT)[:1] if table.role == Holds.STUDENTS else ():
        teams = [
            name for name in column.cells.sample if any(s in name for s in (" & ", " + ", " and "))
        ]
        if teams:
            yield table.note(
                say(
                    "tables.team-as-one",
                    "{name:quoted} counts as one student. Each student gets one seat.",
                    name=teams[0],
                )
            )


def _may_matter(table: Table, column: Column) -> bool:
    """Contacts, dates, timings and what is the same for everybody cannot change the result."""
    was_odd_one_out = Role.MATRIX in column.rivals  # which has been said
    if was_odd_one_out or column.meaning.kind in ("id", "email", "name", "name-part", "time"):
        return False
    if column.cells.kind in (Kind.EMPTY, Kind.MOMENT) or column.suggests("time"):
        return False
    if column.cells.are_constant:
        return (
            column.suggests("capacity", "minimum")
            if table.role.is_school_side
            else _asks_for_seats(column) and column.suggests("several")
        )
    is_code = column.cells.mostly(
        lambda text: sum(map(str.isdigit, text)) >= ID_DIGITS and not re.search(r"\d[.,]\d", text)
    )
    return not is_code or column.suggests("together", "student", "condition")


def _looks_like(table: Table, column: Column, roster: Roster, rows: people.Rows) -> Message | None:
    remarks = (text for text in column.cells.sample if len(text) < LONGEST_LABEL // 2)
    if gone := next((text for text in remarks if suggests(text, "gone")), None):
        return say(
            "tables.maybe-gone",
            "Rows that say {cell:quoted} count like the others. Delete those that should not.",
            cell=gone,
        )
    if table.role.is_school_side:
        reason = _of_schools(table, column)
    else:
        reason = _of_students(column, roster, rows)
    if reason:
        return reason
    is_misplaced = column.meaning.kind in ROLES and column.meaning.kind not in KEYS
    if is_misplaced or column.suggests("condition", "minimum", "refusal"):
        return say(
            "tables.maybe-condition",
            "If it is a condition on who may go where, the result may break it.",
        )
    is_standing = (
        column.cells.are_numbers
        and not column.cells.count_rows
        and not column.suggests("aside", "id", "response", "personal", "name")
        and not _numbers_them(column)
    )
    if table.role == Holds.STUDENTS and (is_standing or column.suggests("sibling")):
        return say(
            "tables.maybe-priority",
            "If it should decide who comes first, read it as a score or a priority.",
        )
    return None


def _of_schools(table: Table, column: Column) -> Message | None:
    seats = [size for c in table.having(Role.CAPACITY) for size in c.cells.sizes[-1:]]
    is_above = bool(seats and column.cells.sizes) and column.cells.sizes[0] > max(seats)
    is_count = column.cells.are_counts and not column.suggests("aside", "id") and not is_above
    if column.suggests("capacity") or is_count:
        return say(
            "tables.maybe-limit",
            "If it limits the number of students, read it as the seats or the minimum.",
        )
    if table.role == Holds.SCHOOLS and _may_name_supervisors(column):
        names = [cells.name(text) for text in column.cells.distinct if not cells.is_padding(text)]
        return say(
            "tables.maybe-supervisors", "Are {names:and 3} supervisors with limits?", names=names
        ).then(LIMITS_HINT)
    if column.suggests("audience") and column.cells.distinct[1:]:
        return say(
            "tables.maybe-only",
            'If it says who may go there, the result may break it. Read it as "only".',
        )
    return None


def _of_students(column: Column, roster: Roster, rows: people.Rows) -> Message | None:
    if _asks_for_seats(column):
        return say(
            "tables.maybe-seats",
            "Each student gets one seat. If it says how many they want, read it as seats.",
        )
    if column.suggests("together") or rows.are_named_in(column):
        return say(
            "tables.maybe-teams",
            "As it is, pairs and teams may be parted. If it names a team, its members or a friend,"
            " give it that role.",
        )
    if column.cells.are_words and roster.schools.are_in(column) and not column.suggests("refusal"):
        return say(
            "tables.maybe-choices",
            "It names schools: if those are choices or promised places, say so.",
        )
    return None


def _may_name_supervisors(column: Column) -> bool:
    """With one school each, they have no seats to share."""
    is_open = column.suggests("supervisor") or not column.title
    return column.cells.are_words and is_open and not column.cells.never_repeat


def _numbers_them(column: Column) -> bool:
    """Ids and years are whole, and too high to be marks or points."""
    sizes = column.cells.sizes
    return column.cells.are_counts and bool(sizes) and sizes[0] > 10 * HIGHEST_MARK


def _asks_for_seats(column: Column) -> bool:
    keys = set(map(cells.key, column.cells.sample))
    is_few = keys <= set("0123456789") and not keys <= {"0", "1"}
    return is_few and column.suggests("several", "capacity", "school", "session")
