"""Where the nodes of a picture go."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import Any

from .._errors import InvalidInput

Point = tuple[float, float]

# Stress layouts look best, but take quadratic memory.
_STRESS_NODES = 400
_PIVOTS = 40


def node_points(graph: Any, positions: Mapping[Any, Any] | None) -> dict[Hashable, Point]:
    """The given positions; else the nodes' own "pos", if all have one; else a repeatable layout."""
    if positions is None:
        positions = dict(graph.nodes(data="pos"))
        if any(position is None for position in positions.values()):
            positions = _two_columns(graph) or _layout(graph)
    return {node: _point(positions, node) for node in graph}


def _point(positions: Mapping[Any, Any], node: Hashable) -> Point:
    try:
        x, y, *_ = map(float, positions[node])
    except (LookupError, TypeError, ValueError, OverflowError):
        x = y = math.nan
    if not (math.isfinite(x) and math.isfinite(y)):
        raise InvalidInput(f"node {node!r} needs a position (x, y) of two finite numbers")
    return x, y


def _two_columns(graph: Any) -> dict[Hashable, Point] | None:
    """The two sides of a graph whose nodes all have "bipartite", as those of a table of costs do."""
    sides = [[node for node, side in graph.nodes(data="bipartite") if side == x] for x in (0, 1)]
    if sum(map(len, sides)) < len(graph):
        return None
    return {node: (x, -(i + 0.5) / len(side)) for x, side in enumerate(sides) for i, node in enumerate(side)}


def _layout(graph: Any) -> dict[Hashable, Point]:
    """Components side by side on a grid, largest first. Weights are ignored: they may be negative."""
    import networkx as nx

    nodes = list(graph)
    number = {node: index for index, node in enumerate(nodes)}
    plain = nx.empty_graph(len(nodes))
    plain.add_edges_from((number[u], number[v]) for u, v in graph.edges() if u != v)
    points = {}
    row_width = 2.6 * math.sqrt(len(nodes))
    left = top = row_height = 0.0
    for component in sorted(nx.connected_components(plain), key=len, reverse=True):
        radius = math.sqrt(len(component))
        part = nx.empty_graph(sorted(component))
        part.add_edges_from(plain.edges(part))
        local = _scaling_layout(part)
        if 3 < len(part) <= _STRESS_NODES:
            local = nx.kamada_kawai_layout(part, pos=local)
        if left + 2 * radius > row_width:
            left, top, row_height = 0.0, top - row_height, 0.0
        for index, (x, y) in local.items():
            points[nodes[index]] = (left + radius * (1 + x), top - radius * (1 - y))
        left += 2 * radius + 1
        row_height = max(row_height, 2 * radius + 1)
    return points


def _scaling_layout(graph: Any) -> dict[int, Any]:
    """A connected graph within [-1, 1]², from its distances to a few far-apart nodes (pivot MDS)."""
    import networkx as nx
    import numpy as np
    from scipy.sparse.csgraph import shortest_path

    if len(graph) <= 3:
        return dict(nx.circular_layout(graph))
    adjacency = nx.to_scipy_sparse_array(graph, dtype=float)
    # Before 1.15, SciPy's searches take only 32-bit indices.
    adjacency.indices, adjacency.indptr = (
        adjacency.indices.astype(np.int32),
        adjacency.indptr.astype(np.int32),
    )
    rows, nearest = [], np.full(len(graph), np.inf)
    for _ in range(min(_PIVOTS, len(graph))):
        rows.append(shortest_path(adjacency, unweighted=True, indices=nearest.argmax()))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    _, spreads, axes = np.linalg.svd(squares, full_matrices=False)
    points = axes[:2].T * np.sqrt(spreads[:2])
    points /= np.abs(points).max()
    # Twins, such as two leaves of one node, would otherwise lie on each other.
    points += np.random.default_rng(0).normal(scale=0.1 / math.sqrt(len(graph)), size=points.shape)
    return dict(zip(graph, points, strict=True))
