"""The input files of one task, and how to read them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import matroid_parity as mp

from .._errors import InvalidInput
from .._files import display_name

if TYPE_CHECKING:
    from .._model.problem import Problem


@dataclass(frozen=True)
class Inputs:
    files: tuple[str, ...]
    format: str | None = None
    encoding: str | None = None
    weights: str | None = None
    nodes: str | None = None

    def names(self) -> list[str]:
        return [name for name in (*self.files, self.weights, self.nodes) if name is not None]

    def problem(self, field: str | None) -> Problem:
        weights = self.listed_weights()
        return mp.read_problem(
            self.files[0], field=field, weights=weights, format=self.format, encoding=self.encoding
        )

    def listed_weights(self) -> list[Any] | None:
        return None if self.weights is None else mp.read_weights(self.weights, encoding=self.encoding)

    def graph(self, number: int | None, *, directed: bool = False) -> Any:
        """The first file's only graph, or the one with this `number`, counted from 1."""
        graphs = mp.read_graphs(
            self.files[0], format=self.format, encoding=self.encoding, directed=directed, nodes=self.nodes
        )
        if len(graphs) < (number or 1) or (number is None and len(graphs) > 1):
            raise InvalidInput(
                f"{display_name(self.files[0])}: choose a graph with --graph N, from 1 to {len(graphs)}"
            )
        return graphs[(number or 1) - 1]

    def undirected_graph(self, number: int | None) -> Any:
        graph = self.graph(number)
        if graph.is_directed():
            raise InvalidInput(
                f"{display_name(self.files[0])}: the graph is directed, but this problem has no directions"
            )
        return graph
