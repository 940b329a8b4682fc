"""Promised places, shared capacities and minimum sizes, against enumeration."""

import random
import warnings

import pytest
from hypothesis import given

import picc_core as picc
from picc_core.audit.efficiency import by_exchanges
from picc_core.audit.minimums import among_open
from picc_core.market.reduction import closed_in
from tests.support.allocation import Allocation, with_group, with_minimums, with_promises
from tests.support.checks import check_every_step
from tests.support.markets import (
    CONSTRUCTED,
    FIVE,
    fewer,
    random_market,
    randoms,
    shuffled,
    with_ties,
)

SHAREABLE = ["responsive", "quotas"]


def small(rng, rules, **sizes):
    data = random_market(rng, rules, **{"students": 4, "seats": (1, 2, 2, 3), **sizes})
    return with_ties(rng, data, rng.choice([0, 0.5]))


def check(rng, data):
    brute = Allocation(data)
    if not brute.can_keep_promises():
        with pytest.raises(picc.MarketError, match="keep"):
            picc.Market.from_dict(data)
        return
    market, stable = picc.Market.from_dict(data), brute.stable_matchings()
    listing = picc.stable_matchings(market)
    assert len(listing) == len(stable) and all(each.matching in stable for each in listing)
    for each in shuffled(rng, listing)[:5]:
        efficient, verdict = brute.is_efficient(each.matching), picc.verify(market, each.matching)
        assert verdict.stable and verdict.constrained_efficient is efficient
        assert each.constrained_efficient is efficient
        core = among_open(market, closed_in(market, each.matching))
        assert by_exchanges(core, each.matching).efficient in (None, efficient)
        for student in each.matching:
            picc.explain(market, each.matching, student)
    for _ in range(8):
        matching = {i: rng.choice([*data["schools"], None]) for i in data["students"]}
        assert picc.verify(market, matching).stable is (matching in stable)
    for goal in ("efficient", "most-placed"):
        try:
            result = picc.solve(
                market, rng.randrange(9), goal=goal, lottery=rng.choice(["single", "per-school"])
            )
        except picc.MarketError as error:
            assert market.minimum and market.promised and "cannot close" in str(error)
            continue
        assert result.stable is bool(stable)
        if stable:
            assert result.matching in stable and brute.is_efficient(result.matching)
            assert set(result.closed) == brute.closed(result.matching)
            assert picc.revise(market, result.matching, result.seed).matching == result.matching
        if stable and goal == "most-placed" and not market.minimum:
            assert brute.score(result.matching) == min(map(brute.score, stable))


@pytest.mark.parametrize("rule", [*CONSTRUCTED, "utility", "feasible-sets", "committee"])
def test_promises(rule):
    for seed in range(12):
        rng = random.Random(seed)
        check(rng, with_promises(rng, small(rng, [rule])))


@fewer
@given(rng=randoms)
def test_shared_capacities(rng):
    check(rng, with_group(rng, small(rng, SHAREABLE)))


@fewer
@given(rng=randoms)
def test_minimum_sizes(rng):
    check(rng, with_minimums(rng, small(rng, FIVE)))


@given(rng=randoms)
def test_all_together(rng):
    check(rng, with_minimums(rng, with_promises(rng, with_group(rng, small(rng, SHAREABLE)))))


@fewer
@given(rng=randoms)
def test_larger_markets_with_groups_stay_stable_at_every_step(rng):
    data = with_group(rng, small(rng, SHAREABLE, students=25, schools=6, seats=range(3, 6)))
    data["shared"]["G"]["capacity"] = 7
    market = picc.Market.from_dict(data)
    result = picc.solve(market, lottery="per-school")
    check_every_step(market, result)
    assert result.verification.exchange_free and (market.tied or result.constrained_efficient)


