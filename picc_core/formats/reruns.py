"""Computes a saved allocation again, and compares that with what the file holds."""

from __future__ import annotations

import os

from picc_core.audit.verification import verify
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.prose import counted, listed
from picc_core.basics.version import VERSION
from picc_core.formats.loading import Reading, open_source
from picc_core.formats.saved import Saved, opened
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.settings import allocate

SAME = "Computed again from the saved market and settings, this is exactly the saved result."


def rerun(path: str | os.PathLike[str]) -> Result:
    """Open a saved allocation, and compute and verify it again. It takes as long as ``solve``.

    Parameters
    ----------
    path : path
        A ``.picc`` file, which ``save`` or the page wrote.

    Raises
    ------
    MarketError
        If the result is not the one that the file holds. The message names who differs.

    Examples
    --------
    >>> import tempfile
    >>> from picc_core import loads, save, solve
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(solve(loads("Students\\nAna: North\\nSchools\\nNorth (1)"), 7), f"{folder}/a.picc")
    ...     rerun(f"{folder}/a.picc").seed
    7
    """
    source = open_source(path)
    market, saved = Reading([source], {}).market(), opened(source)
    if saved is None:
        cause = "This is a market, not a saved allocation. Use load and solve."
        raise MarketError(Problem(cause, Location(source.name)))
    result = allocate(market, saved.settings)
    if fault := discrepancy(saved, result):
        raise MarketError(Problem(fault, Location(source.name)))
    return result


def differing(saved: Saved, result: Result) -> list[str]:
    """The students whose school or offer is not the saved one."""
    then, now = saved.matching, result.matching
    return [
        i
        for i in {**then, **now}
        if then.get(i, "") != now.get(i, "") or saved.offers.get(i) != result.offers.get(i)
    ]


def discrepancy(saved: Saved, result: Result) -> str | None:
    """What is wrong, if the saved market and settings have given another result."""
    students = differing(saved, result)
    if not students:
        return None
    try:
        verification = verify(result.market, saved.matching)
        verdict = verification.witness or verification.reason or "It is stable and efficient too."
    except MarketError as error:
        verdict = str(error.problems[0])
    cause = "The file has been edited since it was saved."
    if saved.version != VERSION:
        cause = (
            f"The file was edited, or picc {VERSION} differs from {saved.version}, which saved it."
        )
    return (
        f"The rerun differs from the saved result for {counted(len(students), 'student')}:"
        f" {listed(students, most=5)}. {cause} Of the saved matching: {verdict}"
    )


def departure(saved: Saved, result: Result) -> str:
    """How a result compares with the saved one, where the market or the settings were changed."""
    students = counted(len(differing(saved, result)), "student differs", "students differ")
    return f"This is no rerun, as something was changed. {students} from the saved result."
