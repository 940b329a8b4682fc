"""``only`` and ``never`` under every rule and mechanism, and what refuses teams and timetables."""

from copy import deepcopy
from random import Random

import pytest

import picc_core as picc
from picc_core.mechanisms.catalogue import MECHANISMS
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.handouts import worksheet
from tests.core.test_mechanisms import broken, feasible, kesten
from tests.support.brute import Brute
from tests.support.checks import check_market
from tests.support.markets import CONSTRUCTED, GENERAL, random_market, with_bars, with_ties
from tests.teaching.test_exercises import check_marking

SEEDS = range(12)


def barred_markets(rules, students=4):
    """Markets in which some student lists a school that they may not join."""
    for seed in SEEDS:
        rng = Random(f"{rules} {seed}")
        while True:
            data = with_bars(rng, random_market(rng, rules, students, seats=(1, 1, 2)))
            brute = Brute(data)
            if any(len(brute.prefs[i]) < len(ties) for i, ties in brute.ties.items()):
                yield rng, data
                break


def struck(data):
    """The market without the two keys, in which nobody lists what they may not join."""
    brute, data = Brute(data), deepcopy(data)
    for student, entry in data["students"].items():
        entry.pop("never", None)
        entry["prefs"] = brute.prefs[student]
    for spec in data["schools"].values():
        spec.pop("only", None)
    return data


@pytest.mark.parametrize("rule", CONSTRUCTED + GENERAL)
def test_solve_and_verify_under_every_rule(rule):
    for rng, data in barred_markets([rule]):
        check_market(rng, with_ties(rng, data, rng.choice([0, 0.4])))


@pytest.mark.parametrize("lottery", ["single", "per-school"])
def test_deferred_acceptance_gives_the_best_and_the_worst_stable_matching(lottery):
    for _, data in barred_markets(CONSTRUCTED):
        market, brute = picc.Market.from_dict(data), broken(data, lottery)
        stable = brute.stable_matchings()
        best, worst = (picc.run(market, m, lottery=lottery).matching for m in ("da", "school-da"))
        assert best in stable and worst in stable
        assert all(brute.at_least(best, each) and brute.at_least(each, worst) for each in stable)


@pytest.mark.parametrize("mechanism", ["boston", "ttc", "serial-dictatorship", "eadam"])
def test_the_efficient_mechanisms_are_efficient_among_what_is_allowed(mechanism):
    rules = ["responsive"] if mechanism == "eadam" else ["responsive", "quotas"]
    for _, data in barred_markets(rules, 5):
        brute, outcome = Brute(data), picc.run(picc.Market.from_dict(data), mechanism)
        others = feasible(brute)
        assert outcome.matching in others and brute.is_undominated(outcome.matching, others)
        assert outcome.verification.stable is brute.is_stable(outcome.matching)
        assert outcome.matching == picc.run(picc.Market.from_dict(struck(data)), mechanism).matching
        if mechanism == "eadam":
            assert outcome.matching == kesten(data, "single", data["students"])


def test_a_comparison_counts_own_ranks_and_no_violation_at_a_barred_school():
    violations = 0
    for _, data in barred_markets(["responsive"], 7):
        brute = Brute(data)
        for entry in picc.compare(picc.Market.from_dict(data)).entries.values():
            matching = entry.matching
            ranks = [brute.rank(i, school) for i, school in matching.items() if school]
            assert entry.ranks == tuple(map(ranks.count, range(max(ranks, default=-1) + 1)))
            assert entry.violations == sum(
                held not in brute.choices(school, held | {student})
                for school in brute.schools
                for held in [brute.holders(matching, school)]
                for student in brute.waiting(matching, school)
            )
            violations += entry.violations
    assert violations


def test_a_simulation_gives_the_chances_of_solve():
    for _, data in barred_markets(["responsive"], 5):
        market, brute = picc.Market.from_dict(data), Brute(data)
        runs = [picc.solve(market, seed).matching for seed in range(4)]
        for student, chances in picc.simulate(market, 4).chances.items():
            got = [each[student] for each in runs]
            assert chances == {s: got.count(s) / 4 for s in brute.prefs[student] if s in got}
            assert set(got) <= {*chances, None}


def test_exercises_are_marked_by_the_definitions():
    markets = [data for _, data in barred_markets(["responsive", "quotas"])][:5]
    assert {"deferred", "blocking"} <= {kind for data in markets for kind in check_marking(data)}


def test_a_claim_to_a_barred_school_is_answered_with_the_bar():
    market = picc.loads("Students\nAna [a]: N > S\nBen: N > S\nSchools\nN (1)\n only: a\nS (1)")
    exercise = EXERCISES["blocking"](market)
    assert exercise.start["Ben"] != "N"
    assert exercise.mark({"Ben": "N"}) == (False, "N is not open to Ben.")


def test_a_rule_is_checked_on_those_who_may_join():
    text = "Students\na [x]: C\nb: C\nSchools\nC: {a, b} > {}"
    assert not picc.check(picc.loads(text), "C").pi
    found = picc.check(picc.loads(text + "\n only: x"), "C")
    assert (found.pi, found.students, found.notes[0].code) == (True, ("a",), "check.on-some")


METHODS = {
    **{name: lambda market, name=name: picc.run(market, name) for name in MECHANISMS},
    **EXERCISES,
    "compare": picc.compare,
    "simulate": picc.simulate,
    "check": lambda market: picc.check(market, "N"),
    "worksheet": worksheet,
}
PAIR = "Students\nAna: N\nBen: N\nSchools\nN (1)\n"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ("Teams\nOtters: Ana, Ben", "scope.teams"),
        ("Settings\nseats: 2", "scope.timetable"),
        (" sessions: morning, noon", "scope.timetable"),
    ],
)
def test_what_cannot_be_honoured_is_refused(method, lines, code):
    with pytest.raises(picc.MarketError) as caught:
        METHODS[method](picc.loads(PAIR + lines))
    assert [each.code for each in caught.value.problems] == [code]


def test_a_team_of_one_is_a_student():
    alone = picc.loads(PAIR + "Teams\nOtters: Ana")
    assert picc.run(alone, "ttc").matching == picc.run(picc.loads(PAIR), "ttc").matching
