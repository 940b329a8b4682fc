"""A matching of parties that can be changed one move at a time, and asked what is wrong with it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from picc_core.audit.admission import AdmissionsOffice, LotteryWeight, Wish, office_of
from picc_core.audit.limits import limits_of
from picc_core.market.model import Market, Matching, list_ranks
from picc_core.market.reduction import Chooser, choosers
from picc_core.market.teams import Party, parties

Seats = dict[Party, str | None]
Options = Mapping[Party, Sequence[str | None]]
"""Where each party might move to."""


def _equal_weights(chooser: Chooser) -> LotteryWeight:
    return lambda application: 1


class MatchingState:
    """A matching in a joined and reduced market. No team is split, but a school may be overfull.

    Where there is a choice, parties come in the given order. A school to which the market gives a
    minimum must be empty or reach it.
    """

    def __init__(
        self,
        market: Market,
        matching: Matching,
        order: Iterable[str],
        weight: Callable[[Chooser], LotteryWeight] = _equal_weights,
    ) -> None:
        self.market = market
        self.limits = limits_of(market)
        self.counts = [0] * self.limits.outside
        """How many students each limit holds."""
        self.offices = [office_of(market, chooser, weight(chooser)) for chooser in choosers(market)]
        self.at = {school: office for office in self.offices for school in office.chooser.schools}
        self.seats: Seats = {}
        self.ranks: dict[Party, dict[str | None, int]] = {}
        """Each party's list, best first, and last of all no school."""
        self.unchecked: dict[AdmissionsOffice, None] = dict.fromkeys(self.offices)
        """The choosers at which something may be wrong. A check that finds nothing removes one."""
        for party in parties(market, order):
            prefs = market.students[party[0]]
            self.ranks[party] = dict(zip(prefs, list_ranks(market, party[0]), strict=True))
            self.ranks[party][None] = len(prefs)
            own = self.seats[party] = matching.get(party[0])
            self._count(party, own, +1)
            for school in self.preferred(party):
                self.at[school].waiting[party, school] = None

    def matching(self) -> dict[str, str | None]:
        found = {student: school for party, school in self.seats.items() for student in party}
        return {student: found[student] for student in self.market.students}

    def preferred(self, party: Party) -> list[str]:
        ranks = self.ranks[party]
        own = ranks[self.seats[party]]
        return [school for school, rank in ranks.items() if school and rank < own]

    def gains(self, party: Party, school: str | None) -> bool:
        return self.ranks[party][school] < self.ranks[party][self.seats[party]]

    def as_good(self) -> dict[Party, list[str]]:
        """The other schools that each party likes at least as much as its own, if there are any."""
        found = {}
        for party, own in self.seats.items():
            ranks = self.ranks[party]
            if schools := [s for s, rank in ranks.items() if s and s != own and rank <= ranks[own]]:
                found[party] = schools
        return found

    def move(self, party: Party, target: str | None) -> None:
        source, ranks = self.seats[party], self.ranks[party]
        self._count(party, source, -1)
        self._count(party, target, +1)
        self.seats[party] = target
        before, after = ranks[source], ranks[target]
        for school, rank in ranks.items():
            if school and after <= rank < before:
                del self.at[school].waiting[party, school]
            elif school and before <= rank < after:
                self.at[school].waiting[party, school] = None
                self.unchecked[self.at[school]] = None

    def go_to(self, matching: Matching) -> None:
        for party, school in self.seats.items():
            if matching[party[0]] != school:
                self.move(party, matching[party[0]])

    def _count(self, party: Party, school: str | None, change: int) -> None:
        if school is None:
            return
        office = self.at[school]
        if change > 0:
            office.seat(party, school)
        else:
            office.release(party, school)
        self.unchecked[office] = None
        for student in party:
            for limit in self.limits.chain(student, school):
                self.counts[limit] += change

    def size(self, school: str) -> int:
        return self.counts[self.limits.at[school]]

    def is_short(self, school: str) -> bool:
        return 0 < self.size(school) < self.market.minimum.get(school, 0)

    def at_minimum(self, school: str) -> bool:
        """Whether one student fewer would be too few."""
        least = self.market.minimum.get(school, 0)
        return least > 1 and 0 < self.size(school) <= least

    def fits(self, party: Party, school: str) -> bool:
        """Whether the party could move there without breaking a hard limit."""
        change: Counter[int] = Counter()
        own = self.seats[party]
        for student in party:
            change.update(self.limits.chain(student, school))
            if own is not None:
                change.subtract(self.limits.chain(student, own))
        capacities = self.limits.capacities
        return all(self.counts[k] + more <= capacities[k] for k, more in change.items() if more > 0)

    def objections(self) -> Iterator[list[Wish]]:
        """Everyone who blocks, at the choosers that would keep their holders."""
        for office in list(self.unchecked):
            if office.unwanted() is None:
                yield from office.blockers()

    def is_stable(self) -> bool:
        for office in list(self.unchecked):
            if any(map(self.is_short, office.chooser.schools)):
                return False
            if office.unwanted() is not None or any(office.blockers()):
                return False
            del self.unchecked[office]
        return True


class Trial:
    """Moves that can be taken back."""

    def __init__(self, state: MatchingState) -> None:
        self.state = state
        self.sources: Seats = {}
        """Where each party that has moved was before."""
        self._unchecked = dict(state.unchecked)

    def move(self, party: Party, target: str | None) -> None:
        self.sources.setdefault(party, self.state.seats[party])
        self.state.move(party, target)

    def undo(self) -> None:
        for party, source in self.sources.items():
            self.state.move(party, source)
        self.state.unchecked = self._unchecked

    def fill(self) -> None:
        """Let whoever blocks and displaces nobody move, and so on for the seats that they free."""
        state = self.state
        pending = dict(state.unchecked)
        while pending:
            office, _ = pending.popitem()
            if len(office.held) == office.chooser.rule.capacity and not office.chooser.is_group:
                continue
            if office.unwanted() is not None:
                return
            if wish := _first_to_fit(state, office):
                source = state.seats[wish[0]]
                self.move(*wish)
                pending |= dict.fromkeys([office, state.at[source or wish[1]]])


def _first_to_fit(state: MatchingState, office: AdmissionsOffice) -> Wish | None:
    fitting = [wish for wish, *_ in office.blockers() if state.fits(*wish)]
    return min(fitting, key=lambda wish: office.turn(*wish), default=None)
