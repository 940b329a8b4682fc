"""What the command adds to a result: the cost of keeping schools open, and the remedies."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from picc_core.basics.errors import MarketError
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
            data["remedies"] = [_tried(remedy, progress) for remedy in remedies(result)]
            lines = [_line(**each) for each in data["remedies"]]
            blocks.append(Notes("Remedies", lines or [wording.none_found()]))
    return blocks, data


def _tried(remedy: Remedy, progress: Progress) -> dict[str, Any]:
    try:
        effect = remedy.effect(progress).to_dict()
    except MarketError as error:
        effect = {"text": str(wording.impossible(error.problems[0].message))}
    return remedy.to_dict() | {"flags": flags_for(remedy), "effect": effect}


def _line(text: str, flags: str, effect: dict[str, Any], **_: object) -> str:
    return f"{text} ({flags}). {effect['text']}"
