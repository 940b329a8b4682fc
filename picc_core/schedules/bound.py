"""How many seats any schedule can fill, stable or not.

Take any set of sessions. No schedule fills more than all of their seats, plus the most that each
student could take elsewhere if nothing there were ever full. The search is for a good set.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from picc_core.schedules.catalogue import Bundle, Catalogue, mask_of, members

_MOST_STEPS = 300
"""Beyond this, a student is granted all the seats that they want."""
_MOST_TRIALS = 40_000
"""How often one student's bundle may be worked out in looking for a better set."""


def most_seats(catalogue: Catalogue, bundles: Sequence[Bundle], tick: Callable[[], None]) -> int:
    """The given schedule suggests the set: sessions from which no chain leads to a free seat."""
    filled = sum(map(len, bundles))
    if filled == sum(catalogue.wanted):
        return filled
    bounds = _Bounds(catalogue, bundles)
    everything = (1 << len(catalogue.sessions)) - 1
    blocked = everything & ~_reaching_free_seats(catalogue, bundles, bounds.seats)
    best, scarce = min((bounds.of(each), each) for each in (blocked, 0, everything))
    trials, is_improving = _MOST_TRIALS, True
    while is_improving:
        is_improving = False
        for session, applicants in enumerate(catalogue.applicants):
            tick()
            trials -= len(applicants)
            if best == filled or trials < 0:
                return best
            if (change := bounds.change(scarce, session)) < 0:
                best += change
                scarce ^= 1 << session
                is_improving = True
    return best


def _reaching_free_seats(
    catalogue: Catalogue, bundles: Sequence[Bundle], seats: Sequence[int]
) -> int:
    sizes = Counter(session for bundle in bundles for session in bundle)
    found, before = mask_of(s for s, most in enumerate(seats) if sizes[s] < most), None
    while found != before:
        before = found
        for options, bundle in zip(catalogue.options, bundles, strict=True):
            for own in (s for s in bundle if not found >> s & 1):
                if options & found & ~catalogue.blocked_by(s for s in bundle if s != own):
                    found |= 1 << own
    return found


class _Bounds:
    def __init__(self, catalogue: Catalogue, bundles: Sequence[Bundle]) -> None:
        self.catalogue = catalogue
        self._held = list(map(mask_of, bundles))
        self.seats = list(map(self._most_holders, range(len(catalogue.sessions))))
        for session in set(range(len(self.seats))) - catalogue.kept_open:
            if self.seats[session] < catalogue.minimum[session]:
                self.seats[session] = 0
        self._known: dict[tuple[int, int], int] = {}

    def of(self, scarce: int) -> int:
        students = range(len(self.catalogue.students))
        inside = sum(self.seats[session] for session in members(scarce))
        return inside + sum(self._largest(student, scarce) for student in students)

    def change(self, scarce: int, session: int) -> int:
        """What it adds to the bound if the session joins the set, or leaves it."""
        other, applicants = scarce ^ 1 << session, self.catalogue.applicants[session]
        seats = self.seats[session] if other > scarce else -self.seats[session]
        return seats + sum(self._largest(i, other) - self._largest(i, scarce) for i in applicants)

    def _most_holders(self, session: int) -> int:
        """Quotas nest, so any order of admission gives the same number."""
        catalogue, sizes = self.catalogue, Counter[int]()
        if session not in catalogue.quota_pools:
            return min(catalogue.capacity[session], len(catalogue.applicants[session]))
        for student in catalogue.applicants[session]:
            pools = catalogue.pools(student, session)
            if all(sizes[pool] < catalogue.capacity[pool] for pool in pools):
                sizes.update(pools)
        return sizes[session]

    def _largest(self, student: int, scarce: int) -> int:
        wanted = self.catalogue.wanted[student]
        if (self._held[student] & ~scarce).bit_count() == wanted:
            return wanted
        key = self.catalogue.options[student] & ~scarce, wanted
        if key not in self._known:
            self._known[key] = _largest_bundle(*key, self.catalogue.conflicts)
        return self._known[key]


def _largest_bundle(options: int, wanted: int, conflicts: Sequence[int]) -> int:
    """No bundle of these sessions has more seats.

    >>> _largest_bundle(0b111, 3, [0b011, 0b111, 0b110])
    2
    """
    best, stack = 0, [(0, options)]
    for _ in range(_MOST_STEPS):
        if not stack or best == wanted:
            return best
        size, rest = stack.pop()
        best = max(best, size)
        if size + rest.bit_count() > best:
            session = rest.bit_length() - 1
            if (rest & conflicts[session]).bit_count() > 1:
                stack.append((size, rest ^ 1 << session))
            stack.append((size + 1, rest & ~conflicts[session]))
    return min(wanted, _cliques(options, conflicts))


def _cliques(options: int, conflicts: Sequence[int]) -> int:
    """Into how many groups the sessions fall, if all those of a group conflict."""
    count = 0
    while options:
        count += 1
        candidates = options
        while candidates:
            session = candidates.bit_length() - 1
            options ^= 1 << session
            candidates &= conflicts[session] & options
    return count
