"""Graphs on numbered nodes as bit sets, in which a city's shortest exchanges are found quickly."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from typing import Generic, TypeVar

OUTSIDE = 0
"""The node where chains begin and end."""
_BITS_FOR_EACH_EDGE = 200
_Label = TypeVar("_Label", bound=Hashable)


def is_dense(nodes: int, edges: int) -> bool:
    """Bit sets grow with the square of the nodes, and so suit dense graphs only."""
    return nodes**2 <= _BITS_FOR_EACH_EDGE * edges


class Edges(Generic[_Label]):
    """An edge stands for as long as it has a label. Labels keep the order in which they came."""

    def __init__(self, nodes: int = 0) -> None:
        self.labels: list[dict[int, Collection[_Label]]] = [{} for _ in range(nodes)]
        """By target, and then by source. Most edges have one label, and need no dictionary."""
        self.sources = [0] * nodes
        self.targets = [0] * nodes

    def grow(self) -> None:
        self.labels.append({})
        self.sources.append(0)
        self.targets.append(0)

    def add(self, source: int, target: int, label: _Label) -> None:
        into = self.labels[target]
        along = into.get(source)
        if along is None:
            into[source] = (label,)
            self.sources[target] ^= 1 << source
            self.targets[source] ^= 1 << target
        elif type(along) is dict:
            along[label] = None
        else:
            into[source] = dict.fromkeys([*along, label])

    def discard(self, source: int, target: int, label: _Label) -> None:
        into = self.labels[target]
        along = into.get(source, ())
        if label not in along:
            return
        if type(along) is dict and len(along) > 1:
            del along[label]
        else:
            del into[source]
            self.sources[target] ^= 1 << source
            self.targets[source] ^= 1 << target


class Search(Generic[_Label]):
    """Shortest paths. What a failed search has reached becomes a part that later ones avoid."""

    def __init__(self, edges: Edges[_Label]) -> None:
        self.ways = edges.targets, edges.sources
        self.parts = [-1]
        """Nodes in different parts lie on no cycle together."""

    def forget_parts(self) -> None:
        self.parts = [-1]

    def path(self, start: int, ends: int) -> list[int] | None:
        """A shortest path to one of the ends, by a search from whichever side has fewer nodes."""
        if not ends:
            return None
        part = next(each for each in self.parts if each >> start & 1)
        # Side 0 grows forwards from the start, and side 1 backwards from the ends.
        levels = [1 << start], [ends & part]
        seen = [levels[0][0], levels[1][0]]
        while not (meeting := levels[0][-1] & levels[1][-1]):
            side = levels[0][-1].bit_count() > levels[1][-1].bit_count()
            level, other = levels[side][-1], levels[not side][-1]
            way, found = self.ways[side], 0
            while level and not found & other:
                node = level.bit_length() - 1
                level ^= 1 << node
                found |= way[node]
            found &= part & ~seen[side]
            if not found:
                self.parts[self.parts.index(part)] = part & ~seen[side]
                if seen[side]:
                    self.parts.append(seen[side])
                return None
            seen[side] |= found
            levels[side].append(found)
        path = [meeting.bit_length() - 1]
        for side in (False, True):
            path.reverse()
            for level in reversed(levels[side][:-1]):
                path.append((self.ways[not side][path[-1]] & level).bit_length() - 1)
        return path
