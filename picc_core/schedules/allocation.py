"""A timetable from a market and its settings, in the first round or a later one."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from picc_core.market.model import Market
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.schedules.catalogue import Seats, Session
from picc_core.schedules.result import Schedule
from picc_core.schedules.revision import revise_seats
from picc_core.schedules.solver import schedule


class ScheduleSettings(NamedTuple):
    """All that decides a timetable beside its market, so that it can be computed again."""

    seed: int = 0
    goal: str = EFFICIENT
    fill: bool = False
    published: Seats | None = None
    cancelled: tuple[Session, ...] = ()


def allocate_seats(
    market: Market,
    settings: ScheduleSettings,
    progress: Progress = quietly,
    cancel: Collection[object] = (),
) -> Schedule:
    """The first round, or the second if seats have been published. That may ``cancel`` more."""
    seed, goal, fill, published, cancelled = settings
    if published is None:
        return schedule(market, seed, goal=goal, fill=fill, progress=progress)
    return revise_seats(market, published, seed, goal, fill, cancel, cancelled, progress)


def schedule_settings_of(result: Schedule) -> ScheduleSettings:
    settings, revision = ScheduleSettings(result.seed, result.goal, result.fill), result.revision
    if revision is None:
        return settings
    return settings._replace(published=revision.published, cancelled=revision.cancelled)
