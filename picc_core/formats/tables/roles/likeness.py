"""A column joins a block of choices or ratings only if it is like the others.

Where no table lists the schools, nothing else can tell a school from an age or a date. A column
is compared in its kind of cells, its range, its place and the shape of its header.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from itertools import chain, groupby, product
from typing import NamedTuple

from picc_core.basics.messages import Message, say
from picc_core.formats.questions import Question, Step
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.evidence import Basis, Evidence
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Column, Kind, Table, has_fraction, kind_of, size_of
from picc_core.formats.tables.base.thresholds import (
    CHANCE,
    EDGE,
    FEWEST_ALIKE,
    ID_DIGITS,
    LABEL_COLUMNS,
    LIKELY,
    MANY_ROWS,
    OVERLAP,
    SAMPLE_CELLS,
    is_most,
    is_rare,
)
from picc_core.formats.tables.base.words import says_only

ASIDES = (
    *("aside", "grade", "id", "several", "together"),
    *("response", "personal", "summary", "untitled"),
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
_SHORT = Doubt(FAIR, say("tables.odd.short", "It never has the highest numbers of the others."))
_FRACTIONS = Doubt(ASK, say("tables.odd.fractions", "It has fractions, and the others have none."))
_VALUES = Doubt(ASK, say("tables.odd.values", "Its answers are not those of the others."))
_DERIVED = Doubt(ASK, say("tables.odd.derived", "It is worked out from the others."))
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


def without_odd_ones(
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
            yield ask_if_alike(table, column, role, *reasons)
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
                "nobody rates {header:quoted}. It is taken for a school.",
                header=column.header,
            )
            yield table.note(warning).at(table.place(None, column)).as_warning()
    if role == Role.MATRIX and _has_open_ends(table, block, sure):
        warning = say(
            "tables.guessed-schools",
            "the columns from {first:quoted} to {last:quoted} are taken for schools. If one of them"
            " is about something else, leave it out.",
            first=block[0].header,
            last=block[-1].header,
        )
        yield table.note(warning).as_warning()
    left_out = []
    for column, doubts in odd.items():
        reason = evidence.ODD_ONE_OUT.reason.then(*_strongest(doubts))
        left_out.append(column.read_as(Role.IGNORE, Evidence(Basis.GUESS, reason), about=None))
    return table.with_columns(left_out)


def _has_open_ends(table: Table, block: list[Column], sure: Callable[[Column], object]) -> bool:
    """Whether only its scale speaks for a column at an end, as it would for any other question."""
    ends = [column for column in _ends(block) if not (column.is_confirmed or sure(column))]
    if not ends or table.having(Role.SCHOOL) or not table.has_header:
        return False
    numeric = [column for column in block if column.cells.sizes and not column.cells.are_words]
    return bool(set(ends).difference(groups.in_series(block), _in_a_pattern(numeric)[0]))


def _weight(doubts: list[Doubt]) -> int:
    return sum(doubt.weight for doubt in doubts)


def _strongest(doubts: list[Doubt]) -> list[Message]:
    """Two reasons are enough to read."""
    return [doubt.reason for doubt in sorted(doubts, key=lambda doubt: -doubt.weight)[:2]]


def _is_harmless(column: Column, doubts: list[Doubt]) -> bool:
    """Whether it cannot be a school: a date, a total, or what header and cells both rule out."""
    is_stamp = column.cells.kind in (Kind.MOMENT, Kind.ADDRESS)
    return is_stamp or _TOTAL in doubts or (_ASIDE in doubts and _weight(doubts) >= LEAVE_OUT + ASK)


def ask_if_alike(table: Table, column: Column, role: Role, *reasons: Message) -> Question:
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
        if rows <= FEWEST_ALIKE:
            continue
        if column.cells.kind not in kinds:
            found[column].append(_KIND)
        elif alike and column not in counted and _shares_nothing(column, alike):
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
        _by_emptiness(table, block),
        _by_cells(table, block),
        _by_range(numeric),
    )
    found: Doubts = defaultdict(list)
    for column, doubt in doubts:
        if column not in sound:
            found[column].append(doubt)
    for column in _with_answers_of_their_own(block):
        if column not in sound and not {_RANGE, _FRACTIONS}.intersection(found[column]):
            found[column].append(_VALUES)
    for doubts_of_one in found.values():
        if _HINT in doubts_of_one and {_RANGE, _FRACTIONS}.intersection(doubts_of_one):
            doubts_of_one[doubts_of_one.index(_HINT)] = _HINT._replace(weight=ASK)  # both agree
    return found


def _in_a_pattern(block: list[Column]) -> tuple[set[Column], Doubt]:
    """The columns in which each row is a ranking, or shares out the same points.

    They may be so only without a few at either end. The doubt is for those.
    """
    budgets = []
    for kept, rows in _trimmed(block):
        misfits = sum(len(row) < 2 or row != list(range(1, len(row) + 1)) for row in rows)
        allows_slips = kept == block or len(rows) >= MANY_ROWS
        if not misfits or (allows_slips and is_rare(misfits, len(rows))):
            return set(kept), _RANKS
        totals = set(map(sum, rows))
        is_whole = kept == block and not any(_as_result(end, block) for end in _ends(block))
        is_shared_out = totals <= _BUDGETS and any(len(row) > 1 for row in rows)
        if len(totals) == 1 and (is_whole or is_shared_out):
            budgets.append(kept)
    return set(budgets[0] if budgets else ()), _BUDGET


def _trimmed(block: list[Column]) -> Iterator[tuple[list[Column], list[list[Decimal]]]]:
    """The block, then with more and more cut off its ends, and each row's numbers in order."""
    sizes = (map(size_of, column.cells.texts[:SAMPLE_CELLS]) for column in block)
    whole_rows = list(zip(*sizes, strict=True))
    for left, right in sorted(product(range(EDGE + 1), repeat=2), key=sum):
        end, cut = len(block) - right, left + right
        rows = [own for row in whole_rows if (own := sorted(filter(None, row[left:end])))]
        # In few columns or few rows, a pattern is chance.
        is_wide = end - left > max(FEWEST_ALIKE, cut)
        is_long = end - left == FEWEST_ALIKE and cut == 1 and len(rows) >= MANY_ROWS
        if len(rows) > FEWEST_ALIKE and (not cut or is_wide or is_long):
            yield block[left:end], rows


