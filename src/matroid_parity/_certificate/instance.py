"""The matrix and the weights that a certificate's proofs speak of.

This is part of the certificate format. It depends on nothing but the problem and the objective, so the
verifier builds it anew and a certificate cannot misstate it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._base.columns import Arithmetic, Columns, ObjectField
from .records import Objective
from .sparse import Array, drop_zero_rows, join, take_lines


@dataclass(frozen=True)
class Costs:
    """Integers to minimise, which stand for the objective's sign, `size="max"`, `require` and `forbid`."""

    by_line: list[int]
    ceiling: int  # lines obey `require` and `forbid` exactly when they cost at most this

    def of(self, lines: Sequence[int]) -> int:
        return sum(self.by_line[line] for line in lines)


def costs_of(weights: Sequence[int], objective: Objective) -> Costs:
    costs = [-weight for weight in weights] if objective.maximize else list(weights)
    if objective.size == "max":
        reward = 1 + sum(map(abs, costs))
        costs = [cost - reward for cost in costs]
    spread = sum(map(abs, costs))
    penalty = 2 * spread + 1
    for line in objective.require:
        costs[line] -= penalty
    for line in objective.forbid:
        costs[line] += penalty
    return Costs(costs, spread - penalty * len(objective.require))


@dataclass(frozen=True)
class Instance:
    """The lines that matter to an objective, without their zero rows, and their costs."""

    columns: Columns
    weights: list[int]
    numbers: Array  # the problem's number for each line
    sizes: range | None  # how many independent lines are allowed; None for a parity base

    def proof_matrix(self, field: Arithmetic) -> Columns:
        """The columns of a proof. For a set, the unit vectors follow, which complete it to a base."""
        if self.sizes is None:
            return self.columns
        rows = self.columns.rows
        ones = np.empty(rows, dtype=self.columns.values.dtype)
        ones.fill(field.one if isinstance(field, ObjectField) else 1)
        return join(self.columns, Columns(rows, np.arange(rows + 1), np.arange(rows, dtype=np.int32), ones))

    def floor(self) -> int | None:
        """The least weight if any lines that fit in the rows were independent; None if even then there
        is no solution. For a base, the rank is taken to be the number of rows."""
        if self.sizes is None:
            most, odd = divmod(self.columns.rows, 2)
            return None if odd else sum(sorted(self.weights)[:most])
        return sum(sorted(self.weights)[: self.sizes[-1]]) if self.sizes else None


def instance_of(columns: Columns, costs: Costs, objective: Objective) -> Instance:
    size, weights = objective.size, costs.by_line
    numbers = np.arange(len(weights))
    if size in ("any", "max"):
        # A subset of independent lines is independent, so only lines that lower the total matter.
        numbers = np.flatnonzero([cost < 0 for cost in weights])
        columns, weights = take_lines(columns, numbers), [cost for cost in weights if cost < 0]
    columns = drop_zero_rows(columns)
    if size == "base":
        return Instance(columns, weights, numbers, None)
    sizes = range(min(columns.rows // 2, len(weights)) + 1)
    return Instance(columns, weights, numbers, sizes[size : size + 1] if isinstance(size, int) else sizes)
