"""T-joins, as perfect matchings in a line graph.

Each edge is a row, and two edges that meet make a line. So a base hands each edge to one of its ends, and
an even number of edges to each node. An edge is in the join if it is handed to its *payer*, a fixed one of
its ends. A node's degree in the join then has the parity of the number of its edges that others pay for.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._model.integers import Array, magnitude, with_room
from .._model.problem import unit_problem
from .._model.sparse import places_in_groups, ramps, starts_of
from .._model.weights import Weights
from .degrees import EdgeSet
from .shared.arguments import name_some
from .shared.checks import demand, demand_weight, distinct, edge_numbers
from .shared.forests import component_roots
from .shared.graph import EdgeWeight, Graph, Node
from .shared.question import Posed, Question
from .shared.result import OnProgress


def min_weight_t_join(
    G: Any,
    terminals: Iterable[Node],
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> EdgeSet:
    """The lightest set of edges of the undirected graph `G` with odd degree at exactly the `terminals`.

    Weights may have any sign; a missing one is 1. Raises `Infeasible` if a component has an odd number of
    terminals.
    """
    control = Control(time_limit, progress)
    graph = Graph(G, weight)
    return JoinQuestion(graph, graph.numbers(terminals, "terminal")).solve(control)


@dataclass(frozen=True)
class JoinQuestion(Question[EdgeSet]):
    graph: Graph
    terminals: list[int]

    def pose(self, control: Control) -> Posed:
        return pose_join(self.graph, np.array(self.terminals, dtype=np.int64))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> EdgeSet:
        edges = joined_edges(posed, solution).tolist()
        return EdgeSet(
            posed.problem, solution, self.graph.named_edges(edges), self.graph.weights.total(edges)
        )

    def check(self, result: EdgeSet, optimum: Fraction, control: Control) -> None:
        graph = self.graph
        edges = edge_numbers(graph, result.edges)
        demand(distinct(edges), "an edge is chosen twice")
        degrees = Counter(node for edge in result.edges for node in edge[:2])
        odd = {graph.index[node] for node, degree in degrees.items() if degree % 2}
        demand(odd == set(self.terminals), "its nodes of odd degree are not the terminals")
        demand_weight(result.weight, graph.weights, edges, optimum / graph.weights.denominator)

    def obstacle(self) -> str:
        terminals = np.array(self.terminals)
        roots = component_roots(len(self.graph.nodes), self.graph.end_array())[terminals]
        odd = (np.bincount(roots) % 2).argmax()
        names = name_some([self.graph.nodes[node] for node in terminals[roots == odd]])
        return f"no T-join: a component has an odd number of terminals: {names}"


def pose_join(graph: Graph, terminals: Array, *, hopeless: bool = False) -> Posed:
    """A line means the two edges that it pays for, or -1, and has their scaled weights.

    A `hopeless` problem has one more row, which nothing spans.
    """
    count, ends, first_piece = _split_nodes(len(graph.nodes), graph.end_array())
    pays, stubs = _payers(count, ends, first_piece[terminals])
    # A stub is a row with one end, which changes the parity at its node.
    nodes = np.concatenate([ends.ravel(), stubs])
    rows = np.concatenate([np.arange(len(ends)).repeat(2), len(ends) + np.arange(len(stubs))])
    paid = np.where(np.pad(pays.ravel(), (0, len(stubs))) & (rows < len(graph.tails)), rows, -1)

    by_node = np.argsort(nodes, kind="stable")
    earlier = ramps(np.bincount(nodes))  # by end, in that order: the number before it at its node
    seconds = np.arange(len(nodes)).repeat(earlier)
    pairs = by_node[np.column_stack([seconds - 1 - ramps(earlier), seconds])]

    scaled = graph.weights.scaled()
    costs = np.append(with_room(scaled, 2 * magnitude(scaled)), 0)
    paid = paid[pairs]
    weights = Weights(costs[paid[:, 0]] + costs[paid[:, 1]])
    problem = unit_problem(len(ends) + len(stubs) + hopeless, rows[pairs].ravel().astype(np.int32), weights)
    return Posed(problem, Objective(), paid, spanning=True)


def joined_edges(posed: Posed, solution: Solution) -> Array:
    edges = posed.meaning[np.array(solution.lines, dtype=np.int64)]
    return np.sort(edges[edges >= 0])


def _split_nodes(count: int, ends: Array) -> tuple[int, Array, Array]:
    """Make each node a chain of pieces with at most four edges each, so that the lines are few.

    Returns the number of pieces; the ends of the edges, followed by the chains' free links; and the first
    piece of each node.
    """
    nodes = ends.ravel()
    degrees = np.bincount(nodes, minlength=count)
    lengths = np.maximum(1, (degrees - 1) // 2)
    firsts = starts_of(lengths)
    pieces = firsts[nodes] + np.clip((places_in_groups(nodes) - 1) // 2, 0, lengths[nodes] - 1)
    linked = np.flatnonzero(ramps(lengths))
    return (
        int(firsts[-1]),
        np.concatenate([pieces.reshape(-1, 2), np.column_stack([linked - 1, linked])]),
        firsts,
    )


def _payers(count: int, ends: Array, terminals: Array) -> tuple[Array, Array]:
    """By edge and end, whether it pays, so that just the terminals leave an odd number of edges unpaid; and
    the nodes at which that fails, at most one in each component."""
    wrong = (np.bincount(np.concatenate([ends[:, 0], terminals]), minlength=count) % 2).tolist()
    order, parents, parent_edges = _breadth_first(count, ends)
    turned = []
    for node in reversed(order):
        if wrong[node] and parents[node] != node:
            turned.append(parent_edges[node])
            wrong[node] = 0
            wrong[parents[node]] ^= 1
    pays = np.tile([False, True], (len(ends), 1))
    pays[turned] ^= True
    return pays, np.flatnonzero(wrong)


def _breadth_first(count: int, ends: Array) -> tuple[list[int], list[int], list[int]]:
    """The nodes in the order found; and by node, its parent and the edge to it. A root is its own parent."""
    exits = np.argsort(ends.ravel(), kind="stable")
    firsts = starts_of(np.bincount(ends.ravel(), minlength=count)).tolist()
    neighbours, edges = ends.ravel()[exits ^ 1].tolist(), (exits // 2).data
    order, parents, parent_edges = [], [-1] * count, [-1] * count
    for root in range(count):
        if parents[root] >= 0:
            continue
        parents[root] = root
        queue = [root]
        for node in queue:
            for place in range(firsts[node], firsts[node + 1]):
                if parents[other := neighbours[place]] < 0:
                    parents[other], parent_edges[other] = node, edges[place]
                    queue.append(other)
        order += queue
    return order, parents, parent_edges
