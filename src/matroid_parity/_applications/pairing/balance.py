"""How alike the two groups of a study are, before and after pairing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from ..._model.integers import Array

_MOST_CATEGORIES = 100  # a column of more is a stratum or a name, and no covariate


class Difference(NamedTuple):
    """None stands for no number: a group is empty, or the groups differ and neither varies."""

    label: str
    before: float | None
    after: float | None


def mean_differences(
    columns: Mapping[str, Sequence[Any]], first: Array, pairs: Sequence[tuple[int, int]]
) -> list[Difference]:
    """The first group's mean less the other's, over their pooled standard deviation before pairing.

    Afterwards only paired rows count, and the partners of a row share its weight. `first` marks the first
    group, which comes first in the `pairs`. Each category is a column of 0 and 1.
    """
    leaders, partners = np.array(pairs, np.int64).reshape(-1, 2).T
    shares = 1 / np.bincount(leaders)[leaders]
    differences = []
    for label, values in _covariates(columns):
        values = values / (np.abs(values).max() or 1)  # lest squares overflow
        groups = values[first], values[~first]
        spread = math.sqrt(sum(group.var(ddof=1) for group in groups if len(group) > 1) / 2)
        before = groups[0].mean() - groups[1].mean() if all(map(len, groups)) else None
        after = np.average(values[leaders] - values[partners], weights=shares) if len(pairs) else None
        if all(group.min() == group.max() for group in groups if len(group)):
            spread, before = 0, None if before is None else groups[0][0] - groups[1][0]
        differences.append(Difference(label, _ratio(before, spread), _ratio(after, spread)))
    return differences


def _covariates(columns: Mapping[str, Sequence[Any]]) -> Iterator[tuple[str, Array]]:
    for name, values in columns.items():
        if all(isinstance(value, Number) for value in values):
            yield name, np.array(values, float)
        elif len(levels := sorted(set(values) - {None}, key=str)) <= _MOST_CATEGORIES:
            cells = np.array(values, object)
            yield from ((f"{name}={level}", (cells == level).astype(float)) for level in levels)


def _ratio(gap: Any, spread: float) -> float | None:
    if gap is None or (gap and not spread):
        return None
    return float(gap / spread) if gap else 0.0
