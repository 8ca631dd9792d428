"""Matching within a matroid on the nodes: edge uv is the pair of the elements u and v."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, Self

import numpy as np

from ..._certificate.records import Objective
from ..._certificate.solution import Solution
from ..._errors import InvalidInput
from ..._model.numbers import describe
from ..._model.problem import Problem
from ..matroids.matroid import Matroid, check_matroid
from ..matroids.model import Model
from ..matroids.parts import restricted
from ..matroids.question import MatroidQuestion
from ..shared.checks import demand, demand_weight, distinct, edge_numbers
from ..shared.graph import Graph
from ..shared.rules import EdgesQuestion
from .result import Matching


class WithinQuestion(MatroidQuestion[Matching], EdgesQuestion[Matching]):
    def __init__(
        self, graph: Graph, maximize: bool, size: int | Literal["any", "max", "perfect"], matroid: Matroid
    ) -> None:
        check_matroid(matroid, "within")
        self.graph, self.maximize, self.size, self.matroid = graph, maximize, size, matroid
        node_of: dict[int, object] = {}
        for node in graph.nodes:
            if (other := node_of.setdefault(matroid._names.number(node, "within"), node)) is not node:
                raise InvalidInput(
                    f"within: the nodes {describe(other)} and {describe(node)} are one element"
                )
        self.elements = np.fromiter(node_of, np.int64, len(node_of))  # by node

    def goal(self) -> Objective:
        """An odd number of nodes cannot hold the edges that would cover them."""
        size = (len(self.graph.nodes) + 1) // 2 if self.size == "perfect" else self.size
        return Objective(self.maximize, size)

    def of_size(self, size: int) -> Self:
        return self.but(size=size)

    def model(self) -> Model:
        parts, ends = restricted(self.matroid._parts, self.elements[self.graph.end_array().ravel()])
        return Model(parts, ends, self.graph.weights, self.goal())

    def result_of(self, problem: Problem, solution: Solution, lines: list[int]) -> Matching:
        return Matching(problem, solution, self.graph.named_edges(lines), self.graph.weights.total(lines))

    def check_lines(self, result: Matching, lines: list[int], optimum: Fraction) -> None:
        edges = edge_numbers(self.graph, result.edges)
        demand(sorted(edges) == lines, "its edges are not those of the proof")
        nodes = [node for edge in result.edges for node in edge[:2]]
        demand(distinct(nodes), "two edges share a node")
        size = self.goal().size
        demand(isinstance(size, str) or len(edges) == size, "the matching is not of the size asked for")
        passes = self.matroid._passes_counting(self.matroid._names.subset(nodes), base=False)
        demand(passes, "its nodes are dependent in the matroid")
        demand_weight(result.weight, self.graph.weights, edges, optimum)

    def obstacle(self) -> str:
        sought = "perfect matching" if self.size == "perfect" else f"matching of size {self.size}"
        return f"no {sought} has nodes that are independent in the matroid"
