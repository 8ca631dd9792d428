"""Builds a parity problem row by row and line by line."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..._base.columns import Columns
from ..._certificate.records import Objective
from ..._model.arguments import checked_size
from ..._model.entries import columns_from_entries
from ..._model.integers import Array
from ..._model.problem import Problem
from ..._model.sparse import join, take_columns
from .question import Posed

NO_ROW = -1  # an entry in this row is left out

Exact = int | Fraction
Size = int | Literal["max"] | None


class Lines:
    """A vector is defined once, and then known by its number. A line is a pair of vectors.

    Lines are numbered in the order of their adding, and keep their numbers in the solution.
    """

    def __init__(self, rows: int = 0, field: Any = 2) -> None:
        self.rows = rows
        self.field = field
        self._weights: list[Exact] = []
        self._pairs: list[Array] = []
        self._vectors: list[Columns] = []
        self._defined = 0

    def add_rows(self, count: int) -> range:
        self.rows += count
        return range(self.rows - count, self.rows)

    def define(self, vectors: Columns) -> Array:
        """The numbers that these vectors get."""
        self._vectors.append(vectors)
        self._defined += vectors.width
        return np.arange(self._defined - vectors.width, self._defined)

    def sums(self, rows: ArrayLike, factors: ArrayLike = 1) -> Array:
        """Define vector i as the sum of the unit vectors of the row or rows `rows[i]`, times `factors[i]`."""
        rows, factors = np.broadcast_arrays(np.asarray(rows, dtype=np.int64), factors)
        kept = np.nonzero((rows != NO_ROW) & (factors != 0))
        return self.define(columns_from_entries((self.rows, len(rows)), rows[kept], kept[0], factors[kept]))

    def add(self, pairs: ArrayLike, weights: Sequence[Exact] | None = None) -> range:
        """Add a line for each two vectors in turn, and return the lines' numbers."""
        start = len(self._weights)
        self._pairs.append(np.asarray(pairs, dtype=np.int64).ravel())
        self._weights += [0] * (len(self._pairs[-1]) // 2) if weights is None else weights
        return range(start, len(self._weights))

    def add_many(self, first: ArrayLike, second: ArrayLike, weights: Sequence[Exact] | None = None) -> range:
        """Add lines of zeros and ones. Line i has the `sums` of the rows `first[i]` and `second[i]`."""
        return self.add(np.column_stack([self.sums(first), self.sums(second)]), weights)

    def slack(self, rows: Sequence[int], weight: Exact = 0) -> None:
        """Let any of `rows` stay unspanned, at `weight` each. Their unit vectors become `singles`."""
        self.singles(self.sums(rows), [weight] * len(rows))

    def singles(self, vectors: ArrayLike, weights: Sequence[Exact]) -> dict[int, int]:
        """Offer vectors that may enter the base alone. Call it once, after all other rows exist.

        Returns, for each line that stands for a vector, that vector's place in `vectors`. It adds a row
        and three lines for each, so offer only a cheapest basis of them where that is easy to find.
        """
        return self.any_subset(np.asarray(vectors, dtype=np.int64), weights, parity=self.rows % 2)

    def any_subset(self, vectors: Array, weights: Sequence[Exact], parity: int) -> dict[int, int]:
        """Add a chain of rows that can be spanned along with any subset of `vectors` of the given parity.

        Vector i takes row i or i + 1 of the chain, and the rows left between go in twos.
        """
        chain = self.sums(self.add_rows(len(vectors) + (len(vectors) + parity) % 2))
        offers = np.arange(len(vectors) + len(chain) - 1)
        places = (offers // 2).tolist()
        pairs = np.column_stack([vectors[offers // 2], chain[(offers + 1) // 2]])
        lines = self.add(pairs, [weights[place] for place in places])
        self.add(chain.repeat(2)[1:-1])
        return dict(zip(lines, places, strict=True))

    def problem(self) -> Problem:
        matrix = take_columns(join(*self._vectors), np.concatenate(self._pairs))
        return Problem(matrix._replace(rows=self.rows), self._weights, field=self.field)

    def heaviest_set(self, size: Size = None, meaning: Any = None) -> Posed:
        """Ask for the independent lines of the greatest weight."""
        return Posed(self.problem(), Objective(True, checked_size(size)), meaning)

    def cheapest_base(self, meaning: Any = None) -> Posed:
        """Ask for the cheapest independent lines that span every row."""
        return Posed(self.problem(), Objective(), meaning, spanning=True)
