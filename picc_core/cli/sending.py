"""The flags for what is sent out, for one seat each and for timetables."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Mapping

from picc_core.basics.messages import worded
from picc_core.cli.inputs import pair, source_at
from picc_core.cli.outputs import save
from picc_core.formats.decoding import decode
from picc_core.market.model import Market
from picc_core.mechanisms.result import Result
from picc_core.report.sending.form_letters import FormLetters
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.rooms import stored_rooms
from picc_core.report.sending.settings import CASES, PLACED, Sending
from picc_core.schedules.result import Schedule

_PARTS = {
    "letters": "a letter for each student",
    "timetables": "with several seats: one for each student",
    "lists": "a list for each school or session, or see --list-by",
    "waiting": "waiting lists",
    "demand": "demand and cut-offs",
    "mail-merge": "a row for each student",
}


def sending_flags(sub: ArgumentParser, parts: Collection[str]) -> None:
    add = sub.add_argument_group("sending out, as .html, .xlsx, .csv or .txt").add_argument
    for name, meaning in _PARTS.items():
        if name in parts:
            add(f"--{name}", metavar="FILE", help=meaning)
    add(
        "--letter-text",
        action="append",
        default=[],
        type=_case_and_path,
        metavar="[CASE=]FILE",
        help=f"your own text, with fields such as {{name}}; CASE is one of {', '.join(CASES)}",
    )
    add("--only-changed", action="store_true", help="letters only for those who have news")
    add("--room", action="append", default=[], type=pair, metavar="SCHOOL=ROOM", help="its room")
    add("--list-by", metavar="HEADER", help="a list for each class, say; letters in that order")
    add(
        "--list-column",
        action="append",
        metavar="HEADER",
        help="a column of the lists, after the name: your own, or option, choice or room",
    )


def _case_and_path(argument: str) -> tuple[str, str]:
    case, _, path = argument.partition("=")
    return (case, path) if case in CASES and path else (PLACED, argument)


def send(given: Namespace, result: Result | Schedule, stored: Mapping[str, str]) -> Sending:
    """Save the parts that were asked for. The flags are laid over what a saved file has stored."""
    sending = _chosen(given, result.market, stored)
    for part in _PARTS:
        if path := vars(given).get(part.replace("-", "_")):
            save(result, path, part, sending)
    if given.letters and sending.texts:
        letters = FormLetters(Outcomes(result), sending)
        for case, students in letters.by_case().items():
            for warning in letters.blanks(case, students):
                print(f"{given.letters}: {worded(warning)}", file=sys.stderr)
    return sending


def _chosen(given: Namespace, market: Market, stored: Mapping[str, str]) -> Sending:
    kept = Sending.from_stored({**stored_rooms(given.survey, market), **stored}, market)
    texts = {case: decode(source_at(path), given.encoding)[0] for case, path in given.letter_text}
    return Sending(
        {**kept.texts, **texts},
        {**kept.rooms, **dict(given.room)},
        given.list_by,
        given.list_column,
        given.only_changed,
    ).checked(market)
