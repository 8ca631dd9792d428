"""The heaviest triangular cactus of a graph: a forest in the hypergraph of its triangles."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any

from .._base.control import Control
from .._base.limits import MAX_TRIANGLES
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .shared.arguments import check_flag
from .shared.checks import demand, demand_weight, edge_numbers
from .shared.forests import Components, Ends, hyperforest_lines
from .shared.graph import Edge, EdgeWeight, Graph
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

    def pose(self, control: Control) -> Posed:
        count, weights = len(self.graph.nodes), self.graph.weights.exact
        between = _heaviest_edges(self.graph)
        if self.bridges:  # a cactus stays one when it loses an edge
            between = {ends: edge for ends, edge in between.items() if weights[edge] >= 0}

        def edges_of(block: tuple[int, ...]) -> tuple[int, ...]:
            counts = self.bridges or len(block) == 3
            return tuple(between[ends] for ends in combinations(block, 2)) if counts else ()

        # No single edge loses weight, so some best choice spans every component. Without `bridges`, single
        # edges only fill the gaps between the triangles: they weigh nothing and are left out of the answer.
        blocks = [*_triangles(count, between, control), *between]
        edges = list(map(edges_of, blocks))
        costs = [-sum(weights[edge] for edge in some) for some in edges]
        lines, block_of = hyperforest_lines(blocks, costs, Components(count, between).rows())
        return lines.cheapest_base({line: edges[block] for line, block in block_of.items()})

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Cactus:
        edges = sorted(edge for block in posed.meant_by(solution) for edge in block)
        return Cactus(posed.problem, solution, self.graph.named_edges(edges), self.graph.weights.total(edges))

    def check(self, result: Cactus, optimum: Fraction, control: Control) -> None:
        import networkx as nx

        edges = edge_numbers(self.graph, result.edges)
        cactus = nx.Graph([edge[:2] for edge in result.edges if edge[0] != edge[1]])
        demand(cactus.number_of_edges() == len(edges), "it has a loop, or joins two nodes twice")
        for block in nx.biconnected_component_edges(cactus):
            demand(len(block) == 3 or (self.bridges and len(block) == 1), "a block is not a triangle")
        demand_weight(result.weight, self.graph.weights, edges, -optimum)


def _heaviest_edges(graph: Graph) -> dict[Ends, int]:
    """For adjacent nodes u < v, the heaviest edge between them."""
    weights = graph.weights.exact
    between: dict[Ends, int] = {}
    for edge, (u, v) in enumerate(graph.ends()):
        ends = min(u, v), max(u, v)
        if u != v and (ends not in between or weights[edge] > weights[between[ends]]):
            between[ends] = edge
    return between


def _triangles(count: int, edges: Collection[Ends], control: Control) -> list[tuple[int, ...]]:
    """Each triangle once, with ascending nodes. An intersection walks the smaller set: O(m^1.5) in all."""
    later: list[set[int]] = [set() for _ in range(count)]
    for u, v in edges:
        later[u].add(v)
    triangles: list[tuple[int, ...]] = []
    for u, v in edges:
        control.check()
        triangles += [(u, v, w) for w in sorted(later[u] & later[v])]
        if len(triangles) > MAX_TRIANGLES:
            raise InvalidInput(f"the graph has more than {MAX_TRIANGLES:,} triangles, the limit for a cactus")
    return triangles
