"""Workbooks: .xlsx and .ods."""

from __future__ import annotations

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say
from picc_core.formats.questions import Step
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.workbooks import ods, xlsx
from picc_core.formats.workbooks.package import DAMAGE, Package


def read(data: bytes, file: str | None) -> Step[list[Sheet]]:
    """The visible sheets."""
    sheets = []
    try:
        package = Package(data, file)
        for origin, grid in (ods if ods.CONTENT in package else xlsx).grids(package):
            if grid is None:
                hidden = say(
                    "sheet.hidden", "{table} is hidden, and was not read.", table=origin.label
                )
                yield hidden.at(origin.place())
            else:
                sheets.append((yield from grid.seen()))
    except MarketError:
        raise
    except DAMAGE:
        cause = say(
            "workbook.damaged",
            "This is no .xlsx or .ods workbook, or it is damaged. Save it again, or as CSV.",
        )
        raise MarketError(Problem(cause, Location(file))) from None
    return sheets
