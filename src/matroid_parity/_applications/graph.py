"""A checked view of a user's networkx graph, with numbered nodes and edges and exact weights."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any

import numpy as np

from .._errors import InvalidInput
from .._model.numbers import describe
from .arguments import Weights, as_list

Node = Hashable
Edge = tuple[Any, ...]  # (u, v), or (u, v, key) in a multigraph
EdgeWeight = Hashable | Callable[[Any, Any, dict[Any, Any]], Any] | None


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
        _check_attribute_name(weight)
        # An iterator spares `list` from asking the view for its length, which walks every edge again.
        return list(iter(self.source.edges(data=weight, default=1, **keys)))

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
        for edge, length in enumerate(self.weights.exact):
            if length < 0:
                raise InvalidInput(
                    f"{self.edge_name(edge)} has a negative length; lengths must be at least 0"
                )

    def node_weights(self, weight: Hashable | None) -> Weights:
        """The node attribute `weight`; 1 where it is missing, and everywhere if `weight` is None."""
        _check_attribute_name(weight)
        data = self.source.nodes
        given = [1 if weight is None else data[node].get(weight, 1) for node in self.nodes]
        return Weights(given, self.node_name)


def _check_attribute_name(name: object) -> None:
    if isinstance(name, bool) or callable(name) or not isinstance(name, Hashable):
        raise InvalidInput(f"weight must be the name of an attribute or None, not {describe(name)}")
