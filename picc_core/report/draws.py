"""Whether the lottery explains a refusal. Exchanges can leave a worse ticket in a better seat."""

from __future__ import annotations

from picc_core.basics.bulk import Computed
from picc_core.basics.lottery import Lottery
from picc_core.market.constraints import by_school
from picc_core.market.reduction import Chooser, chooser_at
from picc_core.market.teams import joined
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.result import EFFICIENT, Result
from picc_core.rules.engine.priority import PriorityRule


class Draws:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.market = market = joined(result.stated_market)
        self.holders = by_school(result.matching)
        self.lotteries = Lotteries(market, result.seed, result.lottery)
        self.late = set(result.revision.late if result.revision else ())
        self.turns = result.revision.turns if result.revision else {}
        is_given = (result.given or market).matching is not None
        self.is_drawn = result.goal == EFFICIENT and not is_given and result.origin != "search"
        self._tickets = Computed(self._tickets_at)
        self._worst = Computed(self._worst_at)

    def decided(self, student: str, school: str) -> bool:
        """Whether this waiting student drew a worse ticket than every holder of their class."""
        if not self.is_drawn or student in self.late or student in self.turns.get(school, ()):
            return False
        chooser = chooser_at(self.market)[school]
        worst = self._worst[chooser].get(self._tier(student, school))
        return worst is not None and self._tickets[chooser][student] > worst

    def _tier(self, student: str, school: str) -> int | None:
        rule = self.market.schools[school]
        return rule.priority.tier(student) if isinstance(rule, PriorityRule) else None

    def _tickets_at(self, chooser: Chooser) -> dict[str, int]:
        if not self.lotteries.per_school:
            return self.lotteries.common.position
        groups = (self.holders, self.result.waiting_lists)
        students = {i for each in groups for s in chooser.schools for i in each.get(s, ())}
        return Lottery(self.lotteries.arrange(chooser.name, students)).position

    def _worst_at(self, chooser: Chooser) -> dict[int | None, int]:
        """The worst ticket that got in, for each priority class."""
        tickets, worst = self._tickets[chooser], dict[int | None, int]()
        for school in chooser.schools:
            for holder in self.holders.get(school, ()):
                tier = self._tier(holder, school)
                worst[tier] = max(worst.get(tier, 0), tickets[holder])
        return worst
