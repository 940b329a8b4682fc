"""Finds the columns whose cells are the students' choices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import perm, prod

from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.questions import Question, Step, either
from picc_core.formats.tables.base import cells, evidence, groups, name_lists
from picc_core.formats.tables.base.headers import KEYS
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import SCHOOL_SIDE, Holds, Role
from picc_core.formats.tables.base.table import Column, Kind, Table
from picc_core.formats.tables.base.thresholds import (
    CHANCE,
    MOST_ANSWERS,
    MOST_SHOWN,
    SAMPLE_CELLS,
    is_most,
    is_rare,
)
from picc_core.formats.tables.base.words import counted_in, suggests
from picc_core.formats.tables.roles import likeness

_FEW_LISTS = 3
"""So few rankings may well agree on one order."""


def find(table: Table, schools: Names) -> Step[Table]:
    """``schools`` are those of the tables of schools, if there are any."""
    if table.role not in (Holds.UNKNOWN, Holds.STUDENTS) or table.having(Role.MATRIX):
        return table
    if table.is_timed:
        for column in table.choices:
            if column.number is None and not column.chosen and _holds_lists(column, schools):
                table = yield from _whole_lists(table, [column])
        return table
    table = table.ignoring([*table.having(*SCHOOL_SIDE), *_only_headed_so(table, schools)])
    worded = [c for c in table.having(Role.CHOICE) if c.meaning.kind == "choice"]
    if worded:
        more = [*_overflow(table, worded, schools), *_counting_on(table, worded)]
        return _with_first_choice(table.with_columns(more), schools)
    if people := _as_student_lists(table, schools):
        table = table.ignoring(table.columns).with_role(Role.CHOICE, people, evidence.AMONG_SCHOOLS)
        return table.holding(Holds.STUDENT_LISTS, evidence.COLUMNS)
    chosen = table.choices
    pool = sorted([*table.undecided(), *table.having(Role.CHOICE)], key=lambda column: column.index)
    found = [
        c
        for group in _series(table, pool, schools)
        for c in groups.numbered(group, Role.CHOICE, evidence.SERIES)
    ]
    if not found and len(chosen) < 2 and not table.having(Role.ASSIGNED):
        alike = _alike(table, pool, schools)
        if not (alike or schools) and (alike := _too_varied_for_ratings(table, pool)):
            yield from _ask_if_numbers_rival(table, alike, pool)
        found = groups.numbered(alike, Role.CHOICE, evidence.SAME_NAMES)
    table = _with_first_choice(table.with_columns(found), schools)
    if found and not schools:
        table = yield from likeness.without_odd_ones(table, Role.CHOICE)
    if found:
        found = sorted(table.having(Role.CHOICE), key=lambda c: (c.number is None, c.number))
        best = [column.cells.texts[0] for column in found if table.lines]
        yield table.note(
            say(
                "tables.choices",
                "{headers:and quoted 3} are read as choices. The first list is {list}.",
                headers=[column.header for column in found],
                list=" > ".join(filter(str.strip, best[:MOST_SHOWN])) or "–",
            )
        )
    elif not chosen and (whole := [c for c in pool if _holds_lists(c, schools)]):
        return (yield from _whole_lists(table, whole))
    return table


def _only_headed_so(table: Table, schools: Names) -> list[Column]:
    """Headers that read like choices or scores, but are schools, or head ranks or remarks."""
    worded = table.headed_as("choice")
    headed = (c for c in table.columns if c.meaning.kind not in KEYS and schools.find(c.title))
    found = [c for c in headed if not (c.cells.are_words and schools.are_in(c))]
    for grid in groups.grids(worded):
        items = groups.items_of(grid)
        is_series = all(counted_in(item)[1] and "option" not in fold(item) for item in items)
        if not is_series or not any(column.number for column in grid):
            are_words = any(column.cells.are_words for column in grid)
            is_listed = schools.are_in(*grid) if schools else any(c.number for c in grid)
            found += [] if are_words and is_listed else grid
    if len({column.number for column in worded}) < len(worded) and any(map(schools.are_in, worded)):
        twins = Counter(column.number for column in worded)
        found += [
            c for c in worded if twins[c.number] > 1 and c.cells.sample and not schools.share(c)
        ]
    return found


def _overflow(table: Table, worded: list[Column], schools: Names) -> list[Column]:
    """A list that runs on under no header."""
    rest = [column for column in table.columns if column.index > worded[0].index]
    if worded[1:] or worded[0].number is not None or not rest or any(c.title for c in rest):
        return []
    are_schools = schools.are_in(*worded, *rest) if schools else groups.overlap([*worded, *rest])
    columns = [*worded, *(column for column in rest if not column.chosen)]
    return groups.numbered(columns, Role.CHOICE, evidence.SAME_NAMES) if are_schools else []


def _counting_on(table: Table, worded: list[Column]) -> list[Column]:
    """By itself, "choice 1000" might be a year's. After "choice 999" it is the next."""
    stem, last = counted_in(worded[-1].title)[0], worded[-1].number
    later = (c for c in table.undecided() if c.index > worded[-1].index)
    found = []
    for number, column in enumerate(later if last else (), (last or 0) + 1):
        if counted_in(column.title) != (stem, (number,)):
            break
        found.append(column.read_as(Role.CHOICE, evidence.SERIES, number=number))
    return found


