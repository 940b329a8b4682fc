"""Writes a market as text that reads back equal."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from picc_core.basics.checking import as_student, as_tie
from picc_core.basics.names import fold, tidy
from picc_core.formats.text import rule_lines
from picc_core.formats.text.parse_state import CONSTRAINT_HEADINGS, HEADINGS
from picc_core.formats.text.reading import STUDENT_OPTIONS
from picc_core.formats.text.school_lines import JSON_KEYS
from picc_core.market.model import Market, Matching
from picc_core.rules import COUNT_KEYS, implied_rule

_KEYWORDS = (*HEADINGS, *CONSTRAINT_HEADINGS, *STUDENT_OPTIONS)
_PUNCTUATION = re.compile(r'[:>=~,()\[\]{}#`"“”≻∼∅⌀]|(?<!\w)Ø(?!\w)')


def write(market: Market) -> str:
    data, seats = market.to_dict(), _seats_of_all(market)
    sections = {
        "Students": [
            line
            for name, entry in data["students"].items()
            for line in _student(name, entry, seats)
        ],
        "Schools": [line for pair in data["schools"].items() for line in _school(*pair)],
    }
    if market.shared:
        sections["Shared"] = [
            f"{_name(name)} ({most}): {_listing(schools)}".rstrip()
            for name, (most, schools) in market.shared.items()
        ]
    if market.teams:
        sections["Teams"] = [
            f"{_name(name)}: {_listing(each)}" for name, each in market.teams.items()
        ]
    for heading, places in [("Guaranteed", market.guaranteed), ("Fixed", market.fixed)]:
        if places:
            sections[heading] = _places(places)
    if market.lottery is not None:
        sections["Lottery"] = [_ranking(market.lottery)]
    if market.matching is not None:
        sections["Matching"] = _places(market.matching)
    settings = {"seats": None if seats == 1 else seats, "tie seed": market.tie_seed}
    if given := [f"{key}: {value}" for key, value in settings.items() if value is not None]:
        sections["Settings"] = given
    return "\n".join("\n".join([heading, *lines, ""]) for heading, lines in sections.items())


def _seats_of_all(market: Market) -> int:
    """How many seats every student wants, or 1 if they differ."""
    wanted = {market.seats.get(student, 1) for student in market.students}
    return wanted.pop() if len(wanted) == 1 else 1


def _name(name: str) -> str:
    if _PUNCTUATION.search(name) or name != tidy(name) or fold(name) in _KEYWORDS:
        return _in_quotes(name)
    return name


def _in_quotes(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _listing(names: Iterable[str]) -> str:
    return ", ".join(map(_name, names))


def _time(time: str) -> str:
    """The colons of ``Mon 9:00-10:15`` need no quotes, but a plus sign would join two times."""
    is_plain = _name(without := time.replace(":", ".")) == without and "+" not in time
    return time if is_plain else _in_quotes(time)


def _places(places: Matching) -> list[str]:
    return [
        f"{_name(student)}: {_name(school or '')}".rstrip() for student, school in places.items()
    ]


def _ranking(ranking: Sequence[Any]) -> str:
    ties = (" = ".join(map(_name, each)) if type(each) is list else _name(each) for each in ranking)
    return " > ".join(ties)


def _student(name: str, entry: Any, usual_seats: int) -> Iterator[str]:
    fields = as_student(entry)
    types = f" [{_listing(fields['types'])}]" if "types" in fields else ""
    yield f"{_name(name)}{types}: {_ranking(fields['prefs'])}".rstrip()
    if "never" in fields:
        yield f"  never: {_listing(fields['never'])}"
    if fields.get("seats", 1) != usual_seats:
        yield f"  seats: {fields['seats']}"


def _school(name: str, entry: dict[str, Any]) -> Iterator[str]:
    head = f"{_name(name)} ({entry.get('capacity', '')})"
    sets = rule_lines.write_ranking(entry, _name)
    ranking = _ranking(entry["priority"]) if "priority" in entry else sets
    yield head if ranking is None else f"{head}: {ranking}"
    counted = [key for key in COUNT_KEYS if entry.get(key)]
    if not sets and entry["rule"] != implied_rule(counted):
        yield f"  rule: {entry['rule']}"
    for key in ("unlisted", "minimum"):
        if key in entry:
            yield f"  {key}: {entry[key]}"
    if "keep_open" in entry:
        yield "  keep open: yes"
    if "cancelled" in entry:
        yield "  cancelled: yes"
    if "only" in entry:
        yield f"  only: {_listing(entry['only'])}".rstrip()
    if "course" in entry:
        yield f"  course: {_name(entry['course'])}"
    if "sessions" in entry:
        sessions = (" + ".join(map(_time, as_tie(each))) for each in entry["sessions"])
        yield f"  sessions: {', '.join(sessions)}"
    for key in counted:
        yield f"  {key}: " + ", ".join(f"{_name(kind)} = {n}" for kind, n in entry[key].items())
    for key in JSON_KEYS:
        if key in entry and not sets:
            lines = rule_lines.write_parts(key, entry[key], _name)
            for line in lines or [f"{key}: {json.dumps(entry[key], ensure_ascii=False)}"]:
                yield f"  {line}".rstrip()
