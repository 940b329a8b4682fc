"""Finds the columns that are headed by a school or a student: matrices, and schools' own scores."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

from picc_core.basics.errors import Problem
from picc_core.basics.messages import say
from picc_core.formats.questions import Answer, Setting, Step, either
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.evidence import Evidence
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import SCHOOL_SIDE, Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import LONGEST_HEADER, is_most
from picc_core.formats.tables.base.words import plain, says_only, suggests

_STANDING = re.compile(
    r"(?i)(?:(.+?)[\W_]+)?(score|points|priority|rank)(?:[\W_]+(?:at |for )?(.+?)\W*)?"
)
_ASIDES = ("aside", "grade", "id", "several", "together", "response")
_LONGEST_TAB = 31
"""Excel cuts the name of a sheet here."""


def own_standings(table: Table, schools: Names, has_choices: bool) -> Step[Table]:
    """A column "North score", or "Score" on a sheet called North, is for that school alone."""
    if table.role in (Holds.SCHOOLS, Holds.SUPERVISORS, Holds.IGNORE) or table.having(Role.SCHOOL):
        return table
    sheet = None if table.having(Role.CHOICE) else (yield from _school_of(table, schools))
    found = []
    for column in table.columns:
        match = _STANDING.fullmatch(column.header[:LONGEST_HEADER])
        named = match and (match[1] or match[3])
        if not match or column.role == Role.CHOICE or (named and table.stamps and not has_choices):
            continue
        if school := (named and schools.find(named)) or sheet:
            # "North rank" is as likely to be the student's rank of North.
            word = match[2].lower()
            if school == sheet or word != "rank":
                role = Role.SCORE if word in ("score", "points") else Role.PRIORITY
                column = column.read_as(role, evidence.HEADER)
            found.append(replace(column, about=school))
    return table.with_columns(found)


def _school_of(table: Table, schools: Names) -> Step[str | None]:
    """Excel cuts a sheet's name short, and allows no slash or colon in it."""
    if found := next(filter(None, map(schools.find, table.origin.names)), None):
        return found
    tab = table.origin.name or ""
    letters = re.sub(r"[\W_]", "", plain(tab))
    full = {school: re.sub(r"[\W_]", "", plain(school)) for school in schools if letters}
    is_cut = len(tab) >= _LONGEST_TAB - 1
    fitting = [
        s for s, own in full.items() if own == letters or (is_cut and own.startswith(letters))
    ]
    if fitting[1:]:
        cause = say(
            "tables.sheet-name-unclear",
            "This sheet's name fits {schools:and quoted 3}. Name the school in the header, as in"
            " {example:quoted}.",
            schools=fitting,
            example=f"{fitting[0]} score",
        )
        if not any(
            schools.find(m[1] or "") for c in table.columns if (m := _STANDING.fullmatch(c.header))
        ):
            yield Problem(cause, table.place())
    return fitting[0] if len(fitting) == 1 else None


def find_matrix(table: Table, schools: Names) -> Step[Table]:
    """A matrix has one column of names, and a rating under each header that names a school."""
    if (table.role and not table.role.is_matrix) or table.choices:
        return table
    table = table.ignoring(table.having(*SCHOOL_SIDE))
    if table.having(Role.SCHOOL):
        return table if table.having(Role.STUDENT) else _turned(table)
    pool = [*table.open(), *table.having(Role.MATRIX)]
    if not table.has_header:
        columns = [column for column in pool if not column.cells.are_words]
        order = list(schools) if len(schools) == len(columns) else []
        is_named = bool(order) and not all(schools.find(str(k + 1)) for k in range(len(order)))
        names = order if is_named else map(str, range(1, len(columns) + 1))
        return (
            _with_matrix(table, columns, list(names), evidence.ONE_SCALE) if columns[1:] else table
        )
    exact = [column for column in pool if column.title and schools.find(column.title)]
    grids = [] if exact else [g for g in groups.grids(pool) if _rates(table, g, schools)]
    if grid := (yield from _one_of(table, grids)):
        heads = [
            schools.find(item) or schools.in_header(column) or item
            for column, item in zip(grid, groups.items_of(grid), strict=True)
        ]
        # An item may have lost its question, or have been given another.
        rest = {schools.in_header(c): c for c in pool if c not in grid and not c.cells.are_words}
        strays = {head: column for head, column in rest.items() if head and head not in heads}
        return _with_matrix(table, [*grid, *strays.values()], [*heads, *strays], evidence.GRID)
    if schools:
        columns = _headed_by(table, schools, pool)
        return _with_matrix(
            table,
            columns,
            [schools.in_header(c) or c.subject for c in columns],
            evidence.HEADED_BY_NAME,
        )
    columns = yield from _on_one_scale(table, [column for column in pool if column.title])
    return _with_matrix(table, columns, list(map(_whole_header, columns)), evidence.ONE_SCALE)


