"""The timed calls of matching.py and cliffs.py."""

from __future__ import annotations

import random
from pathlib import Path
from typing import Any

import lemon
import networkx as nx
import numpy as np
import shapes
from harness import Timing, timed
from scipy.sparse import coo_array
from scipy.spatial import KDTree
from scipy.spatial.distance import squareform
from sparse_graphs import GRAPHS, HARD_GRAPHS
from workloads import application, rustworkx_matching

import matroid_parity as mp

_TABLES = shapes.TABLES | shapes.HARD_TABLES | shapes.PROFIT_TABLES


def _table(source: str | Path, nodes: int, seed: int) -> Any:
    """A table of shapes.py, or a TSPLIB file with its nodes shuffled."""
    if isinstance(source, str):
        return _TABLES[source](nodes, random.Random(seed))
    from matroid_parity._cli.inputs import Inputs  # a networkx graph would take longer than the solvers

    order = random.Random(seed).sample(range(nodes), nodes)
    return squareform(Inputs((str(source),)).undirected_data().arrays.codes)[np.ix_(order, order)]


def table(source: str | Path, nodes: int, library: str, seed: int) -> Timing:
    cells = _table(source, nodes, seed)
    heaviest = source in shapes.PROFIT_TABLES
    if library == "ours":
        return application(lambda: (mp.max_weight_matching if heaviest else mp.min_weight_matching)(cells))
    if len(cells) % 2 and not heaviest:
        cells = np.pad(cells, (0, 1))  # a free partner for the node that is left out
    tails, heads = np.nonzero(np.triu(np.isfinite(cells), 1))
    edges = len(cells), tails, heads, cells[tails, heads]
    found = lemon.matching(*edges, "heaviest" if heaviest else "perfect")
    return lemon.matching(*edges, "largest") if found.optimum is None else found


def tournament(players: int, library: str, seed: int) -> Timing:
    graph = shapes.tournament(players, random.Random(seed))
    if library == "ours":
        return application(lambda: mp.max_weight_matching(graph, maxcardinality=True))
    if library == "rustworkx":
        return rustworkx_matching(graph, perfect=False, largest=True)

    def one_pass() -> None:
        for _ in graph.edges(data="weight"):
            pass

    return Timing(timed(one_pass)[0])


def sparse(name: str, nodes: int, library: str, seed: int) -> Timing:
    tails, heads, weights = (GRAPHS | HARD_GRAPHS)[name](nodes, seed).T
    nodes = 1 + max(tails.max(), heads.max())
    if library == "lemon":
        return lemon.matching(nodes, tails, heads, weights, "perfect")
    matrix = coo_array((weights, (tails, heads)), shape=(nodes, nodes)).tocsr()
    return application(lambda: mp.min_weight_perfect_matching(matrix))


def small(function: str, edges: int, kind: type, library: str, seed: int) -> Timing:
    """The time of a thousand calls, from that of ten calls on each of ten graphs."""
    rng = random.Random(seed)
    graphs = [nx.gnm_random_graph(10, edges, rng) for _ in range(10)]
    for graph in graphs:
        nx.set_edge_attributes(graph, {edge: kind(rng.uniform(1, 100)) for edge in graph.edges}, "weight")
    call = getattr(mp if library == "ours" else nx, function)
    seconds, found = timed(lambda: [call(graph) for graph in graphs * 10])
    chosen = [getattr(matching, "edges", matching) for matching in found]
    total = sum(
        graph.edges[edge]["weight"] for graph, some in zip(graphs, chosen, strict=False) for edge in some
    )
    return Timing(10 * seconds, total)


def points(shape: str, count: int, library: str, seed: int) -> Timing:
    """LEMON gets each point's ten nearest neighbours alone, so its answer may be worse, or none."""
    places = shapes.POINTS[shape](count, random.Random(seed))
    if library == "ours":
        return application(lambda: mp.pair_points(places))
    near = KDTree(places).query(places, 11)[1]
    pairs = np.sort([np.arange(count).repeat(11), near.ravel()], axis=0)
    tails, heads = np.unique(pairs[:, pairs[0] != pairs[1]], axis=1)
    distances = np.linalg.norm(places[tails] - places[heads], axis=1)
    return lemon.matching(count, tails, heads, distances, "perfect")


def call(name: str, size: int, seed: int) -> Timing:
    function, arguments = shapes.CALLS[name](size, random.Random(seed))
    return application(lambda: getattr(mp, function)(*arguments))


def christofides(count: int, backend: str, seed: int) -> Timing:
    graph = nx.from_numpy_array(shapes.floats(count, random.Random(seed)))
    nx.config.backend_priority = [] if backend == "networkx" else [backend]
    seconds, tour = timed(lambda: nx.approximation.christofides(graph))
    assert sorted(tour[1:]) == list(graph)
    return Timing(seconds)
