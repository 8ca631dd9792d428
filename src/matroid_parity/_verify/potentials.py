"""The potentials of the vertices, with the duals of the blossoms around them."""

from __future__ import annotations

import numpy as np

from .._certificate.records import Duals
from .._model.integers import Array, magnitude, with_room
from .nesting import Nesting


class Potentials:
    """The two sides of (DF2), p(v) - p(u) >= Q(u, v), for u in B* and v outside it.

    With S(x) the sum of q over the blossoms that hold x, it reads
    `level[u] - level[v] <= 2 * (the sum of q over the blossoms that hold both)`.
    """

    def __init__(self, duals: Duals) -> None:
        self._basic = duals.basic
        self.nesting = Nesting(duals.parents, duals.blossom_duals)
        largest = 4 * (magnitude(self.nesting.sums) + magnitude(duals.potentials))
        self.sums = with_room(self.nesting.sums, largest)  # S, by blossom; the last stands for none
        self.values = with_room(duals.potentials, largest)  # p, by vertex
        held = self.sums[duals.innermost]
        self.level: Array = self.values + np.where(duals.basic, held, -held)

    def free_level(self, rows: int, columns: int) -> int | None:
        """The level from which no column of a matrix of this shape could break (DF2), whatever its entries
        in the rows B. None unless B is sure to span it."""
        base = self.level[:columns][self._basic[:columns]]
        return int(base.max()) if rows and len(base) == rows else None

    def doubtful(self, rows: int, columns: int) -> Array:
        """By vertex: must its column of C* be known?"""
        doubtful = ~self._basic
        if (free := self.free_level(rows, columns)) is not None:
            doubtful[:columns] &= self.level[:columns] < free
        return doubtful
