"""What the sentences of ``wording/letters.py`` mean. Nothing here imports picc_core."""

from tests.claims import reasons


def at_each(check):
    """The student would rather have each of the schools, and the check holds there."""

    def everywhere(v, a):
        r = a.round
        own = r.standing(a.student, r.matching[a.student])
        return v["schools"] and all(
            r.standing(a.student, school) < own and check(r, a.student, school)
            for school in v["schools"]
        )

    return everywhere


def has_a_peer(r, student, school):
    own = r.tier(school, student)
    peers = {i for i, s in r.held_in_group(school) if r.tier(s, i) >= own} - {student}
    return bool(peers) and r.adding(student, school) < 0


def lottery_decided(r, student, school):
    return reasons.is_tied(r, student, school) and r.lost_the_draw(student, school)


def offer(v, a):
    r, school = a.round, v["school"]
    taken = sum(s == school for s in r.seats.values())
    return (
        r.offers[a.student] == school
        and r.matching[a.student] is None
        and all(school not in tie for tie in r.as_listed.ties[a.student])
        and r.market.may_join(a.student, school)
        and taken <= r.spec(school).get("capacity", taken)
        and school not in r.market.closed(r.matching)
    )


def is_with_the_team(v, a):
    teams = [team for team in a.round.data.get("teams", {}).values() if a.student in team]
    return any(team[1:] and {a.round.matching[i] for i in team} == {v["school"]} for team in teams)


def has_lost(v, a):
    r = a.round
    return r.previous and r.published[a.student] == v["earlier"] != r.matching[a.student]


def has_the_size(v, a):
    seats = v["seats"].values["count"] if "seats" in v else None
    r, school = a.round, a.school
    return (v["count"], seats) == (len(r.holders(school)), r.spec(school).get("capacity"))


def is_listed(r, student, school):
    return any(school in tie for tie in r.as_listed.ties[student])


CHECKS = {
    "letter.seat": lambda v, a: a.round.matching[a.student] == v["school"],
    "letter.no-seat": lambda _, a: a.round.seats[a.student] is None,
    "letter.none-from-list": lambda _, a: (
        a.round.as_listed.ties[a.student]
        and not is_listed(a.round, a.student, a.round.seats[a.student])
    ),
    "letter.not-on-list": lambda v, a: not is_listed(a.round, a.student, v["school"]),
    "letter.left": has_lost,
    "letter.seat-cancelled": lambda v, a: has_lost(v, a) and v["earlier"] in a.round.cancelled,
    "letter.withdrawn": lambda _, a: a.student in a.round.withdrawn,
    "letter.waiting": lambda v, a: a.round.lists[v["school"]][v["position"] - 1] == a.student,
    "letter.passed-over": lambda _, a: any(
        a.student in a.round.lists.get(school, ()) for school in a.round.warned
    ),
    "letter.size": has_the_size,
    "letter.size-in-seats": has_the_size,
    "letter.fixed": lambda _, a: reasons.is_fixed(a.round, a.student),
    "letter.first-choice": lambda _, a: (
        a.round.matching[a.student] in a.round.as_listed.ties[a.student][0]
    ),
    "letter.no-list": lambda _, a: not a.round.as_listed.ties[a.student],
    "letter.offer": offer,
    "letter.priority": at_each(lambda *each: reasons.went_to_those_ahead(*each, False)),
    "letter.priority-or-promise": at_each(lambda *each: reasons.went_to_those_ahead(*each, True)),
    "letter.lottery": at_each(lottery_decided),
    "letter.tied": at_each(has_a_peer),
    "letter.tied-and-late": at_each(lambda r, i, s: i in r.late and has_a_peer(r, i, s)),
    "letter.drawn": at_each(lottery_decided),
    "letter.not-everyone": at_each(has_a_peer),
    "letter.late": at_each(lambda r, i, s: i in r.late and has_a_peer(r, i, s)),
    "letter.closed": at_each(lambda r, _, s: reasons.is_closed(r, s)),
    "letter.cancelled": at_each(lambda r, _, s: s in r.cancelled),
    "letter.not-open": at_each(lambda r, i, s: not r.market.may_join(i, s)),
}
WITH_TEAMS = {"letter.with-team": is_with_the_team}
"""The stories have no teams, so the test of teams' letters reaches this."""
CHECKS |= WITH_TEAMS
NO_CLAIM = {"letter.seats"}
