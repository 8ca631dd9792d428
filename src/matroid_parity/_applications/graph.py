"""A checked view of a user's networkx graph, with numbered nodes and edges and exact weights."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from operator import itemgetter
from typing import Any

import numpy as np

from .._errors import InvalidInput
from .._model.weights import exact_weight, total_weight
from .result import Number

Node = Hashable
Edge = tuple[Any, ...]  # (u, v), or (u, v, key) in a multigraph
EdgeWeight = Hashable | Callable[[Any, Any, dict[Any, Any]], Any] | None

_NAMES_IN_A_MESSAGE = 6


def name_some(items: Sequence[object]) -> str:
    """The first few of `items`, for a message."""
    names = ", ".join(map(reprlib.repr, items[:_NAMES_IN_A_MESSAGE]))
    hidden = len(items) - _NAMES_IN_A_MESSAGE
    return f"{names} and {hidden} more" if hidden > 0 else names


class Weights:
    """The weights of numbered things: `given` as the user wrote them, and `exact` for arithmetic."""

    def __init__(self, given: list[Any], name: Callable[[int], str]) -> None:
        self.given = given
        self.exact: list[int | Fraction] = given
        if not set(map(type, given)) <= {int}:
            try:
                self.exact = [exact_weight(value, "a weight") for value in given]
            except InvalidInput:
                # Naming each thing costs more than reading its weight, so it waits for a failure.
                for number, value in enumerate(given):
                    exact_weight(value, f"the weight of {name(number)}")
                raise

    def total(self, numbers: Iterable[int]) -> Number:
        """The exact sum of some of the weights, in the user's type."""
        total: Number = total_weight([self.given[number] for number in numbers])
        return total


class Graph:
    """Node i is `nodes[i]`. Edge j is `edges[j]`, from node `tails[j]` to node `heads[j]`.

    Loops and parallel edges are kept. `weight` is an attribute name (missing means 1), None (all 1), or a
    function of (u, v, attributes) that may return None to hide the edge. A directed graph is refused
    unless `allow_directed`.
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
        self.source: Any = source
        self.nodes: list[Node] = list(source)
        self.index = {node: number for number, node in enumerate(self.nodes)}
        records = self._weighted_edges(weight)
        self.edges: list[Edge] = list(map(itemgetter(slice(-1)), records))
        self.tails, self.heads = (
            np.fromiter(map(self.index.__getitem__, map(itemgetter(end), records)), np.int64, len(records))
            for end in (0, 1)
        )
        self.weights = Weights(list(map(itemgetter(-1), records)), self.edge_name)

    def _weighted_edges(self, weight: EdgeWeight) -> list[Edge]:
        keys = {"keys": True} if self.source.is_multigraph() else {}
        if weight is None:
            return [(*edge, 1) for edge in self.source.edges(**keys)]
        if callable(weight):
            edges = self.source.edges(data=True, **keys)
            records = ((*edge, weight(edge[0], edge[1], data)) for *edge, data in edges)
            return [record for record in records if record[-1] is not None]
        check_attribute_name(weight)
        # A generator spares `list` from asking the view for its length, which walks every edge again.
        return list(iter(self.source.edges(data=weight, default=1, **keys)))

    def edge_name(self, edge: int) -> str:
        return f"edge {reprlib.repr(self.edges[edge])}"

    def node_name(self, node: int) -> str:
        return f"node {reprlib.repr(self.nodes[node])}"

    def ends(self) -> list[tuple[int, int]]:
        """The numbers of both ends of each edge."""
        return list(zip(self.tails.tolist(), self.heads.tolist(), strict=True))

    def number(self, node: Any, role: str) -> int:
        """The number of a node that the user named as a `role`, such as "terminal"."""
        try:
            return self.index[node]
        except (KeyError, TypeError):
            raise InvalidInput(f"{role} {reprlib.repr(node)} is not a node of the graph") from None

    def numbers(self, nodes: Any, role: str) -> list[int]:
        """The numbers of some nodes, ascending and without repeats, whatever order a set has."""
        return sorted({self.number(node, role) for node in as_list(nodes, f"the {role}s")})

    def refuse_negative_lengths(self) -> None:
        for edge, length in enumerate(self.weights.exact):
            if length < 0:
                raise InvalidInput(
                    f"{self.edge_name(edge)} has a negative length; lengths must be at least 0"
                )

    def node_weights(self, weight: Hashable | None) -> Weights:
        """The node attribute `weight`; 1 where it is missing, and everywhere if `weight` is None."""
        check_attribute_name(weight)
        data = self.source.nodes
        given = [1 if weight is None else data[node].get(weight, 1) for node in self.nodes]
        return Weights(given, self.node_name)


def check_attribute_name(name: object) -> None:
    if isinstance(name, bool) or callable(name) or not isinstance(name, Hashable):
        raise InvalidInput(f"weight must be the name of an attribute or None, not {reprlib.repr(name)}")


def as_list(items: Any, what: str) -> list[Any]:
    """The members of a collection that the user gave as `what`."""
    try:
        members = iter(items)
    except TypeError:
        raise InvalidInput(f"{what} must be a collection, not {reprlib.repr(items)}") from None
    return list(members)
