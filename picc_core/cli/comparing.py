"""The commands that try other mechanisms and other lotteries."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.cli.arguments import Commands, goal_flag, lottery_flag
from picc_core.cli.inputs import file_flags, pair, read_market
from picc_core.cli.outputs import output_flags, show
from picc_core.cli.progress import on_terminal
from picc_core.experiments import comparison, simulation
from picc_core.market.model import Market
from picc_core.mechanisms import catalogue
from picc_core.mechanisms.catalogue import MECHANISMS

_MOST_JOBS = 1024
"""More than any machine has cores, and so a slip."""


def declare(commands: Commands) -> None:
    sub = commands.add(run, file_flags, lottery_flag, _consent, output_flags)
    sub.add_argument("--mechanism", required=True, choices=MECHANISMS)
    sub.add_argument(
        "--weight",
        action="append",
        type=pair,
        metavar="SCHOOL:STUDENT=W",
        help="for da: break the school's ties by these weights",
    )
    commands.add(compare, file_flags, lottery_flag, goal_flag, _consent, output_flags)
    sub = commands.add(simulate, file_flags, lottery_flag, goal_flag, output_flags)
    sub.add_argument("--runs", type=int, default=100, metavar="N", help="lotteries (default 100)")
    sub.add_argument("--jobs", type=int, default=1, metavar="N", help="processes (default 1)")


def run(given: Namespace) -> int:
    """run another mechanism"""
    settings = {"lottery": given.lottery, "consent": given.consent}
    market = read_market(given)
    settings["weights"] = given.weight and _by_school(market, given.weight)
    return show(given, catalogue.run(market, given.mechanism, given.seed, **settings))


def _by_school(market: Market, pairs: list[tuple[str, str]]) -> dict[str, dict[str, str]]:
    weights: dict[str, dict[str, str]] = {}
    for names, weight in pairs:
        # A name may hold a colon too, so a school's own name decides where to cut.
        cuts = [k for k, sign in enumerate(names) if sign == ":"]
        if not cuts:
            raise MarketError(
                say(
                    "command.weight",
                    "Write --weight SCHOOL:STUDENT=W, not {found:quoted}.",
                    found=names,
                )
            )
        cut = next((k for k in cuts if names[:k] in market.schools), cuts[0])
        weights.setdefault(names[:cut], {})[names[cut + 1 :]] = weight
    return weights


def compare(given: Namespace) -> int:
    """run every mechanism side by side"""
    settings = {"lottery": given.lottery, "consent": given.consent, "goal": given.goal}
    return show(given, comparison.compare(read_market(given), given.seed, **settings))


def simulate(given: Namespace) -> int:
    """repeat over many lotteries"""
    if not 1 <= given.jobs <= _MOST_JOBS:
        raise MarketError(say("command.jobs", "--jobs is from 1 to {most}.", most=_MOST_JOBS))

    market = read_market(given)
    workers = ProcessPoolExecutor(given.jobs) if given.jobs > 1 else nullcontext()
    with workers as pool, on_terminal() as progress:
        found = simulation.simulate(
            market,
            given.runs,
            given.seed,
            lottery=given.lottery,
            goal=given.goal,
            executor=pool,
            progress=progress,
        )
    return show(given, found)


def _consent(sub: ArgumentParser) -> None:
    sub.add_argument(
        "--consent", nargs="*", metavar="STUDENT", help="who consents under EADAM (default: all)"
    )
