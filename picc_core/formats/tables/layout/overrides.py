"""Applies what the user has said about tables and columns."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import fold
from picc_core.formats.options import Options, for_table
from picc_core.formats.tables.base import evidence
from picc_core.formats.tables.base.groups import question_of
from picc_core.formats.tables.base.roles import ROLES, TABLE_ROLES, Holds
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.tables.base.table import ROW_ROLES, Column, Table

_LINES = re.compile(r"(?:(.*):)? ?([0-9]{1,9})(?: ?([-–]) ?([0-9]{0,9}))?")


def row_ranges(sheet: Sheet, options: Options) -> list[tuple[Sequence[int], str]]:
    """The lines of a sheet that each entry of ``rows`` covers, with their role."""
    found = []
    for name, role in options.get("rows", {}).items():
        if lines := lines_named(sheet, name):
            found.append((lines, role))
    return found


def lines_named(sheet: Sheet, name: str) -> Sequence[int]:
    """``8``, ``8-12`` or ``8-`` to the end, perhaps after the sheet's name and a colon."""
    given = _LINES.fullmatch(name)
    if not given or (given[1] and not sheet.origin.is_called(given[1])):
        return ()
    start, last = bisect_left(sheet.lines, int(given[2])), given[4] if given[3] else given[2]
    return sheet.lines[start : bisect_right(sheet.lines, int(last)) if last else None]


def followed(table: Table, options: Options) -> Table:
    role = for_table(options.get("roles"), table.origin)
    if role in TABLE_ROLES:
        table = table.holding(TABLE_ROLES[role], evidence.USER)
    called = _columns_by_name(table) if _roles(options) else {}
    given = {
        c: r for n, r in _roles(options).items() if r in ROLES for c in called.get(fold(n), ())
    }
    table = table.with_columns(c.read_as(ROLES[r], evidence.USER) for c, r in given.items())
    reading, zero = (
        for_table(each, table.origin) for each in (options.get("matrix"), options.get("zero"))
    )
    if (table.role, reading) == (Holds.PREFERENCE_MATRIX, "choices"):
        table = replace(table, role=Holds.STUDENTS)
    times = for_table(options.get("times"), table.origin)
    return replace(table, reading=reading or table.reading, zero=zero, times=times)


def unfollowed(tables: list[Table], sheets: list[Sheet], options: Options) -> Iterator[Message]:
    """What is wrong with the options that name tables and columns."""
    origins = [table.origin for table in tables] + [sheet.origin for sheet in sheets]
    for choice in map(options.get, ("roles", "matrix", "zero", "header", "times")):
        for name in choice if isinstance(choice, Mapping) else ():
            if name != "*" and not any(origin.is_called(name) for origin in origins):
                yield say(
                    "tables.no-such-table",
                    "There is no table {name:quoted}. There are {tables:and quoted}.",
                    name=name,
                    tables=[table.label for table in tables],
                )
    for table in tables:
        if (role := for_table(options.get("roles"), table.origin)) not in (None, *TABLE_ROLES):
            yield say(
                "tables.no-such-table-role",
                "A table is {roles:or all}, not {role:quoted}.",
                roles=list(TABLE_ROLES),
                role=str(role),
            )
    for name, role in options.get("rows", {}).items():
        if role not in (known := ROW_ROLES | TABLE_ROLES):
            yield say(
                "tables.no-such-row-role",
                "Rows are {roles:or all}, not {role:quoted}.",
                roles=list(known),
                role=role,
            )
        elif not any(lines_named(sheet, name) for sheet in sheets):
            yield say(
                "tables.no-such-rows",
                'There are no rows {name:quoted}. Write lines as "8", "8-12" or "seats.csv:8-".',
                name=name,
            )
    names = {name for table in tables if _roles(options) for name in _columns_by_name(table)}
    for name, role in _roles(options).items():
        if role not in ROLES:
            yield say(
                "tables.no-such-role",
                "A column is {roles:or all}, not {role:quoted}.",
                roles=list(ROLES),
                role=role,
            )
        elif fold(name) not in names:
            hint = did_you_mean(name, (c.header for table in tables for c in table.columns))
            yield say("tables.no-such-column", "There is no column {name:quoted}.", name=name).then(
                hint
            )


def _roles(options: Options) -> dict[str, str]:
    types = options.get("types", ())
    named = dict.fromkeys([types] if isinstance(types, str) else types, "type")
    return {str(name): role for name, role in {**named, **options.get("columns", {})}.items()}


def _columns_by_name(table: Table) -> dict[str, list[Column]]:
    """By header, by position, or by a grid's question; perhaps after the table's name."""
    own, grids = defaultdict(list), defaultdict(list)
    for column in table.columns:
        for name in {fold(column.header), fold(column.position)}:
            own[name].append(column)
        if question := question_of(column):
            grids[fold(question)].append(column)
    prefixes = ["", *(f"{fold(name)}:" for name in table.origin.names)]
    return {prefix + name: found for prefix in prefixes for name, found in (grids | own).items()}
