"""Hubs, and the triples that are left out, against the problems that hold every triple."""

import random

import networkx as nx
import pytest

import matroid_parity as mp
from matroid_parity._applications.cactus import CactusQuestion
from matroid_parity._applications.hypertree import HypertreeQuestion
from matroid_parity._applications.shared.graph import Graph
from matroid_parity._base.control import Control


def both_ways(question):
    """The optimum, and the number of lines that were spared."""
    found = []
    for version in (2, 3):
        try:
            result = question.as_of(version).solve(Control())
        except mp.Infeasible as error:
            result = error
        mp.verify(result.problem, result)
        found.append((getattr(result, "weight", None), len(result.problem.lines)))
    assert found[0][0] == found[1][0]
    return found[0][0], found[0][1] - found[1][1]


@pytest.mark.parametrize("scale", [1, 0.25, 10**30])
def test_hypertrees_keep_their_optimum(scale):
    outcomes = []
    for seed in range(40):
        rng = random.Random(seed)
        count = rng.randint(4, 20)
        edges = [rng.sample(range(count), rng.choice((2, 3))) for _ in range(rng.randint(count, 4 * count))]
        weights = [scale * rng.randint(-2, 9) for _ in edges]
        ruled = rng.sample(range(len(edges)), 4 * (seed % 2))
        outcomes.append(both_ways(HypertreeQuestion(edges, weights).with_rules(ruled[:2], ruled[2:])))
    assert sum(weight is not None and spared > 0 for weight, spared in outcomes) > 20


@pytest.mark.parametrize("bridges", [False, True])
def test_cacti_keep_their_optimum(bridges):
    spared = 0
    for seed in range(20):
        G, rng = nx.gnp_random_graph(12, 0.5, seed), random.Random(seed)
        nx.set_edge_attributes(G, {edge: rng.randint(-4, 9) for edge in G.edges}, "weight")
        spared += both_ways(CactusQuestion(Graph(G, "weight"), bridges))[1]
    assert spared > 0


def test_a_triple_that_two_edges_replace_has_a_line_only_if_it_is_required():
    edges, weights = [(0, 1), (1, 2), (0, 1, 2)], [1, 2, 3]
    plain, required = (mp.min_spanning_hypertree(edges, weights, require=some) for some in ([], [2]))
    assert (plain.edges, required.edges) == ((0, 1), (2,))
    assert mp.min_spanning_hypertree(edges, [1, 3, 3]).edges == (2,)
