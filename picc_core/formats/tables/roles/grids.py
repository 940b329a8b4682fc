"""Finds the columns that are headed by a school or a student: matrices, and schools' own scores."""

from __future__ import annotations

import re
from dataclasses import replace

from picc_core.basics.errors import Problem
from picc_core.basics.messages import say
from picc_core.formats.questions import Answer, Setting, Step, either
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.evidence import Evidence
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import SCHOOL_SIDE, Holds, Role
from picc_core.formats.tables.base.table import Column, Kind, Table
from picc_core.formats.tables.base.thresholds import FEWEST_ALIKE, LONGEST_HEADER, is_most
from picc_core.formats.tables.base.words import plain, says_only, suggests
from picc_core.formats.tables.roles import likeness

_STANDING = re.compile(
    r"(?i)(?:(.+?)[\W_]+)?(score|points|priority|rank)(?:[\W_]+(?:at |for )?(.+?)\W*)?"
)

_LONGEST_TAB = 31
"""Excel cuts the name of a sheet here."""


def own_standings(table: Table, schools: Names, has_choices: bool) -> Step[Table]:
    """A column "North score", or "Score" on a sheet called North, is for that school alone."""
    if table.role.is_school_side or table.role == Holds.IGNORE or table.having(Role.SCHOOL):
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
        example = f"{fitting[0]} score"
        cause = say(
            "tables.sheet-name-unclear",
            "This sheet's name fits {schools:and quoted 3}. Name the school in the header, as in"
            " {example:quoted}.",
            schools=fitting,
            example=example,
        )
        if not any(
            schools.find(m[1] or "") for c in table.columns if (m := _STANDING.fullmatch(c.header))
        ):
            yield Problem(cause, table.place())
    return fitting[0] if len(fitting) == 1 else None


def find_matrix(table: Table, schools: Names, seated: Names) -> Step[Table]:
    """A matrix has one column of names, and a rating under each header that names a school.

    The user has given seats to the ``seated`` schools.
    """
    table = yield from _proposed(table, schools)
    if table.having(Role.STUDENT) and table.having(Role.SCHOOL):
        return table

    def is_known(column: Column) -> bool:
        return any(names.find(column.subject) for names in (schools, seated))

    return (yield from likeness.without_odd_ones(table, Role.MATRIX, is_known))


def _proposed(table: Table, schools: Names) -> Step[Table]:
    if (table.role and not table.role.is_matrix) or table.choices or table.is_timed:
        return table
    table = table.ignoring(table.having(*SCHOOL_SIDE))
    if table.having(Role.SCHOOL):
        return table if table.having(Role.STUDENT) else _turned(table)
    pool = [*table.undecided(), *table.having(Role.MATRIX)]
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
        inside, taken = set(grid), set(heads)
        rest = {schools.in_header(c): c for c in pool if c not in inside and not c.cells.are_words}
        strays = {head: column for head, column in rest.items() if head and head not in taken}
        return _with_matrix(table, [*grid, *strays.values()], [*heads, *strays], evidence.GRID)
    if schools:
        columns = _headed_by(table, schools, pool)
        heads = [schools.in_header(column) or column.subject for column in columns]
        return _with_matrix(table, columns, heads, evidence.HEADED_BY_NAME)
    columns = _on_one_scale(table, [column for column in pool if column.title])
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
    is_long = question.split()[2:] and not grid[0].title.endswith(")")
    is_asked = grid[0].title.endswith("]") or is_long or table.stamps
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
    counted = groups.in_series(pool)
    ending = (c for c in pool if schools.in_header(c) and (c in counted or not schools.are_in(c)))
    named = exact or list(ending)
    if not named:  # such as Q2_1, Q2_2, which the user will have to name
        counts = (group for group in groups.series(pool) if len(group) == len(schools))
        named = next((g for g in counts if all(c.cells.are_counts for c in g)), [])
    if len(named) >= len(schools) or not (named or table.role):
        return named
    others = (
        c for c in pool if c.title and not c.cells.are_words and not c.suggests(*likeness.ASIDES)
    )
    return sorted({*named, *others}, key=lambda column: column.index)


def _on_one_scale(table: Table, pool: list[Column]) -> list[Column]:
    """Words that several columns share, or else numbers."""
    words = set(groups.overlap([c for c in pool if c.cells.are_words and not c.cells.are_dates]))
    numbers = [column for column in pool if column.cells.kind is Kind.NUMBER]
    rivals = [column for column in numbers if not column.suggests("time", *likeness.ASIDES)]
    if len(words) > len(numbers) or len(words) > max(len(rivals), FEWEST_ALIKE):
        return [c for c in pool if c in words or c.chosen or not c.cells.sample]
    found = [column for column in pool if column.chosen or not column.cells.are_words]
    is_named = table.role or any(c.meaning.kind != "other" for c in table.having(Role.STUDENT))
    rated = [column for column in found if not says_only(column.title, *likeness.ASIDES)]
    return found if rated[1:] or (is_named and rated) else []


def _turned(table: Table) -> Table:
    """A row for each school, and a column for each student."""
    columns = table.undecided()
    found = [c for c in columns if c.title and not c.cells.are_words] or groups.overlap(columns)
    return _with_matrix(table, found, list(map(_whole_header, found)), evidence.ONE_SCALE)
