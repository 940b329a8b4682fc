"""With no table of schools, they are whatever the students name. A slip must not become one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from itertools import chain, combinations, groupby

from picc_core.basics.messages import say, say_counted
from picc_core.basics.names import fold, slips
from picc_core.formats.questions import Question, Step, ask
from picc_core.formats.tables.base import cells, name_lists
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import (
    ALIKE_SPELLING,
    LONGEST_LABEL,
    RARE_MENTIONS,
    RARE_RATIO,
    SHORTEST_MISSPELT,
)
from picc_core.formats.tables.base.words import plain

LEFT_OUT = "-"
"""In the option ``spellings``, a name that means no school."""
EACH = "+"
"""And one that means each of the schools in it."""
_NO_CHOICE = re.compile(
    r"no (?:answer|preference|choice)|keine(?: angabe| wahl)?|aucune?|ningun[ao]|geen"
    "|(?:特に)?(?:なし|無し)"
)
_ANY = re.compile(
    r"other|any|anything|whatever|(?:i )?don.?t (?:mind|care|know)|egal|sonstiges|autre|peu importe"
    r"|otro|cualquiera|me da igual"
)
_COUNTED = re.compile(
    r"(?i) ?[(\[][^()\[\]]{0,30}(?:left|remain|availab|frei|restant)\w*[ :\d]*[)\]]$"
)
"""Some forms show the seats that are left, as in "Clay (3 left)"."""
_POSITION = re.compile(r"(?:\d{1,2}(?:[.):]| [-–])|[①-⑳]) ?(?=\D)")
_MOST_COMPARED = 300
"""Among more names, only those one letter apart are compared, which takes linear time."""


def marks_of(column: Column) -> str:
    """A numbered column holds one choice or one tie; a column of "choices" holds a whole list."""
    is_whole = column.role == Role.TIE or (column.role == Role.CHOICE and column.number is None)
    return column.cells.separators if is_whole else ""


def is_no_choice(name: str) -> bool:
    return cells.is_padding(name) or bool(_NO_CHOICE.fullmatch(fold(name)))


def is_any(name: str) -> bool:
    """Whether it is an answer that leaves the school open."""
    return bool(_ANY.fullmatch(fold(name)))


def mentioned(tables: Iterable[Table]) -> Counter[str]:
    """How often each name is given as a school."""
    counts: Counter[str] = Counter()
    for table in tables:
        if not table.having(Role.SCHOOL):
            counts.update(column.subject for column in table.having(Role.MATRIX))
        columns = table.having(Role.SCHOOL, Role.CHOICE, Role.TIE)
        for _, run in groupby(columns, lambda column: (column.role, marks_of(column))):
            alike = list(run)
            for text, count in Counter(chain(*(column.cells.texts for column in alike))).items():
                for name in _names_in(table, alike[0], text):
                    counts[name] += count
    return Counter({name: count for name, count in counts.items() if not is_no_choice(name)})


def _names_in(table: Table, column: Column, text: str) -> list[str]:
    if isinstance(text, cells.Verbatim) or cells.is_error(text):
        return [] if cells.is_error(text) else [text]
    if column.role == Role.SCHOOL:
        return [cells.name(text)]
    marks = "" if table.role == Holds.STUDENT_LISTS else marks_of(column)
    return name_lists.names_in(text, marks, lambda _: False)


def named_by_students(
    tables: list[Table], spellings: Mapping[str, str], declared: Collection[str]
) -> Step[list[str]]:
    """Each in its commonest spelling. ``declared`` names are no slips."""
    mentions = mentioned(tables)
    meant = {cells.key(name): school for name, school in spellings.items()}
    names: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for name in sorted(mentions, key=lambda name: (-mentions[name], name)):
        if (school := meant.get(cells.key(name), name)) not in (LEFT_OUT, EACH):
            counts[names.setdefault(cells.key(school), school)] += mentions[name]
    sure = {*meant, *map(cells.key, [*declared, *meant.values()])}
    yield from _several_in_one(tables, names, sure)
    for rare, common in _lookalikes(counts):
        if cells.key(rare) not in sure and (place := _doubtful_at(tables, rare, common)):
            table, column, text = place
            meanings = {
                common: say("tables.answer.was-meant", "Yes: {name:quoted} was meant", name=common),
                rare: say(
                    "tables.answer.own-school",
                    "No: {name:quoted} is a school of its own",
                    name=rare,
                ),
            }
            cause = say_counted(
                "tables.ask-same-school",
                "{rare:quoted} is named {count} time, and {common:quoted} has {more}. Are they the"
                " same?",
                "{rare:quoted} is named {count} times, and {common:quoted} has {more}. Are they"
                " the same?",
                counts[rare],
                rare=rare,
                common=common,
                more=counts[common],
            )
            sure.add(cells.key(rare))
            yield ask(table.place_of(text, column), cause, "spellings", rare, meanings)
    schools = [str(names[key]) for key in sorted(names, key=lambda k: k.zfill(9 * k.isdigit()))]
    yield say_counted(
        "tables.named-schools",
        "The students name {count} school: {schools:and 30}.",
        "The students name {count} schools: {schools:and 30}.",
        len(schools),
        schools=schools,
    )
    return schools


def _several_in_one(
    tables: list[Table], names: Mapping[str, str], sure: Collection[str]
) -> Iterator[Question]:
    """Beside "Film" and "Clay", "Film, Clay" is likely two ticks under one choice."""
    several = {
        name: parts
        for key, name in names.items()
        if key not in sure
        and (parts := name_lists.several_in(name, lambda n: cells.key(n) in names))
    }
    first: dict[str, tuple[Table, int, Column]] = {}
    for table in tables if several else ():
        columns = [column for column in table.having(Role.CHOICE) if not marks_of(column)]
        for row, texts in enumerate(zip(*(column.cells.texts for column in columns), strict=True)):
            own = [text if isinstance(text, cells.Typed) else cells.name(text) for text in texts]
            for name, column in zip(own, columns, strict=True):
                if set(several.get(name, ())).intersection(own):
                    return  # as with joint degrees: whoever lists it beside a part means a school
                if name in several:
                    first.setdefault(name, (table, row, column))
    for name, (table, row, column) in first.items():
        meanings = {
            EACH: say(
                "tables.answer.each-school",
                "No, it is {schools:and}, liked equally",
                schools=several[name],
            ),
            name: say("tables.answer.one-school", "Yes, a school of its own"),
        }
        cause = say(
            "tables.ask-one-school",
            "Is {name:quoted} one school? A table of seats would say so for all.",
            name=name,
        )
        yield ask(table.place(row, column), cause, "spellings", name, meanings)


def _lookalikes(counts: Counter[str]) -> Iterator[tuple[str, str]]:
    """Pairs of a rare name and one that is close to it and no rarer."""
    names = [name for name, _ in counts.most_common() if not isinstance(name, cells.Verbatim)]
    # However often each is named, "1. Film" and "2. Film" may be one school and its position.
    unnumbered: dict[str, str] = {}
    for name in names:
        position = _POSITION.match(name)
        bare = _COUNTED.sub("", name[position.end() if position else 0 :])
        if (same := unnumbered.setdefault(bare, name)) != name:
            yield name, same
    pairs: Iterable[tuple[str, str]] = combinations(names, 2)
    if len(names) > _MOST_COMPARED:
        first: dict[str, str] = {}
        pairs = [(first.setdefault(key, name), name) for name in names for key in slips(name)]
    words = {name: re.findall(r"\w+", plain(name[: 2 * LONGEST_LABEL])) for name in names}
    for common, rare in pairs:
        may_be_slip = counts[rare] <= RARE_MENTIONS or RARE_RATIO * counts[rare] <= counts[common]
        if (
            common != rare
            and may_be_slip
            and (
                _are_close(words[rare], words[common]) or _is_short_for(words[rare], words[common])
            )
        ):
            yield rare, common


def _is_short_for(short: list[str], full: list[str]) -> bool:
    """As "Robots" is for "Robots with Lego". With only one more word, it is another school."""
    return (
        bool(short)
        and full[: len(short)] == short
        and len(full) > len(short) + 1
        and len(short[0]) >= SHORTEST_MISSPELT
    )


def _are_close(first: list[str], second: list[str]) -> bool:
    """Names such as "Group A" and "Group B", or "Lab 11" and "Lab 12", are no slips."""
    one, other = "".join(first), "".join(second)
    if one == other and re.findall(r"\d+", " ".join(first)) == re.findall(r"\d+", " ".join(second)):
        return bool(one)
    if abs(len(one) - len(other)) >= SHORTEST_MISSPELT or re.sub(r"\D", "", one) != re.sub(
        r"\D", "", other
    ):
        return False
    if max((len(word) for word in set(first) ^ set(second)), default=0) < SHORTEST_MISSPELT:
        return False
    matcher = SequenceMatcher(None, one, other)
    is_alike = matcher.quick_ratio() >= ALIKE_SPELLING and matcher.ratio() >= ALIKE_SPELLING
    return is_alike or bool(slips(one) & slips(other))


def _doubtful_at(tables: list[Table], rare: str, common: str) -> tuple[Table, Column, str] | None:
    """The first cell with the rare name, unless some student lists both."""
    first = None
    for table in tables:
        columns = table.having(Role.SCHOOL, Role.CHOICE, Role.TIE)
        for column in columns:
            texts = {t for t in column.cells.distinct if rare in _names_in(table, column, t)}
            for row, text in enumerate(column.cells.texts if texts else ()):
                if text in texts:
                    first = first or (table, column, text)
                    if any(common in _names_in(table, c, c.cells.texts[row]) for c in columns):
                        return None
    return first
