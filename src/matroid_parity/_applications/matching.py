"""Matching in general graphs: a row for each node, and edge uv as the line of their two unit vectors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from .._base.control import Control
from .._certificate.solution import Solution
from .._errors import Infeasible
from .shared.arguments import check_flag, name_some
from .shared.checks import demand, demand_weight, distinct, edge_numbers
from .shared.forests import Components
from .shared.graph import Edge, EdgeWeight, Graph
from .shared.lines import Exact, Lines
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result

_NONE = "no perfect matching"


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
    return MatchingQuestion(Graph(G, weight), "perfect").solve(control)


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
    return MatchingQuestion(Graph(G, weight), "max" if maxcardinality else None).solve(control)


@dataclass(frozen=True)
class MatchingQuestion(Question[Matching]):
    graph: Graph
    size: Literal["perfect", "max"] | None

    def pose(self, control: Control) -> Posed:
        lines = self._lines(self.graph.weights.given)
        return lines.cheapest_base() if self.size == "perfect" else lines.heaviest_set(self.size)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Matching:
        return Matching(posed.problem, solution, self.graph.named_edges(solution.lines), solution.weight)

    def check(self, result: Matching, optimum: Fraction, control: Control) -> None:
        edges = edge_numbers(self.graph, result.edges)
        demand(distinct(node for edge in result.edges for node in edge[:2]), "two edges share a node")
        if self.size == "perfect":
            demand(2 * len(edges) == len(self.graph.nodes), "the matching misses a node")
        elif self.size == "max":
            demand(len(edges) == len(result.solution.lines), "the matching is not a largest one")
        demand_weight(result.weight, self.graph.weights, edges, optimum)

    def obstacle(self) -> str:
        nodes = self.graph.nodes
        if len(nodes) % 2:
            return f"{_NONE}: the graph has an odd number of nodes, {len(nodes)}"
        for component in Components(len(nodes), self.graph.ends()).groups():
            if len(component) % 2:
                names = name_some([nodes[node] for node in component])
                return f"{_NONE}: a component has an odd number of nodes: {names}"
        return _NONE

    def solve(self, control: Control) -> Matching:
        """If no count shows why there is no perfect matching, a largest matching tells what it misses."""
        try:
            return super().solve(control)
        except Infeasible as error:
            if str(error) != _NONE:
                raise
            largest = self.search(self._lines(None).heaviest_set("max"), control).lines
            covered = {node for edge in self.graph.named_edges(largest) for node in edge[:2]}
            left = [node for node in self.graph.nodes if node not in covered]
            cause = f"every matching misses {len(left)} nodes or more; one misses {name_some(left)}"
            raise Infeasible(f"{_NONE}: {cause}", error.certificate, error.problem) from None

    def _lines(self, weights: Sequence[Exact] | None) -> Lines:
        lines = Lines(len(self.graph.nodes))
        lines.add_many(
            self.graph.tails, self.graph.heads, weights
        )  # a loop's columns are equal: never chosen
        return lines
