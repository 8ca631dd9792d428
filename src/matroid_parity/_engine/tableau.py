"""Moves matrices into and out of the kernel's tableau C*."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._base.columns import Arithmetic, Columns, WordField
from .._base.control import Control


def greedy_tableau(
    field: Arithmetic,
    columns: Columns,
    order: Sequence[int] | NDArray[np.integer[Any]],
    control: Control,
    storage: str = "auto",
    *,
    weights: Sequence[int] = (),
) -> _kernel.WordTableau | _kernel.ObjectTableau:
    """The tableau of the base that takes each column in `order` unless it depends on those before it.

    `weights[k]`, if given, belongs to the line `order[2k], order[2k + 1]`. Of consecutive lines with equal
    weights, those that fit whole are taken first, which leaves fewer lines to augment.

    `storage` is "auto", "sparse" or "dense". Python objects are always stored sparsely.
    """
    control.check()
    layout = _kernel.Storage[storage]
    pattern = (
        columns.rows,
        np.ascontiguousarray(columns.starts, np.int64),
        np.ascontiguousarray(columns.indices, np.int32),
    )
    tried = np.ascontiguousarray(order, np.int32), _ties(weights)
    if isinstance(field, WordField):
        values = np.ascontiguousarray(columns.values, np.uint64)
        return _kernel.word_tableau(
            field.prime, field.modulus, *pattern, values, *tried, layout, control.check
        )
    objects = columns.values.tolist()
    return _kernel.object_tableau(field.zero, field.one, *pattern, objects, *tried, control.check)


def _ties(weights: Sequence[int]) -> NDArray[np.int32]:
    """The first and the end position in the order of each run of two or more equal weights."""
    equals_next = np.fromiter(map(operator.eq, weights, weights[1:]), bool)
    edges = np.flatnonzero(np.diff(equals_next, prepend=False, append=False))
    edges[1::2] += 1
    return (2 * edges).astype(np.int32)


def export_tableau(tableau: _kernel.WordTableau | _kernel.ObjectTableau, vertices: Sequence[int]) -> Columns:
    """C* as a square matrix, whose row and column i belong to `vertices[i]`. The columns of the base are
    empty. Every live vertex must be listed."""
    starts, indices, values = tableau.to_columns(vertices)
    if isinstance(values, list):
        values = np.fromiter(values, object, len(values))
    return Columns(len(vertices), starts, indices, values)
