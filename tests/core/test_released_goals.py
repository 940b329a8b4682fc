"""With ties, and when placing the most, a market and a seed give the matching of picc 1.1.0."""

import json
from hashlib import sha256

import pytest

import picc_core as picc
from benchmarks.make_market import make_market

# Computed by picc 1.1.0. These never change.
DIGESTS = {
    ("responsive", "efficient"): "37043d6b6f7e129d",
    ("responsive", "most-placed"): "7498a18febed438b",
    ("strict", "most-placed"): "75e56a1a9315555b",
    ("quotas", "efficient"): "4e1fcdcc92e5260c",
    ("overlapping-reserves", "efficient"): "277549a7d63b638c",
    ("edcr", "most-placed"): "c53a3660441b045c",
    ("responsive", "da"): "88e31a656f7e2d71",
}


def market_of(rule, minimum=0):
    data = make_market(rule, 200, 14)
    for k, entry in enumerate(data["students"].values()):
        a, b, c = entry["prefs"][:3]
        entry["prefs"] = [[a, b], c] if k % 3 else [a, [b, c]]
    for spec in data["schools"].values() if minimum else ():
        spec |= {"capacity": 2 * minimum, "minimum": minimum}
    return picc.Market.from_dict(data)


def digest(case):
    rule, goal = case
    if goal == "da":
        matchings = [picc.run(market_of(rule, 14), "da", seed).matching for seed in range(3)]
    else:
        matchings = [picc.solve(market_of(rule), 3, goal=goal).matching]
    return sha256(json.dumps(matchings, sort_keys=True).encode()).hexdigest()[:16]


@pytest.mark.parametrize("case", DIGESTS, ids=" ".join)
def test_the_released_matching(case):
    assert digest(case) == DIGESTS[case]
