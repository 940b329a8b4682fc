"""Promises, shared capacities and minimum sizes by enumeration. Nothing here imports picc_core."""

from copy import deepcopy
from functools import cache

from tests.support.brute import Brute, subsets
from tests.support.markets import random_market, shuffled, some, with_bars, with_ties


class Allocation(Brute):
    """Stability among the open schools, where a group chooses among (student, school) pairs."""

    def __init__(self, data):
        data = deepcopy(data)
        self.promised = data.get("guaranteed", {}) | data.get("fixed", {})
        super().__init__(data)
        for student, school in self.promised.items():
            ties = [] if student in data.get("fixed", {}) else self.ties[student]
            end = next((k + 1 for k, tie in enumerate(ties) if school in tie), None)
            self.ties[student] = ties[:end] if end else [*ties, [school]]
            self.prefs[student] = self.open_to(student)
        self.groups = [
            (tuple(g["schools"]), g["capacity"]) for g in data.get("shared", {}).values()
        ]
        self.lone = set(self.schools).difference(*(schools for schools, _ in self.groups))
        self.minimum = {
            s: spec["minimum"]
            for s, spec in self.schools.items()
            if spec.get("minimum") and not spec.get("keep_open")
        }
        self.joint_value = cache(self._joint_value)

    def _value(self, school, chosen):
        value = super()._value(school, chosen)
        return None if value is None else (self.owed(school, chosen), value)

    def _pick(self, referees, panel, offered):
        (school,) = [s for s, spec in self.schools.items() if spec.get("referees") is referees]
        first = {
            h: sorted(order, key=lambda i: -self.owed(school, [i])) for h, order in referees.items()
        }
        return super()._pick(first, panel, offered)

    def owed(self, school, students):
        return sum(self.promised.get(i) == school for i in students)

    def _joint_value(self, group, pairs):
        schools, capacity = group
        parts = [self.value(s, frozenset(i for i, t in pairs if t == s)) for s in schools]
        if len(pairs) > capacity or None in parts:
            return None
        tiers = sorted(self.tier(s, i) for i, s in pairs)
        return sum(owed for owed, _ in parts), len(pairs), [-tier for tier in tiers]

    def can_keep_promises(self):
        pairs = frozenset(self.promised.items())
        for school, spec in self.schools.items():
            owed = frozenset(i for i, s in pairs if s == school)
            if spec.get("rule") == "committee":
                if len(owed) > spec["capacity"]:
                    return False
            elif self.value(school, owed) is None:
                return False
        return all(sum(s in schools for _, s in pairs) <= most for schools, most in self.groups)

    def closed(self, matching):
        return self.minimum.keys() - {*matching.values()}

    def short(self, matching):
        return {s for s, n in self.minimum.items() if 0 < len(self.holders(matching, s)) < n}

    def is_stable(self, matching):
        return not self.short(matching) and self.is_stable_without(matching, self.closed(matching))

    def is_stable_without(self, matching, closed):
        for student, school in matching.items():
            if school in closed or school not in [*self.prefs[student], None]:
                return False
            if school is None and student in self.promised:
                return False
        for school in self.lone - closed:
            held = self.holders(matching, school)
            for each in subsets(self.waiting(matching, school)):
                if held not in self.choices(school, held | each):
                    return False
        for group in self.groups:
            schools = set(group[0]) - closed
            held = frozenset((i, s) for i, s in matching.items() if s in schools)
            waiting = {(i, s) for s in schools for i in self.waiting(matching, s)}
            own = self.joint_value(group, held)
            values = (self.joint_value(group, each) for each in subsets(held | waiting))
            if own is None or any(value is not None and value > own for value in values):
                return False
        return True

    def is_efficient(self, matching):
        closed = self.closed(matching)
        better = (other for other in self.matchings() if self.dominates(other, matching))
        return not any(not self.short(m) and self.is_stable_without(m, closed) for m in better)


def with_promises(rng, data):
    students, schools = shuffled(rng, data["students"]), sorted(data["schools"])
    data["guaranteed"] = {i: rng.choice(schools) for i in students[: rng.randint(0, 2)]}
    data["fixed"] = {i: rng.choice(schools) for i in students[2 : rng.randint(2, 3)]}
    return data


def with_group(rng, data):
    schools = shuffled(rng, data["schools"])[: rng.choice([2, 2, 3])]
    data["shared"] = {"G": {"capacity": rng.choice([1, 2, 2, 3]), "schools": schools}}
    return data


def with_minimums(rng, data):
    for spec in some(rng, data["schools"].values(), 0.7):
        spec["minimum"] = rng.randint(0, spec["capacity"])
    return data


def with_kept_open(rng, data):
    for spec in some(rng, data["schools"].values(), 0.3):
        spec["keep_open"] = True
    return data


def closing_market(rng, rules, students=5, schools=3):
    """Minimums that often bind, with ties and whatever else may meet them."""
    data = random_market(rng, rules, students, schools, seats=(1, 2, 2, 3, 3))
    for entry in some(rng, data["students"].values()):
        entry["prefs"] = entry["prefs"][: rng.randint(1, 2)]
    for spec in some(rng, data["schools"].values(), 0.8):
        seats = spec.get("capacity", 3)
        spec["minimum"] = min(seats, rng.choice([1, 2, 2, 2, 3]))
    with_ties(rng, data, rng.choice([0, 0.3, 0.6]))
    features = [with_promises] * ("table" not in rules) + [with_kept_open, with_bars]
    features += [with_group, with_group] if set(rules) <= {"responsive", "quotas"} else []
    for feature in some(rng, features, 0.25):
        feature(rng, data)
    return data
