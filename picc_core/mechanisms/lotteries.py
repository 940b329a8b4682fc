"""Which lottery each school uses."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import cast

from picc_core.basics.arithmetic import whole
from picc_core.basics.bulk import Computed
from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.lottery import Lottery, draw, namesakes
from picc_core.basics.messages import Message, say
from picc_core.market.lists import TieBreaker
from picc_core.market.model import Market, require_market
from picc_core.market.reduction import Chooser
from picc_core.market.teams import party_of, team_of, together

KINDS = ("single", "per-school")

Turns = Mapping[str, Mapping[str, int]]
"""By school, the students who come behind others whatever their ticket. The rest have turn 0."""


class Lotteries:
    """The market's own lottery if it has one; else one seeded lottery, or one for each school.

    A team has one ticket, and its members stand side by side.
    """

    def __init__(self, market: Market, seed: int, kind: str) -> None:
        require_market(market)
        number = whole(seed)
        if number is None:
            raise MarketError(
                say("seed.invalid", "The seed is a whole number, not {value}.", value=shown(seed))
            )
        if kind not in KINDS:
            raise MarketError(
                say(
                    "lottery.invalid",
                    'The lottery is "single" or "per-school", not {value}.',
                    value=shown(kind),
                )
            )
        self.market: Market = market
        self.seed: int = number
        self.kind: str = kind
        self.per_school: bool = kind == "per-school" and market.lottery is None
        self.turns: Turns = {}
        self._own: dict[str, Lottery] = {}
        self._shared: dict[Chooser, Lottery] = {}

    @cached_property
    def common(self) -> Lottery:
        order = self.market.lottery or draw(self.market.students, self.seed)
        return Lottery(together(self.market, order))

    @cached_property
    def _namesakes(self) -> set[str]:
        return namesakes(self.market.students)

    def within(self, market: Market) -> Lotteries:
        """The same lotteries, for a market in which the same students have other lists."""
        if market is self.market:
            return self
        other = Lotteries(market, self.seed, self.kind)
        other.common, other.turns = self.common, self.turns
        return other

    def in_turns(self, turns: Turns, late: Collection[str]) -> Lotteries:
        """For a second round, in which the lottery decides only among those of one turn."""
        other = Lotteries(self.market, self.seed, self.kind)
        other.common = Lottery(sorted(self.common.order, key=set(late).__contains__))
        other.turns = turns
        return other

    def at(self, school: str) -> Lottery:
        """An order of at least the school's applicants."""
        if not self.per_school and school not in self.turns:
            return self.common
        if school not in self._own:
            order = self.arrange(school, self.market.applicants[school])
            if turns := self.turns.get(school):
                order.sort(key=lambda student: turns.get(student, 0))
            self._own[school] = Lottery(order)
        return self._own[school]

    def of(self, chooser: Chooser) -> Lottery:
        """An order of at least its applications. A group holds one lottery for all its schools."""
        if not chooser.is_group:
            return self.at(chooser.name)
        if chooser not in self._shared:
            order = self.common
            if self.per_school:
                students = {i for school in chooser.schools for i in self.market.applicants[school]}
                order = Lottery(self.arrange(chooser.name, students))
            self._shared[chooser] = _ByApplication(order, chooser, self.turns)
        return self._shared[chooser]

    def arrange(self, school: str, students: Iterable[str]) -> list[str]:
        """Any students, in the order of the school's lottery."""
        if not self.per_school:
            return sorted(students, key=self.common.position.__getitem__)
        if not team_of(self.market):
            return draw(students, self.seed, school, exact=self._namesakes)
        asked, party = set(students), party_of(self.market)
        tickets = draw({party[i][0] for i in asked}, self.seed, school, exact=self._namesakes)
        return [student for student in together(self.market, tickets) if student in asked]

    @cached_property
    def ties(self) -> TieBreaker:
        """It breaks students' own ties just as ``tie_seed`` would."""
        return TieBreaker(self.market.schools, self.seed)

    def notes(self) -> list[Message]:
        if self.market.lottery is None:
            return []
        own = say("lottery.own", "The market's own lottery broke the ties at every school.")
        return [own]


class _ByApplication(Lottery):
    """Orders a group's applications by their students' tickets, and numbers each on first use."""

    def __init__(self, students: Lottery, chooser: Chooser, turns: Turns) -> None:
        super().__init__(())
        self._turns = {school: turns.get(school, {}) for school in chooser.schools}
        self._per_turn = students.size * len(chooser.schools)
        last = max(max(each.values(), default=0) for each in self._turns.values())
        self.size = self._per_turn * (last + 1)
        self.order = cast(list[str], {})
        self.position = Computed(self._number)
        self._tickets = students.position
        self._chooser = chooser

    def _number(self, application: str) -> int:
        student, school = self._chooser.split(application)
        schools = self._chooser.schools
        number = self._tickets[student] * len(schools) + schools.index(school)
        number += self._turns[school].get(student, 0) * self._per_turn
        self.order[number] = application
        return number
