"""Reports on a rule: its verdicts and its choices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from picc_core.basics.arithmetic import plain
from picc_core.basics.prose import braced, listed
from picc_core.report.document import Block, Notes, Paragraph, Table, Verdict, Verdicts
from picc_core.report.regions import classes
from picc_core.rules.base import Rule, ValuedRule
from picc_core.theory.census import Count
from picc_core.theory.concavify import concave_values
from picc_core.theory.properties import Properties
from picc_core.theory.rationalization import closure_masks, closure_values, revealed_values
from picc_core.theory.tabulation import MOST_CHECKED, Tabulation
from picc_core.theory.tiebreak import tie_break

_MOST_SETS = 12
_COLUMNS = {
    "Closure τ": "The closure of an offer adds everyone whose arrival would leave its best sets"
    " best.",
    "Utility from τ": "Each utility gives exactly these choices.",
    "Revealed utility": "The revealed utility gives exactly these choices.",
    "Concave utility": "The last is ordinally concave.",
}
_LEADS = {
    (True, True): "This rule is PI and LAD, so the paper's theorem applies.",
    (True, False): "This rule is PI but not LAD, so the paper's theorem does not apply.",
    (False, True): "This rule is LAD but not PI, so the paper's theorem does not apply.",
    (False, False): "This rule is neither PI nor LAD, so the paper's theorem does not apply.",
}
"""By whether the rule is PI, and whether it is LAD."""
TERMS = {
    "pi": (
        "Path-independent (PI)",
        "However ties are broken, choosing in stages ends like choosing at once.",
    ),
    "lad": (
        "Law of aggregate demand (LAD)",
        "However ties are broken, more applicants never mean fewer admissions.",
    ),
    "sc1": ("Substitutable (SC1)", "Those chosen can all still be chosen when others withdraw."),
    "sc2": ("Substitutable (SC2)", "Those rejected can all still be rejected when more apply."),
    "irc": (
        "Irrelevance of rejected contracts (IRC)",
        "A best set stays best when rejected students withdraw.",
    ),
    "g_matroid": (
        "G-matroid",
        "Any two best sets can exchange students one at a time and stay best.",
    ),
    "rationalizable": ("Rationalizable", "Some utility function produces exactly these choices."),
    "acceptant": ("Acceptant", "It always fills as many of a fixed number of seats as it can."),
    "bridging": (
        "Bridging",
        "A leaver can be replaced in line with the choice from a smaller offer.",
    ),
    "m_natural_concave": (
        "M♮-concave",
        "Two sets can pass a student, or swap one, with no loss in total.",
    ),
    "ordinally_concave": (
        "Ordinally concave",
        "Some such exchange improves one set, or changes neither.",
    ),
    "size_restricted_concave": (
        "Size-restricted concave",
        "The same when a larger set passes a student to a smaller.",
    ),
    "concavifiable": (
        "Concavifiable",
        "Some ordinally concave utility, given or not, produces exactly these choices.",
    ),
}


def properties_blocks(found: Properties) -> list[Block]:
    lead = Paragraph(_LEADS[found.pi, found.lad], "lead")
    return [
        lead,
        Verdicts(list(verdicts(found).values())),
        classes(found),
        Notes("Notes", found.notes),
    ]


def verdicts(found: Properties) -> dict[str, Verdict]:
    """For each property that applies, its meaning if it holds, and otherwise the witness."""
    reasons = {name: str(witness) for name, witness in found.witnesses.items()}
    if not found.pi:
        reasons["concavifiable"] = "Only PI rules come from an ordinally concave utility."
    return {
        name: Verdict(title, holds, reasons.get(name, meaning))
        for name, (title, meaning) in TERMS.items()
        if (holds := getattr(found, name)) is not None or name == "acceptant"
    }


def choice_blocks(
    rule: Rule, found: Properties, weights: Mapping[str, str] | None = None, whole: bool = False
) -> list[Block]:
    """Every offer with its best sets, and the paper's constructions where they exist.

    Unless ``whole``, a row with very many best sets only counts the last ones.
    """
    if len(found.students) > MOST_CHECKED:
        cause = f"The table of choices is shown for {MOST_CHECKED} students at most."
        return [Paragraph(cause, "aside")]
    table = Tabulation(rule, found.students)
    most = len(table.rows) if whole else _MOST_SETS
    columns = {"Offered": list(map(table.show, range(len(table.rows))))}
    columns["Best sets"] = [listed(map(table.show, sorted(row)), most, "or") for row in table.rows]
    if weights:
        columns["With ties broken"] = [
            braced(tie_break(rule, each, weights)) for each in table.sets
        ]
    if isinstance(rule, ValuedRule) and rule.name in ("utility", "laminar-concave", "assignment"):
        values = map(rule.value, table.sets)
        columns["Given utility"] = ["infeasible" if v is None else str(plain(v)) for v in values]
    if found.pi:
        columns["Closure τ"] = list(map(table.show, closure_masks(table)))
        columns["Utility from τ"] = list(map(str, closure_values(table)))
    elif found.rationalizable:
        columns["Revealed utility"] = list(map(str, revealed_values(table)))
    if found.concavifiable:
        columns["Concave utility"] = list(map(str, concave_values(table) or ()))
    rows = [[column[mask] for column in columns.values()] for mask in table.menus]
    key = " ".join(meaning for name, meaning in _COLUMNS.items() if name in columns)
    return [Table("Choices", list(columns), rows), *([Paragraph(key, "aside")] if key else [])]


def census_blocks(counts: Sequence[Count]) -> list[Block]:
    header = ["Students", "Covered", "PI rules", "Concave", "Not", "LAD", "Size-restricted"]
    rows: list[list[str | int]] = [
        [
            each.students,
            "all" if each.exhaustive else "a sample",
            *(each.rules, each.concave, len(each.without), each.lad, each.size_restricted),
        ]
        for each in counts
    ]
    key = (
        '"Concave" counts the rules for which an ordinally concave utility was built, and checked'
        ' against its definition and the choices. "LAD" counts those of them that are LAD, and'
        ' "Size-restricted" those of these whose utility is size-restricted concave too.'
    )
    return [Table("Ordinally concave utilities", header, rows), Paragraph(key)]
