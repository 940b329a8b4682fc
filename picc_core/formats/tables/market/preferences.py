"""Reads the students' lists, from choices, applications or a matrix."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from picc_core.basics.bulk import gather
from picc_core.basics.errors import Problem
from picc_core.basics.messages import say
from picc_core.formats.questions import Step, noted
from picc_core.formats.tables.base import cells, name_lists, parsing
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market import matrices
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.scales import UNACCEPTABLE, Values
from picc_core.formats.tables.roles.named_schools import marks_of

Lists = dict[str, list[Any]]


def read(table: Table, values: Values, roster: Roster) -> Step[Lists]:
    """``values`` say what the table's ratings mean, if it has any."""
    if table.role == Holds.APPLICATIONS:
        return (yield from _applications(table, values, roster))
    if table.role == Holds.STUDENT_LISTS:
        return (yield from _by_column(table, roster))
    if table.role == Holds.STUDENTS:
        return (yield from _choices(table, roster))
    ranks: dict[str, dict[str, int]] = defaultdict(dict)
    # Small whole numbers are much quicker to group than decimals.
    levels = sorted({value for value in values.values() if value is not None} - {UNACCEPTABLE})
    places = {value: k for k, value in enumerate(levels)}
    acceptable = {text: places[value] for text, value in values.items() if value in places}
    for student, school, text in (yield from matrices.entries(table, roster)):
        if text in acceptable:
            ranks[student][school] = acceptable[text]
    return {student: parsing.in_ties(own) for student, own in ranks.items()}


def _choices(table: Table, roster: Roster) -> Step[Lists]:
    columns = sorted(table.choices, key=lambda c: (c.number is None, c.number))
    rankings = []
    for column in columns:
        rankings.append((yield from _rankings(table, column, marks_of(column), roster)))
    pairs = list(zip(rankings, (column.cells.texts for column in columns), strict=True))
    if any(each[1:] for found in rankings for each in found.values()):
        rows = map(chain.from_iterable, zip(*(gather(*pair) for pair in pairs), strict=True))
        return dict(zip(roster.students_of(table.names), map(list, rows), strict=True))
    # With one item in each cell at most, which is usual, the rows need no flattening.
    items = [
        gather({t: next(iter(r), None) for t, r in found.items()}, texts) for found, texts in pairs
    ]
    prefs = [list(row) if all(row) else list(filter(None, row)) for row in zip(*items, strict=True)]
    return dict(zip(roster.students_of(table.names), prefs, strict=True))


def _by_column(table: Table, roster: Roster) -> Step[Lists]:
    prefs: Lists = {}
    for column in table.having(Role.CHOICE):
        found = yield from _rankings(table, column, "", roster)
        (student,) = roster.students_of([column.subject])
        if student in prefs:
            yield Problem(matrices.two_columns(student), table.place(None, column))
        prefs[student] = [item for text in column.cells.texts for item in found[text]]
    return prefs


def _rankings(table: Table, column: Column, marks: str, roster: Roster) -> Step[Lists]:
    """What each distinct cell adds to a list."""
    if not marks and (tied := _first_with_several(column, roster)):
        yield noted(
            table.place_of(tied, column),
            say("tables.ties", "cells such as {cell:quoted} are read as ties.", cell=tied),
        )
    known, found = roster.schools.directory.names, Lists()
    for text in column.cells.distinct:
        if text in known:
            found[text] = [known[text]]
            continue
        ties = []
        for tie in name_lists.split(text, marks, roster.is_school):
            schools = []
            for name in tie:
                is_plain = name in known or (not roster.spellings and roster.schools.find(name))
                place = table.place() if is_plain else table.place_of(text, column)
                schools.append(known.get(name) or (yield from roster.school(name, place)))
            ties.append(list(filter(None, schools)))
        found[text] = parsing.ranking([list(chain(*ties))] if column.role == Role.TIE else ties)
    return found


def _first_with_several(column: Column, roster: Roster) -> str | None:
    several = (
        text for text in column.cells.distinct if name_lists.several_in(text, roster.is_school)
    )
    return next((text for text in several if not roster.is_school(text)), None)


def _applications(table: Table, values: Values, roster: Roster) -> Step[Lists]:
    schools = yield from roster.schools_under(table, table.having(Role.SCHOOL)[0])
    rated = table.having(Role.RANK, Role.MATRIX)[:1]
    order: Sequence[Any] = gather(values, rated[0].cells.texts) if rated else range(len(schools))
    ranks: dict[str, dict[str, Decimal]] = defaultdict(dict)
    rows = zip(roster.students_of(table.names), schools, order, strict=True)
    for row, (student, school, rank) in enumerate(rows):
        if school is None or rank is UNACCEPTABLE:
            continue
        if rank is None:
            if rated[0].role == Role.RANK and cells.is_padding(rated[0].cells.texts[row]):
                cause = say("tables.no-rank", "This application has no rank.")
                yield Problem(cause, table.place(row, rated[0]))
        elif school in ranks[student]:
            yield say(
                "tables.applies-twice",
                "{student} applies to {school} twice; the better rank counts.",
                student=student,
                school=school,
            )
            ranks[student][school] = min(rank, ranks[student][school])
        else:
            ranks[student][school] = rank
    return {student: parsing.in_ties(own) for student, own in ranks.items()}
