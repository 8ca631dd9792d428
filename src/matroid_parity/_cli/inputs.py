"""The input files of one task, and how to read them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import matroid_parity as mp

from .._base.collector import collector_paused
from .._errors import InvalidInput

if TYPE_CHECKING:
    from .._formats.graph.data import GraphData
    from .._model.problem import Problem

_GRAPH_ENDINGS = (".stp", ".gr", ".tsp", ".edge", ".dimacs", ".g6", ".s6", ".graphml")


@dataclass(frozen=True)
class Inputs:
    files: tuple[str, ...]
    format: str | None = None
    encoding: str | None = None
    weights: str | None = None
    nodes: str | None = None
    graph_number: int | None = None  # counted from 1
    weight_column: str | None = None
    undirected: bool = False
    version: int | None = None  # of the certificate that is being verified

    def names(self) -> list[str]:
        return [name for name in (*self.files, self.weights, self.nodes) if name is not None]

    def problem(self, field: str | None) -> Problem:
        weights = self.listed_weights()
        try:
            return mp.read_problem(
                self.files[0], field=field, weights=weights, format=self.format, encoding=self.encoding
            )
        except InvalidInput as error:
            if not self.files[0].lower().removesuffix(".gz").endswith(_GRAPH_ENDINGS):
                raise
            raise InvalidInput(f"{error}; for a graph, use a command such as matching or steiner") from None

    def listed_weights(self) -> list[Any] | None:
        return None if self.weights is None else mp.read_weights(self.weights, encoding=self.encoding)

    def graph(self, *, directed: bool = False) -> Any:
        return self._data(directed).graph

    def undirected_graph(self) -> Any:
        return self.undirected_data().graph

    def undirected_data(self, *, streets: bool = False) -> GraphData:
        """The graph as its file gives it, which for a table or points is far smaller than networkx's.

        With `streets`, a file that has their attributes keeps all its arcs or rows.
        """
        from .._formats.graph.directions import why_directed

        data = self._data(directed=False, streets=streets)
        if data.arcs and not (streets and data.streets):
            guessed = data.form and data.arrays is not None
            hint = f", or --format costs or edges if this is not {data.form}" if guessed else ""
            raise InvalidInput(
                f"the graph is directed, as {why_directed(data)}, but this problem has no directions; "
                f"give --undirected to read each arc as an edge{hint}"
            )
        return data

    def _data(self, directed: bool, streets: bool = False) -> GraphData:
        from .._formats.graphs import graphs_in
        from .._formats.text.source import Source

        if directed and self.undirected:
            raise InvalidInput("--undirected does not go with a question about directed edges")
        with collector_paused():
            source = replace(Source.read(self.files[0], self.encoding), streets=streets)
            choices = self.format, directed, self.undirected, self.weight_column, self.nodes, self.encoding
            graphs = list(graphs_in(source, *choices))
        number = self.graph_number or 1
        if len(graphs) < number or (self.graph_number is None and len(graphs) > 1):
            raise InvalidInput(f"choose a graph with --graph N, from 1 to {len(graphs)}")
        graphs[number - 1].report(source)
        return graphs[number - 1]
