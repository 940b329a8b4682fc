"""The answer to the paper's open question: the rule, the proof, and checks to run and vary.

The argument is that of docs/paper.md. Its tables and all verdicts are computed from the rule.
"""

from __future__ import annotations

import re

import picc_core as picc
from page.controls import bar, button, labelled, select, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.laboratory.panes import Box, folded, starters, trouble
from picc_core.basics.prose import braced, listed
from picc_core.formats.text import notation
from picc_core.report import laboratory
from picc_core.report.document import Verdict, Verdicts
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.theory.counterexamples import ACCEPTANT, SMALLEST, Change, Exchange, exchanges
from picc_core.theory.tabulation import Tabulation

_STUDENTS = "abcde"
_PAIRS = "{a, b} = {a, c} = {a, d} = {b, c} = {b, d} = {c, d}"
_SAMPLES = {
    "this rule": notation.write(SMALLEST),
    "another utility for it": (
        f"{_PAIRS}\n> {{a}} = {{b}} > {{a, e}} = {{b, e}} = {{c, e}} = {{d, e}}\n"
        "> {c} = {d} > {e} > {}\n"
    ),
    "e beside anyone": (
        f"{_PAIRS}\n> {{a, e}} = {{b, e}} = {{c, e}} = {{d, e}}\n"
        "> {a} = {b} = {c} = {d} > {e} > {}\n"
    ),
    "without d": "{a, b} = {a, c} = {b, c} > {c, e} > {a} = {b} = {c} > {e} > {}\n",
    "both seats always filled": notation.write(ACCEPTANT),
}
_LEAD = "Not every path-independent rule comes from an ordinally concave utility."
_QUESTION = (
    "The paper shows that an ordinally concave utility always gives a path-independent (PI) rule,"
    " and asks whether every PI rule arises in this way. The answer is no, even with the law of"
    " aggregate demand (LAD). Five students are the fewest that show it."
)
_STANDING = (
    "This result is picc's own. An independent search has confirmed it, but it is not refereed."
)
_RULE = (
    "A school has two seats, and a, b, c and d tie for them. A spare seat goes to e, but not beside"
    " a or b. So the school ranks sets like this, and never takes any other:"
)
_DEFINITION = (
    "Ordinal concavity says: take two feasible sets, and a student who is only in the first. They"
    " can pass to the second, alone or in exchange for someone, so that one set gains or neither"
    " changes in value."
)
_SUPPOSE = (
    "Suppose that a utility u is ordinally concave, and gives this rule's choices. The rule treats"
    " a and b alike, and c and d too, so the argument is the same whichever is worth more."
)
_INVITATION = (
    "picc decides each property exactly, over all offers and all ways to break ties. Change the"
    " ranking to try a utility of your own, or another rule. Sets that are left out are infeasible."
)


def render(session: Session, form: Form) -> Reply:
    box = Box.read(form, "ranking", _SAMPLES.values())
    if sample := _SAMPLES.get(form.get("sample", "")):
        box.replace(sample)
    tiers = (tag("li", tie) for tie in notation.write(SMALLEST).split(" > "))
    return tag(
        "div",
        tag("p", _LEAD, class_="lead"),
        tag("p", _QUESTION),
        tag("p", _STANDING, class_="aside"),
        tag("h3", "The rule"),
        tag("p", _RULE),
        tag("ol", tiers, class_="ranking"),
        tag("h3", "The proof"),
        _proof(form),
        tag("h3", "Check it yourself"),
        tag("p", _INVITATION),
        box.field("Ranking of sets", data_keep=True),
        bar(
            button("Check", "check", class_="primary", data_key="Enter"),
            starters("sample", _SAMPLES),
        ),
        box.set_aside(),
        _checked(session, box.text),
        class_="laboratory counterexample",
    )


