"""Fits a table's columns to its role, and asks about whatever is missing, doubled or left over."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from picc_core.basics.messages import Message, say
from picc_core.basics.names import fold
from picc_core.formats.questions import Question, Step, either
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.direction import best_end, starts_with_worst
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import PLACES, TABLE_ROLES, Holds, Role
from picc_core.formats.tables.base.table import Column, Kind, Table
from picc_core.formats.tables.base.thresholds import (
    FIRST_COLUMNS,
    LABEL_COLUMNS,
    LONGEST_LABEL,
    MOST_ANSWERS,
)

_NEEDED: dict[Holds, list[tuple[Role, ...]]] = {
    Holds.SCHOOLS: [(Role.SCHOOL,)],
    Holds.APPLICATIONS: [(Role.STUDENT,), (Role.SCHOOL,)],
    Holds.PRIORITIES: [
        (Role.STUDENT,),
        (Role.SCHOOL, Role.SUPERVISOR),
        (Role.PRIORITY, Role.SCORE),
    ],
    Holds.PREFERENCE_MATRIX: [(Role.MATRIX,)],
    Holds.PRIORITY_MATRIX: [(Role.STUDENT, Role.SCHOOL), (Role.MATRIX,)],
}
_SINGLE = (
    *(Role.RANK, Role.PRIORITY, Role.SCORE, Role.LOTTERY, *PLACES, Role.SEATS, Role.TEAM),
    *(Role.CAPACITY, Role.MINIMUM, Role.RULE, Role.UNLISTED, Role.DAYS, Role.COURSE),
)


def settle(table: Table, schools: Names, tables: list[Table]) -> Step[Table]:
    if not table.role:
        yield _ask_what_it_holds(table)
        return table
    table = _fitted(table, schools)
    yield from _contrary(table)
    if table.role in (Holds.APPLICATIONS, Holds.PRIORITIES):
        table = yield from _pair_numbers(table)
    elif table.role in (Holds.STUDENTS, Holds.PREFERENCE_MATRIX):
        has_lists = any(
            each.having(Role.CHOICE, Role.TIE, Role.MATRIX, Role.RANK) for each in tables
        )
        table = yield from _loose_schools(table, schools, has_lists)
    needs = _NEEDED.get(table.role, [])
    if table.role == Holds.STUDENTS and not table.choices:
        needs = [(Role.STUDENT,)]
    for roles in needs:
        if not table.having(*roles):
            answers = [table.answer(column, roles[0]) for column in table.unused()[:MOST_ANSWERS]]
            cause = say(
                "tables.needs-column",
                "This table needs a column for: {role}.",
                role=roles[0].meaning,
            )
            yield either(table.place(), cause, [*answers, *table.ask_role(cause).answers])
    for role in _SINGLE:
        twins = [column for column in table.having(role) if not column.about]
        if any(column.chosen for column in twins):
            table = table.ignoring(twins)
            twins = [column for column in twins if column.chosen]
        if twins[1:]:
            cause = say(
                "tables.twin-columns",
                "The columns {headers:and quoted} all look like: {role}.",
                headers=[column.header for column in twins],
                role=role.meaning,
            )
            yield _ask_which_to_ignore(table, twins, cause)
    yield from _same_choices(table)
    yield from _stray_cells(table)
    return table


def unusable_roles(given: list[Table], tables: list[Table]) -> Iterator[Question]:
    """A role given by hand is never dropped unsaid, unless the header has it in another table."""
    used = {(c.header, c.role) for table in tables for c in table.columns if c.chosen}
    for before, table in zip(given, tables, strict=True):
        by_hand = (column for column in before.columns if column.grounds[0] is evidence.USER)
        for column in by_hand if table.role != Holds.IGNORE else ():
            if column.role in table.role.column_roles or (column.header, column.role) in used:
                continue
            cause = say(
                "tables.unusable-role",
                "{header:quoted} cannot be {role:quoted} in a table of {what}.",
                header=column.header,
                role=column.role.meaning,
                what=table.role.meaning,
            )
            fitting = (holds for holds in TABLE_ROLES.values() if column.role in holds.column_roles)
            unused = table.ask_about(column, cause, {}).answers
            other_tables = table.ask_role(cause, *fitting).answers[:-1]
            yield either(table.place(None, column), cause, [*unused, *other_tables])


def _ask_what_it_holds(table: Table) -> Question:
    if table.having(Role.MATRIX):
        cause = say(
            "tables.ask-side",
            "Does this matrix hold the students' preferences, or the schools' priorities?",
        )
        return table.ask_role(cause, Holds.PREFERENCE_MATRIX, Holds.PRIORITY_MATRIX)
    start = [c.title or next(iter(c.cells.texts), "") for c in table.columns]
    cause = say(
        "tables.ask-table",
        "It is not clear what the table headed {headers:and quoted 4} holds. Use headers such as"
        ' "student, choice 1, choice 2" or "school, capacity", or say what it is.',
        headers=start,
    )
    if table.having(Role.STUDENT) and table.having(Role.SCHOOL):
        return table.ask_role(cause, Holds.APPLICATIONS, Holds.PRIORITIES)
    has_seats = any(c.suggests("capacity", "school") for c in table.columns[:LABEL_COLUMNS])
    likeliest = [Holds.SCHOOLS] if has_seats else []
    return table.ask_role(cause, *likeliest, *list(TABLE_ROLES.values())[:-1])


def _fitted(table: Table, schools: Names) -> Table:
    if table.role == Holds.PRIORITIES:
        table = table.with_role(Role.PRIORITY, table.having(Role.RANK), evidence.HINT)
        if table.having(Role.SCHOOL):
            table = table.ignoring(table.having(Role.SUPERVISOR))
    elif table.role == Holds.SUPERVISORS:
        table = table.with_role(Role.CAPACITY, table.having(Role.SHARED), evidence.HEADER)
    elif table.role == Holds.STUDENTS:
        if not table.having(Role.CHOICE, Role.TIE, *PLACES):
            table = table.with_role(Role.ASSIGNED, table.having(Role.SCHOOL), evidence.HINT)
        # A lone rank beside a list of choices can only be the student's standing.
        ranks = [c for c in table.having(Role.RANK) if c.cells.are_numbers and not c.about]
        if not table.having(Role.PRIORITY, Role.SCORE, Role.LOTTERY):
            table = table.with_role(
                Role.PRIORITY, (c for c in ranks if "rank" in fold(c.title)), evidence.HINT
            )
    allowed = table.role.column_roles
    if table.role.is_matrix and table.having(Role.SCHOOL) and not table.having(Role.STUDENT):
        allowed = (Role.SCHOOL, Role.MATRIX)
    unfit = [column for column in table.columns if column.role not in allowed]
    # A "yes" promises a place only in a row that names a school.
    for column in table.having(Role.GUARANTEED, Role.FIXED):
        is_ticked = {"yes", "no", "true", "x"}.intersection(map(fold, column.cells.sample))
        is_meant = table.role == Holds.APPLICATIONS or column.chosen or schools.are_in(column)
        if is_ticked and not is_meant:
            unfit.append(column)
    return table.with_columns(replace(column, role=Role.IGNORE) for column in unfit)


def _pair_numbers(table: Table) -> Step[Table]:
    """The number beside a student and a school, where no header says what it is."""
    numbers = [
        c for c in table.undecided() if c.cells.are_numbers and c.cells.kind is not Kind.MOMENT
    ]
    numbers = [column for column in numbers if not column.suggests("aside", "id")]
    students = table.having(Role.STUDENT)
    if table.role == Holds.APPLICATIONS and students and not students[0].cells.never_repeat:
        # What is the same in all of a student's rows is about the student.
        numbers = [column for column in numbers if not groups.depends_on(column, students)]
    ranks = [c for c in numbers if c.suggests("choice") and best_end(c.title) in (None, "low")]
    rising = (column for column in table.having(Role.RANK) if best_end(column.title) == "high")
    table = table.with_role(Role.MATRIX, rising, evidence.HINT)
    if table.role == Holds.APPLICATIONS and not table.having(Role.RANK, Role.MATRIX):
        if len(ranks) == 1:
            yield table.note(
                say(
                    "tables.rank-column",
                    "{header:quoted} is read as ranks, with 1 the best.",
                    header=ranks[0].header,
                )
            )
            return table.with_role(Role.RANK, ranks, evidence.HINT)
        if numbers[1:]:
            answers = (table.answer(column, Role.MATRIX) for column in numbers)
            cause = say("tables.ask-preferences", "Which column holds the students' preferences?")
            yield either(table.place(), cause, answers)
        elif not numbers:
            yield say(
                "tables.rows-in-order",
                "{table} has no ranks, so each student's rows are read as best first.",
                table=table.label,
            )
        return table.with_role(Role.MATRIX, numbers[:1], evidence.ONLY_NUMBERS)
    if table.role == Holds.PRIORITIES and not table.having(Role.PRIORITY, Role.SCORE) and numbers:
        yield _ask_which_way(table, numbers[0])
        return table.with_role(Role.PRIORITY, numbers[:1], evidence.ONLY_NUMBERS)
    return table


def _ask_which_way(table: Table, column: Column) -> Question:
    meanings = {
        Role.PRIORITY: say("tables.answer.lowest-best", "The lowest number is best"),
        Role.SCORE: say("tables.answer.highest-best", "The highest number is best"),
    }
    cause = say(
        "tables.ask-direction",
        "Which way does {header:quoted} order the students?",
        header=column.header,
    )
    return table.ask_about(column, cause, meanings)


def _contrary(table: Table) -> Iterator[Question]:
    """Headers such as "Priority (3 = highest)", which run against their role."""
    for column in table.having(Role.PRIORITY, Role.SCORE):
        contrary = "low" if column.role == Role.SCORE else "high"
        if not column.chosen and best_end(column.title) == contrary:
            yield _ask_which_way(table, column)
    for column in table.having(Role.CHOICE):
        is_list = column.number is None and column.cells.sample and not column.chosen
        if is_list and starts_with_worst(column.title):
            cause = say(
                "tables.ask-worst-first",
                "Does {header:quoted} start with the worst? Then turn its lists round.",
                header=column.header,
            )
            no = say(
                "tables.answer.with-the-best",
                "No, with the best: {list}",
                list=column.cells.sample[0][:LONGEST_LABEL],
            )
            yield table.ask_about(column, cause, {Role.CHOICE: no})


def _loose_schools(table: Table, schools: Names, has_lists: bool) -> Step[Table]:
    """A further column of schools may be a last choice, a promise, or where the student is now."""
    choices = table.having(Role.CHOICE)
    if (table.having(Role.ASSIGNED) and not choices) or len([c for c in choices if c.chosen]) > 1:
        return table
    named = [c for c in table.undecided() if c.cells.are_words or c.suggests("choice", "backup")]
    loose = [column for column in named if column.title and schools.are_in(column)]
    for column in loose:
        is_new = all(groups.rows_differ([column, each]) for each in choices)
        if not (has_lists or loose[1:]) or (choices and column.suggests("backup") and is_new):
            yield table.note(
                say("tables.choice", "{header:quoted} is read as a choice.", header=column.header)
            )
            table = table.with_role(Role.CHOICE, [column], evidence.SAME_NAMES)
        elif is_new and not column.is_no_wish:
            yield _ask_what_for(table, column, bool(choices) or not has_lists)
    yield from _assigned_by_hand(table, schools)
    return table


def _ask_what_for(table: Table, column: Column, may_be_choice: bool) -> Question:
    who, where = table.example(column, column.cells.sample[0], Role.STUDENT)
    meanings = {
        Role.CHOICE: say(
            "tables.answer.listed", "{school} is on {student}'s list", student=who, school=where
        ),
        Role.FIXED: say(
            "tables.answer.fixed",
            "{student} is placed at {school}, whatever they listed",
            student=who,
            school=where,
        ),
        Role.GUARANTEED: say(
            "tables.answer.guaranteed",
            "{student} gets {school}, or a school that they prefer",
            student=who,
            school=where,
        ),
        Role.ASSIGNED: say(
            "tables.answer.assigned",
            "{student} is at {school} in a matching to check or improve",
            student=who,
            school=where,
        ),
    }
    if may_be_choice:
        meanings[Role.NEVER] = say(
            "tables.answer.never", "{student} is never given {school}", student=who, school=where
        )
    else:
        del meanings[Role.CHOICE]
    cause = say(
        "tables.ask-column", "What does the column {header:quoted} say?", header=column.header
    )
    return table.ask_about(column, cause, meanings)


def _assigned_by_hand(table: Table, schools: Names) -> Iterator[Question]:
    """A few students "assigned" to schools that they did not list are no matching to improve."""
    lists = table.choices
    for column in table.headed_as("assigned") if lists and not table.having(Role.FIXED) else ():
        rows = [k for k, text in enumerate(column.cells.texts) if text and schools.find(text)]
        listings = ((fold(" ".join(c.cells.texts[k] for c in lists)), k) for k in rows)
        unlisted = [text for text, k in listings if cells.key(column.cells.texts[k]) not in text]
        if unlisted and ("" in unlisted or 2 * len(rows) <= len(table.lines)):
            yield _ask_what_for(table, column, may_be_choice=False)


def _ask_which_to_ignore(table: Table, twins: list[Column], cause: Message) -> Question:
    answers = []
    for column in twins[:MOST_ANSWERS]:
        meaning = say(
            "tables.answer.ignore-header",
            "Ignore {header:quoted} ({column})",
            header=column.header,
            column=column.position,
        )
        answers.append(table.answer(column, Role.IGNORE, meaning))
    cause = cause.then(say("tables.ask-ignore", "Say which to ignore."))
    return either(table.place(None, twins[1]), cause, answers)


def _same_choices(table: Table) -> Iterator[Question]:
    """A form with a section for each year has two first choices, but no row fills in both."""
    choices = [column for column in table.having(Role.CHOICE) if column.number is not None]
    for one, other in combinations(choices[:FIRST_COLUMNS], 2):
        is_same = (one.time, one.number) == (other.time, other.number)
        if is_same and any(row[1:] for row in groups.rows_of([one, other])):
            cause = say(
                "tables.same-choice",
                "{one:quoted} and {other:quoted} are the same choice.",
                one=one.header,
                other=other.header,
            )
            yield _ask_which_to_ignore(table, [one, other], cause)


def _stray_cells(table: Table) -> Iterator[Question]:
    last = table.columns[-1]
    if last.title or last.chosen or last.role == Role.CHOICE or table.role == Holds.IGNORE:
        return
    if table.has_header and (text := next(filter(str.strip, last.cells.texts), None)):
        cause = say(
            "tables.stray-cell",
            "This cell has no header above it. If a name holds a comma, put it in quotes.",
        )
        answer = table.answer(
            last,
            Role.IGNORE,
            say("tables.answer.ignore-column", "Ignore {column}", column=last.position),
        )
        yield either(table.place_of(text, last), cause, [answer])
