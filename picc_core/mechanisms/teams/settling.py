"""A stable matching of teams and single students, or one to which few can object.

With teams a stable matching may not exist, and deciding that is NP-hard. Parties propose as in
deferred acceptance, but a team that is displaced may leave seats empty, and those who were refused
then ask again. That can go round for ever, so each party asks each school only so often.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

from picc_core.audit.admission import AdmissionsOffice, LotteryWeight, PricedOffice, Wish
from picc_core.audit.repair import DEEPEST, OutOfStepsError, Repair
from picc_core.audit.state import MatchingState
from picc_core.basics.bulk import Computed
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import Chooser, with_ties_broken
from picc_core.market.teams import Party, party_of
from picc_core.mechanisms.deferred import students_propose
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.rules.engine.seated import SeatedRule

_PATIENCE = 6
"""How often a party may displace others at one school, while the lottery breaks the ties."""
_MOST_ENTRIES = 20
"""How often it may enter one school in any way."""
_FRESH_STARTS = 40
_REPAIR_STEPS = 400_000


class Settled(NamedTuple):
    matching: Matching
    is_hopeless: bool = False
    """The market is proved to have no stable matching."""


def from_scratch(reduction: Market, lotteries: Lotteries) -> Settled:
    """Deferred acceptance with the members as single students, and then the splits are mended."""
    party, drawn = party_of(reduction), with_ties_broken(reduction, lotteries.seed)
    lists = {student: drawn.students[party[student][0]] for student in reduction.students}
    start: Matching = {}
    if all(isinstance(rule, SeatedRule) for rule in reduction.schools.values()):
        strict = replace(drawn, students=lists)
        start = students_propose(strict, lotteries.within(strict)).matching
    return settled(reduction, whole(reduction, start), lotteries, lists=lists)


def whole(market: Market, matching: Matching) -> dict[str, str | None]:
    """The matching in which every team that was split has no school."""
    return {
        student: matching.get(student) if len(set(map(matching.get, party))) == 1 else None
        for student, party in party_of(market).items()
    }


def settled(
    reduction: Market,
    start: Matching,
    lotteries: Lotteries,
    by_lottery: bool = True,
    lists: Mapping[str, Sequence[str]] | None = None,
) -> Settled:
    """Let parties move until the matching is stable, or else return the best that was met.

    In ``start``, whole parties are at schools on their lists in the reduced market. Unless
    ``by_lottery``, a better ticket displaces nobody. ``lists`` may put ties in order.
    """
    own = lotteries.within(reduction)

    def weight(chooser: Chooser) -> LotteryWeight:
        lottery = own.of(chooser)
        return lambda application: lottery.size - lottery.position[application]

    state = MatchingState(reduction, start, own.common.order, weight)
    for office in state.offices:
        while unwanted := office.unwanted():
            for party in unwanted:
                state.move(party, None)
    rng, best = Random(f"{own.seed}:teams"), None
    proposals = _Proposals(state, lists or reduction.students)
    proposals.run(list(state.seats), lambda: _PATIENCE, by_lottery)
    for _ in range(_FRESH_STARTS):
        wishes = [wish for each in state.objections() for wish in each]
        if state.is_stable():
            return Settled(state.matching())
        faults = len({student for party, _ in wishes for student in party}), _unplaced(state)
        if best is None or faults < best[0]:
            best = faults, state.matching()
        # Another order, and another place to stop, may lead out of the circle.
        rng.shuffle(proposals.order)
        proposals.run(
            [party for party, _ in wishes], lambda: int(4 * rng.random()), by_lottery=False
        )
    assert best is not None
    state.go_to(best[1])
    return _repaired(state)


def _unplaced(state: MatchingState) -> int:
    return sum(len(party) for party, school in state.seats.items() if school is None)


def _repaired(state: MatchingState) -> Settled:
    promised = state.market.promised
    options = {
        party: [school for school in ranks if school or party[0] not in promised]
        for party, ranks in state.ranks.items()
    }
    repair = Repair(state, options, _REPAIR_STEPS)
    with suppress(OutOfStepsError):
        for depth in (2, 3, 4, 6, 9, DEEPEST):
            if repair.mend(depth):
                break
            if not repair.was_cut:
                return Settled(state.matching(), is_hopeless=True)
    return Settled(state.matching())


class _Proposals:
    def __init__(self, state: MatchingState, lists: Mapping[str, Sequence[str]]) -> None:
        self.state = state
        self.lists = lists
        self.order = list(state.seats)
        self._entries: Counter[Wish] = Counter()
        self._patience: Mapping[Party, int] = {}
        self._by_lottery = False
        self._position: dict[Party, int] = {}
        self._pending: list[int] = []
        """A heap of the parties that will propose, by their position in the order."""
        self._loosened: dict[AdmissionsOffice, None] = {}
        """The choosers that may now take someone whom they have refused."""

    def run(self, first: Sequence[Party], patience: Callable[[], int], by_lottery: bool) -> None:
        """Let parties move up, the first in the order first, until none can or may."""
        self._entries = Counter()
        self._patience = Computed(lambda _: patience())
        self._by_lottery = by_lottery
        self._position = {party: k for k, party in enumerate(self.order)}
        self._pending = sorted(self._position[party] for party in first)
        while self._pending or self._loosened:
            if self._pending:
                self._propose(self.order[heappop(self._pending)])
            else:
                self._reconsider(next(iter(self._loosened)))

    def _propose(self, party: Party) -> None:
        """The party goes to the best school that would take it, if it prefers that to its own."""
        state = self.state
        wishes = [(party, s) for s in self.lists[party[0]] if state.gains(party, s)]
        for wish in wishes:
            leavers = self._displaced_by(wish)
            if leavers is None:
                continue
            self._unseat(leavers)
            if source := state.seats[party]:
                self._loosened[state.at[source]] = None
            self._entries[wish] += 1
            state.move(*wish)
            office = state.at[wish[1]]
            if not isinstance(office, PricedOffice):  # without PI, a newcomer may change anything
                self._loosened[office] = None
            return

    def _reconsider(self, office: AdmissionsOffice) -> None:
        """The school drops whom it no longer wants, or calls the first whom it would now take."""
        if leavers := office.unwanted():
            self._unseat(leavers)
        elif wishes := [wish for wish in office.waiting if self._displaced_by(wish) is not None]:
            party, _ = min(wishes, key=lambda wish: office.turn(*wish))
            heappush(self._pending, self._position[party])
        else:
            del self._loosened[office]

    def _unseat(self, parties: list[Party]) -> None:
        for party in parties:
            if source := self.state.seats[party]:
                self._loosened[self.state.at[source]] = None
            self.state.move(party, None)
            heappush(self._pending, self._position[party])

    def _displaced_by(self, wish: Wish) -> list[Party] | None:
        """Who must leave if the wish is granted, or ``None`` if it is refused."""
        party, school = wish
        leavers = self.state.at[school].displaced(party, school, self._by_lottery)
        if leavers is None:
            return None
        leavers = [leaver for leaver in leavers if leaver != party]
        # Whoever is displaced can always go back to a school that was promised to them.
        is_owed = self.state.market.promised.get(party[0]) == school
        most = self._patience[party] if leavers else _MOST_ENTRIES
        return leavers if is_owed or self._entries[wish] < most else None
