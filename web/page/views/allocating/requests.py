"""What a coordinator can ask of a second round: a form for each change, and its reply."""

from __future__ import annotations

import json

import picc_core as picc
from page import edits, rounds
from page.controls import bar, button, entry, labelled, select
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import words
from picc_core.basics.checking import Directory
from picc_core.basics.messages import Message, say
from picc_core.basics.names import fold, tidy
from picc_core.market.model import declared
from picc_core.report.contacts import Contacts
from picc_core.report.markup import Content, Html, join, tag

_MOST_CHOICES = 8


def reply(session: Session, form: Form) -> Choose | None:
    """A ``MarketError`` says why a change cannot be made, and then nothing is kept of it."""
    if "leave" in form:
        return Choose({edits.key("withdrawn", _student(session, form, "leaver")): "1"})
    if "apply" in form:
        return _application(session, form)
    if "cancel" in form:
        return Choose({rounds.key(rounds.CANCEL, _school(form, "cancelled")): "1"})
    if "swap" in form:
        first, second = (_unmoved(session, form, field) for field in ("swapper", "swappee"))
        return _tried(session, rounds.key(rounds.SWAP, first), second)
    if "admit" in form:
        student = _student(session, form, "admitted")
        return _tried(session, rounds.key(rounds.ADMIT, student), _school(form, "admitted-to"))
    return None


def _tried(session: Session, key: str, value: str) -> Choose:
    session.trying({key: value})
    return Choose({key: value})


def _school(form: Form, field: str) -> str:
    if not form.get(field):
        raise picc.MarketError(say("page.no-school", "Choose a school."))
    return form[field]


def _student(session: Session, form: Form, field: str) -> str:
    if not (name := _meant(session, form, field)):
        raise picc.MarketError(say("page.no-student", "Give the student's name."))
    return declared("student", session.market.students, name)


def _unmoved(session: Session, form: Form, field: str) -> str:
    """It is the published seats that are swapped, so those must be the ones that are shown."""
    student, result = _student(session, form, field), session.result
    if result.matching.get(student) != result.before.get(student):
        raise picc.MarketError(
            say(
                "page.moved-since",
                "{student} has moved since the result was published. Mark the changes as published"
                " first.",
                student=student,
            )
        )
    return student


def _meant(session: Session, form: Form, field: str) -> str:
    """Where students go by an id or an address, their name will do too."""
    typed, contacts = tidy(form.get(field, "")), Contacts(session.original)
    named = [
        i for i in session.original.students if typed and fold(contacts.name(i)) == fold(typed)
    ]
    if named[1:]:
        cause = say("page.namesakes", "Several students have that name. Write {ids:or}.", ids=named)
        raise picc.MarketError(cause)
    return named[0] if named else typed


def _application(session: Session, form: Form) -> Choose:
    market, name = session.market, _meant(session, form, "applicant")
    ties: list[list[str]] = []
    for k in range(_MOST_CHOICES):
        if school := form.get(f"choice-{k}"):
            if not (ties and form.get(f"tied-{k}")):
                ties.append([])
            ties[-1].append(school)
    if not (name and ties):
        cause = say(
            "page.applicant-incomplete", "Give the student's name, and at least one choice."
        )
        raise picc.MarketError(cause)
    known = {**session.original.types, **market.types}
    student = Directory("student", known).find(name) or name
    ticked = [value for field, value in form.items() if field.startswith("type-")]
    wishes = {"prefs": ties, "types": ticked or sorted(known.get(student, ()))}
    return Choose(
        {
            edits.key("student", student): json.dumps(wishes, ensure_ascii=False),
            edits.key("withdrawn", student): None,
        }
    )


def forms(session: Session, form: Form, slip: Content) -> Html:
    """``slip`` stands in the form that was sent, where the user is looking."""
    market, cancelled = session.market, session.result.cancelled
    schools = [school for school in market.schools if school not in cancelled]
    parts = {
        "leave": ("A withdrawal", _withdrawing(form)),
        "apply": ("A late applicant, or a new list", _applying(market, schools, form)),
        "swap": ("Two students swap", _swapping(form)),
        "admit": ("A student is put into a school", _admitting(schools, form)),
        "cancel": ("A school is called off", _cancelling(schools, form)),
    }
    return _fieldsets(parts, form, slip)


