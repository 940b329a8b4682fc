"""Brings schools up to their minimum by moves that hurt nobody and keep the matching stable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from picc_core.audit.cycles import Cycle, cycle_into, keeps_stable, moves_of
from picc_core.audit.seat_graph import Node
from picc_core.market.model import Market, Matching
from picc_core.mechanisms.exchanging.general import GeneralExchanger, LazyFinder
from picc_core.rules.engine.access import FREE


def topped_up(
    market: Market, matching: Matching, order: Sequence[str], among: Collection[str] | None = None
) -> Matching:
    """Bring schools that are short as near to their minimum as they can come.

    The market is one of ``among_open``. ``among`` names the schools, and by default it is all.
    """
    sizes = Counter(matching.values())
    schools = [
        s
        for s in sorted(market.minimum if among is None else among)
        if sizes[s] < market.minimum.get(s, 0)
    ]
    if not schools:
        return matching
    graph = GeneralExchanger(market, matching, order, LazyFinder)
    graph.set_floors(market.minimum)
    for school in schools:
        while graph.sizes[school] < market.minimum[school]:
            cycle = next(
                (each for each in _cycles(graph, school) if keeps_stable(graph, each)), None
            )
            if cycle is None:
                break
            graph.apply(cycle)
    return graph.matching


def _cycles(graph: GeneralExchanger, school: str) -> Iterator[Cycle]:
    """Cycles that bring a student to a free seat there, or to one that its group takes back."""
    for each in graph.clusters:
        graph.reconsider(each)
    cluster = graph.cluster_at[school]
    spare = (node for node in cluster.occupied() if graph.can_spare(graph.school_of(node), school))
    for target in [cluster.nodes[FREE], *spare]:
        entrants: dict[Node, str] = {}
        for application in cluster.access.entrants(target.place, cluster.access.interested):
            student, wanted = cluster.chooser.split(application)
            if wanted == school:
                entrants.setdefault(graph.node_of[student], application)
        graph.finder.forget_parts()
        if cycle := cycle_into(graph, target, entrants):
            moves = moves_of(cycle)
            left = [graph.matching[student] for student in moves]
            if list(moves.values()).count(school) > left.count(school):
                yield cycle
