"""GF(p^k), on words whose base-p digits are the coefficients. The scalars are FLINT's elements."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.columns import WordField
from ..._model.finite import Finite
from ..._model.integers import Array, batches
from .objects import Algebra
from .residues import residues


def _active_rows(left: Array) -> list[Array | slice]:
    """For each column of a product's left side, the rows of its entries; or all rows, if those are many."""
    found = (column.nonzero()[0] for column in left.T)
    return [rows if 3 * len(rows) < len(left) else slice(None) for rows in found]


class _Extension(Algebra):
    def __init__(self, field: WordField) -> None:
        super().__init__(0, 1)
        self._field = Finite(*field)
        self._scalar_zero = self._field.element(0)

    def pivot_change(self, vector: Array, pivot: int) -> Array:
        inverse = 1 / self._field.element(int(vector[pivot]))
        change = self._scaled(vector, -inverse)
        change[pivot] = self._field.number(inverse - 1)
        return change

    def _scaled(self, values: Array, scalar: Any) -> Array:
        return self.multiply(values, self.from_scalars([scalar]))

    def to_scalars(self, values: Array) -> list[Any]:
        distinct, places = np.unique(values, return_inverse=True)
        return list(np.fromiter(map(self._field.element, distinct.tolist()), dtype=object)[places])

    def from_scalars(self, scalars: list[Any]) -> Array:
        return super().from_scalars(list(map(self._field.number, scalars)))


