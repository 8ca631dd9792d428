"""A graph as its file gives it, and the networkx graph that is made from it on demand."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..._base.collector import collector_paused
from ..text.source import Number, Source, counted
from .arrays import Attributes as Attributes
from .arrays import Edge as Edge
from .arrays import EdgeArrays, Points

_LABEL_NUMBERS = re.compile(r"[(\[]? *([+-]?[0-9]{1,600}(?:[ ,;]+[+-]?[0-9]{1,600})*) *[)\]]?")


@dataclass
class GraphData:
    nodes: Sequence[Hashable]
    edges: list[Edge] | EdgeArrays | Points
    arcs: bool = False  # the edges have a direction
    simple: bool = False  # the format cannot hold an edge twice
    mixed: bool = False  # some edges have a direction and some have none, so each is taken as an arc
    all_nodes: bool = True  # the format can hold a node that has no edge
    node_attributes: defaultdict[Hashable, Attributes] = field(default_factory=lambda: defaultdict(dict))
    terminals: list[Hashable] | None = None
    streets: tuple[str, ...] = ()  # the attributes of streets that the edges have
    crs: str = ""  # the reference system of the nodes' positions
    name: str = ""
    form: str = ""  # what the file was read as, if that or its weights had to be guessed
    weights: str = ""  # where the weights were found, in that case

    @property
    def arrays(self) -> EdgeArrays | None:
        return self.edges if isinstance(self.edges, EdgeArrays) else None

    @property
    def points(self) -> Points | None:
        return self.edges if isinstance(self.edges, Points) else None

    @property
    def names(self) -> dict[Hashable, str]:
        """The names that the file gives to nodes beside their ids."""
        return {node: given["name"] for node, given in self.node_attributes.items() if "name" in given}

    @cached_property
    @collector_paused()
    def graph(self) -> Any:
        import networkx as nx

        if not self.simple and has_parallel_edges(self.edges, directed=self.arcs):
            graph = nx.MultiDiGraph() if self.arcs else nx.MultiGraph()
        else:
            graph = nx.DiGraph() if self.arcs else nx.Graph()
        graph.add_nodes_from(self.nodes)
        graph.add_nodes_from(self.node_attributes.items())
        graph.add_edges_from(self.edges)
        if self.name:
            graph.name = self.name
        if self.crs:
            graph.graph["crs"] = self.crs
        if self.terminals is not None:
            graph.graph["terminals"] = list(dict.fromkeys(self.terminals))
        classes = defaultdict(list)
        for node, attributes in self.node_attributes.items():
            if "class" in attributes:
                classes[attributes["class"]].append(node)
        if classes:
            graph.graph["classes"] = list(classes.values())
        return graph

    def report(self, source: Source) -> None:
        """Say how the file was read, unless its format left nothing to guess or to pass over."""
        if self.form or source.notes:
            edges = counted(len(self.edges), "arc" if self.arcs else "edge")
            size = f"{self.form or 'a graph'}: {counted(len(self.nodes), 'node')}, {edges}"
            source.report(size, self.weights, names=self.names)


def weighted(weight: Number | None) -> Attributes:
    return {} if weight is None else {"weight": weight}


def group_label(text: str) -> Hashable:
    """An edge's label: an integer, a tuple of several, or else the text."""
    match = _LABEL_NUMBERS.fullmatch(text)
    if match is None:
        return text
    numbers = tuple(map(int, re.split("[ ,;]+", match[1])))
    return numbers if len(numbers) > 1 else numbers[0]


def has_parallel_edges(edges: Iterable[Edge], *, directed: bool) -> bool:
    ends = [(u, v) if directed or u < v else (v, u) for u, v, _ in edges]
    return len(set(ends)) < len(ends)
