"""What the sentences of ``wording/solving.py`` mean. Nothing here imports picc_core.

A check takes a message's values and a ``Judged``.
"""


def _one_seat(values, judged):
    brute, matching = judged
    seats = list(matching.values())
    runs_once = all(seats.count(s) <= spec["capacity"] for s, spec in brute.schools.items())
    return runs_once and set(seats) <= {None, *brute.schools}


CHECKS = {
    "solve.none-stable": lambda _, judged: not judged.brute.stable_matchings(),
    "solve.one-seat": _one_seat,
}
NO_CLAIM = set()
