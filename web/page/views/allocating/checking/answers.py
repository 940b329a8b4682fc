"""What she has told the reader so far, in words, so that each answer can be taken back."""

from __future__ import annotations

from collections.abc import Mapping

from page import choices
from page.controls import button
from page.session import Session
from picc_core.basics.messages import Message, say
from picc_core.formats.tables.base.roles import ROLES, TABLE_ROLES
from picc_core.formats.tables.base.table import ROW_ROLES
from picc_core.formats.tables.layout.pinned_rows import pin_of
from picc_core.formats.tables.market.scales import READINGS, ZEROS
from picc_core.formats.tables.roles.named_schools import EACH, LEFT_OUT
from picc_core.report.markup import Html, tag

_SHOWN_ELSEWHERE = ("renamed", "capacity", "capacities", "reserves", "quotas", "rule", "unlisted")
"""These have controls of their own, but only once the input can be read."""
_REPEATED = {
    "first": say("answered.first", "the first row counts"),
    "last": say("answered.last", "the last row counts"),
    "separate": say("answered.separate", "each row counts by itself"),
    "add": say("answered.add", "the seats of the rows are added up"),
}
_MEANINGS: dict[str, Mapping[str, str]] = {
    "columns": {name: role.meaning for name, role in ROLES.items()},
    "roles": {name: holds.meaning for name, holds in TABLE_ROLES.items()},
    "matrix": READINGS,
    "repeated": _REPEATED,
    "header": {
        "yes": say("answered.header", "the first row is a header"),
        "no": say("answered.no-header", "the first row is no header"),
    },
    "times": {
        "one": say("answered.one-seat", "each student gets one seat in all"),
        "each": say("answered.seat-each-time", "each student gets a seat at each time"),
    },
}


def given(session: Session) -> Html | None:
    items = []
    for key, value in session.choices.items():
        option, _, name = key.partition(":")
        if not choices.options({key: value}, 0) or (
            option in _SHOWN_ELSEWHERE and session.has_market()
        ):
            continue
        text = _in_words(option, name, value)
        label = say("answered.change-this", "Change: {answer}", answer=text)
        change = button(
            say("answered.change", "Change"), "undo", key, class_="quiet", aria_label=label
        )
        items.append(tag("li", text, " ", change))
    heading = tag("h3", say("answered.heading", "Your answers"))
    return tag("section", heading, tag("ul", items), class_="answered") if items else None


def _in_words(option: str, name: str, value: str) -> Message:
    match option:
        case "spellings":
            return _spelling(name, value)
        case "rows":
            sheet, _, lines = name.rpartition(":")
            if pin := pin_of(name):
                lines = f"{pin.lines} ({pin.words})" if pin.words else pin.lines
            meaning = ROW_ROLES.get(value) or _MEANINGS["roles"].get(value, value)
            return say(
                "answered.rows",
                "{sheet}, row {lines:digits}: {answer}.",
                sheet=sheet,
                lines=lines,
                answer=meaning,
            )
        case "ratings" if value.isdecimal():
            return say(
                "answered.rating",
                "{name:quoted} has the rank {rank:digits}.",
                name=name,
                rank=value,
            )
        case "ratings":
            value = ZEROS.get(value, value)
        case "zero":
            return say(
                "answered.zero",
                "In {table}, 0 is {answer}.",
                table=name,
                answer=ZEROS.get(value, value),
            )
        case "decimal":
            return say("answered.decimal", "The decimal mark is {mark:quoted}.", mark=value)
        case "encoding":
            return say("answered.encoding", "The character set is {name}.", name=value)
        case "break_ties":
            return say(
                "answered.break-ties", "A lottery orders the options that a student likes equally."
            )
        case "ignore_matching":
            return say("answered.ignore-matching", "The allocation in the input is set aside.")
        case "columns":
            name = name.partition(":")[2] or name
    meaning = _MEANINGS.get(option, {}).get(value, value)
    return say("answered.other", "{name:quoted}: {answer}.", name=name or option, answer=meaning)


def _spelling(name: str, meant: str) -> Message:
    if meant == name:
        return say("answered.own-option", "{name:quoted} is an option of its own.", name=name)
    if meant == LEFT_OUT:
        return say("answered.left-out", "{name:quoted} is left out.", name=name)
    if meant == EACH:
        return say("answered.several", "{name:quoted} names several options.", name=name)
    return say("answered.means", "{name:quoted} means {meant:quoted}.", name=name, meant=meant)
