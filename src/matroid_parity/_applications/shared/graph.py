"""A checked copy of a user's networkx graph, with numbered nodes and edges and exact weights."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import InvalidInput
from ..._model.numbers import describe
from ..._model.weights import Weights
from .arguments import as_list

Node = Hashable
Edge = tuple[Any, ...]  # (u, v), or (u, v, key) in a multigraph
EdgeWeight = Hashable | Callable[[Any, Any, dict[Any, Any]], Any] | None


class Graph:
    """Node i is `nodes[i]`. Edge j is `edges[j]`, from node `tails[j]` to node `heads[j]`.

    Loops and parallel edges are kept. `weight` is an attribute name (missing means 1), None (all 1), or a
    function of (u, v, attributes) that may return None to hide the edge. A directed graph is refused
    unless `allow_directed`. Nothing here refers to `source`, so later changes to it do no harm.
    """

    def __init__(self, source: Any, weight: EdgeWeight = None, *, allow_directed: bool = False) -> None:
        import networkx as nx

        if not isinstance(source, nx.Graph):
            raise InvalidInput(f"expected a networkx graph, not {type(source).__name__}")
        self.directed: bool = source.is_directed()
        if self.directed and not allow_directed:
            raise InvalidInput(
                f"this problem needs an undirected graph, not a {type(source).__name__}; "
                "convert it with to_undirected()"
            )
        adjacency = dict(source.adjacency())
        self.nodes: list[Node] = list(adjacency)
        self.index = {node: number for number, node in enumerate(self.nodes)}
        self._keys: list[Hashable] | None = None  # by edge, in a multigraph
        attributes = self._read_edges(adjacency.values(), source.is_multigraph())
        self.weights = Weights(self._read_weights(attributes, weight), self.edge_name)

    def _read_edges(self, adjacency: Collection[Mapping[Node, Any]], is_multigraph: bool) -> list[Any]:
        """Number the edges in the order of `G.edges`, and return their attributes.

        No tuple is made for an edge, which makes this several times faster than networkx's edge view.
        """
        neighbours, degrees = _keys(adjacency)
        tails = np.repeat(np.arange(len(adjacency)), degrees)
        heads = np.fromiter(map(self.index.__getitem__, neighbours), np.int64, len(neighbours))
        first_seen = (tails <= heads) | self.directed
        self.tails, self.heads = tails[first_seen], heads[first_seen]
        found = list(compress(_values(adjacency), first_seen.tolist()))
        if not is_multigraph:
            return found
        self._keys, parallel = _keys(found)
        self.tails, self.heads = self.tails.repeat(parallel), self.heads.repeat(parallel)
        return list(_values(found))

    def _read_weights(self, attributes: list[Any], weight: EdgeWeight) -> list[Any]:
        """The weight of each edge. Edges that a function hides are dropped."""
        if weight is None:
            return [1] * len(attributes)
        if not callable(weight):
            _check_attribute_name(weight)
            return [data.get(weight, 1) for data in attributes]
        nodes = self.nodes
        given = [weight(nodes[u], nodes[v], d) for (u, v), d in zip(self.ends(), attributes, strict=True)]
        shown = [value is not None for value in given]
        self.tails, self.heads = self.tails[shown], self.heads[shown]
        if self._keys is not None:
            self._keys = list(compress(self._keys, shown))
        return list(compress(given, shown))

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        return self.named_edges(range(len(self.tails)))

    def named_edges(self, numbers: Sequence[int]) -> tuple[Edge, ...]:
        """Some of `edges`, without the cost of making them all."""
        places = np.array(numbers, dtype=np.int64)
        parts = [map(self.nodes.__getitem__, ends[places].tolist()) for ends in (self.tails, self.heads)]
        if self._keys is not None:
            parts.append(map(self._keys.__getitem__, numbers))
        return tuple(zip(*parts, strict=True))

    def edge_name(self, edge: int) -> str:
        return f"edge {describe(self.edges[edge])}"

    def node_name(self, node: int) -> str:
        return f"node {describe(self.nodes[node])}"

    def ends(self) -> list[tuple[int, int]]:
        """The numbers of both ends of each edge."""
        return list(zip(self.tails.tolist(), self.heads.tolist(), strict=True))

    def number(self, node: Any, role: str) -> int:
        """The number of a node that the user named as a `role`, such as "terminal"."""
        try:
            return self.index[node]
        except (KeyError, TypeError):
            raise InvalidInput(f"{role} {describe(node)} is not a node of the graph") from None

    def numbers(self, nodes: Any, role: str) -> list[int]:
        """The numbers of some nodes, ascending and without repeats, whatever order a set has."""
        return sorted({self.number(node, role) for node in as_list(nodes, f"the {role}s")})

    def refuse_negative_lengths(self) -> None:
        for edge, length in enumerate(self.weights.given):
            if length < 0:
                raise InvalidInput(
                    f"{self.edge_name(edge)} has a negative length; lengths must be at least 0"
                )

    def node_weights(self, source: Any, weight: Hashable | None) -> Weights:
        """The node attribute `weight`; 1 where it is missing, and everywhere if `weight` is None."""
        _check_attribute_name(weight)
        data = source.nodes
        given = [1 if weight is None else data[node].get(weight, 1) for node in self.nodes]
        return Weights(given, self.node_name)


def _keys(mappings: Iterable[Mapping[Any, Any]]) -> tuple[list[Any], NDArray[np.int64]]:
    """All keys, and how many each mapping gave. `len` would count those that a multigraph's view hides."""
    keys: list[Any] = []
    ends = [0]
    for mapping in mappings:
        keys += mapping
        ends.append(len(keys))
    return keys, np.diff(ends)


def _values(mappings: Iterable[Mapping[Any, Any]]) -> Iterator[Any]:
    return chain.from_iterable(mapping.values() for mapping in mappings)


def _check_attribute_name(name: object) -> None:
    if isinstance(name, bool) or callable(name) or not isinstance(name, Hashable):
        raise InvalidInput(f"weight must be the name of an attribute or None, not {describe(name)}")
