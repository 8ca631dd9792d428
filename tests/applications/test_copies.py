"""Where each edge has an end of capacity 1, copies agree with the matroids of the ends."""

import random

import networkx as nx
import pytest

import matroid_parity as mp
from matroid_parity._applications.degrees import ByCopies


def weight_of(function, *arguments, **rules):
    try:
        answer = function(*arguments, **rules)
    except mp.Infeasible as error:
        answer = error
    mp.verify(answer.problem, answer)
    return getattr(answer, "weight", None), type(answer.problem._origin.question)


@pytest.mark.parametrize("seed", range(40))
def test_copies_agree_with_matroids(seed, monkeypatch):
    rng = random.Random(seed)
    limits = dict.fromkeys(range(10), 1) | {"a": rng.choice([2, 4]), "b": 2, "none": 0}
    G = nx.MultiGraph()
    G.add_nodes_from(limits)
    for u, v in [("a", 0), ("a", 1), *((rng.choice(list(limits)), rng.randrange(10)) for _ in range(40))]:
        G.add_edge(u, v, weight=rng.randint(-3, 9) / 4)
    edges = rng.sample(list(G.edges), 6)
    rules = {"require": edges[: seed % 4], "forbid": edges[3:]}
    function = mp.min_weight_factor if seed % 3 else mp.max_weight_b_matching
    monkeypatch.setattr("matroid_parity._applications.degrees._FEW_EDGES", 0)
    weight, kind = weight_of(function, G, limits, **rules)
    assert kind is ByCopies
    monkeypatch.setattr(ByCopies, "is_suited", lambda self: False)
    assert weight_of(function, G, limits, **rules)[0] == weight
