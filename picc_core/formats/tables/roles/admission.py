"""Finds the columns that say who may join a school, and which schools a student rules out."""

from __future__ import annotations

import re
from collections.abc import Sequence

from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_type, fold
from picc_core.formats.questions import Question, Step, either
from picc_core.formats.tables.base import cells, conditions, evidence, groups
from picc_core.formats.tables.base.conditions import Condition
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import CONDITIONS, Holds, Role
from picc_core.formats.tables.base.table import Column, Table, has_fraction, size_of
from picc_core.formats.tables.base.thresholds import FIRST_COLUMNS, MOST_ANSWERS, is_most
from picc_core.formats.tables.base.words import words_of

# Headers, without accents.
_VETO = re.compile(
    r"^never\b|\bveto|\b(?:nicht|anti|negativ|un) ?(?:wunsch|wahl|erwunscht|choice)|^no ?go\b"
    r"|\bavoid|\bexclu|ausschl[iu]|ausgeschlossen|\brule[sd]? out|\bunacceptable|\bunwanted"
    r"|\b(?:not|don t|never) (?:want|wish)|\b(?:definitely|absolutely) not\b|keinen fall"
    r"|^(?:cannot|can t)\b|^not (?:this|these|for me)\b|\b(?:will|mochte) ich nicht\b|^abwahl"
    r"|keinesfalls|\beviter|\bevitar|\bno quier|\bveux pas\b"
)
_FALLBACK = re.compile(r"\b(?:if|otherwise|in case|falls|wenn|sonst|si|sinon)\b")
"""As in "If you do not want that, what else?"."""
_OUTRIGHT = {
    Role.ONLY: re.compile(
        r"(?:only(?: for)?|open to|eligible|allowed|restricted to|nur(?: fur)?|offen fur)(?: \w+)?"
        "|eligibility|who may join|zielgruppe|reserve aux?|solo para"
    ),
    Role.EXCEPT: re.compile("except(?: for)?|not (?:for|open to)|closed to|ausser|nicht fur|sauf"),
    Role.KEEP_OPEN: re.compile("keep open|must run|always runs?|never closes?"),
}
_NEAR = 3
"""A range may reach so many grades beyond the students'. Further off, it is of something else."""


def with_vetoes(table: Table, schools: Names) -> Table:
    """This comes before the choices are looked for, since vetoes name schools too."""
    if table.role.is_school_side or table.role == Holds.IGNORE or table.role.is_lists:
        return table
    names = schools or Names.under("school", table.having(Role.CHOICE, Role.SCHOOL))
    found = []
    for column in table.headed_as("other", "choice"):
        words = words_of(column.title)
        if _VETO.search(words) and not _FALLBACK.search(words) and not schools.find(column.title):
            is_named = names.share(column) or (not names and groups.overlap(table.columns))
            if words in ("never", "veto") or (is_named and not names.in_header(column)):
                found.append(column)
    return table.with_role(Role.NEVER, found, evidence.HINT)


def with_conditions(tables: list[Table]) -> Step[list[Table]]:
    """This comes before the seats are looked for, since "max grade" sounds like them."""
    # An answer that names a header, and no table, reaches the students' column of that name too.
    tables = [
        t.with_role(Role.TYPE, t.having(*CONDITIONS), evidence.USER)
        if t.role.is_student_side
        else t
        for t in tables
    ]
    for k, table in enumerate(tables):
        for column in table.columns[:FIRST_COLUMNS] if table.role == Holds.SCHOOLS else ():
            if _is_free(column):
                column = yield from _decided(table, column, tables)
                tables[k] = tables[k].with_columns([column])
            if column.role in CONDITIONS and column.cells.sample:
                tables = yield from _linked(tables[k], column, tables)
    return tables


def values_in(cell: str, column: Column) -> list[str]:
    """The types in a student's cell. Commas part them only under a header that says "types"."""
    parts = re.split("[;|,]" if column.meaning.kind == "type" else "[;|]", cell)
    if isinstance(cell, cells.Ranking):
        parts = [name for tie in cell.ties for name in tie]
    return [cells.name(part) for part in parts if not cells.is_padding(part)]


