"""Is there a better stable matching? For markets in which single exchanges do not tell.

These have teams, or ties in students' lists under rules that count types or share seats. The
question is then hard, so it may stay open. Without teams and priorities it never does.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from picc_core.audit.admission import AdmissionsOffice, PricedOffice, Wish
from picc_core.audit.definitions import TooLargeError, dominating
from picc_core.audit.narrowing import Narrowing
from picc_core.audit.repair import DEEPEST, OutOfStepsError, Repair
from picc_core.audit.state import MatchingState, Trial
from picc_core.market.model import Market, Matching
from picc_core.market.teams import Party
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import Line, SeatedRule
from picc_core.wording import proofs as wording

_STEPS = 400_000
"""For each of the two searches: about half a second."""
_MOST_CHOICES = 50_000
"""With priorities, a larger market is seldom decided, and trying doubles the time to solve it."""


def dominating_by_cycles(
    market: Market, matching: Matching, order: Sequence[str] | None = None
) -> Matching | None:
    """``dominating`` for a reduced market of any size. ``TooLargeError`` leaves it open."""
    is_too_large = sum(map(len, market.students.values())) > _MOST_CHOICES and _has_priorities(
        market
    )
    if not is_too_large and all(isinstance(rule, SeatedRule) for rule in market.schools.values()):
        state = MatchingState(market, matching, order or sorted(market.students))
        if (has_improved := improved(state)) is not None:
            return state.matching() if has_improved else None
    raise TooLargeError(wording.no_proof())


def _has_priorities(market: Market) -> bool:
    return any(
        len(set(rule.priority.costs(market.applicants[school]).values())) > 1
        for school, rule in market.schools.items()
        if isinstance(rule, PriorityRule)
    )


def by_lottery(market: Market, matching: Matching, order: Sequence[str]) -> Matching | None:
    """A dominating stable matching that favours the first in the order, if one is found."""
    for search in (dominating, dominating_by_cycles):
        with suppress(TooLargeError):
            return search(market, matching, order)
    return None


def improved(state: MatchingState) -> bool | None:
    """Move to a stable matching that is better for someone and worse for nobody.

    ``False`` proves that there is none. ``None`` says that none was found.
    """
    narrowing = Narrowing(state)
    narrowing.narrow()
    if not narrowing.gains():
        return False
    if _Shifts(state, narrowing.options()).make_any(narrowing.gains()):
        return True
    try:
        return _by_repairs(narrowing)
    except OutOfStepsError:
        return None


def make_room_for(state: MatchingState, wishes: Iterable[Wish]) -> None:
    """Grant each wish for which others can shift at no loss, if the matching stays stable."""
    _Shifts(state, state.as_good()).make_any(wishes)


def _by_repairs(narrowing: Narrowing) -> bool | None:
    """Try each gain with ever more moves to follow it, and rule out those that are impossible."""
    steps = _STEPS
    for depth in (2, 3, 4, 6, 9, 14, DEEPEST):
        repair = Repair(narrowing.state, narrowing.options(), steps)
        for gain in narrowing.gains():
            if repair.mend_after(gain, depth):
                return True
            if not repair.was_cut:
                repair.forbid(gain)
                narrowing.rule_out(*gain)
        steps = repair.steps
        narrowing.narrow()
        if not narrowing.gains():
            return False
    return None


class _Shifts:
    """Makes room for a party by shifting single students along shortest paths to free seats.

    Without teams and priorities this succeeds for any gain that lies on a cycle: the result keeps
    every limit, and it is stable once the seats that are left have been filled.
    """

    def __init__(self, state: MatchingState, options: Mapping[Party, list[str]]) -> None:
        self.state = state
        self.steps = _STEPS
        self._fronts = {office: _fronts(office) for office in state.offices}
        self._moved: set[Party] = set()
        """Those who have moved since ``movers`` was drawn up."""
        self.movers: dict[int, list[tuple[Party, str, int]]] = {}
        """By innermost limit: a student who sits there, a school, and their limit at that one."""
        chain = state.limits.chain
        for party, schools in options.items():
            if len(party) == 1 and (own := state.seats[party]):
                self.movers.setdefault(chain(party[0], own)[0], []).extend(
                    (party, s, chain(party[0], s)[0]) for s in schools if self._is_first(party, s)
                )

    def make_any(self, gains: Iterable[Wish]) -> bool:
        """Make each of the gains that still can be made, and say whether there was one."""
        state, has_gained = self.state, False
        for party, school in gains:
            if self.steps < 0:
                break
            if not (state.gains(party, school) and self._is_first(party, school)):
                continue
            trial = Trial(state)
            try:
                is_made = self._make(trial, party, school)
            except TooLargeError:
                is_made = False
            if is_made:
                self._moved.update(trial.sources)
                self.steps, has_gained = _STEPS, True
            else:
                trial.undo()
        return has_gained

    def _make(self, trial: Trial, party: Party, school: str) -> bool:
        state, limits = self.state, self.state.limits
        source = state.seats[party]
        trial.move(party, None)
        entries = [limits.chain(student, school) for student in party]
        arrived: list[int] = []
        for chain in entries:
            end = limits.at[source] if source and state.is_short(source) else limits.outside
            shifts = self._path(chain[0], end, trial, arrived)
            if shifts is None:
                return False
            for shift in shifts:
                trial.move(*shift)
            arrived += chain
        trial.move(party, school)
        trial.fill()
        self.steps -= sum(len(each.held) + len(each.waiting) for each in state.unchecked)
        return state.is_stable()

    def _path(self, start: int, end: int, trial: Trial, arrived: list[int]) -> list[Wish] | None:
        """The shifts that pass an extra student on from one limit to another.

        ``arrived`` has the limits that the party's earlier members have entered.
        """
        state, limits, counts = self.state, self.state.limits, self.state.counts
        at_minimum = {limits.at[s] for s in state.market.minimum if state.at_minimum(s)}
        trail: dict[int, list[Wish]] = {start: []}
        queue = [start]
        for limit in queue:
            if limit == end:
                return trail[limit]
            others = [
                child
                for child in limits.children[limit]
                if counts[child] and child not in at_minimum
            ]
            is_limit = limit != limits.outside
            if is_limit and counts[limit] + arrived.count(limit) < limits.capacities[limit]:
                others.insert(0, limits.parents[limit])
            for other in others:
                if other not in trail:
                    trail[other] = trail[limit]
                    queue.append(other)
            self.steps -= 1 + len(self.movers.get(limit, ())) // 4
            for party, school, other in self.movers.get(limit, ()):
                if other not in trail and party not in trial.sources and party not in self._moved:
                    trail[other] = [*trail[limit], (party, school)]
                    queue.append(other)
        return None

    def _is_first(self, party: Party, school: str) -> bool:
        """Whether each member stands in some line in which no cheaper single student waits."""
        office = self.state.at[school]
        if not isinstance(office, PricedOffice):
            return True
        fronts = self._fronts[office]
        return all(
            any(cost <= fronts.get(line, cost) for line, cost in office.costs[each].items())
            for each in office.applications(party, school)
        )


def _fronts(office: AdmissionsOffice) -> dict[Line, int]:
    fronts: dict[Line, int] = {}
    if isinstance(office, PricedOffice):
        singles = (office.applications(*wish)[0] for wish in office.waiting if len(wish[0]) == 1)
        fronts = {k: min(c.values()) for k, c in office.rule.lines(list(singles)).items() if c}
    return fronts
