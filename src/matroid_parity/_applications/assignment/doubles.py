"""The costs of a table as doubles, by which the search looks for cells. It decides nothing by them alone."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from ..._certificate.records import SCALE
from ..._model.integers import Array, magnitude
from .table import CostTable

_BITS = 600  # numbers within 2^-600 and 2^600 leave doubles room for any potential


class Doubles:
    """A cost of 1 is `unit` here. A double errs by a few roundings, and by the `blur`."""

    def __init__(self, table: CostTable) -> None:
        self._table, weights = table, table.weights
        self._are_given = weights.array.dtype == float and max(table.largest, weights.denominator) < 2**_BITS
        self._shift = max(0, table.largest.bit_length() - _BITS)
        self.unit = Fraction(1, weights.denominator if self._are_given else 1 << self._shift)
        self.blur = int(self._shift > 0)

    def of_cells(self) -> Array:
        """By place, with infinity for a cell that is not allowed. It may be the table's own array."""
        table = self._table
        values = table.weights.array if self._are_given else table.weights.scaled()
        doubles = (values >> self._shift if self._shift else values).astype(float, copy=False)
        doubles = -doubles if table.maximize else doubles
        return doubles if table.barred is None else np.where(table.barred, math.inf, doubles)

    def of_duals(self, duals: Array) -> Array:
        divisor = int(SCALE / self.unit)
        if max(magnitude(duals), divisor) < 2**1000:
            return np.asarray(duals.astype(float) / float(divisor))
        return np.asarray(duals.astype(object) / divisor, dtype=float)

    def of_nodes(self, potentials: Array) -> Array:
        """A typical column's potential is first moved to the rows. That saves digits, and changes no sum."""
        rows, columns = np.split(potentials, [self._table.height])
        sample = sorted(columns[:: 1 + len(columns) // 16].tolist()) or [0]
        return self.of_duals(
            np.concatenate([rows + sample[len(sample) // 2], columns - sample[len(sample) // 2]])
        )
