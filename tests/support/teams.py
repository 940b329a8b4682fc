"""Teams by enumeration, from the definitions. Nothing here imports picc_core."""

from copy import deepcopy
from itertools import groupby, product

from tests.support.allocation import Allocation
from tests.support.brute import Brute, subsets
from tests.support.markets import shuffled

NONE_STABLE = {
    "students": {
        "ana": {"prefs": ["Film"]},
        "ben": {"prefs": ["Film"]},
        "cy": {"prefs": ["Clay", "Film"]},
        "dee": {"prefs": ["Film", "Clay"]},
    },
    "schools": {
        "Film": {"capacity": 2, "priority": [["cy"], ["ana", "ben"], ["dee"]]},
        "Clay": {"capacity": 1, "priority": [["dee"], ["cy"]]},
    },
    "teams": {"Otters": ["ana", "ben"]},
    "fixed": {},
    "guaranteed": {},
}
"""The team drives dee to Clay, who drives cy to Film, who drives out the team, so dee returns."""


class Teams(Allocation):
    """Each member has the team's list, priority and promise. ``own`` has their own lists."""

    def __init__(self, data):
        self.data, self.own = data, Brute(data)
        self.teams = {name: sorted(members) for name, members in data.get("teams", {}).items()}
        self.party = {i: (i,) for i in data["students"]}
        self.party |= {i: tuple(members) for members in self.teams.values() for i in members}
        self.parties = sorted(set(self.party.values()))
        alike = deepcopy(data)
        for members in (members for members in self.teams.values() if members[1:]):
            for student in members:
                alike["students"][student] = {
                    "prefs": self._ranking(members),
                    "types": self.own.types[student],
                    "never": self.own.never[student],
                }
            for kind in ("guaranteed", "fixed"):
                for school in {data.get(kind, {}).get(i) for i in members} - {None}:
                    alike[kind] |= dict.fromkeys(members, school)
        super().__init__(alike)

    def own_rank(self, student, school):
        ties = self.own.ties[student]
        return next((k for k, tie in enumerate(ties) if school in tie), len(ties) + (not school))

    def common(self, members):
        """The schools that all of them list and may have. A guarantee rules out worse ones."""

        def may_have(student, school):
            owed = self.data.get("guaranteed", {}).get(student, school)
            is_as_good = self.own_rank(student, school) <= self.own_rank(student, owed)
            return school in self.own.prefs[student] and is_as_good

        return [s for s in self.data["schools"] if all(may_have(i, s) for i in members)]

    def _ranking(self, members):
        def total(school):
            return sum(self.own_rank(student, school) for student in members)

        return [list(tie) for _, tie in groupby(sorted(self.common(members), key=total), total)]

    def tier(self, school, student):
        tiers = [self.own.tier(school, member) for member in self.party[student]]
        return None if None in tiers else max(tiers)

    def matchings(self):
        ways = product(*([*self.prefs[party[0]], None] for party in self.parties))
        seats = (dict(zip(self.parties, way, strict=True)) for way in ways)
        return [{i: each[party] for i, party in self.party.items()} for each in seats]

    def best_sets(self, school, matching, newcomers=()):
        """Of (student, school) pairs, for a school or its group, and those that it holds."""
        group = next((g for g in self.groups if school in g[0]), None)
        held = frozenset((i, s) for i, s in matching.items() if s in (group or [[school]])[0])
        offered = held | {(i, school) for i in newcomers}
        if group is None:
            choices = self.choices(school, frozenset(i for i, _ in offered))
            return [frozenset((i, school) for i in each) for each in choices], held
        values = {each: self.joint_value(group, each) for each in subsets(offered)}
        best = max(value for value in values.values() if value is not None)
        return [each for each, value in values.items() if value == best], held

    def is_feasible(self, matching, closed=None):
        """Everything but that nobody blocks."""
        closed = self.closed(matching) if closed is None else closed
        for student, school in matching.items():
            if school != matching[self.party[student][0]] or school in closed:
                return False
            if school not in self.prefs[student] and (school or student in self.promised):
                return False
        for school, spec in self.schools.items():
            least = 0 if spec.get("keep_open") else spec.get("minimum", 0)
            best, held = self.best_sets(school, matching)
            if 0 < len(self.holders(matching, school)) < least or held not in best:
                return False
        return True

    def closed(self, matching):
        return {s for s in super().closed(matching) if not self.schools[s].get("keep_open")}

    def blocks(self, matching, party, school):
        best, held = self.best_sets(school, matching, party)
        if len(party) == 1:
            return held not in best
        return all((i, school) in each for each in best for i in party)

    def blockers(self, matching, closed=None):
        closed = self.closed(matching) if closed is None else closed
        return {
            (party, school)
            for school in self.schools.keys() - closed
            for party in {self.party[i] for i in self.waiting(matching, school)}
            if self.blocks(matching, party, school)
        }

    def is_stable(self, matching, closed=None):
        closed = self.closed(matching) if closed is None else closed
        if not self.is_feasible(matching, closed) or self.blockers(matching, closed):
            return False
        # Under a rule that is not PI, single students may also block together.
        return all(
            (held := self.holders(matching, school)) in self.choices(school, held | some)
            for school in self.lone - closed
            for some in subsets(i for i in self.waiting(matching, school) if not self.party[i][1:])
        )

    def is_efficient(self, matching):
        better = (other for other in self.matchings() if self.dominates(other, matching))
        return not any(self.is_stable(other, self.closed(matching)) for other in better)

    def score(self, matching):
        ranks = [min(self.own_rank(i, s), len(self.own.ties[i])) for i, s in matching.items() if s]
        return -len(ranks), sum(ranks)


def with_teams(rng, data):
    """One or two teams. Half of them share a list, and only one member is promised anything."""
    names, data["teams"] = shuffled(rng, data["students"]), {}
    for name in ("T", "U")[: rng.randint(1, 2)]:
        size = rng.choice([2, 2, 3])
        members, names = names[:size], names[size:]
        data["teams"][name] = members
        for student in members[1:] if rng.random() < 0.5 else ():
            data["students"][student]["prefs"] = deepcopy(data["students"][members[0]]["prefs"])
        promises = [data.get(kind, {}) for kind in ("guaranteed", "fixed")]
        for kind, student in [(kind, i) for kind in promises for i in members if i in kind][1:]:
            del kind[student]
    return data
