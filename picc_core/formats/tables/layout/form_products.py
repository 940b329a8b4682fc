"""What survey products add to their exports, as far as the cells alone would not show it.

A product that fixes the roles of some columns is one entry in ``_PRODUCTS``.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from picc_core.basics.messages import Message, say, say_counted, verbatim
from picc_core.basics.names import fold, tidy
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, evidence
from picc_core.formats.tables.base.headers import KEYS, understand
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.sheet import Sheet, positions
from picc_core.formats.tables.base.table import Column, Kind, Table
from picc_core.formats.tables.base.thresholds import (
    FIRST_COLUMNS,
    LABEL_COLUMNS,
    SAMPLE_ROWS,
    TOP_ROWS,
)

_QUALTRICS = {"startdate", "enddate", "recordeddate", "responseid", "v1"}
_QUALTRICS_ENDING = re.compile(" - (?:Selected Choice|Rank)$")
_TRIALS = {"Survey Preview", "Survey Test", "Spam"}
_NO_ITEMS = ("", "response", "open-ended response")


def plain_sheet(sheet: Sheet) -> Step[Sheet]:
    """Qualtrics heads its columns with ids, then the questions, and in CSV a row of JSON."""
    top = [list(map(fold, sheet.row(k))) for k in range(min(len(sheet.lines), TOP_ROWS))]
    imports = [
        k
        for k, row in enumerate(top)
        if any(c.startswith('{"importid"') for c in row[:FIRST_COLUMNS])
    ]
    start = next((k for k, row in enumerate(top[:-1]) if len(_QUALTRICS & {*row}) > 1), None)
    if start is None and not imports:
        return sheet
    start = max(imports[0] - 2, 0) if start is None else start
    ids, below = top[start], top[min(start + 1, len(top) - 1)]
    fixed = "".join(text for key, text in zip(ids, below, strict=True) if key in _QUALTRICS)
    has_questions = start + 1 not in imports and not re.search(r"\d", fixed)
    if not (has_questions or imports):
        return sheet
    trials = positions(sheet.columns[ids.index("status")], _TRIALS) if "status" in ids else []
    if trials:
        left_out = say_counted(
            "tables.trials",
            "left out {count} preview or test response.",
            "left out {count} preview or test responses.",
            len(trials),
        )
        yield left_out.about(verbatim(sheet.origin.label))
    sheet = sheet.without([*range(start + has_questions), *imports, *trials])
    if not sheet.lines:
        return sheet
    return _headed(sheet, [_QUALTRICS_ENDING.sub("", title) for title in sheet.row(0)], 1)


def one_header(sheet: Sheet) -> Sheet:
    """Join a question to the items in the row below it, as in SurveyMonkey or with merged cells."""
    if len(sheet.lines) < 2:
        return sheet
    upper, lower = (list(map(tidy, sheet.row(k))) for k in (0, 1))
    spans = [k for k in range(1, len(upper)) if upper[k] in ("", upper[k - 1]) and lower[k]]
    items = [k for k, item in enumerate(lower) if item and item != upper[k]]
    is_open = "open-ended response" in map(fold, lower)
    start = next(k for k, title in enumerate(upper) if title or lower[k])
    if not (is_open or sheet.lines[2:]):
        return sheet
    if start in items or not items or not (spans or is_open or lower[start]):
        return sheet
    words = [k for k in items if not cells.is_number(lower[k])]
    if any(lower[k] in column[2:SAMPLE_ROWS] for k in words for column in sheet.columns):
        return sheet
    if not words and not (spans and lower[start]) and not _counts_on(lower, items):
        return sheet
    titles, question = [], ""
    for title, item in zip(upper, lower, strict=True):
        question = title or question
        if fold(item) in _NO_ITEMS or item == title:
            titles.append(title)
        elif understand(item).kind != "other" or not question:
            titles.append(item)
        else:
            titles.append(f"{question} [{item}]")
    return _headed(sheet, titles, 2)


def _counts_on(row: list[str], items: list[int]) -> bool:
    return [cells.number(row[k], ".") for k in items] == list(range(1, len(items) + 1))


def _headed(sheet: Sheet, titles: list[str], height: int) -> Sheet:
    columns = [[title, *c[height:]] for title, c in zip(titles, sheet.columns, strict=True)]
    return Sheet(sheet.origin, columns, [sheet.lines[0], *sheet.lines[height:]])


def known_columns(table: Table) -> Step[Table]:
    """The roles that the product which wrote the table fixes."""
    for product in _PRODUCTS:
        if roles := product.roles(table):
            table = table.with_columns(
                c.read_as(role, evidence.PRODUCT) for c, role in roles.items()
            )
            table = replace(table, reading=product.reading or table.reading)
            if product.notice:
                yield table.note(product.notice)
    return table


class _Product(NamedTuple):
    roles: Callable[[Table], dict[Column, Role]]
    """Empty for a table that is not this product's."""
    reading: str | None = None
    notice: Message | None = None


