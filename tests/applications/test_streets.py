import ast
import heapq
import pickle
import random
import re
from dataclasses import replace
from itertools import count, pairwise
from pathlib import Path

import networkx as nx
import pytest
from graph_samples import all_edges, assert_proved_infeasible, edge_total, exact, random_graph
from shapely import LineString, wkt

import matroid_parity as mp

VILLAGE = Path(__file__).resolve().parents[2] / "examples" / "village.graphml"


def unordered(edge):
    return frozenset(edge[:2]), *edge[2:]


def shortest_walk(G, source, target, required):
    """Dijkstra's search over a node and the required edges that are left. It knows nothing of joins."""
    arcs = [(*ends, *edge[2:]) for edge in all_edges(G) for ends in (edge[:2], edge[1::-1])]
    turns, seen = count(1), set()
    heap = [(0, 0, source, frozenset(map(unordered, required)))]
    while heap:
        length, _, node, left = heapq.heappop(heap)
        if node == target and not left:
            return length
        if (node, left) not in seen:
            seen.add((node, left))
            for arc in arcs:
                if arc[0] == node:
                    step = length + edge_total(G, [arc]), next(turns), arc[1], left - {unordered(arc)}
                    heapq.heappush(heap, step)
    return None


@pytest.mark.parametrize("seed", range(300))
def test_open_closed_and_partial_walks_agree_with_brute_force(seed):
    rng = random.Random(seed)
    G = random_graph(rng, 6, 9).copy()
    G.add_node(7)
    for *_, data in G.edges(data=True):
        data["weight"] = abs(data.get("weight", 1)) * (rng.random() < 0.8)
    edges, share = all_edges(G), rng.choice([0.3, 0.6, 1])
    ends = [edge[rng.randrange(2)] for edge in edges] * 3 + list(G)
    source, target = rng.choice(ends), rng.choice([None, rng.choice(ends)])
    required = [rng.choice([e, (*e[1::-1], *e[2:])]) for e in edges if rng.random() < share]
    last = source if target is None else target

    def solve():
        given = None if share == 1 else iter(required)
        return mp.shortest_postman_tour(G, source=source, target=target, required=given)

    if shortest_walk(G, source, last, required) is None:
        return assert_proved_infeasible(solve, "cannot be reached")
    if not nx.is_connected(nx.Graph([(source, source), *(edge[:2] for edge in required)])):
        with pytest.raises(mp.InvalidInput, match=r"NP-hard.* pieces: .*also require") as refusal:
            solve()
        advice = re.search("also require (.*); or", str(refusal.value))[1]
        required += [edge for edge in edges if repr(edge) in advice]
    tour = solve()
    mp.verify(tour.problem, tour)
    assert (tour.nodes[0], tour.nodes[-1]) == (source, last)
    assert [edge[:2] for edge in tour.edges] == list(pairwise(tour.nodes))
    assert set(map(unordered, required)) <= set(map(unordered, tour.edges))
    assert exact(tour.weight) == edge_total(G, tour.edges) == shortest_walk(G, source, last, required)


def test_the_default_source_has_a_required_edge():
    assert mp.shortest_postman_tour(nx.path_graph(5), required=[(3, 2)]).nodes == (2, 3, 2)
    assert mp.shortest_postman_tour(nx.path_graph(5), required=[]).nodes == (0,)
    assert mp.shortest_postman_tour(nx.Graph(), required=[]).nodes == ()


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [
        ((0, 1, 2, 1, 0), "end at its target"),
        ((1, 2, 3), "start at its source"),
        ((0, 4, 3), "misses an edge"),
        ((0, 1, 0, 4, 3), "proved optimum"),
        ((0, 1, 3), "not an edge"),
    ],
)
def test_a_forged_walk_is_rejected(nodes, cause):
    tour = mp.shortest_postman_tour(nx.cycle_graph(5), source=0, target=3, required=[(0, 1)])
    tour = pickle.loads(pickle.dumps(tour))
    mp.verify(tour.problem, tour)
    forged = replace(tour, nodes=nodes, edges=tuple(pairwise(nodes)), weight=len(nodes) - 1)
    with pytest.raises(mp.InvalidCertificate, match=cause):
        mp.verify(tour.problem, forged)


def test_a_parallel_street_does_not_stand_in_for_a_required_one():
    tour = mp.shortest_postman_tour(nx.MultiGraph([(0, 1), (0, 1)]), target=1, required=[(1, 0, 1)])
    assert tour.edges == ((0, 1, 1),)
    with pytest.raises(mp.InvalidCertificate, match="misses an edge"):
        mp.verify(tour.problem, replace(tour, edges=((0, 1, 0),)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"target": 9}, "target 9 is not a node"),
        ({"required": "required"}, "collection of edges"),
        ({"required": (2, 3)}, "each item is a pair"),
        ({"required": [(0, 3)]}, r"no edge \(0, 3\)"),
        ({"required": [(0, 1)]}, "add the key"),
        (
            {"required": [[3, 4]], "source": 1},
            r"touch the source.* \(1, 2, 0\), \(2, 3, 0\); or start at node 3",
        ),
        ({"required": [(1, 2), (3, 4)]}, r"not connected.* 2 pieces: .*node 1 .*node 3\. .* \(2, 3, 0\);"),
    ],
)
def test_refusals_say_what_to_do(options, cause):
    with pytest.raises(mp.InvalidInput, match=cause):
        mp.shortest_postman_tour(nx.MultiGraph([(0, 1), *pairwise(range(5))]), **options)


