"""Reports on one matching: solved, revised, run by another mechanism, verified or explained."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from picc_core.audit.explanation import Explanation
from picc_core.audit.verification import Verification
from picc_core.basics.prose import counted, ordinal
from picc_core.market.model import Market, Matching, rank, rank_counts
from picc_core.mechanisms.catalogue import MECHANISMS, Outcome
from picc_core.mechanisms.result import Result, Revision
from picc_core.report import summary
from picc_core.report.charts import WIDE, bars, rank_bins
from picc_core.report.document import Block, Figure, Notes, Paragraph, Table
from picc_core.report.summary import finding, verdicts
from picc_core.rules.base import Rule
from picc_core.rules.engine.priority import PriorityRule
from picc_core.wording import summaries as wording

BETTER, MAKES_ROOM, FIXED, CANCELLED = "↑ better", "= makes room", "fixed", "school cancelled"
_BEFORE = {
    "deferred acceptance": (
        "“Before” is deferred acceptance, the usual method, with ties broken by lottery. “After”"
        " adds the exchanges that win back what the lottery wasted."
    ),
    "given": "“Before” is the matching that was given.",
    "search": "Deferred acceptance is not stable here, so “before” was found by search.",
    "most placed": "“Before” is where the search for the most placed ended.",
    "published": "“Before” is the published result.",
}
_BOUND_WORDS = {"quotas": "at most {}", "reserves": "{} reserved", "min": "min {}", "max": "max {}"}


def result_blocks(result: Result) -> list[Block]:
    """The report of a second round has only what has changed."""
    result.require_unedited()
    if not result.has_matching:
        why = "Every matching was tried, and in each one some school would change its choice."
        lead = Paragraph(summary.headline(result), "lead")
        return [lead, Paragraph(why), Notes("Notes", result.verification.notes)]
    if result.revision:
        moves = changes(result.revision)
        return [*opening(result), moves, closed(result), *offers(result), notes(result)]
    return [
        *opening(result),
        ranks(result, WIDE),
        closed(result),
        legend(result),
        assignment(result, result.market.students),
        *offers(result),
        schools(result.market, result.matching),
        notes(result),
    ]


def opening(result: Result) -> list[Block]:
    verification = result.verification
    findings = [" ".join(summary.goal_findings(result))]
    if not verification.constrained_efficient and result.stable:
        findings.append(f"{finding(verification)} {verification.reason or ''}".strip())
    if result.market.tie_seed is not None:
        findings.append(wording.ties_were_broken())
    return [
        Paragraph(summary.headline(result), "lead"),
        verdicts(verification),
        *(Paragraph(text, "finding") for text in findings if text),
        unhonoured(result.market),
        warnings(result),
    ]


def unhonoured(market: Market) -> Notes:
    """What the input seems to ask for in vain. No verdict should be read without it."""
    found = [note for note in market.notes if note.severity == "warning"]
    return Notes("Not taken into account", found, is_warning=True)


def warnings(result: Result) -> Notes:
    """Where the result itself falls short of what was asked."""
    own = [note for note in result.notes if note not in result.market.notes]
    return Notes("Warnings", [n for n in own if n.severity == "warning"], is_warning=True)


def closed(result: Result) -> Notes:
    return Notes("Closed schools", list(result.closures.values()))


def legend(result: Result) -> Paragraph:
    """What the table and the chart compare, and what the method does not promise."""
    parts = [_BEFORE[result.origin]] if result.matching != result.before else []
    if any(step.making_room for step in result.improvements):
        parts.append(
            "Whoever “makes room” moves to a school that they like just as much, so that someone"
            " else can gain."
        )
    return Paragraph(" ".join([*parts, summary.caveat(result)]), "aside")


def notes(result: Result) -> Notes:
    """Those that no other block shows."""
    shown: set[object] = {*result.closures.values(), result.placing and result.placing.summary()}
    shown.update(unhonoured(result.market).items, warnings(result).items)
    return Notes(
        "Notes", [*(n for n in result.notes if n not in shown), summary.provenance(result)]
    )


def changes(revision: Revision) -> Notes:
    """Cancellations, every move with its cause, and the comings and goings that moved nobody."""
    told = [*revision.changes, *revision.events]
    return Notes("Changes", sorted(told, key=lambda each: each.code != "change.cancelled"))


def offers(result: Result, students: Iterable[str] | None = None) -> list[Block]:
    if not result.offers:
        return [Paragraph(wording.nothing_to_offer(), "aside")] if result.fill else []
    rows = [
        [i, result.offers[i]] for i in (sorted(result.offers) if students is None else students)
    ]
    return [
        Table("Offers of empty seats", ["Student", "Offered, not on their list"], rows),
        Paragraph(wording.offers_are_unverified(), "aside"),
    ]


def own_rank(market: Market, student: str, school: str | None) -> int | None:
    """From 1, with tied schools sharing one. A school that is not on the list has none."""
    return rank(market, student, school) + 1 if school in market.students[student] else None


def placement(market: Market, student: str, school: str | None) -> str:
    if school is None:
        return "no school"
    position = own_rank(market, student, school)
    return f"{school} ({ordinal(position) if position else 'not on their list'})"


def change(result: Result, student: str) -> str:
    """How a student's place compares with their initial one."""
    market, before, after = result.market, result.initial[student], result.matching[student]
    if student in market.fixed:
        return FIXED
    if result.revision and student in result.revision.displaced:
        return CANCELLED
    if before == after:
        return ""
    return BETTER if rank(market, student, after) < rank(market, student, before) else MAKES_ROOM


