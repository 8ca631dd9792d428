"""Finds the cells that cost less than the potentials of their two nodes, in passes at array speed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..._base.control import Control
from ..._certificate.records import SCALE
from ..._model.integers import Array, batches
from ..._model.sparse import ramps, starts_of
from .doubles import Doubles
from .table import CostTable

_CELLS = 8  # that a node is given at a time, beyond twice its capacity
_LOTS = 3  # cells that a node tries at random in a round
_PATIENCE = 6  # rounds after which the nodes are given more cells each time
_FULL = 4  # a table is scanned as a grid if it stores one of so many cells
_BLOCK = 2**17  # cells that stay in the processor's cache
_ERROR = 2.0**-49  # relative to a potential, this covers all the roundings of a comparison


def spread(choices: Array, wanted: Array, random: np.random.Generator) -> tuple[Array, Array]:
    """Each i, `wanted[i]` times, and numbers below `choices[i]` that are evenly spaced from a random one."""
    owners = np.arange(len(wanted)).repeat(wanted)
    steps = ramps(wanted) * choices[owners] // wanted[owners]
    return owners, (random.integers(choices)[owners] + steps) % choices[owners]


@dataclass
class _Block:
    """The cells of some nodes of the near side, a row for each. An infinity is no cell."""

    nodes: Array
    costs: Array
    others: Array | slice  # the node of each cell on the far side
    given: Array = field(default_factory=lambda: np.zeros(0, np.int64))  # places in `costs`, flattened

    def reduced(self, levels: Array, control: Control) -> Array:
        """The costs less the levels of the far nodes. A cell that has been given is infinite."""
        control.check()
        costs: Array = self.costs - levels[self.others]
        costs.put(self.given, math.inf)
        return costs

    def ends(self, places: Array) -> tuple[Array, Array]:
        """The near node and the far node of each."""
        rows, columns = np.divmod(places, self.costs.shape[1])
        others = self.others
        return self.nodes[rows], columns + others.start if isinstance(others, slice) else others[
            rows, columns
        ]


class Scan:
    """Gives each cell once at most. It goes by the nodes of the `near` side, which has the less capacity."""

    def __init__(self, table: CostTable, capacities: Array, closed: Array) -> None:
        self._table, self._random = table, np.random.default_rng(0)
        self._quotas = np.where(capacities > 0, 2 * capacities + _CELLS, 0)
        self.doubles, self._rounds = Doubles(table), 0
        self._floors = np.full(len(capacities), -math.inf)  # by near node: no cell that is left costs less
        sides = slice(0, table.height), slice(table.height, len(capacities))
        self.near, self.far = sorted(sides, key=lambda side: (capacities[side].sum(), side.start - side.stop))
        self.is_turned = self.near is sides[1]
        doubles = self.doubles.of_cells()
        if len(closed):
            doubles = doubles.copy()
            doubles[table.places(closed[table.allows(closed)])] = math.inf
        self.grid: Array | None = None  # the doubles, with a row for each near node
        if table.stored is not None and _FULL * len(doubles) <= table.height * table.width:
            self._blocks = list(self._sparse(doubles, table.stored))
            return
        if table.stored is not None:
            doubles, stored = np.full(table.height * table.width, math.inf), doubles
            doubles[table.stored] = stored
        grid = doubles.reshape(table.height, table.width)
        self.grid = grid = np.ascontiguousarray(grid.T) if self.is_turned else grid
        parts = batches(len(grid) * bool(grid.size), 1 + _BLOCK // max(1, grid.shape[1]))
        self._blocks = [
            _Block(self.near.start + np.arange(p.start, p.stop), grid[p], self.far) for p in parts
        ]

    def _sparse(self, doubles: Array, stored: Array) -> Iterator[_Block]:
        """Nodes share a block if their numbers of cells are within a factor of two."""
        near, far = self._table.ends(stored)[:: -1 if self.is_turned else 1]
        order = np.argsort(near, kind="stable")
        counts = np.bincount(near)
        starts, classes = starts_of(counts), np.frexp(counts)[1]
        for bits in np.unique(classes[counts > 0]).tolist():
            members = np.flatnonzero(classes == bits)
            steps = np.arange(counts[members].max())
            for part in batches(len(members), 1 + _BLOCK // len(steps)):
                nodes = members[part]
                places = order.take(starts[nodes, None] + steps, mode="clip")
                costs = np.where(steps < counts[nodes, None], doubles[places], math.inf)
                yield _Block(nodes, costs, far[places])

    def cheapest(self, guess: Array, control: Control) -> Array:
        """Begin anew, with each near node's cells that cost the least beyond the far nodes' `guess`."""
        usable, found = self._quotas > 0, []
        levels, limits = np.where(usable, guess, -math.inf), np.where(usable, math.inf, -math.inf)
        is_plain = not levels[self.far].any()
        for block in self._blocks:
            control.check()
            block.given = block.given[:0]
            costs = block.costs if is_plain else block.reduced(levels, control)
            places, cuts = self._best(block, costs, limits[block.nodes])
            self._floors[block.nodes] = -math.inf if guess.any() else cuts
            found.append((block, places))
        return self._give(found, self._cells(found))

    def underpriced(self, potentials: Array, control: Control) -> Array:
        """Some cells whose cost times `SCALE` is below their two potentials. None, only if there is none."""
        levels = self.doubles.of_nodes(potentials)
        levels = np.where(
            self._quotas > 0, levels + (abs(levels) * _ERROR + 2 * self.doubles.blur), -math.inf
        )
        # A cell is underpriced by a whole step or not at all, so doubles settle even ties of short numbers.
        limits = levels - float(self.doubles.unit) / (2 * SCALE)
        with np.errstate(invalid="ignore"):
            at_risk = self._floors - levels[self.far].max(initial=-math.inf) < limits
        blocks = [block for block in self._blocks if at_risk[block.nodes].any()]
        self._rounds += 1
        if self._rounds > _PATIENCE:
            self._quotas += self._quotas // 2 * (self._quotas < len(self._quotas))
        found, is_all = [], True
        for block in blocks:
            places, cuts = self._best(block, block.reduced(levels, control), limits[block.nodes])
            found.append((block, places))
            is_all &= bool((cuts == limits[block.nodes]).all())
        cells = self._cells(found)
        kept = self._excess(cells, potentials) > 0
        if is_all or 2 * kept.sum() > len(kept):
            return self._give(found, cells, kept)
        # The doubles cannot tell these cells apart, so all of them are compared exactly.
        found = [(block, self._exactly(block, levels, limits, potentials, control)) for block in blocks]
        return self._give(found, self._cells(found))

    def _exactly(
        self, block: _Block, levels: Array, limits: Array, potentials: Array, control: Control
    ) -> Array:
        places = np.flatnonzero(block.reduced(levels, control) < limits[block.nodes, None])
        excess = self._excess(self._cells([(block, places)]), potentials)
        costs = np.full(block.costs.shape, math.inf)
        costs.put(places[excess > 0], -self.doubles.of_duals(excess[excess > 0]))
        return self._best(block, costs, np.full(len(costs), math.inf))[0]

    def _excess(self, cells: Array, potentials: Array) -> Array:
        rows, columns = self._table.ends(cells)
        return np.asarray(potentials[rows] + potentials[columns] - SCALE * self._table.costs(cells))

    def _best(self, block: _Block, costs: Array, limits: Array) -> tuple[Array, Array]:
        """The places of each node's least costs below its limit, and a *cut* that no other is below."""
        (height, width), quota = costs.shape, int(self._quotas[block.nodes].max())
        if self._rounds or not 0 < quota < width:
            below = costs < limits[:, None]
            if np.count_nonzero(below) <= quota * height:
                return np.flatnonzero(below), limits
        # The least costs of many groups give a cut that lets through little more than the quota.
        fold = max(1, min(16, width // (8 * quota)))
        least = costs[:, : width // fold * fold].reshape(height, fold, -1).min(axis=1)
        cuts = np.minimum(np.partition(least, quota, axis=1)[:, quota], limits)
        inside = np.flatnonzero(costs < cuts[:, None])
        room = (quota - np.bincount(inside // width, minlength=height)) * (cuts < limits)
        chosen = [inside, self._ties(costs, cuts, room)] if (room > 0).any() else [inside]
        # The best cells may have room for only a few more nodes. Some at random soon have room for all.
        if self._rounds:
            drawn = np.unique(
                self._random.integers(width, size=(height, _LOTS)) + width * np.arange(height)[:, None]
            )
            drawn_costs, rows = costs.take(drawn), drawn // width
            chosen.append(drawn[(drawn_costs > cuts[rows]) & (drawn_costs < limits[rows])])
        return np.concatenate(chosen), cuts

    def _ties(self, costs: Array, cuts: Array, room: Array) -> Array:
        """Places that cost just the cut. They are drawn by lot, or else all nodes would want the same few."""
        short, width = np.flatnonzero(room > 0), costs.shape[1]
        ties = np.flatnonzero(costs[short] == cuts[short, None])
        starts = ties.searchsorted(np.arange(len(short) + 1) * width)
        counts = np.diff(starts)
        rows, turns = spread(counts, np.minimum(room[short], counts), self._random)
        return np.asarray(short[rows] * width + ties[starts[rows] + turns] % width)

    def _cells(self, found: list[tuple[_Block, Array]]) -> Array:
        none = np.zeros((2, 0), np.int64)
        i, j = np.hstack([none, *(block.ends(places) for block, places in found)])[
            :: -1 if self.is_turned else 1
        ]
        return np.asarray(i * self._table.width + (j - self._table.height))

    def _give(self, found: list[tuple[_Block, Array]], cells: Array, kept: Array | None = None) -> Array:
        start = 0
        for block, places in found:
            mine = places if kept is None else places[kept[start : start + len(places)]]
            block.given = np.concatenate([block.given, mine])
            start += len(places)
        return cells if kept is None else cells[kept]
