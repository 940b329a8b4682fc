import pytest
from hypothesis import given

import picc_core as picc
from tests.support.brute import Brute
from tests.support.files import INPUTS
from tests.support.markets import CONSTRUCTED, FIVE, GENERAL, random_market, randoms


def expected_kinds(brute, matching, student, school):
    spec, held = brute.schools[school], brute.holders(matching, school)
    if brute.value(school, frozenset([student])) is None:
        return {"not-eligible"}
    if any(student in chosen for chosen in brute.choices(school, held | {student})):
        return {"tied"}
    if spec["rule"] not in FIVE:
        return {"rule"}
    # Would priority alone have kept the student out?
    plain = {key: spec[key] for key in ("capacity", "priority", "unlisted") if key in spec}
    untyped = Brute({"students": {i: [] for i in brute.prefs}, "schools": {school: plain}})
    if untyped.choices(school, held | {student}) == {held}:
        return {"priority"}
    return {"quota" if spec["rule"] == "quotas" else "reserve"}


@pytest.mark.parametrize("rule", CONSTRUCTED)
@given(rng=randoms)
def test_reasons_match_the_definitions(rule, rng):
    data = random_market(rng, [rule])
    brute, result = Brute(data), picc.solve(picc.Market.from_dict(data))
    for student, own in result.matching.items():
        reasons = result.explain(student).reasons
        assert [each.school for each in reasons] == brute.prefs[student][: brute.rank(student, own)]
        for reason in reasons:
            assert reason.kind in expected_kinds(brute, result.matching, student, reason.school)


def test_no_exchange_is_claimed_only_of_an_efficient_matching():
    schools = {school: {"capacity": 1} for school in "xy"}
    students = {"a": ["x", "y"], "b": ["y", "x"], "c": ["x"]}
    market = picc.Market.from_dict({"students": students, "schools": schools})
    assert (
        "no stable exchange" not in picc.explain(market, {"a": "y", "b": "x"}, "a").reasons[0].text
    )
    assert "no stable exchange" in picc.explain(market, {"a": "x", "b": "y"}, "c").reasons[0].text
    with pytest.raises(picc.MarketError, match="Only a stable matching"):
        picc.explain(market, {}, "a")


@given(rng=randoms)
def test_a_maximal_matching_has_no_vacancy_under_any_rule(rng):
    market = picc.Market.from_dict(random_market(rng, GENERAL, students=4, schools=2))
    for each in picc.stable_matchings(market)[:5]:
        reasons = [
            r for i in market.students for r in picc.explain(market, each.matching, i).reasons
        ]
        assert (
            "vacancy" not in [r.kind for r in reasons]
            or not picc.verify(market, each.matching).maximal
        )


def test_the_smallest_full_quota_is_the_reason():
    (reason,) = picc.solve(picc.load(INPUTS / "nested-quota.json")).explain("B").reasons
    assert reason.kind == "quota" and 'at most 1 student of type "small"' in reason.text


def test_a_student_whom_a_committee_omits_is_not_eligible():
    committee = {"rule": "committee", "capacity": 1, "referees": {"h": ["a"]}}
    market = picc.Market.from_dict(
        {"students": {"a": ["s"], "b": ["s"]}, "schools": {"s": committee}}
    )
    assert picc.solve(market).explain("b").reasons[0].kind == "not-eligible"


def test_a_shared_capacity_is_the_reason_where_the_school_has_room():
    market = picc.loads(
        "Students\nA: X\nB: Y\nSchools\nX (1): A > B\nY (1): A > B\nShared\nOna (1): X, Y"
    )
    (reason,) = picc.solve(market).explain("B").reasons
    assert (reason.kind, reason.text[:40]) == ("shared", "Y has room, but Ona has only 1 seat in a")
