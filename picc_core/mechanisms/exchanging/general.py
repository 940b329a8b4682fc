"""Exchanges under any rule, on the seat graph."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence

from picc_core.audit.cycles import Cycle, cycle_into, is_chain, keeps_stable, moves_of
from picc_core.audit.seat_graph import Cluster, Node, SeatGraph
from picc_core.market.model import Market, Matching, tie_around
from picc_core.mechanisms.exchanging.bitsets import is_dense
from picc_core.mechanisms.exchanging.indexed import IndexedFinder, Mover
from picc_core.mechanisms.steps import Improvement, Move


class GeneralExchanger(SeatGraph):
    """Moves students, and keeps the graph in step."""

    def __init__(
        self,
        market: Market,
        matching: Matching,
        order: Sequence[str],
        finder: type[LazyFinder] | None = None,
    ) -> None:
        super().__init__(market, matching, order)
        self._touched: dict[Cluster, None] = {}
        edges = sum(len(cluster.access.interested) for cluster in self.clusters)
        self.finder = (
            finder or (IndexedFinder if is_dense(len(self.nodes()), edges) else LazyFinder)
        )(self)

    def sweep(self, placing: bool) -> Iterator[Improvement]:
        """Make all exchanges, seat by seat. With ``placing``, only those that place someone."""
        # An exchange can join two parts, so each sweep finds them afresh.
        self.finder.forget_parts()
        for cluster in self.clusters:
            self.reconsider(cluster)
        for node in self.nodes():
            # Who may enter changes with each exchange, so that is asked again only when stuck.
            is_stuck = False
            while node.cluster and not is_stuck:
                self.reconsider(node.cluster)
                is_stuck = True
                while (cycle := self.finder.cycle_into(node, placing)) and keeps_stable(
                    self, cycle
                ):
                    is_stuck = False
                    yield self.apply(cycle)

    def reconsider(self, cluster: Cluster) -> None:
        if cluster.access.reconsider():
            self.changed[cluster] = None
        self.finder.refresh(cluster)

    def apply(self, cycle: Cycle) -> Improvement:
        targets = moves_of(cycle)
        moves = tuple(Move(i, self.matching[i], target) for i, target in targets.items())
        movers = [(i, self.node_of[i], self.options[i]) for i in targets]
        making_room = tuple(move.student for move in moves if not self._leave(move))
        for student, source, target in moves:
            cluster = self.cluster_at[target]
            cluster.access.seat(cluster.chooser.application(student, target))
            self.sizes[source] -= 1
            self.sizes[target] += 1
            self.matching[student], self._touched[cluster] = target, None
        for student, _, target in moves:
            cluster = self.cluster_at[target]
            place = cluster.access.place_of(cluster.chooser.application(student, target))
            self.node_of[student] = cluster.nodes[place]
        for cluster in self._touched:
            movers += self._shifted(cluster, targets)
        self.finder.move_edges(movers)
        self.changed |= self._touched
        self._touched.clear()
        return Improvement("chain" if is_chain(cycle) else "cycle", moves, making_room)

    def _leave(self, move: Move) -> bool:
        """Take a student off their seat and the lists of worse schools. Say whether they gain."""
        student, source, target = move
        start, end = tie_around(self.market, student, target)
        options = self.options[student]
        self.options[student], gains = options[:end], source not in options[start:end]
        for position, school in enumerate(options[start:] if gains else (), start):
            cluster = self.cluster_at[school]
            application = cluster.chooser.application(student, school)
            cluster.access.waiting.discard(application)
            if position >= end:
                cluster.access.interested.discard(application)
        if source is None:
            del self.unplaced[student]
        else:
            cluster = self.cluster_at[source]
            application = cluster.chooser.application(student, source)
            cluster.access.release(application)
            cluster.access.interested.update(() if gains else [application])
            self._touched[cluster] = None
        return gains

    def _shifted(self, cluster: Cluster, moved: Container[str]) -> Iterator[Mover]:
        """The other holders whom a change has moved from one kind of seat to another."""
        for application in cluster.access.shifted():
            student = cluster.chooser.split(application)[0]
            if student not in moved:
                yield student, self.node_of[student], self.options[student]
                self.node_of[student] = cluster.nodes[cluster.access.place_of(application)]


class LazyFinder:
    """Finds cycles without an index of the edges, for markets with many small schools."""

    def __init__(self, graph: SeatGraph) -> None:
        self.graph = graph

    def move_edges(self, movers: Iterable[Mover]) -> None:
        """There is no index to keep up."""

    def refresh(self, cluster: Cluster) -> None:
        """There is no index to keep up."""

    def forget_parts(self) -> None:
        self.graph.outside.part = None
        for cluster in self.graph.clusters:
            for node in cluster.nodes.values():
                node.part = None

    def cycle_into(self, target: Node, placing: bool) -> Cycle | None:
        outside = self.graph.outside
        if not target.exists() or (placing and target.part is not outside.part):
            return None
        found = self.graph.gainers(target)
        gainers = {node: each for node, each in found.items() if node is outside or not placing}
        return cycle_into(self.graph, target, gainers)
