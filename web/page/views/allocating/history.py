"""A coordinator's own changes, in words, and undoing each of them.

One change may set several choices, or replace a value. So it leaves a record beside them, the
choice ``decided:undo:N``. Links and drafts store it, so its meaning must not change.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import NamedTuple

from page import edits, rounds
from page.controls import button
from page.replies import Choose
from page.session import Session
from page.views.allocating import words
from picc_core.basics.messages import Message, say, say_counted
from picc_core.report.markup import Html, tag

Choices = Mapping[str, str | None]

_RECORD, _NUMBER = "undo", "[0-9]{1,9}"
_LATEST = 3


class Change(NamedTuple):
    key: str
    """Of its record, or of its one choice."""
    text: Message
    choices: list[str]


def recorded(session: Session, changes: Choices) -> Choose:
    """Make these changes so that one press undoes them all."""
    if all(session.choices.get(key) == value for key, value in changes.items()):
        return Choose({})
    numbers = [n for n in rounds.decided(session.choices, _RECORD) if re.fullmatch(_NUMBER, n)]
    key = rounds.key(_RECORD, str(max(map(int, numbers), default=0) + 1))
    return Choose({**changes, key: record_of(session.choices, changes)})


def record_of(choices: Mapping[str, str], changes: Choices) -> str:
    was = {key: choices.get(key) for key in changes}
    return json.dumps({"version": 1, "now": changes, "was": was}, ensure_ascii=False)


def undone(session: Session, key: str) -> Choose:
    return Choose({**_to_restore(session.choices, key), key: None})


def _to_restore(choices: Mapping[str, str], key: str) -> Choices:
    return earlier(choices, key) if key.startswith(rounds.key(_RECORD, "")) else {}


def earlier(choices: Mapping[str, str], key: str) -> Choices:
    """The earlier values of those choices of a record that nothing has changed since."""
    try:
        record = json.loads(choices.get(key, ""))
    except (ValueError, RecursionError):
        return {}
    match record:
        case {"version": 1, "now": dict(now), "was": dict(was)}:
            return {
                choice: value
                for choice, value in was.items()
                if isinstance(value, str | None) and choices.get(choice) == now.get(choice)
            }
    return {}


def changes(session: Session, with_seats: bool = True) -> list[Change]:
    """The latest first. Without ``with_seats``, what was typed under Seats is left out."""
    choices = session.choices
    texts = words.by_choice(session.original, choices)
    found = []
    for key in reversed(list(choices)):
        own = [choice for choice in _to_restore(choices, key) or [key] if choice in texts]
        if own and (with_seats or not _is_of_seats(key)):
            first, *others = [texts.pop(choice) for choice in own]
            found.append(Change(key, first.then(*others), own))
    return found


def _is_of_seats(key: str) -> bool:
    kinds = [edits.parted(kind)[0] for kind in edits.among({key: ""})]
    return any(kind not in (*edits.OF_STUDENTS, "cancelled") for kind in kinds)


def undo_button(change: Change, **attributes: str | bool | None) -> Html:
    label = say("history.undo-this", "Undo: {change}", change=change.text)
    text = say("history.undo", "Undo")
    return button(text, "undo", change.key, class_="quiet", aria_label=label, **attributes)


def listing(session: Session, with_seats: bool = True) -> Html | None:
    items = [tag("li", each.text, " ", undo_button(each)) for each in changes(session, with_seats)]
    if not items:
        return None
    latest, older = items[:_LATEST], items[_LATEST:]
    more = say_counted(
        "history.earlier", "{count} earlier change", "{count} earlier changes", len(older)
    )
    return tag(
        "div",
        tag("h3", say("history.title", "Your changes")),
        tag("ul", latest),
        tag("details", tag("summary", more), tag("ul", older)) if older else None,
        class_="own-changes",
    )
