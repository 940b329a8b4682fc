"""Checks the market for sense. What would be strange in any real one is asked about."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from itertools import combinations

from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_type, fold
from picc_core.formats.questions import Question, ask, either
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.roles import BOUNDS, Holds, Role
from picc_core.formats.tables.base.table import Kind, Table, kind_of, size_of
from picc_core.formats.tables.base.thresholds import (
    EDGE,
    FEWEST_ALIKE,
    FIRST_COLUMNS,
    MANY_ROWS,
    SAMPLE_ROWS,
    TOP_ROWS,
    is_most,
    is_rare,
)
from picc_core.formats.tables.base.words import says_only, suggests
from picc_core.formats.tables.layout import margins
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.students import type_names
from picc_core.formats.tables.roles.named_schools import LEFT_OUT, is_any, mentioned

_BOUNDS = ("min", "minimum", "max", "maximum")
"""Min and Max are names too, so it takes both."""


def questions(tables: list[Table], roster: Roster, sure: Collection[str]) -> Iterator[Question]:
    """The user has said what the ``sure`` names are, by giving them seats or a spelling."""
    types = {as_type(name) for t in tables for c in t.having(Role.TYPE) for name in type_names(c)}
    sources = [table for table in tables if table.gives_preferences]
    for table in tables:
        yield from _idle_bounds(table, types)
        yield from _partly_tied(table)
        if table.role == Holds.SCHOOLS:
            yield from _unlisted_below(table, sources, roster)
        elif table.role in (Holds.STUDENTS, Holds.PREFERENCE_MATRIX) and table in sources:
            yield from _odd_students(table)
    if not any(table.role == Holds.SCHOOLS for table in tables):
        yield from _odd_schools(sources, roster, set(map(cells.key, sure)))


def _idle_bounds(table: Table, types: Collection[str]) -> Iterator[Question]:
    """A colon, as in "min: girls", leaves no doubt that a type is meant."""
    for column in table.having(*BOUNDS):
        is_sure = column.chosen or ":" in column.title
        if not is_sure and as_type(column.subject) not in types and any(column.cells.sizes):
            cause = say(
                "tables.ask-bound",
                "No student has the type {type:quoted}. What does {header:quoted} say?",
                type=column.subject,
                header=column.header,
            )
            roles = {Role.MIN: [Role.MINIMUM], Role.MAX: [Role.CAPACITY]}.get(column.role, [])
            meanings = {role: _gives(role) for role in (*roles, column.role)}
            yield table.ask_about(column, cause, meanings)


def _gives(role: Role) -> Message:
    return say("tables.answer.gives", "It gives {role}", role=role.meaning)


def _partly_tied(table: Table) -> Iterator[Question]:
    """Two columns of students would each start a school's priority, and so be tied."""
    if not table.role.is_school_side:
        return
    columns = [c for c in table.having(Role.TIER, Role.RANKING) if c.cells.sample]
    for one, other in combinations(columns[:FIRST_COLUMNS], 2):
        is_level = one.number is not None and one.number == other.number
        for column in [other, one] if is_level or Role.RANKING in (one.role, other.role) else ():
            if not column.chosen and (is_level or column.role == Role.RANKING):
                cause = say(
                    "tables.ask-tied",
                    "The students under {one:quoted} and {other:quoted} would be tied. What does"
                    " {header:quoted} say?",
                    one=one.header,
                    other=other.header,
                    header=column.header,
                )
                yield table.ask_about(column, cause, {Role.TIER: _gives(Role.TIER)})
                return


def _unlisted_below(table: Table, sources: list[Table], roster: Roster) -> Iterator[Question]:
    """Last rows that nobody lists may be settings below a gap, or a total."""
    end = len(table.lines)
    gaps = (k for k in range(max(end - TOP_ROWS, 1), end) if margins.follows_a_gap(table, k))
    start = max(gaps, default=end - 1 if _ends_in_a_total(table) else end)
    if start == end or table.lines[start] in table.kept:
        return
    listed = {roster.schools.find(name) for name in mentioned(sources)}
    if listed.isdisjoint(table.names[start:]) and not listed.isdisjoint(table.names[:start]):
        cause = say(
            "tables.ask-unlisted",
            "Nobody lists {schools:or quoted 3}. Is this part of the table of schools?",
            schools=table.names[start:],
        )
        yield table.ask_rows(start, end - 1, cause)


def _ends_in_a_total(table: Table) -> bool:
    for column in table.having(Role.CAPACITY) if len(table.lines) > EDGE else ():
        *above, last = map(size_of, column.cells.texts)
        return last == sum(size or 0 for size in above)
    return False


