"""What every reader returns: a market not yet validated, and where each part came from."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from picc_core.basics.checking import shortened
from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message
from picc_core.market.model import Market

PADDING = frozenset(["", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"])
"""What people write, in any case, where there is nothing to write."""


@dataclass(frozen=True)
class Source:
    """One file, or pasted text with no name."""

    name: str | None
    content: bytes | str


@dataclass
class RawMarket:
    """A ``picc-market/1`` dictionary, with the reader's own notices and problems."""

    data: dict[str, Any]
    locate: Callable[[Path], Location]
    notes: list[Message] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    details: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def market(self) -> Market:
        """Validate, and raise the reader's problems together with the market's."""
        try:
            market = Market.from_dict(self.data)
        except MarketError as error:
            found = [replace(each, place=self.locate(each.path)) for each in error.problems]
            raise MarketError(_in_file_order(self.problems + found)) from None
        if self.problems:
            raise MarketError(_in_file_order(self.problems))
        return replace(market, notes=shortened([*self.notes, *market.notes]), details=self.details)


def _in_file_order(problems: list[Problem]) -> list[Problem]:
    ordered = sorted(problems, key=lambda each: (each.place.file or "", each.place.line or 0))
    return ordered[:MOST_PROBLEMS]
