"""What the sentences of ``wording/teams.py`` mean. Nothing here imports picc_core.

A check takes a message's values and an ``About``, whose round is a ``TeamRound``.
"""

from functools import cached_property

from tests.claims.rounds import Round
from tests.support.teams import Teams


class TeamRound(Round):
    @cached_property
    def market(self):
        return Teams(self.data)

    @cached_property
    def verified(self):
        return Teams(self.judged) if self.judged else self.market

    def ticket(self, student, school):
        return super().ticket(self.market.party[student][0], school) + student.encode()

    def standing(self, student, school):
        """To follow one's team to a school that one did not list is no gain."""
        follows = (
            self.market.party[student][1:]
            and student not in self.data["fixed"] | self.data["guaranteed"]
        )
        return min(
            super().standing(student, school), len(self.as_listed.ties[student]) + (not follows)
        )


def waiting(r, school):
    """A member waits where their team does."""

    def prefers(party):
        now = r.matching[party[0]]
        if not party[1:]:
            return r.standing(party[0], school) < r.standing(party[0], now)
        return now not in r.market.prefs[party[0]] or r.market.rank(
            party[0], school
        ) < r.market.rank(party[0], now)

    listing = (i for i in r.matching if school in r.market.prefs[i] and school not in r.cancelled)
    return {student for student in listing if prefers(r.market.party[student])}


def members(v, a):
    party = tuple(a.round.market.teams[v["team"]])
    assert a.student in (None, *party)
    return party


def seats(v, a):
    return {a.round.matching[student] for student in members(v, a)}


def team_rank(v, a, school):
    """A school that a member does not list is worse than any that all of them do."""
    market, party = a.round.market, members(v, a)
    is_common = school in market.common(party)
    return not is_common, is_common and sum(market.own_rank(i, school) for i in party)


def prefers(v, a):
    return team_rank(v, a, v["school"]) < team_rank(v, a, *seats(v, a))


def blocks(v, a):
    return a.round.market.blocks(a.round.matching, members(v, a), v["school"])


def student_objects(v, a):
    r, student, school = a.round, v["student"], v["school"]
    wants = r.standing(student, school) < r.standing(student, r.matching[student])
    return wants and r.market.blocks(r.matching, (student,), school)


def dominated(v, a):
    market, now = a.round.market, a.round.matching
    return any(
        {i for i in now if other[i] != now[i]} == set(v["students"])
        and market.dominates(other, now)
        and market.is_stable(other, market.closed(now))
        for other in market.matchings()
    )


def could_object(v, a):
    blockers = a.round.verified.blockers(a.round.matching)
    return set(v["students"]) == {student for party, _ in blockers for student in party}


def no_common_school(v, a):
    r = a.round
    parties = [r.market.teams[team] for team in v["teams"]]
    return not any(r.market.common(party) or r.matching[party[0]] for party in parties)


def no_room(v, a):
    r, school, party = a.round, v["school"], members(v, a)
    moved = r.matching | dict.fromkeys(party, school)
    held = {(i, s) for i, s in moved.items() if s in r.group(school)[1]}
    return v["size"] == len(party) and r.worth(school, held) == ()


def kept_out(v, a):
    """The move would displace a published holder, hurt a member, or leave a school short."""
    r, school, party = a.round, v["school"], members(v, a)
    moved = r.matching | dict.fromkeys(party, school)
    best, held = r.market.best_sets(school, r.matching, party)
    displaces = not any(held <= each for each in best)
    hurts = r.gainers(moved, r.published)
    may_leave_short = any(spec.get("minimum") for spec in r.data["schools"].values())
    return r.previous and prefers(v, a) and (displaces or hurts or may_leave_short)


def waits_as_one(v, a):
    r = a.round
    for waiting in (r.lists[school] for school in v["schools"]):
        teams = {r.market.party[i] for i in waiting if r.market.party[i][1:]}
        if not (teams and all(set(party) <= set(waiting) for party in teams)):
            return False
    return True


CHECKS = {
    "teams.no-common-school": no_common_school,
    "teams.split": lambda v, a: len(seats(v, a)) > 1,
    "teams.stray": lambda v, a: (
        seats(v, a) == {v["school"]} and v["school"] not in a.round.market.prefs[members(v, a)[0]]
    ),
    "teams.team-objects": lambda v, a: prefers(v, a) and blocks(v, a),
    "teams.student-objects": student_objects,
    "teams.dominated": dominated,
    "teams.none-stable": lambda _, a: not a.round.stable_matchings,
    "teams.could-object": could_object,
    "teams.not-on-list": lambda v, a: v["school"] not in a.round.market.common(members(v, a)),
    "teams.fixed": lambda v, a: seats(v, a) <= {*map(a.round.data["fixed"].get, members(v, a))},
    "teams.not-preferred": lambda v, a: not prefers(v, a),
    "teams.no-room": no_room,
    "teams.by-rule": lambda v, a: not blocks(v, a),
    "teams.kept-out": kept_out,
    "teams.pass-over": waits_as_one,
}
NO_CLAIM = {"teams.method", "teams.undecided", "teams.none-found"}
