"""The form for a late student, or for a student's new wishes, and its reply."""

from __future__ import annotations

import json

import picc_core as picc
from page import edits
from page.controls import bar, button, entry, identity, labelled, select
from page.edits import spelling, type_columns
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import people
from page.views.allocating.words import (
    MOST_TYPES,
    common_types,
    in_order,
    name_among,
)
from picc_core.basics.messages import say
from picc_core.basics.names import fold, tidy
from picc_core.formats.tables.base.table import Cells
from picc_core.market.model import per_market
from picc_core.report.contacts import Contacts, own_headers
from picc_core.report.markup import Content, Html, join, tag

_MOST_CHOICES = 8
_MOST_COLUMNS = 12


def reply(session: Session, form: Form) -> Choose | None:
    """A ``MarketError`` says why the form cannot be used, and then nothing is kept of it."""
    if "apply" not in form:
        return None
    original, market = session.original, session.market
    columns = _columns(original)
    cells = {h: text for h in columns if (text := tidy(form.get(_field(h), "")))}
    typed = tidy(form.get("applicant", ""))
    name, prefs = typed or name_among(Contacts(original), cells), _prefs(form)
    if not (name and prefs):
        raise picc.MarketError(
            say("page.applicant-incomplete", "Give the student's name, and at least one choice.")
        )
    student = people.find(market, name) or people.find(original, name) or name
    known = market if student in market.students else original
    before = known.details.get(student, {})
    cells = {h: text for h, text in cells.items() if fold(text) != fold(before.get(h, ""))}
    types = set(known.types.get(student, ()))
    if ticked := {value for field, value in form.items() if field.startswith("type-")}:
        in_cells = set(map(spelling, before.values()))
        types = {each for each in types if spelling(each) in in_cells} | ticked
    for header in cells.keys() & type_columns(original):
        cells[header] = _as_spelt(cells[header], common_types(original))
        old = spelling(before.get(header, ""))
        types = {each for each in types if spelling(each) != old} | {cells[header]}
    if not typed and not before and (id_header := _id_header(original)):
        cells[id_header] = ""  # she has given no address, and the name is none
    wishes = {"prefs": prefs, "types": sorted(types), "details": {**before, **cells}}
    return Choose(
        {
            edits.key("student", student): json.dumps(wishes, ensure_ascii=False),
            edits.key("withdrawn", student): None,
        }
    )


def _prefs(form: Form) -> list[list[str]]:
    """An option that is chosen twice counts where it comes first."""
    ties: list[list[str]] = []
    for k in range(_MOST_CHOICES):
        school = form.get(f"choice-{k}")
        if not school or any(school in tie for tie in ties):
            continue
        if ties and form.get(f"tied-{k}"):
            ties[-1].append(school)
        else:
            ties.append([school])
    return ties


def _as_spelt(text: str, others: list[str]) -> str:
    """
    >>> _as_spelt("9 A", ["9a", "9b"]), _as_spelt("9c", ["9a"])
    ('9a', '9c')
    """
    return next((other for other in others if spelling(other) == spelling(text)), text)


@per_market
def _columns(market: picc.Market) -> dict[str, list[str]]:
    """The students' own columns, each with its different cells. A form's time stamp is no use."""
    found = {}
    for header in own_headers(market):
        column = Cells([row.get(header, "") for row in market.details.values()])
        if not column.are_stamps:
            found[header] = list(filter(None, column.distinct))
    return found


def _id_header(market: picc.Market) -> str | None:
    contacts = Contacts(market)
    return next(filter(contacts.is_the_id, contacts.all_headers), None)


def _field(header: str) -> str:
    return f"cell:{header}"


def late_form(session: Session, form: Form, schools: list[str]) -> Html:
    """``schools`` are those that can still be chosen."""
    original = session.original
    columns, of_types = _columns(original), type_columns(original)
    asked = [h for k, h in enumerate(columns) if k < _MOST_COLUMNS or h in of_types]
    who = _id_header(original) or say("late.student", "Student")
    fields = [labelled(who, "applicant", entry("applicant", form.get("applicant", "")))]
    fields += (_cell(header, columns[header], form) for header in asked)
    in_columns = {spelling(text) for header in of_types for text in columns.get(header, ())}
    types = [
        _tick(name, f"type-{k}", name, form)
        for k, name in enumerate(common_types(original))
        if spelling(name) not in in_columns
    ]
    hint = say(
        "late.hint",
        "For a student who is already on the list, the name is enough: these wishes replace the"
        " old ones.",
    )
    return join(
        tag("div", fields, class_="fields"),
        bar(types),
        tag("div", _choices(original, schools, form), class_="fields late-choices"),
        tag("p", hint, class_="aside"),
        bar(button(say("late.add", "Add"), "apply", data_to_top=True)),
    )


def _cell(header: str, texts: list[str], form: Form) -> Html:
    """Where the column has few different cells, they are suggested."""
    name = _field(header)
    if len(texts) > MOST_TYPES:
        return labelled(header, name, entry(name, form.get(name, "")))
    known = identity(name, "known")
    suggestions = tag("datalist", (tag("option", value=text) for text in in_order(texts)), id=known)
    return labelled(header, name, join(entry(name, form.get(name, ""), list=known), suggestions))


def _choices(market: picc.Market, schools: list[str], form: Form) -> list[Content]:
    longest = max(map(len, market.students.values()), default=1)
    menu = {"": say("late.no-choice", "none")} | {school: school for school in schools}
    equally = say("late.tied", "as good as the one before")
    choices: list[Content] = []
    for k in range(min(max(longest, 1), _MOST_CHOICES)):
        name, label = f"choice-{k}", say("sheet.nth-choice", "{rank:ordinal} choice", rank=k + 1)
        choice = labelled(label, name, select(name, menu, form.get(name), data_live=False))
        tie = _tick(equally, f"tied-{k}", "1", form) if k and market.tied else None
        choices.append(tag("div", choice, tie))
    return choices


def _tick(label: str, name: str, value: str, form: Form) -> Html:
    box = tag("input", type="checkbox", name=name, value=value, checked=name in form)
    return tag("label", box, " ", label)
