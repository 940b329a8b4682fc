"""A letter for each student, from a text with fields such as ``{name}``."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import Message, say, say_counted, worded
from picc_core.report import labels
from picc_core.report.contacts import naturally
from picc_core.report.document import Block, Page, Paragraph, Table
from picc_core.report.sending.fields import Field, Fields, Key, neutral
from picc_core.report.sending.lists import room_sentence, split_by
from picc_core.report.sending.outcomes import Outcomes, Place
from picc_core.report.sending.settings import CASES, OFFERED, PLACED, UNPLACED, WITHDRAWN, Sending
from picc_core.report.timetables import overview
from picc_core.schedules.result import Schedule

CASE_NAMES = {
    PLACED: say("letters.placed", "With a seat"),
    OFFERED: say("letters.offered", "With an offer"),
    UNPLACED: say("letters.unplaced", "Without a seat"),
    WITHDRAWN: say("letters.withdrawn", "Withdrawn"),
}
_REQUESTS = {
    OFFERED: say("letters.please-answer", "Please let us know whether you accept the offer."),
    UNPLACED: say("letters.please-ask", "Please get in touch with us."),
}
_OF_A_SEAT = (Field.OPTION, Field.ROOM)
# Japanese keyboards type wide braces.
_TOKEN = re.compile(r"(?P<double>\{\{|\}\})|[{｛](?P<name>[^{}｛｝\n]*)[}｝]|(?P<stray>[{}｛｝])")


class _Slot(NamedTuple):
    key: Key


_Piece = str | _Slot


class FormLetters:
    """It holds words of the language that is spoken when it is made."""

    def __init__(self, outcomes: Outcomes, sending: Sending) -> None:
        self.outcomes, self.sending, self.contacts = outcomes, sending, outcomes.contacts
        self.fields = Fields(self.contacts, [Field.NAME, *_OF_A_SEAT, Field.RESULT, Field.REASONS])
        self._parsed: dict[str, list[list[_Piece]]] = {}

    def recipients(self) -> list[str]:
        """By name, within the groups of the lists if those go by a column."""
        outcomes, contacts = self.outcomes, self.contacts
        students = [*outcomes.places, *outcomes.withdrawn]
        if self.sending.only_changed:
            students = [student for student in students if student in outcomes.with_news]
        students.sort(key=contacts.order)
        if header := split_by(outcomes, self.sending):
            students.sort(key=lambda student: naturally(contacts.cell(student, header)))
        return students

    def by_case(self) -> dict[str, list[str]]:
        """The recipients, for each case that has any."""
        cases: dict[str, list[str]] = {case: [] for case in CASES}
        for student in self.recipients():
            cases[self.outcomes.case(student)].append(student)
        return {case: students for case, students in cases.items() if students}

    def keys_for(self, case: str) -> list[Key]:
        """The fields that have something to say in this case."""
        useless = [] if case in (PLACED, OFFERED) else list(_OF_A_SEAT)
        if case == WITHDRAWN or isinstance(self.outcomes.result, Schedule):
            useless.append(Field.REASONS)
        return [key for key in self.fields.keys if key not in useless]

    def braced(self, key: Key) -> str:
        return f"{{{self.fields.name(key)}}}"

    def text(self, case: str) -> str:
        """The sender's, or else the standard one."""
        if own := self.sending.texts.get(case):
            return own
        paragraphs = [
            say("letters.greeting", "Dear {name},", name=self.braced(Field.NAME)),
            self.braced(Field.RESULT),
            _REQUESTS.get(case),
            self.braced(Field.REASONS) if Field.REASONS in self.keys_for(case) else None,
            say("letters.closing", "Kind regards"),
        ]
        return "\n\n".join(map(worded, filter(None, paragraphs)))

    def for_any_language(self, text: str) -> str:
        return self._respelled(text, neutral)

    def for_this_language(self, text: str) -> str:
        return self._respelled(text, self.fields.name)

    def _respelled(self, text: str, name_of: Callable[[Key], str]) -> str:
        def respell(token: re.Match[str]) -> str:
            key = self.fields.find(token["name"] or "")
            return f"{{{name_of(key)}}}" if isinstance(key, Field) else token[0]

        return _TOKEN.sub(respell, text)

    def paragraphs(self, case: str) -> list[list[_Piece]]:
        """It is an error if the text has a field that cannot be filled."""
        if case not in self._parsed:
            self._parsed[case] = self._parse(case)
        return self._parsed[case]

    def _parse(self, case: str) -> list[list[_Piece]]:
        paragraphs: list[list[_Piece]] = [[]]
        problems = []
        for number, line in enumerate(self.text(case).splitlines(), 1):
            if not line.strip():
                paragraphs.append([])
                continue
            try:
                paragraphs[-1] += [*self._pieces(line, case), "\n"]
            except MarketError as error:
                place = say(
                    "letters.place",
                    "Letter {letter:quoted}, line {line:digits}",
                    letter=CASE_NAMES[case],
                    line=number,
                )
                problems.append(Problem(error.problems[0].message.about(place)))
        if problems:
            raise MarketError(problems)
        return paragraphs

    def _pieces(self, line: str, case: str) -> Iterator[_Piece]:
        end = 0
        for token in _TOKEN.finditer(line):
            yield line[end : token.start()]
            end = token.end()
            if token["stray"]:
                cause = say(
                    "field.stray-brace",
                    "A brace has no partner. Write a field as {example}, and double a brace that is"
                    " to be printed.",
                    example=self.braced(Field.NAME),
                )
                raise MarketError(cause)
            yield token[0][0] if token["double"] else _Slot(self._key(token["name"], case))
        yield line[end:]

    def _key(self, name: str, case: str) -> Key:
        key = self.fields.find(name)
        if key is None:
            raise MarketError(self.fields.unknown(name))
        if key in _OF_A_SEAT and key not in self.keys_for(case):
            raise MarketError(
                say(
                    "field.no-seat",
                    "These students have no seat, so {field} cannot be filled.",
                    field=self.braced(key),
                )
            )
        return key

    def blanks(self, case: str, students: list[str]) -> list[Message]:
        """A warning for each field of the text that stays empty for some of these students."""
        found = []
        for key in self._keys_in(case):
            is_given = key == Field.ROOM or not isinstance(key, Field)
            if lacking := [i for i in students if is_given and not self._value(i, key)]:
                text = say_counted(
                    "letters.blank",
                    "{field} stays empty in {count} letter: {students:and 3}.",
                    "{field} stays empty in {count} letters: {students:and 3}.",
                    len(lacking),
                    field=self.braced(key),
                    students=list(map(self.contacts.label, lacking)),
                )
                found.append(text.as_warning())
        return found

    def _keys_in(self, case: str) -> list[Key]:
        pieces = (piece for paragraph in self.paragraphs(case) for piece in paragraph)
        return list(dict.fromkeys(piece.key for piece in pieces if isinstance(piece, _Slot)))

    def pages(self) -> list[Block]:
        return list(map(self.page, self.recipients()))

    def page(self, student: str) -> Page:
        """The result is told even if the text leaves it out."""
        case = self.outcomes.case(student)
        paragraphs, keys = self.paragraphs(case), self._keys_in(case)
        is_plain = [each.code for each in self.outcomes.statement(student)] == ["letter.seat"]
        if Field.RESULT not in keys and not (is_plain and Field.OPTION in keys):
            paragraphs = [*paragraphs, [_Slot(Field.RESULT)]]
        blocks: list[Block] = []
        for pieces in paragraphs:
            words = (p if isinstance(p, str) else self._value(student, p.key) for p in pieces)
            if text := "".join(words).strip():
                blocks.append(Paragraph(text, "result" if _is_the_result(pieces) else None))
            if _Slot(Field.RESULT) in pieces:
                blocks += timetable(self.outcomes, self.sending, student)
        return Page(self._address(student), blocks, "letter")

    def _address(self, student: str) -> str:
        """Whom to hand it to."""
        header = split_by(self.outcomes, self.sending) or self.contacts.class_header
        group = header and self.contacts.cell(student, header)
        return " · ".join(filter(None, [self.contacts.label(student), group]))

    def _value(self, student: str, key: Key) -> str:
        outcomes = self.outcomes
        match key:
            case Field.NAME:
                return self.contacts.name(student) or student
            case Field.OPTION:
                return _listed([str(place.session) for place in self._meant(student)])
            case Field.ROOM:
                return _listed(self._rooms(student))
            case Field.RESULT:
                first, *more = outcomes.statement(student)
                return outcomes.in_words(first.then(*more, self._room(student)))
            case Field.REASONS:
                return "\n".join(map(outcomes.in_words, outcomes.reasons(student)))
        return self.contacts.cell(student, str(key))

    def _meant(self, student: str) -> list[Place]:
        """The text for those with an offer speaks of that, and not of the seats that they have."""
        places = self.outcomes.places.get(student, [])
        return [place for place in places if place.is_offer] or places

    def _rooms(self, student: str) -> list[str]:
        rooms = (self.sending.rooms.get(place.session.school) for place in self._meant(student))
        return list(dict.fromkeys(filter(None, rooms)))

    def _room(self, student: str) -> Message | None:
        """Unless the text or the timetable gives it."""
        rooms, case = self._rooms(student), self.outcomes.case(student)
        is_told = isinstance(self.outcomes.result, Schedule) or Field.ROOM in self._keys_in(case)
        return room_sentence(rooms[0]) if rooms and not is_told else None


def _is_the_result(pieces: list[_Piece]) -> bool:
    return [p for p in pieces if isinstance(p, _Slot) or p.strip()] == [_Slot(Field.RESULT)]


def _listed(names: list[str]) -> str:
    return worded(say("letters.listed", "{names:and all digits}", names=names))


def timetable(outcomes: Outcomes, sending: Sending, student: str) -> list[Block]:
    """A student's sessions as a table, if the result is a timetable and they have any."""
    result = outcomes.result
    if not isinstance(result, Schedule) or not outcomes.places.get(student):
        return []
    header = [say("report.time", "Time"), labels.SCHOOL, labels.CHOICE]
    header += [labels.ROOM] if sending.rooms else []
    rows = [
        [
            ", ".join(session.times) or "–",
            outcomes.layout.workshop(session),
            overview.choice(result, student, session),
            sending.rooms.get(session.school, ""),
        ][: len(header)]
        for session, _ in outcomes.places[student]
    ]
    return [Table(say("report.timetable", "Timetable"), header, rows)]
