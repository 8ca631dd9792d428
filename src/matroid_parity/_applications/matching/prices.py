"""What a proof for some pairs of points asks of all the others, and the check that they comply.

The pair uv may be left out of the problem if y(u) + y(v) - 2 S(u, v) is at most `SCALE` times its cost, as
for any sleeping line. docs/matching.md has the argument.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._base.control import Control
from ..._certificate.potentials import Potentials
from ..._certificate.records import SCALE, Proof
from ..._model.integers import Array, integer_array, magnitude, with_room
from ..shared.checks import demand
from .space import Space

_BLOCK = 2**14  # pairs that are priced one by one sooner than divided


class Ruler(NamedTuple):
    """A pair's cost: its distance in units of 2^exponent, rounded up, but at most `ceiling`."""

    exponent: int
    ceiling: int

    def costs(self, distances: Array) -> Any:
        with np.errstate(over="ignore"):
            return np.ceil(np.ldexp(distances, -self.exponent).clip(max=self.ceiling)).astype(np.int64)


class Prices:
    """For each point, y and the smallest blossom of two proxies, which are mostly the same.

    One is the cheapest towards the points of its own blossom, and gives `heights` and `blossoms`. The other
    is the cheapest towards those outside. A point that has none takes the free proxy.
    """

    def __init__(self, proof: Proof, rows: int, is_set: bool) -> None:
        sleep, potentials = proof.sleep, Potentials(proof.duals)
        demand(sleep is not None, "its proof has no prices for the pairs that it leaves out")
        assert sleep is not None
        free = potentials.free_level(rows, 2 * len(sleep.awake) + is_set * rows)
        demand(free is not None, "its proof does not span every point")
        assert free is not None
        self.nesting = potentials.nesting
        largest = 8 * (magnitude(potentials.sums) + magnitude(sleep.potentials) + abs(free))
        self.sums = with_room(potentials.sums, largest)
        self._heights = np.tile(with_room(integer_array([free]), largest), (2, rows))
        self._blossoms = np.full((2, rows), -1)
        held = self.sums[sleep.innermost]
        inner, outer = sleep.potentials - held, sleep.potentials + held
        for side, best_first in enumerate([np.lexsort((outer, inner)), np.lexsort((inner, outer))]):
            points, firsts = np.unique(sleep.vectors[best_first], return_index=True)
            points, proxies = points[points < rows], best_first[firsts[points < rows]]
            self._heights[side, points] = outer[proxies]
            self._blossoms[side, points] = sleep.innermost[proxies]
        self.heights, self.blossoms = self._heights[0], self._blossoms[0]

    def shared(self, first: Array, second: Array) -> Array:
        """S, for each pair of blossoms."""
        return self.sums.take(self.nesting.common(first, second))

    def of_pairs(self, first: Array, second: Array) -> Array:
        """The least y(a) + y(b) - 2 S(a, b), for each pair of points."""
        shared = self.shared(self._blossoms[:, None, first], self._blossoms[:, second])
        prices = self._heights[:, None, first] + self._heights[:, second] - 2 * shared
        return np.asarray(prices.min(axis=(0, 1)))


def check_all_pairs(space: Space, ruler: Ruler, prices: Prices, listed: Array, control: Control) -> None:
    """Demand that every pair passes, or is among the problem's own: the rows (u, v) of `listed`, with u < v.

    Halve the points again and again. Between two parts, drop each point that is too far from the other's box
    to fail with any point in it. The search for candidates shares none of this.
    """
    keys = np.append(np.sort(listed[:, 0] * len(space) + listed[:, 1]), len(space) ** 2)

    def halves(part: Array) -> list[Array]:
        places = space.places[part]
        order = np.argpartition(places[:, np.ptp(places, axis=0).argmax()], len(part) // 2)
        return np.split(part[order], [len(part) // 2])

    def within_reach(part: Array, other: Array, shared: int) -> Array:
        places, box = space.places[part], space.places[other]
        offsets = np.maximum(box.min(axis=0) - places, places - box.max(axis=0)).clip(0)
        most = prices.heights[part] + (prices.heights[other].max() - 2 * shared)
        return np.asarray(part[most > SCALE * ruler.costs(space.at_least(offsets))])

    def check_block(first: Array, second: Array, shared: int) -> None:
        limits = SCALE * ruler.costs(space.between(first, second))
        rows, columns = np.nonzero(
            (prices.heights[first] - 2 * shared)[:, None] + prices.heights[second] > limits
        )
        failed = prices.of_pairs(first[rows], second[columns]) > limits[rows, columns]
        u, v = np.sort([first[rows[failed]], second[columns[failed]]], axis=0)
        wanted = u * len(space) + v
        for k in np.flatnonzero((u != v) & (keys[np.searchsorted(keys, wanted)] != wanted))[:1]:
            demand(False, f"its proof does not cover the pair of points {u[k]} and {v[k]}")

    everything = np.arange(len(space))
    stack = [(everything, everything)]
    while stack:
        control.check()
        first, second = stack.pop()
        blossoms = prices.blossoms[np.concatenate([first, second])]
        shared = int(prices.shared(blossoms, blossoms[:1]).min())
        if first is not second:
            first = within_reach(first, second, shared)
            if not len(first) or not len(second := within_reach(second, first, shared)):
                continue
        if len(first) * len(second) <= _BLOCK:
            check_block(first, second, shared)
        elif first is second:
            low, high = halves(first)
            stack += [(low, low), (high, high), (low, high)]
        else:
            smaller, larger = sorted((first, second), key=len)
            stack += [(smaller, half) for half in halves(larger)]
