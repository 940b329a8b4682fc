"""Decides what each table and column is: by the user's word, else by headers and contents."""

from __future__ import annotations

import re
from collections.abc import Mapping

from picc_core.errors import Problem
from picc_core.formats.options import Options
from picc_core.formats.tables import cells
from picc_core.formats.tables.headers import ROLES, SCHOOL, STUDENT
from picc_core.formats.tables.layout import TABLE_ROLES, Column, Table
from picc_core.names import as_number, fold, quoted, suggestion
from picc_core.prose import listed

_USED = {
    "students": ("student", "choice", "type", "priority", "score", "lottery", "assigned"),
    "schools": (
        "school",
        "capacity",
        "reserves",
        "quotas",
        "min",
        "max",
        "tier",
        "rule",
        "unlisted",
    ),
    "applications": (
        "student",
        "school",
        "rank",
        "priority",
        "score",
        "type",
        "lottery",
        "assigned",
    ),
    "priorities": ("student", "school", "priority", "score"),
    "preference-matrix": (
        "student",
        "school",
        "matrix",
        "type",
        "priority",
        "score",
        "lottery",
        "assigned",
    ),
    "priority-matrix": ("student", "school", "matrix"),
    "ignore": (),
}
_NAMING = ("id", "email", "name", "name-part")


def column_roles(table_role: str) -> tuple[str, ...]:
    """The roles that a column can have in this kind of table."""
    return (*_USED.get(table_role, tuple(ROLES)[:-1]), "ignore")


def assign(tables: list[Table]) -> list[Problem]:
    """Set the roles that the user has not set, and return what has to be asked."""
    for table in tables:
        _by_headers(table)
    known = {
        as_number(text)
        for table in tables
        for text in table.texts(*table.having("school" if _is_of_schools(table) else "choice"))
    }
    for table in tables:
        _find_matrix(table, known)
    for table in tables:
        table.role = table.role or _plain_role(table)
    undecided = [table for table in tables if not table.role and table.having("matrix", "student")]
    # A matrix that names its side settles the others; failing that, so do the remaining tables.
    for table in undecided:
        table.role = _role_by_name(table)
    for table in undecided:
        table.role = table.role or _role_by_elimination(table, tables)
    return [problem for table in tables for problem in _settle(table)]


def gives_preferences(table: Table) -> bool:
    if table.role == "students":
        return bool(table.having("choice"))
    return table.role in ("applications", "preference-matrix")


def for_table(choice: str | Mapping[str, str] | None, table: Table) -> str | None:
    """An option that is given for all tables, or by table."""
    if isinstance(choice, Mapping):
        return next(
            (v for name, v in choice.items() if table.sheet.is_called(name)), choice.get("*")
        )
    return choice


def follow_options(tables: list[Table], options: Options) -> list[str]:
    """Set the roles that the user gave, and return what is wrong with the others."""
    causes = []
    for choice in (options.get("roles"), options.get("matrix"), options.get("zero")):
        for name in choice if isinstance(choice, Mapping) else ():
            if name != "*" and not any(table.sheet.is_called(name) for table in tables):
                labels = listed(quoted(table.sheet.label) for table in tables)
                causes.append(f"There is no table {quoted(name)}. There are {labels}.")
    for table in tables:
        role = for_table(options.get("roles"), table)
        if role in TABLE_ROLES:
            table.role = role
        elif role is not None:
            causes.append(f"A table is {listed(TABLE_ROLES, joint='or')}, not {quoted(role)}.")
    wishes = {**dict.fromkeys(options.get("types", ()), "type"), **options.get("columns", {})}
    for name, role in wishes.items():
        columns = [c for table in tables for c in table.columns if _is_called(table, c, name)]
        if role not in ROLES:
            causes.append(f"A column is {listed(ROLES, len(ROLES), 'or')}, not {quoted(role)}.")
        elif not columns:
            hint = suggestion(name, (c.header for table in tables for c in table.columns))
            causes.append(f"There is no column {quoted(name)}.{hint}")
        for column in columns if role in ROLES else ():
            column.role, column.chosen = role, True
    return causes


def _is_called(table: Table, column: Column, name: str) -> bool:
    name, header = fold(name), fold(column.header)
    prefix = name.removesuffix(":" + header)
    return name == header or (prefix != name and table.sheet.is_called(prefix))


def _by_headers(table: Table) -> None:
    for column in table.meaning(*ROLES):
        column.role = column.meaning.kind
    key = "school" if _is_of_schools(table) else "student"
    _name_rows(table, key)
    if key == "school":
        return
    if len(table.having("school")) > 1:
        _name_rows(table, "school")
    for column in table.meaning("choice", "other"):
        numeric = all(
            cells.is_number(text) or cells.is_padding(text) for text in table.texts(column)
        )
        # "Choice" beside "School" is a rank; "School 2" over names is a choice.
        if (
            column.role == "choice"
            and column.meaning.detail is None
            and numeric
            and table.having("school")
        ):
            column.role = "rank"
        elif not numeric and (
            match := re.fullmatch(rf"(?:{SCHOOL})\W*_?([0-9]{{1,4}})", fold(column.header))
        ):
            column.role, column.meaning = "choice", column.meaning._replace(detail=int(match[1]))


