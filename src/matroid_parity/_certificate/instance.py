"""The matrix and the weights that a certificate's proofs speak of.

This is part of the certificate format. It depends on nothing but the problem and the objective, so the
verifier builds it anew and a certificate cannot misstate it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base.columns import Arithmetic, Columns
from .._model.sparse import Array, drop_zero_rows, join, take_lines, unit_columns
from .costs import Costs
from .records import Objective


@dataclass(frozen=True)
class Instance:
    """The lines that matter to an objective, without their zero rows, and their costs."""

    columns: Columns
    costs: Costs
    sizes: range | None  # how many independent lines are allowed; None for a parity base

    @cached_property
    def weights(self) -> Array:
        """The exact cost of every line."""
        return self.costs.exact()

    def only(self, lines: Array) -> Instance:
        """Some of the lines, numbered anew, with the same rows and sizes."""
        return Instance(take_lines(self.columns, lines), self.costs.only(lines), self.sizes)

    def proof_matrix(self, field: Arithmetic) -> Columns:
        """The columns of a proof. For a set, the unit vectors follow, which complete it to a base."""
        if self.sizes is None:
            return self.columns
        return join(self.columns, unit_columns(self.columns, np.arange(self.columns.rows), field))

    def floor(self) -> int | None:
        """The least weight if any lines that fit in the rows were independent; None if even then there
        is no solution. For a base, the rank is taken to be the number of rows."""
        if self.sizes is None:
            most, odd = divmod(self.columns.rows, 2)
            return None if odd else self.costs.least(most)
        return self.costs.least(self.sizes[-1]) if self.sizes else None


def instance_of(columns: Columns, costs: Costs, objective: Objective) -> Instance:
    size = objective.size
    # A subset of independent lines is independent, so only lines that lower the total matter.
    if size in ("any", "max") and not (negative := costs.negative()).all():
        lines = np.flatnonzero(negative)
        columns, costs = take_lines(columns, lines), costs.only(lines)
    columns = drop_zero_rows(columns)
    if size == "base":
        return Instance(columns, costs, None)
    sizes = range(min(columns.rows // 2, len(costs)) + 1)
    return Instance(columns, costs, sizes[size : size + 1] if isinstance(size, int) else sizes)
