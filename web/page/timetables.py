"""The timetable of the market on the page, and the published one as the shell remembers it.

Links and drafts store the choice ``timetable``, so its meaning must not change.
"""

from __future__ import annotations

import json
from typing import Any
from zlib import crc32

import picc_core as picc
from page import rounds
from page.replies import Choose
from page.session import Session
from picc_core.basics.messages import say
from picc_core.formats import json_format
from picc_core.formats.saved_files import are_seats, are_sessions
from picc_core.saved import timetables as saved_timetables
from picc_core.saved.timetables import SavedSchedule, sessions_from
from picc_core.schedules.allocation import ScheduleSettings, allocate_seats
from picc_core.schedules.dispatch import require_plain


def saved(session: Session) -> SavedSchedule | None:
    found = filter(None, map(saved_timetables.opened, session.sources))
    return session.keep("saved timetable", None, lambda: next(found, None))


def terms(session: Session) -> ScheduleSettings:
    if (kept := saved(session)) and is_unopened(session):
        return kept.terms
    first = ScheduleSettings(session.seed, session.goal, bool(session.choices.get("fill")))
    if not session.choices.get(rounds.TIMETABLE):
        return first
    data = json_format.parse(session.choices[rounds.TIMETABLE], "The published timetable")
    if not (
        isinstance(data, dict)
        and are_seats(data.get("seats"))
        and are_sessions(data.get("cancelled"))
    ):
        raise picc.MarketError(
            say(
                "page.published-damaged",
                "The published result is damaged. Give it again, under Changes.",
            )
        )
    return first._replace(published=data["seats"], cancelled=sessions_from(data["cancelled"]))


def cancellations(session: Session) -> list[str]:
    """Those that have been made since the timetable was published."""
    return sorted(rounds.decided(session.choices, rounds.CANCEL))


def schedule(session: Session) -> picc.Schedule:
    def compute() -> picc.Schedule:
        require_plain(session.lottery, has_decisions=False)
        return allocate_seats(
            session.market, terms(session), session.progress, cancellations(session)
        )

    name = _name(session)
    for stale in [each for each in session.kept if each.startswith("schedule ") and each != name]:
        del session.kept[stale]
    return session.keep(name, None, compute)


def _name(session: Session) -> str:
    """To keep the timetable under. It holds the choices that a session does not watch."""
    published, opened = map(session.choices.get, (rounds.TIMETABLE, "opened"))
    return f"schedule {_mark([published, opened, cancellations(session)])}"


def _mark(value: object) -> str:
    return f"{crc32(json.dumps(value).encode()):08x}"


def is_unopened(session: Session) -> bool:
    """Whether the input is a saved timetable whose settings the page has yet to take over."""
    return (kept := saved(session)) is not None and session.choices.get("opened") != _mark(kept)


def take_over(session: Session, changes: dict[str, str | None]) -> Choose:
    """These changes, and those that put the saved file's settings into the page."""
    kept = saved(session)
    assert kept
    return choose(session, kept.terms, None, changes | {"opened": _mark(kept)})


def choose(
    session: Session,
    new: ScheduleSettings,
    view: str | None,
    more: dict[str, str | None] | None = None,
) -> Choose:
    """The changes that put these terms in place of the current ones."""
    changes = rounds.choices_for(session.choices, None) | (more or {})
    sent = {"seats": new.published, "cancelled": [each.to_dict() for each in new.cancelled]}
    text = json.dumps(sent, ensure_ascii=False, separators=(",", ":"))
    changes[rounds.TIMETABLE] = None if new.published is None else text
    changes |= rounds.goal_choice(new.goal)
    changes["fill"] = "1" if new.fill else None
    return Choose(changes, view, rounds.held_seed(new.seed), "single")


def status(session: Session) -> dict[str, Any] | None:
    """What stands under Run, once the timetable has been tried."""
    if not (session.has(_name(session)) and session.is_timetable):
        return None
    try:
        result = schedule(session)
    except picc.MarketError as error:
        text = say("status.not-solved", "Not solved. {problem}", problem=error.problems[0])
        return {"status": str(text), "state": "error", "marks": []}
    if not result.stable:
        text = say("status.timetable-unstable", "The timetable has no clash, but it is not stable.")
    elif result.revision:
        text = say(
            "status.timetable-revised",
            "The timetable is verified: no clash, and stable with the published seats kept.",
        )
    else:
        text = say("status.timetable", "The timetable is verified: no clash, and stable.")
    return {"status": str(text), "state": "verified" if result.stable else "idle", "marks": []}
