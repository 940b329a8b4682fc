"""The commands that give out places, revise them, check them and explain them."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from picc_core.audit import verification
from picc_core.basics.messages import worded
from picc_core.cli import scheduling
from picc_core.cli.advising import advice, remedies_flag
from picc_core.cli.arguments import Commands
from picc_core.cli.editing import edit_flags, edited
from picc_core.cli.inputs import file_flags, read_market, source_at
from picc_core.cli.outputs import output_flags, show, warnings
from picc_core.cli.progress import on_terminal
from picc_core.cli.sending import send, sending_flags
from picc_core.cli.settings import (
    chosen,
    decisions,
    fill_flag,
    is_unchanged,
    published_source,
    round_flags,
    setting_flags,
)
from picc_core.formats.raw import Source
from picc_core.market.model import Market
from picc_core.mechanisms.allocation import Settings, allocate, settings_after, with_offers
from picc_core.mechanisms.result import Result
from picc_core.report.sending.parts import PARTS, TIMETABLE_PARTS
from picc_core.saved import published, reruns
from picc_core.saved.allocations import Saved, opened


def declare(commands: Commands) -> None:
    sending_flags(commands.add(solve, file_flags, edit_flags, setting_flags, _result_flags), PARTS)
    second = commands.add(revise, file_flags, round_flags, edit_flags, setting_flags, _result_flags)
    sending_flags(second, PARTS | TIMETABLE_PARTS)
    judging = commands.add(verify, file_flags, scheduling.timetable_flag, output_flags)
    judging.set_defaults(seed=None)  # so that a saved file's own seed counts
    commands.add(explain, file_flags, edit_flags, setting_flags, output_flags).add_argument(
        "--student", required=True, metavar="NAME"
    )


def _result_flags(sub: ArgumentParser) -> None:
    fill_flag(sub)
    remedies_flag(sub)
    output_flags(sub)


def solve(given: Namespace) -> int:
    """find a constrained efficient matching, and verify it; or rerun a saved .picc file"""
    result, saved = _solved(given)
    _send(given, result, saved)
    return _compare(given, saved, result) if saved else 0


def revise(given: Namespace) -> int:
    """bring a published result up to date, with nobody who stays worse off"""
    sources = list(map(source_at, given.files))
    if (code := scheduling.revise(given, sources)) is not None:
        return code
    source = published_source(given, sources)
    sent = published.read(source, given.encoding)
    settings = chosen(given, settings_after(sent))._replace(decisions=decisions(given))
    given.seed = settings.seed  # which --break-ties uses too
    market = edited(given, read_market(given, sources))
    with on_terminal() as progress:
        result = allocate(market, settings, progress)
    return _send(given, result, opened(source))


def verify(given: Namespace) -> int:
    """judge the market's own matching, or a saved result; exit 1 unless it is shown to be stable"""
    sources = list(map(source_at, given.files))
    if (code := scheduling.verify(given, sources)) is not None:
        return code
    market, saved = _read(given, sources)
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
    market, saved = _read(given, list(map(source_at, given.files)))
    return _allocated(given, market, saved), saved


def _read(given: Namespace, sources: list[Source]) -> tuple[Market, Saved | None]:
    market = edited(given, read_market(given, sources))
    return market, next(filter(None, map(opened, sources)), None)


def _allocated(given: Namespace, market: Market, saved: Saved | None) -> Result:
    settings = chosen(given, saved.settings if saved else Settings())
    with on_terminal() as progress:
        if saved and is_unchanged(given, saved.settings):
            return reruns.again(market, saved, progress)
        if saved and settings.fill and is_unchanged(given, saved.settings._replace(fill=True)):
            return with_offers(reruns.again(market, saved, progress))
        return allocate(market, settings, progress)


def _send(given: Namespace, result: Result, saved: Saved | None) -> int:
    sending = send(given, result, saved.sending if saved else {})
    blocks, data = advice(given, result)
    return show(given, result, *blocks, data=data, sending=sending)


def _compare(given: Namespace, saved: Saved, result: Result) -> int:
    """On standard error, so that it stands beside JSON too. The code is 1 for a discrepancy."""
    if is_unchanged(given, saved.settings):
        fault = reruns.discrepancy(saved, result)
        text = fault or reruns.agreement(result)
    else:
        fault, text = None, reruns.departure(saved, result)
    sys.stdout.flush()
    print(worded(text), file=sys.stderr)
    return int(bool(fault))
