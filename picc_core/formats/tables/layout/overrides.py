"""Applies what the user has said about tables and columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from picc_core.basics.names import fold, quoted, suggestion
from picc_core.basics.prose import listed
from picc_core.formats.options import Options, for_table
from picc_core.formats.tables.base.groups import question_of
from picc_core.formats.tables.base.headers import ROLES
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.tables.base.table import TABLE_ROLES, Column, Table


def followed(table: Table, options: Options) -> Table:
    role = for_table(options.get("roles"), table.origin)
    if role in TABLE_ROLES:
        table = replace(table, role=role, is_chosen=True)
    for name, role in _roles(options).items():
        columns = _called(table, name) if role in ROLES else ()
        table = table.with_columns(replace(c, role=role, chosen=True) for c in columns)
    reading, zero = (
        for_table(each, table.origin) for each in (options.get("matrix"), options.get("zero"))
    )
    if (table.role, reading) == ("preference-matrix", "choices"):
        table = replace(table, role="students")
    return replace(table, reading=reading or table.reading, zero=zero)


def unfollowed(tables: list[Table], sheets: list[Sheet], options: Options) -> Iterator[str]:
    """What is wrong with the options that name tables and columns."""
    origins = [table.origin for table in tables] + [sheet.origin for sheet in sheets]
    for choice in map(options.get, ("roles", "matrix", "zero", "header")):
        for name in choice if isinstance(choice, Mapping) else ():
            if name != "*" and not any(origin.is_called(name) for origin in origins):
                labels = listed(quoted(table.label) for table in tables)
                yield f"There is no table {quoted(name)}. There are {labels}."
    for table in tables:
        if (role := for_table(options.get("roles"), table.origin)) not in (None, *TABLE_ROLES):
            roles = listed(TABLE_ROLES, len(TABLE_ROLES), "or")
            yield f"A table is {roles}, not {quoted(str(role))}."
    for name, role in _roles(options).items():
        if role not in ROLES:
            yield f"A column is {listed(ROLES, len(ROLES), 'or')}, not {quoted(role)}."
        elif not any(_called(table, name) for table in tables):
            hint = suggestion(name, (c.header for table in tables for c in table.columns))
            yield f"There is no column {quoted(name)}.{hint}"


def _roles(options: Options) -> dict[str, str]:
    types = options.get("types", ())
    named = dict.fromkeys([types] if isinstance(types, str) else types, "type")
    return {str(name): role for name, role in {**named, **options.get("columns", {})}.items()}


def _called(table: Table, name: str) -> list[Column]:
    """By header, by position, or by a grid's question; perhaps after the table's name."""
    name = fold(name)
    prefixes = (f"{fold(each)}:" for each in table.origin.names)
    names = {name, *(name.removeprefix(prefix) for prefix in prefixes)}
    found = [c for c in table.columns if {fold(c.header), fold(c.position)} & names]
    return found or [c for c in table.columns if (q := question_of(c)) and fold(q) in names]