def _odd_students(table: Table) -> Iterator[Question]:
    end = len(table.lines)
    if end <= FEWEST_ALIKE or table.having(Role.SCHOOL):
        return
    rated = table.having(Role.MATRIX)[:FIRST_COLUMNS]
    answers = [column.cells.texts for column in rated or table.choices[:FIRST_COLUMNS]]
    seen = dict.fromkeys([*range(min(end, SAMPLE_ROWS)), *range(max(end - TOP_ROWS, 0), end)])
    rows = {k: [texts[k] for texts in answers if kind_of(texts[k]) is not Kind.EMPTY] for k in seen}
    off_scale = _off_the_scale(rows) if rated else None
    edges = (*table.names[:EDGE], *table.names[-EDGE:])
    has_bounds = len({fold(name)[:3] for name in edges if fold(name).rstrip(".") in _BOUNDS}) > 1
    for k, row in rows.items():
        name = margins.label_of(table, k) if k >= end - EDGE else table.names[k]
        is_worded = margins.names_seats(name) or (says_only(name, "summary") and name[EDGE:])
        is_worded = is_worded or (has_bounds and fold(name).rstrip(".") in _BOUNDS)
        is_hinted = (
            k == end - 1 and rated and suggests(name, "capacity") and "max" not in fold(name)
        )
        is_apart = k == end - 1 and margins.follows_a_gap(table, k) and _breaks_the_pattern(k, rows)
        is_odd = (
            is_worded or is_hinted or is_apart or (k == off_scale and (k == 0 or k >= end - EDGE))
        )
        if is_odd and table.lines[k] not in table.kept:
            cause = say(
                "tables.ask-odd-row",
                "The row {name:quoted} is unlike the others. Is it a student?",
                name=name,
            )
            may_be_seats = rated and row[1:] and all(cells.key(text).isdecimal() for text in row)
            yield table.ask_rows(k, k, cause, *(["capacity"] if may_be_seats else []))


def _breaks_the_pattern(last: int, rows: Mapping[int, list[str]]) -> bool:
    """Whether it is empty where few are, or alone repeats a rank."""
    if not rows[last]:
        return is_rare(sum(not row for row in rows.values()) - 1, len(rows))
    return [k for k, row in rows.items() if len(set(row)) < len(row)] == [last]


def _off_the_scale(rows: Mapping[int, list[str]]) -> int | None:
    """The row whose numbers are all higher than anybody else's, or the only one with numbers."""
    sizes = {k: [s for s in map(size_of, row) if s is not None] for k, row in rows.items()}
    row = max((k for k, own in sizes.items() if own[1:]), key=lambda k: min(sizes[k]), default=None)
    if row is None or len(rows) <= EDGE:
        return None
    others = [size for k, own in sizes.items() if k != row for size in own]
    is_full = len(sizes[row]) >= max(map(len, rows.values()))
    is_known = not 0 < len(others) < MANY_ROWS  # a few numbers do not show the scale
    return row if is_full and is_known and min(sizes[row]) > max(others, default=0) else None


def _odd_schools(tables: list[Table], roster: Roster, sure: Collection[str]) -> Iterator[Question]:
    """A word such as "maybe" is no school, and neither is a date among names."""
    named = [name for name in roster.schools if not isinstance(name, cells.Verbatim)]
    moments = {name for name in named if kind_of(name) is Kind.MOMENT}
    odd = {name for name in named if suggests(name, "verdict") or is_any(name)}
    odd |= set() if is_most(len(moments), len(named) + 1) else moments
    odd = {name for name in odd if cells.key(name) not in sure}
    for table in tables if odd else ():
        for column in table.having(Role.CHOICE, Role.TIE, Role.SCHOOL):
            texts = [text for text in column.cells.distinct if cells.name(text) in odd]
            for text in texts:
                name = cells.name(text)
                cause = say("tables.ask-odd-school", "Is {name:quoted} a school?", name=name)
                meanings = {
                    LEFT_OUT: say("tables.answer.leave-out", "Leave it out"),
                    name: say("tables.answer.one-school", "Yes, a school of its own"),
                }
                question = ask(table.place_of(text, column), cause, "spellings", name, meanings)
                if column.cells.mostly(texts.__contains__) and not column.chosen:
                    none = say(
                        "tables.answer.no-schools",
                        "No, and nothing under {header:quoted} is",
                        header=column.header,
                    )
                    question = either(
                        question.place,
                        cause,
                        [table.answer(column, Role.IGNORE, none), *question.answers],
                    )
                yield question