def assignment(result: Result, students: Iterable[str]) -> Table:
    """A column stands there only if it has something to say about some student."""
    market = result.market
    places = {"School": result.matching}
    if result.matching != result.before:
        places = {"Before": result.before, "After": result.matching}
    rows = [
        [i, *(placement(market, i, each[i]) for each in places.values()), change(result, i)]
        for i in students
    ]
    header = ["Student", *places, "Change" if "Before" in places else "Note"]
    width = len(header) - ("Before" not in places and not market.fixed)
    return Table("Assignment", header[:width], [row[:width] for row in rows])


def targets(rule: Rule) -> dict[str, str]:
    """What a rule asks for each type, in words."""
    words: dict[str, list[str]] = {}
    for key, counts in rule.bounds().items() if isinstance(rule, PriorityRule) else ():
        for kind, count in counts.items():
            words.setdefault(kind, []).append(_BOUND_WORDS[key].format(count))
    return {kind: ", ".join(phrases) for kind, phrases in words.items()}


def schools(market: Market, matching: Matching, names: Iterable[str] | None = None) -> Table:
    filled = Counter(matching.values())
    types: dict[str | None, Counter[str]] = {
        school: Counter() for school in [*market.schools, None]
    }
    for (school, kinds), count in Counter(
        (s, market.types[i]) for i, s in matching.items()
    ).items():
        types[school].update(dict.fromkeys(kinds, count))
    rows: list[list[str | int]] = []
    for school in market.schools if names is None else names:
        rule = market.schools[school]
        asked, held = targets(rule), types[school]
        shown = [*sorted(asked), *sorted(held.keys() - asked.keys())]
        parts = [f"{t}: {held[t]:,}" + (f" ({asked[t]})" if t in asked else "") for t in shown]
        if len(parts) > (most := max(len(asked), 6)) + 1:
            parts[most:] = [f"{len(parts) - most} more types"]
        seats = "–" if rule.capacity is None else rule.capacity
        rows.append([school, rule.name, seats, filled[school], "; ".join(parts)])
    width = 5 if any(row[4] for row in rows) else 4
    header = ["School", "Rule", "Seats", "Filled", "Students by type"]
    return Table("Schools", header[:width], [row[:width] for row in rows])


def ranks(result: Result, width: int) -> Figure:
    market, matchings = result.market, {"before": result.before, "after": result.matching}
    if matchings["before"] == result.matching:
        del matchings["before"]
    series = {name: rank_counts(market, each) for name, each in matchings.items()}
    bins = rank_bins(series, len(market.students), most=8)
    unplaced = [list(each.values()).count(None) for each in matchings.values()]
    # A promised school need not be on the list, and then it has no rank.
    unranked = bins.pop("No school", unplaced)
    rest = {"Not listed": [a - b for a, b in zip(unranked, unplaced, strict=True)]}
    bins |= {name: each for name, each in (rest | {"No school": unplaced}).items() if any(each)}
    return Figure("ranks", "Which choice students get", bars(bins, width))


def judgement(verification: Verification) -> list[Block]:
    why = verification.witness or verification.reason
    return [
        Paragraph(finding(verification), "lead"),
        *([Paragraph(str(why), "finding")] if why else []),
        verdicts(verification),
    ]


def verification_blocks(verification: Verification) -> list[Block]:
    return [*judgement(verification), Notes("Notes", verification.notes)]


def outcome_blocks(outcome: Outcome) -> list[Block]:
    outcome.require_unedited()
    market, matching = outcome.market, outcome.matching
    assigned, firsts, unplaced = summary.tally(market, matching)
    lead = (
        f"{MECHANISMS[outcome.mechanism].title} assigns {assigned:,} of"
        f" {counted(len(matching), 'student')}, {firsts:,} to their first choice, and leaves"
        f" {unplaced:,} unplaced."
    )
    rows = [[student, placement(market, student, school)] for student, school in matching.items()]
    return [
        Paragraph(lead, "lead"),
        *judgement(outcome.verification)[1:],
        Table("Assignment", ["Student", "School"], rows),
        schools(market, matching),
        Notes("Notes", outcome.notes),
    ]


def explanation_blocks(explanation: Explanation) -> list[Block]:
    reasons = [f"{r.school} ({r.kind.replace('-', ' ')}): {r.text}" for r in explanation.reasons]
    return [Paragraph(explanation.summary), Notes("Why not a better school", reasons)]
