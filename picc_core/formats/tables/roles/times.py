"""Finds what makes a timetable: the seats that students want, lists for each time, and sessions.

A column of days or hours is often only for information. It is read once something shows that
students get several seats: their number, a list for each time, or the option ``times``.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from picc_core.basics.messages import Message, say
from picc_core.basics.names import fold
from picc_core.formats.questions import Question, Step, ask
from picc_core.formats.tables.base import cells, clock, evidence, groups
from picc_core.formats.tables.base.evidence import Basis, Evidence
from picc_core.formats.tables.base.headers import KEYS
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.words import plain, suggests, words_of
from picc_core.formats.tables.roles import timed_lists
from picc_core.formats.tables.roles.timed_lists import Blocks

_WANTED = re.compile(r"want|need|request|wish|like|to take|gewunscht|mochte|willst|souhait|quier")
_SCHOOLS = "(?:courses|workshops|sessions|classes|kurse)"
_NUMBER = re.compile(rf"(?:number of|no of|num|anzahl) {_SCHOOLS}")
_AT_MOST = re.compile(rf"max(?:imum)? (?:number of |anzahl )?{_SCHOOLS}")
_SESSIONS = re.compile(
    r"session|slot|block|period|round|rotation|\bruns\b|offered|runde|schiene|creneau|seance|turno"
)
_WHEN = re.compile(
    r"\b(?:times?|when|hours|starts?|meets|schedule|dates?|days?)\b|zeit|wann|termin"
)
_LENGTH = re.compile(r"durat|length|dauer|duree|duraci|deadline|frist")
_COURSE = re.compile(r"(?:course|module?|kurs|cours|curso)(?: ?(?:id|code|name|number|no|nr))?")
_CELLS_ARE_TIMES = Evidence(
    Basis.GUESS, say("tables.why.times", "It gives times, and students get several seats.")
)


def find(tables: list[Table], schools: Names) -> Step[list[Table]]:
    answer = answer_in(tables)
    offers = [table for table in tables if table.role == Holds.SCHOOLS]
    found, doubts, times = {}, [], set[str]()
    for table in tables:
        if table.role and not table.role.is_student_side:
            found[table] = table
            continue
        if answer != "one" and (column := _time_of_each_row(table)):
            if not (answer or column.chosen):
                doubts.append(ask_one_or_each(table, column.cells.sample))
            timed = table.with_role(Role.SESSIONS, [column], _CELLS_ARE_TIMES)
            found[table] = _with_seats(timed, answer)
            times.update(column.cells.sample)
            continue
        is_open = answer != "one" and table.role != Holds.APPLICATIONS
        blocks = timed_lists.find(table, schools) if is_open else {}
        times.update(blocks)
        if blocks and not answer and not _is_sure(blocks, offers, schools):
            doubts.append(ask_one_or_each(table, blocks))
        found[table] = _with_seats(table.with_columns(timed_lists.columns_of(blocks)), answer)
    wanted = (column for table in found.values() for column in table.having(Role.SEATS))
    is_timetable = bool(times) or answer == "each" or any(c.cells.sample for c in wanted)
    for table in offers:
        timed = _with_times(table, times)
        if not (is_timetable or answer) and (repeats := _times_of_repeats(timed)):
            doubts.append(ask_one_or_each(table, repeats))
        elif not is_timetable and not any(column.chosen for column in _of_times(timed)):
            found[table] = _with_own_keys(table)
            continue
        found[table] = _one_row_each((yield from _settled(timed)))
    yield from doubts[:1]
    return [found[table] for table in tables]


def answer_in(tables: Iterable[Table]) -> str | None:
    """The option ``times``. A market is a timetable or not, whichever table was asked about."""
    return next((table.times for table in tables if table.times), None)


def ask_one_or_each(table: Table, times: Iterable[str]) -> Question:
    cause = say(
        "tables.ask-times",
        "Does each student get one seat in all, or one at each of {times:and quoted 4}?",
        times=list(times),
    )
    meanings: dict[str, Message] = {
        "each": say("tables.answer.each-time", "A seat at each time, which makes a timetable"),
        "one": say("tables.answer.one-seat", "One seat in all"),
    }
    return ask(table.place(), cause, "times", table.label, meanings)


# The students' tables


def _with_seats(table: Table, answer: str | None) -> Table:
    is_of_teams = table.columns[0].suggests("together")  # whose "Seats" are for their members
    if answer == "one" or table.having(Role.SEATS) or is_of_teams:
        return table
    free = table.unused()
    if not table.having(Role.SCHOOL):  # beside which "Seats" are the school's
        free += table.headed_as("capacity", "max")
    found = (column for column in free if _counts_seats(column, is_timetable=bool(answer)))
    return table.with_role(Role.SEATS, found, evidence.HEADER)


def _counts_seats(column: Column, is_timetable: bool) -> bool:
    words = words_of(column.title)
    if words == "seats":
        return column.cells.are_counts or not column.cells.sample
    is_of_schools = column.suggests("school", "session") or "seats" in words or "class" in words
    is_wanted = is_of_schools and column.suggests("several") and _WANTED.search(words)
    is_meant = is_wanted or _AT_MOST.fullmatch(words) or (is_timetable and _NUMBER.fullmatch(words))
    return bool(is_meant) and column.cells.are_counts


def _time_of_each_row(table: Table) -> Column | None:
    """In a row for each application, the column with whose every time the ranks start again."""
    if table.role not in (Holds.UNKNOWN, Holds.APPLICATIONS):
        return None
    if chosen := table.having(Role.SESSIONS):
        return chosen[0]
    names = [*table.having(Role.STUDENT), *table.headed_as("id", "email", "name")]
    if not (names and table.having(Role.RANK)):
        return None

    def repeat(*more: Column) -> bool:
        rows = list(map(tuple, groups.rows_of([names[0], table.having(Role.RANK)[0], *more])))
        return len(set(rows)) < len(rows)

    timed = (c for c in table.unused() if not c.cells.never_repeat and _gives_times(c, set()))
    return next((column for column in timed if repeat() and not repeat(column)), None)


def _is_sure(blocks: Blocks, offers: list[Table], schools: Names) -> bool:
    """Whether the headers leave no doubt, or a table of schools has the same times."""
    are_lists = all(block[1:] for block in blocks.values())
    are_times = all(clock.is_time(time) and not isinstance(time, Message) for time in blocks)
    if are_times and (are_lists or (bool(schools) and all(map(clock.is_of_the_week, blocks)))):
        return True
    columns = [column for table in offers for column in _of_times(_with_times(table, set(blocks)))]
    named = {text for c in columns for text in ([c.time] if c.time else c.cells.sample)}
    return all(any(clock.share_words(time, text) for text in named) for time in blocks)


# The schools' tables


def _of_times(table: Table) -> list[Column]:
    return table.having(Role.SESSIONS, Role.DAYS)


def _with_own_keys(table: Table) -> Table:
    """A template's columns that were left empty need no notice."""
    keys = {"sessions": Role.SESSIONS, "course": Role.COURSE}
    return table.with_columns(
        column.read_as(keys[fold(column.title)], evidence.HEADER)
        for column in table.unused()
        if fold(column.title) in keys and not column.cells.sample
    )


