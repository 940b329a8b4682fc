"""Rules written in Python, and tie-breaking through their oracles."""

from itertools import permutations

import pytest
from hypothesis import given

import picc_core as picc
from tests.support.brute import Brute, subsets
from tests.support.markets import CONSTRUCTED, random_market, randoms, shuffled, some


def signed_powers(rng, students):
    return {i: rng.choice([1, -1]) << k for k, i in enumerate(shuffled(rng, students))}


def heaviest(family, weights):
    return max(family, key=lambda chosen: sum(map(weights.get, chosen)))


def star(chosen, offered):
    """PI but not LAD (the errata's example): a alone if a is offered, otherwise everyone."""
    return chosen == ({"a"} if "a" in offered else offered)


class Counted:
    def __init__(self, accepts):
        self.accepts, self.queries = accepts, 0

    def __call__(self, chosen, offered):
        self.queries += 1
        return self.accepts(chosen, offered)


@pytest.mark.parametrize("vouch", [{"pi": True, "lad": True}, {"pi": True}, {}], ids=str)
@given(rng=randoms)
def test_tie_breaking_finds_the_heaviest_best_set(vouch, rng):
    data = random_market(rng, CONSTRUCTED, students=6, schools=1, seats=range(5))
    brute, students = Brute(data), frozenset(data["students"])
    rule = picc.rule_from_oracle(lambda y, x: y in brute.choices("s0", x), **vouch)
    weights = signed_powers(rng, sorted(students))
    assert picc.tie_break(rule, students, weights) == heaviest(
        brute.choices("s0", students), weights
    )


@pytest.mark.parametrize("size", [20, 40, 80])
def test_pi_and_lad_take_quadratically_many_queries(size):
    students = [f"i{k:02}" for k in range(size)]
    seats = size // 2
    # The school wants the first names and the weights want the last, which is the slowest case.
    oracle = Counted(lambda chosen, offered: chosen == set(sorted(offered)[:seats]))
    weights = {i: k + 1 for k, i in enumerate(students)}
    rule = picc.rule_from_oracle(oracle, pi=True, lad=True)
    assert picc.tie_break(rule, students, weights) == set(students[:seats])
    assert oracle.queries <= size * (size + 3) // 2


@pytest.mark.parametrize("size", [10, 20, 30])
def test_pi_alone_takes_polynomially_many_queries(size):
    students = ["a", *(f"{k:02}" for k in range(size - 1))]
    oracle = Counted(star)
    weights = {i: (-1) ** k * (k + 1) for k, i in enumerate(students)}
    assert picc.tie_break(picc.rule_from_oracle(oracle, pi=True), students, weights) == {"a"}
    assert oracle.queries <= size**3


def test_weights_that_leave_ties_are_refused():
    rule = picc.uniform_matroid({"a": 1, "b": 1}, 1)
    for weights in ({"a": 1, "b": 1}, {"a": 0, "b": 1}, {"a": 1}):
        with pytest.raises(picc.MarketError, match=r"[Ww]eight"):
            picc.tie_break(rule, "ab", weights)


@given(rng=randoms)
def test_weighted_matroids(rng):
    weights = {i: rng.choice([2, 1, 1, 0, -1]) for i in "abcde"}
    seats = [some(rng, "abcde") for _ in range(3)]

    def seatable(chosen):
        ways = permutations(seats, len(chosen))
        return any(all(i in seat for i, seat in zip(chosen, way, strict=True)) for way in ways)

    limits = [("ab", 1), ("abcd", 2)]
    cases = [
        (picc.uniform_matroid(weights, 2), lambda chosen: len(chosen) <= 2),
        (
            picc.laminar_matroid(weights, limits),
            lambda s: all(len(s & set(g)) <= n for g, n in limits),
        ),
        (picc.transversal_matroid(weights, [(seat, 1) for seat in seats]), seatable),
        (picc.oracle_matroid(weights, seatable), seatable),
        (picc.oracle_matroid(weights, seatable, vouch=True), seatable),
    ]
    for rule, independent in cases:
        totals = {s: sum(map(weights.get, s)) for s in subsets("abcde") if independent(s)}
        best = {s for s, total in totals.items() if total == max(totals.values())}
        assert {s for s in subsets("abcdef") if rule.accepts(s, "abcdef")} == best


def market_with(rule, size):
    students = {i: ["s", "t"] for i in ["a", *map(str, range(size - 1))]}
    return picc.Market.from_dict(
        {"students": students, "schools": {"s": rule, "t": {"capacity": 1}}}
    )


def test_the_result_says_on_what_grounds_the_theorem_was_used():
    def two_seats(chosen):
        return len(chosen) if len(chosen) <= 2 else float("-inf")

    checked = picc.solve(market_with(picc.rule_from_utility(two_seats), 5))
    assert checked.to_dict()["grounds"] == {"s": "checked", "t": "construction"}
    vouched = picc.solve(market_with(picc.rule_from_utility(two_seats, pi=True, lad=True), 60))
    assert "on the caller's word at s" in vouched.notes[0]
    defined = picc.solve(market_with(picc.rule_from_oracle(star), 4))
    assert defined.to_dict()["method"] == "definitions" and "(LAD)" in defined.notes[0]


def test_a_large_market_without_lad_runs_deferred_acceptance_but_is_not_solved():
    market = market_with(picc.rule_from_oracle(star, pi=True), 25)
    for mechanism in ("da", "school-da"):
        outcome = picc.run(market, mechanism)
        assert outcome.matching["a"] == "s" and outcome.verification.stable
    with pytest.raises(picc.MarketError, match='"s" is not known to be LAD'):
        picc.solve(market)


def test_a_false_vouch_is_reported():
    pair = picc.rule_from_oracle(lambda y, x: y == (x if len(x) < 3 else set()), pi=True, lad=True)
    with pytest.raises(picc.MarketError, match="not PI and LAD"):
        picc.solve(market_with(pair, 4))


def test_bad_python_rules_get_a_message():
    with pytest.raises(picc.MarketError, match="empty set must be 0"):
        picc.rule_from_utility(lambda chosen: 1)
    with pytest.raises(picc.MarketError, match="not laminar"):
        picc.laminar_matroid(dict.fromkeys("abc", 1), [("ab", 1), ("bc", 1)])
    with pytest.raises(picc.MarketError, match="accepts no set"):
        picc.check_rule(picc.rule_from_oracle(lambda chosen, offered: False), "a")
    with pytest.raises(picc.MarketError, match="cannot be saved"):
        market_with(picc.rule_from_oracle(star), 2).to_dict()


def test_names_in_python_rules_are_checked_against_the_market():
    def market(students, rule):
        return picc.Market.from_dict(
            {"students": {i: ["s"] for i in students}, "schools": {"s": rule}}
        )

    assert picc.solve(market([1, 2], picc.uniform_matroid({1: 1, 2: 5}, 1))).matching["2"] == "s"
    for rule in (picc.uniform_matroid({"Ana": 1}, 1), picc.oracle_matroid({"Ana": 1}, bool)):
        with pytest.raises(picc.MarketError, match='Did you mean "Anna"'):
            market(["Anna"], rule)
    with pytest.raises(picc.MarketError, match="Write ids as text"):
        market([1, 2], picc.rule_from_utility(len))


def test_float_noise_in_a_utility_splits_no_tie():
    weights = {"a": 0.1, "b": 0.2, "c": 0.3}
    rule = picc.rule_from_utility(lambda chosen: sum(map(weights.get, sorted(chosen))))
    assert picc.check_rule(rule, "abc").m_natural_concave
