"""All that decides a result beside its market, so that it can be computed again."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from picc_core.market.model import Market
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.offers import offers
from picc_core.mechanisms.publication import Decisions, Publication
from picc_core.mechanisms.result import EFFICIENT, Result
from picc_core.mechanisms.second_round.revision import SecondRound
from picc_core.mechanisms.solver import solve
from picc_core.mechanisms.steps import Progress, quietly


class Settings(NamedTuple):
    seed: int = 0
    lottery: str = "single"
    goal: str = EFFICIENT
    fill: bool = False
    published: Publication | None = None
    decisions: Decisions = Decisions()
    """They count only once something is published."""


def allocate(market: Market, settings: Settings, progress: Progress = quietly) -> Result:
    """The first round, or the second if a result has been published."""
    seed, lottery, goal, fill, published, decisions = settings
    if published is None:
        return solve(market, seed, lottery=lottery, goal=goal, fill=fill, progress=progress)
    lotteries = Lotteries(market, seed, lottery)
    return SecondRound(market, published, decisions, lotteries).result(goal, fill, progress)


def with_offers(result: Result) -> Result:
    """What ``fill`` would have given."""
    if not result.has_matching:
        return result
    made = offers(result.market, result.matching, result.lotteries)
    return replace(result, fill=True, offers=made)


def settings_of(result: Result) -> Settings:
    first = Settings(result.seed, result.lottery, result.goal, result.fill)
    if result.revision is None:
        return first
    return first._replace(published=result.revision.published, decisions=result.revision.decisions)


def settings_after(published: Publication) -> Settings:
    """Those of a second round in which nobody chooses others."""
    lottery, goal = published.lottery or "single", published.goal or EFFICIENT
    return Settings(published.seed or 0, lottery, goal, published=published)
