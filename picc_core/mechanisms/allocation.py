"""An allocation from a market and its settings, in the first round or a later one."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from picc_core.market.model import Market, Matching
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.offers import offers
from picc_core.mechanisms.publication import Decisions, Publication
from picc_core.mechanisms.result import EFFICIENT, Result
from picc_core.mechanisms.second_round.revision import SecondRound
from picc_core.mechanisms.solver import solve
from picc_core.mechanisms.steps import Progress, quietly


class Settings(NamedTuple):
    """All that decides a result beside its market, so that it can be computed again."""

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


def revise(
    market: Market,
    published: Matching | Result,
    seed: int | None = None,
    *,
    lottery: str | None = None,
    goal: str | None = None,
    fill: bool = False,
    cancelled: Collection[str] = (),
    swaps: Sequence[Sequence[str]] = (),
    admitted: Mapping[str, str] | None = None,
    progress: Progress = quietly,
) -> Result:
    """Bring a published result up to date, with nobody who stays worse off.

    Free seats go to those who wait for them, and then exchanges are made as in ``solve``. If
    nothing has changed, nobody moves. The time is about that of ``solve``.

    Parameters
    ----------
    market : Market
        As it now is: without those who withdrew, and with any new students, seats and lists.
    published : Result or mapping
        A ``Result`` brings its offers, waiting lists and settings, and the decisions of earlier
        rounds. A mapping has each student's school, or ``None``.
    seed, lottery, goal, fill, progress
        As for ``solve``. The first three are by default those of a published ``Result``.
    cancelled : names of schools
        These are called off. Their students take free seats, and displace nobody.
    swaps : pairs of students
        Each gets the other's seat, and stays there.
    admitted : mapping, optional
        Each student is put into this school, and stays there. If it is full, a seat is added.

    Raises
    ------
    MarketError
        If a school can no longer hold its published students.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nJo: Film > Clay\\nKit: Clay\\nSchools\\nFilm (1)\\nClay (1)")
    >>> revise(market, {"Ira": "Film", "Jo": "Clay", "Kit": None}).revision.changes
    ('Ira withdrew, so Jo moves from Clay to Film, so Kit gets Clay.',)
    """
    before = published.publication() if isinstance(published, Result) else Publication(published)
    usual = settings_after(before)
    settings = Settings(
        seed=usual.seed if seed is None else seed,
        lottery=usual.lottery if lottery is None else lottery,
        goal=usual.goal if goal is None else goal,
        fill=fill,
        published=before,
        decisions=Decisions(cancelled, swaps, admitted or {}),
    )
    return allocate(market, settings, progress)


def with_offers(result: Result) -> Result:
    """The result with the offers that ``fill=True`` would have made."""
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
    """The default settings of the next round: those of the published one, where it tells them."""
    lottery, goal = published.lottery or "single", published.goal or EFFICIENT
    return Settings(published.seed or 0, lottery, goal, published=published)
