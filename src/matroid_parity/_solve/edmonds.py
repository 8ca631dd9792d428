"""Edmonds' search as Python sees it: one call, from nothing or from an earlier state, and its duals."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .. import _edmonds
from .._base.control import Control
from .._certificate.records import MatchingProof
from .._model.integers import Array, integer_array, magnitude
from .._model.sparse import interleaved
from .fault import ensure

T = TypeVar("T")

_OUTGROWN = 64  # bits; duals so much longer than the costs are left from other weights, and would stay long


class Goal(NamedTuple):
    """With `needed`, by row, a perfect matching of those rows; the others must have no line.

    Otherwise the cheapest matching if each line earns the reward. With a `size`, it has that many lines, or
    fewer if one more would cost the reward or more.
    """

    needed: Array | None = None
    reward: int | None = None
    size: int | None = None


class Snapshot(NamedTuple):
    """As in kernel/matching/snapshot.hpp."""

    y: Array
    z: Array
    parents: Array
    mates: Array
    next: Array
    links: Array
    costs: Array = np.zeros(0, dtype=np.int64)  # those that these duals are known to suit


class Prices:
    """The duals of a search, with the solver's own pricer. Under a `ray`, every line counts as costing 0."""

    def __init__(self, potentials: Array, blossom_duals: Array, parents: Array, ray: bool) -> None:
        self.potentials, self.blossom_duals, self.ray = potentials, blossom_duals, ray
        self.innermost, self.parents = parents[: len(potentials)], parents[len(potentials) :]
        self._duals = potentials, blossom_duals, parents
        self._pricers: dict[int, _edmonds._Pricer] = {}

    def underpriced(self, ends: Array, costs: Array, shift: int = 0) -> tuple[Array, Array]:
        """The places of the lines that are underpriced at `costs << shift`, and by about how many units.

        `ends` has both ends of each line in turn.
        """
        if self.ray:
            costs, shift = np.zeros(len(costs), dtype=np.int64), 0
        ends, costs = np.ascontiguousarray(ends, np.int32), np.ascontiguousarray(costs)

        def attempt(width: int) -> tuple[Array, Array]:
            if width not in self._pricers:
                self._pricers[width] = _edmonds.pricers[width](self._duals)
            return self._pricers[width].underpriced(ends, costs, shift)

        return _wide_enough(attempt)

    def excess(self, tails: Array, heads: Array, costs: Array) -> Array:
        """By line, a float: 0 if it is not underpriced, and else about how much more it should cost."""
        excess = np.zeros(len(costs))
        places, amounts = self.underpriced(interleaved(tails, heads), costs)
        excess[places] = amounts
        return excess

    def proof(self, state: object) -> MatchingProof:
        return MatchingProof(
            self.ray, self.potentials, self.innermost, self.parents, self.blossom_duals, state
        )


class Found(NamedTuple):
    lines: Array  # ascending. If `prices` is a ray, they are no base
    prices: Prices
    snapshot: Snapshot
    log: Array | None


def search(
    rows: int,
    ends: Array,
    costs: Array,
    goal: Goal,
    control: Control,
    start: Snapshot | None = None,
    *,
    logged: bool = False,
) -> Found:
    """The lines of `start` must be the first of these. Their costs may have changed, and so may the goal."""
    total = rows // 2 if goal.size is None else goal.size
    control.report("matching", 0, total)

    def report(trees: int) -> None:
        control.report("matching", min(total, (rows - trees) // 2), total)

    cap = None if goal.reward is None else 2 * goal.reward
    are_long = costs.dtype.kind == "O"
    given = (
        rows,
        np.ascontiguousarray(ends, np.int32),
        costs.tolist() if are_long else np.ascontiguousarray(costs),
    )
    if (
        start
        and start.y.dtype.kind == "O"
        and magnitude(start.y) >> _OUTGROWN > max(magnitude(costs), cap or 0)
    ):
        start = None
    earlier = start and (*start[:6], _changed(start.costs, costs))
    try:
        lines, (y, z, parents, mates, following, links), ray, log = _wide_enough(
            lambda width: _edmonds.searches[width](
                *given, goal.needed, cap, goal.size, earlier, logged, report
            ),
            are_long,
        )
    except _edmonds.Fault as fault:
        ensure(False, str(fault))
    control.report("matching", total, total)
    snapshot = Snapshot(_duals(y), _duals(z), parents, mates, following, links, costs)
    y, z = snapshot[:2] if ray is None else map(_duals, ray)
    return Found(lines, Prices(y, z, snapshot.parents, ray is not None), snapshot, log)


def _changed(before: Array, costs: Array) -> Array:
    return np.concatenate(
        [np.flatnonzero(before != costs[: len(before)]), np.arange(len(before), len(costs))]
    )


def _duals(values: Any) -> Array:
    return values if isinstance(values, np.ndarray) else integer_array(values)


def _wide_enough(attempt: Callable[[int], T], narrowest: int = 0) -> T:
    widest = len(_edmonds.searches) - 1
    for width in range(narrowest, widest):
        try:
            return attempt(width)
        except OverflowError:
            continue
    return attempt(widest)
