"""Every possible answer is marked, and compared with the definitions."""

import re
from itertools import product

import pytest
from hypothesis import given, settings

import picc_core as picc
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.practice import practice_market
from tests.support.brute import Brute
from tests.support.files import ROOT
from tests.support.markets import FIVE, random_market, randoms, with_ties

ONE_TIE = picc.load(ROOT / "examples/one-tie.txt")


def right_answers(kind, exercise, brute):
    if kind == "deferred":
        return [picc.run(exercise.market, "da").matching]
    stable = brute.stable_matchings()
    if kind == "cycle":
        assert exercise.start in stable
        return [each for each in stable if brute.dominates(each, exercise.start)]
    return [each for each in stable if brute.is_undominated(each, stable)]


def check_hints(kind, exercise, brute):
    """The first names nobody, and what the others claim is so."""
    method, where, part = exercise.hints({})
    names = {*exercise.market.students, *exercise.market.schools}
    assert not names & set(re.findall(r"\w+", f"{method} {exercise.mark({}).text}"))
    start = exercise.start
    if kind == "blocking":
        pairs = {
            (i, school)
            for school in exercise.market.schools
            for held in [brute.holders(start, school)]
            for i in brute.waiting(start, school)
            if held not in brute.choices(school, held | {i})
        }
        count, school = re.fullmatch(r"(\d+) .* wants (.+)\.", where).groups()
        assert int(count) == len(dict(pairs)) and (part[len("Look at ") : -1], school) in pairs
    elif kind != "deferred":
        count = int(re.search(r"moves (\d+)", where)[1])
        student, school = re.fullmatch(r"(.+) moves to (.+)\.", part).groups()
        assert any(
            brute.dominates(each, start)
            and each[student] == school != start[student]
            and sum(each[i] != start[i] for i in start) == count
            for each in brute.stable_matchings()
        )


def check_marking(data):
    market, brute = picc.Market.from_dict(data), Brute(data)
    checked = []
    for kind, make in EXERCISES.items():
        try:
            exercise = make(market)
        except picc.MarketError:
            continue
        checked.append(kind)
        assert exercise.mark(exercise.solution).is_right and exercise.working()
        assert not exercise.mark({}).is_right or not exercise.solution
        check_hints(kind, exercise, brute)
        if kind == "blocking":
            for student, school in product(market.students, market.schools):
                held = brute.holders(exercise.start, school)
                blocks = student in brute.waiting(
                    exercise.start, school
                ) and held not in brute.choices(school, held | {student})
                assert exercise.mark({student: school}).is_right == blocks
            continue
        right = right_answers(kind, exercise, brute)
        for matching in brute.matchings():
            assert exercise.mark(exercise.amended({}, matching)).is_right == (matching in right)
    return checked


@settings(max_examples=20)
@given(randoms)
def test_any_right_answer_counts_and_no_other(rng):
    data = random_market(rng, FIVE, students=4, seats=(1, 1, 2))
    check_marking(with_ties(rng, data, rng.choice([0, 0, 0.3])))


@pytest.mark.parametrize("name", ["one-tie.txt", "reserved-seat.txt", "paper/dominated.json"])
def test_markets_that_suit_all_four(name):
    assert check_marking(picc.load(ROOT / "examples" / name).to_dict()) == list(EXERCISES)


@pytest.mark.parametrize(
    ("kind", "answer", "reason"),
    [
        (
            "deferred",
            {"Ana": "South", "Ben": "North", "Cy": "Lakeside"},
            "South rejects Ana in round 1",
        ),
        (
            "deferred",
            {"Ana": "North", "Ben": "North", "Cy": "Lakeside"},
            "North holds 2 students but has 1 seat",
        ),
        ("cycle", {"Ana": "South", "Ben": None}, "Ben would be worse off"),
        ("efficient", {}, "it can still be improved"),
        ("efficient", {"Ana": None}, "Ana prefers"),
        ("blocking", {}, "Name a student"),
    ],
)
def test_a_wrong_answer_gets_its_reason(kind, answer, reason):
    feedback = EXERCISES[kind](ONE_TIE).mark(answer)
    assert feedback.is_right is False and reason in feedback.text


def test_the_lecturers_own_matching_is_the_one_to_work_on():
    market = picc.loads(picc.dumps(ONE_TIE, "text") + "Matching\nAna: South\nCy: Lakeside")
    exercise = EXERCISES["blocking"](market)
    assert exercise.start == market.matching
    assert "A tie is no ground" in exercise.mark({"Cy": "South"}).text


def test_a_market_without_the_feature_says_so():
    with pytest.raises(picc.MarketError, match="lotteries"):
        EXERCISES["cycle"](picc.load(ROOT / "examples/no-tie.txt"))
    with pytest.raises(picc.MarketError, match="at most 30"):
        EXERCISES["deferred"](picc.generate("city", 31, 3))


@pytest.mark.parametrize("number", range(8))
def test_a_practice_market_suits_every_exercise(number):
    market = practice_market(number)
    for make in EXERCISES.values():
        exercise = make(market)
        assert exercise.mark(exercise.solution).is_right and not exercise.mark({}).is_right


def test_a_number_always_gives_the_same_market():
    stored = ROOT / "tests/data/stored/page/practice-1.txt"
    assert practice_market(1) == picc.load(stored) != practice_market(2)
