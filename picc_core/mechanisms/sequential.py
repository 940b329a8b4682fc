"""Deferred acceptance for one market under many lotteries, where nobody looks at the rounds.

The order of applications does not change the outcome. So students apply one at a time, luckiest
first, along lists whose priorities were looked up once for all the lotteries.
"""

from __future__ import annotations

from heapq import heappush, heapreplace

from picc_core.basics.bulk import gather
from picc_core.market.model import Market, per_market
from picc_core.market.reduction import responsive_rules
from picc_core.mechanisms.deferred import Proposals, students_propose
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.rules.engine.shortlists import CutoffShortlist


def without_rounds(market: Market, lotteries: Lotteries) -> Proposals:
    """As ``students_propose``, but faster for strict lists, responsive schools and one lottery."""
    rules = responsive_rules(market)
    if rules is None or market.tied or lotteries.per_school:
        return students_propose(market, lotteries)
    lottery = lotteries.common
    size, shortlists = lottery.size, [CutoffShortlist(rule, lottery) for rule in rules.values()]
    heaps, rejected = [each.heap for each in shortlists], [each.rejected for each in shortlists]
    room = [rule.capacity for rule in rules.values()]
    # The key from which on each school rejects at once. At first only one without seats does.
    cutoffs = [(rule.priority.last + 1) * size if rule.capacity else 0 for rule in rules.values()]
    lists = list(map(iter, gather(_applications(market), lottery.order)))
    free = list(range(size - 1, -1, -1))
    while free:
        position = free.pop()
        for school, key in lists[position]:
            key += position
            if key >= cutoffs[school]:
                rejected[school].append(key)
                continue
            heap = heaps[school]
            if room[school]:
                room[school] -= 1
                heappush(heap, -key)
            else:
                loser = -heapreplace(heap, -key)
                rejected[school].append(loser)
                free.append(loser % size)
            if not room[school]:
                cutoffs[school] = -heap[0]
            break
    matching: dict[str, str | None] = dict.fromkeys(market.students)
    for name, shortlist in zip(rules, shortlists, strict=True):
        matching.update(dict.fromkeys(shortlist.holders(), name))
    return Proposals(matching, dict(zip(rules, shortlists, strict=True)), [])


@per_market
def _applications(market: Market) -> dict[str, list[tuple[int, int]]]:
    """For each student, the numbers of the schools that can take them, and their tier as a key."""
    size, rules = len(market.students), responsive_rules(market) or {}
    schools = {s: (k, rules[s].priority.tier) for k, s in enumerate(rules)}
    return {
        student: [
            (number, tier * size)
            for number, tier_of in gather(schools, prefs)
            if (tier := tier_of(student)) is not None
        ]
        for student, prefs in market.students.items()
    }
