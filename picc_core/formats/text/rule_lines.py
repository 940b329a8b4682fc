"""The lines that spell a rule out, alone or under a school, and how they are written.

{a, b} > {c} = {a} > {}
C({a, b}) = {a}, {b}
u({a, b}) = 3
referee h1: a > b > c
panel: h1, h1
group {a, b}: 0, 2, 3
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from picc_core.basics.messages import say
from picc_core.basics.prose import braced
from picc_core.formats.text.line_names import LineError, LineNames

SET = r"\{[^{}]*+\}"
RULES = {
    "values": "utility",
    "choices": "table",
    "referees": "committee",
    "groups": "laminar-concave",
}
"""The rule of a school that has one of these keys."""

_EMPTY = re.compile(r"(?<!\w)[∅Ø⌀](?!\w)")
_ROW = re.compile(rf"(?:(\w++) ?\( ?({SET}) ?\)|({SET})) ?(?:=|:|->|→) ?(.*)")
_FAMILY = re.compile(rf"(?:{SET}[ ,]*+)++")
_RANKED = re.compile(rf" ?({SET}) ?(?:([>=])|$)")
_PART = re.compile(rf"(?i)(?:referee ([^:]*[^:) ])|(panel)|group ?({SET})) ?:(.*)")


class Part(NamedTuple):
    """One item of a school's ``key``. A referee's goes by ``name``; the others form a list."""

    key: str
    item: Any
    name: str | None = None


def with_braces(line: str) -> str:
    """The line with ``{}`` for each sign of the empty set."""
    return line if line.isascii() else _EMPTY.sub("{}", line)


def read_row(line: str, words: LineNames) -> Part | None:
    """A row of choices or of utilities, if the line is one."""
    row = _ROW.fullmatch(with_braces(line))
    if row is None or not row[4]:
        return None
    offered, answer = _members(row[2] or row[3], words), row[4]
    if "{" not in answer:
        return Part("values", {"set": offered, "value": _number(answer, words)})
    if re.fullmatch(r"\{ ?\{.*\} ?\}", answer):
        answer = answer[1:-1].strip()
    if not _FAMILY.fullmatch(answer):
        return None
    family = [_members(each, words) for each in re.findall(SET, answer)]
    return Part("choices", {"from": offered, "choose": family})


def read_part(line: str, words: LineNames) -> Part | None:
    """A row, a referee, a panel or a group, if the line is one."""
    part = _PART.fullmatch(line)
    if part is None:
        return read_row(line, words)
    referee, panel, group, body = part.groups()
    if referee:
        return Part("referees", words.ranking(body), words.name(referee))
    if panel:
        return Part("panels", words.ranking(body))
    if ", " in body and re.search(r"\d,\d", body):
        raise LineError(
            say(
                "notation.decimal-comma",
                "Commas part a group's values. Write decimals with a point.",
            )
        )
    values = [_number(each, words) for each in body.split(",") if each.strip()]
    return Part("groups", {"members": _members(group, words), "values": values})


def read_ranking(line: str, words: LineNames) -> list[dict[str, Any]]:
    """A value for each set of a ranking: how many places it stands above the empty set.

    If the ranking leaves the empty set out, that comes last.
    """
    line = with_braces(line).strip()
    start, place, sign = 0, 0, ">"
    ranked: dict[frozenset[str], tuple[list[str], int]] = {}
    while sign:
        item = _RANKED.match(line, start)
        if item is None:
            rest = words.name(line[start:])
            cause = say(
                "notation.ranking",
                'A ranking is sets with ">" or "=" between, as in "{{a, b}} > {{c}} = {{a}} >'
                ' {{}}".',
            )
            if rest:
                raise LineError(
                    cause.then(say("notation.look-at", "Look at {text:quoted}.", text=rest))
                )
            raise LineError(cause.then(say("notation.look-at-end", "Look at its end.")))
        members = _members(item[1], words)
        if frozenset(members) in ranked:
            raise LineError(
                say("notation.set-twice", "The set {set} is ranked twice.", set=braced(members))
            )
        ranked[frozenset(members)] = members, place
        start, sign = item.end(), item[2]
        if sign != "=":
            place += 1
    _, place_of_empty = ranked.pop(frozenset(), ([], place))
    return [{"set": members, "value": place_of_empty - at} for members, at in ranked.values()]


def _members(text: str, words: LineNames) -> list[str]:
    return words.names(text[1:-1].split(","))


def _number(text: str, words: LineNames) -> str:
    return words.name(text).replace("−", "-")


def write_ranking(entry: Mapping[str, Any], spell: Callable[[str], str]) -> str | None:
    """A school's ``values`` as a ranking of sets, if that reads back as the very same numbers."""
    ties: dict[Any, list[str]] = {}
    for row in entry.get("values", ()):
        ties.setdefault(row["value"], []).append(_set(row["set"], spell))
    ties.setdefault(0, []).append("{}")
    if "values" not in entry or any(type(value) is not int for value in ties):
        return None
    if max(ties) - min(ties) >= len(ties):
        return None
    return " > ".join(" = ".join(ties[value]) for value in sorted(ties, reverse=True))


def write_parts(key: str, given: Any, spell: Callable[[str], str]) -> list[str]:
    """One line for each item of a school's ``key``, or none if it has no such form."""
    match key:
        case "values":
            return [f"u({_set(row['set'], spell)}) = {row['value']}" for row in given]
        case "choices":
            rows = ((row["from"], row["choose"]) for row in given[1:] or given)
            return [
                f"C({_set(offered, spell)}) = {', '.join(_set(each, spell) for each in family)}"
                for offered, family in rows
            ]
        case "referees":
            return [f"referee {spell(h)}: {' > '.join(map(spell, given[h]))}" for h in given]
        case "panels":
            return [f"panel: {', '.join(map(spell, panel))}" for panel in given]
        case "groups":
            return [
                f"group {_set(group['members'], spell)}: {', '.join(map(str, group['values']))}"
                for group in given
            ]
    return []


def _set(names: Iterable[str], spell: Callable[[str], str]) -> str:
    return "{" + ", ".join(map(spell, names)) + "}"
