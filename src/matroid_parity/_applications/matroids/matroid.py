"""The public `Matroid`: a direct sum of parts, with names for their elements."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from ..._base.control import Control
from ..._errors import InvalidInput
from ..._model.arguments import checked_count
from ..._model.integers import Array
from ..._model.matrices import matrix_columns, matrix_field
from ..._model.numbers import describe
from ..._model.problem import Problem
from ..._model.weights import checked_weights
from ..shared.arguments import (
    NodeNumbers,
    as_list,
    as_mapping,
    as_sequence,
    as_two,
    counts_for,
)
from ..shared.graph import Graph
from .elements import Elements
from .fields import common_field
from .parts import Graphic, Linear, Part, Partition, minor_of, problem_of, rank_in, restricted, shares_of


class Matroid:
    """A rule that says which sets of your own elements are independent. It is immutable and can be pickled.

    Make one with `graphic`, `partition`, `uniform`, `linear` or `direct_sum`. Elements must be hashable.

    >>> M = Matroid.graphic([("a", "b"), ("b", "c"), ("a", "c")])
    >>> M.rank(), M.is_independent([("b", "a"), ("b", "c")]), M.dual().rank()
    (2, True, 1)
    """

    __slots__ = ("_names", "_parts")

    _names: Elements
    _parts: tuple[Part, ...]  # each has the next few elements

    def __init__(self, *_: Any) -> None:
        raise InvalidInput(
            "make a matroid with Matroid.graphic, .partition, .uniform, .linear or .direct_sum"
        )

    @classmethod
    def _of(cls, names: Elements, parts: Iterable[Part]) -> Matroid:
        matroid = object.__new__(cls)
        matroid._names, matroid._parts = names, tuple(parts)
        return matroid

    @classmethod
    def graphic(cls, G: Any) -> Matroid:
        """Edges are independent if they hold no cycle, whatever their directions.

        `G` is a networkx graph, whose edges are (u, v) or in a multigraph (u, v, key); a collection of edges
        (u, v); or a mapping from each element to its two ends. An undirected edge is named either way round.
        """
        if hasattr(G, "adjacency"):
            graph = Graph(G, allow_directed=True)
            names = Elements(graph.edges, reversible=not graph.directed)
            return cls._of(names, [Graphic(graph.end_array())])
        if hasattr(G, "keys"):
            named = as_mapping(G, "the edges")
            names, edges = Elements(named), list(named.values())
        else:
            edges = [as_two(edge, "an edge", "nodes") for edge in as_list(G, "the edges")]
            names = Elements(edges, reversible=True)
        nodes = NodeNumbers()
        ends = [nodes.edge(edge, "an edge") for edge in edges]
        return cls._of(names, [Graphic(np.array(ends, dtype=np.int64).reshape(-1, 2))])

    @classmethod
    def partition(cls, blocks: Mapping[Any, Hashable], capacity: int | Mapping[Any, int] = 1) -> Matroid:
        """Elements are independent if no block has more of them than its capacity.

        `blocks` maps each element to its block. `capacity` serves every block, or maps each to its own.
        """
        blocks = as_mapping(blocks, "blocks")
        numbers: dict[Hashable, int] = {}
        try:
            numbered = [numbers.setdefault(block, len(numbers)) for block in blocks.values()]
        except TypeError:
            raise InvalidInput(
                "blocks must map each element to the name of its block, which is hashable"
            ) from None
        capacities = counts_for(list(numbers), capacity, "capacity", "block")
        return cls._of(Elements(blocks), [Partition(np.array(numbered, dtype=np.int64), capacities)])

    @classmethod
    def uniform(cls, elements: Iterable[Hashable], rank: int) -> Matroid:
        """Any `rank` or fewer of the elements are independent."""
        names = Elements(as_list(elements, "elements"))
        capacities = np.array([min(checked_count(rank, "rank"), len(names))])
        return cls._of(names, [Partition(np.zeros(len(names), dtype=np.int64), capacities)])

    @classmethod
    def linear(cls, matrix: Any, elements: Iterable[Hashable] | None = None, *, field: Any = None) -> Matroid:
        """Elements are independent if their columns are. `matrix` and `field` are as in `Problem`.

        `elements` names the columns in order; by default they are numbered from 0.
        """
        field = matrix_field(matrix, field)
        columns = matrix_columns(matrix, field)
        names = Elements(range(columns.width) if elements is None else as_sequence(elements, "elements"))
        if len(names) != columns.width:
            raise InvalidInput(
                f"the matrix has {columns.width:,} columns, but there are {len(names):,} elements"
            )
        return cls._of(names, [Linear(columns, field)])

    @classmethod
    def direct_sum(cls, *matroids: Matroid) -> Matroid:
        """A set is independent if its share of each matroid is. No two may have an element in common."""
        for matroid in matroids:
            check_matroid(matroid, "each argument of direct_sum")
        parts = list(chain.from_iterable(matroid._parts for matroid in matroids))
        common_field(part.field for part in parts)
        return cls._of(Elements.joined([matroid._names for matroid in matroids]), parts)

    @property
    def elements(self) -> tuple[Any, ...]:
        return self._names.listed

    def rank(self, S: Iterable[Hashable] | None = None) -> int:
        """The size of a largest independent subset of `S`, or by default of all the elements."""
        if S is None:
            return sum(part.full_rank for part in self._parts)
        return rank_in(self._parts, self._names.subset(S))

    def is_independent(self, S: Iterable[Hashable]) -> bool:
        chosen = self._names.subset(S)
        return rank_in(self._parts, chosen) == len(chosen)

    def dual(self) -> Matroid:
        """The matroid whose bases are the complements of this one's."""
        return self._of(self._names, [part.dual() for part in self._parts])

    def delete(self, S: Iterable[Hashable]) -> Matroid:
        """The matroid without the elements of `S`."""
        removed = self._names.subset(S)
        return self._minor(np.delete(np.arange(len(self._names)), removed), removed[:0])

    def contract(self, S: Iterable[Hashable]) -> Matroid:
        """The matroid on the other elements, in which those of `S` count as already chosen."""
        removed = self._names.subset(S)
        return self._minor(np.delete(np.arange(len(self._names)), removed), removed)

    def __repr__(self) -> str:
        return f"<Matroid on {len(self._names)} elements>"

    def _passes_counting(self, chosen: Array, *, base: bool) -> bool:
        """Whether the ascending `chosen` are independent, or a base, in each part that needs no matrix."""
        return all(
            part.rank(share) == len(share) and (len(share) == part.full_rank or not base)
            for part, share in zip(self._parts, shares_of(self._parts, chosen), strict=True)
            if part.field is None
        )

    def _minor(self, kept: Array, contracted: Array) -> Matroid:
        return self._of(self._names.only(kept), minor_of(self._parts, kept, contracted))

    def _paired(self, pairs: Any, weights: Any) -> Problem:
        numbers = [
            self._names.number(element, f"pair {line}")
            for line, pair in enumerate(as_sequence(pairs, "pairs"))
            for element in as_two(pair, f"pair {line}", "elements")
        ]
        parts, places = restricted(self._parts, np.array(numbers, dtype=np.int64))
        return problem_of(parts, places, checked_weights(weights, len(places) // 2), Control())


def check_matroid(value: object, name: str) -> None:
    if not isinstance(value, Matroid):
        raise InvalidInput(f"{name} must be a Matroid, not {describe(value)}")
