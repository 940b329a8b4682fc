"""A column joins a block of choices or ratings only if it is like the others.

Where no table lists the schools, nothing else can tell a school from an age or a date. A column
is compared in its kind of cells, its range, its place and the shape of its header.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from decimal import Decimal
from itertools import chain, groupby, product
from typing import NamedTuple

from picc_core.basics.messages import Message, say
from picc_core.formats.questions import Question, Step
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Column, Kind, Table, has_fraction, kind_of, size_of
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

# The weights of doubts add up. Many a real school has one or two that are WEAK.
WEAK, FAIR, ASK, LEAVE_OUT = 1, 2, 3, 6


class Doubt(NamedTuple):
    weight: int
    reason: Message


_KIND = Doubt(LEAVE_OUT, say("tables.odd.kind", "Its cells are of another kind."))
_TOTAL = Doubt(LEAVE_OUT, say("tables.odd.total", "It adds up the others."))
_RANKS = Doubt(ASK, say("tables.odd.ranks", "Without it, the rows count 1, 2, 3."))
_BUDGET = Doubt(ASK, say("tables.odd.budget", "Without it, all rows have the same sum."))
_ASIDE = Doubt(LEAVE_OUT, say("tables.odd.aside", "Its header is about the student."))
_RANGE = Doubt(ASK, say("tables.odd.range", "Its numbers go beyond those of the others."))
_FRACTIONS = Doubt(ASK, say("tables.odd.fractions", "It has fractions, and the others have none."))
_NAMES = Doubt(ASK, say("tables.odd.names", "It shares no name with the others."))
_EMPTY = Doubt(ASK, say("tables.odd.empty", "Nobody has filled it in."))
_PLACE = Doubt(ASK, say("tables.odd.place", "It stands apart from the others."))
_QUESTION = Doubt(FAIR, say("tables.odd.question", "Its header is a question of its own."))
_CONSTANT = Doubt(WEAK, say("tables.odd.constant", "It is the same in every row."))
_SHAPE = Doubt(WEAK, say("tables.odd.shape", "Its header is written in another way."))
_HINT = _ASIDE._replace(weight=WEAK)
_BUDGETS = {1, 10, 100, 1000}
"""Of points to share out. Any other sum may be the same in a few rows by chance."""
Doubts = dict[Column, list[Doubt]]


def sifted(
    table: Table, role: Role, sure: Callable[[Column], object] = lambda _: False
) -> Step[Table]:
    """The table without the odd ones among the columns that were guessed to have this role."""
    block, odd = table.having(role), Doubts()
    apart = set(_apart(table, block))
    # One odd column can hide another, so the rest are looked at again.
    for _ in range(2 * EDGE):
        found = (
            _among_ratings(table, block, apart) if role == Role.MATRIX else _among_choices(block)
        )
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
    for column in _empty(table, block) if role == Role.MATRIX else ():
        if not (column.is_confirmed or sure(column)):
            warning = say(
                "tables.unrated",
                "nobody rates {header:quoted}. It is taken for a school, since it stands among"
                " them.",
                header=column.header,
            )
            yield table.note(warning).at(table.place(None, column)).as_warning()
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


def _among_ratings(table: Table, block: list[Column], apart: Collection[Column]) -> Doubts:
    numeric = [column for column in block if column.cells.sizes and not column.cells.are_words]
    sound, spoils = _in_a_pattern(numeric)
    # The sum of ranks 1 and 2 passes for a third rank.
    sound -= {column for column in _ends(numeric) if says_only(column.title, "summary")}
    doubts = chain(
        ((column, spoils) for column in numeric if sound),
        ((column, _PLACE) for column in block if column in apart),
        _by_header(block),
        _by_cells(table, block),
        _by_range(numeric),
    )
    found: Doubts = defaultdict(list)
    for column, doubt in doubts:
        if column not in sound:
            found[column].append(doubt)
    return found


def _in_a_pattern(block: list[Column]) -> tuple[set[Column], Doubt]:
    """The columns in which each row is a ranking, or shares out the same points.

    They may be so only without a few at either end, of which the doubt is.
    """
    sizes = (map(size_of, column.cells.texts[:SAMPLE_CELLS]) for column in block)
    rows = [[size or 0 for size in row] for row in zip(*sizes, strict=True)]
    ends = sorted(product(range(EDGE + 1), repeat=2), key=sum) if len(rows) > FEWEST_ALIKE else []
    for left, right in ends:
        kept = block[left : len(block) - right]
        own = [sorted(filter(None, row[left : len(row) - right])) for row in rows]
        own = [row for row in own if row]
        # Few columns of marks, or rows that are all alike, show a pattern by chance.
        is_telling = len(kept) > max(FEWEST_ALIKE, left + right) or (
            len(kept) == FEWEST_ALIKE and len(own) >= MANY_ROWS and left + right == 1
        )
        if not own[FEWEST_ALIKE:] or (left + right and not is_telling):
            continue
        misfits = sum(not row[1:] or row != list(range(1, len(row) + 1)) for row in own)
        if is_rare(misfits, len(own)) if kept == block or len(own) >= MANY_ROWS else not misfits:
            return set(kept), _RANKS
        totals = set(map(sum, own))
        is_whole = kept == block and not any(_adds_up(end, block) for end in _ends(block))
        if len(totals) == 1 and (is_whole or totals & _BUDGETS):
            return set(kept), _BUDGET
    return set(), _RANKS


def _ends(block: list[Column]) -> list[Column]:
    return [block[0], block[-1]] if len(block) > FEWEST_ALIKE else []


def _apart(table: Table, block: list[Column]) -> Iterator[Column]:
    inside = set(block)
    runs = [list(run) for is_in, run in groupby(table.columns, inside.__contains__) if is_in]
    longest = max(map(len, runs), default=0)
    for run in runs:
        if len(run) < min(EDGE, longest):
            yield from run


def _by_header(block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    def shape(column: Column) -> tuple[bool, bool]:
        return "_" in column.title, column.title[:1].islower()

    shapes = Counter(map(shape, block))
    asking = [column for column in block if column.title.endswith(("?", "？"))]
    for column in _ends(block):
        if asking == [column]:
            # A workshop may be called "Who am I?", but hardly more than that.
            yield column, _QUESTION._replace(weight=ASK if column.title.split()[EDGE:] else FAIR)
        if not is_most(shapes[shape(column)], len(block)):
            yield column, _SHAPE._replace(weight=FAIR if "_" in column.title else WEAK)
    for column in block:
        if column.suggests(*ASIDES):
            yield column, _ASIDE if says_only(column.title, *ASIDES) else _HINT


def _empty(table: Table, block: list[Column]) -> list[Column]:
    """Many schools that nobody rates are a large market's, and a student may well rate none."""
    empty = [column for column in block if not column.cells.sample]
    return [] if empty[EDGE:] or table.having(Role.SCHOOL) else empty


