"""Picks the column that names the students. Dates, classes and "anonymous" never do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from picc_core.basics.names import fold
from picc_core.formats.tables.base import cells, dates, evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import (
    FIRST_COLUMNS,
    HIGHEST_MARK,
    ID_DIGITS,
    LABEL_COLUMNS,
    LONGEST_LABEL,
    SAMPLE_CELLS,
    SAMPLE_NAMES,
    is_most,
)

_ANONYMOUS = re.compile(r"(?:\w+ )?(?:an[oó]n[yií]m\w*|аноним\w*)(?: \w+)?|匿名\w*|익명")
_CLASS = re.compile(r"[0-9]{1,2}[ .-]?[^\W\d]")
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d.{0,9}")
_NOT_NAMING = ("aside", "grade", "time", "together", "supervisor", "response", "parent")
_SHORT_HEADER = 4
"""Words, as in "Name of your child"."""

Key = Sequence[Column]
"""One column, or two that hold the parts of a name."""


def name_students(table: Table, schools: Names) -> Table:
    named = table.having(Role.STUDENT)
    if Role.STUDENT not in table.role.column_roles:
        return table
    if chosen := [column for column in named if column.chosen]:
        return table.ignoring(column for column in named if column not in chosen)
    table = table.ignoring(named)
    headed, guessed = _headed(table), list(_guessed(table, schools))
    is_rated = table.having(Role.RANK, Role.PRIORITY, Role.SCORE)
    if table.having(Role.SCHOOL) and not (headed or is_rated or _is_long(table)):
        # With a row for each school, numbers are a matrix's.
        guessed = [key for key in guessed if key[0].cells.are_words]
    key = _best(table, headed, guessed)
    key = next(([whole] for whole, part in permutations(key, 2) if _contains(whole, part)), key)
    return table.with_role(
        Role.STUDENT, key, evidence.HEADER if key in headed else evidence.TELLS_APART
    )


def is_anonymous(text: str) -> bool:
    return not text.strip() or bool(_ANONYMOUS.fullmatch(fold(text)))


def is_of_people(column: Column) -> bool:
    """Whether its header speaks of a name or a student, and of no school."""
    is_named = column.suggests("name", "given", "family", "student")
    return is_named and not column.suggests("school", "choice")


def is_personal(column: Column) -> bool:
    """Whether it looks like people's names."""
    if column.suggests("parent"):
        return False
    if column.meaning.kind in ("name", "name-part") or column.suggests("name", "given", "family"):
        return True
    is_name = re.compile(r"[^\W\d_]+(?:[ ,.'’-]+[^\W\d_]+){0,3}").fullmatch
    is_varied = 2 * len(column.cells.distinct) > len(column.cells.texts)
    is_filled = all(map(str.strip, column.cells.texts))
    return is_varied and is_filled and column.cells.mostly(is_name) and not _is_aside(column)


def _best(table: Table, headed: list[Key], guessed: list[Key]) -> Key:
    if table.headed_as("student"):
        return headed[0]
    # The rows' own numbers name nobody, if anything else does.
    counters = [key for key in headed if _counts_rows(table, key[0])]
    likely = [key for key in headed if key not in counters]
    likely += (key for key in guessed if _is_telling(key[0]) or _opens(table, key[0], headed))
    if headed != counters or not table.headed_as("choice"):
        likely += (key for key in guessed if is_personal(key[0]))
    for keys in (likely, [*counters, *guessed]):
        for least in (1.0, 0.5):
            if key := next((k for k in keys if _tells_apart(table, k, least, k in headed)), None):
                return key
    return next((key for key in headed if not key[0].cells.mostly(is_anonymous)), ())


def _opens(table: Table, column: Column, headed: list[Key]) -> bool:
    """Before "choice 1", the first column names the students unless a header says otherwise."""
    is_first = column is table.columns[0] and column.cells.never_repeat
    return is_first and not headed and bool(table.headed_as("choice") or table.role)


