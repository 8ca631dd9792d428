"""Rearrangements of a `Columns` matrix that need no arithmetic."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Arithmetic, Columns, ObjectField
from .integers import BATCH, batches
from .integers import Array as Array


def starts_of(lengths: Array) -> NDArray[np.int64]:
    starts = np.zeros(len(lengths) + 1, dtype=np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def ramps(lengths: Array) -> Array:
    """0, 1, ..., n - 1 for each n of `lengths`, end to end."""
    starts = starts_of(lengths)
    return np.arange(starts[-1]) - starts[:-1].repeat(lengths)


def places_in_groups(groups: Array) -> Array:
    """For each item, the number of earlier ones with the same group."""
    places = np.empty(len(groups), dtype=np.int64)
    places[np.argsort(groups, kind="stable")] = ramps(np.bincount(groups))
    return places


def owners(matrix: Columns) -> Array:
    """The column of each entry."""
    return np.repeat(np.arange(matrix.width), np.diff(matrix.starts))


def take_columns(matrix: Columns, chosen: Array) -> Columns:
    """The chosen columns, in the order given; one may be taken many times."""
    starts = np.zeros(len(chosen) + 1, dtype=np.int64)
    for batch in batches(len(chosen)):
        starts[1:][batch] = matrix.starts[1:][chosen[batch]] - matrix.starts[chosen[batch]]
    np.cumsum(starts, out=starts)
    indices = np.empty(starts[-1], dtype=matrix.indices.dtype)
    uniform = len(matrix.values) > 1 and matrix.values.strides == (0,)
    values = (
        np.broadcast_to(matrix.values[:1], len(indices))
        if uniform
        else np.empty_like(indices, matrix.values.dtype)
    )
    for batch in batches(len(chosen)):
        ends = starts[batch.start : batch.stop + 1]
        places = np.repeat(matrix.starts[chosen[batch]] - ends[:-1], np.diff(ends)) + np.arange(
            ends[0], ends[-1]
        )
        indices[ends[0] : ends[-1]] = matrix.indices[places]
        if not uniform:
            values[ends[0] : ends[-1]] = matrix.values[places]
    return Columns(matrix.rows, starts, indices, values)


def columns_of(lines: Array) -> Array:
    columns = np.repeat(2 * lines, 2)
    columns[1::2] += 1
    return columns


def take_lines(matrix: Columns, lines: Array) -> Columns:
    return take_columns(matrix, columns_of(lines))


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
    for batch in batches(len(matrix.indices), max(BATCH, matrix.rows)):
        used[matrix.indices[batch]] = True
        if used.all():
            return matrix
    numbers = np.cumsum(used, dtype=np.int32) - 1
    return matrix._replace(rows=int(used.sum()), indices=numbers[matrix.indices])


def unit_columns(like: Columns, rows: Array, field: Arithmetic) -> Columns:
    """The unit vectors of these rows, in a matrix of the same height and type as another."""
    ones = np.empty(len(rows), dtype=like.values.dtype)
    ones.fill(field.one if isinstance(field, ObjectField) else 1)
    return Columns(like.rows, np.arange(len(rows) + 1), rows.astype(np.int32), ones)


def join(*parts: Columns) -> Columns:
    """The columns of each part in turn."""
    offsets = starts_of(np.array([part.starts[-1] for part in parts]))
    return Columns(
        max(part.rows for part in parts),
        np.concatenate(
            [*(part.starts[:-1] + at for part, at in zip(parts, offsets, strict=False)), offsets[-1:]]
        ),
        np.concatenate([part.indices for part in parts]),
        np.concatenate([part.values for part in parts]),
    )


def interleaved(tails: Array, heads: Array) -> Array:
    """By column, the row of a unit vector: line j joins `tails[j]` and `heads[j]`."""
    ends = np.empty(2 * len(tails), dtype=np.int32)
    ends[0::2], ends[1::2] = tails, heads
    return ends
