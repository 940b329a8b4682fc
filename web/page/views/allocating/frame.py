"""What the views on this path share: going on, undoing, and a way back from any error."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps

import picc_core as picc
from page import edits, problems
from page.controls import bar, button, shown
from page.replies import Choose, Form, Reply
from page.session import Session
from page.views.allocating import publishing
from picc_core.basics.messages import Message, say, verbatim
from picc_core.basics.prose import counted
from picc_core.mechanisms.closing import MINIMUM
from picc_core.report.contacts import Contacts
from picc_core.report.document import Notes
from picc_core.report.markup import Html, join, tag
from picc_core.report.summary import headline

Render = Callable[[Session, Form], Reply]

BOUNDS = {
    "reserves": "Reserve for {}",
    "quotas": "Quota of {}",
    "min": "Soft minimum of {}",
    "max": "Soft maximum of {}",
}
TITLES = {
    "capacity": "Seats",
    "minimum": "Minimum",
    "keep_open": "Keep open",
    "only": "Who may join",
    "supervisor": "Supervisor",
    "limit": "Limit",
}
_LATEST = 3


def framed(render: Render) -> Render:
    @wraps(render)
    def framed_render(session: Session, form: Form) -> Reply:
        if session.has_market() and session.unopened:
            return publishing.take_over(session)
        if "to" in form:
            return Choose({}, form["to"])
        if "undo" in form:
            return Choose({form["undo"]: None})
        if "unminimum" in form:
            return Choose({edits.key("minimum", form["unminimum"]): ""})
        try:
            return publishing.reply(session, form) or render(session, form)
        except picc.MarketError as error:
            if not session.has_market():
                raise
            return trouble(session, error)

    return framed_render


def onward(text: str, view: str, style: str | None = None) -> Html:
    return button(text, "to", view, class_=style, key=(view, text))


def lead(session: Session) -> Html:
    text = session.keep("headline", None, lambda: headline(session.result))
    return tag("p", text, class_="lead", data_announce=True)


def warnings(session: Session) -> Html:
    """What may not be as the input asked. Nothing should be sent out without a look at it."""
    notes = dict.fromkeys([*session.result.market.notes, *session.result.notes])
    found = [note for note in notes if verbatim(note).severity == "warning"]
    return shown(Notes("Warnings", found, is_warning=True))


def trouble(session: Session, error: picc.MarketError) -> Html:
    short = [str(each.path[1]) for each in error.problems if each.fix == MINIMUM]
    is_published = bool(session.choices.get("published"))
    return join(
        problems.show(error.problems, session.choices),
        bar(
            (button(f"Keep {s} open", f"set:{edits.key('keep_open', s)}") for s in short),
            (button(f"Drop the minimum of {s}", "unminimum", s) for s in short),
            onward("Set the seats", "seats") if short or session.edits or is_published else None,
            onward("Go to the published result", "changes") if is_published else None,
        ),
        own_changes(session),
    )


def own_changes(session: Session) -> Html | None:
    """Each edit in words, the latest first, with a button that undoes it."""
    changes = session.edits
    if not changes:
        return None
    contacts = Contacts(session.original)
    words = {
        edits.key(kind, name): _in_words(session.original, changes, contacts, kind, name)
        for kind, values in changes.items()
        for name in values
    }
    items = [
        tag(
            "li", text, " ", button("Undo", "undo", key, class_="quiet", aria_label=f"Undo: {text}")
        )
        for key in reversed(list(session.choices))
        if (text := words.get(key))
    ]
    earlier = tag("summary", counted(len(items) - _LATEST, "earlier change"))
    return tag(
        "div",
        tag("h3", "Your changes"),
        tag("ul", items[:_LATEST]),
        tag("details", earlier, tag("ul", items[_LATEST:])) if items[_LATEST:] else None,
        class_="own-changes",
    )


def title_of(kind: str) -> str:
    head, group = edits.parted(kind)
    return BOUNDS[head].format(group) if head in BOUNDS else TITLES.get(head, head)


def place_of(kind: str, name: str) -> str:
    """Which cell of the grid this is, in words."""
    joint = "of" if kind in ("supervisor", "limit") else "at"
    return f"{title_of(kind)} {joint} {name or 'every school'}"


def _in_words(
    original: picc.Market, changes: edits.Edits, contacts: Contacts, kind: str, name: str
) -> Message:
    value = changes[kind][name]
    if edits.parted(kind)[0] in edits.OF_STUDENTS:
        is_known = name in original.students or name in changes.get("student", ())
        text = _of_student(contacts.name(name) or name, kind, value, name in original.students)
    else:
        is_known = kind == "limit" or name == edits.EVERY or name in original.schools
        text = _of_school(name, kind, value)
    gone = say("edited.name-gone", "The input no longer has that name.")
    return text if is_known else text.then(gone)


def _of_student(who: str, kind: str, value: str, is_in_input: bool) -> Message:
    match edits.parted(kind):
        case "student", _ if is_in_input:
            return say("edited.list", "{who} has a new list.", who=who)
        case "student", _:
            return say("edited.late", "{who} applied late.", who=who)
        case "fixed", _ if value:
            return say("edited.fixed", "{who} is fixed at {school}.", who=who, school=value)
        case "fixed", _:
            return say("edited.released", "{who} is no longer fixed.", who=who)
        case "never", school if value:
            return say("edited.never", "{who} is never to get {school}.", who=who, school=school)
        case "never", school:
            return say(
                "edited.allowed", "{who} does not rule out {school}.", who=who, school=school
            )
        case "team", _ if value:
            return say("edited.team", "{who} is in the team {team}.", who=who, team=value)
        case "team", _:
            return say("edited.no-team", "{who} is in no team.", who=who)
    return say("edited.withdrawn", "{who} has withdrawn.", who=who)


def _of_school(name: str, kind: str, value: str) -> Message:
    match edits.parted(kind):
        case "keep_open", _ if value:
            return say("edited.kept-open", "{school} is kept open.", school=name)
        case "keep_open", _:
            return say("edited.may-close", "{school} may close.", school=name)
        case "only", group if value:
            return say("edited.ticked", "{type} may join {school}.", type=group, school=name)
        case "only", group:
            return say(
                "edited.unticked", "{type} has no tick at {school}.", type=group, school=name
            )
    cell = place_of(kind, name)
    if value:
        return say("edited.cell", "{cell}: {value}.", cell=cell, value=value)
    if kind == "capacity" or name == edits.EVERY:
        return say("edited.cell-as-given", "{cell}: as in the input.", cell=cell)
    return say("edited.cell-empty", "{cell}: none.", cell=cell)
