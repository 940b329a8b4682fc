"""The columns that say who answered, as each kind of form puts them before the answers."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime, timedelta

from benchmarks.forms.model import Cell, Column, Form, Person

Product = Callable[[Form], list[Column]]


def personal(
    form: Form, header: str, value: Callable[[Person], Cell], role: str = "ignore"
) -> Column:
    """A column that has one value for each person, in each of their rows."""
    values = {person: value(person) for person in form.people}
    return Column(header, [values[person] for person in form.row_owners], role)


def moments(form: Form) -> list[datetime]:
    """When each row was sent, in order."""
    sent = [datetime(2026, 5, 4, 8)]
    for _ in form.row_owners:
        sent.append(sent[-1] + timedelta(seconds=form.random.randint(20, 30_000)))
    return sent[1:]


def row_numbers(form: Form, header: str) -> Column:
    return Column(header, [*range(1, len(form.row_owners) + 1)], "student")


def names(form: Form) -> list[Column]:
    whole = personal(form, form.word("name"), lambda p: p.name, "student")
    first = personal(form, form.word("first"), lambda p: p.first, "student")
    last = personal(form, form.word("last"), lambda p: p.last, "student")
    number = personal(form, form.word("number"), lambda p: p.number, "student")
    return form.random.choice(
        [
            *([[whole]] * 3),
            *([first, last], [last, first], [whole, first, last]),
            *([number], [number, whole], [number, last, first]),
        ]
    )


def _emails(form: Form, header: str) -> Column:
    return personal(form, header, lambda person: person.email, "student")


def hand_kept(form: Form) -> list[Column]:
    return names(form)


def google_forms(form: Form) -> list[Column]:
    sent = Column(form.word("timestamp"), [*moments(form)])
    emails = [_emails(form, form.language.words("email")[0])] if form.chance(0.7) else []
    return [sent, *emails, *names(form)]


def microsoft_forms(form: Form) -> list[Column]:
    number, start, end, email, name = form.language.words("microsoft")
    begun = moments(form)
    ended = [moment + timedelta(seconds=form.random.randint(5, 19)) for moment in begun]
    columns = [row_numbers(form, number), Column(start, [*begun]), Column(end, [*ended])]
    if form.chance(0.7):
        return [*columns, _emails(form, email), personal(form, name, lambda p: p.name, "student")]
    nobody = [personal(form, email, lambda _: "anonymous"), personal(form, name, lambda _: "")]
    # The product numbers a question whose title one of its own columns has.
    own = names(form)
    for column in own:
        column.header += "2" if column.header in (number, name) else ""
    return [*columns, *nobody, *own]


def limesurvey(form: Form) -> list[Column]:
    number, sent, page, language, seed = form.language.words("limesurvey")
    return [
        row_numbers(form, number),
        Column(sent, [str(moment) for moment in moments(form)]),
        personal(form, page, lambda _: 1),
        personal(form, language, lambda _: "en"),
        personal(form, seed, lambda _: form.random.randrange(10**7, 2 * 10**9)),
        *names(form),
    ]


def nextcloud(form: Form) -> list[Column]:
    return [
        personal(form, "User ID", lambda person: person.email, "student"),
        personal(form, "User display name", lambda person: person.name, "student"),
        Column("Timestamp", [f"{moment.isoformat()}+02:00" for moment in moments(form)]),
    ]


def web_form(form: Form) -> list[Column]:
    """As form builders for web sites save it, with what the server knew."""
    random = form.random
    return [
        personal(form, "Submission ID", lambda _: f"{random.getrandbits(48):012x}", "student"),
        Column("Submission Date", [f"{moment:%b %d, %Y}" for moment in moments(form)]),
        personal(form, "IP", lambda _: f"192.0.2.{random.randint(1, 254)}"),
        personal(form, "Browser", lambda _: random.choice(["Firefox", "Safari", "Chrome"])),
        *names(form),
    ]


def learning_platform(form: Form) -> list[Column]:
    return [
        personal(form, "Response", lambda person: person.number + 70_000, "student"),
        Column("Submitted on:", [*moments(form)]),
        personal(form, "Institution", lambda _: ""),
        personal(form, "Course", lambda _: "Year 9"),
        personal(form, "Group", lambda _: form.random.choice(["Group A", "Group B"])),
        personal(form, "Full name", lambda person: person.name, "student"),
        personal(form, "Username", lambda person: f"u{person.number}", "student"),
    ]


PRODUCTS: list[Product] = [
    *(hand_kept,) * 5,
    *(google_forms,) * 3,
    *(microsoft_forms,) * 2,
    *(limesurvey, nextcloud, web_form, learning_platform),
]
