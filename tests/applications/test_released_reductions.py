"""Stored certificates hold only the proof, so each application must pose what release 0.1.0 posed."""

import hashlib
import random
from fractions import Fraction

import networkx as nx
import pytest

import matroid_parity as mp
from matroid_parity._base.control import Control


class Draw(random.Random):
    """Small inputs with loops, repeats and ties. Only `random()` is the same in every version of Python."""

    def __init__(self, seed):
        super().__init__(seed)
        self.n = 2 + self.below(10)

    def below(self, bound):
        return int(self.random() * bound)

    def weight(self, least=-3):
        return Fraction(least + self.below(12), 1 + self.below(2))

    def nodes(self, count):
        return [self.below(self.n) for _ in range(count)]

    def weighted(self, item):
        items = [item() for _ in range(self.below(4 * self.n))]
        return items, [self.weight() for _ in items]

    def graph(self, kind=nx.MultiGraph, least=-3, most_edges=99):
        G = kind()
        G.add_nodes_from((node, {"weight": self.weight()}) for node in reversed(range(self.n)))
        for _ in range(self.n * (1 + self.below(5))):
            u, v = self.nodes(2)
            if G.degree(u) + (u == v) < most_edges > G.degree(v):
                G.add_edge(u, v, weight=self.weight(least), label=self.below(6))
        return G

    def element(self):
        kind = "RRLCVIGT"[self.below(8)]
        return kind, *(self.nodes(2) for _ in range(1 + (kind in "GT")))


def paths(disjoint):
    return lambda d: mp.shortest_disjoint_paths(d.graph(least=0), set(d.nodes(5)), disjoint=disjoint)


CALLS = {
    "cactus": lambda d: mp.max_weight_cactus(d.graph(), d.below(2)),
    "genus": lambda d: mp.maximum_genus(d.graph()),
    "feedback": lambda d: mp.min_feedback_vertex_set(d.graph(most_edges=3)),
    "hypertree": lambda d: mp.min_spanning_hypertree(*d.weighted(lambda: d.nodes(2 + d.below(2)))),
    "pairs": lambda d: mp.max_weight_forest_of_pairs(*d.weighted(lambda: (d.nodes(2), d.nodes(2)))),
    "network": lambda d: mp.network_order([d.element() for _ in range(2 * d.n)]),
    "pinning": lambda d: mp.min_pinning_set(d.graph(), {v: (d.weight(), d.weight()) for v in range(d.n)}),
    "generic": lambda d: mp.min_pinning_set(d.graph()),
    "linked": lambda d: mp.max_weight_linked_pairs(d.graph(), d.nodes(4), *d.weighted(lambda: d.nodes(2))),
    "vertex": paths("vertex"),
    "inner": paths("inner"),
    "edge": paths("edge"),
    "nonzero": lambda d: mp.shortest_nonzero_paths(d.graph(nx.MultiDiGraph, 0), d.nodes(5), 6),
}
RELEASED = {
    "cactus": "143201c5ba74",
    "genus": "5b435b3ce58b",
    "feedback": "c6cdbf5a6321",
    "hypertree": "9890efc6085a",
    "pairs": "9b9e3f4aa210",
    "network": "761b682cc161",
    "pinning": "220ce18b5a89",
    "generic": "c19278fb09a4",
    "linked": "6b7ea67fa766",
    "vertex": "1150127b6bf8",
    "inner": "829940720f34",
    "edge": "b467c686d4b7",
    "nonzero": "7be47d776658",
}


def digest(name):
    posed = []
    for seed in range(20):
        try:
            problem = CALLS[name](Draw(seed)).problem
        except mp.Infeasible as error:
            problem = error.problem
        if name in ("cactus", "hypertree"):
            problem = problem._origin.question.as_of(2).pose(Control()).problem
        rows, *arrays = problem._columns
        posed.append(
            (problem.field.name, rows, [a.tolist() for a in arrays], list(map(str, problem.weights)))
        )
    return hashlib.sha256(repr(posed).encode()).hexdigest()[:12]


@pytest.mark.parametrize("name", CALLS)
def test_the_problems_are_those_of_the_release(name):
    assert digest(name) == RELEASED[name]
