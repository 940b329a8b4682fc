"""Students by the names that a coordinator knows, where the input goes by an id or an address."""

from __future__ import annotations

import re
from collections.abc import Iterable

import picc_core as picc
from picc_core.basics.checking import Directory
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import fold, tidy
from picc_core.market.model import per_market
from picc_core.report.contacts import Contacts, naturally, with_options_marked
from picc_core.report.markup import Html, join

_START, _END = "\x02", "\x03"


@per_market
def _contacts(market: picc.Market) -> Contacts:
    return Contacts(market)


@per_market
def names(market: picc.Market) -> dict[str, str]:
    """A name for each student that no other has. Namesakes have their id beside it."""
    return {student: _contacts(market).label(student) for student in market.students}


@per_market
def classes(market: picc.Market) -> dict[str, str]:
    """Each student's class, if the input has a column for that."""
    contacts = _contacts(market)
    header = contacts.class_header
    return {student: contacts.cell(student, header) for student in market.students if header}


def in_order(market: picc.Market, students: Iterable[str]) -> list[str]:
    return sorted(students, key=lambda student: naturally(_contacts(market).order(student)))


def sentence(message: Message, market: picc.Market) -> Html:
    """With the students' names, and the options in bold, since those may be phrases themselves."""
    message = _contacts(market).with_names(message)
    plain, text = join(message), join(with_options_marked(message, _START, _END))
    if text.replace(_START, "").replace(_END, "") != plain:
        return plain  # the options stand in quotes, which the marks would disturb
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