def _with_first_choice(table: Table, schools: Names) -> Table:
    """Beside a second and a third choice, the first may be called "Favourite"."""
    choices = table.having(Role.CHOICE)
    if min((c.number for c in choices if c.number is not None), default=0) != 2:
        return table
    names = schools or Names.under("school", choices)
    free = [c for c in table.undecided() if names.are_in(c) and not c.is_no_wish]
    firsts = [column for column in choices if column.number is None] or free
    return table.with_columns(
        c.read_as(Role.CHOICE, evidence.SAME_NAMES, number=1) for c in firsts if not firsts[1:]
    )


def _as_student_lists(table: Table, schools: Names) -> list[Column]:
    """If every column is a list of schools, the headers must be the students."""
    first, *rest = table.columns
    counts = [counted_in(text)[1][:1] for text in first.cells.texts[:SAMPLE_CELLS]]
    has_ranks = counts == [(k + 1,) for k in range(len(counts))] and not schools.are_in(first)
    columns = rest if has_ranks else [first, *rest]
    if table.role or not columns[1:] or any(c.meaning.kind in KEYS for c in columns):
        return []
    if has_ranks and first.title and not first.suggests("choice") and groups.rows_differ(rest):
        return []
    are_lists = all(c.title and c.cells.never_repeat and not c.suggests("choice") for c in columns)
    are_schools = (
        columns[0].cells.are_words and schools.are_in(columns[0]) and schools.are_in(*columns)
    )
    return columns if are_lists and are_schools and not table.having(Role.ASSIGNED) else []


def _series(table: Table, pool: list[Column], schools: Names) -> list[list[Column]]:
    blocks = [_of_a_kind(group, schools) for group in groups.series(pool)]
    if not table.has_header and pool[1:]:
        # Only words that are schools can show that the first column is not the students'.
        rest = pool if pool[0].cells.are_words and schools.are_in(pool[0]) else pool[1:]
        alike = [c for c in rest if schools.are_in(c)] if schools else groups.overlap(rest) or rest
        last = alike[-1] if alike and schools else rest[-1]
        blocks = [rest[rest.index(alike[0]) : rest.index(last) + 1]] if alike else []
    return [group for group in blocks if group and _are_choices(table, group, schools)]


def _of_a_kind(group: list[Column], schools: Names) -> list[Column]:
    """Of the questions Q1, Q2 and Q3, the first may ask for the name."""
    stem = counted_in(group[0].title)[0]
    is_code = all(len(word) < 2 or word in ("question", "frage", "column") for word in stem.split())
    if not is_code or not any(column.cells.are_words for column in group):
        return group
    alike = {*(filter(schools.are_in, group) if schools else groups.overlap(group))}
    return [c for c in group if c in alike or c.chosen or not c.cells.sample] if alike else group


