"""What survey products add to their exports, as far as the cells alone would not show it.

Google Forms, Microsoft Forms and LimeSurvey write one header row, and need next to nothing here.
"""

from __future__ import annotations

import re
from dataclasses import replace

from picc_core.basics.names import fold, tidy
from picc_core.basics.prose import counted
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.headers import understand
from picc_core.formats.tables.base.sheet import Sheet, positions
from picc_core.formats.tables.base.table import Column, Table

_QUALTRICS = {"startdate", "enddate", "recordeddate", "responseid", "v1"}
_QUALTRICS_ENDING = re.compile(" - (?:Selected Choice|Rank)$")
_TRIALS = {"Survey Preview", "Survey Test", "Spam"}
_NO_ITEMS = ("", "response", "open-ended response")


def plain_sheet(sheet: Sheet) -> Step[Sheet]:
    """Qualtrics heads its columns with ids, then the questions, and in CSV a row of JSON."""
    top = [list(map(fold, sheet.row(k))) for k in range(min(len(sheet.lines), 10))]
    imports = [k for k, row in enumerate(top) if any(c.startswith('{"importid"') for c in row[:20])]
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
        yield f"{sheet.origin.label}: left out {counted(len(trials), 'preview or test response')}."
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
    if any(lower[k] in column[2:200] for k in words for column in sheet.columns):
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
    """Roles that the product fixes."""
    kinds = [column.meaning.kind for column in table.columns]
    titles = {fold(column.title) for column in table.columns}
    if titles >= {"student", "assigned school", "assigned rank"} and "choice" not in kinds:
        # picc's own result. Its other columns repeat the market, or tell of the run.
        kept = {kinds.index(kind): kind for kind in ("student", "assigned")}
        columns = (_fixed(c, kept.get(k, "ignore")) for k, c in enumerate(table.columns))
        return table.with_columns(columns)
    triples = zip(table.columns, table.columns[1:], table.columns[2:], strict=False)
    if rated := [triple for triple in triples if _is_moodles(*triple)]:
        yield f"{table.label} is from Moodle's Fair Allocation, where higher ratings are better."
        columns = (_fixed(c, "ignore" if k else "matrix") for t in rated for k, c in enumerate(t))
        return replace(table.with_columns(columns), reading="scores")
    return table.with_columns(_fixed(c, "ignore") for c in table.columns if _is_idle(c, table))


def _is_idle(column: Column, table: Table) -> bool:
    """The score of a quiz without marks, or what Qualtrics' "pick, group and rank" also ranks."""
    if column.meaning.kind == "score" and table.times():
        return set(column.cells.sample) <= {"0 / 0"}
    question, is_group, _ = column.title.partition(" - Groups - ")
    ranks = (each.title.startswith(f"{question} - Ranks - ") for each in table.columns)
    return bool(is_group) and any(ranks)


def _is_moodles(rating: Column, text: Column, allocation: Column) -> bool:
    """Each choice is followed by "- Text" and "- Allocation", in the site's language."""
    return (
        all(each.title.startswith(f"{rating.title} - ") for each in (text, allocation))
        and not rating.cells.are_words
        and allocation.cells.are_words
        and len(allocation.cells.sample) <= 2
    )


def _fixed(column: Column, role: str) -> Column:
    return replace(column, role=role, chosen=True)
