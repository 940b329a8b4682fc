"""The command that shows how the files were read."""

from __future__ import annotations

import sys
from argparse import Namespace

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.names import tidy
from picc_core.cli.arguments import Commands
from picc_core.cli.inputs import file_flags, flag_for, reading_of
from picc_core.cli.outputs import json_flag, print_either
from picc_core.formats.inspection import Inspection, TableReading, of_reading
from picc_core.report.document import Block, Notes, Paragraph, Table

_LONGEST_CELL = 20
_WIDTH = 96
_MOST_PIECES = 3
"""Of a table that is too wide for one. The reasons below it still cover every column."""


def declare(commands: Commands) -> None:
    commands.add(inspect, file_flags, json_flag)


def inspect(given: Namespace) -> int:
    """show how each table and column is read, and why; exit 2 while a question is open"""
    found = of_reading(reading_of(given), flag_for)
    print_either(given, found.to_dict(), _blocks(found))
    if found.problems:
        sys.stdout.flush()
        print(MarketError(found.problems), file=sys.stderr)
    return 2 if found.problems else 0


def _blocks(found: Inspection) -> list[Block]:
    blocks: list[Block] = list(map(Paragraph, found.summary))
    for table in found.tables:
        blocks += (Paragraph(_heading(table)), *_first_rows(table))
        blocks.append(Notes(say("inspect.why", "Why"), table.reasons()))
    blocks.append(Notes(say("inspect.students", "Students, as they were read"), found.students))
    notes = found.market.notes if found.market else ()
    warnings = [note for note in notes if note.severity == "warning"]
    blocks.append(Notes(say("inspect.warnings", "Warnings"), warnings))
    blocks.append(Notes(say("inspect.notices", "Notices"), [n for n in notes if n not in warnings]))
    return blocks


def _heading(table: TableReading) -> Message:
    if not table.role:
        return say(
            "inspect.unknown-table", "{table}: it is not settled what this holds.", table=table.name
        )
    heading = say_counted(
        "inspect.table",
        "{table}, {count} row: {what}.",
        "{table}, {count} rows: {what}.",
        table.rows,
        table=table.name,
        what=table.role.meaning,
    )
    return heading.then(table.evidence)


def _first_rows(table: TableReading) -> list[Table]:
    """In pieces that fit a terminal."""
    lines = ["", str(say("inspect.line", "line")), *map(str, table.lines)]
    pieces: list[list[list[str]]] = []
    room = 0
    for column in table.columns:
        texts = [column.role.value, *map(_short, (column.header, *column.cells))]
        width = max(map(len, texts)) + 2
        if width > room:
            pieces.append([lines])
            room = _WIDTH - max(map(len, lines))
        pieces[-1].append(texts)
        room -= width
    grids = (list(zip(*piece, strict=True)) for piece in pieces[:_MOST_PIECES])
    return [Table("", roles, rows) for roles, *rows in grids]


def _short(text: str) -> str:
    """The end stays too, since that is where the headers of a grid differ."""
    text = "".join(c if c.isprintable() else "?" for c in tidy(text))
    half = _LONGEST_CELL // 2
    return text if len(text) <= _LONGEST_CELL else f"{text[: half - 1]}…{text[-half:]}"
