"""Any result in any form: text, JSON, HTML, CSV, .xlsx, or a saved allocation."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from picc_core.audit.explanation import Explanation
from picc_core.audit.verification import Verification
from picc_core.basics import languages
from picc_core.basics.checking import shown
from picc_core.basics.display import Displayable, notebook_html
from picc_core.basics.errors import MarketError
from picc_core.basics.files import write_file
from picc_core.basics.messages import Message, say, speaking, spoken, worded
from picc_core.experiments.comparison import Comparison
from picc_core.experiments.simulation import Simulation
from picc_core.formats import json_format
from picc_core.formats.loading import dumps
from picc_core.formats.spreadsheets import XLSX_TYPE, Rows, csv_notes, to_csv, to_xlsx
from picc_core.market.model import Market
from picc_core.mechanisms.catalogue import Outcome
from picc_core.mechanisms.result import Result
from picc_core.report import experiments, labels, laboratory, results
from picc_core.report.document import Block, Page, Table, as_html, as_text
from picc_core.report.markup import Html, page, tag
from picc_core.report.sending.form_letters import FormLetters
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.parts import part_named
from picc_core.report.sending.settings import PLACED, STANDARD, Sending
from picc_core.report.sheets import sheets
from picc_core.report.timetables import overview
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
    subject: Market | Reportable,
    path: str | os.PathLike[str],
    part: str | None = None,
    *,
    language: str | None = None,
    text: str | Mapping[str, str] | None = None,
    rooms: Mapping[str, str] | None = None,
    by: str | None = None,
    columns: Sequence[str] | None = None,
    only_changed: bool = False,
) -> None:
    """Write a result or a market to a file, in time linear in the file's size.

    Parameters
    ----------
    subject : Market, or any result
    path : path
        It ends in ``.csv``, ``.xlsx``, ``.json``, ``.html`` or ``.txt``; for a market, in ``.json``
        or ``.txt``. A ``Result`` saved as ``.picc`` has its market and settings too, for ``rerun``.
    part : str, optional
        One part to send out: ``"letters"``, ``"lists"`` or ``"mail-merge"``; of a ``Result`` also
        ``"waiting"`` or ``"demand"``, and of a ``Schedule`` ``"timetables"``. As ``.html``, letters
        and lists print one to a page.
    language : str, optional
        ``"en"``, ``"de"``, ``"es"``, ``"fr"`` or ``"ja"``. JSON and ``.picc`` are alike in all.
    text : str or mapping, optional
        The letter for students with a seat, with fields such as ``{name}``. Or a text for each of
        some of ``"placed"``, ``"offered"``, ``"unplaced"`` and ``"withdrawn"``.
    rooms : mapping, optional
        Each school's room, for letters and lists.
    by : str, optional
        One of the students' own columns. There is a list for each of its values, and letters come
        in that order.
    columns : names, optional
        What lists show after the name: own columns, ``"option"``, ``"choice"`` or ``"room"``.
    only_changed : bool
        In a second round, write letters only to those who have news.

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
    texts = {PLACED: text} if isinstance(text, str) else text or {}
    sending = Sending(texts, rooms or {}, by, columns, only_changed)
    with speaking(spoken() if language is None else languages.language(_a_text(language))):
        write_file(path, export(subject, Path(path).suffix[1:].lower(), part, sending))


def _a_text(value: object) -> str:
    return value if isinstance(value, str) else shown(value)


class Exported(NamedTuple):
    content: bytes
    csv_rows: Rows = ()

    def notes(self) -> list[Message]:
        """What this kind of file cannot keep as it is."""
        return csv_notes(self.csv_rows)


def export(
    subject: Market | Reportable, kind: str, part: str | None = None, sending: Sending = STANDARD
) -> bytes:
    return exported(subject, kind, part, sending).content


def exported(
    subject: Market | Reportable, kind: str, part: str | None = None, sending: Sending = STANDARD
) -> Exported:
    """In the spoken language."""
    if part is not None:
        return _part(_allocation(subject), kind, part, sending)
    if kind not in MEDIA_TYPES:
        endings = [f".{each}" for each in MEDIA_TYPES]
        raise MarketError(say("save.kind", "A file's name must end in {kinds:or}.", kinds=endings))
    if kind == "picc":
        return _saved(_allocation(subject), sending)
    if isinstance(subject, Market):
        return Exported(dumps(subject, "text" if kind == "txt" else kind).encode())
    if kind == "json":
        return Exported(json_format.write(subject.to_dict()).encode())
    if kind in ("txt", "html"):
        is_hers = labels.is_for_coordinator() and isinstance(subject, Result | Schedule)
        title = say("report.title", "Allocation") if is_hers else "School choice with ties"
        return _document(title, blocks(subject), kind)
    workbook = sheets(subject)
    if workbook is None:
        text = say("save.no-table", "There is no table to save here. Use .json, .html or .txt.")
        raise MarketError(text)
    return _spreadsheet(list(workbook.items()), kind)


def _saved(result: Result | Schedule, sending: Sending) -> Exported:
    stored = {}
    if sending.texts or sending.rooms:
        letters = FormLetters(Outcomes(result), sending.checked(result.market))
        texts = {case: letters.for_any_language(text) for case, text in sending.texts.items()}
        stored = Sending(texts, letters.sending.rooms).stored()
    if isinstance(result, Schedule):
        return Exported(timetables.write(result, stored).encode())
    return Exported(allocations.write(result, stored).encode())


def _part(result: Result | Schedule, kind: str, name: str, sending: Sending) -> Exported:
    part, given = part_named(result, name), (Outcomes(result), sending.checked(result.market))
    if kind in ("txt", "html"):
        return _document(part.title, part.blocks(*given), kind)
    if kind not in ("csv", "xlsx"):
        text = say("save.part-kind", "Save {part:quoted} as .html, .xlsx, .csv or .txt.", part=name)
        raise MarketError(text)
    further = part.further_sheets(*given) if kind == "xlsx" else []
    return _spreadsheet([(part.title, part.rows(*given)), *further], kind)


def _allocation(subject: object) -> Result | Schedule:
    if not (
        isinstance(subject, Schedule) or (isinstance(subject, Result) and subject.has_matching)
    ):
        raise MarketError(
            say(
                "save.no-allocation",
                "Only a stable result of solve or revise can be saved as .picc, or sent out in"
                " parts.",
            )
        )
    subject.require_unedited()
    return subject


def _spreadsheet(workbook: list[tuple[str, Rows]], kind: str) -> Exported:
    if kind == "xlsx":
        return Exported(to_xlsx(workbook))
    _, rows = workbook[0]
    return Exported(to_csv(rows), rows)


def _document(title: str, content: list[Block], kind: str) -> Exported:
    if kind == "txt":
        return Exported(as_text(content).encode())
    heading = None if isinstance(next(iter(content), None), Page) else tag("h1", title)
    body = [heading, as_html(*content)]
    return Exported(page(f"picc: {worded(title)}", stylesheet(), body).encode())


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
