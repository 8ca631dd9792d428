"""Tables of weights as graphs: NumPy arrays, condensed vectors, data frames and sparse matrices."""

from __future__ import annotations

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..._base.limits import MAX_COLUMNS, MAX_ROWS, check_limit
from ..._errors import InvalidInput
from ..._model.entries import columns_from_entries
from ..._model.frames import frame_cells
from ..._model.integers import Array, batches
from ..._model.numbers import describe, is_instance
from .arguments import warn_caller
from .graph import EdgeWeight, Graph, Node

_BAND = 64  # rows that are compared with their columns at a time, within the processor's cache


def graph_or_table(source: Any, weight: EdgeWeight, absent: float) -> Graph:
    """The graph of a networkx graph or a table. The weight `absent`, an infinity, means no edge."""
    if is_instance(source, "networkx", "Graph"):
        return Graph(source, weight, absent=absent)
    nodes: list[Node]
    if is_instance(source, "scipy.sparse", "sparray", "spmatrix"):
        nodes = list(range(_side(source.shape)))
        tails, heads, cells = _stored_cells(source)
    else:
        nodes, cells = _labelled(source) if is_instance(source, "pandas", "DataFrame") else _numbered(source)
        tails, heads, cells = _upper_triangle(nodes, cells)
    if weight is not None and (not isinstance(weight, str) or weight != "weight"):
        raise InvalidInput(f"the cells of a table are its weights, so there is no weight={describe(weight)}")
    graph = Graph.of_arrays(nodes, tails, heads, cells, absent=absent)
    if weight is None:
        return Graph.of_arrays(nodes, graph.tails, graph.heads, np.ones(len(graph.tails), dtype=np.int64))
    return graph


def _side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InvalidInput(
            f"a table of weights must be square, not of the shape {shape}; for coordinates, use pair_points, "
            "and for costs between two sets, assign"
        )
    check_limit(shape[0], MAX_ROWS, "nodes", "the table")
    return shape[0]


def _numbered(source: Any) -> tuple[list[Node], Array]:
    """The nodes and cells of a square array or a condensed vector."""
    if not hasattr(source, "__array__"):
        raise InvalidInput(
            "expected a networkx graph, or a table as a NumPy array, a pandas DataFrame or a SciPy sparse "
            f"matrix, not {type(source).__name__}"
        )
    if is_instance(source, "numpy.ma", "MaskedArray") and source.mask.any():
        raise InvalidInput("some cells are masked; fill them first, with an infinity to mean no edge")
    cells = np.asarray(source)
    if cells.ndim != 1:
        return list(range(_side(cells.shape))), cells
    count = math.isqrt(2 * len(cells)) + 1
    if math.comb(count, 2) != len(cells):
        raise InvalidInput(f"a condensed table has n(n - 1)/2 cells for some n, not {len(cells):,}")
    return list(range(count)), cells


def unique_labels(labels: Any, line: str) -> list[Node]:
    """Those of a data frame's rows or columns."""
    for label in labels[labels.duplicated()].tolist()[:1]:
        raise InvalidInput(f"the table has more than one {line} with the label {describe(label)}")
    return list(labels)


def _labelled(frame: Any) -> tuple[list[Node], Array]:
    """The labels of the rows, and the cells with the columns in that order."""
    _side(frame.shape)
    nodes = unique_labels(frame.index, "row")
    unique_labels(frame.columns, "column")
    places = frame.columns.get_indexer(frame.index)
    if (places < 0).any():
        spare = frame.columns.delete(places[places >= 0]).tolist()[0]
        raise InvalidInput(
            f"a table needs the same labels both ways, but it has the row {describe(nodes[places.argmin()])} "
            f"with no such column, and the column {describe(spare)} with no such row; "
            "for costs between two sets, use assign"
        )
    cells = frame_cells(frame)
    return nodes, cells if (places == np.arange(len(places))).all() else cells[:, places]


