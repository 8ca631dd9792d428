import copy
import json
import math
import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pytest

import matroid_parity as mp
from matroid_parity._applications.steiner import ascent, improve, network, triples
from matroid_parity._base import control as _control
from matroid_parity._base.control import Control

CASES = Path(__file__).parents[1] / "cases"


def stored(name):
    return [case for case in json.loads((CASES / name).read_text()) if case["kind"] == "steiner_tree"]


def graph_of(count, edges):
    G = nx.MultiGraph()
    G.add_nodes_from(range(count))
    G.add_weighted_edges_from(edges)
    return G


def exact(value):
    return Fraction(str(value))


def solved(G, terminals):
    """The answer, once it is seen to be a tree that joins the terminals and weighs what it says."""
    before = copy.deepcopy(G)
    result = mp.steiner_tree(G, terminals)
    assert nx.utils.graphs_equal(G, before)
    mp.verify(result.problem, result)
    tree = nx.MultiGraph([edge[:2] for edge in result.edges])
    if len(set(terminals)) > 1:
        assert nx.is_tree(tree)
        assert {node for node, degree in tree.degree if degree == 1} <= set(terminals) <= set(tree)
    else:
        assert result.edges == ()
    weight = sum(exact(G.edges[edge].get("weight", 1)) for edge in result.edges)
    assert result.weight == (float(weight) if isinstance(result.weight, float) else weight)
    assert result.lower_bound <= result.weight <= result.decoded_weight <= result.hypertree_weight
    return result


def optimum(G, terminals):
    others = [node for node in G if node not in terminals]
    subgraphs = (
        G.subgraph([*terminals, *extra])
        for size in range(len(others) + 1)
        for extra in combinations(others, size)
    )
    return min(spanning_weight(H) for H in subgraphs if nx.is_connected(H))


def spanning_weight(G):
    """Kruskal's method. That of networkx fails on lengths past the range of floats."""
    parts = nx.utils.UnionFind()
    total = 0
    for u, v, length in sorted(G.edges(data="weight"), key=lambda edge: edge[2]):
        if parts[u] != parts[v]:
            parts.union(u, v)
            total += length
    return total


def three_restricted(G, terminals):
    """The cheapest hypertree with nothing pruned, by adding one piece at a time to a connected set."""
    distance = dict(nx.all_pairs_dijkstra_path_length(G))
    cost = {
        frozenset(piece): min(sum(distance[end][centre] for end in piece) for centre in G)
        for size in (2, 3)
        for piece in combinations(terminals, size)
    }
    best = {frozenset(terminals[:1]): 0}
    for size in range(1, len(terminals)):
        for joined in [joined for joined in best if len(joined) == size]:
            for piece in (piece for piece in cost if len(piece & joined) == 1):
                total = best[joined] + cost[piece]
                best[joined | piece] = min(total, best.get(joined | piece, total))
    return best[frozenset(terminals)]


def random_instance(rng, length):
    """Terminals mostly hang from the other nodes, which is what makes triples worth their cost."""
    terminals, others = rng.randint(2, 8), rng.randint(1, 4)
    count = terminals + others
    pairs = [(node, rng.randrange(max(node + 1, terminals), count)) for node in range(count - 1)]
    pairs += [(rng.randrange(count), rng.randrange(terminals, count)) for _ in range(rng.randint(0, 10))]
    pairs += [(rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(0, 2))]
    return graph_of(count, [(u, v, length(rng)) for u, v in pairs]), list(range(terminals))


@pytest.mark.parametrize("case", stored("applications.json"))
def test_stored_cases(case):
    given, expected = case["input"], case["expected"]
    result = solved(graph_of(given["n"], given["edges"]), given["terminals"])
    assert result.hypertree_weight == result.solution.weight == expected["three_restricted"]
    assert result.lower_bound <= expected["optimum"] <= result.weight


