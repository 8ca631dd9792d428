"""A matrix as its file gives it, and the forms in which it is handed on."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import numpy as np

from ..._base.columns import Columns
from ..._base.limits import MAX_GRAPH_NODES, check_limit
from ..._model.entries import columns_from_entries, exact_array
from ..._model.sparse import owners
from ..graph.data import GraphData, weighted
from ..text.source import Number, Source


class Matrix(Columns):
    """A sparse matrix of exact numbers, which `Problem` and the intersection functions accept."""

    __slots__ = ()

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.width

    def tolist(self) -> list[list[Number]]:
        """The rows, with their zeros."""
        dense = np.zeros(self.shape, dtype=object)
        dense[self.indices, owners(self)] = self.values
        return dense.tolist()

    def __repr__(self) -> str:
        return f"<Matrix: {self.rows} rows, {self.width} columns>"


class Cells(NamedTuple):
    shape: tuple[int, int]
    values: dict[tuple[int, int], Number]  # by row and column, from 0
    pattern: bool = False  # the file gives places but no values
    first: int = 1  # the file's own number for the first row

    def matrix(self) -> Matrix:
        values = exact_array(list(self.values.values()))
        places = np.fromiter(chain.from_iterable(self.values), np.int64, 2 * len(values)).reshape(-1, 2)
        kept = values != 0
        return Matrix(*columns_from_entries(self.shape, places[kept, 0], places[kept, 1], values[kept]))

    def graph(self, source: Source) -> GraphData:
        """The graph with this adjacency matrix. One triangle alone gives an undirected graph."""
        rows, columns = self.shape
        if rows != columns:
            raise source.error(None, f"an adjacency matrix must be square, not {rows:,} by {columns:,}")
        check_limit(rows, MAX_GRAPH_NODES, "nodes", source.name)
        nodes = range(self.first, self.first + rows)
        edges = [
            (nodes[i], nodes[j], weighted(None if self.pattern else value))
            for (i, j), value in self.values.items()
        ]
        both_triangles = any(i < j for i, j in self.values) and any(i > j for i, j in self.values)
        return GraphData(nodes, edges, arcs=both_triangles, simple=True)
