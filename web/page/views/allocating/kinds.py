"""One seat each, or a timetable: what the steps need to know of either, in one form."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import picc_core as picc
from page import timetables
from page.session import Session
from picc_core.basics.messages import Message
from picc_core.market.model import Matching
from picc_core.report import results, summary
from picc_core.report.document import Block, Paragraph, Verdicts
from picc_core.report.timetables import overview
from picc_core.report.timetables.layout import Layout
from picc_core.schedules.catalogue import Session as Place
from picc_core.schedules.seats import held
from picc_core.wording import schedules, summaries

__all__ = ["Allocation", "OneSeat", "Place", "Tally", "Timetable", "exists", "of", "trying"]

Seats = Mapping[str, list[Place]]
"""Each student's seats. A place is an option, or in a timetable one session of an option."""
_Value = TypeVar("_Value")


class Tally(NamedTuple):
    """An allocation in figures. Offers do not count."""

    students: int
    served: int
    """How many students have all the seats that they could have."""
    ranks: Counter[int | None]
    """How many seats are a 1st choice, a 2nd and so on. Those not listed are under ``None``."""
    gaps: int


class Allocation(ABC):
    result: picc.Result | picc.Schedule
    market: picc.Market
    places: list[Place]
    seats: Seats
    offers: Seats
    """Only of the students who have any."""
    gaps: Mapping[str, int]
    """How many seats each student lacks, of those who lack any. Offers do not count."""
    left_open: Mapping[str, int]
    """The gaps that are left if the offers are taken."""
    published: Seats | None
    closed: set[Place]
    cancelled: set[Place]

    def __init__(self) -> None:
        self._kept: dict[str, Any] = {}

    @abstractmethod
    def headline(self) -> Message:
        """Who is placed. It compares with nothing, since she has made no other allocation."""

    @abstractmethod
    def news(self) -> Message:
        """What has become of the published allocation."""

    @abstractmethod
    def findings(self) -> list[Block]:
        """The verdicts, with what they rest on."""

    @abstractmethod
    def warnings(self) -> list[Block]: ...

    @abstractmethod
    def changes(self) -> list[Message]:
        """What has happened since publication, and why."""

    @abstractmethod
    def is_published(self) -> bool:
        """Whether publishing it now would change nothing."""

    def verdicts(self) -> list[bool | None]:
        blocks = [block for block in self.findings() if isinstance(block, Verdicts)]
        return [verdict.holds for block in blocks for verdict in block.items]

    def rank(self, student: str, school: str) -> int | None:
        return results.own_rank(self.market, student, school)

    def capacity(self, place: Place) -> int | None:
        return self.market.schools[place.school].capacity

    def runs(self, place: Place) -> bool:
        return (
            place not in self.closed and place not in self.cancelled and self.capacity(place) != 0
        )

    def sent(self, student: str) -> list[Place]:
        """The student's seats and offers. Once published, the two are alike."""
        return [*self.seats[student], *self.offers.get(student, ())]

    @cached_property
    def rosters(self) -> dict[Place, list[str]]:
        """Who has a seat or an offer at each place."""
        found: dict[Place, list[str]] = {place: [] for place in self.places}
        for student in self.seats:
            for place in self.sent(student):
                found[place].append(student)
        return found

    @cached_property
    def tally(self) -> Tally:
        ranks = Counter(self.rank(i, each.school) for i, own in self.seats.items() for each in own)
        students = len(self.seats)
        return Tally(students, students - len(self.gaps), ranks, sum(self.gaps.values()))

    def moved_since(self, earlier: Seats) -> list[str]:
        """The students who are still here, or new, and whose seats and offers are not these."""
        return [i for i in self.seats if set(self.sent(i)) != set(earlier.get(i, ()))]

    def keep(self, name: str, compute: Callable[[], _Value]) -> _Value:
        """Compute once for this allocation."""
        if name not in self._kept:
            self._kept[name] = compute()
        return cast(_Value, self._kept[name])

    def has(self, name: str) -> bool:
        return name in self._kept


