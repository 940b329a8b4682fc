"""What a method for single students with one seat each has to refuse."""

from __future__ import annotations

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.market.model import Market, is_timetable


def out_of_scope(market: Market, method: str) -> Message | None:
    """Why the method, whose title is given, would answer for another market than this one."""
    if is_timetable(market):
        return say(
            "scope.timetable",
            "{method} is for one seat each, but this market has several seats for a student, or"
            " sessions. Use schedule, or remove them.",
            method=method,
        )
    if any(len(members) > 1 for members in market.teams.values()):
        return say(
            "scope.teams",
            "{method} takes students one by one, but this market has teams. Use solve, or remove"
            " them.",
            method=method,
        )
    return None


def require_in_scope(market: Market, method: str) -> None:
    if cause := out_of_scope(market, method):
        raise MarketError(cause)
