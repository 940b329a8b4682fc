"""The parts of a result that are sent out, each as a table and as pages to print."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.formats.spreadsheets import Cell, Rows
from picc_core.mechanisms.result import Result
from picc_core.report import demand, labels, results, sheets
from picc_core.report.document import Block, Page, Paragraph, Table, as_text
from picc_core.report.sending.fields import Field
from picc_core.report.sending.form_letters import FormLetters, timetable
from picc_core.report.sending.lists import Column, Lists
from picc_core.report.sending.mail_merge import mail_merge
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.settings import Sending
from picc_core.report.waiting import caveats_at, open_waiting_lists
from picc_core.schedules.result import Schedule
from picc_core.wording.waiting import CUT_OFFS, WAITING_RULE


class Part(NamedTuple):
    title: Message
    rows: Callable[[Outcomes, Sending], Rows]
    blocks: Callable[[Outcomes, Sending], list[Block]]
    further_sheets: Callable[[Outcomes, Sending], list[tuple[str, Rows]]] = lambda *_: []


def part_named(result: Result | Schedule, name: object) -> Part:
    parts = parts_of(result)
    if not isinstance(name, str) or name not in parts:
        text = say(
            "save.part", "A part is {parts:or quoted}, not {found}.", parts=parts, found=shown(name)
        )
        raise MarketError(text)
    return parts[name]


def parts_of(result: Result | Schedule) -> dict[str, Part]:
    return TIMETABLE_PARTS if isinstance(result, Schedule) else PARTS


def _one_seat(outcomes: Outcomes) -> Result:
    return cast(Result, outcomes.result)


def _about(outcomes: Outcomes, *keys: Message) -> list[tuple[str, Rows]]:
    """A sheet with what a reader of the table must be told."""
    return [(sheets.ABOUT, sheets.about(_one_seat(outcomes), *keys))]


def _letter_pages(outcomes: Outcomes, sending: Sending) -> list[Block]:
    nobody = say("letters.none", "There is nobody to write to.")
    return FormLetters(outcomes, sending).pages() or [Paragraph(nobody)]


def _letter_rows(outcomes: Outcomes, sending: Sending) -> Rows:
    letters = FormLetters(outcomes, sending)
    header = [labels.NAME, labels.STUDENT, say("column.letter", "Letter")]
    rows = (
        [outcomes.contacts.name(i) or i, i, _unwrapped(letters.page(i))]
        for i in letters.recipients()
    )
    return [header, *rows]


def _unwrapped(page: Page) -> str:
    texts = (b.text if isinstance(b, Paragraph) else as_text([b]).strip() for b in page.blocks)
    return "\n\n".join(texts)


def _timetable_pages(outcomes: Outcomes, sending: Sending) -> list[Block]:
    def page(student: str) -> Page:
        statement = Paragraph(labels.in_turn(*outcomes.statement(student)))
        return Page(contacts.label(student), [statement, *timetable(outcomes, sending, student)])

    contacts = outcomes.contacts
    return list(map(page, sorted(outcomes.places, key=contacts.order)))


def _people(outcomes: Outcomes, sending: Sending, student_header: str) -> list[Column]:
    """The name, and those of the students' own columns that the lists have."""
    lists = Lists(outcomes, sending)
    own = [key for key in [lists.by, *lists.chosen()] if key and not isinstance(key, Field)]
    return lists.columns(own, student_header)


def _waiting_rows(outcomes: Outcomes, sending: Sending) -> Rows:
    result, people = _one_seat(outcomes), _people(outcomes, sending, labels.STUDENT_COLUMN)
    caveats = caveats_at(result)
    has_notes = any(caveats.values())
    header: list[str] = [labels.SCHOOL_COLUMN, say("column.position", "position")]
    header += [*(each.header for each in people), say("column.now-at", "now at")]
    rows: list[Sequence[Cell]] = [[*header, say("column.note", "note")] if has_notes else header]
    for school, waiting in open_waiting_lists(result).items():
        note = [labels.in_turn(*caveats[school])] if has_notes else []
        for position, i in enumerate(waiting, 1):
            cells = [each.cell(i, ()) for each in people]
            rows.append([school, position, *cells, result.matching[i], *note])
    return rows


def _waiting_pages(outcomes: Outcomes, sending: Sending) -> list[Block]:
    result, people = _one_seat(outcomes), _people(outcomes, sending, labels.STUDENT)
    caveats = caveats_at(result)
    header = [say("report.position", "Position"), *(each.header for each in people)]
    header.append(say("report.now-at", "Now at"))
    pages: list[Block] = []
    for school, waiting in open_waiting_lists(result).items():
        rows: list[list[str | int]] = [
            [
                position,
                *(each.cell(i, ()) for each in people),
                results.placement(result.market, i, result.matching[i]),
            ]
            for position, i in enumerate(waiting, 1)
        ]
        rule = Paragraph(WAITING_RULE.then(*caveats[school]), "aside")
        table = Table(say("report.waiting-list", "Waiting list"), header, rows)
        pages.append(Page(school, [rule, table]))
    return pages or [Paragraph(say("report.nobody-waits", "Nobody is waiting for any school."))]


def _demand(outcomes: Outcomes) -> Table:
    return demand.demand(_one_seat(outcomes), outcomes.market.schools)


def _demand_key(outcomes: Outcomes) -> list[Message]:
    return [CUT_OFFS] if demand.has_cut_offs(_one_seat(outcomes)) else []


def _mail_merge_blocks(outcomes: Outcomes, sending: Sending) -> list[Block]:
    def text(cell: Cell) -> str:
        return cell if isinstance(cell, str) else "" if cell is None else str(cell)

    header, *rows = (list(map(text, row)) for row in mail_merge(outcomes, sending))
    return [Table(_MAIL_MERGE.title, header, rows)]


_LETTERS = Part(say("part.letters", "Letters"), _letter_rows, _letter_pages)
_LISTS = Part(
    say("part.lists", "School lists"),
    lambda *given: Lists(*given).rows(),
    lambda *given: [*Lists(*given).pages()],
    lambda *given: Lists(*given).sheets(),
)
_MAIL_MERGE = Part(say("part.mail-merge", "Mail merge"), mail_merge, _mail_merge_blocks)

PARTS = {
    "letters": _LETTERS,
    "lists": _LISTS,
    "waiting": Part(
        say("part.waiting", "Waiting lists"),
        _waiting_rows,
        _waiting_pages,
        lambda outcomes, _: _about(outcomes, WAITING_RULE),
    ),
    "demand": Part(
        demand.TITLE,
        lambda outcomes, _: sheets.as_rows(_demand(outcomes)),
        lambda outcomes, _: [
            _demand(outcomes),
            *(Paragraph(k, "aside") for k in _demand_key(outcomes)),
        ],
        lambda outcomes, _: _about(outcomes, *_demand_key(outcomes)),
    ),
    "mail-merge": _MAIL_MERGE,
}
TIMETABLE_PARTS = {
    "letters": _LETTERS,
    "timetables": Part(
        sheets.TIMETABLES, lambda outcomes, _: sheets.seat_rows(outcomes), _timetable_pages
    ),
    "lists": _LISTS._replace(title=say("part.session-lists", "Session lists")),
    "mail-merge": _MAIL_MERGE,
}
