"""Trees of pairs, hypertrees and cacti."""

import random
from itertools import pairwise

import networkx as nx
import pytest
from graph_samples import (
    NAMES,
    all_edges,
    assert_proved_infeasible,
    case_graph,
    cases,
    certified,
    edge_total,
    exact,
    is_forest,
    random_graph,
    random_weights,
    subsets,
    total,
)

import matroid_parity as mp
from matroid_parity._applications import cactus


def forests_of(pieces):
    """For each choice of pieces whose edges hold no cycle, the number of those edges."""
    unions = {s: [edge for piece in s for edge in pieces[piece]] for s in subsets(range(len(pieces)))}
    return {chosen: len(edges) for chosen, edges in unions.items() if is_forest(edges)}


def check_spanning_tree(solve, attribute, pieces, weights, nodes):
    trees = [chosen for chosen, size in forests_of(pieces).items() if size == max(0, len(nodes) - 1)]
    if not trees:
        assert_proved_infeasible(solve, "no spanning")
        return
    result = certified(solve())
    chosen = getattr(result, attribute)
    assert chosen in trees
    assert exact(result.weight) == total(weights, chosen) == min(total(weights, tree) for tree in trees)


@pytest.mark.parametrize("seed", range(60))
def test_pairs_against_brute_force(seed):
    rng = random.Random(seed)
    nodes = rng.sample(NAMES, rng.choice([1, 3, 4, 5, 5, 7]))
    pairs = [[tuple(rng.choices(nodes, k=2)) for _ in "ab"] for _ in range(rng.randint(5, 9))]
    weights = random_weights(rng, len(pairs))
    check_spanning_tree(
        lambda: mp.min_spanning_tree_of_pairs(pairs, weights, nodes=nodes), "lines", pairs, weights, nodes
    )
    forests = forests_of(pairs)
    result = certified(mp.max_weight_forest_of_pairs(pairs, weights))
    assert result.lines in forests
    assert exact(result.weight) == total(weights, result.lines) == max(total(weights, s) for s in forests)


@pytest.mark.parametrize("seed", range(80))
def test_hypertree_against_brute_force(seed):
    rng = random.Random(seed)
    nodes = rng.sample(NAMES, rng.randint(1, 7))
    sizes = rng.choice([[3], [2, 3], [2, 3, 3, 3]])
    hyperedges = [rng.choices(nodes, k=rng.choice(sizes)) for _ in range(rng.randint(4, 9))]
    weights = random_weights(rng, len(hyperedges))
    pieces = [list(pairwise(set(edge))) or [edge[:2]] for edge in hyperedges]
    check_spanning_tree(
        lambda: mp.min_spanning_hypertree(hyperedges, weights, nodes=nodes), "edges", pieces, weights, nodes
    )


@pytest.mark.parametrize(
    ("solve", "reason"),
    [
        (lambda: mp.min_spanning_hypertree(["abc", "def", "fg"]), "nothing joins 'a', 'b', 'c' to"),
        (lambda: mp.min_spanning_hypertree(["abc"], nodes="yz"), "nothing joins 'y' to"),
        (lambda: mp.min_spanning_hypertree(["abc", "bcd"]), "odd number of nodes, and here there are 4"),
        (lambda: mp.min_spanning_hypertree(["abc", "abd", "abe"]), "has a cycle"),
        (lambda: mp.min_spanning_tree_of_pairs([("ab", "bc")], nodes="yz"), "nothing joins 'y' to"),
        (lambda: mp.min_spanning_tree_of_pairs([("ab", "bc"), ("cd", "da")]), "3 edges, an odd number"),
        (lambda: mp.min_spanning_tree_of_pairs([("ab", "ab"), ("bc", "bc")]), "has a cycle"),
        (lambda: mp.max_weight_forest_of_pairs([("ab", "bc")], size=2), "no forest is made of 2 pairs"),
    ],
)
def test_says_why_there_is_no_tree(solve, reason):
    assert_proved_infeasible(solve, reason)


def test_nothing_is_spanned_by_nothing():
    assert certified(mp.min_spanning_hypertree([])).edges == ()
    assert certified(mp.min_spanning_tree_of_pairs([])).lines == ()
    assert certified(mp.max_weight_forest_of_pairs([])).weight == 0


def is_cactus(edges, bridges):
    H = nx.Graph([edge[:2] for edge in edges])
    if H.number_of_edges() < len(edges) or nx.number_of_selfloops(H):
        return False
    return all(len(block) == 3 or (bridges and len(block) == 2) for block in nx.biconnected_components(H))


def cactus_weight(G, bridges, weight="weight"):
    result = certified(mp.max_weight_cactus(G, bridges, weight))
    assert is_cactus(result.edges, bridges)
    assert exact(result.weight) == (edge_total(G, result.edges) if weight else len(result.edges))
    return exact(result.weight)


@pytest.mark.parametrize("case", cases("applications.json", "triangular_cactus"))
def test_cactus_cases(case):
    G, expected = case_graph(case), case["expected"]
    assert cactus_weight(G, True) == expected["max_weight_with_bridges"]
    assert cactus_weight(G, False) == expected["max_weight_triangles_only"]
    assert cactus_weight(G, False, None) == 3 * expected["max_triangles"]


@pytest.mark.parametrize("bridges", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_cactus_against_brute_force(seed, bridges):
    G = random_graph(random.Random(seed), 6, 16)
    cacti = [()]
    for edge in all_edges(G):  # with bridges, every part of a cactus is one
        cacti += [(*edges, edge) for edges in cacti if is_cactus((*edges, edge), True)]
    best = max(edge_total(G, edges) for edges in cacti if is_cactus(edges, bridges))
    assert cactus_weight(G, bridges) == best


def test_too_many_triangles_are_refused(monkeypatch):
    monkeypatch.setattr(cactus, "MAX_TRIANGLES", 10)
    assert mp.max_weight_cactus(nx.complete_graph(5)).weight == 6
    with pytest.raises(mp.InvalidInput, match="more than 10 triangles"):
        mp.max_weight_cactus(nx.complete_graph(6))
