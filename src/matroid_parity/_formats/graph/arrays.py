"""Graphs too dense to hold edge by edge: a table of weights as arrays, and points as their coordinates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._applications.matching.space import great_circles
from ..._base.limits import MAX_GRAPH_EDGES, check_limit
from ..._model.weights import Weights
from ..text.source import Number

Attributes = dict[str, Any]
Edge = tuple[Any, Any, Attributes]

_BATCH = 1 << 16


class TextCodes:
    """Numbers the distinct texts in a table's cells, so that each is read once."""

    def __init__(self) -> None:
        self._codes: defaultdict[str, int] = defaultdict(count().__next__)
        self._lines: list[int] = []  # by code: where its text first occurs

    def of(self, line: int, cells: list[str]) -> list[int]:
        codes = list(map(self._codes.__getitem__, cells))
        self._lines += [line] * (len(self._codes) - len(self._lines))
        return codes

    def texts(self) -> Iterator[tuple[int, str]]:
        """The line and the text of each code."""
        return zip(self._lines, self._codes, strict=True)


@dataclass(frozen=True)
class EdgeArrays:
    """Edge i runs from `nodes[tails[i]]` to `nodes[heads[i]]`. The tails ascend, as in `G.edges`."""

    nodes: Sequence[Hashable]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    codes: NDArray[Any]  # by edge: the place of its weight in `values`, or without those the weight itself
    values: list[Number] | None = None

    @staticmethod
    def of_table(
        nodes: Sequence[Hashable],
        column_nodes: Sequence[int],
        codes: NDArray[Any],
        values: list[Number],
        present: NDArray[np.bool_],
    ) -> EdgeArrays:
        """The `present` cells, row by row. Row i is node i, and column j is node `column_nodes[j]`."""
        tails = np.arange(len(codes), dtype=np.int32).repeat(present.sum(axis=1))
        heads = np.broadcast_to(np.array(column_nodes, np.int32), codes.shape)[present]
        return EdgeArrays(nodes, tails, heads, codes[present], values)

    def __len__(self) -> int:
        return len(self.tails)

    def __iter__(self) -> Iterator[Edge]:
        node = list(self.nodes).__getitem__  # every edge shares these objects
        for start in range(0, len(self), _BATCH):
            batch = slice(start, start + _BATCH)
            tails, heads = (map(node, ends[batch].tolist()) for ends in (self.tails, self.heads))
            yield from zip(tails, heads, [{"weight": weight} for weight in self.weights(batch)], strict=True)

    def weights(self, edges: Any) -> list[Number]:
        """The weights of some edges, as the file wrote them."""
        codes: list[Any] = self.codes[edges if isinstance(edges, slice) else np.array(edges, int)].tolist()
        return codes if self.values is None else list(map(self.values.__getitem__, codes))

    def all_weights(self) -> Weights:
        """The weight of every edge, with each distinct value converted once."""
        if self.values is None:
            return Weights(self.codes)
        used = np.zeros(len(self.values), bool)
        used[self.codes] = True
        values = [value if kept else 0 for value, kept in zip(self.values, used.tolist(), strict=True)]
        return Weights(values).take(self.codes)

    def halved(self) -> EdgeArrays | None:
        """The loops and one arc of each opposite pair, or None unless the table is symmetric."""
        table = np.full((len(self.nodes),) * 2, -1, np.int32)
        table[self.tails, self.heads] = self.codes
        differing = table != table.T
        there, back = table[differing], table.T[differing]
        values = np.array([*(self.values or ()), None], object)  # 5 and 5.0 have two codes
        if (there < 0).any() or (values[there] != values[back]).any():
            return None
        ranks = np.argsort(np.argsort(np.array(self.nodes, object))).astype(np.int32)
        return self._taken(ranks[self.tails] <= ranks[self.heads])

    def undirected(self) -> EdgeArrays:
        """The edges in the order of an undirected graph, which lists each at its earlier node."""
        if (self.tails <= self.heads).all():
            return self
        tails, heads = np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)
        return replace(self, tails=tails, heads=heads)._taken(np.argsort(tails, kind="stable"))

    def _taken(self, edges: NDArray[Any]) -> EdgeArrays:
        return replace(self, tails=self.tails[edges], heads=self.heads[edges], codes=self.codes[edges])


@dataclass(frozen=True)
class Points:
    """The complete graph on some points, weighted by their distances in doubles."""

    nodes: Sequence[Hashable]
    coordinates: NDArray[np.float64]
    geographic: bool  # latitude and longitude in degrees, with distances in kilometres along great circles
    place: str  # the file, for a message

    def __len__(self) -> int:
        return len(self.nodes) * (len(self.nodes) - 1) // 2

    def __iter__(self) -> Iterator[Edge]:
        check_limit(len(self), MAX_GRAPH_EDGES, "edges of the complete graph", self.place)
        nodes = list(self.nodes)
        for i, u in enumerate(nodes):
            distances = self._distances(self.coordinates[i], self.coordinates[i + 1 :]).tolist()
            yield from ((u, v, {"weight": d}) for v, d in zip(nodes[i + 1 :], distances, strict=True))

    def _distances(self, start: NDArray[np.float64], ends: NDArray[np.float64]) -> Any:
        if self.geographic:
            return great_circles(start, ends)
        return np.hypot.reduce(ends - start, axis=1, initial=0)
