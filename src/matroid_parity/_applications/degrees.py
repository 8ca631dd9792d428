"""b-matchings and factors. The ends at a node are a uniform matroid, or else the node has copies."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

import numpy as np

from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._model.integers import Array
from .._model.problem import Problem, unit_problem
from .._model.sparse import places_in_groups, ramps, starts_of
from .matroids.model import Model
from .matroids.parts import Partition
from .matroids.question import MatroidQuestion
from .shared.arguments import counts_for
from .shared.checks import demand, demand_weight, distinct, edge_numbers
from .shared.graph import Edge, EdgeWeight, Graph
from .shared.question import Posed
from .shared.result import Number, OnProgress, Result
from .shared.rules import EdgesQuestion
from .shared.tables import graph_or_table

# With more lines than these, the rounds of `ByMatroids` are quicker than copies, or smaller.
_FEW_LINES, _LINES_AN_EDGE, _MOST_LINES = 2_000_000, 64, 40_000_000
_FEW_EDGES = 1000  # copies would save too little to give up that line j is edge j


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
    question = degree_question(graph_or_table(G, weight, -math.inf), capacity, exact=False)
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
    question = degree_question(graph_or_table(G, weight, math.inf), degree, exact=True)
    return question.with_rules(require, forbid).solve(control)


def degree_question(graph: Graph, limits: Any, *, exact: bool) -> DegreeQuestion:
    counts = counts_for(graph.nodes, limits, "degree" if exact else "capacity", "node")
    copied = ByCopies(graph, counts, exact)
    return copied if copied.is_suited() else ByMatroids(graph, counts, exact)


class DegreeQuestion(EdgesQuestion[EdgeSet]):
    def __init__(self, graph: Graph, limits: Array, exact: bool) -> None:
        self.graph, self.limits, self.exact = graph, limits, exact
        self.objective = Objective() if exact else Objective(True, "any")

    def goal(self) -> Objective:
        return self.objective

    def of_size(self, size: int) -> Self:
        return self.but(objective=Objective(True, size))

    def check_edges(self, result: EdgeSet, optimum: Fraction) -> None:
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


class ByMatroids(MatroidQuestion[EdgeSet], DegreeQuestion):
    """Line j is edge j: a pair of two ends."""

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
        self.check_edges(result, optimum)


class ByCopies(DegreeQuestion):
    """A matching: a node has a row for each unit of its limit, and an edge a line for any two of those.

    One end of each edge has one row at most, so no edge is used twice. If it has none, the edge is a loop.
    """

    def is_suited(self) -> bool:
        """This is part of version 3 of the certificate: it says which problem a proof is for."""
        if len(self.graph.tails) <= _FEW_EDGES:
            return False
        copies = self._copies()
        at_tails, at_heads = copies[self.graph.tails], copies[self.graph.heads]
        if copies.max(initial=0) < 2 or np.minimum(at_tails, at_heads).max() > 1:
            return False
        return int(at_tails @ at_heads) <= min(_FEW_LINES + _LINES_AN_EDGE * len(at_tails), _MOST_LINES)

    def as_of(self, version: int) -> DegreeQuestion:
        return self if version >= 3 else ByMatroids(self.graph, self.limits, self.exact)

    def pose(self, control: Control) -> Posed:
        """Its `meaning` is the first line of each edge."""
        copies, graph = self._copies(), self.graph
        counts, rows = copies[graph.tails] * copies[graph.heads], starts_of(copies).astype(np.int32)
        is_loop, counts = counts == 0, counts.clip(1)
        turns = ramps(counts).astype(np.int32)
        ends = np.empty(2 * len(turns), np.int32)
        for side, nodes in enumerate((graph.tails, graph.heads)):
            ends[side::2] = (rows[nodes] * ~is_loop).repeat(counts) + turns * (copies[nodes] > 1).repeat(
                counts
            )
        problem = unit_problem(int(rows[-1]), ends, graph.weights.take(np.arange(len(counts)).repeat(counts)))
        return Posed(problem, self.objective, starts_of(counts), spanning=self.exact)

    def ruled(self, posed: Posed) -> Posed:
        """Copies are alike, so the required edges at a node may take them in turn. Too many share one."""
        starts, required = posed.meaning, np.array(sorted(self.rules.require), np.int64)
        forbidden = np.fromiter(self.rules.forbid, np.int64)
        tails, heads = self.graph.tails[required], self.graph.heads[required]
        turns = places_in_groups(np.where(self._copies()[tails] > 1, tails, heads))
        require = starts[required] + turns % (starts[required + 1] - starts[required])
        counts = starts[forbidden + 1] - starts[forbidden]
        forbid = starts[forbidden].repeat(counts) + ramps(counts)
        rules = {"require": tuple(require.tolist()), "forbid": tuple(forbid.tolist())}
        return posed._replace(objective=Objective(self.objective.maximize, self.objective.size, **rules))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> EdgeSet:
        edges = (posed.meaning.searchsorted(solution.lines, "right") - 1).tolist()
        return EdgeSet(posed.problem, solution, self.graph.named_edges(edges), solution.weight)

    def check(self, result: EdgeSet, optimum: Fraction, control: Control) -> None:
        self.check_edges(result, optimum)

    def _copies(self) -> Array:
        """One more than a node has edges is as infeasible as any more."""
        return np.asarray(np.minimum(self.limits, self.graph.degrees() + self.exact))