def timetable_forms(
    session: Session, form: Form, slip: Content, schools: list[str], sessions: list[str]
) -> Html:
    """The three that a timetable has. It can also call off one of a school's ``sessions``."""
    menu = _menu("Which school or session", "cancelled", sorted([*schools, *sessions]), form)
    parts = {
        "leave": ("A withdrawal", _withdrawing(form)),
        "apply": ("A late applicant, or a new list", _applying(session.market, schools, form)),
        "cancel": (
            "A school or session is called off",
            bar(menu, _action("Call it off", "cancel")),
        ),
    }
    return _fieldsets(parts, form, slip)


def _withdrawing(form: Form) -> Html:
    return bar(_name("Who withdraws", "leaver", form), _action("Withdraw", "leave"))


def _fieldsets(parts: dict[str, tuple[str, Html]], form: Form, slip: Content) -> Html:
    return join(
        tag("fieldset", tag("legend", title), content, slip if name in form else None)
        for name, (title, content) in parts.items()
    )


def cancellation(session: Session, form: Form, published: list[str]) -> Html:
    """For a round that fails. The input may have lost a school that has published seats."""
    schools = list(dict.fromkeys([*session.original.schools, *published]))
    return tag("fieldset", tag("legend", "A school is called off"), _cancelling(schools, form))


def _action(text: str, name: str) -> Html:
    return button(text, name, data_enter=True, data_to_top=True)


def _name(label: str, field: str, form: Form) -> Html:
    return labelled(label, field, entry(field, form.get(field, "")))


def _menu(label: str, field: str, schools: list[str], form: Form, none: str = "choose…") -> Html:
    options = {"": none} | {school: school for school in schools}
    return labelled(label, field, select(field, options, form.get(field), data_live=False))


def _explained(controls: Html, meaning: Message) -> Html:
    return join(controls, tag("p", meaning, class_="aside"))


def _applying(market: picc.Market, schools: list[str], form: Form) -> Html:
    def tick(label: str, name: str, value: str) -> Html:
        box = tag("input", type="checkbox", name=name, value=value, checked=name in form)
        return tag("label", box, f" {label}")

    longest = max(map(len, market.students.values()), default=1)
    choices: list[Content] = []
    for k in range(min(max(longest, 1), _MOST_CHOICES)):
        menu = _menu(f"Choice {k + 1}", f"choice-{k}", schools, form, "none")
        tie = tick("tied with the one before", f"tied-{k}", "1") if k and market.tied else None
        choices.append(tag("div", menu, tie))
    types = words.common_types(market)
    return join(
        bar(_name("Who applies", "applicant", form)),
        tag("div", choices, class_="fields"),
        bar(tick(kind, f"type-{k}", kind) for k, kind in enumerate(types)),
        bar(_action("Add", "apply")),
    )


def _swapping(form: Form) -> Html:
    names = _name("Who swaps", "swapper", form), _name("With whom", "swappee", form)
    meaning = say("page.swap", "Each gets the other's seat, and stays there.")
    return _explained(bar(*names, _action("Swap", "swap")), meaning)


def _admitting(schools: list[str], form: Form) -> Html:
    fields = _name("Who gets in", "admitted", form), _menu("Into", "admitted-to", schools, form)
    meaning = say("page.admit", "If the school is full, a seat is added. Any team comes along.")
    return _explained(bar(*fields, _action("Put them in", "admit")), meaning)


def _cancelling(schools: list[str], form: Form) -> Html:
    menu = _menu("Which school", "cancelled", schools, form)
    meaning = say("page.cancel", "Its students take free seats, and displace nobody.")
    return _explained(bar(menu, _action("Cancel the school", "cancel")), meaning)
