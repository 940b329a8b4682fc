"""Gives the free seats to those who wait for them, and takes no school below its minimum."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market
from picc_core.market.reduction import reduced
from picc_core.mechanisms.efficient import Run, refill
from picc_core.mechanisms.lotteries import Lotteries

Passed = tuple[str, str]
"""A student, and a school at which they are passed over because their own school needs them."""


def filled(
    market: Market, start: Run, closed: Collection[str], lotteries: Lotteries
) -> tuple[Run, list[Passed]]:
    """A student may leave a school at its minimum if someone follows, so that is tried first."""
    sizes = Counter(start.matching.values())
    floors = {school: min(least, sizes[school]) for school, least in market.minimum.items()}

    def attempt(passed: list[Passed]) -> tuple[Run, list[Passed]]:
        run, reduction = start.copy(), reduced(passing_over(market, passed), closed)
        if not refill(reduction, run, lotteries.within(reduction)):
            cause = say("revision.impossible", "No stable matching keeps every published seat.")
            raise MarketError(cause)
        return run, _moves_too_many(start, run, floors)

    passed: list[Passed] = []
    run, too_many = attempt(passed)
    while too_many:
        passed += too_many
        run, too_many = attempt(passed)
    # Passing one student over sends others elsewhere, which may have made it needless.
    for each in list(passed):
        school = start.matching[each[0]]
        if school and list(run.matching.values()).count(school) > floors[school]:
            fewer = [other for other in passed if other != each]
            other, too_many = attempt(fewer)
            if not too_many:
                run, passed = other, fewer
    return run, passed


def _moves_too_many(start: Run, run: Run, floors: Mapping[str, int]) -> list[Passed]:
    """For each school that has fallen short, the last to leave it, and where they went."""
    sizes = Counter(run.matching.values())
    missing = {school: least - sizes[school] for school, least in floors.items()}
    found = []
    for step in reversed(run.improvements[len(start.improvements) :]):
        for student, source, _ in reversed(step.moves):
            target = run.matching[student]
            if (
                source
                and target
                and source == start.matching[student]
                and missing.get(source, 0) > 0
            ):
                missing[source] -= 1
                found.append((student, target))
    return found


def passing_over(market: Market, passed: Collection[Passed]) -> Market:
    if not passed:
        return market
    never = dict(market.never)
    for student, school in passed:
        never[student] = never.get(student, frozenset()) | {school}
    return replace(market, never=never)
