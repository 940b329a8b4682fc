"""What the sentences of ``wording/changes.py`` mean. Nothing here imports picc_core."""

from itertools import pairwise

from tests.claims import reasons


def is_made(v, a):
    return (v["student"], v.get("source"), v["target"]) in a.moves


def gains(v, a):
    r = a.round
    return r.standing(v["student"], v["target"]) < r.standing(v["student"], v["source"])


def makes_room(v, a):
    r = a.round
    is_as_good = r.standing(v["student"], v["target"]) == r.standing(v["student"], v["source"])
    return is_made(v, a) and is_as_good


def replaced(v, a):
    r = a.round
    was_there = r.published[v["student"]] == v["cancelled"]
    return is_made(v, a) and was_there and v["cancelled"] in r.cancelled


def next_move(a):
    """The move that a cause leads to, and the seats as they are when its turn has come."""
    v, seats = a.outer[-1].values["clauses"][1].values, dict(a.before)
    for student, _, target in a.moves:
        if (student, target) == (v["student"], v["target"]):
            break
        seats[student] = target
    return v["student"], {i: s for i, s in seats.items() if i not in a.round.withdrawn}


def has_room(v, a):
    """It can take the student who is named next, and needs nobody to leave."""
    r, school = a.round, v["school"]
    student, seats = next_move(a)
    pairs = (seats | {student: school}).items()
    return r.worth(school, {(i, s) for i, s in pairs if s in r.group(school)[1]}) != ()


def departure(v, a):
    return next_move(a)[1][v["student"]] != v["school"]


def each_makes_room_for_the_next(v, a):
    r = a.round

    def freed(clause):
        if clause.code == "cause.withdrawal":
            return r.published[clause.values["student"]]
        return clause.values.get("source") or clause.values["school"]

    pairs = pairwise(v["clauses"])
    return all(freed(one) in r.group(next_one.values["target"])[1] for one, next_one in pairs)


def promise(kind):
    return lambda v, a: a.round.data[kind][v["student"]] == v["school"] == a.moves[0][2]


def swap(_, a):
    (one, here, there), (other, *back) = a.moves
    return back == [there, here] and [one, other] in a.round.swaps


def hurts_nobody(v, a):
    r = a.round
    are_told = len(v["moves"]) == len(a.moves)
    return are_told and all(r.standing(i, new) <= r.standing(i, old) for i, old, new in a.moves)


def below_minimum(v, a):
    r = a.round
    size, least = len(r.holders(v["school"])), r.spec(v["school"])["minimum"]
    return 0 < v["count"] == size < least == v["minimum"]


def seats_held(_, a):
    r = a.round
    by_hand = r.data["fixed"].keys() | r.displaced
    return r.gainers(r.matching, r.published) <= by_hand


CHECKS = {
    "cause.withdrawal": lambda v, a: v["student"] in a.round.withdrawn,
    "cause.departure": departure,
    "cause.opens": lambda v, a: (
        a.round.spec(v["school"])["minimum"] and v["school"] not in a.before.values()
    ),
    "cause.free-seat": has_room,
    "move.late": lambda v, a: is_made(v, a) and v["student"] in a.round.late,
    "move.placed": is_made,
    "move.displaced": replaced,
    "move.makes-room": makes_room,
    "move.moved": is_made,
    "change.chain": each_makes_room_for_the_next,
    "change.fixed": promise("fixed"),
    "change.guaranteed": promise("guaranteed"),
    "change.admitted": lambda _, a: a.round.admitted[a.moves[0][0]] == a.moves[0][2],
    "change.swap": swap,
    "change.exchange": hurts_nobody,
    "change.search": hurts_nobody,
    "change.cancelled": lambda v, a: v["school"] in a.round.cancelled,
    "change.withdrew": lambda v, a: v["student"] in a.round.withdrawn,
    "change.displaced-unplaced": lambda v, a: (
        a.round.published[v["student"]] == v["school"]
        and v["student"] in a.round.displaced
        and a.round.matching[v["student"]] is None
    ),
    "change.late-unplaced": lambda v, a: (
        v["student"] in a.round.late and a.round.matching[v["student"]] is None
    ),
    "revision.below-minimum": below_minimum,
    "revision.held": seats_held,
    "revision.passed-over": lambda v, a: all(reasons.is_needed(a.round, i) for i in v["students"]),
}
NO_CLAIM = set()
