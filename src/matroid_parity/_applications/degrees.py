"""b-matchings and factors. An edge is the line of its two ends; the ends at a node are a uniform matroid."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._model.integers import Array
from .matroids.parts import Partition, problem_of
from .shared.arguments import counts_for
from .shared.checks import demand, demand_weight, distinct, edge_numbers
from .shared.graph import Edge, EdgeWeight, Graph
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result
from .shared.tables import graph_or_table


@dataclass(frozen=True)
class EdgeSet(Result):
    """Distinct edges, as (u, v) or in a multigraph (u, v, key), and their total weight."""

    edges: tuple[Edge, ...]
    weight: Number


def max_weight_b_matching(
    G: Any,
    capacity: int | Mapping[Any, int],
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> EdgeSet:
    """The heaviest set of edges of the undirected graph `G` with at most `capacity[v]` at each node v.

    An int serves every node. Each edge is used once at most, and a loop counts twice. A missing weight is 1.
    `G` may be a table, as in `max_weight_matching`.
    """
    control = Control(time_limit, progress)
    return DegreeQuestion(graph_or_table(G, weight, -math.inf), capacity, exact=False).solve(control)


def min_weight_factor(
    G: Any,
    degree: int | Mapping[Any, int],
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> EdgeSet:
    """The lightest set of edges of the undirected graph `G` with exactly `degree[v]` at each node v.

    Raises `Infeasible` if there is none. All else is as in `max_weight_b_matching`.
    """
    control = Control(time_limit, progress)
    return DegreeQuestion(graph_or_table(G, weight, math.inf), degree, exact=True).solve(control)


class DegreeQuestion(Question[EdgeSet]):
    def __init__(self, graph: Graph, limits: Any, *, exact: bool) -> None:
        self.graph, self.exact = graph, exact
        self.limits = counts_for(graph.nodes, limits, "degree" if exact else "capacity", "node")

    def pose(self, control: Control) -> Posed:
        ends = self.graph.end_array().ravel()
        short = len(self._short_nodes()) if self.exact else 0  # each gets a row that nothing spans
        parts = [Partition(ends, self.limits)]
        problem = problem_of(
            parts,
            np.arange(len(ends)),
            self.graph.weights,
            control,
            maximize=not self.exact,
            empty_rows=short,
        )
        return Posed(problem, Objective() if self.exact else Objective(True, "any"), spanning=self.exact)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> EdgeSet:
        return EdgeSet(posed.problem, solution, self.graph.named_edges(solution.lines), solution.weight)

    def check(self, result: EdgeSet, optimum: Fraction, control: Control) -> None:
        edges = edge_numbers(self.graph, result.edges)
        demand(distinct(edges), "an edge is chosen twice")
        degrees = Counter(node for edge in result.edges for node in edge[:2])
        for node, limit in zip(self.graph.nodes, self.limits.tolist(), strict=True):
            demand(degrees[node] <= limit, "a node has too many edges")
            demand(degrees[node] == limit or not self.exact, "a node has too few edges")
        demand_weight(result.weight, self.graph.weights, edges, optimum)

    def obstacle(self) -> str:
        if len(short := self._short_nodes()):
            return f"no factor has these degrees: {self.graph.node_name(short[0])} has too few edges"
        if self.limits.sum() % 2:
            return f"no factor has these degrees: their sum, {self.limits.sum()}, is odd"
        return "no factor has these degrees"

    def _short_nodes(self) -> Array:
        return np.flatnonzero(self.graph.degrees() < self.limits)
