import pytest
from hypothesis import given

import picc_core as picc
from tests.support.brute import Brute
from tests.support.markets import CONSTRUCTED, FIVE, random_market, randoms


def expected_kinds(brute, matching, student, school):
    spec, held = brute.schools[school], brute.holders(matching, school)
    if spec.get("capacity") == 0:
        return {"not-eligible"}
    if any(student in chosen for chosen in brute.choices(school, held | {student})):
        return {"tied"}
    if spec["rule"] not in FIVE:
        return (
            {"rule"} if brute.value(school, frozenset([student])) is not None else {"not-eligible"}
        )
    if brute.tier(school, student) is None:
        return {"not-eligible"}
    # Would priority alone have kept the student out?
    plain = {key: spec[key] for key in ("capacity", "priority", "unlisted") if key in spec}
    untyped = Brute({"students": brute.prefs, "schools": {school: plain}})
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
