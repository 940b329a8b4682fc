"""What follows from a matching: waiting lists, and offers of the seats that are left."""

from __future__ import annotations

from random import Random

from picc_core.market.model import Market, Matching, demand, may_join
from picc_core.market.reduction import Chooser, chooser_at, closed_in, reduced
from picc_core.market.teams import joined, parties
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import SeatedRule


def waiting_lists(market: Market, matching: Matching, lotteries: Lotteries) -> dict[str, list[str]]:
    market = joined(market)
    reduction = reduced(market)
    lists = demand(reduction, matching)[1]
    for school, rule in market.schools.items():
        chooser = chooser_at(reduction)[school]
        waiting = lotteries.arrange(chooser.name, lists[school])
        if turns := lotteries.turns.get(school):
            waiting.sort(key=lambda student: turns.get(student, 0))
        if isinstance(rule, PriorityRule):
            tiers = rule.priority.costs(waiting)
            waiting = [
                *sorted(tiers, key=tiers.__getitem__),
                *(i for i in waiting if i not in tiers),
            ]
        lists[school] = sorted(waiting, key=lambda i: not rule.is_eligible(i))
    return lists


def offers(market: Market, matching: Matching, lotteries: Lotteries) -> dict[str, str]:
    """In lottery order, each unplaced party draws one of the schools that can still take it.

    A team is offered one school that none of its members lists.
    """
    reduction = reduced(joined(market))
    holders, closed = demand(reduction, matching)[0], closed_in(market, matching)
    room = {s: rule.capacity for s, rule in market.schools.items() if rule.capacity is not None}
    room = {school: seats - len(holders[school]) for school, seats in room.items()}
    spare = [s for s in sorted(market.schools) if s not in closed and room.get(s, 1)]
    at = chooser_at(reduction)
    takers = {c: _Taker(c, c.applications(holders)) for c in {at[school] for school in spare}}
    rng, made = Random(f"{lotteries.seed}:offers"), dict[str, str]()
    for party in parties(market, (i for i in lotteries.common.order if matching[i] is None)):
        untried = spare
        for i in party:
            untried = [s for s in untried if s not in market.students[i] and may_join(market, i, s)]
        while untried and party[0] not in made:
            school = untried.pop(int(rng.random() * len(untried)))
            if takers[at[school]].takes([at[school].application(i, school) for i in party]):
                made |= dict.fromkeys(party, school)
                room[school] = room.get(school, 0) - len(party)
                if not room[school]:
                    spare.remove(school)
    return made


class _Taker:
    def __init__(self, chooser: Chooser, holders: list[str]) -> None:
        self.rule, self.held = chooser.rule, list(holders)
        self.seating = self.rule.seating(holders) if isinstance(self.rule, SeatedRule) else None

    def takes(self, applicants: list[str]) -> bool:
        """Seat them all, if that gives one of the school's best sets, and say whether it did."""
        rule, seating = self.rule, self.seating
        if seating is not None and isinstance(rule, SeatedRule) and len(applicants) == 1:
            costs = rule.costs_of(applicants[0])
            fits = any(bonus >= costs[line] for line, bonus in seating.openings(costs).items())
            fits = fits and not rule.conflict(applicants)
        else:
            offered = [*self.held, *applicants]
            is_defined = seating is None or not rule.conflict(offered)
            fits = is_defined and rule.accepts(offered, offered)
        if not fits:
            return False
        self.held += applicants
        if seating is not None:
            for applicant in applicants:
                seating.add(applicant)
        return True
