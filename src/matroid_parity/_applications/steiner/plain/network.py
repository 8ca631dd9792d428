"""Exact shortest paths and spanning forests in a graph with integer lengths."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._base.control import Control

Link = tuple[int, int, int]  # a length and two nodes, so that links sort by length

# Below this total length, each sum that Dijkstra's method forms is an integer that float64 holds exactly.
_EXACT_IN_FLOATS = 2**52
# A call to SciPy takes time for the whole graph, about as much as Python needs for one node in so many.
_SCIPY_OVERHEAD = 100


class Reach(NamedTuple):
    """The nodes near some sources. Each has its nearest source, and the next node on the way there."""

    nodes: NDArray[np.int64]
    distance: NDArray[Any]
    source: NDArray[np.int64]
    parent: NDArray[np.int64]  # negative at a source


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
        edge_between: dict[tuple[int, int], int] = {}
        for edge in sorted(range(len(ends)), key=lengths.__getitem__):
            control.check()
            u, v = sorted(ends[edge])
            if u != v and (u, v) not in edge_between:
                edge_between[u, v] = edge
                self.neighbours[u][v] = self.neighbours[v][u] = lengths[edge]

        kept = [lengths[edge] for edge in edge_between.values()]
        self.beyond = sum(kept) + 1  # longer than any path
        fits = self.beyond < _EXACT_IN_FLOATS
        self.lengths: NDArray[Any] = np.array(kept, dtype=np.int64 if fits else object)
        self.ends = np.array(list(edge_between), dtype=np.int32).reshape(-1, 2)
        self.degrees = np.bincount(self.ends.ravel(), minlength=size)
        self._matrix = self._sparse_matrix() if fits and kept else None

    def _sparse_matrix(self) -> Any:
        from scipy.sparse import csr_array

        # SciPy reads a stored zero as an edge of length zero.
        positions = (self.ends.ravel(), self.ends[:, ::-1].ravel())
        return csr_array((self.lengths.repeat(2).astype(float), positions), shape=(self.size, self.size))

    def reach(self, sources: Sequence[int], radius: int) -> Reach:
        """The nodes at a distance below `radius`, which is positive, from any of `sources`."""
        self.control.check()
        patience = self.size + 1 if self._matrix is None else self.size // _SCIPY_OVERHEAD
        if len(sources) >= patience:
            return self._reach_by_scipy(sources, radius)
        parent: dict[int, int] = {}
        distance = dict(islice(self._nearest_first(sources, radius, parent), patience))
        if len(distance) == patience:
            return self._reach_by_scipy(sources, radius)
        source: dict[int, int] = {}
        for node in distance:
            source[node] = source[parent[node]] if node in parent else node
        return Reach(
            np.fromiter(distance, np.int64),
            np.fromiter(distance.values(), self.lengths.dtype),
            np.fromiter(source.values(), np.int64),
            np.fromiter((parent.get(node, -1) for node in distance), np.int64),
        )

    def _reach_by_scipy(self, sources: Sequence[int], radius: int) -> Reach:
        from scipy.sparse.csgraph import dijkstra

        radius = min(radius, self.beyond)
        distance, parent, source = dijkstra(
            self._matrix, indices=sources, limit=radius, min_only=True, return_predecessors=True
        )
        nodes = np.flatnonzero(distance < radius)
        return Reach(nodes, *(values[nodes].astype(np.int64) for values in (distance, source, parent)))

    def regions(self, sources: Sequence[int]) -> Regions:
        found = self.reach(sources, self.beyond)
        regions = Regions(np.zeros(self.size, self.lengths.dtype), np.full(self.size, -1, np.int64))
        regions.distance[found.nodes] = found.distance
        regions.source[found.nodes] = found.source
        return regions

    def crossings(self, regions: Regions) -> tuple[list[int], NDArray[np.int64]]:
        """For each two sources whose regions touch, the shortest path that stays in those regions: the
        lengths, shortest first, and the pairs of sources."""
        sources = np.sort(regions.source[self.ends])
        edges = np.flatnonzero(sources[:, 0] != sources[:, 1])
        lengths = self.lengths[edges] + regions.distance[self.ends[edges]].sum(axis=1)
        order = np.argsort(lengths, kind="stable")
        _, firsts = np.unique(sources[edges[order]] @ [self.size, 1], return_index=True)
        order = order[np.sort(firsts)]
        return lengths[order].tolist(), sources[edges[order]]

    def _nearest_first(
        self, sources: Iterable[int], radius: int, parent: dict[int, int]
    ) -> Iterator[tuple[int, int]]:
        """Dijkstra's method on Python's integers: yields (node, distance), and fills in `parent`."""
        best = dict.fromkeys(sources, 0) if radius > 0 else {}
        heap = [(0, source) for source in sorted(best)]
        while heap:
            distance, node = heappop(heap)
            if distance > best[node]:
                continue
            yield node, distance
            for other, length in self.neighbours[node].items():
                further = distance + length
                if further >= radius:
                    break
                if further < best.get(other, radius):
                    best[other] = further
                    parent[other] = node
                    heappush(heap, (further, other))


def nodes_of(links: Iterable[Link]) -> set[int]:
    return {node for _, u, v in links for node in (u, v)}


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
