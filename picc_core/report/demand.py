"""How much each school is wanted, and what it took to get in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from picc_core.basics.messages import Message, say
from picc_core.market.model import Market, per_market, tie_around
from picc_core.market.teams import joined
from picc_core.mechanisms.result import Result
from picc_core.report import labels
from picc_core.report.document import Table
from picc_core.report.draws import Draws
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.responsive import Responsive
from picc_core.wording import waiting as wording

TITLE = say("report.demand", "Demand and cut-offs")


@per_market
def first_choices(market: Market) -> Counter[str]:
    """A student with several first choices counts at each."""
    return Counter(
        school
        for student, prefs in market.students.items()
        if prefs
        for school in prefs[: tie_around(market, student, prefs[0])[1]]
    )


@per_market
def supervisors(market: Market) -> dict[str, str]:
    """For each school that shares a capacity, the name of its group."""
    return {school: name for name, group in market.shared.items() for school in group.schools}


def demand(result: Result, schools: Iterable[str]) -> Table:
    market, draws = result.stated_market, Draws(result)
    rows: list[list[str | int]] = [
        [
            school,
            "–" if (seats := market.schools[school].capacity) is None else seats,
            len(draws.holders.get(school, ())),
            first_choices(market)[school],
            len(market.applicants[school]),
            len(result.waiting_lists[school]),
            cut_off(result, school, draws),
        ]
        for school in schools
    ]
    header = [
        labels.SCHOOL,
        labels.SEATS,
        say("report.placed", "Placed"),
        say("report.first-choice-of", "First choice of"),
        say("report.listed-by", "Listed by"),
        say("report.waiting", "Waiting"),
        say("report.cut-off", "Cut-off"),
    ]
    width = len(header) if has_cut_offs(result) else -1
    return Table(TITLE, header[:width], [row[:width] for row in rows])


def has_cut_offs(result: Result) -> bool:
    """Where nobody has a priority, a cut-off tells a coordinator nothing."""
    rules = result.stated_market.schools.values()
    is_flat = all(isinstance(rule, Responsive) and not rule.priority.last for rule in rules)
    return not (is_flat and labels.is_for_coordinator())


def cut_off(result: Result, school: str, draws: Draws) -> Message:
    market, waiting = joined(result.stated_market), result.waiting_lists[school]
    rule, holders = market.schools[school], draws.holders.get(school, [])
    if school in result.cancelled:
        return wording.cancelled()
    if school in result.closures:
        return wording.closed()
    if not waiting:
        return wording.nobody_waits()
    if not isinstance(rule, PriorityRule):
        return wording.by_rule()
    waiting = list(filter(rule.is_eligible, waiting))
    if not waiting:
        return wording.no_eligible_waits()
    admitted = [i for i in holders if market.promised.get(i) != school]
    if not admitted:
        return wording.only_promised() if holders else wording.nobody_got_in()

    def lowest(admitted: list[str], waiting: list[str]) -> Message:
        if not (admitted and waiting):
            return wording.none() if admitted else wording.nobody_got_in()
        tier = max(rule.priority.costs(admitted).values())
        left_out = [i for i, own in rule.priority.costs(waiting).items() if own == tier]
        if not left_out:
            return wording.whole_class(tier + 1)
        by_lottery = all(draws.decided(student, school) for student in left_out)
        return wording.part_of_class(tier + 1 if rule.priority.last else None, by_lottery)

    named = frozenset().union(*rule.bounds().values())
    if not named:
        is_shared = len(holders) != rule.capacity and school in supervisors(market)
        found = lowest(admitted, waiting)
        return wording.within_group(found) if is_shared else found
    # Students compete with their like, so each set of the types that count has its own cut-off.
    groups: dict[tuple[str, ...], tuple[list[str], list[str]]] = {}
    for side, students in enumerate([admitted, waiting]):
        for student in students:
            kinds = tuple(sorted(named & market.types[student]))
            groups.setdefault(kinds, ([], []))[side].append(student)
    return wording.for_each([wording.of_types(k, lowest(*groups[k])) for k in sorted(groups)])
