"""The solver's test of the sleeping lines, by which it chooses those to wake.

The verifier makes the same test with code of its own, so a line that is missed here is found there.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np

from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import SCALE, Sleep
from .._model.integers import Array, batches, integer_array, magnitude, with_room
from .levels import Levels

_NO_PROXY, _ZERO = 0, 1  # the groups of a vector that has no proxy, and of the zero vector


class Pricer:
    """With y = p + S, a line asks for y(a) + y(b) less twice the S that they share, by the best proxies a and
    b of its columns. It is underpriced if that passes `SCALE` times its cost.

    The proxies of one vector are a group.
    """

    def __init__(self, instance: Instance, levels: Levels, sleep: Sleep, ray: bool, control: Control) -> None:
        self._matrix, self._costs, self._ray, self._control = instance.columns, instance.costs, ray, control
        rows, self._levels = instance.columns.rows, levels
        self._free = levels.free(rows, 2 * len(sleep.awake) + (0 if instance.sizes is None else rows))
        vectors, firsts, counts = np.unique(sleep.vectors, return_index=True, return_counts=True)
        self._group = np.zeros(self._matrix.rows + self._matrix.width + 1, dtype=np.int32)
        self._group[vectors], self._group[-1] = 2 + np.arange(len(vectors)), _ZERO
        self._firsts, self._counts, self._homes = (
            np.pad(firsts, (2, 0)),
            np.pad(counts, (2, 0)),
            sleep.innermost,
        )

        # Beyond every y and cost. A zero column always passes by it, unless its mate has no proxy.
        far = 1 + magnitude(sleep.potentials) + self._levels.largest + SCALE * self._costs.largest
        self._heights = with_room(sleep.potentials, 8 * far) + self._levels.sums[sleep.innermost]
        self._least = np.full(
            len(self._counts), 3 * far if self._free is None else self._free, self._heights.dtype
        )
        np.minimum.at(self._least, self._group[sleep.vectors], self._heights)
        self._least[_ZERO] = -2 * far
        self._shift = max(self._costs.shift, far.bit_length() - 60)
        self._rounded_up = integer_array(-(-self._least >> self._shift))

    def suspects(self, lines: Array) -> Array:
        """Those of the lines that their columns' least y and the leading bits of their costs do not pass."""
        found = [lines[:0]]
        for batch in batches(len(lines)):
            self._control.check()
            some = lines[batch]
            asked = self._rounded_up.take(self._groups(2 * some)) + self._rounded_up.take(
                self._groups(2 * some + 1)
            )
            costs = 0 if self._ray else self._costs.coarse.take(some) >> self._shift - self._costs.shift
            found.append(some[asked > SCALE * costs])
        return np.concatenate(found)

    def underpriced(self, lines: Array) -> Iterator[tuple[Array, Array]]:
        """In batches, just those that fail, and roughly how far: infinitely if a column has no proxy."""
        for batch in batches(len(lines)):
            self._control.check()
            some = lines[batch]
            first, second = self._groups(2 * some), self._groups(2 * some + 1)
            excess = self._asked(first, second) - (0 if self._ray else SCALE * self._costs.exact(some))
            failed = np.flatnonzero(excess > 0)
            unspanned = (np.minimum(first, second)[failed] == _NO_PROXY) & (self._free is None)
            yield some[failed], np.where(unspanned, np.inf, (excess[failed] >> self._shift).astype(float))

    def asked(self, lines: Array) -> Array:
        return self._asked(self._groups(2 * lines), self._groups(2 * lines + 1))

    def _groups(self, columns: Array) -> Array:
        matrix = self._matrix
        starts = matrix.starts.take(columns)
        lengths = matrix.starts[1:].take(columns) - starts
        vectors = np.where(lengths > 0, matrix.rows + columns, -1)
        single = np.flatnonzero(lengths == 1)
        vectors[single] = matrix.indices.take(starts.take(single))
        return self._group.take(vectors)

    def _asked(self, first: Array, second: Array) -> Array:
        asked: Array = self._least.take(first) + self._least.take(second)
        if len(self._levels.sums) == 1:  # without blossoms, the least y are the best
            return asked
        ones, others = self._counts.take(first), self._counts.take(second)
        for one, other in product(range(ones.max()), range(others.max())):
            lines = np.flatnonzero((one < ones) & (other < others))
            a, b = self._firsts.take(first[lines]) + one, self._firsts.take(second[lines]) + other
            shared = self._levels.shared(self._homes.take(a), self._homes.take(b))
            asked[lines] = np.minimum(
                asked[lines], self._heights.take(a) + self._heights.take(b) - 2 * shared
            )
        return asked