def _is_of_schools(table: Table) -> bool:
    if table.role:
        return table.role == "schools"
    return bool(table.having("capacity")) and not table.having("student", "choice")


def _name_rows(table: Table, key: str) -> None:
    """Pick the column that names each row: of several, the user's, else the first."""
    named = table.having(key)
    keep = [column for column in named if column.chosen] or named[:1]
    # A form numbers its responses under "ID", so there the address is the better name.
    kinds = (*_NAMING[1:], "id") if table.meaning("time") else _NAMING
    for kind in () if keep else kinds:
        keep = keep or table.meaning(kind)[: 2 if kind == "name-part" else 1]
    first = table.columns[0]
    unnamed = not keep and first.meaning.kind in ("blank", "other") and not first.chosen
    if unnamed and (
        table.role or first.meaning.kind == "blank" or table.having("choice", "capacity")
    ):
        keep = [first]
    for column in [*named, *keep]:
        column.role = key if any(column is each for each in keep) else "ignore"


def _find_matrix(table: Table, known: set[str]) -> None:
    """A matrix has one column of names, and numbers under headers that name the other side."""
    is_matrix = table.role.endswith("matrix")
    if (table.role and not is_matrix) or _is_of_schools(table) or table.having("choice"):
        return
    if bool(table.having("student")) == bool(table.having("school")):
        return
    others = table.meaning("other")
    numeric = [c for c in others if _mostly_numbers(table.texts(c))]
    named = [c for c in others if as_number(c.subject) in known]
    if is_matrix or named or (numeric and (table.having("school") or not known)):
        for column in [*numeric, *named]:
            column.role = "matrix"


def _mostly_numbers(texts: set[str]) -> bool:
    filled = [text for text in texts if not cells.is_padding(text)]
    return 2 * sum(map(cells.is_number, filled)) >= len(filled)


def _plain_role(table: Table) -> str:
    if _is_of_schools(table):
        return "schools"
    if table.having("matrix"):
        return ""
    if (
        table.having("student")
        and table.having("school")
        and not table.having("choice", "assigned")
    ):
        if table.having("rank"):
            return "applications" if table.having("priority", "score") else ""
        return "priorities" if table.having("priority", "score") else ""
    return "students" if table.having("student") else ""


def _role_by_name(table: Table) -> str:
    if not table.having("matrix", "rank"):
        return ""
    name = fold(table.sheet.name or re.split(r"[\\/]", table.sheet.file or "")[-1])
    students, schools = ("preference-matrix", "priority-matrix")
    if not table.having("matrix"):
        students, schools = "applications", "priorities"
    if table.meaning("time"):
        return students
    side = re.search(f"({STUDENT}|application)|{SCHOOL}", name)
    if "priorit" in name or (side and not side[1] and table.having("matrix") and "pref" in name):
        return schools
    return students if side and side[1] else ""


def _role_by_elimination(table: Table, tables: list[Table]) -> str:
    settled = any(map(gives_preferences, tables))
    if not table.having("matrix", "rank"):
        return "students" if settled else ""  # who is assigned where
    if settled:
        return "priority-matrix" if table.having("matrix") else "priorities"
    open_matrices = [each for each in tables if not each.role and each.having("matrix")]
    if not table.having("matrix"):
        return "applications"
    return "preference-matrix" if len(open_matrices) == 1 else ""


def _settle(table: Table) -> list[Problem]:
    """Fit the columns to the table's role, and ask about whatever is missing."""
    if not table.role:
        headers = listed((quoted(column.header) for column in table.columns), most=4)
        cause = (
            f"It is not clear what the table headed {headers} holds. Use headers such as"
            ' "student, choice 1, choice 2" or "school, capacity", or say what it is.'
        )
        if table.having("matrix"):
            cause = "Does this matrix hold the students' preferences, or the schools' priorities?"
        return [Problem(cause, table.place(), fix="role")]
    by_school = table.role.endswith("matrix") and not table.having("student")
    renamed = {"priorities": {"rank": "priority"}, "students": {"school": "assigned"}}.get(
        table.role, {}
    )
    for column in table.columns:
        if not column.chosen and not table.having("choice", "assigned"):
            column.role = renamed.get(column.role, column.role)
        if column.role not in (("school", "matrix") if by_school else column_roles(table.role)):
            column.role = "ignore"
    needed: dict[str, list[tuple[str, ...]]] = {
        "students": [("student",)],
        "schools": [("school",)],
        "applications": [("student",), ("school",), ("rank",)],
        "priorities": [("student",), ("school",), ("priority", "score")],
        "ignore": [],
    }
    needs = needed.get(table.role, [("student", "school"), ("matrix",)])
    problems = [
        Problem(f"This table needs a column for: {ROLES[roles[0]]}.", table.place(), fix="column")
        for roles in needs
        if not table.having(*roles)
    ]
    for role in (
        "rank",
        "priority",
        "score",
        "lottery",
        "assigned",
        "capacity",
        "rule",
        "unlisted",
    ):
        if len(twins := table.having(role)) > 1:
            names = listed(quoted(column.header) for column in twins)
            cause = f"The columns {names} all look like the {role}. Say which to ignore."
            problems.append(Problem(cause, table.place(0, twins[1]), fix="column"))
    return problems
