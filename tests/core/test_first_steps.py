"""Steps whose faults a later search would hide, each held to its own meaning."""

import random
from collections import Counter

import picc_core as picc
from picc_core.audit.efficiency import _could_improve
from picc_core.audit.repair import DEEPEST
from picc_core.audit.seat_graph import SeatGraph
from tests.support.brute import Brute
from tests.support.markets import FIVE, random_market, with_ties


def test_the_looser_graph_has_a_cycle_wherever_a_stable_matching_is_better():
    seen = Counter()
    for seed in range(40):
        rng = random.Random(seed)
        data = with_ties(rng, random_market(rng, FIVE, students=4), 0.3)
        brute, market = Brute(data), picc.Market.from_dict(data)
        for matching in (stable := brute.stable_matchings()):
            could = _could_improve(SeatGraph(market, matching, sorted(matching)))
            seen[could, brute.is_undominated(matching, stable)] += 1
    assert seen[True, False] and seen[False, True] and not seen[False, False]


def test_a_team_that_competes_with_nobody_leaves_deferred_acceptance_as_it_is():
    for seed in range(10):
        data = random_market(random.Random(seed), ["responsive"], students=12, schools=5)
        data["students"] |= {name: {"prefs": ["Apart"]} for name in ("Ana", "Ben")}
        data["schools"]["Apart"] = {"capacity": 2}
        singles = picc.run(picc.Market.from_dict(data), "da", seed).matching
        together = picc.Market.from_dict(data | {"teams": {"Otters": ["Ana", "Ben"]}})
        assert picc.solve(together, seed).initial == singles


def test_seats_that_split_teams_leave_are_taken_up_in_more_cases_than_a_repair_could_mend():
    rooms = [f"r{k}" for k in range(DEEPEST + 1)]
    pairs = {room: [f"{room}a", f"{room}b"] for room in rooms}
    data = {
        "students": {f"{room}{who}": [room] for room in rooms for who in "abc"},
        "schools": {room: {"capacity": 1, "priority": [pairs[room]]} for room in rooms},
        "teams": {f"of {room}": pairs[room] for room in rooms},
    }
    result = picc.solve(picc.Market.from_dict(data))
    assert result.stable and all(result.matching[f"{room}c"] == room for room in rooms)
