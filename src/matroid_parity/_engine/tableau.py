"""Moves matrices into and out of the kernel's tableau C*."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._base.columns import Arithmetic, Columns, WordField
from .._base.control import Control

Vertices = Sequence[int] | NDArray[np.integer[Any]]


def pattern_of(columns: Columns) -> tuple[int, NDArray[np.int64], NDArray[np.int32]]:
    starts = np.ascontiguousarray(columns.starts, np.int64)
    return columns.rows, starts, np.ascontiguousarray(columns.indices, np.int32)


def greedy_tableau(
    field: Arithmetic, columns: Columns, order: Vertices, control: Control, storage: str = "auto"
) -> _kernel.WordTableau | _kernel.ObjectTableau:
    """The tableau of the base that takes each column in `order` unless it depends on those before it.

    The negative number ~k stands for both columns of line k, which are taken only if both fit.
    `storage` is "auto", "sparse" or "dense". Python objects are always stored sparsely.
    """
    control.check()
    pattern, tried = pattern_of(columns), np.ascontiguousarray(order, np.int32)
    if isinstance(field, WordField):
        values, layout = np.ascontiguousarray(columns.values, np.uint64), _kernel.Storage[storage]
        return _kernel.word_tableau(
            field.prime, field.modulus, *pattern, values, tried, layout, control.check
        )
    objects = columns.values.tolist()
    return _kernel.object_tableau(field.zero, field.one, *pattern, objects, tried, control.check)


def sides(tableau: _kernel.Tableau, vertices: Vertices) -> NDArray[np.bool_]:
    """Whether each vertex is in the base."""
    return tableau.sides(np.ascontiguousarray(vertices, np.int32)).view(bool)


def export_tableau(tableau: _kernel.WordTableau | _kernel.ObjectTableau, vertices: Vertices) -> Columns:
    """C* as a square matrix, whose row and column i belong to `vertices[i]`. The columns of the base are
    empty. Every live vertex must be listed."""
    starts, indices, values = tableau.to_columns(np.ascontiguousarray(vertices, np.int32))
    if isinstance(values, list):
        values = np.fromiter(values, object, len(values))
    return Columns(len(vertices), starts, indices, values)
