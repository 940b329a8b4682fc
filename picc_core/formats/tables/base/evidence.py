"""Why a table or a column has its role, and whether that confirms the role or only proposes it."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from picc_core.basics.messages import Message, say


class Basis(Enum):
    USER = auto()
    PRODUCT = auto()
    HEADER = auto()
    """One that leaves no doubt."""
    TABLE = auto()
    """A second table agrees."""
    GUESS = auto()


class Evidence(NamedTuple):
    basis: Basis
    reason: Message

    @property
    def confirms(self) -> bool:
        return self.basis is not Basis.GUESS


USER = Evidence(Basis.USER, say("tables.why.user", "You said so."))
PRODUCT = Evidence(
    Basis.PRODUCT,
    say("tables.why.product", "The program that wrote the file always puts this here."),
)
BESIDE_SEATS = Evidence(
    Basis.PRODUCT, say("tables.why.beside-seats", "It names the rows that have seats.")
)
HEADER = Evidence(Basis.HEADER, say("tables.why.header", "Its header says so."))
GRID = Evidence(
    Basis.HEADER, say("tables.why.grid", "It is one of several items under one question.")
)
AMONG_SCHOOLS = Evidence(
    Basis.TABLE, say("tables.why.among-schools", "Its cells are in the table of schools.")
)
HEADED_BY_SCHOOL = Evidence(
    Basis.TABLE, say("tables.why.headed-by-school", "Its header is in the table of schools.")
)
AMONG_STUDENTS = Evidence(
    Basis.TABLE, say("tables.why.among-students", "Its cells name the students of another table.")
)
REFERRED_TO = Evidence(
    Basis.TABLE, say("tables.why.referred-to", "Another table refers to its rows by these names.")
)
SAME_VALUES = Evidence(
    Basis.TABLE, say("tables.why.same-values", "Another table has a column with the same values.")
)
NAMED_TYPE = Evidence(
    Basis.TABLE, say("tables.why.named-type", "A reserve or a quota names one of its values.")
)
COLUMNS = Evidence(
    Basis.GUESS, say("tables.why.columns", "Its columns have the roles that such a table has.")
)
FILE_NAME = Evidence(Basis.GUESS, say("tables.why.file-name", "Its name suggests it."))
ELIMINATION = Evidence(
    Basis.GUESS, say("tables.why.elimination", "It is what the other tables leave open.")
)
UNLINKED = Evidence(
    Basis.GUESS, say("tables.why.unlinked", "It names none of the students or schools.")
)
HINT = Evidence(Basis.GUESS, say("tables.why.hint", "Its header suggests it, and its cells fit."))
SERIES = Evidence(
    Basis.GUESS,
    say(
        "tables.why.series",
        "Its header counts on from those of columns with the same kind of cells.",
    ),
)
SAME_NAMES = Evidence(
    Basis.GUESS, say("tables.why.same-names", "It draws on the same names as other columns.")
)
LISTS = Evidence(Basis.GUESS, say("tables.why.lists", "Its cells are lists of the same few names."))
ONE_SCALE = Evidence(
    Basis.GUESS,
    say("tables.why.one-scale", "It holds ratings on the same scale as the columns beside it."),
)
HEADED_BY_NAME = Evidence(
    Basis.GUESS, say("tables.why.headed-by-name", "Its header names a school or a student.")
)
TELLS_APART = Evidence(Basis.GUESS, say("tables.why.tells-apart", "It tells the rows apart."))
RECURS = Evidence(
    Basis.GUESS, say("tables.why.recurs", "Its names recur, but each only once for a student.")
)
ONLY_NUMBERS = Evidence(
    Basis.GUESS, say("tables.why.only-numbers", "It is the likeliest column of numbers for this.")
)
ODD_ONE_OUT = Evidence(
    Basis.GUESS, say("tables.why.odd-one-out", "It is unlike the columns beside it.")
)
NONE = Evidence(
    Basis.GUESS, say("tables.why.none", "Nothing shows that it bears on who goes where.")
)
