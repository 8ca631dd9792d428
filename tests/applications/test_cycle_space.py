"""Maximum genus and feedback vertex sets."""

import random
from itertools import combinations

import networkx as nx
import pytest
from graph_samples import (
    all_edges,
    breaks_all_cycles,
    case_graph,
    cases,
    check_embedding,
    check_feedback_set,
    is_forest,
    node_total,
    random_graph,
    subsets,
)

import matroid_parity as mp
from matroid_parity._applications import genus
from matroid_parity._applications.shared import cycles


@pytest.mark.parametrize("case", cases("applications.json", "maximum_genus"))
def test_genus_cases(case):
    G = case_graph(case)
    assert check_embedding(G, mp.maximum_genus(G)) == case["expected"]["max_genus"]


def genus_by_all_spanning_forests(G):
    """Xuong: each component of the edges outside a best spanning forest gives half its number of edges."""
    edges = all_edges(G)
    best = 0
    for forest in filter(is_forest, combinations(edges, len(G) - nx.number_connected_components(G))):
        rest = nx.MultiGraph([edge[:2] for edge in edges if edge not in forest])
        sizes = [
            sum(degree for _, degree in rest.degree(part)) // 2 for part in nx.connected_components(rest)
        ]
        best = max(best, sum(size // 2 for size in sizes))
    return best


@pytest.mark.parametrize("paired_directly", [0, 3, 99])
@pytest.mark.parametrize("seed", range(50))
def test_genus_against_brute_force_with_pairs_and_with_chains(seed, paired_directly, monkeypatch):
    monkeypatch.setattr(genus, "_MOST_EDGES_PAIRED_DIRECTLY", paired_directly)
    G = random_graph(random.Random(seed), 7, 11)
    assert check_embedding(G, mp.maximum_genus(G)) == genus_by_all_spanning_forests(G)


@pytest.mark.parametrize("order", [9, 12, 20])
def test_complete_graphs_need_linearly_many_lines(order):
    G = nx.complete_graph(order)
    result = mp.maximum_genus(G)
    assert check_embedding(G, result) == (order - 1) * (order - 2) // 4
    assert len(result.problem.lines) <= 9 * G.number_of_edges()


def test_a_necklace_stays_far_below_half_its_cycle_rank():
    G = nx.MultiGraph(nx.cycle_graph(20))
    G.add_edges_from((node, node + 1) for node in range(0, 20, 2))
    assert check_embedding(G, mp.maximum_genus(G)) == 1


@pytest.mark.parametrize("case", cases("applications.json", "subcubic_feedback_vertex_set"))
def test_feedback_cases(case):
    G = case_graph(case)
    assert check_feedback_set(G, mp.min_feedback_vertex_set(G)) == case["expected"]["min_cost"]
    assert len(mp.min_feedback_vertex_set(G, weight=None).nodes) == case["expected"]["min_size"]


@pytest.mark.parametrize("seed", range(80))
def test_feedback_against_brute_force(seed):
    G = random_graph(random.Random(seed), 9, 60, max_degree=3)
    best = min(node_total(G, nodes) for nodes in subsets(list(G)) if breaks_all_cycles(G, nodes))
    assert check_feedback_set(G, mp.min_feedback_vertex_set(G)) == best


@pytest.mark.parametrize("seed", range(6))
def test_genus_and_decycling_number_of_a_subcubic_graph_add_up_to_its_cycle_rank(seed):
    rng = random.Random(seed)
    stubs = rng.sample(list(range(150)) * 3, 400)
    G = nx.MultiGraph(list(zip(stubs[::2], stubs[1::2], strict=True)))
    rank = G.number_of_edges() - len(G) + nx.number_connected_components(G)
    assert (
        check_embedding(G, mp.maximum_genus(G)) + check_feedback_set(G, mp.min_feedback_vertex_set(G)) == rank
    )


@pytest.mark.parametrize("edges", [["ha", "hb", "hc", "hd"], ["hh", "ha", "hb"], ["ha", "ha", "ha", "hb"]])
def test_a_degree_above_three_is_named(edges):
    with pytest.raises(mp.InvalidInput, match="node 'h' has degree 4"):
        mp.min_feedback_vertex_set(nx.MultiGraph([tuple(edge) for edge in edges]))


@pytest.mark.parametrize("solve", [mp.maximum_genus, mp.min_feedback_vertex_set])
def test_cycles_past_the_limit_are_refused(solve, monkeypatch):
    monkeypatch.setattr(cycles, "MAX_CYCLE_ENTRIES", 10)
    with pytest.raises(mp.InvalidInput, match="more than 10 edges in all"):
        solve(nx.cycle_graph(20))
