"""For some kinds of row, the nearest allowed kinds, or those whose lines may be the most underpriced."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .... import _nearby
from ...._base.control import Control
from ...._certificate.records import SCALE
from ...._model.integers import Array, batches, magnitude, with_room
from ..pool import HIGHEST_CEILING, Nodes, Ruler
from .kinds import Kinds
from .places import Metric, places_of

if TYPE_CHECKING:
    from ...._solve.edmonds import Prices

_CELLS = 2**17  # distances held at once
_LOW_BITS = 50
_PLENTY = 2**31 - 1


class Nearby:
    """A k-d tree of a `sample` of the kinds. It knows the marks and the reach, but no forbidden pair."""

    def __init__(self, nodes: Nodes, kinds: Kinds, rows: Array, metric: Metric | None, sample: Array) -> None:
        self._nodes, self._kinds, self._rows, self._metric, self._sample = nodes, kinds, rows, metric, sample
        pool = nodes.pool
        gaps = [mark.gap for mark in pool.marks]
        self._search = _nearby.Search(rows[sample], gaps, pool.reach, *(metric or Metric()))
        self.order = sample[self._search.order()]  # near kinds tend to be close in it

    @classmethod
    def of_all(cls, nodes: Nodes, kinds: Kinds) -> Nearby:
        places, metric = places_of(nodes.pool.space)
        rows = np.column_stack([places, *(mark.values for mark in nodes.pool.marks)])[kinds.rows]
        return cls(nodes, kinds, np.ascontiguousarray(rows), metric, np.arange(kinds.placed))

    def thinned(self, step: int) -> Nearby:
        return Nearby(self._nodes, self._kinds, self._rows, self._metric, self.order[::step])

    def set_duals(self, prices: Prices, ruler: Ruler) -> Array:
        """Returns, by kind, the two nodes among which any node has its worst line: see nearby/duals.hpp."""
        nodes, order = self._nodes, self._kinds.nodes
        heights, duals = prices.potentials[order], prices.blossom_duals
        if prices.ray:  # so that any excess passes every cost, and the nearest come first
            steep = 2 * SCALE * HIGHEST_CEILING
            heights, duals = heights.astype(object) * steep, duals.astype(object) * steep
        else:  # so that the distance alone is left to pay
            reward, allowance = SCALE * nodes.reward(ruler), SCALE // 2 * nodes.pool.allowance
            heights = with_room(heights, magnitude(heights) + reward + allowance) - allowance
            heights[nodes.needed[order]] += reward
        innermost, starts, parents = (
            numbers.astype(np.int32)
            for numbers in (prices.innermost[order], self._kinds.starts, prices.parents)
        )
        chosen = self._search.set_duals(_in_two(heights), innermost, starts, parents, _in_two(duals), *ruler)
        return order[chosen].reshape(-1, 2)

    def begin_round(self, room: int | None = None, onward: bool = False) -> None:
        """Until the next round, a kind is found only `room` times for each of its nodes."""
        times = np.minimum((room or _PLENTY) * self._kinds.sizes[self.order], _PLENTY)
        self._search.begin_round(times.astype(np.int32), onward)

    def passes_over_some(self) -> bool:
        return self._search.passes_over_some()

    def partners(
        self, positions: Array, wanted: Array, control: Control, exact: bool = False
    ) -> tuple[Array, Array]:
        """For the kind at each position of `order`: how many partners it has found; and those, best first.

        With `exact`, every distance is measured, and otherwise it is only bounded.
        """
        positions, wanted = positions.astype(np.int32), np.minimum(wanted, len(self.order)).astype(np.int32)
        if not len(positions):
            return wanted, positions
        if self._metric and not exact:
            counts, found = self._search.partners(positions, wanted, None, control.check)
            return counts, self._sample[found]
        parts = []
        for batch in batches(len(positions), 1 + _CELLS // len(self.order)):
            control.check()
            distances = self._distances(positions[batch])
            parts.append(self._search.partners(positions[batch], wanted[batch], distances, control.check))
        counts, found = map(np.concatenate, zip(*parts, strict=True))
        return counts, self._sample[found]

    def _distances(self, positions: Array) -> Array:
        """One that is not finite counts as 0, so that its pair is found, measured again and refused."""
        rows = self._kinds.rows[self.order]
        distances = self._nodes.pool.space.between(rows[positions], rows)
        if not math.isfinite(distances.max()):
            distances[~np.isfinite(distances)] = 0
        return np.ascontiguousarray(distances)


def lonely_rows(nodes: Nodes, control: Control) -> Array:
    """The rows that have no allowed partner. No pair may be required."""
    kinds = Kinds(nodes)
    nearby, positions = Nearby.of_all(nodes, kinds), np.arange(kinds.placed)
    nearby.begin_round()
    has_partner = np.zeros(kinds.placed, dtype=bool)
    has_partner[kinds.inner_links().tails] = True
    for exact in (False, True):  # by its bound alone, a pair just past the reach may seem allowed
        askers = nearby.order[positions]
        counts, found = nearby.partners(positions, wanted := 1 + kinds.bans[askers], control, exact)
        has_partner[kinds.links(askers.repeat(counts), found).tails] = True
        positions = positions[(counts == wanted) & ~has_partner[askers]]
    return np.flatnonzero(~has_partner[kinds.of_node[: len(nodes.pool.names)]])


def _in_two(integers: Array) -> Array:
    """Each as a row of two doubles, whose sum it is exactly."""
    from ...._solve.fault import ensure  # here, since the command's `verify` lists `lonely_rows`

    largest = magnitude(integers)
    ensure(largest < 1 << 2 * _LOW_BITS, "a dual is too long for the search for near pairs")
    integers = with_room(integers, 2 * largest)
    low = integers & ((1 << _LOW_BITS) - 1)
    return np.column_stack([(integers - low).astype(float), low.astype(float)])
