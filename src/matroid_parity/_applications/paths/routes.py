"""The answer to a path problem, in the user's own nodes and edges."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass
from typing import Any

from ..._errors import InvalidInput
from ..._model.numbers import describe, is_integer
from ..shared.graph import Edge, Graph, Node
from ..shared.lines import Exact
from ..shared.result import Number, Result
from .packing import Piece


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


def proper_edges(graph: Graph) -> list[tuple[int, int, int, Exact]]:
    """The number, the ends and the length of each edge but the loops."""
    return [(edge, u, v, graph.weights.exact[edge]) for edge, (u, v) in enumerate(graph.ends()) if u != v]


def packing_of(
    graph: Graph, terminals: Container[int], result: Result, pieces: Iterable[Piece]
) -> PathPacking:
    """Finds the path in each piece, whose nodes and links are the graph's own nodes and edges."""
    ends = graph.ends()
    routes = [_route(piece, ends, terminals) for piece in pieces]
    return PathPacking(
        result.problem,
        result.solution,
        paths=tuple(tuple(graph.nodes[node] for node in nodes) for nodes, _ in routes),
        edges=tuple(graph.named_edges(edges) for _, edges in routes),
        weight=graph.weights.total(edge for _, edges in routes for edge in edges),
    )


def _route(
    piece: Piece, ends: list[tuple[int, int]], terminals: Container[int]
) -> tuple[list[int], list[int]]:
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
