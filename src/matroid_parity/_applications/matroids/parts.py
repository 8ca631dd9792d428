"""The kinds of matroid whose direct sums make a `Matroid`. Their elements are numbered from 0."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from ..._base.columns import Columns
from ..._base.control import Control
from ..._base.limits import MAX_ENTRIES, check_limit
from ..._model.entries import coerced_columns, columns_from_entries
from ..._model.fields import Field
from ..._model.integers import Array
from ..._model.problem import Problem, portable_columns
from ..._model.sparse import (
    columns_of,
    join,
    keep_entries,
    owners,
    places_in_groups,
    ramps,
    starts_of,
    take_columns,
)
from ..._model.weights import Weights
from ..shared.forests import component_roots
from .elimination import echelon
from .fields import cauchy_entries, common_field, embedded, roomy_field, signs_in


class Part(ABC):
    """Sets of elements are ascending arrays of their numbers."""

    size: int
    field: Field | None = None  # the field that its matrix must be over, or over an extension of
    points = 0  # the points of the largest Cauchy matrix that it needs

    @abstractmethod
    def rank(self, chosen: Array) -> int: ...

    @abstractmethod
    def minor(self, kept: Array, contracted: Array) -> Part:
        """Contract some elements, and delete all that are not kept."""

    @abstractmethod
    def matrix(self, field: Field, control: Control) -> Columns:
        """A column for each element, with entries as `Problem` reads them."""

    @property
    def entries(self) -> int:
        """Roughly how many its matrix has."""
        return 2 * self.size

    def dual(self) -> Part:
        return Dual(self)

    def favouring(self, turns: Array) -> Part:
        """The same matroid, with a matrix that suits a solver that takes the elements in these turns."""
        return self

    @cached_property
    def full_rank(self) -> int:
        return self.rank(np.arange(self.size))


class Graphic(Part):
    def __init__(self, ends: Array) -> None:
        self.ends = ends  # two nodes for each element
        self.size = len(ends)

    def rank(self, chosen: Array) -> int:
        nodes, ends = np.unique(self.ends[chosen], return_inverse=True)
        return int(
            np.count_nonzero(component_roots(len(nodes), ends.reshape(-1, 2)) != np.arange(len(nodes)))
        )

    def minor(self, kept: Array, contracted: Array) -> Part:
        return Graphic(component_roots(self._nodes, self.ends[contracted])[self.ends[kept]])

    def matrix(self, field: Field, control: Control) -> Columns:
        """The incidence matrix, with signs, less one row of each component."""
        has_row = component_roots(self._nodes, self.ends) != np.arange(self._nodes)
        ends = np.sort(self.ends, axis=1)
        stored = has_row[ends] & (ends[:, :1] != ends[:, 1:])
        rows = (np.cumsum(has_row, dtype=np.int32) - 1)[ends[stored]]
        values = signs_in(field, np.nonzero(stored)[1] == 1)
        return Columns(int(has_row.sum()), starts_of(stored.sum(axis=1)), rows, values)

    @property
    def _nodes(self) -> int:
        return int(self.ends.max(initial=-1)) + 1


class Partition(Part):
    """At most `capacities[b]` elements of block b. A uniform matroid has one block."""

    def __init__(self, blocks: Array, capacities: Array, turns: Array | None = None) -> None:
        self.blocks = blocks  # by element
        self.size = len(blocks)
        self._turns = np.arange(self.size) if turns is None else turns
        self.sizes = np.bincount(blocks, minlength=len(capacities))
        self.capacities = np.clip(capacities, 0, self.sizes)
        self.is_wide = bool(self.capacities.max(initial=0) > 1)  # if not, no column has two entries
        self._needs_cauchy = np.minimum(self.capacities, self.sizes - self.capacities) > 1
        self.points = int(self.sizes[self._needs_cauchy].max(initial=0))

    def rank(self, chosen: Array) -> int:
        blocks, counts = np.unique(self.blocks[chosen], return_counts=True)
        return int(np.minimum(counts, self.capacities[blocks]).sum())

    def minor(self, kept: Array, contracted: Array) -> Part:
        used = np.bincount(self.blocks[contracted], minlength=len(self.sizes))
        return Partition(self.blocks[kept], self.capacities - used)

    @property
    def entries(self) -> int:
        return int(self.capacities @ (self.sizes - self.capacities + 1))

    def dual(self) -> Part:
        return Partition(self.blocks, self.sizes - self.capacities)

    def places(self, turns: Array) -> Array:
        """For each element, how many of its block have an earlier turn."""
        order = np.argsort(turns, kind="stable")
        places = np.empty_like(order)
        places[order] = places_in_groups(self.blocks[order])
        return places

    def favouring(self, turns: Array) -> Part:
        """The first in each block get the unit vectors, on which a pivot changes little."""
        return Partition(self.blocks, self.capacities, turns) if self.points else self

    def matrix(self, field: Field, control: Control) -> Columns:
        """For k of n elements, k unit vectors and then n - k columns with no singular square submatrix.

        No matrix of that matroid has fewer entries. A single row or column of ones will do, over any field.
        """
        blocks, place = self.blocks, self.places(self._turns)
        capacity = self.capacities[blocks]
        is_unit = place < capacity
        lengths = np.where(is_unit, 1, capacity)
        check_limit(int(lengths.sum()), MAX_ENTRIES, "entries", "the matrix for these capacities")
        first_rows = starts_of(self.capacities)
        steps = ramps(lengths)
        rows = (first_rows[blocks] + place * is_unit).repeat(lengths) + steps
        table = np.concatenate([[1], cauchy_entries(field, self.points)]) if self.points else np.array([1])
        is_cauchy = (self._needs_cauchy[blocks] & ~is_unit).repeat(lengths)
        values = table[((1 + place - capacity).repeat(lengths) + steps) * is_cauchy]
        return Columns(int(first_rows[-1]), starts_of(lengths), rows.astype(np.int32), values)


class Linear(Part):
    field: Field

    def __init__(self, columns: Columns, field: Field) -> None:
        columns = portable_columns(columns, field)
        if columns.values.dtype == np.uint64:  # NumPy would join these to signed integers as floats
            columns = columns._replace(values=columns.values.view(np.int64))
        self.columns = columns
        self.field = field
        self.size = columns.width

    def rank(self, chosen: Array) -> int:
        return int(echelon(take_columns(self.columns, chosen), self.field).basic.sum())

    def minor(self, kept: Array, contracted: Array) -> Part:
        columns = take_columns(self.columns, kept)
        if not len(contracted):
            return Linear(coerced_columns(columns, self.field), self.field)
        # Unit vectors complete the contracted columns to a base. A column keeps only its part in those.
        rows = columns.rows
        units = Columns(rows, np.arange(rows + 1), np.arange(rows, dtype=np.int32), np.ones(rows, np.int64))
        whole = join(join(take_columns(self.columns, contracted), units), columns)
        basic, relations = echelon(whole, self.field)
        basic[: len(contracted)] = False
        left = take_columns(relations(), whole.width - len(kept) + np.arange(len(kept)))
        left = keep_entries(left, basic[left.indices])
        left = left._replace(
            rows=int(basic.sum()), indices=(np.cumsum(basic, dtype=np.int32) - 1)[left.indices]
        )
        return Linear(left, self.field)

    @property
    def entries(self) -> int:
        return len(self.columns.values)

    def matrix(self, field: Field, control: Control) -> Columns:
        return embedded(self.columns, self.field, field)


class Dual(Part):
    def __init__(self, primal: Part) -> None:
        self.primal = primal
        self.size, self.field = primal.size, primal.field

    def rank(self, chosen: Array) -> int:
        return len(chosen) + self.primal.rank(self._others(chosen)) - self.primal.full_rank

    def minor(self, kept: Array, contracted: Array) -> Part:
        return Dual(self.primal.minor(kept, self._others(np.concatenate([kept, contracted]))))

    @property
    def entries(self) -> int:
        return self.primal.entries

    def dual(self) -> Part:
        return self.primal

    def matrix(self, field: Field, control: Control) -> Columns:
        """If the primal matrix reduces to (I | C), this is (C transposed | I)."""
        own = self.field or Field(3)  # a graph's entries stay 0, 1 and -1, which GF(3) tells apart
        basic, relations = echelon(self.primal.matrix(own, control), own, control)
        primal = Linear(relations(), own).columns
        values = primal.values if self.field else signs_in(field, primal.values == 2)
        others = np.flatnonzero(~basic)
        matrix = columns_from_entries(
            (len(others), self.size),
            np.searchsorted(others, np.concatenate([owners(primal), others])),
            np.concatenate([primal.indices, others]),
            np.concatenate([values, np.ones(len(others), dtype=np.int64)]),
        )
        return embedded(matrix, own, field)

    def _others(self, elements: Array) -> Array:
        return np.delete(np.arange(self.size), elements)


def first_elements(parts: Sequence[Part]) -> Array:
    """The number of each part's first element in their direct sum, and then the number of all elements."""
    return starts_of(np.array([part.size for part in parts], dtype=np.int64))


