"""The flags that say how to read the files, and the market that comes of them."""

from __future__ import annotations

import shlex
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import cast

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say, worded
from picc_core.formats.inspection import summary
from picc_core.formats.loading import Reading, open_source, read_bounded
from picc_core.formats.options import Options
from picc_core.formats.questions import Question, Setting, advised
from picc_core.formats.raw import Source
from picc_core.formats.tables.base.roles import ROLES
from picc_core.market.model import Market

FIXES = {
    "unstable-start": say(
        "command.ignore-matching",
        "To start from deferred acceptance instead, add --ignore-matching.",
    ),
    "encoding": say("command.encoding", "Name the encoding with --encoding."),
    "column": say(
        "command.column",
        "Say what a column is with --column HEADER=ROLE: {roles}.",
        roles=", ".join(ROLES),
    ),
}
"""What to type, for each ``Problem.fix``. A question gives its own flags."""


def pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"write NAME=VALUE, not {text!r}")
    return name, value


def _pair_or_all(text: str) -> tuple[str, str]:
    return pair(text) if "=" in text else ("*", text)


_BY_NAME: dict[str, tuple[str, Callable[[str], object], str, str]] = {
    "roles": ("--role", pair, "TABLE=ROLE", "what a table is"),
    "columns": ("--column", pair, "[TABLE:]HEADER=ROLE", "what a column is"),
    "rows": ("--rows", pair, "[TABLE:]FIRST[-LAST]=ROLE", "what some lines are"),
    "header": ("--header", _pair_or_all, "[TABLE=]yes|no", "whether the first row is a header"),
    "matrix": (
        "--matrix",
        _pair_or_all,
        "[TABLE=]ranks|scores|choices|rows",
        "what a matrix holds",
    ),
    "zero": ("--zero", _pair_or_all, "[TABLE=]unacceptable|number", "what 0 means in a matrix"),
    "ratings": ("--rating", pair, "WORD=N|unacceptable", "the rank of a worded rating, from 1"),
    "spellings": (
        "--spelling",
        pair,
        "NAME=SCHOOL",
        "the school that a name means; - for none, + for each in it",
    ),
    "renamed": (
        "--rename",
        pair,
        "SCHOOL=NAME",
        "a new name; that of another merges the two, and - removes it",
    ),
    "repeated": (
        "--repeated",
        _pair_or_all,
        "[NAME=]first|last|separate|add",
        "rows with one name",
    ),
    "times": ("--times", _pair_or_all, "one|each", "one seat in all, or one at each time"),
    "capacities": ("--capacity", _pair_or_all, "[SCHOOL=]N", "seats, where no table gives them"),
    "reserves": ("--reserve", pair, "TYPE=N[%]", "reserved seats at every school"),
    "quotas": ("--quota", pair, "TYPE=N[%]", "a quota at every school"),
}
_SINGLE = (
    "encoding",
    "break_ties",
    "seed",
    "ignore_matching",
    "types",
    "decimal",
    "rule",
    "unlisted",
)


def file_flags(sub: ArgumentParser) -> None:
    sub.add_argument("files", nargs="+", metavar="FILE", help="the market; - is standard input")
    sub.add_argument(
        "--seed", type=int, default=0, metavar="N", help="of every lottery (default 0)"
    )
    add = sub.add_argument_group("reading files").add_argument
    add("--break-ties", action="store_true", help="break ties in students' own lists by lottery")
    add("--ignore-matching", action="store_true", help="drop the starting matching")
    add("--encoding", metavar="NAME", help="of files that are not Unicode")
    add = sub.add_argument_group("reading tables").add_argument
    for option, (flag, kind, metavar, meaning) in _BY_NAME.items():
        add(flag, action="append", dest=option, type=kind, metavar=metavar, help=meaning)
    add("--types", action="append", metavar="HEADER", help="a column of students' types")
    add("--rule", metavar="RULE", help="of schools that name none")
    add("--unlisted", choices=["last", "reject"], help="students whom a school does not rank")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")


def reading_of(given: Namespace, sources: list[Source] | None = None) -> Reading:
    """``sources`` are the files, if they have been opened. Standard input reads only once."""
    return Reading(sources or list(map(source_at, given.files)), _options(given))


def read_market(given: Namespace, sources: list[Source] | None = None) -> Market:
    """The commands that give out places first say what they made of any tables."""
    try:
        reading = reading_of(given, sources)
        market = reading.market()
    except MarketError as error:
        problems = advised(error, flag_for).problems
        raise MarketError(
            replace(each, fix=None) if isinstance(each, Question) else each for each in problems
        ) from None
    given.survey = reading.survey  # for what the tables say beside the market
    if reading.survey and given.command.__name__ in ("solve", "schedule") and not given.json:
        print(*map(worded, summary(reading.survey, market)), "", sep="\n")
    return market


def source_at(path: str) -> Source:
    return Source(None, read_bounded(sys.stdin.buffer)) if path == "-" else open_source(path)


def flag_for(setting: Setting) -> str:
    """
    >>> flag_for(Setting("spellings", "Solar Baots", "Solar Boats"))
    "--spelling 'Solar Baots=Solar Boats'"
    """
    option, name, value = setting
    flag = _BY_NAME[option][0] if option in _BY_NAME else f"--{option}"
    argument = value if name is None else f"{name}={value}"
    return f"{flag}{'=' if argument.startswith('-') else ' '}{shlex.quote(argument)}"


def _options(given: Namespace) -> Options:
    options = {name: getattr(given, name) for name in _SINGLE}
    options |= {name: dict(getattr(given, name) or ()) for name in _BY_NAME}
    options["capacity"] = options["capacities"].pop("*", None)
    return cast(Options, {name: value for name, value in options.items() if value})
