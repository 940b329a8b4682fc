"""Seeded allocations of three rounds, in which every feature meets the others."""

from copy import deepcopy

import picc_core as picc
from tests.claims.rounds import Round
from tests.support.allocation import Allocation, with_group, with_minimums, with_promises
from tests.support.markets import FIVE, random_market, shuffled, some, with_bars, with_ties

_AT_FIRST, _IN_ALL = 5, 7


def story(rng):
    """Each result, with the facts of its round. It ends early where picc refuses a change."""
    world, students = _world(rng), [f"i{k}" for k in range(_IN_ALL)]
    present, to_come = students[:_AT_FIRST], students[_AT_FIRST:]
    given = _among(world, present)
    if not Allocation(world).can_keep_promises():
        return
    draw = {"seed": rng.randrange(100), "lottery": rng.choice(["single", "per-school"])}
    goal, fill = rng.choice(["efficient", "efficient", "most-placed"]), rng.random() < 0.3
    market = picc.Market.from_dict(given)
    try:
        start = picc.run(market, "da", **draw).matching
        result = picc.solve(market, **draw, goal=goal, fill=fill)
        by_default = picc.solve(market, **draw).matching
    except picc.MarketError:
        return
    told = _round(given, result, by_default, start=start)
    yield result, told
    for _ in range(2):
        leaving = shuffled(rng, present)[: rng.choice([0, 1, 1, 2])]
        arriving = [to_come.pop()] if rng.random() < 0.5 else []
        present = [i for i in present if i not in leaving] + arriving
        given = _among(world, present)
        asked = _decisions(rng, present, told)
        market, fill = picc.Market.from_dict(given), rng.random() < 0.3
        try:
            by_default = picc.revise(market, result, goal="efficient", **asked).matching
            result = picc.revise(market, result, fill=fill, **asked)
        except picc.MarketError:
            is_bare_withdrawal = not (asked or arriving or told.offers)
            assert not is_bare_withdrawal, "a withdrawal is never refused"
            return
        told = _later_round(given, result, by_default, told, asked)
        yield result, told


def brought_along(rng):
    """A result that starts from a user's own matching, under rules that need not be PI."""
    data = random_market(rng, ["utility", "feasible-sets", "responsive"], students=4, schools=2)
    data |= {"fixed": {}, "guaranteed": {}}
    stable = Allocation(with_ties(rng, data, 0.3)).stable_matchings()
    start = rng.choice(stable) if stable else None
    market = picc.Market.from_dict(data | ({"matching": start} if start else {}))
    by_default = picc.solve(market)
    is_plain = all(spec["rule"] == "responsive" for spec in data["schools"].values())
    result = picc.solve(market, goal="most-placed") if is_plain else by_default
    return result, _round(data, result, by_default.matching, start=start)


def _world(rng):
    is_shared = rng.random() < 0.3
    rules = rng.choice([["responsive"], ["responsive", "quotas"], FIVE, ["assignment", "feasible"]])
    rules = rng.choice([["responsive"], ["responsive", "quotas"]]) if is_shared else rules
    data = random_market(rng, rules, _IN_ALL, seats=(1, 1, 1, 2, 2, 2, 3, 3, 0))
    for entry in some(rng, data["students"].values(), 0.25):
        entry["prefs"] = entry["prefs"][: rng.choice([0, 1, 1, 1, 2])]
    with_ties(rng, data, rng.choice([0, 0.4]))
    for spec in some(rng, data["schools"].values(), 0.2):
        if "priority" in spec:
            spec |= {"priority": [], "unlisted": "last"}
    data |= {"fixed": {}, "guaranteed": {}}
    if is_shared:
        with_group(rng, data)
    if set(rules) <= set(FIVE):
        for feature in some(rng, [with_promises, with_minimums], 0.4):
            feature(rng, data)
        _with_what_is_rare(rng, data)
    return with_bars(rng, data) if rng.random() < 0.2 else data


def _with_what_is_rare(rng, data):
    """A quota that binds, a chain that a minimum stops, and a promise to a late applicant."""
    for spec in some(rng, data["schools"].values(), 0.6):
        if spec["rule"] == "quotas":
            spec |= {"capacity": 3, "quotas": {"a": 1}}
    for spec in some(rng, data["schools"].values(), 0.15):
        spec["minimum"] = spec["capacity"]
    for student, kind in some(rng, [("i5", "guaranteed"), ("i6", "fixed")], 0.2):
        if student not in data["fixed"] | data["guaranteed"]:
            data[kind][student] = rng.choice(sorted(data["schools"]))


def _among(world, present):
    def own(by_student):
        return {i: each for i, each in by_student.items() if i in present}

    data = deepcopy(world)
    data |= {key: own(data[key]) for key in ("students", "fixed", "guaranteed")}
    for spec in data["schools"].values():
        if "priority" in spec:
            ties = ([i for i in tie if i in present] for tie in spec["priority"])
            spec["priority"] = [tie for tie in ties if tie]
        for seat in spec.get("seats", ()):
            seat["weights"] = own(seat["weights"])
    return data


def _decisions(rng, present, told):
    one, other = shuffled(rng, present)[:2] if len(present) > 1 else (None, None)
    school = rng.choice(sorted(told.data["schools"]))
    choices = [{"swaps": [[one, other]]}, {"admitted": {one: school}}] if one else []
    return rng.choice([{}, {}, {}, {"cancelled": [school]}, *choices])


def _round(data, result, by_default, **facts):
    told = result.seed, result.lottery, result.matching, dict(result.offers), result.waiting_lists
    is_drawn = result.goal == "efficient" and result.market.matching is None
    return Round(data, *told, by_default, is_drawn=is_drawn, **facts)


def _later_round(given, result, by_default, previous, asked):
    cancelled = previous.cancelled | set(asked.get("cancelled", ()))
    decided = result.stated_market.to_dict()
    data = deepcopy(given)
    for school, spec in data["schools"].items():
        if school in cancelled:
            data["schools"][school] = {"capacity": 0} | {k: spec[k] for k in ["only"] if k in spec}
        elif "capacity" in spec:
            spec["capacity"] = result.stated_market.schools[school].capacity
    data |= {key: decided.get(key, {}) for key in ("shared", "fixed", "guaranteed")}
    facts = {"swaps": asked.get("swaps", []), "admitted": asked.get("admitted", {})}
    facts["judged"] = result.market.to_dict() if result.notes else None
    return _round(data, result, by_default, previous=previous, cancelled=cancelled, **facts)
