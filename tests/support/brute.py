"""The definitions, applied by enumeration to a raw market. Nothing here imports picc_core."""

from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product


def subsets(students):
    names = sorted(students)
    return [frozenset(s) for k in range(len(names) + 1) for s in combinations(names, k)]


class Brute:
    def __init__(self, data):
        entries = {
            i: e if isinstance(e, dict) else {"prefs": e} for i, e in data["students"].items()
        }
        self.ties = {
            i: [each if isinstance(each, list) else [each] for each in entry["prefs"]]
            for i, entry in entries.items()
        }
        self.types = {i: set(entry.get("types", ())) for i, entry in entries.items()}
        self.never = {i: set(entry.get("never", ())) for i, entry in entries.items()}
        self.schools = data["schools"]
        self.prefs = {i: self.open_to(i) for i in self.ties}
        self.value = cache(self._value)
        self.choices = cache(self._choices)

    def may_join(self, student, school):
        only = self.schools[school].get("only")
        is_of_a_type = only is None or any(kind in only for kind in self.types[student])
        return is_of_a_type and school not in self.never[student]

    def open_to(self, student):
        """The listed schools that a student may join. Ranks count the others too."""
        return [s for tie in self.ties[student] for s in tie if self.may_join(student, s)]

    def tier(self, school, student):
        spec = self.schools[school]
        priority = spec.get("priority", [])
        for k, tie in enumerate(priority):
            if student in (tie if isinstance(tie, list) else [tie]):
                return k
        return None if spec.get("unlisted") == "reject" else len(priority)

    def count(self, chosen, kind):
        return sum(kind in self.types[i] for i in chosen)

    def _value(self, school, chosen):
        """Something comparable, or None for an infeasible set."""
        spec = self.schools[school]
        rule = spec.get("rule", "responsive")
        if len(chosen) > spec.get("capacity", len(chosen)):
            return None
        if any(self.count(chosen, t) > most for t, most in spec.get("quotas", {}).items()):
            return None
        if rule == "feasible":
            sets = spec.get("sets", [chosen])
            return 0 if not chosen or any(chosen <= set(each) for each in sets) else None
        if rule == "utility":
            values = {frozenset(row["set"]): Fraction(str(row["value"])) for row in spec["values"]}
            return values.get(chosen) if chosen else 0
        if rule == "laminar-concave":
            counts = [(len(chosen & set(g["members"])), g["values"]) for g in spec["groups"]]
            if any(count >= len(values) for count, values in counts):
                return None
            return sum(Fraction(str(values[count])) for count, values in counts)
        if rule == "assignment":
            return self._heaviest_seating(spec["seats"], sorted(chosen))
        tiers = [self.tier(school, i) for i in chosen]
        if None in tiers:
            return None
        priority = [-tier for tier in sorted(tiers)]
        if rule == "overlapping-reserves":
            return self._reserved(spec["reserves"], chosen), len(chosen), priority
        return len(chosen), self._score(rule, spec, chosen), priority

    def _score(self, rule, spec, chosen):
        low, high, reserves = spec.get("min", {}), spec.get("max", {}), spec.get("reserves", {})
        counts = {t: self.count(chosen, t) for t in {*low, *high, *reserves}}
        counts[None] = len(chosen) - sum(counts.values())
        if rule == "soft-bounds":
            return sum(min(n, low.get(t, 0)) + min(n, high.get(t, n)) for t, n in counts.items())
        if rule == "edcr":
            return -sum((reserves.get(t, 0) - n) ** 2 for t, n in counts.items())
        return 0

    def _reserved(self, reserves, chosen):
        ways = product(*([None, *(self.types[i] & reserves.keys())] for i in chosen))
        return max(sum(min(way.count(t), n) for t, n in reserves.items()) for way in ways)

    def _heaviest_seating(self, seats, students):
        ways = product(*([k for k, s in enumerate(seats) if i in s["weights"]] for i in students))
        totals = [
            sum(Fraction(str(seats[k]["weights"][i])) for i, k in zip(students, way, strict=True))
            for way in ways
            if all(way.count(k) <= seat["count"] for k, seat in enumerate(seats))
        ]
        return max(totals, default=None)

    def _choices(self, school, offered):
        spec = self.schools[school]
        if spec.get("rule") == "table":
            row = next(row for row in spec["choices"] if set(row["from"]) == offered)
            return set(map(frozenset, row["choose"]))
        if spec.get("rule") == "committee":
            panels = spec.get("panels") or product(spec["referees"], repeat=spec["capacity"])
            return {self._pick(spec["referees"], panel, offered) for panel in panels}
        values = {s: v for s in subsets(offered) if (v := self.value(school, s)) is not None}
        best = max(values.values())
        return {chosen for chosen, value in values.items() if value == best}

    def _pick(self, referees, panel, offered):
        chosen = []
        for referee in panel:
            chosen += [i for i in referees[referee] if i in offered and i not in chosen][:1]
        return frozenset(chosen)

    def rank(self, student, school):
        return next(k for k, tie in enumerate([*self.ties[student], [None]]) if school in tie)

    def holders(self, matching, school):
        return frozenset(i for i in matching if matching[i] == school)

    def waiting(self, matching, school):
        return frozenset(
            i
            for i, s in matching.items()
            if school in self.prefs[i] and self.rank(i, school) < self.rank(i, s)
        )

    def is_stable(self, matching):
        if any(school not in [*self.prefs[i], None] for i, school in matching.items()):
            return False
        return all(
            (held := self.holders(matching, school)) in self.choices(school, held | some)
            for school in self.schools
            for some in subsets(self.waiting(matching, school))
        )

    def is_maximal(self, matching):
        for school in self.schools:
            held = self.holders(matching, school)
            if max(map(len, self.choices(school, held | self.waiting(matching, school)))) > len(
                held
            ):
                return False
        return True

    def matchings(self):
        ways = product(*([*prefs, None] for prefs in self.prefs.values()))
        return [dict(zip(self.prefs, way, strict=True)) for way in ways]

    def stable_matchings(self):
        return [matching for matching in self.matchings() if self.is_stable(matching)]

    def at_least(self, better, matching):
        return all(self.rank(i, better[i]) <= self.rank(i, matching[i]) for i in matching)

    def dominates(self, better, matching):
        return self.at_least(better, matching) and not self.at_least(matching, better)

    def is_undominated(self, matching, others):
        return not any(self.dominates(other, matching) for other in others)

    def score(self, matching):
        """Least is best: most placed, then the least sum of ranks."""
        ranks = [self.rank(i, school) for i, school in matching.items() if school]
        return -len(ranks), sum(ranks)

    def exchanges(self, matching):
        """The matchings that one cycle or chain with a gainer leads to, stable or not."""

        def may(student, school, leaver):
            if student and school not in self.prefs[student]:
                return False
            if student and self.rank(student, school) > self.rank(student, matching[student]):
                return False
            kept = self.holders(matching, school) - {leaver} | ({student} if student else set())
            return kept in self.choices(school, kept | self.waiting(matching, school))

        def extend(path):
            last, moves = path[-1], {i: matching[j] for i, j in pairwise(path)}
            first, home = path[0], matching[path[0]]
            for school in self.prefs[last]:
                if school == matching[last]:
                    continue
                if school == home and may(last, school, first):
                    yield moves | {last: school}
                if may(last, school, None) and (home is None or may(None, home, first)):
                    yield moves | {last: school}
                for j in self.holders(matching, school) - set(path):
                    if may(last, school, j):
                        yield from extend([*path, j])

        found = (matching | moves for student in matching for moves in extend([student]))
        return [other for other in found if self.dominates(other, matching)]

    def edges(self, matching):
        return {
            (i, j)
            for school in self.schools
            for held, waiting in [(self.holders(matching, school), self.waiting(matching, school))]
            for i, j in product(waiting, held)
            if held - {j} | {i} in self.choices(school, (held | waiting) - {j})
        }
