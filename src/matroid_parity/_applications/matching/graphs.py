"""Matching in general graphs: a row for each node, and edge uv as the line of their two unit vectors."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from ..._base.control import Control
from ..._certificate.records import Objective
from ..._certificate.solution import Solution
from ..._errors import Infeasible, InvalidInput
from ..._model.arguments import checked_size
from ..._model.integers import Array
from ..._model.problem import Problem, unit_problem
from ..._model.sparse import interleaved
from ..._model.weights import Weights
from ..shared.arguments import check_flag, name_some
from ..shared.checks import demand, demand_weight, distinct, edge_numbers
from ..shared.forests import component_roots
from ..shared.graph import Edge, EdgeWeight, Graph
from ..shared.question import Posed
from ..shared.result import OnProgress
from ..shared.rules import Changeable, EdgesQuestion
from ..shared.tables import graph_or_table
from .result import Matching as Matching

if TYPE_CHECKING:
    from ..matroids.matroid import Matroid

Size = int | Literal["any", "max", "perfect"]


def min_weight_perfect_matching(
    G: Any,
    weight: EdgeWeight = "weight",
    *,
    within: Matroid | None = None,
    require: Iterable[Edge] = (),
    forbid: Iterable[Edge] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Matching:
    """The lightest set of edges that meets every node of `G` exactly once.

    The arguments are as for `min_weight_matching`. Raises `Infeasible` if there is no perfect matching.
    """
    control = Control(time_limit, progress)
    question = _question(graph_or_table(G, weight, math.inf), False, "perfect", within)
    return question.with_rules(require, forbid).solve(control)


def min_weight_matching(
    G: Any,
    weight: EdgeWeight = "weight",
    *,
    size: int | Literal["max"] | None = "max",
    within: Matroid | None = None,
    require: Iterable[Edge] = (),
    forbid: Iterable[Edge] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Matching:
    """The lightest of the largest sets of edges that share no node.

    Args:
        G: An undirected networkx graph, or a table: a symmetric NumPy array or SciPy's condensed vector, a
            pandas DataFrame with the same labels both ways, or a SciPy sparse matrix that is symmetric or
            one triangle. The diagonal is ignored. Each other cell, or each stored entry, is an edge.
        weight: As in networkx. Weights may have any sign, a missing one is 1, and `inf` means no edge.
        size: Exactly this many edges, or None for any number.
        within: A `Matroid` with an element for each node. The matched nodes must be independent in it.
        require: Edges that the matching must hold, each named from either end.
        forbid: Edges that it must not hold. In a multigraph, (u, v) forbids every edge between u and v.

    Raises:
        Infeasible: No matching has `size` edges, and obeys `within`, `require` and `forbid`.
        InvalidInput: A weight is NaN or `-inf`, the table is not symmetric, or a rule names no edge.

    >>> import numpy as np
    >>> min_weight_matching(np.array([[0, 4, 2], [4, 0, np.inf], [2, np.inf, 0]]))
    Matching(edges=((0, 2),), weight=2.0)
    """
    control, count = Control(time_limit, progress), checked_size(size)
    question = _question(graph_or_table(G, weight, math.inf), False, count, within)
    return question.with_rules(require, forbid).solve(control)


def max_weight_matching(
    G: Any,
    maxcardinality: bool = False,
    weight: EdgeWeight = "weight",
    *,
    size: int | Literal["max"] | None = None,
    within: Matroid | None = None,
    require: Iterable[Edge] = (),
    forbid: Iterable[Edge] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Matching:
    """The heaviest set of edges of `G` that share no node.

    With `maxcardinality` or `size="max"`, the heaviest among those with the most edges. All else is as in
    `min_weight_matching`, but it is `-inf` that means no edge.
    """
    check_flag(maxcardinality, "maxcardinality")
    control, count = Control(time_limit, progress), checked_size(size)
    if maxcardinality and isinstance(count, int):
        raise InvalidInput("maxcardinality and size ask different questions; choose one")
    graph = graph_or_table(G, weight, -math.inf)
    question = _question(graph, True, "max" if maxcardinality else count, within)
    return question.with_rules(require, forbid).solve(control)


def _question(graph: Graph, maximize: bool, size: Size, within: Matroid | None) -> Changeable[Matching]:
    if within is None:
        return MatchingQuestion(graph, maximize, size)
    from .within import WithinQuestion

    return WithinQuestion(graph, maximize, size, within)


def matching_problem(nodes: int, tails: Array, heads: Array, weights: Weights) -> Problem:
    """Line j is edge j. A loop has equal columns, so it is never chosen."""
    return unit_problem(nodes, interleaved(tails, heads), weights)


@dataclass(frozen=True)
class MatchingQuestion(EdgesQuestion[Matching]):
    graph: Graph
    maximize: bool
    size: Size

    def goal(self) -> Objective:
        return Objective(self.maximize, "base" if self.size == "perfect" else self.size)

    def by_lines(self) -> bool:
        return True

    def of_size(self, size: int) -> Self:
        return self.but(size=size)

    def pose(self, control: Control) -> Posed:
        graph = self.graph
        problem = matching_problem(len(graph.nodes), graph.tails, graph.heads, graph.weights)
        return Posed(problem, self.goal(), spanning=self.size == "perfect")

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Matching:
        return Matching(posed.problem, solution, self.graph.named_edges(solution.lines), solution.weight)

    def check(self, result: Matching, optimum: Fraction, control: Control) -> None:
        edges = edge_numbers(self.graph, result.edges)
        demand(distinct(node for edge in result.edges for node in edge[:2]), "two edges share a node")
        if self.size == "perfect":
            demand(2 * len(edges) == len(self.graph.nodes), "the matching misses a node")
        elif self.size != "any":
            demand(
                len(edges) == len(result.solution.lines),
                "the matching is not a largest one, or not of the size asked for",
            )
        demand_weight(result.weight, self.graph.weights, edges, optimum)

    def obstacle(self) -> str:
        cause = self._counted_cause()
        return f"{self._lack()}: {cause}" if cause else self._lack()

    def solve(self, control: Control) -> Matching:
        """If no count shows why there is no such matching, a largest one tells how far it falls short."""
        try:
            return super().solve(control)
        except Infeasible as error:
            if str(error) != self._lack():
                raise
            message = f"{self._lack()}: {self._shortfall(control)}"
            raise Infeasible(message, error.certificate, error.problem) from None

    def _lack(self) -> str:
        return "no perfect matching" if self.size == "perfect" else f"no matching of size {self.size}"

    def _counted_cause(self) -> str | None:
        graph, count = self.graph, len(self.graph.nodes)
        if isinstance(self.size, int):
            return f"the number of nodes is only {count}" if 2 * self.size > count else None
        if count % 2:
            return f"the graph has an odd number of nodes, {count}"
        labels = component_roots(count, graph.end_array())
        odd = np.flatnonzero(np.bincount(labels)[labels] % 2)
        if not len(odd):
            return None
        names = name_some([graph.nodes[node] for node in np.flatnonzero(labels == labels[odd[0]])])
        return f"a component has an odd number of nodes: {names}"

    def _shortfall(self, control: Control) -> str:
        graph = self.graph
        ones = Weights(np.broadcast_to(np.int64(1), len(graph.tails)))
        problem = matching_problem(len(graph.nodes), graph.tails, graph.heads, ones)
        largest = self.search(Posed(problem, Objective(True, "any")), control).lines
        if self.size != "perfect":
            return f"the largest has size {len(largest)}"
        covered = {node for edge in graph.named_edges(largest) for node in edge[:2]}
        left = [node for node in graph.nodes if node not in covered]
        return f"every matching misses {len(left)} nodes or more; one misses {name_some(left)}"
