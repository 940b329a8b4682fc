"""What she has said about rows. It follows them into a later export, or she is told."""

from __future__ import annotations

from collections.abc import Sequence

from page import choices, merging
from page.controls import button
from page.replies import Choose
from page.session import Session
from picc_core.basics.messages import say
from picc_core.formats.loading import Reading
from picc_core.formats.raw import Source
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.tables.layout.pinned_rows import located, pin_of, pinned
from picc_core.report.markup import Html, tag

_PREFIX = "rows:"


def pin(session: Session) -> Choose | None:
    """Buttons and questions name lines. Those are pinned while they still hold the same rows."""
    changes: dict[str, str | None] = {}
    for key, role in session.choices.items():
        name = key.removeprefix(_PREFIX)
        if name != key and role and not pin_of(name):
            changes[key] = None
            if lasting := pinned(name, _sheets(session)):
                changes[_PREFIX + lasting] = role
    return Choose(changes) if changes and session.has_tables() else None


def left_out(session: Session, sheet: str) -> dict[int, str]:
    """The first line of each run of rows that is left out, and the choice that leaves it out."""
    return {
        lines[0]: _PREFIX + name
        for name, lines in _places(session).items()
        if lines and (found := pin_of(name)) and found.sheet == sheet
    }


def lost(session: Session) -> Html | None:
    items = []
    for name, lines in _places(session).items():
        if not lines and (found := pin_of(name)):
            text = say(
                "rows.lost",
                "What you left out as row {lines:digits} ({words}) has changed, moved apart or"
                " gone. Nothing is left out in its place. If it is still there, leave it out"
                " again.",
                lines=found.lines,
                words=found.words or found.sheet,
            )
            seen = say("rows.seen", "Understood")
            items.append(tag("li", text, " ", button(seen, f"set:{_PREFIX}{name}", "")))
    return tag("div", tag("ul", items), class_="problems", data_announce=True) if items else None


def _places(session: Session) -> dict[str, Sequence[int]]:
    """Of the rows that are left out, be it here or in the saved file."""
    saved = session.saved_file
    earlier = merging.answers_for(saved, _forms(session)) if saved and _forms(session) else {}
    roles = choices.options({**earlier, **session.choices}, 0).get("rows", {})
    names = tuple(name for name, role in roles.items() if role == Role.IGNORE)
    return session.keep("rows", names, lambda: located(names, _sheets(session))) if names else {}


def _forms(session: Session) -> list[Source]:
    saved = session.saved_file
    return [each for each in session.sources if not (saved and each is saved.source)]


def _sheets(session: Session) -> list[Sheet]:
    return Reading(_forms(session), choices.options(session.choices, 0)).sheets()
