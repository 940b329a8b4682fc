"""Keeps the published waiting lists in their order, with whoever has joined since at the back.

The order becomes *turns* in the lottery, which the chains follow. An exchange that would still take
a latecomer past the list is cut short.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from picc_core.basics.lottery import Lottery
from picc_core.market.model import Market, Matching, demand, preferred
from picc_core.market.reduction import chooser_at, closed_in, reduced, short_of_minimum
from picc_core.mechanisms.efficient import Run, refill
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.second_round.seats import Seats
from picc_core.mechanisms.steps import Improvement
from picc_core.rules.engine.priority import PriorityRule


def turns(
    market: Market,
    seats: Seats,
    published: Mapping[str, Sequence[str]] | None,
    lotteries: Lotteries,
) -> dict[str, dict[str, int]]:
    """By school, the turn of each waiting student who cannot simply go by the lottery.

    Within a priority class an earlier turn comes first, and the lottery orders each turn.
    """
    start = {student: seats.kept.get(student) for student in market.students}
    waiting = demand(reduced(market), start)[1]
    if published is None:  # a bare table: whoever it names has been waiting since then
        published = _inferred(market, seats, waiting, lotteries)
    found = {}
    last_turn, late = len(market.students), set(seats.late)
    for school, now in waiting.items():
        known = set(now).intersection(published.get(school, ()))
        in_order = [i for i in published.get(school, ()) if i in known]
        own = _turns_in(in_order, market, school, lotteries)
        own |= {i: last_turn + (i in late) for i in now if i not in known}
        if own:
            found[school] = own
    return found


def _inferred(
    market: Market, seats: Seats, waiting: Mapping[str, list[str]], lotteries: Lotteries
) -> dict[str, list[str]]:
    late = set(seats.late)
    displaced = seats.displaced
    lists = {}
    for school, now in waiting.items():
        known = [
            i
            for i in now
            if i not in late and (i not in displaced or _prefers(market, i, school, displaced[i]))
        ]
        lists[school] = lotteries.arrange(chooser_at(market)[school].name, known)
    return lists


def _prefers(market: Market, student: str, school: str, other: str) -> bool:
    return other in market.schools and school in preferred(market, student, other)


def _turns_in(
    waiting: list[str], market: Market, school: str, lotteries: Lotteries
) -> dict[str, int]:
    """A new turn begins wherever the list puts a better ticket behind a worse one of its class."""
    ticket = Lottery(lotteries.arrange(chooser_at(market)[school].name, waiting)).position
    rule = market.schools[school]
    latest: dict[int | None, tuple[int, int]] = {}
    found = {}
    for student in filter(rule.is_eligible, waiting):
        tier = rule.priority.tier(student) if isinstance(rule, PriorityRule) else None
        turn, ticket_before = latest.get(tier, (0, -1))
        turn += ticket[student] < ticket_before
        latest[tier] = turn, ticket[student]
        if turn:
            found[student] = turn
    return found


def improved_in_turn(
    market: Market, run: Run, lotteries: Lotteries, improve: Callable[[Run], Run]
) -> Run:
    """Where an indifferent student makes room for a latecomer, the seat goes by the list."""
    while True:
        done, trial = len(run.improvements), improve(run.copy())
        for step in trial.improvements[done:]:
            if other := _by_the_list(market, run, step, lotteries):
                run = other
                break
            run.take([step])
        else:
            return trial


def _by_the_list(market: Market, run: Run, step: Improvement, lotteries: Lotteries) -> Run | None:
    """The chain as far as its first latecomer, and then the waiting lists' own chains."""
    if step.kind != "chain" or not step.making_room:
        return None
    for done, (student, _, school) in enumerate(step.moves):
        is_gainer = done and student not in step.making_room
        if is_gainer and _passes_someone(market, run.matching, student, school, lotteries):
            moves = step.moves[:done]
            room = tuple(move.student for move in moves if move.student in step.making_room)
            other, reduction = run.copy(), reduced(market, closed_in(market, run.matching))
            other.take([replace(step, moves=moves, making_room=room)])
            made_room = dict(other.matching)
            is_filled = (
                refill(reduction, other, lotteries.within(reduction))
                and other.matching != made_room
            )
            return other if is_filled and not short_of_minimum(market, other.matching) else None
    return None


def _passes_someone(
    market: Market, matching: Matching, student: str, school: str, lotteries: Lotteries
) -> bool:
    turns = lotteries.turns.get(school, {})
    return student in turns and any(
        turns.get(other, 0) < turns[student] and school in preferred(market, other, matching[other])
        for other in market.applicants[school]
    )