@pytest.mark.parametrize("case", stored("reported.json"), ids=lambda case: case["id"])
def test_inputs_that_broke_other_libraries(case):
    given, expected = case["input"], case["expected"]
    G = graph_of(given["n"], given["edges"])
    if expected["feasible"]:
        assert solved(G, given["terminals"]).weight == expected["weight"]
    else:
        with pytest.raises(mp.Infeasible):
            mp.steiner_tree(G, given["terminals"])


LENGTHS = {
    "ties and zeros": lambda rng: rng.randint(0, 3),
    "all equal": lambda rng: 1,
    "spread": lambda rng: rng.randint(20, 60),
    "past float64": lambda rng: rng.randint(2, 3) * 10**30 + rng.randint(0, 3),
    "at the end of float64": lambda rng: 2**47 + rng.randint(0, 3),
    "past the range of floats": lambda rng: rng.choice([1, 2, 10**400]),
    "fractions": lambda rng: Fraction(rng.randint(5, 20), rng.randint(3, 7)),
}


@pytest.mark.parametrize("kind", LENGTHS)
def test_pruning_keeps_the_cheapest_hypertree_and_the_bounds_hold(kind, monkeypatch):
    rng = random.Random(kind)
    for _ in range(40):
        monkeypatch.setattr(triples, "_CHUNK", rng.choice([3, 1000]))
        monkeypatch.setattr(network, "_SCIPY_OVERHEAD", rng.choice([1, 2, 100]))
        G, terminals = random_instance(rng, LENGTHS[kind])
        result = solved(G, terminals)
        best = optimum(G, terminals)
        assert result.hypertree_weight == result.solution.weight == three_restricted(G, terminals)
        assert result.lower_bound <= best <= result.weight
        assert 3 * result.hypertree_weight <= 5 * best


def grouped_instance(rng, unit, count=14):
    """Terminals hang from a grid by long edges, so that nearly all triples gain, and many of them tie."""
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5), count)
    nx.set_edge_attributes(G, {edge: unit * rng.randint(0, 2) for edge in G.edges}, "weight")
    for terminal in range(count):
        for node in rng.sample(range(count, count + 25), rng.randint(1, 3)):
            G.add_edge(terminal, node, weight=unit * rng.choice([3, 9, 10]))
    return G, list(range(count))


@pytest.mark.parametrize("unit", [1, 10**20])
def test_pruning_among_many_triples_agrees_with_a_hypertree_on_all_of_them(unit):
    rng = random.Random(unit)
    for _ in range(8):
        G, terminals = grouped_instance(rng, unit)
        distance = dict(nx.all_pairs_dijkstra_path_length(G))
        pieces = [*combinations(terminals, 2), *combinations(terminals, 3)]
        costs = [min(sum(distance[end][centre] for end in piece) for centre in G) for piece in pieces]
        result = solved(G, terminals)
        assert result.hypertree_weight == mp.min_spanning_hypertree(pieces, costs).weight
        assert len(result.problem.lines) < len(pieces) / 3


def test_floats_count_as_the_decimals_that_they_print_as():
    rng = random.Random(1)
    for _ in range(20):
        G, terminals = random_instance(rng, lambda rng: rng.uniform(0.5, 1))
        same = graph_of(len(G), [(u, v, exact(length)) for u, v, length in G.edges(data="weight")])
        assert solved(G, terminals).hypertree_weight == float(three_restricted(same, terminals))


@pytest.mark.parametrize("unit", [1, 0.1, Decimal("0.1"), Fraction(1, 3), 10**50])
def test_every_weight_has_the_type_of_the_lengths(unit):
    result = solved(graph_of(6, [(0, leaf, unit) for leaf in range(1, 6)]), [1, 2, 3, 4, 5])
    figures = result.lower_bound, result.weight, result.decoded_weight, result.hypertree_weight
    assert {type(figure) for figure in figures} == {type(unit)}
    assert [exact(figure) / exact(unit) for figure in figures] == [5, 5, 5, 6]


