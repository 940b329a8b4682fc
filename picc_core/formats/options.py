"""The choices that a file cannot make for itself. Python, the command and the page share them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypedDict, cast

from picc_core.basics.arithmetic import whole
from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import did_you_mean, say
from picc_core.basics.names import as_name, quoted
from picc_core.basics.prose import listed
from picc_core.formats.tables.base.sheet import Origin


class Options(TypedDict, total=False):
    """Keyword arguments of ``load`` and ``loads``. A table is named by its file or its sheet."""

    encoding: str
    """The code page of files that are not Unicode, such as ``cp1251``."""
    break_ties: bool
    """Break ties in students' own lists by a lottery."""
    seed: int
    """The seed of that lottery."""
    ignore_matching: bool
    """Drop the starting matching, so that solving begins with deferred acceptance."""
    renamed: Mapping[str, str]
    """New names of schools, given in turn. That of another school merges the two, and ``-``
    removes it."""
    roles: Mapping[str, str]
    """What a table is, by its name."""
    columns: Mapping[str, str]
    """What a column is, by its header or by ``table:header``."""
    rows: Mapping[str, str]
    """What some lines are, by ``8``, ``8-12`` or ``table:8-``: ``ignore``, ``keep``, ``header``,
    ``capacity``, or a table's role."""
    types: Sequence[str]
    """The headers of columns that hold students' types."""
    matrix: str | Mapping[str, str]
    """``ranks``, ``scores``, ``choices`` or ``rows`` (of the schools), for all or by table."""
    zero: str | Mapping[str, str]
    """What 0 means in a matrix: ``unacceptable``, or a ``number`` like any other."""
    header: str | Mapping[str, str]
    """Whether the first row is a header, ``yes`` or ``no``, for all tables or by table."""
    ratings: Mapping[str, int | str]
    """The rank of each worded rating, from 1, or ``unacceptable``."""
    spellings: Mapping[str, str]
    """The school that a name means, or ``-`` for none."""
    repeated: str | Mapping[str, str]
    """Of rows with one name, the ``first`` or ``last`` counts, or they are ``separate`` people.
    For a school, ``add`` adds their seats up."""
    times: str | Mapping[str, str]
    """Where there are several times, whether a student gets ``one`` seat, or one at ``each``."""
    decimal: str
    """The decimal mark, where a number such as 1,250 leaves it open."""
    capacity: int
    """The seats of each school that no table gives any."""
    capacities: Mapping[str, int]
    """Seats by school."""
    reserves: Mapping[str, int | str]
    """Reserved seats by type at every school: a number, or a share such as ``"30%"``."""
    quotas: Mapping[str, int | str]
    """Quotas by type at every school, written like ``reserves``."""
    rule: str
    """The rule of each school that no table gives one."""
    unlisted: str
    """Whether students whom a school does not rank come ``last``, or it should ``reject`` them."""


FOR_ANY_FILE = frozenset({"encoding", "break_ties", "seed", "ignore_matching", "renamed", "times"})
_COUNTS_BY_NAME = ("ratings", "capacities", "reserves", "quotas")
BY_NAME = ("roles", "columns", "rows", "spellings", "renamed", *_COUNTS_BY_NAME)
FOR_ALL_OR_BY_NAME = ("matrix", "zero", "header", "repeated", "times")
"""Among their names, "*" stands for all the others."""
_TEXTS = ("encoding", "decimal", "rule", "unlisted")
_CHOICES = {
    "decimal": (".", ","),
    "header": ("yes", "no"),
    "repeated": ("first", "last", "separate", "add"),
    "times": ("one", "each"),
}


def checked(given: Mapping[str, Any]) -> Options:
    """A caller's options, with every name as text. What is ``None`` is left out."""
    options: dict[str, Any] = {}
    for key, value in given.items():
        if key not in Options.__annotations__:
            unknown = say("argument.no-option", "There is no option {name:quoted}.", name=key)
            raise TypeError(unknown.then(did_you_mean(key, Options.__annotations__)))
        if value is not None:
            options[key] = _checked(key, value)
    return cast(Options, options)


def _checked(key: str, value: Any) -> object:
    def refuse(wanted: str, found: object) -> MarketError:
        return MarketError(f"The option {quoted(key)} takes {wanted}, not {shown(found)}.")

    def text(each: object) -> str:
        if not isinstance(each, str) and whole(each) is None:
            raise refuse("text", each)
        if (name := as_name(each)) not in _CHOICES.get(key, [name]):
            raise refuse(listed(map(quoted, _CHOICES[key]), joint="or"), each)
        return name

    if key == "types":
        are_several = isinstance(value, Collection) and not isinstance(value, str)
        return [text(each) for each in (value if are_several else [value])]
    if key in _TEXTS or (key in FOR_ALL_OR_BY_NAME and not hasattr(value, "items")):
        return text(value)
    if key not in (*BY_NAME, *FOR_ALL_OR_BY_NAME):
        return value
    if not hasattr(value, "items"):
        raise refuse("a value for each name, as in {...}", value)
    return {as_name(name): v if key in _COUNTS_BY_NAME else text(v) for name, v in value.items()}


def for_table(choice: str | Mapping[str, str] | None, origin: Origin) -> str | None:
    """An option that is given for all tables, or by table."""
    if isinstance(choice, Mapping):
        return next((v for name, v in choice.items() if origin.is_called(name)), choice.get("*"))
    return choice
