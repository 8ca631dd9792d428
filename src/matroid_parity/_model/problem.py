"""A weighted linear matroid parity problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from .._base.columns import Columns
from .._base.limits import MAX_COLUMNS, check_shape
from .._errors import InvalidInput
from .entries import exact_array, object_array
from .fields import Field
from .integers import Array
from .matrices import matrix_columns, matrix_field
from .numbers import describe, is_integer, is_table
from .sparse import take_columns
from .weights import Weight, Weights, checked_weights, ordered_items

_GF2 = Field(2)
_ONES = np.broadcast_to(np.uint64(1), MAX_COLUMNS)  # of eight bytes in all


class Problem:
    """A matrix over a field, with its columns paired into weighted lines.

    A problem is immutable, can be pickled, and keeps a copy of what it is given. Two are equal if their
    fields, matrices, lines and the values of their weights are.

    Args:
        matrix: Nested sequences, or a NumPy, SciPy sparse, SymPy, python-flint or galois matrix, of any
            rank. A float means the decimal that it prints as, and a string such as "1/3" a fraction.
        weights: An int, Fraction, Decimal or float for each line, of any sign and size; by default all 1.
        lines: Pairs of column numbers that use each column once; by default (0, 1), (2, 3), ...
        field: A `Field`, or anything that `Field` accepts. By default, the field that the matrix carries,
            or else "Q".

    Raises:
        InvalidInput: An argument is malformed or past a limit.

    >>> problem = Problem([[1, 0, 1, 0], [0, 1, 1, 1]], [3, 2], field=2)
    >>> problem
    <Problem over GF(2): 2 rows, 2 lines>
    >>> problem.lines
    ((0, 1), (2, 3))
    """

    _field: Field
    _columns: Columns  # line l is at columns 2l and 2l + 1
    _order: Array | None  # the user's number for each of those columns; None if they are the same
    _weights: Weights

    def __init__(self, matrix: Any, weights: Any = None, *, lines: Any = None, field: Any = None) -> None:
        field = matrix_field(matrix, field)
        columns = matrix_columns(matrix, field)
        if columns.width % 2:
            raise InvalidInput(
                f"matrix: its columns must pair up into lines, but their number, {columns.width:,}, is odd"
            )
        order = None if lines is None else _column_order(lines, columns.width)
        weights = checked_weights(weights, columns.width // 2)
        if weights.array.dtype == object:
            _ = weights.denominator  # one that is too long is refused now
        columns = columns if order is None else take_columns(columns, order)
        vars(self).update(_field=field, _columns=columns, _order=order, _weights=weights)

    @classmethod
    def from_matroid(cls, M: Any, pairs: Iterable[Any], weights: Any = None) -> Problem:
        """The problem whose line i is `pairs[i]`, two elements of the `Matroid` M. It chooses the field.

        An element may be in several pairs, of which one at most can be taken. A parity base spans the
        elements that are in some pair.
        """
        if not hasattr(M, "_paired"):
            raise InvalidInput(f"M must be a Matroid, not {describe(M)}")
        problem: Problem = M._paired(pairs, weights)
        return problem

    @classmethod
    def _trusted(cls, columns: Columns, weights: Weights, field: Field) -> Problem:
        """A problem on arrays that nobody will change, which are neither checked nor copied.

        The values are as the field stores them. Equal ones may share their memory, by `np.broadcast_to`.
        """
        check_shape(columns.rows, columns.width, "matrix")
        problem = cls.__new__(cls)
        vars(problem).update(_field=field, _columns=columns, _order=None, _weights=weights)
        return problem

    @property
    def field(self) -> Field:
        return self._field

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._columns.rows, self._columns.width

    @cached_property
    def lines(self) -> tuple[tuple[int, int], ...]:
        """The two columns of each line."""
        order = range(self._columns.width) if self._order is None else self._order.tolist()
        return tuple(zip(order[::2], order[1::2], strict=True))

    @cached_property
    def weights(self) -> tuple[Weight, ...]:
        """The weight of each line. Other libraries' numbers appear as Python's own."""
        return tuple(self._weights.given)

    def _total(self, lines: Iterable[int]) -> Weight:
        """The total weight of these lines, in the type of the problem's weights."""
        return self._weights.total(lines)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Problem is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Problem is immutable")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return (
            self._summary() == other._summary()
            and np.array_equal(self._weights.scaled(), other._weights.scaled())
            and np.array_equal(self._order, other._order)  # type: ignore[arg-type]
            and np.array_equal(self._columns.starts, other._columns.starts)
            and np.array_equal(self._columns.indices, other._columns.indices)
            and self._field._equal(self._columns.values, other._columns.values)
        )

    def __hash__(self) -> int:
        return hash(self._summary())

    def _summary(self) -> tuple[object, ...]:
        sample = self._weights.scaled(slice(None, None, 1 + len(self._weights) // 256))
        return self._field, self.shape, self._weights.denominator, *sample.tolist()

    def __reduce__(self) -> tuple[Any, ...]:
        columns = portable_columns(self._columns, self._field)
        return _restore, (columns, self._weights, self._order, self._field)

    def __repr__(self) -> str:
        return f"<Problem over {self._field}: {self.shape[0]} rows, {len(self._weights)} lines>"


def unit_problem(rows: int, ends: Array, weights: Weights) -> Problem:
    """Over GF(2), column j is the unit vector of row `ends[j]`, an int32: a line joins two rows."""
    columns = Columns(rows, np.arange(len(ends) + 1), ends, _ONES[: len(ends)])
    return Problem._trusted(columns, weights, _GF2)


def portable_columns(columns: Columns, field: Field) -> Columns:
    """A matrix as its field stores it, with entries that can be pickled, and that the field reads back."""
    if field.is_rational or columns.values.dtype != object:
        return columns
    return columns._replace(values=object_array(list(map(field._portable, columns.values))))


def _restore(columns: Columns, weights: Any, order: Array | None, field: Field) -> Problem:
    problem = Problem(columns, weights, field=field)
    vars(problem)["_order"] = order
    return problem


def _column_order(lines: Any, width: int) -> Array | None:
    """The columns, line by line; None if that is their own order."""
    if isinstance(lines, np.ndarray) or is_table(lines):
        lines = np.asanyarray(lines).tolist()
    pairs = ordered_items(lines, width // 2, "lines")
    order = _permutation(pairs, width)
    if order is None:
        order = _checked_columns(pairs, width)
    return None if np.array_equal(order, np.arange(width)) else order


def _permutation(pairs: Sequence[Any], width: int) -> Array | None:
    """The columns, if the pairs are plain and faultless: the usual case, done without a loop."""
    if set(map(type, pairs)) <= {list, tuple} and set(map(len, pairs)) <= {2}:
        columns = list(chain.from_iterable(pairs))
        if set(map(type, columns)) <= {int}:
            order = exact_array(columns)
            return order if np.array_equal(np.sort(order), np.arange(width)) else None
    return None


def _checked_columns(pairs: Sequence[Any], width: int) -> Array:
    owners: dict[int, int] = {}
    for line, pair in enumerate(pairs):
        if isinstance(pair, np.ndarray):
            pair = pair.tolist()
        if not isinstance(pair, list | tuple | range) or len(pair) != 2:
            raise InvalidInput(f"lines[{line}]: expected a pair of column numbers, not {describe(pair)}")
        for column in pair:
            if not is_integer(column) or not 0 <= column < width:
                raise InvalidInput(
                    f"lines[{line}]: {describe(column)} is not a column number; "
                    f"the {width:,} columns are counted from 0"
                )
            if column in owners:
                raise InvalidInput(
                    f"lines[{line}]: column {column} is already in line {owners[column]}; "
                    "to use a column twice, repeat it in the matrix"
                )
            owners[int(column)] = line
    if len(owners) < width:
        missing = next(column for column in range(width) if column not in owners)
        raise InvalidInput(f"lines: column {missing} is in no line; each column must be in exactly one")
    return np.fromiter(owners, dtype=np.int64, count=width)
