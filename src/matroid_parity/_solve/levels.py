"""The solver's reading of its duals. The verifier has its own, so that no one fault can mislead both."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._certificate.records import Duals
from .._model.integers import Array, integer_array, magnitude, with_room


class Levels:
    """S(x) sums q over the blossoms that hold x. A vertex's level is p + S in B*, and p - S outside it.

    By (DF2), the row of an entry of C* is above its column by at most twice the S that the two share.
    """

    def __init__(self, duals: Duals) -> None:
        self._basic, self._parents = duals.basic, duals.parents
        sums, parents = [*duals.blossom_duals.tolist(), 0], duals.parents.tolist()
        for blossom in range(len(parents) - 1, -1, -1):
            sums[blossom] += sums[parents[blossom]]
        self.largest = max(map(abs, sums)) + magnitude(duals.potentials)  # bounds every level
        self.sums = with_room(integer_array(sums), 4 * self.largest)  # by blossom; the last is for none
        self.potentials = with_room(duals.potentials, 4 * self.largest)
        self.level: Array = self.potentials
        if parents:
            held = self.sums[duals.innermost]
            self.level = np.where(duals.basic, self.potentials + held, self.potentials - held)

    def free(self, rows: int, columns: int) -> int | None:
        """The highest level in B, if B has a column for each row. It then spans any vector above that."""
        base = np.flatnonzero(self._basic[:columns])
        return int(self.level[base].max()) if 0 < rows == len(base) else None

    def needed(self, rows: int, columns: int) -> Array:
        """By vertex: could its column of C* break (DF2)?"""
        needed = ~self._basic
        if (free := self.free(rows, columns)) is not None:
            needed[np.flatnonzero(self.level[:columns] >= free)] = False
        return needed

    def shared(self, first: Array, second: Array) -> Array:
        """For each pair of blossoms, the sum of q over the blossoms that hold both."""
        return self.sums.take(self.around(first, second))

    def around(self, first: Array, second: Array) -> Array:
        """For each pair of blossoms, the smallest one that holds both. The last number stands for none.

        A parent comes after its children. So a chain whose top comes first cannot hold the other blossom.
        """
        tops, exits = self._chains
        first, second = first % len(tops), second % len(tops)
        apart = np.flatnonzero(tops.take(first) != tops.take(second))
        while len(apart):
            one, other = first.take(apart), second.take(apart)
            lower = tops.take(one) < tops.take(other)
            first[apart] = one = np.where(lower, exits.take(one), one)
            second[apart] = other = np.where(lower, other, exits.take(other))
            apart = apart[tops.take(one) != tops.take(other)]
        return np.asarray(np.maximum(first, second))

    @cached_property
    def _chains(self) -> tuple[Array, Array]:
        """By blossom, the top of its chain and the parent of that. A chain goes on into a child with over
        half of the blossoms below it, so a way to the root meets few chains."""
        count = len(self._parents)
        parents = [*(self._parents % (count + 1)).tolist(), count]
        sizes, tops = [1] * (count + 1), list(range(count + 1))
        for blossom in range(count):
            sizes[parents[blossom]] += sizes[blossom]
        for blossom in range(count - 1, -1, -1):
            if 2 * sizes[blossom] >= sizes[parents[blossom]]:
                tops[blossom] = tops[parents[blossom]]
        return np.array(tops), np.array(parents)[tops]
