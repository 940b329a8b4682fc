"""What ratings mean: ranks or scores, words in some order, and 0."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from textwrap import shorten

from picc_core.basics.messages import Message, say
from picc_core.basics.names import fold
from picc_core.formats.options import Options
from picc_core.formats.questions import Answer, Blank, Question, Setting, Step, ask
from picc_core.formats.tables.base import cells, groups, parsing
from picc_core.formats.tables.base.direction import best_end
from picc_core.formats.tables.base.parsing import Numbers
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import (
    LONGEST_LABEL,
    MOST_ANSWERS,
    MOST_SHOWN,
    is_rare,
)
from picc_core.formats.tables.base.words import counted_in, suggests

READINGS = {
    "ranks": say("tables.reading.ranks", "ranks (1 is best)"),
    "scores": say("tables.reading.scores", "scores (higher is better)"),
    "choices": say("tables.reading.choices", "the schools themselves, best first"),
    "rows": say("tables.reading.rows", "rows of the table of schools, best first"),
}
ZEROS = {
    "unacceptable": say("tables.zero.unacceptable", "unacceptable"),
    "number": say("tables.zero.number", "a number like any other"),
}
UNACCEPTABLE = Decimal("Infinity")
_ORDINAL = re.compile(r"\s*(?:第[0-9]{1,3}|[0-9]{1,3}\.?(?:e|er|re|ère|ème|ste|de|[º°ª]))\s*")
"""As "2e" and "2º". ``cells.number`` knows the English ones."""
_REFUSAL = {"unacceptable": say("tables.answer.unacceptable", "It means unacceptable")}
Values = dict[str, Decimal | None]
"""By distinct cell: smaller is better, and ``None`` is an empty cell."""


def scale(table: Table, options: Options) -> Step[tuple[Table, Values]]:
    """What each cell means. The user is asked, unless the table says so in so many words."""
    columns = table.having(Role.MATRIX, Role.RANK)
    numbers = yield from parsing.parsed(table, columns, options.get("decimal"))
    for text in filter(_ORDINAL.fullmatch, parsing.words_among(numbers)):
        numbers[text] = Decimal(counted_in(text)[1][0])
    words = parsing.words_among(numbers)
    if 2 * len(words) > sum(not cells.is_padding(text) for text in numbers):
        if not (labelled := _labelled(words)):
            return table, (yield from _worded(table, numbers, words, options))
        numbers |= labelled
    numbers |= _labelled({text for text in words if re.match(r"\s*\d+ ?[-–=(:]\D", text)})
    words = parsing.words_among(numbers)
    refused = {text for text in numbers if _rating(text, options) == "unacceptable"}
    numbers |= dict.fromkeys(refused)
    for text, fault in parsing.not_numbers(table, columns, words - refused):
        yield ask(fault.place, fault.message, "ratings", cells.name(text), _REFUSAL)
    if table.having(Role.RANK):
        return table, numbers | dict.fromkeys(refused, UNACCEPTABLE)
    if table.reading is None:
        table = replace(table, reading=(yield from _evident_reading(table, numbers)))
    if table.reading not in ("ranks", "scores"):
        yield _ask_reading(table, numbers)
    if table.zero not in ZEROS and (table.zero is not None or 0 in numbers.values()):
        yield _ask_zero(table, numbers)
    if table.reading == "ranks":
        yield from _codes_among_ranks(table, numbers, options)
    values = _values(numbers, table.reading, table.zero)
    return table, values | dict.fromkeys(refused, UNACCEPTABLE)


def _codes_among_ranks(table: Table, numbers: Numbers, options: Options) -> Iterator[Question]:
    """Statistics programs write -9 or 99 where there is no answer."""
    texts = {number: text for text, number in numbers.items() if number}
    ranks, schools = sorted(texts), len(table.having(Role.MATRIX))
    for number in ranks:
        name, meanings = cells.name(texts[number]), dict(_REFUSAL)
        is_far_last = number == ranks[-1] > 2 * schools and len(ranks) > 1 and ranks[-2] <= schools
        if is_far_last and table.role == Holds.PREFERENCE_MATRIX and not table.having(Role.SCHOOL):
            if _rating(name, options):
                continue
            meanings[name] = say("tables.answer.last-rank", "It is the last rank")
        elif number > 0:
            continue
        cause = say(
            "tables.ask-code", "What does {number:quoted} mean among the ranks?", number=name
        )
        yield ask(table.origin.place(), cause, "ratings", name, meanings)


def _values(numbers: Numbers, reading: str | None, zero: str | None) -> Values:
    def value(number: Decimal) -> Decimal:
        if not number and zero == "unacceptable":
            return UNACCEPTABLE
        return number.copy_negate() if reading == "scores" else number

    return {text: None if n is None else value(n) for text, n in numbers.items()}


def _labelled(words: set[str]) -> Numbers:
    """Labels such as "2. Wahl" or "4 - keen" stand for their numbers, if all have their own."""
    counts = {text: counted_in(text)[1] for text in words}
    if not all(len(each) == 1 for each in counts.values()):
        return {}
    is_one_each = len(set(counts.values())) == len(set(map(fold, words)))
    return {text: Decimal(each[0]) for text, each in counts.items()} if is_one_each else {}


def _rating(word: str, options: Options) -> str | None:
    given = options.get("ratings", {})
    return next((fold(str(v)) for name, v in given.items() if fold(name) == fold(word)), None)


def _worded(table: Table, numbers: Numbers, words: set[str], options: Options) -> Step[Values]:
    words = words | {text for text, number in numbers.items() if number is not None}
    ratings = {text: _rating(text, options) for text in words}
    columns = table.having(Role.MATRIX, Role.RANK)
    are_ticks = set(map(fold, words)) <= cells.YES | cells.NO
    question = groups.question_of(columns[0]) or ""
    if are_ticks and not any(ratings.values()) and not suggests(question, "refusal"):
        yield table.note(
            say("tables.ticks", "a tick or a yes is acceptable, and all of them are equally good.")
        )
        ratings = {text: "1" if fold(text) in cells.YES else "unacceptable" for text in words}
    values: Values = dict.fromkeys(numbers)
    for text, rating in ratings.items():
        values[text] = UNACCEPTABLE if rating == "unacceptable" else cells.number(rating or "", ".")
    if are_ticks and all(values[text] == UNACCEPTABLE for text in words):
        yield table.note(
            say(
                "tables.ticks-refuse",
                "whatever is not ticked is acceptable, and all of it equally good.",
            )
        )
        return {text: value or Decimal(1) for text, value in values.items()}
    if any(values[text] is None for text in words):
        seen = (text for column in columns for text in column.cells.distinct if text in words)
        names = list({fold(text): cells.name(text) for text in seen}.values())
        if len(names) > MOST_ANSWERS and not _may_be_choices(table):
            yield from (fault for _, fault in parsing.not_numbers(table, columns, words))
        elif are_ticks and not names[1:]:
            meanings = {
                "1": say("tables.answer.only-there", "Yes, and only there"),
                "unacceptable": say("tables.answer.anywhere-else", "No, but anywhere else"),
            }
            cause = say(
                "tables.ask-ticks",
                "Would a student go where they have a tick under {question:quoted}?",
                question=question,
            )
            yield ask(table.origin.place(), cause, "ratings", names[0], meanings)
        else:
            yield _ask_order(table, names[:MOST_ANSWERS])
    return values


def _ask_order(table: Table, words: list[str]) -> Question:
    menu = (*map(str, range(1, len(words) + 1)), "unacceptable")
    cause = say(
        "tables.ask-order",
        "In what order are {words:and quoted all}? Give 1 to the best, and say which are"
        " unacceptable.",
        words=words,
    )
    blanks = tuple(Blank(word, "ratings", word, menu) for word in words)
    answers = []
    if _may_be_choices(table):
        meaning = say(
            "tables.answer.are-schools",
            "They are no ratings, but schools: {example}",
            example=_as_choices(table),
        )
        answers.append(Answer(meaning, Setting("matrix", table.label, "choices")))
        headers = [column.header for column in table.columns]
        meaning = say(
            "tables.answer.are-lists",
            "They are schools, and {headers:and 3} are the students",
            headers=headers,
        )
        answers.append(Answer(meaning, Setting("roles", table.label, "student-lists")))
        meaning = say(
            "tables.answer.are-headless",
            "They are schools, and the first row ({headers:and 3}) is no header",
            headers=headers,
        )
        answers.append(Answer(meaning, Setting("header", table.label, "no")))
    return Question(cause, table.origin.place(), (), "ratings", tuple(answers), blanks)


def _evident_reading(table: Table, numbers: Numbers) -> Step[str | None]:
    filled = {text: number for text, number in numbers.items() if number is not None}
    columns = table.having(Role.MATRIX)
    if 0 in filled.values() and any(0 < number < 1 for number in filled.values()):
        # This is no silent guess, since what 0 means is asked in the same breath.
        yield say(
            "tables.fractions",
            "{table} holds fractions, so it is read as scores, with the highest best.",
            table=table.label,
        )
        return "scores"
    question = fold(groups.question_of(columns[0]) or "")
    ends = {best_end(question), best_end(", ".join(sorted(filled)[:MOST_ANSWERS]))}
    if (
        suggests(question, "points")
        or ends & {"high", "unclear"}
        or table.role == Holds.APPLICATIONS
    ):
        return None
    rows = list(groups.rows_of(columns))
    # People also say "rank" for marks out of five. Those repeat, and often there is no 1.
    has_firsts = is_rare(sum("1" not in row for row in rows if row), len(rows))
    may_rank = has_firsts or "low" in ends or groups.rows_differ(columns)
    says_rank = may_rank and re.search(r"(?<![a-z])rank", question)
    # In a form's export, every answer counting 1, 2, 3 without a gap is a ranking question.
    counts_up = all(map(groups.counts_up, rows))
    is_series = _may_be_choices(table) and not columns[0].suggests("school")
    if (
        (filled and all(cells.worded_rank(t) is not None or suggests(t, "choice") for t in filled))
        or (says_rank and not (is_series and "option" in fold(columns[0].title)))
        or (table.stamps and counts_up and not is_series)
    ):
        first = _example(table, _values(numbers, "ranks", table.zero))
        yield say(
            "tables.ranks",
            "{table} asks for ranks, so 1 is read as the best. {example}.",
            table=table.label,
            example=first,
        )
        return "ranks"
    return None


def _may_be_choices(table: Table) -> bool:
    """Whether the cells could be schools, under headers that only count."""
    columns = table.having(Role.MATRIX)
    if table.role != Holds.PREFERENCE_MATRIX or table.having(Role.SCHOOL) or not columns[1:]:
        return False
    if any(column.cells.are_words for column in columns):
        words = {cells.key(text) for column in columns for text in column.cells.sample}
        is_open = len(words) > len(columns) or not groups.grids(columns)
        return is_open and groups.rows_differ(columns)
    is_series = not table.has_header or len(next(iter(groups.series(columns)), ())) == len(columns)
    are_counts = all(column.cells.are_counts for column in columns if column.cells.sample)
    return is_series and are_counts and groups.rows_differ(columns)


def _as_choices(table: Table) -> Message:
    texts = [column.cells.texts[0] for column in table.having(Role.MATRIX)] if table.lines else []
    return _has(next(iter(table.names), ""), " > ".join(filter(str.strip, texts[:MOST_SHOWN])))


def _raters(table: Table) -> Iterator[tuple[str, dict[str, str]]]:
    """Each student whose list the table gives, or each school, with their cell for each name."""
    columns = table.having(Role.MATRIX)

    def called(name: str) -> str:
        if not name.isdigit():
            return name
        if table.role == Holds.PRIORITY_MATRIX:
            return say("tables.numbered-school", "School {name}", name=name)
        return say("tables.numbered-student", "Student {name}", name=name)

    if table.role == Holds.APPLICATIONS:
        schools = table.having(Role.SCHOOL)[0].cells.texts
        rows = zip(table.names, schools, columns[0].cells.texts, strict=True)
        for name, own in groupby(rows, lambda row: row[0]):
            yield called(name), {school: text for _, school, text in own}
    elif (table.role == Holds.PREFERENCE_MATRIX) != bool(table.having(Role.SCHOOL)):
        for row, name in enumerate(table.names):
            yield called(name), {column.subject: column.cells.texts[row] for column in columns}
    else:
        for column in columns:
            yield called(column.subject), dict(zip(table.names, column.cells.texts, strict=True))


def _example(table: Table, values: Values) -> Message:
    """The first list, as these values would make it."""
    who, texts = next(_raters(table), ("", {}))
    own = {name: values[t] for name, t in texts.items() if values[t] not in (None, UNACCEPTABLE)}
    ties = ([tie] if isinstance(tie, str) else tie for tie in parsing.in_ties(own))
    words = shorten(" > ".join(map(" = ".join, ties)), LONGEST_LABEL, placeholder=" …")
    return _has(who, words)


def _has(who: str, ranking: str) -> Message:
    if not ranking:
        return say("tables.has-no-list", "{who} has no list", who=who)
    return say("tables.has-list", "{who} has {list}", who=who, list=ranking)


def _ask_reading(table: Table, numbers: Numbers) -> Question:
    ranks, scores = (
        _example(table, _values(numbers, reading, table.zero or "unacceptable"))
        for reading in ("ranks", "scores")
    )
    meanings = {
        "ranks": say("tables.answer.ranks", "Ranks (1 is best): {example}", example=ranks),
        "scores": say(
            "tables.answer.scores", "Scores (higher is better): {example}", example=scores
        ),
    }
    if _may_be_choices(table):
        meanings["choices"] = say(
            "tables.answer.choices",
            "The schools themselves, best first: {example}",
            example=_as_choices(table),
        )
    # The likeliest comes first. Ranks do not repeat in a row, and their headers are schools.
    columns = table.having(Role.MATRIX)
    header = groups.question_of(columns[0]) or (columns[0].title if not columns[1:] else "")
    if (
        "choices" in meanings
        and columns[0].title
        and columns[0].subject == columns[0].title
        and not columns[0].title.isdigit()
    ):
        meanings = {"choices": meanings["choices"]} | meanings
    elif best_end(header) == "high" or suggests(header, "points") or not _may_be_ranks(columns):
        meanings = {"scores": meanings["scores"]} | meanings
    cause = say(
        "tables.ask-reading",
        "Are the numbers in this table ranks (1 is best) or scores (higher is better)?",
    )
    return ask(table.origin.place(), cause, "matrix", table.label, meanings)


def _may_be_ranks(columns: Sequence[Column]) -> bool:
    """Whether hardly a row repeats a number other than 0, which may stand for no rank."""
    rows = [[key for key in row if key != "0"] for row in groups.rows_of(columns)]
    return is_rare(sum(len(set(row)) < len(row) for row in rows), len(rows))


def _ask_zero(table: Table, numbers: Numbers) -> Question:
    zeros = ((who, [n for n, t in own.items() if numbers[t] == 0]) for who, own in _raters(table))
    who, names = next((pair for pair in zeros if pair[1]), ("", []))
    if table.reading == "ranks":
        number = say(
            "tables.answer.zero-best",
            "A number like any other: {who} ranks {names:and 3} best",
            who=who,
            names=names,
        )
    else:
        number = say(
            "tables.answer.zero-listed",
            "A number like any other: {who} also accepts {names:and 3}",
            who=who,
            names=names,
        )
    meanings = {
        "unacceptable": say(
            "tables.answer.zero-unacceptable",
            "Unacceptable: {who} will not have {names:or 3}",
            who=who,
            names=names,
        ),
        "number": number,
    }
    cause = say(
        "tables.ask-zero",
        "Does 0 in this matrix mean unacceptable, or is it a number like any other?",
    )
    if table.reading == "scores":
        cause = cause.then(
            say("tables.read-as-scores", "The numbers are read as scores, with the highest best.")
        )
    return ask(table.origin.place(), cause, "zero", table.label, meanings)
