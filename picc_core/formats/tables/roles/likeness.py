"""A column joins a block of choices or ratings only if it is like the others.

Where no table lists the schools, nothing else can tell a school from an age or a date. A column
is compared in its kind of cells, its range, its place and the shape of its header.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, groupby, product
from typing import NamedTuple

from picc_core.basics.messages import Message, say
from picc_core.formats.questions import Question, Step
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Column, Kind, Table, kind_of, size_of
from picc_core.formats.tables.base.thresholds import (
    CHANCE,
    EDGE,
    FEWEST_ALIKE,
    LABEL_COLUMNS,
    MANY_ROWS,
    OVERLAP,
    SAMPLE_CELLS,
    is_most,
    is_rare,
)
from picc_core.formats.tables.base.words import says_only

ASIDES = (
    "aside",
    "grade",
    "id",
    "several",
    "together",
    "response",
    "personal",
    "summary",
    "untitled",
)
"""Hints of a column that is about the student, and no school."""

# The weights of doubts add up. One that is WEAK counts only beside another.
WEAK, ASK, LEAVE_OUT = 1, 2, 4


class Doubt(NamedTuple):
    weight: int
    reason: Message


_KIND = Doubt(LEAVE_OUT, say("tables.odd.kind", "Its cells are of another kind."))
_TOTAL = Doubt(LEAVE_OUT, say("tables.odd.total", "It adds up the others."))
_RANKS = Doubt(LEAVE_OUT, say("tables.odd.ranks", "Without it, the rows count 1, 2, 3."))
_ASIDE = Doubt(LEAVE_OUT, say("tables.odd.aside", "Its header is about the student."))
_RANGE = Doubt(ASK, say("tables.odd.range", "Its numbers go beyond those of the others."))
_FRACTIONS = Doubt(ASK, say("tables.odd.fractions", "It has fractions, and the others have none."))
_NAMES = Doubt(ASK, say("tables.odd.names", "It shares no name with the others."))
_EMPTY = Doubt(ASK, say("tables.odd.empty", "Nobody has filled it in."))
_PLACE = Doubt(ASK, say("tables.odd.place", "It stands apart from the others."))
_QUESTION = Doubt(ASK, say("tables.odd.question", "Its header is a question of its own."))
_CONSTANT = Doubt(WEAK, say("tables.odd.constant", "It is the same in every row."))
_SHAPE = Doubt(WEAK, say("tables.odd.shape", "Its header is written in another way."))
_HINT = _ASIDE._replace(weight=WEAK)
Doubts = dict[Column, list[Doubt]]


def sifted(
    table: Table, role: Role, sure: Callable[[Column], object] = lambda _: False
) -> Step[Table]:
    """The table without the odd ones among the columns that were guessed to have this role."""
    block, odd = table.having(role), Doubts()
    # One odd column can hide another, so the rest are looked at again.
    for _ in range(2 * EDGE):
        found = _among_ratings(table, block) if role == Role.MATRIX else _among_choices(block)
        found = {
            c: own
            for c, own in found.items()
            if _weight(own) >= ASK and not (c.is_confirmed or sure(c))
        }
        if not found or len(found) == len(block):
            break
        odd |= found
        block = [column for column in block if column not in found]
    for column, doubts in sorted(odd.items(), key=lambda item: item[0].index):
        reasons = _strongest(doubts)
        if _weight(doubts) < LEAVE_OUT:
            yield _question(table, column, role, reasons)
        elif not _is_harmless(column, doubts):
            warning = say(
                "tables.odd-one-out",
                "{header:quoted} is left out, since it is unlike the columns beside it.",
                header=column.header,
            )
            yield table.note(warning.then(*reasons)).at(table.place(None, column)).as_warning()
    why = evidence.ODD_ONE_OUT
    return table.with_columns(
        column.read_as(
            Role.IGNORE,
            why._replace(reason=why.reason.then(*_strongest(doubts))),
            about=None,
        )
        for column, doubts in odd.items()
    )


def _weight(doubts: list[Doubt]) -> int:
    return sum(doubt.weight for doubt in doubts)


def _strongest(doubts: list[Doubt]) -> list[Message]:
    """Two reasons are enough to read."""
    return [doubt.reason for doubt in sorted(doubts, key=lambda doubt: -doubt.weight)[:2]]


def _is_harmless(column: Column, doubts: list[Doubt]) -> bool:
    """Whether it cannot be a school: a date, a total, or what header and cells both rule out."""
    is_stamp = column.cells.kind in (Kind.MOMENT, Kind.ADDRESS)
    return is_stamp or _TOTAL in doubts or (_ASIDE in doubts and _weight(doubts) >= LEAVE_OUT + ASK)


def _question(table: Table, column: Column, role: Role, reasons: Iterable[Message]) -> Question:
    if role == Role.CHOICE:
        cause = say("tables.ask-choice", "Is {header:quoted} a choice?", header=column.header)
    elif table.having(Role.SCHOOL):
        cause = say("tables.ask-student", "Is {header:quoted} a student?", header=column.header)
    else:
        cause = say("tables.ask-school", "Is {header:quoted} a school?", header=column.header)
    no, yes = (
        say("tables.answer.no", "No"),
        say("tables.answer.like-the-others", "Yes, like the others"),
    )
    return table.ask_about(column, cause.then(*reasons), {Role.IGNORE: no, role: yes})


def _among_choices(block: list[Column]) -> Doubts:
    found: Doubts = defaultdict(list)
    filled = [column for column in block if column.cells.sample]
    alike = groups.overlap(filled)
    kinds = {column.cells.kind for column in alike or filled[:1]}
    counted, sharing = groups.in_series(block), set(alike)
    for column in (column for column in filled if column not in sharing):
        rows = sum(kind_of(text) is not Kind.EMPTY for text in column.cells.texts[:SAMPLE_CELLS])
        if column.cells.kind not in kinds and rows > FEWEST_ALIKE:
            found[column].append(_KIND)
        elif (
            alike
            and rows > FEWEST_ALIKE
            and column not in counted
            and _shares_nothing(column, alike)
        ):
            found[column].append(_NAMES)
    return found


def _shares_nothing(column: Column, others: list[Column]) -> bool:
    own = set(map(cells.key, column.cells.sample))
    return not any(own.intersection(map(cells.key, c.cells.sample)) for c in others[:LABEL_COLUMNS])


def _among_ratings(table: Table, block: list[Column]) -> Doubts:
    found: Doubts = defaultdict(list)
    for column in block:
        if says_only(column.title, *ASIDES):
            found[column].append(_ASIDE)
    numeric = [column for column in block if column.cells.sizes and not column.cells.are_words]
    ranked = _ranked(numeric)
    if ranked is not None:
        for column in {*numeric} - {*ranked}:
            found[column].append(_RANKS)
    sound = set(ranked or ())
    doubts = chain(
        _by_place(table, block), _by_header(block), _by_cells(table, block), _by_range(numeric)
    )
    for column, doubt in doubts:
        if column not in sound and not (doubt is _HINT and _ASIDE in found[column]):
            found[column].append(doubt)
    return {column: doubts for column, doubts in found.items() if column not in sound}


def _ranked(block: list[Column]) -> list[Column] | None:
    """The columns in which the rows are rankings, if they are so without a few at either end."""
    texts = ([cells.key(text) for text in column.cells.texts[:SAMPLE_CELLS]] for column in block)
    rows = [
        [key if key[:1].isdigit() and key != "0" else "" for key in row]
        for row in zip(*texts, strict=True)
    ]

    def misfits(ends: Sequence[int]) -> int:
        own = (list(filter(None, row[ends[0] : len(row) - ends[1]])) for row in rows)
        return sum(not (row[1:] and groups.counts_up(row)) for row in own)

    if len(rows) <= FEWEST_ALIKE:
        return None
    ends = sorted(product(range(EDGE + 1), repeat=2), key=sum)
    best = (0, 0) if is_rare(misfits((0, 0)), len(rows)) else min(ends, key=misfits)
    kept = block[best[0] : len(block) - best[1]]
    # Two columns of marks count 1, 2 by chance in a few rows.
    is_enough = len(kept) > FEWEST_ALIKE or len(rows) >= MANY_ROWS or kept == block
    return kept if is_enough and is_rare(misfits(best), len(rows)) else None


def _ends(block: list[Column]) -> list[Column]:
    return [block[0], block[-1]] if len(block) > FEWEST_ALIKE else []


def _by_place(table: Table, block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    inside = set(block)
    runs = [list(run) for is_in, run in groupby(table.columns, inside.__contains__) if is_in]
    longest = max(map(len, runs), default=0)
    for run in runs:
        if len(run) < EDGE and len(run) < longest:
            yield from ((column, _PLACE) for column in run)


def _by_header(block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    def shape(column: Column) -> tuple[bool, bool]:
        return "_" in column.title, column.title[:1].islower()

    shapes = Counter(map(shape, block))
    asking = [column for column in block if column.title.endswith(("?", "？"))]
    for column in _ends(block):
        if asking == [column]:
            yield column, _QUESTION
        if not is_most(shapes[shape(column)], len(block)):
            yield column, _SHAPE
    yield from ((column, _HINT) for column in block if column.suggests(*ASIDES))


def _by_cells(table: Table, block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    empty = [column for column in block if not column.cells.sample]
    # Many schools that nobody rates are a large market's, and a student may well rate none.
    if len(empty) <= EDGE and not table.having(Role.SCHOOL):
        yield from ((column, _EMPTY) for column in empty)
    kinds = Counter(column.cells.kind for column in block)
    for column in block:
        if column.cells.kind in (Kind.MOMENT, Kind.ADDRESS) and not is_most(
            kinds[column.cells.kind], len(block)
        ):
            yield column, _KIND
    constant = [column for column in block if column.cells.are_constant and column.cells.sample]
    for column in _ends(block):
        if constant == [column]:
            yield column, _CONSTANT._replace(weight=ASK if len(table.lines) >= MANY_ROWS else WEAK)


def _by_range(block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    if len(block) <= FEWEST_ALIKE:
        return
    ends, total = _ends(block), sum(len(column.cells.sizes) for column in block)
    broken = {column for column in block if any(size % 1 for size in column.cells.sizes)}
    highest = sorted(block, key=lambda column: -column.cells.sizes[-1])[:EDGE]
    lowest = sorted(block, key=lambda column: column.cells.sizes[0])[:EDGE]
    for k, column in enumerate(block):
        own = column.cells.sizes
        # Two attributes may stand side by side, and must not vouch for each other.
        near = (
            block[max(k - 1, 0) : k + 2] if column in ends and len(block) > EDGE + 1 else [column]
        )
        top = next(c.cells.sizes[-1] for c in highest if c not in near)
        bottom = next(c.cells.sizes[0] for c in lowest if c not in near)
        beyond = [size for size in own if not bottom <= size <= top]
        # One more step at the end of the scale is only the best or the least liked school's.
        is_far = len(set(beyond)) > 1 or any(size > top + 1 for size in beyond)
        is_unlikely = (len(own) / total) ** len(beyond) < CHANCE
        if column in ends and _adds_up(column, block):
            yield column, _TOTAL
        elif own[0] > max(2 * top, Decimal(len(block))) or (
            is_far and is_unlikely and (column in ends or beyond == own)
        ):
            yield column, _RANGE
        fractions = sum(bool(size % 1) for size in own)
        if fractions >= max(OVERLAP * len(own), FEWEST_ALIKE) and not is_most(
            len(broken), len(block)
        ):
            yield column, _FRACTIONS


def _adds_up(column: Column, block: list[Column]) -> bool:
    others = [each.cells.texts for each in block if each is not column]
    rows = list(enumerate(map(size_of, column.cells.texts[:MANY_ROWS])))
    sums = (own == sum(size_of(texts[k]) or 0 for texts in others) for k, own in rows)
    return len(rows) > FEWEST_ALIKE and all(sums)
