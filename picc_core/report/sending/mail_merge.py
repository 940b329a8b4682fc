"""A row for each student, for a mail merge. No cell names another student."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from picc_core.basics.bulk import paused_collector
from picc_core.basics.messages import say, spoken, worded
from picc_core.basics.names import fold
from picc_core.formats.spreadsheets import Cell, Rows
from picc_core.formats.tables.base.marks import marked
from picc_core.mechanisms.result import Result
from picc_core.report import labels
from picc_core.report.document import answer
from picc_core.report.results import own_rank
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.settings import STANDARD, Sending
from picc_core.schedules.result import Schedule

_Column = tuple[str, Callable[[str], Cell]]
_NO_TIME = say("column.no-time", "no set time")


@paused_collector()
def mail_merge(outcomes: Outcomes, sending: Sending = STANDARD) -> Rows:
    """The time is linear in the length of the students' lists."""
    result, contacts = outcomes.result, outcomes.contacts
    first: _Column = (marked(labels.STUDENT_COLUMN), str)
    if isinstance(result, Result):
        times, ours = list[_Column](), _for_one_seat(result, outcomes)
    else:
        times, ours = _for_each_time(outcomes), _for_a_timetable(result, outcomes)
    if sending.rooms:
        ours.append((say("column.room", "room"), partial(_rooms, outcomes, sending)))
    if result.revision:
        ours.append((say("column.changed", "changed"), lambda i: answer(i in outcomes.with_news)))
    own: list[_Column] = [
        (header, partial(contacts.cell, header=header))
        for header in contacts.all_headers
        if fold(header) != fold(first[0]) or not contacts.is_the_id(header)
    ]
    taken = {fold(worded(header)) for header, _ in (first, *ours)}
    times, own = _renamed(times, taken), _renamed(own, taken)
    columns = [first, *own, *times, *ours]
    rows = ([cell(student) for _, cell in columns] for student in outcomes.places)
    return [[header for header, _ in columns], *rows]


def _renamed(columns: list[_Column], taken: set[str]) -> list[_Column]:
    """A mail merge needs its headers to differ. This adds to those that are ``taken``."""
    renamed = []
    for header, cell in columns:
        while fold(worded(header)) in taken:
            header = say("column.as-given", "{header:digits} (as given)", header=worded(header))
        taken.add(fold(worded(header)))
        renamed.append((header, cell))
    return renamed


def _for_one_seat(result: Result, outcomes: Outcomes) -> list[_Column]:
    matching, letters = result.matching, outcomes.letters

    language = spoken()  # a city has a million of these cells, so they are not made messages
    ordinal = cache(language.ordinal)

    def waits(student: str) -> str:
        places = letters.waits(student).items()
        return language.joined([f"{school}: {ordinal(k)}" for school, k in places], "each")

    def reason(student: str) -> str:
        return language.joined(list(map(outcomes.in_words, letters.to(student))), "sentences")

    columns: list[_Column] = [
        (marked(labels.ASSIGNED_COLUMN), matching.get),
        (marked(labels.RANK_COLUMN), lambda i: own_rank(outcomes.market, i, matching[i])),
    ]
    if result.fill:
        columns.append((marked(labels.OFFERED_COLUMN), result.offers.get))
    columns.append((say("column.waiting-lists", "waiting lists"), waits))
    columns.append((say("column.reason", "reason"), reason))
    if result.revision:
        columns.append((say("column.published-school", "published school"), result.before.get))
    return columns


def _for_each_time(outcomes: Outcomes) -> list[_Column]:
    layout = outcomes.layout

    def at(time: str, student: str) -> str:
        sessions = (place.session for place in outcomes.places[student])
        return "; ".join(layout.workshop(s) for s in sessions if time in (s.times or [_NO_TIME]))

    times = [*layout.times, *([] if all(s.times for s in layout.sessions) else [_NO_TIME])]
    return [(time, partial(at, time)) for time in times]


def _for_a_timetable(result: Schedule, outcomes: Outcomes) -> list[_Column]:
    def sessions(student: str, only_offers: bool = False) -> str:
        places = outcomes.places[student]
        return "; ".join(str(each.session) for each in places if each.is_offer or not only_offers)

    return [
        (say("column.timetable", "timetable"), sessions),
        (labels.OFFERS_COLUMN, partial(sessions, only_offers=True)),
        (say("column.gaps", "gaps"), lambda student: result.left_open.get(student, 0)),
    ]


def _rooms(outcomes: Outcomes, sending: Sending, student: str) -> str:
    places = outcomes.places[student]
    return "; ".join(sending.rooms.get(place.session.school, "–") for place in places)
