"""Finds a cycle of the seat graph in which someone gains, and which keeps the matching stable."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import permutations

from picc_core.audit.definitions import TooLargeError, blocking_coalition
from picc_core.audit.grounds import grounds
from picc_core.audit.seat_graph import Cluster, Link, Node, SeatGraph
from picc_core.market.model import preferred
from picc_core.wording.proofs import too_many_exchanges

Cycle = list[Link]
"""Each link starts at the node that the one before it enters."""

_MOST_STEPS = 50_000
_Trail = dict[Node, tuple[Node, Link]]


def cycle_into(graph: SeatGraph, target: Node, gainers: dict[Node, str]) -> Cycle | None:
    """A short cycle in which one of the gainers enters the target.

    It searches forwards from the target and backwards from the gainers, in turns. If one side runs
    out, what it reached becomes a part of its own, which later searches neither enter nor leave.
    A failure thus costs about twice the smaller side, and pays for itself.
    """
    part = target.part
    ahead: _Trail = {target: (target, Link(target))}
    behind = {node: (target, each) for node, each in gainers.items() if node.part is part}
    onward: dict[Node, tuple[Node, str | None]] = {**behind}
    searches: list[tuple[Iterator[Node | None], Iterable[Node]]] = [
        (_forwards(graph, ahead, onward), ahead),
        (_backwards(graph, onward, ahead), onward),
    ]
    meeting = target if target in behind else None
    while meeting is None and behind:
        for search, reached in searches:
            found = next(search, False)
            if found is False:
                label = object()
                for node in reached:
                    node.part = label
                return None
            if isinstance(found, Node):
                meeting = found
                break
    if meeting is None:
        return None
    cycle, node = deque[Link](), meeting
    while node is not target:
        node, link = ahead[node]
        cycle.appendleft(link)
    node = meeting
    while not cycle or cycle[-1].node is not target:
        node, application = onward[node]
        cycle.append(graph.link(node, application))
    return shortened(graph, list(cycle))


def _forwards(graph: SeatGraph, trail: _Trail, goals: Container[Node]) -> Iterator[Node | None]:
    queue = list(trail)
    part = queue[0].part
    for node in queue:
        for links in graph.links_from(node):
            for link in links:
                if link.node not in trail and link.node.part is part:
                    trail[link.node] = node, link
                    queue.append(link.node)
                    if link.node in goals:
                        yield link.node
            yield None


def _backwards(
    graph: SeatGraph, trail: dict[Node, tuple[Node, str | None]], goals: Container[Node]
) -> Iterator[Node | None]:
    queue = list(trail)
    part = queue[0].part
    for node in queue:
        for count, (source, application) in enumerate(graph.sources(node).items()):
            if source not in trail and source.part is part:
                trail[source] = node, application
                queue.append(source)
                if source in goals:
                    yield source
            if not count % 8:  # about the work of one student on the other side
                yield None


def shortened(graph: SeatGraph, cycle: Cycle) -> Cycle:
    """Cut off a loop wherever the cycle passes one school twice, as long as someone still gains."""
    visits: dict[Cluster, list[int]] = {}
    for index, link in enumerate(cycle):
        if link.node.cluster:
            visits.setdefault(link.node.cluster, []).append(index)
    for cluster, indices in visits.items():
        for a, b in permutations(indices, 2):
            _, student, school = cycle[a]
            node = cycle[b].node
            if student is None or school is None:
                fits = graph.is_emptiable(cluster, node)
            else:
                fits = node.place in cluster.access.entries(
                    cluster.chooser.application(student, school)
                )
            rest = cycle[b + 1 : a] if b < a else cycle[b + 1 :] + cycle[:a]
            shorter = [*rest, Link(node, student, school)]
            if fits and any(map(graph.gains, shorter)):
                return shortened(graph, shorter)
    return cycle


def moves_of(cycle: Cycle) -> dict[str, str]:
    """Who goes where. Each takes the seat that the one before has left, from a free seat on."""
    first = next((k for k, link in enumerate(cycle) if link.node.cluster is None), len(cycle))
    backwards = reversed(cycle[first:] + cycle[:first])
    return {i: school for _, i, school in backwards if i is not None and school is not None}


def is_chain(cycle: Cycle) -> bool:
    return any(link.node.cluster is None for link in cycle)


def keeps_stable(graph: SeatGraph, cycle: Cycle) -> bool:
    """Whether the matching is still stable after the moves of a cycle, and breaks no minimum.

    A PI school at which one seat changes hands is content, by the definition of an edge. Several
    changes at one school can together go too far, so such a school is asked.
    """
    market, moves = graph.market, moves_of(cycle)
    if graph.floors and not _keeps_floors(graph, moves):
        return False
    for cluster, visits in Counter(link.node.cluster for link in cycle).items():
        if cluster is None or (visits == 1 and grounds(market)[cluster.chooser.schools[0]].pi):
            continue
        chooser, access = cluster.chooser, cluster.access
        seated = (each for held in access.places.values() for each in held)
        holders = [each for each in seated if chooser.split(each)[0] not in moves]
        holders += [chooser.application(i, s) for i, s in moves.items() if s in chooser.schools]
        waiting = []
        for application in access.waiting:
            student, school = chooser.split(application)
            if student not in moves or school in preferred(market, student, moves[student]):
                waiting.append(application)
        if blocking_coalition(market, chooser, holders, waiting) is not None:
            return False
    return True


def _keeps_floors(graph: SeatGraph, moves: Mapping[str, str]) -> bool:
    """Whether every minimum holds. Even in a cycle, a group's schools may change size."""
    losses = Counter(graph.matching[student] for student in moves) - Counter(moves.values())
    return all(graph.sizes[s] - lost >= graph.floors.get(s, 0) for s, lost in losses.items() if s)


def every_cycle(graph: SeatGraph, targets: list[Node]) -> Iterator[Cycle]:
    """Every cycle in which a gainer enters a target. Raises ``TooLargeError`` if too many."""
    steps = 0
    for target in targets:
        paths: list[Cycle] = [[]]
        while paths:
            path = paths.pop()
            moved = {link.student for link in path} - {None}
            passed_outside = is_chain(path)
            for links in graph.links_from(path[-1].node if path else target):
                steps += 1 + len(links)
                if steps > _MOST_STEPS:
                    raise TooLargeError(too_many_exchanges())
                for link in links:
                    again = link.student in moved or (passed_outside and link.node.cluster is None)
                    if again or link.node.part is not target.part:
                        continue
                    if link.node is target and graph.gains(link):
                        yield [*path, link]
                    paths.append([*path, link])
