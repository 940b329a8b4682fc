"""The paper's examples, with the values of the errata."""

import json

import pytest

import picc_core as picc
from tests.support.files import EXAMPLES, INPUTS, example

EXPECTED = json.loads((INPUTS.parent / "expected.json").read_text(encoding="utf-8"))


def market_of(name):
    return picc.Market.from_dict(example(name))


def test_every_example_has_expected_values():
    assert {path.stem for path in EXAMPLES.iterdir()} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_properties(name):
    for school, expected in EXPECTED[name]["properties"].items():
        found = picc.check(market_of(name), school).to_dict()
        assert {key: found[key] for key in expected} == expected


@pytest.mark.parametrize("name", [name for name in EXPECTED if "stable" in EXPECTED[name]])
def test_matchings(name):
    market, expected = market_of(name), EXPECTED[name]
    verdict = picc.verify(market).to_dict()
    for key in ("stable", "maximal", "constrained_efficient"):
        assert verdict[key] is expected[key]
    assert list(map(list, picc.exchange_graph(market).psics())) == expected["psics"]
    assert len(picc.stable_matchings(market)) == expected["stable_matchings"]
    for seed in range(5):
        assert picc.solve(market, seed).matching in expected["efficient_above_start"]


def test_the_cycle_with_a_shortcut_breaks_stability_and_the_short_one_does_not():
    market = market_of("shortcut")
    graph = picc.exchange_graph(market)
    long, short = ("i1", "i2", "i3", "i4"), ("i1", "i2")
    assert graph.shortcut(long) == ("i1", "i4") and graph.shortcut(short) is None
    assert picc.verify(market, graph.apply(long)).witness.data["students"] == ["i5"]
    assert picc.verify(market, graph.apply(short)).stable
    with pytest.raises(picc.MarketError, match="i1 cannot take the seat of i3"):
        graph.apply(("i1", "i3"))


def test_deferred_acceptance_gives_first_choices_in_the_dominated_example():
    data = example("dominated") | {"matching": None, "lottery": ["i4", "i2", "i3", "i1"]}
    result = picc.solve(picc.Market.from_dict(data))
    assert result.initial == {"i1": "s2", "i2": "s1", "i3": "s3", "i4": "s1"}
    assert len(result.rounds) == 1


def test_a_stale_waiting_list_does_not_mislead():
    """The example of arXiv:2602.13250."""
    result = picc.solve(picc.load(INPUTS / "stale-waiting-list.json"))
    assert "".join(result.initial.values()) == "dacb"
    assert "".join(result.matching.values()) in ("dbca", "dcab")


def test_an_endowment_is_reallocated_under_matroid_constraints():
    school = {"rule": "feasible", "capacity": 1}
    students = {"a": ["y", "x"], "b": ["x", "y"], "c": ["z", "w"], "d": ["w"]}
    market = picc.Market.from_dict({"students": students, "schools": dict.fromkeys("wxyz", school)})
    result = picc.solve(market, start={"a": "x", "b": "y", "c": "w"})
    assert result.matching == {"a": "y", "b": "x", "c": "z", "d": "w"}
    assert [(step.kind, len(step.moves)) for step in result.improvements] == [
        ("chain", 2),
        ("cycle", 2),
    ]


def test_an_unstable_start_is_refused_with_its_witness():
    with pytest.raises(picc.MarketError, match=r"not stable.*i2 prefers s1 to having no school"):
        picc.solve(market_of("dominated"), start={"i1": "s1"})


def test_no_stable_matching_is_an_answer():
    pair = {"rule": "utility", "values": [{"set": ["a", "b"], "value": 1}]}
    schools = {"pair": pair, "single": {"capacity": 1, "priority": ["a", "b"]}}
    students = {"a": ["pair", "single"], "b": ["single", "pair"]}
    result = picc.solve(picc.Market.from_dict({"students": students, "schools": schools}))
    assert (result.stable, result.matching) == (False, {})
    assert "No stable matching exists." in result.notes
