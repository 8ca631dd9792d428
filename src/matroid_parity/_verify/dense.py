"""Dense linear algebra. An array holds one vector in each of its rows."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._model.integers import batches
from .._model.sparse import Array, starts_of
from .algebra import Algebra


class _Operations(NamedTuple):
    """A linear map, by the coordinates that it moves and what it adds to the unit vector of each."""

    pivots: Array
    changes: Array


class Dense:
    """Products and elimination, in steps short enough to keep to the time limit."""

    def __init__(self, algebra: Algebra, control: Control) -> None:
        self._algebra, self._control = algebra, control

    def vectors(self, matrix: Columns) -> Array:
        vectors = self._algebra.full((matrix.width, matrix.rows), self._algebra.zero)
        places = (matrix.rows * np.arange(matrix.width)).repeat(np.diff(matrix.starts))
        places += matrix.indices
        vectors.ravel()[places] = matrix.values  # quicker than two indices
        return vectors

    def columns(self, vectors: Array) -> Columns:
        kept = self._algebra.nonzero(vectors)
        rows = np.nonzero(kept)[1].astype(np.int32)
        return Columns(vectors.shape[1], starts_of(np.count_nonzero(kept, axis=1)), rows, vectors[kept])

    def product(self, left: Array, right: Array, plus: Array | None = None) -> Array:
        """left @ right + plus."""
        algebra, tile = self._algebra, self._algebra.tile
        shape = len(left), *right.shape
        total = algebra.full(shape[::2], algebra.zero) if plus is None else plus.copy()
        for rows, inner, columns in itertools.product(*(batches(side, tile) for side in shape)):
            self._control.check()
            total[rows, columns] = algebra.add_product(
                total[rows, columns], left[rows, inner], right[inner, columns]
            )
        return total

    def independent(self, vectors: Array) -> bool:
        while len(vectors):
            half = (len(vectors) + 1) // 2 if len(vectors) > 16 else len(vectors)
            operations = self._reduce(vectors[:half], np.ones(vectors.shape[1], dtype=bool))
            if operations is None:
                return False
            vectors = np.delete(self._apply(operations, vectors[half:]), operations.pivots, axis=1)
        return True

    def inverse(self, vectors: Array) -> Array | None:
        """A nonsingular X for which `vectors @ X` is (I | 0); None if the vectors are dependent."""
        algebra, length = self._algebra, vectors.shape[1]
        free = np.ones(length, dtype=bool)
        if len(vectors) > length or (operations := self._reduce(vectors, free)) is None:
            return None
        pivots, others = operations.pivots, np.flatnonzero(free)
        inverse = algebra.full((length, length), algebra.zero)
        order = np.concatenate([pivots, others])
        inverse[pivots] = operations.changes[:, order]
        ones = order, np.arange(length)
        inverse[ones] = algebra.subtract(inverse[ones], algebra.negative(algebra.full(1, algebra.one)))
        return inverse

    def _apply(self, operations: _Operations, vectors: Array) -> Array:
        return self.product(vectors[:, operations.pivots], operations.changes, vectors)

    def _reduce(self, vectors: Array, free: Array) -> _Operations | None:
        """Operations that turn the vectors into unit vectors of `free` coordinates, which they use up."""
        if len(vectors) <= 1 or vectors.size <= self._algebra.block:
            return self._reduce_one_by_one(vectors.copy(), free)
        half = len(vectors) // 2
        first = self._reduce(vectors[:half], free)
        second = first and self._reduce(self._apply(first, vectors[half:]), free)
        if first is None or second is None:
            return None
        changes = np.concatenate([self._apply(second, first.changes), second.changes])
        return _Operations(np.append(first.pivots, second.pivots), changes)

    def _reduce_one_by_one(self, vectors: Array, free: Array) -> _Operations | None:
        """Each vector is replaced by its change, on which the later pivots then work."""
        algebra, pivots = self._algebra, np.empty(len(vectors), dtype=np.int64)
        for step in range(len(vectors)):
            self._control.check()
            places = (algebra.nonzero(vectors[step]) & free).nonzero()[0]
            if not len(places):
                return None
            pivot = pivots[step] = places[0]
            free[pivot] = False
            change = algebra.pivot_change(vectors[step], pivot)
            rows = algebra.nonzero(vectors[:, pivot]).nonzero()[0]
            if 2 * len(rows) > len(vectors):
                vectors = algebra.add_product(vectors, vectors[:, pivot, None], change[None])
            elif len(rows) > 1:
                vectors[rows] = algebra.add_product(vectors[rows], vectors[rows, pivot, None], change[None])
            vectors[step] = change
        return _Operations(pivots, vectors)
