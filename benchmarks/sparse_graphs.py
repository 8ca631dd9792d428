"""Seeded sparse graphs, for a lightest perfect matching.

Each function takes about the number of nodes and a seed, and gives a row (u, v, weight) for each edge.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import jobs
import numpy as np
from scipy.spatial import Delaunay, KDTree
from workloads import family_edges


def _family(name: str, nodes: int, seed: int) -> Any:
    return np.array(family_edges(name, nodes, seed))


def _distinct(tails: Any, heads: Any) -> Any:
    ends = np.sort(np.column_stack([tails, heads]), axis=1)
    return np.unique(ends[ends[:, 0] < ends[:, 1]], axis=0)


def _weighed(ends: Any, top: int, seed: int) -> Any:
    return np.column_stack([ends, np.random.default_rng(seed).integers(1, top + 1, len(ends))])


def _measured(ends: Any, points: Any) -> Any:
    lengths = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1)
    return np.column_stack([ends, 1 + lengths.astype(np.int64)])


def _grid(nodes: int, seed: int, diagonals: bool) -> Any:
    """Its nodes are numbered at random."""
    side = math.isqrt(nodes) // 2 * 2
    at = np.random.default_rng(seed).permutation(side**2).reshape(side, side)
    steps = [(at[:, :-1], at[:, 1:]), (at[:-1], at[1:]), (at[:-1, :-1], at[1:, 1:])][: 2 + diagonals]
    return _distinct(*(np.concatenate([part.ravel() for part in side]) for side in zip(*steps, strict=True)))


def _random(nodes: int, degree: int, seed: int) -> Any:
    ends = np.random.default_rng(seed).integers(nodes, size=(2, nodes * degree // 2))
    return _distinct(*np.hstack([ends, np.arange(nodes).reshape(-1, 2).T]))


def plain_grid(nodes: int, seed: int) -> Any:
    return _weighed(_grid(nodes, seed, False), 1, seed)


def weighted_grid(nodes: int, seed: int) -> Any:
    return _weighed(_grid(nodes, seed, False), 10**5, seed)


def tied_triangles(nodes: int, seed: int) -> Any:
    return _weighed(_grid(nodes, seed, True), 3, seed)


def unweighted(nodes: int, seed: int) -> Any:
    return _weighed(_random(nodes, 2, seed), 1, seed)


def node_fees(nodes: int, seed: int) -> Any:
    """An edge costs the fees of its ends, so at the optimum every edge is tight."""
    ends, fees = _random(nodes, 6, seed), np.random.default_rng(seed).integers(1, 10**5, nodes)
    return np.column_stack([ends, fees[ends].sum(axis=1)])


def two_colours(nodes: int, seed: int) -> Any:
    """Red points, each joined to ten near blue ones and one at random. Augmenting paths are long."""
    points, half = 1e6 * np.random.default_rng(seed).random((nodes, 2)), nodes // 2
    blue = np.column_stack([KDTree(points[half:]).query(points[:half], 10)[1], np.arange(half)])
    return _measured(_distinct(np.arange(half).repeat(11), half + blue.ravel()), points)


def clustered_mesh(nodes: int, seed: int) -> Any:
    numbers = np.random.default_rng(seed)
    centres = 1e7 * numbers.random((nodes // 40, 2))
    points = centres[numbers.integers(len(centres), size=nodes)] + numbers.normal(0, 3000, (nodes, 2))
    corners = Delaunay(points).simplices
    return _measured(_distinct(corners.ravel(), np.roll(corners, 1, axis=1).ravel()), points)


GRAPHS = {name: partial(_family, name) for name in ("matching", "geo_matching")} | {"mesh": jobs.mesh}
_HARD = plain_grid, weighted_grid, tied_triangles, unweighted, node_fees, two_colours, clustered_mesh
HARD_GRAPHS = {graph.__name__: graph for graph in _HARD}
