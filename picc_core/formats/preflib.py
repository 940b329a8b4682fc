"""PrefLib's soc, soi, toc, toi and cat files, where a line's leading number is a head count.

They hold the students' side only, so they become a table with one row for each application.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from picc_core.basics.bulk import Computed
from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.names import fold, tidy
from picc_core.formats.limits import MOST_ROWS, MOST_VOTERS, require
from picc_core.formats.tables.base.cells import Verbatim
from picc_core.formats.tables.base.sheet import Origin, Sheet

_NAME = re.compile(r"#\s*+(ALTERNATIVE|CATEGORY) NAME\s++([0-9]{1,9})\s*+:(.*)", re.IGNORECASE)
_FIELD = re.compile(r"#\s*+([A-Z ]{1,40}):(.*)")
_MARK = re.compile(
    r"^#\s*+(ALTERNATIVE NAME|NUMBER ALTERNATIVES|DATA TYPE)", re.IGNORECASE | re.MULTILINE
)
_ORDER = re.compile(
    r"([0-9]{1,18})\s*+:((?:[\s,]++|[0-9]{1,9}+(?![0-9])|\{(?:[\s,]++|[0-9]{1,9}+(?![0-9]))*+\})*+)"
)
_CUT_SHORT = say("preflib.cut-short", "The file seems to be cut short.")


class _Order(NamedTuple):
    ranking: list[list[int]]
    voters: int
    line: int


def recognises(text: str, file: str | None) -> bool:
    suffixes = (".soc", ".soi", ".toc", ".toi", ".cat")
    return (file or "").lower().endswith(suffixes) or bool(_MARK.search(text, 0, 10_000))


def read(text: str, file: str | None) -> Sheet:
    named: dict[str, dict[int, str]] = {"ALTERNATIVE": {}, "CATEGORY": {}}
    names, fields = named["ALTERNATIVE"], dict[str, str]()
    orders: list[_Order] = []
    problems = []
    for number, line in enumerate(map(tidy, text.split("\n")), 1):
        if name := _NAME.fullmatch(line):
            named[name[1].upper()][int(name[2])] = name[3].strip()
        elif field := _FIELD.fullmatch(line.upper()):
            fields[field[1].strip()] = field[2].strip()
        elif order := _ORDER.fullmatch(line):
            ties = re.findall(r"\{[^}]*\}|[0-9]+", order[2])
            ranking = [sorted(map(int, re.findall("[0-9]+", tie))) for tie in ties]
            orders.append(_Order(ranking, int(order[1]), number))
            if fault := _fault(ranking, names, fields) or (line[-1] == "," and _CUT_SHORT):
                problems.append(Problem(fault, Location(file, number)))
        elif line and not line.startswith("#"):
            cause = say(
                "preflib.expected", 'Expected a head count and an order, as in "12: 1,3,{{2,4}}".'
            )
            problems.append(Problem(cause, Location(file, number)))
        if len(problems) == MOST_PROBLEMS:
            break
    if problems:
        raise MarketError(problems)
    voters = sum(order.voters for order in orders)
    require(voters, MOST_VOTERS, "voters", Location(file))
    if (promised := fields.get("NUMBER VOTERS", "")) not in ("", str(voters)):
        cause = say_counted(
            "preflib.voters",
            "The head promises {promised} voters, but {count} follows.",
            "The head promises {promised} voters, but {count} follow.",
            voters,
            promised=promised[:20],
        )
        raise MarketError(Problem(cause.then(_CUT_SHORT), Location(file)))
    total = sum(order.voters * sum(map(len, order.ranking)) for order in orders)
    require(total, MOST_ROWS, "applications", Location(file))
    if len({"", *map(fold, names.values())}) <= len(names):
        names = {k: f"{name} ({k})" for k, name in names.items()}
    has_categories = named["CATEGORY"] or fields.get("DATA TYPE") == "CAT"
    return _applications(sorted(orders), names, named["CATEGORY"] if has_categories else None, file)


def _fault(
    ranking: list[list[int]], names: dict[int, str], fields: dict[str, str]
) -> Message | None:
    ranked = {k for tie in ranking for k in tie}
    if names and (unknown := ranked - names.keys()):
        return say(
            "preflib.unknown", "There is no alternative {number:digits}.", number=min(unknown)
        )
    expected = fields.get("NUMBER ALTERNATIVES", "")
    if fields.get("DATA TYPE") in ("SOC", "TOC") and expected not in ("", str(len(ranked))):
        return say(
            "preflib.incomplete",
            "This order has {ranked} of the {expected} alternatives.",
            ranked=len(ranked),
            expected=expected[:20],
        ).then(_CUT_SHORT)
    return None


def _applications(
    orders: list[_Order], names: dict[int, str], categories: dict[int, str] | None, file: str | None
) -> Sheet:
    """Voters are numbered in the order of their lists, so that of the lines is immaterial."""

    def rating(rank: int) -> str:
        return (
            str(rank)
            if categories is None
            else Verbatim(categories.get(rank) or f"category {rank}")
        )

    schools = Computed[int, str](lambda k: Verbatim(names.get(k, k)))
    header = ["student", "school", "preference" if categories is None else "rank"]
    rows, lines, voters = [header], [1], 0
    for ranking, count, line in orders:
        wishes = [[schools[k], rating(rank)] for rank, tie in enumerate(ranking, 1) for k in tie]
        for voter in range(voters + 1, voters + count + 1):
            rows += [[f"voter {voter}", *wish] for wish in wishes or [["", ""]]]
        lines += [line] * (len(rows) - len(lines))
        voters += count
    return Sheet.of_rows(Origin(file, has_cells=False), rows, lines)
