"""Two rows with one name: a form that was answered twice, or two people."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from picc_core.basics.messages import Message, say
from picc_core.basics.names import fold, fold_all
from picc_core.formats.questions import Answer, Question, Setting, Step, ask, either
from picc_core.formats.tables.base import cells, dates
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.thresholds import LONGEST_LABEL, MOST_SHOWN
from picc_core.formats.tables.roles.naming import is_anonymous, is_personal


def one_row_each(table: Table, answers: str | Mapping[str, str]) -> Step[Table]:
    """``answers`` say, by name or for "*", which of a name's rows count."""
    yield from _shared_addresses(table)
    keys = fold_all(list(table.names))
    if len(set(keys)) == len(keys):
        return table
    groups = defaultdict(list)
    for row, key in enumerate(keys):
        groups[key].append(row)
    given = {"*": answers} if isinstance(answers, str) else {fold(n): a for n, a in answers.items()}
    names, dropped, again = list(table.names), list[int](), []
    form = _Form(table)
    for key, rows in ((key, rows) for key, rows in groups.items() if rows[1:]):
        answer, name = given.get(key, given.get("*")), names[rows[0]]
        if answer is None and is_anonymous(name):
            answer = "separate"
        kept = {"first": rows[0], "last": rows[-1]}.get(answer or "")
        if answer == "separate":
            for number, row in enumerate(rows[1:], 2):
                names[row] = f"{name} ({number})"
            yield table.note(
                say(
                    "tables.namesakes",
                    "the rows of {name:quoted} are {names:and}.",
                    name=name,
                    names=[names[k] for k in rows],
                )
            )
            continue
        if kept is None and (kept := form.latest(rows)) is not None:
            again.append(
                say(
                    "tables.name-and-line",
                    "{name} (line {line:digits})",
                    name=name,
                    line=table.lines[kept],
                )
            )
        elif kept is None:
            yield _question(table, rows)
        dropped += (row for row in rows if row != (rows[0] if kept is None else kept))
    if again:
        yield table.note(
            say(
                "tables.answered-again",
                "some answered more than once. The latest counts for {students:and}.",
                students=again,
            )
        )
    return replace(table, names=names).without(dropped)


def _shared_addresses(table: Table) -> Iterator[Message]:
    """Two names from one address may be a family, or one person who typed theirs in two ways."""
    addresses = [c for c in table.unused() if c.cells.are_addresses and not c.cells.never_repeat]
    names: dict[str, dict[str, str]] = defaultdict(dict)
    for column in addresses[:1] if table.stamps else ():
        for address, name in zip(map(fold, column.cells.texts), table.names, strict=True):
            names[address][fold(name)] = name
    for address, own in names.items():
        if len(own) > 1 and not is_anonymous(address):
            yield say(
                "tables.one-address",
                "{names:and} answered from one address, and each counts as a student.",
                names=list(own.values()),
            )


class _Form:
    """What tells whether rows are one person's, and which was sent last."""

    def __init__(self, table: Table) -> None:
        own = [*table.having(Role.STUDENT), *table.unused()]
        self.answers = table.having(Role.CHOICE, Role.TIE, Role.MATRIX)
        self.addresses = [c for c in own if c.cells.are_addresses or c.meaning.kind == "email"]
        self.ids = [c for c in table.having(Role.STUDENT) if c.cells.mostly(_has_digit)]
        self.people = [c for c in own if is_personal(c) and c not in self.addresses]
        times = [column for column in table.stamps if column.cells.sample][-1:]
        self.orders = dates.orders(times[0].cells.texts) if times else []
        # Of 2 January and 1 February, the form's own order of rows may tell which is meant.
        self.orders = [each for each in self.orders if each == sorted(each)] or self.orders

    def latest(self, rows: list[int]) -> int | None:
        addresses = [
            texts for c in self.addresses if not any(map(is_anonymous, texts := _of(c, rows)))
        ]
        if not (addresses or self.ids) or any(len(set(texts)) > 1 for texts in addresses[:1]):
            return None
        if not all(_are_alike(_of(column, rows)) for column in self.people):
            return None
        # An answer that was begun and left empty replaces none.
        rows = [k for k in rows if any(c.cells.texts[k].strip() for c in self.answers)] or rows
        found = {max(rows, key=lambda k: (moments[k], k)) for moments in self.orders}
        return found.pop() if len(found) == 1 else None


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _of(column: Column, rows: Sequence[int]) -> list[str]:
    return [fold(column.cells.texts[row]) for row in rows]


