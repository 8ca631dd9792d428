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
from .._certificate.potentials import Potentials
from .._certificate.records import SCALE, Duals, Sleep
from .._certificate.sparse import columns_of, starts_of
from .._model.integers import Array, batches, integer_array, magnitude, with_room

_LINES = 2**14  # in one batch
# The y of a zero column, and of one that has no proxy. A sum with the second passes every cost; failing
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
    """
    control, costs = control or Control(), instance.costs
    proxies = _Proxies(instance, duals, sleep, control)
    own_shift = 0 if ray else costs.shift
    shift = max(own_shift, proxies.largest.bit_length() - COARSE_BITS)
    coarse = proxies.coarse(shift)
    blur = SCALE * (costs.blur + 2)  # how far rounding can raise the excess of a line
    asleep = np.ones(len(costs), dtype=bool)
    asleep[sleep.awake] = False
    for batch in batches(len(costs) if lines is None else len(lines), _LINES):
        control.check()
        chosen = batch if lines is None else lines[batch]
        groups = proxies.groups(chosen)
        ends = coarse.least.take(groups)
        prices = ends[0::2] + ends[1::2]
        limits = np.zeros_like(prices) if ray else SCALE * (costs.coarse[chosen] >> shift - own_shift)
        left = np.flatnonzero((prices > limits) & asleep[chosen])
        if not len(left):
            continue
        first, second, limits = groups[2 * left], groups[2 * left + 1], limits[left]
        unspanned = prices[left] >= _UNSPANNED + _ZERO
        excess = proxies.prices(coarse, first, second, np.where(unspanned, 0, prices[left]), limits) - limits
        left = left + batch.start if lines is None else lines[batch][left]
        failed = unspanned | (excess > 0)
        if shift and len(close := np.flatnonzero(failed & ~unspanned & (excess <= blur))):
            first, second, exact = first[close], second[close], proxies.exact
            limits = np.zeros_like(close) if ray else SCALE * costs.exact(left[close])
            prices = proxies.prices(exact, first, second, exact.least[first] + exact.least[second], limits)
            failed[close] = prices > limits
        if failed.any():
            yield left[failed], np.where(unspanned, np.inf, excess)[failed]


class _Values(NamedTuple):
    """The numbers of the test: exact, or in coarser units and rounded so that prices rise."""

    heights: Array  # y, by proxy
    sums: Array  # S, by blossom
    least: Array  # by group: the least y, that of the free proxy included


class _Proxies:
    """The proxies in groups: one for each row, one for each column that they name, and two empty ones,
    for the other long columns and for the zero columns."""

    def __init__(self, instance: Instance, duals: Duals, sleep: Sleep, control: Control) -> None:
        self._matrix, self._control = instance.columns, control
        rows = instance.columns.rows
        potentials = Potentials(duals)
        self._nesting = potentials.nesting
        free = potentials.free_level(rows, 2 * len(sleep.awake) + (instance.sizes is not None) * rows)
        self.largest = magnitude(sleep.potentials) + magnitude(potentials.sums) + abs(free or 0)
        sums = with_room(potentials.sums, 8 * self.largest)
        heights = with_room(sleep.potentials, 8 * self.largest) + sums[sleep.innermost]

        self._named = np.unique(sleep.vectors[sleep.vectors >= rows]) - rows
        vectors = np.concatenate([np.arange(rows), rows + self._named])
        self._starts = np.append(np.searchsorted(sleep.vectors, vectors), [len(heights)] * 2)
        self._counts = np.diff(self._starts, append=len(heights))
        self._spanned = (self._counts > 0) | (free is not None)
        self._innermost = sleep.innermost
        least = np.full(len(self._starts), self.largest if free is None else free, dtype=heights.dtype)
        np.minimum.at(least, np.repeat(np.arange(len(least)), self._counts), heights)
        self.exact = _Values(heights, sums, least)

    def coarse(self, shift: int) -> _Values:
        heights, sums, least = self.exact
        values = _Values(*map(integer_array, (-(-heights >> shift), sums >> shift, -(-least >> shift))))
        values.least[~self._spanned] = _UNSPANNED
        values.least[-1] = _ZERO
        return values

    def groups(self, lines: Array | slice) -> Array:
        """The group of each column of these lines."""
        matrix = self._matrix
        columns = slice(2 * lines.start, 2 * lines.stop) if isinstance(lines, slice) else columns_of(lines)
        starts = matrix.starts[columns]
        lengths = matrix.starts[1:][columns] - starts
        single = lengths == 1
        if isinstance(columns, slice):
            if single.all():
                return matrix.indices[starts[0] : starts[-1] + 1]
            columns = np.arange(columns.start, columns.stop)
        groups = np.where(lengths, len(self._starts) - 2, len(self._starts) - 1)
        if len(self._named):
            places = np.searchsorted(self._named, columns).clip(max=len(self._named) - 1)
            np.copyto(groups, matrix.rows + places, where=(self._named[places] == columns) & (lengths > 0))
        groups[single] = matrix.indices[starts[single]]
        return groups

    def prices(self, values: _Values, first: Array, second: Array, prices: Array, limits: Array) -> Array:
        """Lower the prices of some lines, whose columns are in these groups, by trying pairs of proxies.

        One pair is tried first, and all the others only where the price stays above the limit.
        """
        if not (len(values.heights) and len(values.sums) > 1):  # outside blossoms, the least y are the best
            return prices
        counts = self._counts.take(second)
        pairs = self._counts.take(first) * counts
        first, second = self._starts.take(first), self._starts.take(second)
        found = self._price(values, first * (pairs > 0), second * (pairs > 0))
        np.minimum(prices, found, out=prices, where=pairs > 0)
        lines = np.flatnonzero((pairs > 1) & (prices > limits))
        starts = starts_of(pairs[lines])
        for batch in batches(starts[-1]):
            self._control.check()
            tries = np.arange(batch.start, batch.stop)
            places = np.searchsorted(starts, tries, side="right") - 1
            line = lines[places]
            one, other = np.divmod(tries - starts[places], counts[line])
            np.minimum.at(prices, line, self._price(values, first[line] + one, second[line] + other))
        return prices

    def _price(self, values: _Values, first: Array, second: Array) -> Array:
        common = self._nesting.common(self._innermost.take(first), self._innermost.take(second))
        return np.asarray(
            values.heights.take(first) + values.heights.take(second) - 2 * values.sums.take(common)
        )
