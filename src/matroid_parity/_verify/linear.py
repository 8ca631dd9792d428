"""Sparse linear algebra: independence, and products with C*."""

from __future__ import annotations

import heapq
from collections import defaultdict
from itertools import pairwise

import numpy as np

from .._base.columns import Columns
from .._certificate.sparse import Array, drop_zero_rows, owners, take_columns
from .algebra import Algebra, Vector


def vectors_of(matrix: Columns) -> list[Vector]:
    rows, values = matrix.indices.tolist(), matrix.values.tolist()
    spans = pairwise(matrix.starts.tolist())
    return [dict(zip(rows[start:stop], values[start:stop], strict=True)) for start, stop in spans]


def matrix_of(algebra: Algebra, vectors: list[Vector], rows: int) -> Columns:
    entries = [entry for vector in vectors for entry in sorted(vector.items())]
    return Columns(
        rows,
        np.cumsum([0, *map(len, vectors)]),
        np.array([row for row, _ in entries], dtype=np.int32),
        np.fromiter((value for _, value in entries), dtype=algebra.dtype, count=len(entries)),
    )


def dense(algebra: Algebra, matrix: Columns) -> Array:
    array = algebra.full((matrix.rows, matrix.width), algebra.zero)
    array[matrix.indices, owners(matrix)] = matrix.values
    return array


def independent(algebra: Algebra, matrix: Columns) -> bool:
    """Whether the columns are independent. Elimination is sparse while it causes little fill."""
    matrix = _peeled(matrix)
    if len(matrix.indices) <= matrix.width * max(4, matrix.rows // 20):
        core = _sparse_core(algebra, vectors_of(matrix))
        if not core or not all(core):
            return not core
        rows = {row: number for number, row in enumerate({row for vector in core for row in vector})}
        core = [{rows[row]: value for row, value in vector.items()} for vector in core]
        matrix = matrix_of(algebra, core, len(rows))
    return matrix.width <= matrix.rows and algebra.independent(dense(algebra, matrix))


def _peeled(matrix: Columns) -> Columns:
    """Without columns that are alone in a row, which no dependency can involve; while they are many."""
    while True:
        alone = np.flatnonzero(np.bincount(matrix.indices, minlength=matrix.rows) == 1)
        if len(alone) <= matrix.width // 64:
            return drop_zero_rows(matrix)
        peeled = owners(matrix)[np.isin(matrix.indices, alone, kind="table")]
        matrix = take_columns(matrix, np.delete(np.arange(matrix.width), peeled))


def _sparse_core(algebra: Algebra, vectors: list[Vector]) -> list[Vector]:
    """Pivot in the shortest rows. The vectors left are independent exactly if all of them were."""
    left = dict(enumerate(vectors))
    holders: defaultdict[int, set[int]] = defaultdict(set)
    for column, vector in left.items():
        for row in vector:
            holders[row].add(column)
    queue = sorted((len(columns), row) for row, columns in holders.items())
    while queue:
        length, row = heapq.heappop(queue)
        if length != len(holders[row]) or not length:
            continue
        column = min(holders[row], key=lambda column: len(left[column]))
        if (length - 1) * (len(left[column]) - 1) > max(32, len(left) // 8):
            break
        pivot = left.pop(column)
        others = holders[row] - {column}
        for other in others:
            factor = algebra.multiply(left[other][row], algebra.invert(pivot[row]))
            algebra.subtract_multiple(left[other], factor, pivot)
        for touched in pivot:
            holders[touched].difference_update(others, [column])
            holders[touched].update(other for other in others if touched in left[other])
            heapq.heappush(queue, (len(holders[touched]), touched))
    return list(left.values())


def residual(algebra: Algebra, images: Columns, tableau: Columns, chosen: Array) -> Columns:
    """For each chosen vertex v, the image of v less the sum of C*[u, v] times the image of u."""
    own, factors = take_columns(images, chosen), take_columns(tableau, chosen)
    terms = take_columns(images, factors.indices)
    entry = owners(terms)
    negated = algebra.subtract(algebra.full(1, algebra.zero), factors.values)
    values = np.concatenate([own.values, algebra.multiply(terms.values, negated[entry])])
    places = np.concatenate([owners(own), owners(factors)[entry]]) * images.rows
    places += np.concatenate([own.indices, terms.indices])
    if len(places):
        order = np.argsort(places, kind="stable")
        places = places[order]
        runs = np.flatnonzero(np.diff(places, prepend=-1))
        values = algebra.add_runs(values[order], runs)
        kept = algebra.nonzero(values)
        places, values = places[runs[kept]], values[kept]
    starts = np.searchsorted(places, np.arange(len(chosen) + 1) * images.rows)
    return Columns(images.rows, starts, (places % max(1, images.rows)).astype(np.int32), values)
