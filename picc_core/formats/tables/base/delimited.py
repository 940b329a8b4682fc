"""CSV, TSV, cells pasted from a spreadsheet, and words parted by spaces."""

from __future__ import annotations

import csv
import io
import re
from contextlib import suppress
from itertools import islice

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say
from picc_core.formats.limits import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, require
from picc_core.formats.tables.base.sheet import Origin, Sheet

NOT_A_MARKET = say(
    "file.no-market",
    'This is not a market that picc can read. Text has the headings "Students" and "Schools",'
    ' and a table has a header row such as "student, choice 1, choice 2".',
)
_DELIMITERS = "\t;,|"
_SAMPLE_ROWS, _SAMPLE_LENGTH = 50, 200_000
"""Enough to get past a title and to tell the delimiter, at no cost in a long file."""
_DECLARED = re.compile(r'"?sep=([^\n"])"?[^\n]*\n', re.IGNORECASE)
_HEADINGS_MISSING = re.compile(r'(?:#.*\n)*+(?:[^\n\t;,|:"]{1,80}: [^\n\t:]*+(?:\n++|\Z)){2}')


def read(text: str, file: str | None) -> Sheet:
    if _HEADINGS_MISSING.match(text) and text.count(": ") > text.count("\n") / 2:
        raise MarketError(Problem(NOT_A_MARKET, Location(file, 1)))
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _split_rows(text, each))
        if not _split_rows(text, delimiter) and _split_rows(text, " ") > 1:
            delimiter, text = " ", re.sub(r"(?m)^ ++|(?<= ) ++", "", text)
    if delimiter == "|":  # the rule under a header in Markdown
        text = re.sub(r"(?m)^\|? ?:?--[-|: ]*+$", "", text)
    if len(text) > min(MOST_ROWS, MOST_CELLS):  # a shorter text is spared the counting
        require(text.count("\n"), MOST_ROWS, "rows", Location(file))
        require(text.count(delimiter), MOST_CELLS, "cells", Location(file))
    origin = Origin(file, decimal={",": ".", ";": ","}.get(delimiter), is_text=True)
    return (split_plain(text, delimiter, origin) or parse(text, delimiter, origin)).compact()


def split_plain(text: str, delimiter: str, origin: Origin) -> Sheet | None:
    """The usual export, with no quotes and every row as wide, in one pass. Otherwise ``None``."""
    text = text.removesuffix("\n")
    if '"' in text or text[:1] in ("", " "):
        return None
    marked = text.replace("\n", f"{delimiter}\n{delimiter}")  # each break becomes a cell
    if " " in text and f"{delimiter} " in marked:
        return None
    height, width = (len(marked) - len(text)) // 2 + 1, text.partition("\n")[0].count(delimiter) + 1
    flat = marked.split(delimiter)
    if (
        width > MOST_COLUMNS
        or len(flat) != height * (width + 1) - 1
        or flat[width :: width + 1].count("\n") != height - 1
    ):
        return None
    return Sheet(origin, [flat[k :: width + 1] for k in range(width)], range(1, height + 1))


def parse(text: str, delimiter: str, origin: Origin) -> Sheet:
    with suppress(MarketError):
        rows, lines = _rows(text, delimiter, origin)
        spans_lines = len(rows) < text.count("\n", 0, -1) + 1
        if not (spans_lines and any(_swallowed(c, delimiter) for row in rows for c in row)):
            return Sheet.of_rows(origin, rows, lines)
    return Sheet.of_rows(origin, *_rows(_mended(text, delimiter), delimiter, origin))


def _rows(text: str, delimiter: str, origin: Origin) -> tuple[list[list[str]], list[int]]:
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True
    )
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error:
        cause = say(
            "csv.open-quote",
            "A cell that starts with a quotation mark does not end with one, or is far too long.",
        )
        raise MarketError(Problem(cause, Location(origin.file, lines[-1]))) from None
    return rows, lines[:-1]


def _swallowed(cell: str, delimiter: str) -> bool:
    """Whether two ditto marks were taken for the quotes around everything between them."""
    return "\n" in cell and (
        "\t" in cell
        if delimiter == "\t"
        else cell[0] in ("\n", delimiter) and cell[-1] == delimiter
    )


def _mended(text: str, delimiter: str) -> str:
    """Quote the cells in which a quotation mark is just that, as people type and paste them."""
    end = re.escape(delimiter) + r"\n"
    text = re.sub(rf'" ++(?=[{end}]|\Z)', '"', text)
    stray = rf'"|"[^"{end}]*+"[^"{end}][^{end}]*+'
    if delimiter == "\t":  # a spreadsheet puts no tab inside quotes
        stray += rf'|"(?![^"\t]*+")[^{end}]*+'
    cell = rf'(?<![^{end}])(?:({stray})|"(?:[^"]|"")*+")(?![^{end}])'
    return re.sub(cell, lambda m: '"' + m[1].replace('"', '""') + '"' if m[1] else m[0], text)


def _split_rows(text: str, delimiter: str) -> int:
    """How many of the first rows the delimiter splits. Decimal commas never split the header."""
    split = 0
    with suppress(csv.Error):
        for row in islice(
            csv.reader(io.StringIO(text[:_SAMPLE_LENGTH]), delimiter=delimiter), _SAMPLE_ROWS
        ):
            split += len(row) > 1
    return split