def _with_times(table: Table, times: set[str]) -> Table:
    """``times`` are those of the students' lists."""
    table = _with_own_keys(table)
    slots = [column for column in table.headed_as("capacity") if column.cells.mostly(clock.is_time)]
    free = [*table.unused(), *slots]
    courses = (c for c in free if _COURSE.fullmatch(words_of(c.title)))
    table = table.with_role(Role.COURSE, courses, evidence.HEADER)
    chosen = _of_times(table)
    ticks = [c for c in (*free, *chosen) if _is_for_one_time(c, times)]
    if ticks[1:]:
        return table.with_columns(
            column.read_as(Role.SESSIONS, _CELLS_ARE_TIMES, time=cells.name(column.title))
            for column in ticks
        )
    if any(column.cells.sample for column in chosen):
        return table
    found = [column for column in free if _gives_times(column, times)]
    # Beside hours, the number of a slot says the same again.
    if any(column.cells.mostly(clock.has_hours) for column in found):
        found = [c for c in found if c.cells.mostly(clock.has_hours) or _gives_days(c)]
    days = [column for column in found if _gives_days(column) and found[1:]]
    table = table.with_role(Role.SESSIONS, (c for c in found if c not in days), _CELLS_ARE_TIMES)
    return table.with_role(Role.DAYS, days[:1], _CELLS_ARE_TIMES)