def shares_of(parts: Sequence[Part], chosen: Array) -> list[Array]:
    """For each part, its own numbers for its elements among the ascending `chosen`."""
    firsts = first_elements(parts)
    cuts = np.searchsorted(chosen, firsts)
    return [chosen[cuts[part] : cuts[part + 1]] - firsts[part] for part in range(len(parts))]


def rank_in(parts: Sequence[Part], chosen: Array) -> int:
    shares = zip(parts, shares_of(parts, chosen), strict=True)
    return sum(part.rank(share) for part, share in shares if len(share))


def minor_of(parts: Sequence[Part], kept: Array, contracted: Array) -> list[Part]:
    shares = zip(parts, shares_of(parts, kept), shares_of(parts, contracted), strict=True)
    return [part.minor(*share) for part, *share in shares]


def restricted(parts: Sequence[Part], elements: Array) -> tuple[list[Part], Array]:
    """The parts with only these elements, which may repeat, and their new numbers."""
    used, places = np.unique(elements, return_inverse=True)
    return minor_of(parts, used, used[:0]), places


def problem_of(
    parts: Sequence[Part],
    elements: Array,
    weights: Weights,
    control: Control,
    *,
    maximize: bool = False,
    field: Field | None = None,
    empty_rows: int = 0,
) -> Problem:
    """The problem whose columns are these elements of the direct sum of `parts`. It uses each element."""
    field = common_field([field, *(part.field for part in parts)])
    field = roomy_field(field, max((part.points for part in parts), default=0))
    if any(part.points for part in parts):
        lines = np.argsort(~weights.scaled() if maximize else weights.scaled(), kind="stable")
        turns = np.unique(elements[columns_of(lines)], return_index=True)[1]
        shares = np.split(turns, first_elements(parts)[1:-1])
        parts = [part.favouring(share) for part, share in zip(parts, shares, strict=True)]
    made: dict[Part, Columns] = {}
    entries = 0
    for part in parts:
        if part not in made:
            made[part] = part.matrix(field, control)
        entries += len(made[part].values)
        check_limit(entries, MAX_ENTRIES, "entries", "the matroids' matrix")
    blocks = [made[part] for part in parts]
    *first_rows, rows = accumulate((block.rows for block in blocks), initial=0)
    nothing = np.zeros(0, dtype=np.int32)
    diagonal = Columns(
        rows + empty_rows,
        starts_of(np.concatenate([nothing, *(np.diff(block.starts) for block in blocks)])),
        np.concatenate(
            [nothing, *(block.indices + row for block, row in zip(blocks, first_rows, strict=True))]
        ),
        np.concatenate([nothing, *(block.values for block in blocks)]),
    )
    return Problem(take_columns(diagonal, elements), weights, field=field)
