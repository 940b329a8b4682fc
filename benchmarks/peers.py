"""Two other ways to make a timetable, and a check of anyone's answer that asks nothing of picc's.

It needs the ``bench`` group of pyproject.toml.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import combinations

import fairpyx
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from picc_core import Market
from picc_core.market.model import rank
from picc_core.market.times import clash, hours

Session = tuple[str, tuple[str, ...]]
Answer = list[tuple[str, Session]]
"""A student and a session, for each seat."""

_SEAT = 10_000
"""What a seat is worth in steps down a list: more than any chain of moves here can cost."""


def wishes(market: Market) -> Answer:
    return [
        (student, (school, times))
        for student, prefs in market.students.items()
        for school in prefs
        for times in market.sessions[school]
    ]


def conflict(market: Market, one: Session, other: Session) -> bool:
    courses = {market.course.get(school, (school,)) for school, _ in (one, other)}
    return len(courses) == 1 or any(clash(a, b) for a in one[1] for b in other[1])


def faults(market: Market, answer: Answer) -> int:
    """Clashes, seats that were not asked for, and sessions that are too full."""
    own = defaultdict(list)
    for student, session in answer:
        own[student].append(session)
    sizes = Counter(session for _, session in answer)
    return (
        sum(conflict(market, *two) for each in own.values() for two in combinations(each, 2))
        + sum(len(each) > market.seats.get(student, 1) for student, each in own.items())
        + len(set(answer).difference(wishes(market)))
        + sum(size > (market.schools[school].capacity or 0) for (school, _), size in sizes.items())
    )


def highs(market: Market) -> Callable[[], Answer]:
    """The most seats and then the least sum of ranks, as an integer program, ready to solve."""
    columns, limits = wishes(market), {}
    every = {time for _, (_, times) in columns for time in times}
    # Hours that clash all hold the start of one of them, so one row for each time is enough.
    starts = {time: [other for other in every if _holds_start(time, other)] for time in every}
    rows: dict[object, list[int]] = defaultdict(list)
    for column, (student, (school, times)) in enumerate(columns):
        limited: dict[object, int | None] = {
            ("session", school, times): market.schools[school].capacity,
            ("seats", student): market.seats.get(student, 1),
            ("course", student, market.course.get(school, (school,))): 1,
            **{("time", student, start): 1 for time in times for start in starts[time]},
        }
        limits.update(limited)
        for row in limited:
            rows[row].append(column)
    binding = [row for row, members in rows.items() if len(members) > (limits[row] or 0)]
    cells = [(k, column) for k, row in enumerate(binding) for column in rows[row]]
    shape = len(binding), len(columns)
    matrix = coo_array(([1] * len(cells), tuple(zip(*cells, strict=True))), shape=shape).tocsc()
    constraint = LinearConstraint(matrix, ub=[limits[row] for row in binding])
    costs = [rank(market, student, school) - _SEAT for student, (school, _) in columns]

    def solve() -> Answer:
        found = milp(
            costs,
            constraints=constraint,
            integrality=1,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0},
        )
        return [wish for wish, taken in zip(columns, found.x, strict=True) if taken > 0.5]

    return solve


def _holds_start(time: str, other: str) -> bool:
    a, b = hours(time), hours(other)
    return (
        time == other if a is None or b is None else a.day == b.day and a.start <= b.start < a.end
    )


def iterated_matching(market: Market) -> Callable[[], Answer]:
    """fairpyx's iterated maximum matching, in which a better rank is worth one point more."""
    sessions = sorted({session for _, session in wishes(market)})
    items = {f"item {number}": session for number, session in enumerate(sessions)}
    top = max(map(len, market.students.values()))
    values = {
        student: {
            item: top - rank(market, student, school) if school in prefs else 0
            for item, (school, _) in items.items()
        }
        for student, prefs in market.students.items()
    }
    instance = fairpyx.Instance(
        valuations=values,
        agent_capacities={student: market.seats.get(student, 1) for student in values},
        item_capacities={item: market.schools[s].capacity for item, (s, _) in items.items()},
        agent_conflicts={i: {item for item in items if not own[item]} for i, own in values.items()},
        item_conflicts={
            item: {other for other in items if other != item and conflict(market, s, items[other])}
            for item, s in items.items()
        },
    )

    def solve() -> Answer:
        bundles = fairpyx.divide(fairpyx.algorithms.iterated_maximum_matching, instance=instance)
        return [(student, items[item]) for student, own in bundles.items() for item in own]

    return solve
