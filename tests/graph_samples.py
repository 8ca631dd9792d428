"""Awkward random graphs, and checks of decoded answers that use none of the package's reductions."""

import json
import re
from decimal import Decimal
from fractions import Fraction
from itertools import chain, combinations
from pathlib import Path

import networkx as nx

import matroid_parity as mp

# No two kinds of these can be compared, and some look like edges, numbers of nodes or nothing at all.
NAMES = [7, "a", (0, 1), 0, frozenset({1}), "", -1, 2.5, b"x", (), 10**30, "0", (0, 1, 0), 3]

WEIGHT_KINDS = [
    lambda rng: rng.randint(0, 2),
    lambda rng: rng.randint(1, 30),
    lambda rng: rng.randint(-9, 9),
    lambda rng: rng.randint(-20, 40) / 10,
    lambda rng: Decimal(rng.randint(-20, 99)) / 100,
    lambda rng: Fraction(rng.randint(-3, 9), rng.randint(1, 7)),
    lambda rng: rng.randint(-1, 3) * 10**40 + rng.randint(0, 3),
]


def cases(file, *kinds):
    found = json.loads((Path(__file__).parent / "cases" / file).read_text())
    return [case for case in found if case["kind"] in kinds]


def case_graph(case):
    given = case["input"]
    G = nx.empty_graph(given["n"], nx.MultiGraph)
    G.add_weighted_edges_from(given["edges"])
    nx.set_node_attributes(G, dict(enumerate(given.get("costs", ()))), "weight")
    return G


def random_weights(rng, count):
    draw = rng.choice(WEIGHT_KINDS)
    return [draw(rng) for _ in range(count)]


def random_graph(rng, nodes, edges, kinds=(nx.Graph, nx.MultiGraph), max_degree=None):
    """Up to so many nodes and edges, with loops, parallel edges and some weights missing. It is frozen."""
    G = rng.choice(kinds)()
    draw = rng.choice(WEIGHT_KINDS)

    def attributes():
        return {"weight": draw(rng)} if rng.random() < 0.9 else {}

    names = rng.sample(NAMES, max(rng.randint(0, nodes), rng.randint(0, nodes)))
    G.add_nodes_from((name, attributes()) for name in names)
    for _ in range(max(rng.randint(0, edges), rng.randint(0, edges)) if names else 0):
        u, v = rng.choices(names, k=2)
        if max_degree is None or max(G.degree(u), G.degree(v)) + (u == v) < max_degree:
            G.add_edge(u, v, **attributes())
    return nx.freeze(G)


def all_edges(G):
    return list(G.edges(keys=True) if G.is_multigraph() else G.edges)


def subsets(items):
    return chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))


def exact(number):
    return Fraction(str(number))


def total(weights, chosen):
    return sum(exact(weights[number]) for number in chosen)


def edge_total(G, edges):
    return sum(exact(G.edges[edge].get("weight", 1)) for edge in edges)


def node_total(G, nodes):
    return sum(exact(G.nodes[node].get("weight", 1)) for node in nodes)


def is_forest(edges):
    components = nx.utils.UnionFind()
    for u, v, *_ in edges:
        if components[u] == components[v]:
            return False
        components.union(u, v)
    return True


def certified(result):
    mp.verify(result.problem, result)
    return result


def assert_proved_infeasible(call, match=""):
    try:
        result = call()
    except mp.Infeasible as error:
        assert re.search(match, str(error)), str(error)
        mp.verify(error.problem, error)
    else:
        raise AssertionError(f"there is no solution, but {result} was returned")


def check_matching(G, result):
    ends = [node for edge in result.edges for node in edge[:2]]
    assert len(set(ends)) == len(ends)
    assert edge_total(G, result.edges) == exact(result.weight)
    return exact(certified(result).weight)


def check_embedding(G, result):
    """Traces the faces of the rotation system, and returns the genus that Euler's formula confirms."""
    assert list(result.rotation) == list(G)
    places = {}
    for node, around in result.rotation.items():
        assert len(around) == G.degree(node)
        for place, edge in enumerate(around):
            assert edge[0] == node
            assert G.has_edge(*edge)
            places.setdefault((frozenset(edge[:2]), *edge[2:]), []).append((node, place))
    assert len(places) == G.number_of_edges()
    opposite = {dart: other for a, b in places.values() for dart, other in ((a, b), (b, a))}
    faces = nx.number_of_isolates(G)
    unseen = set(opposite)
    while unseen:
        faces += 1
        dart = next(iter(unseen))
        while dart in unseen:
            unseen.remove(dart)
            node, place = opposite[dart]
            dart = node, (place + 1) % len(result.rotation[node])
    assert len(G) - G.number_of_edges() + faces == 2 * nx.number_connected_components(G) - 2 * result.genus
    return certified(result).genus


def breaks_all_cycles(G, nodes):
    return is_forest(edge for edge in all_edges(G) if edge[0] not in nodes and edge[1] not in nodes)


def check_feedback_set(G, result):
    assert breaks_all_cycles(G, set(result.nodes))
    assert node_total(G, result.nodes) == exact(result.weight)
    return exact(certified(result).weight)
