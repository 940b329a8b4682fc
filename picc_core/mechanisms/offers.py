"""What follows from a matching: waiting lists, and offers of the seats that are left."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from picc_core.market.model import Market, Matching, demand, may_join
from picc_core.market.reduction import Chooser, chooser_at, closed_in, reduced
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import SeatedRule


def waiting_lists(market: Market, matching: Matching, lotteries: Lotteries) -> dict[str, list[str]]:
    core = reduced(market)
    lists = demand(core, matching)[1]
    for school, rule in market.schools.items():
        chooser = chooser_at(core)[school]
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
    """In lottery order, each unplaced student draws one of the schools that can still take them."""
    holders, closed = demand(reduced(market), matching)[0], closed_in(market, matching)
    room = {s: rule.capacity for s, rule in market.schools.items() if rule.capacity is not None}
    room = {school: seats - len(holders[school]) for school, seats in room.items()}
    spare = [s for s in sorted(market.schools) if s not in closed and room.get(s, 1)]
    at = chooser_at(reduced(market))
    takers = {c: _taker(c, c.applications(holders)) for c in {at[school] for school in spare}}
    luck, made = Random(f"{lotteries.seed}:offers"), {}
    for student in (i for i in lotteries.common.order if matching[i] is None):
        untried = [
            school
            for school in spare
            if school not in market.students[student] and may_join(market, student, school)
        ]
        while untried and student not in made:
            school = untried.pop(int(luck.random() * len(untried)))
            if takers[at[school]](at[school].application(student, school)):
                made[student] = school
                room[school] = room.get(school, 0) - 1
                if not room[school]:
                    spare.remove(school)
    return made


def _taker(chooser: Chooser, holders: list[str]) -> Callable[[str], bool]:
    """Seats an applicant if the school would as gladly have them as not, and says whether."""
    rule, held = chooser.rule, list(holders)
    seating = rule.seating(held) if isinstance(rule, SeatedRule) else None

    def take(applicant: str) -> bool:
        if seating is None or not isinstance(rule, SeatedRule):
            fits = rule.accepts([*held, applicant], [*held, applicant])
        else:
            costs = rule.costs_of(applicant)
            fits = any(bonus >= costs[line] for line, bonus in seating.openings(costs).items())
            fits = fits and not rule.conflict([applicant])
        if fits:
            held.append(applicant)
            if seating is not None:
                seating.add(applicant)
        return fits

    return take
