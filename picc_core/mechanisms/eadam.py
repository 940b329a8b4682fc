"""Efficiency-adjusted deferred acceptance (Kesten, 2010), without running it again and again."""

from __future__ import annotations

from collections.abc import Container

from picc_core.basics.lottery import Lottery
from picc_core.market.model import Market
from picc_core.mechanisms.deferred import students_propose
from picc_core.mechanisms.improvement import Improver
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.waitlists import CutoffWaitlist
from picc_core.rules.engine.seated import Shortlist
from picc_core.rules.engine.shortlists import ANYONE
from picc_core.rules.responsive import Responsive


def eadam(
    market: Market, lotteries: Lotteries, consent: Container[str] | None = None
) -> dict[str, str | None]:
    """The walk of ``Improver.cycles``, with priorities made strict by the lottery.

    A frozen student who consents steps out of the waiting lists; one who does not blocks the seat.
    """
    proposals = students_propose(market, lotteries)
    consenting = market.students if consent is None else consent
    waitlists = {
        school: _ConsentWaitlist(rule, shortlist, lotteries.at(school), consenting)
        for school, shortlist in proposals.shortlists.items()
        if isinstance(rule := market.schools[school], Responsive)
    }
    improver = Improver(market, proposals.matching, waitlists)
    for _ in improver.cycles(lotteries.common.order):
        pass
    return improver.matching


class _ConsentWaitlist(CutoffWaitlist):
    def __init__(
        self, rule: Responsive, shortlist: Shortlist, lottery: Lottery, consenting: Container[str]
    ) -> None:
        super().__init__(rule.capacity, shortlist.holders(), shortlist.waiting()[ANYONE], lottery)
        self.consenting = consenting

    def successor(self, holder: str, frozen: Container[str]) -> str | None:
        while self.queue.front() is not None and (student := self.queue.first(None)):
            if student not in frozen:
                return student
            if student not in self.consenting:
                break
            self.withdraw(student)
        return None
