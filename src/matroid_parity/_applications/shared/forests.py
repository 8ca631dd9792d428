"""Spanning forests, and the vectors over GF(2) that represent them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ..._model.integers import Array
from .arguments import NodeNumbers
from .lines import NO_ROW, Exact

Ends = tuple[int, int]


class Components:
    """The components of nodes 0..count-1 under the edges joined so far (union-find)."""

    def __init__(self, count: int, edges: Iterable[Ends] = ()) -> None:
        self._parent = list(range(count))
        for u, v in edges:
            self.join(u, v)

    def find(self, node: int) -> int:
        """The least node of the component."""
        parent = self._parent
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    def join(self, u: int, v: int) -> bool:
        """Add an edge; False if it closes a cycle. Both ends climb at once, as in Rem's algorithm."""
        parent = self._parent
        while parent[u] != parent[v]:
            if parent[u] < parent[v]:
                u, v = v, u
            above, parent[u] = parent[u], parent[v]
            if above == u:
                return True
            u = above
        return False

    def groups(self) -> list[list[int]]:
        members: dict[int, list[int]] = {}
        for node in range(len(self._parent)):
            members.setdefault(self.find(node), []).append(node)
        return list(members.values())

    def rows(self) -> tuple[list[int], int]:
        """A row for each node but one in every component, and the number of rows.

        With an edge as the sum of its ends' unit vectors, the spanning forests are then the bases.
        """
        rows, count = [], 0
        for node, parent in enumerate(self._parent):
            rows.append(NO_ROW if node == parent else count)
            count += node != parent
        return rows, count


def component_roots(count: int, ends: Array) -> Array:
    """By node: the least node of its component, at array speed. `ends` has a row for each edge."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(ends), dtype=bool), tuple(ends.T)), shape=(count, count))
    labels = connected_components(graph, directed=False)[1]
    roots: Array = np.unique(labels, return_index=True)[1][labels]
    return roots


def cheapest_forest(count: int, edges: Sequence[Ends], weights: Sequence[Exact]) -> list[int]:
    """The numbers of the edges of a minimum spanning forest on `count` nodes."""
    components = Components(count)
    by_weight = sorted(range(len(edges)), key=weights.__getitem__)
    return [edge for edge in by_weight if components.join(*edges[edge])]


def incident_edges(count: int, edges: Sequence[Ends]) -> list[list[int]]:
    incident: list[list[int]] = [[] for _ in range(count)]
    for edge, (u, v) in enumerate(edges):
        incident[u].append(edge)
        incident[v].append(edge)
    return incident


def breadth_first_forest(
    edges: Sequence[Ends], incident: list[list[int]]
) -> tuple[list[int], list[int], list[int]]:
    """By node: its depth, its parent and the edge to it; -1 for the last two at a root."""
    depth, parent, parent_edge = ([-1] * len(incident) for _ in range(3))
    for root in range(len(incident)):
        if depth[root] >= 0:
            continue
        depth[root] = 0
        queue = [root]
        for node in queue:
            for edge in incident[node]:
                other = sum(edges[edge]) - node
                if depth[other] < 0:
                    depth[other], parent[other], parent_edge[other] = depth[node] + 1, node, edge
                    queue.append(other)
    return depth, parent, parent_edge


def tree_rows(count: int) -> tuple[list[int], int]:
    """As `Components.rows` if all `count` nodes were joined: only spanning trees span these rows."""
    rows = [NO_ROW, *range(count - 1)][:count]
    return rows, max(0, count - 1)


def disconnection(numbers: NodeNumbers, edges: Iterable[Ends]) -> str | None:
    """Says which nodes the edges leave apart from the rest, if any."""
    groups = Components(len(numbers), edges).groups()
    if len(groups) < 2:
        return None
    smallest = min(groups, key=len)
    return f"nothing joins {numbers.names(smallest)} to the other nodes"
