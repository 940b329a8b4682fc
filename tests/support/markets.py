"""Small, tie-heavy random markets."""

import random

from hypothesis import settings
from hypothesis import strategies as st

from tests.support.brute import subsets

FIVE = ["responsive", "quotas", "soft-bounds", "edcr", "overlapping-reserves"]
CONSTRUCTED = [*FIVE, "feasible", "laminar-concave", "assignment"]
GENERAL = ["utility", "table", "committee", "feasible-sets"]

randoms = st.integers(0, 2**32).map(random.Random)
fewer = settings(max_examples=settings().max_examples // 3)
"""For properties whose enumeration is slow."""


def some(rng, items, share=0.5):
    return [item for item in items if rng.random() < share]


def shuffled(rng, items):
    return rng.sample(list(items), len(items))


def random_market(rng, rules, students=5, schools=3, seats=(1, 1, 2, 2, 3, 0)):
    """Types a and b are disjoint, a1 nests in a, and x, y and z overlap freely."""
    names, places = [f"i{k}" for k in range(students)], [f"s{k}" for k in range(schools)]
    entries = {
        name: {
            "prefs": shuffled(rng, some(rng, places, 0.9)),
            "types": rng.choice([[], ["a"], ["a", "a1"], ["b"]]) + some(rng, "xyz", 0.45),
        }
        for name in names
    }
    specs = {s: random_school(rng, rng.choice(rules), names, rng.choice(seats)) for s in places}
    return {"students": entries, "schools": specs}


def with_ties(rng, data, share=0.5):
    """Ties each of a student's schools with the one before, by chance."""
    for entry in data["students"].values():
        ties = []
        for school in entry["prefs"]:
            if ties and rng.random() < share:
                ties[-1].append(school)
            else:
                ties.append([school])
        entry["prefs"] = ties
    return data


def with_bars(rng, data):
    """Adds ``only`` and ``never``, but not against a promise that the market has by now."""
    promised = data.get("guaranteed", {}) | data.get("fixed", {})
    for school, spec in some(rng, data["schools"].items(), 0.4):
        only = shuffled(rng, "abxyz")[: rng.randint(1, 3)]
        owed = [data["students"][i]["types"] for i, s in promised.items() if s == school]
        if all(set(types) & set(only) for types in owed):
            spec["only"] = only
    for student, entry in some(rng, data["students"].items(), 0.4):
        entry["never"] = [s for s in some(rng, data["schools"], 0.4) if s != promised.get(student)]
    return data


def random_school(rng, rule, names, capacity):
    spec = {"rule": rule.removesuffix("-sets"), "capacity": capacity}
    if rule in FIVE:
        tiers = [[] for _ in range(rng.choice([1, 1, 2, 2, 3]))]
        for name in some(rng, names, 0.85):
            rng.choice(tiers).append(name)
        spec["priority"] = [tie for tie in tiers if tie]
        if rng.random() < 0.15:
            spec["unlisted"] = "reject"
    if rule in ("quotas", "feasible"):
        spec["quotas"] = {t: rng.randint(0, 2) for t in some(rng, ["a", "a1", "b"], 0.7)}
    elif rule == "soft-bounds":
        spec["min"] = _shares(rng, "ab", capacity)
        spec["max"] = {t: spec["min"].get(t, 0) + rng.randint(0, 1) for t in some(rng, "ab")}
    elif rule in ("edcr", "overlapping-reserves"):
        spec["reserves"] = _shares(rng, "ab" if rule == "edcr" else "xyz", capacity)
    elif rule == "laminar-concave":
        order, cut = shuffled(rng, names), rng.randint(0, len(names))
        groups = [order, order[:cut], order[cut:], order[: cut // 2], *([i] for i in order)]
        spec["groups"] = [_group(rng, members) for members in some(rng, groups, 0.6)]
    elif rule == "assignment":
        spec["seats"] = [
            {
                "count": rng.choice([1, 1, 2, 0]),
                "weights": {i: rng.choice([1, 1, 2, 0.5, 0, -1]) for i in some(rng, names, 0.7)},
            }
            for _ in range(rng.randint(1, 4))
        ]
    elif rule in GENERAL:
        spec |= _general(rng, rule, names, capacity)
    if rule in ("laminar-concave", "assignment", "feasible") and rng.random() < 0.3:
        del spec["capacity"]
    return spec


def _shares(rng, types, capacity):
    shares = dict.fromkeys(some(rng, types, 0.8), 0)
    for _ in range(capacity if shares else 0):
        shares[rng.choice(list(shares))] += rng.random() < 0.8
    return shares


def _group(rng, members):
    steps = [rng.choice([2, 1, 1, 0, 0, -1]) for _ in members if rng.random() < 0.9]
    values = [rng.choice([0, 0, 3])]
    for step in sorted(steps, reverse=True):
        values.append(values[-1] + step)
    return {"members": members, "values": [value / 10 for value in values]}


def _general(rng, rule, names, capacity):
    def small(students):
        return [sorted(each) for each in subsets(students) if len(each) <= capacity]

    if rule == "utility":
        sets = some(rng, small(names)[1:], 0.8)
        return {"values": [{"set": s, "value": len(s) + rng.choice([0, 0, 1, -1])} for s in sets]}
    if rule == "feasible-sets":
        return {"sets": some(rng, small(names), 0.4)}
    if rule == "committee":
        return {"referees": {h: shuffled(rng, names) for h in "gh"}}
    return {
        "choices": [
            {"from": sorted(each), "choose": some(rng, small(each), 0.3) or [small(each)[-1]]}
            for each in subsets(names)
        ]
    }
