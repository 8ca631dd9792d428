"""Every pair whose duals pass its cost, found without a look at most pairs.

With heights y, and S(u, v) the sum of the duals of the odd sets around both, a pair fails if
y(u) + y(v) - 2 S(u, v) is more than `SCALE` times its cost.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...._base.control import Control
from ...._certificate.records import SCALE
from ...._model.integers import Array, magnitude, with_room
from ...._verify.nesting import Nesting
from ..pool import APART, Pool, Ruler
from .floors import Floors

_BLOCK = 2**14  # pairs that are tested one by one sooner than divided, for each of up to 16 coordinates


class Heights:
    """By node: y, and its smallest odd set."""

    def __init__(self, values: Array, innermost: Array, nesting: Nesting) -> None:
        self.largest = 2 * (magnitude(values) + magnitude(nesting.sums))  # of a sum for two nodes
        self.values, self._doubled = (with_room(part, self.largest) for part in (values, nesting.sums))
        self._doubled = 2 * self._doubled
        self._innermost, self._nesting = innermost, nesting

    def sums(self, first: Any, second: Any) -> Array:
        """y(u) + y(v) - 2 S(u, v)."""
        total = self.values[first] + self.values[second]
        if len(self._doubled) > 1:
            total -= self._doubled[self._nesting.common(self._innermost[first], self._innermost[second])]
        return np.asarray(total)

    def extremes(self, nodes: Array, starts: Array) -> tuple[Array, Array]:
        """For each run of nodes: a highest one, a; and b, another if there is one, with its greatest sum.

        Any node u has its greatest sum in the run with a or b. For take v there. If S(u, v) >= S(u, a), then
        a is no worse. If not, S(u, v) = S(a, v), so b is no worse, unless S(u, b) > S(a, b) = S(u, a), and
        then a is no worse than b was with a.
        """
        sizes = np.diff(starts, append=len(nodes))
        tops = nodes[_first_greatest(self.values[nodes], starts, sizes)]
        sums = self.sums(tops.repeat(sizes), nodes)
        sums[nodes == tops.repeat(sizes)] = sums.min(initial=0) - 1
        return tops, nodes[_first_greatest(sums, starts, sizes)]

    def greatest(self, some: Array, others: Array) -> Any:
        """For each of `some`, its greatest sum with any of `others`, by way of their extremes."""
        top = others[[self.values[others].argmax()]]
        far = others[[self.sums(top, others).argmax()]]
        return self.sums(some, np.array([top, far])).max(axis=0)


def _first_greatest(values: Array, starts: Array, sizes: Array) -> Array:
    places = np.flatnonzero(values == np.maximum.reduceat(values, starts).repeat(sizes))
    return places[places.searchsorted(starts)]


def allowed(pool: Pool, first: Array, second: Array) -> Array:
    """Whether the marks let these rows pair. The two arrays broadcast."""
    verdict = np.ones(np.broadcast_shapes(first.shape, second.shape), dtype=bool)
    for values, gap in pool.marks:
        differences = np.abs(values[first] - values[second])
        verdict &= differences > 0 if gap == APART else differences <= gap
    return verdict


class Sweep:
    """Halve the nodes again and again. Between two parts, drop each node that can fail with none across."""

    def __init__(self, pool: Pool, rows: Array, ruler: Ruler, heights: Heights) -> None:
        self._pool, self._rows, self._ruler, self._heights = pool, rows, ruler, heights
        self._floors = Floors(pool.space)
        self._coordinates = self._floors.coordinates[rows]
        self._marks = [(values[rows], gap) for values, gap in pool.marks]

    def suspects(self, nodes: Array, control: Control) -> Iterator[tuple[Array, Array]]:
        """Batches of pairs of `nodes` that the marks allow. Among them is every one that `fails`."""
        stack = [(nodes, nodes)] if len(nodes) else []
        while stack:
            control.check()
            with np.errstate(over="ignore", invalid="ignore"):
                first, second = stack.pop()
                if first is not second:
                    first = self._within_reach(first, second)
                    if not len(first) or not len(second := self._within_reach(second, first)):
                        continue
                if len(first) * len(second) <= _BLOCK * min(self._coordinates.shape[1], 16):
                    u, v = self._in_block(first, second)
                elif first is second:
                    low, high = self._halves(first)
                    stack += [(low, low), (high, high), (low, high)]
                    continue
                else:
                    smaller, larger = sorted((first, second), key=len)
                    stack += [(smaller, half) for half in self._halves(larger)]
                    continue
            if len(u):
                yield u, v

    def _halves(self, part: Array) -> tuple[Array, Array]:
        """By a mark that keeps many of them from each other, or else along the longest side."""
        for values, gap in self._marks:
            own = values[part]
            middle = np.partition(own, len(own) // 2)[len(own) // 2]
            below, above = own < middle, own > middle
            lower = below if below.sum() >= above.sum() else ~above
            if gap == APART:
                if len(own) / 4 < (own == middle).sum() < len(own):
                    return part[own == middle], part[own != middle]
            elif own.max() - own.min() > 2 * gap:
                return part[lower], part[~lower]
        coordinates = self._coordinates[part]
        order = coordinates[:, np.ptp(coordinates, axis=0).argmax()].argpartition(len(part) // 2)
        return part[order[: len(part) // 2]], part[order[len(part) // 2 :]]

    def _within_reach(self, part: Array, other: Array) -> Array:
        for values, gap in self._marks:
            own, low, high = values[part], values[other].min(), values[other].max()
            part = part[
                (own != low) | (own != high) if gap == APART else np.maximum(low - own, own - high) <= gap
            ]
        if not len(part):
            return part
        box = self._coordinates[other]
        floors = self._floors.to_box(self._coordinates[part], box.min(axis=0), box.max(axis=0))
        return np.asarray(part[floors <= self._radii(self._heights.greatest(part, other))])

    def fails(self, sums: Array, distances: Array) -> Any:
        return (sums > SCALE * self._ruler.costs(distances)) & (distances <= self._pool.reach)

    def _radii(self, sums: Array) -> Array:
        """No pair with such a sum fails at a greater distance. Rounding to a double keeps that order."""
        exponent, ceiling = self._ruler
        radii = np.ldexp(np.clip(sums, 0, SCALE * ceiling).astype(float) / SCALE, exponent)
        radii[sums > SCALE * ceiling] = np.inf
        radii[sums <= 0] = -1
        return np.asarray(np.minimum(radii, self._pool.reach))

    def _in_block(self, first: Array, second: Array) -> tuple[Array, Array]:
        heights, rows = self._heights, self._rows
        floors = self._floors.block(rows[first], rows[second])
        # No sum passes either node's greatest, so most pairs are cleared before their own sum is made.
        doubtful = floors <= self._radii(heights.greatest(first, second))[:, None]
        i, j = np.divmod(np.flatnonzero(doubtful), len(second))
        u, v = first[i], second[j]
        kept = allowed(self._pool, rows[u], rows[v]) & (u != v)
        u, v, floors = u[kept], v[kept], floors[i[kept], j[kept]]
        kept = self.fails(heights.sums(u, v), floors)
        return u[kept], v[kept]
