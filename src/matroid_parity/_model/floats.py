"""A float means the decimal that it prints as: the shortest that rounds to it, and of those the nearest."""

from __future__ import annotations

import numpy as np

from .. import _decimals
from .integers import BATCH, Array, batches, integer_array

EXACT_BITS = 50  # a product of two rounded doubles below 2^50 is within 1/2 of the true one


class Scale:
    """The least common denominator of some finite doubles."""

    def __init__(self, doubles: Array) -> None:
        self._twos, self._fives = _decimals.denominator(doubles)
        self.denominator: int = 5**self._fives << self._twos

    def listed(self, doubles: Array) -> list[int]:
        """Some of the doubles times the denominator, exactly."""
        return _decimals.scaled(doubles, self._twos, self._fives)

    def times(self, doubles: Array) -> Array:
        """The same as an array. It is made in batches, between which Ctrl-C is seen."""
        if len(doubles) <= BATCH:
            return integer_array(self.listed(doubles))
        return np.concatenate([self.times(doubles[batch]) for batch in batches(len(doubles))])


def as_doubles(floats: Array) -> Array:
    """The doubles that print as these finite floats of 16 or 32 bits do."""
    if floats.itemsize == 2:
        distinct, places = np.unique(floats, return_inverse=True)
        return np.array([float(str(half)) for half in distinct])[places]
    doubles = np.empty(len(floats))
    _decimals.widen(floats.astype(np.float32, copy=False), doubles)
    return doubles
