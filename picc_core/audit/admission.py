"""Whether a school would take a whole party, given the students it holds, and in whose place."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from picc_core.audit.definitions import blocking_coalition
from picc_core.basics.bulk import Computed
from picc_core.market.model import Market
from picc_core.market.reduction import Chooser
from picc_core.market.teams import Party
from picc_core.rules.engine.seated import Bonuses, Line, SeatedRule, Seating

Wish = tuple[Party, str]
"""A party and a school."""
LotteryWeight = Callable[[str], int]
"""The weight, above 0, by which ties between applications are broken. More is better."""

_LOSES_TIES = -(10**30)
"""Less than all the holders' weights together, so that an application loses every tie."""


class _Price(NamedTuple):
    """The best way in from one line."""

    bonus: int
    weight: int
    """The leaver's, negated."""
    leaver: str
    """Empty if nobody has to leave."""


class AdmissionsOffice(ABC):
    """One chooser of a reduced market, with its holders and those who would rather be there."""

    def __init__(self, market: Market, chooser: Chooser, weight: LotteryWeight) -> None:
        self.market = market
        self.chooser = chooser
        self.weight = weight
        self.held: dict[str, Party] = {}
        """The party of each application that it holds."""
        self.waiting: dict[Wish, None] = {}

    def applications(self, party: Party, school: str) -> Sequence[str]:
        if not self.chooser.is_group:
            return party
        return [self.chooser.application(student, school) for student in party]

    def seat(self, party: Party, school: str) -> None:
        self.held.update(dict.fromkeys(self.applications(party, school), party))

    def release(self, party: Party, school: str) -> None:
        for application in self.applications(party, school):
            del self.held[application]

    def holders(self) -> list[Party]:
        return list(dict.fromkeys(self.held.values()))

    def turn(self, party: Party, school: str) -> tuple[int, int]:
        """Sorts those who wait: by priority where there is one, then by lottery."""
        return 0, -self.weight(self.applications(party, school)[0])

    @abstractmethod
    def unwanted(self) -> list[Party] | None:
        """``None`` if it keeps its holders when nobody else applies. Else some it would not."""

    @abstractmethod
    def displaced(self, party: Party, school: str, by_lottery: bool = False) -> list[Party] | None:
        """Who would go if it took the whole party, or ``None`` if it would not take them.

        Unless ``by_lottery``, the party loses every tie. It is then taken just if every best set of
        the holders and the party has all of its members, which is what it means to *block*.
        """

    def blockers(self) -> Iterator[list[Wish]]:
        """Each party that blocks, or under some rules several students who block together."""
        return ([wish] for wish in self.waiting if self.displaced(*wish) is not None)

    def could_add(self, party: Party, school: str) -> bool:
        """Whether adding the party to all its holders gives one of its best sets."""
        together = [*self.held, *self.applications(party, school)]
        return self.chooser.rule.accepts(together, together)

    def _parties(self, applications: Iterable[str]) -> list[Party]:
        return list(dict.fromkeys(map(self.held.__getitem__, applications)))


