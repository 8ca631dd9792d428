"""Gaussian elimination, for the ranks, contractions and duals of linear matroids."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._base.columns import Columns, ObjectField
from ..._base.control import Control
from ..._model.entries import coerced_columns, columns_from_entries, object_array
from ..._model.fields import Field
from ..._model.integers import Array
from ..._model.sparse import owners

_DENSE_ONE_IN = 10  # over Q, FLINT takes a matrix with more than one entry in this many cells


class Echelon(NamedTuple):
    basic: Array  # by column: whether it is independent of those before it
    relations: Callable[[], Columns]  # square: each other column as a combination of the basic ones


def echelon(matrix: Columns, field: Field, control: Control | None = None) -> Echelon:
    from ..._engine.tableau import export_tableau, greedy_tableau

    matrix = coerced_columns(matrix, field)
    arithmetic = field._arithmetic
    if field.is_rational:
        from flint import fmpq

        values = [fmpq(value.numerator, value.denominator) for value in matrix.values.tolist()]
        matrix, arithmetic = matrix._replace(values=object_array(values)), ObjectField(fmpq(0), fmpq(1))
        if len(values) * _DENSE_ONE_IN > matrix.rows * matrix.width:
            return _dense_rational_echelon(matrix)
    columns = range(matrix.width)
    tableau = greedy_tableau(arithmetic, matrix, columns, control or Control())
    basic = np.fromiter(map(tableau.in_base, columns), bool, matrix.width)
    return Echelon(basic, lambda: export_tableau(tableau, columns))


def _dense_rational_echelon(matrix: Columns) -> Echelon:
    from flint import fmpq_mat

    cells = np.zeros((matrix.rows, matrix.width), dtype=object)
    cells[matrix.indices, owners(matrix)] = matrix.values
    reduced, rank = fmpq_mat(cells.tolist()).rref()
    cells = object_array(reduced.entries()).reshape(cells.shape)[:rank]
    stored = cells != 0
    pivots = stored.argmax(axis=1)
    basic = np.isin(np.arange(matrix.width), pivots)
    rows, columns = np.nonzero(stored & ~basic)
    shape = matrix.width, matrix.width
    return Echelon(basic, lambda: columns_from_entries(shape, pivots[rows], columns, cells[rows, columns]))
