"""The answer to a path problem, in the user's own nodes and edges."""

from __future__ import annotations

from collections.abc import Collection, Container
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import numpy as np

from ..._certificate.solution import Solution
from ..._errors import InvalidInput
from ..._model.numbers import describe, is_integer
from ..shared.checks import chosen_nodes, demand, demand_weight, distinct, edge_numbers
from ..shared.graph import Edge, Graph, Node
from ..shared.question import Posed, Question
from ..shared.result import Number, Result
from .packing import Links, Piece

Path = tuple[list[int], list[int]]  # the numbers of its nodes and of its edges


@dataclass(frozen=True)
class PathPacking(Result):
    """Paths between terminals, and their total length.

    `paths[i]` lists the nodes of a path from one end to the other. `edges[i]` lists its edges in the same
    order, each written as the graph lists it, with its key in a multigraph.
    """

    paths: tuple[tuple[Node, ...], ...]
    edges: tuple[tuple[Edge, ...], ...]
    weight: Number


def checked_count(k: Any) -> int | None:
    if k is None:
        return None
    if not is_integer(k) or k < 0:
        raise InvalidInput(f"k must be a number of paths, at least 0, or None, not {describe(k)}")
    return int(k)


def proper_edges(graph: Graph) -> tuple[list[int], Links]:
    """The numbers of all edges but the loops, and those edges as links."""
    edges, lengths = np.flatnonzero(graph.tails != graph.heads).tolist(), graph.weights.exact
    return edges, Links(len(graph.nodes), graph.end_array()[edges], [lengths[edge] for edge in edges])


class PackingQuestion(Question[PathPacking]):
    """What the kinds of paths have in common. Each kind adds its own conditions to the check."""

    graph: Graph
    k: int | None
    terminals: Collection[int]
    kind: str  # the paths, in a message

    def obstacle(self) -> str:
        amount = "no" if self.k == 1 else f"fewer than {describe(self.k)}"
        return f"the graph has {amount} {self.kind}"

    def packing(self, posed: Posed, solution: Solution, pieces: list[Piece]) -> PathPacking:
        """Finds the path in each piece, whose nodes and links are the graph's own nodes and edges."""
        graph, ends, terminals = self.graph, self.graph.ends(), set(self.terminals)
        # Any paths beyond the k that were asked for cost nothing, and so do all the others then.
        routes = [_route(piece, ends, terminals) for piece in pieces[: self.k]]
        return PathPacking(
            posed.problem,
            solution,
            paths=tuple(tuple(graph.nodes[node] for node in nodes) for nodes, _ in routes),
            edges=tuple(graph.named_edges(edges) for _, edges in routes),
            weight=graph.weights.total(edge for _, edges in routes for edge in edges),
        )

    def checked_paths(self, result: PathPacking, length: Fraction, inner: int) -> list[Path]:
        """Demand the right number of edge-disjoint paths between terminals, with this total `length`.

        `inner` is the number of inner nodes in the reduction. Each line beyond that is a path.
        """
        count = len(result.solution.lines) - inner if self.k is None else self.k
        demand(len(result.paths) == len(result.edges) == count, "it has the wrong number of paths")
        used = edge_numbers(self.graph, [edge for edges in result.edges for edge in edges])
        demand(distinct(used), "an edge is used twice")
        demand_weight(result.weight, self.graph.weights, used, length)
        ends, terminals, numbers = self.graph.ends(), set(self.terminals), iter(used)
        paths = []
        for names, edges in zip(result.paths, result.edges, strict=True):
            nodes, steps = chosen_nodes(self.graph, names), list(islice(numbers, len(edges)))
            joined = [set(ends[edge]) for edge in steps]
            demand(joined == list(map(set, pairwise(nodes))), "the edges of a path do not join its nodes")
            met = [node for node in nodes if node in terminals]
            demand(met == [nodes[0], nodes[-1]], "a path must have terminals at its ends, and only there")
            paths.append((nodes, steps))
        return paths


def _route(piece: Piece, ends: list[tuple[int, int]], terminals: Container[int]) -> Path:
    """The nodes and the edges of a path across `piece` that has no terminal inside."""
    incident: dict[int, list[tuple[int, int]]] = {}
    for edge in piece.links:
        u, v = ends[edge]
        incident.setdefault(u, []).append((v, edge))
        incident.setdefault(v, []).append((u, edge))
    onward = {piece.end: (-1, -1)}  # the next node and edge on the way to the end
    queue = [piece.end]
    for node in queue:
        for other, edge in incident[node]:
            if other not in onward:
                onward[other] = node, edge
                if other not in terminals:
                    queue.append(other)
    nodes, edges = [piece.start], []
    while nodes[-1] != piece.end:
        node, edge = onward[nodes[-1]]
        nodes.append(node)
        edges.append(edge)
    return nodes, edges
