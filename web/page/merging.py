"""Merges an updated form into a saved allocation.

The form says who the students are and what they want. The saved file says everything else: seats,
rules, what was published, and what the coordinator did by hand. For that it carries her
``answers``, which are choices of the page, under the same keys.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from page import choices, edits
from picc_core.basics.checking import Directory, as_student
from picc_core.formats import json_format
from picc_core.formats.raw import Source
from picc_core.formats.saved_files import ALLOCATION, TIMETABLE, checked
from picc_core.market.model import Market
from picc_core.market.withdrawal import without
from picc_core.mechanisms.editing import usual_seats

Data = dict[str, Any]

MISSING, KEEP, WITHDRAW = "missing", "keep", "withdraw"
"""The choice of what becomes of students whom the form no longer has, and its values."""
_FORM = "form"
"""Among the answers: the name of the file that they were given for."""


class SavedFile(NamedTuple):
    source: Source
    is_timetable: bool
    answers: Mapping[str, str]
    published: Sequence[str]
    """The students of the round before, of whom some may have withdrawn."""


class Update(NamedTuple):
    """The market after a newer form, and how its students differ from those of ``before``."""

    market: Market
    before: Market
    new: list[str]
    changed: list[str]
    missing: list[str]
    new_schools: list[str]
    is_merged: bool = False
    """With a saved file. Otherwise the newer form has simply taken the older one's place."""
    keeps_missing: bool = False
    still_withdrawn: Sequence[str] = ()


def saved_among(sources: Sequence[Source]) -> SavedFile | None:
    for source in sources:
        if data := checked(ALLOCATION, source) or checked(TIMETABLE, source):
            answers, published = data.get("answers") or {}, list(data["published"] or ())
            return SavedFile(source, data["format"] == TIMETABLE.format, answers, published)
    return None


def with_answers(
    content: bytes, earlier: SavedFile | None, current: Mapping[str, str], form: str | None
) -> bytes:
    """A saved file that also holds the choices which the next form will need."""
    answers = dict(earlier.answers if earlier else {})
    if form:
        answers = _for_file(answers, form) | {_FORM: form}
    for key, value in current.items():
        if _is_about_students(key) or choices.is_for_reader(key):
            answers[key] = value
    if not answers.keys() - {_FORM}:
        return content
    data = json_format.parse(content.decode(), None)
    return json_format.write(data | {"answers": answers}).encode()


def _is_about_students(key: str) -> bool:
    kinds = edits.among({key: ""})
    return any(edits.parted(kind)[0] in (*edits.OF_STUDENTS, edits.WANTED) for kind in kinds)


def answers_for(saved: SavedFile, forms: Sequence[Source]) -> dict[str, str]:
    """The saved answers, for files that may have other names by now."""
    names = [each.name or "" for each in forms]
    if len(names) > 1 or not names[0]:
        return dict(saved.answers)
    return _for_file(saved.answers, names[0])


def _for_file(answers: Mapping[str, str], name: str) -> dict[str, str]:
    old = answers.get(_FORM, name)
    return {key.replace(f":{old}", f":{name}", 1): value for key, value in answers.items()}


def merged(before: Market, form: Market, saved: SavedFile, missing_choice: str | None) -> Update:
    by_hand = edits.among(saved.answers)
    known, data, given = Directory("student", before.students), before.to_dict(), form.to_dict()
    withdrawn = Directory("student", {*by_hand.get("withdrawn", ()), *saved.published})
    still_withdrawn = [i for i in form.students if not known.find(i) and withdrawn.find(i)]
    given = without(given, set(still_withdrawn))

    entries = _entries(before, form, given, by_hand)
    new = [i for i in entries if i not in before.students]
    missing = [
        i for i in before.students if i not in entries and i not in by_hand.get("student", ())
    ]
    # A file that lacks most of them is more likely the late answers alone than the whole form.
    is_partial = 2 * len(missing) > len(before.students)
    keeps_missing = missing_choice == KEEP or (is_partial and missing_choice != WITHDRAW)

    data["students"] |= entries
    _add_schools(data, given, keeps_missing and bool(missing))
    _add_teams_and_promises(data, given, new)
    market = Market.from_dict(without(data, set() if keeps_missing else set(missing)))
    details = {**before.details, **{known.find(i) or i: row for i, row in form.details.items()}}
    notes = tuple(dict.fromkeys((*form.notes, *market.notes)))
    market = replace(market, details=details, notes=notes)
    return compared(before, market)._replace(
        missing=missing,
        is_merged=True,
        keeps_missing=keeps_missing,
        still_withdrawn=still_withdrawn,
    )


def compared(before: Market, market: Market) -> Update:
    old, now = before.to_dict()["students"], market.to_dict()["students"]
    return Update(
        market,
        before,
        new=[i for i in now if i not in old],
        changed=[i for i in now if i in old and now[i] != old[i]],
        missing=[i for i in old if i not in now],
        new_schools=[school for school in market.schools if school not in before.schools],
    )


def _entries(before: Market, form: Market, given: Data, by_hand: edits.Edits) -> Data:
    """The form's students. What the form asks nobody, or she has set by hand, stays as it was."""
    known = Directory("student", before.students)
    old = {i: as_student(entry) for i, entry in before.to_dict()["students"].items()}
    answered = {i: as_student(entry) for i, entry in given["students"].items()}
    if not any(form.types.values()) and (columns := edits.type_columns(before)):
        for i, entry in answered.items():
            if types := [cell for h in columns if (cell := form.details.get(i, {}).get(h))]:
                entry["types"] = types
    asked = {key for entry in answered.values() for key in entry}
    if edits.WANTED in by_hand:
        asked.discard("seats")
    barred = {i for kind, some in by_hand.items() if edits.parted(kind)[0] == "never" for i in some}
    usual = {"seats": usual_seats(before)} if before.seats else {}

    entries = {}
    for name, entry in answered.items():
        student = known.find(name) or name
        taken = asked - {"never"} if student in barred and student in old else asked
        kept = {key: value for key, value in old.get(student, usual).items() if key not in taken}
        entries[student] = kept | {key: value for key, value in entry.items() if key in taken}
        if student in old and student in by_hand.get("student", ()):
            entries[student] = old[student]
    return entries


def _add_schools(data: Data, given: Data, is_partial: bool) -> None:
    """Priorities from the form, as by a score, replace the saved ones if they cover everyone."""
    known = Directory("school", data["schools"])
    for name, entry in given["schools"].items():
        school = known.find(name)
        if school is None:
            data["schools"][name] = entry
        elif entry.get("priority") and not is_partial:
            data["schools"][school] = data["schools"][school] | {"priority": entry["priority"]}


def _add_teams_and_promises(data: Data, given: Data, new: Sequence[str]) -> None:
    """Those of the new students, who also come last in a lottery that was given."""
    newcomers = set(new)
    for team, members in given.get("teams", {}).items():
        if joining := [i for i in members if i in newcomers]:
            data.setdefault("teams", {}).setdefault(team, []).extend(joining)
    for key in ("fixed", "guaranteed"):
        promises = {i: school for i, school in given.get(key, {}).items() if i in newcomers}
        data[key] = data.get(key, {}) | promises
    if "lottery" in data:
        data["lottery"] += new
