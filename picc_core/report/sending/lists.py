"""Lists of students: one for each school or session, or one for each class or other group."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.spreadsheets import Rows
from picc_core.report import labels
from picc_core.report.contacts import naturally
from picc_core.report.demand import supervisors
from picc_core.report.document import Block, Page, Paragraph, Table
from picc_core.report.sending.fields import Field, Fields, Key
from picc_core.report.sending.outcomes import Outcomes, Place
from picc_core.report.sending.settings import Sending
from picc_core.report.timetables import overview
from picc_core.saved.published_timetables import BETWEEN_TIMES
from picc_core.schedules.catalogue import Session
from picc_core.schedules.result import Schedule
from picc_core.wording import letters, reasons, schedules

_OFFERS = say("lists.offers", "Offers, not on their lists")
_OFFER = say("lists.offer", "offer, not on their list")
_MOST_SHEETS = 200


class Column(NamedTuple):
    header: str
    cell: Callable[[str, Sequence[Place]], str]
    """From a student, and those of their places that the list is about."""


class Group(NamedTuple):
    title: str
    places: dict[str, list[Place]]
    """Its students by name, each with the places that this list is about."""
    session: Session | None = None


def list_fields(outcomes: Outcomes) -> Fields:
    return Fields(outcomes.contacts, [Field.NAME, Field.OPTION, Field.CHOICE, Field.ROOM])


def _key(fields: Fields, name: str) -> Key:
    if (key := fields.find(name)) is None:
        raise MarketError(fields.unknown(name))
    return key


def split_by(outcomes: Outcomes, sending: Sending) -> str | None:
    """The header of the column by which the lists are split, unless they go by school."""
    if sending.by is None:
        return None
    fields = Fields(outcomes.contacts, [Field.OPTION])
    key = _key(fields, sending.by)
    return None if isinstance(key, Field) else key


def room_sentence(room: str) -> Message:
    return say("lists.room", "Room: {room:digits}.", room=room)


class Lists:
    def __init__(self, outcomes: Outcomes, sending: Sending) -> None:
        self.outcomes, self.sending, self.contacts = outcomes, sending, outcomes.contacts
        self.by, self.fields = split_by(outcomes, sending), list_fields(outcomes)
        self.is_timetable = isinstance(outcomes.result, Schedule)
        is_shaped = sending.by is not None or sending.columns is not None
        self.is_as_released = not is_shaped and not labels.is_for_coordinator()

    def choosable(self) -> list[Key]:
        """The columns that would not repeat the name, or the list's heading."""
        heading = [self.by] if self.by else [Field.OPTION, Field.ROOM]
        told = [Field.NAME, *self.contacts.name_headers, *heading]
        return [key for key in self.fields.keys if key not in told]

    def chosen(self) -> list[Key]:
        """Unless they are asked for, a list has no grades or notes: others will see it."""
        wanted: list[Key | None] = [self.contacts.class_header, Field.OPTION]
        wanted += [Field.ROOM] if self.sending.rooms else []
        if self.sending.columns is not None:
            wanted = [_key(self.fields, name) for name in self.sending.columns]
        choosable = self.choosable()
        return [key for key in dict.fromkeys(wanted) if key is not None and key in choosable]

    def columns(self, keys: Iterable[Key], student_header: str = labels.STUDENT) -> list[Column]:
        if self.is_as_released:
            first, keys = Column(student_header, lambda student, _: student), self.contacts.headers
        else:
            first = Column(labels.NAME, lambda student, _: self.contacts.label(student))
        return [first, *(column for key in keys for column in self._columns_for(key))]

    def _columns_for(self, key: Key) -> list[Column]:
        match key:
            case Field.OPTION if self.is_timetable and self.outcomes.layout.fits_across():
                times = self.outcomes.layout.times
                return [Column(time, partial(self._at_time, time)) for time in times]
            case Field.OPTION:
                return [Column(labels.SCHOOL, _schools)]
            case Field.CHOICE:
                return [Column(labels.CHOICE, self._choices)]
            case Field.ROOM:
                return [Column(labels.ROOM, self._rooms)]
        return [Column(str(key), lambda student, _: self.contacts.cell(student, str(key)))]

    def _at_time(self, time: str, _: str, places: Sequence[Place]) -> str:
        workshop = self.outcomes.layout.workshop
        return _cell(_told(workshop(p.session), p) for p in places if time in p.session.times)

    def _choices(self, student: str, places: Sequence[Place]) -> str:
        ranks = (self.outcomes.rank(student, place) for place in places)
        return _cell(labels.ordinal(rank) if rank else "–" for rank in ranks)

    def _rooms(self, _: str, places: Sequence[Place]) -> str:
        return _cell(self.sending.rooms.get(place.session.school, "–") for place in places)

    def groups(self) -> list[Group]:
        places = self.outcomes.places
        students = sorted(places, key=self.contacts.order)
        if self.by:
            return self._by_column(self.by, students)
        sessions = map(Session, self.outcomes.market.schools)
        groups = {
            session: Group(str(session), {}, session)
            for session in (self.outcomes.layout.sessions if self.is_timetable else sessions)
        }
        for student in students:
            for place in places[student]:
                groups[place.session].places[student] = [place]
        return list(groups.values())

    def _by_column(self, header: str, students: list[str]) -> list[Group]:
        """Students type "9a" and "9 A". One list has both, under the commonest spelling."""
        cells = {student: self.contacts.cell(student, header) for student in students}
        keys = {student: naturally(cell) for student, cell in cells.items()}
        groups = []
        for _, alike in groupby(sorted(students, key=keys.__getitem__), keys.__getitem__):
            places = {student: self.outcomes.places[student] for student in alike}
            ((spelling, _),) = Counter(cells[student] for student in places).most_common(1)
            groups.append(Group(labels.titled(header, spelling or "–"), places))
        return groups

    def pages(self, groups: Iterable[Group] | None = None) -> list[Page]:
        columns, pages = self.columns(self.chosen()), list[Page]()
        header, opening = [column.header for column in columns], self._openings()
        for group in self.groups() if groups is None else groups:
            blocks: list[Block] = [Paragraph(opening(group))]
            for is_offer, places in self._apart(group).items():
                if places:
                    caption = _OFFERS if is_offer else labels.STUDENTS
                    blocks.append(Table(caption, header, _rows(columns, places)))
            pages.append(Page(group.title, blocks))
        return pages

    def _apart(self, group: Group) -> dict[bool, dict[str, list[Place]]]:
        """A school's list has the offers apart, since those students may not come."""
        apart: dict[bool, dict[str, list[Place]]] = {False: {}, True: {}}
        for student, places in group.places.items():
            apart[not self.by and places[0].is_offer][student] = places
        return apart

    def _openings(self) -> Callable[[Group], Message]:
        result, market = self.outcomes.result, self.outcomes.market
        if isinstance(result, Schedule):
            loads = overview.loads(result, self.outcomes.layout)
            shut = {s: schedules.does_not_run(s) for s, load in loads.items() if load.state}
        else:
            shut = {Session(school): reasons.cancelled(school) for school in result.cancelled}
            shut |= {Session(school): why for school, why in result.closures.items()}

        def opening(group: Group) -> Message:
            session, count = group.session, len(self._apart(group)[False])
            if session is None:
                return say_counted("lists.count", "{count} student.", "{count} students.", count)
            if session in shut:
                return shut[session]
            seats, room = (
                market.schools[session.school].capacity,
                self.sending.rooms.get(session[0]),
            )
            size = letters.size(count, seats)
            if self.is_timetable:
                size = schedules.size(session, count, seats or 0)
            name = supervisors(market).get(session.school)
            return size.then(
                say("lists.supervisor", "Supervisor: {name}.", name=name) if name else None,
                room_sentence(room) if room else None,
            )

        return opening

    def rows(self) -> Rows:
        """All the lists as one table."""
        if self.by:
            columns = self.columns([self.by, *self.chosen()])
            rows = [row for group in self.groups() for row in _rows(columns, group.places)]
            return [[column.header for column in columns], *rows]
        columns = self._with_the_seat(self.columns(self.chosen(), labels.STUDENT_COLUMN))
        parts = (places for group in self.groups() for places in self._apart(group).values())
        rows = [row for places in parts for row in _rows(columns, places)]
        return [[column.header for column in columns], *rows]

    def _with_the_seat(self, columns: list[Column]) -> list[Column]:
        seat = [Column(labels.SCHOOL_COLUMN, lambda _, own: own[0].session.school)]
        if self.is_timetable:
            seat.append(Column(labels.TIMES_COLUMN, lambda _, own: when(own[0].session)))
        if self.sending.rooms:
            seat += self._columns_for(Field.ROOM)
        ordered = [*seat, *columns] if self.is_as_released else [*columns, *seat]
        return [*ordered, Column(labels.STATUS_COLUMN, _status)]

    def sheets(self) -> list[tuple[str, Rows]]:
        """A sheet for each list, to follow the one that has them all."""
        groups = [] if self.is_as_released else [g for g in self.groups() if g.places]
        if len(groups) > _MOST_SHEETS:
            return []
        columns = self.columns(self.chosen())
        if not self.by and self.outcomes.result.offers:
            columns.append(Column(labels.STATUS_COLUMN, _status))
        header = [column.header for column in columns]
        return [(group.title, [header, *_rows(columns, group.places)]) for group in groups]


def when(session: Session) -> str:
    return BETWEEN_TIMES.join(session.times)


def _rows(columns: list[Column], places: dict[str, list[Place]]) -> list[list[str]]:
    return [[column.cell(student, own) for column in columns] for student, own in places.items()]


def _cell(texts: Iterable[str]) -> str:
    found = list(texts)
    return found[0] if len(found) == 1 else labels.side_by_side(found)


def _told(name: str, place: Place) -> str:
    return labels.remarked(name, labels.OFFER) if place.is_offer else name


def _schools(_: str, places: Sequence[Place]) -> str:
    return _cell(_told(str(place.session), place) for place in places) or labels.NO_SEAT


def _status(_: str, places: Sequence[Place]) -> str:
    return _OFFER if places[0].is_offer else labels.PLACED
