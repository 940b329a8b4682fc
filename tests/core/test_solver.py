"""The solver and the verifier against enumeration."""

import random

import pytest
from hypothesis import given

import picc_core as picc
from tests.support.brute import Brute
from tests.support.markets import CONSTRUCTED, GENERAL, random_market, randoms, shuffled

EACH_AND_MIXED = [*([rule] for rule in CONSTRUCTED), CONSTRUCTED]
by_rule = pytest.mark.parametrize("rules", EACH_AND_MIXED, ids=[*CONSTRUCTED, "mixed"])


def replay(brute, matching, witness):
    """A witness shows what it claims to."""
    data = witness.data
    if witness.kind == "unacceptable":
        assert matching[data["student"]] == data["school"] not in brute.prefs[data["student"]]
    elif witness.kind == "blocking":
        held = brute.holders(matching, data["school"])
        assert set(data["students"]) <= brute.waiting(matching, data["school"])
        assert held not in brute.choices(data["school"], held.union(data["students"]))
    elif witness.kind == "vacancy":
        held, waiting = (
            brute.holders(matching, data["school"]),
            brute.waiting(matching, data["school"]),
        )
        assert data["student"] in waiting
        assert held | {data["student"]} in brute.choices(data["school"], held | waiting)
    else:
        better = data.get("matching")
        if witness.kind == "cycle":
            ring = data["students"]
            better = matching | {ring[k - 1]: matching[j] for k, j in enumerate(ring)}
        assert better != matching and brute.at_least(better, matching) and brute.is_stable(better)


def check_result(brute, result, stable):
    matching = dict(result.initial)
    assert matching in stable
    for step in result.improvements:
        before = dict(matching)
        for student, source, target in step.moves:
            assert matching[student] == source
            matching[student] = target
        assert matching in stable and brute.at_least(matching, before)
    assert result.matching == matching
    assert brute.is_undominated(matching, stable)
    assert result.stable and result.constrained_efficient


def check_market(rng, data):
    brute, market = Brute(data), picc.Market.from_dict(data)
    stable = brute.stable_matchings()
    result = picc.solve(market, rng.randrange(99), lottery=rng.choice(["single", "per-school"]))
    if stable:
        check_result(brute, result, stable)
    else:
        assert (result.stable, result.to_dict()["matching"]) == (False, None)
        assert "No stable matching exists." in result.notes
    starts = shuffled(rng, stable)[:8]
    for start in starts:
        check_result(brute, picc.solve(market, start=start), stable)
    anywhere = [
        {i: rng.choice([*data["schools"], None]) for i in data["students"]} for _ in range(6)
    ]
    for matching in starts + anywhere:
        verdict, is_stable = picc.verify(market, matching), matching in stable
        assert verdict.stable is is_stable
        assert verdict.maximal is (is_stable and brute.is_maximal(matching))
        assert verdict.constrained_efficient is (
            is_stable and brute.is_undominated(matching, stable)
        )
        if not verdict.constrained_efficient:
            replay(brute, matching, verdict.witness)
    return brute, market, stable


@by_rule
@given(rng=randoms)
def test_pi_and_lad_markets(rules, rng):
    check_market(rng, random_market(rng, rules))


@given(rng=randoms)
def test_markets_of_any_rules(rng):
    data = random_market(rng, [*GENERAL, "responsive"], students=4, schools=rng.choice([2, 3]))
    brute, market, stable = check_market(rng, data)
    listing = picc.stable_matchings(market)
    assert len(listing) == len(stable)
    for each in listing:
        assert each.matching in stable
        assert each.constrained_efficient is brute.is_undominated(each.matching, stable)


@by_rule
def test_the_random_markets_often_need_a_cycle(rules):
    """Otherwise a solver that skipped improvement would pass."""
    needed = 0
    for seed in range(60):
        rng = random.Random(seed)
        market = picc.Market.from_dict(random_market(rng, rules))
        starts = shuffled(rng, [each.matching for each in picc.stable_matchings(market)])[:8]
        steps = [step for s in starts for step in picc.solve(market, start=s).improvements]
        needed += any(step.kind == "cycle" for step in steps)
    assert needed >= 5


@by_rule
@given(rng=randoms)
def test_larger_markets_stay_stable_at_every_step(rules, rng):
    data = random_market(rng, rules, students=40, schools=7, seats=range(3, 9))
    market = picc.Market.from_dict(data)
    result = picc.solve(market, lottery="per-school")
    matching = dict(result.initial)
    for step in result.improvements:
        matching |= {move.student: move.target for move in step.moves}
        assert picc.verify(market, matching).stable


@given(rng=randoms)
def test_input_order_changes_nothing(rng):
    def scrambled(mapping):
        return {key: mapping[key] for key in shuffled(rng, mapping)}

    data = random_market(rng, CONSTRUCTED, students=30, schools=6, seats=range(3, 7))
    other = {key: scrambled(value) for key, value in data.items()}
    first, second = (
        picc.solve(picc.Market.from_dict(d), lottery="per-school") for d in (data, other)
    )
    assert first.to_dict() == second.to_dict()


@given(rng=randoms)
def test_the_oracle_path_agrees_with_the_fast_one(rng):
    data = random_market(rng, CONSTRUCTED, students=9, schools=4)
    market = picc.Market.from_dict(data)
    oracles = {
        school: picc.rule_from_oracle(rule.accepts, pi=True, lad=True)
        for school, rule in market.schools.items()
    }
    slow = picc.solve(picc.Market.from_dict({**data, "schools": oracles}), lottery="per-school")
    fast = picc.solve(market, lottery="per-school")
    assert (slow.initial, slow.matching) == (fast.initial, fast.matching)
    assert set(slow.verification.grounds.values()) == {"vouched"}


@given(rng=randoms)
def test_exchange_graph(rng):
    data = random_market(rng, [*CONSTRUCTED, "utility"])
    brute, market = Brute(data), picc.Market.from_dict(data)
    for matching in shuffled(rng, brute.stable_matchings())[:4]:
        edges = picc.exchange_graph(market, matching).edges
        assert {(i, j) for i in edges for j in edges[i]} == brute.edges(matching)