def test_a_map_in_pieces_has_them_named():
    G = nx.disjoint_union_all([nx.path_graph(2), nx.path_graph(2), nx.cycle_graph(3), nx.empty_graph(1)])
    pieces = "3 pieces: 1 required edge at node 0 .the source.; 3 required edges at node 4; 1 required edge"
    assert_proved_infeasible(lambda: mp.shortest_postman_tour(G), pieces)
    assert mp.shortest_postman_tour(G, required=G.edges([4, 5])).weight == 3


def as_osmnx_holds_it():
    G = nx.read_graphml(VILLAGE, node_type=int, force_multigraph=True)
    for _, data in G.nodes(data=True):
        data.update(x=float(data["x"]), y=float(data["y"]))
    for *_, data in G.edges(data=True):
        for name, text in data.items():
            if name == "geometry":
                data[name] = wkt.loads(text)
            elif name in ("osmid", "oneway", "reversed", "length") or text.startswith("["):
                data[name] = ast.literal_eval(text)
    return G


@pytest.mark.parametrize(
    "read", [as_osmnx_holds_it, lambda: nx.read_graphml(VILLAGE), lambda: mp.read_graph(VILLAGE)]
)
def test_a_map_has_one_edge_for_each_street_however_it_was_read(read):
    G = read()
    before = pickle.dumps(list(G.edges(data=True)))
    with pytest.warns(UserWarning, match="1 street is one-way.*Well Yard"):
        streets = nx.relabel_nodes(mp.street_graph(G), int)
    assert pickle.dumps(list(G.edges(data=True))) == before
    assert type(streets) is nx.MultiGraph and streets.graph["crs"] == "epsg:4326"
    assert (len(streets.edges), len(streets[4][7]), len(streets[9][9])) == (13, 2, 1)
    assert sorted(streets[2][4][0]["name"]) == ["Church Road", "Mill Lane"] and "geometry" in streets[2][4][0]
    assert [(u, v) for u, v, oneway in streets.edges(data="oneway") if oneway] == [(3, 6)]
    assert tuple(map(float, streets.nodes[2]["pos"])) == (11.502, 48.1)
    assert round(mp.shortest_postman_tour(streets, source=2, target=9).weight) == 2345
    with pytest.raises(mp.InvalidInput, match="street_graph"):
        mp.shortest_postman_tour(G)


NORTH, SOUTH = LineString([(0, 0), (1, 1), (2, 0)]), LineString([(2, 0), (1, -1), (0, 0)])
RING = LineString([(0, 0), (1, 1), (1, -1), (0, 0)])


def both_ways(u, v, geometry=None, **data):
    back = geometry and geometry.reverse()
    return [(u, v, data | {"geometry": geometry}), (v, u, data | {"geometry": back, "reversed": True})]


@pytest.mark.parametrize(
    ("arcs", "two_way", "one_way"),
    [
        ([(0, 1, {"length": 0.1 + 0.2}), (1, 0, {"length": 0.3})], 1, 0),
        ([(0, 1, {"length": 5}), (1, 0, {"length": 6})], 0, 2),
        ([(0, 1, {"osmid": "[7, 8]"}), (1, 0, {"osmid": [8, 7]})], 1, 0),
        ([(0, 1, {"osmid": 7}), (1, 0, {"osmid": 8})], 0, 2),  # a dual carriageway
        ([(0, 1, {"osmid": 7, "oneway": True}), (1, 0, {"osmid": 7, "oneway": "True"})], 0, 2),
        ([(0, 1, {"geometry": NORTH}), (1, 0, {"geometry": SOUTH})], 0, 2),  # a roundabout
        ([*both_ways(0, 1, NORTH, osmid=7), *both_ways(1, 0, SOUTH, osmid=7)], 2, 0),
        ([*both_ways(0, 1), *both_ways(0, 1), (0, 1, {})], 2, 1),
        ([*both_ways(0, 1, length=0), *both_ways(0, 1, length=9)], 2, 0),
        ([*both_ways(0, 0, RING), *both_ways(0, 0), (0, 0, {"oneway": True})], 2, 1),
        ([(0, 0, {"geometry": RING, "oneway": False}), (0, 0, {"oneway": False, "reversed": True})], 1, 0),
        ([(0, 1, {"oneway": False})], 0, 1),  # its opposite was removed
    ],
)
def test_which_arcs_are_one_street(arcs, two_way, one_way):
    for order in (arcs, arcs[::-1]):
        G = nx.MultiDiGraph([(u, v, {"length": 5} | data) for u, v, data in order])
        marks = [bool(oneway) for *_, oneway in mp.street_graph(G, undirected=True).edges(data="oneway")]
        assert (marks.count(False), marks.count(True)) == (two_way, one_way)


def test_a_two_way_street_of_two_lengths_is_not_passed_over():
    G = nx.DiGraph(
        [(0, 1, {"length": 9, "oneway": False, "required": 1}), (1, 0, {"length": 5, "oneway": "no"})]
    )
    with pytest.warns(UserWarning, match="longer in one direction"):
        ((*_, street),) = mp.street_graph(G).edges(data=True)
    assert street["weight"] == 5 and street["required"]


@pytest.mark.parametrize("name", ["12", "[Old] Road", "['Road']", "True", "[1, 2", "['a', __import__('os')]"])
def test_a_name_stays_text(name):
    assert mp.street_graph(nx.Graph([(0, 1, {"length": 1, "name": name})]))[0][1][0]["name"] == name


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({}, "has no length"),
        ({"length": "far"}, "real number"),
        ({"length": "inf"}, "finite"),
        ({"length": 1, "oneway": "Tuesdays"}, "oneway must be"),
    ],
)
def test_a_bad_street_is_named(data, cause):
    with pytest.raises(mp.InvalidInput, match=rf"\('a', 'b'\).*{cause}"):
        mp.street_graph(nx.DiGraph([("a", "b", data)]))