def _are_alike(names: list[str]) -> bool:
    """One parent may answer for two children from one address."""
    first, *others = [name for name in names if name] or [""]
    words = set(first.split())
    return all(words <= {*name.split()} or words >= {*name.split()} for name in others)


def given_twice(name: str, line: int) -> Message:
    return say(
        "tables.given-twice",
        "{name:quoted} is given twice, first on line {line:digits}.",
        name=name,
        line=line,
    )


def _question(table: Table, rows: list[int]) -> Question:
    def listing(row: int) -> Message:
        texts = [column.cells.texts[row] for column in table.choices]
        shown, line = " > ".join(filter(str.strip, texts[:MOST_SHOWN])), table.lines[row]
        if not shown:
            return say("tables.answer.keep-line", "One person: keep line {line:digits}", line=line)
        return say(
            "tables.answer.keep-list",
            "One person: keep line {line:digits}, {list}",
            line=line,
            list=shown[:LONGEST_LABEL],
        )

    name = table.names[rows[1]]
    separate = say("tables.answer.separate", "Different people, as in {name} (2)", name=name)
    meanings = [listing(rows[0]), listing(rows[-1]), separate]
    answers = [
        Answer(meaning, Setting("repeated", name, value))
        for value, meaning in zip(("first", "last", "separate"), meanings, strict=True)
    ]
    if table.stamps:  # in a form, the later answer is the likelier
        answers[:2] = answers[1], answers[0]
    telling = [c for c in table.unused() if c.cells.never_repeat and all(c.cells.texts)]
    answers += [
        table.answer(
            column,
            Role.STUDENT,
            say(
                "tables.answer.name-by",
                "Different people: name everyone by {header:quoted}",
                header=column.header,
            ),
        )
        for column in telling
        if column.cells.are_addresses or column.suggests("id") or is_personal(column)
    ][:1]
    cause = given_twice(name, table.lines[rows[0]]).then(say("tables.ask-who", "Who is meant?"))
    column = next(iter(table.having(Role.STUDENT)), None)
    return either(table.place(rows[1], column), cause, answers)


def one_school_each(table: Table, key: Column, answers: str | Mapping[str, str]) -> Step[Table]:
    """A school in two rows may run two groups. ``answers`` say whether their seats add up."""
    given = {"*": answers} if isinstance(answers, str) else {fold(n): a for n, a in answers.items()}
    rows_of, dropped = defaultdict(list), list[int]()
    for row, name in enumerate(table.names):
        rows_of[fold(name)].append(row)
    seats = {column: list(column.cells.texts) for column in table.having(Role.CAPACITY)[:1]}
    for name, rows in ((name, rows) for name, rows in rows_of.items() if rows[1:]):
        counts = [cells.key(texts[row]) for texts in seats.values() for row in rows]
        total = sum(map(int, counts)) if counts and all(map(str.isdecimal, counts)) else None
        # What was said of everyone was said of students, unless only seats can be meant.
        answer = given.get(name, "add" if given.get("*") == "add" else None)
        if answer == "add" and total is not None:
            for texts in seats.values():
                texts[rows[0]] = str(total)
        elif answer not in ("first", "last"):
            yield _ask_school(table, key, rows, total)
        dropped += rows[:-1] if answer == "last" else rows[1:]
    if dropped:
        table = table.with_columns(replace(c, cells=Cells(texts)) for c, texts in seats.items())
    return table.without(dropped)


def _ask_school(table: Table, key: Column, rows: list[int], total: int | None) -> Question:
    name, meanings = table.names[rows[0]], {}
    cause = given_twice(name, table.lines[rows[0]])
    if total is not None:
        cause = cause.then(say("tables.ask-add", "Do the seats add up?"))
        meanings["add"] = say("tables.answer.add", "Add them up, to {total}", total=total)
    for value, row in [("first", rows[0]), ("last", rows[-1])]:
        meanings[value] = say(
            "tables.answer.only-line", "Only line {line:digits} counts", line=table.lines[row]
        )
    return ask(table.place(rows[1], key), cause, "repeated", name, meanings)
