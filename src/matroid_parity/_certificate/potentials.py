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

    def harmless(self, rows: int, columns: int) -> Array:
        """By vertex: is it a column that the base spans and where no entry could break (DF2)?"""
        harmless = np.zeros(len(self._basic), dtype=bool)
        base = self.level[:columns][self._basic[:columns]]
        if rows and len(base) == rows:
            harmless[:columns] = self.level[:columns] >= base.max()
        return harmless & ~self._basic
