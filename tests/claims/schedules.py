"""What the sentences of ``wording/schedules.py`` mean. Nothing here imports picc_core.

A check takes a message's values and a ``Case``.
"""

from typing import NamedTuple

from tests.support.timetables import Timetables


class Case(NamedTuple):
    market: Timetables
    """Without any cancelled sessions."""
    plan: dict
    offers: dict | None = None
    published: dict | None = None
    student: str | None = None
    """Whose page it is."""
    message: object = None
    """The whole of which the sentence is a part."""


def _size(values, case):
    return len(case.market.holders(case.plan, values["session"]))


def _school(values, case):
    return case.market.schools[values["session"][0]]


def _has(values, case):
    return values["school"] in dict(case.plan[values["student"]])


def _has_both(values, case):
    return {values["one"], values["other"]} <= case.plan[values["student"]]


def _over_quota(values, case):
    holders = case.market.holders(case.plan, values["session"])
    count = sum(values["kind"] in case.market.students[i]["types"] for i in holders)
    return (
        count
        == values["count"]
        > values["quota"]
        == _school(values, case)["quotas"][values["kind"]]
    )


def _gains(values, case):
    move = values.get("leaving"), values["session"], True
    return move in case.market.moves(case.plan, values["student"])


def _fits(values, case):
    holders = {*case.market.holders(case.plan, values["session"]), values["student"]}
    return case.market.fit(values["session"][0], holders - {values.get("holder")})


def _outranks(values, case):
    own, other = (case.market.tier(values[k], values["session"][0]) for k in ("student", "holder"))
    return own < other and values["session"] in case.plan[values["holder"]] and _fits(values, case)


def _loses_nothing(values, case):
    moves = case.market.moves(case.plan, values["student"])
    return (values.get("leaving"), values["session"]) in [move[:2] for move in moves]


def _exchange(_, case):
    steps = [sentence.values for sentence in case.message.sentences()[1:]]
    moves = [(step["student"], step.get("leaving"), step["session"]) for step in steps]
    return (
        len({move[0] for move in moves}) == len(moves)
        and any(_gains(step, case) for step in steps)
        and case.market.is_improvement(case.plan, case.market.after(case.plan, moves))
    )


def _headline(values, case):
    market, plan = case.market, case.plan
    gaps = sum(bool(market.gaps(i, own)) for i, own in plan.items())
    first = sum(any(market.listed_rank(i, s) == 0 for s, _ in own) for i, own in plan.items())
    return values == {"count": len(plan), "full": len(plan) - gaps, "gaps": gaps, "first": first}


def _seats(plan):
    return sum(map(len, plan.values()))


def _most(case):
    return max(map(_seats, case.market.feasible_plans()))


def _unlisted_offers(values, case):
    offers = [(i, school) for i, own in case.offers.items() for school, _ in own]
    both = {i: own | case.offers.get(i, set()) for i, own in case.plan.items()}
    return (
        values["count"] == len(offers)
        and all(case.market.listed_rank(*offer) is None for offer in offers)
        and case.market.has_room(both)
    )


def _takers(case, session, holders, capacity):
    """How many students with gaps could add the session, if it had this capacity."""
    market, school, taken = case.market, session[0], []
    for student, own in case.plan.items():
        fits = session not in own and market.is_bundle(student, own | {session})
        if fits and market.gaps(student, own):
            taken += [student] * market.fit(school, [*holders, *taken, student], capacity)
    return len(taken)


def _more_seats(values, case):
    holders = case.market.holders(case.plan, values["session"])
    capacity = _school(values, case)["capacity"] + values["count"]
    return _takers(case, values["session"], holders, capacity) == values["count"]


def _another_session(values, case):
    session = values["school"], tuple(values["times"])
    count = _takers(case, session, [], None)
    is_new = session not in case.market.sessions
    return is_new and count == values["count"] >= case.market.least(values["school"])


def _short_lists(values, case):
    market = case.market
    return all(
        market.gaps(i, case.plan[i])
        and all(
            market.rank(i, s[0]) is None or any(market.one_course(s, own) for own in case.plan[i])
            for s in market.sessions
        )
        for i in values["students"]
    )


def _changed(values, case, one, other):
    student = values["student"]
    return set(values["sessions"]) <= one.get(student, set()) - other.get(student, set())


