"""Checks the market for sense. What would be strange in any real one is asked about."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from itertools import chain, combinations, pairwise
from operator import le

from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_type, fold
from picc_core.formats.options import Options
from picc_core.formats.questions import Question, ask, either
from picc_core.formats.tables.base import cells, groups
from picc_core.formats.tables.base.roles import BOUNDS, Holds, Role
from picc_core.formats.tables.base.sheet import positions
from picc_core.formats.tables.base.table import Kind, Table, kind_of, size_of
from picc_core.formats.tables.base.thresholds import (
    EDGE,
    FEWEST_ALIKE,
    FIRST_COLUMNS,
    MANY_ROWS,
    SAMPLE_CELLS,
    TOP_ROWS,
    is_most,
    is_rare,
)
from picc_core.formats.tables.base.words import says_only, suggests
from picc_core.formats.tables.layout import margins
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.students import type_names
from picc_core.formats.tables.roles import likeness
from picc_core.formats.tables.roles.named_schools import LEFT_OUT, is_any, mentioned

_Rows = Mapping[int, list[str]]
"""The answers in some rows, without the empty ones."""


def questions(tables: list[Table], roster: Roster, options: Options) -> Iterator[Question]:
    # Whoever gave a name seats or a spelling has said that it is a school.
    said = chain(options.get("capacities", ()), *options.get("spellings", {}).items())
    sure = set(map(cells.key, said))
    types = {as_type(name) for t in tables for c in t.having(Role.TYPE) for name in type_names(c)}
    sources = [table for table in tables if table.gives_preferences]
    for table in tables:
        yield from _idle_bounds(table, types)
        yield from _partly_tied(table)
        if table.role == Holds.SCHOOLS:
            headings = [] if "capacity" in options else _without_seats(table, sure)
            yield from _unlisted(
                table, [*headings, *_at_the_end(table), *_totals(table)], sources, roster
            )
        elif table.role in (Holds.STUDENTS, Holds.PREFERENCE_MATRIX) and table in sources:
            yield from _odd_students(table)
    if not any(table.role == Holds.SCHOOLS for table in tables):
        yield from _odd_schools(sources, roster, sure)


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


def _unlisted(
    table: Table, doubtful: list[range], sources: list[Table], roster: Roster
) -> Iterator[Question]:
    """Rows of the schools' table that stand out, and that no student lists."""
    doubtful = [rows for rows in doubtful if table.lines[rows[0]] not in table.kept]
    listed = {roster.schools.find(name) for name in mentioned(sources)} if doubtful else set()
    for rows in doubtful:
        names = [table.names[row] for row in rows]
        if listed.isdisjoint(names) and not listed.isdisjoint(table.names):
            cause = say(
                "tables.ask-unlisted",
                "Nobody lists {schools:or quoted 3}. Is this part of the table of schools?",
                schools=names,
            )
            yield table.ask_rows(rows[0], rows[-1], cause)


def _without_seats(table: Table, sure: Collection[str]) -> list[range]:
    """A name alone, above a school that has seats, may be a heading."""
    others = [column.cells.texts for column in table.columns if column.role != Role.SCHOOL]
    return [
        range(row, row + 1)
        for seats in table.having(Role.CAPACITY)
        for row in positions(seats.cells.texts[:-1], {""})
        if seats.cells.texts[row + 1] and not any(texts[row] for texts in others)
        if cells.key(table.names[row]) not in sure
    ]


def _at_the_end(table: Table) -> list[range]:
    """The last rows may be settings, if a gap parts them from the rest."""
    rows = range(margins.last_gap(table), len(table.lines))
    return [rows] if rows else []


def _totals(table: Table) -> Iterator[range]:
    """Rows with the sum of the seats above them, back to the last such row or to the top."""
    for column in table.having(Role.CAPACITY):
        since = overall = Decimal(0)
        start = 0
        for row, size in enumerate(map(size_of, column.cells.texts[: margins.last_gap(table)])):
            if (size == since and row - start >= EDGE) or (size == overall and start):
                yield range(row, row + 1)
                since, start = Decimal(0), row + 1
            else:
                since, overall = since + (size or 0), overall + (size or 0)


