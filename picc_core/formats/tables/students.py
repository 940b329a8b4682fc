"""Reads what tables say about students: their lists, types, scores and present schools."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from picc_core.formats.draft import PADDING
from picc_core.formats.tables import cells
from picc_core.formats.tables.layout import Column, Table
from picc_core.formats.tables.ledger import Ledger, in_ties
from picc_core.names import fold, quoted


def choice_ties(column: Column, text: str) -> list[list[str]]:
    """A numbered column holds one choice or one tie; a column of "choices" holds a whole list."""
    return cells.ranking(text, ",;|" if column.meaning.detail is None else "")


def read_choices(ledger: Ledger, table: Table) -> None:
    def number(column: Column) -> int:
        return column.meaning.detail if isinstance(column.meaning.detail, int) else 10**9

    columns = sorted(table.having("choice"), key=number)
    for before, column in itertools.pairwise(columns):
        if number(before) == number(column) < 10**9:
            cause = f"{quoted(before.header)} and {quoted(column.header)} are the same choice."
            ledger.fail(table.place(0, column), cause, "column")
    known = ledger.schools.names
    for index, row, student in _students(ledger, table):
        prefs: list[Any] = []
        for column in columns:
            text = row[column.index]
            if school := known.get(text) or (text and ledger.schools.find(cells.name(text))):
                prefs.append(school)
            elif text:
                for tie in choice_ties(column, text):
                    found = list(
                        filter(None, (ledger.school(s, table, index, column) for s in tie))
                    )
                    prefs += [found] if len(found) > 1 else found
        ledger.prefs[student] = prefs


def read_applications(ledger: Ledger, table: Table) -> None:
    (school_column, *_), (rank_column,) = table.having("school"), table.having("rank")
    numbers = ledger.numbers(table, rank_column)
    ranks: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for index, row, student in _students(ledger, table):
        school = ledger.school(row[school_column.index], table, index, school_column)
        rank, own = numbers[row[rank_column.index]], ranks[student]
        if school is None:
            continue
        if rank is None:
            if cells.is_padding(row[rank_column.index]):
                ledger.fail(table.place(index, rank_column), "This application has no rank.")
            continue
        if school in own:
            ledger.notes.append(f"{student} applies to {school} twice; the better rank counts.")
        own[school] = min(rank, own.get(school, rank))
    ledger.prefs |= {student: in_ties(own) for student, own in ranks.items()}


def read_details(ledger: Ledger, table: Table) -> None:
    for column in table.having("type"):
        types = _types(table, column)
        for _, row, student in _students(ledger, table):
            ledger.types[student].update(types[row[column.index]])
    for column in table.having("priority", "score"):
        _read_standing(ledger, table, column)
    for column in table.having("lottery"):
        numbers = ledger.numbers(table, column)
        for index, row, student in _students(ledger, table):
            if (number := numbers[row[column.index]]) is not None:
                at = ledger.origins["lottery", student] = table, index, column
                ledger.record(ledger.lottery, student, number, "lottery number", at)
        ledger.origins["lottery",] = table, 0, column
    for column in table.having("assigned"):
        # An empty column is a template's, not an assignment of nobody.
        if any(map(str.strip, table.texts(column))):
            assigned = ledger.assigned = ledger.assigned or {}
            for index, row, student in _students(ledger, table):
                school = ledger.school(row[column.index], table, index, column)
                ledger.record(assigned, student, school, "school", (table, index, column))


def _read_standing(ledger: Ledger, table: Table, column: Column) -> None:
    """With a school in the row it is that school's own; otherwise all schools share it."""
    numbers, standings = ledger.numbers(table, column), ledger.standings[column.role]
    named = table.having("school")[:1]
    for index, row, student in _students(ledger, table):
        number = numbers[row[column.index]]
        school = ledger.school(row[named[0].index], table, index, named[0]) if named else None
        if number is not None and (school or not named):
            value = number.copy_negate() if column.role == "score" else number
            ledger.record(standings[school], student, value, column.role, (table, index, column))


def _types(table: Table, column: Column) -> dict[str, list[str]]:
    """A yes/no column is one type, named by its header. Any other names types in its cells."""
    texts = table.texts(column)
    answers = {text: fold(cells.name(text)) for text in texts}
    if (
        column.meaning.kind != "type"
        and set(answers.values()) <= cells.YES | cells.NO
        and set(answers.values()) - PADDING != {"f"}
    ):
        return {text: [column.header] if answers[text] in cells.YES else [] for text in texts}
    separators = "[;|,]" if column.meaning.kind == "type" else "[;|]"
    return {
        text: [
            cells.name(each) for each in re.split(separators, text) if not cells.is_padding(each)
        ]
        for text in texts
    }


def type_names(table: Table, column: Column) -> set[str]:
    """The folded types that a column would give."""
    return {fold(name) for names in _types(table, column).values() for name in names}


def _students(ledger: Ledger, table: Table) -> Iterator[tuple[int, list[str], str]]:
    for column in table.having("student")[:1]:
        for index, row, name in ledger.rows(table, "student"):
            yield index, row, ledger.student(name, table, index, column)