def _by_cells(table: Table, block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    rated = [column.index for column in block if column.cells.sample]
    for column in _empty(table, block):
        if not rated or not rated[0] < column.index < rated[-1]:
            yield column, _EMPTY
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
    broken = {column for column in block if any(map(has_fraction, column.cells.sizes))}
    highest = sorted(block, key=lambda column: -column.cells.sizes[-1])[:EDGE]
    lowest = sorted(block, key=lambda column: column.cells.sizes[0])[:EDGE]
    tops, bottoms = (Counter(column.cells.sizes[end] for column in block) for end in (-1, 0))
    for k, column in enumerate(block):
        own = column.cells.sizes
        # Two attributes may stand side by side, and must not vouch for each other.
        near = (
            block[max(k - 1, 0) : k + 2] if column in ends and len(block) > EDGE + 1 else [column]
        )
        top = next(c.cells.sizes[-1] for c in highest if c not in near)
        bottom = next(c.cells.sizes[0] for c in lowest if c not in near)
        # The scale is known to end where most of the others do. A well-liked school is just ahead.
        is_top, is_bottom = (
            is_most(count, len(block) - 1) and count > 1 for count in (tops[top], bottoms[bottom])
        )
        beyond = [size for size in own if (is_top and size > top) or (is_bottom and size < bottom)]
        # One more step at the end of the scale is only the best or the least liked school's.
        is_far = len(set(beyond)) > 1 or any(size > top + 1 for size in beyond)
        is_unlikely = (len(own) / total) ** len(beyond) < CHANCE
        if column in ends and _adds_up(column, block):
            yield column, _TOTAL
        elif own[0] > max(2 * top, Decimal(len(block))) or (
            is_far and is_unlikely and (column in ends or beyond == own)
        ):
            yield column, _RANGE
        fractions = sum(map(has_fraction, own))
        if fractions >= max(OVERLAP * len(own), FEWEST_ALIKE) and not is_most(
            len(broken), len(block)
        ):
            yield column, _FRACTIONS


def _adds_up(column: Column, block: list[Column]) -> bool:
    others = [each.cells.texts for each in block if each is not column]
    rows = list(enumerate(map(size_of, column.cells.texts[:MANY_ROWS])))
    sums = (own == sum(size_of(texts[k]) or 0 for texts in others) for k, own in rows)
    return len(rows) > FEWEST_ALIKE and all(sums)
