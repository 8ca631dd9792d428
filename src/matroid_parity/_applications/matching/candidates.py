"""The pairs of points that are worth a line: near ones at first, then those that a proof underprices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.control import Control
from ..._certificate.records import SCALE
from ..._model.integers import Array, batches
from .prices import Prices, Ruler
from .space import Space

_NEIGHBOURS = 26  # of each point, at first: evenly scattered points in the plane then mostly take one round
_COARSE_NEIGHBOURS = 4  # in each thinner sample
_THINNING = 4  # from one sample to the next
_ADDED = 200  # pairs that a leaf adds in a round

_LEAF = 40  # the most points in a leaf
_TREE_DIMENSIONS = 12  # in more, a tree finds neighbours no sooner than a scan
_CELLS = 2**18  # distances held at once
_PLENTY = 2000  # failing pairs, after which a leaf looks no further


class _Level(NamedTuple):
    """The nodes at one depth of the tree. Node i has the children 2i and 2i + 1."""

    starts: Array  # node i holds order[starts[i] : starts[i + 1]]
    low: Array  # with `high`, the corners of its box
    high: Array


class Candidates:
    """A k-d tree of the points' places."""

    def __init__(self, space: Space, control: Control) -> None:
        self._space, self._control = space, control
        count = len(space)
        self.order = np.arange(count)  # near points tend to be close in it
        self._levels: list[_Level] = []
        for depth in range(count.bit_length()):
            control.check()
            starts, places = np.arange(2**depth + 1) * count >> depth, space.places[self.order]
            low, high = (extreme.reduceat(places, starts[:-1]) for extreme in (np.minimum, np.maximum))
            if not depth or count > _LEAF << depth - 1:  # below the leaves, halving only refines the order
                self._levels.append(_Level(starts, low, high))
            nodes = np.arange(2**depth).repeat(np.diff(starts))
            along = places[np.arange(count), (high / 2 - low / 2).argmax(axis=1)[nodes]]
            self.order = self.order[np.lexsort((along, nodes))]

    def first(self) -> Array:
        """Pairs that hold a perfect matching, and often the best one, as rows of two points."""
        order = self.order
        _, firsts, kinds, copies = np.unique(
            self._space.points[order], return_index=True, return_inverse=True, return_counts=True, axis=0
        )
        parts = [np.column_stack([order[:-1], order[1:]]), _rings(order[np.argsort(kinds.ravel())], copies)]
        sample, wanted = order[np.sort(firsts)], _NEIGHBOURS  # copies would be each other's only neighbours
        if self._space.places.shape[1] == 2:
            parts.append(sample[_delaunay(self._space.places[sample])])
        while len(sample) > 1:  # neighbours in ever thinner samples bridge the gaps between clusters
            near = self._nearest(sample, min(wanted + 1, len(sample)))
            parts.append(np.column_stack([sample.repeat(near.shape[1]), sample[near.ravel()]]))
            sample, wanted = sample[::_THINNING], _COARSE_NEIGHBOURS
        return np.concatenate(parts)

    def _nearest(self, sample: Array, count: int) -> Array:
        """For each point of the sample, the places in it of its nearest, itself included."""
        from scipy.spatial import KDTree

        space, places = self._space, self._space.places[sample]
        use_tree = space.bounded and places.shape[1] <= _TREE_DIMENSIONS
        tree = KDTree(places) if use_tree else None
        near = np.empty((len(sample), count), dtype=np.int64)
        for batch in batches(len(sample), 2**10 if use_tree else 1 + _CELLS // len(sample)):
            self._control.check()
            if tree is not None:
                near[batch] = tree.query(places[batch], count, p=space.norm)[1]
            else:
                near[batch] = np.argpartition(space.between(sample[batch], sample), count - 1)[:, :count]
        return near.clip(max=len(sample) - 1)  # the tree finds none where distances overflow

    def underpriced(self, prices: Prices, ruler: Ruler, listed: Array) -> Array:
        """Some of the worst pairs that fail the test and are not `listed`; none only if there are none."""
        count, starts = len(self._space), self._levels[-1].starts
        keys = np.append(np.sort(listed[:, 0] * count + listed[:, 1]), count**2)
        found = [np.empty((0, 2), dtype=np.int64)]
        for leaf, others, shared in self._suspects(prices, ruler):
            first, failures = self.order[starts[leaf] : starts[leaf + 1]], []
            for batch in batches(len(others), _CELLS // _LEAF**2):
                self._control.check()
                stops = starts[others[batch] + 1]
                sizes = stops - starts[others[batch]]
                second = self.order[(stops - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum())]
                limits = SCALE * ruler.costs(self._space.between(first, second))
                reach = prices.heights[second] - 2 * shared[batch].repeat(sizes)
                rows, columns = np.nonzero(prices.heights[first, None] + reach > limits)
                u, v = first[rows], second[columns]
                excess = prices.of_pairs(u, v) - limits[rows, columns]
                wanted = np.minimum(u, v) * count + np.maximum(u, v)
                failed = np.flatnonzero((excess > 0) & (u != v))
                failed = failed[keys[np.searchsorted(keys, wanted[failed])] != wanted[failed]]
                if len(failed):
                    failures.append((u[failed], v[failed], excess[failed]))
                if sum(len(part[0]) for part in failures) > _PLENTY:
                    break
            if failures:
                found.append(_worst(*map(np.concatenate, zip(*failures, strict=True))))
        return np.concatenate(found)

    def _suspects(self, prices: Prices, ruler: Ruler) -> Iterator[tuple[int, Array, Array]]:
        """Each leaf, the leaves from it on that might fail with it, likeliest first, and their shared S."""
        leaves = self._levels[-1]
        tops = [np.maximum.reduceat(prices.heights[self.order], level.starts[:-1]) for level in self._levels]
        inner, last = prices.blossoms[self.order], leaves.starts[1:] - 1
        around = [inner[last]]  # by level and node: the smallest blossom that holds all its points
        for step in range(_LEAF):
            around[0] = prices.nesting.common(around[0], inner[np.minimum(leaves.starts[:-1] + step, last)])
        while len(around) < len(tops):
            around.insert(0, prices.nesting.common(around[0][0::2], around[0][1::2]))
        for batch in batches(len(last), 1 + 16 * _CELLS // leaves.low.size):
            leaf = np.arange(batch.start, batch.stop)
            node = np.zeros_like(leaf)
            for depth, level in enumerate(self._levels):
                if depth:
                    leaf, node = leaf.repeat(2), (2 * node[:, None] + (0, 1)).ravel()
                offsets = np.maximum(level.low[node] - leaves.high[leaf], leaves.low[leaf] - level.high[node])
                shared = prices.shared(around[-1][leaf], around[depth][node])
                limits = SCALE * ruler.costs(self._space.at_least(offsets.clip(0)))
                excess = tops[-1][leaf] + tops[depth][node] - 2 * shared - limits
                kept = (excess > 0) & (level.starts[node + 1] > leaves.starts[leaf])
                leaf, node, shared, excess = leaf[kept], node[kept], shared[kept], excess[kept]
            order = np.lexsort((-excess.astype(float), leaf))
            for group in np.split(order, np.flatnonzero(np.diff(leaf)) + 1) if len(leaf) else ():
                yield leaf[group[0]], node[group], shared[group]


def _rings(points: Array, sizes: Array) -> Array:
    """In each run of points, of these sizes, join each to the next two around a ring."""
    starts, sizes = (sizes.cumsum() - sizes).repeat(sizes), sizes.repeat(sizes)
    ahead = starts + (np.arange(len(points)) - starts + [[1], [2]]) % sizes
    return np.column_stack([np.tile(points, 2), points[ahead.ravel()]])


def _delaunay(places: Array) -> Array:
    """The sides of a triangulation, among which is the closest pair of any two neighbouring clusters."""
    from scipy.spatial import Delaunay, QhullError

    try:
        corners = Delaunay(places - places[0], qhull_options="QJ").simplices  # joggled: circles would be slow
    except (QhullError, ValueError):  # too few points, or too large for it
        return np.empty((0, 2), dtype=np.int64)
    return np.asarray(corners[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))


def _worst(u: Array, v: Array, excess: Array) -> Array:
    """Each u in turn adds its worst pair, until the leaf has enough.

    Ties are scattered, or all would choose the same partner.
    """
    order = np.lexsort(((u * 40503 + v) * 2654435761 % 1000003, -excess.astype(float), u))
    turns = np.arange(len(u)) - np.searchsorted(u[order], u[order])
    return np.column_stack([u, v])[order[np.argsort(turns, kind="stable")[:_ADDED]]]
