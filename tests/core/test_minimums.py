"""What closes, what opens again, and what is kept open, against enumeration."""

import random
from collections import Counter

import pytest

import picc_core as picc
from benchmarks.make_week import make_week
from picc_core.mechanisms import closing, reopening
from picc_core.mechanisms.placing import branching, goal
from tests.support.allocation import Allocation, closing_market, with_kept_open, with_promises
from tests.support.checks import check_every_step
from tests.support.files import ROOT
from tests.support.markets import CONSTRUCTED, FIVE, shuffled, some, with_ties

CLAIMS = ROOT / "tests/data/claims"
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
    for each in markets(100):
        check_verdicts(*each, seen)
    assert seen["held back"]


def test_most_placed_is_exact_only_where_it_is(size):
    seen = Counter()
    for each in markets(100):
        check_most_placed(*each, seen)
    assert seen["gain"] and bool(seen["inexact"]) is (size == "as if large")


def test_a_search_that_is_cut_short_claims_nothing_and_still_gains(monkeypatch):
    market = picc.Market.from_dict(make_week(9))
    monkeypatch.setattr(branching, "_MOST_STEPS", 300_000)
    monkeypatch.setattr(branching, "_SHARE_FOR_WHOLE", 0)
    result = picc.solve(market, goal="most-placed")
    assert result.constrained_efficient and not result.placing.exact
    assert result.placing.by_default < result.placing.placed == len(market.students)


def test_project_weeks_reach_the_optimum_of_an_integer_program():
    markets = [picc.Market.from_dict(make_week(seed)) for seed in range(24)]
    results = [picc.solve(market, goal="most-placed") for market in markets]
    seats = [(r.market.students[i], school) for r in results for i, school in r.matching.items()]
    assert sum(school is None for _, school in seats) == 8
    assert sum(prefs.index(school) for prefs, school in seats if school) == 1_271
    form = picc.load(ROOT / "tests/data/forms/project-week/with-minimums.json")
    placing = picc.solve(form, goal="most-placed").placing
    assert (placing.placed, placing.bound, placing.exact) == (149, 149, True)


