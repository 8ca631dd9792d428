"""A user's graph in the hands of the compiled loops."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ... import _steiner
from ..._base.control import Control
from ..._model.integers import exact_sum
from ..shared.graph import Graph

if TYPE_CHECKING:
    from ..._steiner import Numbers

NO_NODES: Numbers = np.zeros(0, np.int32)
MOST_WORK = 2**62


class Tree(NamedTuple):
    weight: int
    edges: Numbers
    nodes: Numbers
    branches: Numbers  # the nodes of degree 3 or more that are not terminals


class Network:
    """`loops` holds the scaled lengths in the narrowest type that is exact. Its edge i is `edges[i]`."""

    def __init__(self, graph: Graph, terminals: list[int], effort: float, control: Control) -> None:
        self.size, self.terminals, self.effort = len(graph.nodes), terminals, effort
        lengths = graph.weights.scaled()
        order = np.argsort(lengths, kind="stable")
        self.edges = order[(graph.tails != graph.heads)[order]]
        self._pause = control.check  # which the loops only borrow
        bits = exact_sum(lengths).bit_length()
        kind = _steiner.Network64 if bits <= 52 else _steiner.Network128 if bits <= 116 else _steiner.Network
        # A pass over the graph takes several times as long on Python's integers, so they get fewer.
        self._extent = len(self.edges) / (1 if bits <= 116 else 8)
        self.loops = kind(
            self.size,
            graph.tails[self.edges].astype(np.int32),
            graph.heads[self.edges].astype(np.int32),
            lengths[self.edges].astype(np.int64) if bits <= 52 else lengths[self.edges].tolist(),
            np.array(terminals, np.int32),
            self._pause,
        )

    def budget(self, floor: int, per_edge: int) -> int:
        """Work for one task. It is never counted in seconds, so equal input gives an equal answer."""
        return min(MOST_WORK, int(self.effort * (floor + per_edge * self._extent)))

    def span(self, branches: Numbers = NO_NODES) -> Tree:
        return Tree(*self.loops.span(branches))
