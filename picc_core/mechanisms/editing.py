"""A coordinator's changes to a market, whatever format it came in."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import multimode
from typing import Any

from picc_core.audit.verification import verify
from picc_core.basics.arithmetic import exact
from picc_core.basics.checking import Directory, Reader
from picc_core.basics.errors import Path
from picc_core.basics.messages import Message, say
from picc_core.basics.names import fold
from picc_core.market.model import Market, require_market
from picc_core.market.withdrawal import Data, without
from picc_core.rules import COUNT_KEYS, READERS, implied_rule
from picc_core.rules.base import Rule
from picc_core.rules.engine.priority import Priority
from picc_core.rules.responsive import Responsive

_IMPLIED_RULES = ("responsive", "quotas", "overlapping-reserves")
"""The rules that follow from a school's counts by type, and so change with them."""
_NO_LIMIT, _MAYBE_SUPERVISORS = "tables.supervisor-without-limit", "tables.maybe-supervisors"


def edit(
    market: Market,
    *,
    withdrawn: Collection[str] = (),
    students: Mapping[str, Any] | None = None,
    schools: Mapping[str, Mapping[str, Any]] | None = None,
    shared: Mapping[str, Mapping[str, Any] | None] | None = None,
    teams: Mapping[str, Sequence[str] | None] | None = None,
    fixed: Mapping[str, str | None] | None = None,
) -> Market:
    """The market with some changes. It takes about as long as ``Market.from_dict``.

    All but ``withdrawn`` are written as in ``picc-market/1``. What they leave out stays as it is,
    and ``None`` takes something away. If the changes upset the market's own stable matching, it is
    set aside with a warning.

    Parameters
    ----------
    market : Market
    withdrawn : names of students
        They leave every priority, team, promise, lottery and matching too.
    students : mapping, optional
        A new list, or some of ``prefs``, ``types``, ``never`` and ``seats``. A new name is a late
        applicant, who comes last in the market's own lottery. ``details`` are their own cells by
        header, such as a class or an address, for lists and letters.
    schools : mapping, optional
        Some keys of each, such as ``capacity``, ``minimum``, ``keep_open`` and ``only``. A count
        under ``reserves`` or ``quotas`` may be a share, such as ``"30%"``.
    shared : mapping, optional
        A supervisor's ``capacity``, ``schools``, or both.
    teams : mapping, optional
        The members of each, who leave any other team.
    fixed : mapping, optional
        Each student's school, which replaces a guarantee.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: North\\nBen: North\\nSchools\\nNorth (1): Ben > Ana")
    >>> new = edit(market, withdrawn=["Ben"], schools={"North": {"capacity": 2}})
    >>> list(new.students), new.schools["North"].capacity
    (['Ana'], 2)
    """
    require_market(market)
    draft = _Draft(market)
    draft.change_students(students)
    draft.change_schools(schools)
    draft.change_shared(shared)
    draft.change_teams(teams)
    draft.fix(fixed)
    draft.withdraw(withdrawn)
    draft.reader.finish()
    new = Market.from_dict(draft.data)
    notes = [note for note in market.notes if _still_holds(note, new)] + list(new.notes)
    if _upsets_matching(market, new):
        new = replace(new, matching=None)
        notes.append(_set_aside())
    details = _with_cells(market, draft.cells)
    return replace(new, details=details, notes=tuple(dict.fromkeys(notes)))


