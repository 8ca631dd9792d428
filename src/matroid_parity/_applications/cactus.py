"""The heaviest triangular cactus of a graph: a forest in the hypergraph of its triangles."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from .._base.control import Control
from .._base.limits import MAX_TRIANGLES
from .._errors import InvalidInput
from .hypertree import cheapest_hyperforest
from .shared.arguments import check_flag
from .shared.forests import Components, Ends
from .shared.graph import Edge, EdgeWeight, Graph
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
    graph = Graph(G, weight)
    weights = graph.weights.exact
    between = _heaviest_edges(graph)
    if bridges:  # a cactus stays one when it loses an edge
        between = {ends: edge for ends, edge in between.items() if weights[edge] >= 0}

    def edges_of(block: tuple[int, ...]) -> list[int]:
        return [between[ends] for ends in combinations(block, 2)] if bridges or len(block) == 3 else []

    # No single edge loses weight, so some best choice spans every component. Without `bridges`, single
    # edges only fill the gaps between the triangles: they weigh nothing and are left out of the answer.
    blocks = [*_triangles(len(graph.nodes), between, control), *between]
    costs = [-sum(weights[edge] for edge in edges_of(block)) for block in blocks]
    solved, chosen = cheapest_hyperforest(
        blocks, costs, Components(len(graph.nodes), between).rows(), control
    )
    edges = sorted(edge for block in chosen for edge in edges_of(blocks[block]))
    return Cactus(solved.problem, solved.solution, graph.named_edges(edges), graph.weights.total(edges))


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
