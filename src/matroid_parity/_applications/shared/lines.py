"""Builds a parity problem row by row and line by line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._base.columns import Columns
from ..._certificate.records import Objective
from ..._certificate.sparse import starts_of
from ..._model.arguments import checked_size
from ..._model.problem import Problem
from .question import Posed

NO_ROW = -1  # an entry in this row is left out

Vector = Mapping[int, Any]  # row -> coefficient
Exact = int | Fraction
Size = int | Literal["max"] | None


def ones(*rows: int) -> dict[int, int]:
    """The sum of some unit vectors. A row named twice cancels, as over GF(2)."""
    vector: dict[int, int] = {}
    for row in rows:
        if vector.pop(row, None) is None:
            vector[row] = 1
    return vector


class Lines:
    """Lines are numbered in the order of their adding, and keep their numbers in the solution."""

    def __init__(self, rows: int = 0, field: Any = 2) -> None:
        self.rows = rows
        self.field = field
        self.weights: list[Exact] = []
        self._blocks: list[tuple[NDArray[Any], NDArray[Any]]] = []  # columns and rows of entries that are 1
        self._columns: list[int] = []  # with the next two: the other entries
        self._rows: list[int] = []
        self._values: list[Any] = []

    def add_rows(self, count: int) -> range:
        self.rows += count
        return range(self.rows - count, self.rows)

    def add(self, first: Vector, second: Vector, weight: Exact = 0) -> int:
        """Add one line and return its number."""
        line = len(self.weights)
        self.weights.append(weight)
        for column, vector in enumerate((first, second), 2 * line):
            self._columns += [column] * len(vector)
            self._rows += vector
            self._values += vector.values()
        return line

    def add_many(self, first: ArrayLike, second: ArrayLike, weights: Sequence[Exact] | None = None) -> range:
        """Add lines of zeros and ones at array speed, and return their numbers.

        `first[i]` is the row, or the distinct rows, where the first column of line i holds a 1.
        """
        start = len(self.weights)
        for side, given in enumerate((first, second)):
            rows = np.asarray(given, dtype=np.int64)
            lines = start + np.indices(rows.shape)[0]
            self._blocks.append((2 * lines.ravel() + side, rows.ravel()))
        self.weights += [0] * len(rows) if weights is None else weights
        return range(start, len(self.weights))

    def slack(self, rows: Sequence[int], weight: Exact = 0) -> None:
        """Let any of `rows` stay unspanned, at `weight` each. Their unit vectors become `singles`."""
        self.singles([{row: 1} for row in rows], [weight] * len(rows))

    def singles(self, vectors: Sequence[Vector], weights: Sequence[Exact]) -> dict[int, int]:
        """Offer vectors that may enter the base alone. Call it once, after all other rows exist.

        Returns, for each line that stands for a vector, that vector's place in `vectors`. It adds a row
        and three lines for each, so offer only a cheapest basis of them where that is easy to find.
        """
        return self.any_subset(vectors, weights, parity=self.rows % 2)

    def any_subset(self, vectors: Sequence[Vector], weights: Sequence[Exact], parity: int) -> dict[int, int]:
        """Add a chain of rows that can be spanned along with any subset of `vectors` of the given parity.

        Vector i takes row i or i + 1 of the chain, and the rows left between go in twos.
        """
        chain = self.add_rows(len(vectors) + (len(vectors) + parity) % 2)
        meaning = {}
        for single, (vector, weight) in enumerate(zip(vectors, weights, strict=True)):
            for row in chain[single : single + 2]:
                meaning[self.add(vector, {row: 1}, weight)] = single
        self.add_many(chain[:-1], chain[1:])
        return meaning

    def problem(self) -> Problem:
        blocks = [(np.array(self._columns, np.int64), np.array(self._rows, np.int64)), *self._blocks]
        columns, rows = (np.concatenate(part) for part in zip(*blocks, strict=True))
        given = self._values
        small = set(map(type, given)) <= {int} and max(map(abs, given), default=0) < 2**63
        values = np.ones(len(rows), dtype=np.int64 if small else object)
        values[: len(given)] = given
        kept = (rows != NO_ROW) & (values != 0)
        columns, rows, values = columns[kept], rows[kept], values[kept]
        order = np.argsort(columns * self.rows + rows, kind="stable")
        starts = starts_of(np.bincount(columns, minlength=2 * len(self.weights)))
        matrix = Columns(self.rows, starts, rows[order].astype(np.int32), values[order])
        return Problem(matrix, self.weights, field=self.field)

    def heaviest_set(self, size: Size = None, meaning: Any = None) -> Posed:
        """Ask for the independent lines of the greatest weight."""
        return Posed(self.problem(), Objective(True, checked_size(size)), meaning)

    def cheapest_base(self, meaning: Any = None) -> Posed:
        """Ask for the cheapest independent lines that span every row."""
        return Posed(self.problem(), Objective(), meaning, spanning=True)
