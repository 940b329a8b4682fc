"""Each rule against its definition."""

import pickle

import pytest
from hypothesis import given

import picc_core as picc
from picc_core.basics.lottery import Lottery
from tests.support.brute import Brute, subsets
from tests.support.markets import CONSTRUCTED, GENERAL, random_market, randoms, shuffled


@pytest.mark.parametrize("rule", CONSTRUCTED + GENERAL)
@given(rng=randoms)
def test_best_sets_are_those_of_the_definition(rule, rng):
    data = random_market(rng, [rule], students=6, schools=1, seats=range(5))
    brute, school = Brute(data), picc.Market.from_dict(data).schools["s0"]
    for offered in rng.sample(subsets(data["students"])[-25:], 3):
        best = brute.choices("s0", offered)
        assert set(school.choices(offered)) == best
        assert {chosen for chosen in subsets(offered) if school.accepts(chosen, offered)} == best


@pytest.mark.parametrize("rule", CONSTRUCTED)
@given(rng=randoms)
def test_a_shortlist_holds_the_best_set_that_the_lottery_favours(rule, rng):
    data = random_market(rng, [rule], students=8, schools=1, seats=range(6))
    brute, order = Brute(data), shuffled(rng, data["students"])
    shortlist = picc.Market.from_dict(data).schools["s0"].shortlist(Lottery(order))
    arrivals, offered, rejected = shuffled(rng, order), frozenset(), []
    while arrivals:
        size = rng.choice([1, 1, 3])
        batch, arrivals = arrivals[:size], arrivals[size:]
        offered = offered.union(batch)
        rejected += shortlist.admit(batch)
        best = max(brute.choices("s0", offered), key=lambda s: [i in s for i in order])
        assert sorted(shortlist.holders()) == sorted(best)
        assert sorted(rejected) == sorted(offered - best)


@given(rng=randoms)
def test_markets_survive_saving_and_pickling(rng):
    market = picc.Market.from_dict(random_market(rng, CONSTRUCTED + GENERAL, students=4))
    assert picc.Market.from_dict(market.to_dict()) == market
    assert pickle.loads(pickle.dumps(market)) == market


def test_decimals_are_exact():
    groups = [{"members": [i], "values": [0, w]} for i, w in {"a": 0.1, "b": 0.2, "c": 0.3}.items()]
    school = {"rule": "laminar-concave", "groups": groups}
    market = picc.Market.from_dict({"students": {i: [] for i in "abc"}, "schools": {"s": school}})
    assert market.schools["s"].value("ab") == market.schools["s"].value("c")
