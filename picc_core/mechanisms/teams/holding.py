"""Holds the teams where they are, so that the engine for single students can work on the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from picc_core.audit.state import MatchingState, Trial
from picc_core.market.model import Market, Matching
from picc_core.market.teams import team_of
from picc_core.mechanisms.efficient import Run, improve
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import Move, quietly
from picc_core.rules.engine.seated import SeatedRule


def with_teams_held(market: Market, matching: Matching) -> Market:
    """The joined market in which each member is a single student who lists only their school."""
    lists = {i: (school,) if (school := matching[i]) else () for i in team_of(market)}

    def kept(promised: Matching) -> dict[str, str]:
        return {i: s for i, s in promised.items() if s and (i not in lists or s in lists[i])}

    return replace(
        market,
        students={**market.students, **lists},
        _ranks={i: ranks for i, ranks in market.tied.items() if i not in lists},
        guaranteed=kept(market.guaranteed),
        fixed=kept(market.fixed),
        teams={},
    )


def improve_singles(state: MatchingState, lotteries: Lotteries) -> None:
    """Make the engine's exchanges, but for any that would let a waiting team block.

    They are only a quick start for the slower search that moves teams too.
    """
    reduction, matching = state.market, state.matching()
    if not all(isinstance(rule, SeatedRule) for rule in reduction.schools.values()):
        return
    singles = with_teams_held(reduction, matching)
    run = improve(singles, Run(matching, ""), lotteries.within(singles), quietly)
    steps = [step.moves for step in run.improvements]
    if not _attempt(state, [move for moves in steps for move in moves]):
        for moves in steps:
            _attempt(state, moves)


def _attempt(state: MatchingState, moves: Sequence[Move]) -> bool:
    trial = Trial(state)
    for student, source, target in moves:
        if state.seats[student,] != source:  # an earlier exchange was left out
            break
        trial.move((student,), target)
    else:
        if state.is_stable():
            return True
    trial.undo()
    return False
