"""How types, cells of the grid, and a coordinator's own edits and decisions are written."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping

import picc_core as picc
from page import edits, rounds
from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say, say_counted, verbatim
from picc_core.basics.names import tidy
from picc_core.market.model import per_market
from picc_core.mechanisms.publication import Standing
from picc_core.report.contacts import Contacts, naturally
from picc_core.wording import changes as wording

MOST_TYPES = 80
"""More than the classes of a large school."""
_TITLES = {
    "capacity": say("grid.seats", "Seats"),
    "minimum": say("grid.minimum", "Minimum"),
    "keep_open": say("grid.keep-open", "Runs below its minimum"),
    "sessions": say("grid.times", "Times"),
    "course": say("grid.course", "Course"),
    "only": say("grid.only", "Who may join"),
    "supervisor": say("grid.supervisor", "Supervisor"),
    "limit": say("grid.limit", "Limit"),
    edits.WANTED: say("grid.wanted", "Options for each student"),
}


def by_choice(original: picc.Market, choices: Mapping[str, str]) -> dict[str, Message]:
    """For each choice that is an edit or a decision."""
    changes, contacts = edits.among(choices), Contacts(original)

    def who(student: str) -> str:
        typed = name_among(contacts, edits.cells_of(changes, student))
        return typed or contacts.name(student) or student

    found = {
        edits.key(kind, name): _in_words(original, changes, who, kind, name)
        for kind, values in changes.items()
        for name in values
    }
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


def name_among(contacts: Contacts, cells: Mapping[str, str]) -> str:
    """A student's name, from cells that were typed and not read."""
    return tidy(" ".join(cells.get(header, "") for header in contacts.name_headers))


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


@per_market
def common_types(market: picc.Market) -> list[str]:
    counts = Counter(kind for kinds in market.types.values() for kind in kinds)
    return in_order(name for name, _ in counts.most_common(MOST_TYPES))


def in_order(types: Iterable[str]) -> list[str]:
    """
    >>> in_order(["10a", "new", "9b"])
    ['9b', '10a', 'new']
    """
    return sorted(types, key=naturally)


def title_of(kind: str) -> Message:
    """Of a column of the grid."""
    match edits.parted(kind):
        case "reserves", group:
            return say("grid.reserve", "Reserved for {type}", type=group)
        case "quotas", group:
            return say("grid.quota", "At most from {type}", type=group)
        case "min", group:
            return say("grid.soft-minimum", "If possible, at least from {type}", type=group)
        case "max", group:
            return say("grid.soft-maximum", "If possible, at most from {type}", type=group)
    return _TITLES.get(edits.parted(kind)[0]) or verbatim(kind)


def place_of(kind: str, name: str) -> Message:
    """Which cell of the grid this is, in words."""
    if kind == edits.WANTED:
        return title_of(kind)
    if name == edits.EVERY:
        return say("grid.cell-of-all", "{column}, all options", column=title_of(kind))
    return say("grid.cell", "{column}, {name}", column=title_of(kind), name=name)


def in_the_grid(problem: Problem) -> Problem:
    """Headed by the cell that is at fault, and not by its path in the market."""
    match problem.path:
        case ("schools", str(school), str(bound), str(group)) if edits.is_count(bound):
            cell = place_of(edits.paired(bound, group), school)
        case ("schools", str(school), str(kind), *_) if kind in _TITLES:
            cell = place_of(kind, school)
        case ("schools", str(school), *_):
            cell = verbatim(school)
        case ("shared", str(name), "capacity"):
            cell = place_of("limit", name)
        case ("students", _, "seats"):
            cell = title_of(edits.WANTED)
        case _:
            return problem
    return Problem(problem.message.about(cell), fix=problem.fix)


def _in_words(
    original: picc.Market, changes: edits.Edits, who: Callable[[str], str], kind: str, name: str
) -> Message:
    value = changes[kind][name]
    if kind == "cancelled":
        return wording.cancelled(name)
    if kind == edits.TYPES:
        return say("edited.groups", "The column {header:quoted} gives the groups.", header=name)
    if edits.parted(kind)[0] in edits.OF_STUDENTS:
        is_known = name in original.students or name in changes.get("student", ())
        text = _of_student(who(name), kind, value, name in original.students)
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
        return say("edited.cell-value", "{cell}: {value:digits}.", cell=cell, value=value)
    if kind == "capacity" or name == edits.EVERY:
        return say("edited.cell-as-given", "{cell}: as in the input.", cell=cell)
    return say("edited.cell-empty", "{cell}: none.", cell=cell)
