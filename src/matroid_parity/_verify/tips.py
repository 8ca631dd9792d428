"""The vectors of the buds and tips: zero outside B*, and inside it what their columns of C* imply."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._model.sparse import Array, join, keep_entries, starts_of, take_columns
from .algebra import Algebra, Vector
from .dense import Dense
from .linear import matrix_of, on_rows, residuals, vectors_of
from .shape import demand

# The entries that these vectors may have in all: so many for each one of the matrix and of C*, and some more.
_ENTRIES_AN_ENTRY, _SPARE_ENTRIES = 16, 2**22
_TOO_LONG = "size", "the vectors of the buds and tips are longer than the matrix could need"


def with_tips(algebra: Algebra, matrix: Columns, tableau: Columns, basic: Array, control: Control) -> Columns:
    """The vector of every vertex. C*[T] must be triangular and nonsingular."""
    extra = basic[matrix.width :]
    if not len(extra):
        return matrix
    columns = matrix.width + np.flatnonzero(~extra)
    block = take_columns(tableau, columns)
    block = on_rows(keep_entries(block, block.indices >= matrix.width), matrix.width + np.flatnonzero(extra))
    order = _substitution_order(block)
    padded = matrix._replace(starts=np.pad(matrix.starts, (0, len(extra)), mode="edge"))
    room = _ENTRIES_AN_ENTRY * (len(matrix.indices) + len(tableau.indices)) + _SPARE_ENTRIES
    parts, entries = [], 0
    for _, part in residuals(algebra, padded, tableau, columns, control):
        parts.append(part)
        demand((entries := entries + len(part.indices)) <= room, *_TOO_LONG)
    targets = join(*parts)
    solved = _substituted(algebra, block, targets, order, room, control)
    if solved is None:
        dense = Dense(algebra, control)
        inverse = dense.inverse(dense.vectors(block))
        assert inverse is not None
        solved = dense.columns(dense.product(inverse, dense.vectors(targets)))
    lengths = np.zeros(len(extra), dtype=np.int64)
    lengths[extra] = np.diff(solved.starts)
    return join(matrix, solved._replace(starts=starts_of(lengths)))


def _substituted(
    algebra: Algebra,
    block: Columns,
    targets: Columns,
    order: list[tuple[int, int]],
    room: int,
    control: Control,
) -> Columns | None:
    """The unknowns, found entry by entry; None as soon as that has cost about what dense products would,
    if there is room for those."""
    count, rows = block.width, targets.rows
    budget = 2**10 + 64 * count + count * (count + rows) * (1 + count / algebra.speedup) / 16
    budget -= len(targets.indices) + len(block.indices)
    if count * (count + rows) > 4 * room:
        budget = math.inf
    if budget < 0:
        return None
    equations, rests = vectors_of(algebra, block), vectors_of(algebra, targets)
    solved: list[Vector] = [{}] * count
    for index, unknown in order:
        control.check()
        divisor = equations[index].pop(unknown)
        for known, factor in equations[index].items():
            algebra.subtract_multiple(rests[index], factor, solved[known])
            budget -= len(solved[known])
        if budget < 0:
            return None
        solved[unknown] = algebra.divided(rests[index], divisor)
        demand((room := room - len(solved[unknown])) >= 0, *_TOO_LONG)
    return matrix_of(algebra, solved, rows)


def _substitution_order(block: Columns) -> list[tuple[int, int]]:
    """Pairs of an equation and the one unknown that the earlier ones leave in it."""
    rows = block.indices.tolist()
    unknowns = [set(rows[start:stop]) for start, stop in pairwise(block.starts.tolist())]
    users: list[list[int]] = [[] for _ in unknowns]
    for index, left in enumerate(unknowns):
        for unknown in left:
            users[unknown].append(index)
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
    demand(len(order) == len(unknowns), "(BT1)", "C* is not triangular and nonsingular on the buds and tips")
    return order
