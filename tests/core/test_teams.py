"""Teams in the verifier and the solver, against enumeration."""

import random
from collections import Counter
from copy import deepcopy

import pytest

import picc_core as picc
from benchmarks.make_week import make_teams
from benchmarks.teams import shortfall
from picc_core.audit import teams as audit
from picc_core.audit.objections import blocking_pairs
from picc_core.audit.repair import Repair
from picc_core.report.export import export
from picc_core.report.sending.parts import PARTS
from tests.claims import solving
from tests.claims.proofs import Judged
from tests.support.allocation import with_group, with_minimums, with_promises
from tests.support.brute import Brute
from tests.support.markets import (
    CONSTRUCTED,
    FIVE,
    GENERAL,
    random_market,
    shuffled,
    with_bars,
    with_ties,
)
from tests.support.teams import NONE_STABLE, Teams, with_teams

RULES = {
    "responsive": ["responsive"],
    "shared": ["responsive", "quotas"],
    "typed": FIVE,
    "constructed": CONSTRUCTED,
    "general": [*GENERAL, "responsive"],
}
SEEDS = range(20)


def team_market(kind, seed):
    """Every feature meets every other. ``None`` where the promises are refused."""
    rng = random.Random(f"{kind}{seed}")
    students = 4 if kind == "general" else 5 if kind == "shared" else 6
    data = random_market(rng, RULES[kind], students, seats=(1, 2, 2, 3, 3))
    features = [with_ties, with_promises, with_minimums, with_bars]
    if not all("capacity" in spec for spec in data["schools"].values()):
        features.remove(with_minimums)
    for feature in [with_ties] if kind == "general" else features:
        data = feature(rng, data) if rng.random() < 0.4 else data
    data = with_teams(rng, with_group(rng, data) if kind == "shared" else data)
    brute = Teams(data)
    may_join = all(brute.may_join(i, school) for i, school in brute.promised.items())
    return (rng, data, brute) if may_join and brute.can_keep_promises() else (rng, data, None)


def check_result(brute, result, stable):
    matching = result.matching
    assert brute.is_feasible(matching) and result.to_dict()["matching"] == matching
    assert result.stable is (matching in stable) is bool(stable)
    if result.stable:
        assert result.constrained_efficient and brute.is_efficient(matching)
    else:
        named = {(tuple(each.data["students"]), each.data["school"]) for each in result.objections}
        assert named == brute.blockers(matching) or not brute.blockers(matching)


@pytest.mark.parametrize("kind", RULES)
def test_small_markets(kind):
    for seed in SEEDS:
        check_market(kind, seed)


def check_market(kind, seed):
    rng, data, brute = team_market(kind, seed)
    if brute is None:
        with pytest.raises(picc.MarketError):
            picc.solve(picc.Market.from_dict(data))
        return
    market, every = picc.Market.from_dict(data), brute.matchings()
    stable = [matching for matching in every if brute.is_stable(matching)]
    anywhere = {i: rng.choice([*data["schools"], None]) for i in data["students"]}
    for matching in [*shuffled(rng, stable)[:4], *shuffled(rng, every)[:6], anywhere]:
        verdict = picc.verify(market, matching)
        assert verdict.stable is (matching in stable)
        assert verdict.constrained_efficient is (verdict.stable and brute.is_efficient(matching))
        if brute.is_feasible(matching):
            pairs = {(brute.party[c.student], c.school) for c in blocking_pairs(market, matching)}
            assert pairs == brute.blockers(matching)
        if verdict.stable:
            result = picc.solve(market, start=matching)
            check_result(brute, result, stable)
            assert brute.at_least(result.matching, matching)
    lottery = rng.choice(["single", "per-school"])
    try:
        check_result(brute, picc.solve(market, seed, lottery=lottery), stable)
    except picc.MarketError as error:
        assert not stable and error.problems[0].fix == "minimum"
        return
    most = picc.solve(market, seed, lottery=lottery, goal="most-placed")
    check_result(brute, most, stable)
    if stable:
        best = min(map(brute.score, stable))
        assert most.placing.placed == most.placing.bound == -best[0]
        assert brute.score(most.matching) == best or not most.placing.exact


@pytest.mark.parametrize("kind", ["responsive", "shared", "typed"])
def test_what_large_markets_rest_on_is_right_without_enumeration(kind, monkeypatch):
    monkeypatch.setattr(audit, "MOST_PLACEMENTS", 0)
    for seed in SEEDS:
        check_searches(kind, seed)


def check_searches(kind, seed):
    _, data, brute = team_market(kind, seed)
    try:
        result = picc.solve(picc.Market.from_dict(data), seed, goal="most-placed")
    except picc.MarketError:
        assert brute is None or (brute.promised and "minimum" in str(data))
        return
    stable = brute.stable_matchings()
    assert brute.is_feasible(result.matching) and result.stable is (result.matching in stable)
    for other in stable:
        assert -brute.score(other)[0] <= result.placing.bound
        assert brute.score(result.matching) <= brute.score(other) or not result.placing.exact


