"""The verifier's own field arithmetic. Operations take single elements and arrays alike."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from .._base.columns import Arithmetic, Columns, ObjectField, WordField
from .._certificate.sparse import Array

Vector = dict[int, Any]  # the entries that are not zero, by row

_LARGEST_TABLE = 2**12
_SMALL_BLOCK = 2048  # cells that are eliminated sooner pivot by pivot than by matrix products


class Algebra:
    """Any field, on Python objects. The subclasses do the same faster, on integers."""

    dtype: Any = object

    def __init__(self, zero: Any, one: Any) -> None:
        self.zero = zero
        self.one = one

    def load(self, values: Array) -> Array:
        """The values of a `Columns`, as this class holds them."""
        return values.astype(self.dtype, copy=False)

    def loaded(self, matrix: Columns) -> Columns:
        return matrix._replace(values=self.load(matrix.values))

    def multiply(self, left: Any, right: Any) -> Any:
        return left * right

    def subtract(self, left: Any, right: Any) -> Any:
        return left - right

    def invert(self, value: Any) -> Any:
        return self.one / value

    def add_runs(self, values: Array, starts: Array) -> Array:
        return np.add.reduceat(values, starts)

    def subtract_multiple(self, target: Vector, factor: Any, vector: Vector) -> None:
        for row, value in vector.items():
            difference = self.subtract(target.pop(row, self.zero), self.multiply(factor, value))
            if not difference == self.zero:  # noqa: SIM201 (a user's field need only define ==)
                target[row] = difference

    def full(self, shape: int | tuple[int, int], value: Any) -> Array:
        array = np.empty(shape, dtype=self.dtype)
        array.fill(value)  # unlike np.full, never takes an element for a sequence
        return array

    def nonzero(self, values: Array) -> Array:
        zeros: Array = values == self.full(1, self.zero)
        return ~zeros

    def independent(self, matrix: Array) -> bool:
        """Whether the columns of a dense matrix are independent."""
        return self._eliminate(matrix.copy(), matrix.shape[1], upwards=False)

    def solve(self, base: Array, right: Array) -> Array | None:
        """The dense Y with base Y = right, or None. The columns of `base` are independent."""
        rank = base.shape[1]
        both = np.concatenate([base, right], axis=1)
        self._eliminate(both, rank, upwards=True)
        return None if self.nonzero(both[rank:, rank:]).any() else both[:rank, rank:]

    def _eliminate(self, matrix: Array, count: int, *, upwards: bool) -> bool:
        """Pivot on the first `count` columns in place; False if they are dependent."""
        for step in range(count):
            rows = np.flatnonzero(self.nonzero(matrix[:, step]))
            below = rows[rows >= step]
            if not len(below):
                return False
            inverse = self.full(1, self.invert(matrix[below[0], step]))
            pivot = self.multiply(matrix[below[0], step:], inverse)
            rows = rows[rows != below[0]] if upwards else below[1:]
            change = self.multiply(matrix[rows, step, None], pivot)
            matrix[rows, step:] = self.subtract(matrix[rows, step:], change)
            matrix[below[0], step:] = matrix[step, step:]
            matrix[step, step:] = pivot
        return True


class _Residues(Algebra):
    """A prime field of word size, on Python's integers and FLINT's matrices."""

    def __init__(self, prime: int) -> None:
        super().__init__(0, 1)
        self._prime = prime

    def multiply(self, left: Any, right: Any) -> Any:
        return left * right % self._prime

    def subtract(self, left: Any, right: Any) -> Any:
        return (left - right) % self._prime

    def invert(self, value: Any) -> Any:
        return pow(int(value), -1, self._prime)

    def add_runs(self, values: Array, starts: Array) -> Array:
        return np.add.reduceat(values, starts) % self._prime

    def subtract_multiple(self, target: Vector, factor: Any, vector: Vector) -> None:
        prime = self._prime
        for row, value in vector.items():
            if difference := (target.pop(row, 0) - factor * value) % prime:
                target[row] = difference

    def independent(self, matrix: Array) -> bool:
        return bool(self._to_flint(matrix).rank() == matrix.shape[1])

    def solve(self, base: Array, right: Array) -> Array | None:
        both = np.concatenate([base, right], axis=1)
        echelon, rank = self._to_flint(both).rref()
        entries = np.fromiter(map(int, echelon.entries()), dtype=object).reshape(both.shape)
        return entries[:rank, rank:] if rank == base.shape[1] else None

    def _to_flint(self, matrix: Array) -> Any:
        from flint import nmod_mat

        return nmod_mat(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist(), self._prime)


class _SmallResidues(_Residues):
    """A prime below 2^31, so that a product fits in an int64.

    To pass a matrix to FLINT entry by entry takes longer than to eliminate it here by matrix products.
    The private methods hold a column of the matrix in a row of their arrays.
    """

    dtype = np.int64

    def independent(self, matrix: Array) -> bool:
        vectors = np.ascontiguousarray(matrix.T)
        while len(vectors):
            half = (len(vectors) + 1) // 2
            operations = self._reduce(vectors[:half], np.ones(vectors.shape[1], dtype=bool))
            if operations is None:
                return False
            vectors = np.delete(self._apply(*operations, vectors[half:]), operations[0], axis=1)
        return True

    def solve(self, base: Array, right: Array) -> Array | None:
        operations = self._reduce(np.ascontiguousarray(base.T), np.ones(len(base), dtype=bool))
        if operations is None:
            return None
        reduced = self._apply(*operations, right.T)
        return None if np.delete(reduced, operations[0], axis=1).any() else reduced[:, operations[0]].T

    def _reduce(self, vectors: Array, free: Array) -> tuple[Array, Array] | None:
        """Row operations that turn the vectors into unit vectors of `free` rows; None if there are none.

        They are given by those rows, and by what they add to the unit vector of each.
        """
        if len(vectors) <= 1 or vectors.size <= _SMALL_BLOCK:
            return self._reduce_one_by_one(vectors.copy(), free)
        half = len(vectors) // 2
        first = self._reduce(vectors[:half], free)
        second = first and self._reduce(self._apply(*first, vectors[half:]), free)
        if first is None or second is None:
            return None
        return np.append(first[0], second[0]), np.concatenate([self._apply(*second, first[1]), second[1]])

    def _reduce_one_by_one(self, vectors: Array, free: Array) -> tuple[Array, Array] | None:
        prime, pivots = self._prime, np.empty(len(vectors), dtype=np.int64)
        for step, vector in enumerate(vectors):
            pivot = pivots[step] = np.logical_and(vector, free).argmax()
            if not (free[pivot] and vector[pivot]):
                return None
            free[pivot] = False
            inverse = self.invert(vector[pivot])
            vector[pivot] -= 1
            change = vector * (prime - inverse) % prime
            vectors += vectors[:, pivot, None] * change
            vectors -= vectors // prime * prime
            vector[:] = change
        return pivots, vectors

    def _apply(self, pivots: Array, changes: Array, vectors: Array) -> Array:
        """vectors + vectors[:, pivots] @ changes, in pieces whose sums are below 2^53, and so exact."""
        bits = 53 - (self._prime * len(pivots)).bit_length()
        factors, floats = vectors[:, pivots], changes.astype(np.float64)
        total = vectors
        for shift in range(0, self._prime.bit_length(), bits):
            piece = (((factors >> shift) & ((1 << bits) - 1)).astype(np.float64) @ floats).astype(np.int64)
            if shift:
                piece -= piece // self._prime * self._prime
                piece <<= shift
            piece += total
            total = piece
        total -= total // self._prime * self._prime  # quicker than %
        return total


class _Extension(Algebra):
    """GF(p^k), on FLINT's elements."""

    def __init__(self, field: WordField) -> None:
        from flint import fmpz_mod_poly_ctx, fq_default_ctx

        self._field = field
        self._context: Any = fq_default_ctx(modulus=fmpz_mod_poly_ctx(field.prime)(list(field.modulus)))
        super().__init__(self._context.zero(), self._context.one())

    def load(self, values: Array) -> Array:
        distinct, places = np.unique(values.astype(np.int64), return_inverse=True)
        digits = distinct[:, None] // self._field.prime ** np.arange(self._field.degree) % self._field.prime
        return np.fromiter(map(self._context, digits.tolist()), dtype=object)[places]