def _gone(values, case):
    published = set().union(*case.published.values())
    return set(values["sessions"]) <= published - set(case.market.sessions)


def _your_gaps(values, case):
    own = case.plan[case.student] | case.offers.get(case.student, set())
    return values["count"] == case.market.gaps(case.student, own)


CHECKS = {
    "schedule.no-such-session": lambda v, c: (
        v["session"] in c.plan[v["student"]] - {*c.market.sessions}
    ),
    "schedule.unlisted": lambda v, c: (
        _has(v, c) and c.market.listed_rank(v["student"], v["school"]) is None
    ),
    "schedule.barred": lambda v, c: _has(v, c) and not c.market.may_join(v["student"], v["school"]),
    "schedule.too-many": lambda v, c: (
        len(c.plan[v["student"]])
        == v["seats"]
        > v["wanted"]
        == c.market.students[v["student"]]["seats"]
    ),
    "schedule.one-course": lambda v, c: (
        _has_both(v, c) and c.market.one_course(v["one"], v["other"])
    ),
    "schedule.clash": lambda v, c: _has_both(v, c) and c.market.clash(v["one"], v["other"]),
    "schedule.not-at-fixed": lambda v, c: (
        c.market.fixed[v["student"]] == v["school"] and not _has(v, c)
    ),
    "schedule.overfull": lambda v, c: (
        _size(v, c) == v["count"] > v["capacity"] == _school(v, c)["capacity"]
    ),
    "schedule.over-quota": _over_quota,
    "schedule.below-minimum": lambda v, c: (
        _size(v, c) == v["count"] < v["minimum"] == _school(v, c)["minimum"]
    ),
    "schedule.could-add": _gains,
    "schedule.would-rather": _gains,
    "schedule.has-room": _fits,
    "schedule.outranks": _outranks,
    "schedule.exchange": _exchange,
    "schedule.adds": _loses_nothing,
    "schedule.moves": _loses_nothing,
    "schedule.none-stable": lambda v, c: v["students"] == c.market.objectors(c.plan) != [],
    "schedule.headline": _headline,
    "schedule.nothing": lambda v, c: v["count"] == sum(not own for own in c.plan.values()),
    "schedule.filled": lambda v, c: v["count"] == _seats(c.plan),
    "schedule.most-seats": lambda v, c: _seats(c.plan) == _most(c),
    "schedule.bound": lambda v, c: v["bound"] >= _most(c),
    "schedule.closed": lambda v, c: _size(v, c) == 0 < v["minimum"] == _school(v, c)["minimum"],
    "schedule.offered": _unlisted_offers,
    "schedule.more-seats": _more_seats,
    "schedule.another-session": _another_session,
    "schedule.short-lists": _short_lists,
    "schedule.cancelled": lambda v, c: _changed(v, c, c.published, c.plan) and _gone(v, c),
    "schedule.gives-up": lambda v, c: _changed(v, c, c.published, c.plan),
    "schedule.gets": lambda v, c: _changed(v, c, c.plan, c.published),
    "schedule.withdrew": lambda v, c: set(v["students"]) == c.published.keys() - c.plan.keys(),
    "schedule.gone": _gone,
    "schedule.unchanged": lambda v, c: all(
        own == c.published.get(i, set()) for i, own in c.plan.items()
    ),
    "schedule.your-offers": lambda v, c: set(v["schools"]) == set(dict(c.offers[c.student])),
    "schedule.long-sessions": lambda v, c: all(len(times) > 1 for _, times in v["sessions"]),
    "schedule.you-have-none": lambda _, c: not (c.plan[c.student] or c.offers.get(c.student)),
    "schedule.your-losses": lambda v, c: (
        set(v["sessions"]) == c.published[c.student] - c.plan[c.student]
    ),
    "schedule.your-gaps": _your_gaps,
    "schedule.size": lambda v, c: (
        (v["students"], v["capacity"]) == (_size(v, c), _school(v, c)["capacity"])
    ),
    "schedule.does-not-run": lambda v, c: _size(v, c) == 0,
}
NO_CLAIM = {
    "schedule.your-timetable",
    "schedule.undecided",
    "schedule.among-open",
    "schedule.published-first",
    "schedule.means-feasible",
    "schedule.means-stable",
    "schedule.means-exchange-free",
}
