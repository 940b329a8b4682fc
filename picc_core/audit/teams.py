"""Stability and efficiency where some students go together.

A party *blocks* at a school that it prefers if every best set of that school, from its holders
and the party, has all of the party. For one student that is the paper's definition.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from math import prod

from picc_core.audit import witnesses
from picc_core.audit.admission import Wish
from picc_core.audit.definitions import MOST_IN_DEMAND, TooLargeError
from picc_core.audit.dominance import improved
from picc_core.audit.efficiency import Finding
from picc_core.audit.minimums import among_open
from picc_core.audit.state import MatchingState
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, Matching, per_market
from picc_core.market.reduction import closed_in, reduced, short_of_minimum
from picc_core.market.teams import Party, joined, parties, team_of
from picc_core.rules.engine.seated import SeatedRule
from picc_core.wording import proofs
from picc_core.wording import teams as wording

MOST_PLACEMENTS = 20_000


def team_reduction(market: Market, closed: Collection[str], with_minimums: bool = True) -> Market:
    """The joined and reduced market, by default with the minimums of the open schools."""
    _require_small_rules(market)
    return among_open(joined(market), closed) if with_minimums else reduced(joined(market), closed)


@per_market
def _require_small_rules(market: Market) -> None:
    for school, rule in sorted(market.schools.items()):
        if isinstance(rule, SeatedRule):
            continue
        if len(rule.relevant(reduced(joined(market)).applicants[school])) > MOST_IN_DEMAND:
            cause = say(
                "team.rule-too-large",
                "With teams, a school under the rule {rule} may have {most} applicants at most.",
                rule=rule.name,
                most=MOST_IN_DEMAND,
            )
            raise MarketError(Problem(cause, path=("schools", school)))


def state_of(market: Market, matching: Matching, order: Sequence[str] = ()) -> MatchingState:
    """Among the open schools, for a matching that has nobody ``misplaced``."""
    reduction = team_reduction(market, closed_in(market, matching))
    return MatchingState(reduction, matching, order or sorted(market.students))


def misplaced(market: Market, matching: Matching) -> Witness | None:
    """A team that is split, or a party at a school that is not on its list."""
    lists = reduced(joined(market)).students
    for party in parties(market, sorted(market.students)):
        team, school = team_of(market).get(party[0]), matching[party[0]]
        if team and any(matching[student] != school for student in party):
            return Witness("split", wording.split(team), {"team": team, "students": list(party)})
        if school is None or school in lists[party[0]]:
            continue
        if team is None:
            return witnesses.unacceptable(market, party[0], school)
        data = {"student": party[0], "school": school, "team": team}
        return Witness("unacceptable", wording.stray(team, school), data)
    return None


def faults(state: MatchingState) -> Iterator[Witness]:
    """First the schools that would not keep their holders, and then everyone who blocks."""
    matching = state.matching()
    for office in state.offices:
        if office.unwanted() is not None:
            objection = office.chooser.rule.review(office.held, ()).objection
            assert objection is not None
            yield witnesses.blocking(office.chooser, objection, matching)
    for wishes in state.objections():
        yield _objection(state, wishes, matching)


def _objection(state: MatchingState, wishes: list[Wish], matching: Matching) -> Witness:
    (party, school), students = wishes[0], [i for party, _ in wishes for i in party]
    if len(wishes) > 1:
        return witnesses.coalition(state.at[school].chooser, students, matching)
    team = team_of(state.market).get(party[0])
    text = wording.team_objects(team, school) if team else wording.student_objects(party[0], school)
    data = {"school": school, "students": students, "instead_of": None, "team": team}
    return Witness("blocking", text, data)


def findings(market: Market, matching: Matching) -> tuple[bool, bool, Finding]:
    """Whether a matching that keeps all promises and minimums is stable, maximal and efficient."""
    if witness := misplaced(market, matching):
        return False, False, Finding(False, False, witness)
    state = state_of(market, matching)
    if witness := next(faults(state), None):
        return False, False, Finding(False, False, witness)
    maximal = not any(each.could_add(*wish) for each in state.offices for wish in each.waiting)
    has_improved = improved(state)
    if has_improved is None:
        return True, maximal, Finding(None, None, reason=wording.undecided())
    if not has_improved:
        return True, maximal, Finding(True, True, basis=proofs.moves_ruled_out())
    better = state.matching()
    text = wording.dominated([i for i in sorted(better) if better[i] != matching[i]])
    return True, maximal, Finding(None, False, Witness("dominated", text, {"matching": better}))


def placements(market: Market, order: Sequence[str]) -> list[Matching]:
    """Every way of seating whole parties within the hard limits, minimums and promises.

    They come with the best for the first in the order first. Raises ``TooLargeError``.
    """
    reduction = team_reduction(market, ())
    options: dict[Party, list[str | None]] = {
        party: [*reduction.students[party[0]], *([] if party[0] in reduction.promised else [None])]
        for party in parties(market, order)
    }
    choosing = [party for party, schools in options.items() if len(schools) > 1]
    # Each party at least doubles the number, so the first test saves a huge product.
    is_many = len(choosing) > MOST_PLACEMENTS.bit_length()
    if is_many or prod(len(options[party]) for party in choosing) > MOST_PLACEMENTS:
        raise TooLargeError(
            say(
                "team.too-many-ways",
                "The students and teams can be placed in more than {most} ways, which is too many"
                " to try.",
                most=MOST_PLACEMENTS,
            )
        )
    settled = {party[0]: schools[0] for party, schools in options.items() if len(schools) == 1}
    state = MatchingState(reduction, settled, order)

    def seated(depth: int) -> Iterator[Matching]:
        if depth == len(choosing):
            yield state.matching()
            return
        party = choosing[depth]
        for school in options[party]:
            if school is None or state.fits(party, school):
                state.move(party, school)
                yield from seated(depth + 1)
                state.move(party, None)

    return [matching for matching in seated(0) if not short_of_minimum(market, matching)]


def stable_among(market: Market, matchings: Sequence[Matching]) -> Iterator[Matching]:
    """Those of some ``placements`` that are stable."""
    states: dict[frozenset[str], MatchingState] = {}
    for matching in matchings:
        closed = closed_in(market, matching)
        if closed not in states:
            states[closed] = state_of(market, matching)
        states[closed].go_to(matching)
        if states[closed].is_stable():
            yield matching
