"""One table from a class's links. Every mark is worked out here, from the answers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import picc_core as picc
from page.controls import bar, button, hidden, identity, saving
from page.replies import Download, Form
from page.session import Session
from page.views.exercises import hand_in, pasted
from page.views.exercises.hand_in import Marks
from picc_core.basics.names import fold
from picc_core.basics.prose import counted, listed
from picc_core.formats.raw import Source
from picc_core.formats.spreadsheets import XLSX_TYPE, Cell, to_csv, to_xlsx
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.practice import practice_market

PRACTICE = "# Practice market"
"""The first line of a random market, before its number."""
_COLUMNS = {
    "deferred": "By hand",
    "blocking": "Who blocks",
    "cycle": "Cycle",
    "efficient": "Efficient",
}
_HELP = (
    "Open the market that you set, and paste the links that were handed in. Other text may stand"
    " between them. They stay in this browser."
)
_FOREIGN = "Not marked: it is for another market than the one that is open."
_OTHER_LOTTERY = "Not marked: it has another seed or kind of lottery, and so other tasks."


class Row(NamedTuple):
    line: int
    name: str = ""
    marks: Marks | None = None
    note: str = ""


def render(session: Session, form: Form) -> Html:
    text = form.get("links", "")
    is_asked = "mark-class" in form or bool(form.get("class-marked"))
    # HTML drops the first newline of a text box, which would shift the lines' numbers.
    box = tag(
        "textarea",
        "\n" + text,
        name="links",
        id=identity("links"),
        rows=4,
        wrap="off",
        spellcheck="false",
        aria_label="Links that were handed in",
        data_private=True,
    )
    return join(
        tag("h3", "Mark a class"),
        tag("p", _HELP, class_="aside"),
        box,
        bar(button("Mark them", "mark-class")),
        hidden("class-marked", "1" if is_asked else ""),
        _report(_rows(session, text), "mark-class" in form) if is_asked else None,
    )


def download(session: Session, form: Form) -> Download:
    cells: list[list[Cell]] = [["Line", "Name", *_COLUMNS.values(), "Right", "Of", "Note"]]
    for line, name, marks, note in _rows(session, form.get("links", "")):
        found = [*marks.values(), *hand_in.score(marks)] if marks else [None] * (len(_COLUMNS) + 2)
        cells.append([line, name, *found, note])
    if form["save-marks"] == "xlsx":
        return Download("marks.xlsx", XLSX_TYPE, to_xlsx({"Marks": cells}))
    return Download("marks.csv", "text/csv", to_csv(cells))


def _report(rows: list[Row], is_new: bool) -> Html:
    if not rows:
        return tag("p", "There is no link in this text.", class_="finding", data_announce=is_new)
    left_out = [str(row.line) for row in rows if row.marks is None]
    summary = f"Marked {len(rows) - len(left_out):,} of {counted(len(rows), 'link')}."
    if left_out:
        summary += f" Not marked: {'line' if len(left_out) == 1 else 'lines'} {listed(left_out)}."
    header = ["Name", "Line", *_COLUMNS.values(), "Right", "Note"]
    return tag(
        "div",
        tag("p", summary, class_="finding", data_announce=is_new),
        table("The class's marks", header, map(_cells, rows)),
        saving("save-marks", {"csv": "CSV", "xlsx": "Excel"}, "Save as"),
        class_="class-marks",
    )


def _cells(row: Row) -> list[Content]:
    found: list[Content] = ["–"] * (len(EXERCISES) + 1)
    if row.marks:
        right, total = hand_in.score(row.marks)
        found = [*map(hand_in.styled, row.marks.values()), f"{right}\u00a0of\u00a0{total}"]
    return [row.name or "(no name)", row.line, *found, row.note]


def _rows(session: Session, text: str) -> list[Row]:
    return session.keep("class", text, lambda: list(_marked(session, text)))


def _marked(session: Session, text: str) -> Iterator[Row]:
    found = list(pasted.links(text))
    seen: dict[tuple[object, ...], int] = {}
    names: dict[str, int] = {}
    for done, (line, link) in enumerate(found):
        session.progress("Marking", done / len(found))
        if isinstance(link, str):
            yield Row(line, note=link)
            continue
        name = hand_in.name_in(link.fields)
        work = (fold(name), link.text, link.seed, link.lottery, link.fields.get("answers"))
        if name and work in seen:
            yield Row(line, name, note=f"Repeats line {seen[work]}.")
            continue
        marks, notes = _judged(session, link)
        if work in seen:
            notes.append(f"Same answers as line {seen[work]}, and neither has a name.")
        elif name and marks and fold(name) in names:
            notes.append(f"Line {names[fold(name)]} has the same name.")
        seen.setdefault(work, line)
        if marks:
            names.setdefault(fold(name), line)
        yield Row(line, name, marks, " ".join(notes))


def _judged(session: Session, link: pasted.Link) -> tuple[Marks | None, list[str]]:
    """A link is marked only on the market that is open, or on an unchanged random one."""
    theirs = Session([Source(None, link.text)])
    theirs.seed, theirs.lottery, theirs.choices = link.seed, link.lottery, link.choices
    try:
        written = _written(theirs.market)
    except picc.MarketError:
        return None, ["Not marked: its market cannot be read."]
    answers = hand_in.answers_in(theirs.market, link.fields)
    is_ours = session.has_market() and written == _written(session.market)
    number = re.match(rf"{PRACTICE} (\d{{1,10}})\n", link.text)
    if not is_ours and not (number and written == _practice(int(number[1]))):
        return None, [_FOREIGN]
    if (link.seed, link.lottery) != (session.seed, session.lottery):
        return None, [_OTHER_LOTTERY]
    if number and not is_ours:
        note = f"Marked on random market {number[1]}, not on the one that is open."
        return hand_in.marks(theirs, answers), [note]
    return hand_in.marks(session, answers), []


def _written(market: picc.Market) -> str:
    """Comments and spacing make no difference to this."""
    return picc.dumps(market, "text")


@lru_cache(maxsize=1000)
def _practice(number: int) -> str:
    return _written(practice_market(number))
