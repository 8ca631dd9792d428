"""The parity base problem that a certificate's proofs speak of.

This is part of the certificate format. It depends on nothing but the problem, the objective and the
multiplier, so the verifier builds it anew and a certificate cannot misstate it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._columns import Arithmetic, Columns, ObjectField
from .records import Objective
from .sparse import Array, drop_zero_rows, join, starts_of, take_lines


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
    """Lines of the problem, without their zero rows, and then any gadget lines."""

    columns: Columns
    weights: list[int]
    own_lines: Array  # the problem's number for each line before the gadget
    own_columns: Columns  # the matrix of those lines
    floor: int  # by weights alone, over any field, no base that spans every row weighs less


def instance_of(
    field: Arithmetic, columns: Columns, costs: Costs, objective: Objective, multiplier: int
) -> Instance:
    """An instance whose optimum is that of the objective; for a fixed size, with the multiplier taken off
    each cost and any size allowed."""
    if objective.size == "base":
        own = drop_zero_rows(columns)
        floor = sum(sorted(costs.by_line)[: own.rows // 2])
        return Instance(own, costs.by_line, np.arange(len(costs.by_line)), own, floor)
    # A subset of independent lines is independent, so only lines that lower the total matter.
    lines = np.flatnonzero([cost < multiplier for cost in costs.by_line])
    weights = [costs.by_line[line] - multiplier for line in lines.tolist()]
    own = drop_zero_rows(take_lines(columns, lines))
    rows, starts, indices = _slack_gadget(own.rows)
    ones = np.empty(len(indices), dtype=own.values.dtype)
    ones.fill(field.one if isinstance(field, ObjectField) else 1)
    gadget = Columns(rows, starts, indices, ones)
    floor = sum(sorted(weights)[: own.rows // 2])
    return Instance(join(own, gadget), weights + [0] * (gadget.width // 2), lines, own, floor)


def _slack_gadget(rows: int) -> tuple[int, Array, Array]:
    """The pattern of 0/1 lines that complete any independent lines to a base of all rows, new ones too.

    Rows pair up as (x, y), and each pair sits on a link (s, t) of a chain of new rows. A pair can be
    filled wholly, by half or not at all, and the chain carries a half from one pair to another.
    """
    pairs = (rows + 1) // 2
    total = 2 * pairs + pairs + pairs % 2
    x = 2 * np.arange(pairs)
    s = 2 * pairs + np.arange(pairs)
    y, t = x + 1, s + 1  # the last t may be past the end, and is then zero
    lines = [([x], [y]), ([s], [t]), ([x], [s]), ([y], [t]), ([x, y], [s, t])]
    supports = [support for line in lines for support in line]
    indices = np.stack([row for support in supports for row in support], axis=1).ravel()
    column = np.repeat(np.arange(len(supports) * pairs), [len(support) for support in supports] * pairs)
    present = indices < total
    lengths = np.bincount(column[present], minlength=len(supports) * pairs)
    return total, starts_of(lengths), indices[present].astype(np.int32)
