"""Who has gaps, the free seats that could be offered for them, and what would close them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from picc_core.basics.messages import Message
from picc_core.market.model import may_join
from picc_core.schedules.audit import Audit
from picc_core.schedules.bundles import cheapest_bundle
from picc_core.schedules.catalogue import Bundle, Catalogue, Session, mask_of
from picc_core.wording import schedules as wording

_MOST_SUGGESTIONS = 3


def gaps(catalogue: Catalogue, student: int, bundle: Bundle) -> int:
    """The seats that a student lacks, as far as they have times free. A whole day fills two."""
    lacking = catalogue.wanted[student] - len(bundle)
    if not (lacking and bundle):
        return lacking
    if not catalogue.market.schools.keys() <= catalogue.market.sessions.keys():
        return lacking  # a school without stated times would still fit
    own = mask_of(bundle)
    return min(lacking, sum(not own & clashing for clashing in catalogue.at_time.values()))


def by_student(catalogue: Catalogue, bundles: Sequence[Bundle]) -> dict[str, int]:
    lacking = {name: gaps(catalogue, k, bundles[k]) for k, name in enumerate(catalogue.students)}
    return {name: lacking[name] for name in catalogue.market.students if lacking[name]}


def offers(audit: Audit, seed: int) -> list[Bundle]:
    """In lottery order, each student is offered as many unlisted free seats as fit their gaps."""
    catalogue, market, rng = audit.catalogue, audit.catalogue.market, Random(f"{seed}:offers")
    free = [most - len(held) for most, held in zip(catalogue.capacity, audit.holders, strict=True)]
    running = [s for s in range(len(catalogue.sessions)) if s not in audit.closed and free[s]]
    made: list[Bundle] = [()] * len(audit.bundles)
    for student, (name, bundle) in enumerate(zip(catalogue.students, audit.bundles, strict=True)):
        if not (lacking := gaps(catalogue, student, bundle)):
            continue
        blocked, options = catalogue.blocked_by(bundle) | catalogue.options[student], []
        for session in (s for s in running if free[s] and not blocked >> s & 1):
            school = catalogue.sessions[session].school
            rule = catalogue.rules[school]
            is_allowed = may_join(market, name, school) and rule.is_eligible(name)
            if is_allowed and all(free[pool] for pool in catalogue.pools(student, session)):
                # The emptier a session, the likelier it is drawn, so that none runs out early.
                options.append((int(1000 * rng.random()) // free[session], session))
        seat_costs = [-1000 * lacking] * lacking
        if found := cheapest_bundle(options, catalogue.conflicts, seat_costs, 0, bool):
            made[student] = found[1]
            for pool in (p for session in found[1] for p in catalogue.pools(student, session)):
                free[pool] -= 1
    return made


def suggestions(audit: Audit) -> list[Message]:
    """The extra seats and the further sessions that would close the most gaps, the most first."""
    catalogue, bundles = audit.catalogue, audit.bundles
    wanting: dict[str, list[int]] = {}
    exhausted = []
    for student, bundle in enumerate(bundles):
        if gaps(catalogue, student, bundle):
            taken = 0
            for session in bundle:
                taken |= catalogue.alternatives(catalogue.sessions[session].school)
            left = (s for s in catalogue.ranks[student] if not taken >> s & 1)
            schools = {catalogue.sessions[session].school for session in left}
            for school in schools:
                wanting.setdefault(school, []).append(student)
            if not schools:
                exhausted.append(catalogue.students[student])
    found = [
        each
        for school in sorted(wanting)
        for each in _suggestions_at(audit, school, wanting[school])
    ]
    found.sort(key=lambda each: -each.values["count"])
    lists = [wording.short_lists(sorted(exhausted))] if exhausted else []
    return [*found[:_MOST_SUGGESTIONS], *lists]


def _suggestions_at(audit: Audit, school: str, students: Sequence[int]) -> Iterator[Message]:
    catalogue, market = audit.catalogue, audit.catalogue.market
    own = {student: mask_of(audit.bundles[student]) for student in students}
    for session in sorted(set(catalogue.at_school[school]) - audit.closed):
        free = (i for i in students if not own[i] & catalogue.conflicts[session])
        sizes = Counter(
            {p: len(audit.holders[p]) for p in catalogue.quota_pools.get(session, {}).values()}
        )
        if not audit.has_room(session) and (count := _admitted(catalogue, session, free, sizes)):
            yield wording.more_seats(catalogue.sessions[session], count)
    # A school of a course is one time's share of that course, and cannot run at another.
    if school in market.course or school not in market.sessions:
        return
    first, runs = catalogue.at_school[school][0], set(map(frozenset, market.sessions[school]))
    for times in catalogue.slots:
        if frozenset(times) not in runs and len(times) == len(catalogue.sessions[first].times):
            clashing = catalogue.clashing(Session(school, times))
            free = (student for student in students if not own[student] & clashing)
            count = min(_admitted(catalogue, first, free, Counter()), catalogue.capacity[first])
            if count >= max(catalogue.minimum[first], 1):
                yield wording.another_session(school, times, count)


def _admitted(
    catalogue: Catalogue, session: int, students: Iterable[int], sizes: Counter[int]
) -> int:
    """How many of the students the session's quotas would let in, beside those counted."""
    count = 0
    for student in students:
        quotas = catalogue.pools(student, session)[:-1]
        if all(sizes[pool] < catalogue.capacity[pool] for pool in quotas):
            sizes.update(quotas)
            count += 1
    return count