def _upper_triangle(nodes: list[Node], cells: Array) -> tuple[Array, Array, Array]:
    """The rows, the columns and a copy of the cells above the diagonal, row by row."""
    count = len(nodes)
    check_limit(math.comb(count, 2), MAX_COLUMNS // 2, "pairs of nodes", "the table")
    if cells.dtype.kind not in "biufO":
        raise InvalidInput(f"the cells of a table must be real numbers, not of the type {cells.dtype}")
    tails, heads = _few_pairs(count) if count <= _BAND else _pairs(count)
    if cells.ndim == 1:
        return tails, heads, cells.copy()
    if count <= _BAND and ((upper := cells[tails, heads]) == cells[heads, tails]).all():
        return tails, heads, upper
    # A data frame lies by columns, and either triangle will do.
    lying = cells.T if cells.flags.f_contiguous else cells
    for band in batches(count, _BAND):
        differ = lying[band.start :, band] != lying[band, band.start :].T
        np.fill_diagonal(differ, False)
        if differ.any():
            row, column = (band.start + place for place in np.argwhere(differ.T)[0].tolist())
            raise _asymmetry(nodes[row], nodes[column], cells.item(row, column), cells.item(column, row))
    above = cells if cells.dtype == object else lying  # equal objects may differ in type
    return tails, heads, np.concatenate([cells.diagonal()[:0], *(above[i, i + 1 :] for i in range(count))])


def _pairs(count: int) -> tuple[Array, Array]:
    numbers = np.arange(count, dtype=np.int32)
    heads = np.concatenate([numbers[:0], *(numbers[row + 1 :] for row in range(count))])
    return numbers.repeat(numbers[::-1]), heads


_few_pairs = cache(_pairs)  # for the many small calls; no graph changes its arrays


class _Cells(NamedTuple):
    row: Array
    col: Array
    data: Array


def stored_entries(matrix: Any) -> _Cells:
    """The entries that were put in a sparse matrix, row by row, with those of one cell added up."""
    if matrix.format == "dia" or (matrix.format == "bsr" and matrix.blocksize != (1, 1)):
        matrix = _without_padding(matrix)
    cells = matrix.tocsr()
    if not cells.has_canonical_format:
        cells = cells.copy()
        cells.sum_duplicates()
    cells = cells.tocoo()
    if cells.nnz == matrix.nnz or matrix.dtype.kind not in "iu":
        return _Cells(cells.row, cells.col, cells.data)
    # SciPy's sums of integers wrap around.
    stored = matrix.tocoo()
    sums = columns_from_entries(stored.shape[::-1], stored.col, stored.row, stored.data).values
    return _Cells(cells.row, cells.col, sums)


def _without_padding(matrix: Any) -> Any:
    """BSR and DIA fill whole blocks and diagonals with zeros, which look like those that were stored."""
    cells = matrix.tocoo(copy=True)
    cells.eliminate_zeros()
    if cells.nnz < matrix.nnz:
        warn_caller(
            f"the zeros of a {matrix.format.upper()} matrix may be padding, so they are read as no edge; "
            "build it as COO or CSR, where each stored entry is an edge"
        )
    return cells


def _stored_cells(matrix: Any) -> _Cells:
    """The stored entries above the diagonal, row by row, or else the mirror of those below."""
    row, col, data = stored_entries(matrix)
    over, under = np.flatnonzero(row < col), np.flatnonzero(row > col)
    under = under[_stable_order(col[under], matrix.shape[0])]
    upper, lower = _Cells(row[over], col[over], data[over]), _Cells(col[under], row[under], data[under])
    if len(upper.row) and len(lower.row):
        above, below = (half.row.astype(np.int64) << 32 | half.col for half in (upper, lower))
        if not np.array_equal(above, below):
            place = int(np.setxor1d(above, below)[0])
            u, v = divmod(place, 2**32)[:: 1 if place in above else -1]
            raise InvalidInput(
                f"the table is neither symmetric nor one triangle: "
                f"cell {u, v} is stored, and cell {v, u} is not"
            )
        for k in np.flatnonzero(upper.data != lower.data)[:1]:
            raise _asymmetry(upper.row.item(k), upper.col.item(k), upper.data.item(k), lower.data.item(k))
    return upper if len(upper.row) else lower


def _stable_order(keys: Array, bound: int) -> Array:
    """What a stable `argsort` gives for keys below `bound`, by SciPy's counting sort."""
    from scipy.sparse import csr_array

    by_item = csr_array((np.ones(len(keys), bool), keys, np.arange(len(keys) + 1)), (len(keys), bound))
    return np.asarray(by_item.tocsc().indices)


def _asymmetry(u: Node, v: Node, forth: Any, back: Any) -> InvalidInput:
    for cell, value in (((u, v), forth), ((v, u), back)):
        if value != value:
            return InvalidInput(f"cell {describe(cell)} is NaN; for no edge, use an infinitely bad weight")
    return InvalidInput(
        f"the table is not symmetric: cell {describe((u, v))} is {describe(forth)}, "
        f"but cell {describe((v, u))} is {describe(back)}; to take their mean, pass (table + table.T) / 2, "
        "or for costs between two sets, use assign"
    )
