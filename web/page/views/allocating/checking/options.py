"""The options that were found. Each can be renamed, merged into another, or removed."""

from __future__ import annotations

import picc_core as picc
from page import edits, problems, rounds
from page.controls import bar, button, entry, labelled, paged, select
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import history
from picc_core.basics.checking import Directory
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.names import fold, nearest, tidy
from picc_core.market.renaming import MERGE, REMOVE, REMOVED, RENAME
from picc_core.report.markup import Html, join, tag

SHOWN_NOTICES = ("tables.named-schools", RENAME, MERGE, REMOVE)
_ROWS = 60
_PREFIX = "renamed:"
_DROPPED = "dropped"


def reply(session: Session, form: Form) -> Choose | picc.MarketError | None:
    """The answer to this module's buttons, or why it cannot be done."""
    if _is_published(session):
        return None
    if old := form.get("unrename"):
        return _undone(session, old)
    typed = {
        "rename": tidy(form.get("new-name", "")),
        "merge": form.get("merge-into", ""),
        "remove": REMOVED,
    }
    for action, new in typed.items():
        if (old := form.get(action)) and new and new != old:
            try:
                return _changed(session, old, new)
            except picc.MarketError as error:
                return error
    return None


def _is_published(session: Session) -> bool:
    """Published seats go by the options' names."""
    return bool(session.choices.get(rounds.SEATS) or session.choices.get(rounds.TIMETABLE))


def _changed(session: Session, old: str, new: str) -> Choose:
    market = session.original
    other = Directory("school", market.schools.keys() - {old}).find(new)
    if not other and _PREFIX + new in session.choices:
        raise picc.MarketError(
            say(
                "options.name-used",
                "An option was called {name:quoted} before. Undo that change instead.",
                name=new,
            )
        )
    target = None if new == REMOVED else other or new
    changes = {_PREFIX + old: other or new}
    _ = session.under({**session.choices, **changes}).original  # raises, if it cannot be read
    followed = edits.following(session.choices, old, target, is_merge=bool(other))
    if followed and (other or target is None):  # its edits go, and an undo must bring them back
        changes[rounds.key(_DROPPED, old)] = history.record_of(session.choices, followed)
    return Choose({**changes, **followed})


def _undone(session: Session, old: str) -> Choose:
    changes: dict[str, str | None] = {_PREFIX + old: None, rounds.key(_DROPPED, old): None}
    changes |= history.earlier(session.choices, rounds.key(_DROPPED, old))
    for note in session.original.notes:
        if note.code == RENAME and note.values["old"] == old:
            changes |= edits.following(session.choices, note.values["new"], old)
    return Choose(changes)


def listing(session: Session, form: Form, refusal: picc.MarketError | None) -> Html:
    """The rarest come last, since a slip of the pen is named by few."""
    market, is_published = session.original, _is_published(session)
    by_demand = sorted(market.schools, key=lambda school: -len(market.applicants[school]))
    shown, finder = paged(by_demand, form, _ROWS, noun="option")
    opened = next(filter(None, map(form.get, ("option", "rename", "merge", "remove"))), None)
    items = []
    for school in shown:
        count = len(market.applicants[school])
        demand = say_counted("options.listed-by", "listed by {count}", "listed by {count}", count)
        row = tag(
            "div",
            tag("span", school),
            tag("span", demand, class_="aside"),
            None if is_published else _opener(school, school == opened),
        )
        is_open = school == opened and not is_published
        items.append(tag("li", row, _editor(market, school, refusal) if is_open else None))
    hint = say(
        "options.hint", "You can rename an option, merge two that are the same, or remove one."
    )
    if is_published:
        hint = say(
            "options.published",
            "The allocation is published, so the options keep their names. Cancel one under"
            " Changes.",
        )
    return tag(
        "section",
        tag("h3", say("options.heading", "The options")),
        tag("p", hint, class_="aside"),
        finder if len(market.schools) > _ROWS else None,
        tag("ul", items, class_="option-list"),
        _done(market, can_undo=not is_published),
    )


def _opener(school: str, is_open: bool) -> Html:
    return button(
        say("answered.change", "Change"),
        "option",
        "" if is_open else school,
        key=school,
        class_="quiet",
        aria_label=say("options.change", "Change {option}", option=school),
        aria_expanded=str(is_open).lower(),
    )


def _editor(market: picc.Market, school: str, refusal: picc.MarketError | None) -> Html:
    others = [other for other in market.schools if other != school]
    menu = {"": problems.CHOOSE} | {other: other for other in others}
    merging = bar(
        labelled(
            say("options.same-as", "It is the same as"),
            "merge-into",
            select("merge-into", menu, _likely_meant(school, others), data_live=False),
        ),
        button(say("options.merge", "Merge"), "merge", school),
    )
    return tag(
        "div",
        bar(
            labelled(
                say("options.new-name", "New name"), "new-name", entry("new-name", school, size=32)
            ),
            button(say("options.rename", "Rename"), "rename", school, data_enter=True),
        ),
        merging if others else None,
        bar(button(say("options.remove", "Remove it from all wishes"), "remove", school)),
        tag("div", problems.show(refusal.problems), data_announce=True) if refusal else None,
        class_="finding",
    )


def _likely_meant(school: str, others: list[str]) -> str | None:
    """
    >>> _likely_meant("Robots", ["Boots", "Lego robots for beginners"])
    'Lego robots for beginners'
    """
    longer = (other for other in others if f" {fold(school)}" in f" {fold(other)}")
    return next(longer, None) or nearest(school, others)


def _done(market: picc.Market, can_undo: bool) -> Html | None:
    """A new name cannot be taken back while a later change goes by it."""
    notes: list[Message] = [note for note in market.notes if note.code in (RENAME, MERGE, REMOVE)]
    items = []
    for k, note in enumerate(notes):
        later = {name for each in notes[k + 1 :] for name in each.values.values()}
        is_needed = note.code == RENAME and note.values["new"] in later
        label = say("options.undo-this", "Undo: {change}", change=note)
        undo = button(
            say("options.undo", "Undo"),
            "unrename",
            note.values["old"],
            class_="quiet",
            aria_label=label,
        )
        items.append(tag("li", note, " ", undo if can_undo and not is_needed else None))
    return join(tag("ul", items, class_="answered")) if items else None
