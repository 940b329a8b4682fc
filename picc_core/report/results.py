"""Reports on one matching: solved, revised, run by another mechanism, verified or explained."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import compress

from picc_core.audit.explanation import Explanation
from picc_core.audit.verification import Verification
from picc_core.basics.messages import Message, say, verbatim
from picc_core.basics.prose import counted
from picc_core.market.model import Market, Matching, rank, rank_counts
from picc_core.mechanisms.catalogue import MECHANISMS, Outcome
from picc_core.mechanisms.result import Result
from picc_core.report import labels, summary
from picc_core.report.charts import WIDE, bars, rank_bins
from picc_core.report.contacts import Contacts
from picc_core.report.document import Block, Figure, Notes, Paragraph, Table
from picc_core.report.summary import finding, verdicts
from picc_core.rules.base import Rule
from picc_core.rules.engine.priority import PriorityRule
from picc_core.wording import summaries as wording

BETTER = say("report.better", "↑ better")
MAKES_ROOM = say("report.makes-room", "= makes room")
CANCELLED = say("report.school-cancelled", "school cancelled")
_BEFORE = {
    "deferred acceptance": say(
        "legend.lottery",
        "“Before” is deferred acceptance, the usual method, with ties broken by lottery. “After”"
        " adds the exchanges that win back what the lottery wasted.",
    ),
    "given": say("legend.given", "“Before” is the matching that was given."),
    "search": say(
        "legend.search", "Deferred acceptance is not stable here, so “before” was found by search."
    ),
    "most placed": say(
        "legend.most-placed", "“Before” is where the search for the most placed ended."
    ),
    "published": say("legend.published", "“Before” is the published result."),
}
_MAKING_ROOM = say(
    "legend.makes-room",
    "Whoever “makes room” moves to a school that they like just as much, so that someone else can"
    " gain.",
)
_MOST_TYPES = 6


def has_a_start(result: Result) -> bool:
    """Whether to speak of a "before". A coordinator knows only the allocations that she made."""
    return not labels.is_for_coordinator() or result.origin in ("given", "published")


def _compares(result: Result) -> bool:
    return has_a_start(result) and result.matching != result.before


def result_blocks(result: Result) -> list[Block]:
    """The report of a second round has only what has changed."""
    result.require_unedited()
    if not result.has_matching:
        why = say(
            "report.all-tried",
            "Every matching was tried, and in each one some school would change its choice.",
        )
        lead = Paragraph(summary.headline(result), "lead")
        return [lead, Paragraph(why), Notes(labels.NOTES, result.verification.notes)]
    if result.revision:
        moves = changes(result)
        return [*opening(result), moves, closed(result), *offers(result), notes(result)]
    if labels.is_for_coordinator():
        return _to_pin_up(result)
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


def _to_pin_up(result: Result) -> list[Block]:
    """Who goes where comes first, by name. The checks come last."""
    lead, *checks = opening(result)
    cautions = [block for block in checks if isinstance(block, Notes)]
    contacts = Contacts(result.market)
    students = sorted(result.market.students, key=contacts.order)
    table = assignment(result, students)
    if header := contacts.class_header:
        pairs = zip(students, table.rows, strict=True)
        rows = [[name, contacts.cell(i, header), *rest] for i, (name, *rest) in pairs]
        table = Table(table.caption, [table.header[0], header, *table.header[1:]], rows)
    return [
        lead,
        *cautions,
        table,
        *offers(result, [student for student in students if student in result.offers]),
        closed(result),
        schools(result.market, result.matching),
        ranks(result, WIDE),
        *(block for block in checks if block not in cautions),
        legend(result),
        notes(result),
    ]


def opening(result: Result) -> list[Block]:
    verification = result.verification
    findings = [labels.in_turn(*summary.goal_findings(result))]
    if not verification.constrained_efficient and result.stable:
        reason = verbatim(verification.reason) if verification.reason else None
        findings.append(finding(verification).then(reason))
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
    return Notes(say("report.unhonoured", "Not taken into account"), found, is_warning=True)


def warnings(result: Result) -> Notes:
    """Where the result itself falls short of what was asked."""
    own = [note for note in result.notes if note not in result.market.notes]
    return Notes(labels.WARNINGS, [n for n in own if n.severity == "warning"], is_warning=True)


def closed(result: Result) -> Notes:
    return Notes(say("report.closed", "Closed schools"), list(result.closures.values()))


def legend(result: Result) -> Paragraph:
    """What the table and the chart compare, and what the method does not promise."""
    before = _BEFORE.get(result.origin) if _compares(result) else None
    makes_room = has_a_start(result) and any(step.making_room for step in result.improvements)
    text = labels.in_turn(before, _MAKING_ROOM if makes_room else None, summary.caveat(result))
    return Paragraph(text, "aside")


def notes(result: Result) -> Notes:
    """Those that no other block shows."""
    shown: set[object] = {*result.closures.values(), result.placing and result.placing.summary()}
    shown.update(unhonoured(result.market).items, warnings(result).items)
    return Notes(
        labels.NOTES, [*(n for n in result.notes if n not in shown), summary.provenance(result)]
    )


def changes(result: Result) -> Notes:
    """Cancellations, every move with its cause, and the comings and goings that moved nobody."""
    assert result.revision
    told = by_name(result.market, [*result.revision.changes, *result.revision.events])
    return Notes(labels.CHANGES, sorted(told, key=lambda each: each.code != "change.cancelled"))


def offers(result: Result, students: Iterable[str] | None = None) -> list[Block]:
    if not result.offers:
        return [Paragraph(wording.nothing_to_offer(), "aside")] if result.fill else []
    named = _naming(result.market)
    shown = sorted(result.offers) if students is None else students
    rows = [[named(i), result.offers[i]] for i in shown]
    header = [labels.STUDENT, say("report.offered", "Offered, not on their list")]
    return [
        Table(say("report.offers", "Offers of empty seats"), header, rows),
        Paragraph(wording.offers_are_unverified(), "aside"),
    ]


def by_name(market: Market, messages: Iterable[Message]) -> list[Message]:
    """A coordinator knows her students by their names, and not by ids or addresses."""
    if not labels.is_for_coordinator():
        return list(messages)
    return list(map(Contacts(market).with_names, messages))


def _naming(market: Market) -> Callable[[str], str]:
    return Contacts(market).label if labels.is_for_coordinator() else str


def own_rank(market: Market, student: str, school: str | None) -> int | None:
    """From 1, with tied schools sharing one. A school that is not on the list has none."""
    return rank(market, student, school) + 1 if school in market.students[student] else None


def placement(market: Market, student: str, school: str | None) -> str:
    return _placement(school, own_rank(market, student, school))


@lru_cache(maxsize=4096)
def _placement(school: str | None, position: int | None) -> Message:
    if school is None:
        return say("report.no-school", "no school")
    if position is None:
        return labels.remarked(school, say("report.not-on-their-list", "not on their list"))
    return labels.remarked(school, labels.ordinal(position))


def change(result: Result, student: str) -> str:
    """How a student's place compares with their initial one."""
    market, before, after = result.market, result.initial[student], result.matching[student]
    if student in market.fixed:
        return labels.FIXED
    if result.revision and student in result.revision.displaced:
        return CANCELLED
    if before == after or not has_a_start(result):
        return ""
    return BETTER if rank(market, student, after) < rank(market, student, before) else MAKES_ROOM


