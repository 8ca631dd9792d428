"""Dual feasibility, and the lower bound that it gives."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._certificate.potentials import Potentials
from .._certificate.records import SCALE, Duals
from .._certificate.sparse import Array
from .._errors import InvalidCertificate
from .._model.integers import exact_sum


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
        broken = np.flatnonzero(excess[steep] > 2 * self._shared(rows, columns))
        if len(broken):
            raise InvalidCertificate(
                f"(DF2): the duals are infeasible at the entry of C* in row {rows[broken[0]]} "
                f"and column {columns[broken[0]]}"
            )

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

    def _shared(self, first: Array, second: Array) -> Array:
        """For each pair of vertices, the sum of q over the blossoms that hold both.

        That is S of their lowest common blossom. As S never falls on the way down, it is the least S of
        a parent of the blossoms that follow one of the two in preorder, up to the other.
        """
        first, second = self._duals.innermost[first], self._duals.innermost[second]
        shared: Array = self.sums[first]
        apart = np.flatnonzero(first != second)
        if len(apart):
            position, least = self._preorder
            ends = position[first[apart]], position[second[apart]]
            start, stop = np.minimum(*ends) + 1, np.maximum(*ends) + 1
            power = np.searchsorted(1 << np.arange(len(least)), stop - start, side="right") - 1
            shared[apart] = np.minimum(least[power, start], least[power, stop - (1 << power)])
        return shared

    @cached_property
    def _preorder(self) -> tuple[Array, Array]:
        """The place of each blossom, under a root -1; and at [k, i] the least S of the parents of the
        2^k blossoms from place i on."""
        parents = self._duals.parents.tolist()
        sizes = [1] * (len(parents) + 1)
        for blossom, parent in enumerate(parents):
            sizes[parent] += sizes[blossom]
        position, free = [0] * len(sizes), [1] * len(sizes)
        for blossom in reversed(range(len(parents))):
            position[blossom] = free[parents[blossom]]
            free[blossom] = position[blossom] + 1
            free[parents[blossom]] += sizes[blossom]
        least = np.zeros((len(sizes).bit_length(), len(sizes)), dtype=self.sums.dtype)
        least[0, position[:-1]] = self.sums[parents]
        for power in range(1, len(least)):
            half = 1 << (power - 1)
            least[power, :-half] = np.minimum(least[power - 1, :-half], least[power - 1, half:])
        return np.array(position), least