def _ends(block: list[Column]) -> list[Column]:
    return [block[0], block[-1]] if len(block) > FEWEST_ALIKE else []


def _apart(table: Table, block: list[Column]) -> Iterator[Column]:
    inside = set(block)
    # Dates neither part a run, nor make it longer.
    columns = [c for c in table.columns if c not in inside or c.cells.kind is not Kind.MOMENT]
    runs = [list(run) for is_in, run in groupby(columns, inside.__contains__) if is_in]
    longest = max(map(len, runs), default=0)
    for run in runs:
        if len(run) < min(EDGE, longest):
            yield from run


def _by_header(block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    def shape(column: Column) -> tuple[bool, bool]:
        return "_" in column.title, column.title[:1].islower()

    shapes = Counter(map(shape, block))
    asking = [column for column in block if column.title.endswith(("?", "？"))]
    lengths = sorted(len(column.title.split()) for column in block)
    for column in _ends(block):
        if len(column.title.split()) > 2 * max(lengths[-2], FEWEST_ALIKE) and column not in asking:
            yield column, _SHAPE._replace(weight=FAIR)
        elif not is_most(shapes[shape(column)], len(block)):
            yield column, _SHAPE._replace(weight=FAIR if "_" in column.title else WEAK)
        if asking == [column]:
            # A workshop may be called "Who am I?", but hardly more than that.
            yield column, _QUESTION._replace(weight=ASK if column.title.split()[EDGE:] else FAIR)
    for column in block:
        if column.suggests(*ASIDES, "background"):
            yield column, _ASIDE if says_only(column.title, *ASIDES) else _HINT


def _empty(table: Table, block: list[Column]) -> list[Column]:
    """Many schools that nobody rates are a large market's, and a student may well rate none."""
    empty = [column for column in block if not column.cells.sample]
    return [] if empty[EDGE:] or table.having(Role.SCHOOL) else empty


def _by_emptiness(table: Table, block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    """An empty column at an edge is odd, unless it counts on from the others or may be chance."""
    rated = [column for column in block if column.cells.sample]
    empty = _empty(table, block)
    outside = [c for c in empty if not rated or not rated[0].index < c.index < rated[-1].index]
    if not outside:
        return
    texts = [text for column in rated for text in column.cells.texts[:SAMPLE_CELLS]]
    blanks = sum(map(cells.is_padding, texts)) / max(len(texts), 1)
    is_likely, counted = blanks ** len(table.lines) >= LIKELY, groups.in_series(block)
    for column in outside:
        yield column, _EMPTY._replace(weight=FAIR if is_likely or column in counted else ASK)


def _by_cells(table: Table, block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    for column in block:
        if column.cells.kind in (Kind.MOMENT, Kind.ADDRESS):
            yield column, _KIND
    constant = [column for column in block if column.cells.are_constant and column.cells.sample]
    if len(constant) == 1 and constant[0] in _ends(block):
        rows = len(table.lines)
        weight = ASK if rows >= MANY_ROWS else FAIR if 2 * rows > MANY_ROWS else WEAK
        yield constant[0], _CONSTANT._replace(weight=weight)


def _with_answers_of_their_own(block: list[Column]) -> Iterator[Column]:
    """The columns at the ends that keep off a scale which the others keep to."""
    answers = {
        column: [t.strip() for t in column.cells.texts[:SAMPLE_CELLS] if not cells.is_padding(t)]
        for column in block
        if column.cells.sample
    }
    users = Counter(text for own in answers.values() for text in set(own))
    scale = {text for text, count in users.items() if count > 1 and is_most(count, len(answers))}
    for column in (column for column in _ends(block) if column in answers):
        own = answers[column]
        others = [text for each, texts in answers.items() if each is not column for text in texts]
        strange = [text for text in own if text not in scale]
        if all(map(cells.is_tick, own)) and strange != own:
            # A plain yes or no. With 0 and 1 both on the scale, it may be the least liked school.
            ticks = sum(map(cells.is_tick, others)) / max(len(others), 1)
            is_odd = ticks ** len(own) < CHANCE**2 and (column.cells.are_words or bool(strange))
        elif column.cells.are_words:
            is_odd = strange == own and len(set(own)) > 1
        else:
            is_odd = len(set(strange)) > FEWEST_ALIKE and is_most(len(strange), len(own))
        if is_odd and is_rare(sum(text not in scale for text in others), len(others)):
            yield column


def _by_range(block: list[Column]) -> Iterator[tuple[Column, Doubt]]:
    if len(block) <= FEWEST_ALIKE:
        # Two columns do not show a scale, but an id is on none.
        ids = [column for column in block if column.cells.sizes[0] >= 10 ** (ID_DIGITS - 1)]
        yield from ((column, _RANGE) for column in ids)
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
        if column in ends and (doubt := _as_result(column, block)):
            yield column, doubt
        elif own[0] > max(2 * top, Decimal(len(block))) or (
            is_far and is_unlikely and (column in ends or beyond == own)
        ):
            yield column, _RANGE
        elif column in ends and own[-1] < top:
            reached = sum(bisect_right(each.cells.sizes, own[-1]) for each in block) - len(own)
            if (reached / (total - len(own))) ** len(own) < CHANCE**2:
                yield column, _SHORT  # as the least liked school may be
        fractions = sum(map(has_fraction, own))
        if fractions >= max(OVERLAP * len(own), FEWEST_ALIKE) and not is_most(
            len(broken), len(block)
        ):
            yield column, _FRACTIONS


def _as_result(column: Column, block: list[Column]) -> Doubt | None:
    """Whether a formula made it of the others. A favourite may be the highest by chance."""
    others = [each.cells.texts for each in block if each is not column]
    own = list(map(size_of, column.cells.texts[:MANY_ROWS]))
    if len(own) <= FEWEST_ALIKE:
        return None
    rows = [[size for texts in others if (size := size_of(texts[k]))] for k in range(len(own))]
    if own == list(map(sum, rows)):
        return _TOTAL
    if all(rows) and column.suggests("capacity", "minimum", "several"):
        results = (list(map(max, rows)), list(map(min, rows)), list(map(len, rows)))
        return _DERIVED if own in results else None
    return None
