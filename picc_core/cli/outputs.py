"""The flags that say where an answer goes, and printing and saving it."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from picc_core.basics.errors import MarketError
from picc_core.basics.files import identity, write_file
from picc_core.basics.languages import LANGUAGES
from picc_core.basics.messages import Message, say, worded
from picc_core.formats import json_format
from picc_core.report import export, labels
from picc_core.report.document import Block, Notes, Table, as_text
from picc_core.report.sending.settings import STANDARD, Sending

_MOST_ROWS_BESIDE_A_FILE = 20
_READ = ("files", "published", "timetable")
_WRITTEN = (
    "output",
    "letters",
    "timetables",
    "lists",
    "waiting",
    "demand",
    "mail_merge",
    "bridging_market",
)
"""The arguments that name files, in any command."""


def json_flag(sub: ArgumentParser) -> None:
    sub.add_argument("--json", action="store_true", help="print JSON")


def output_flags(sub: ArgumentParser) -> None:
    json_flag(sub)
    meaning = "also save as .csv, .xlsx, .json, .html or .txt; a result as .picc too"
    sub.add_argument("-o", "--output", action="append", default=[], metavar="FILE", help=meaning)
    meaning = f"of reports, letters, lists and errors: {', '.join(LANGUAGES)}"
    sub.add_argument("--language", metavar="CODE", help=meaning)


def protect_inputs(given: Namespace) -> None:
    """Refuse to save over a file that the command reads, under whatever name."""
    read = [*_paths(given, _READ), *(path for _, path in vars(given).get("letter_text", ()))]
    inputs = {identity(0 if path == "-" else path) for path in read} - {None}
    for path in _paths(given, _WRITTEN):
        if identity(path) in inputs:
            cause = say(
                "command.over-an-input",
                "{path} is one of the market's own files. Save under another name.",
                path=path,
            )
            raise MarketError(cause)


def _paths(given: Namespace, arguments: tuple[str, ...]) -> list[str]:
    values = (getattr(given, name, None) or [] for name in arguments)
    return [path for value in values for path in (value if isinstance(value, list) else [value])]


def warnings(notes: Iterable[Message]) -> Notes:
    """For an answer that shows no notes of its own."""
    found = [note for note in notes if note.severity == "warning"]
    return Notes(labels.WARNINGS, found, is_warning=True)


def save(
    subject: export.Reportable, path: str, part: str | None = None, sending: Sending = STANDARD
) -> None:
    """Say on standard error what that kind of file cannot keep."""
    file = export.exported(subject, Path(path).suffix[1:].lower(), part, sending)
    write_file(path, file.content)
    for note in file.notes():
        print(f"{path}: {worded(note)}", file=sys.stderr)


def show(
    given: Namespace,
    subject: export.Reportable,
    *more: Block,
    data: dict[str, Any] | None = None,
    sending: Sending = STANDARD,
) -> int:
    """Save first, so that a closed pipe loses nothing. Beside a saved file, print no long table.

    ``more`` is added to the text, and ``data`` to the JSON.
    """
    for path in given.output:
        save(subject, path, None, sending)
    if given.json:
        return print_either(given, subject.to_dict() | (data or {}), [])
    blocks = export.blocks(subject)
    if given.output:
        blocks = [
            b
            for b in blocks
            if not (isinstance(b, Table) and len(b.rows) > _MOST_ROWS_BESIDE_A_FILE)
        ]
    return print_either(given, {}, [*blocks, *more])


def print_either(given: Namespace, data: dict[str, Any], blocks: list[Block]) -> int:
    print(json_format.write(data) if given.json else as_text(blocks), end="")
    return 0
