"""What every application does alike with odd and bad input."""

import copy
import dataclasses
import itertools
import os
import pickle
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from graph_samples import all_edges, certified, random_graph

import matroid_parity as mp
from matroid_parity._applications.shared.graph import Graph

BY_EDGE_WEIGHT = [mp.min_weight_perfect_matching, mp.max_weight_matching, mp.max_weight_cactus]
BY_NODE_WEIGHT = [mp.min_pinning_set, mp.min_feedback_vertex_set]
ON_GRAPHS = [*BY_EDGE_WEIGHT, *BY_NODE_WEIGHT, mp.maximum_genus]
CALLS = [
    *((solve, [nx.petersen_graph()]) for solve in ON_GRAPHS),
    (mp.min_weight_common_base, [[[1, 1]], [[1, 2]]]),
    (mp.max_weight_common_independent_set, [[[1, 1]], [[1, 2]]]),
    (mp.min_spanning_tree_of_pairs, [[("ab", "bc")]]),
    (mp.max_weight_forest_of_pairs, [[("ab", "bc")]]),
    (mp.min_spanning_hypertree, [["abc"]]),
    (mp.max_weight_linked_pairs, [nx.path_graph(4), [0, 3], [(1, 2)]]),
    (mp.network_order, [[("C", "ab")]]),
]


def weighted_k4(weight):
    G = nx.complete_graph("abcd")
    nx.set_edge_attributes(G, weight, "weight")
    nx.set_node_attributes(G, weight, "weight")
    return G


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("seed", range(10))
def test_edges_are_numbered_as_networkx_lists_them(seed, kind):
    rng = random.Random(seed)
    whole = random_graph(rng, 12, 40, kinds=[kind])
    for G in (whole, whole.subgraph(list(whole)[::3]), whole.edge_subgraph(all_edges(whole)[::2])):
        weights = {edge: G.edges[edge].get("weight", 1) for edge in all_edges(G)}
        graph = Graph(G, "weight", allow_directed=True)
        assert list(zip(graph.edges, graph.weights.given, strict=True)) == list(weights.items())
        graph = Graph(G, lambda u, v, data: data.get("weight"), allow_directed=True)
        assert list(graph.edges) == [edge for edge in weights if "weight" in G.edges[edge]]


