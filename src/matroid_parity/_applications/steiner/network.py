"""Exact shortest paths and spanning trees in a graph with integer lengths."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._control import Control

Link = tuple[int, int, int]  # a length and two nodes, so that links sort by length

# Below this total length, each sum that Dijkstra's method forms is an integer that float64 holds exactly.
_EXACT_IN_FLOATS = 2**52


class Regions(NamedTuple):
    """By node: the distance to the nearest source, and that source. Out of reach, they are 0 and -1."""

    distance: NDArray[Any]
    source: NDArray[np.int64]


class Network:
    """A simple graph on the nodes 0..size-1. Of parallel edges only a shortest one is kept."""

    def __init__(
        self, size: int, ends: Sequence[tuple[int, int]], lengths: Sequence[int], control: Control
    ) -> None:
        self.size = size
        self.control = control
        self.neighbours: list[dict[int, int]] = [{} for _ in range(size)]  # to lengths, shortest first
        self._edge_between: dict[tuple[int, int], int] = {}
        for edge in sorted(range(len(ends)), key=lengths.__getitem__):
            control.check()
            u, v = sorted(ends[edge])
            if u != v and (u, v) not in self._edge_between:
                self._edge_between[u, v] = edge
                self.neighbours[u][v] = self.neighbours[v][u] = lengths[edge]

        kept = [lengths[edge] for edge in self._edge_between.values()]
        self.beyond = sum(kept) + 1  # longer than any path
        fits = self.beyond < _EXACT_IN_FLOATS
        self.lengths: NDArray[Any] = np.array(kept, dtype=np.int64 if fits else object)
        self.ends = np.array(list(self._edge_between), dtype=np.int32).reshape(-1, 2)
        self._matrix = self._sparse_matrix() if fits and kept else None

    def _sparse_matrix(self) -> Any:
        from scipy.sparse import csr_array

        # SciPy reads a stored zero as an edge of length zero.
        positions = (self.ends.ravel(), self.ends[:, ::-1].ravel())
        return csr_array((self.lengths.repeat(2).astype(float), positions), shape=(self.size, self.size))

    def edge_number(self, link: Link) -> int:
        _, u, v = link
        return self._edge_between[min(u, v), max(u, v)]

    def regions(self, sources: Sequence[int], radius: int) -> Regions:
        """The nearest source of each node that has one at a distance below `radius`, which is positive."""
        self.control.check()
        if self._matrix is not None:
            from scipy.sparse.csgraph import dijkstra

            found, _, nearest = dijkstra(
                self._matrix,
                indices=sources,
                limit=min(radius, self.beyond),
                min_only=True,
                return_predecessors=True,
            )
            reached = found < min(radius, self.beyond)
            return Regions(
                np.where(reached, found, 0).astype(np.int64), np.where(reached, nearest, -1).astype(np.int64)
            )
        regions = Regions(np.zeros(self.size, self.lengths.dtype), np.full(self.size, -1, np.int64))
        parent: dict[int, int] = {}
        for distance, node in self._nearest_first(sources, radius, parent):
            regions.distance[node] = distance
            regions.source[node] = regions.source[parent[node]] if node in parent else node
        return regions

    def path(self, sources: Collection[int], targets: Container[int], radius: int) -> list[Link] | None:
        """A shortest path from a target back to a source, or None if none is shorter than `radius`."""
        self.control.check()
        parent: dict[int, int] = {}
        for _, node in self._nearest_first(sources, radius, parent):
            if node in targets:
                links = []
                while node in parent:
                    links.append((self.neighbours[node][parent[node]], node, parent[node]))
                    node = parent[node]
                return links
        return None

    def _nearest_first(
        self, sources: Iterable[int], radius: int, parent: dict[int, int]
    ) -> Iterator[tuple[int, int]]:
        """Dijkstra's method on Python's integers: yields (distance, node), and fills in `parent`."""
        best = dict.fromkeys(sources, 0) if radius > 0 else {}
        heap = [(0, source) for source in sorted(best)]
        while heap:
            distance, node = heappop(heap)
            if distance > best[node]:
                continue
            yield distance, node
            for other, length in self.neighbours[node].items():
                further = distance + length
                if further >= radius:
                    break
                if further < best.get(other, radius):
                    best[other] = further
                    parent[other] = node
                    heappush(heap, (further, other))

    def tree_on(self, nodes: set[int], terminals: Container[int]) -> list[Link]:
        """A minimum spanning tree of the connected subgraph on `nodes`, without its useless branches."""
        self.control.check()
        links = [
            (length, u, v) for u in nodes for v, length in self.neighbours[u].items() if u < v and v in nodes
        ]
        return without_bare_branches(spanning_forest(sorted(links)), terminals)


def total_length(links: Iterable[Link]) -> int:
    return sum(length for length, _, _ in links)


def nodes_of(links: Iterable[Link]) -> set[int]:
    return {node for _, u, v in links for node in (u, v)}


def adjacency(links: Iterable[Link]) -> dict[int, dict[int, int]]:
    neighbours: dict[int, dict[int, int]] = {}
    for length, u, v in links:
        neighbours.setdefault(u, {})[v] = neighbours.setdefault(v, {})[u] = length
    return neighbours


def spanning_forest(links: Iterable[Link]) -> list[Link]:
    """The links that close no cycle with earlier ones: Kruskal's forest, if they come shortest first."""
    leader: dict[int, int] = {}

    def find(node: int) -> int:
        while node in leader:
            above = leader[node]
            leader[node] = leader.get(above, above)
            node = above
        return node

    forest = []
    for link in links:
        u, v = find(link[1]), find(link[2])
        if u != v:
            leader[u] = v
            forest.append(link)
    return forest


def without_bare_branches(tree: list[Link], needed: Container[int]) -> list[Link]:
    """Deletes leaves until every leaf is a `needed` node."""
    neighbours = adjacency(tree)
    for node in list(neighbours):
        while len(neighbours[node]) == 1 and node not in needed:
            above, _ = neighbours[node].popitem()
            del neighbours[above][node]
            node = above
    return [link for link in tree if link[2] in neighbours[link[1]]]
