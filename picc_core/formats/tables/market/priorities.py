"""Reads how schools and supervisors rank the students, and puts each school's priority together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from picc_core.basics.bulk import gather
from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, name_lists, parsing
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market import matrices
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.scales import UNACCEPTABLE, Values

_LAST = Decimal("Infinity")
_UNRATED = Decimal("1e999")


class Standing(NamedTuple):
    """A number for some students, smaller being better."""

    role: str
    ranker: str | None
    """A school or a supervisor. ``None`` stands for every school."""
    numbers: Mapping[str, Decimal]
    table: Table
    column: Column
    rejects: bool = False
    """Whether the others are unacceptable."""


def read(table: Table, values: Values, roster: Roster, decimal: str | None) -> Step[list[Standing]]:
    found: list[Standing] = []
    if table.role == Holds.PRIORITY_MATRIX:
        found += yield from _matrix(table, values, roster)
    for column in table.having(Role.PRIORITY, Role.SCORE):
        found += yield from _numbers(table, column, roster, decimal)
    for column in table.having(Role.TIER, Role.RANKING):
        found += yield from _lists(table, column, roster)
    return found


def _matrix(table: Table, values: Values, roster: Roster) -> Step[list[Standing]]:
    rejects = table.zero == "unacceptable" or UNACCEPTABLE in values.values()
    # An empty cell still means last, not unacceptable.
    filled = {t: _UNRATED if v is None and rejects else v for t, v in values.items()}
    kept = {text: v for text, v in filled.items() if v is not None and v != UNACCEPTABLE}
    numbers: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for student, school, text in (yield from matrices.entries(table, roster)):
        own = numbers[school]
        if text in kept:
            own[student] = kept[text]
    column = table.having(Role.MATRIX)[0]
    return [Standing("priority", s, own, table, column, rejects) for s, own in numbers.items()]


def _numbers(
    table: Table, column: Column, roster: Roster, decimal: str | None
) -> Step[list[Standing]]:
    """They are for the school in the row or in the header; otherwise all schools share them."""
    numbers = yield from parsing.numbers(table, column, decimal)
    if column.role == Role.SCORE:
        numbers = {text: n if n is None else n.copy_negate() for text, n in numbers.items()}
    students, values = roster.students_of(table.names), gather(numbers, column.cells.texts)
    named = table.having(Role.SCHOOL, Role.SUPERVISOR)[:1]
    school = roster.schools.find(column.about) if column.about else None
    found: Mapping[str | None, Mapping[str, Decimal]]
    if named:
        rankers = yield from roster.schools_under(table, named[0], table.role == Holds.PRIORITIES)
        found = yield from _by_ranker(table, column, rankers, students, values)
    else:
        found = {school: (yield from parsing.by_name(table, column, students, values))}
    if column.role == Role.SCORE or not named or 0 in numbers.values():
        yield _direction(column, school, is_by_row=bool(named))
    if None in numbers.values():
        lacking = {i for i, value in zip(students, values, strict=True) if value is None}
        yield say(
            "tables.priority-lacking",
            "The column {header:quoted} sets priorities, but has no number for {students:and 5}.",
            header=column.header,
            students=sorted(lacking),
        )
    return [Standing(column.role, ranker, own, table, column) for ranker, own in found.items()]


def _direction(column: Column, school: str | None, is_by_row: bool) -> Message:
    header = column.header
    if is_by_row:
        where = say("tables.priority", "The column {header:quoted} sets priorities.", header=header)
    elif school:
        where = say(
            "tables.priority-at",
            "The column {header:quoted} sets priorities at {school}.",
            header=header,
            school=school,
        )
    else:
        where = say(
            "tables.priority-everywhere",
            "The column {header:quoted} sets priorities at every school.",
            header=header,
        )
    if column.role == Role.SCORE:
        return where.then(say("tables.highest-first", "The highest number comes first."))
    return where.then(say("tables.lowest-first", "The lowest number comes first."))


def _by_ranker(
    table: Table,
    column: Column,
    rankers: Sequence[str | None],
    students: Sequence[str],
    values: Sequence[Decimal | None],
) -> Step[dict[str | None, dict[str, Decimal]]]:
    found: dict[str | None, dict[str, Any]] = {ranker: {} for ranker in dict.fromkeys(rankers)}
    for own, student, value in zip(gather(found, rankers), students, values, strict=True):
        if value is not None:
            own[student] = value
    if sum(map(len, found.values())) < len(values):  # perhaps a pair is given twice
        for row, (ranker, student, value) in enumerate(zip(rankers, students, values, strict=True)):
            if ranker and value is not None and found[ranker][student] != value:
                cause = say(
                    "tables.differs-below",
                    "{student:quoted} has a different number further down.",
                    student=student,
                )
                yield Problem(cause, table.place(row, column))
    return {ranker: own for ranker, own in found.items() if ranker}


def _lists(table: Table, column: Column, roster: Roster) -> Step[list[Standing]]:
    """A cell holds one class of students or a whole ranking, or the column is one school's."""
    marks = "" if table.role == Holds.SCHOOL_LISTS else column.cells.separators

    def ties(text: str) -> list[list[str]]:
        parts = name_lists.split(text, marks, roster.students.find)
        names = ([n for n in tie if not cells.is_padding(n)] for tie in parts)
        return [list(roster.students_of(tie)) for tie in names if tie]

    rankings: Iterable[tuple[str, list[list[str]]]]
    if table.role == Holds.SCHOOL_LISTS:
        rankings = [(column.subject, [t for text in column.cells.texts for t in ties(text)])]
    else:
        rankings = zip(table.names, map(ties, column.cells.texts), strict=True)
    tier = column.index if column.number is None else column.number
    found = []
    for name, ranking in rankings:
        ranker = roster.schools.find(name) or roster.supervisors.find(name)
        if table.role == Holds.SCHOOL_LISTS:
            ranker = yield from roster.school(name, table.place(None, column), or_supervisor=True)
        numbers = {
            student: Decimal(tier if column.role == Role.TIER else k)
            for k, tie in reversed(list(enumerate(ranking)))
            for student in tie
        }
        found += [Standing("priority", ranker, numbers, table, column)] if ranker else []
    return found


def combined(standings: Iterable[Standing]) -> Step[dict[tuple[str, str | None], Standing]]:
    """One standing for each role and ranker."""
    parts = defaultdict(list)
    for each in standings:
        parts[each.role, each.ranker].append(each)
    found = {}
    for key, (first, *later) in parts.items():
        numbers = dict(first.numbers) if later else {}
        for each in later:
            for name in sorted(numbers.keys() & each.numbers.keys()):
                if numbers[name] != each.numbers[name]:
                    yield parsing.conflict(each.table, each.column, name)
            numbers.update(each.numbers)
        rejects = any(each.rejects for each in (first, *later))
        found[key] = first._replace(numbers=numbers or first.numbers, rejects=rejects)
    return found


def priority(
    own: Sequence[Standing], common: Sequence[Standing], applicants: Collection[str], rejects: bool
) -> list[Any]:
    """Each standing breaks the ties of those before it. Common ones count for applicants only."""
    if len(own) == 1 and not common:
        return parsing.in_ties(own[0].numbers)
    ranked = set[str]().union(*(each.numbers for each in own))
    if not (own and rejects):
        ranked.update(i for each in common for i in applicants if i in each.numbers)
    keys = [each.numbers for each in [*own, *common]]
    return parsing.in_ties({i: tuple(each.get(i, _LAST) for each in keys) for i in ranked})
