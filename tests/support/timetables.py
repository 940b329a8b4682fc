"""Timetables by their definitions, on a market's dictionary. Nothing here imports picc_core.

A session is a school with a tuple of times, and a plan gives each student a frozenset of them.
"""

from itertools import combinations, product

_TIMES = [
    ["am", "pm", ["am", "pm"]],
    ["t1", "t2", "t3"],
    ["Mon 9:00-10:30", "Mon 10:00-11:00", "Mon 11:00-12:00", ["Mon 9:00-10:00", "Tue 9:00-10:00"]],
]
FEATURES = ("ties", "priority", "quotas", "minimum", "fixed", "joining", "course")


def small_market(rng, features=FEATURES, students=4, schools=4, timed=True):
    """Each feature is there in about half of the markets."""
    has = {feature for feature in features if rng.random() < 0.5}
    names = [f"s{k}" for k in range(rng.randint(2, students))]
    places, times = list("ABCDEFGH")[: rng.randint(2, schools)], rng.choice(_TIMES)
    data = {"students": {}, "schools": {}}
    for name in names:
        prefs = []
        for school in rng.sample(places, rng.randint(1, len(places))):
            if prefs and "ties" in has and rng.random() < 0.4:
                prefs[-1].append(school)
            else:
                prefs.append([school])
        entry = data["students"][name] = {"prefs": prefs}
        entry["types"] = rng.choice([["x"], ["x", "y"], ["z"]])
        entry["seats"] = rng.choice([1, 2, 2, 3]) if timed else 1
        if "joining" in has and rng.random() < 0.3:
            entry["never"] = [rng.choice(places)]
    kinds = sorted({kind for entry in data["students"].values() for kind in entry["types"]})
    for school in places:
        entry = data["schools"][school] = {"capacity": rng.choice([1, 1, 2, len(names) // 2 + 1])}
        if timed and rng.random() < 0.9:
            entry["sessions"] = rng.sample(times, rng.randint(1, 2))
        if "priority" in has:
            tiers = {name: rng.randrange(3) for name in names}
            entry["priority"] = [
                [i for i in names if tiers[i] == k] for k in sorted({*tiers.values()})
            ]
        if "quotas" in has and rng.random() < 0.5:
            entry |= {"rule": "quotas", "quotas": {kind: rng.randint(1, 2) for kind in kinds}}
        if "minimum" in has and rng.random() < 0.5:
            entry["minimum"] = rng.randint(1, entry["capacity"])
            entry["keep_open"] = rng.random() < 0.2
        if "joining" in has and rng.random() < 0.3:
            entry["only"] = [rng.choice(kinds)]
        if "course" in has and rng.random() < 0.5:
            entry["course"] = "c"
    student, school = rng.choice(names), rng.choice(places)
    if "fixed" in has and Timetables(data).may_join(student, school):
        data["fixed"] = {student: school}
    return data


def plan_of(seats):
    return {i: frozenset((s, tuple(times)) for s, times in own.items()) for i, own in seats.items()}


def seats_of(plan):
    return {i: {school: list(times) for school, times in own} for i, own in plan.items()}


def overlap(one, other):
    if ":" not in one or ":" not in other:
        return one == other
    (day, *a), (same, *b) = (time.replace("-", " ").split() for time in (one, other))
    a, b = ([int(hour.replace(":", "")) for hour in each] for each in (a, b))
    return day == same and a[0] < b[1] and b[0] < a[1]


class Timetables:
    def __init__(self, data):
        self.students, self.schools = data["students"], data["schools"]
        self.fixed = data.get("fixed", {})
        self.sessions = [
            (school, (times,) if isinstance(times, str) else tuple(times))
            for school, entry in self.schools.items()
            for times in entry.get("sessions", [[]])
        ]
        self.times = {time for _, times in self.sessions for time in times}

    def listed_rank(self, student, school):
        ties = [[t] if isinstance(t, str) else t for t in self.students[student]["prefs"]]
        return next((k for k, tie in enumerate(ties) if school in tie), None)

    def may_join(self, student, school):
        entry, only = self.students[student], self.schools[school].get("only")
        return school not in entry.get("never", ()) and (not only or {*only} & {*entry["types"]})

    def rank(self, student, school):
        """``None`` for a school that they cannot have. A fixed place comes before all."""
        if self.fixed.get(student) == school:
            return -1
        return self.listed_rank(student, school) if self.may_join(student, school) else None

    def ranks(self, student, own):
        return sorted(self.rank(student, school) for school, _ in own)

    def tier(self, student, school):
        if self.fixed.get(student) == school:
            return -1
        tiers = self.schools[school].get("priority", [])
        return next((k for k, tier in enumerate(tiers) if student in tier), len(tiers))

    def one_course(self, one, other):
        courses = [self.schools[school].get("course", (school,)) for school, _ in (one, other)]
        return courses[0] == courses[1]

    def clash(self, one, other):
        return any(overlap(a, b) for a in one[1] for b in other[1])

    def go_together(self, own):
        return not any(self.one_course(*two) or self.clash(*two) for two in combinations(own, 2))

    def is_bundle(self, student, own):
        schools = [school for school, _ in own]
        return (
            len(own) <= self.students[student].get("seats", 1)
            and all(self.rank(student, school) is not None for school in schools)
            and self.go_together(own)
            and (student not in self.fixed or self.fixed[student] in schools)
        )

    def holders(self, plan, session):
        return [student for student, own in plan.items() if session in own]

    def fit(self, school, students, capacity=None):
        entry = self.schools[school]
        kinds = [kind for student in students for kind in self.students[student].get("types", ())]
        quotas = entry.get("quotas", {}).items()
        has_seats = len(students) <= (capacity or entry["capacity"])
        return has_seats and all(kinds.count(k) <= n for k, n in quotas)

    def least(self, school):
        entry = self.schools[school]
        return 0 if entry.get("keep_open") else entry.get("minimum", 0)

    def runs(self, plan, session):
        return len(self.holders(plan, session)) >= self.least(session[0])

    def has_room(self, plan):
        return all(self.fit(s[0], self.holders(plan, s)) for s in self.sessions)

    def is_feasible(self, plan):
        return (
            all(self.is_bundle(student, own) for student, own in plan.items())
            and self.has_room(plan)
            and all(self.runs(plan, s) or not self.holders(plan, s) for s in self.sessions)
        )

    def bundles(self, student):
        sizes = range(self.students[student].get("seats", 1) + 1)
        every = (own for size in sizes for own in combinations(self.sessions, size))
        return [frozenset(own) for own in every if self.is_bundle(student, own)]

    def feasible_plans(self):
        plans = [{}]
        for student in self.students:
            longer = ({**plan, student: own} for plan, own in product(plans, self.bundles(student)))
            plans = list(filter(self.has_room, longer))
        return list(filter(self.is_feasible, plans))

    def moves(self, plan, student):
        """Each move that loses nothing, as what is left, what is taken, and whether it gains."""
        own = plan[student]
        for session, leaving in product(self.sessions, [None, *own]):
            fits = session not in own and self.is_bundle(student, own - {leaving} | {session})
            if fits and self.runs(plan, session):
                old = self.rank(student, leaving[0]) if leaving else float("inf")
                if self.rank(student, session[0]) <= old:
                    yield leaving, session, self.rank(student, session[0]) < old

    def has_claim(self, plan, student, session, safe=()):
        school, held = session[0], self.holders(plan, session)
        weaker = [i for i in {*held} - {*safe} if self.tier(i, school) > self.tier(student, school)]
        return any(self.fit(school, {*held, student} - {out}) for out in [None, *weaker])

    def objectors(self, plan):
        return sorted(
            student
            for student in plan
            if any(
                gain and self.has_claim(plan, student, s)
                for _, s, gain in self.moves(plan, student)
            )
        )

    def is_stable(self, plan):
        return self.is_feasible(plan) and not self.objectors(plan)

    def after(self, plan, moves):
        return plan | {i: plan[i] - {leaving} | {taking} for i, leaving, taking in moves}

    def is_improvement(self, plan, other):
        """Whether the other plan is stable, with the same sessions running."""
        return self.is_stable(other) and all(
            self.runs(plan, s) == self.runs(other, s) for s in self.sessions
        )

    def has_exchange(self, plan):
        """In a chain or cycle, each student takes the session that the one before has left."""
        options = {student: list(self.moves(plan, student)) for student in plan}

        def goes_on(moves, gains):
            if gains and self.is_improvement(plan, self.after(plan, moves)):
                return True
            return any(
                goes_on([*moves, (student, leaving, taking)], gains or gain)
                for student in plan.keys() - {move[0] for move in moves}
                for leaving, taking, gain in options[student]
                if not moves or taking == moves[-1][1]
            )

        return goes_on([], False)

    def is_no_worse(self, student, own, other):
        new, old = self.ranks(student, own), self.ranks(student, other)
        return len(new) >= len(old) and all(a <= b for a, b in zip(new, old, strict=False))

    def gaps(self, student, own):
        lacking = self.students[student].get("seats", 1) - len(own)
        if not own or not all("sessions" in entry for entry in self.schools.values()):
            return lacking
        return min(lacking, sum(not any(self.clash(s, ("", [t])) for s in own) for t in self.times))
