import random
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from graph_samples import all_edges, assert_proved_infeasible, edge_total, exact, random_graph, subsets

import matroid_parity as mp


def degrees(edges):
    return Counter(node for edge in edges for node in edge[:2])


def odd_nodes(edges):
    return {node for node, degree in degrees(edges).items() if degree % 2}


def check_edges(G, solve, rule, best, obstacle=""):
    allowed = [edges for edges in subsets(all_edges(G)) if rule(edges)]
    if not allowed:
        return assert_proved_infeasible(solve, obstacle)
    result = solve()
    mp.verify(result.problem, result)
    assert result.edges in allowed
    assert (
        exact(result.weight) == edge_total(G, result.edges) == best(edge_total(G, edges) for edges in allowed)
    )


def some_edges(rng, G):
    return [edge for edge in all_edges(G) if rng.random() < 0.5]


@pytest.mark.parametrize("seed", range(60))
def test_b_matching(seed):
    rng = random.Random(seed)
    G = random_graph(rng, 5, 8)
    capacity = rng.choice([2, {node: rng.choice([0, 1, 2, 3, 10**30]) for node in G}])
    limits = Counter(dict.fromkeys(G, 2) if capacity == 2 else capacity)
    check_edges(G, lambda: mp.max_weight_b_matching(G, capacity), lambda edges: degrees(edges) <= limits, max)


@pytest.mark.parametrize("seed", range(60))
def test_factor(seed):
    rng = random.Random(seed)
    G = random_graph(rng, 5, 9)
    wanted = degrees(some_edges(rng, G))
    if G and seed % 2:
        wanted.update(rng.choices(list(G), k=rng.choice([1, 2, 2])))
    check_edges(G, lambda: mp.min_weight_factor(G, wanted), lambda e: degrees(e) == wanted, min, "no factor")


@pytest.mark.parametrize("seed", range(80))
def test_join(seed):
    rng = random.Random(seed)
    G = random_graph(rng, 6, 9)
    terminals = odd_nodes(some_edges(rng, G)) if seed % 3 else {node for node in G if rng.random() < 0.5}
    check_edges(
        G, lambda: mp.min_weight_t_join(G, terminals), lambda e: odd_nodes(e) == terminals, min, "odd number"
    )


@pytest.mark.parametrize("seed", range(60))
def test_postman(seed):
    rng = random.Random(seed)
    G = random_graph(rng, 6, 8).copy()
    for *_, data in G.edges(data=True):
        data["weight"] = abs(data.get("weight", 1))
    edges, source = all_edges(G), rng.choice([None, *G])
    touched = {*degrees(edges)} | ({source} - {None})
    if touched and not nx.is_connected(G.subgraph(touched)):
        return assert_proved_infeasible(
            lambda: mp.shortest_postman_tour(G, source=source), "cannot be reached"
        )
    tour = mp.shortest_postman_tour(G, source=source)
    mp.verify(tour.problem, tour)
    assert tour.nodes[:1] == tour.nodes[-1:] and (source is None or tour.nodes[0] == source)
    assert [edge[:2] for edge in tour.edges] == list(pairwise(tour.nodes))
    assert all(edge in tour.edges or (edge[1], edge[0], *edge[2:]) in tour.edges for edge in edges)
    twice = min(edge_total(G, again) for again in subsets(edges) if not odd_nodes([*edges, *again]))
    assert exact(tour.weight) == edge_total(G, tour.edges) == edge_total(G, edges) + twice


@pytest.mark.parametrize("seed", range(6))
def test_a_join_weighs_what_a_matching_of_distances_does(seed):
    rng = random.Random(seed)
    G = nx.barabasi_albert_graph(40, 1 + seed, seed=seed)
    nx.set_edge_attributes(G, {edge: rng.randint(0, rng.choice([3, 100])) for edge in G.edges}, "weight")
    terminals, distance = rng.sample(list(G), 14), dict(nx.all_pairs_dijkstra_path_length(G))
    closure = nx.Graph((u, v, {"weight": distance[u][v]}) for u, v in combinations(terminals, 2))
    join = mp.min_weight_t_join(G, terminals)
    assert join.weight == edge_total(closure, nx.min_weight_matching(closure))
    assert len(join.problem.lines) <= 6 * G.number_of_edges()


def test_a_table_is_a_graph():
    table = np.array([[0, 1, 2, 9], [1, 0, 4, 8], [2, 4, 0, np.inf], [9, 8, np.inf, 0]])
    factor = mp.min_weight_factor(table, np.array([2, 2, 2, 2]))
    mp.verify(factor.problem, factor)
    assert (factor.edges, factor.weight) == (((0, 2), (0, 3), (1, 2), (1, 3)), 23)
    assert mp.max_weight_b_matching(10 - table, 2).edges == ((0, 1), (0, 2), (1, 2))


def test_sums_of_long_lengths_do_not_overflow():
    G = nx.cycle_graph(5)
    assert mp.min_weight_t_join(G, [0, 2], lambda *_: 2**62 + 1).weight == 2**63 + 2
    assert mp.shortest_postman_tour(nx.path_graph(3), lambda *_: 2**62).weight == 2**64


@pytest.mark.parametrize(
    ("degree", "cause"),
    [(3, "node 0 has too few edges"), ({0: 1, 1: 1, 2: 1}, "sum, 3, is odd"), ([1, 0, 1], "degrees$")],
)
def test_why_there_is_no_factor(degree, cause):
    assert_proved_infeasible(lambda: mp.min_weight_factor(nx.path_graph(3), degree), cause)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda G: mp.max_weight_b_matching(G, -1), "capacity must be an integer, at least 0"),
        (lambda G: mp.max_weight_b_matching(G, "weight"), "capacity must be an integer"),
        (lambda G: mp.max_weight_b_matching(G, {0: 1}), "no capacity for node 1"),
        (lambda G: mp.min_weight_factor(G, {0: 1, 1: True}), "the degree of node 1 must be"),
        (lambda G: mp.min_weight_t_join(G, [0, 7]), "terminal 7 is not a node"),
        (lambda G: mp.shortest_postman_tour(G, source=7), "source 7 is not a node"),
        (lambda G: mp.shortest_postman_tour(G, lambda *_: -1), "negative length"),
        (lambda G: mp.shortest_postman_tour(G.to_directed()), "undirected"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mp.InvalidInput, match=message):
        call(nx.path_graph(2))
