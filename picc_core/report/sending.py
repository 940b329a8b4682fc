"""The parts of a result that are sent out, each as a table and as pages to print."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from picc_core.basics.prose import counted
from picc_core.formats.spreadsheets import Cell, Rows
from picc_core.market.constraints import by_school
from picc_core.mechanisms.result import Result
from picc_core.report import results
from picc_core.report.contacts import Contacts
from picc_core.report.demand import demand, supervisors
from picc_core.report.document import Block, Page, Paragraph, Table
from picc_core.report.letters import mail_merge
from picc_core.report.waiting import caveats_at, open_waiting_lists
from picc_core.wording import reasons
from picc_core.wording.waiting import CUT_OFFS, WAITING_RULE

_OFFER = "offer, not on their list"


class Part(NamedTuple):
    title: str
    rows: Callable[[Result], Rows]
    blocks: Callable[[Result], list[Block]]
    key: str | None = None
    """What a reader of the table must be told."""


def _list_rows(result: Result) -> Rows:
    contacts = Contacts(result.market)
    groups = {"placed": by_school(result.matching), _OFFER: by_school(result.offers)}
    rows: list[Sequence[Cell]] = [["school", "student", *contacts.headers, "status"]]
    for school in result.market.schools:
        for status, students in groups.items():
            rows += (
                [school, *row, status] for row in _in_order(contacts, students.get(school, ()))
            )
    return rows


def _list_pages(result: Result) -> list[Block]:
    market, contacts, groups = result.market, Contacts(result.market), supervisors(result.market)
    holders, offered = by_school(result.matching), by_school(result.offers)
    pages: list[Block] = []
    shut = {school: reasons.cancelled(school) for school in result.cancelled} | {**result.closures}
    for school, rule in market.schools.items():
        size = f"{counted(len(holders.get(school, ())), 'student')} placed"
        if rule.capacity is not None:
            size += f", in {counted(rule.capacity, 'seat')}"
        size += f". Supervisor: {groups[school]}." if school in groups else "."
        blocks: list[Block] = [Paragraph(shut.get(school, size))]
        for caption, students in ("Students", holders), ("Offers, not on their lists", offered):
            if rows := _in_order(contacts, students.get(school, ())):
                blocks.append(Table(caption, ["Student", *contacts.headers], rows))
        pages.append(Page(school, blocks))
    return pages


def _in_order(contacts: Contacts, students: Iterable[str]) -> list[list[str]]:
    return list(map(contacts.row, sorted(students, key=contacts.order)))


def _waiting_rows(result: Result) -> Rows:
    contacts, caveats = Contacts(result.market), caveats_at(result)
    has_notes = any(caveats.values())
    header = ["school", "position", "student", *contacts.headers, "now at"]
    rows: list[Sequence[Cell]] = [[*header, "note"] if has_notes else header]
    for school, waiting in open_waiting_lists(result).items():
        note = [" ".join(caveats[school])] if has_notes else []
        for position, i in enumerate(waiting, 1):
            rows.append([school, position, *contacts.row(i), result.matching[i], *note])
    return rows


def _waiting_pages(result: Result) -> list[Block]:
    market, contacts = result.market, Contacts(result.market)
    caveats = caveats_at(result)
    header = ["Position", "Student", *contacts.headers, "Now at"]
    pages: list[Block] = []
    for school, waiting in open_waiting_lists(result).items():
        rows: list[list[str | int]] = [
            [k, *contacts.row(i), results.placement(market, i, result.matching[i])]
            for k, i in enumerate(waiting, 1)
        ]
        rule = Paragraph(WAITING_RULE.then(*caveats[school]), "aside")
        pages.append(Page(school, [rule, Table("Waiting list", header, rows)]))
    return pages or [Paragraph("Nobody is waiting for any school.")]


def _demand_rows(result: Result) -> Rows:
    table = demand(result, result.market.schools)
    return [table.header, *table.rows]


def _demand_blocks(result: Result) -> list[Block]:
    return [demand(result, result.market.schools), Paragraph(CUT_OFFS, "aside")]


def _mail_merge_blocks(result: Result) -> list[Block]:
    header, *rows = (["" if c is None else str(c) for c in row] for row in mail_merge(result))
    return [Table("Mail merge", header, rows)]


PARTS = {
    "lists": Part("School lists", _list_rows, _list_pages),
    "waiting": Part("Waiting lists", _waiting_rows, _waiting_pages, WAITING_RULE),
    "demand": Part("Demand and cut-offs", _demand_rows, _demand_blocks, CUT_OFFS),
    "mail-merge": Part("Mail merge", mail_merge, _mail_merge_blocks),
}
