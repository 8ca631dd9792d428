"""The cells of data frames as arrays. Their own conversions round to a common type, and widen floats."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .floats import as_doubles
from .integers import Array, magnitude
from .numbers import is_instance


def column_cells(column: Any) -> Array:
    """A column in which each float prints as it does there, and a missing cell is NaN."""
    if is_instance(column, "pandas", "Series", "Index") and not isinstance(column.dtype, np.dtype):
        missing = np.asarray(column.isna())
        if missing.any():  # pandas would make doubles of the integers
            given = column_cells(column[~missing])
            cells = np.full(len(column), math.nan, float if given.dtype == np.float64 else object)
            cells[~missing] = given
            return cells
    cells = np.asarray(column)
    if cells.dtype.kind != "f" or cells.itemsize >= 8:
        return cells
    doubles, finite = cells.astype(np.float64), np.isfinite(cells)
    doubles[finite] = as_doubles(cells[finite])
    return doubles


def frame_cells(frame: Any) -> Array:
    """A frame of any library, in a type that rounds no column. It may share the frame's memory."""
    types = set(getattr(frame, "dtypes", ()))
    is_pandas = is_instance(frame, "pandas", "DataFrame")
    extended = is_pandas and not all(isinstance(kind, np.dtype) for kind in types)
    if len(types) < 2 and not extended and (cells := np.asarray(frame)).dtype != object:
        return cells
    given = (column for _, column in frame.items()) if is_pandas else (frame[name] for name in frame.columns)
    columns = list(map(column_cells, given))
    types = {column.dtype for column in columns}
    kinds = {kind.kind for kind in types}
    fits_doubles = kinds <= set("iuf") and all(magnitude(c) < 2**53 for c in columns if c.dtype.kind != "f")
    exact = len(types) == 1 or kinds == {"i"} or (fits_doubles and np.dtype(np.float64) in types)
    return np.array(columns, None if exact else object).reshape(frame.shape[::-1]).T
