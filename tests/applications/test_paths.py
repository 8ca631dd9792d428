import copy
import json
import pickle
import random
from fractions import Fraction
from functools import cache, partial, reduce
from itertools import combinations, pairwise, permutations
from pathlib import Path

import networkx as nx
import pytest

import matroid_parity as mp
from matroid_parity._applications.paths import disjoint

STORED = json.loads((Path(__file__).parents[1] / "cases" / "applications.json").read_text())
MODES = {"disjoint_s_paths": "vertex", "openly_disjoint_t_paths": "inner", "edge_disjoint_t_paths": "edge"}


def graph_of(count, edges, labels=None):
    G = nx.MultiGraph() if labels is None else nx.MultiDiGraph()
    G.add_nodes_from(range(count))
    for number, (u, v, length) in enumerate(edges):
        G.add_edge(u, v, number, weight=length, **({} if labels is None else {"label": labels[number]}))
    return G


def random_edges(rng, count, edges):
    return [
        (rng.randrange(count), rng.randrange(count), rng.choice([0, 0, 1, 2, 5, 9])) for _ in range(edges)
    ]


def claims(mode, nodes, edges):
    """What a path keeps from the others."""
    return frozenset({"vertex": nodes, "inner": [*nodes[1:-1], *edges], "edge": edges}[mode])


def length_of(G, edges):
    return sum(G.edges[edge].get("weight", 1) for edge in edges)


def brute_force(G, terminals, wanted, mode):
    """The least total length for each number of paths."""
    paths = []
    for start, end in combinations(terminals, 2):
        allowed = nx.MultiGraph()
        allowed.add_nodes_from(G)
        allowed.add_edges_from((*edge[:2], edge, {}) for edge in G.edges)
        allowed.remove_nodes_from(set(terminals) - {start, end})
        for steps in nx.all_simple_edge_paths(allowed, start, end):
            nodes, edges = [start, *(step[1] for step in steps)], [step[2] for step in steps]
            if wanted(nodes, edges):
                paths.append((claims(mode, nodes, edges), length_of(G, edges)))
    best = {(frozenset(), 0): 0}
    for claimed, length in paths:
        for (taken, count), total in list(best.items()):
            if not taken & claimed:
                key = taken | claimed, count + 1
                best[key] = min(total + length, best.get(key, total + length))
    most = max(count for _, count in best)
    return [min(total for (_, count), total in best.items() if count == k) for k in range(most + 1)]


def check_every_count(solve, G, terminals, wanted, mode, lengths):
    before = copy.deepcopy(G)
    for k in [*range(len(lengths)), None]:
        result = solve(k)
        mp.verify(result.problem, result)
        count = len(lengths) - 1 if k is None else k
        assert len(result.paths) == count
        assert result.weight == sum(length_of(G, edges) for edges in result.edges) == lengths[count]
        assert result.solution.weight == result.weight * (2 if mode == "edge" else 1)
        paths = list(zip(result.paths, result.edges, strict=True))
        for nodes, edges in paths:
            assert len(set(nodes)) == len(nodes)
            assert [node for node in nodes if node in terminals] == [nodes[0], nodes[-1]]
            assert [set(step) for step in pairwise(nodes)] == [set(edge[:2]) for edge in edges]
            assert wanted(nodes, edges)
        assert all(not claims(mode, *one) & claims(mode, *other) for one, other in combinations(paths, 2))
    with pytest.raises(mp.Infeasible, match=r"the graph has (no|fewer than \d+) .*paths") as caught:
        solve(len(lengths))
    mp.verify(caught.value.problem, caught.value)
    assert nx.utils.graphs_equal(G, before)


def check_classes(G, classes, mode, lengths=None):
    class_of = {terminal: number for number, members in enumerate(classes) for terminal in members}

    def wanted(nodes, _):
        return class_of[nodes[0]] != class_of[nodes[-1]]

    lengths = lengths or brute_force(G, list(class_of), wanted, mode)
    check_every_count(
        lambda k: mp.shortest_disjoint_paths(G, classes, k, mode), G, class_of, wanted, mode, lengths
    )


def check_labels(G, terminals, group, permutation, lengths=None):
    """`permutation` shows a label as a permutation, whose products owe nothing to the code under test."""

    def wanted(nodes, edges):
        steps = [permutation(G.edges[edge]["label"]) for edge in edges]
        points = list(range(len(steps[0])))
        for node, edge, step in zip(nodes, edges, steps, strict=False):
            points = [step[point] if edge[0] == node else step.index(point) for point in points]
        return points != sorted(points)

    lengths = lengths or brute_force(G, terminals, wanted, "vertex")
    check_every_count(
        lambda k: mp.shortest_nonzero_paths(G, terminals, group, k), G, terminals, wanted, "vertex", lengths
    )


