"""Checks that the parts of a certificate are well formed, so that the later checks can index freely."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._base.columns import Columns
from .._certificate.records import Certificate, Duals, Proof
from .._certificate.sparse import Array, owners
from .._errors import InvalidCertificate


def demand(holds: object, condition: str, otherwise: str) -> None:
    if not holds:
        raise InvalidCertificate(f"{condition}: {otherwise}")


def _integers(values: Iterable[object]) -> bool:
    return set(map(type, values)) <= {int}


def _vector(array: object, kinds: str, length: int) -> bool:
    return isinstance(array, np.ndarray) and array.dtype.kind in kinds and array.shape == (length,)


def _exact(array: Array, length: int) -> bool:
    """Whether this is a vector of integers of any size."""
    return _vector(array, "iO", length) and (array.dtype != object or _integers(array))


def check_line_numbers(lines: tuple[int, ...], count: int, condition: str) -> None:
    demand(
        _integers(lines) and all(0 <= line < count for line in lines) and sorted(set(lines)) == list(lines),
        condition,
        f"line numbers must ascend, and the problem has only {count} lines",
    )


def check_claim(certificate: Certificate, count: int) -> None:
    objective = certificate.objective
    size = objective.size
    known = 0 <= size < 2**63 if type(size) is int else size in ("base", "any", "max")
    demand(known, "objective", 'the size is none of "base", "any", "max" and a number of lines')
    check_line_numbers(objective.require, count, "objective")
    check_line_numbers(objective.forbid, count, "objective")
    if certificate.lines is not None:
        check_line_numbers(certificate.lines, count, "lines")
    demand(certificate._proofs, "shape", "the certificate holds no proof")


def check_proof(proof: Proof, columns: int, lines: int) -> None:
    """The matrix has so many columns, of which the first make so many lines."""
    duals = proof.duals
    vertices = len(duals.potentials)
    demand(
        _vector(duals.basic, "b", vertices) and _vector(duals.innermost, "i", vertices),
        "shape",
        "the base, the potentials and the blossoms disagree on the number of vertices",
    )
    demand(
        vertices - columns == 2 * duals.basic[columns:].sum(),
        "shape",
        f"the vertices are not this problem's {columns} columns, then buds and tips of which half are in B*",
    )
    demand(
        _exact(duals.potentials, vertices) and _exact(duals.blossom_duals, len(duals.blossom_duals)),
        "shape",
        "a dual is not an integer",
    )
    _check_blossoms(duals, lines)
    _check_tableau(proof.tableau, duals)


def _check_blossoms(duals: Duals, lines: int) -> None:
    parents, count = duals.parents, len(duals.parents)
    demand(len(duals.blossom_duals) == count, "blossoms", "each blossom must have one dual")
    demand(
        _vector(parents, "i", count)
        and ((parents == -1) | ((np.arange(count) < parents) & (parents < count))).all(),
        "blossoms",
        "the parent of a blossom must be a later blossom",
    )
    demand(duals.blossom_duals.min(initial=0) >= 0, "blossoms", "a blossom has a negative dual")
    innermost = duals.innermost
    demand(((innermost >= -1) & (innermost < count)).all(), "blossoms", "a vertex is in an unknown blossom")
    ends = innermost[: 2 * lines]
    demand((ends[0::2] == ends[1::2]).all(), "blossoms", "a blossom splits a line")


def _check_tableau(tableau: Columns, duals: Duals) -> None:
    vertices, entries = len(duals.basic), len(tableau.indices)
    starts, rows = tableau.starts, tableau.indices
    demand(
        _vector(starts, "i", vertices + 1)
        and _vector(rows, "i", entries)
        and _vector(tableau.values, "iuO", entries)
        and starts[0] == 0
        and starts[-1] == entries
        and (starts[:-1] <= starts[1:]).all()
        and ((rows >= 0) & (rows < vertices)).all(),
        "shape",
        "C* is not a square matrix over the vertices",
    )
    columns = owners(tableau)
    demand((np.diff(columns * vertices + rows) > 0).all(), "shape", "the rows of a column of C* must ascend")
    demand(
        duals.basic[rows].all() and not duals.basic[columns].any(),
        "shape",
        "C* must have its rows in B* and its columns outside",
    )
