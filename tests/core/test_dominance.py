"""The proof and the searches that decide large markets with ties, against enumeration."""

import random

import pytest

import picc_core as picc
from benchmarks.teams import rated_market
from picc_core.audit import definitions, dominance
from picc_core.audit.narrowing import Narrowing
from picc_core.audit.state import MatchingState
from picc_core.market.reduction import reduced
from tests.claims import proofs, solving
from tests.support.allocation import Allocation, with_group, with_promises
from tests.support.brute import Brute
from tests.support.markets import CONSTRUCTED, GENERAL, random_market, shuffled, with_ties

SHARED = ["responsive", "quotas"]
MARKETS = 12


def small_markets(rules, has_group=False, has_priorities=True):
    for seed in range(MARKETS):
        rng = random.Random(f"{rules}{seed}")
        data = with_ties(rng, random_market(rng, rules, 5 - has_group, seats=(1, 2, 2, 3)))
        for spec in () if has_priorities else data["schools"].values():
            spec.pop("priority", None)
            spec.pop("unlisted", None)
        data = with_group(rng, data) if has_group else data
        data = with_promises(rng, data) if seed % 3 == 0 else data
        brute = Allocation(data)
        if brute.can_keep_promises():
            stable = brute.stable_matchings()
            for matching in shuffled(rng, stable)[:12]:
                yield brute, reduced(picc.Market.from_dict(data)), stable, matching


@pytest.mark.parametrize("rules", [*([rule] for rule in CONSTRUCTED), SHARED], ids="-".join)
def test_no_move_of_a_better_matching_is_ruled_out_and_small_markets_are_decided(rules):
    proved = 0
    for brute, market, stable, matching in small_markets(rules, has_group=rules == SHARED):
        narrowing = Narrowing(MatchingState(market, matching, market.students))
        narrowing.narrow()
        proved += not narrowing.gains()
        options = narrowing.options()
        for other in (other for other in stable if brute.at_least(other, matching)):
            assert all(s == matching[i] or s in options[i,] for i, s in other.items())
        better = dominance.dominating_by_cycles(market, matching)
        assert (better is None) == brute.is_undominated(matching, stable)
        assert better is None or (better in stable and brute.dominates(better, matching))
    assert proved


@pytest.mark.parametrize("has_group", [False, True])
def test_without_priorities_quotas_and_shared_seats_need_no_search(has_group, monkeypatch):
    monkeypatch.setattr(dominance, "_by_repairs", lambda narrowing: None)
    for brute, market, stable, matching in small_markets(SHARED, has_group, has_priorities=False):
        better = dominance.dominating_by_cycles(market, matching)
        assert (better is None) == brute.is_undominated(matching, stable)


@pytest.mark.parametrize("kind", ["quotas", "overlapping-reserves", "shared"])
def test_a_thousand_students_without_priorities_are_decided(kind):
    result = picc.solve(picc.Market.from_dict(rated_market(kind, classes=1, seed=1)))
    assert result.constrained_efficient is True
    assert "proof.moves-ruled-out" in [getattr(note, "code", "") for note in result.notes]


def test_every_ground_for_a_verdict_is_true(monkeypatch):
    checks, reached = proofs.CHECKS | solving.CHECKS, set()
    for seed in range(200):
        rng = random.Random(seed)
        rules = rng.choice([["responsive"], ["quotas"], ["edcr", "quotas"], ["committee"], GENERAL])
        data = with_ties(rng, random_market(rng, rules, students=4), rng.choice([0.1, 0.7]))
        # Every other market is treated as too large to enumerate.
        for name in ("MOST_BEYOND_EXCHANGES", "MOST_CANDIDATES"):
            monkeypatch.setattr(definitions, name, 0 if seed % 2 and rules != GENERAL else 10**5)
        result = picc.solve(picc.Market.from_dict(data), seed)
        for note in (note for note in result.notes if note.code in checks):
            assert checks[note.code](note.values, proofs.Judged(Brute(data), result.matching))
            reached.add(note.code)
    assert reached == checks.keys() - {"solve.one-seat"}


def test_size_stops_the_proof_only_where_there_are_priorities(monkeypatch):
    monkeypatch.setattr(dominance, "_MOST_CHOICES", 0)
    markets = (picc.Market.from_dict(rated_market("quotas", classes, 0)) for classes in (1, 3))
    assert [picc.solve(market).constrained_efficient for market in markets] == [True, None]


def unreachable_gains(seed):
    """What that one step rules out, before the others have hidden its faults."""
    rng = random.Random(seed)
    rule = ["quotas", "overlapping-reserves", "soft-bounds"][seed % 3]
    data = with_ties(rng, random_market(rng, [rule], 6, seats=(1, 2, 2, 3)))
    market = picc.Market.from_dict(data)
    matching = picc.run(market, "da").matching
    narrowing = Narrowing(MatchingState(market, matching, market.students))
    narrowing._update_bounds()
    ruled_out = narrowing._unreachable_gains(narrowing._constraints(narrowing._fronts))
    return Brute(data), matching, narrowing.gains(), ruled_out


@pytest.mark.parametrize("seed", [6, 20, 25])
def test_a_cycle_in_which_nobody_gains_reaches_no_gain(seed):
    brute, matching, gains, ruled_out = unreachable_gains(seed)
    assert gains and ruled_out == gains
    assert brute.is_undominated(matching, brute.stable_matchings())


@pytest.mark.parametrize("seed", [38, 128])
def test_a_student_who_must_move_up_to_let_another_pass_counts_as_gaining(seed):
    brute, matching, gains, ruled_out = unreachable_gains(seed)
    better = [other for other in brute.stable_matchings() if brute.dominates(other, matching)]
    assert not any(other[student] == school for (student,), school in ruled_out for other in better)
    assert ruled_out != gains  # the only cycle with a gain is one that such a student starts
