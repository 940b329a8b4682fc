"""How much a reader takes in. A national market of 500,000 students needs less than half of it."""

from __future__ import annotations

from typing import Literal

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say

MOST_BYTES = 512 * 2**20
MOST_ROWS = 20_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 64_000_000
MOST_NESTING = 32
MOST_VOTERS = 2_000_000
MOST_UNPACKED = 2 * 2**30
MOST_UNPACKED_RATIO = 100
"""Real workbooks unpack to about ten times their size."""

Unit = Literal[
    "bytes",
    "bytes when unpacked",
    "bytes in one cell",
    "rows",
    "columns",
    "cells",
    "merged cells",
    "values",
    "levels of nested brackets",
    "voters",
    "applications",
]


def require(amount: int, most: int, what: Unit, place: Location) -> None:
    if amount > most:
        raise MarketError(Problem(_too_many(most)[what], place))


def _too_many(most: int) -> dict[Unit, Message]:
    return {
        "bytes": say(
            "limit.bytes", "This has more than {most} bytes, which is the limit.", most=most
        ),
        "bytes when unpacked": say(
            "limit.bytes-when-unpacked",
            "This has more than {most} bytes when unpacked, which is the limit.",
            most=most,
        ),
        "bytes in one cell": say(
            "limit.bytes-in-one-cell",
            "This has more than {most} bytes in one cell, which is the limit.",
            most=most,
        ),
        "rows": say("limit.rows", "This has more than {most} rows, which is the limit.", most=most),
        "columns": say(
            "limit.columns", "This has more than {most} columns, which is the limit.", most=most
        ),
        "cells": say(
            "limit.cells", "This has more than {most} cells, which is the limit.", most=most
        ),
        "merged cells": say(
            "limit.merged-cells",
            "This has more than {most} merged cells, which is the limit.",
            most=most,
        ),
        "values": say(
            "limit.values", "This has more than {most} values, which is the limit.", most=most
        ),
        "levels of nested brackets": say(
            "limit.nesting",
            "This has more than {most} levels of nested brackets, which is the limit.",
            most=most,
        ),
        "voters": say(
            "limit.voters", "This has more than {most} voters, which is the limit.", most=most
        ),
        "applications": say(
            "limit.applications",
            "This has more than {most} applications, which is the limit.",
            most=most,
        ),
    }
