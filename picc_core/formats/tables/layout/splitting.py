"""Finds the tables on a sheet: under titles, below or beside each other, or with no header."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say
from picc_core.basics.names import tidy
from picc_core.formats.options import Options, for_table
from picc_core.formats.questions import Step, noted
from picc_core.formats.tables.base import cells, evidence
from picc_core.formats.tables.base.delimited import NOT_A_MARKET
from picc_core.formats.tables.base.headers import KEYS, understand
from picc_core.formats.tables.base.roles import TABLE_ROLES, Holds
from picc_core.formats.tables.base.sheet import Sheet, positions
from picc_core.formats.tables.base.table import Cells, Column, Kind, Table, kind_of
from picc_core.formats.tables.base.thresholds import FIRST_COLUMNS, LABEL_COLUMNS, TOP_ROWS
from picc_core.formats.tables.base.words import says_only, suggests
from picc_core.formats.tables.layout import form_products, headings, margins, overrides
from picc_core.formats.tables.layout.first_row import is_header

_Columns = Sequence[Sequence[str]]
_KEY_HEADER = re.compile(r"\0(\s*+(?i:student|school)\s*+)(?=\0)")
_COMMENT = re.compile(r"\0(#[^\0]*+)")


def tables_on(sheet: Sheet, sheets: Sequence[Sheet], options: Options) -> Step[list[Table]]:
    """``sheets`` are all that were given. The others may show that a first row is no header."""
    others = [each for each in sheets if each is not sheet]
    ranges, label = overrides.row_ranges(sheet, options), sheet.origin.label
    marked = {line: role for lines, role in ranges for line in lines}
    header = min((line for line, role in marked.items() if role == "header"), default=0)
    kept = {line for line, role in marked.items() if role == "keep"}
    seats = {line for line, role in marked.items() if role == "capacity"}

    def tables_in(part: Sheet, has_header: bool) -> Step[list[Table]]:
        answer = "yes" if has_header else for_table(options.get("header"), part.origin)
        parts = yield from _parts(part, others, answer, has_header, kept | seats)
        found = []
        for each in parts:
            table = yield from headings.left_out(replace(_table(each), sheet=label, kept=kept))
            beside = [other for other in parts if other is not each]
            found += yield from margins.set_apart(table, [*others, *beside], seats)
        return found

    gone = {line for line, role in marked.items() if role in TABLE_ROLES}
    gone.update(sheet.lines[: bisect_left(sheet.lines, header)])
    rest = sheet.without(positions(sheet.lines, gone))
    tables = (yield from tables_in(rest, bool(header))) if rest.lines or not gone else []
    for lines, role in ranges:
        if role in TABLE_ROLES and role != Holds.IGNORE:
            start = bisect_left(sheet.lines, lines[0])
            name = say(
                "tables.lines", "lines {first:digits}-{last:digits}", first=lines[0], last=lines[-1]
            )
            own = _named(sheet.cut(start, start + len(lines)), name)
            found = yield from tables_in(own, has_header=False)
            tables += (table.holding(TABLE_ROLES[role], evidence.USER) for table in found)
    return tables


def _named(sheet: Sheet, name: Message) -> Sheet:
    return replace(sheet, origin=sheet.origin.part(name))


def _parts(
    sheet: Sheet,
    others: Sequence[Sheet],
    answer: str | None,
    starts_with_header: bool,
    kept: Collection[int],
) -> Step[list[Sheet]]:
    """Each starts with its header, which may be blank. The ``kept`` lines start none."""
    sheet = yield from form_products.plain_sheet(sheet)
    top = [sheet.row(k) for k in range(min(len(sheet.lines), TOP_ROWS))]
    if max(map(_filled, top), default=0) < 2:
        if sheet.origin.name is None:
            narrow = say("tables.one-column", "A table needs two columns at least.")
            cause = narrow if others and top[1:] else NOT_A_MARKET
            yield Problem(cause, sheet.origin.place(sheet.lines[0] if top else None))
        elif top:
            yield say(
                "tables.no-table",
                "{sheet} holds no table, and was not read.",
                sheet=sheet.origin.label,
            )
        return []
    first = 0 if starts_with_header else _first_header(top)
    body = sheet.cut(first) if first else sheet
    if (yield from is_header(body, others, answer)):
        parts: list[Sheet] = []
        for part in _below(form_products.one_header(body), body, kept):
            sides = _beside(part)
            parts += (s for side in sides for s in _below(side, body, kept)) if sides[1:] else sides
        if len(parts) == 1:
            return parts
        return [
            _named(part, say("tables.nth-table", "table {number}", number=k))
            for k, part in enumerate(parts, 1)
        ]
    start = next(k for k, row in enumerate(top) if _filled(row) > 1)
    if start:
        yield noted(
            sheet.origin.place(sheet.lines[0]), say("tables.title", "this is taken for a title.")
        )
    blank = [["", *column[start:]] for column in sheet.columns]
    return [Sheet(sheet.origin, blank, [sheet.lines[start], *sheet.lines[start:]])]


def _filled(row: Sequence[str]) -> int:
    """A title that is merged across the table counts once."""
    filled = list(filter(str.strip, row))
    return 1 if len(set(filled)) == 1 and not cells.is_number(filled[0]) else len(filled)


def _headers_in(row: Sequence[str]) -> int:
    kinds = [understand(cell).kind for cell in row[:FIRST_COLUMNS] if cell.strip()]
    has_key = "supervisor" in kinds or KEYS.intersection(kinds)
    return sum(kind != "other" for kind in kinds) if has_key and _filled(row) > 1 else 0


def _first_header(top: list[list[str]]) -> int:
    widest = max(map(_filled, top))
    wide = next(k for k, row in enumerate(top) if _filled(row) > max(1, widest // 2))
    hinted = sum(suggests(cell, "choice", "name", "time") for cell in top[wide][:FIRST_COLUMNS])
    candidates = top[: wide + 1] if hinted > 2 else top
    # One known header is enough in the first wide row. Any other row needs a second.
    known = (k for k, row in enumerate(candidates) if _headers_in(row) >= (1 if k == wide else 2))
    return next(known, wide)


def _gaps(part: Sheet, whole: Sheet) -> list[int]:
    """The rows that follow an empty one. In a text, a cell beside the part may take more lines."""
    lines = part.lines
    if lines[-1] - lines[0] < len(lines):
        return []

    def height(line: int) -> int:
        row = whole.row(bisect_left(whole.lines, line)) if whole.origin.is_text else []
        return 1 + "".join(row).count("\n")

    steps = enumerate(pairwise(lines), 1)
    return [k for k, (above, own) in steps if own > above + 1 and own > above + height(above)]


def _below(sheet: Sheet, whole: Sheet, kept: Collection[int]) -> list[Sheet]:
    """A different header starts another table. A repeated one is dropped, as are comments."""
    lines, first, second = sheet.lines, sheet.columns[0], sheet.columns[1]
    later = set(first[1:])
    joined = "\0".join(["", *later, ""])  # one search is quicker than a look at each cell
    gaps = _gaps(sheet, whole)
    named = positions(first, set(_KEY_HEADER.findall(joined)))
    titles = [] if all(second) else positions(second[:-1], {""})
    titles += (k for k in gaps if first[k] == second[k] and k + 1 < len(lines))  # merged
    starts = [0]
    for k in sorted({*gaps, *named, *(k + 1 for k in titles if _filled(sheet.row(k)) == 1)} - {0}):
        row = sheet.row(k)
        if (
            lines[k] not in kept
            and not _is_header_again(row, sheet.row(starts[-1]))
            and (_headers_in(row) > 1 or _changes_shape(sheet, starts[-1], k, gaps))
        ):
            starts.append(k)
    comments = set(_COMMENT.findall(joined))
    parts = []
    for start, end in pairwise([*starts, len(lines)]):
        last = end - 1
        is_titled = start < last < len(lines) - 1 and last in gaps and _filled(sheet.row(last)) == 1
        part = sheet.cut(start, end - is_titled) if starts[1:] else sheet
        parts.append(part.without(_repeats_and_comments(part, later, comments)))
    return parts


def _is_header_again(row: list[str], header: list[str]) -> bool:
    """Of two tables beside each other, only the left may repeat its header."""
    gaps = (k for k in range(2, len(header)) if header[k - 2] and header[k - 1] and not header[k])
    end = next(gaps, len(header))
    return row[:end] == header[:end]


def _repeats_and_comments(sheet: Sheet, later: set[str], comments: set[str]) -> list[int]:
    """``later`` are the cells of the first column, but for the topmost."""
    first, header = sheet.columns[0], sheet.row(0)
    suspects = comments | (later & {first[0]})
    rows = ((k, sheet.row(k)) for k in positions(first, suspects) if k)
    return [k for k, row in rows if row == header or (row[0] in comments and _filled(row) == 1)]


def _changes_shape(sheet: Sheet, start: int, opening: int, gaps: list[int]) -> bool:
    """Whether a row after a gap, or after a title there, has words where numbers stand near it."""
    after = bisect_right(gaps, opening)
    end = min(gaps[after] if after < len(gaps) else len(sheet.lines), opening + TOP_ROWS)
    gap = gaps[after - 1] if after else 0
    is_titled = gap == opening - 1 > start and _filled(sheet.row(gap)) == 1
    if not (gap == opening or is_titled) or end == opening + 1:
        return False
    row = sheet.row(opening)
    if _filled(row) < 2 or any(
        cells.is_number(cell) and cells.worded_rank(cell) is None for cell in row
    ):
        return False
    top = start + (2 if gap - start > TOP_ROWS // 2 else 1)  # the first row may hold more labels
    for head, column in islice(zip(row, sheet.columns, strict=True), FIRST_COLUMNS):
        above, below = (
            {kind_of(text) for text in texts if text != column[start]} - {Kind.EMPTY}
            for texts in (column[top : min(gap, start + TOP_ROWS)], column[opening + 1 : end])
        )
        is_label = below and Kind.WORD not in below and (len(above) == 1 or Kind.WORD not in above)
        if kind_of(head) is Kind.WORD and (above == {Kind.NUMBER} or is_label):
            return True
    return False


def _beside(sheet: Sheet) -> list[Sheet]:
    """People keep seats or priorities to the right of the answers, after an empty column."""
    header = sheet.row(0)
    spacers = [k for k in range(2, len(header) - 2) if not header[k] and header[k + 1]]
    for k in spacers[:LABEL_COLUMNS]:
        left, right = sheet.columns[:k], sheet.columns[k:]
        are_wide = min(_filled(header[:k]), _filled(header[k:])) > 1
        if are_wide and not any(right[0]) and _are_two_tables(left, right):
            blanks = [[""] * len(sheet.lines)] * k  # so that its cells keep their letters
            one, other = (
                replace(sheet, columns=side).compact() for side in (left, [*blanks, *right])
            )
            return [one, *_beside(other)]
    return [sheet]


def _are_two_tables(left: _Columns, right: _Columns) -> bool:
    """One side has the seats, both name the students, or the right has rows of its own."""
    if _has_seats(left) != _has_seats(right) or not _students(left).isdisjoint(_students(right)):
        return True
    is_headed = _headers_in([column[0] for column in right]) > 1
    return _height(left) != _height(right) and (is_headed or _has_seats(right))


def _has_seats(columns: _Columns) -> bool:
    """A "Shirt size" is no number of seats."""
    headed = (column for column in columns if suggests(column[0], "capacity"))
    return any(re.search(r"\d", "".join(column[1:TOP_ROWS])) for column in headed)


def _students(columns: _Columns) -> set[str]:
    headed = (
        c
        for c in columns[:FIRST_COLUMNS]
        if says_only(c[0], "student", "name") or understand(c[0]).kind == "student"
    )
    return {text for column in headed for text in column[1:] if text}


def _height(columns: _Columns) -> int:
    return max(len(column) - column.count("") for column in columns)


def _table(sheet: Sheet) -> Table:
    """Columns without a header are kept only if they hold something."""
    columns = tuple(
        Column(index, tidy(column[0]), Cells(column[1:]))
        for index, column in enumerate(sheet.columns)
        if any(map(tidy, filter(None, column)))
    )
    return Table(sheet.origin, sheet.lines[0], sheet.lines[1:], columns)
