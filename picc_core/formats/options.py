"""The choices that a file cannot make for itself. Python, the command and the page share them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypedDict


class Options(TypedDict, total=False):
    """Keyword arguments of ``load`` and ``loads``. A table is named by its file or its sheet."""

    encoding: str
    """The code page of files that are not Unicode, such as ``cp1251``."""
    break_ties: bool
    """Break ties in students' own lists by a lottery."""
    seed: int
    """The seed of that lottery."""
    ignore_matching: bool
    """Drop the starting matching, so that solving begins with deferred acceptance."""
    roles: Mapping[str, str]
    """What a table is, by its name."""
    columns: Mapping[str, str]
    """What a column is, by its header or by ``table:header``."""
    types: Sequence[str]
    """The headers of columns that hold students' types."""
    matrix: str | Mapping[str, str]
    """``ranks`` or ``scores``, for all matrices or by table."""
    zero: str | Mapping[str, str]
    """What 0 means in a matrix: ``unacceptable``, or a ``number`` like any other."""
    decimal: str
    """The decimal mark, where a number such as 1,250 leaves it open."""
    capacity: int
    """The seats of each school that no table gives any."""
    capacities: Mapping[str, int]
    """Seats by school."""
    reserves: Mapping[str, int | str]
    """Reserved seats by type at every school: a number, or a share such as ``"30%"``."""
    quotas: Mapping[str, int | str]
    """Quotas by type at every school, written like ``reserves``."""
    rule: str
    """The rule of each school that no table gives one."""
    unlisted: str
    """Whether students whom a school does not rank come ``last``, or it should ``reject`` them."""


FOR_ANY_FILE = frozenset({"encoding", "break_ties", "seed", "ignore_matching"})
