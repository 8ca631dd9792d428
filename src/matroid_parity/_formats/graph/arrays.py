"""Graphs too dense to hold edge by edge: a table of weights as arrays, and points as their coordinates."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._applications.matching.space import great_circles
from ..._base.limits import MAX_GRAPH_EDGES, check_limit
from ..._model.integers import batches
from ..._model.weights import Weights
from ..text.codes import Codebook
from ..text.source import Number

Attributes = dict[str, Any]
Edge = tuple[Any, Any, Attributes]


@dataclass
class EdgeArrays:
    """Edge i runs from `nodes[tails[i]]` to `nodes[heads[i]]`. The tails ascend, as in `G.edges`."""

    nodes: Sequence[Hashable]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]
    codes: NDArray[Any]  # by edge: the code of its weight in `book`, or without one the weight itself
    book: Codebook | None = None

    def __len__(self) -> int:
        return len(self.tails)

    def __iter__(self) -> Iterator[Edge]:
        node = list(self.nodes).__getitem__  # every edge shares these objects
        for batch in batches(len(self)):
            tails, heads = (map(node, ends[batch].tolist()) for ends in (self.tails, self.heads))
            yield from zip(tails, heads, [{"weight": weight} for weight in self.weights(batch)], strict=True)

    def weights(self, edges: Any) -> list[Number]:
        """The weights of some edges, as the file wrote them."""
        codes = self.codes[edges if isinstance(edges, slice) else np.array(edges, int)]
        return list(codes.tolist()) if self.book is None else self.book.numbers(codes)

    def all_weights(self) -> Weights:
        return Weights(self.codes) if self.book is None else self.book.weights(self.codes)

    def undirected(self) -> EdgeArrays:
        """The edges in the order of an undirected graph, which lists each at its earlier node."""
        if (self.tails <= self.heads).all():
            return self
        tails, heads = np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)
        order = np.argsort(tails.astype(np.min_scalar_type(len(self.nodes))), kind="stable")  # by radix
        return EdgeArrays(self.nodes, tails[order], heads[order], self.codes[order], self.book)


class EdgeTable(EdgeArrays):
    """The `present` cells, row by row. Row i is node i, and column j is node `column_nodes[j]`.

    The arrays are made on demand, since a symmetric table needs only those of its half.
    """

    book: Codebook

    def __init__(
        self,
        nodes: Sequence[Hashable],
        column_nodes: Sequence[int],
        cells: NDArray[Any],
        book: Codebook,
        present: NDArray[np.bool_],
    ) -> None:
        self.nodes, self.book, self._cells, self._present = nodes, book, cells, present
        self._column_nodes = np.array(column_nodes, np.int32)

    @cached_property
    def tails(self) -> NDArray[np.int32]:  # type: ignore[override]
        return np.arange(len(self._cells), dtype=np.int32).repeat(np.count_nonzero(self._present, axis=1))

    @cached_property
    def heads(self) -> NDArray[np.int32]:  # type: ignore[override]
        return np.broadcast_to(self._column_nodes, self._cells.shape)[self._present]

    @cached_property
    def codes(self) -> NDArray[Any]:  # type: ignore[override]
        return self._cells[self._present]

    def halved(self) -> EdgeArrays | None:
        """The loops and one arc of each opposite pair, or None unless the table is symmetric."""
        cells, present, columns = self._cells, self._present, self._column_nodes
        if (np.diff(columns) < 0).any():
            cells, present = cells[columns], present[columns]  # the rows in the order of the columns
        for band in batches(len(cells), 64):
            below, above = (slice(band.start, None), band), (band, slice(band.start, None))
            if (present[below] != present[above].T).any():
                return None
            differing = (cells[below] != cells[above].T) & present[below]  # 5 and 5.0 have two codes
            if self.book.numbers(cells[below][differing]) != self.book.numbers(cells[above].T[differing]):
                return None
        ranks = np.argsort(np.argsort(np.array(self.nodes, object))).astype(np.int32)
        half = self._present & (ranks[:, None] <= ranks[columns])
        return EdgeTable(self.nodes, columns.tolist(), self._cells, self.book, half)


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
