"""The commands that write a market."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace

from picc_core.basics.errors import MarketError
from picc_core.basics.files import write_file
from picc_core.basics.messages import say
from picc_core.cli.arguments import Commands
from picc_core.cli.editing import edit_flags, edited
from picc_core.cli.inputs import file_flags, read_market
from picc_core.experiments import generators
from picc_core.experiments.generators import MODELS, PARAMETERS
from picc_core.formats.loading import dumps
from picc_core.formats.template import template as template_workbook


def declare(commands: Commands) -> None:
    commands.add(convert, file_flags, edit_flags, _market_output)
    commands.add(generate, _model, _market_output)
    commands.add(template).add_argument("path", metavar="FILE.xlsx")


def convert(given: Namespace) -> int:
    """print the market as picc-market/1, or as text"""
    market = edited(given, read_market(given))
    for note in market.notes:
        print(f"{note.severity.capitalize()}: {note}", file=sys.stderr)
    print(dumps(market, given.to), end="")
    return 0


def generate(given: Namespace) -> int:
    """print a random market"""
    parameters = {k: v for k in generators.PARAMETERS if (v := getattr(given, k)) is not None}
    market = generators.generate(
        given.model, given.students, given.schools, given.seed, **parameters
    )
    print(dumps(market, given.to), end="")
    return 0


def template(given: Namespace) -> int:
    """write a workbook to fill in"""
    if os.path.exists(given.path):
        cause = say(
            "command.exists", "{path} exists already. Choose another name.", path=given.path
        )
        raise MarketError(cause)
    write_file(given.path, template_workbook())
    return 0


def _market_output(sub: ArgumentParser) -> None:
    sub.add_argument("--to", choices=["json", "text"], default="json", help="the format to print")


def _model(sub: ArgumentParser) -> None:
    sub.add_argument("model", choices=MODELS)
    sub.add_argument("--students", type=int, required=True, metavar="N")
    sub.add_argument("--schools", type=int, required=True, metavar="N")
    sub.add_argument("--seed", type=int, default=0, metavar="N")
    for name, (default, meaning, _, _) in PARAMETERS.items():
        models = ", ".join(model for model in MODELS if name in MODELS[model].parameters)
        sub.add_argument(
            f"--{name}", type=type(default), help=f"{meaning} ({models}; default {default})"
        )
