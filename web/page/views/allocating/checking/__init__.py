"""The step Check: what was understood of the input, with controls to correct it."""

from __future__ import annotations

import picc_core as picc
from page import edits, problems
from page.controls import bar, button, download, whole
from page.replies import Choose, Form, OpenMarket, Reply
from page.session import Session
from page.views.allocating.checking import answers, options, rows, sheet
from page.views.allocating.frame import framed, onward
from picc_core.basics.errors import MOST_PROBLEMS
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.inspection import Inspection, record
from picc_core.formats.questions import Question
from picc_core.report.contacts import Contacts
from picc_core.report.markup import Html, join, tag


@framed
def render(session: Session, form: Form) -> Reply:
    if "as-text" in form:
        return OpenMarket(picc.dumps(session.market, "text"))
    if "save" in form:
        return download(session.market, say("check.file-name", "input"), form["save"])
    if chosen := sheet.reply(form) or rows.pin(session):
        return chosen
    try:
        market = session.original
    except picc.MarketError as error:
        return _unfinished(session, form, record(session.survey, None, error.problems))
    change = options.reply(session, form)
    if isinstance(change, Choose):
        return change
    contacts = Contacts(market)
    found = record(session.survey, market, name_of=lambda i: contacts.name(i) or i)
    lead = say_counted(
        "check.students",
        "{count} student was found.",
        "{count} students were found.",
        len(market.students),
    ).then(
        say_counted(
            "check.options",
            "There is {count} option.",
            "There are {count} options.",
            len(market.schools),
        )
    )
    return _step(
        lead,
        rows.lost(session),
        _warnings(session, market),
        sheet.tables(session, found, form),
        tag("h3", say("check.in-words", "Do these students look right?")),
        tag("ul", (tag("li", each) for each in found.students), class_="in-words"),
        _notices(market, contacts),
        options.listing(session, form, change),
        answers.given(session),
        _for_other_programs(session),
        tag(
            "div",
            onward(say("check.next", "Next: seats and rules"), "seats", "primary"),
            class_="going-on",
        ),
    )


def _step(lead: Message, *parts: Html | None) -> Html:
    heading = tag("h2", say("step.check", "Check"))
    return tag(
        "div", heading, tag("p", lead, class_="lead", data_announce=True), parts, class_="checking"
    )


def _unfinished(session: Session, form: Form, found: Inspection) -> Html:
    questions = [each for each in found.problems if isinstance(each, Question)]
    skipped = whole(form, "skipped", 0, 0, MOST_PROBLEMS)
    first = questions[skipped % len(questions)] if questions else found.problems[0]
    lead = say("check.faults", "Something in the input has to be put right first.")
    if questions:
        lead = say(
            "check.questions", "picc is not sure of everything, and would rather ask than guess."
        )
    return _step(
        lead,
        rows.lost(session),
        problems.show(found.problems, session.choices, skipped),
        sheet.tables(session, found, form, first.place),
        answers.given(session),
    )


def _warnings(session: Session, market: picc.Market) -> Html:
    notes = [note for note in market.notes if note.severity == "warning"]
    warnings = [tag("li", note, " ", sheet.dismissal(session, note)) for note in notes]
    title = tag("strong", say("check.unhonoured", "Not taken into account"))
    encoding = session.choices.get("encoding")
    is_guessed = any(note.code == "encoding.inferred" for note in market.notes)
    return join(
        tag("div", title, tag("ul", warnings), class_="problems") if warnings else None,
        bar(problems.encoding_menu(encoding)) if encoding or is_guessed else None,
    )


def _notices(market: picc.Market, contacts: Contacts) -> Html | None:
    """Without those that the sheet and the list of options show better."""
    shown = (*sheet.SHOWN_NOTICES, *options.SHOWN_NOTICES)
    notes = [note for note in market.notes if note.severity != "warning" and note.code not in shown]
    heading = tag("h3", say("check.noticed", "What picc noticed"))
    items = (tag("li", contacts.with_names(note)) for note in notes)
    return join(heading, tag("ul", items, class_="noticed")) if notes else None


def _for_other_programs(session: Session) -> Html | None:
    if edits.lacks_seats(session.original, session.edits):
        return None
    return tag(
        "details",
        tag("summary", say("check.export", "The input in picc's own formats")),
        bar(
            button(say("check.save-text", "Save as text"), "save", "txt"),
            button(say("check.save-json", "Save as JSON"), "save", "json"),
            button(say("check.as-text", "Edit a copy as text"), "as-text"),
        ),
    )