def _tells_apart(table: Table, key: Key, least: float, is_headed: bool) -> bool:
    """Whether it names that share of the rows with an answer, and mostly in different ways."""
    rows = zip(*(column.cells.texts[:SAMPLE_NAMES] for column in key), strict=True)
    answers = [column.cells.texts for column in table.having(Role.CHOICE, Role.TIE, Role.MATRIX)]
    names = [row for k, row in enumerate(rows) if not answers or any(a[k] for a in answers)]
    named = [row for row in names if not all(map(is_anonymous, row))]
    is_long = bool(table.having(Role.SCHOOL)) and not table.choices
    # Addresses repeat when people answer again. One for everybody is the office's.
    may_repeat = (is_headed or key[0].cells.are_addresses) and (
        len(set(named)) > 1 or not named[2:]
    )
    differ = is_long or may_repeat or 2 * len(set(named)) > len(named)
    return differ and len(named) >= least * len(names)


def _firsts(columns: list[Column]) -> list[Column]:
    """Under a repeated header stands a parent's name or address, and the first is the student's."""
    first = {fold(c.header): c for c in reversed(columns) if c.cells.sample}
    return [column for column in columns if first.get(fold(column.header), column) is column]


def _headed(table: Table) -> list[Key]:
    """Candidates by their headers, the likeliest first."""
    kinds = ("student", "id", "email")
    keys: list[Key] = [[column] for kind in kinds for column in _firsts(table.headed_as(kind))]
    parts = table.headed_as("name-part")[:2]
    given = [c for c in table.headed_as("other", "name-part") if c.suggests("given")][:1]
    # A parent's "Name" gives way to "Name of your child".
    children = [c for c in table.headed_as("other") if _is_telling(c) and _names_a_student(c)]
    if children and table.headed_as("name"):
        keys.append(children[:1])
    for name in _firsts(table.headed_as("name")):
        # In German, "Name" beside "Vorname" is the family name.
        is_enough = len(parts) == 2 or (table.headed_as("choice") and name.cells.never_repeat)
        is_part = name.cells.sample and not is_enough
        keys.append(sorted([name, *given], key=lambda column: column.index) if is_part else [name])
    return [*keys, parts] if parts else keys


def _names_a_student(column: Column) -> bool:
    """A longer header may ask for a classmate."""
    is_short = len(column.title.split()) <= _SHORT_HEADER
    is_whole = not column.suggests("given", "family") and column.cells.never_repeat
    return is_short and is_whole and column.suggests("name") and column.suggests("student")


def _guessed(table: Table, schools: Names) -> Iterator[Key]:
    """Candidates by their cells, the likeliest first."""
    first = table.columns[0]
    in_grids = {column for grid in groups.grids(table.undecided()) for column in grid}
    free = [
        column
        for column in _firsts(table.undecided())
        if (_is_telling(column) or not (_is_aside(column) or column in in_grids))
        and not (column.cells.are_dates or column.cells.mostly(_is_moment))
        and (column is first or not schools.in_header(column))
        and (column.cells.are_words or column is first or _is_id(column, table))
    ]
    given = [column for column in free if column.suggests("given")][:1]
    family = [c for c in free if c.suggests("family", "name") and c not in given][:1]
    parts = sorted(given + family, key=lambda column: column.index)
    if first in free and first not in parts and (table.headed_as("choice") or table.role):
        yield [first]
    yield from ([column] for column in free if column.cells.are_addresses and table.stamps)

    if given and family:
        yield parts
    # A parent's name may stand before the child's.
    telling = sorted(
        filter(_is_telling, free), key=lambda c: -c.suggests("name") - c.suggests("student")
    )
    yield from ([column] for column in telling)
    are_ranks = all(map(groups.counts_up, groups.rows_of(table.columns)))
    rest = [c for c in free if not _is_telling(c) and not (are_ranks and c.cells.are_numbers)]
    yield from ([one, other] for one, other in pairwise(rest) if _are_parts(one, other))

    def unlikeliness(column: Column) -> tuple[bool, bool, bool, int]:
        is_number = not column.cells.are_words
        is_id = is_number and _is_id(column, table)
        return not is_personal(column), not is_id, is_number, -len(column.cells.distinct)

    yield from ([column] for column in sorted(rest, key=unlikeliness) if column.cells.sample)
    yield from ([c] for c in table.undecided() if c.suggests("response") and c.suggests("id"))


