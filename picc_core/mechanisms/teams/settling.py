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

from picc_core.audit.admission import Admissions, Luck, PricedAdmissions, Wish
from picc_core.audit.repair import DEEPEST, OutOfStepsError, Repair
from picc_core.audit.standing import Standing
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


def from_scratch(core: Market, lotteries: Lotteries) -> Settled:
    """Deferred acceptance with the members as single students, and then the splits are mended."""
    party, drawn = party_of(core), with_ties_broken(core, lotteries.seed)
    lists = {student: drawn.students[party[student][0]] for student in core.students}
    start: Matching = {}
    if all(isinstance(rule, SeatedRule) for rule in core.schools.values()):
        strict = replace(drawn, students=lists)
        start = students_propose(strict, lotteries.within(strict)).matching
    return settled(core, whole(core, start), lotteries, lists=lists)


def whole(market: Market, matching: Matching) -> dict[str, str | None]:
    """The matching in which every team that was split has no school."""
    return {
        student: matching.get(student) if len(set(map(matching.get, party))) == 1 else None
        for student, party in party_of(market).items()
    }


def settled(
    core: Market,
    start: Matching,
    lotteries: Lotteries,
    by_luck: bool = True,
    lists: Mapping[str, Sequence[str]] | None = None,
) -> Settled:
    """From any matching of whole parties at schools on their lists, in a reduced market.

    Unless ``by_luck``, a better ticket displaces nobody. ``lists`` may put ties in order.
    """
    own = lotteries.within(core)

    def luck(chooser: Chooser) -> Luck:
        lottery = own.of(chooser)
        return lambda application: lottery.size - lottery.position[application]

    standing = Standing(core, start, own.common.order, luck)
    for office in standing.offices:
        while unwanted := office.unwanted():
            for party in unwanted:
                standing.move(party, None)
    chance, best = Random(f"{own.seed}:teams"), None
    proposals = _Proposals(standing, lists or core.students)
    proposals.run(list(standing.seats), lambda: _PATIENCE, by_luck)
    for _ in range(_FRESH_STARTS):
        wishes = [wish for each in standing.objections() for wish in each]
        if standing.is_stable():
            return Settled(standing.matching())
        faults = len({student for party, _ in wishes for student in party}), _unplaced(standing)
        if best is None or faults < best[0]:
            best = faults, standing.matching()
        # Another order, and another place to stop, may lead out of the circle.
        chance.shuffle(proposals.order)
        proposals.run(
            [party for party, _ in wishes], lambda: int(4 * chance.random()), by_luck=False
        )
    assert best is not None
    standing.go_to(best[1])
    return _repaired(standing)


def _unplaced(standing: Standing) -> int:
    return sum(len(party) for party, school in standing.seats.items() if school is None)


def _repaired(standing: Standing) -> Settled:
    promised = standing.market.promised
    options = {
        party: [school for school in ranks if school or party[0] not in promised]
        for party, ranks in standing.ranks.items()
    }
    repair = Repair(standing, options, _REPAIR_STEPS)
    with suppress(OutOfStepsError):
        for depth in (2, 3, 4, 6, 9, DEEPEST):
            if repair.mend(depth):
                break
            if not repair.was_cut:
                return Settled(standing.matching(), is_hopeless=True)
    return Settled(standing.matching())


class _Proposals:
    def __init__(self, standing: Standing, lists: Mapping[str, Sequence[str]]) -> None:
        self.standing = standing
        self.lists = lists
        self.order = list(standing.seats)
        self._entries: Counter[Wish] = Counter()
        self._patience: Mapping[Party, int] = {}
        self._by_luck = False

    def run(self, first: Sequence[Party], patience: Callable[[], int], by_luck: bool) -> None:
        """Let parties move up, the first in the order first, until none can or may."""
        standing, place = self.standing, {party: k for k, party in enumerate(self.order)}
        self._entries, self._patience, self._by_luck = (
            Counter(),
            Computed(lambda _: patience()),
            by_luck,
        )
        pending = sorted(map(place.__getitem__, first))
        emptier: dict[Admissions, None] = {}
        """Those that may now take someone whom they have refused."""
        while pending or emptier:
            if pending:
                party = self.order[heappop(pending)]
                wishes = [(party, s) for s in self.lists[party[0]] if standing.gains(party, s)]
                wish, leavers = next(filter(None, map(self._admitted, wishes)), (None, []))
            else:
                office = next(iter(emptier))
                if not (leavers := office.unwanted() or []):
                    admitted = [wish for wish in office.waiting if self._admitted(wish)]
                    if not admitted:
                        del emptier[office]
                        continue
                    heappush(pending, place[min(admitted, key=lambda w: office.turn(*w))[0]])
                wish = None
            for leaver in [*leavers, *(wish[:1] if wish else ())]:
                if source := standing.seats[leaver]:
                    emptier[standing.at[source]] = None
            for leaver in leavers:
                standing.move(leaver, None)
                heappush(pending, place[leaver])
            if wish:
                self._entries[wish] += 1
                standing.move(*wish)
                if not isinstance(office := standing.at[wish[1]], PricedAdmissions):
                    emptier[office] = None  # without PI, one more student may change anything

    def _admitted(self, wish: Wish) -> tuple[Wish, list[Party]] | None:
        """The wish and whom it displaces, if it is granted."""
        party, school = wish
        leavers = self.standing.at[school].displaced(party, school, self._by_luck)
        if leavers is None:
            return None
        leavers = [leaver for leaver in leavers if leaver != party]
        # Whoever is displaced can always go back to a school that was promised to them.
        is_owed = self.standing.market.promised.get(party[0]) == school
        most = self._patience[party] if leavers else _MOST_ENTRIES
        return (wish, leavers) if is_owed or self._entries[wish] < most else None
