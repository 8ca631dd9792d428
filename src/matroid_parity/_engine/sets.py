"""Independent sets of lines, as bases that unit vectors complete. docs/certificates.md has the proof."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from .._columns import Arithmetic, Columns, WordField
from .._control import Control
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

    The outcome is that of `with_unit_lines(field, columns)`, cut short. The source lines all start at the
    weight of the unit lines. Their duals rise together, so each augmentation adds a line at the least
    marginal cost.
    """
    by_weight = sorted(range(len(weights)), key=weights.__getitem__)
    taken = _head_start(field, columns, weights, by_weight, size, price, control)
    cheap = weights[by_weight[taken - 1]] if taken else min([price - 1, *weights])
    by_weight[taken:taken] = range(len(weights), len(weights) + columns.rows)
    end = run_algorithm(
        field,
        with_unit_lines(field, columns),
        [*weights, *[cheap] * columns.rows],
        control,
        by_weight=by_weight,
        size=size,
        horizon=HALF * (price - cheap),
        checks=checks,
        record=record,
    )
    return outcome_of(end, record)


def _head_start(
    field: Arithmetic,
    columns: Columns,
    weights: Sequence[int],
    by_weight: list[int],
    size: int,
    price: int,
    control: Control,
) -> int:
    """How many of the cheapest lines the greedy base may try before the unit lines.

    It must hold at most `size` of them whole, and a line that it holds by half must be among the dearest.
    """
    dearest = min(price - 1, max((weights[line] for line in by_weight[:size]), default=price - 1))
    tried = by_weight[: bisect_right(by_weight, dearest, key=weights.__getitem__)] if size else []
    kept = np.zeros((len(weights), 2), dtype=bool)
    kept[tried] = True
    lengths = np.diff(columns.starts)
    entries = np.repeat(kept.ravel(), lengths)
    starts = np.concatenate([[0], np.cumsum(lengths * kept.ravel())])
    part = Columns(columns.rows, starts, columns.indices[entries], columns.values[entries])
    in_base = greedy_tableau(field, part, columns_of(by_weight), control).in_base
    for count, line in enumerate(tried):
        if size == 0 or weights[line] > dearest:
            return count
        if in_base(2 * line) != in_base(2 * line + 1):
            dearest = weights[line]
        else:
            size -= in_base(2 * line)
    return len(tried)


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
