"""What the command adds to a result: the cost of keeping schools open, and the remedies."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.cli.editing import flags_for
from picc_core.cli.progress import on_terminal
from picc_core.mechanisms.effects import cost_of_keeping_open, kept_open
from picc_core.mechanisms.remedies import Remedy, remedies
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.steps import Progress
from picc_core.report.document import Block, Notes, Paragraph
from picc_core.wording import remedies as wording


def remedies_flag(sub: ArgumentParser) -> None:
    meaning = "try changes that may place more students, and keeping each closed school open"
    sub.add_argument("--remedies", action="store_true", help=meaning)


def advice(given: Namespace, result: Result) -> tuple[list[Block], dict[str, Any]]:
    """As blocks of text, and as keys of the JSON."""
    blocks: list[Block] = []
    data: dict[str, Any] = {}
    with on_terminal() as progress:
        if result.has_matching and kept_open(result):
            cost = cost_of_keeping_open(result, progress)
            data["keeping_open"] = str(cost)
            blocks.append(Paragraph(cost, "finding"))
        if given.remedies:
            tried = [_tried(remedy, progress) for remedy in remedies(result)]
            data["remedies"] = [entry for _, entry in tried]
            lines = [line for line, _ in tried] or [wording.none_found()]
            blocks.append(Notes(say("command.remedies", "Remedies"), lines))
    return blocks, data


def _tried(remedy: Remedy, progress: Progress) -> tuple[Message, dict[str, Any]]:
    """As a line of text, and as JSON."""
    try:
        effect = remedy.effect(progress)
        outcome, figures = effect.summary(), effect.to_dict()
    except MarketError as error:
        outcome = wording.impossible(error.problems[0].message)
        figures = {"text": str(outcome)}
    flags = flags_for(remedy)
    line = say("command.remedy", "{remedy} ({flags}).", remedy=remedy.text, flags=flags)
    return line.then(outcome), remedy.to_dict() | {"flags": flags, "effect": figures}
