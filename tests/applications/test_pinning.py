import random

import flint
import networkx as nx
import numpy as np
import pytest
from graph_samples import case_graph, cases, certified, exact, node_total, random_graph, subsets

import matroid_parity as mp
from matroid_parity._applications.shared.pebbles import independent_bars
from matroid_parity._applications.shared.rigidity import is_rigid
from matroid_parity._base.control import Control


def is_pinned_down(G, points, pinned):
    """Whether the free joints' columns of the rigidity matrix are independent; the points are integers."""
    free = [node for node in G if node not in pinned]
    entries = [
        (points[u][axis] - points[v][axis]) * ((node == u) - (node == v))
        for u, v in G.edges()
        for node in free
        for axis in (0, 1)
    ]
    return flint.fmpz_mat(G.number_of_edges(), 2 * len(free), entries).rank() == 2 * len(free)


def random_points(G, rng, spread):
    return {node: (rng.randrange(spread), rng.randrange(spread)) for node in G}


def check(G, points, result):
    assert is_pinned_down(G, points, result.nodes)
    assert node_total(G, result.nodes) == exact(result.weight)
    return exact(certified(result).weight)


@pytest.mark.parametrize("case", cases("applications.json", "pinning"))
def test_cases(case):
    G, given = case_graph(case), case["input"]["coordinates"]
    positions = given and dict(enumerate(given))
    points = positions or random_points(G, random.Random(0), 10**12)
    assert check(G, points, mp.min_pinning_set(G, positions)) == case["expected"]["min_cost"]
    assert len(mp.min_pinning_set(G, positions, weight=None).nodes) == case["expected"]["pinning_number"]


@pytest.mark.parametrize("generic", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_against_brute_force(seed, generic):
    rng = random.Random(seed)
    G = random_graph(rng, 7, 22)
    points = random_points(G, rng, 10**12 if generic else 3)
    best = min(node_total(G, nodes) for nodes in subsets(list(G)) if is_pinned_down(G, points, nodes))
    assert check(G, points, mp.min_pinning_set(G, None if generic else points)) == best


@pytest.mark.parametrize("seed", range(6))
def test_generic_agrees_with_random_positions_on_larger_frameworks(seed):
    rng = random.Random(seed)
    G = nx.random_geometric_graph(30, 0.25, seed=seed)
    nx.set_node_attributes(G, {node: rng.randint(1, 20) for node in G}, "weight")
    points = random_points(G, rng, 10**6)
    assert check(G, points, mp.min_pinning_set(G)) == check(G, points, mp.min_pinning_set(G, points))


def test_points_are_collinear_exactly_as_they_print():
    G = nx.complete_graph(3)
    points = np.array([[0.1, 0.3], [0.2, 0.6], [0.3, 0.9]])
    nx.set_node_attributes(G, dict(enumerate(points)), "pos")
    assert len(mp.min_pinning_set(G, "pos").nodes) == 3
    points[2, 1] = 0.9000000000000001
    assert len(mp.min_pinning_set(G, "pos").nodes) == 2


@pytest.mark.parametrize(
    ("positions", "message"),
    [
        ({0: (0, 0)}, "node 1 has no position"),
        ("pos", "node 0 has no position"),
        ({0: (0, 0), 1: (1, 2, 3)}, "position of node 1 must be two coordinates"),
        ({0: (0, 0), 1: (1, float("nan"))}, "position of node 1 must be two finite numbers"),
        ({0: (0, 0), 1: {1, 2}}, "position of node 1 must be a sequence"),
        ([(0, 0), (1, 1)], "positions must map nodes"),
    ],
)
def test_bad_positions(positions, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.min_pinning_set(nx.path_graph(2), positions)


def test_the_check_of_rigidity_agrees_with_the_pebble_game():
    rng, seen = random.Random(1), set()
    for _ in range(300):
        count = rng.randint(2, 12)
        bars = [tuple(rng.sample(range(count), 2)) for _ in range(rng.randint(2 * count - 4, 4 * count))]
        rigid = len(independent_bars(count, bars, Control())) == 2 * count - 3
        assert is_rigid(count, bars, Control()) == rigid
        seen.add(rigid)
    assert seen == {False, True}