def _whole_header(column: Column) -> str:
    """A school may be called Max Planck, and a student Min Li."""
    return column.subject if column.title.endswith("]") else cells.name(column.title)


def _with_matrix(table: Table, columns: list[Column], heads: list[str], why: Evidence) -> Table:
    pairs = zip(columns, heads, strict=True)
    return table.with_columns(c.read_as(Role.MATRIX, why, about=head) for c, head in pairs)


def _rates(table: Table, grid: list[Column], schools: Names) -> bool:
    if schools:
        return is_most(sum(bool(schools.in_header(column)) for column in grid), len(grid))
    # "Art History: Rome" and "Art History: Greece" are names in full.
    question = groups.question_of(grid[0]) or ""
    is_asked = grid[0].title.endswith("]") or question.split()[2:] or table.stamps
    if not (is_asked or suggests(question, "choice", "points")):
        return False
    if not any(column.cells.sample for column in grid):
        return False
    return not any(column.cells.are_words for column in grid) or bool(groups.overlap(grid))


def _one_of(table: Table, grids: list[list[Column]]) -> Step[list[Column]]:
    chosen = [grid for grid in grids if any(column.chosen for column in grid)]
    if grids[1:] and not chosen:
        questions = (groups.question_of(grid[0]) for grid in grids)
        answers = (
            Answer(
                say("tables.answer.column", "{header:quoted}", header=each),
                Setting("columns", f"{table.label}:{each}", "matrix"),
            )
            for each in questions
        )
        cause = say("tables.ask-grid", "Which question gives the students' preferences?")
        yield either(table.place(), cause, answers)
    return next(iter([*chosen, *grids]), [])


def _headed_by(table: Table, schools: Names, pool: list[Column]) -> list[Column]:
    """Unless every school has its column, numbers under any other header may be a slip's."""
    exact = [c for c in pool if c.title and (schools.find(c.title) or schools.find(c.subject))]
    named = exact or [c for c in pool if schools.in_header(c) and not schools.are_in(c)]
    named = named or [c for group in groups.series(pool) for c in group if schools.in_header(c)]
    if not named and table.stamps:  # such as Q2_1, Q2_2, which the user will have to name
        counts = (group for group in groups.series(pool) if len(group) == len(schools))
        named = next((g for g in counts if all(c.cells.are_counts for c in g)), [])
    if len(named) >= len(schools) or not (named or table.role):
        return named
    others = (c for c in pool if c.title and not c.cells.are_words and not c.suggests(*_ASIDES))
    return sorted({*named, *others}, key=pool.index)


def _on_one_scale(table: Table, pool: list[Column]) -> Step[list[Column]]:
    """Nothing says what the schools are, so only its cells can tell "Age" from "Dance Class"."""
    words = groups.overlap([c for c in pool if c.cells.are_words and not c.cells.are_dates])
    numeric = [column for column in pool if column.cells.are_numbers]
    if len(words) > len(numeric):
        return [column for column in pool if column in words or not column.cells.sample]
    sizes = {column: sorted(map(_size, column.cells.sample)) for column in numeric}
    asides = {column for column in pool if says_only(column.title, *_ASIDES)}
    tops = sorted(((own[-1], c.index) for c, own in sizes.items() if c not in asides), reverse=True)
    found = []
    for column in (column for column in pool if not column.cells.are_words):
        others = [top for top, index in tops[:3] if index != column.index]
        least = sizes[column][0] if column in sizes else 0
        is_off = bool(others[1:]) and least > len(pool) and least > 2 * others[0]
        is_aside = column in asides or (is_off and column.suggests(*_ASIDES))
        if column.chosen or not (is_off or is_aside):
            found.append(column)
        elif column in sizes and is_off != is_aside and others[1:]:
            meanings = {
                Role.MATRIX: say("tables.answer.is-school", "Yes: the students rate it"),
                Role.IGNORE: say("tables.answer.no", "No"),
            }
            yield table.ask_about(
                column,
                say("tables.ask-school", "Is {header:quoted} a school?", header=column.header),
                meanings,
            )
    is_named = table.role or any(c.meaning.kind != "other" for c in table.having(Role.STUDENT))
    return found if is_named or found[1:] else []


def _size(cell: str) -> Decimal:
    return cells.number(cell, ".") or cells.number(cell, ",") or Decimal(0)


def _turned(table: Table) -> Table:
    """A row for each school, and a column for each student."""
    columns = table.open()
    found = [c for c in columns if c.title and not c.cells.are_words] or groups.overlap(columns)
    return _with_matrix(table, found, list(map(_whole_header, found)), evidence.ONE_SCALE)
