"""The example menu and the tour. Files are relative to the repository's ``examples`` folder."""

from __future__ import annotations

from typing import NamedTuple


class Example(NamedTuple):
    file: str
    title: str
    shows: str
    view: str = "result"


RULES = [
    Example(
        "town.txt",
        "A town with ties",
        "Schools have two priority classes, and a lottery orders each.",
    ),
    Example(
        "quotas.txt",
        "Hard quotas",
        "A quota caps one type of student, even if a seat then stays empty.",
    ),
    Example(
        "soft-bounds.txt",
        "Soft bounds",
        "Minimums and maximums steer the mix, and yield to fill a seat.",
    ),
    Example(
        "edcr.txt",
        "Evenly distributed reserves (EDCR)",
        "Seats beyond the reserves are spread evenly over the types.",
    ),
    Example(
        "reserves.txt",
        "Overlapping reserves",
        "A student may have several types, but fills one reserved seat at most.",
    ),
]
PAPER = [
    Example(
        "paper/dominated.json",
        "Stable, yet dominated",
        "A stable matching that one cycle of four turns into everyone's first choice.",
        "steps",
    ),
    Example(
        "paper/shortcut.json",
        "A cycle with a shortcut",
        "Apply the cycle i1 → i2 → i3 → i4 and stability breaks; apply i1 → i2 and it holds.",
        "exchanges",
    ),
    Example(
        "paper/efficient-with-psic.json",
        "Efficient, yet with a cycle",
        "Without PI, a constrained efficient matching can still have a cycle.",
        "exchanges",
    ),
    Example(
        "paper/table-1.json",
        "Five choice rules",
        "The paper's first table. C0 and C1 are PI and LAD; C2 is not PI, although the paper"
        " says so.",
        "laboratory",
    ),
    Example(
        "paper/committee.json",
        "A committee",
        "Admissions by a committee are substitutable, but neither PI nor rationalizable.",
        "laboratory",
    ),
    Example(
        "paper/restricted-committee.json",
        "A restricted committee",
        "The paper calls this matching efficient, but the cycle i1 → i3 improves it.",
        "exchanges",
    ),
]
TOUR = [
    Example(
        "one-tie.txt",
        "One tie",
        "Press Next to watch students apply. Cy wins a tie by lottery, sets off a chain of"
        " rejections,"
        " and loses the seat anyway. Ana and Ben are left with each other's first choice, so"
        " they swap.",
        "steps",
    ),
    Example(
        "no-tie.txt",
        "The same, without the tie",
        "The rounds are the same, and Ana and Ben would still like to swap. But now Cy has a higher"
        " priority at South than Ana, and could object. Only luck is ever undone, never a"
        " priority.",
        "steps",
    ),
    Example(
        "town.txt",
        "A longer cycle",
        "With more students, the waste is harder to see. After the last round, three of them"
        " can each"
        " take the next one's seat.",
        "steps",
    ),
    Example(
        "reserves.txt",
        "Reserves",
        "North keeps seats for two types of student. An exchange must now keep those seats"
        " filled as"
        " well. The paper shows that cycles still find all of the waste.",
        "steps",
    ),
]
