"""Exchanges under any rule, on the graph of seats that the schools' doors define."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence

from picc_core.audit.rings import Ring, is_chain, keeps_stable, moves_of, ring_into
from picc_core.audit.seats import Node, SeatGraph, Site
from picc_core.market.model import Market, Matching, tie_around
from picc_core.mechanisms.exchanging.atlas import Atlas, Mover
from picc_core.mechanisms.exchanging.bits import is_dense
from picc_core.mechanisms.steps import Improvement, Move


class DoorExchanger(SeatGraph):
    """Moves students, and keeps the graph in step."""

    def __init__(
        self,
        market: Market,
        matching: Matching,
        order: Sequence[str],
        finder: type[OnDemand] | None = None,
    ) -> None:
        super().__init__(market, matching, order)
        self._touched: dict[Site, None] = {}
        edges = sum(len(site.door.interested) for site in self.sites)
        self.finder = (finder or (Atlas if is_dense(len(self.nodes()), edges) else OnDemand))(self)

    def sweep(self, placing: bool) -> Iterator[Improvement]:
        """Every exchange in which someone gains each seat: someone unplaced, if ``placing``."""
        # An exchange can join two parts, so each sweep finds them afresh.
        self.finder.forget_parts()
        for site in self.sites:
            self.reconsider(site)
        for node in self.nodes():
            # Terms swing to and fro with each exchange, so they are taken in only when stuck.
            is_stuck = False
            while node.site and not is_stuck:
                self.reconsider(node.site)
                is_stuck = True
                while (ring := self.finder.ring_into(node, placing)) and keeps_stable(self, ring):
                    is_stuck = False
                    yield self.apply(ring)

    def reconsider(self, site: Site) -> None:
        if site.door.reconsider():
            self.changed[site] = None
        self.finder.survey(site)

    def apply(self, ring: Ring) -> Improvement:
        targets = moves_of(ring)
        moves = tuple(Move(i, self.matching[i], target) for i, target in targets.items())
        movers = [(i, self.node_of[i], self.options[i]) for i in targets]
        making_room = tuple(move.student for move in moves if not self._leave(move))
        for student, source, target in moves:
            site = self.site_at[target]
            site.door.seat(site.chooser.application(student, target))
            self.sizes[source] -= 1
            self.sizes[target] += 1
            self.matching[student], self._touched[site] = target, None
        for student, _, target in moves:
            site = self.site_at[target]
            place = site.door.place_of(site.chooser.application(student, target))
            self.node_of[student] = site.nodes[place]
        for site in self._touched:
            movers += self._shifted(site, targets)
        self.finder.follow(movers)
        self.changed |= self._touched
        self._touched.clear()
        return Improvement("chain" if is_chain(ring) else "cycle", moves, making_room)

    def _leave(self, move: Move) -> bool:
        """Take a student from their seat and from the lists they are done with. Do they gain?"""
        student, source, target = move
        start, end = tie_around(self.market, student, target)
        options = self.options[student]
        self.options[student], gains = options[:end], source not in options[start:end]
        for position, school in enumerate(options[start:] if gains else (), start):
            site = self.site_at[school]
            application = site.chooser.application(student, school)
            site.door.waiting.discard(application)
            if position >= end:
                site.door.interested.discard(application)
        if source is None:
            del self.unplaced[student]
        else:
            site = self.site_at[source]
            application = site.chooser.application(student, source)
            site.door.release(application)
            site.door.interested.update(() if gains else [application])
            self._touched[site] = None
        return gains

    def _shifted(self, site: Site, moved: Container[str]) -> Iterator[Mover]:
        """The other holders whom a change has moved from one kind of seat to another."""
        for application in site.door.shifted():
            student = site.chooser.split(application)[0]
            if student not in moved:
                yield student, self.node_of[student], self.options[student]
                self.node_of[student] = site.nodes[site.door.place_of(application)]


class OnDemand:
    """Finds rings without an index of the edges, for markets with many small schools."""

    def __init__(self, graph: SeatGraph) -> None:
        self.graph = graph

    def follow(self, movers: Iterable[Mover]) -> None:
        """There is no index to keep up."""

    def survey(self, site: Site) -> None:
        """Likewise."""

    def forget_parts(self) -> None:
        self.graph.outside.part = None
        for site in self.graph.sites:
            for node in site.nodes.values():
                node.part = None

    def ring_into(self, target: Node, placing: bool) -> Ring | None:
        outside = self.graph.outside
        if not target.exists() or (placing and target.part is not outside.part):
            return None
        found = self.graph.gainers(target)
        gainers = {node: each for node, each in found.items() if node is outside or not placing}
        return ring_into(self.graph, target, gainers)
