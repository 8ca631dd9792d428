"""b-matchings and factors. An edge is the line of its two ends; the ends at a node are a uniform matroid."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np

from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._model.problem import Problem
from .._model.weights import Weights
from .matroids.model import Model
from .matroids.parts import Partition
from .matroids.question import MatroidQuestion
from .shared.arguments import counts_for
from .shared.checks import demand, demand_weight, distinct, edge_numbers
from .shared.graph import Edge, EdgeWeight, Graph
from .shared.items import Edges
from .shared.result import Number, OnProgress, Result
from .shared.rules import Changeable, some_weights, with_changed_weights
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
    require: Iterable[Edge] = (),
    forbid: Iterable[Edge] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> EdgeSet:
    """The heaviest set of edges of the undirected graph `G` with at most `capacity[v]` at each node v.

    An int serves every node. Each edge is used once at most, and a loop counts twice. A missing weight is 1.
    `G` may be a table, and `require` and `forbid` name edges, as in `max_weight_matching`.
    """
    control = Control(time_limit, progress)
    question = DegreeQuestion(graph_or_table(G, weight, -math.inf), capacity, exact=False)
    return question.with_rules(require, forbid).solve(control)


def min_weight_factor(
    G: Any,
    degree: int | Mapping[Any, int],
    weight: EdgeWeight = "weight",
    *,
    require: Iterable[Edge] = (),
    forbid: Iterable[Edge] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> EdgeSet:
    """The lightest set of edges of the undirected graph `G` with exactly `degree[v]` at each node v.

    Raises `Infeasible` if there is none. All else is as in `max_weight_b_matching`.
    """
    control = Control(time_limit, progress)
    question = DegreeQuestion(graph_or_table(G, weight, math.inf), degree, exact=True)
    return question.with_rules(require, forbid).solve(control)


class DegreeQuestion(MatroidQuestion[EdgeSet], Changeable[EdgeSet]):
    def __init__(self, graph: Graph, limits: Any, *, exact: bool) -> None:
        self.graph, self.exact = graph, exact
        self.limits = counts_for(graph.nodes, limits, "degree" if exact else "capacity", "node")
        self.objective = Objective() if exact else Objective(True, "any")

    def items(self) -> Edges:
        return Edges(self.graph)

    def goal(self) -> Objective:
        return self.objective

    def weights_of(self, numbers: Sequence[int]) -> Weights:
        return some_weights(self.graph.weights, numbers)

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        return self.but(graph=with_changed_weights(self.graph, changes))

    def of_size(self, size: int) -> Self:
        return self.but(objective=Objective(True, size))

    def model(self) -> Model:
        ends = self.graph.end_array().ravel()
        short = int((self.graph.degrees() < self.limits).sum())  # each gets a row that nothing spans
        return Model(
            [Partition(ends, self.limits)],
            np.arange(len(ends)),
            self.graph.weights,
            self.objective,
            empty_rows=short * self.exact,
            spanning=self.exact,
        )

    def result_of(self, problem: Problem, solution: Solution, lines: list[int]) -> EdgeSet:
        return EdgeSet(problem, solution, self.graph.named_edges(lines), self.graph.weights.total(lines))

    def check_lines(self, result: EdgeSet, lines: list[int], optimum: Fraction) -> None:
        edges = edge_numbers(self.graph, result.edges)
        demand(distinct(edges), "an edge is chosen twice")
        degrees = Counter(node for edge in result.edges for node in edge[:2])
        for node, limit in zip(self.graph.nodes, self.limits.tolist(), strict=True):
            demand(degrees[node] <= limit, "a node has too many edges")
            demand(degrees[node] == limit or not self.exact, "a node has too few edges")
        demand(self.objective.size in ("base", "any", len(edges)), "it has the wrong number of edges")
        demand_weight(result.weight, self.graph.weights, edges, optimum)

    def obstacle(self) -> str:
        if len(short := np.flatnonzero(self.graph.degrees() < self.limits)):
            return f"no factor has these degrees: {self.graph.node_name(short[0])} has too few edges"
        if self.limits.sum() % 2:
            return f"no factor has these degrees: their sum, {self.limits.sum()}, is odd"
        return "no factor has these degrees"