def counterparts(column: Column, tables: Sequence[Table]) -> list[tuple[Table, Column]]:
    """The students' columns that a school's condition most likely speaks of."""
    end = conditions.end_in(column.title)
    about, scale = (end[1] if end else words_of(column.title)), _scale(column)
    ranked = {}
    for table, theirs in _about_students(tables):
        own_scale = conditions.scale_of(theirs.title)
        if scale and own_scale and scale != own_scale:
            continue
        is_namesake = words_of(theirs.title) == about
        is_typed = theirs.role == Role.TYPE
        if (is_namesake or own_scale or is_typed or theirs.cells.are_words) and (
            _fits(column, theirs) or (column.role in CONDITIONS and (is_namesake or is_typed))
        ):
            is_alike = bool(scale) and scale == own_scale
            ranked[table, theirs] = is_namesake, _fits(column, theirs), is_alike, is_typed
    best = max(ranked.values(), default=None)
    return [pair for pair, rank in ranked.items() if rank == best]


def _scale(column: Column) -> str | None:
    end = conditions.end_in(column.title)
    return conditions.scale_of(end[1] if end else column.title)


def _about_students(tables: Sequence[Table]) -> list[tuple[Table, Column]]:
    """The columns that may sort the students into kinds."""
    return [
        (table, column)
        for table in tables
        if table.role.is_student_side
        for column in [*table.having(Role.TYPE), *table.undecided()[:FIRST_COLUMNS]]
        if column.cells.sample and not column.cells.are_dates
        if column.role == Role.TYPE or not (column.suggests("id") and column.cells.never_repeat)
    ]


def _is_free(column: Column) -> bool:
    """In "min grade" there seems to be a type, as there is in "min: girls"."""
    if column.meaning.kind in ("min", "max") and ":" not in column.title:
        return not column.chosen and conditions.end_in(column.title) is not None
    is_open = column.meaning.kind in ("other", "type") and not column.chosen
    return is_open and column.role in (Role.IGNORE, Role.TYPE)


def _values(column: Column) -> set[str]:
    return {as_type(value) for text in column.cells.sample for value in values_in(text, column)}


def _stated(column: Column, values: set[str]) -> list[Condition]:
    return [each for text in column.cells.sample if (each := conditions.read(text, values))]


def _fits(column: Column, theirs: Column) -> bool:
    """Whether most of a school's cells speak of values that students have, or nearly have."""
    values = _values(theirs)
    grades = [grade for grade in map(conditions.grade_of, values) if grade is not None]
    near = _NEAR if _scale(column) else 0
    grades = grades if is_most(len(grades), len(values)) else []

    def is_met(condition: Condition) -> bool:
        spans = condition.spans if grades else []
        is_near = any(a - near <= max(grades) and min(grades) <= b + near for a, b in spans)
        return is_near or not values.isdisjoint(map(as_type, condition.names))

    stated = _stated(column, values)
    return is_most(sum(map(is_met, stated)), len(stated))


def _decided(table: Table, column: Column, tables: list[Table]) -> Step[Column]:
    """A column of the schools' table, with its role if it says who may join."""
    words, scale = words_of(column.title), _scale(column)
    for role, pattern in _OUTRIGHT.items():
        if pattern.fullmatch(words):
            read = column.read_as(role, evidence.HEADER)
            needs_students = role != Role.KEEP_OPEN and _stated(column, set())
            return column if needs_students and not counterparts(read, tables) else read
    if scale and column.cells.are_dates:  # what a spreadsheet makes of "9-10"
        is_graded = any(conditions.scale_of(c.title) == scale for _, c in _about_students(tables))
        is_meant = is_graded and " " not in words
        return column.read_as(Role.ONLY, evidence.HINT) if is_meant else column
    for _, theirs in counterparts(column, tables)[:1]:
        return (yield from _as_condition(table, column, theirs))
    return column


