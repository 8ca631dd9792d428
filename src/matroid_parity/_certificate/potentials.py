"""Sums of dual variables over the blossoms."""

from __future__ import annotations

import numpy as np

from .records import Duals
from .sparse import Array


class Potentials:
    """The two sides of (DF2), p(v) - p(u) >= Q(u, v), for u in B* and v outside it.

    With S(x) the sum of q over the blossoms that hold x, it reads
    `level[u] - level[v] <= 2 * (the sum of q over the blossoms that hold both)`.
    """

    def __init__(self, duals: Duals) -> None:
        sums = [*duals.blossom_duals, 0]  # the last stands for no blossom, so that -1 indexes it
        for blossom in reversed(range(len(duals.parents))):
            sums[blossom] += sums[duals.parents[blossom]]
        largest = max(sums) + max(map(abs, duals.potentials), default=0)
        kind = np.int64 if largest < 2**61 else object
        self._basic = duals.basic
        self.sums: Array = np.array(sums, dtype=kind)  # S, by blossom
        self.values: Array = np.array(duals.potentials, dtype=kind)  # p, by vertex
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
