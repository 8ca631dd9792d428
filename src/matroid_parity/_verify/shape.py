"""Checks that the parts of a certificate are well formed, so that the later checks can index freely."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._base.columns import Columns
from .._certificate.instance import Instance
from .._certificate.records import Certificate, Duals, Proof, Sleep
from .._errors import InvalidCertificate
from .._model.integers import magnitude
from .._model.sparse import Array

# What a proof may hold, far beyond what any needs. docs/certificates.md gives the reasons.
_BLOSSOMS_A_COLUMN = 4  # and as many buds
_PROXIES_A_VECTOR = 4
_SPARE_BITS = 128  # of a dual, beyond those of the costs


def demand(holds: object, condition: str, otherwise: str) -> None:
    if not holds:
        raise InvalidCertificate(f"{condition}: {otherwise}")


def _integers(values: Iterable[object]) -> bool:
    return set(map(type, values)) <= {int}


def _vector(array: object, kinds: str, length: int) -> bool:
    return isinstance(array, np.ndarray) and array.dtype.kind in kinds and array.shape == (length,)


def _within(numbers: Array, least: int, end: int) -> bool:
    return not len(numbers) or bool(least <= numbers.min() and numbers.max() < end)


def _ascend(numbers: Array, end: int, step: int) -> bool:
    """Whether these are numbers below `end`, each at least `step` above the last."""
    return (
        _vector(numbers, "i", len(numbers))
        and _within(numbers, 0, end)
        and bool((np.diff(numbers) >= step).all())
    )


def check_line_numbers(lines: tuple[int, ...], count: int, condition: str) -> None:
    demand(
        _integers(lines)
        and sorted(set(lines)) == list(lines)
        and (not lines or 0 <= lines[0] <= lines[-1] < count),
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


def check_proof(proof: Proof, instance: Instance) -> None:
    duals, sleep = proof.duals, proof.sleep
    lines = len(instance.costs)
    if sleep is not None:
        demand(_ascend(sleep.awake, lines, 1), "shape", f"the awake lines must ascend, and be below {lines}")
        lines = len(sleep.awake)
    columns = 2 * lines + (instance.sizes is not None) * instance.columns.rows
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
        max(len(duals.parents), (vertices - columns) // 2) <= _BLOSSOMS_A_COLUMN * columns,
        "size",
        f"there are more blossoms or buds than {columns} columns could need",
    )
    _check_duals(duals.potentials, vertices, instance)
    _check_duals(duals.blossom_duals, len(duals.blossom_duals), instance)
    _check_blossoms(duals, lines)
    _check_tableau(proof.tableau, duals.basic, vertices)
    outside = not np.diff(proof.tableau.starts)[duals.basic].any()
    demand(outside, "shape", "C* must have its columns outside B*")
    if sleep is not None:
        _check_proxies(sleep, duals, instance)


def _check_duals(values: Array, count: int, instance: Instance) -> None:
    integers = _vector(values, "iO", count) and (values.dtype != object or _integers(values))
    demand(integers, "shape", "a dual is missing, or is not an integer")
    bits = max(instance.costs.largest, instance.costs.reach).bit_length() + _SPARE_BITS
    demand(magnitude(values).bit_length() <= bits, "size", "a dual is longer than the weights could need")


def _check_proxies(sleep: Sleep, duals: Duals, instance: Instance) -> None:
    count, vectors = len(sleep.vectors), instance.columns.rows + instance.columns.width
    demand(_ascend(sleep.vectors, vectors, 0), "shape", "the proxies must name rows or columns, in order")
    demand(
        count <= _PROXIES_A_VECTOR * (vectors + len(duals.basic)),
        "size",
        "there are more proxies than the matrix could need",
    )
    named = sleep.vectors[sleep.vectors >= instance.columns.rows]  # each is a copy of its column
    repeats = named[_PROXIES_A_VECTOR:] == named[:-_PROXIES_A_VECTOR]
    demand(not repeats.any(), "size", "a column has more proxies than it could need")
    _check_duals(sleep.potentials, count, instance)
    known = _vector(sleep.innermost, "i", count) and _within(sleep.innermost, -1, len(duals.parents))
    demand(known, "blossoms", "a proxy is in an unknown blossom")
    _check_tableau(sleep.relations, duals.basic, count)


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
    demand(_within(innermost, -1, count), "blossoms", "a vertex is in an unknown blossom")
    ends = innermost[: 2 * lines]
    demand((ends[0::2] == ends[1::2]).all(), "blossoms", "a blossom splits a line")


def _check_tableau(tableau: Columns, basic: Array, width: int) -> None:
    starts, rows, entries = tableau.starts, tableau.indices, len(tableau.indices)
    demand(
        _vector(starts, "i", width + 1)
        and _vector(rows, "i", entries)
        and _vector(tableau.values, "iuO", entries)
        and starts[0] == 0
        and starts[-1] == entries
        and (starts[:-1] <= starts[1:]).all()
        and _within(rows, 0, len(basic)),
        "shape",
        "C* is not a matrix over the vertices",
    )
    rising = np.ones(entries + 1, dtype=bool)
    np.less(rows[:-1], rows[1:], out=rising[1:-1])
    rising[starts] = True
    demand(rising.all(), "shape", "the rows of a column of C* must ascend")
    demand(basic[rows].all(), "shape", "C* must have its rows in B*")
