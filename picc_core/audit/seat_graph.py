"""The seats of a stable matching as a graph, whose cycles are the possible exchanges.

A node is one place at one school. An edge is a student who likes another seat at least as much as
their own, and may take it. One more node stands for *outside*: the unplaced students live there,
every free seat leads to it, and it leads to every seat that may be left empty. So a chain is a
cycle too (Erdil and Ergin, 2017). No chain starts at a school that is down to its minimum.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from picc_core.audit.minimums import floors
from picc_core.basics.bulk import Computed, gather
from picc_core.market.lists import span
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import Chooser, choosers
from picc_core.rules.engine.access import FREE, Place, SeatAccess, seat_access


class Cluster:
    """The nodes of one chooser: one for each place, and one for its free seats."""

    def __init__(self, chooser: Chooser, access: SeatAccess) -> None:
        self.chooser = chooser
        self.access = access
        self.nodes: dict[Place, Node] = Computed(lambda place: Node(self, place))

    def occupied(self) -> list[Node]:
        return [self.nodes[place] for place, held in self.access.places.items() if held]


@dataclass(eq=False)
class Node:
    cluster: Cluster | None
    place: Place = None
    part: object = None
    """Nodes in different parts are known to lie on no cycle together."""

    def exists(self) -> bool:
        """A place is gone once its last holder has left."""
        return (
            not self.cluster
            or self.place is FREE
            or bool(self.cluster.access.places.get(self.place))
        )


class Link(NamedTuple):
    """An edge into ``node``. Those from a free seat, or to an emptied one, have no student."""

    node: Node
    student: str | None = None
    school: str | None = None


class SeatGraph:
    """Edges are found on demand. Where there is a choice, students come in the given order."""

    def __init__(self, market: Market, matching: Matching, order: Sequence[str]) -> None:
        self.market = market
        self.matching = dict(matching)
        self.sizes = Counter(matching.values())
        self.floors: Mapping[str, int] = floors(market)
        self.outside = Node(None)
        self.unplaced = dict.fromkeys(i for i in order if matching[i] is None)
        self.node_of = dict.fromkeys(self.unplaced, self.outside)
        self.options: dict[str, tuple[str, ...]] = {}
        """The schools that each student likes at least as much as their own, and that one."""
        self.cluster_at: dict[str, Cluster] = {}
        self.clusters = self._make_clusters(order)
        # The ends of chains, which are worked out again at a cluster only when it has changed.
        self.changed = dict.fromkeys(self.clusters)
        self._free: dict[Cluster, Node] = {}
        self._emptiable: dict[Cluster, list[Node]] = {}
        for cluster in self.clusters:
            for place, held in cluster.access.places.items():
                self.node_of |= dict.fromkeys(cluster.chooser.students(held), cluster.nodes[place])

    def _make_clusters(self, order: Sequence[str]) -> list[Cluster]:
        market, clusters = self.market, []
        holders, waiting, indifferent = (
            {school: list[str]() for school in market.schools} for _ in range(3)
        )
        seats, lists = gather(self.matching, order), gather(market.students, order)
        ranked = list(map(market.tied.get, order))
        for student, own, prefs, ranks in zip(order, seats, lists, ranked, strict=True):
            start, end = span(prefs, ranks, own)
            self.options[student] = prefs[:end]
            for school in prefs[:start]:
                waiting[school].append(student)
            for school in prefs[start:end]:
                (holders if school == own else indifferent)[school].append(student)
        for chooser in choosers(market):
            held, preferring, indifferent_here = map(
                chooser.applications, (holders, waiting, indifferent)
            )
            clusters.append(
                Cluster(
                    chooser,
                    seat_access(chooser.rule, held, preferring, preferring + indifferent_here),
                )
            )
            self.cluster_at |= dict.fromkeys(chooser.schools, clusters[-1])
        return clusters

    def nodes(self) -> list[Node]:
        return [n for cluster in self.clusters for n in [*cluster.occupied(), cluster.nodes[FREE]]]

    def set_floors(self, least: Mapping[str, int]) -> None:
        self.floors = least
        self.changed = dict.fromkeys(self.clusters)

    def school_of(self, node: Node) -> str | None:
        """The school at which the holders of a node sit. In a group, nodes differ in that."""
        held = node.cluster.access.places.get(node.place) if node.cluster else None
        return node.cluster.chooser.split(next(iter(held)))[1] if node.cluster and held else None

    def can_spare(self, school: str | None, receiver: str | None = None) -> bool:
        """Whether a school can lose a student to another, and keep its minimum."""
        return school is None or (
            school != receiver and self.sizes[school] > self.floors.get(school, 0)
        )

    def emptiable(self, cluster: Cluster) -> list[Node]:
        """Where a holder may leave unreplaced."""
        nodes = [cluster.nodes[place] for place in cluster.access.emptiable()]
        return [n for n in nodes if self.can_spare(self.school_of(n))] if self.floors else nodes

    def is_emptiable(self, cluster: Cluster, node: Node) -> bool:
        is_allowed = node.place in cluster.access.emptiable()
        return is_allowed and (not self.floors or self.can_spare(self.school_of(node)))

    def gains(self, link: Link) -> bool:
        if link.student is None or link.school is None:
            return False
        cluster = self.cluster_at[link.school]
        return cluster.chooser.application(link.student, link.school) in cluster.access.waiting

    def gainers(self, node: Node) -> dict[Node, str]:
        """Each node with a student who would gain by entering this one, and their application."""
        return self._by_source(node.cluster, node.place, gaining=True) if node.cluster else {}

    def sources(self, node: Node) -> dict[Node, str | None]:
        """Where each edge into the node starts, and the application that it stands for."""
        if node.cluster is None:
            self._find_ends()
            return dict.fromkeys(self._free.values())
        found: dict[Node, str | None] = {**self._by_source(node.cluster, node.place, gaining=False)}
        if self.is_emptiable(node.cluster, node):
            found.setdefault(self.outside)
        return found

    def _by_source(self, cluster: Cluster, place: Place, gaining: bool) -> dict[Node, str]:
        """For each node with a student who may enter the place, the first such application."""
        access = cluster.access
        entrants = access.entrants(place, access.waiting if gaining else access.interested)[::-1]
        nodes = map(self.node_of.__getitem__, cluster.chooser.students(entrants))
        # Backwards, so that the first application overwrites the others without a Python loop.
        first = dict(zip(nodes, entrants, strict=True))
        return dict(reversed(first.items()))

    def link(self, node: Node, application: str | None) -> Link:
        if application is None or node.cluster is None:
            return Link(node)
        return Link(node, *node.cluster.chooser.split(application))

    def links_from(self, node: Node) -> Iterator[list[Link]]:
        """The edges out of a node, a few at a time, since a search rarely needs them all."""
        if node.cluster is None:
            yield from map(self._moves_of, self.unplaced)
            self._find_ends()
            yield from ([Link(each) for each in nodes] for nodes in self._emptiable.values())
        elif node.place is FREE:
            yield [Link(self.outside)]
        else:
            holders: Iterable[str] = node.cluster.chooser.students(
                node.cluster.access.places[node.place]
            )
            yield from map(self._moves_of, holders)

    def _moves_of(self, student: str) -> list[Link]:
        own, links = self.matching[student], []
        for school in self.options[student]:
            if school != own:
                cluster = self.cluster_at[school]
                for place in cluster.access.entries(cluster.chooser.application(student, school)):
                    links.append(Link(cluster.nodes[place], student, school))
        return links

    def _find_ends(self) -> None:
        for cluster in self.changed:
            self._free.pop(cluster, None)
            self._emptiable.pop(cluster, None)
            if cluster.access.entrants(FREE, cluster.access.interested):
                self._free[cluster] = cluster.nodes[FREE]
            if nodes := self.emptiable(cluster):
                self._emptiable[cluster] = nodes
        self.changed.clear()