class BinaryPolynomials(_Extension):
    """GF(2^k). A product of matrices adds up tabled multiples of whole rows, for four bits at a time."""

    tile = 256
    block = 2**17

    def __init__(self, field: WordField) -> None:
        super().__init__(field)
        self._degree = field.degree
        self.dtype = np.min_scalar_type(2**field.degree - 1)
        self.speedup = 4 + 256 // field.degree
        self._whole_modulus = sum(bit << power for power, bit in enumerate(field.modulus))
        self._modulus = self.dtype.type(self._whole_modulus & np.iinfo(self.dtype).max)

    def _shifts(self, values: Array) -> Iterator[Array]:
        """The values times 1, x, ..., x^(k-1)."""
        for _ in range(self._degree):
            yield values
            values = (values + values) ^ (values >> self._degree - 1) * self._modulus

    def subtract(self, left: Array, right: Array) -> Array:
        return np.asarray(left ^ right)

    def multiply(self, left: Array, right: Array) -> Array:
        total = left & right & 0
        for bit, shifted in enumerate(self._shifts(left)):
            total ^= shifted * (right >> bit & 1)
        return np.asarray(total)

    def _scaled(self, values: Array, scalar: Any) -> Array:
        shifts = [self._field.number(scalar)]
        for _ in range(self._degree - 1):
            shifts.append(shifts[-1] << 1 ^ (shifts[-1] >> self._degree - 1) * self._whole_modulus)
        bits = values >> np.arange(self._degree, dtype=self.dtype)[:, None] & 1
        return np.asarray(np.bitwise_xor.reduce(bits * np.array(shifts, dtype=self.dtype)[:, None]))

    def add_runs(self, values: Array, starts: Array) -> Array:
        return np.bitwise_xor.reduceat(values, starts)

    def add_product(self, target: Array, left: Array, right: Array) -> Array:
        if np.count_nonzero(left) > 4 * right.size and len(right) > 1:  # long rows are added faster
            return self.add_product(target.T, right.T, left.T).T
        active = _active_rows(left)
        factors = [column[rows] for column, rows in zip(left.T, active, strict=True)]
        total, multiples = target.copy(), np.zeros((len(right), 16, right.shape[1]), dtype=self.dtype)
        for bit, shifted in enumerate(self._shifts(right)):
            known = 1 << bit % 4
            np.bitwise_xor(multiples[:, :known], shifted[:, None], out=multiples[:, known : 2 * known])
            if known == 8 or bit == self._degree - 1:
                for table, rows, column in zip(multiples, active, factors, strict=True):
                    total[rows] ^= table.take((column >> bit // 4 * 4 & 15).astype(np.intp), axis=0)
        return total


class Polynomials(_Extension):
    """GF(p^k) for an odd p. An element acts as a k by k matrix over GF(p), where the products are made."""

    dtype = np.int64
    speedup = 100

    def __init__(self, field: WordField) -> None:
        super().__init__(field)
        prime, degree = field.prime, field.degree
        self._base = residues(prime)
        self.tile, self.block = self._base.tile // degree, 1024 // degree
        self._places = prime ** np.arange(degree)
        x = self._field.element(prime)
        self._powers = self._digits(self.from_scalars([x**power for power in range(2 * degree - 1)]))
        self._shifts = self._powers[np.add.outer(np.arange(degree), np.arange(degree))].reshape(degree, -1)

    def _digits(self, values: Array) -> Array:
        """The coefficients, along a new last axis."""
        digits = np.empty((*values.shape, len(self._places)), dtype=self._base.dtype)
        for place in range(len(self._places)):
            higher = values // self._field.prime
            digits[..., place], values = values - higher * self._field.prime, higher
        return digits

    def _numbers(self, digits: Array) -> Array:
        return np.asarray(digits @ self._places)

    def _mapped(self, digits: Array, matrix: Array) -> Array:
        """digits @ matrix, over GF(p)."""
        rows = digits.reshape(-1, len(matrix))
        zeros = np.zeros((len(rows), matrix.shape[1]), dtype=matrix.dtype)
        return self._base.add_product(zeros, rows, matrix).reshape(*digits.shape[:-1], matrix.shape[1])

    def subtract(self, left: Array, right: Array) -> Array:
        return self._numbers(self._base.subtract(self._digits(left), self._digits(right)))

    def multiply(self, left: Array, right: Array) -> Array:
        degree = len(self._places)
        first, second = (self._digits(side).astype(np.uint64) for side in np.broadcast_arrays(left, right))
        product = np.zeros((*first.shape[:-1], 2 * degree - 1), dtype=np.uint64)  # k p^2 is below 2^64
        for power in range(degree):
            product[..., power : power + degree] += first[..., power, None] * second
        return self._numbers(self._mapped(self._base.load(product % self._field.prime), self._powers))

    def add_runs(self, values: Array, starts: Array) -> Array:
        return self._numbers(self._base.add_runs(self._digits(values), starts))

    def add_product(self, target: Array, left: Array, right: Array) -> Array:
        if len(left) < right.shape[1]:  # the smaller side becomes the matrices
            return self.add_product(target.T, right.T, left.T).T
        (inner, width), degree = right.shape, len(self._places)
        blocks = self._mapped(self._digits(right), self._shifts).reshape(inner, width, degree, degree)
        total = self._base.add_product(
            self._digits(target).reshape(len(left), width * degree),
            self._digits(left).reshape(len(left), inner * degree),
            blocks.swapaxes(1, 2).reshape(inner * degree, width * degree),
        )
        return self._numbers(total.reshape(len(left), width, degree))


class TabledPolynomials(Polynomials):
    """A small GF(p^k), where logarithms multiply. To be added, an element is *spread*: its coefficients
    lie so far apart in a word that many can be summed unreduced."""

    def __init__(self, field: WordField) -> None:
        super().__init__(field)
        self.block = 2**13
        self._by_matrices = field.degree <= 3  # k^2 products of floats then beat one look into the tables
        if not self._by_matrices:
            self.tile, self.speedup = 256, 20
        self._bits = 63 // field.degree
        self._offsets = self._bits * np.arange(field.degree)
        self._terms = (2**self._bits - 1) // (field.prime - 1) - 1
        units, powers = self._field.order - 1, self._powers_of_a_generator()
        self._spread = self._digits(np.arange(units + 1)) @ (1 << self._offsets)
        # The logarithm of 0 is so large that any product with it lands in the zeros at the end.
        self._power = np.concatenate([powers, powers, np.zeros(2 * units + 1, dtype=np.int64)])
        self._spread_power = self._spread[self._power]
        self._logarithm = np.full(units + 1, 2 * units)
        self._logarithm[powers] = np.arange(units)

    def _powers_of_a_generator(self) -> Array:
        from flint import fmpz

        field, units = self._field, self._field.order - 1
        orders = [units // int(prime) for prime, _ in fmpz(units).factor()]
        candidates = map(field.element, range(field.prime, field.order))
        generator = next(g for g in candidates if not any((g**order).is_one() for order in orders))
        powers = self.full((1, 1), 1)
        while len(powers) < units:
            step = self.from_scalars([generator ** len(powers)])[None]
            wanted = powers[: units - len(powers)]
            powers = np.concatenate([powers, super().add_product(0 * wanted, wanted, step)])
        return powers[:, 0]

    def multiply(self, left: Array, right: Array) -> Array:
        return np.asarray(self._power.take(self._logarithm.take(left) + self._logarithm.take(right)))

    def _gathered(self, sums: Array) -> Array:
        """The elements that sums of spread ones stand for."""
        digits = (sums.ravel() >> self._offsets[:, None] & 2**self._bits - 1).astype(np.int32)
        digits -= digits // self._field.prime * self._field.prime
        numbers: Array = np.einsum("k,ki->i", self._places.astype(np.int32), digits)
        return numbers.astype(np.int64).reshape(sums.shape)

    def add_runs(self, values: Array, starts: Array) -> Array:
        if np.diff(starts, append=len(values)).max(initial=0) > self._terms:
            return super().add_runs(values, starts)
        return self._gathered(np.add.reduceat(self._spread.take(values), starts))

    def add_product(self, target: Array, left: Array, right: Array) -> Array:
        if self._by_matrices and len(right) > 1:
            return super().add_product(target, left, right)
        factors, vectors = self._logarithm.take(left.T), self._logarithm.take(right)
        active = _active_rows(left)
        for batch in batches(len(right), self._terms):
            sums = self._spread.take(target)
            for inner in range(batch.start, batch.stop):
                rows = active[inner]
                sums[rows] += self._spread_power.take(factors[inner, rows, None] + vectors[inner])
            target = self._gathered(sums)
        return target