class OneSeat(Allocation):
    result: picc.Result

    def __init__(self, result: picc.Result) -> None:
        super().__init__()
        self.result, self.market = result, result.stated_market
        self.places = [Place(school) for school in self.market.schools]
        self.seats, self.offers = _as_seats(result.matching), _as_seats(result.offers)
        self.gaps = {student: 1 for student, own in self.seats.items() if not own}
        self.left_open = {student: 1 for student in self.gaps if student not in self.offers}
        self.published = None
        if result.revision:
            self.published = _as_seats({**result.revision.withdrawn, **result.before})
        self.closed = set(map(Place, result.closed))
        self.cancelled = set(map(Place, result.cancelled))

    def headline(self) -> Message:
        if not self.result.has_matching:
            return summary.headline(self.result)
        students, placed, ranks, unplaced = self.tally
        return summaries.placed(placed, students, ranks[1]).then(
            summaries.unlisted(ranks[None]) if ranks[None] else None,
            summaries.unplaced(unplaced) if placed and unplaced else None,
            summaries.offered(len(self.offers)) if self.offers else None,
        )

    def news(self) -> Message:
        return summary.headline(self.result).sentences()[-1]

    def findings(self) -> list[Block]:
        result, verification = self.result, self.result.verification
        remarks = [
            summary.finding(verification),
            verification.reason,
            *summary.goal_findings(result),
            summaries.ties_were_broken() if result.market.tie_seed is not None else None,
            summaries.offers_are_unverified() if result.offers else None,
            summary.caveat(result),
        ]
        paragraphs = map(Paragraph, filter(None, remarks))
        return [summary.verdicts(verification), *paragraphs, results.notes(result)]

    def warnings(self) -> list[Block]:
        return [results.unhonoured(self.result.market), results.warnings(self.result)]

    def changes(self) -> list[Message]:
        if (revision := self.result.revision) is None:
            return []
        told = [*revision.changes, *revision.events]
        return sorted(told, key=lambda each: each.code != "change.cancelled")

    def is_published(self) -> bool:
        if (revision := self.result.revision) is None:
            return False
        now, sent = self.result.publication(), revision.published
        return (now.seats, now.standing) == (sent.seats, sent.standing)


class Timetable(Allocation):
    result: picc.Schedule

    def __init__(self, result: picc.Schedule) -> None:
        super().__init__()
        self.result, self.market = result, result.market
        layout, revision = Layout(result.market), result.revision
        self.places = layout.in_order(layout.sessions)
        self.seats = {i: layout.in_order(result.sessions(i)) for i in result.seats}
        self.offers = {i: held(result.offers, i) for i, own in result.offers.items() if own}
        self.gaps, self.left_open = result.gaps, result.left_open
        self.published = None
        if revision:
            self.published = {i: held(revision.published, i) for i in revision.published}
        self.closed = set(result.closed)
        self.cancelled = {place for place in self.places if place.school in self.market.cancelled}
        self.cancelled.update(revision.cancelled if revision else ())

    def headline(self) -> Message:
        return self.result.headline()

    def news(self) -> Message:
        return self.headline() if self.changes() else schedules.unchanged()

    def findings(self) -> list[Block]:
        result = self.result
        filled = Paragraph(schedules.filled(result.filled, result.bound))
        # The verifier's notes are among the result's own.
        *judged, _ = overview.verification_blocks(result.verification)
        return [*judged, filled, overview.notes(result)]

    def warnings(self) -> list[Block]:
        return [overview.warnings(self.result)]

    def changes(self) -> list[Message]:
        return list(self.result.revision.changes) if self.result.revision else []

    def is_published(self) -> bool:
        revision = self.result.revision
        return revision is not None and revision.published == self.result.with_offers()


def of(session: Session) -> Allocation:
    """The allocation on the page. A ``MarketError`` says why there is none."""
    # What is kept holds its result, so no later result can have the same id.
    if session.is_timetable:
        schedule = timetables.schedule(session)
        return session.keep("allocation", id(schedule), lambda: Timetable(schedule))
    result = session.result
    return session.keep("allocation", id(result), lambda: OneSeat(result))


def exists(session: Session) -> bool:
    try:
        of(session)
    except picc.MarketError:
        return False
    return True


def trying(session: Session, changes: Mapping[str, str]) -> Allocation:
    """The allocation under other choices."""
    if not session.is_timetable:
        return OneSeat(session.trying(changes))
    return Timetable(timetables.schedule(session.under({**session.choices, **changes})))


def _as_seats(matching: Matching) -> dict[str, list[Place]]:
    return {student: [Place(school)] if school else [] for student, school in matching.items()}
