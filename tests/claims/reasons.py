"""What the sentences of ``wording/reasons.py`` mean. Nothing here imports picc_core."""

from tests.support.allocation import Allocation


def gets_choice(v, a):
    own = a.round.matching[a.student]
    return own == v["school"] and own in a.round.as_listed.ties[a.student][v["rank"] - 1]


def gets_unlisted(v, a):
    listed = [school for tie in a.round.as_listed.ties[a.student] for school in tie]
    return a.round.matching[a.student] == v["school"] and v["school"] not in listed


def is_fixed(r, student):
    return r.data["fixed"].get(student, "") == r.matching[student]


def is_closed(r, school):
    return school in r.market.closed(r.matching) and school not in r.cancelled


def only_for(v, a):
    types = set(a.round.spec(a.school)["only"])
    return types == set(v["types"]) and not types & a.round.market.types[a.student]


def type_barred(v, a):
    is_barred = a.round.spec(a.school)["quotas"][v["type"]] == 0
    return is_barred and v["type"] in a.round.market.types[a.student]


def equals(r, student, school):
    return {i for (i, _), sign in r.swapping(student, school).items() if sign == 0} - {student}


def is_tied(r, student, school):
    return r.adding(student, school) < 0 and bool(equals(r, student, school))


def no_exchange(_, a):
    r = a.round
    market = Allocation(r.judged or r.data)
    closed = market.closed(r.matching)
    return not any(
        other[a.student] == a.school
        and market.at_least(other, r.matching)
        and market.closed(other) == closed
        and market.is_stable(other)
        for other in market.matchings()
    )


def are_ahead(r, holders, student, school, or_promised):
    """Each has a higher priority. A promise is brought in only where it is needed."""
    behind = [i for i in holders if r.tier(school, i) >= r.tier(school, student)]
    return bool(behind) == or_promised and all(r.is_promised(i, school) for i in behind)


def went_to_those_ahead(r, student, school, or_promised):
    holders = r.holders(school)
    is_full = len(holders) == r.spec(school)["capacity"]
    return is_full and are_ahead(r, holders, student, school, or_promised)


def priority(or_promised):
    return lambda v, a: (
        v["count"] == a.round.spec(a.school)["capacity"]
        and went_to_those_ahead(a.round, a.student, a.school, or_promised)
    )


def quota(or_promised):
    def check(v, a):
        r = a.round
        alike = [i for i in r.holders(a.school) if v["type"] in r.market.types[i]]
        return (
            v["type"] in r.market.types[a.student]
            and v["count"] == r.spec(a.school)["quotas"][v["type"]] == len(alike)
            and are_ahead(r, alike, a.student, a.school, or_promised)
        )

    return check


def shared(v, a):
    r = a.round
    seats = r.data["shared"][v["group"]]["capacity"]
    return (
        v["group"] == r.group(a.school)[0]
        and len(r.holders(a.school)) < r.spec(a.school)["capacity"]
        and v["count"] == seats == len(r.held_in_group(a.school))
    )


def reserve(v, a):
    r = a.round
    signs = [
        sign
        for (i, _), sign in r.swapping(a.student, a.school).items()
        if r.tier(a.school, i) >= r.tier(a.school, a.student) and not r.is_promised(i, a.school)
    ]
    return signs and signs == [-1] * v["count"]


def would_take_a_published_seat(_, a):
    r = a.round
    losers = [pair for pair, sign in r.swapping(a.student, a.school).items() if sign > 0]
    are_published = all(r.published.get(i) == school for i, school in losers)
    return r.previous and losers and are_published and r.adding(a.student, a.school) < 0


def is_needed(r, student):
    own = r.matching[student]
    return own is not None and len(r.holders(own)) <= r.spec(own).get("minimum", 0)


def is_refused(_, a):
    r = a.round
    return max([r.adding(a.student, a.school), *r.swapping(a.student, a.school).values()]) < 0


CHECKS = {
    "place.choice": gets_choice,
    "place.unlisted": gets_unlisted,
    "place.none": lambda _, a: a.round.matching[a.student] is None,
    "place.no-list": lambda _, a: not a.round.as_listed.ties[a.student],
    "reason.fixed": lambda _, a: is_fixed(a.round, a.student),
    "reason.only": only_for,
    "reason.not-open": lambda _, a: not a.round.market.may_join(a.student, a.school),
    "reason.cancelled": lambda _, a: a.school in a.round.cancelled,
    "reason.closed": lambda v, a: (
        is_closed(a.round, a.school) and v["count"] == a.round.spec(a.school)["minimum"]
    ),
    "reason.no-seats": lambda _, a: a.round.spec(a.school)["capacity"] == 0,
    "reason.omitted": lambda _, a: a.round.tier(a.school, a.student) is None,
    "reason.type-barred": type_barred,
    "reason.ineligible": lambda _, a: not a.round.is_eligible(a.student, a.school),
    "reason.vacancy": lambda _, a: a.round.adding(a.student, a.school) == 0,
    "reason.tied": lambda _, a: is_tied(a.round, a.student, a.school),
    "reason.tied-with": lambda v, a: (
        v["rivals"] and set(v["rivals"]) <= equals(a.round, a.student, a.school)
    ),
    "reason.no-exchange": no_exchange,
    "reason.rule": is_refused,
    "reason.priority": priority(or_promised=False),
    "reason.priority-or-promise": priority(or_promised=True),
    "reason.quota": quota(or_promised=False),
    "reason.quota-or-promise": quota(or_promised=True),
    "reason.shared": shared,
    "reason.reserve": reserve,
    "reason.published": would_take_a_published_seat,
    "reason.needed": lambda _, a: is_needed(a.round, a.student),
}
NO_CLAIM = set()
