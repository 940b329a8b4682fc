"""An index of the seat graph's edges.

It may lag behind who may enter a school, so every edge of a path is checked before it is used.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from picc_core.audit.cycles import Cycle, shortened
from picc_core.audit.seat_graph import Cluster, Link, Node, SeatGraph
from picc_core.basics.bulk import Computed, gather
from picc_core.mechanisms.exchanging.bitsets import OUTSIDE, Edges, Search
from picc_core.rules.engine.access import FREE

_NOBODY = ""
"""Stands for the application on an edge along which no student moves."""

Mover = tuple[str, Node, tuple[str, ...]]
"""A student who has changed node, with the node and the options that they had."""


class IndexedFinder:
    """Finds cycles in bit sets, for markets whose seat graph is dense."""

    def __init__(self, graph: SeatGraph) -> None:
        self.graph = graph
        self.nodes: list[Node] = []
        self.number: dict[Node, int] = Computed(self._add_node)
        self.edges, self.gains = Edges[str](), Edges[str]()
        """All the edges, and those along which the student gains. Labels are applications."""
        self.emptiable: dict[Cluster, list[Node]] = {}
        self.search = Search(self.edges)
        self.number[graph.outside]
        for cluster in graph.clusters:
            self.edges.add(self.number[cluster.nodes[FREE]], OUTSIDE, _NOBODY)

    def _add_node(self, node: Node) -> int:
        self.nodes.append(node)
        self.edges.grow()
        self.gains.grow()
        return len(self.nodes) - 1

    def move_edges(self, movers: Iterable[Mover]) -> None:
        """Move the edges of students who have changed node, as of the last ``refresh``."""
        graph, number, edges, gains = self.graph, self.number, self.edges, self.gains
        for student, node, options in movers:
            before, now = number[node], number[graph.node_of[student]]
            for school in options:
                cluster = graph.cluster_at[school]
                access, application = cluster.access, cluster.chooser.application(student, school)
                for place in access.reported_entries(application):
                    target = number[cluster.nodes[place]]
                    edges.discard(before, target, application)
                    gains.discard(before, target, application)
                    if application in access.interested:
                        edges.add(now, target, application)
                        if application in access.waiting:
                            gains.add(now, target, application)

    def refresh(self, cluster: Cluster) -> None:
        """Bring the edges into a cluster up to date with who may enter it."""
        access, edges, gains = cluster.access, self.edges, self.gains
        for place, applications, may_enter in access.changes():
            target = self.number[cluster.nodes[place]]
            some = list(filter(access.interested.__contains__, applications))
            nodes = gather(self.graph.node_of, cluster.chooser.students(some))
            edge, gain = (edges.add, gains.add) if may_enter else (edges.discard, gains.discard)
            for source, application in zip(gather(self.number, nodes), some, strict=True):
                edge(source, target, application)
                if application in access.waiting:
                    gain(source, target, application)
        before, now = self.emptiable.get(cluster, []), self.graph.emptiable(cluster)
        if before != now:
            self.emptiable[cluster] = now
            for node in before:
                edges.discard(OUTSIDE, self.number[node], _NOBODY)
            for node in now:
                edges.add(OUTSIDE, self.number[node], _NOBODY)

    def forget_parts(self) -> None:
        self.search.forget_parts()

    def cycle_into(self, target: Node, placing: bool) -> Cycle | None:
        """A shortest cycle in which someone gains the target: someone unplaced, if ``placing``."""
        goal = self.number[target]
        wanted = 1 << OUTSIDE if placing else -1
        while path := self.search.path(goal, self.gains.sources[goal] & wanted):
            links = [
                self._link(self.gains, a, b) or self._link(self.edges, a, b)
                for a, b in pairwise(path)
            ]
            links.append(self._link(self.gains, path[-1], goal))
            if len(found := list(filter(None, links))) == len(links):
                return shortened(self.graph, found)
        return None

    def _link(self, edges: Edges[str], source: int, target: int) -> Link | None:
        """The first application on an edge that still stands, after dropping those before it."""
        node, into = self.nodes[target], edges.labels[target]
        if node.cluster is None:
            return Link(node)
        access = node.cluster.access
        while source in into:
            application = next(iter(into[source]))
            if application == _NOBODY:
                if self.graph.is_emptiable(node.cluster, node):
                    return Link(node)
                self.refresh(node.cluster)
                continue
            student, school = node.cluster.chooser.split(application)
            among = access.waiting if edges is self.gains else access.interested
            if self.graph.node_of[student] is self.nodes[source] and application in among:
                if node.place in access.entries(application):
                    return Link(node, student, school)
                self.refresh(node.cluster)
            edges.discard(source, target, application)
        return None
