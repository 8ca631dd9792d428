"""Sparse linear algebra: independence, and products with C*. Each turns dense where that is quicker."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._certificate.records import MAX_RECOMPUTED
from .._model.integers import batches
from .._model.sparse import Array, drop_zero_rows, owners, starts_of, take_columns
from .algebra import Algebra, Vector
from .dense import Dense

_PRODUCTS = 2**17  # that are sorted at once
CELLS = 2**22  # of a batch of dense vectors


def vectors_of(algebra: Algebra, matrix: Columns) -> list[Vector]:
    rows, values = matrix.indices.tolist(), algebra.to_scalars(matrix.values)
    spans = pairwise(matrix.starts.tolist())
    return [dict(zip(rows[start:stop], values[start:stop], strict=True)) for start, stop in spans]


def matrix_of(algebra: Algebra, vectors: list[Vector], rows: int) -> Columns:
    entries = [entry for vector in vectors for entry in sorted(vector.items())]
    return Columns(
        rows,
        np.cumsum([0, *map(len, vectors)]),
        np.array([row for row, _ in entries], dtype=np.int32),
        algebra.from_scalars([value for _, value in entries]),
    )


def used_rows(matrix: Columns) -> Array:
    used = np.zeros(matrix.rows, dtype=bool)
    for batch in batches(len(matrix.indices)):
        used[matrix.indices[batch]] = True
    return np.flatnonzero(used)


def on_rows(matrix: Columns, rows: Array) -> Columns:
    """The matrix with only these rows, which hold all its entries."""
    numbers = np.zeros(matrix.rows, dtype=np.int32)
    numbers[rows] = np.arange(len(rows))
    return matrix._replace(rows=len(rows), indices=numbers[matrix.indices])


def independent(algebra: Algebra, matrix: Columns, control: Control) -> bool:
    """Whether the columns are independent. Elimination is sparse while it causes little fill."""
    matrix = _peeled(matrix, control)
    if matrix.width > matrix.rows:
        return False
    if len(matrix.indices) <= matrix.width * max(4, matrix.rows // 20):
        core = _sparse_core(algebra, vectors_of(algebra, matrix), control)
        if not core or not all(core):
            return not core
        matrix = drop_zero_rows(matrix_of(algebra, core, matrix.rows))
    dense = Dense(algebra, control)
    return dense.independent(dense.vectors(matrix))


def _peeled(matrix: Columns, control: Control) -> Columns:
    """Without columns that are alone in a row, which no dependency can involve; while they are many."""
    while True:
        control.check()
        alone = np.bincount(matrix.indices, minlength=matrix.rows) == 1
        if np.count_nonzero(alone) <= matrix.width // 64:
            return drop_zero_rows(matrix)
        lengths = matrix.starts[1:] - matrix.starts[:-1]
        kept = _column_sums(matrix, alone) == 0
        entries = kept.repeat(lengths)
        matrix = Columns(
            matrix.rows, starts_of(lengths[kept]), matrix.indices[entries], matrix.values[entries]
        )


def _sparse_core(algebra: Algebra, vectors: list[Vector], control: Control) -> list[Vector]:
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
        control.check()
        column = min(holders[row], key=lambda column: len(left[column]))
        if (length - 1) * (len(left[column]) - 1) > max(32, len(left) // 8):
            break
        pivot = left.pop(column)
        if others := holders[row] - {column}:
            pivot = algebra.divided(pivot, pivot[row])
        for other in others:
            algebra.subtract_multiple(left[other], left[other][row], pivot)
        for touched in pivot:
            holders[touched].difference_update(others, [column])
            holders[touched].update(other for other in others if touched in left[other])
            heapq.heappush(queue, (len(holders[touched]), touched))
    return list(left.values())


def residuals(
    algebra: Algebra, images: Columns, tableau: Columns, chosen: Array, control: Control
) -> Iterator[tuple[Array, Columns]]:
    """In batches: chosen vertices v, and the image of each less the sum of C*[u, v] times the image of u."""
    lengths = np.diff(images.starts)
    products = lengths[chosen] + _column_sums(tableau, lengths)[chosen]
    used = used_rows(tableau)
    cells = (len(chosen) + len(used)) * images.rows + len(chosen) * len(used)
    dense_cost = _PRODUCTS / 16 + cells / 4 + len(chosen) * len(used) * images.rows / algebra.speedup
    if products.sum() > dense_cost and len(used) * images.rows <= MAX_RECOMPUTED + 4 * len(images.indices):
        dense = Dense(algebra, control)
        terms = algebra.negative(dense.vectors(take_columns(images, used)))
        for batch in batches(len(chosen), 1 + CELLS // (images.rows + len(used))):
            factors = dense.vectors(on_rows(take_columns(tableau, chosen[batch]), used))
            own = dense.vectors(take_columns(images, chosen[batch]))
            yield chosen[batch], dense.columns(dense.product(factors, terms, own))
    else:
        for part in np.split(chosen, np.flatnonzero(np.diff(np.cumsum(products) // _PRODUCTS)) + 1):
            control.check()
            yield part, _sparse_residual(algebra, images, tableau, part)


def _column_sums(matrix: Columns, by_row: Array) -> Array:
    """By column, the sum of a number for each row in which it has an entry."""
    sums = starts_of(by_row[matrix.indices])[matrix.starts]
    return sums[1:] - sums[:-1]


def _sparse_residual(algebra: Algebra, images: Columns, tableau: Columns, chosen: Array) -> Columns:
    own, factors = take_columns(images, chosen), take_columns(tableau, chosen)
    terms = take_columns(images, factors.indices)
    entry = owners(terms)
    values = np.concatenate(
        [own.values, algebra.multiply(terms.values, algebra.negative(factors.values)[entry])]
    )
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
