"""What decides an allocation beside its market: the flags, a saved file, a published result."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from functools import partial

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.cli.arguments import goal_flag, lottery_flag
from picc_core.cli.editing import has_edits
from picc_core.cli.inputs import source_at
from picc_core.formats.raw import Source
from picc_core.mechanisms.allocation import Settings
from picc_core.mechanisms.publication import Decisions
from picc_core.saved.allocations import opened

_SETTINGS = ("seed", "lottery", "goal", "fill")


def setting_flags(sub: ArgumentParser) -> None:
    lottery_flag(sub)
    goal_flag(sub)
    # A saved file decides whatever the user does not.
    sub.set_defaults(**dict.fromkeys(_SETTINGS))


def fill_flag(sub: ArgumentParser) -> None:
    meaning = "offer empty seats to unplaced students"
    sub.add_argument("--fill", action=BooleanOptionalAction, help=meaning)


def round_flags(sub: ArgumentParser) -> None:
    group = sub.add_argument_group("the second round")
    group.add_argument(
        "--published",
        metavar="FILE",
        help="a .picc file, a result as .json, .csv or .xlsx, or a table of students and schools;"
        " by default the input, if that is a .picc file",
    )
    add = partial(group.add_argument, action="append", default=[])
    add("--cancel", metavar="SCHOOL", help="call it off; its students take free seats")
    add("--swap", nargs=2, metavar="STUDENT", help="each gets the other's seat")
    meaning = "put a student into a school; if it is full, a seat is added"
    add("--admit", nargs=2, metavar=("STUDENT", "SCHOOL"), help=meaning)


def chosen(given: Namespace, otherwise: Settings) -> Settings:
    flags = {name: value for name in _SETTINGS if (value := vars(given).get(name)) is not None}
    return otherwise._replace(**flags)


def is_unchanged(given: Namespace, saved: Settings) -> bool:
    """Whether the flags leave a saved file's market and settings as they are."""
    is_changed = given.break_ties or given.ignore_matching or has_edits(given)
    return not is_changed and chosen(given, saved) == saved


def decisions(given: Namespace) -> Decisions:
    admitted = dict(given.admit)
    for student, school in given.admit:
        if admitted[student] != school:
            cause = say("command.admitted-twice", "--admit names {student} twice.", student=student)
            raise MarketError(cause)
    return Decisions(tuple(given.cancel), tuple(given.swap), admitted)


def published_source(given: Namespace, sources: list[Source]) -> Source:
    if given.published is not None:
        return source_at(given.published)
    if saved := next(filter(opened, sources), None):
        return saved
    cause = say(
        "command.no-published",
        "Say what was sent out with --published FILE, or give its saved .picc file as the input.",
    )
    raise MarketError(cause)