def test_markets_with_strict_priorities_are_solved_or_proved_hopeless():
    outcomes = Counter()
    for seed in range(40):
        rng = random.Random(seed)
        data = deepcopy(NONE_STABLE)
        data["students"]["eli"] = {"prefs": shuffled(rng, data["schools"])[: rng.randint(0, 2)]}
        for spec in data["schools"].values():
            spec["priority"].insert(rng.randint(0, 3), ["eli"])
            spec["capacity"] += rng.random() < 0.2
        brute, result = Teams(data), picc.solve(picc.Market.from_dict(data), seed)
        check_result(brute, result, brute.stable_matchings())
        assert result.stable or "teams.none-stable" in [note.code for note in result.notes]
        outcomes[result.stable] += 1
    assert min(outcomes[True], outcomes[False]) > 5


def test_the_best_found_is_reported_saved_and_revised(tmp_path):
    market = picc.Market.from_dict(NONE_STABLE)
    result = picc.solve(market, fill=True)
    (objection,) = result.objections
    assert (result.stable, result.has_matching) == (False, True)
    # Of the matchings that the search goes round, this has the fewest objectors and places most.
    assert len(objection.data["students"]) == list(result.matching.values()).count(None) == 1
    assert result.to_dict()["objections"] == [objection.to_dict()]
    assert b"could object" in export(result, "txt") and b"could object" in export(result, "html")
    assert all(export(result, "txt", part) for part in PARTS)
    picc.save(result, tmp_path / "a.picc")
    assert picc.rerun(tmp_path / "a.picc").matching == result.matching
    assert picc.revise(market, result).matching == result.matching


def test_project_weeks_reach_the_optimum():
    results = [
        picc.solve(picc.Market.from_dict(make_teams(k)), goal="most-placed") for k in range(24)
    ]
    assert shortfall(results) == (3, 1_308)
    assert all(each.placing.exact and each.constrained_efficient for each in results)


def test_input_order_changes_nothing():
    data = make_teams(0)
    backwards = {key: dict(reversed(entries.items())) for key, entries in data.items()}
    backwards["teams"] = {name: members[::-1] for name, members in backwards["teams"].items()}
    for goal in ("efficient", "most-placed"):
        one, other = (picc.solve(picc.Market.from_dict(d), 3, goal=goal) for d in (data, backwards))
        assert one.matching == other.matching


def test_a_team_has_the_luck_of_one_student():
    data = {"students": {i: ["X"] for i in "abcd"}, "schools": {"X": {"capacity": 3}}}
    market = picc.Market.from_dict(data | {"teams": {"T": ["a", "b", "c"]}})
    for lottery in ("single", "per-school"):
        wins = sum(picc.solve(market, k, lottery=lottery).matching["d"] == "X" for k in range(200))
        assert 80 < wins < 120


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fixed": {"ana": "Film", "ben": "Clay"}}, "promised different schools"),
        ({"fixed": {"ana": "Clay"}}, "owed to the whole team"),
        (
            {
                "fixed": {"ana": "Film"},
                "students": NONE_STABLE["students"] | {"ben": {"prefs": [], "never": ["Film"]}},
            },
            "ben may not go there",
        ),
    ],
)
def test_a_promise_that_a_team_cannot_share_is_refused(change, words):
    with pytest.raises(picc.MarketError, match=words):
        picc.solve(picc.Market.from_dict(NONE_STABLE | change))


def test_a_second_round_does_not_split_a_team():
    market = picc.Market.from_dict(NONE_STABLE)
    published = {"ana": "Film", "ben": "Film", "cy": None, "dee": "Clay"}
    with pytest.raises(picc.MarketError, match="would be split between Clay and Film"):
        picc.revise(market, published, swaps=[["ana", "dee"]])


@pytest.mark.parametrize("teams", [{}, {"T": ["a", "b"]}])
def test_solve_warns_that_it_gives_one_seat_each(teams):
    students = {i: {"prefs": ["X", "Y"]} for i in "abc"}
    plain = {"students": students, "schools": {"X": {"capacity": 2}, "Y": {"capacity": 1}}}
    sessions = {s: spec | {"sessions": ["am", "pm"]} for s, spec in plain["schools"].items()}
    several = {i: entry | {"seats": 2} for i, entry in students.items()}
    before = picc.solve(picc.Market.from_dict(plain | {"teams": teams}))
    assert all(note.severity == "note" for note in before.notes)
    for change in ({"schools": sessions}, {"students": several}):
        result = picc.solve(picc.Market.from_dict(plain | change | {"teams": teams}))
        (warning,) = (note for note in result.notes if note.severity == "warning")
        assert "schedule" in warning and result.matching == before.matching
        assert solving.CHECKS[warning.code](warning.values, Judged(Brute(plain), result.matching))


def test_a_holder_whom_a_team_outranks_may_stay_if_another_student_takes_the_last_seat():
    students = {"Ana": ["X"], "Ben": ["X"], "Low": ["X"], "Top": [["X", "Y"]]}
    schools = {"X": {"capacity": 2, "priority": ["Top", "Ana", "Ben", "Low"]}, "Y": {"capacity": 1}}
    data = {"students": students, "schools": schools, "teams": {"T": ["Ana", "Ben"]}}
    market = picc.Market.from_dict(data)
    state = audit.state_of(market, {"Ana": None, "Ben": None, "Low": "X", "Top": "Y"})
    assert not state.is_stable()
    assert Repair(state, {("Top",): ["X"]}, steps=1_000).mend()
    assert state.matching() == {"Ana": None, "Ben": None, "Low": "X", "Top": "X"}
    assert Teams(data).is_stable(state.matching())
