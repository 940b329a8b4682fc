"""On what grounds the main theorem may be used at each school."""

from __future__ import annotations

from dataclasses import dataclass

from picc_core.basics.messages import Message, say
from picc_core.market.constraints import by_school
from picc_core.market.model import Market, per_market
from picc_core.market.reduction import chooser_at
from picc_core.rules.committee import Committee
from picc_core.rules.engine.seated import SeatedRule
from picc_core.theory.axioms import acceptance, bridging
from picc_core.theory.tabulation import MOST_CHECKED, Tabulation
from picc_core.theory.weights import aggregate_demand, path_independence


@dataclass(frozen=True)
class Ground:
    """Whether a school is known to be PI and LAD among its applicants, and how."""

    pi: bool
    lad: bool
    source: str
    """``construction``, ``vouched`` or ``checked``; ``none`` when the theorem does not apply."""
    obstacle: Message | None = None


@per_market
def grounds(market: Market) -> dict[str, Ground]:
    return {school: _ground(market, school) for school in market.schools}


def obstacle(market: Market, need_lad: bool = True) -> Message | None:
    """A sentence that names a school and the property it lacks, if there is such a school."""
    lacking = (g for g in grounds(market).values() if not g.pi or (need_lad and not g.lad))
    return min(filter(None, (ground.obstacle for ground in lacking)), default=None)


@per_market
def bridges(market: Market) -> bool:
    """Whether every school is known to be acceptant and bridging, among those it can take."""
    return all(_bridges(market, school) for school in market.schools)


def _bridges(market: Market, school: str) -> bool:
    rule = chooser_at(market)[school].rule
    if isinstance(rule, SeatedRule) and rule.fills_seats(()):
        return True  # PI and acceptance imply it
    if isinstance(rule, Committee) and (rule.panels is None or len(set(rule.panels)) == 1):
        return True
    applicants = rule.relevant(market.applicants[school])
    if len(applicants) > MOST_CHECKED or chooser_at(market)[school].is_group:
        return False
    table = Tabulation(rule, applicants)
    return not (acceptance(table) or bridging(table))


def method_note(market: Market) -> Message:
    """How verdicts on this market are reached, in a sentence or two."""
    if cause := obstacle(market):
        text = say(
            "method.definitions",
            "So the theorem is not used, and verdicts come from the definitions.",
        )
        return cause.then(text)
    if market.tied:
        return say(
            "method.ties",
            "Ties in students' own lists are used as they stand. Every school's rule is"
            " path-independent (PI) and obeys the law of aggregate demand (LAD): {grounds:each}.",
            grounds=_sources(market),
        )
    return say(
        "method.theorem",
        "Verdicts rest on the paper's main theorem, since every school's rule is path-independent"
        " (PI) and obeys the law of aggregate demand (LAD): {grounds:each}.",
        grounds=_sources(market),
    )


def _sources(market: Market) -> list[Message]:
    schools = by_school({school: ground.source for school, ground in grounds(market).items()})
    found = []
    if checked := sorted(schools.get("checked", ())):
        found.append(say("ground.checked", "by an exact check at {schools:and}", schools=checked))
    if vouched := sorted(schools.get("vouched", ())):
        found.append(
            say("ground.vouched", "on the caller's word at {schools:and}", schools=vouched)
        )
    if found and "construction" in schools:
        found.append(say("ground.elsewhere", "by construction elsewhere"))
    return found or [say("ground.construction", "by construction")]


def _ground(market: Market, school: str) -> Ground:
    rule = chooser_at(market)[school].rule
    if rule.pi and rule.lad:
        return Ground(True, True, rule.pi)
    applicants = rule.relevant(market.applicants[school])
    if len(applicants) > MOST_CHECKED:
        cause = say(
            "obstacle.unchecked",
            "School {school:quoted} is not known to be {property}: it has {applicants} applicants,"
            " and the exact check handles {most}.",
            school=school,
            property="LAD" if rule.pi else "PI",
            applicants=len(applicants),
            most=MOST_CHECKED,
        )
        return Ground(bool(rule.pi), False, "none", cause)
    table = Tabulation(rule, applicants)
    if path_independence(table):
        cause = say(
            "obstacle.not-pi", "School {school:quoted} is not path-independent (PI).", school=school
        )
        return Ground(False, False, "none", cause)
    if aggregate_demand(table):
        cause = say(
            "obstacle.not-lad",
            "School {school:quoted} breaks the law of aggregate demand (LAD).",
            school=school,
        )
        return Ground(True, False, "none", cause)
    return Ground(True, True, "checked")
