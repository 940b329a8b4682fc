"""The goal of placing the most students."""

import random
from itertools import product

import pytest
from hypothesis import given

import picc_core as picc
from picc_core.mechanisms.placing import goal
from picc_core.mechanisms.placing.flow import Flow
from tests.support.allocation import Allocation, with_group, with_promises
from tests.support.markets import (
    CONSTRUCTED,
    fewer,
    random_market,
    randoms,
    shuffled,
    some,
    with_ties,
)


@pytest.fixture(autouse=True, scope="module")
def without_enumeration():
    """Small markets then take the paths that large ones take."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(goal, "_FEW_CANDIDATES", 0)
        yield


def sparse(rng, rules, **sizes):
    data = random_market(rng, rules, seats=(1, 2, 2, 3), **sizes)
    for entry in data["students"].values():
        entry["prefs"] = entry["prefs"][: rng.randint(1, 3)]
    return with_ties(rng, data)


@given(rng=randoms)
def test_exact_without_priorities(rng):
    data = sparse(rng, ["responsive"])
    data["schools"] = {s: {"capacity": spec["capacity"]} for s, spec in data["schools"].items()}
    for extend in some(rng, [with_group, with_promises]):
        extend(rng, data)
    brute = Allocation(data)
    if brute.can_keep_promises():
        result = picc.solve(picc.Market.from_dict(data), goal="most-placed")
        assert brute.is_stable(result.matching) and result.placing.exact
        assert brute.score(result.matching) == min(map(brute.score, brute.stable_matchings()))


@pytest.mark.parametrize("rules", [["responsive"], CONSTRUCTED], ids=["responsive", "mixed"])
@fewer
@given(rng=randoms)
def test_between_the_default_and_the_bound(rules, rng):
    data = sparse(rng, rules, students=6)
    if rng.random() < 0.3:
        with_promises(rng, data)
    brute = Allocation(data)
    if brute.can_keep_promises():
        market = picc.Market.from_dict(data)
        result, default = picc.solve(market, goal="most-placed"), picc.solve(market)
        most = -min(map(brute.score, brute.stable_matchings()))[0]
        assert brute.is_stable(result.matching) and brute.is_efficient(result.matching)
        assert brute.score(result.matching) <= brute.score(default.matching)
        assert (
            -brute.score(result.matching)[0]
            == result.placing.placed
            <= most
            <= result.placing.bound
        )


def test_larger_markets_gain_and_depend_on_the_seed_alone():
    gained = 0
    for seed in range(4):
        rng = random.Random(seed)
        data = sparse(rng, ["responsive"], students=60, schools=30)
        other = {key: {k: each[k] for k in shuffled(rng, each)} for key, each in data.items()}
        first, second = (
            picc.solve(picc.Market.from_dict(d), 1, goal="most-placed") for d in (data, other)
        )
        assert first.matching == second.matching and first.constrained_efficient
        gained += first.placing.placed - first.placing.by_default
    assert gained >= 4


@given(rng=randoms)
def test_a_flow_stays_cheapest_as_it_is_changed(rng):
    capacities = [rng.randint(0, 2) for _ in range(4)]
    flow, options, bounds = (
        Flow([3, 3, 4, 4], capacities, 4),
        [None] * 4,
        [(0, n) for n in capacities],
    )
    for turn in range(5):
        for i in some(rng, range(4), 0.4 if turn else 1):
            options[i] = {node: rng.randint(0, 3) for node in some(rng, range(3), 0.7)} | {4: 9}
            flow.allow(i, options[i])
        most = rng.randint(0, 3)
        bounds[turn % 3] = rng.choice([0, 0, rng.randint(0, most), most]), most
        flow.bound(turn % 3, *bounds[turn % 3])

        def fits(seats):
            sizes = [seats.count(node) for node in range(3)]
            sizes.append(sum(sizes[:2]))
            return all(low <= n <= high for n, (low, high) in zip(sizes, bounds, strict=True))

        costs = {s: sum(map(dict.get, options, s)) for s in product(*options) if fits(s)}
        assert flow.solve() is bool(costs)
        assert not costs or costs[tuple(flow.seats)] == min(costs.values())


def test_the_result_says_what_the_goal_cost_and_an_unknown_goal_is_refused():
    market = picc.loads("Students\nAna: N > S\nBen: N\nSchools\nN (1)\nS (1)\nLottery\nAna > Ben")
    result = picc.solve(market, goal="most-placed")
    assert result.matching == {"Ana": "S", "Ben": "N"} and result.goal == "most-placed"
    assert result.placing.summary() in result.notes and result.placing.by_default == 1
    assert result.placing.worse_off == 1
    with pytest.raises(picc.MarketError, match="most-placed"):
        picc.solve(market, goal="most")


@pytest.mark.parametrize("seed", range(20))
def test_a_flow_is_the_same_whether_or_not_its_steps_are_counted(seed):
    rng = random.Random(seed)
    flow = Flow([40 + k // 8 for k in range(40)] + [45] * 5, [3] * 40 + [20] * 5, 110)
    for student in range(110):
        options = {node: rng.randint(0, 2) for node in rng.sample(range(40), 3)}
        flow.allow(student, options | {flow.sink: 99})
    for node in rng.sample(range(40), 6):
        flow.bound(node, 2, 3)
    counted = flow.copy()
    assert flow.solve(budget=0) == counted.solve(budget=10**9)
    assert flow.seats == counted.seats and flow.work < counted.work
