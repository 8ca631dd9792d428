"""The verifier's own field arithmetic. Operations take single elements and arrays alike."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from .._certificate.sparse import Array
from .._columns import Arithmetic, ObjectField, WordField

_LARGEST_TABLE = 2**12


class Algebra:
    """Any field, on Python objects. The subclasses do the same faster, on integers."""

    dtype: Any = object

    def __init__(self, zero: Any, one: Any) -> None:
        self.zero = zero
        self.one = one

    def load(self, values: Array) -> Array:
        """The values of a `Columns`, as this class holds them."""
        return values.astype(self.dtype, copy=False)

    def multiply(self, left: Any, right: Any) -> Any:
        return left * right

    def subtract(self, left: Any, right: Any) -> Any:
        return left - right

    def invert(self, value: Any) -> Any:
        return self.one / value

    def add_runs(self, values: Array, starts: Array) -> Array:
        return np.add.reduceat(values, starts)

    def full(self, shape: int | tuple[int, int], value: Any) -> Array:
        array = np.empty(shape, dtype=self.dtype)
        array.fill(value)  # unlike np.full, never takes an element for a sequence
        return array

    def nonzero(self, values: Array) -> Array:
        return np.logical_not(values == self.full(1, self.zero))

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
    """A prime field of word size. Below 2^31 a product fits in an int64."""

    def __init__(self, prime: int) -> None:
        super().__init__(0, 1)
        self._prime = prime
        self.dtype = np.int64 if prime < 2**31 else object

    def multiply(self, left: Any, right: Any) -> Any:
        return left * right % self._prime

    def subtract(self, left: Any, right: Any) -> Any:
        return (left - right) % self._prime

    def invert(self, value: Any) -> Any:
        return pow(int(value), -1, self._prime)

    def add_runs(self, values: Array, starts: Array) -> Array:
        return np.add.reduceat(values, starts) % self._prime

    def independent(self, matrix: Array) -> bool:
        return bool(self._to_flint(matrix).rank() == matrix.shape[1])

    def solve(self, base: Array, right: Array) -> Array | None:
        pivots = self._spanning_rows(base)
        solution = self._product(self._from_flint(self._to_flint(base[pivots]).inv()), right[pivots])
        return solution if np.array_equal(self._product(base[~pivots], solution), right[~pivots]) else None

    def _spanning_rows(self, base: Array) -> Array:
        rows, rank = base.shape
        pivots = np.full(rows, rows == rank)
        if rows > rank:
            echelon, row = self._to_flint(base.T).rref()[0], 0
            for step in range(rank):
                while not int(echelon[step, row]):
                    row += 1
                pivots[row] = True
        return pivots

    def _product(self, left: Array, right: Array) -> Array:
        if self.dtype is object:
            return self._from_flint(self._to_flint(left) * self._to_flint(right))
        # Floats are exact while every partial sum is an integer below 2^53, so `left` goes in pieces.
        bits = 53 - (self._prime * len(right)).bit_length()
        floats = right.astype(np.float64)
        total: Array = np.zeros((len(left), right.shape[1]), dtype=np.int64)
        for shift in reversed(range(0, self._prime.bit_length(), bits)):
            piece = ((left >> shift) & ((1 << bits) - 1)).astype(np.float64)
            total = ((total << bits) + (piece @ floats).astype(np.int64)) % self._prime
        return total

    def _to_flint(self, matrix: Array) -> Any:
        from flint import nmod_mat

        return nmod_mat(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist(), self._prime)

    def _from_flint(self, matrix: Any) -> Array:
        entries = np.fromiter(map(int, matrix.entries()), dtype=self.dtype)
        return entries.reshape(matrix.nrows(), matrix.ncols())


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
    return _Residues(field.prime) if field.degree == 1 else _extension(field)


@lru_cache(maxsize=8)
def _extension(field: WordField) -> Algebra:
    return _SmallExtension(field) if field.prime**field.degree <= _LARGEST_TABLE else _Extension(field)
