"""What closes, what opens again, and what is kept open, against enumeration."""

import random
from collections import Counter

import pytest

import picc_core as picc
from picc_core.mechanisms import reopening
from picc_core.mechanisms.placing import goal
from tests.support.allocation import Allocation, closing_market
from tests.support.markets import CONSTRUCTED, FIVE, shuffled

FLOWS = [["responsive"], ["responsive", "quotas"]]
RULES = [*FLOWS, FIVE, CONSTRUCTED, ["utility", "feasible-sets", "responsive"]]


def markets(count, kinds=RULES, start=0):
    for seed in range(start, start + count):
        rng = random.Random(seed)
        brute = Allocation(data := closing_market(rng, kinds[seed % len(kinds)]))
        if brute.can_keep_promises():
            yield rng, brute, picc.Market.from_dict(data), brute.stable_matchings()


def deferred(market, **draw):
    try:
        return picc.run(market, "da", **draw).matching
    except picc.MarketError:
        return None


def check_default_goal(rng, brute, market, stable, seen):
    draw = {"seed": rng.randrange(99), "lottery": rng.choice(["single", "per-school"])}
    try:
        result = picc.solve(market, **draw)
    except picc.MarketError as error:
        assert error.problems[0].code == "minimum.promised" and not stable
        seen["refused"] += 1
        return
    assert result.stable is bool(stable)
    if not stable:
        return
    matching, closed = result.matching, brute.closed(result.matching)
    assert matching in stable and result.constrained_efficient and brute.is_efficient(matching)
    if start := deferred(market, **draw):
        assert start == result.initial and brute.at_least(matching, start)
        seen["opened"] += bool(brute.closed(start) - closed)
        seen["closed"] += bool(closed - brute.closed(start))
    else:
        seen["promise kept"] += bool(market.promised)
    for step in result.improvements:
        start = (start or result.initial) | {student: to for student, _, to in step.moves}
        assert start in stable
    for other in stable:
        assert not brute.dominates(other, matching)
        if brute.at_least(other, matching) and result.verification.method == "theorem":
            assert not brute.closed(other) < closed


def check_verdicts(rng, brute, market, stable, seen):
    listed = {tuple(each.matching.items()): each for each in picc.stable_matchings(market)}
    assert listed.keys() == {tuple(matching.items()) for matching in stable}
    for matching in shuffled(rng, stable)[:4]:
        verdict, is_efficient = picc.verify(market, matching), brute.is_efficient(matching)
        assert verdict.constrained_efficient is is_efficient
        assert listed[tuple(matching.items())].constrained_efficient is is_efficient
        better = (m for m in brute.matchings() if brute.dominates(m, matching))
        if is_efficient and any(brute.is_stable_without(m, brute.closed(matching)) for m in better):
            seen["held back"] += 1
        result = picc.solve(market, start=matching)
        assert result.matching in stable and brute.at_least(result.matching, matching)


def check_most_placed(rng, brute, market, stable, seen):
    if not stable:
        return
    result = picc.solve(market, rng.randrange(99), goal="most-placed")
    own, best = brute.score(result.matching), min(map(brute.score, stable))
    assert result.matching in stable and brute.is_efficient(result.matching)
    assert result.placing.by_default <= result.placing.placed == -own[0]
    assert -best[0] <= result.placing.bound
    assert own == best or not result.placing.exact
    seen["exact" if result.placing.exact else "inexact"] += 1
    seen["gain"] += result.placing.placed > result.placing.by_default


@pytest.fixture(params=["enumerating", "as if large"])
def size(request, monkeypatch):
    if request.param == "as if large":
        monkeypatch.setattr(goal, "_FEW_CANDIDATES", 0)
        monkeypatch.setattr(reopening, "_FEW_CANDIDATES", 0)
    return request.param


def test_the_default_goal_improves_on_deferred_acceptance_and_nothing_improves_on_it(size):
    seen = Counter()
    for each in markets(150, RULES if size == "enumerating" else FLOWS):
        check_default_goal(*each, seen)
    assert all(seen[kind] for kind in ("opened", "closed", "promise kept", "refused"))


def test_a_better_matching_must_keep_the_minimums():
    seen = Counter()
    for each in markets(150):
        check_verdicts(*each, seen)
    assert seen["held back"]


def test_most_placed_is_exact_only_where_it_is(size):
    seen = Counter()
    for each in markets(100):
        check_most_placed(*each, seen)
    assert seen["gain"] and bool(seen["inexact"]) is (size == "as if large")