@pytest.mark.parametrize("seed", range(12))
def test_strict_priorities_give_the_student_project_allocation_of_other_packages(seed):
    from algmatch import StudentProjectAllocation
    from matching.games import StudentAllocation

    rng = random.Random(seed)
    owners, seats = {p: p % 3 + 1 for p in range(1, 8)}, {p: rng.randint(1, 3) for p in range(1, 8)}
    lists = {i: rng.sample(sorted(owners), 4) for i in range(1, 16)}
    limits = {
        k: max(seats[p] for p in owners if owners[p] == k) + rng.randint(0, 1) for k in (1, 2, 3)
    }
    orders = {
        k: shuffled(rng, [i for i in lists if k in map(owners.get, lists[i])]) for k in limits
    }
    market = picc.Market.from_dict(
        {
            "students": lists,
            "schools": {
                p: {"capacity": seats[p], "priority": orders[k]} for p, k in owners.items()
            },
            "shared": {
                k: {"capacity": most, "schools": [p for p in owners if owners[p] == k]}
                for k, most in limits.items()
            },
        }
    )
    ours = {int(i): int(p) for i, p in picc.run(market, "da").matching.items() if p}
    assert picc.solve(market).matching == picc.run(market, "da").matching
    with warnings.catch_warnings(action="ignore"):
        game = StudentAllocation.create_from_dictionaries(lists, orders, owners, seats, limits)
        assert ours == {i.name: p.name for p, held in game.solve().items() for i in held}
    instance = {
        "students": lists,
        "projects": {p: {"capacity": seats[p], "lecturer": k} for p, k in owners.items()},
        "lecturers": {k: {"capacity": limits[k], "preferences": orders[k]} for k in limits},
    }
    theirs = StudentProjectAllocation(dictionary=instance, optimised_side="students")
    theirs = theirs.get_stable_matching()["student_sided"]
    assert ours == {int(i[1:]): int(p[1:]) for i, p in theirs.items() if p}


def test_a_school_closes_with_its_reason_and_one_closed_too_soon_opens_again():
    market = picc.loads(
        "Students\nA: X > Z > W\nB: Y > Z > W\nC: Y > Z > W\nD: W > X\nE: W > X\nF: W > Y\n"
        "Schools\nW (9)\nX (3)\n minimum: 3\nY (3)\n minimum: 3\nZ (3)\n minimum: 3"
    )
    result = picc.solve(market)
    assert result.closed == result.to_dict()["closed"] == ["X", "Y"]
    assert [result.matching[i] for i in "ABC"] == ["Z"] * 3
    assert "Y is closed. It needs 3 students; only 2 would rather be there." in result.notes
    assert [reason.kind for reason in result.explain("B").reasons] == ["closed"]
    assert picc.verify(market, result.matching | {"A": "X"}).witness.kind == "minimum"


@pytest.mark.parametrize(
    ("tail", "message"),
    [
        ("Fixed\nA: X\nB: X", '"X" cannot keep a place for A and B: it would hold 2 students'),
        ("Fixed\nA: X\nGuaranteed\nA: Y", "has a guaranteed place too"),
        ("Guaranteed\nA: Zed", 'there is no school "Zed"'),
        ("Shared\nG (1): X, Y\nH (1): Y", '"Y" is in "G" too'),
        (" reserves: t = 1\nShared\nG (1): X, Y", '"Y" has the rule overlapping-reserves'),
        ("Shared\nG (1): X, Y\nFixed\nA: X\nB: Y", '"G" has 1 seat for X and Y together'),
        (" minimum: 3", "3 is above the capacity of 2"),
        (" minimum: 2\nFixed\nA: Y", '"Y" does not reach its minimum of 2, and cannot close'),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(tail, message):
    with pytest.raises(picc.MarketError, match=message):
        picc.solve(picc.loads(f"Students\nA [t]: X\nB: X\nSchools\nX (1)\nY (2)\n{tail}"))


def test_mechanisms_without_a_meaning_here_are_skipped_by_name():
    market = picc.loads("Students\nA: X > Y\nB: Y\nSchools\nX (1)\nY (1)\nShared\nG (1): X, Y")
    comparison = picc.compare(market)
    assert list(comparison.entries) == ["picc", "da"]
    assert (
        comparison.skipped["ttc"]
        == "Top trading cycles has no accepted meaning with shared capacities."
    )
