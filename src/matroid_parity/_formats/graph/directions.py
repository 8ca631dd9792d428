"""Whether a file's pairs of nodes are arcs or edges, and whether it lists each edge both ways."""

from __future__ import annotations

from collections import Counter

from ..._model.numbers import describe
from ..text.source import Source
from .arrays import EdgeTable
from .data import Attributes, Edge, GraphData, has_parallel_edges


def settle_directions(source: Source, data: GraphData, directed: bool, undirected: bool) -> None:
    """Arcs that all come in equal opposite pairs are edges. With `undirected`, so is each of any others."""
    if data.mixed and not undirected:
        cause = "the graph mixes directed and undirected edges; give --undirected to read all as edges"
        raise source.error(None, cause)
    if directed:
        data.arcs = True
        return
    if source.streets and data.streets and not data.mixed:
        return  # their attributes tell which arcs are one street
    if isinstance(data.edges, list):
        if not data.mixed and (data.arcs or not data.simple):
            _halve_list(source, data, data.edges)
    elif data.arcs and isinstance(data.edges, EdgeTable) and (halves := data.edges.halved()) is not None:
        data.edges, data.arcs = halves, False
    if data.arcs and undirected:
        data.arcs = data.simple = False
        source.note("each arc is an edge")
    if data.arrays is not None and not data.arcs:
        data.edges = data.arrays.undirected()


def _halve_list(source: Source, data: GraphData, edges: list[Edge]) -> None:
    halves = one_way_only(edges)
    if halves is None:
        return
    if data.arcs:
        data.edges, data.arcs = halves, False
    elif len(halves) < len(edges) and not has_parallel_edges(halves, directed=True):
        source.warn(None, "every edge is listed in both directions; each such pair is read as one edge")
        data.edges = halves


def lists_both_ways(edges: list[Edge]) -> bool:
    """Whether a list of edges gives each of them once from either end."""
    halves = one_way_only(edges)
    return halves is not None and len(halves) < len(edges) and not has_parallel_edges(halves, directed=True)


def one_way_only(edges: list[Edge]) -> list[Edge] | None:
    """Half of the edges, if they pair up as opposites with equal attributes.

    Some programs then list a loop once, and others twice: once from each of its ends.
    """
    links = sum(u < v for u, v, _ in edges)
    if links != sum(u > v for u, v, _ in edges):
        return None
    forward = Counter((u, v, _terms(attributes)) for u, v, attributes in edges if u < v)
    backward = Counter((v, u, _terms(attributes)) for u, v, attributes in edges if u > v)
    if forward != backward:
        return None
    halves = [edge for edge in edges if edge[0] <= edge[1]]
    loops = Counter((u, _terms(attributes)) for u, v, attributes in halves if u == v)
    if not links or not loops or any(count % 2 for count in loops.values()):
        return halves
    kept = []
    for u, v, attributes in halves:
        if u == v:
            loops[u, _terms(attributes)] -= 1
        if u != v or loops[u, _terms(attributes)] % 2:
            kept.append((u, v, attributes))
    return kept


def _terms(attributes: Attributes) -> tuple[object, object]:
    """What two opposite arcs must share. The directions of a street differ in their other attributes."""
    return attributes.get("weight"), attributes.get("label")


def why_directed(data: GraphData) -> str:
    """An arc that has no equal opposite."""
    arcs = Counter((u, v, _terms(attributes)) for u, v, attributes in data.edges)
    u, v = next(arc[:2] for arc, count in arcs.items() if count > arcs[arc[1], arc[0], *arc[2:]])
    names = data.names
    return f"the arc from {describe(names.get(u, u))} to {describe(names.get(v, v))} has no equal opposite"
