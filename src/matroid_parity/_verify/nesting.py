"""The tree of the blossoms, and sums of their duals along it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .._model.integers import Array, integer_array


class Nesting:
    """Blossoms come before their parents. The number -1, and the number after the last, stand for none."""

    def __init__(self, parents: Array, blossom_duals: Array) -> None:
        self._parents: list[int] = parents.tolist()
        sums = [*blossom_duals.tolist(), 0]
        for blossom in reversed(range(len(parents))):
            sums[blossom] += sums[self._parents[blossom]]
        self.sums = integer_array(sums)  # S, by blossom: its q, and those of the blossoms around it

    def shared(self, first: Array, second: Array) -> Array:
        """For each pair of blossoms, the sum of q over the blossoms that hold both."""
        return self.sums.take(self.common(first, second) if self._parents else first)

    def common(self, first: Array, second: Array) -> Array:
        """For each pair of blossoms, the smallest blossom that holds both.

        Of the blossoms that follow one of the two in preorder, up to the other, that is the latest parent.
        """
        places, latest, from_start, from_stop = self._preorder
        first, second = places.take(first), places.take(second)
        start, apart = np.minimum(first, second), np.abs(first - second)
        halves = latest.take(start + from_start.take(apart)), latest.take(start + from_stop.take(apart))
        return np.asarray(np.maximum(*halves))

    @cached_property
    def _preorder(self) -> tuple[Array, Array, Array, Array]:
        """The place of each blossom; a table, flattened; and, by the distance of two places, how far
        from the first of them the table has the two runs that cover the places between.

        Row 0 has the blossom at each place, and row k the latest parent of the 2^(k-1) places after it.
        """
        parents, count = self._parents, len(self._parents) + 1
        sizes = [1] * count
        for blossom, parent in enumerate(parents):
            sizes[parent] += sizes[blossom]
        places, free = [0] * count, [1] * count
        for blossom in reversed(range(count - 1)):
            places[blossom] = free[parents[blossom]]
            free[blossom] = places[blossom] + 1
            free[parents[blossom]] += sizes[blossom]
        latest = np.zeros((count.bit_length() + 1, count), dtype=np.int32)
        latest[0, places] = np.arange(count)
        latest[1, :-1] = integer_array(parents)[latest[0, 1:]] % count
        for row in range(2, len(latest)):
            half = 1 << (row - 2)
            latest[row, :-half] = np.maximum(latest[row - 1, :-half], latest[row - 1, half:])
        apart = np.arange(count)
        rows = np.searchsorted(1 << np.arange(len(latest)), apart, side="right")
        return np.array(places), latest.ravel(), rows * count, rows * count + apart - (1 << rows >> 1)
