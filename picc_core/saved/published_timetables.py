"""Reads a timetable that has been sent out, for a second round to keep or for ``verify``."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats import json_format, workbooks
from picc_core.formats.decoding import decode
from picc_core.formats.raw import Source
from picc_core.formats.saved_files import are_seats, are_sessions
from picc_core.formats.tables.base import delimited, marks
from picc_core.formats.tables.base.sheet import Origin, Sheet
from picc_core.mechanisms.result import EFFICIENT, GOALS
from picc_core.saved import timetables
from picc_core.saved.timetables import SavedSchedule, sessions_from
from picc_core.schedules.allocation import ScheduleSettings

HEADERS = ("student", "assigned school", "times", "assigned rank", "status")
"""Of the table that has a row for each seat."""
OFFER, BETWEEN_TIMES = "offer", " + "
_MOST_ROWS_ABOVE = 10


def read(source: Source, encoding: str | None = None) -> SavedSchedule | None:
    """A saved timetable, a result as JSON, CSV or .xlsx, or bare seats as JSON. Else ``None``."""
    if kept := timetables.opened(source):
        return kept
    try:
        if isinstance(source.content, bytes) and source.content.startswith(b"PK\x03\x04"):
            sheets = _sheets(workbooks.read(source.content, source.name))
        elif (text := decode(source, encoding)[0]).lstrip().startswith("{"):
            return _from_json(json_format.parse(text, source.name))
        else:
            sheets = [delimited.read(text, source.name)]
    except MarketError:  # it may still be a matching, whose reader knows more forms
        return None
    for sheet in marks.in_plain_words(sheets):
        for top in range(min(len(sheet.lines), _MOST_ROWS_ABOVE)):
            columns = {fold(cells[top]): cells[top + 1 :] for cells in sheet.columns}
            if columns.keys() >= set(HEADERS[:3]):
                return _from_table(sheet.origin, columns, sheet.lines[top + 1 :])
    return None


def _sheets(step: Iterator[Any]) -> list[Sheet]:
    try:
        while True:
            next(step)
    except StopIteration as end:
        return list(end.value)


def _from_json(data: Any) -> SavedSchedule | None:
    if data and are_seats(data) and "students" not in data:
        return SavedSchedule("", ScheduleSettings(), data, {})
    if not are_seats(data.get("seats")):
        return None
    seed, offers = data.get("seed"), data.get("offers")
    goal, cancelled = _inner(data, "settings", "goal"), _inner(data, "revision", "cancelled")
    terms = ScheduleSettings(
        seed if type(seed) is int else 0,
        goal if goal in GOALS else EFFICIENT,
        cancelled=sessions_from(cancelled) if are_sessions(cancelled) else (),
    )
    return SavedSchedule("", terms, data["seats"], offers if are_seats(offers) else {})


def _inner(data: dict[str, Any], key: str, inner: str) -> Any:
    return data[key].get(inner) if isinstance(data.get(key), dict) else None


def _from_table(origin: Origin, columns: dict[str, Any], lines: Sequence[int]) -> SavedSchedule:
    seats: dict[str, dict[str, list[str]]] = {}
    offers: dict[str, dict[str, list[str]]] = {}
    statuses = columns.get(HEADERS[4], [""] * len(lines))
    rows = zip(*(columns[header] for header in HEADERS[:3]), strict=True)
    for row, status, line in zip(rows, statuses, lines, strict=True):
        # CSV has an apostrophe before whatever a spreadsheet might take for a formula.
        student, school, when = (re.sub(r"^'(?='*[-+=@])", "", cell.strip()) for cell in row)
        if school and not student:
            cause = say(
                "schedule.row-unnamed",
                "This seat at {school:quoted} has no student.",
                school=school,
            )
            raise MarketError(Problem(cause, origin.place(line)))
        if not student:
            continue
        seats.setdefault(student, {})
        if school in seats[student] or school in offers.get(student, ()):
            cause = say(
                "schedule.row-twice",
                "{student:quoted} has {school:quoted} a second time.",
                student=student,
                school=school,
            )
            raise MarketError(Problem(cause, origin.place(line)))
        if school:
            times = list(filter(None, when.split(BETWEEN_TIMES)))
            (offers if fold(status) == OFFER else seats).setdefault(student, {})[school] = times
    return SavedSchedule("", ScheduleSettings(), seats, offers)


def unreadable(source: Source) -> MarketError:
    cause = say(
        "schedule.no-timetable",
        "This is no timetable. Give a saved .picc file, a result as JSON, or a table with a row for"
        " each seat and the columns {headers:and quoted}.",
        headers=HEADERS[:3],
    )
    return MarketError(Problem(cause, Location(source.name)))
