"""From a draft to a schedule: granting claims, searching, and closing and opening sessions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.mechanisms.steps import Progress
from picc_core.schedules.catalogue import FIXED, Catalogue, changed
from picc_core.schedules.draft import draft, place_fixed
from picc_core.schedules.search import Search
from picc_core.schedules.seating import Seating
from picc_core.schedules.waiting import Waiting

_MOST_PERTURBATIONS = 12
_TICKS_TO_A_REPORT = 200


class ProgressMeter:
    """Reports progress. How long a search takes is not known, so its share only nears the end."""

    def __init__(self, progress: Progress, students: int) -> None:
        self._progress, self._size = progress, 3 * students + 1
        self._activity, self._ticks = "", 0

    def start(self, activity: str) -> None:
        self._activity = activity
        self._progress(activity, self._ticks / (self._ticks + self._size))

    def tick(self) -> None:
        self._ticks += 1
        if not self._ticks % _TICKS_TO_A_REPORT:
            self.start(self._activity)


class Planner:
    """Makes schedules for one market. All that is drawn by lot comes from the seed."""

    def __init__(self, catalogue: Catalogue, seed: int, meter: ProgressMeter) -> None:
        self.catalogue, self.meter = catalogue, meter
        self.rng = Random(f"{seed}:schedule")

    def drafted(self, order: Sequence[int], closed: Iterable[int] = ()) -> Seating:
        """Published seats and fixed places first, and then the draft."""
        catalogue = self.catalogue
        self.meter.start(say("schedule.drafting", "Drafting"))
        hopeless = (
            session
            for session, least in enumerate(catalogue.minimum)
            if least and len(catalogue.applicants[session]) < least
            if session not in catalogue.kept_open
            if catalogue.sessions[session].school not in catalogue.market.fixed.values()
        )
        seating = Seating(catalogue, [*closed, *hopeless])
        seating.give_all(dict(enumerate(catalogue.published)))
        place_fixed(seating)
        if catalogue.is_second_round:
            seating.floors = list(seating.bundles)
        # Those who have waited come before latecomers, unless priorities say otherwise.
        if catalogue.late and not catalogue.has_priorities:
            earlier = [student for student in order if student not in catalogue.late]
            draft(seating, earlier)
            self._settled(seating, earlier)
        draft(seating, order)
        return seating

    def planned(self, seating: Seating, may_lose: bool) -> Seating:
        """Improve it, and close sessions until none is short of its minimum."""
        self._improve(seating, may_lose)
        while short := seating.short_sessions():
            self.meter.start(say("schedule.closing", "Closing sessions"))
            spared: set[str] = set()
            # A search after each closure would be slow, and one after all would close too many.
            for _ in range(1 + len(short) // 4):
                if (session := self._weakest(seating, spared)) is not None:
                    spared.add(self.catalogue.sessions[session].school)
                    seating = self._without(seating, session)
            self._improve(seating, may_lose)
        return self._reopened(seating, may_lose)

    def has_claims(self, seating: Seating) -> bool:
        return self.catalogue.has_priorities and not Waiting(seating).settle(0)

    def _improve(self, seating: Seating, may_lose: bool) -> None:
        self.meter.start(say("schedule.improving", "Looking for exchanges"))
        waiting = self._settled(seating) if self.catalogue.has_priorities else None
        if waiting or not may_lose:
            Search(seating, False, waiting, self.meter.tick).run()
        if may_lose:
            self.meter.start(say("schedule.filling", "Filling the most seats"))
            Search(seating, True, waiting, self.meter.tick).run()
        self._settled(seating)

    def _settled(self, seating: Seating, students: Sequence[int] | None = None) -> Waiting:
        """Grant all claims. If they go round in circles, grant at least those to free seats."""
        waiting = Waiting(seating, students)
        if self.catalogue.has_priorities:
            most = 2 * sum(self.catalogue.wanted) + 20
            for perturbations in range(_MOST_PERTURBATIONS):
                if waiting.settle(
                    most, rng=self.rng if perturbations else None, tick=self.meter.tick
                ):
                    return waiting
                most = min(most, 400)
                self._perturb(seating, waiting)
            waiting.settle(most, rng=self.rng)
        waiting.settle(None, by_priority=False, tick=self.meter.tick)
        return waiting

    def _perturb(self, seating: Seating, waiting: Waiting) -> None:
        """Take some seats from those whose claims go round, so that they come back another way."""
        catalogue = self.catalogue
        seating.journal.clear()
        waiting.settle(20, rng=self.rng)
        for student in list(seating.journal):
            for session in set(seating.bundles[student]) - catalogue.must_stay_open:
                if catalogue.holder_tier(student, session) != FIXED and self.rng.random() < 0.7:
                    seating.give(student, changed(seating.bundles[student], session, None))
            for each in sorted(seating.restore(student)):
                waiting.update(each)

    def _weakest(self, seating: Seating, spared: set[str]) -> int | None:
        """The session that is furthest below its minimum. Those with fixed students go last."""
        catalogue = self.catalogue

        def weakness(session: int) -> tuple[bool, float, int, float]:
            holders = seating.holders[session]
            is_free = not any(catalogue.fixed[i] >> session & 1 for i in holders)
            share = len(holders) / catalogue.minimum[session]
            return is_free, -share, -len(catalogue.applicants[session]), self.rng.random()

        session = max(seating.short_sessions(), key=weakness, default=None)
        return None if session is None or catalogue.sessions[session].school in spared else session

    def _without(self, seating: Seating, session: int) -> Seating:
        catalogue = self.catalogue
        if not _can_close(seating, session):
            session = _rival(seating, session)
        losers = sorted(seating.holders[session])
        seating.close(session)
        # In a second round they may have given up a published seat for it, so all starts again.
        if catalogue.is_second_round:
            return self.drafted(range(len(seating.bundles)), seating.closed)
        place_fixed(seating)
        draft(seating, losers)
        return seating

    def _reopened(self, seating: Seating, may_lose: bool) -> Seating:
        """Open each closed session that enough students would move to, if that does no harm."""
        catalogue, waiting = self.catalogue, None
        for session in sorted(seating.closed):
            waiting = waiting or Waiting(seating)
            if waiting.count(session) < catalogue.minimum[session]:
                continue
            self.meter.start(say("schedule.opening", "Opening sessions again"))
            other = seating.with_closed(seating.closed - {session})
            self._settled(other)
            pairs = enumerate(zip(other.bundles, seating.bundles, strict=True))
            is_better = other.cost < seating.cost and (
                may_lose or all(catalogue.is_no_worse(i, *pair) for i, pair in pairs)
            )
            if is_better and not other.short_sessions() and not self.has_claims(other):
                seating, waiting = other, None
        return seating


def _can_close(seating: Seating, session: int) -> bool:
    """Whether its fixed students, if any, would find seats in the school's other sessions."""
    catalogue = seating.catalogue
    school = catalogue.sessions[session].school
    others = set(catalogue.at_school[school]) - seating.closed - {session}
    fixed = list(catalogue.market.fixed.values()).count(school)
    return fixed <= len(others) * catalogue.capacity[session]


def _rival(seating: Seating, session: int) -> int:
    """The session whose closing would free the most students for one that must run."""
    catalogue = seating.catalogue
    wanting = set(catalogue.applicants[session]) - seating.holders[session]
    freed = {
        other: len(wanting & seating.holders[other])
        for other, least in enumerate(catalogue.minimum)
        if least and other not in catalogue.kept_open and _can_close(seating, other)
    }
    if not any(freed.values()):
        raise _cannot_close(catalogue, session)
    return max(freed, key=freed.__getitem__)


def _cannot_close(catalogue: Catalogue, session: int) -> MarketError:
    school = catalogue.sessions[session].school
    cause = say(
        "schedule.fixed-below-minimum",
        "No timetable was found in which {school:quoted} reaches its minimum of {minimum}, and it"
        " cannot close, since a student is fixed there. Lower the minimum, or keep it open.",
        school=school,
        minimum=catalogue.minimum[session],
    )
    return MarketError(Problem(cause, path=("schools", school, "minimum")))