def _as_condition(table: Table, column: Column, theirs: Column) -> Step[Column]:
    """Its cells fit those of a column of the students'. Unless its header agrees, we ask."""
    end, scale = conditions.end_in(column.title), _scale(column)
    spans = [condition.spans for condition in _stated(column, _values(theirs))]
    if end and column.cells.are_counts:
        role = end[0]
        are_marks = theirs.cells.mostly(lambda text: has_fraction(size_of(text)))
        is_sure = bool(scale) and not are_marks
        # By itself, "maximum" is the seats. So is "to", unless another column gives them.
        has_seats = any(each.suggests("capacity") for each in table.columns)
        is_possible = bool(scale) or (has_seats and not column.suggests("capacity", "minimum"))
    elif any(len(own) > 1 or any(low < high for low, high in own) for own in spans):
        role = Role.ONLY
        is_sure = bool(scale) or column.suggests("audience")
        is_possible = not column.suggests("aside", "capacity", "student", "time", "session")
    else:
        if _are_the_same(column, theirs, table):
            yield _ask_how(table, column, theirs)
        return column
    if is_sure:
        return column.read_as(role, evidence.SAME_VALUES)
    if is_possible:
        yield _ask_if_meant(table, column, theirs, role)
    return column


def _are_the_same(column: Column, theirs: Column, table: Table) -> bool:
    """Numbers and yes or no are alike by chance, so then the headers must be too."""
    values = _values(theirs)
    own = {as_type(name) for each in _stated(column, values) for name in each.names}
    own = own or _values(column)
    if Names.under("school", table.having(Role.SCHOOL)).are_in(column):
        return False
    if len(values | own) < 2:
        return False
    if words_of(theirs.title) == words_of(column.title):
        return bool(column.title) and not column.suggests("id", "name", "time")
    if (scale := _scale(column)) and scale == conditions.scale_of(theirs.title):
        return True
    if not column.cells.are_words or own | values <= cells.YES | cells.NO:
        return False
    if column.suggests("audience"):
        return own <= values
    return len(own & values) > 1 and is_most(len(own & values), len(own | values))


def _ask_if_meant(table: Table, column: Column, theirs: Column, role: Role) -> Question:
    cause = say(
        "tables.ask-condition",
        "Does {header:quoted} say who may join, by the students' {theirs:quoted}?",
        header=column.header,
        theirs=theirs.header,
    )
    yes = say("tables.answer.condition", "Yes: it is {meaning}", meaning=role.meaning)
    return table.ask_about(column, cause, {role: yes})


def _ask_how(table: Table, column: Column, theirs: Column) -> Question:
    school, cell = table.example(
        column, next(filter(conditions.read, column.cells.sample)), Role.SCHOOL
    )
    meanings: dict[Role, Message] = {
        Role.ONLY: say(
            "tables.answer.agree",
            "They must agree: {school} takes only students with {cell:quoted}",
            school=school,
            cell=cell,
        ),
        Role.EXCEPT: say(
            "tables.answer.differ",
            "They must differ: {school} takes no students with {cell:quoted}",
            school=school,
            cell=cell,
        ),
        Role.IGNORE: say(
            "tables.answer.neither", "Neither: anyone may join {school}", school=school
        ),
    }
    cause = say(
        "tables.ask-agree",
        "The schools' {header:quoted} and the students' {theirs:quoted} have the same values. Must"
        " they agree, or differ?",
        header=column.header,
        theirs=theirs.header,
    )
    return table.ask_about(column, cause, meanings)


def _linked(table: Table, column: Column, tables: list[Table]) -> Step[list[Table]]:
    """The students' column becomes one of types. Each file of students may have its own."""
    found = counterparts(column, tables)
    if column.cells.are_dates or not _stated(column, set()):
        return tables
    if len({fold(theirs.header) for _, theirs in found}) == 1:
        typed = {t: t.with_role(Role.TYPE, [c], evidence.SAME_VALUES) for t, c in found}
        return [typed.get(each, each) for each in tables]
    cause = say(
        "tables.ask-counterpart",
        "{header:quoted} says who may join. Which of the students' columns does it speak of?",
        header=column.header,
    )
    offered = (found or _about_students(tables))[:MOST_ANSWERS]
    answers = [t.answer(c, Role.TYPE) for t, c in offered if c.role != Role.TYPE]
    unused = table.ask_about(column, cause, {}).answers
    yield either(table.place(None, column), cause, [*answers, *unused])
    return tables
