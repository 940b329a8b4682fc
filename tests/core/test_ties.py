"""Ties in students' own lists, against enumeration."""

import json
import random
from itertools import pairwise, product

import pytest
from hypothesis import given

import picc_core as picc
from picc_core.audit.efficiency import by_exchanges
from picc_core.audit.seat_graph import SeatGraph
from picc_core.basics.lottery import draw
from picc_core.mechanisms import efficient
from picc_core.mechanisms.exchanging import bitsets, exchanges
from picc_core.rules.engine.access import FREE, PricedAccess
from tests.support.brute import Brute
from tests.support.checks import check_every_step, check_market, making_room
from tests.support.files import INPUTS
from tests.support.markets import (
    CONSTRUCTED,
    FIVE,
    GENERAL,
    fewer,
    random_market,
    randoms,
    shuffled,
    with_ties,
)

by_rule = pytest.mark.parametrize("rule", CONSTRUCTED)


def tied_market(rng, rules, **sizes):
    return with_ties(rng, random_market(rng, rules, **sizes))


@by_rule
@fewer
@given(rng=randoms)
def test_small_markets(rule, rng):
    brute, market, stable = check_market(rng, tied_market(rng, [rule]))
    # What large markets rest on must be right without enumeration to fall back on.
    for matching in shuffled(rng, stable)[:10]:
        claim = by_exchanges(market, matching).efficient
        assert claim is not None or rule != "responsive"
        assert claim in (None, brute.is_undominated(matching, stable))


@fewer
@given(rng=randoms)
def test_markets_of_any_rules(rng):
    data = tied_market(rng, [*GENERAL, "responsive"], students=4)
    brute, market, stable = check_market(rng, data)
    listing = picc.stable_matchings(market)
    assert len(listing) == len(stable)
    for each in listing:
        assert each.constrained_efficient is brute.is_undominated(each.matching, stable)


@given(rng=randoms)
def test_prices_say_who_may_take_a_seat_as_the_definition_does(rng):
    data = tied_market(rng, CONSTRUCTED, students=8, seats=[2, 3, 4])
    brute, market = Brute(data), picc.Market.from_dict(data)
    matching = picc.run(market, "school-da", rng.randrange(99)).matching
    for school, cluster in SeatGraph(market, matching, sorted(matching)).cluster_at.items():
        access, held = cluster.access, brute.holders(matching, school)

        def keeps(kept, school=school):
            return kept in brute.choices(school, kept | brute.waiting(matching, school))

        for place, leavers in [(FREE, [None]), *access.places.items()]:
            for j in leavers:
                assert j is None or (place in access.emptiable()) is keeps(held - {j})
                allowed = {i for i in access.interested if keeps(held - {j} | {i})}
                assert set(access.entrants(place, access.interested)) == allowed
                assert {i for i in access.interested if place in access.entries(i)} == allowed


@by_rule
@pytest.mark.parametrize("bits", [0, 10**6], ids=["on demand", "as bits"])
def test_larger_markets_stay_stable_at_every_step(rule, bits, monkeypatch):
    monkeypatch.setattr(bitsets, "_BITS_FOR_EACH_EDGE", bits)
    steps = 0
    for seed in range(4):
        data = tied_market(random.Random(seed), [rule], students=40, schools=7, seats=range(3, 9))
        market = picc.Market.from_dict(data)
        result = picc.solve(market, seed, lottery="per-school")
        check_every_step(market, result)
        for step in result.improvements:
            assert len(step.making_room) < len(step.moves) and step.kind != "search"
        assert result.verification.exchange_free
        steps += len(result.improvements)
    assert steps >= 3


@given(rng=randoms)
def test_the_sweep_alone_makes_responsive_markets_efficient(rng):
    """In ``solve`` the verifier's witnesses would make up for what it misses."""
    data = tied_market(rng, ["responsive"], students=rng.choice([6, 30]), schools=5)
    brute, market = Brute(data), picc.Market.from_dict(data)
    matching = dict(picc.run(market, "school-da", rng.randrange(99)).matching)
    for step in exchanges(market, dict(matching), shuffled(rng, matching)):
        before = dict(matching)
        matching |= {student: target for student, _, target in step.moves}
        assert all(before[student] == source for student, source, _ in step.moves)
        assert all(a.source == b.target for a, b in pairwise(step.moves))
        assert brute.dominates(matching, before) and picc.verify(market, matching).stable
        assert sorted(step.making_room) == sorted(making_room(brute, before, matching))
    assert picc.verify(market, matching).constrained_efficient


@by_rule
def test_remembered_terms_are_those_that_would_be_worked_out(rule, monkeypatch):
    price = PricedAccess._price

    def checked(access):
        is_due = access._is_stale or access._growth
        price(access)
        if is_due:
            worst = {place: max(seated.values()) for place, seated in access.seating.occupied()}
            terms = (
                [cohort.limits for cohort in access.cohorts],
                access._emptiable,
                access._is_simple,
            )
            assert terms == access._terms_at(access.fronts(), worst)

    monkeypatch.setattr(PricedAccess, "_price", checked)
    for seed in range(4):
        data = tied_market(random.Random(seed), [rule], students=60, schools=5, seats=range(6, 14))
        assert picc.solve(picc.Market.from_dict(data), seed).verification.exchange_free


