"""Reads the lines under the heading "Schools" of a text market."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import did_you_mean, say, verbatim
from picc_core.basics.names import fold, nearest
from picc_core.formats import json_format
from picc_core.formats.text import rule_lines
from picc_core.formats.text.line_names import LineError, LineNames
from picc_core.formats.text.parse_state import ALL_HEADINGS, ParseState
from picc_core.rules import COUNT_KEYS, implied_rule

JSON_KEYS = ("groups", "seats", "sets", "values", "choices", "referees", "panels")
_RULE_OPTIONS = ("rule", "unlisted", "minimum", *COUNT_KEYS, *JSON_KEYS)
_OPTIONS = (*_RULE_OPTIONS, "only", "keep open", "keep_open", "cancelled", "sessions", "course")
_FLAGS = {"": True, "yes": True, "true": True, "no": False, "false": False}


class SchoolLines:
    def __init__(self, text: ParseState) -> None:
        self.text, self.words = text, text.words
        self.school: str | None = None
        self.braced: list[tuple[int, str, str, LineNames]] = []
        """Rankings that start with a brace, with their line and school."""

    def read(self, line: str) -> None:
        head, colon, body = line.partition(":")
        if not colon and _has_brace(line) and not line.endswith(")"):
            self.braced.append(
                (self.text.number, self.current(line), line, LineNames(self.words.quotes))
            )
        elif part := rule_lines.read_part(line, self.words):
            self.add(part)
        else:
            self.declaration(head, colon, body)

    def declaration(self, head: str, colon: str, body: str) -> None:
        name, seats = self.text.with_seats(head)
        if seats is None:
            # Before a ranking of sets, a word such as "course" is a school's name.
            options = _RULE_OPTIONS if _has_brace(body) else _OPTIONS
            listed_by_someone = fold(head) not in options and any(name in t for t in self.ties())
            if not listed_by_someone and (
                fold(head) in options or (colon and nearest(name, options))
            ):
                self.option(fold(head), body)
                return
        if seats is None and not _has_brace(body):
            # The school is declared all the same, so that lists which name it are not blamed.
            hint = None if colon or listed_by_someone else did_you_mean(name, ALL_HEADINGS)
            cause = say(
                "text.school-seats",
                'A school needs its seats in brackets, as in "{school} (2)".',
                school=name[:40],
            )
            self.text.complain(cause.then(hint))
            seats = "0"
        self.school = name
        entry: dict[str, Any] = {"capacity": seats} if seats else {}
        self.text.put(self.text.data["schools"], ("schools", name), entry)
        if _has_brace(body):
            self.braced.append((self.text.number, name, body, LineNames(self.words.quotes)))
        elif priority := self.words.ranking(body):
            entry["priority"] = priority

    def current(self, what: str) -> str:
        """The school that a line belongs to."""
        if self.school is None:
            raise LineError(
                say(
                    "text.no-school",
                    'Put {line:quoted} under its school, such as "North (2)".',
                    line=self.words.name(what),
                )
            )
        return self.school

    def add(self, part: rule_lines.Part) -> None:
        school = self.current(part.key)
        path, entry = ("schools", school, part.key), self.text.data["schools"][school]
        empty: list[Any] | dict[str, Any] = [] if part.name is None else {}
        if not isinstance(entry.get(part.key), type(empty)):
            self.text.put(entry, path, empty)
        if part.name is None:
            self.text.lines[*path, len(entry[part.key])] = self.text.number
            entry[part.key].append(part.item)
        else:
            self.text.put(entry[part.key], (*path, part.name), part.item)

    def rank_sets(self) -> None:
        """A name may start with a brace too, so this waits until the students are known."""
        students = set(map(fold, self.text.data["students"])) if self.braced else set()
        for number, school, text, words in self.braced:
            self.text.number = number
            entry, first = self.text.data["schools"][school], re.split("[>=,]", text)[0]
            try:
                if fold(words.name(first)) in students:
                    self.text.put(entry, ("schools", school, "priority"), words.ranking(text))
                else:
                    values = rule_lines.read_ranking(text, words)
                    self.text.put(entry, ("schools", school, "values"), values)
            except LineError as error:
                self.text.complain(error.cause)
                entry.setdefault("values", [])

    def ties(self) -> Iterator[list[str]]:
        """Every item of every student's list so far."""
        for entry in self.text.data.get("students", {}).values():
            yield from (each if type(each) is list else [each] for each in entry["prefs"])

    def option(self, key: str, body: str) -> None:
        if key not in _OPTIONS:
            cause = say(
                "text.school-setting",
                "A school has no setting {name:quoted}.",
                name=self.words.name(key),
            )
            raise LineError(cause.then(did_you_mean(key, _OPTIONS)))
        school = self.current(key)
        value: object = fold(self.words.name(body))
        if key in COUNT_KEYS:
            value = self.counts(body)
        elif key == "only":
            value = self.words.names(body.split(","))
        elif key == "sessions":
            value = [self.words.names(each.split("+")) for each in body.split(",") if each.strip()]
        elif key == "course":
            value = self.words.name(body)
        elif key in ("keep open", "keep_open", "cancelled"):
            key, value = key.replace(" ", "_"), self.flag(key, body)
        elif key in JSON_KEYS:
            try:
                value = json_format.parse(self.text.raw.partition(":")[2], None)
            except MarketError as error:
                raise LineError(verbatim(error.problems[0].message)) from None
        self.text.put(self.text.data["schools"][school], ("schools", school, key), value)

    def flag(self, key: str, text: str) -> bool:
        if (word := fold(self.words.name(text))) not in _FLAGS:
            raise LineError(say("text.flag", 'Write "{key}: yes" or "{key}: no".', key=key))
        return _FLAGS[word]

    def counts(self, text: str) -> dict[str, str]:
        counts = {}
        for item in filter(str.strip, text.split(",")):
            item = item.strip().replace(":", "=")
            kind, _, count = item.rpartition("=" if "=" in item else " ")
            if not (kind := self.words.name(kind)):
                raise LineError(
                    say(
                        "text.counts",
                        'Write a count for each type, as in "low income = 2, sibling = 1".',
                    )
                )
            if kind in counts:
                raise LineError(
                    say("text.type-twice", "The type {type:quoted} is given twice.", type=kind)
                )
            counts[kind] = self.words.name(count)
        return counts

    def finish(self) -> None:
        self.rank_sets()
        for entry in self.text.data["schools"].values():
            spelled_out = (rule for key, rule in rule_lines.RULES.items() if key in entry)
            entry.setdefault("rule", next(spelled_out, implied_rule(entry)))


def _has_brace(text: str) -> bool:
    return rule_lines.with_braces(text.lstrip()[:2]).startswith("{")