def _are_choices(table: Table, group: list[Column], schools: Names) -> bool:
    """Whether a series of columns holds schools, and not ratings or other answers."""
    if any(column.chosen for column in group):
        return True
    first, grid = group[0], groups.grids(group)
    is_empty = not any(column.cells.sample for column in group)
    if is_empty or _are_ticks(group) or (first.is_no_wish and not first.suggests("choice")):
        return False
    item = groups.items_of(grid[0])[0] if grid else first.title
    # A grid's items are called "Option 1" and "Option 2" until somebody names them.
    is_hinted = suggests(item, "choice") and not (grid and "option" in fold(item))
    if not any(column.cells.are_words for column in group):
        return _are_numbered_schools(table, group, schools, is_hinted)
    if schools:
        return schools.are_in(*group) or (is_hinted and not grid and not schools.find(first.title))
    is_item = bool(grid and counted_in(item)[0]) and not is_hinted  # as LimeSurvey's SQ001
    if is_item or _are_worded_ranks(group) or not groups.rows_differ(group):
        return is_hinted and not grid
    return is_hinted or first.suggests("school") or not first.title or bool(groups.overlap(group))


def _are_numbered_schools(
    table: Table, group: list[Column], schools: Names, is_hinted: bool
) -> bool:
    """Numbers are ranks if the headers can be the schools, and otherwise schools themselves."""
    if table.reading == "choices":
        return True
    if all(schools.find(column.title) for column in group):
        return False
    if is_hinted or table.reading or not (schools.are_in(*group) and groups.rows_differ(group)):
        return is_hinted
    keys = {key for row in groups.rows_of(group) for key in row}
    highest = max((int(key) for key in keys if key.isdecimal()), default=0)
    return len(group) < min(len(schools), highest)


def _are_ticks(group: list[Column]) -> bool:
    """One word throughout, such as "x". Letters may be schools, but then there are several."""
    texts = {fold(text) for column in group for text in column.cells.sample}
    return len(texts) == 1 and texts <= cells.YES - {"1"}


def _are_worded_ranks(group: list[Column]) -> bool:
    """Such as "2. Wahl", in the cells."""
    return all(column.cells.mostly(lambda t: suggests(t, "choice")) for column in group[:3])


def _alike(table: Table, pool: list[Column], schools: Names) -> list[Column]:
    """Columns of schools under headers that are no series."""
    pool = [column for column in pool if column.title and not column.is_no_wish]
    hinted = [column for column in pool if column.suggests("choice", "backup")]
    words = [column for column in pool if column.cells.are_words]
    if schools:
        may_be = {*words, *(column for column in hinted if not schools.in_header(column))}
        found = [column for column in pool if column in may_be and schools.are_in(column)]
    elif table.reading == "choices":
        found = groups.overlap(words or pool)
    else:
        found = groups.overlap([c for c in hinted if not groups.question_of(c)])
        found = [] if _are_worded_ranks(found) else found
    are_choices = len(found) > 1 and groups.rows_differ(found)
    return found if are_choices and not _repeat_a_list(found, schools) else []


def _too_varied_for_ratings(table: Table, pool: list[Column]) -> list[Column]:
    """Columns of words of which no row repeats one, though ratings would surely have."""
    words = [c for c in pool if c.title and c.cells.kind is Kind.WORD and not c.cells.never_repeat]
    found = groups.overlap([c for c in words if not c.is_no_wish])
    if not 1 < len(found) <= MOST_ANSWERS or _are_worded_ranks(found):
        return []
    rows = list(groups.rows_of(found))
    count = len({name for row in rows for name in row})
    chance = prod(perm(count, len(row)) / count ** len(row) for row in rows)
    are_distinct = all(len(set(row)) == len(row) for row in rows)
    return found if are_distinct and count > len(found) and chance < CHANCE else []