class PricedOffice(AdmissionsOffice):
    """For seated rules. Members enter one by one, each by the best addition or swap."""

    def __init__(
        self, market: Market, chooser: Chooser, weight: LotteryWeight, rule: SeatedRule
    ) -> None:
        super().__init__(market, chooser, weight)
        self.rule = rule
        self.costs: dict[str, Bonuses] = Computed(rule.costs_of)
        """Each application's cost in the lines that it stands in."""
        self._prices: dict[Line, _Price | None] | None = None

    def seat(self, party: Party, school: str) -> None:
        super().seat(party, school)
        self._prices = None

    def release(self, party: Party, school: str) -> None:
        super().release(party, school)
        self._prices = None

    def turn(self, party: Party, school: str) -> tuple[int, int]:
        first = self.applications(party, school)[0]
        return min(self.costs[first].values(), default=0), -self.weight(first)

    def unwanted(self) -> list[Party] | None:
        objection = self.rule.review(self.held, ()).objection
        if objection is None:
            return None
        return self._parties([objection.drop] if objection.drop else self.held)

    def displaced(self, party: Party, school: str, by_lottery: bool = False) -> list[Party] | None:
        if self._prices is None:
            self._prices = _prices(self.rule.seating(self.held), self.weight)
        applications = self.applications(party, school)
        weight = self.weight(applications[0]) if by_lottery else _LOSES_TIES
        # Whoever would not be taken alone is not taken with their teammates either.
        for application in applications:
            leaver = self._way_in(self._prices, application, weight)
            if leaver is None:
                return None
        leavers = [leaver or ""] if len(party) == 1 else self._one_by_one(applications, weight)
        return None if leavers is None else self._parties(filter(None, leavers))

    def could_add(self, party: Party, school: str) -> bool:
        is_full = len(self.held) + len(party) > (self.rule.capacity or len(self.market.students))
        return not is_full and super().could_add(party, school)

    def _one_by_one(self, applications: Sequence[str], weight: int) -> list[str] | None:
        seating, leavers = self.rule.seating(self.held), []
        for application in applications:
            prices = _prices(
                seating, lambda each: self.weight(each) if each in self.held else weight
            )
            leaver = self._way_in(prices, application, weight)
            if leaver is None or leaver in applications:
                return None
            if leaver:
                seating.remove(leaver)
            seating.add(application)
            leavers.append(leaver)
        return leavers

    def _way_in(
        self, prices: dict[Line, _Price | None], application: str, weight: int
    ) -> str | None:
        """Who leaves for the application: "" for nobody, and ``None`` if it is refused."""
        best, leaver = (0, 0), None
        for line, cost in self.costs[application].items():
            if price := prices[line]:
                gain = price.bonus - cost, price.weight + weight
                if gain > best:
                    best, leaver = gain, price.leaver
        return leaver


def _prices(seating: Seating, weight: LotteryWeight) -> dict[Line, _Price | None]:
    weakest = []
    for place, seated in seating.occupied():
        worst = max(seated.values())
        holder = min((each for each, cost in seated.items() if cost == worst), key=weight)
        weakest.append((place, worst, holder))

    def price(line: Line) -> _Price | None:
        ways = [_Price(bonus, 0, "") for bonus in seating.openings([line]).values()]
        for place, cost, holder in weakest:
            if (bonus := seating.replacements(place, [line])[0].get(line)) is not None:
                ways.append(_Price(bonus + cost, -weight(holder), holder))
        return max(ways, default=None)

    return Computed(price)


class OracleOffice(AdmissionsOffice):
    """For any other rule, by listing its best sets."""

    def unwanted(self) -> list[Party] | None:
        if self.chooser.rule.accepts(self.held, self.held):
            return None
        return self._left_out(max(self._choices(()), key=self._weight))

    def displaced(self, party: Party, school: str, by_lottery: bool = False) -> list[Party] | None:
        choices = self._choices(party)
        best = max(choices, key=self._weight)
        is_taken = all(chosen.issuperset(party) for chosen in ([best] if by_lottery else choices))
        return self._left_out(best) if is_taken else None

    def blockers(self) -> Iterator[list[Wish]]:
        school, rule = self.chooser.name, self.chooser.rule
        singles = [party[0] for party, _ in self.waiting if len(party) == 1]
        alone = rule.blockers(self.held, rule.relevant(singles))
        for student in alone:
            yield [((student,), school)]
        for party, _ in self.waiting:
            if len(party) > 1 and self.displaced(party, school) is not None:
                yield [(party, school)]
        if not alone and (
            crowd := blocking_coalition(self.market, self.chooser, self.held, singles)
        ):
            yield [((student,), school) for student in sorted(crowd)]

    def _choices(self, party: Party) -> list[frozenset[str]]:
        rule = self.chooser.rule
        return rule.choices(rule.relevant([*self.held, *party]))

    def _weight(self, chosen: Collection[str]) -> int:
        return sum(map(self.weight, chosen))

    def _left_out(self, chosen: Collection[str]) -> list[Party]:
        return self._parties(each for each in self.held if each not in chosen)


def office_of(
    market: Market, chooser: Chooser, weight: LotteryWeight = lambda application: 1
) -> AdmissionsOffice:
    if isinstance(chooser.rule, SeatedRule):
        return PricedOffice(market, chooser, weight, chooser.rule)
    return OracleOffice(market, chooser, weight)
