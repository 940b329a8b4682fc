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
        "Each school has two classes of priority, and a lottery orders the students within each.",
    ),
    Example(
        "twenty.txt",
        "A class of twenty",
        "Enough students for several cycles. Under Exchanges, point at one to see their arrows.",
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
        "The cycle i1 → i2 → i3 → i4 breaks stability. The arrow i2 → i1 cuts it short, and the"
        " shorter cycle is safe.",
        "exchanges",
    ),
    Example(
        "paper/efficient-with-psic.json",
        "Efficient, yet with a cycle",
        "Where a school's choice is not path-independent (PI), a matching that cannot be improved"
        " may still have a cycle.",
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
PROJECTS = [
    Example(
        "project-week.txt",
        "A project week",
        "The forge is for one class only, Fay rules out swimming, Dee and Eli stay together, and"
        " Latin needs three students.",
    ),
    Example(
        "project-day.txt",
        "A project day",
        "Each student gets a workshop in the morning and another in the afternoon, or the hike.",
    ),
]
TOUR = [
    Example(
        "one-tie.txt",
        "A lottery can waste places",
        "Ana and Cy both want South's one seat. South cannot tell them apart, so a lottery decides."
        "\nPress Play, or Next. Cy wins, sets off a chain of rejections, and loses the seat anyway."
        " Ana and Ben are left in each other's first choice. They can swap, and nobody is hurt.",
        "steps",
    ),
    Example(
        "no-tie.txt",
        "Luck can be undone, but a priority cannot",
        "The same three, with one change: South now ranks Cy above Ana. Ana and Ben would still"
        " like to swap.\nTry it: drag Ana onto Ben. Cy objects, having the better claim to South."
        " A matching is stable when nobody can object like this.",
        "own",
    ),
    Example(
        "town.txt",
        "Waste hides in cycles",
        "These schools are responsive: each takes its applicants of highest priority, up to its"
        " seats. An arrow shows a seat that a student wants, and to which nobody has a better"
        " claim.\nWhere arrows close a cycle, all can move at once. The paper calls that a"
        " potentially stable improvement cycle, or PSIC. Press Apply. With no cycle left, no stable"
        " matching is better: this one is constrained efficient.",
        "exchanges",
    ),
    Example(
        "reserved-seat.txt",
        "A reserved seat",
        "North reserves a seat for a low-income student. Cy has the higher priority there, but is"
        " not one.\nPress Play. Ana may leave that seat to Ben, who also qualifies, and Cy cannot"
        " object. The paper shows that under rules like this, cycles still find all of the waste.",
        "steps",
    ),
    Example(
        "own-ties.txt",
        "Students have ties too",
        "Ana likes North and South equally. The usual method makes her pick one, and it happens to"
        " be the one that Ben wants.\nPress Play. Ana moves only to make room and loses nothing."
        " Ben gets his first choice, and that frees a seat for Cy.",
        "steps",
    ),
    Example(
        "town.txt",
        "What is won, and what it costs",
        "picc draws the lottery, makes every exchange that hurts nobody, and checks the result."
        " Here, three of eight students gain."
        "\nThere is a price. Under the lottery alone, nobody can gain by misreporting their list."
        " With exchanges, someone might. Where to next?",
    ),
]
"""In ``shows``, a line break starts a paragraph."""