def test_mixed_nodes_loops_parallel_edges_and_stray_components():
    hub = frozenset("h")
    G = nx.MultiGraph([("a", hub), (1, hub), ((2, 3), hub), (hub, hub), ("far", "away")])
    G.add_edge("a", hub, key="short", weight=0)
    G.add_node(2.5)
    result = solved(G, ["a", 1, (2, 3), "a"])
    assert result.weight == 2
    assert ("a", hub, "short") in result.edges


@pytest.mark.parametrize(
    ("G", "terminals"), [(nx.Graph(), []), (nx.empty_graph(2), [1]), (nx.path_graph(3), [])]
)
def test_fewer_than_two_terminals_need_no_edges(G, terminals):
    assert solved(G, terminals).weight == 0


@pytest.mark.parametrize("edges", [[], ["ab", "cd"], ["ab", "bx", "cd", "xa"]])
def test_terminals_in_several_components_are_named_with_a_proof(edges):
    G = nx.empty_graph("abcd")
    G.add_edges_from(edges)
    with pytest.raises(mp.Infeasible, match=r"from 'a' to .*'c', 'd'") as caught:
        mp.steiner_tree(G, set("abcd"))
    mp.verify(caught.value.problem, caught.value)


@pytest.mark.parametrize(
    ("G", "terminals", "message"),
    [
        (graph_of(2, [(0, 1, -1)]), [0, 1], r"edge \(0, 1, 0\) has a negative length"),
        (graph_of(2, [(0, 1, float("nan"))]), [0, 1], r"edge \(0, 1, 0\)"),
        (nx.path_graph(2), [0, "x"], "terminal 'x'"),
        (nx.path_graph(2), 1, "collection"),
        (nx.DiGraph([(0, 1)]), [0, 1], "undirected"),
    ],
)
def test_bad_input_is_named(G, terminals, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.steiner_tree(G, terminals)


@pytest.mark.parametrize(
    ("limit", "what"), [("MAX_STEINER_TRIPLES", "triples"), ("MAX_STEINER_LEGS", "paths")]
)
def test_too_much_to_choose_from_is_refused(limit, what, monkeypatch):
    monkeypatch.setattr(triples, limit, 5)
    with pytest.raises(mp.InvalidInput, match=f"{what} .* past the limit of 5"):
        mp.steiner_tree(nx.star_graph(9), range(1, 10))


def test_the_limit_on_triples_applies_after_pruning(monkeypatch):
    G, terminals = grouped_instance(random.Random(0), 1, count=30)
    result = solved(G, terminals)
    monkeypatch.setattr(triples, "_CHUNK", 50)
    monkeypatch.setattr(triples, "MAX_STEINER_TRIPLES", 600)
    assert solved(G, terminals).hypertree_weight == result.hypertree_weight
    monkeypatch.setattr(triples, "_RIVALS", 0)
    with pytest.raises(mp.InvalidInput, match="limit of 600"):
        mp.steiner_tree(G, terminals)


def test_a_hub_gives_quadratically_many_triples():
    result = solved(nx.star_graph(31), range(1, 32))
    assert result.weight == 31
    assert len(result.problem.lines) <= 30 * 29 // 2 + 3 * 30


def test_a_long_path_needs_no_recursion():
    assert solved(nx.path_graph(3000), [0, 1500, 2999]).weight == 2999


@pytest.mark.parametrize(
    "phase", ["shortest paths", "triples", "pruning", "decoding", "lower bound", "local search"]
)
def test_each_phase_reports_progress_and_obeys_the_time_limit(phase, monkeypatch):
    seen = []

    def run_out_of_time(step):
        assert 0 <= step.done <= step.total
        seen.append(step.phase)
        if step.phase == phase:
            monkeypatch.setattr(_control, "time", SimpleNamespace(monotonic=lambda: math.inf))

    G = nx.hypercube_graph(4)
    with pytest.raises(mp.TimeLimit):
        mp.steiner_tree(G, [node for node in G if sum(node) % 2], time_limit=600, progress=run_out_of_time)
    assert seen.index(phase) == len(seen) - 1


def network_of(G):
    edges = list(G.edges(data="weight"))
    return network.Network(len(G), [edge[:2] for edge in edges], [edge[2] for edge in edges], Control())


def sparse_graph(rng, count):
    G = nx.connected_watts_strogatz_graph(count, 4, 0.3, seed=rng.randrange(10**6))
    nx.set_edge_attributes(G, {edge: rng.randint(0, 20) for edge in G.edges}, "weight")
    return G


def test_the_bound_is_exact_for_a_path_and_for_a_spanning_tree():
    rng = random.Random(2)
    for _ in range(20):
        G = sparse_graph(rng, 30)
        graph = network_of(G)
        assert ascent.dual_ascent(graph, [0, 15]).bound == nx.dijkstra_path_length(G, 0, 15)
        assert ascent.dual_ascent(graph, list(G)).bound == nx.minimum_spanning_tree(G).size("weight")


def test_an_ascent_that_ends_early_still_gives_a_tree_and_a_bound(monkeypatch):
    G, terminals = grouped_instance(random.Random(4), 1)
    whole = solved(G, terminals)
    monkeypatch.setattr(ascent, "_BASE_EFFORT", 10)
    monkeypatch.setattr(ascent, "_EFFORT_PER_EDGE", 0)
    early = solved(G, terminals)
    assert early.lower_bound == math.ceil(Fraction(3, 5) * early.hypertree_weight) < whole.lower_bound


def test_repeated_local_search_ends_where_no_key_path_has_a_shorter_replacement():
    rng = random.Random(3)
    for _ in range(20):
        G = sparse_graph(rng, 60)
        terminals = set(rng.sample(list(G), 12))
        links = [(G[u][v]["weight"], u, v) for u, v in nx.dfs_edges(G)]
        start = network.without_bare_branches(links, terminals)
        end = start
        while (better := improve.improve(network_of(G), terminals, end)) != end:
            end = better
        tree = nx.Graph(link[1:] for link in end)
        assert nx.is_tree(tree)
        assert terminals <= set(tree)
        assert network.total_length(end) < network.total_length(start)
        for edge in tree.edges:
            cut = [link for link in end if set(link[1:]) != set(edge)]
            cut = network.without_bare_branches(cut, terminals | {v for v in tree if tree.degree[v] > 2})
            parts = nx.Graph(link[1:] for link in cut)
            parts.add_nodes_from(v for v in tree if v in terminals or tree.degree[v] > 2)
            one, other = nx.connected_components(parts)
            distance = nx.multi_source_dijkstra_path_length(G, one)
            assert min(map(distance.get, other)) == network.total_length(end) - network.total_length(cut)


STAR = [(3, 0, 3), (3, 1, 3), (3, 2, 3)]


@pytest.mark.parametrize(
    ("start", "other", "terminals", "best"),
    [
        pytest.param([(5, 0, 1)], [(1, 0, 2), (1, 2, 3), (1, 3, 1)], {0, 1}, 3, id="key-path exchange"),
        pytest.param([(5, 0, 1), (5, 1, 2)], STAR, {0, 1, 2}, 9, id="insertion"),
        pytest.param(STAR, [(2, 0, 4), (2, 4, 1), (2, 1, 5), (2, 5, 2)], {0, 1, 2}, 8, id="removal"),
    ],
)
def test_each_move_of_the_local_search_finds_what_the_others_miss(start, other, terminals, best):
    links = start + other
    graph = network.Network(6, [link[1:] for link in links], [link[0] for link in links], Control())
    assert network.total_length(improve.improve(graph, terminals, start)) == best


def test_published_optima_lie_between_the_bound_and_the_tree(data_dir):
    answers = json.loads((data_dir / "steiner" / "answers.json").read_text())
    small = {name: answer for name, answer in answers.items() if answer["edges"] <= 300}
    assert small
    for name, answer in small.items():
        G = mp.read_graph(data_dir / "steiner" / name)
        result = solved(G, G.graph["terminals"])
        assert result.lower_bound <= answer["optimum"] <= result.weight <= answer["networkx_mehlhorn_weight"]
