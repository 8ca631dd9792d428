"""A checked copy of a user's networkx graph, with numbered nodes and edges and exact weights."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property, partial
from itertools import chain, compress
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.entries import object_array
from ..._model.integers import FEW, Array, integer_array
from ..._model.numbers import describe, is_instance
from ..._model.weights import Weights
from .arguments import as_list, name_some, warn_caller

Node = Hashable
Edge = tuple[Any, ...]  # (u, v), or (u, v, key) in a multigraph
EdgeWeight = Hashable | Callable[[Any, Any, dict[Any, Any]], Any] | None

_LIKE_A_WEIGHT = re.compile(r"weight|length|dist|cost|time|duration|price|profit|score|^(?:w|len|km)$", re.I)


class Graph:
    """Node i is `nodes[i]`. Edge j is `edges[j]`, from node `tails[j]` to node `heads[j]`.

    Loops and parallel edges are kept. `weight` is an attribute name (missing means 1), None (all 1), or a
    function of (u, v, attributes) that may return None to hide the edge. A directed graph is refused
    unless `allow_directed`. `absent` is an infinity that as a weight means no edge. Nothing here refers to
    `source`, so later changes to it do no harm.
    """

    def __init__(
        self,
        source: Any,
        weight: EdgeWeight = None,
        *,
        allow_directed: bool = False,
        absent: float | None = None,
    ) -> None:
        if not is_instance(source, "networkx", "Graph"):
            raise InvalidInput(f"expected a networkx graph, not {type(source).__name__}")
        self.directed: bool = source.is_directed()
        if self.directed and not allow_directed:
            raise InvalidInput(
                f"this problem needs an undirected graph, not a {type(source).__name__}; "
                "convert it with matroid_parity.as_undirected(G), which keeps every arc"
            )
        adjacency = dict(source.adjacency())
        self.nodes: list[Node] = list(adjacency)
        self.index = {node: number for number, node in enumerate(self.nodes)}
        self._keys: list[Hashable] | None = None  # by edge, in a multigraph
        attributes = self._read_edges(adjacency.values(), source.is_multigraph())
        self._weigh(self._read_weights(attributes, weight), absent, "edge")

    @classmethod
    def of_arrays(
        cls,
        nodes: list[Node],
        tails: Array,
        heads: Array,
        weights: Array | Weights,
        *,
        absent: float | None = None,
    ) -> Graph:
        """The undirected graph of a table, on arrays that nobody will change. The ends may be of 32 bits."""
        graph = cls.__new__(cls)
        graph.directed, graph.nodes, graph._keys = False, nodes, None
        graph.index = {node: number for number, node in enumerate(nodes)}
        graph.tails, graph.heads = tails, heads
        graph._weigh(weights, absent, "cell")
        return graph

    def _read_edges(self, adjacency: Collection[Mapping[Node, Any]], is_multigraph: bool) -> list[Any]:
        """Number the edges in the order of `G.edges`, and return their attributes.

        No tuple is made for an edge, which makes this several times faster than networkx's edge view.
        """
        neighbours, degrees = _keys(adjacency)
        tails = np.arange(len(adjacency)).repeat(degrees)
        heads = np.fromiter(map(self.index.__getitem__, neighbours), np.int64, len(neighbours))
        first_seen = np.ones(len(heads), dtype=bool) if self.directed else tails <= heads
        self.tails, self.heads = tails[first_seen], heads[first_seen]
        found = list(compress(_values(adjacency), first_seen.tobytes()))
        if not is_multigraph:
            return found
        self._keys, parallel = _keys(found)
        self.tails, self.heads = self.tails.repeat(parallel), self.heads.repeat(parallel)
        return list(_values(found))

    def _read_weights(self, attributes: list[Any], weight: EdgeWeight) -> list[Any]:
        """The weight of each edge. Edges that a function hides are dropped."""
        if weight is None or not callable(weight):
            return _attribute(attributes, weight, "edge")
        nodes = self.nodes
        given = [weight(nodes[u], nodes[v], d) for (u, v), d in zip(self.ends(), attributes, strict=True)]
        shown = np.array([value is not None for value in given], dtype=bool)
        self._keep(shown)
        return list(compress(given, shown.tobytes()))

    def _weigh(self, given: list[Any] | Array | Weights, absent: float | None, noun: str) -> None:
        if isinstance(given, Weights):
            self.weights = given
            return
        name = partial(self.edge_name, noun=noun)
        try:
            self.weights = Weights(given, name)
            return
        except InvalidInput:  # only now is it worth looking for infinities
            if absent is None:
                raise
        values = given if isinstance(given, np.ndarray) else object_array(given)
        floats = np.fromiter(map(unless_finite, values), float) if values.dtype == object else values
        for edge in np.flatnonzero(~np.isfinite(floats) & (floats != absent))[:1].tolist():
            raise InvalidInput(
                f"{name(edge)}: a weight must be finite, or {absent} for no edge, not {floats[edge]}"
            )
        shown = floats != absent
        self._keep(shown)
        self.weights = Weights(values[shown].tolist() if values.dtype == object else values[shown], name)

    def _keep(self, shown: Array) -> None:
        self.tails, self.heads = self.tails[shown], self.heads[shown]
        if self._keys is not None:
            self._keys = list(compress(self._keys, shown.tobytes()))

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        return self.named_edges(range(len(self.tails)))

    def named_edges(self, numbers: Sequence[int]) -> tuple[Edge, ...]:
        """Some of `edges`, without the cost of making them all."""
        places = np.array(numbers, dtype=np.int64)
        ends = self.tails[places], self.heads[places]
        names = self._integer_nodes if len(places) > FEW else None
        parts: list[Iterable[Any]] = [
            map(self.nodes.__getitem__, some.tolist()) if names is None else names[some].tolist()
            for some in ends
        ]
        if self._keys is not None:
            parts.append(map(self._keys.__getitem__, numbers))
        return tuple(zip(*parts, strict=True))

    @cached_property
    def _integer_nodes(self) -> Array | None:
        """Making an integer anew is quicker than fetching one from far off in memory."""
        nodes: list[Any] = self.nodes
        return integer_array(nodes) if set(map(type, nodes)) == {int} else None

    def edge_name(self, edge: int, noun: str = "edge") -> str:
        return f"{noun} {describe(self.named_edges([edge])[0])}"

    def node_name(self, node: int) -> str:
        return f"node {describe(self.nodes[node])}"

    def ends(self) -> list[tuple[int, int]]:
        """The numbers of both ends of each edge."""
        return list(zip(self.tails.tolist(), self.heads.tolist(), strict=True))

    def end_array(self) -> Array:
        """The same, with a row for each edge."""
        return np.column_stack([self.tails, self.heads])

    def degrees(self) -> Array:
        """By node. A loop counts twice."""
        return np.bincount(np.concatenate([self.tails, self.heads]), minlength=len(self.nodes))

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
        for edge in np.flatnonzero(self.weights.array < 0)[:1].tolist():
            raise InvalidInput(f"{self.edge_name(edge)} has a negative length; lengths must be at least 0")

    def node_weights(self, source: Any, weight: Hashable | None) -> Weights:
        """The node attribute `weight`; 1 where it is missing, and everywhere if `weight` is None."""
        data = source.nodes
        return Weights(_attribute([data[node] for node in self.nodes], weight, "node"), self.node_name)


def _keys(mappings: Iterable[Mapping[Any, Any]]) -> tuple[list[Any], list[int]]:
    """All keys, and how many each mapping gave. `len` would count those that a multigraph's view hides."""
    keys: list[Any] = []
    counts = []
    for mapping in mappings:
        before = len(keys)
        keys += mapping
        counts.append(len(keys) - before)
    return keys, counts


