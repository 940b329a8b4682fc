"""Can a stable matching be improved? For markets that the paper's main theorem does not cover."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from picc_core.audit import witnesses
from picc_core.audit.components import components
from picc_core.audit.cycles import Cycle, cycle_into, every_cycle, is_chain, keeps_stable, moves_of
from picc_core.audit.definitions import TooLargeError, dominating
from picc_core.audit.dominance import dominating_by_cycles
from picc_core.audit.grounds import bridges, obstacle
from picc_core.audit.minimums import floors
from picc_core.audit.seat_graph import Cluster, Node, SeatGraph
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, Matching, tie_around
from picc_core.rules.engine.access import PricedAccess
from picc_core.rules.responsive import Responsive
from picc_core.wording import closures
from picc_core.wording import proofs as wording


@dataclass(frozen=True)
class Finding:
    exchange_free: bool | None
    efficient: bool | None
    witness: Witness | None = None
    reason: str | None = None
    """Why something is not decided."""
    basis: Message | None = None
    """What shows the matching to be efficient, beyond what the method's note says."""


def by_exchanges(market: Market, matching: Matching) -> Finding:
    """Look for an exchange, then for a proof that nothing else helps. Near-linear time."""
    graph = SeatGraph(market, matching, sorted(market.students))
    targets = _targets(graph)
    if not targets:
        # The proofs know nothing of minimums, so they need there to be no exchange without those.
        is_held_back = bool(graph.floors)
        graph.set_floors({})
        basis = None if is_held_back and _targets(graph) else proof(graph)
        return Finding(True, True if basis else None, basis=basis)
    try:
        cycle = next((each for each in _cycles(graph, targets) if keeps_stable(graph, each)), None)
    except TooLargeError:
        return Finding(None, None, reason=wording.too_many_exchanges())
    if cycle is None:
        return Finding(True, None)
    return Finding(
        False, False, witnesses.exchange(market, matching, moves_of(cycle), is_chain(cycle))
    )


def _targets(graph: SeatGraph) -> list[Node]:
    """The nodes that a gainer enters on some cycle. This also sets ``part`` in every node."""
    nodes = [graph.outside, *graph.nodes()]
    part = components({node: graph.sources(node) for node in nodes})
    for node in nodes:
        node.part = part[node]
    return [n for n in nodes if any(part[each] is part[n] for each in graph.gainers(n))]


def _cycles(graph: SeatGraph, targets: list[Node]) -> Iterator[Cycle]:
    yield from filter(None, (cycle_into(graph, node, graph.gainers(node)) for node in targets))
    yield from every_cycle(graph, targets)


def decide(market: Market, matching: Matching) -> Finding:
    """What exchanges show, and then enumeration in a small market, or narrowing in a large one."""
    if cause := obstacle(market):
        return _by_enumeration_first(market, matching, cause)
    found = by_exchanges(market, matching)
    if found.efficient is not None:
        return found
    try:
        better = dominating(market, matching)
        basis = wording.all_tried()
    except TooLargeError:
        try:
            better, basis = dominating_by_cycles(market, matching), wording.moves_ruled_out()
        except TooLargeError:
            reason = closures.undecided() if floors(market) else found.reason or wording.no_proof()
            return replace(found, reason=reason)
    if better is None:
        return Finding(True, True, basis=basis.then(closures.binding() if floors(market) else None))
    return Finding(found.exchange_free, False, witnesses.dominated(market, matching, better))


def _by_enumeration_first(market: Market, matching: Matching, cause: Message) -> Finding:
    """Without PI and LAD, a small market is always judged by the definitions."""
    better, reason = None, None
    try:
        better = dominating(market, matching)
        if better is None:
            return Finding(True, True)
    except TooLargeError as error:
        reason = cause.then(error.cause)
    try:
        found = by_exchanges(market, matching)
    except MarketError:  # a rule that cannot be asked about so many students
        found = Finding(None, None)
    if better is not None:
        return Finding(found.exchange_free, False, witnesses.dominated(market, matching, better))
    return replace(found, reason=reason) if found.efficient is None else found


def proof(graph: SeatGraph) -> Message | None:
    """A sentence on why no stable matching dominates, given a graph with no improving cycle."""
    market, matching = graph.market, graph.matching
    if not market.shared and all(isinstance(r, Responsive) for r in market.schools.values()):
        return wording.responsive()
    # Whoever moves must then gain, so the ties can be broken to suit any better matching.
    spans = (tie_around(market, student, matching[student]) for student in market.tied)
    if all(end - start < 2 for start, end in spans):
        if not obstacle(market):
            return wording.nobody_indifferent()
        if bridges(market):
            return wording.bridging()
    if not _could_improve(graph):
        return wording.no_looser_exchange()
    return None


def _could_improve(graph: SeatGraph) -> bool:
    """Whether a looser graph, with schools as nodes, has a cycle in which someone gains.

    It lets a student enter any school unless a cheaper student waits in each of their lines. Take
    a stable matching that dominates, and the flow of students between schools that leads to it.
    Where an entrant passes a waiting student, that student must have moved up too, and can enter
    instead. Following entrants backwards then closes a cycle with a gainer. So without such a
    cycle no stable matching dominates.
    """
    sources: dict[str | None, set[str | None]] = {s: set() for s in [None, *graph.market.schools]}
    gaining = []
    for cluster in graph.clusters:
        access, chooser = cluster.access, cluster.chooser
        for application in _unsurpassed(cluster):
            student, school = chooser.split(application)
            sources[school].add(graph.matching[student])
            if application in access.waiting:
                gaining.append((graph.matching[student], school))
        held = chooser.by_school([each for some in access.places.values() for each in some])
        # A school that takes whoever it can is not left with an empty seat while anyone waits.
        refills = (
            isinstance(access, PricedAccess) and access.fronts() and chooser.rule.fills_seats(())
        )
        for school in chooser.schools:
            if len(held.get(school, ())) != graph.market.schools[school].capacity:
                sources[None].add(school)
            if not refills:
                sources[school].add(None)
    part = components(sources)
    return any(part[source] == part[school] for source, school in gaining)


def _unsurpassed(cluster: Cluster) -> Iterable[str]:
    access, rule = cluster.access, cluster.chooser.rule
    return (
        access.unsurpassed()
        if isinstance(access, PricedAccess)
        else rule.relevant(access.interested)
    )