def _odd_students(table: Table) -> Iterator[Question]:
    end = len(table.lines)
    if end <= FEWEST_ALIKE or table.having(Role.SCHOOL):
        return
    rated = table.having(Role.MATRIX)[:FIRST_COLUMNS]
    answers = [column.cells.texts for column in rated or table.choices[:FIRST_COLUMNS]]
    seen = dict.fromkeys([*range(min(end, SAMPLE_CELLS)), *range(max(end - TOP_ROWS, 0), end)])
    rows = {k: [texts[k] for texts in answers if kind_of(texts[k]) is not Kind.EMPTY] for k in seen}
    names = {k: margins.label_of(table, k) if k >= end - EDGE else table.names[k] for k in rows}
    edges = [k for k in rows if k < EDGE or k >= end - EDGE]

    odd = {k for k in rows if _is_a_label(names[k], rows[k])}
    odd.update(k for k in edges if _stands_out(table, k, rows) and _breaks_the_pattern(k, rows))
    if rated:
        odd.update(_bounds(edges, names, rows))
        odd.update({_off_the_scale(rows)}.intersection([0, *edges[-EDGE:]]))
        if suggests(names[end - 1], "capacity") and "max" not in fold(names[end - 1]):
            odd.add(end - 1)
    for k in sorted(k for k in odd if table.lines[k] not in table.kept):
        cause = say(
            "tables.ask-odd-row",
            "The row {name:quoted} is unlike the others. Is it a student?",
            name=names[k],
        )
        may_be_seats = rated and len(rows[k]) > 1 and all(cells.key(t).isdecimal() for t in rows[k])
        roles = ["ignore", "capacity"] if suggests(names[k], "summary") else ["capacity"]
        yield table.ask_rows(k, k, cause, *(roles if may_be_seats else []))


def _is_a_label(name: str, answers: list[str]) -> bool:
    """As "Class size" or "Test" is. Whoever names schools may be called Sum."""
    if says_only(name, "summary"):
        return all(map(cells.is_number, answers)) or len(name) > len("Mean")
    return margins.names_seats(name) or suggests(name, "trial")


def _bounds(edges: list[int], names: Mapping[int, str], rows: _Rows) -> list[int]:
    """Rows called "Min" and "Max". These are names too, so one must lie above the other."""
    called = {fold(names[k]).rstrip(".").removesuffix("imum"): k for k in edges}
    if "min" not in called or called.get("max") not in (called["min"] - 1, called["min"] + 1):
        return []
    least, most = ([size_of(text) or 0 for text in rows[called[end]]] for end in ("min", "max"))
    is_full = len(least) == len(most) == max(map(len, rows.values()))
    are_ordered = is_full and len(least) > 1 and least != most and all(map(le, least, most))
    return [called["min"], called["max"]] if are_ordered else []


def _stands_out(table: Table, row: int, rows: _Rows) -> bool:
    """By a gap above it, or by a name that is written as no other is."""
    if row == len(table.lines) - 1 and margins.follows_a_gap(table, row):
        return True
    name = table.names[row]
    others = [table.names[k] for k, answers in rows.items() if answers and k != row]
    is_small = name[0].islower() and not any(each[0].islower() for each in others)
    return len(others) > EDGE and (is_small or margins.is_no_name(name, others))


def _breaks_the_pattern(row: int, rows: _Rows) -> bool:
    """Whether it is empty where few are, alone repeats itself, or shares no answer with others."""
    if not rows[row]:
        return is_rare(sum(not own for own in rows.values()) - 1, len(rows))
    if [k for k, own in rows.items() if len(set(own)) < len(own)] == [row]:
        return True
    users = Counter(text for own in rows.values() for text in set(own))
    return [k for k, own in rows.items() if own and all(users[t] == 1 for t in own)] == [row]


def _off_the_scale(rows: _Rows) -> int | None:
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
    fillers = set().union(*map(_fillers, tables))
    odd |= {name for name in named if cells.key(name) in fillers}
    odd = {name for name in odd if cells.key(name) not in sure}
    for table in tables if odd else ():
        for column in table.having(Role.MATRIX) if not table.having(Role.SCHOOL) else ():
            if column.subject in odd and not column.chosen:
                yield likeness.ask_if_alike(table, column, Role.MATRIX)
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


def _fillers(table: Table) -> set[str]:
    """What pads short lists, such as 0 or "-- Select --". No other choice ever follows it."""
    columns = sorted((c for c in table.choices if c.number), key=lambda column: column.number or 0)
    rows = list(groups.rows_of(columns)) if len(columns) > 1 else []
    followed = {one for row in rows for one, other in pairwise(row) if one != other}
    doubled = {row[-1] for row in rows if len(set(row)) > 1 and row[-1] == row[-2]}
    marks = {row[-1] for row in rows if row and (row[-1] == "0" or not row[-1][0].isalnum())}
    return (doubled | marks) - followed
