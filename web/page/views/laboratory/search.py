"""A smallest rule that has some properties and lacks others."""

from __future__ import annotations

from page.controls import bar, button, hidden, labelled, select, whole
from page.replies import Form
from page.session import Session
from page.views.laboratory.panes import Pane, display
from picc_core.report.laboratory import TERMS
from picc_core.report.markup import Content, tag
from picc_core.theory.finding import MOST_SEARCHED, search_rules

_WISHES = {"any": "–", "has": "has", "lacks": "lacks"}
_AT_FIRST = {"pi": "has", "lad": "lacks"}
_SIZES = {str(size): str(size) for size in range(1, MOST_SEARCHED + 1)}


def pane(session: Session, form: Form, is_shown: bool) -> Pane:
    wishes = {name: form.get(f"wish-{name}", _AT_FIRST.get(name, "any")) for name in TERMS}
    has, lacks = ([name for name in TERMS if wishes[name] == wish] for wish in ("has", "lacks"))
    size = whole(form, "size", 4, 1, MOST_SEARCHED)
    question = repr((has, lacks, size))
    is_asked = "search" in form or form.get("asked") == question
    controls: list[Content] = [
        tag("div", (_wish(name, wishes[name]) for name in TERMS), class_="properties"),
        bar(
            button("Search", "search", class_="primary"),
            labelled("Students, at most", "size", select("size", _SIZES, str(size), data_keep="")),
        ),
        hidden("asked", question if is_asked else ""),
    ]
    if not (is_shown and is_asked):
        return Pane(controls)
    session.progress("Searching", 0.1)
    found = session.keep("search", question, lambda: search_rules(has, lacks, size))
    controls.append(tag("p", str(found), class_="finding", data_announce=True))
    return Pane(controls) if found.rule is None else display(found.rule, controls)


def _wish(name: str, wish: str) -> Content:
    title, meaning = TERMS[name]
    menu = select(f"wish-{name}", _WISHES, wish, data_keep="", title=meaning)
    return labelled(title, f"wish-{name}", menu)