def _contains(whole: Column, part: Column) -> bool:
    """Whether a column is a full name, of which the other is a part."""
    pairs = list(zip(whole.cells.texts[:SAMPLE_CELLS], part.cells.texts, strict=False))
    return is_most(sum(bool(p) and p != w and p in w for w, p in pairs), len(pairs))


def _is_moment(text: str) -> bool:
    return bool(_TIME_OF_DAY.fullmatch(text)) or dates.is_serial(text)


def _are_parts(first: Column, second: Column) -> bool:
    is_needed = not first.cells.never_repeat and not second.cells.never_repeat
    return (
        is_needed
        and second.index == first.index + 1
        and all(
            is_personal(column) and not column.cells.mostly(lambda text: " " in text.strip())
            for column in (first, second)
        )
    )


def _is_telling(column: Column) -> bool:
    if column.cells.are_addresses:
        return True
    is_hinted = column.suggests("student", "name", "given", "family", "id")
    return is_hinted and not column.suggests(*_NOT_NAMING, "school")


def _is_aside(column: Column) -> bool:
    is_class = column.cells.mostly(lambda text: _CLASS.fullmatch(text.strip()))
    is_prose = column.cells.mostly(lambda text: len(text) > LONGEST_LABEL)
    return is_class or is_prose or column.suggests(*_NOT_NAMING)


def _is_id(column: Column, table: Table) -> bool:
    """Whole numbers that are long, or that are too high and too varied to be marks."""
    if column.cells.mostly(
        lambda text: len(cells.key(text)) >= ID_DIGITS and cells.key(text).isdigit()
    ):
        return True
    if not column.cells.are_counts or not column.cells.sizes:
        return False
    is_high = column.cells.sizes[0] > max(HIGHEST_MARK, len(table.columns))
    is_varied = _is_long(table) or is_most(len(column.cells.distinct), len(table.lines))
    return column.suggests("id") or (is_high and is_varied)


def _is_long(table: Table) -> bool:
    """Whether schools recur in it, as they do in a row for each application."""
    return any(not column.cells.never_repeat for column in table.having(Role.SCHOOL)[:1])


def _counts_rows(table: Table, column: Column) -> bool:
    """A form or a database numbers its rows under "ID"."""
    if column.meaning.kind != "id":
        return False
    if _is_long(table) and column.cells.never_repeat:
        return any(_is_telling(each) and not each.cells.never_repeat for each in table.undecided())
    return bool(table.headed_as("time")) or any(c.index == column.index + 1 for c in table.stamps)


def as_others_do(table: Table, tables: list[Table]) -> Table:
    """Of the columns that tell the students apart, the one by which the schools rank them."""
    key, own = table.having(Role.STUDENT), [t for t in tables if t.role.is_school_side]
    ranking = [
        c for t in own for c in t.columns[:FIRST_COLUMNS] if c.meaning.kind in ("choice", "tier")
    ]
    if not (ranking and table.gives_preferences) or any(column.chosen for column in key):
        return table
    if students_in([table]).are_in(*ranking):
        return table
    for column in table.unused()[:LABEL_COLUMNS]:
        may_name = is_personal(column) or _is_telling(column) or _is_id(column, table)
        if may_name and Names.under("student", [column]).are_in(*ranking):
            return table.ignoring(key).with_role(Role.STUDENT, [column], evidence.AMONG_STUDENTS)
    return table


def students_in(tables: list[Table]) -> Names:
    """Whom some tables name, as their cells spell it."""
    names: list[str] = []
    for table in tables:
        key = table.having(Role.STUDENT)
        if key[1:]:
            names += map(" ".join, zip(*(column.cells.texts for column in key), strict=True))
        elif key:
            names += key[0].cells.distinct
        elif table.role in (Holds.STUDENT_LISTS, Holds.PREFERENCE_MATRIX):
            names += (column.subject for column in table.having(Role.CHOICE, Role.MATRIX))
    return Names("student", list(filter(str.strip, names)))
