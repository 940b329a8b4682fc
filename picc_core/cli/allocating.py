"""The commands that give out places, revise them, check them and explain them."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from functools import partial

from picc_core.audit import verification
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.cli.advising import advice, remedies_flag
from picc_core.cli.arguments import Commands, goal_flag, lottery_flag
from picc_core.cli.editing import edit_flags, edited, has_edits
from picc_core.cli.inputs import file_flags, read_market, source_at
from picc_core.cli.outputs import output_flags, show, warnings
from picc_core.cli.progress import on_terminal
from picc_core.formats import published, reruns
from picc_core.formats.raw import Source
from picc_core.formats.saved import Saved, opened
from picc_core.market.model import Market
from picc_core.mechanisms.publication import Decisions
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.settings import Settings, allocate, settings_after
from picc_core.report import export
from picc_core.report.sending import PARTS

_SETTINGS = ("seed", "lottery", "goal", "fill")


def declare(commands: Commands) -> None:
    commands.add(solve, file_flags, edit_flags, _setting_flags, _sending_flags)
    commands.add(revise, file_flags, _round_flags, edit_flags, _setting_flags, _sending_flags)
    commands.add(verify, file_flags, output_flags)
    commands.add(explain, file_flags, edit_flags, _setting_flags, output_flags).add_argument(
        "--student", required=True, metavar="NAME"
    )


def _round_flags(sub: ArgumentParser) -> None:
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


def _setting_flags(sub: ArgumentParser) -> None:
    lottery_flag(sub)
    goal_flag(sub)
    # A saved file decides whatever the user does not.
    sub.set_defaults(**dict.fromkeys(_SETTINGS))


def _sending_flags(sub: ArgumentParser) -> None:
    meaning = "offer empty seats to unplaced students"
    sub.add_argument("--fill", action=BooleanOptionalAction, help=meaning)
    remedies_flag(sub)
    output_flags(sub)
    group = sub.add_argument_group("sending out, as .html, .xlsx, .csv or .txt")
    for name, part in PARTS.items():
        group.add_argument(f"--{name}", metavar="FILE", help=part.title.lower())


def solve(given: Namespace) -> int:
    """find a constrained efficient matching, and verify it; or rerun a saved .picc file"""
    result, saved = _solved(given)
    _send(given, result)
    return _compare(given, saved, result) if saved else 0


def revise(given: Namespace) -> int:
    """bring a published result up to date, with nobody who stays worse off"""
    sources = list(map(source_at, given.files))
    sent = published.read(_published(given, sources), given.encoding)
    decisions = Decisions(tuple(given.cancel), tuple(given.swap), dict(given.admit))
    settings = _settings(given, settings_after(sent))._replace(decisions=decisions)
    given.seed = settings.seed  # which --break-ties uses too
    market = edited(given, read_market(given, sources))
    with on_terminal() as progress:
        result = allocate(market, settings, progress)
    return _send(given, result)


def _published(given: Namespace, sources: list[Source]) -> Source:
    if given.published is not None:
        return source_at(given.published)
    if saved := next(filter(opened, sources), None):
        return saved
    cause = say(
        "command.no-published",
        "Say what was sent out with --published FILE, or give its saved .picc file as the input.",
    )
    raise MarketError(cause)


def verify(given: Namespace) -> int:
    """judge the market's own matching, or a saved result; exit 1 unless it is shown to be stable"""
    market, saved = _read(given)
    if saved is None:
        found = verification.verify(market)
        return show(given, found) or int(not found.stable)
    result = _allocated(given, market, saved)  # which tells whether seats had to be guaranteed
    found = verification.verify(result.market, saved.matching)
    return show(given, found) or _compare(given, saved, result) or int(not found.stable)


def explain(given: Namespace) -> int:
    """solve, and say why a student did not get each school they preferred"""
    result, saved = _solved(given)
    show(given, result.explain(given.student), warnings(result.notes))
    return _compare(given, saved, result) if saved else 0


def _solved(given: Namespace) -> tuple[Result, Saved | None]:
    market, saved = _read(given)
    return _allocated(given, market, saved), saved


def _read(given: Namespace) -> tuple[Market, Saved | None]:
    sources = list(map(source_at, given.files))
    market = edited(given, read_market(given, sources))
    return market, next(filter(None, map(opened, sources)), None)


def _settings(given: Namespace, otherwise: Settings) -> Settings:
    chosen = {name: value for name in _SETTINGS if (value := vars(given).get(name)) is not None}
    return otherwise._replace(**chosen)


def _allocated(given: Namespace, market: Market, saved: Saved | None) -> Result:
    with on_terminal() as progress:
        if saved and _is_rerun(given, saved):
            return reruns.again(market, saved, progress)
        return allocate(market, _settings(given, saved.settings if saved else Settings()), progress)


def _is_rerun(given: Namespace, saved: Saved) -> bool:
    is_changed = given.break_ties or given.ignore_matching or has_edits(given)
    return not is_changed and _settings(given, saved.settings) == saved.settings


def _send(given: Namespace, result: Result) -> int:
    for part in PARTS:
        if path := getattr(given, part.replace("-", "_")):
            export.save(result, path, part)
    blocks, data = advice(given, result)
    return show(given, result, *blocks, data=data)


def _compare(given: Namespace, saved: Saved, result: Result) -> int:
    """On standard error, so that it stands beside JSON too. The code is 1 for a discrepancy."""
    if _is_rerun(given, saved):
        fault = reruns.discrepancy(saved, result)
        text = fault or reruns.agreement(result)
    else:
        fault, text = None, reruns.departure(saved, result)
    sys.stdout.flush()
    print(text, file=sys.stderr)
    return int(bool(fault))