@pytest.mark.parametrize("solve", ON_GRAPHS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_a_graph_without_nodes(solve, kind):
    result = certified(solve(kind()))
    assert not any(getattr(result, field.name) for field in dataclasses.fields(result)[2:])


@pytest.mark.parametrize("solve", ON_GRAPHS)
def test_the_graph_is_unchanged_and_may_be_a_view(solve):
    G = weighted_k4(2)
    G.add_edge("d", "e")
    before = copy.deepcopy(G)
    assert solve(G.subgraph("abcd")) == solve(weighted_k4(2))
    assert nx.utils.graphs_equal(G, before)


@pytest.mark.parametrize("solve", BY_EDGE_WEIGHT + BY_NODE_WEIGHT)
@pytest.mark.parametrize(
    ("weight", "kind"),
    [
        (0, int),
        (1e308, float | int),
        (0.0, float),
        (Decimal("0.10"), Decimal),
        (Fraction(1, 3), Fraction),
        (np.int64(2**62), int),
        (np.float32(0.1), float),
        (-(10**400), int),
    ],
    ids=lambda value: type(value).__name__,
)
def test_the_total_has_the_type_of_the_weights(solve, weight, kind):
    assert isinstance(certified(solve(weighted_k4(weight))).weight, kind)


@pytest.mark.parametrize("solve", BY_EDGE_WEIGHT + BY_NODE_WEIGHT)
@pytest.mark.parametrize("weight", [float("nan"), float("inf"), "3", None, 1j])
def test_a_bad_weight_is_named(solve, weight):
    if solve is mp.min_weight_perfect_matching and weight == float("inf"):
        weight = -weight  # an infinitely bad edge is no edge
    G = weighted_k4(1)
    G.edges["b", "c"]["weight"] = G.nodes["b"]["weight"] = weight
    with pytest.raises(mp.InvalidInput, match=r"edge \('b', 'c'\)|node 'b'"):
        solve(G)


@pytest.mark.parametrize("solve", ON_GRAPHS)
@pytest.mark.parametrize(
    ("G", "message"), [(nx.DiGraph([(0, 1)]), "undirected graph, not a DiGraph"), ([(0, 1)], "not list")]
)
def test_only_undirected_graphs_are_taken(solve, G, message):
    with pytest.raises(mp.InvalidInput, match=message):
        solve(G)


@pytest.mark.parametrize(("solve", "arguments"), CALLS)
def test_time_limit(solve, arguments):
    with pytest.raises(mp.TimeLimit):
        solve(*arguments, time_limit=0)
    assert solve(*arguments, time_limit=600, progress=lambda _: None) == solve(*arguments)


@pytest.mark.parametrize(("solve", "arguments"), CALLS)
def test_results_are_frozen_and_can_be_pickled(solve, arguments):
    result = solve(*arguments)
    assert certified(pickle.loads(pickle.dumps(result))) == result
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.solution = None


@pytest.mark.parametrize(
    ("solve", "arguments", "message"),
    [
        (mp.max_weight_matching, [nx.path_graph(2), False, [1]], "name of an attribute"),
        (mp.max_weight_matching, [nx.path_graph(2), "cost"], "maxcardinality must be True or False"),
        (mp.max_weight_cactus, [nx.path_graph(2), None], "bridges must be True or False, not None"),
        (mp.min_spanning_hypertree, [["ab", "abcd"]], "hyperedge 1 must have 2 or 3 nodes, not 4"),
        (mp.min_spanning_hypertree, [[1, 2]], "hyperedge 0 must be a collection"),
        (mp.min_spanning_hypertree, [[([], 1)]], r"hyperedge 0: \[\] is not hashable"),
        (mp.min_spanning_hypertree, [["ab"], [1, 2]], "one weight for each hyperedge, 1 in all, but got 2"),
        (mp.min_spanning_hypertree, [["ab"], itertools.repeat(1)], "1 in all, but got more"),
        (mp.min_spanning_hypertree, [["ab"], {0: 5}], "weights must be a sequence, not a dict"),
        (mp.min_spanning_hypertree, [{"ab", "bc"}], "hyperedges must be a sequence, not a set"),
        (mp.min_spanning_tree_of_pairs, [[("ab",)]], "pair 0 must be two edges"),
        (mp.min_spanning_tree_of_pairs, [[("ab", "bcd")]], "an edge of pair 0 must be two nodes"),
        (mp.min_spanning_tree_of_pairs, [[("ab", "bc")], [float("inf")]], "pair 0: a weight must be finite"),
        (mp.max_weight_linked_pairs, [nx.path_graph(2), [9], []], "source 9 is not a node"),
        (mp.max_weight_linked_pairs, [nx.path_graph(2), 0, []], "the sources must be a collection"),
        (mp.max_weight_linked_pairs, [nx.path_graph(2), [0], [(0, [])]], r"in pair 0, \[\] is not a node"),
        (mp.network_order, [[("X", "ab")]], "element 0 has the kind 'X'"),
        (mp.network_order, [[()]], "element 0 has the kind None"),
        (mp.network_order, [{"G1": ("G", "ab")}], r"'G1' must have the form \('G', \(a, b\), \(c, d\)\)"),
        (mp.network_order, [[("R", "abc")]], "a port of element 0 must be two nodes"),
    ],
)
def test_bad_arguments_are_named(solve, arguments, message):
    with pytest.raises(mp.InvalidInput, match=message):
        solve(*arguments)


def test_ties_among_sets_of_strings_fall_alike_in_every_process():
    script = """
import itertools, matroid_parity as mp
print(mp.min_spanning_hypertree([set(edge) for edge in itertools.combinations("abcdefg", 3)]))
"""
    answers = {
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(answers) == 1
