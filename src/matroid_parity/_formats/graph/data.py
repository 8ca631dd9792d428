"""A graph as its file gives it, and the networkx graph that is made from it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..text.source import Number, Source

Attributes = dict[str, Any]
Edge = tuple[Any, Any, Attributes]

_LABEL_NUMBERS = re.compile(r"[(\[]? *([+-]?[0-9]{1,600}(?:[ ,;]+[+-]?[0-9]{1,600})*) *[)\]]?")


@dataclass
class GraphData:
    nodes: Sequence[Hashable]
    edges: Iterable[Edge]  # read once if `simple`, and otherwise a list
    arcs: bool = False  # the file says that its edges have a direction
    simple: bool = False  # the format cannot hold an edge twice
    all_nodes: bool = True  # the format can hold a node that has no edge
    node_attributes: defaultdict[Hashable, Attributes] = field(default_factory=lambda: defaultdict(dict))
    terminals: list[Hashable] | None = None
    name: str = ""


def weighted(weight: Number | None) -> Attributes:
    return {} if weight is None else {"weight": weight}


def group_label(text: str) -> Hashable:
    """An edge's label: an integer, a tuple of several, or else the text."""
    match = _LABEL_NUMBERS.fullmatch(text)
    if match is None:
        return text
    numbers = tuple(map(int, re.split("[ ,;]+", match[1])))
    return numbers if len(numbers) > 1 else numbers[0]


def to_networkx(source: Source, data: GraphData, directed: bool) -> Any:
    import networkx as nx

    edges = data.edges
    if not directed and (data.arcs or not data.simple):
        edges = list(edges)
        halves = _one_of_each_opposite_pair(edges)
        if halves is None:
            directed = data.arcs
        elif data.arcs:
            edges = halves
        elif len(halves) < len(edges) and not _has_parallel_edges(edges, directed=True):
            source.warn(None, "every edge is listed in both directions; each such pair is read as one edge")
            edges = halves
    if not data.simple and _has_parallel_edges(edges, directed=directed):
        graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    else:
        graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(data.nodes)
    graph.add_nodes_from(data.node_attributes.items())
    graph.add_edges_from(edges)
    if data.name:
        graph.name = data.name
    if data.terminals is not None:
        graph.graph["terminals"] = list(dict.fromkeys(data.terminals))
    classes = defaultdict(list)
    for node, attributes in data.node_attributes.items():
        if "class" in attributes:
            classes[attributes["class"]].append(node)
    if classes:
        graph.graph["classes"] = list(classes.values())
    return graph


def _one_of_each_opposite_pair(edges: list[Edge]) -> list[Edge] | None:
    """The loops and half of the other edges, if those pair up as opposites with equal attributes."""
    if sum(u < v for u, v, _ in edges) != sum(u > v for u, v, _ in edges):
        return None
    forward = Counter((u, v, *attributes.items()) for u, v, attributes in edges if u < v)
    backward = Counter((v, u, *attributes.items()) for u, v, attributes in edges if u > v)
    return [edge for edge in edges if edge[0] <= edge[1]] if forward == backward else None


def _has_parallel_edges(edges: Iterable[Edge], *, directed: bool) -> bool:
    ends = [(u, v) if directed or u < v else (v, u) for u, v, _ in edges]
    return len(set(ends)) < len(ends)
