"""Changing a market, and the remedies that are such changes."""

import random
from dataclasses import replace

import pytest
from hypothesis import given

import picc_core as picc
from picc_core.basics.messages import say
from picc_core.mechanisms.editing import edit
from picc_core.mechanisms.effects import cost_of_keeping_open, kept_open
from picc_core.mechanisms.remedies import empty_seats, remedies
from picc_core.wording import remedies as wording
from tests.claims.remedies import CHECKS, Change
from tests.support.allocation import with_minimums
from tests.support.brute import subsets
from tests.support.markets import (
    CONSTRUCTED,
    GENERAL,
    random_market,
    randoms,
    shuffled,
    some,
    with_ties,
)

DATA = {
    "students": {
        "Ana": {"prefs": ["Clay", "Film"], "types": ["9a"], "never": ["Swim"]},
        "Ben": {"prefs": ["Clay"], "types": ["5b"]},
        "Cy": ["Clay", "Swim"],
    },
    "schools": {
        "Clay": {"capacity": 1, "priority": ["Ana", ["Ben", "Cy"]]},
        "Film": {"capacity": 4},
        "Swim": {"capacity": 3, "minimum": 2},
    },
}
MARKET = picc.Market.from_dict(DATA)


def market_of(students, schools, **more):
    return picc.Market.from_dict({"students": students, "schools": schools, **more})


@given(randoms)
def test_after_a_withdrawal_each_rule_chooses_as_it_did(rng):
    data = random_market(rng, CONSTRUCTED + GENERAL, students=4)
    data["lottery"] = shuffled(rng, data["students"])
    market, gone = picc.Market.from_dict(data), some(rng, data["students"], 0.4)
    new = edit(market, withdrawn=gone)
    assert list(new.lottery) == [i for i in market.lottery if i not in gone]
    for school, rule in new.schools.items():
        for offered in subsets(new.applicants[school]):
            assert set(rule.choices(offered)) == set(market.schools[school].choices(offered))


def test_a_withdrawal_leaves_teams_promises_and_rules_in_python():
    more = {"teams": {"T": ["Ben", "Cy"], "U": ["Ana"]}, "guaranteed": {"Ana": "Film"}}
    new = edit(picc.Market.from_dict(DATA | more), withdrawn={"ana", "Ben"})
    assert (dict(new.teams), dict(new.guaranteed)) == ({"T": ("Cy",)}, {})
    rule = picc.oracle_matroid({"a": 2, "b": 1}, lambda chosen: len(chosen) < 2)
    market = market_of({"a": ["S"], "b": ["S"]}, {"S": rule})
    assert picc.solve(edit(market, withdrawn="a")).matching == {"b": "S"}


def test_a_given_matching_is_set_aside_only_if_a_change_upsets_it():
    market = picc.Market.from_dict(DATA | {"matching": {"Ana": "Clay"}})
    assert edit(market, withdrawn=["Ben"]).matching == {"Ana": "Clay", "Cy": None}
    result = picc.solve(edit(market, withdrawn=["Ana", "Cy"]))
    assert result.matching == {"Ben": "Clay"}
    warnings = [note.code for note in result.market.notes if note.severity == "warning"]
    assert warnings == ["edit.matching-set-aside"]


def test_what_an_edit_leaves_out_stays():
    market = replace(MARKET, details={"Ana": {"Class": "9a"}})
    new = edit(
        market,
        students={"ana": ["Film"], "Dee": {"prefs": ["Film"], "types": ["9a"]}},
        schools={
            "film": {"reserves": {"9a": "60%"}, "only": ["9a"]},
            "Swim": {"minimum": None, "keep_open": True},
        },
        teams={"Otters": ["Ben", "Cy"]},
        fixed={"dee": "film"},
    )
    data = new.to_dict()
    assert data["students"]["Ana"] == {"prefs": ["Film"], "types": ["9a"], "never": ["Swim"]}
    assert data["schools"]["Film"]["reserves"] == {"9a": 2} and not new.minimum
    assert (data["fixed"], new.details["Ana"]) == ({"Dee": "Film"}, {"Class": "9a"})
    assert dict(edit(new, teams={"Seals": ["Cy"]}).teams) == {"Otters": ("Ben",), "Seals": ("Cy",)}
    undone = edit(
        new,
        withdrawn=["Dee"],
        students={"Ana": ["Clay", "Film"]},
        schools={
            "Film": {"reserves": {"9a": None}, "only": None},
            "Swim": {"minimum": 2, "keep_open": None},
        },
        teams={"Otters": None},
    )
    assert undone == MARKET


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"withdrawn": ["Anna"]}, 'Did you mean "Ana"'),
        ({"withdrawn": None}, "expected a name"),
        ({"schools": {"Cly": {"capacity": 2}}}, 'Did you mean "Clay"'),
        ({"schools": {"Clay": 2}}, "expected names with values"),
        ({"schools": {"Clay": {"seets": 2}}}, "unknown key"),
        ({"schools": {"Clay": {"quotas": {"9a": 1}, "reserves": {"9a": 1}}}}, "only one of"),
        ({"students": {"Dee": {"never": ["Clay"]}}}, '"prefs" is missing'),
        ({"shared": {"Ona": {"capacity": 1}}}, 'there is no "Ona"'),
        ({"fixed": {"Ana": "Swim"}}, "never to get"),
        ({"teams": ["Ana"]}, "expected names with values"),
    ],
)
def test_a_bad_edit_is_named(changes, cause):
    with pytest.raises(picc.MarketError, match=cause):
        edit(MARKET, **changes)


