"""The classes of ``fig:choice-class``: their picture, and a rule in each of its regions."""

from __future__ import annotations

from typing import NamedTuple

from picc_core.basics.prose import listed
from picc_core.report.document import Figure
from picc_core.report.svg import box, label, picture, shape
from picc_core.rules.base import Rule
from picc_core.theory.counterexamples import ACCEPTANT, SMALLEST
from picc_core.theory.finding import find_rule
from picc_core.theory.properties import Properties

_ROWS = [
    ("not substitutable", [], ["substitutable"]),
    ("substitutable and IRC but not PI", ["substitutable", "irc"], ["pi"]),
    ("PI but not M♮-concave", ["pi"], []),
    ("M♮-concave", ["m_natural_concave"], []),
]
_COLUMNS = [
    ("not LAD", [], ["lad"]),
    ("LAD but not acceptant", ["lad"], ["acceptant"]),
    ("acceptant", ["acceptant"], []),
]


class Region(NamedTuple):
    """``row`` counts the nested classes that a rule is in, and ``column`` the two that cross."""

    row: int
    column: int

    def __str__(self) -> str:
        return f"{_ROWS[self.row][0]}; {_COLUMNS[self.column][0]}"

    @classmethod
    def of(cls, found: Properties) -> Region:
        nested = [found.substitutable and found.irc, found.pi, found.m_natural_concave]
        crossing = [found.lad, found.acceptant]
        return cls(nested.count(True), crossing.count(True))

    def example(self) -> Rule:
        # No utility at all for these two is M♮-concave, since none is ordinally concave.
        if self.row == 2 and self.column:
            return SMALLEST if self.column == 1 else ACCEPTANT
        (_, has, lacks), (_, also_has, also_lacks) = _ROWS[self.row], _COLUMNS[self.column]
        rule = find_rule(has + also_has, lacks + also_lacks)
        assert rule is not None
        return rule


REGIONS = [Region(r, c) for r in range(len(_ROWS)) for c in range(len(_COLUMNS)) if c or r < 3]
"""M♮-concave rules are LAD, so the last row has one region fewer."""


def classes(found: Properties) -> Figure:
    """The classes as boxes, with a dot for this rule."""
    memberships = {
        "substitutable and IRC": found.substitutable and found.irc,
        "PI": found.pi,
        "LAD": found.lad,
        "M♮-concave": found.m_natural_concave,
        "acceptant": found.acceptant,
    }
    region = Region.of(found)
    x, y = (70, 188, 286)[region.column], (270, 102, 148, 208)[region.row]
    inside = (
        listed(name for name, member in memberships.items() if member) or "in none of the classes"
    )
    svg = picture(
        340,
        306,
        f"This rule is {inside}.",
        box(2, 56, 336, 190, "panel", "muted", radius=12),
        label(12, 76, "Substitutable"),
        label(12, 92, "and IRC"),
        box(10, 126, 322, 114, "wash", "accent", radius=10),
        label(20, 146, "PI", bold=True),
        box(140, 176, 186, 58, "paper", "accent", radius=8),
        label(148, 193, "M♮-concave"),
        box(132, 2, 196, 302, None, "ink", radius=12, thick=True),
        label(142, 22, "LAD", bold=True),
        box(250, 26, 72, 272, None, "ink", radius=8, dashed=True),
        label(286, 44, "acceptant", anchor="middle", size=12),
        shape("circle", "warn", cx=x, cy=y, r=6),
        label(x, y + 20, "this rule", "warn", size=12, anchor="middle", bold=True),
    )
    caption = "Among the paper's classes"
    if found.lad and found.concavifiable and not found.m_natural_concave:
        caption += " (whether some other, M♮-concave utility gives this rule is not decided)"
    return Figure("classes", caption, svg)
