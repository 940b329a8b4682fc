"""The command that makes a timetable, and ``revise`` and ``verify`` for one."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say, worded
from picc_core.cli.arguments import Commands
from picc_core.cli.editing import edit_flags, edited, has_edits
from picc_core.cli.inputs import file_flags, read_market, source_at
from picc_core.cli.outputs import output_flags, show
from picc_core.cli.progress import on_terminal
from picc_core.cli.sending import send, sending_flags
from picc_core.cli.settings import fill_flag, setting_flags
from picc_core.formats.raw import Source
from picc_core.market.model import Market
from picc_core.report.sending.parts import TIMETABLE_PARTS
from picc_core.saved import published_timetables, timetables
from picc_core.saved.timetables import SavedSchedule
from picc_core.schedules.allocation import ScheduleSettings, allocate_seats
from picc_core.schedules.dispatch import require_plain
from picc_core.schedules.result import Schedule
from picc_core.schedules.revision import verify_revised
from picc_core.schedules.verification import verify_seats

_FOR_ONE_SEAT = ("waiting", "demand", "remedies")


def declare(commands: Commands) -> None:
    sub = commands.add(schedule, file_flags, edit_flags, setting_flags, fill_flag, output_flags)
    sending_flags(sub, TIMETABLE_PARTS)


def timetable_flag(sub: ArgumentParser) -> None:
    meaning = "judge these seats: a .picc file, or a result of schedule as .json, .csv or .xlsx"
    sub.add_argument("--timetable", metavar="FILE", help=meaning)


def schedule(given: Namespace) -> int:
    """give several seats, or one at each time, without a clash; or rerun a saved timetable"""
    sources = list(map(source_at, given.files))
    saved, market = _saved_in(sources), _market(given, sources)
    terms = _chosen(given, saved.terms if saved else ScheduleSettings())
    with on_terminal() as progress:
        result = allocate_seats(market, terms, progress)
    code = _send(given, result, saved)
    is_changed = given.break_ties or has_edits(given)
    if saved and terms == saved.terms and not is_changed:
        fault = timetables.discrepancy(saved, result)
        sys.stdout.flush()
        print(worded(fault or timetables.AGREEMENT), file=sys.stderr)
        return code or int(bool(fault))
    return code


def revise(given: Namespace, sources: list[Source]) -> int | None:
    """``None`` unless what was published is a timetable. Standard input is left for the caller."""
    sent = _saved_in(sources)
    if given.published not in (None, "-"):
        sent = published_timetables.read(source_at(given.published), given.encoding)
    if sent is None:
        if given.timetables:
            raise MarketError(
                say("schedule.none-published", "--timetables needs a published timetable.")
            )
        return None
    terms = _chosen(given, sent.next_terms())
    given.seed = terms.seed  # which --break-ties uses too
    market = _market(given, sources)
    with on_terminal() as progress:
        result = allocate_seats(market, terms, progress, given.cancel)
    return _send(given, result, sent)


def verify(given: Namespace, sources: list[Source]) -> int | None:
    """``None`` unless there is a timetable to judge."""
    saved = _saved_in(sources)
    if given.timetable is not None:
        source = source_at(given.timetable)
        saved = published_timetables.read(source, given.encoding)
        if saved is None:
            raise published_timetables.unreadable(source)
    if saved is None:
        return None
    market = _market(given, sources)
    terms = saved.terms
    if terms.published is None:
        found = verify_seats(market, saved.seats, terms.cancelled)
    else:
        found = verify_revised(market, saved.seats, terms.published, terms.cancelled)
    return show(given, found) or int(not found.stable)


def _market(given: Namespace, sources: list[Source]) -> Market:
    if not vars(given).get("times"):  # a file that could be one ranking or several times is times
        given.times = [("*", "each")]
    return edited(given, read_market(given, sources))


def _saved_in(sources: list[Source]) -> SavedSchedule | None:
    return next(filter(None, map(timetables.opened, sources)), None)


def _chosen(given: Namespace, otherwise: ScheduleSettings) -> ScheduleSettings:
    flags = vars(given)
    require_plain(given.lottery, bool(flags.get("swap") or flags.get("admit")))
    for flag in filter(flags.get, _FOR_ONE_SEAT):
        raise MarketError(
            say("schedule.flag", "--{flag} is for one seat each, not for a timetable.", flag=flag)
        )
    chosen = {name: flags[name] for name in ("seed", "goal", "fill") if flags[name] is not None}
    return otherwise._replace(**chosen)


def _send(given: Namespace, result: Schedule, saved: SavedSchedule | None) -> int:
    sending = send(given, result, saved.sending if saved else {})
    return show(given, result, sending=sending) or int(not result.stable)
