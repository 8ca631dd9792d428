"""The check of one proof, over one field."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import MAX_RECOMPUTED, SCALE, Proof
from .._certificate.sparse import Array, join, keep_entries, owners, starts_of, take_columns
from .._errors import InvalidCertificate
from .algebra import Algebra, Vector
from .duals import DualChecker
from .linear import dense, independent, matrix_of, residual, vectors_of
from .shape import demand

_BATCH = 2**21  # products held in memory at once


class Finding(NamedTuple):
    """What a proof that passed has shown."""

    rank: int
    bound: int | None  # no solution weighs less; None if there is no solution


def check(algebra: Algebra, matrix: Columns, instance: Instance, proof: Proof, control: Control) -> Finding:
    """Check a well-formed proof whose tableau, like the matrix, holds values of `algebra`."""
    basic, tableau, weights = proof.duals.basic, proof.tableau, instance.weights
    duals = DualChecker(proof.duals)
    duals.check_lines(np.zeros(len(weights), dtype=np.int64) if proof.ray else weights)
    duals.check_entries(tableau.indices, owners(tableau))

    control.check()
    base = np.flatnonzero(basic[: matrix.width])
    demand(independent(algebra, take_columns(matrix, base)), "base", "the columns of B are dependent")
    control.check()
    images = join(matrix, extra_images(algebra, matrix, tableau, basic))
    needed = duals.doubtful(matrix.rows, matrix.width) | (np.diff(tableau.starts) > 0)
    if not proof.complete:
        control.check()
        recomputed = np.flatnonzero(needed[: matrix.width])
        needed[recomputed] = False
        rows, columns = np.nonzero(_recompute(algebra, images, tableau, base, recomputed, duals.level))
        duals.check_entries(base[rows], recomputed[columns])
    _check_relations(algebra, images, tableau, np.flatnonzero(needed), control)

    return Finding(len(base), _bound(duals, matrix, instance, len(base), proof.ray))


def _bound(duals: DualChecker, matrix: Columns, instance: Instance, rank: int, ray: bool) -> int | None:
    bound, sizes = duals.lower_bound(matrix.width), instance.sizes
    if sizes is not None:
        demand(not ray, "ray", "only the lack of a parity base has a ray")
        if not sizes:
            return None
        unit = duals.highest(slice(instance.columns.width, matrix.width))
        bound -= max(unit * (matrix.rows - 2 * size) for size in (sizes[0], sizes[-1]))
    elif rank % 2:
        return None
    elif ray:
        demand(bound > 0, "ray", "the duals do not rule out a parity base")
        return None
    return -(-bound // SCALE)


def extra_images(algebra: Algebra, matrix: Columns, tableau: Columns, basic: Array) -> Columns:
    """The vectors of the buds and tips: zero outside B*, and inside it what their columns of C* imply.

    They come by substitution, which also shows that C*[T] is triangular, and so nonsingular.
    """
    images: list[Vector] = [{} for _ in range(len(basic) - matrix.width)]
    columns = matrix.width + np.flatnonzero(~basic[matrix.width :])
    if len(columns):
        zeros = matrix_of(algebra, images, matrix.rows)
        targets = vectors_of(residual(algebra, join(matrix, zeros), tableau, columns))
        block = take_columns(tableau, columns)
        block = keep_entries(block, block.indices >= matrix.width)
        equations = vectors_of(block._replace(indices=block.indices - matrix.width))
        for index, extra in _substitution_order(equations):
            inverse = algebra.invert(equations[index].pop(extra))
            for known, factor in equations[index].items():
                algebra.subtract_multiple(targets[index], factor, images[known])
            images[extra] = {row: algebra.multiply(value, inverse) for row, value in targets[index].items()}
    return matrix_of(algebra, images, matrix.rows)


def _substitution_order(equations: list[Vector]) -> list[tuple[int, int]]:
    """Pairs of an equation and the one unknown that the earlier ones leave in it."""
    unknowns = [set(equation) for equation in equations]
    users: dict[int, list[int]] = {}
    for index, equation in enumerate(equations):
        for unknown in equation:
            users.setdefault(unknown, []).append(index)
    ready = [index for index, left in enumerate(unknowns) if len(left) == 1]
    order = []
    while ready and unknowns[ready[-1]]:
        index = ready.pop()
        (unknown,) = unknowns[index]
        order.append((index, unknown))
        for user in users[unknown]:
            unknowns[user].remove(unknown)
            if len(unknowns[user]) == 1:
                ready.append(user)
    demand(len(order) == len(equations), "(BT1)", "C* is not triangular and nonsingular on the buds and tips")
    return order


def _check_relations(
    algebra: Algebra, images: Columns, tableau: Columns, columns: Array, control: Control
) -> None:
    """(BT1): each of these columns of C* is a true linear relation."""
    products = starts_of(np.diff(images.starts)[tableau.indices])
    batches = products[tableau.starts[columns]] // _BATCH
    for batch in np.split(columns, np.flatnonzero(np.diff(batches)) + 1):
        control.check()
        errors = residual(algebra, images, tableau, batch)
        if len(errors.indices):
            column = batch[owners(errors)[0]]
            raise InvalidCertificate(f"(BT1): column {column} of C* is not a linear relation of the matrix")


def _recompute(
    algebra: Algebra, images: Columns, tableau: Columns, base: Array, columns: Array, level: Array
) -> Array:
    """Find the entries that the proof left out, and mark those that might break (DF2)."""
    cells = images.rows * (images.rows + len(columns))
    demand(cells <= MAX_RECOMPUTED, "shape", "too much of C* is left to be recomputed")
    right = dense(algebra, residual(algebra, images, tableau, columns))
    entries = algebra.solve(dense(algebra, take_columns(images, base)), right)
    if entries is None:
        raise InvalidCertificate("(BT1): the columns of B do not span the others")
    doubtful: Array = algebra.nonzero(entries) & (level[base, None] > level[columns])
    return doubtful
