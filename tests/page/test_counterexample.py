"""The counterexample's view, and the comparisons that its proof rests on."""

import re
from html import unescape
from itertools import product

import pytest
from hypothesis import given

from page.session import Session
from page.views import counterexample
from picc_core.formats.text import notation
from picc_core.rules.base import subsets
from picc_core.theory.counterexamples import SMALLEST, exchanges
from tests.support.markets import randoms

YES, NO = "This is a counterexample", "This is no counterexample"


def shown(**form):
    html = counterexample.render(Session([]), form)
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


@pytest.mark.parametrize(
    ("sample", "conclusion", "same", "acceptant"),
    [
        ("this rule", YES, "yes", "no"),
        ("another utility for it", YES, "yes", "no"),
        ("e beside anyone", NO, "no", "yes"),
        ("without d", NO, "no", "no"),
        ("both seats always filled", YES, "no", "yes"),
    ],
)
def test_each_variation_is_what_its_name_says(sample, conclusion, same, acceptant):
    text = shown(sample=sample)
    assert conclusion in text and "(PI): yes" in text and "(LAD): yes" in text
    assert f"rule above: {same}" in text and f"Acceptant: {acceptant}" in text


def test_the_readers_own_ranking_is_judged_and_kept():
    assert "the rule is not PI" in shown(ranking="{a, b} > {}")
    assert "Expected a row" in shown(ranking="nonsense")
    assert "{p} > {} Bring this back" in shown(ranking="{p} > {}", sample="without d")


@pytest.mark.parametrize(("a", "c"), list(product("ab", "cd")))
def test_the_tables_bear_out_the_argument_whichever_is_worth_more(a, c):
    text = shown(**{"of-ab": a, "of-cd": c})
    _, first, second = text.partition("Put them together")[0].split("Needs")
    needs = r"(?:good|worse) (u\(.*?\) [≥>] u\(.*?\))"
    assert re.findall(needs, first) == [f"u(c) ≥ u({a})", f"u(d) ≥ u({a})"]
    assert re.findall(needs, second) == [f"u(a, e) ≥ u({c}, e)", f"u(b, e) ≥ u({c}, e)"]
    assert "{a, e} {a}" in text and f"{{{c}, e}} {{{c}, e}}" in text
    assert notation.write(SMALLEST).split(" > ")[0] in text


@given(randoms)
def test_what_the_choices_reveal_is_true_of_the_utility(rng):
    sets = list(subsets("abcd"))
    u = {each: rng.randint(-1, 3) if each else 0 for each in sets}
    rule = (
        notation.read("\n".join(f"u({{{', '.join(each)}}}) = {u[each]}" for each in sets), None)
        .market()
        .schools["C"]
    )
    first, second = rng.choice(sets) | {"a"}, rng.choice(sets) - {"a"}
    ways = exchanges(rule, first, second, "a")
    assert len(ways) == 1 + len(second - first)
    for way in ways:
        gains = u[way.first] - u[first], u[way.second] - u[second]
        for change, gain in zip((way.first_change, way.second_change), gains, strict=True):
            assert change in (None, "as good" if gain == 0 else "better" if gain > 0 else "worse")
        assert not (way.is_ruled_out and (max(gains) > 0 or gains == (0, 0)))