def _proof(form: Form) -> Html:
    a, b = "ba" if form.get("of-ab") == "b" else "ab"
    c, d = "dc" if form.get("of-cd") == "d" else "cd"
    menus = bar(
        labelled("Let", "of-ab", select("of-ab", {"a": "u(a) ≥ u(b)", "b": "u(b) ≥ u(a)"}, a)),
        labelled("and", "of-cd", select("of-cd", {"c": "u(c) ≥ u(d)", "d": "u(d) ≥ u(c)"}, c)),
    )
    first = _step(
        f"Pass {a} from {{{a}}} to {{c, d}}.",
        f"The second set cannot gain, as it is best within {{{a}, c, d}}. So the first must not"
        f" lose. Since u({c}) ≥ u({d}), that leaves u({c}) ≥ u({a}).",
        _ways(a, "cd", a),
    )
    second = _step(
        f"Pass {c} from {{{c}, e}} to {{a, b}}.",
        f"Again the second set cannot gain. So u(x, e) ≥ u({c}, e), where x is a or b.",
        _ways(c + "e", "ab", c),
    )
    offers = [frozenset(each + "e") for each in (a, b, c)]
    taken = ([braced(each), listed(map(braced, SMALLEST.choices(each)))] for each in offers)
    third = _step(
        "Put them together.",
        f"The school takes x alone from {{x, e}}, and both from {{{c}, e}}. Hence"
        f" u(x) > u(x, e) ≥ u({c}, e) > u({c}) ≥ u({a}) ≥ u(x), which is absurd.",
        table("What the rule takes", ["Offered", "Taken"], taken),
    )
    steps = tag("ol", first, second, third, class_="proof")
    return join(tag("p", _DEFINITION), tag("p", _SUPPOSE), menus, steps)


def _step(title: str, argument: str, evidence: Html) -> Html:
    return tag("li", tag("p", tag("strong", _unbroken(title)), " ", _unbroken(argument)), evidence)


def _unbroken(text: str) -> str:
    """With no line break inside a set."""
    return re.sub(r", (?=[a-e][,})])", ",\u00a0", text)


def _ways(first: str, second: str, student: str) -> Html:
    """Each letter of ``first`` and ``second`` is a student."""
    rows = [
        [
            way.returned or "nobody",
            _became(way.first, way.first_change),
            _became(way.second, way.second_change),
            _needs(way, frozenset(first)),
        ]
        for way in exchanges(SMALLEST, frozenset(first), frozenset(second), student)
    ]
    header = ["In exchange for", f"{braced(first)} becomes", f"{braced(second)} becomes", "Needs"]
    return table(f"Every way to pass {student}, judged by the rule's choices", header, rows)


def _became(students: frozenset[str], change: Change) -> str:
    return _unbroken(f"{braced(students)}, {change}" if change else braced(students))


def _needs(way: Exchange, first: frozenset[str]) -> Content:
    """In both steps the second set cannot gain, so it all depends on the first."""
    if way.is_ruled_out:
        return tag("span", "✕ ruled out", class_="wrong")
    sign = "≥" if way.second_change == "as good" else ">"
    after, before = (", ".join(sorted(each)) for each in (way.first, first))
    return tag("span", _unbroken(f"u({after}) {sign} u({before})"), class_="gain")


def _checked(session: Session, text: str) -> Html:
    try:
        return session.keep("counterexample", text, lambda: _report(text))
    except picc.MarketError as error:
        return trouble(error)


def _report(text: str) -> Html:
    market = notation.read(text, None).market()
    rule, found = market.schools[notation.SCHOOL], picc.check(market, notation.SCHOOL)
    verdicts = laboratory.verdicts(found)
    names = ("pi", "lad", "acceptant", "ordinally_concave", "concavifiable")
    items = [_sameness(rule, found), *(verdicts[name] for name in names if name in verdicts)]
    return join(
        tag("p", _conclusion(found), class_="finding", data_announce=True),
        shown(Verdicts(items)),
        folded("The table of choices", shown(*laboratory.choice_blocks(rule, found))),
    )


def _conclusion(found: picc.Properties) -> str:
    if not found.pi:
        return "This is no counterexample: the rule is not PI."
    if found.concavifiable is None:
        return "This rule is PI. Whether an ordinally concave utility gives it is not decided."
    if found.concavifiable:
        return "This is no counterexample: an ordinally concave utility gives these choices."
    return "This is a counterexample: the rule is PI, and no ordinally concave utility gives it."


def _sameness(rule: picc.Rule, found: picc.Properties) -> Verdict:
    title = "The same choices as the rule above"
    if sorted(found.students) != list(_STUDENTS):
        return Verdict(title, False, f"Its students are {listed(found.students) or 'none'}.")
    theirs, ours = Tabulation(rule, _STUDENTS), Tabulation(SMALLEST, _STUDENTS)
    for offer in ours.menus:
        if theirs.rows[offer] != ours.rows[offer]:
            one, other = (
                listed(map(ours.show, sorted(each.rows[offer])), joint="or")
                for each in (theirs, ours)
            )
            return Verdict(
                title, False, f"From {ours.show(offer)} it takes {one}, and not {other}."
            )
    return Verdict(title, True, f"They agree on all {len(ours.menus)} offers.")
