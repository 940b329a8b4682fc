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
from picc_core.rules.engine.doors import FREE, Door, Place
from picc_core.rules.engine.priced_doors import open_door


class Site:
    """A chooser as the graph sees it."""

    def __init__(self, chooser: Chooser, door: Door) -> None:
        self.chooser = chooser
        self.door = door
        self.nodes: dict[Place, Node] = Computed(lambda place: Node(self, place))

    def occupied(self) -> list[Node]:
        return [self.nodes[place] for place, held in self.door.places.items() if held]


@dataclass(eq=False)
class Node:
    site: Site | None
    place: Place = None
    part: object = None
    """Nodes in different parts are known to lie on no cycle together."""

    def exists(self) -> bool:
        """A place is gone once its last holder has left."""
        return not self.site or self.place is FREE or bool(self.site.door.places.get(self.place))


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
        self.site_at: dict[str, Site] = {}
        self.sites = self._open_sites(order)
        # The ends of chains, which are worked out again at a site only when it has changed.
        self.changed = dict.fromkeys(self.sites)
        self._free: dict[Site, Node] = {}
        self._emptiable: dict[Site, list[Node]] = {}
        for site in self.sites:
            for place, held in site.door.places.items():
                self.node_of |= dict.fromkeys(site.chooser.students(held), site.nodes[place])

    def _open_sites(self, order: Sequence[str]) -> list[Site]:
        market, sites = self.market, []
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
            held, keen, content = map(chooser.applications, (holders, waiting, indifferent))
            sites.append(Site(chooser, open_door(chooser.rule, held, keen, keen + content)))
            self.site_at |= dict.fromkeys(chooser.schools, sites[-1])
        return sites

    def nodes(self) -> list[Node]:
        return [n for site in self.sites for n in [*site.occupied(), site.nodes[FREE]]]

    def set_floors(self, least: Mapping[str, int]) -> None:
        self.floors = least
        self.changed = dict.fromkeys(self.sites)

    def school_of(self, node: Node) -> str | None:
        """That of its holders."""
        held = node.site.door.places.get(node.place) if node.site else None
        return node.site.chooser.split(next(iter(held)))[1] if node.site and held else None

    def can_spare(self, school: str | None, needy: str | None = None) -> bool:
        """Whether a school can lose a student, for the sake of another."""
        return school is None or (
            school != needy and self.sizes[school] > self.floors.get(school, 0)
        )

    def emptiable(self, site: Site) -> list[Node]:
        """Where a holder may leave unreplaced."""
        nodes = [site.nodes[place] for place in site.door.emptiable()]
        return [n for n in nodes if self.can_spare(self.school_of(n))] if self.floors else nodes

    def is_emptiable(self, site: Site, node: Node) -> bool:
        is_allowed = node.place in site.door.emptiable()
        return is_allowed and (not self.floors or self.can_spare(self.school_of(node)))

    def gains(self, link: Link) -> bool:
        if link.student is None or link.school is None:
            return False
        site = self.site_at[link.school]
        return site.chooser.application(link.student, link.school) in site.door.waiting

    def gainers(self, node: Node) -> dict[Node, str]:
        """Where a student sits who would gain by entering the node, and the first application."""
        return self._by_source(node.site, node.place, gaining=True) if node.site else {}

    def sources(self, node: Node) -> dict[Node, str | None]:
        """Where each edge into the node starts, and the application that it stands for."""
        if node.site is None:
            self._find_ends()
            return dict.fromkeys(self._free.values())
        found: dict[Node, str | None] = {**self._by_source(node.site, node.place, gaining=False)}
        if self.is_emptiable(node.site, node):
            found.setdefault(self.outside)
        return found

    def _by_source(self, site: Site, place: Place, gaining: bool) -> dict[Node, str]:
        door = site.door
        entrants = door.entrants(place, door.waiting if gaining else door.interested)[::-1]
        nodes = map(self.node_of.__getitem__, site.chooser.students(entrants))
        return dict(reversed(dict(zip(nodes, entrants, strict=True)).items()))

    def link(self, node: Node, application: str | None) -> Link:
        if application is None or node.site is None:
            return Link(node)
        return Link(node, *node.site.chooser.split(application))

    def links_from(self, node: Node) -> Iterator[list[Link]]:
        """The edges out of a node, a few at a time, since a search rarely needs them all."""
        if node.site is None:
            yield from map(self._moves_of, self.unplaced)
            self._find_ends()
            yield from ([Link(each) for each in nodes] for nodes in self._emptiable.values())
        elif node.place is FREE:
            yield [Link(self.outside)]
        else:
            holders: Iterable[str] = node.site.chooser.students(node.site.door.places[node.place])
            yield from map(self._moves_of, holders)

    def _moves_of(self, student: str) -> list[Link]:
        own, links = self.matching[student], []
        for school in self.options[student]:
            if school != own:
                site = self.site_at[school]
                for place in site.door.entries(site.chooser.application(student, school)):
                    links.append(Link(site.nodes[place], student, school))
        return links

    def _find_ends(self) -> None:
        for site in self.changed:
            self._free.pop(site, None)
            self._emptiable.pop(site, None)
            if site.door.entrants(FREE, site.door.interested):
                self._free[site] = site.nodes[FREE]
            if nodes := self.emptiable(site):
                self._emptiable[site] = nodes
        self.changed.clear()
