"""Where something stands in a user's files."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Location:
    """A spot in a user's file. Lines count from 1; a cell is written like ``B7``."""

    file: str | None = None
    line: int | None = None
    cell: str | None = None

    def __str__(self) -> str:
        line = f"line {self.line}" if self.line else None
        cell = f"cell {self.cell}" if self.cell else None
        return ", ".join(part for part in (self.file, line, cell) if part)
