import random

import networkx as nx
import pytest
from graph_samples import certified, exact, random_graph, random_weights, subsets, total

import matroid_parity as mp


def can_link(D, sources, targets):
    network = nx.DiGraph()
    network.add_nodes_from("st")
    network.add_edges_from((((v, "in"), (v, "out")) for v in D), capacity=1)
    network.add_edges_from(((u, "out"), (v, "in")) for u in D for v in D[u])
    network.add_edges_from(("s", (v, "in")) for v in sources)
    network.add_edges_from(((v, "out"), "t") for v in targets)
    return nx.maximum_flow_value(network, "s", "t") == len(targets)


@pytest.mark.parametrize("seed", range(60))
def test_against_flows(seed):
    rng = random.Random(seed)
    D = random_graph(rng, 11, 30, kinds=(nx.DiGraph, nx.MultiDiGraph, nx.Graph))
    nodes = list(D)
    sources = rng.choices(nodes, k=len(nodes) * 2 // 3) if nodes else []
    pairs = [rng.choices(nodes, k=2) for _ in range(min(len(nodes), 4))]
    weights = random_weights(rng, len(pairs))
    result = certified(mp.max_weight_linked_pairs(D, sources, pairs, weights))

    assert [path[-1] for path in result.paths] == [node for line in result.lines for node in pairs[line]]
    assert all(path[0] in sources and nx.is_path(D, path) for path in result.paths)
    visited = [node for path in result.paths for node in path]
    assert len(set(visited)) == len(visited)
    linked = [s for s in subsets(range(len(pairs))) if can_link(D, sources, [v for i in s for v in pairs[i]])]
    assert exact(result.weight) == total(weights, result.lines) == max(total(weights, s) for s in linked)


def test_paths_longer_than_the_recursion_limit():
    result = mp.max_weight_linked_pairs(nx.path_graph(1500, nx.DiGraph), [0, 1499], [(1498, 1499)])
    assert result.paths == (tuple(range(1499)), (1499,))
