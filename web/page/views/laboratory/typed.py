"""A rule typed as a ranking of sets, as choices or as utilities."""

from __future__ import annotations

from page.controls import bar, button
from page.replies import Form
from page.session import Session
from page.views.laboratory.panes import Box, Pane, starters
from picc_core.report.markup import tag

_SAMPLES = {
    "a ranking": """\
# PI but not LAD: a if offered, otherwise everyone.
{a} > {b, c} > {b} = {c} > {}
""",
    "choices": """\
# One seat, and a tie.
C({a}) = {a}
C({b}) = {b}
C({a, b}) = {a}, {b}
""",
    "utilities": """\
# Complements: b is worth having only with a.
u({a}) = 1
u({b}) = -1
u({a, b}) = 3
""",
}
_HELP = (
    "Rank sets with > for better and = for a tie; {} is nobody, and sets left out are never chosen."
    " Or give the best sets of each offer, or utilities."
)


def pane(session: Session, form: Form, is_shown: bool) -> Pane:
    box = Box.read(form, "table", _SAMPLES.values())
    if new := form.get("copy") or _SAMPLES.get(form.get("sample", "")):
        box.replace(new)
    check = button("Check", "check", class_="primary", data_key="Enter" if is_shown else None)
    controls = [
        box.field("Choice table", data_keep=True),
        tag("p", _HELP, class_="aside"),
        bar(check, starters("sample", _SAMPLES)),
        box.set_aside(),
    ]
    return Pane(controls, box.text)
