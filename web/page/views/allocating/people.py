"""Students by the names that a coordinator knows, where the input goes by an id or an address."""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

import picc_core as picc
from picc_core.basics.checking import Directory
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import fold, tidy
from picc_core.market.model import per_market
from picc_core.report.contacts import Contacts
from picc_core.report.markup import Html, join

_FIELDS_OF_STUDENTS = ("student", "students", "holder")
_FIELDS_OF_OPTIONS = ("school", "schools", "source", "target", "cancelled", "session", "sessions")
_START, _END = "\x02", "\x03"


@per_market
def names(market: picc.Market) -> dict[str, str]:
    """A name for each student that no other has. Namesakes have their id beside it."""
    contacts = Contacts(market)
    plain = {student: contacts.name(student) or student for student in market.students}
    uses = Counter(map(fold, plain.values()))
    return {
        student: name if name == student or uses[fold(name)] == 1 else f"{name} ({student})"
        for student, name in plain.items()
    }


@per_market
def classes(market: picc.Market) -> dict[str, str]:
    """Each student's class, if the input has a column for that."""
    contacts = Contacts(market)
    header = contacts.class_header
    return {student: contacts.cell(student, header) for student in market.students if header}


def with_names(message: Message, known: dict[str, str]) -> Message:
    """The same message, with a name in place of each student's id."""

    def named(field: str, value: Any) -> Any:
        return known.get(value, value) if field in _FIELDS_OF_STUDENTS else value

    return message.with_values(named)


def sentence(message: Message, known: dict[str, str]) -> Html:
    """With the students' names, and the options in bold, since those may be phrases themselves."""

    def marked(field: str, value: Any) -> Any:
        # A name that is a number stands in quotes instead.
        is_worded = field in _FIELDS_OF_OPTIONS and any(map(str.isalpha, str(value)))
        return f"{_START}{value}{_END}" if is_worded else value

    text = join(with_names(message, known).with_values(marked))
    return Html(re.sub(f"{_START}(.*?){_END}", r"<b>\1</b>", text))


def find(market: picc.Market, typed: str) -> str | None:
    """The student with this id or name, however it is spelled."""
    typed, by_name = tidy(typed), {name: student for student, name in names(market).items()}
    if student := Directory("student", market.students).find(typed):
        return student
    if name := Directory("student", by_name).find(typed):
        return by_name[name]
    if namesakes := [name for name in by_name if fold(name).startswith(fold(f"{typed} ("))]:
        raise picc.MarketError(
            say("page.namesakes", "Several students have that name. Write {ids:or}.", ids=namesakes)
        )
    return None


def require(market: picc.Market, typed: str) -> str:
    if not tidy(typed):
        raise picc.MarketError(say("page.no-student", "Give the student's name."))
    if student := find(market, typed):
        return student
    cause = say("page.unknown-student", "There is no student {name:quoted}.", name=typed)
    raise picc.MarketError(cause.then(did_you_mean(typed, names(market).values())))
