"""The test of the sleeping lines. It reads which entries of the matrix are not zero, but not their values.

A line passes if y(a) + y(b) - 2 S(a, b) is at most `SCALE` times its cost, for a proxy a of its first column
and a proxy b of its second. Here y is p + S, and S(a, b) sums q over the blossoms that hold both.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._base.control import Control
from .._certificate.costs import COARSE_BITS
from .._certificate.instance import Instance
from .._certificate.records import SCALE, Duals, Sleep
from .._model.integers import Array, batches, integer_array, magnitude, with_room
from .._model.sparse import columns_of, starts_of
from .potentials import Potentials
from .shape import demand

_LINES = 2**14  # in one batch
_PAIRS_A_LINE, _SPARE_PAIRS = 64, 2**22  # of proxies, that may be tried
# The y of a zero column, and of one that has no proxy. A sum with the second is above every cost; failing
# that, a sum with the first is below every cost.
_ZERO, _UNSPANNED = -(2**61), 2**62 - 1


def underpriced(
    instance: Instance,
    duals: Duals,
    sleep: Sleep,
    ray: bool,
    lines: Array | None = None,
    control: Control | None = None,
) -> Iterator[tuple[Array, Array]]:
    """In batches, exactly those sleeping lines, of all or of `lines`, that fail the test.

    With each comes a rough measure of how far it fails: infinite if one of its columns has no proxy.
    Each step is dearer than the last, and sees only the lines that have not yet passed.
    """
    control, costs = control or Control(), instance.costs
    proxies = _Proxies(instance, duals, sleep, 0 if ray else costs.shift, control)
    blur = SCALE * (costs.blur + 2)  # how far rounding can raise the excess of a line
    asleep = np.ones(len(costs), dtype=bool)
    asleep[sleep.awake] = False
    for batch in batches(len(costs) if lines is None else len(lines), _LINES):
        control.check()
        chosen = batch if lines is None else lines[batch]
        first, second = proxies.groups(chosen)
        limits = (
            np.zeros_like(first) if ray else SCALE * (costs.coarse[chosen] >> proxies.shift - costs.shift)
        )
        prices = proxies.coarse.least.take(first) + proxies.coarse.least.take(second)
        left = np.flatnonzero((prices > limits) & asleep[chosen])
        left = left[proxies.likeliest_prices(first.take(left), second.take(left)) > limits.take(left)]
        if not len(left):
            continue
        first, second, limits = first[left], second[left], limits[left]
        unspanned = prices[left] >= _UNSPANNED + _ZERO
        excess = np.where(unspanned, _UNSPANNED, proxies.prices(proxies.coarse, first, second)) - limits
        left, failed = left + batch.start if lines is None else lines[batch][left], excess > 0
        if proxies.shift and len(close := np.flatnonzero(failed & (excess <= blur))):
            limits = np.zeros_like(close) if ray else SCALE * costs.exact(left[close])
            failed[close] = proxies.prices(proxies.exact, first[close], second[close]) > limits
        if failed.any():
            yield left[failed], np.where(unspanned, np.inf, excess)[failed]


class _Values(NamedTuple):
    heights: Array  # y, by proxy
    sums: Array  # S, by blossom
    least: Array  # by group: the least y, that of the free proxy included


class _Proxies:
    """The proxies in groups: one for each row, one for each column that they name, and two empty ones,
    for the other long columns and for the zero columns.

    Their numbers are kept `exact`, and `coarse`: as int64 in units of 2^shift, rounded so that prices rise.
    """

    def __init__(self, instance: Instance, duals: Duals, sleep: Sleep, shift: int, control: Control) -> None:
        self._matrix, self._control, self._innermost = instance.columns, control, sleep.innermost
        self._pairs_left = _PAIRS_A_LINE * len(instance.costs) + _SPARE_PAIRS
        rows = instance.columns.rows
        self._named = np.unique(sleep.vectors[sleep.vectors >= rows]) - rows
        firsts = np.searchsorted(sleep.vectors, np.concatenate([np.arange(rows), rows + self._named]))
        self._starts = np.append(firsts, [len(sleep.vectors)] * 2)
        self._counts = np.diff(self._starts, append=len(sleep.vectors))
        groups = np.repeat(np.arange(len(self._counts)), self._counts)

        potentials = Potentials(duals)
        self._nesting = potentials.nesting
        free = potentials.free_level(rows, 2 * len(sleep.awake) + (instance.sizes is not None) * rows)
        largest = magnitude(sleep.potentials) + magnitude(potentials.sums) + abs(free or 0)
        sums = with_room(potentials.sums, 8 * largest)
        heights = with_room(sleep.potentials, 8 * largest) + sums[sleep.innermost]
        least = np.full(len(self._starts), largest if free is None else free, dtype=heights.dtype)
        np.minimum.at(least, groups, heights)
        self.exact = _Values(heights, sums, least)

        self.shift = shift = max(shift, largest.bit_length() - COARSE_BITS)
        heights, sums, least = map(integer_array, (-(-heights >> shift), sums >> shift, -(-least >> shift)))
        if free is None:
            least[self._counts == 0] = _UNSPANNED
        least[-1] = _ZERO
        self.coarse = _Values(heights, sums, least)

        # By group, the y and the blossom of its likeliest proxy: the deepest of those with the least y.
        held = self._counts > 0
        likeliest = np.lexsort((-sums[sleep.innermost], heights, groups))[self._starts[held]]
        self._height, self._blossom = least.copy(), np.full(len(least), -1)
        self._height[held], self._blossom[held] = heights[likeliest], sleep.innermost[likeliest]

    def groups(self, lines: Array | slice) -> tuple[Array, Array]:
        """The groups of the first and of the second columns of these lines."""
        matrix = self._matrix
        columns = slice(2 * lines.start, 2 * lines.stop) if isinstance(lines, slice) else columns_of(lines)
        starts, stops = matrix.starts[columns], matrix.starts[1:][columns]
        if isinstance(columns, slice) and stops[-1] - starts[0] == len(starts) and (starts < stops).all():
            groups = matrix.indices[starts[0] : stops[-1]]
        else:
            groups = np.where(starts < stops, len(self._starts) - 2, len(self._starts) - 1)
            if len(self._named):
                numbers = np.r_[columns]
                places = np.searchsorted(self._named, numbers).clip(max=len(self._named) - 1)
                np.copyto(
                    groups, matrix.rows + places, where=(self._named[places] == numbers) & (starts < stops)
                )
            single = stops - starts == 1
            groups[single] = matrix.indices[starts[single]]
        return groups[0::2].astype(np.int64), groups[1::2].astype(np.int64)

    def likeliest_prices(self, first: Array, second: Array) -> Array:
        """The coarse prices of lines whose columns are in these groups, by one pair of proxies each."""
        common = self._nesting.common(self._blossom.take(first), self._blossom.take(second))
        return np.asarray(
            self._height.take(first) + self._height.take(second) - 2 * self.coarse.sums.take(common)
        )

    def prices(self, values: _Values, first: Array, second: Array) -> Array:
        """The same, by the best of all pairs. Outside the blossoms, the least y are the best."""
        prices: Array = values.least[first] + values.least[second]
        starts = starts_of(self._counts[first] * self._counts[second] * (len(values.sums) > 1))
        self._pairs_left -= int(starts[-1])
        demand(self._pairs_left >= 0, "size", "there are more pairs of proxies than the lines could need")
        for batch in batches(starts[-1]):
            self._control.check()
            lines = np.repeat(np.arange(len(first)), np.diff(starts.clip(batch.start, batch.stop)))
            one, other = np.divmod(
                np.arange(batch.start, batch.stop) - starts[lines], self._counts[second[lines]]
            )
            one, other = one + self._starts[first[lines]], other + self._starts[second[lines]]
            common = self._nesting.common(self._innermost[one], self._innermost[other])
            np.minimum.at(
                prices, lines, values.heights[one] + values.heights[other] - 2 * values.sums[common]
            )
        return prices