class _Draft:
    """The market as a dictionary. Each step changes it, or records why it cannot."""

    def __init__(self, market: Market) -> None:
        self.reader, self.notes = Reader(), market.notes
        in_python = {s: rule for s, rule in market.schools.items() if rule.name not in READERS}
        stand_ins = dict.fromkeys(in_python, Responsive(0, Priority(), market.types))
        self.data = replace(market, schools={**market.schools, **stand_ins}).to_dict()
        self.data["schools"] |= in_python
        self.students = Directory("student", market.students)
        self.schools = Directory("school", market.schools)
        self.cells: dict[str, dict[str, str]] = {}
        """The ``details`` of each student who is new, or has new ones."""
        self.newcomer = {"seats": usual_seats(market)} if market.seats else {}
        """A new student wants as many seats as most others, unless they say otherwise."""

    def change_students(self, changes: object) -> None:
        entries, known = self.data["students"], len(self.data["students"])
        for name, change in self._named(changes, "students"):
            student = self.students.find(name) or name
            if student not in entries and "lottery" in self.data:
                self.data["lottery"].append(student)
            record = dict(_as_record(change))
            cells = self.reader.mapping(record.pop("details", None) or {}, ("students", student))
            if cells or student not in entries:
                self.cells[student] = {
                    str(h): "" if t is None else str(t) for h, t in cells.items()
                }
            before = _as_record(entries[student]) if student in entries else self.newcomer
            entries[student] = _patched(before, record)
        if len(entries) > known:
            self.students = Directory("student", entries)

    def change_schools(self, changes: object) -> None:
        entries = self.data["schools"]
        for name, change in self._named(changes, "schools"):
            school = self.reader.member(name, ("schools",), self.schools)
            if school is None:
                continue
            path = ("schools", school)
            if isinstance(entries[school], Rule):
                cause = say("edit.python-rule", "a rule written in Python cannot be edited.")
                self.reader.fail(path, cause)
            else:
                entries[school] = self._school(entries[school], change, path)

    def _school(self, before: Data, raw: object, path: Path) -> Data:
        change = self.reader.mapping(raw, path)
        entry = _patched(before, change)
        bounds = [bound for bound in COUNT_KEYS if bound in change]
        for bound in filter(entry.__contains__, bounds):
            counts = _patched(before.get(bound, {}), self.reader.mapping(change[bound], path))
            entry[bound] = {kind: _seats(n, entry.get("capacity")) for kind, n in counts.items()}
            if not counts:
                del entry[bound]
        if len({implied_rule([bound]) for bound in COUNT_KEYS if bound in entry}) > 1:
            cause = say(
                "edit.mixed-counts",
                "it can have reserves, quotas, or soft bounds, but only one of the three.",
            )
            self.reader.fail(path, cause)
        if bounds and "rule" not in change and before["rule"] in _IMPLIED_RULES:
            entry["rule"] = implied_rule(entry)
        return entry

    def change_shared(self, changes: object) -> None:
        groups = self.data.setdefault("shared", {})
        # A supervisor who had no limit is known only from the notice that says so.
        unlimited = {
            note.values["supervisor"]: {"schools": list(note.values.get("schools", ()))}
            for note in self.notes
            if note.code == _NO_LIMIT
        }
        known = Directory("supervisor", {*groups, *unlimited})
        for name, raw in self._named(changes, "shared"):
            change = None if raw is None else self.reader.mapping(raw, ("shared", name))
            is_new = change is not None and "schools" in change and name not in groups
            group = name if is_new else self.reader.member(name, ("shared",), known)
            if group is None:
                continue
            if change is None:
                groups.pop(group, None)
            else:
                groups[group] = _patched(groups.get(group) or unlimited.get(group, {}), change)

    def change_teams(self, changes: object) -> None:
        teams = self.data.get("teams", {})
        known, new = Directory("team", teams), {}
        for name, members in self._named(changes, "teams"):
            if members is None:
                teams.pop(self.reader.member(name, ("teams",), known), None)
            else:
                found = self.reader.members(members, ("teams", name), self.students)
                new[known.find(name) or name] = found
        moved = {student for members in new.values() for student in members}
        rest = {name: [i for i in members if i not in moved] for name, members in teams.items()}
        self.data["teams"] = {name: members for name, members in (rest | new).items() if members}

    def fix(self, places: object) -> None:
        for name, school in self._named(places, "fixed"):
            if student := self.reader.member(name, ("fixed",), self.students):
                self.data.setdefault("fixed", {})[student] = school
                if school is not None:
                    self.data.get("guaranteed", {}).pop(student, None)

    def withdraw(self, given: object) -> None:
        path = ("students",)
        names = (
            list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        )
        gone = {self.reader.member(name, path, self.students) for name in names}
        self.reader.finish()
        self.data = without(self.data, set(filter(None, gone)))

    def _named(self, changes: object, key: str) -> Iterator[tuple[str, Any]]:
        yield from self.reader.named({} if changes is None else changes, (key,)).items()


def usual_seats(market: Market) -> int:
    """How many seats most students want."""
    return max(multimode(market.seats.get(student, 1) for student in market.students), default=1)


def _with_cells(
    market: Market, changes: Mapping[str, Mapping[str, str]]
) -> Mapping[str, Mapping[str, str]]:
    """All rows keep the same headers. Those who withdraw keep theirs, since letters name them."""
    if not changes:
        return market.details
    rows = [*market.details.values(), *changes.values()]
    blank = dict.fromkeys((header for row in rows for header in row), "")
    naming = [header for header in blank if _holds_the_names(market, header)]
    details = {i: blank | dict(row) for i, row in market.details.items()}
    for student, cells in changes.items() if blank else ():
        details[student] = details.get(student, blank | dict.fromkeys(naming, student)) | dict(
            cells
        )
    return details


def _holds_the_names(market: Market, header: str) -> bool:
    are_names = [row[header] == i for i, row in market.details.items() if row.get(header)]
    return bool(are_names) and all(are_names)


def _as_record(student: object) -> Mapping[str, Any]:
    return student if isinstance(student, Mapping) else {"prefs": student}


def _patched(entry: Mapping[str, Any], change: Mapping[str, Any]) -> Data:
    return {key: value for key, value in {**entry, **change}.items() if value is not None}


def _seats(count: object, capacity: object) -> object:
    """A share of the capacity is rounded down. Anything else is left for the market to judge."""
    share = exact(count[:-1]) if isinstance(count, str) and count.endswith("%") else None
    return count if share is None else share * (exact(capacity) or 0) // 100


def _still_holds(note: Message, market: Market) -> bool:
    """The edited market has made its own notices about ``only``."""
    if note.code == _NO_LIMIT:
        return not _have_limits([note.values["supervisor"]], market)
    for sentence in note.sentences():
        if sentence.code == _MAYBE_SUPERVISORS:
            return not _have_limits(sentence.values["names"], market)
    return not note.code.startswith("only.")


def _have_limits(supervisors: Sequence[str], market: Market) -> bool:
    return set(map(fold, supervisors)) <= set(map(fold, market.shared))


def _upsets_matching(before: Market, after: Market) -> bool:
    """An unstable start is refused, and no change should bring that on."""
    if after.matching is None:
        return False
    return verify(after).stable is False and bool(verify(before).stable)


def _set_aside() -> Message:
    return say(
        "edit.matching-set-aside",
        "The matching in the input is not stable after these changes, so it is set aside. To keep"
        " its seats, give it as the published result.",
    ).as_warning()
