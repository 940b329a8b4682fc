"""How much a reader takes in. A national market of 500,000 students needs less than half of it."""

from __future__ import annotations

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location

MOST_BYTES = 512 * 2**20
MOST_ROWS = 20_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 64_000_000
MOST_NESTING = 32
MOST_VOTERS = 2_000_000
MOST_UNPACKED = 2 * 2**30
MOST_UNPACKED_RATIO = 100
"""Real workbooks unpack to about ten times their size."""


def require(amount: int, most: int, what: str, place: Location) -> None:
    if amount > most:
        raise MarketError(
            Problem(f"This has more than {most:,} {what}, which is the limit.", place)
        )
