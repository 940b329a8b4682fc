"""Chains and cycles: from any stable matching to a constrained efficient one (``thm:main``)."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from picc_core.basics.bulk import Computed
from picc_core.basics.names import fold
from picc_core.market.lists import span
from picc_core.market.model import Market, Matching, preferred
from picc_core.market.reduction import Chooser, chooser_at
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import Improvement, Move
from picc_core.mechanisms.waitlists import Waitlist, waitlist_of


class Improver:
    """Moves students up their lists, and keeps every school's waitlist in step.

    Schools that share a capacity share a waitlist, which deals in applications.
    """

    def __init__(self, market: Market, start: Matching, waitlists: Mapping[str, Waitlist]) -> None:
        self.market = market
        self.matching = dict(start)
        self.waitlists = waitlists
        self.at = chooser_at(market)

    def chains(self) -> Iterator[Improvement]:
        """Fill the seats that can be filled, until the matching is maximal (``lm:sufficiency1``).

        Each chain ends at a school that can add nobody, so one pass over the schools is enough.
        """
        for first in sorted(self.waitlists, key=lambda school: (fold(school), school)):
            yield from self.chains_from(first)

    def chains_from(self, school: str) -> Iterator[Improvement]:
        """Fill the seats of one school, and then each seat that this leaves empty."""
        while moves := self._chain(school):
            yield Improvement("chain", moves)

    def _chain(self, school: str | None) -> tuple[Move, ...]:
        moves = []
        while school is not None and (newcomer := self.waitlists[school].newcomer()) is not None:
            student, target = self.at[school].split(newcomer)
            moves.append(Move(student, self.matching[student], target))
            self._apply(moves[-1:])
            school = moves[-1].source
        return tuple(moves)

    def cycles(self, order: Iterable[str]) -> Iterator[Improvement]:
        """Apply improvement cycles to a maximal matching of strict lists until none is left.

        The walk goes backwards, from each holder to the student who would succeed them. A student
        is *frozen* once they are known never to move: the unassigned, and then any holder whose
        possible successors are all frozen. Freezing is final, so the work is near-linear. Since all
        of a school's successors come from one order, no cycle has a harmful shortcut.

        The path below a cycle stays valid. That order makes each school a substitutable choice
        function, so whoever it would choose if one holder left, it still would after the cycle's
        students have left too. Only the link into the cycle itself is cut, and looked at again.
        """
        frozen = {student for student, school in self.matching.items() if school is None}
        for start in order:
            while start not in frozen:
                yield from self._walk(start, frozen)

    def _walk(self, start: str, frozen: set[str]) -> Iterator[Improvement]:
        path, depth = [start], {start: 0}
        targets: dict[str, str] = {}
        while path:
            holder, keep = path[-1], len(path) - 1
            if holder not in frozen and (found := self._successor(holder, frozen)):
                successor, targets[found[0]] = found
                if successor not in depth:
                    depth[successor] = len(path)
                    path.append(successor)
                    continue
                keep = depth[successor]
                moves = tuple(Move(i, self.matching[i], targets[i]) for i in path[keep:])
                self._apply(moves)
                yield Improvement("cycle", moves)
            while len(path) > keep:
                del depth[path.pop()]

    def _successor(self, holder: str, frozen: set[str]) -> tuple[str, str] | None:
        """Who would come, and to which school. If nobody would, the holder's place is frozen."""
        school = self.matching[holder]
        assert school is not None
        chooser, waitlist = self.at[school], self.waitlists[school]
        seat = chooser.application(holder, school)
        found = waitlist.successor(
            seat, _ApplicationsOf(chooser, frozen) if chooser.is_group else frozen
        )
        if found is None:
            frozen.update(chooser.students(waitlist.peers(seat)))
            return None
        return chooser.split(found)

    def _apply(self, moves: Sequence[Move]) -> None:
        for student, source, target in moves:
            prefs, ranks = self.market.students[student], self.market.tied.get(student)
            for school in prefs[span(prefs, ranks, target)[0] : span(prefs, ranks, source)[0]]:
                chooser = self.at[school]
                own = chooser.application(student, school) if chooser.is_group else student
                self.waitlists[school].withdraw(own)
            if source is not None:
                self.waitlists[source].release(self.at[source].application(student, source))
        for student, _, target in moves:
            self.waitlists[target].seat(self.at[target].application(student, target))
            self.matching[student] = target


@dataclass
class _ApplicationsOf(Container[str]):
    """The applications of some students."""

    chooser: Chooser
    students: set[str]

    def __contains__(self, application: object) -> bool:
        return self.chooser.split(str(application))[0] in self.students


def moves_on_opening(
    market: Market, matching: Matching, school: str, lotteries: Lotteries
) -> list[Move]:
    """The vacancy chains that follow when a school opens, in a reduced market without groups.

    The matching is stable and maximal among the other open schools. Only the schools that the
    chains reach are looked at, so the time hardly depends on the size of the market.
    """

    def waitlist(each: str) -> Waitlist:
        applicants = market.applicants[each]
        holders = [i for i in applicants if matching[i] == each]
        waiting = [i for i in applicants if each in preferred(market, i, matching[i])]
        return waitlist_of(chooser_at(market)[each].rule, holders, waiting, lotteries.at(each))

    chains = Improver(market, matching, Computed(waitlist)).chains_from(school)
    return [move for chain in chains for move in chain.moves]
