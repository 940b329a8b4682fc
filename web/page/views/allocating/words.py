"""How types, cells of the grid, and a coordinator's own edits and decisions are written."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping

import picc_core as picc
from page import edits, rounds
from picc_core.basics.messages import Message, say, say_counted
from picc_core.mechanisms.publication import Standing
from picc_core.report.contacts import Contacts
from picc_core.wording import changes as wording

_MOST_TYPES = 30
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


def by_choice(original: picc.Market, choices: Mapping[str, str]) -> dict[str, Message]:
    """For each choice that is an edit or a decision."""
    changes, contacts = edits.among(choices), Contacts(original)
    found = {
        edits.key(kind, name): _in_words(original, changes, contacts, kind, name)
        for kind, values in changes.items()
        for name in values
    }

    def who(student: str) -> str:
        return contacts.name(student) or student

    for school in rounds.decided(choices, rounds.CANCEL):
        found[rounds.key(rounds.CANCEL, school)] = wording.cancelled(school)
    for first, second in rounds.decided(choices, rounds.SWAP).items():
        text = say("edited.swap", "{students:and} swap.", students=[who(first), who(second)])
        found[rounds.key(rounds.SWAP, first)] = text
    for student, school in rounds.decided(choices, rounds.ADMIT).items():
        text = say(
            "edited.admitted", "{who} is put into {school}.", who=who(student), school=school
        )
        found[rounds.key(rounds.ADMIT, student)] = text
    return found


def standing(market: picc.Market, decided: Standing) -> list[Message]:
    """As far as it still bears on the market."""
    found = list(map(wording.cancelled, decided.cancelled))
    contacts = Contacts(market)
    for student, school in decided.fixed.items():
        if student in market.students and school not in decided.cancelled:
            who = contacts.name(student) or student
            found.append(
                say("standing.fixed", "{who} was put at {school}.", who=who, school=school)
            )
    for school, seats in decided.capacities.items():
        if school not in decided.cancelled:
            found.append(
                say_counted(
                    "standing.seats",
                    "{school} was raised to {count} seat.",
                    "{school} was raised to {count} seats.",
                    seats,
                    school=school,
                )
            )
    for name, limit in decided.limits.items():
        found.append(
            say(
                "standing.limit",
                "The limit of {name} was raised to {limit}.",
                name=name,
                limit=limit,
            )
        )
    return found


def common_types(market: picc.Market) -> list[str]:
    counts = Counter(kind for kinds in market.types.values() for kind in kinds)
    return in_order(name for name, _ in counts.most_common(_MOST_TYPES))


def in_order(types: Iterable[str]) -> list[str]:
    """
    >>> in_order(["10a", "new", "9b"])
    ['9b', '10a', 'new']
    """
    return sorted(types, key=lambda name: re.sub("[0-9]+", lambda n: n[0].zfill(9), name))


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
    if kind == "cancelled":
        return wording.cancelled(name)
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
