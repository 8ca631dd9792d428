"""An undirected copy of a directed graph, from which no arc is lost."""

from __future__ import annotations

from typing import Any

from .._errors import InvalidInput


def as_undirected(G: Any) -> Any:
    """A networkx `MultiGraph` with an edge for each arc of G, and copies of all the attributes.

    Opposite arcs become parallel edges. networkx's own `to_undirected` keeps one of the two, which may be
    the dearer.

    >>> import networkx as nx
    >>> streets = nx.DiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 9})])
    >>> list(as_undirected(streets).edges(data="weight"))
    [('a', 'b', 2), ('a', 'b', 9)]
    """
    import networkx as nx

    if not isinstance(G, nx.Graph):
        raise InvalidInput(f"expected a networkx graph, not {type(G).__name__}")
    graph = nx.MultiGraph()
    graph.graph.update(G.graph)
    graph.add_nodes_from(G.nodes(data=True))
    graph.add_edges_from(G.edges(data=True))
    return graph
