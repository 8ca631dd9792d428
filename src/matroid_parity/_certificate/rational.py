"""From a rational matrix to matrices modulo primes, and how many primes it takes.

This is part of the certificate format, so it uses integers only and gives the same result everywhere.
"""

from __future__ import annotations

import math

import numpy as np

from .._base.columns import Columns
from .._model.integers import magnitude
from .._model.sparse import Array, keep_entries, owners


def integer_matrix(matrix: Columns) -> Columns:
    """Scale rows and columns, which keeps the matroid, so that the entries are small integers."""
    by_row, by_column = (matrix.indices, matrix.rows), (owners(matrix), matrix.width)
    if matrix.values.dtype != object and (matrix.values == np.iinfo(np.int64).min).any():
        matrix = matrix._replace(values=matrix.values.astype(object))  # its absolute value overflows
    first, second = (
        _make_coprime(_make_coprime(matrix.values, *one), *other)
        for one, other in ((by_column, by_row), (by_row, by_column))
    )
    if np.array_equal(first, second):
        return matrix._replace(values=first)
    return min(matrix._replace(values=first), matrix._replace(values=second), key=minor_bound)


def _make_coprime(values: Array, groups: Array, count: int) -> Array:
    """Scale each group of values by a positive number, to coprime integers."""
    if values.dtype == object:
        denominators = np.array([value.denominator for value in values], dtype=object)
        common = np.ones(count, dtype=object)
        np.lcm.at(common, groups, denominators)
        values = np.array([value.numerator for value in values], dtype=object) * (
            common[groups] // denominators
        )
    divisors = np.zeros(count, dtype=values.dtype)
    np.gcd.at(divisors, groups, values)
    values = values // divisors[groups]
    return values.astype(np.int64) if values.dtype == object and magnitude(values) < 2**63 else values


def minor_bound(matrix: Columns) -> int:
    """A bound on the odd part of every minor of an integer matrix.

    So a minor that is not zero stays so modulo one of any odd primes whose product passes the bound.
    """
    groupings = ((matrix.indices, matrix.rows), (owners(matrix), matrix.width))
    largest = magnitude(matrix.values)
    if largest <= 1:
        # With two entries ±1 in each row, or in each column, a minor is 0 or ± a power of 2.
        if any(np.bincount(groups).max(initial=0) <= 2 for groups, _ in groupings):
            return 1
        if _has_interval_columns(matrix):
            return 1
    values = matrix.values if largest**2 * len(matrix.values) < 2**63 else matrix.values.astype(object)
    squared_bounds = []
    for groups, count in groupings:  # Hadamard's bound, by rows and by columns
        norms = np.zeros(count, dtype=values.dtype)
        np.add.at(norms, groups, values * values)
        longest = sorted(filter(None, norms.tolist()), reverse=True)[: min(matrix.rows, matrix.width)]
        squared_bounds.append(_product(longest))
    return math.isqrt(min(squared_bounds))


def _product(factors: list[int]) -> int:
    """By halves, as one factor at a time takes quadratic time."""
    half = len(factors) // 2
    return math.prod(factors) if half < 16 else _product(factors[:half]) * _product(factors[half:])


def _has_interval_columns(matrix: Columns) -> bool:
    """Whether each column holds one value in consecutive rows; with values ±1, minors are 0 or ±1."""
    same_column = np.diff(owners(matrix)) == 0
    continues = (np.diff(matrix.indices) == 1) & (np.diff(matrix.values) == 0)
    return bool(continues[same_column].all())


def modulo(matrix: Columns, prime: int) -> Columns:
    residues = (matrix.values % prime).astype(np.uint64)
    return keep_entries(matrix._replace(values=residues), residues != 0)
