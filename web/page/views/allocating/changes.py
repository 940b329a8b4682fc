"""The second round: withdrawals, late applicants and new lists, and who moves because of them."""

from __future__ import annotations

import json

import picc_core as picc
from page import edits, problems
from page.controls import bar, button, entry, file_picker, labelled, paged, select, shown
from page.replies import Choose, Form, Reply
from page.session import Session
from page.views.allocating import publishing
from page.views.allocating.frame import framed, lead, onward, own_changes, trouble, warnings
from picc_core.basics.checking import Directory
from picc_core.basics.messages import say
from picc_core.basics.names import fold, tidy
from picc_core.market.model import declared
from picc_core.mechanisms.effects import has_matching
from picc_core.report import results
from picc_core.report.contacts import Contacts
from picc_core.report.document import Notes
from picc_core.report.markup import Content, Html, join, table, tag

_CHANGES_SHOWN, _MOST_CHOICES, _MOST_TYPES = 50, 8, 30
_OTHER_WAYS = (
    "You can also change the seats, edit a row of the result, or open the updated input under its"
    " old name."
)


@framed
def render(session: Session, form: Form) -> Reply:
    if not session.choices.get("published"):
        return _before_publication(session)
    try:
        asked, slip = _asked(session, form), None
    except picc.MarketError as error:
        asked, slip = None, tag("div", problems.show(error.problems), data_announce=True)
    if asked:
        return asked
    try:
        outcome = [
            _outcome(session, form),
            own_changes(session),
            _forms(session.market, form),
            slip,
        ]
    except picc.MarketError as error:
        outcome = [trouble(session, error)]
    return join(outcome, tag("p", _OTHER_WAYS, class_="aside"), _starting_over())


def _before_publication(session: Session) -> Html:
    is_solved = session.has_result() and has_matching(session.result)
    return join(
        tag("p", "Nothing is published yet.", class_="lead"),
        publishing.offer(session) if is_solved else None,
        tag("h3", "If you sent out a result earlier"),
        tag("p", "Give its saved file, its table, or any table of students and their schools."),
        bar(file_picker("Published result", publishing.PICKER)),
    )


def _outcome(session: Session, form: Form) -> Html:
    result = session.result
    sentences = results.changes(result.revision).items if result.revision else []
    some, finder = paged(sentences, form, _CHANGES_SHOWN, noun="change")
    return join(
        lead(session),
        warnings(session),
        publishing.against_saved(session),
        finder if len(sentences) > _CHANGES_SHOWN else None,
        tag("div", shown(Notes("What has changed, and why", some)), class_="changes"),
        _movers(session),
        bar(onward("Send out the changes", "send")) if sentences else None,
        publishing.offer(session),
    )


def _movers(session: Session) -> Html | None:
    """By name, where the sentences can give only an id or an address."""
    result, contacts = session.result, Contacts(session.market)
    moved = [i for i, school in result.matching.items() if school != result.initial[i]]
    if len(moved) > _CHANGES_SHOWN or not any(map(contacts.name, moved)):
        return None
    rows = [
        [contacts.name(i), i, result.initial[i] or "no school", result.matching[i]] for i in moved
    ]
    return table("Who moves", ["Name", "Student", "Published", "Now"], rows)


def _asked(session: Session, form: Form) -> Choose | None:
    if "leave" in form:
        student = declared("student", session.market.students, _meant(session, form, "leaver"))
        return Choose({edits.key("withdrawn", student): "1"})
    if "apply" not in form:
        return None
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


def _forms(market: picc.Market, form: Form) -> Html:
    def text(label: str, name: str) -> Html:
        return labelled(label, name, entry(name, form.get(name, "")))

    def tick(label: str, name: str, value: str) -> Html:
        box = tag("input", type="checkbox", name=name, value=value, checked=name in form)
        return tag("label", box, f" {label}")

    schools = {"": "none"} | {school: school for school in market.schools}
    longest = max(map(len, market.students.values()), default=1)
    choices: list[Content] = []
    for k in range(min(max(longest, 1), _MOST_CHOICES)):
        name = f"choice-{k}"
        menu = labelled(
            f"Choice {k + 1}", name, select(name, schools, form.get(name), data_live=False)
        )
        tie = tick("tied with the one before", f"tied-{k}", "1") if k and market.tied else None
        choices.append(tag("div", menu, tie))
    types = sorted(frozenset().union(*set(market.types.values())))[:_MOST_TYPES]
    return join(
        tag(
            "fieldset",
            tag("legend", "A withdrawal"),
            bar(text("Who withdraws", "leaver"), button("Withdraw", "leave")),
        ),
        tag(
            "fieldset",
            tag("legend", "A late applicant, or a new list"),
            bar(text("Who applies", "applicant")),
            tag("div", choices, class_="fields"),
            bar(tick(kind, f"type-{k}", kind) for k, kind in enumerate(types)),
            bar(button("Add", "apply")),
        ),
    )


def _starting_over() -> Html:
    return tag(
        "details",
        tag("summary", "Replace or forget the published result"),
        bar(file_picker("Published result", publishing.PICKER)),
        tag("p", "Without it, the allocation starts afresh, and students may lose their seats."),
        bar(button("Forget the published result", "unpublish")),
    )