def week(seed, **rule):
    """Sixty students of two types, most of whom have a tie."""
    data, rng = make_week(seed, 60), random.Random(seed)
    for student, (a, b, c) in data["students"].items():
        prefs = rng.choice([[a, b, c], [[a, b], c], [a, [b, c]], [[a, b, c]]])
        data["students"][student] = {"prefs": prefs, "types": [rng.choice("ab")]}
    for spec in data["schools"].values():
        spec |= rule | {"minimum": spec["capacity"] * 3 // 4}
    return picc.Market.from_dict(data)


@pytest.mark.parametrize(
    "rule",
    [{}, {"rule": "quotas", "quotas": {"a": 6}}, {"rule": "edcr", "reserves": {"a": 3}}],
    ids=["responsive", "quotas", "edcr"],
)
def test_larger_markets_with_ties_keep_every_minimum_at_every_step(rule):
    gained = 0
    for seed in range(5):
        result = picc.solve(market := week(seed, **rule), seed)
        assert result.initial == picc.run(market, "da", seed).matching
        assert result.constrained_efficient
        check_every_step(market, result)
        assert picc.revise(market, result).matching == result.matching
        placing = picc.solve(market, seed, goal="most-placed").placing
        gained += placing.placed - placing.by_default
    assert gained


@pytest.mark.parametrize(
    ("name", "matching"),
    [
        ("closed-though-it-fills", {"Ana": "Q", "Cy": "Q"}),
        ("refused-though-promise-can-be-kept", {"Ben": "P", "Dev": "P"}),
        ("worse-than-deferred-acceptance", {"Dev": "S", "Eve": "S"}),
        ("witness-breaks-minimum", {"Ana": "R", "Ben": "R"}),
        ("most-placed-crash", {"Eve": "R"}),
    ],
)
def test_markets_that_went_wrong(name, matching, size):
    market = picc.load(CLAIMS / f"{name}.txt")
    for seed in [0] if name.startswith("worse") else range(6):
        for each in ("efficient", "most-placed"):
            result = picc.solve(market, seed, goal=each)
            assert matching.items() <= result.matching.items() and result.constrained_efficient


def test_of_two_schools_that_are_equally_short_the_less_listed_closes():
    market = picc.loads(
        "Students\nA: P > Q\nB: Q > P\nC: R > P\n"
        "Schools\nP (2)\n minimum: 2\nQ (2)\n minimum: 2\nR (1)"
    )
    for seed in range(4):
        assert picc.run(market, "da", seed).matching == {"A": "P", "B": "P", "C": "R"}


def test_once_published_no_school_closes_for_another_and_none_opens_for_nothing(size):
    schools = "Schools\nP (2)\n minimum: 2\nQ (3)\n minimum: 3"
    market = picc.loads(f"Students\nA: P = Q\nB: P = Q\nC: Q\n{schools}")
    published = {"A": "P", "B": "P", "C": None}
    assert picc.solve(market, start=published).matching == dict.fromkeys("ABC", "Q")
    for each in ("efficient", "most-placed"):
        assert picc.revise(market, published, goal=each).matching == published
    market = picc.loads("Students\nA: P = Q\nSchools\nP (1)\nQ (1)\n minimum: 1")
    assert picc.solve(market, start={"A": "P"}).matching == {"A": "Q"}
    assert picc.revise(market, {"A": "P"}).matching == {"A": "P"}


@pytest.mark.parametrize("rule", ["", "\n quotas: t = 1"], ids=["responsive", "general"])
@pytest.mark.parametrize("names", ["PQ", "QP"])
def test_the_last_free_seat_places_someone_before_it_improves_anyone(names, rule):
    p, q = names
    market = picc.loads(
        f"Students\nA: {p} = Free\nB: {q} = Free\nC: {p}\nD [t]: {q} > Last\n"
        f"Schools\nP (1)\nQ (1)\nFree (1)\nLast (1){rule}"
    )
    result = picc.solve(market, start={"A": p, "B": q, "D": "Last"})
    assert result.matching == {"A": "Free", "B": q, "C": p, "D": "Last"}


def test_a_school_closes_if_that_frees_its_student_and_hurts_nobody(size):
    market = picc.loads(
        "Students\nA: Q > P\nB: P\nC: P\n"
        "Schools\nP (1): A > B\n minimum: 1\nQ (1): B > C > A\nShared\nG (1): P, Q"
    )
    result = picc.solve(market)
    assert (result.initial["A"], result.matching["A"], result.closed) == ("P", "Q", ["P"])


def varied_week(seed):
    """Sixty students, with whatever else the shortcuts for closing and opening must allow for."""
    rng, data = random.Random(seed), make_week(seed, 60)
    lists = data["students"]
    for school, spec in data["schools"].items():
        applicants, classes = shuffled(rng, [i for i in lists if school in lists[i]]), seed % 3 + 1
        spec["priority"] = list(filter(None, (applicants[k::classes] for k in range(classes))))
        spec["minimum"] = rng.randint(1, spec["capacity"] * 3 // 4)
        quotas = {"rule": "quotas", "quotas": {"a": 3}}
        reserves = {"rule": "overlapping-reserves", "reserves": {"a": 2, "b": 2}}
        spec |= rng.choice([{}, {}, quotas, reserves])
    data["students"] = {i: {"prefs": own, "types": some(rng, "ab")} for i, own in lists.items()}
    for feature in some(rng, [with_ties, with_promises, with_kept_open], 0.3):
        feature(rng, data)
    return picc.Market.from_dict(data)


def test_going_on_from_the_last_solution_gives_what_starting_again_does(monkeypatch):
    def answers():
        for seed in range(60):
            market, lottery = varied_week(seed), ["single", "per-school"][seed % 2]
            try:
                result = picc.solve(market, seed, lottery=lottery)
            except picc.MarketError as error:
                yield str(error)
            else:
                yield result.initial, result.improvements

    monkeypatch.setattr(branching, "_MOST_PAIRS", 0)  # only to save time
    continued = list(answers())
    for module in (closing, reopening):
        monkeypatch.setattr(module, "has_local_effects", lambda market: False)
    assert continued == list(answers())


def test_closing_in_bulk_is_stable_claims_nothing_and_nears_the_optimum(monkeypatch):
    monkeypatch.setattr(branching, "_MOST_PAIRS", 0)
    monkeypatch.setattr(goal, "_FEW_CANDIDATES", 0)
    seen = Counter()
    for each in markets(60, FLOWS):
        check_most_placed(*each, seen)
    assert seen["gain"]
    result = picc.solve(picc.Market.from_dict(make_week(2, 1_000)), goal="most-placed")
    assert result.constrained_efficient and not result.placing.exact
    assert result.placing.by_default < 900 and result.placing.placed > 990
