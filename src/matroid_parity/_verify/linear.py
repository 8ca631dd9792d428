"""Sparse linear algebra: independence, and products with C*."""

from __future__ import annotations

import heapq
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from .._certificate.sparse import Array, owners, take_columns
from .._columns import Columns
from .algebra import Algebra

Vector = dict[int, Any]  # the entries that are not zero, by row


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


def subtract_multiple(algebra: Algebra, target: Vector, factor: Any, vector: Vector) -> None:
    for row, value in vector.items():
        difference = algebra.subtract(target.pop(row, algebra.zero), algebra.multiply(factor, value))
        if not difference == algebra.zero:  # noqa: SIM201 (a user's field need only define ==)
            target[row] = difference


def independent(algebra: Algebra, matrix: Columns) -> bool:
    """Whether the columns are independent. Elimination is sparse while it causes little fill."""
    if matrix.width > matrix.rows:
        return False
    if len(matrix.indices) <= matrix.width * max(16, matrix.rows // 20):
        core = _sparse_core(algebra, vectors_of(matrix))
        if not core or not all(core):
            return not core
        rows = {row: number for number, row in enumerate({row for vector in core for row in vector})}
        core = [{rows[row]: value for row, value in vector.items()} for vector in core]
        matrix = matrix_of(algebra, core, len(rows))
    return algebra.independent(dense(algebra, matrix))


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
            subtract_multiple(algebra, left[other], factor, pivot)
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
