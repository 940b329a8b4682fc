"""Brings schools up to their minimum by moves that hurt nobody and keep the matching stable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from picc_core.audit.rings import Ring, keeps_stable, moves_of, ring_into
from picc_core.audit.seats import Node
from picc_core.market.model import Market, Matching
from picc_core.mechanisms.exchanging.doors import DoorExchanger, OnDemand
from picc_core.rules.engine.doors import FREE


def topped_up(
    market: Market, matching: Matching, order: Sequence[str], among: Collection[str] | None = None
) -> Matching:
    """As far as it goes, in a market of ``among_open``. By default it is for every school."""
    sizes = Counter(matching.values())
    schools = [
        s
        for s in sorted(market.minimum if among is None else among)
        if sizes[s] < market.minimum.get(s, 0)
    ]
    if not schools:
        return matching
    graph = DoorExchanger(market, matching, order, OnDemand)
    graph.set_floors(market.minimum)
    for school in schools:
        while graph.sizes[school] < market.minimum[school]:
            ring = next((each for each in _rings(graph, school) if keeps_stable(graph, each)), None)
            if ring is None:
                break
            graph.apply(ring)
    return graph.matching


def _rings(graph: DoorExchanger, school: str) -> Iterator[Ring]:
    """Rings that bring a student to a free seat there, or to one that its group takes back."""
    for each in graph.sites:
        graph.reconsider(each)
    site = graph.site_at[school]
    spare = (node for node in site.occupied() if graph.can_spare(graph.school_of(node), school))
    for target in [site.nodes[FREE], *spare]:
        entrants: dict[Node, str] = {}
        for application in site.door.entrants(target.place, site.door.interested):
            student, wanted = site.chooser.split(application)
            if wanted == school:
                entrants.setdefault(graph.node_of[student], application)
        graph.finder.forget_parts()
        if ring := ring_into(graph, target, entrants):
            moves = moves_of(ring)
            left = [graph.matching[student] for student in moves]
            if list(moves.values()).count(school) > left.count(school):
                yield ring
