"""The vertices of a proof with their vectors, and its proxies among them like any other columns."""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np

from .._base.columns import Arithmetic, Columns
from .._certificate.instance import Instance
from .._certificate.records import Duals, Proof
from .._model.sparse import Array, join, starts_of, take_columns, unit_columns


class Layout(NamedTuple):
    """The columns are the awake lines, the unit vectors of a set, and the proxies. Buds and tips follow."""

    awake: Instance
    matrix: Columns
    duals: Duals
    tableau: Columns
    units: slice  # the unit vectors of a set
    unit_proxies: slice


def layout_of(instance: Instance, proof: Proof, field: Arithmetic) -> Layout:
    """The layout of a well-formed proof."""
    sleep, duals, tableau = proof.sleep, proof.duals, _signed(proof.tableau)
    awake = instance if sleep is None else instance.only(sleep.awake)
    matrix = awake.proof_matrix(field)
    width, units = matrix.width, slice(awake.columns.width, matrix.width)
    if sleep is None:
        return Layout(awake, matrix, duals, tableau, units, slice(width, width))

    count, named = len(sleep.vectors), np.searchsorted(sleep.vectors, matrix.rows)
    rows = unit_columns(matrix, sleep.vectors[:named], field)
    matrix = join(matrix, rows, take_columns(instance.columns, sleep.vectors[named:] - matrix.rows))

    def inserted(own: Array, of_proxies: Array, place: int = width) -> Array:
        return np.concatenate([own[:place], of_proxies, own[place:]])

    duals = dataclasses.replace(
        duals,
        basic=inserted(duals.basic, np.zeros(count, dtype=bool)),
        potentials=inserted(duals.potentials, sleep.potentials),
        innermost=inserted(duals.innermost, sleep.innermost),
    )
    relations = _signed(sleep.relations)
    indices = inserted(tableau.indices, relations.indices, tableau.starts[width])
    indices[indices >= width] += count
    starts = starts_of(inserted(np.diff(tableau.starts), np.diff(relations.starts)))
    values = inserted(tableau.values, relations.values, tableau.starts[width])
    tableau = Columns(len(duals.basic), starts, indices, values)
    return Layout(awake, matrix, duals, tableau, units, slice(width, width + named))


def _signed(matrix: Columns) -> Columns:
    """Words as int64, so that they join other integers without rounding. No element reaches 2^63."""
    return (
        matrix._replace(values=matrix.values.view(np.int64)) if matrix.values.dtype == np.uint64 else matrix
    )
