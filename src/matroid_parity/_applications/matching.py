"""Matching in general graphs: a row for each node, and edge uv as the line of their two unit vectors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._base.control import Control
from .shared.arguments import check_flag, name_some
from .shared.forests import Components
from .shared.graph import Edge, EdgeWeight, Graph
from .shared.lines import Exact, Lines
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class Matching(Result):
    """Edges that share no node, as (u, v) or in a multigraph (u, v, key), and their total weight."""

    edges: tuple[Edge, ...]
    weight: Number


def min_weight_perfect_matching(
    G: Any, weight: EdgeWeight = "weight", *, time_limit: float | None = None, progress: OnProgress = None
) -> Matching:
    """The lightest set of edges that meets every node of the undirected graph `G` exactly once.

    Weights may have any sign; a missing one is 1. Raises `Infeasible` if there is no perfect matching.
    """
    control = Control(time_limit, progress)
    graph = Graph(G, weight)
    lines = _edge_lines(graph, graph.weights.given)
    return _decode(graph, lines.cheapest_base(control, lambda: _obstacle(graph, control)))


def max_weight_matching(
    G: Any,
    maxcardinality: bool = False,
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Matching:
    """The heaviest set of edges of the undirected graph `G` that share no node.

    With `maxcardinality`, the heaviest among those with the most edges. A missing weight is 1.
    """
    check_flag(maxcardinality, "maxcardinality")
    control = Control(time_limit, progress)
    graph = Graph(G, weight)
    lines = _edge_lines(graph, graph.weights.given)
    return _decode(graph, lines.heaviest_set(control, "max" if maxcardinality else None))


def _edge_lines(graph: Graph, weights: Sequence[Exact] | None) -> Lines:
    lines = Lines(len(graph.nodes))
    lines.add_many(graph.tails, graph.heads, weights)  # a loop has equal columns, so it is never chosen
    return lines


def _decode(graph: Graph, solved: Result) -> Matching:
    chosen = solved.solution.lines
    return Matching(solved.problem, solved.solution, graph.named_edges(chosen), solved.solution.weight)


def _obstacle(graph: Graph, control: Control) -> str:
    if len(graph.nodes) % 2:
        return f"no perfect matching: the graph has an odd number of nodes, {len(graph.nodes)}"
    ends = graph.ends()
    for component in Components(len(graph.nodes), ends).groups():
        if len(component) % 2:
            names = name_some([graph.nodes[node] for node in component])
            return f"no perfect matching: a component has an odd number of nodes: {names}"
    largest = _edge_lines(graph, None).heaviest_set(control, "max").solution.lines
    covered = {node for edge in largest for node in ends[edge]}
    left = [node for number, node in enumerate(graph.nodes) if number not in covered]
    return (
        f"no perfect matching: every matching misses {len(left)} nodes or more; one misses {name_some(left)}"
    )
