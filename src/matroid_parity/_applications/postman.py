"""Postman tours: walk each required edge, and then those of a lightest join, which mends the degrees.

A walk has odd degree at just its two ends, or nowhere if it is closed. So what it adds to the required edges
holds a join of the nodes whose parity is wrong, and no walk is shorter. If the required edges are connected
and touch the source, then they and the join are one walk.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.collector import collector_paused
from .._base.control import Control
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.integers import Array, exact_sum
from .._model.numbers import describe, is_instance
from .._model.sparse import starts_of
from .joins import joined_edges, pose_join
from .shared.arguments import as_list
from .shared.checks import demand, demand_weight, edge_numbers
from .shared.forests import component_roots
from .shared.graph import Edge, EdgeWeight, Graph, Node
from .shared.items import Edges
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result
from .streets.pieces import describe_gaps, describe_pieces
from .verify import verify


@dataclass(frozen=True)
class PostmanTour(Result):
    """A walk, and its length. Step i takes `edges[i]` from `nodes[i]` to `nodes[i + 1]`."""

    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    weight: Number


def shortest_postman_tour(
    G: Any,
    weight: EdgeWeight = "weight",
    *,
    source: Node | None = None,
    target: Node | None = None,
    required: Iterable[Edge] | None = None,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> PostmanTour:
    """The shortest walk over every edge of the undirected graph `G`, or over the `required` ones.

    It starts at `source`, by default the first node that has such an edge. It ends at `target`, by default
    where it started. Edges that are not required may be used. Lengths are at least 0; a missing one is 1.
    For a map from OSMnx, pass `street_graph(G)`.

    Raises:
        Infeasible: The source cannot reach the target, or some required edge.
        InvalidInput: The required edges are not connected, or do not touch the source, which makes the
            problem NP-hard. The message names edges that would join them.

    >>> import networkx as nx
    >>> shortest_postman_tour(nx.cycle_graph(5), source=0, target=3, required=[(0, 1)]).nodes
    (0, 1, 2, 3)
    """
    control = Control(time_limit, progress)
    if is_instance(G, "networkx", "DiGraph") and "crs" in G.graph:
        raise InvalidInput(
            f"this problem needs an undirected graph, not a {type(G).__name__}; "
            "convert a map with matroid_parity.street_graph(G), which has one edge for each street"
        )
    with collector_paused():
        graph = Graph(G, weight)
        marks = None if required is None else _marks(graph, required)
    return PostmanQuestion(graph, source, target, marks).solve(control)


def _marks(graph: Graph, required: Any) -> Array:
    """By edge, whether it is named."""
    if isinstance(required, str | bytes):
        raise InvalidInput(f"required must be a collection of edges, not {describe(required)}")
    numbers = dict(zip(graph.edges, range(len(graph.edges)), strict=True))
    marks, edges = np.zeros(len(graph.tails), dtype=bool), Edges(graph)
    for name in as_list(required, "required"):
        try:
            marks[numbers[name]] = True  # as `G.edges` gives it, which is far quicker to find
        except (KeyError, TypeError):
            marks[edges.one(name, "required")] = True
    return marks


class PostmanQuestion(Question[PostmanTour]):
    """`required` says by edge whether it must be walked. By default, all must."""

    def __init__(
        self, graph: Graph, source: Node | None, target: Node | None = None, required: Array | None = None
    ) -> None:
        graph.refuse_negative_lengths()
        self.graph = graph
        self.required = np.ones(len(graph.tails), dtype=bool) if required is None else required
        if source is not None:
            self.source = graph.number(source, "source")
        else:
            self.source = int(graph.tails[self.required.argmax()]) if len(graph.tails) else 0
        self.target = self.source if target is None else graph.number(target, "target")

    def pose(self, control: Control) -> Posed:
        graph = self.graph
        served = graph.end_array()[self.required]
        roots = component_roots(len(graph.nodes), graph.end_array())
        visited = np.append(served, [self.source, self.target] if graph.nodes else served[:0])
        hopeless = bool((roots[visited] != roots[visited[-1:]]).any())
        if not hopeless and not self.required.all():
            self._refuse_gaps(served)
        return pose_join(graph, np.flatnonzero(np.bincount(visited) % 2), hopeless=hopeless)

    def _refuse_gaps(self, served: Array) -> None:
        roots = component_roots(len(self.graph.nodes), served)
        if (roots[served] != roots[self.source]).any():
            raise InvalidInput(describe_gaps(self.graph, served, roots, self.source))

    @collector_paused()
    def decode(self, posed: Posed, solution: Solution, control: Control) -> PostmanTour:
        graph = self.graph
        if not graph.nodes:
            return PostmanTour(posed.problem, solution, (), (), 0)
        joined = joined_edges(posed, solution)
        joined = joined[graph.tails[joined] != graph.heads[joined]]  # a loop is joined only if it is free
        walked = np.concatenate([np.flatnonzero(self.required), joined])
        stops, steps = _euler_walk(len(graph.nodes), graph.end_array()[walked], self.source, self.target)
        nodes, steps = tuple(map(graph.nodes.__getitem__, stops.tolist())), walked[steps]
        keys = [] if graph._keys is None else [map(graph._keys.__getitem__, steps.tolist())]
        edges = tuple(zip(nodes[:-1], nodes[1:], *keys, strict=True))
        return PostmanTour(posed.problem, solution, nodes, edges, graph.weights.total(steps))

    @collector_paused()
    def check(self, result: PostmanTour, optimum: Fraction, control: Control) -> None:
        graph, nodes, weights = self.graph, list(result.nodes), self.graph.weights
        demand(nodes[:1] == graph.nodes[self.source :][:1], "the tour does not start at its source")
        end = "source" if self.target == self.source else "target"
        demand(nodes[-1:] == graph.nodes[self.target :][:1], f"the tour does not end at its {end}")
        demand(
            [tuple(edge[:2]) for edge in result.edges] == list(pairwise(nodes)),
            "its edges do not follow its nodes",
        )
        edges = edge_numbers(graph, result.edges)
        missed = self.required.copy()
        missed[edges] = False
        demand(not missed.any(), "the tour misses an edge")
        length = (optimum + exact_sum(weights.scaled()[self.required])) / weights.denominator
        demand_weight(result.weight, weights, edges, length)

    def obstacle(self) -> str:
        graph = self.graph
        roots = component_roots(len(graph.nodes), graph.end_array())
        source = graph.node_name(self.source)
        for edge in np.flatnonzero(self.required & (roots[graph.tails] != roots[self.source]))[:1].tolist():
            pieces = describe_pieces(graph, graph.tails[self.required], roots, self.source)
            return (
                f"no postman tour: {graph.edge_name(edge)} cannot be reached from {source}. The map is in "
                f"{pieces}. Add edges between them, or require only edges in the piece of the source"
            )
        return f"no postman tour: the target, {graph.node_name(self.target)}, cannot be reached from {source}"


class VerifiedPostmanQuestion(PostmanQuestion):
    """For the command, whose routes go straight to a phone. The check takes less time than the solve."""

    def solve(self, control: Control) -> PostmanTour:
        tour = super().solve(control)
        control.report("verifying", 0, 0)
        verify(tour.problem, tour, time_limit=control.remaining())
        return tour


def _euler_walk(count: int, edges: Array, source: int, target: int) -> tuple[Array, Array]:
    """The nodes and edges of a walk over all edges that the target reaches (Hierholzer).

    Only the source and the target, if they differ, have odd degree.
    """
    # End 2i is the tail of edge i, and end 2i + 1 its head.
    ends = edges.ravel()
    exits = np.argsort(ends, kind="stable")
    firsts = starts_of(np.bincount(ends, minlength=count))
    at, exit_at, lasts = ends.data, exits.data, firsts[1:].data  # as quick as lists, and free
    untried = firsts.tolist()  # by node: its next place in `exits`
    used = bytearray(len(edges))
    node, trail, walk = target, [], []  # the ends by which edges were entered; the walk undoes the trail
    while True:
        if untried[node] < lasts[node]:
            end = exit_at[untried[node]]
            untried[node] += 1
            if not used[end >> 1]:
                used[end >> 1] = True
                trail.append(end)
                node = at[end ^ 1]
        elif trail:
            end = trail.pop()
            walk.append(end)
            node = at[end]
        else:
            arrivals = np.array(walk, dtype=np.int64)
            return np.append(source, ends[arrivals]), arrivals // 2