def assignment(result: Result, students: Iterable[str]) -> Table:
    """A column stands there only if it has something to say about some student."""
    market, named = result.market, _naming(result.market)
    places, last = {labels.SCHOOL: result.matching}, say("report.note", "Note")
    if _compares(result):
        places = {
            say("report.before", "Before"): result.before,
            say("report.after", "After"): result.matching,
        }
        last = say("report.change", "Change")
    rows = [
        [named(i), *(placement(market, i, each[i]) for each in places.values()), change(result, i)]
        for i in students
    ]
    header = [labels.STUDENT, *places, *([last] if _compares(result) or market.fixed else [])]
    return Table(labels.ASSIGNMENT, header, [row[: len(header)] for row in rows])


def targets(rule: Rule) -> dict[str, Message]:
    """What a rule asks for each type, in words."""
    found: dict[str, Message] = {}
    for bound, counts in rule.bounds().items() if isinstance(rule, PriorityRule) else ():
        for kind, count in counts.items():
            target = _target(bound, count)
            if kind in found:
                target = say("target.both", "{one}, {other}", one=found[kind], other=target)
            found[kind] = target
    return found


def _target(bound: str, count: int) -> Message:
    return {
        "quotas": say("target.quota", "at most {seats}", seats=count),
        "reserves": say("target.reserve", "{seats} reserved", seats=count),
        "min": say("target.min", "min {seats}", seats=count),
        "max": say("target.max", "max {seats}", seats=count),
    }[bound]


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
        seats = "–" if rule.capacity is None else rule.capacity
        rows.append([school, rule.name, seats, filled[school], _by_type(rule, types[school])])
    header = [
        labels.SCHOOL,
        say("report.rule", "Rule"),
        labels.SEATS,
        say("report.filled", "Filled"),
        say("report.by-type", "Students by type"),
    ]
    is_shown = [True, not labels.is_for_coordinator(), True, True, any(row[-1] for row in rows)]
    cells = [list(compress(row, is_shown)) for row in rows]
    return Table(labels.SCHOOLS, list(compress(header, is_shown)), cells)


