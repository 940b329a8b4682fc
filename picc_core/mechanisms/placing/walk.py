"""A random walk over cut-offs that never steps to a worse flow."""

from __future__ import annotations

from random import Random

from picc_core.market.model import Matching
from picc_core.mechanisms.placing.cutoffs import Cutoffs
from picc_core.mechanisms.placing.network import Network
from picc_core.mechanisms.steps import Progress

# The walk is measured in the flow's steps, never in seconds, so the seed alone decides it.
_STEPS_FOR_PLACES, _STEPS_FOR_RANKS = 300, 60
"""For each school on a student's list."""
_MOST_CHOICES = 50_000
"""A market with more choices than this gets no longer a walk."""
_LONGEST_STRIDE = 12
_SHARE_LOWERED = 0.3
_STRIDES_BETWEEN_RESETS = 10


def walk(
    network: Network, start: Matching, seed: int, bound: int, effort: float, progress: Progress
) -> Matching:
    """From a stable matching: first for more places, and then for better ranks.

    Ranks are ignored at first, which leaves the walk far more room to wander.
    """
    seats, rng = network.seats(start), Random(f"{seed}:placing")
    if not network.has_priorities():
        return network.matching(Cutoffs(network, seats, ranked=True).flow.seats)
    size = effort * min(sum(map(len, network.lists)), _MOST_CHOICES)
    for ranked, steps in [(False, _STEPS_FOR_PLACES), (True, _STEPS_FOR_RANKS)]:
        cutoffs = Cutoffs(network, seats, ranked)
        while (share := cutoffs.flow.work / (steps * size)) < 1:
            placed = len(seats) - cutoffs.score()[0]
            if placed == bound and not ranked:
                break
            activity = "Improving the ranks" if ranked else "Placing more"
            progress(f"{activity}: {placed:,} placed", 0.8 if ranked else 0.1 + 0.7 * share)
            _wander(cutoffs, rng)
        seats = cutoffs.flow.seats
    return network.matching(seats)


def _wander(cutoffs: Cutoffs, rng: Random) -> None:
    schools = [school for school, classes in enumerate(cutoffs.classes) if classes[1:]]
    # The present matching meets either end of each school's leeway, so this loses nothing.
    cutoffs.move({s: cutoffs.met_cutoffs(s)[-1 if rng.random() < 0.5 else 0] for s in schools})
    for _ in range(_STRIDES_BETWEEN_RESETS):
        _stride(cutoffs, rng.choice(schools), rng)


def _stride(cutoffs: Cutoffs, school: int, rng: Random) -> None:
    """Try a cut-off that the present matching does not meet."""
    classes, met_cutoffs = cutoffs.classes[school], cutoffs.met_cutoffs(school)
    length = rng.randint(1, min(_LONGEST_STRIDE, len(classes) - 1))
    if rng.random() < _SHARE_LOWERED:
        index = classes.index(met_cutoffs[-1]) + length
    else:
        index = classes.index(met_cutoffs[0]) - length
    if 0 <= index < len(classes):
        cutoffs.attempt(school, classes[index])
