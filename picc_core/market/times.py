"""Times of a timetable: which of them clash, and how a market gives them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from picc_core.basics.checking import Reader, as_tie
from picc_core.basics.errors import Path
from picc_core.basics.messages import say
from picc_core.basics.names import fold

Session = tuple[str, ...]
"""The times that one running of a school takes up."""

# Scheduling compares each pair of times, of sessions, and of one student's seats.
MOST_SEATS = 40
MOST_TIMES = 500
MOST_SESSIONS = 3_000

_HOURS = r"(.+?),? ([0-9]{1,2}):([0-9]{2}) ?[-\u2010-\u2015] ?([0-9]{1,2}):([0-9]{2})"
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Hours(NamedTuple):
    """Part of a day, in minutes after midnight."""

    day: str
    start: int
    end: int


@lru_cache(4 * MOST_TIMES)
def hours(time: str) -> Hours | None:
    """What a time of the form ``DAY HH:MM-HH:MM`` says. ``Mon`` and ``Monday`` are one day.

    >>> hours("Mon 9:00-10:15"), hours("morning")
    (Hours(day='monday', start=540, end=615), None)
    """
    found = re.fullmatch(_HOURS, fold(time))
    if found is None:
        return None
    day = found[1].rstrip(".")
    if len(day) > 1:  # "T" and "S" could each be two days
        day = next((weekday for weekday in _WEEKDAYS if weekday.startswith(day)), day)
    return Hours(day, 60 * int(found[2]) + int(found[3]), 60 * int(found[4]) + int(found[5]))


def clash(one: str, other: str) -> bool:
    """Whether two times have one name, or are hours of one day that overlap.

    >>> clash("Mon 16:00-17:15", "Mon 17:00-18:00"), clash("Mon 16:00-17:00", "Mon 17:00-18:00")
    (True, False)
    """
    a, b = hours(one), hours(other)
    if a is None or b is None:
        return fold(one) == fold(other)
    return a.day == b.day and a.start < b.end and b.start < a.end


def read_seats(reader: Reader, raw: object, path: Path) -> int:
    """How many schools one student wants."""
    faults = len(reader.problems)
    seats = reader.count(raw, path)
    if len(reader.problems) == faults and not 1 <= seats <= MOST_SEATS:
        cause = say(
            "timetable.seats-range",
            "a student can have from 1 to {most} seats, not {seats}.",
            most=MOST_SEATS,
            seats=seats,
        )
        reader.fail(path, cause)
    return seats


def read_courses(reader: Reader, given: Mapping[str, object]) -> dict[str, str]:
    """The course of each school that names one."""
    named = {s: reader.name(raw, ("schools", s, "course")) for s, raw in given.items()}
    usual = _usual_spellings(filter(None, named.values()))
    return {school: usual[course] for school, course in named.items() if course}


def read_sessions(reader: Reader, given: Mapping[str, Any]) -> dict[str, tuple[Session, ...]]:
    """The sessions of each school that has any."""
    lists = {s: reader.sequence(raw, ("schools", s, "sessions")) for s, raw in given.items()}
    if (total := sum(map(len, lists.values()))) > MOST_SESSIONS:
        cause = say(
            "timetable.too-many-sessions",
            "there are {total} sessions, and the limit is {most}.",
            total=total,
            most=MOST_SESSIONS,
        )
        reader.fail(("schools",), cause)
        return {}
    found = {s: _read_school(reader, s, items) for s, items in lists.items() if items}
    usual = _usual_spellings(time for each in found.values() for one in each for time in one)
    if (total := len(set(usual.values()))) > MOST_TIMES:
        cause = say(
            "timetable.too-many-times",
            "there are {total} different times, and the limit is {most}.",
            total=total,
            most=MOST_TIMES,
        )
        reader.fail(("schools",), cause)
    return {
        school: tuple(tuple(usual[time] for time in session) for session in sessions)
        for school, sessions in found.items()
    }


def _read_school(reader: Reader, school: str, items: Iterable[object]) -> tuple[Session, ...]:
    sessions: dict[frozenset[str], Session] = {}
    for index, item in enumerate(items):
        path = ("schools", school, "sessions", index)
        if not as_tie(item):
            reader.fail(path, say("timetable.no-time", "a session needs at least one time."))
        names = filter(None, (_read_time(reader, each, path) for each in as_tie(item)))
        times = {fold(time): time for time in names}
        if times and frozenset(times) in sessions:
            cause = say(
                "timetable.session-twice",
                "the session at {times:and quoted} is given twice. To run two at once, double the"
                " capacity.",
                times=list(times.values()),
            )
            reader.fail(path, cause)
        sessions[frozenset(times)] = tuple(times.values())
    return tuple(sessions.values())


def _read_time(reader: Reader, raw: object, path: Path) -> str | None:
    time = reader.name(raw, path)
    if time and (span := hours(time)) and span.end <= span.start:
        cause = say(
            "timetable.ends-early",
            "{time:quoted} does not end after it starts. Write hours from 0:00 to 24:00.",
            time=time,
        )
        reader.fail(path, cause)
    return time


def _usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """One spelling for all the names that differ only in case or spaces."""
    first: dict[str, str] = {}
    return {name: first.setdefault(fold(name), name) for name in sorted(set(names))}
