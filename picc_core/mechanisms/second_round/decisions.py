"""The organisers' own changes: cancelled schools, swaps, and students put into a full school."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from picc_core.basics.checking import Directory, Reader
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.joining import read_names
from picc_core.market.model import Market, Matching
from picc_core.mechanisms.publication import Decisions, Standing
from picc_core.mechanisms.second_round.seats import Seats
from picc_core.mechanisms.steps import Improvement, Move
from picc_core.rules.engine.priority import Priority, PriorityRule
from picc_core.rules.responsive import Responsive


def checked(
    market: Market, schools: Directory, cancelled: object, swaps: object, admitted: object
) -> Decisions:
    """A caller's decisions in the market's spelling. A student takes part in one at most."""
    reader, students = Reader(), Directory("student", market.students)
    names = read_names(reader, cancelled, ("cancelled",))
    called_off = {reader.member(name, ("cancelled",), schools) for name in names}
    given = reader.sequence(swaps, ("swaps",))
    pairs = tuple(tuple(reader.members(pair, ("swaps",), students)) for pair in given)
    seats = {
        reader.member(name, ("admitted",), students): reader.member(school, ("admitted",), schools)
        for name, school in reader.mapping(admitted, ("admitted",)).items()
    }
    reader.finish()
    if any(len(pair) != 2 for pair in pairs):
        raise MarketError(say("swap.not-two", "A swap is between two students."))
    for student, times in Counter([*(i for pair in pairs for i in pair), *seats]).items():
        if times > 1:
            text = say("revision.twice", "{student} can be moved once in a round.", student=student)
            raise MarketError(text)
    return Decisions(
        tuple(sorted(filter(None, called_off))), pairs, {i: s for i, s in seats.items() if i and s}
    )


def steps(decisions: Decisions, market: Market, seats: Matching) -> Iterator[Improvement]:
    """One for each swap and each admission. ``market`` is as it was given."""
    for first, second in decisions.swaps:
        here, there = seats[first], seats[second]
        if here is None or there is None or here == there:
            raise MarketError(
                say(
                    "swap.no-seats",
                    "{students:and} cannot swap: they need seats at two different schools.",
                    students=[first, second],
                )
            )
        yield _by_hand(market, "swap", Move(first, here, there), Move(second, there, here))
    for student, school in decisions.admitted.items():
        if seats[student] != school:
            yield _by_hand(market, "admission", Move(student, seats[student], school))


def _by_hand(market: Market, kind: str, *moves: Move) -> Improvement:
    for student, source, _ in moves:
        if source is not None and student in market.fixed:
            text = say(
                "revision.fixed",
                "The place of {student} is fixed. Release it, or fix it at the other school.",
                student=student,
            )
            raise MarketError(text)
    return Improvement(kind, moves)


def standing_after(
    earlier: Standing, market: Market, seats: Seats, by_hand: list[Improvement]
) -> Standing:
    """What will hold in later rounds: the places that are fixed, and the seats that were added.

    Those who are moved by hand are fixed, or an exchange would move them back.
    """
    fixed = {i: s for i, s in earlier.fixed.items() if seats.kept.get(i) == s}
    fixed |= {student: school for step in by_hand for student, _, school in step.moves}
    capacities, limits = dict(earlier.capacities), dict(earlier.limits)
    market = applied(market, earlier)
    # A seat that falls free in this round belongs to the waiting list, so it counts as taken.
    taken = Counter([*seats.kept.values(), *seats.withdrawn.values()])
    for student, source, school in (m for s in by_hand if s.kind == "admission" for m in s.moves):
        if school in {*earlier.cancelled, *market.cancelled} or school not in market.schools:
            text = say(
                "admission.cancelled",
                "{student} cannot be put into {school}, which is cancelled.",
                student=student,
                school=school,
            )
            raise MarketError(text)
        taken[school] += 1
        rule = market.schools[school]
        if isinstance(rule, PriorityRule):
            _add_if_full(capacities, school, rule.capacity, taken[school])
        for name, (limit, members) in market.shared.items():
            if school in members and source not in members:
                _add_if_full(limits, name, limit, sum(taken[each] for each in members))
    return Standing(earlier.cancelled, fixed, capacities, limits)


def _add_if_full(raised: dict[str, int], name: str, given: int, wanted: int) -> None:
    capacity = max(given, raised.get(name, 0))
    if wanted > capacity:
        raised[name] = capacity + 1


def applied(market: Market, standing: Standing) -> Market:
    """The market with the standing decisions. A cancelled school has no seats and no minimum."""
    if standing == Standing():
        return market
    cancelled, schools = market.schools.keys() & standing.cancelled, dict(market.schools)
    for school, capacity in standing.capacities.items():
        if isinstance(rule := schools.get(school), PriorityRule) and rule.capacity < capacity:
            schools[school] = replace(rule, capacity=capacity)
    schools |= dict.fromkeys(sorted(cancelled), Responsive(0, Priority(), market.types))

    def still(places: Mapping[str, str]) -> dict[str, str]:
        return {i: s for i, s in places.items() if i in market.students and s not in cancelled}

    fixed = still(standing.fixed) | still(market.fixed)
    return replace(
        market,
        schools=schools,
        shared={
            name: group._replace(capacity=max(group.capacity, standing.limits.get(name, 0)))
            for name, group in market.shared.items()
        },
        minimum={s: least for s, least in market.minimum.items() if s not in cancelled},
        keep_open=market.keep_open - cancelled,
        fixed=fixed,
        guaranteed={i: s for i, s in still(market.guaranteed).items() if i not in fixed},
    )
