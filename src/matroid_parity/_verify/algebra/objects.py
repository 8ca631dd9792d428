"""Any field, on Python objects. The subclasses do the same faster, on words."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.columns import Columns
from ..._model.integers import Array

Vector = dict[int, Any]  # the scalars that are not zero, by row


class Algebra:
    """Dense work is done on arrays of `dtype`. Sparse work, one entry at a time, is done on *scalars*."""

    dtype: Any = object
    tile = 32  # the longest side of a matrix in `add_product`
    block = 2**14  # cells that are eliminated sooner pivot by pivot than by products of matrices
    speedup = 1  # of a multiplication within a product of matrices, over one in sparse work

    def __init__(self, zero: Any, one: Any) -> None:
        self.zero = self._scalar_zero = zero
        self.one = one

    def load(self, values: Array) -> Array:
        """The values of a `Columns`, as this class holds them."""
        same_bits = values.dtype == np.uint64 and self.dtype == np.int64  # no element reaches 2^63
        return values.view(np.int64) if same_bits else values.astype(self.dtype, copy=False)

    def loaded(self, matrix: Columns) -> Columns:
        return matrix._replace(values=self.load(matrix.values))

    def full(self, shape: int | tuple[int, ...], value: Any) -> Array:
        array = np.empty(shape, dtype=self.dtype)
        array.fill(value)  # unlike np.full, never takes an element for a sequence
        return array

    def nonzero(self, values: Array) -> Array:
        zeros: Array = values == self.full(1, self.zero)
        return ~zeros

    def negative(self, values: Array) -> Array:
        return self.subtract(self.full(1, self.zero), values)

    def subtract(self, left: Array, right: Array) -> Array:
        return np.asarray(left - right)

    def multiply(self, left: Array, right: Array) -> Array:
        return np.asarray(left * right)

    def pivot_change(self, vector: Array, pivot: int) -> Array:
        """(e - vector) / vector[pivot], for the unit vector e of the pivot."""
        inverse = self.full(1, self.one / vector[pivot])
        change = self.multiply(vector, self.negative(inverse))
        change[pivot : pivot + 1] = self.subtract(inverse, self.full(1, self.one))
        return change

    def add_runs(self, values: Array, starts: Array) -> Array:
        return np.add.reduceat(values, starts)

    def add_product(self, target: Array, left: Array, right: Array) -> Array:
        """target + left @ right. The side that `left` and `right` share is at most a `tile`."""
        total = target.copy()
        for factors, vector in zip(left.T, right, strict=True):
            rows, columns = np.flatnonzero(self.nonzero(factors)), np.flatnonzero(self.nonzero(vector))
            total[np.ix_(rows, columns)] += factors[rows, None] * vector[columns]
        return total

    def to_scalars(self, values: Array) -> list[Any]:
        return list(values.tolist())

    def from_scalars(self, scalars: list[Any]) -> Array:
        return np.fromiter(scalars, dtype=self.dtype, count=len(scalars))

    def subtract_multiple(self, target: Vector, factor: Any, vector: Vector) -> None:
        zero = self._scalar_zero
        for row, value in vector.items():
            difference = target.pop(row, zero) - factor * value
            if not difference == zero:  # noqa: SIM201 (a user's field need only define ==)
                target[row] = difference

    def divided(self, vector: Vector, divisor: Any) -> Vector:
        return {row: value / divisor for row, value in vector.items()}
