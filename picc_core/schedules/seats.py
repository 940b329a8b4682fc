"""Reads a caller's ``seats``: each student's schools, with the times of each session."""

from __future__ import annotations

from picc_core.basics.checking import Directory, Reader
from picc_core.basics.errors import Path
from picc_core.basics.names import fold
from picc_core.market.joining import read_names
from picc_core.market.model import Market
from picc_core.schedules.catalogue import Seats, Session, sessions_of


def held(seats: Seats, student: str) -> list[Session]:
    return [Session(school, tuple(times)) for school, times in seats.get(student, {}).items()]


class SeatReader:
    """Gives sessions in the market's spelling. Those that it lacks stay as they were written."""

    def __init__(self, market: Market) -> None:
        self.reader = Reader()
        self.schools = Directory("school", market.schools)
        self.known = {_key(s): s for school in market.schools for s in sessions_of(market, school)}

    def sessions(self, raw: object, path: Path) -> list[Session]:
        entries = self.reader.named({} if raw is None else raw, path)
        return [
            self.session(school, read_names(self.reader, times or (), (*path, school)))
            for school, times in entries.items()
        ]

    def session(self, school: str, times: tuple[str, ...]) -> Session:
        session = Session(self.schools.find(school) or school, times)
        joined = Session(session.school, (" + ".join(times),))  # a time may have a "+" in its name
        return self.known.get(_key(session)) or self.known.get(_key(joined), session)

    def is_known(self, session: Session) -> bool:
        return _key(session) in self.known


def _key(session: Session) -> tuple[str, frozenset[str]]:
    return session.school, frozenset(map(fold, session.times))