def _is_for_one_time(column: Column, times: set[str]) -> bool:
    """Its header is a time, and its cells are ticks or seats."""
    is_named = any(clock.share_words(column.title, time) for time in times)
    is_ticked = all(map(cells.is_tick, column.cells.sample))
    time, rest = clock.in_header(column.title)
    is_timed = is_named or (bool(time) and (not rest or suggests(rest, "capacity")))
    return is_timed and (is_ticked or column.cells.are_counts)


def _gives_times(column: Column, times: set[str]) -> bool:
    header, own = plain(column.title), column.cells
    if own.are_stamps or column.meaning.kind in KEYS or _LENGTH.search(header):
        return False
    if _SESSIONS.search(header):
        # "Sessions: 6" is how many there are.
        return bool(own.sample) and not (own.are_counts and header.endswith("s"))
    if own.are_dates:
        return bool(_WHEN.search(header) or column.suggests("time"))
    is_named = own.mostly(lambda text: any(clock.share_words(text, time) for time in times))
    return own.are_words and (is_named or own.mostly(clock.is_time))


def _gives_days(column: Column) -> bool:
    return column.cells.mostly(clock.days_in) or column.cells.are_dates


def _times_of_repeats(table: Table) -> list[str]:
    """The times, if a school is offered more than once. "Days: Mon, Wed" does not say so."""
    columns = table.having(Role.SESSIONS)
    if ticks := [column.time for column in columns if column.time]:
        return ticks if any(map(_SESSIONS.search, map(plain, ticks))) or _lacks_seats(table) else []
    for column in columns:
        sessions = list(map(clock.sessions_in, column.cells.sample))
        is_repeated = _SESSIONS.search(plain(column.title)) and any(each[1:] for each in sessions)
        if is_repeated or fold(column.title) == "sessions" or _rows_by_school(table):
            return list(dict.fromkeys(t for each in sessions for one in each for t in one))
    return []


def _lacks_seats(table: Table) -> bool:
    return not any(column.suggests("capacity") for column in table.columns if not column.time)


def _settled(table: Table) -> Step[Table]:
    """Several days in a cell may be one course that meets on all, or several runs of it."""
    columns = [column for column in table.having(Role.SESSIONS) if not column.time]
    for column in columns:
        several = next((t for t in column.cells.sample if clock.sessions_in(t)[1:]), None)
        if several and not column.chosen and not _SESSIONS.search(plain(column.title)):
            cause = say(
                "tables.ask-sessions",
                "What does {cell:quoted} under {header:quoted} mean?",
                cell=several,
                header=column.header,
            )
            meanings = {
                Role.SESSIONS: say(
                    "tables.answer.runs-again", "It runs at each time, for other students"
                ),
                Role.DAYS: say(
                    "tables.answer.meets-on-all", "Its students come at all these times"
                ),
            }
            yield table.ask_about(column, cause, meanings)
    return table


def _rows_by_school(table: Table) -> list[list[int]]:
    """The rows of each school, if some school has a row for each of its times."""
    rows, times = defaultdict(list), [column.cells.texts for column in _of_times(table)]
    for key in table.having(Role.SCHOOL)[:1]:
        for row, name in enumerate(key.cells.texts):
            rows[cells.key(name) or row].append(row)
    runs = {(name, *(fold(own[k]) for own in times)) for name, each in rows.items() for k in each}
    return list(rows.values()) if len(rows) < len(runs) == len(table.lines) else []


def _one_row_each(table: Table) -> Table:
    if not (rows := _rows_by_school(table)):
        return table

    def merged(column: Column) -> Column:
        own = ([column.cells.texts[k] for k in each] for each in rows)
        texts = [cells.Several.of(t) if len(set(map(fold, t))) > 1 else t[0] for t in own]
        shifts = [column.shifts[each[0]] for each in rows] if column.shifts else ()
        return replace(column, cells=Cells(texts), shifts=shifts)

    lines = [table.lines[each[0]] for each in rows]
    return replace(table, lines=lines, columns=tuple(map(merged, table.columns)))
