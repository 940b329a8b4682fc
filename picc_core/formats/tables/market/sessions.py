"""Reads when each school runs: from columns of times, or from the ends of the schools' names."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import combinations, product
from typing import NamedTuple

from picc_core.basics.errors import Problem
from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, clock, parsing
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.seat_counts import size
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.roster import Roster
from picc_core.market.times import MOST_SESSIONS, MOST_TIMES, Session, clash, hours

_OF_A_RUN = (Role.CAPACITY, Role.MINIMUM)


class Run(NamedTuple):
    """One running of a school, with its seats and its minimum where they are its own."""

    times: Session
    counts: Mapping[str, Decimal] = {}


Runs = dict[str, list[Run]]


def of_schools(tables: Iterable[Table], roster: Roster) -> Step[Runs]:
    """A school that is ticked at no time has no run. One whose times are not given is left out."""
    found: Runs = {}
    for table in tables:
        columns = table.having(Role.SESSIONS, Role.DAYS) if table.role == Holds.SCHOOLS else []
        if not (columns := [column for column in columns if column.cells.sample]):
            continue
        yield from _conflicts(table)
        if columns[0].time and not _are_ticks(columns):
            yield table.note(
                say(
                    "tables.seats-by-time",
                    "the numbers under {headers:and quoted} are the seats at each time.",
                    headers=[column.header for column in columns],
                )
            )
        for row, school in enumerate(map(roster.schools.find, table.names)):
            if columns[0].time:
                found[school or ""] = yield from _ticked(table, columns, row)
            elif runs := (yield from _listed(table, columns, row)):
                found[school or ""] = runs
    return with_whole_days(_with_overlaps(_in_one_spelling(found)))


def _conflicts(table: Table) -> Iterator[Problem]:
    """The rows of one school may differ in their times and their seats, and in what is not used."""
    for column in table.columns:
        if column.role not in (Role.IGNORE, Role.SESSIONS, Role.DAYS, *_OF_A_RUN):
            for row, text in enumerate(column.cells.texts):
                if isinstance(text, cells.Several):
                    yield parsing.conflict(table, column, table.names[row], row)


def _are_ticks(columns: list[Column]) -> bool:
    return all(cells.is_tick(text) for column in columns for text in column.cells.distinct)


def _ticked(table: Table, columns: list[Column], row: int) -> Step[list[Run]]:
    """A column for each time, with ticks, or with the seats at that time."""
    are_ticks, runs = _are_ticks(columns), []
    for column in columns:
        text, time = column.cells.texts[row], clock.in_header(column.title)[0] or column.header
        if fold(cells.name(text)) not in cells.NO:
            counts = {} if are_ticks else (yield from _counts(table, row, column, text))
            runs.append(Run((time,), counts))
    return runs


def _listed(table: Table, columns: list[Column], row: int) -> Step[list[Run]]:
    def text(column: Column, k: int) -> str:
        cell = column.cells.texts[row]
        return cell.texts[k] if isinstance(cell, cells.Several) else cell

    own = (column.cells.texts[row] for column in columns)
    runs: list[Run] = []
    for k in range(max(len(c.texts) if isinstance(c, cells.Several) else 1 for c in own)):
        counts: dict[str, Decimal] = {}
        for column in table.having(*_OF_A_RUN):
            if isinstance(column.cells.texts[row], cells.Several):
                counts |= yield from _counts(table, row, column, text(column, k))
        parts = _parts({column: text(column, k) for column in columns})
        if all(parts.values()):
            ways = zip(range(MOST_SESSIONS + 1), product(*parts.values()), strict=False)
            runs += (Run(clock.combined(*way), counts) for _, way in ways)
        elif any(parts.values()):
            cause = say(
                "tables.half-a-time",
                "This row gives only part of a time, so clashes cannot be told. Fill in this cell,"
                " or empty the others.",
            )
            yield Problem(cause, table.place(row, next(c for c in parts if not parts[c])))
    return runs


def _parts(texts: dict[Column, str]) -> dict[Column, list[Session]]:
    """What each column adds to a session, with the days first. A start and an end are one span."""
    instants = [column for column in texts if column.cells.mostly(clock.is_instant)]
    if len(instants) == 2:
        start, end = texts[instants[0]], texts.pop(instants[1])
        texts[instants[0]] = f"{start}-{end}" if all(map(clock.is_instant, (start, end))) else ""
    parts = {}
    for column in sorted(texts, key=lambda column: column.cells.mostly(clock.has_hours)):
        sessions = clock.sessions_in(texts[column])
        if not column.suggests("time") and fold(column.title) != "sessions":
            # "Block: 2" is "Block 2".
            sessions = [
                tuple(f"{column.header} {t}" if t.isdigit() else t for t in s) for s in sessions
            ]
        together = [tuple(time for session in sessions for time in session)]
        parts[column] = together if column.role == Role.DAYS and sessions else sessions
    return parts


def _counts(table: Table, row: int, column: Column, text: str) -> Step[dict[str, Decimal]]:
    if cells.is_padding(text) and column.role == Role.MINIMUM:
        return {"minimum": Decimal(0)}
    if (found := size(cells.name(text))) is None:
        cause = say("tables.not-a-number", "{cell:quoted} is not a number.", cell=text)
        yield Problem(cause, table.place(row, column))
        return {}
    least, most = found
    if column.role == Role.MINIMUM:
        return {"minimum": most}
    return {"capacity": most} | ({"minimum": least} if least else {})


def times_of(runs: Runs) -> list[str]:
    """Each once, in the order in which they come."""
    found: dict[str, str] = {}
    for time in (time for own in runs.values() for run in own for time in run.times):
        found.setdefault(fold(time), time)
    return list(found.values())


def _renamed(runs: Runs, meant: Mapping[str, Collection[str]]) -> Runs:
    def times(run: Run) -> Session:
        return tuple(new for time in run.times for new in meant.get(fold(time)) or [time])

    return {s: [run._replace(times=times(run)) for run in own] for s, own in runs.items()}


def _in_one_spelling(runs: Runs) -> Runs:
    """The market would not know that "Di" and "Dienstag" are one day."""
    first: dict[frozenset[str], str] = {}
    meant = {}
    for time in times_of(runs):
        day, space, rest = time.partition(" ")
        if len(clock.days_in(day)) == 1:
            meant[fold(time)] = [first.setdefault(clock.day_of(day), day) + space + rest]
    return _renamed(runs, meant)


def _with_overlaps(runs: Runs) -> Runs:
    """A market compares hours only within a day, so hours that overlap are given one."""
    dated = {
        fold(time): [day]
        for time in times_of(runs)[:MOST_TIMES]
        if not hours(time) and hours(day := say("tables.one-day", "Day {hours}", hours=time))
    }
    overlap = any(clash(one, other) for (one,), (other,) in combinations(dated.values(), 2))
    return _renamed(runs, dated) if overlap else runs


def with_whole_days(runs: Runs) -> Runs:
    """A whole day takes up all the other times of that day."""
    times = times_of(runs)
    parts = [time for time in times if not clock.is_whole_day(time)]
    meant = {
        fold(time): [part for part in parts if clock.day_of(time) <= clock.day_of(part)]
        for time in times
        if clock.is_whole_day(time)
    }
    return _renamed(runs, meant)


def in_names(schools: Collection[str]) -> tuple[Runs, dict[str, str]]:
    """The runs and the courses of schools that are named as in "Baking am" or "Chess (Monday)".

    Beside halves of a day, a school that names no time takes the whole day.
    """
    runs: Runs = {}
    courses, names = {}, dict[frozenset[str], str]()
    for school in schools:
        time, rest = clock.in_header(school)
        is_at_the_end = re.search(rf"(?i){re.escape(time)}\W*$", school.replace("_", " "))
        course = re.sub(r"\(\s*\)|\[\s*\]", "", rest).strip(" -–—:,_")
        if time and course and (is_at_the_end or re.match(rf"{re.escape(time)} ?[-–:]", school)):
            time = names.setdefault(clock.words_of(time), time)
            runs[school] = [Run(session) for session in clock.sessions_in(time)]
            courses[school] = course
    halves = [time for time in times_of(runs) if not clock.is_whole_day(time)]
    if halves[1:] and all(map(clock.is_half_day, halves)):
        runs = {school: runs.get(school, [Run(tuple(halves))]) for school in schools}
    return (with_whole_days(runs), courses) if halves[1:] else ({}, {})
