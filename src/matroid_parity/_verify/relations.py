"""The linear algebra of one proof: B is independent, and the columns of C* are true relations."""

from __future__ import annotations

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._certificate.records import MAX_RECOMPUTED
from .._certificate.sparse import Array, join, keep_entries, owners, starts_of, take_columns
from .._errors import InvalidCertificate
from .algebra import Algebra, Vector
from .duals import DualChecker
from .layout import Layout
from .linear import dense, independent, matrix_of, residual, vectors_of
from .shape import demand

_BATCH = 2**21  # products held in memory at once


def check_tableau(
    algebra: Algebra, layout: Layout, duals: DualChecker, complete: bool, control: Control
) -> None:
    """Check (BT1) and (DF2), and that B is independent. The layout holds values of `algebra`."""
    matrix, tableau, basic = layout.matrix, layout.tableau, layout.duals.basic
    duals.check_entries(tableau.indices, owners(tableau))

    control.check()
    base = np.flatnonzero(basic[: matrix.width])
    demand(independent(algebra, take_columns(matrix, base)), "base", "the columns of B are dependent")
    control.check()
    images = join(matrix, extra_images(algebra, matrix, tableau, basic))
    stored = np.diff(tableau.starts) > 0
    needed = duals.doubtful(matrix.rows, matrix.width) | stored
    multiples = np.zeros_like(stored)
    multiples[layout.unit_proxies] = stored[layout.unit_proxies]
    if not complete:
        control.check()
        recomputed = np.flatnonzero((needed & ~multiples)[: matrix.width])
        needed[recomputed] = False
        rows, columns = np.nonzero(_recompute(algebra, images, tableau, base, recomputed, duals.level))
        duals.check_entries(base[rows], recomputed[columns])
    _check_relations(algebra, images, tableau, np.flatnonzero(needed), multiples, control)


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
    algebra: Algebra, images: Columns, tableau: Columns, columns: Array, multiples: Array, control: Control
) -> None:
    """(BT1): each of these columns of C* is a true linear relation. Those that `multiples` marks are
    unit vectors, and may give any multiple of theirs but zero."""
    products = starts_of(np.diff(images.starts)[tableau.indices])
    batches = products[tableau.starts[columns]] // _BATCH
    for batch in np.split(columns, np.flatnonzero(np.diff(batches)) + 1):
        control.check()
        errors = residual(algebra, images, tableau, batch)
        wrong = batch[owners(errors)]
        loose = np.flatnonzero(multiples[wrong])
        own = images.starts[wrong[loose]]
        scaled = algebra.nonzero(algebra.subtract(images.values[own], errors.values[loose]))
        wrong = np.delete(wrong, loose[scaled & (errors.indices[loose] == images.indices[own])])
        if len(wrong):
            raise InvalidCertificate(f"(BT1): column {wrong[0]} of C* is not a linear relation of the matrix")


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
