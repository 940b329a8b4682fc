"""Whose side a table speaks for: by its columns, by its name, or by elimination."""

from __future__ import annotations

import re
from dataclasses import replace

from picc_core.basics.names import fold
from picc_core.formats.tables.base import groups
from picc_core.formats.tables.base.headers import SCHOOL, STUDENT
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.table import Table
from picc_core.formats.tables.base.words import suggests
from picc_core.formats.tables.roles.naming import students_in


def decided(tables: list[Table], schools: Names, staff: Names) -> list[Table]:
    """Each table with its role, unless that has to be asked."""
    tables = [replace(t, role=t.role or _plain_role(t, schools, staff)) for t in tables]
    tables = [replace(table, role=table.role or _side_by_name(table)) for table in tables]
    for k, table in enumerate(tables):
        if not table.role and table.having("matrix", "student"):
            side = _side_by_elimination(table, tables)
            tables = [*tables[:k], replace(table, role=side), *tables[k + 1 :]]
    if not any(table.gives_preferences for table in tables):
        pairs = [
            t for t in tables if t.role == "priorities" and not t.is_chosen and t.having("school")
        ]
        if len(pairs) == 1 and not any(t.having("matrix") for t in tables):
            # With nothing else to give the lists, "priority" or "score" must be the student's.
            own = pairs[0].with_role("matrix", pairs[0].having("priority", "score")[:1])
            return [replace(own, role="applications") if t is pairs[0] else t for t in tables]
    return tables


def _plain_role(table: Table, schools: Names, staff: Names) -> str:
    """The role that the columns leave no doubt about."""
    if table.choices:
        return "students"
    if table.having("matrix") and not (table.having("student") and table.having("school")):
        return ""
    if (
        table.having("student")
        and staff.are_in(*table.having("supervisor"))
        and not table.having("school")
    ):
        is_long = not table.having("student")[0].cells.never_repeat or len(table.columns) == 3
        if is_long and table.having("rank", "priority", "score"):
            return "priorities"
    if table.having("student") and table.having("school"):
        if table.having("rank"):
            return "applications" if table.having("priority", "score", "assigned") else ""
        if table.having("assigned"):
            return "students"
        return "priorities" if table.having("priority", "score") else ""
    is_named = any(column.meaning.kind != "other" for column in table.having("student"))
    has_school = any(schools.are_in(column) for column in table.open() if column.cells.are_words)
    return "students" if is_named or (has_school and table.having("student")) else ""


def _has_pairs(table: Table) -> bool:
    numbers = table.having("rank", "matrix") or [c for c in table.open() if c.cells.are_numbers]
    return bool(table.having("student") and table.having("school") and numbers)


def _side_by_name(table: Table) -> str:
    students, schools = "preference-matrix", "priority-matrix"
    if _has_pairs(table):
        students, schools = "applications", "priorities"
    elif not table.having("matrix"):
        return ""
    name = fold(table.origin.name or re.split(r"[\\/]", table.origin.file or "")[-1])
    if table.meaning("time") or (table.times() and table.having("student")):
        return students
    side = re.search(f"({STUDENT}|application)|{SCHOOL}|supervisor|lecturer", name)
    if "priorit" in name or (side and not side[1] and table.having("matrix") and "pref" in name):
        return schools
    return students if (side[1] if side else suggests(name, "student")) else ""


def _side_by_elimination(table: Table, tables: list[Table]) -> str:
    is_settled = any(table.gives_preferences for table in tables)
    undecided = [each for each in tables if not each.role and each is not table]
    if _has_pairs(table):
        if is_settled:
            return "priorities"
        rivals = [each for each in undecided if _has_pairs(each)]
        is_likelier = _counts_up(table) and not any(map(_counts_up, rivals))
        return "applications" if is_likelier or not rivals else ""
    if not table.having("matrix"):
        is_plain = table.having("school") or table.is_chosen
        return "students" if is_settled and (is_plain or _names_the_same(table, tables)) else ""
    if is_settled:
        return "priority-matrix"
    return "" if any(each.having("matrix") for each in undecided) else "preference-matrix"


def _counts_up(table: Table) -> bool:
    """Whether each student's numbers run 1, 2, 3, as their own ranks would."""
    ranks: dict[str, list[str]] = {}
    for row in groups.rows_of([*table.having("student")[:1], *table.having("rank")]):
        ranks.setdefault(row[0] if row else "", []).extend(row[1:])
    return all({*own} == {*map(str, range(1, len(own) + 1))} and own for own in ranks.values())


def _names_the_same(table: Table, tables: list[Table]) -> bool:
    students = students_in([each for each in tables if each.gives_preferences])
    return any(map(students.find, students_in([table])))
