"""Prime fields of word size. Matrices are multiplied as floats, in pieces whose sums are exact."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._model.integers import Array
from .objects import Algebra, Vector


def residues(prime: int) -> Algebra:
    return _SmallResidues(prime) if prime < 2**31 else _LargeResidues(prime)


class _Residues(Algebra):
    dtype: Any = np.int64
    speedup = 200

    def __init__(self, prime: int) -> None:
        super().__init__(0, 1)
        self._prime = prime

    def _lifted(self, values: Array) -> Array:
        """The residues of values between -prime and prime."""
        return np.asarray(values + (values >> 8 * values.itemsize - 1 & self._prime))

    def subtract(self, left: Array, right: Array) -> Array:
        return self._lifted(left - right)

    def nonzero(self, values: Array) -> Array:
        return np.asarray(values != 0)

    def _invert(self, value: Any) -> Any:
        return pow(int(value), -1, self._prime)

    def pivot_change(self, vector: Array, pivot: int) -> Array:
        inverse = self._invert(vector[pivot])
        change = self.multiply(vector, self.dtype(self._prime - inverse))
        change[pivot] = inverse - 1
        return change

    def subtract_multiple(self, target: Vector, factor: Any, vector: Vector) -> None:
        prime = self._prime
        for row, value in vector.items():
            if difference := (target.pop(row, 0) - factor * value) % prime:
                target[row] = difference

    def divided(self, vector: Vector, divisor: Any) -> Vector:
        inverse, prime = self._invert(divisor), self._prime
        return {row: value * inverse % prime for row, value in vector.items()}


class _SmallResidues(_Residues):
    """A prime below 2^31, so that a product fits in an int64."""

    tile = 1024
    block = 2048

    def __init__(self, prime: int) -> None:
        super().__init__(prime)
        self._float: Any = np.float64
        if prime**2 * self.tile < 2**24:
            self.dtype, self._float, self.block = np.int32, np.float32, 2**13

    def _reduced(self, values: Array) -> Array:
        if self._prime == 2:
            values &= 1
        else:
            values -= values // self._prime * self._prime  # quicker than %
        return values

    def multiply(self, left: Array, right: Array) -> Array:
        return self._reduced(left * right)

    def add_runs(self, values: Array, starts: Array) -> Array:
        return self.load(self._reduced(np.add.reduceat(values, starts, dtype=np.int64)))

    def add_product(self, target: Array, left: Array, right: Array) -> Array:
        if len(right) == 1:
            return self._reduced(left * right + target)
        length = self._prime.bit_length()
        bits = min(length, 53 - (self._prime * len(right)).bit_length())
        total, floats = target, right.astype(self._float)
        for shift in range(0, length, bits):
            factors = left if bits == length else (left >> shift) & ((1 << bits) - 1)
            piece = (factors.astype(self._float) @ floats).astype(self.dtype)
            if shift:
                piece = self._reduced(piece)
                piece <<= shift
            piece += total
            total = piece
        return self._reduced(total)


class _LargeResidues(_Residues):
    """A prime below 2^63. A remainder is known modulo 2^64 from words that wrap, and its quotient to well
    within 1/2 from floats; together they give it exactly."""

    _LIMB = 21  # bits; three products of two limbs, times a tile, are below 2^53
    tile = 512
    block = 1024
    speedup = 50

    def _centred(self, wrapped: Array, rough: Array) -> Array:
        """A remainder near zero, of a number less than 2^40 times the prime."""
        return np.asarray(wrapped - np.rint(rough * (1 / self._prime)).astype(np.int64) * self._prime)

    def _shifted(self, values: Array, bits: int, wrapped: Array, rough: Array) -> Array:
        """The same, of values * 2^bits plus another number."""
        return self._centred((values << bits) + wrapped, values * 2.0**bits + rough)

    def multiply(self, left: Array, right: Array) -> Array:
        high, low, rough = right >> 32, right & 0xFFFFFFFF, left.astype(np.float64)
        return self._lifted(
            self._shifted(self._centred(left * high, rough * high), 32, left * low, rough * low)
        )

    def add_runs(self, values: Array, starts: Array) -> Array:
        high, low = (np.add.reduceat(half, starts) for half in (values >> 32, values & 0xFFFFFFFF))
        return self._lifted(self._shifted(high, 32, low, low))

    def add_product(self, target: Array, left: Array, right: Array) -> Array:
        if len(right) == 1:
            return self.subtract(target, self.multiply(self.negative(left), right))
        lefts, rights = (
            [(side >> self._LIMB * limb & 2**self._LIMB - 1).astype(np.float64) for limb in range(3)]
            for side in (left, right)
        )
        total = np.zeros_like(target)
        for power in reversed(range(5)):
            piece = np.asarray(sum(lefts[k] @ rights[power - k] for k in range(3) if 0 <= power - k < 3))
            total = self._shifted(total, self._LIMB, piece.astype(np.int64), piece)
        return self.subtract(target, self._lifted(-total))
