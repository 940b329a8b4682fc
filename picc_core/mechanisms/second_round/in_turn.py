"""Keeps the exchanges of a second round from taking a latecomer past the waiting list."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from picc_core.market.model import Market, Matching, preferred
from picc_core.market.reduction import closed_in, reduced, short_of_minimum
from picc_core.mechanisms.efficient import Run, refill
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import Improvement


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
