"""The heaviest triangular cactus of a graph: a forest in the hypergraph of its triangles."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.control import Control
from .._base.limits import MAX_TRIANGLES
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.entries import columns_from_entries, exact_array, object_array
from .._model.integers import BATCH, Array, batches
from .._model.sparse import owners, take_columns
from .shared.arguments import check_flag
from .shared.checks import demand, demand_weight, edge_numbers
from .shared.forests import Components
from .shared.graph import Edge, EdgeWeight, Graph
from .shared.hyperforests import hubs_of, hyperforest_lines
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class Cactus(Result):
    """The edges of a cactus, as (u, v) or in a multigraph (u, v, key), and their total weight."""

    edges: tuple[Edge, ...]
    weight: Number


def max_weight_cactus(
    G: Any,
    bridges: bool = True,
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Cactus:
    """The heaviest subgraph of the undirected graph `G` in which every block is a triangle or one edge.

    With `bridges=False` every block is a triangle. The subgraph is planar, and need not be connected.
    Weights may have any sign; a missing one is 1.
    """
    check_flag(bridges, "bridges")
    control = Control(time_limit, progress)
    return CactusQuestion(Graph(G, weight), bridges).solve(control)


@dataclass(frozen=True)
class CactusQuestion(Question[Cactus]):
    graph: Graph
    bridges: bool
    as_released: bool = False

    def as_of(self, version: int) -> CactusQuestion:
        return replace(self, as_released=version < 3)

    def pose(self, control: Control) -> Posed:
        count, weights = len(self.graph.nodes), object_array(self.graph.weights.exact)
        edges = _heaviest_edges(self.graph)
        if self.bridges:  # a cactus stays one when it loses an edge
            edges = edges[weights[edges] >= 0]
        ends = np.sort(self.graph.end_array()[edges])
        sides = _triangles(count, ends, control)

        # No single edge loses weight, so some best choice spans every component. Without `bridges`, single
        # edges only fill the gaps between the triangles: they weigh nothing and are left out of the answer.
        corners = np.column_stack([ends[sides[:, 0]], ends[sides[:, 1], 1]])
        alone = weights[edges] if self.bridges else np.zeros(len(edges), dtype=np.int64)
        costs = -np.concatenate([weights[edges[sides]].sum(axis=1), alone])
        rows = Components(count, zip(*ends.T.tolist(), strict=True)).rows()
        members = np.concatenate([corners, ends[:, [0, 1, 1]]])
        hubs = None if self.as_released else hubs_of(count, members, exact_array(costs.tolist()))
        lines, block_of = hyperforest_lines(members, costs, rows, hubs)
        return lines.cheapest_base((block_of, edges, sides))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Cactus:
        block_of, edges, sides = posed.meaning
        blocks = np.array([block_of[line] for line in solution.lines if line in block_of], dtype=np.int64)
        bridges = blocks[(blocks >= len(sides)) & bool(self.bridges)] - len(sides)
        edges = np.sort(edges[np.append(sides[blocks[blocks < len(sides)]], bridges)]).tolist()
        return Cactus(posed.problem, solution, self.graph.named_edges(edges), self.graph.weights.total(edges))

    def check(self, result: Cactus, optimum: Fraction, control: Control) -> None:
        import networkx as nx

        edges = edge_numbers(self.graph, result.edges)
        cactus = nx.Graph([edge[:2] for edge in result.edges if edge[0] != edge[1]])
        demand(cactus.number_of_edges() == len(edges), "it has a loop, or joins two nodes twice")
        for block in nx.biconnected_component_edges(cactus):
            demand(len(block) == 3 or (self.bridges and len(block) == 1), "a block is not a triangle")
        demand_weight(result.weight, self.graph.weights, edges, -optimum)


def _heaviest_edges(graph: Graph) -> Array:
    """For each two adjacent nodes, the first of the heaviest edges between them."""
    weights, (u, v) = graph.weights.exact, np.sort(graph.end_array()).T
    pairs, edges = u * len(graph.nodes) + v, np.arange(len(u))
    if (np.diff(np.sort(pairs)) == 0).any():
        between: dict[int, int] = {}
        for edge, ends in enumerate(pairs.tolist()):
            if weights[edge] > weights[between.setdefault(ends, edge)]:
                between[ends] = edge
        edges = np.fromiter(between.values(), np.int64)
    return edges.compress(u[edges] != v[edges])


def _triangles(count: int, ends: Array, control: Control) -> Array:
    """For each triangle u < v < w: the places in `ends` of uv, and of its two edges at w.

    Each uv tries the later neighbours of the end that has fewer, which is O(m^1.5) tries in all.
    """
    later = columns_from_entries((count, count), ends[:, 1], ends[:, 0], np.arange(len(ends)))
    keys, lengths = owners(later) * count + later.indices, np.diff(later.starts)
    fewer, other = np.where(lengths[ends[:, 0]] <= lengths[ends[:, 1]], ends.T, ends.T[::-1])
    found, total = [np.empty((0, 3), dtype=np.int64)], 0
    for batch in batches(len(ends), 1 + BATCH // lengths[fewer].max(initial=1)):
        control.check()
        tries = take_columns(later, fewer[batch])
        bases = batch.start + owners(tries)
        wanted = other[bases] * count + tries.indices
        places = np.searchsorted(keys[:-1], wanted)
        found.append(np.column_stack([bases, tries.values, later.values[places]])[keys[places] == wanted])
        total += len(found[-1])
        if total > MAX_TRIANGLES:
            raise InvalidInput(f"the graph has more than {MAX_TRIANGLES:,} triangles, the limit for a cactus")
    return np.concatenate(found)