def test_an_exchange_that_the_sweep_misses_is_taken_from_the_verifier(monkeypatch):
    market = picc.loads(ROOM)
    swept = picc.solve(market, start={"Ana": "N"}).improvements
    monkeypatch.setattr(efficient, "exchanges", lambda *_: ())
    assert picc.solve(market, start={"Ana": "N"}).improvements == swept != ()


@fewer
@given(rng=randoms)
def test_input_order_changes_nothing(rng):
    data = tied_market(rng, FIVE, students=25, schools=6, seats=range(3, 6))
    other = {key: {k: each[k] for k in shuffled(rng, each)} for key, each in data.items()}
    first, second = (picc.solve(picc.Market.from_dict(each)) for each in (data, other))
    assert first.to_dict() == second.to_dict()


@given(rng=randoms)
def test_the_start_is_deferred_acceptance_with_the_ties_broken(rng):
    data, seed = tied_market(rng, FIVE, students=12), rng.randrange(99)
    market, broken = (picc.Market.from_dict(each) for each in (data, {**data, "tie_seed": seed}))
    start = picc.solve(broken, seed).initial
    assert picc.solve(market, seed).initial == picc.run(market, "da", seed).matching == start


@pytest.mark.parametrize("padding", [0, 30])
def test_no_exchange_does_not_mean_efficient_under_a_quota(padding):
    data = json.loads((INPUTS / "ties-under-a-quota.json").read_bytes())
    for k in range(padding):
        data["students"][f"p{k}"] = [["Left", "Right"]]
        data["schools"] |= {side: {"capacity": padding} for side in ("Left", "Right")}
        data["matching"][f"p{k}"] = "Left"
    market = picc.Market.from_dict(data)
    verdict, result = picc.verify(market), picc.solve(market)
    assert (verdict.stable, verdict.exchange_free) == (True, True)
    assert verdict.constrained_efficient is False
    assert "Kit moves to South (just as good, to make room)" in verdict.witness.text
    assert result.matching["Jo"] == "East" and result.constrained_efficient


def test_two_allowed_changes_at_one_school_may_together_break_stability():
    """Tess may replace Abe and Bea may replace Tom, but then Wyn of type a would displace Bob."""
    hub = {
        "rule": "laminar-concave",
        "capacity": 3,
        "groups": [
            {"members": ["Abe", "Wyn"], "values": [0, 4, 4]},
            {"members": ["Bea", "Bob"], "values": [0, 4, 4]},
            *({"members": [i], "values": [0, 9]} for i in ("Abe", "Bea", "Tom", "Tess")),
            {"members": ["Wyn"], "values": [0, 1]},
            {"members": ["Bob"], "values": [0, 1]},
        ],
    }
    students = {
        "Abe": ["Left", "Hub"],
        "Bea": [["Hub", "Left"]],
        "Tom": [["Hub", "Right"]],
        "Tess": [["Hub", "Right"]],
        "Bob": ["Hub"],
        "Wyn": ["Hub"],
    }
    data = {
        "students": students,
        "schools": {"Hub": hub, "Left": {"capacity": 1}, "Right": {"capacity": 1}},
    }
    matching = {
        "Abe": "Hub",
        "Bea": "Left",
        "Tom": "Hub",
        "Tess": "Right",
        "Bob": "Hub",
        "Wyn": None,
    }
    brute, market = Brute(data), picc.Market.from_dict(data)
    assert brute.is_stable(matching) and brute.exchanges(matching)
    assert not any(map(brute.is_stable, brute.exchanges(matching)))
    assert by_exchanges(market, matching).exchange_free
    assert picc.solve(market, start=matching).matching == matching


ROOM = "Students\nAna: N = S > E\nBen: N\nSchools\nN (1): Ana\nS (1)\nE (1)"


def test_ranks_are_the_students_own_and_steps_say_who_makes_room():
    market = picc.loads(ROOM)
    witness = picc.verify(market, {"Ana": "N"}).witness
    assert (witness.kind, witness.data["making_room"]) == ("chain", ["Ana"])
    result = picc.solve(market, start={"Ana": "N"})
    assert (result.matching, result.improved) == ({"Ana": "S", "Ben": "N"}, ["Ben"])
    assert result.to_dict()["improvements"][0]["making_room"] == ["Ana"]
    assert result.explain("Ana").summary == "Ana gets S, their 1st choice."
    assert picc.compare(market).entries["picc"].ranks == (2,)


@pytest.mark.parametrize("mechanism", ["da", "school-da", "boston", "ttc", "eadam"])
def test_other_mechanisms_say_that_they_break_the_ties(mechanism):
    assert "a lottery broke the ties in students'" in " ".join(
        picc.run(picc.loads(ROOM), mechanism).notes
    )


def test_a_students_ties_are_drawn_by_the_documented_recipe():
    schools = ["Zoë", "aB3x", "Ab3x", "North  Side", "x", "Y"]
    for seed, tie in product(range(5), [schools, schools[3:]]):
        data = {"students": {"Åsa B": [tie]}, "schools": {s: {"capacity": 1} for s in schools}}
        market = picc.Market.from_dict({**data, "tie_seed": seed})
        assert list(market.students["Åsa B"]) == draw(tie, seed, "ties", "Åsa B")


def test_the_exchange_graph_has_only_cycles_in_which_someone_gains():
    market = picc.loads("Students\nA: N = S\nB: N = S\nC: N > S\nSchools\nN (1)\nS (2)")
    graph = picc.exchange_graph(market, {"A": "N", "B": "S", "C": "S"})
    assert graph.edges["A"] == ("B", "C") and graph.psics() == [("A", "C")]
