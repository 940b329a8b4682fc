"""A rule alone, in a notation close to the paper's: rows, or one ranking of sets."""

from __future__ import annotations

import re
from typing import Any

from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say
from picc_core.basics.names import tidy
from picc_core.formats.raw import RawMarket
from picc_core.formats.text import rule_lines
from picc_core.formats.text.line_names import LineError, LineNames
from picc_core.formats.text.rule_lines import SET
from picc_core.rules.base import Rule

SCHOOL = "C"
"""The name of the one school of such a market."""

_OPENING = re.compile(rf"(?:\w++ ?\( ?{SET} ?\)|{SET}) ?(?:[=:→>≻~∼]|->)")
_SIGNS = str.maketrans("≻~∼", ">==")
_EXPECTED = say(
    "notation.expected",
    'Expected a row such as "C({{a, b}}) = {{a}}, {{b}}" or "u({{a, b}}) = 3", or else one ranking'
    ' such as "{{a, b}} > {{a}} = {{b}} > {{}}".',
)

_Lines = dict[int, str]
"""The lines that say something, by number."""


def recognises(text: str) -> bool:
    first = re.search(r"^[^\S\n]*+[^\s#].*", text, re.MULTILINE)
    line = _clean(first[0][:1000]) if first else ""
    return _OPENING.match(line) is not None and '"' not in line


def read(text: str, file: str | None) -> RawMarket:
    lines = {k: line for k, line in enumerate(map(_clean, text.split("\n")), 1) if line}
    key, rows, numbers = _ranking(lines, file) if _is_ranking(lines) else _rows(lines, file)
    students = {student for row in rows for student in row.get("from") or row.get("set", ())}
    data = {
        "students": {student: [SCHOOL] for student in sorted(students)},
        "schools": {SCHOOL: {"rule": rule_lines.RULES[key], key: rows}},
    }
    places: dict[Path, int] = {(key, k): number for k, number in enumerate(numbers)}
    return RawMarket(data, lambda path: Location(file, places.get(path[2:4])))


def can_name(student: str) -> bool:
    """This notation has no quotation marks, so some names cannot be written in it."""
    return student == _clean(student) and re.fullmatch("[^{},≻~∼]+", student) is not None


def write(rule: Rule) -> str:
    """A table or a utility, on students whom it can name."""
    entry = rule.to_dict()
    key = "values" if "values" in entry else "choices"
    ranking = rule_lines.write_ranking(entry, str)
    return "\n".join([ranking] if ranking else rule_lines.write_parts(key, entry[key], str)) + "\n"


def _clean(line: str) -> str:
    return rule_lines.with_braces(tidy(line.partition("#")[0]))


def _is_ranking(lines: _Lines) -> bool:
    """``{a} = {}`` could be either. It is a row, as is whatever else makes sense as one."""
    first = next(iter(lines.values()), "")
    if (
        len(lines) == 1
        and (row := rule_lines.read_row(first, LineNames()))
        and row.key == "choices"
    ):
        is_tie = re.fullmatch(rf"{SET} ?= ?{SET}", first) is not None
        return is_tie and not set(row.item["choose"][0]) <= set(row.item["from"])
    signs = re.sub(SET, "", first).replace("->", "")
    return first.startswith("{") and re.search("[>≻~∼]|=.*=|= ?$", signs) is not None


def _ranking(lines: _Lines, file: str | None) -> tuple[str, list[dict[str, Any]], list[int]]:
    try:
        rows = rule_lines.read_ranking(" ".join(lines.values()).translate(_SIGNS), LineNames())
        _check_commas({student for row in rows for student in row["set"]})
    except LineError as error:
        place = Location(file, min(lines) if len(lines) == 1 else None)
        raise MarketError(Problem(error.cause, place)) from None
    # A ranking that runs over several lines does not say on which one a set stands.
    numbers = [min(lines)] * len(rows) if len(lines) == 1 else []
    return "values", rows, numbers


def _check_commas(students: set[str]) -> None:
    """Nothing declares the students, so ``{ab}`` or ``{a b}`` would pass for one more of them."""
    for name in sorted(students):
        letters = name if name.isalpha() else ""
        is_made_of_others = any(
            len(parts) > 1 and students.issuperset(parts) for parts in (name.split(), letters)
        )
        if ";" in name or is_made_of_others:
            raise LineError(
                say(
                    "notation.no-commas",
                    "{name:quoted} looks like several students. Put commas between them.",
                    name=name,
                )
            )


def _rows(lines: _Lines, file: str | None) -> tuple[str, list[dict[str, Any]], list[int]]:
    parts: list[rule_lines.Part] = []
    problems: list[Problem] = []
    for number, line in lines.items():
        if part := rule_lines.read_row(line, LineNames()):
            parts.append(part)
        else:
            problems.append(Problem(_EXPECTED, Location(file, number)))
        if len(problems) == MOST_PROBLEMS:
            break
    if not lines or len({part.key for part in parts}) > 1:
        cause = say(
            "notation.mixed",
            "Give either choices C(...), or utilities u(...), or a ranking of sets.",
        )
        problems.append(Problem(cause, Location(file)))
    if problems:
        raise MarketError(problems[:MOST_PROBLEMS])
    return parts[0].key, [part.item for part in parts], list(lines)
