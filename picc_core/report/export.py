"""Any result in any form: text, JSON, HTML, CSV, .xlsx, or a saved allocation."""

from __future__ import annotations

import os
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from picc_core.audit.explanation import Explanation
from picc_core.audit.verification import Verification
from picc_core.basics.checking import shown
from picc_core.basics.display import Displayable, notebook_html
from picc_core.basics.errors import MarketError
from picc_core.basics.files import write_file
from picc_core.basics.messages import Message, say
from picc_core.experiments.comparison import Comparison
from picc_core.experiments.simulation import Simulation
from picc_core.formats import json_format
from picc_core.formats.loading import dumps
from picc_core.formats.spreadsheets import XLSX_TYPE, Rows, csv_notes, to_csv, to_xlsx
from picc_core.market.model import Market
from picc_core.mechanisms.catalogue import Outcome
from picc_core.mechanisms.result import Result
from picc_core.report import experiments, laboratory, results
from picc_core.report.document import Block, Page, Table, as_html, as_text
from picc_core.report.markup import Html, page, tag
from picc_core.report.sending import PARTS
from picc_core.report.sheets import about, sheets
from picc_core.report.timetables import overview, sending
from picc_core.saved import allocations, timetables
from picc_core.schedules.result import Schedule
from picc_core.schedules.verification import ScheduleVerification
from picc_core.theory.properties import Properties

Reportable = (
    Result | Schedule | Outcome | Verification | Explanation | Properties | Comparison | Simulation
)

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": XLSX_TYPE,
    "json": "application/json",
    "html": "text/html",
    "txt": "text/plain",
    "picc": "application/octet-stream",
}
_BLOCKS: dict[type, Callable[[Any], list[Block]]] = {
    Result: results.result_blocks,
    Schedule: overview.schedule_blocks,
    ScheduleVerification: overview.verification_blocks,
    Outcome: results.outcome_blocks,
    Verification: results.verification_blocks,
    Explanation: results.explanation_blocks,
    Properties: laboratory.properties_blocks,
    Comparison: experiments.comparison_blocks,
    Simulation: experiments.simulation_blocks,
}
_NOTEBOOK_ROWS = 40


def save(
    subject: Market | Reportable, path: str | os.PathLike[str], part: str | None = None
) -> None:
    """Write a result or a market to a file, in time linear in the file's size.

    Parameters
    ----------
    subject : Market, or any result
    path : path
        It ends in ``.csv``, ``.xlsx``, ``.json``, ``.html`` or ``.txt``; for a market, in ``.json``
        or ``.txt``. A ``Result`` saved as ``.picc`` has its market and settings too, for ``rerun``.
    part : str, optional
        One part of a ``Result``, to send out: ``"lists"``, ``"waiting"``, ``"demand"`` or
        ``"mail-merge"``. As ``.html``, the first two print with one school to a page. The parts
        of a ``Schedule`` are ``"timetables"``, ``"lists"`` and ``"mail-merge"``.

    Examples
    --------
    >>> import tempfile
    >>> from picc_core import loads, solve
    >>> result = solve(loads("Students\\nAna: North\\nSchools\\nNorth (1)"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(result, Path(folder, "lists.csv"), "lists")
    ...     Path(folder, "lists.csv").read_text(encoding="utf-8-sig").split()
    ['school,student,status', 'North,Ana,placed']
    """
    write_file(path, export(subject, Path(path).suffix[1:].lower(), part))


class Exported(NamedTuple):
    content: bytes
    csv_rows: Rows = ()

    def notes(self) -> list[Message]:
        """What this kind of file cannot keep as it is."""
        return csv_notes(self.csv_rows)


def export(subject: Market | Reportable, kind: str, part: str | None = None) -> bytes:
    return exported(subject, kind, part).content


