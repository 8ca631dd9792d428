"""The input files of one task, and how to read them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import matroid_parity as mp

from .._errors import InvalidInput

if TYPE_CHECKING:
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
        graphs = mp.read_graphs(
            self.files[0],
            format=self.format,
            encoding=self.encoding,
            directed=directed,
            nodes=self.nodes,
            weight=self.weight_column,
        )
        number = self.graph_number or 1
        if len(graphs) < number or (self.graph_number is None and len(graphs) > 1):
            raise InvalidInput(f"choose a graph with --graph N, from 1 to {len(graphs)}")
        return graphs[number - 1]

    def undirected_graph(self) -> Any:
        graph = self.graph()
        if graph.is_directed():
            raise InvalidInput("the graph is directed, but this problem has no directions")
        return graph
