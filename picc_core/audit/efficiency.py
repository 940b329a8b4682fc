"""Can a stable matching be improved? For markets that the paper's main theorem does not cover."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from picc_core.audit import witnesses
from picc_core.audit.cycles import Cycle, cycle_into, every_cycle, is_chain, keeps_stable, moves_of
from picc_core.audit.definitions import TooLargeError, dominating
from picc_core.audit.dominance import dominating_by_cycles
from picc_core.audit.grounds import obstacle
from picc_core.audit.minimums import floors
from picc_core.audit.proofs import components, proof
from picc_core.audit.seat_graph import Node, SeatGraph
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, Matching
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
    """The nodes that a gainer enters on some cycle. Every node learns its part."""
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