class _SmallExtension(Algebra):
    """A small GF(p^k), on numbers whose digits are the coefficients, with tables of logarithms."""

    dtype = np.int64

    def __init__(self, field: WordField) -> None:
        super().__init__(0, 1)
        self._prime = field.prime
        self._places = [field.prime**digit for digit in range(field.degree)]
        self._units = field.prime**field.degree - 1
        powers = self._powers_of_a_generator(field)
        # The logarithm of 0 is so large that any product with it lands in the zeros at the end.
        self._power = np.array(powers * 2 + [0] * (2 * self._units + 1))
        self._logarithm = np.full(self._units + 1, 2 * self._units)
        self._logarithm[powers] = np.arange(self._units)

    def _powers_of_a_generator(self, field: WordField) -> list[int]:
        elements = _Extension(field).load(np.arange(self._units + 1))
        numbers = {str(element): number for number, element in enumerate(elements)}
        for generator in elements[2:]:
            powers = [generator]
            while powers[-1] != elements[1]:
                powers.append(powers[-1] * generator)
            if len(powers) == self._units:
                break
        return [1] + [numbers[str(power)] for power in powers[:-1]]

    def multiply(self, left: Any, right: Any) -> Any:
        return self._power[self._logarithm[left] + self._logarithm[right]]

    def subtract(self, left: Any, right: Any) -> Any:
        if self._prime == 2:
            return left ^ right
        return sum((left // place - right // place) % self._prime * place for place in self._places)

    def invert(self, value: Any) -> Any:
        return self._power[self._units - self._logarithm[value]]

    def add_runs(self, values: Array, starts: Array) -> Array:
        if self._prime == 2:
            return np.bitwise_xor.reduceat(values, starts)
        digits = (np.add.reduceat(values // place, starts) % self._prime * place for place in self._places)
        return np.asarray(sum(digits))


def algebra_of(field: Arithmetic) -> Algebra:
    if isinstance(field, ObjectField):
        return Algebra(field.zero, field.one)
    if field.degree > 1:
        return _extension(field)
    return _SmallResidues(field.prime) if field.prime < 2**31 else _Residues(field.prime)


@lru_cache(maxsize=8)
def _extension(field: WordField) -> Algebra:
    return _SmallExtension(field) if field.prime**field.degree <= _LARGEST_TABLE else _Extension(field)