def _ask_if_numbers_rival(
    table: Table, found: list[Column], pool: list[Column]
) -> Iterator[Question]:
    """Beside columns that look like choices, a grid of numbers may as well hold the preferences."""
    numbers = [c for c in pool if c.cells.kind is Kind.NUMBER and not c.suggests(*likeness.ASIDES)]
    grid = next(iter(groups.grids(pool)), [])
    numbers = [column for column in grid if column.cells.are_numbers] or numbers
    if len(numbers) > 1 and not any(column.chosen for column in found):
        answers = [table.answer(found[0], Role.CHOICE), table.answer(numbers[0], Role.MATRIX)]
        cause = say("tables.ask-preferences", "Which column holds the students' preferences?")
        yield either(table.place(), cause, answers)


def _repeat_a_list(columns: list[Column], schools: Names) -> bool:
    """Whether one column holds a whole list, and the others name schools that are on it."""
    lists = [column for column in columns if _holds_lists(column, schools)]
    if len(lists) != 1:
        return False
    marks = lists[0].cells.separators
    rows = (
        [cells.key(name) for text in row for name in name_lists.names_in(text, marks, schools.find)]
        for row in groups.rows_of(columns)
        if row[1:]
    )
    repeats = [len(set(row)) < len(row) for row in rows]
    # A favourite may stand before the other choices. A name after the list needs a clean record.
    return any(repeats) if lists[0] is columns[0] else not is_rare(sum(repeats), len(repeats))


def _lists_in(column: Column, schools: Names) -> list[list[str]]:
    marks = column.cells.separators
    return [name_lists.names_in(text, marks, schools.find) for text in column.cells.sample]


def _holds_lists(column: Column, schools: Names) -> bool:
    if column.is_no_wish or not column.cells.are_words:
        return False
    rankings = _lists_in(column, schools)
    if not any(ranking[1:] for ranking in rankings):
        return False
    if schools:
        return schools.are_in(column)
    counts = Counter(name for ranking in rankings for name in ranking)
    recur = is_most(sum(count for count in counts.values() if count > 1), counts.total())
    is_marked = column.cells.mostly(lambda t: isinstance(t, cells.Ranking) or {*";>→"} & {*t})
    # "Roth, Ana" has a comma too, but the parts of names keep their places.
    return column.suggests("choice") or (recur and (is_marked or not _fit_one_order(rankings)))


def _fit_one_order(rankings: list[list[str]]) -> bool:
    order = TopologicalSorter[str]()
    for ranking in rankings:
        for better, worse in pairwise(ranking):
            order.add(worse, better)
    try:
        order.prepare()
    except CycleError:
        return False
    return True


def _whole_lists(table: Table, columns: list[Column]) -> Step[Table]:
    """A form lists ticked boxes in its own order, which is no ranking."""
    column = next((each for each in columns if each.suggests("choice")), columns[0])
    rankings = _lists_in(column, Names("school", ()))
    is_ranked = len(set(map(frozenset, rankings))) == 1 or not _fit_one_order(rankings)
    is_ranked = is_ranked or column.cells.mostly(lambda text: isinstance(text, cells.Ranking))
    if not is_ranked and (table.stamps or len(rankings) > _FEW_LISTS):
        first = max(rankings, key=len)[:MOST_SHOWN]
        meanings = {
            Role.CHOICE: say(
                "tables.answer.best-first", "Best first: {list}", list=" > ".join(first)
            ),
            Role.TIE: say(
                "tables.answer.ticked",
                "Ticked boxes, all liked equally: {list}",
                list=" = ".join(first),
            ),
        }
        cause = say(
            "tables.ask-ranking",
            "Every list under {header:quoted} is in the same order. Is it a ranking?",
            header=column.header,
        )
        yield table.ask_about(column, cause, meanings)
    else:
        yield table.note(
            say(
                "tables.whole-lists",
                "{header:quoted} is read as each student's list, best first.",
                header=column.header,
            )
        )
    return table.with_role(Role.CHOICE, [column], evidence.LISTS)
