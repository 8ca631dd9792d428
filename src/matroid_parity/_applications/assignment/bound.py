"""The lower bound that any potentials of the nodes give, by linear programming duality. No solver uses it.

A cell costs its two potentials and a *slack*. If no potential is above L, any k cells cost at least

    2 k L  -  the sum over the nodes of capacity * (L - potential)  +  the sum of the negative slacks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from statistics import median_low

import numpy as np

from ..._base.control import Control
from ..._certificate.records import SCALE
from ..._model.integers import BATCH, Array, batches, exact_sum, magnitude, with_room
from ..shared.rules import Rules
from .table import CostTable

_MARGIN = 2.0**-50  # of a potential: more than the roundings of it, of a sum, and of a cost near that sum


class Bound:
    """On the cost of the cells that an answer has besides those that are required."""

    def __init__(
        self, table: CostTable, capacities: Array, rules: Rules, potentials: Array, control: Control
    ) -> None:
        required = np.fromiter(rules.require, np.int64)
        capacities = capacities - np.bincount(np.ravel(table.ends(required)), minlength=len(capacities))
        self.rules_fit = bool(table.allows(required).all() and (capacities >= 0).all())
        self._most = min(map(exact_sum, np.split(capacities, [table.height])))
        self._largest, self._places, usable = table.largest, exact_sum(capacities), capacities > 0
        room = 8 * (magnitude(potentials) + table.largest)
        potentials = with_room(potentials, room)
        self._level = max(potentials[usable].tolist(), default=0)
        self._rest = exact_sum(with_room(potentials, room * (1 + magnitude(capacities))) * capacities)
        cells = np.concatenate([required[:0], *_doubtful_cells(table, potentials, control)])
        cells = cells[table.allows(cells) & ~np.isin(cells, [*rules.require, *rules.forbid])]
        for batch in batches(len(cells)):
            control.check()
            rows, columns = table.ends(cells[batch])
            slacks = SCALE * table.costs(cells[batch]) - potentials[rows] - potentials[columns]
            self._rest += exact_sum(slacks[(slacks < 0) & usable[rows] & usable[columns]])

    def is_met(self, cost: int, count: int | None) -> bool:
        """Whether no `count` cells, or with None no cells at all, cost less. At L = 0, k does not matter."""
        level = max(self._level, 0) if count is None else self._level
        return bool(SCALE * cost <= self._rest - (self._places - 2 * (count or 0)) * level)

    def rules_out(self, count: int) -> bool:
        return not 0 <= count <= self._most or self.is_met(count * self._largest + 1, count)


def _doubtful_cells(table: CostTable, potentials: Array, control: Control) -> Iterator[Array]:
    """Cells among which are all those of negative slack."""
    # To move an amount from all columns to all rows changes no slack, and may leave far shorter numbers.
    rows, columns = np.split(potentials, [table.height])
    amount = median_low(columns[:: 1 + table.width // 9].tolist() or [0])
    values, limits = _comparable(table, np.concatenate([rows + amount, columns - amount]))
    is_grid, width = table.stored is None, max(1, table.width)
    for batch in batches(len(table.weights), (1 + BATCH // width) * width if is_grid else BATCH):
        control.check()
        if is_grid:
            sums = (limits[batch.start // width : batch.stop // width, None] + limits[table.height :]).ravel()
        else:
            sums = limits[np.array(table.ends(table.cells_at(np.arange(batch.start, batch.stop))))].sum(
                axis=0
            )
        is_below = -values(batch) < sums if table.maximize else values(batch) < sums
        if table.barred is not None:
            is_below &= ~table.barred[batch]
        yield table.cells_at(batch.start + np.flatnonzero(is_below))


def _comparable(table: CostTable, potentials: Array) -> tuple[Callable[[slice], Array], Array]:
    """The weights and the potentials on one scale: as integers, or else as doubles that favour no cell."""
    weights, unit = table.weights, SCALE * table.weights.denominator
    if weights.array.dtype == float and weights.least_shift and max(magnitude(potentials), unit) < 2**900:
        doubles = np.asarray(potentials.astype(object) / unit, float)
        return weights.array.__getitem__, doubles + np.abs(doubles) * _MARGIN
    room = 8 * (magnitude(potentials) + table.largest)
    return lambda batch: SCALE * with_room(weights.scaled(batch), room), with_room(potentials, room)