def test_a_limit_drops_the_notice_of_its_own_supervisor_alone():
    def notice(supervisor, school):
        code = "tables.supervisor-without-limit"
        return say(code, "{supervisor}", supervisor=supervisor, schools=[school])

    market = replace(MARKET, notes=(notice("Ona", "Clay"), notice("Per", "Film")))
    new = edit(market, shared={"ona": {"capacity": 1}})
    assert (new.notes, dict(new.shared)) == (("Per",), {"Ona": (1, ("Clay",))})


def offered_by(market):
    return {remedy.kind: remedy for remedy in remedies(picc.solve(market))}


def test_remedies_respect_who_may_join():
    found = offered_by(MARKET)
    assert found["minimum"].text == "Open Swim without a minimum"
    assert found["seats"].text == "Add 1 seat at Clay"
    barred = edit(
        MARKET,
        students={"Cy": {"never": ["Swim"]}},
        schools={"Clay": {"only": ["9a"]}, "Film": {"only": ["9a"]}},
    )
    assert offered_by(barred) == {}


def test_seats_and_limits_are_raised_for_a_whole_team():
    students, teams = {i: ["Clay"] for i in "abcd"}, {"T": ["a", "b", "c"]}
    tight = market_of(students, {"Clay": {"capacity": 1, "priority": ["d"]}}, teams=teams)
    assert offered_by(tight)["seats"].edits == {"schools": {"Clay": {"capacity": 4}}}
    shared = {"Ona": {"capacity": 1, "schools": ["Clay"]}}
    limited = edit(tight, schools={"Clay": {"capacity": 4}}, shared=shared)
    assert offered_by(limited)["limit"].text == "Raise the limit of Ona by 3"


def real_market(rng):
    data = with_ties(rng, random_market(rng, ["responsive"], 7, 4, seats=(1, 2, 3, 3)), 0.2)
    for entry in data["students"].values():
        entry["prefs"] = entry["prefs"][: rng.randint(1, 3)]
        entry["never"] = some(rng, data["schools"], 0.1)
    for entry in with_minimums(rng, data)["schools"].values():
        entry["keep_open"] = rng.random() < 0.2
        if rng.random() < 0.2:
            entry["only"] = ["a", "x"]
    if rng.random() < 0.3:
        data["shared"] = {"G": {"capacity": 2, "schools": ["s0", "s1"]}}
    if rng.random() < 0.25:
        data["teams"] = {"T": ["i0", "i1"]}
    return picc.Market.from_dict(data)


def change(before, after):
    markets = before.given or before.market, after.given or after.market
    return Change(
        markets[0].to_dict(),
        before.matching,
        after.matching,
        before.offers,
        after.offers,
        markets[1].to_dict(),
    )


def sentences(rng):
    """Each sentence about a remedy, with what the remedy gives when it is carried out."""
    market = real_market(rng)
    settings = {"goal": rng.choice(["efficient", "most-placed"]), "fill": rng.random() < 0.3}
    result = picc.solve(market, 3, **settings)
    yield wording.empty_seats(empty_seats(result)), change(result, result)
    for remedy in remedies(result):
        after = picc.solve(edit(market, **remedy.edits), 3, **settings | remedy.settings)
        yield remedy.effect().summary(), change(result, after)
    if schools := kept_open(result):
        free = edit(market, schools={school: {"keep_open": False} for school in schools})
        yield cost_of_keeping_open(result), change(picc.solve(free, 3, **settings), result)


def test_each_effect_is_what_it_says():
    reached = set()
    for seed in range(80):
        for message, facts in sentences(random.Random(seed)):
            for sentence in message.sentences():
                assert CHECKS[sentence.code](sentence.values, facts), (seed, sentence)
                reached.add(sentence.code)
    assert reached == CHECKS.keys()


def test_a_late_student_has_the_columns_of_the_others():
    form = "mail,name,class,choice 1\na@x.example,Ana,9a,Clay\nb@x.example,Ben,9b,Film\n"
    market = picc.loads(form, capacity=2, columns={"mail": "student", "name": "ignore"})
    late = {"z@x.example": {"prefs": ["Clay"], "details": {"class": "7c"}}}
    new = picc.edit(market, students=late | {"a@x.example": {"details": {"class": "8a"}}})
    assert new.details["z@x.example"] == {"mail": "z@x.example", "name": "", "class": "7c"}
    assert new.details["a@x.example"] == {"mail": "a@x.example", "name": "Ana", "class": "8a"}
    assert picc.edit(market, withdrawn=["b@x.example"]).details["b@x.example"]["name"] == "Ben"
