"""Sums of dual variables over the blossoms."""

from __future__ import annotations

import numpy as np

from .._model.integers import integer_array, magnitude, with_room
from .records import Duals
from .sparse import Array


class Potentials:
    """The two sides of (DF2), p(v) - p(u) >= Q(u, v), for u in B* and v outside it.

    With S(x) the sum of q over the blossoms that hold x, it reads
    `level[u] - level[v] <= 2 * (the sum of q over the blossoms that hold both)`.
    """

    def __init__(self, duals: Duals) -> None:
        sums, parents = [*duals.blossom_duals.tolist(), 0], duals.parents.tolist()
        for blossom in reversed(range(len(parents))):
            sums[blossom] += sums[parents[blossom]]
        largest = 4 * (max(sums) + magnitude(duals.potentials))
        self._basic = duals.basic
        self.sums = with_room(integer_array(sums), largest)  # S, by blossom; the last stands for none
        self.values = with_room(duals.potentials, largest)  # p, by vertex
        held = self.sums[duals.innermost]
        self.level: Array = self.values + np.where(duals.basic, held, -held)

    def doubtful(self, rows: int, columns: int) -> Array:
        """By vertex: must its column of C* be known? Not if B is sure to span it, in a matrix of this shape,
        and no entry there could break (DF2)."""
        doubtful = ~self._basic
        base = self.level[:columns][self._basic[:columns]]
        if rows and len(base) == rows:
            doubtful[:columns] &= self.level[:columns] < base.max()
        return doubtful