def shift(n):
    return lambda label: [(point + label) % n for point in range(n)]


@pytest.mark.parametrize("case", [case for case in STORED if case["kind"] in MODES])
def test_stored_disjoint_paths(case):
    given = case["input"]
    classes = given.get("classes") or [[terminal] for terminal in given["terminals"]]
    G = graph_of(given["n"], given["edges"])
    check_classes(G, classes, MODES[case["kind"]], case["expected"]["min_length_by_k"])


@pytest.mark.parametrize("case", [case for case in STORED if case["kind"] == "nonzero_a_paths"])
def test_stored_nonzero_paths(case):
    given = case["input"]
    G = graph_of(given["n"], given["edges"], given["labels"])
    n = given["modulus"]
    check_labels(G, given["terminals"], n, shift(n), case["expected"]["min_length_by_k"])


@pytest.mark.parametrize("mode", ["vertex", "inner", "edge"])
def test_disjoint_paths_against_brute_force(mode):
    rng = random.Random(mode)
    for _ in range(30):
        count = rng.randint(4, 10 if mode == "vertex" else 7)
        classes = [[] for _ in range(rng.randint(2, 6))]
        for terminal in rng.sample(range(count), rng.randint(2, count - 2)):
            rng.choice(classes).append(terminal)
        check_classes(graph_of(count, random_edges(rng, count, count + 4)), classes, mode)


@pytest.mark.parametrize("mode", ["vertex", "inner", "edge"])
@pytest.mark.parametrize("k", [3, 6, None])
def test_two_classes_in_a_grid_agree_with_a_cheapest_flow(mode, k):
    rng = random.Random(f"{mode} {k}")
    G = nx.grid_2d_graph(12, 12)
    nx.set_edge_attributes(G, {edge: rng.randint(0, 30) for edge in G.edges}, "weight")
    terminals = rng.sample(list(G), 24)
    sources, sinks = terminals[:12], terminals[12:]

    flow = nx.DiGraph([("source", (node, "in")) for node in sources])
    flow.add_edges_from(((node, "out"), "sink") for node in sinks)
    flow.add_edge("start", "source", capacity=k or len(G))
    for node in G:
        shared = mode == "edge" or (mode == "inner" and node in terminals)
        flow.add_edge((node, "in"), (node, "out"), capacity=4 if shared else 1)
    for u, v, length in G.to_directed().edges(data="weight"):
        if u not in sinks and v not in sources:
            flow.add_edge((u, "out"), (v, "in"), capacity=1, weight=length)
    cheapest = nx.max_flow_min_cost(flow, "start", "sink")

    result = mp.shortest_disjoint_paths(G, [sources, sinks], k, mode)
    mp.verify(result.problem, result)
    assert (len(result.paths), result.weight) == (
        cheapest["start"]["source"],
        nx.cost_of_flow(flow, cheapest),
    )


def test_a_middling_count_among_many_terminals_keeps_the_problem_linear():
    lengths = random.Random(0).sample(range(100), 60)
    G = graph_of(180, [(3 * i + j, 3 * i + j + 1, lengths[i]) for i in range(60) for j in (0, 1)])
    result = mp.shortest_disjoint_paths(G, [range(0, 180, 3), range(2, 180, 3)], 30)
    mp.verify(result.problem, result)
    assert (len(result.paths), result.weight) == (30, 2 * sum(sorted(lengths)[:30]))
    assert len(result.problem.lines) == 180


@pytest.mark.parametrize("length", [0, 1])
def test_ties_between_counts_do_not_change_the_count(length):
    G = graph_of(24, [(3 * i + j, 3 * i + j + 1, length) for i in range(8) for j in (0, 1)])
    check_classes(G, [range(0, 24, 3), range(2, 24, 3)], "vertex", [2 * length * k for k in range(9)])


def dihedral(n):
    # Acting on 3n points keeps the action faithful for n = 1 and 2.
    return lambda label: [
        (3 * label[0] + (-point if label[1] else point)) % (3 * n) for point in range(3 * n)
    ]


