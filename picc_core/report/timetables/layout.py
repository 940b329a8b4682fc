"""The order of a market's times, and who is in which session."""

from __future__ import annotations

from itertools import pairwise

from picc_core.market.model import Market
from picc_core.market.times import hours
from picc_core.schedules.catalogue import Seats, Session, sessions_of
from picc_core.schedules.seats import held

_MOST_TIMES_ACROSS = 10
_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Layout:
    def __init__(self, market: Market) -> None:
        self.market = market
        self.sessions = [s for school in market.schools for s in sessions_of(market, school)]
        lists: dict[str, list[str]] = {}
        for school, times in self.sessions:
            lists.setdefault(market.course.get(school, school), []).extend(times)
        self.times = _in_order(list(lists.values()))
        self._position = {time: k for k, time in enumerate(self.times)}

    def fits_across(self) -> bool:
        """Whether a table can have a column for each time, and show every session so."""
        return len(self.times) <= _MOST_TIMES_ACROSS and all(s.times for s in self.sessions)

    def in_order(self, sessions: list[Session]) -> list[Session]:
        """The earliest first, and those without a time last."""
        last = len(self.times)
        return sorted(
            sessions, key=lambda s: min(map(self._position.__getitem__, s.times), default=last)
        )

    def workshop(self, session: Session) -> str:
        """The school's name, without the time that a list for each time has added to it."""
        course, when = self.market.course.get(session.school), " + ".join(session.times)
        is_timed = session.school in (f"{course} ({when})", f"{course} {when}")
        return course if course and is_timed else session.school

    def rosters(self, seats: Seats) -> dict[Session, list[str]]:
        found: dict[Session, list[str]] = {session: [] for session in self.sessions}
        for student in seats:
            for session in held(seats, student):
                found[session].append(student)
        return found


def _in_order(lists: list[list[str]]) -> list[str]:
    """Hours by the clock, and names as the schools list them.

    >>> _in_order([["noon", "eve"], ["dawn", "noon"], ["Tue 8:00-9:00", "Mon 9:00-9:30"]])
    ['dawn', 'noon', 'eve', 'Mon 9:00-9:30', 'Tue 8:00-9:00']
    """
    before: dict[str, set[str]] = {time: set() for own in lists for time in own}
    for own in lists:
        for earlier, later in pairwise(dict.fromkeys(own)):
            before[later].add(earlier)
    times: list[str] = []
    while before:
        ready = (time for time, earlier in before.items() if before.keys().isdisjoint(earlier))
        times.append(next(ready, next(iter(before))))
        del before[times[-1]]
    spans = {time: span for time in times if (span := hours(time))}
    days = list(dict.fromkeys([*_DAYS, *(span.day for span in spans.values())]))
    by_clock = sorted(spans, key=lambda time: (days.index(spans[time].day), spans[time][1:]))
    return [time for time in times if time not in spans] + by_clock
