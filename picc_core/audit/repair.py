"""A search for stable matchings near a given one, which mends one fault at a time.

Whatever is wrong, a stable matching must differ by one of a few moves: a holder leaves an overfull
school, or a party that blocks moves up, or others take the seats. Trying each in turn, with no
party moved twice, finds a stable matching if the options allow any. It never looks at the rest of
the market, so its cost depends on the moves that are needed, and not on the market's size.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from picc_core.audit.admission import AdmissionsOffice, PricedOffice, Wish
from picc_core.audit.definitions import TooLargeError
from picc_core.audit.state import MatchingState, Options, Trial
from picc_core.market.teams import Party

_Move = tuple[Party, str | None]
DEEPEST = 200
"""The most moves in one repair, which keeps the recursion within Python's limit."""


class OutOfStepsError(Exception):
    """The search has used up its steps. The state is as it was."""


class Repair:
    """The search is measured in steps, never in seconds, so the input alone decides its outcome."""

    def __init__(self, state: MatchingState, options: Options, steps: int) -> None:
        self.state = state
        self.options = options
        self.steps = steps
        self.was_cut = False
        """Whether the last search passed over a repair only because it had too many moves."""
        self._moved: set[Party] = set()
        self._tried: set[_Move] = set()
        self._entrants: dict[str | None, list[Party]] = {}
        for party, schools in options.items():
            for school in schools:
                self._entrants.setdefault(school, []).append(party)

    def mend(self, depth: int = DEEPEST) -> bool:
        """Make the state stable by so many moves at most, or else leave it as it is."""
        self.was_cut = False
        return self._mend(depth)

    def mend_after(self, move: _Move, depth: int) -> bool:
        """The same, starting with a given move."""
        self.was_cut = False
        return self._try(move, depth)

    def forbid(self, move: _Move) -> None:
        self._tried.add(move)

    def _mend(self, depth: int) -> bool:
        remedies = self._remedies()
        if remedies is None:
            return True
        if not depth:
            self.was_cut |= bool(remedies)
            return False
        try:
            for move in remedies:
                if self._try(move, depth):
                    return True
                self._tried.add(move)  # so that no set of moves is tried in two orders
            return False
        finally:
            self._tried.difference_update(remedies)

    def _try(self, move: _Move, depth: int) -> bool:
        if self.steps < 0:
            raise OutOfStepsError
        self.steps -= 20
        trial, is_mended = Trial(self.state), False
        trial.move(*move)
        self._moved.add(move[0])
        try:
            is_mended = self._mend(depth - 1)
        except TooLargeError:
            raise OutOfStepsError from None
        finally:
            self._moved.remove(move[0])
            if not is_mended:
                trial.undo()
        return is_mended

    def _remedies(self) -> list[_Move] | None:
        """For some fault, the moves of which one must be made. ``None`` if there is no fault."""
        unchecked = self.state.unchecked
        for office in unchecked:
            if (crowd := self._overfull(office)) is not None:
                return self._leaving(crowd)
        for office in reversed(list(unchecked)):
            if (remedies := self._remedies_at(office)) is not None:
                return remedies
            del unchecked[office]
        return None

    def _overfull(self, office: AdmissionsOffice) -> list[Party] | None:
        """The holders within a hard limit that is exceeded."""
        state, limits = self.state, self.state.limits
        for limit in limits.within(office.chooser.schools[0]):
            if state.counts[limit] > limits.capacities[limit]:
                self.steps -= len(office.held)
                return [
                    party
                    for application, party in office.held.items()
                    if party in self.options
                    and limit in limits.chain(*office.chooser.split(application))
                ]
        return None

    def _remedies_at(self, office: AdmissionsOffice) -> list[_Move] | None:
        self.steps -= len(office.held) + len(office.waiting)
        schools = office.chooser.schools
        # Under a seated rule more holders never help one who is unwanted, nor fewer stop a block.
        is_seated = isinstance(office, PricedOffice)
        if office.unwanted() is not None:
            return self._leaving(office.holders()) + self._entering(() if is_seated else schools)
        if wishes := next(office.blockers(), None):
            rising = [move for wish in wishes for move in self._rising(*wish)]
            if outranked := self._outranked(office, wishes[0]):
                return rising + self._leaving([outranked])
            others = [] if is_seated else self._leaving(office.holders())
            return rising + self._entering(schools) + others
        for school in filter(self.state.is_short, schools):
            holders = [party for party in office.holders() if self.state.seats[party] == school]
            return self._entering([school]) + self._leaving(holders)
        return None

    def _outranked(self, office: AdmissionsOffice, wish: Wish) -> Party | None:
        """A holder who cannot stay while this student waits: the one with the fewest ways out."""
        if len(wish[0]) > 1 or not isinstance(office, PricedOffice):
            return None
        own = office.costs[office.applications(*wish)[0]]
        outranked = (
            party
            for application, party in office.held.items()
            if all(own.get(line, cost) < cost for line, cost in office.costs[application].items())
        )
        return min(outranked, key=lambda party: len(self._leaving([party])), default=None)

    def _rising(self, party: Party, school: str) -> list[_Move]:
        ranks = self.state.ranks[party]
        return [move for move in self._leaving([party]) if ranks[move[1]] <= ranks[school]]

    def _leaving(self, parties: Iterable[Party]) -> list[_Move]:
        moves = self._untried(
            (p, s) for p in dict.fromkeys(parties) for s in self.options.get(p, ())
        )
        # A move into free seats is the likeliest to be the last that is needed.
        return sorted(moves, key=lambda move: not (move[1] and self.state.fits(move[0], move[1])))

    def _entering(self, schools: Sequence[str]) -> list[_Move]:
        return self._untried((party, s) for s in schools for party in self._entrants.get(s, ()))

    def _untried(self, moves: Iterable[_Move]) -> list[_Move]:
        seats = self.state.seats
        found = [
            (party, school)
            for party, school in moves
            if party not in self._moved and seats[party] != school
            if (party, school) not in self._tried
        ]
        self.steps -= 3 * len(found)
        return found
