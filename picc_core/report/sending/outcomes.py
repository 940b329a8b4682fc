"""What each student got, in one form for an allocation and for a timetable."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property
from itertools import starmap
from typing import NamedTuple

from picc_core.basics.messages import Message, spoken, worded
from picc_core.market.teams import party_of
from picc_core.mechanisms.result import Result
from picc_core.report import labels
from picc_core.report.contacts import Contacts, with_options_marked
from picc_core.report.letters import Letters
from picc_core.report.results import own_rank
from picc_core.report.sending.settings import OFFERED, PLACED, UNPLACED, WITHDRAWN
from picc_core.report.timetables.layout import Layout
from picc_core.schedules.catalogue import Session
from picc_core.schedules.result import Schedule
from picc_core.schedules.seats import held
from picc_core.wording import letters, schedules

_PUNCTUATION = re.compile("[,:;!?、：]")


class Place(NamedTuple):
    session: Session
    """With one seat each, it has no times."""
    is_offer: bool = False


class Outcomes:
    """It keeps no words of any one language, so it may be kept as long as its result."""

    def __init__(self, result: Result | Schedule) -> None:
        result.require_unedited()
        self.result = result
        self.market = result.stated_market if isinstance(result, Result) else result.market
        self.contacts = Contacts(result.market)
        self.withdrawn = list(result.revision.withdrawn if result.revision else ())

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.market)

    @cached_property
    def places(self) -> dict[str, list[Place]]:
        """Every student's seats and offers, the earliest first."""
        result = self.result
        if isinstance(result, Schedule):
            return {student: self._timetable(result, student) for student in result.seats}
        places = {i: [Place(Session(s))] if s else [] for i, s in result.matching.items()}
        return places | {i: [Place(Session(s), is_offer=True)] for i, s in result.offers.items()}

    def _timetable(self, result: Schedule, student: str) -> list[Place]:
        offers = held(result.offers, student)
        sessions = self.layout.in_order(result.sessions(student) + offers)
        return [Place(session, session in offers) for session in sessions]

    def rank(self, student: str, place: Place) -> int | None:
        return own_rank(self.market, student, place.session.school)

    def case(self, student: str) -> str:
        if student not in self.places:
            return WITHDRAWN
        if any(place.is_offer for place in self.places[student]):
            return OFFERED
        return PLACED if self.places[student] else UNPLACED

    @cached_property
    def with_news(self) -> set[str]:
        """Those for whom what was published no longer holds, or who were not in it."""
        result = self.result
        if result.revision is None:
            return set(self.places)
        if isinstance(result, Schedule):
            moved = set(result.revision.changed)
        else:
            moved = {i for i, school in result.before.items() if school != result.matching[i]}
        return {*moved, *result.offers, *result.revision.late, *self.withdrawn}

    def statement(self, student: str) -> list[Message]:
        """What a letter must say, whatever else it does. It names no other student."""
        if student not in self.places:
            return [letters.withdrawn()]
        if isinstance(self.result, Schedule):
            return _of_timetable(self.result, student)
        return self._of_one_seat(self.result, student)

    def _of_one_seat(self, result: Result, student: str) -> list[Message]:
        school, earlier = result.matching[student], self._published.get(student)
        now = self._present_seat(result, student)
        if earlier is None or earlier == school:
            return now
        if earlier in result.cancelled:
            return [letters.seat_cancelled(earlier), *now]
        return [*now, letters.left(earlier)]

    def _present_seat(self, result: Result, student: str) -> list[Message]:
        school = result.matching[student]
        if student in result.offers:
            said = [letters.none_from_the_list()] if self.market.students[student] else []
            return [*said, letters.offer(result.offers[student])]
        if school is None:
            return [letters.no_seat()]
        said = [letters.seat(school)]
        if school not in self.market.students[student]:
            said.append(letters.not_on_the_list(school))
        team = party_of(self.market).get(student, ())
        if team[1:] and all(result.matching[member] == school for member in team):
            said.append(letters.with_the_team(school))
        return said

    @cached_property
    def _published(self) -> Mapping[str, str | None]:
        result = self.result
        return result.before if isinstance(result, Result) and result.revision else {}

    def reasons(self, student: str) -> list[Message]:
        """Why it was nothing better, and where the student waits. A timetable gives no reasons."""
        if isinstance(self.result, Schedule) or student not in self.places:
            return []
        told = [each for each in self.letters.to(student) if each.code != "letter.offer"]
        why = [each for each in told if "pass-over" not in each.code]
        waits = starmap(letters.waiting, self.letters.waits(student).items())
        # The waiting lists say why someone may be passed over. A letter only says that they may.
        return [*why, *waits, *([letters.may_be_passed_over()] if why != told else [])]

    def in_words(self, message: Message) -> str:
        """For its student: with their name for their id, and with no option lost in a sentence."""
        if not labels.is_for_coordinator():
            return message
        opening, _, closing = spoken().quoted("x").partition("x")  # which cuts a long name short
        message = self.contacts.with_names(message)
        if self._needs_quotes:
            message = with_options_marked(message, opening, closing)
        return worded(message)

    @cached_property
    def _needs_quotes(self) -> bool:
        return any(map(_PUNCTUATION.search, self.market.schools))

    @cached_property
    def letters(self) -> Letters:
        assert isinstance(self.result, Result)
        return Letters(self.result)


def _of_timetable(result: Schedule, student: str) -> list[Message]:
    published = result.revision.published if result.revision else {}
    earlier = held(published, student) if student in published else []
    lost = [session for session in earlier if session not in result.sessions(student)]
    said = [schedules.your_losses(lost)] if lost else []
    if student in result.offers:
        said.append(schedules.your_offers(list(result.offers[student])))
    elif not result.seats[student]:
        return [*said, schedules.your_lack_of_seats()]
    if gaps := result.left_open.get(student):
        said.append(schedules.your_gaps(gaps))
    return [*said, schedules.your_timetable()]