def _values(mappings: Iterable[Mapping[Any, Any]]) -> Iterator[Any]:
    return chain.from_iterable(mapping.values() for mapping in mappings)


def _attribute(attributes: list[Any], name: Any, thing: str) -> list[Any]:
    """The weight of each edge or node. If none has it, a name given or left out is likely a slip."""
    if name is None:
        return [1] * len(attributes)
    if isinstance(name, bool) or callable(name) or not isinstance(name, Hashable):
        raise InvalidInput(f"weight must be the name of an attribute or None, not {describe(name)}")
    if attributes and not any(name in data for data in attributes):
        others = list(attributes[0])
        if name != "weight" or any(_LIKE_A_WEIGHT.search(str(other)) for other in others):
            hint = f"; the first has {name_some(others)}" if others else ""
            advice = "; give weight= its name, or None" * (name == "weight")
            warn_caller(f"no {thing} has the attribute {describe(name)}, so every weight is 1{hint}{advice}")
    return [data.get(name, 1) for data in attributes]


def unless_finite(value: Any) -> float:
    """An infinity or NaN of any type as a float, and anything else as 0."""
    if isinstance(value, Decimal) and not value.is_finite():
        return math.nan if value.is_nan() else float(value)
    return float(value) if isinstance(value, float | np.floating) and not np.isfinite(value) else 0