@cache
def symmetric_group():
    """S_4 is PGL(2, 3). Over GF(81), some direction is fixed by none but the identity."""
    points = [(0, 1), (1, 0), (1, 1), (1, 2)]
    matrices = {}
    for a, b, c, d in ((n % 3, n // 3 % 3, n // 9 % 3, n // 27) for n in range(81)):
        if (a * d - b * c) % 3:
            images = [((a * x + b * y) % 3, (c * x + d * y) % 3) for x, y in points]
            scaled = [(1, x * y % 3) if x else (0, 1) for x, y in images]
            matrices[tuple(map(points.index, scaled))] = [[a, b], [c, d]]
    return mp.Group.from_matrices(matrices, (1, 3), field=81)


def vectors(p):
    return lambda label: reduce(
        list.__add__, ([place * p + point for point in shift(p)(step)] for place, step in enumerate(label))
    )


GROUPS = {
    **{f"Z_{n}": (lambda n=n: n, [0, 0, 1, -1, 2, 3, n], shift(n)) for n in (1, 2, 4, 5, 6)},
    "Z": (mp.Group.integers, [0, 0, 1, -1, 2], shift(101)),
    "Z, huge": (mp.Group.integers, [0, 10**30, -(10**30)], lambda label: shift(101)(label // 10**30)),
    "Z_(2^64)": (lambda: 2**64, [0, 2**62, 2**63], lambda label: shift(4)(label >> 62)),
    "(Z_2)^2": (lambda: mp.Group.elementary_abelian(2, 2), [(0, 0), (0, 1), (1, 0), (1, 1)], vectors(2)),
    "(Z_3)^2": (lambda: mp.Group.elementary_abelian(3, 2), [(0, 0), (0, 1), (0, -1), (1, 2)], vectors(3)),
    **{
        f"D_{n}": (lambda n=n: mp.Group.dihedral(n), [(0, 0), (1, 0), (0, 1), (1, 1), (2, True)], dihedral(n))
        for n in (1, 2, 3, 4)
    },
    "S_4": (symmetric_group, list(permutations(range(4)))[:8], list),
    "(Z_2)^70": (
        lambda: mp.Group.elementary_abelian(2, 70),
        [(0,) * 70, (1,) * 70, (0,) * 69 + (1,)],
        vectors(2),
    ),
    "Z_3 over GF(2^80)": (
        lambda: mp.Group.from_matrices(
            [[[1, 0], [0, 1]], [[0, 1], [1, 1]], [[1, 1], [1, 0]]].__getitem__, (1, 2**70), field=2**80
        ),
        [0, 1, 2],
        shift(3),
    ),
    "Z as a function": (
        lambda: mp.Group.from_matrices(lambda label: [[Fraction(3, 2) ** label, 0], [0, 1]], (1, 1)),
        [0, 0, 1, -1],
        shift(101),
    ),
}


@pytest.mark.parametrize("name", GROUPS)
def test_nonzero_paths_against_brute_force(name):
    make, labels, permutation = GROUPS[name]
    rng = random.Random(name)
    for _ in range(8):
        count = rng.randint(5, 9)
        edges = random_edges(rng, count, count + 5)
        G = graph_of(count, edges, rng.choices(labels, k=len(edges)))
        check_labels(G, rng.sample(range(count), rng.randint(2, 5)), make(), permutation)


def test_labels_multiply_in_the_order_of_the_path():
    for labels in permutations([(0, 1), (1, 1), (1, 0)]):
        G = graph_of(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1)], labels)
        check_labels(G, [0, 3], mp.Group.dihedral(3), dihedral(3))


def test_odd_paths_in_an_undirected_graph_where_a_missing_label_is_the_identity():
    G = nx.cycle_graph(5)
    G.edges[3, 4]["odd"] = 1
    assert mp.shortest_nonzero_paths(G, [0, 2], 2, label="odd").paths == ((0, 4, 3, 2),)


@pytest.mark.parametrize("mode", ["vertex", "inner", "edge"])
@pytest.mark.parametrize(("short", "long"), [(0.1, 0.30000000000000004), (10**40, 3 * 10**40 + 1)])
def test_mixed_nodes_and_lengths_that_floats_cannot_tell_apart(mode, short, long):
    G = nx.MultiGraph()
    nx.add_path(G, ["s", 1, frozenset(), (0, 0)], weight=short)
    G.add_edge("s", (0, 0), weight=long)
    G.add_edges_from([(1, 1), ("far", "away")])
    G.add_node(2.5)
    result = mp.shortest_disjoint_paths(G, ["s", (0, 0), [2.5]], 1, mode)
    assert result.paths == (("s", 1, frozenset(), (0, 0)),)
    assert result.weight == (0.3 if short == 0.1 else 3 * short)


@pytest.mark.parametrize("mode", ["vertex", "inner", "edge"])
def test_nothing_to_join(mode):
    check_classes(nx.MultiGraph(), [], mode, [0])
    check_classes(nx.MultiGraph(nx.path_graph(3)), [[0, 2], []], mode, [0])
    assert mp.shortest_nonzero_paths(nx.DiGraph(), [], 3).paths == ()
    with pytest.raises(mp.Infeasible, match="fewer than"):
        mp.shortest_disjoint_paths(nx.path_graph(3), [0, 2], 10**30, mode)


def test_weights_by_function_or_none_and_hidden_edges():
    G = graph_of(3, [(0, 1, 1), (1, 2, 1), (0, 2, 5), (0, 2, 7)], [1, 0, 1, 1])
    for solve in (
        partial(mp.shortest_disjoint_paths, G.to_undirected(), [0, 2]),
        partial(mp.shortest_nonzero_paths, G, [0, 2], 3),
    ):
        assert [solve().weight, solve(weight=None).weight] == [2, 1]
        result = solve(weight=lambda u, v, data: data["weight"] if data["weight"] > 5 else None)
        assert (result.edges, result.weight) == ((((0, 2, 3),),), 7)
        assert pickle.loads(pickle.dumps(result)) == result


def test_progress_is_reported_before_and_during_the_solve():
    seen = []
    mp.shortest_disjoint_paths(nx.cycle_graph(9), [0, 3, 6], progress=seen.append)
    assert seen[0].phase == "reduction" != seen[-1].phase


def labelled(label, kind=nx.DiGraph):
    return kind([(0, 1, {"label": label})])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((graph_of(2, [(0, 1, -1)]), [0, 1]), "negative length"),
        ((nx.DiGraph([(0, 1)]), [0, 1]), "undirected"),
        ((nx.path_graph(2), [0, "xy"]), "terminal 'xy'"),
        ((nx.path_graph(2), [[0], [7]]), "terminal 7"),
        ((nx.path_graph(2), [[0, 1], [1]]), "node 1 is a terminal of two classes"),
        ((nx.path_graph(2), {0: "red", 1: "red"}), "not a dict"),
        ((nx.path_graph(2), [0, 1], -1), "k must be"),
        ((nx.path_graph(2), [0, 1], 1.0), "k must be"),
        ((nx.path_graph(2), [0, 1], 1, "node"), "disjoint must be"),
    ],
)
def test_bad_input_to_disjoint_paths_is_named(arguments, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.shortest_disjoint_paths(*arguments)


@pytest.mark.parametrize(
    ("G", "make", "message"),
    [
        (labelled(1, nx.Graph), lambda: 3, r"edge \(0, 1\).*not its own inverse"),
        (labelled(1, nx.Graph), mp.Group.integers, "not its own inverse"),
        (nx.DiGraph([(0, 1)]), lambda: 3, "no edge has the attribute 'label'"),
        (labelled(0.5), lambda: 3, r"edge \(0, 1\).*integer"),
        (labelled(1), lambda: 0, "at least 1"),
        (labelled(1), lambda: 2**65, "limit"),
        (labelled(1), lambda: "Z", "group must be"),
        (labelled(1), lambda: mp.Group.elementary_abelian(4, 2), "prime"),
        (labelled(1), lambda: mp.Group.elementary_abelian(2, 10**12), "limit"),
        (labelled((1,)), lambda: mp.Group.elementary_abelian(2, 2), "2 integers"),
        (labelled((1, 2)), lambda: mp.Group.dihedral(3), "reflects"),
        (labelled("b"), lambda: mp.Group.from_matrices({"a": [[1, 0], [0, 1]]}, (1, 0)), "no matrix"),
        (labelled("a"), lambda: mp.Group.from_matrices({"a": [[1, 2], [2, 1]]}, (1, 0), 3), "not invertible"),
        (labelled("a"), lambda: mp.Group.from_matrices({"a": [1, 0]}, (1, 0)), "2×2"),
        (labelled("a"), lambda: mp.Group.from_matrices({}, (3, 0), 3), "direction"),
    ],
)
def test_bad_groups_and_labels_are_named(G, make, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.shortest_nonzero_paths(G, [0, 1], make())


def test_limits_of_size_and_time(monkeypatch):
    with pytest.raises(mp.TimeLimit):
        mp.shortest_disjoint_paths(nx.path_graph(3), [0, 2], time_limit=0)
    with pytest.raises(mp.TimeLimit):
        mp.shortest_nonzero_paths(labelled(1), [0, 1], 2, time_limit=0)
    monkeypatch.setattr(disjoint, "MAX_EDGE_PAIRS", 9)
    with pytest.raises(mp.InvalidInput, match="10 pairs of edges"):
        mp.shortest_disjoint_paths(nx.star_graph(5), [1, 2], disjoint="edge")
