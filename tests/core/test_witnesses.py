"""Every witness, and every sentence on a closure, is true by the meanings in tests/claims."""

import random
from collections import Counter

import picc_core as picc
from picc_core.basics.messages import Message
from tests.claims import closures, witnesses
from tests.support.allocation import Allocation, closing_market
from tests.support.markets import CONSTRUCTED, FIVE, shuffled

RULES = [["responsive"], ["responsive", "quotas"], FIVE, CONSTRUCTED, ["utility", "feasible-sets"]]


def markets(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        data = closing_market(rng, RULES[seed % len(RULES)], students=4)
        for spec in data["schools"].values() if seed % 3 == 0 else ():
            spec.pop("minimum", None)
        if Allocation(data).can_keep_promises():
            yield rng, data, picc.Market.from_dict(data)


def check(message, checks, about, reached):
    for sentence in message.sentences():
        assert checks[sentence.code](sentence.values, about), (str(message), about)
        reached[sentence.code] += 1
        for value in sentence.values.values():
            for inner in value if isinstance(value, list) else [value]:
                if isinstance(inner, Message):
                    check(inner, checks, about, reached)


def test_every_witness_is_true(seeds=range(250)):
    reached = Counter()
    for rng, data, market in markets(seeds):
        brute = Allocation(data)
        listed, stable = shuffled(rng, brute.matchings()), brute.stable_matchings()
        anywhere = [{i: rng.choice([*data["schools"], None]) for i in brute.prefs} for _ in "ab"]
        for matching in [*anywhere, *listed[:8], *shuffled(rng, stable)[:4]]:
            verdict = picc.verify(market, matching)
            assert verdict.stable is (matching in stable)
            assert (verdict.witness is None) is verdict.constrained_efficient
            if verdict.witness and not verdict.witness.text.code.startswith("fault."):
                about = witnesses.Judged(data, matching)
                check(verdict.witness.text, witnesses.CHECKS, about, reached)
    assert reached.keys() == witnesses.CHECKS.keys()


def test_every_sentence_on_a_closure_is_true(seeds=range(300)):
    reached = Counter()
    for rng, data, market in markets(seeds):
        try:
            result = picc.solve(market, goal=rng.choice(["efficient", "most-placed"]))
        except picc.MarketError as error:
            about = closures.Closure(data, None, error.problems[0].path[1])
            check(error.problems[0].message, closures.CHECKS, about, reached)
            continue
        if not result.stable:
            continue
        assert result.closures.keys() == Allocation(data).closed(result.matching)
        warnings = {n.values["school"]: n for n in result.notes if n.code == "minimum.kept-open"}
        for school, spec in data["schools"].items():
            is_short = list(result.matching.values()).count(school) < spec.get("minimum", 0)
            assert (school in warnings) is (is_short and "keep_open" in spec)
        assert all(each.severity == "warning" for each in warnings.values())
        for school, text in {**result.closures, **warnings}.items():
            check(text, closures.CHECKS, closures.Closure(data, result.matching, school), reached)
    assert reached.keys() == closures.CHECKS.keys()
