"""Postman tours: walk each edge, and those of a lightest join of the nodes of odd degree once more."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.control import Control
from .._certificate.solution import Solution
from .._model.integers import Array, exact_sum
from .._model.sparse import starts_of
from .joins import join_lines, joined_edges
from .shared.checks import demand, demand_weight, edge_numbers
from .shared.forests import component_roots
from .shared.graph import Edge, EdgeWeight, Graph, Node
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class PostmanTour(Result):
    """A closed walk, and its length. Step i takes `edges[i]` from `nodes[i]` to `nodes[i + 1]`."""

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    weight: Number


def shortest_postman_tour(
    G: Any,
    weight: EdgeWeight = "weight",
    *,
    source: Node | None = None,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> PostmanTour:
    """The shortest closed walk over every edge of the undirected graph `G`.

    It starts and ends at `source`, by default the first node that has an edge. Lengths are at least 0; a
    missing one is 1. Raises `Infeasible` if some edge cannot be reached.
    """
    control = Control(time_limit, progress)
    return PostmanQuestion(Graph(G, weight), source).solve(control)


class PostmanQuestion(Question[PostmanTour]):
    def __init__(self, graph: Graph, source: Node | None) -> None:
        graph.refuse_negative_lengths()
        self.graph = graph
        self.source = int(graph.tails[0]) if len(graph.tails) else 0
        if source is not None:
            self.source = graph.number(source, "source")

    def pose(self, control: Control) -> Posed:
        lines, paid = join_lines(self.graph, np.flatnonzero(self.graph.degrees() % 2))
        lines.add_rows(min(1, len(self._unreached())))  # a row that nothing spans
        return lines.cheapest_base(paid)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> PostmanTour:
        graph = self.graph
        if not graph.nodes:
            return PostmanTour(posed.problem, solution, (), (), 0)
        walked = [*range(len(graph.tails)), *joined_edges(posed.meaning, solution)]
        stops, steps = _euler_tour(graph, walked, self.source)
        nodes = tuple(graph.nodes[stop] for stop in stops)
        named = zip(pairwise(nodes), graph.named_edges(steps), strict=True)
        edges = tuple(ends + edge[2:] for ends, edge in named)
        return PostmanTour(posed.problem, solution, nodes, edges, graph.weights.total(steps))

    def check(self, result: PostmanTour, optimum: Fraction, control: Control) -> None:
        graph, nodes, weights = self.graph, list(result.nodes), self.graph.weights
        start = list(graph.nodes[self.source : self.source + 1])
        demand(nodes[:1] == nodes[-1:] == start, "the tour does not start and end at its source")
        demand(
            [tuple(edge[:2]) for edge in result.edges] == list(pairwise(nodes)),
            "its edges do not follow its nodes",
        )
        edges = edge_numbers(graph, result.edges)
        demand(len(set(edges)) == len(graph.tails), "the tour misses an edge")
        length = (optimum + exact_sum(weights.scaled())) / weights.denominator
        demand_weight(result.weight, weights, edges, length)

    def obstacle(self) -> str:
        edge, source = self.graph.edge_name(self._unreached()[0]), self.graph.node_name(self.source)
        return f"no postman tour: {edge} cannot be reached from {source}"

    def _unreached(self) -> Array:
        roots = component_roots(len(self.graph.nodes), self.graph.end_array())
        return np.flatnonzero(roots[self.graph.tails] != roots[self.source : self.source + 1])


def _euler_tour(graph: Graph, edges: list[int], source: int) -> tuple[list[int], list[int]]:
    """The nodes and edges of a closed walk over connected edges with even degrees (Hierholzer)."""
    # End 2i of the walk's i-th edge is its tail, and end 2i + 1 its head.
    ends = graph.end_array()[edges].ravel()
    at, exits = ends.tolist(), np.argsort(ends, kind="stable").tolist()
    firsts = starts_of(np.bincount(ends, minlength=len(graph.nodes))).tolist()
    untried = firsts.copy()  # by node: its next place in `exits`
    used = bytearray(len(edges))
    node, trail, tour = source, [], []  # the ends by which edges were entered
    while True:
        if untried[node] < firsts[node + 1]:
            end = exits[untried[node]]
            untried[node] += 1
            if not used[end // 2]:
                used[end // 2] = True
                trail.append(end)
                node = at[end ^ 1]
        elif trail:
            tour.append(trail.pop())
            node = at[tour[-1]]
        else:
            return [source, *(at[end] for end in tour)], [edges[end // 2] for end in tour]
