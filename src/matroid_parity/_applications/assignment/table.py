"""A checked copy of a table of costs between two sets."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._base.limits import MAX_ENTRIES, MAX_ROWS, check_limit
from ..._errors import InvalidInput
from ..._model.frames import frame_cells
from ..._model.integers import Array, with_room
from ..._model.numbers import Number, describe, is_instance
from ..._model.weights import Weights
from ..shared.graph import unless_finite
from ..shared.rules import changed_weights
from ..shared.tables import stored_entries, unique_labels


class CostTable:
    """Cell (i, j) has the number i * width + j. The stored cells have *places*, in that order.

    A cell's *cost* is an integer to minimise: its weight times the common denominator, negated to maximise.
    """

    def __init__(
        self,
        rows: Sequence[Hashable],
        columns: Sequence[Hashable],
        weights: Array | Weights,
        stored: Array | None,
        *,
        maximize: bool,
    ) -> None:
        """`stored` holds the numbers of the cells that have `weights`, unless all do. Nothing is copied."""
        check_limit(len(rows) + len(columns), MAX_ROWS, "rows and columns", "the table")
        self.rows, self.columns, self.maximize, self.stored = rows, columns, maximize, stored
        self.height, self.width = len(rows), len(columns)
        self.barred: Array | None = None  # by place: is the cell infinitely bad? Its weight is then 0.
        self.weights = weights if isinstance(weights, Weights) else self._finite(weights)

    def _finite(self, values: Array) -> Weights:
        if values.dtype.kind not in "biufO":
            raise InvalidInput(f"the cells of a table must be real numbers, not of the type {values.dtype}")
        try:
            return Weights(values, self._place_name)
        except InvalidInput:  # only now is it worth looking for infinities
            floats = np.fromiter(map(unless_finite, values), float) if values.dtype == object else values
        absent = -math.inf if self.maximize else math.inf
        self.barred = floats == absent
        for place in np.flatnonzero(~(np.isfinite(floats) | self.barred))[:1].tolist():
            cause = f"a cost must be finite, or {absent} if the cell is not allowed, not {floats[place]}"
            raise InvalidInput(f"{self._place_name(place)}: {cause}")
        values = np.where(self.barred, 0, values)
        return Weights(values.tolist() if values.dtype == object else values, self._place_name)

    def _place_name(self, place: int) -> str:
        return f"cell {describe(self.named(self.cells_at(np.array([place])))[0])}"

    def named(self, cells: Array) -> tuple[tuple[Hashable, Hashable], ...]:
        i, j = np.divmod(cells, max(1, self.width))
        return tuple((self.rows[i], self.columns[j]) for i, j in zip(i.tolist(), j.tolist(), strict=True))

    def named_nodes(self, nodes: Array) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]]:
        """The rows among these nodes, and the columns."""
        rows, columns = nodes[nodes < self.height], nodes[nodes >= self.height] - self.height
        return _names(self.rows, rows), _names(self.columns, columns)

    def ends(self, cells: Array) -> tuple[Array, Array]:
        """The nodes of each cell. The rows are the first nodes, and the columns follow."""
        i, j = np.divmod(cells, max(1, self.width))
        return i, j + self.height

    def cells_at(self, places: Array) -> Array:
        return places if self.stored is None else self.stored[places]

    def places(self, cells: Array) -> Array:
        """Those of stored cells."""
        return cells if self.stored is None else self.stored.searchsorted(cells)

    def allows(self, cells: Array) -> Array:
        allowed = (cells >= 0) & (cells < self.height * self.width)
        if self.stored is not None:
            allowed &= self.stored.searchsorted(cells, "right") > self.places(cells)
        if self.barred is not None:
            allowed[allowed] = ~self.barred[self.places(cells[allowed])]
        return np.asarray(allowed)

    def unallowed_nodes(self, closed: Array) -> Array:
        """The nodes with no allowed cell but those that are `closed`."""
        allowed = np.ones(len(self.weights), bool) if self.barred is None else ~self.barred
        allowed[self.places(closed[self.allows(closed)])] = False
        if self.stored is None:
            grid = allowed.reshape(self.height, self.width)
            return np.flatnonzero(~np.concatenate([grid.any(axis=1), grid.any(axis=0)]))
        return np.setdiff1d(np.arange(self.height + self.width), self.ends(self.stored[allowed]))

    def costs(self, cells: Array) -> Array:
        """Exact, with room for a few sums."""
        costs = with_room(self.weights.scaled(self.places(cells)), 64 * self.largest)
        return -costs if self.maximize else costs

    @cached_property
    def largest(self) -> int:
        """A bound on the absolute value of every cost."""
        return max(map(abs, self.weights.extremes))

    def reweighted(self, changes: Mapping[int, Number]) -> CostTable:
        cells = np.fromiter(changes, np.int64, len(changes))
        by_place = dict(zip(self.places(cells).tolist(), changes.values(), strict=True))
        weights = changed_weights(self.weights, by_place)
        table = CostTable(self.rows, self.columns, weights, self.stored, maximize=self.maximize)
        table.barred = self.barred
        return table


def _names(names: Sequence[Hashable], numbers: Array) -> tuple[Hashable, ...]:
    if isinstance(names, range):
        return tuple((names.start + numbers).tolist())
    return tuple(map(names.__getitem__, numbers.tolist()))


def cost_table(costs: Any, maximize: bool) -> CostTable:
    """The table of an array, nested sequences, a DataFrame or a SciPy sparse matrix."""
    if is_instance(costs, "scipy.sparse", "sparray", "spmatrix"):
        height, width = _shape(costs.shape)
        i, j, values = stored_entries(costs)
        stored = i.astype(np.int64) * width + j
        return CostTable(range(height), range(width), values.copy(), stored, maximize=maximize)
    rows: Sequence[Hashable]
    columns: Sequence[Hashable]
    if is_instance(costs, "pandas", "DataFrame"):
        rows, columns = unique_labels(costs.index, "row"), unique_labels(costs.columns, "column")
        cells = frame_cells(costs)
    else:
        if is_instance(costs, "numpy.ma", "MaskedArray") and costs.mask.any():
            raise InvalidInput("some cells are masked; fill them first, with an infinity to mean not allowed")
        cells = np.asarray(costs) if hasattr(costs, "__array__") else _nested(costs)
        rows, columns = map(range, _shape(cells.shape))
    check_limit(cells.size, MAX_ENTRIES, "cells", "the table")
    return CostTable(rows, columns, cells.flatten(), None, maximize=maximize)


def _nested(costs: Any) -> Array:
    """As objects, since NumPy would round large integers among floats."""
    if not isinstance(costs, list | tuple):
        kinds = "a 2-D array, a pandas DataFrame or a SciPy sparse matrix"
        raise InvalidInput(f"costs must be {kinds}, not {type(costs).__name__}")
    lengths = [len(row) for row in costs if isinstance(row, list | tuple | range | np.ndarray)]
    if len(set(lengths)) > 1:
        other = next(length for length in lengths if length != lengths[0])
        raise InvalidInput(f"the rows of costs must be equally long, not of {lengths[0]} and {other} cells")
    return np.array(costs, dtype=object) if costs else np.zeros((0, 0), np.int64)


def _shape(shape: tuple[int, ...]) -> tuple[int, int]:
    if len(shape) != 2:
        raise InvalidInput(f"costs must have rows and columns, not the shape {shape}")
    return shape[0], shape[1]
