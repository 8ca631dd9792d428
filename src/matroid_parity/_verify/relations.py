"""The linear algebra of one proof: B is independent, and the columns of C* are true relations."""

from __future__ import annotations

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._certificate.records import MAX_RECOMPUTED
from .._errors import InvalidCertificate
from .._model.integers import batches
from .._model.sparse import Array, owners, take_columns
from .algebra import Algebra
from .dense import Dense
from .duals import DualChecker
from .layout import Layout
from .linear import CELLS, independent, on_rows, residuals, used_rows
from .shape import demand
from .tips import with_tips

_DEPENDENT = "base", "the columns of B are dependent"


def check_tableau(
    algebra: Algebra, layout: Layout, duals: DualChecker, complete: bool, control: Control
) -> None:
    """Check (BT1) and (DF2), and that B is independent. The layout holds values of `algebra`."""
    matrix, tableau, basic = layout.matrix, layout.tableau, layout.duals.basic
    columns = owners(tableau)
    for batch in batches(len(columns)):
        control.check()
        duals.check_entries(tableau.indices[batch], columns[batch])

    stored = np.diff(tableau.starts) > 0
    needed = (duals.doubtful(matrix.rows, matrix.width) | stored)[: matrix.width]
    multiples = np.zeros_like(needed)
    multiples[layout.unit_proxies] = stored[layout.unit_proxies]
    recomputed = np.flatnonzero(needed & ~multiples & (not complete))
    needed[recomputed] = False
    base = np.flatnonzero(basic[: matrix.width])
    if not len(recomputed):
        demand(independent(algebra, take_columns(matrix, base), control), *_DEPENDENT)
    images = with_tips(algebra, matrix, tableau, basic, control)
    if len(recomputed):
        _recompute(algebra, images, tableau, duals, base, recomputed, control)
    for chosen, errors in residuals(algebra, images, tableau, np.flatnonzero(needed), control):
        wrong = chosen[owners(errors)]
        # The relation of a unit proxy may err in the proxy's own row, so long as it leaves something there.
        loose = np.flatnonzero(multiples[wrong])
        own = images.starts[wrong[loose]]
        scaled = algebra.nonzero(algebra.subtract(images.values[own], errors.values[loose]))
        wrong = np.delete(wrong, loose[scaled & (errors.indices[loose] == images.indices[own])])
        if len(wrong):
            raise InvalidCertificate(f"(BT1): column {wrong[0]} of C* is not a linear relation of the matrix")


def _recompute(
    algebra: Algebra,
    images: Columns,
    tableau: Columns,
    duals: DualChecker,
    base: Array,
    columns: Array,
    control: Control,
) -> None:
    """Check that B spans what the stored entries leave of these columns, with entries that obey (DF2).

    Only a row whose level is above a column's can break it, so the other entries are not computed.
    """
    demand(images.rows**2 <= MAX_RECOMPUTED, "size", "too much of C* is left to be recomputed")
    demand(len(base) <= images.rows, *_DEPENDENT)
    dense, level = Dense(algebra, control), duals.level
    base, columns = base[np.argsort(level[base])], columns[np.argsort(level[columns])]
    inverse = dense.inverse(dense.vectors(take_columns(images, base)))
    if inverse is None:
        raise InvalidCertificate(": ".join(_DEPENDENT))
    used = used_rows(take_columns(tableau, columns))
    terms = algebra.negative(dense.product(dense.vectors(take_columns(images, used)), inverse))
    size = min(CELLS // (1 + images.rows + len(used)), len(columns) // 8)
    for batch in batches(len(columns), max(size, 256)):
        chosen = columns[batch]
        first = np.searchsorted(level[base], level[chosen[0]], side="right")
        entries = dense.product(dense.vectors(take_columns(images, chosen)), inverse[:, first:])
        factors = dense.vectors(on_rows(take_columns(tableau, chosen), used))
        found = algebra.nonzero(dense.product(factors, terms[:, first:], entries))
        demand(not found[:, len(base) - first :].any(), "(BT1)", "the columns of B do not span the others")
        duals.check_block(base[first:], chosen, found[:, : len(base) - first])