def exported(subject: Market | Reportable, kind: str, part: str | None = None) -> Exported:
    if part is not None and isinstance(subject, Schedule):
        return _timetable_part(subject, kind, part)
    if part is not None:
        return _part(subject, kind, part)
    if kind not in MEDIA_TYPES:
        endings = [f".{each}" for each in MEDIA_TYPES]
        raise MarketError(say("save.kind", "A file's name must end in {kinds:or}.", kinds=endings))
    if kind == "picc" and isinstance(subject, Schedule):
        return Exported(timetables.write(subject).encode())
    if kind == "picc":
        return Exported(allocations.write(_allocation(subject)).encode())
    if isinstance(subject, Market):
        return Exported(dumps(subject, "text" if kind == "txt" else kind).encode())
    if kind == "json":
        return Exported(json_format.write(subject.to_dict()).encode())
    if kind in ("txt", "html"):
        return _document("School choice with ties", blocks(subject), kind)
    workbook = sending.workbook(subject) if isinstance(subject, Schedule) else sheets(subject)
    if workbook is None:
        text = say("save.no-table", "There is no table to save here. Use .json, .html or .txt.")
        raise MarketError(text)
    return _spreadsheet(workbook, kind)


def _part(subject: object, kind: str, name: str) -> Exported:
    if not isinstance(name, str) or name not in PARTS:
        text = say(
            "save.part", "A part is {parts:or quoted}, not {found}.", parts=PARTS, found=shown(name)
        )
        raise MarketError(text)
    part, result = PARTS[name], _allocation(subject)
    if kind in ("txt", "html"):
        return _document(part.title, part.blocks(result), kind)
    if kind not in ("csv", "xlsx"):
        text = say("save.part-kind", "Save {part:quoted} as .html, .xlsx, .csv or .txt.", part=name)
        raise MarketError(text)
    key = {"About": about(result, part.key)} if part.key else {}
    return _spreadsheet({part.title: part.rows(result), **key}, kind)


def _timetable_part(result: Schedule, kind: str, name: str) -> Exported:
    part = sending.part_for(result, kind, name)
    if kind in ("txt", "html"):
        return _document(part.title, part.blocks(result), kind)
    return _spreadsheet({part.title: part.rows(result)}, kind)


def _allocation(subject: object) -> Result:
    if not (isinstance(subject, Result) and subject.has_matching):
        raise MarketError(
            say(
                "save.no-allocation",
                "Only a stable result of solve or revise can be saved as .picc, or sent out in"
                " parts.",
            )
        )
    subject.require_unedited()
    return subject


def _spreadsheet(workbook: dict[str, Rows], kind: str) -> Exported:
    if kind == "xlsx":
        return Exported(to_xlsx(workbook))
    rows = next(iter(workbook.values()))
    return Exported(to_csv(rows), rows)


def _document(title: str, content: list[Block], kind: str) -> Exported:
    if kind == "txt":
        return Exported(as_text(content).encode())
    heading = None if isinstance(next(iter(content), None), Page) else tag("h1", title)
    return Exported(page(f"picc: {title}", stylesheet(), [heading, as_html(*content)]).encode())


def blocks(subject: Reportable) -> list[Block]:
    return _BLOCKS[type(subject)](subject)


def stylesheet() -> str:
    return files(__package__).joinpath("report.css").read_text(encoding="utf-8")


@notebook_html.register(Displayable)
def _in_notebook(subject: Reportable) -> str:
    def shortened(block: Block) -> Block:
        if not isinstance(block, Table) or len(block.rows) <= _NOTEBOOK_ROWS:
            return block
        caption = f"{block.caption} (the first {_NOTEBOOK_ROWS} of {len(block.rows):,})"
        return Table(caption, block.header, block.rows[:_NOTEBOOK_ROWS])

    body = as_html(*map(shortened, blocks(subject)))
    # The two extra classes stop MathJax from reading a "$" in a name as the start of a formula.
    return tag(
        "div",
        tag("style", Html(stylesheet())),
        body,
        class_="picc sheet tex2jax_ignore mathjax_ignore",
    )