def _own_result(table: Table) -> dict[Column, Role]:
    """Its other columns repeat the market, or tell of the run."""
    titles = {fold(column.title) for column in table.columns}
    if not titles >= {"student", "assigned school", "assigned rank"} or table.headed_as("choice"):
        return {}
    kept = {table.headed_as(role)[0]: role for role in (Role.STUDENT, Role.ASSIGNED)}
    return dict.fromkeys(table.columns, Role.IGNORE) | kept


def _moodle(table: Table) -> dict[Column, Role]:
    """Each choice is followed by "- Text" and "- Allocation", in the site's language."""
    roles: dict[Column, Role] = {}
    for rating, text, placed in zip(
        table.columns, table.columns[1:], table.columns[2:], strict=False
    ):
        is_headed = all(each.title.startswith(f"{rating.title} - ") for each in (text, placed))
        is_yes_or_no = placed.cells.are_words and not placed.cells.sample[2:]
        if is_headed and is_yes_or_no and not rating.cells.are_words:
            roles |= {rating: Role.MATRIX, text: Role.IGNORE, placed: Role.IGNORE}
    return roles


def _quiz(table: Table) -> dict[Column, Role]:
    """Google and Microsoft add a score, even if no question has marks."""
    blank = (c for c in table.headed_as("score") if set(c.cells.sample) <= {"0 / 0"})
    return {column: Role.IGNORE for column in blank if table.stamps}


def _limesurvey(table: Table) -> dict[Column, Role]:
    """After an id and a date come the last page, the language and a seed, which is nobody's id."""
    kinds = [column.cells.kind for column in table.columns[:5]]
    if kinds != [Kind.NUMBER, Kind.MOMENT, Kind.NUMBER, Kind.WORD, Kind.NUMBER]:
        return {}
    page, language, seed = table.columns[2:5]
    is_code = language.cells.mostly(re.compile(r"[a-z]{2}(?:-\w+)?").fullmatch)
    return dict.fromkeys([page, language, seed], Role.IGNORE) if is_code else {}


def _pandas(table: Table) -> dict[Column, Role]:
    """It writes its index, from 0 and under no header, before the columns that name the rows."""
    index, *rest = table.columns
    is_index = not index.title and index.cells.count_rows and index.cells.sample[:1] == ["0"]
    is_named = any(
        c.meaning.kind in KEYS or c.suggests("name", "id", "student", "school")
        for c in rest[:LABEL_COLUMNS]
    )
    return {index: Role.IGNORE} if is_index and is_named else {}


def _qualtrics(table: Table) -> dict[Column, Role]:
    """In "pick, group and rank", the groups only repeat what has a rank."""
    ranked = {
        c.title.partition(" - Ranks - ")[0] for c in table.columns if " - Ranks - " in c.title
    }
    parts = ((column, column.title.partition(" - Groups - ")) for column in table.columns)
    return {c: Role.IGNORE for c, (question, gap, _) in parts if gap and question in ranked}


_PRODUCTS = (
    _Product(_own_result),
    _Product(
        _moodle,
        "scores",
        say(
            "tables.moodle",
            "this is from Moodle's Fair Allocation, where higher ratings are better.",
        ),
    ),
    _Product(_quiz),
    _Product(_pandas),
    _Product(_limesurvey),
    _Product(_qualtrics),
)
