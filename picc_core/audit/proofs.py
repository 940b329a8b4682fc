"""When a stable matching without an exchange is known to be constrained efficient."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

from picc_core.audit.grounds import bridges, obstacle
from picc_core.audit.seat_graph import Cluster, SeatGraph
from picc_core.basics.messages import Message
from picc_core.market.model import tie_around
from picc_core.rules.engine.priced_access import PricedAccess
from picc_core.rules.responsive import Responsive
from picc_core.wording import proofs as wording

_Node = TypeVar("_Node", bound=Hashable)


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


def components(edges: Mapping[_Node, Iterable[_Node]]) -> dict[_Node, _Node]:
    """For each node, one node of its strongly connected component (Tarjan, without recursion).

    >>> part = components({1: [2], 2: [1, 3], 3: []})
    >>> part[1] == part[2] != part[3]
    True
    """
    root: dict[_Node, _Node] = {}
    low: dict[_Node, int] = {}
    stack: list[_Node] = []
    for start in edges:
        if start in low:
            continue
        low[start] = len(stack)
        path = [(start, len(stack), iter(edges[start]))]
        stack.append(start)
        while path:
            node, depth, others = path[-1]
            for other in others:
                if other in root:
                    continue
                if other not in low:
                    low[other] = len(stack)
                    path.append((other, len(stack), iter(edges[other])))
                    stack.append(other)
                    break
                low[node] = min(low[node], low[other])
            else:
                path.pop()
                if low[node] == depth:
                    root.update(dict.fromkeys(stack[depth:], node))
                    del stack[depth:]
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
    return root
