"""Dual feasibility, and the lower bound that it gives."""

from __future__ import annotations

import numpy as np

from .._certificate.records import SCALE, Duals
from .._errors import InvalidCertificate
from .._model.integers import exact_sum
from .._model.sparse import Array
from .potentials import Potentials


class DualChecker(Potentials):
    def __init__(self, duals: Duals) -> None:
        super().__init__(duals)
        self._duals = duals

    def check_lines(self, costs: Array) -> None:
        """(DF1): the potentials of a line add up to its cost."""
        ends = self.values[: 2 * len(costs)]
        wrong = np.flatnonzero(ends[0::2] + ends[1::2] != SCALE * costs)
        if len(wrong):
            raise InvalidCertificate(
                f"(DF1): the potentials of vertices {2 * wrong[0]} and {2 * wrong[0] + 1} "
                "do not add up to the weight of their line"
            )

    def check_entries(self, rows: Array, columns: Array) -> None:
        """(DF2), for the entries of C* in these places."""
        excess = self.level[rows] - self.level[columns]
        steep = np.flatnonzero(excess > 0)
        rows, columns = rows[steep], columns[steep]
        common = self.nesting.common(self._duals.innermost[rows], self._duals.innermost[columns])
        broken = np.flatnonzero(excess[steep] > 2 * self.sums[common])
        if len(broken):
            raise InvalidCertificate(
                f"(DF2): the duals are infeasible at the entry of C* in row {rows[broken[0]]} "
                f"and column {columns[broken[0]]}"
            )

    def check_block(self, rows: Array, columns: Array, entries: Array) -> None:
        """(DF2), for a mask of the entries that these columns, one after another, have in these rows."""
        innermost = self._duals.innermost
        blossoms, places = np.unique(innermost[columns], return_inverse=True)
        common = self.nesting.common(blossoms[:, None], innermost[rows][None])
        least = self.level[rows] - 2 * self.sums[common]
        suspects = np.nonzero(entries & (self.level[columns, None] < least[places]))
        self.check_entries(rows[suspects[1]], columns[suspects[0]])

    def lower_bound(self, columns: int) -> int:
        """`SCALE` times a weight that no parity base is below, given (BT1), (DF1) and (DF2)."""
        duals = self._duals
        extra = np.arange(len(duals.basic)) >= columns
        bound = exact_sum(self.values[duals.basic]) - exact_sum(self.values[extra & ~duals.basic])
        holders = duals.innermost[(duals.basic | extra) & (duals.innermost >= 0)]
        sizes = np.bincount(holders, minlength=len(duals.parents) + 1).tolist()
        for blossom, parent in enumerate(duals.parents.tolist()):
            sizes[parent] += sizes[blossom]
        return bound + exact_sum(duals.blossom_duals[np.array(sizes[:-1]) % 2 == 1])

    def highest(self, vertices: slice) -> int:
        """The greatest p + S of these vertices: the most that one of them in a base takes off the bound."""
        return max((self.values[vertices] + self.sums[self._duals.innermost[vertices]]).tolist(), default=0)
