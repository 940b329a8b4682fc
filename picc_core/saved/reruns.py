"""Computes a saved allocation again, and compares that with what the file holds."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from picc_core.audit.verification import verify
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.loading import Reading, open_source
from picc_core.market.model import Market
from picc_core.mechanisms.allocation import allocate
from picc_core.mechanisms.restoring import restored
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.second_round.seats import compared
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.saved.allocations import Saved, difference, opened

if TYPE_CHECKING:
    from picc_core.schedules.result import Schedule

_BEFORE_CORRECTIONS = "1.1.0"
"""The one release that saved allocations, and some of whose answers have been corrected."""


def rerun(path: str | os.PathLike[str]) -> Result | Schedule:
    """Open a saved allocation, and compute and verify it again. It takes as long as ``solve``.

    Parameters
    ----------
    path : path
        A ``.picc`` file, which ``save`` or the page wrote.

    Raises
    ------
    MarketError
        If the result is not the one that the file holds. The message names who differs. Where
        an earlier release's answer has been corrected, the saved result is verified and returned.

    Examples
    --------
    >>> import tempfile
    >>> from picc_core import loads, save, solve
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(solve(loads("Students\\nAna: North\\nSchools\\nNorth (1)"), 7), f"{folder}/a.picc")
    ...     rerun(f"{folder}/a.picc").seed
    7
    """
    from picc_core.saved import timetables  # which the page starts without

    source = open_source(path)
    market, saved = Reading([source], {}).market(), opened(source)
    if timetable := timetables.opened(source):
        return timetables.again(market, timetable, source.name)
    if saved is None:
        cause = say("rerun.market", "This is a market, not a saved allocation. Use load and solve.")
        raise MarketError(Problem(cause, Location(source.name)))
    result = again(market, saved)
    if fault := discrepancy(saved, result):
        raise MarketError(Problem(fault, Location(source.name)))
    return result


def again(market: Market, saved: Saved, progress: Progress = quietly) -> Result:
    """The result of a saved file's own market and settings. ``discrepancy`` says if it differs."""
    try:
        result = allocate(market, saved.settings, progress)
    except MarketError:
        if kept := _kept(market, saved):
            return kept
        raise
    return (_kept(market, saved) if differing(saved, result) else None) or result


def _kept(market: Market, saved: Saved) -> Result | None:
    """The saved result, if it passes verification and a correction explains the difference."""
    if saved.version != _BEFORE_CORRECTIONS:
        return None
    known = _correction(market, saved)
    why = known or say("rerun.improvable", "A new proof finds that it can be improved.")
    kept = restored(market, saved.settings, saved.matching, saved.offers, (saved.version, why))
    return kept if kept and (known or kept.constrained_efficient is False) else None


def _correction(market: Market, saved: Saved) -> Message | None:
    """Why this release may rightly compute another result than the one that saved the file."""
    if market.minimum:
        return say("rerun.minimums", "Schools that have a minimum now open and close differently.")
    published = saved.settings.published
    if published and compared(market, published.seats, ()).late:
        return say("rerun.late", "Late applicants now come after those who were already waiting.")
    return None


def differing(saved: Saved, result: Result) -> list[str]:
    """The students whose school or offer is not the saved one."""
    then, now = saved.matching, result.matching
    return [
        i
        for i in {**then, **now}
        if then.get(i, "") != now.get(i, "") or saved.offers.get(i) != result.offers.get(i)
    ]


def discrepancy(saved: Saved, result: Result) -> Message | None:
    """What is wrong, if the saved market and settings have given another result."""
    students = differing(saved, result)
    if not students:
        return None
    verdict = _verdict(result.market, saved)
    return difference(students, saved.version).then(
        say("rerun.verdict", "Of the saved matching: {verdict}", verdict=verdict)
    )


def _verdict(market: Market, saved: Saved) -> Message:
    try:
        verification = verify(market, saved.matching)
    except MarketError as error:
        return error.problems[0].in_words()
    return verification.cause or say("rerun.efficient-too", "It is stable and efficient too.")


def agreement(result: Result) -> Message:
    """What is said where there is no discrepancy."""
    if result.saved_as:
        return say(
            "rerun.kept", "This is the saved result. It is verified, but was not computed again."
        )
    return say(
        "rerun.same",
        "Computed again from the saved market and settings, this is exactly the saved result.",
    )


def departure(saved: Saved, result: Result) -> Message:
    """How a result compares with the saved one, where the market or the settings were changed."""
    return say_counted(
        "rerun.changed",
        "This is no rerun, as something was changed. {count} student differs from the saved"
        " result.",
        "This is no rerun, as something was changed. {count} students differ from the saved"
        " result.",
        len(differing(saved, result)),
    )
