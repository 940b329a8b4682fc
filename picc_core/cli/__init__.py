"""The ``picc`` command.

It exits 0 on success, 1 for an unstable matching, and 2 for bad input or too little room.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from typing import TextIO

from picc_core.basics.errors import MarketError
from picc_core.basics.languages import language
from picc_core.basics.messages import say, speaking, worded
from picc_core.cli import allocating, comparing, inspecting, markets, scheduling, studying
from picc_core.cli.arguments import Commands
from picc_core.cli.inputs import FIXES
from picc_core.cli.outputs import protect_inputs
from picc_core.formats.questions import Question


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Names may be in any script, whatever the terminal's code page is.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    with ExitStack() as until_the_end:
        return _reporting_failure(arguments, until_the_end)


def _reporting_failure(arguments: Sequence[str] | None, until_the_end: ExitStack) -> int:
    try:
        return _run(arguments, until_the_end)
    except MarketError as error:
        message = _explained(error)
    except BrokenPipeError:  # as after "picc solve ... | head"
        _finish(sys.stdout)
        return 141
    except KeyboardInterrupt:
        return 130
    except MemoryError:
        message = say("command.no-memory", "picc could not finish: there is not enough memory.")
    except BrokenExecutor:
        message = say(
            "command.stopped",
            "picc could not finish: a process was stopped. If memory ran out, lower --jobs.",
        )
    except OSError as error:
        cause = error.strerror or str(error)
        message = say("command.system", "picc could not finish: {cause}.", cause=cause)
    # Only here has the exception let go of the work, and of the memory that it held.
    _finish(sys.stdout)
    _finish(sys.stderr, worded(message) + "\n")
    return 2


def _explained(error: MarketError) -> str:
    """Each problem, with what to type for it."""
    lines = list(map(worded, error.in_words()))
    for number, problem in enumerate(error.problems):
        if isinstance(problem, Question):
            lines[number] += problem.advice
    hints = dict.fromkeys(FIXES[p.fix] for p in error.problems if p.fix in FIXES)
    return "\n".join([*lines, *map(worded, hints)])


def _run(arguments: Sequence[str] | None, until_the_end: ExitStack) -> int:
    commands = Commands()
    for topic in (allocating, scheduling, inspecting, studying, comparing, markets):
        topic.declare(commands)
    try:
        given = commands.parser.parse_args(arguments)
        if (code_of_language := vars(given).get("language")) is not None:
            until_the_end.enter_context(speaking(language(code_of_language)))
        protect_inputs(given)
        code: int = given.command(given)
    finally:
        print(end="", flush=True)  # a full disk may show only now, after --help too
    return code


def _finish(stream: TextIO, text: str = "") -> None:
    """Drop what cannot be written, or Python would try again as it exits, with a traceback."""
    try:
        print(text, end="", file=stream, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
