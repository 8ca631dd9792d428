"""From the options of `pair_rows` to a pool."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._base.limits import MAX_CATEGORIES, MAX_ENTRIES, MAX_POINTS, check_limit
from ..._errors import InvalidInput
from ..._model.arguments import checked_count
from ..._model.integers import Array
from ..._model.numbers import describe
from ..matching.space import BY_DIFFERENCES, Space, checked_metric, longitude_first
from ..shared.arguments import as_mapping, as_two, name_some, warn_caller
from .cells import TICKS_A_DAY, as_number, double, is_missing
from .pool import APART, Mark, Pool, Quota
from .table import Table, nearest

# On one column, and in many tables of whole numbers, a great many pairs tie exactly. Rounding would break
# those ties by a unit or two, and the search would chase each such gain.
_ALLOWANCE = 15
_GAPS = ("cityblock", "euclidean", "chebyshev")  # on one column, each of these is the gap
_SCALES = (*(10**digits for digits in range(16)), TICKS_A_DAY // 10**6, TICKS_A_DAY // 10**3, TICKS_A_DAY)


def pool_of(
    table: Table,
    on: Any,
    metric: str | None,
    between: Any,
    ratio: int,
    same: Any,
    different: Any,
    caliper: Any,
    balance: Any,
    quotas: Any,
    size: int | None,
) -> Pool:
    check_limit(len(table.names), MAX_POINTS, "rows", "pair_rows")
    space = _space(table, on, metric)
    first, ratio = _groups(table, between, ratio)
    marks = [Mark(_codes(table, label, "same"), 0) for label in table.listed(same, "same")]
    if first is not None:
        marks.insert(0, Mark(first.astype(float), APART))
    marks += [
        Mark(_codes(table, label, "different"), APART) for label in table.listed(different, "different")
    ]
    reach = math.inf
    if hasattr(caliper, "keys"):
        for label, gap in as_mapping(caliper, "caliper").items():
            if (values := table.numbers(label, "caliper", any_origin=True)) is None:
                raise InvalidInput(f"caliper: column {describe(label)} has categories, not numbers; use same")
            marks.append(_within(values, _gap(gap, f"the caliper of {describe(label)}")))
    elif (
        caliper is not None
        and space.points.shape[1] == 1
        and space.metric in _GAPS
        and space.whitening is None
    ):
        marks.append(_within(space.points[:, 0], _gap(caliper, "caliper")))
    elif caliper is not None:
        reach = _gap(caliper, "caliper")
    if balance is not None and quotas is not None:
        raise InvalidInput("balance and quotas cannot be used together")
    limits = (
        _quotas(table, quotas, first, ratio) if balance is None else _balance(table, balance, first, ratio)
    )
    binding = tuple(quota for quota in limits if quota.least or quota.most < len(quota.rows))
    if first is not None:
        ratio = max(1, min(ratio, int(np.count_nonzero(~first))))
        copies = (ratio - 1) * int(np.count_nonzero(first))
        check_limit(len(first) + copies, MAX_POINTS, "rows and further partners", "pair_rows")
    return Pool(space, table.names, size, tuple(marks), reach, binding, first, ratio, _ALLOWANCE)


def _space(table: Table, on: Any, metric: str | None) -> Space:
    if not (labels := table.listed(on, "on")):
        raise InvalidInput("on must name a column, or several")
    columns, is_plain = [], len(labels) == 1
    name = None if metric is None else checked_metric(metric)
    for label in labels:
        if (values := table.numbers(label, "on", any_origin=name in (None, *BY_DIFFERENCES))) is None:
            codes, levels = table.categories(label, "on")
            check_limit(len(levels), MAX_CATEGORIES, "categories", f"on: column {describe(label)}")
            values, is_plain = codes[:, None] == np.arange(max(1, len(levels))), False
        columns.append(values)
        check_limit(sum(column.size for column in columns), MAX_ENTRIES, "values and indicators", "on")
    name = name or ("cityblock" if is_plain else "mahalanobis")
    if name == "haversine" and longitude_first(labels):
        columns.reverse()
    return Space(np.column_stack(columns).astype(float), name, table.names)


def _groups(table: Table, between: Any, ratio: int) -> tuple[Array | None, int]:
    """Which rows are in the first group."""
    if not (ratio := checked_count(ratio, "ratio")):
        raise InvalidInput("ratio must be at least 1")
    if between is None:
        if ratio > 1:
            raise InvalidInput("ratio needs between, to say whose rows get several partners")
        return None, ratio
    codes, values = table.categories(between, "between")
    if len(values) != 2:
        raise InvalidInput(
            f"between: column {describe(between)} must have two values, but has {name_some(values) or 'none'}"
        )
    return codes == (values.index(1) if 1 in values else np.bincount(codes).argmin()), ratio


def _codes(table: Table, label: Any, where: str) -> Array:
    """The search splits first on the lowest codes, so only the large categories get those."""
    codes = table.categories(label, where)[0]
    sizes = np.bincount(codes)
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return np.asarray((ranks + 8.0 * (8 * sizes < len(codes)))[codes])


def _gap(given: Any, what: str) -> float:
    is_gap = not (isinstance(given, bool | np.bool_ | datetime.date | np.datetime64) or is_missing(given))
    if not is_gap or (gap := as_number(given, what)) is None or not gap >= 0:
        raise InvalidInput(f"{what} must be a number, at least 0, not {describe(given)}")
    return double(gap)


def _within(values: Array, gap: float) -> Mark:
    """Short decimals and times are compared as they are written: in doubles, 1.1 - 0.8 would pass 0.3.

    But a gap that falls short of one by a rounding, as 0.3 - 0.1 does, was itself measured in doubles.
    """
    largest = np.abs(values).max(initial=0)
    for scale in (scale for scale in _SCALES if largest < 1e15 / scale and gap < 1e30):
        whole, steps = np.rint(values * scale), round(gap * scale)
        if (whole / scale == values).all():
            if 0 < steps / scale - gap <= 3 * math.ulp(largest):
                break
            return Mark(whole, float(steps - (steps / scale > gap)))
    return Mark(values, gap)


def _rows_by_category(table: Table, label: Any, where: str) -> dict[Any, Array]:
    codes, values = table.categories(label, where)
    parts = np.split(codes.argsort(kind="stable"), np.bincount(codes).cumsum())
    return dict(zip(values, parts, strict=False))


def _balance(table: Table, label: Any, first: Array | None, ratio: int) -> Iterator[Quota]:
    if first is None:
        raise InvalidInput("balance needs between, to say which group the other must resemble")
    for value, rows in _rows_by_category(table, label, "balance").items():
        yield Quota(rows[~first[rows]], 0, ratio * int(first[rows].sum()), f"category {describe(value)}")


def _quotas(table: Table, quotas: Any, first: Array | None, ratio: int) -> Iterator[Quota]:
    columns = {} if quotas is None else as_mapping(quotas, "quotas")
    if len(columns) > 1:
        raise InvalidInput(f"quotas can be on one column only, not on {name_some(list(columns))}")
    for label, limits in columns.items():
        rows_of = _rows_by_category(table, label, "quotas")
        for value, limit in as_mapping(limits, f"the quotas of {describe(label)}").items():
            name = f"category {describe(value)}"
            what = f"the quota of {name}"
            low, high = as_two(limit, what, "counts") if hasattr(limit, "__len__") else (0, limit)
            least, is_open = (
                checked_count(low, what),
                high is None or (isinstance(high, float) and high == math.inf),
            )
            most = max(least, len(table.names)) if is_open else checked_count(high, what)
            if least > most:
                raise InvalidInput(f"{what} asks for at least {least}, and at most {most}")
            if value not in rows_of:
                warn_caller(f"quotas: no row is in {name}{nearest(value, list(rows_of))}")
            rows = rows_of.get(value, np.empty(0, dtype=np.int64))
            if ratio > 1 and first is not None and first[rows].any() and 0 < most < len(rows):
                raise InvalidInput(
                    f"quotas: {name} has rows of the first group, so with a ratio above 1 it can have a "
                    "least, but no most other than 0; to limit its rows of the second group, give those "
                    "a category of their own"
                )
            yield Quota(rows, least, most, name)
