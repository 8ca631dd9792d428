"""Rearrangements of a `Columns` matrix that need no arithmetic."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Columns

Array = NDArray[Any]


def starts_of(lengths: Array) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def owners(matrix: Columns) -> Array:
    """The column of each entry."""
    return np.repeat(np.arange(matrix.width), np.diff(matrix.starts))


def take_columns(matrix: Columns, chosen: Array) -> Columns:
    """The chosen columns, in the order given; one may be taken many times."""
    lengths = matrix.starts[chosen + 1] - matrix.starts[chosen]
    starts = starts_of(lengths)
    places = np.repeat(matrix.starts[chosen] - starts[:-1], lengths) + np.arange(starts[-1])
    return Columns(matrix.rows, starts, matrix.indices[places], matrix.values[places])


def take_lines(matrix: Columns, lines: Array) -> Columns:
    return take_columns(matrix, (2 * lines[:, None] + np.arange(2)).ravel())


def keep_entries(matrix: Columns, kept: Array) -> Columns:
    """The matrix with a zero for each entry that the mask leaves out."""
    if kept.all():
        return matrix
    places = np.flatnonzero(kept)
    starts = np.searchsorted(places, matrix.starts).astype(np.int64)
    return Columns(matrix.rows, starts, matrix.indices[places], matrix.values[places])


def keep_columns(matrix: Columns, kept: Array) -> Columns:
    """The matrix with zeros in the columns that the mask leaves out."""
    lengths = np.diff(matrix.starts)
    entries = np.repeat(kept, lengths)
    if entries.all():
        return matrix
    return Columns(matrix.rows, starts_of(lengths * kept), matrix.indices[entries], matrix.values[entries])


def drop_zero_rows(matrix: Columns) -> Columns:
    used = np.zeros(matrix.rows, dtype=bool)
    used[matrix.indices] = True
    if used.all():
        return matrix
    numbers = np.cumsum(used, dtype=np.int32) - 1
    return matrix._replace(rows=int(used.sum()), indices=numbers[matrix.indices])


def join(left: Columns, right: Columns) -> Columns:
    """The columns of `left`, then those of `right`."""
    return Columns(
        max(left.rows, right.rows),
        np.concatenate([left.starts, right.starts[1:] + left.starts[-1]]),
        np.concatenate([left.indices, right.indices]),
        np.concatenate([left.values, right.values]),
    )