def _by_type(rule: Rule, held: Counter[str]) -> Message:
    """The types that the rule names come first, and are never cut off."""
    asked = targets(rule)
    kinds = [*sorted(asked), *sorted(held.keys() - asked.keys())]
    parts = [
        labels.remarked(labels.headed(kind, held[kind]), asked[kind])
        if kind in asked
        else labels.headed(kind, held[kind])
        for kind in kinds
    ]
    most = max(len(asked), _MOST_TYPES)
    if len(parts) > most + 1:
        parts[most:] = [say("report.more-types", "{number} more types", number=len(parts) - most)]
    return labels.side_by_side(parts)


def ranks(result: Result, width: int) -> Figure:
    market, matchings = result.market, {"before": result.before, "after": result.matching}
    if not _compares(result):
        del matchings["before"]
    series = {name: rank_counts(market, each) for name, each in matchings.items()}
    bins = rank_bins(series, len(market.students), most=8)
    unplaced = [list(each.values()).count(None) for each in matchings.values()]
    # A promised school need not be on the list, and then it has no rank.
    unranked = bins.pop(labels.NO_SCHOOL, unplaced)
    unlisted = [a - b for a, b in zip(unranked, unplaced, strict=True)]
    rest = {say("chart.not-listed", "Not listed"): unlisted, labels.NO_SCHOOL: unplaced}
    bins |= {name: each for name, each in rest.items() if any(each)}
    return Figure("ranks", say("chart.ranks", "Which choice students get"), bars(bins, width))


def judgement(verification: Verification) -> list[Block]:
    why = verification.witness.text if verification.witness else verification.reason
    return [
        Paragraph(finding(verification), "lead"),
        *([Paragraph(why, "finding")] if why else []),
        verdicts(verification),
    ]


def verification_blocks(verification: Verification) -> list[Block]:
    return [*judgement(verification), Notes(labels.NOTES, verification.notes)]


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
        Table(labels.ASSIGNMENT, [labels.STUDENT, labels.SCHOOL], rows),
        schools(market, matching),
        Notes(labels.NOTES, outcome.notes),
    ]


def explanation_blocks(explanation: Explanation) -> list[Block]:
    reasons = [
        labels.headed(r.school, r.text)
        if labels.is_for_coordinator()
        else f"{r.school} ({r.kind.replace('-', ' ')}): {r.text}"
        for r in explanation.reasons
    ]
    title = say("report.why-not", "Why not a better school")
    return [Paragraph(explanation.summary), Notes(title, reasons)]
