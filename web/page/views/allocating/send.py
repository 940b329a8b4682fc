"""Sending the result out: the mail merge, the lists, the saved file, and publishing."""

from __future__ import annotations

import picc_core as picc
from page.controls import bar, button, download, labelled, paged, select, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating import publishing
from page.views.allocating.frame import framed, lead, warnings
from picc_core.basics.messages import say
from picc_core.report import results
from picc_core.report.demand import demand
from picc_core.report.document import Paragraph, Table
from picc_core.report.markup import Content, Html, join, tag
from picc_core.report.sending import PARTS
from picc_core.report.waiting import caveats_at, open_waiting_lists
from picc_core.wording.waiting import CUT_OFFS, WAITING_RULE

_SCHOOLS_SHOWN, _WAITING_SHOWN = 60, 100
_TABLES = {"xlsx": "Excel", "csv": "CSV"}
_PAGES = {"html": "To print", **_TABLES}
_MAIL_MERGE = say(
    "page.mail-merge",
    "A row for each student: their own columns, their school, their places on waiting lists, and a"
    " reason that names nobody else.",
)
_OFFERED = {
    "mail-merge": (_MAIL_MERGE, _TABLES),
    "lists": (say("page.lists", "Who is at each school, one school to a page."), _PAGES),
    "waiting": (say("page.waiting", "Who would rather have each school, in order."), _PAGES),
    "demand": (say("page.demand", "The table below."), _PAGES),
}
_SAVED = say(
    "page.saved-file",
    "The students with their own columns, the schools, the settings and the result. Open it here"
    " to go on later, or to check the result.",
)


@framed
def render(session: Session, form: Form) -> Reply:
    result = session.result
    if "send" in form:
        part, _, kind = form["send"].partition(".")
        stem = PARTS[part].title.lower().replace(" ", "-") if part else "allocation"
        return download(result, stem, kind, part or None)
    if not result.has_matching:
        return lead(session)
    items = [
        item(PARTS[part].title, meaning, part, kinds) for part, (meaning, kinds) in _OFFERED.items()
    ]
    schools, finder = paged(result.market.schools, form, _SCHOOLS_SHOWN, noun="school")
    return join(
        lead(session),
        warnings(session),
        publishing.against_saved(session),
        tag("ul", items, item("Saved file", _SAVED, "", {"picc": "Save"}), class_="parts"),
        publishing.offer(session),
        finder if len(result.market.schools) > _SCHOOLS_SHOWN else None,
        tag("div", shown(demand(result, schools), Paragraph(CUT_OFFS, "aside")), class_="demand"),
        _waiting(result, form.get("waiting-for", "")),
    )


def item(title: str, meaning: str, part: str, kinds: dict[str, str]) -> Html:
    buttons = (
        button(text, "send", f"{part}.{kind}", aria_label=f"{title}: {text}")
        for kind, text in kinds.items()
    )
    words = tag("div", tag("strong", title), tag("p", meaning, class_="aside"))
    return tag("li", words, bar(buttons))


def _waiting(result: picc.Result, school: str) -> Content:
    lists = open_waiting_lists(result)
    if not lists:
        return None
    menu = select("waiting-for", {"": "choose…"} | {s: s for s in lists}, school)
    picker = bar(labelled("Waiting list of", "waiting-for", menu))
    if school not in lists:
        return picker
    rows: list[list[str | int]] = [
        [position, i, results.placement(result.stated_market, i, result.matching[i])]
        for position, i in enumerate(lists[school][:_WAITING_SHOWN], 1)
    ]
    cut = f" (the first {len(rows)} of {len(lists[school]):,})" * (len(rows) < len(lists[school]))
    table = Table(f"Waiting for {school}{cut}", ["Position", "Student", "Now at"], rows)
    rule = WAITING_RULE.then(*caveats_at(result)[school])
    return [picker, shown(table, Paragraph(rule, "aside"))]
