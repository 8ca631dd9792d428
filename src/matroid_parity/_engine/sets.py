"""Independent sets of lines, as bases that unit vectors complete. docs/certificates.md has the proof."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from .._base.columns import Arithmetic, Columns, WordField
from .._base.control import Control
from .driver import HALF, columns_of, outcome_of, run_algorithm
from .outcome import Outcome
from .tableau import greedy_tableau


def cheapest_set(
    field: Arithmetic,
    columns: Columns,
    weights: Sequence[int],
    control: Control,
    *,
    size: int,
    price: int,
    checks: bool = False,
    record: bool = False,
) -> Outcome:
    """The cheapest `size` independent lines, or fewer if one more would add at least `price` to the weight.

    The outcome is that of `with_unit_lines(field, columns)`, cut short. The unit lines are the source lines.
    Their duals rise together, so each augmentation adds a line at the least marginal cost.
    """
    start = _head_start(field, columns, weights, size, price, control)
    cheap = weights[start[-1]] if start else min([price - 1, *weights])
    others = np.delete(np.arange(len(weights)), start).tolist()
    end = run_algorithm(
        field,
        with_unit_lines(field, columns),
        [*weights, *[cheap] * columns.rows],
        control,
        order=columns_of([*start, *range(len(weights), len(weights) + columns.rows), *others]),
        size=size,
        horizon=HALF * (price - cheap),
        checks=checks,
        record=record,
    )
    return outcome_of(end, record)


def _head_start(
    field: Arithmetic, columns: Columns, weights: Sequence[int], size: int, price: int, control: Control
) -> list[int]:
    """Up to `size` independent lines, by weight, with which unit vectors as dear as the last make a base of
    least weight. They are those of the greedy base, up to the weight at which it takes half a line."""
    if size == 0:
        return []
    by_weight = sorted(range(len(weights)), key=weights.__getitem__)
    ascending = [weights[line] for line in by_weight]
    dearest = min([price - 1, *ascending[size - 1 : size]])
    tried = by_weight[: bisect_right(ascending, dearest)]
    part = _only(columns, tried)
    in_base = greedy_tableau(field, part, columns_of(by_weight), control, weights=ascending).in_base
    lines: list[int] = []
    for line in tried:
        if len(lines) == size or weights[line] > dearest:
            break
        if in_base(2 * line) != in_base(2 * line + 1):
            dearest = weights[line]
        elif in_base(2 * line):
            lines.append(line)
    return lines


def _only(columns: Columns, lines: list[int]) -> Columns:
    """The matrix with zeros in all other lines."""
    kept = np.zeros(columns.width, dtype=bool)
    kept[columns_of(lines)] = True
    lengths = np.diff(columns.starts)
    entries = np.repeat(kept, lengths)
    starts = np.concatenate([[0], np.cumsum(lengths * kept)])
    return Columns(columns.rows, starts, columns.indices[entries], columns.values[entries])


def with_unit_lines(field: Arithmetic, columns: Columns) -> Columns:
    """The matrix, and then for each row a line of its unit vector and a zero column."""
    rows = columns.rows
    ones = np.empty(rows, dtype=columns.values.dtype)
    ones.fill(1 if isinstance(field, WordField) else field.one)
    return Columns(
        rows,
        np.concatenate([columns.starts, columns.starts[-1] + np.arange(2 * rows) // 2 + 1]),
        np.concatenate([columns.indices, np.arange(rows, dtype=np.int32)]),
        np.concatenate([columns.values, ones]),
    )
