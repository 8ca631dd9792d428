import random
import warnings

import networkx as nx
import numpy as np
import pytest
import rustworkx
from graph_samples import (
    all_edges,
    assert_proved_infeasible,
    case_graph,
    cases,
    check_matching,
    edge_total,
    random_graph,
)
from scipy.optimize import linear_sum_assignment

import matroid_parity as mp

SOLVERS = {
    "min_weight_perfect_matching": mp.min_weight_perfect_matching,
    "max_weight_matching": mp.max_weight_matching,
    "max_weight_max_cardinality_matching": lambda G: mp.max_weight_matching(G, maxcardinality=True),
}


@pytest.mark.parametrize("case", cases("reported.json", *SOLVERS), ids=lambda case: case["id"])
def test_inputs_that_broke_other_libraries(case):
    G, solve = case_graph(case), SOLVERS[case["kind"]]
    if case["expected"]["feasible"]:
        assert check_matching(G, solve(G)) == case["expected"]["weight"]
    else:
        assert_proved_infeasible(lambda: solve(G))


def all_matchings(G):
    found = [()]
    for edge in all_edges(G):
        ends = set(edge[:2])
        found += [(*m, edge) for m in found if len(ends) == 2 and all(ends.isdisjoint(e[:2]) for e in m)]
    return found


@pytest.mark.parametrize("seed", range(80))
def test_against_brute_force(seed):
    G = random_graph(random.Random(seed), 8, 16)
    scores = [(len(matching), edge_total(G, matching)) for matching in all_matchings(G)]
    assert check_matching(G, mp.max_weight_matching(G)) == max(weight for _, weight in scores)
    largest = mp.max_weight_matching(G, maxcardinality=True)
    assert (len(largest.edges), check_matching(G, largest)) == max(scores)
    perfect = [weight for size, weight in scores if 2 * size == len(G)]
    if perfect:
        result = mp.min_weight_perfect_matching(G)
        assert (2 * len(result.edges), check_matching(G, result)) == (len(G), min(perfect))
    else:
        assert_proved_infeasible(lambda: mp.min_weight_perfect_matching(G), "no perfect matching")


@pytest.mark.parametrize("seed", range(30))
def test_each_size_against_brute_force(seed):
    G = random_graph(random.Random(seed), 8, 16)
    scores = [(len(matching), edge_total(G, matching)) for matching in all_matchings(G)]
    most = max(scores)[0]
    assert check_matching(G, mp.min_weight_matching(G, size=None)) == min(weight for _, weight in scores)
    for solve, best in ((mp.min_weight_matching, min), (mp.max_weight_matching, max)):
        for size, count in [*enumerate(range(most + 1)), ("max", most)]:
            result, expected = solve(G, size=size), best(weight for k, weight in scores if k == count)
            assert (len(result.edges), check_matching(G, result)) == (count, expected)
    cause = f"nodes is only {len(G)}" if 2 * most + 2 > len(G) else f"the largest has size {most}"
    assert_proved_infeasible(lambda: mp.min_weight_matching(G, size=most + 1), cause)


def test_a_size_is_checked():
    with pytest.raises(mp.InvalidInput, match="size must be"):
        mp.min_weight_matching(nx.path_graph(2), size=-1)
    with pytest.raises(mp.InvalidInput, match="choose one"):
        mp.max_weight_matching(nx.path_graph(2), True, size=1)


@pytest.mark.parametrize(
    ("solve", "thing"),
    [(mp.min_weight_matching, "edge"), (mp.max_weight_cactus, "edge"), (mp.min_feedback_vertex_set, "node")],
)
def test_a_weight_that_nothing_has_gives_a_warning(solve, thing):
    G = nx.Graph([(0, 1, {"miles": 3}), (1, 2)])
    with pytest.warns(
        UserWarning, match=f"no {thing} has the attribute 'mile', so every weight is 1"
    ) as seen:
        solve(G, weight="mile")
    assert [warning.filename for warning in seen] == [__file__]
    G.nodes[2]["miles"] = 1
    with warnings.catch_warnings(action="error"):
        solve(G)
        solve(G, weight="miles")


@pytest.mark.parametrize("maxcardinality", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_agrees_with_networkx_and_rustworkx(seed, maxcardinality):
    rng = random.Random(seed)
    G = nx.gnm_random_graph(rng.randint(30, 70), rng.randint(40, 250), seed=seed)
    nx.set_edge_attributes(G, {edge: rng.randint(-5, 10 ** (1 + seed % 3)) for edge in G.edges}, "weight")
    ours = check_matching(G, mp.max_weight_matching(G, maxcardinality))
    assert ours == edge_total(G, nx.max_weight_matching(G, maxcardinality))
    rival = rustworkx.PyGraph()
    rival.add_nodes_from(list(G))
    rival.add_edges_from(list(G.edges(data="weight")))
    assert ours == edge_total(G, rustworkx.max_weight_matching(rival, maxcardinality, weight_fn=int))


@pytest.mark.parametrize("seed", range(8))
def test_bipartite_graphs_agree_with_scipy(seed):
    side = 10 + 3 * seed
    costs = np.random.default_rng(seed).integers(-50, 50, (side, side))
    G = nx.Graph((("row", i), ("column", j), {"weight": cost}) for (i, j), cost in np.ndenumerate(costs))
    assert check_matching(G, mp.min_weight_perfect_matching(G)) == costs[linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize(
    ("G", "reason"),
    [
        (nx.path_graph(3), "odd number of nodes, 3"),
        (nx.empty_graph("ab"), "component has an odd number of nodes: 'a'"),
        (nx.disjoint_union(nx.path_graph(2), nx.empty_graph(2)), "odd number of nodes: 2"),
        (nx.Graph([(0, 0), (1, 1)]), "odd number of nodes: 0"),
        (nx.star_graph(9), "misses 8 nodes or more; one misses .* and 2 more"),
    ],
)
def test_says_why_there_is_no_perfect_matching(G, reason):
    assert_proved_infeasible(lambda: mp.min_weight_perfect_matching(G), reason)


def test_the_weight_may_be_another_attribute_none_or_a_function():
    G = nx.Graph([(0, 1, {"cost": 1}), (1, 2, {"cost": 5}), (2, 3, {"cost": 1, "weight": 9})])
    assert mp.max_weight_matching(G, weight="cost").edges == ((1, 2),)
    assert mp.max_weight_matching(G, weight=None).weight == 2
    hiding = mp.max_weight_matching(G, weight=lambda u, v, data: None if 3 in (u, v) else 10 - data["cost"])
    assert (hiding.edges, hiding.weight) == (((0, 1),), 9)


def test_floats_are_the_decimals_that_they_print_as():
    G = nx.Graph([(0, 1, {"weight": 0.1}), (2, 3, {"weight": 0.2}), (1, 2, {"weight": 0.30000000000000004})])
    assert mp.max_weight_matching(G).edges == ((1, 2),)
    assert mp.min_weight_perfect_matching(G).weight == 0.3
