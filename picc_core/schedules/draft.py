"""The snake draft: one seat each in lottery order, then one each in reverse order, and so on."""

from __future__ import annotations

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.schedules.catalogue import FIXED, Catalogue, changed, members
from picc_core.schedules.seating import Seating
from picc_core.schedules.waiting import Waiting


def place_fixed(seating: Seating) -> None:
    """Give each fixed student a session of their school. They give up what clashes with it."""
    catalogue = seating.catalogue
    for student, mask in enumerate(catalogue.fixed):
        bundle = seating.bundles[student]
        if not mask or any(mask >> own & 1 for own in bundle):
            continue
        free = [s for s in members(mask) if seating.full_pool(student, s) is None]
        if not free:
            cleared = next((s for s in members(mask) if _cleared(seating, student, s)), None)
            if cleared is None:
                raise _no_room(catalogue, student)
            free = [cleared]
        blocked = catalogue.blocked_by(bundle)
        session = min(free, key=lambda s: (blocked >> s & 1, len(seating.holders[s]), s))
        kept = [own for own in bundle if not catalogue.conflicts[session] >> own & 1]
        kept.sort(key=catalogue.ranks[student].__getitem__)
        seating.give(student, tuple(sorted([session, *kept[: catalogue.wanted[student] - 1]])))


def _cleared(seating: Seating, student: int, session: int) -> bool:
    """Take a seat from the weakest holder who has no right to it, if there is one."""
    catalogue, pool = seating.catalogue, seating.full_pool(student, session)
    holders = () if pool is None else seating.holders[pool]
    tier, loser = max(((catalogue.holder_tier(i, session), i) for i in holders), default=(FIXED, 0))
    if tier != FIXED:
        seating.give(loser, changed(seating.bundles[loser], session, None))
    return tier != FIXED


def _no_room(catalogue: Catalogue, student: int) -> MarketError:
    name = catalogue.students[student]
    cause = say(
        "schedule.no-room-for-fixed",
        "{student:quoted} is fixed at {school:quoted}, but no seat was found for them in the"
        " sessions that run.",
        student=name,
        school=catalogue.market.fixed[name],
    )
    return MarketError(Problem(cause, path=("fixed", name)))


def draft(seating: Seating, students: Sequence[int]) -> None:
    """Let these students add seats, class by class. A seat that one has counts as a turn taken."""
    catalogue, classes = seating.catalogue, priority_classes(seating.catalogue)
    position = {student: k for k, student in enumerate(students)}
    # Without one order of classes all pick together, and priority lets one displace another.
    waiting = Waiting(seating, ()) if classes is None else None
    for group in classes or [list(students)]:
        order = sorted(position.keys() & group, key=position.__getitem__)
        for turn in range(max((catalogue.wanted[i] for i in order), default=0)):
            for student in reversed(order) if turn % 2 else order:
                if len(seating.bundles[student]) <= turn:
                    _pick(seating, student, waiting)


def _pick(seating: Seating, student: int | None, waiting: Waiting | None) -> None:
    """The student takes their best session. Whoever loses it to them picks again at once."""
    while student is not None and (session := _best(seating, student, waiting)) is not None:
        if waiting is None:
            seating.give(student, changed(seating.bundles[student], None, session))
            return
        student = waiting.admit(student, session, None)


def _best(seating: Seating, student: int, waiting: Waiting | None) -> int | None:
    """Of equally good sessions, the one with the most free seats."""
    catalogue, bundle = seating.catalogue, seating.bundles[student]
    if len(bundle) >= catalogue.wanted[student]:
        return None
    blocked = catalogue.blocked_by(bundle)
    found: list[tuple[int, int, int]] = []
    for session, rank in catalogue.ranks[student].items():
        if found and rank > found[0][0]:
            break
        if blocked >> session & 1:
            continue
        is_free = seating.full_pool(student, session) is None
        if is_free or (waiting and waiting.has_claim(student, session)):
            found.append((rank, len(seating.holders[session]) - seating.capacity[session], session))
    return min(found)[2] if found else None


def priority_classes(catalogue: Catalogue) -> list[list[int]] | None:
    """The one order of classes that all schools have for their applicants, if there is one."""
    everyone = range(len(catalogue.students))
    if not catalogue.has_priorities:
        return [list(everyone)]
    leaders = list(everyone)

    def leader(student: int) -> int:
        while leaders[student] != student:
            leaders[student] = leaders[leaders[student]]
            student = leaders[student]
        return student

    steps: list[tuple[int, int]] = []
    for session, applicants in enumerate(catalogue.applicants):
        first_of_tier: dict[int, int] = {}
        for student in applicants:
            if (tier := catalogue.tier(student, session)) != FIXED:
                leaders[leader(student)] = leader(first_of_tier.setdefault(tier, student))
        steps += pairwise(first_of_tier[tier] for tier in sorted(first_of_tier))
    classes: dict[int, list[int]] = {}
    for student in everyone:
        classes.setdefault(leader(student), []).append(student)
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(classes, ()))
    for above, below in steps:
        order.add(leader(below), leader(above))
    try:
        return [classes[each] for each in order.static_order()]
    except CycleError:
        return None
