"""The strongly connected components of a graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

_Node = TypeVar("_Node", bound=Hashable)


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
