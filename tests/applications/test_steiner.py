import copy
import itertools
import json
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import matroid_parity as mp
from matroid_parity._applications.shared.graph import Graph
from matroid_parity._applications.steiner import search, tree
from matroid_parity._applications.steiner.checks import proved_bound
from matroid_parity._applications.steiner.hypertree import hypertree_lines
from matroid_parity._applications.steiner.plain import network, triples
from matroid_parity._applications.steiner.splitting import split
from matroid_parity._applications.steiner.witness import Moats
from matroid_parity._base import control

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


def solved(G, terminals, **keywords):
    """The answer, once it is seen to be a tree that joins the terminals and weighs what it says."""
    before = copy.deepcopy(G)
    result = mp.steiner_tree(G, terminals, **keywords)
    assert nx.utils.graphs_equal(G, before)
    assert result.guaranteed
    assert 3 * exact(result.hypertree_weight) <= 5 * exact(result.lower_bound)
    return valid(G, terminals, result)


def valid(G, terminals, result):
    mp.verify(result.problem, result)
    found = nx.MultiGraph([edge[:2] for edge in result.edges])
    if len(set(terminals)) > 1:
        assert nx.is_tree(found)
        assert {node for node, degree in found.degree if degree == 1} <= set(terminals) <= set(found)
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
    "at the end of 128 bits": lambda rng: 2**111 + rng.randint(0, 3),
    "past the range of floats": lambda rng: rng.choice([1, 2, 10**400]),
    "fractions": lambda rng: Fraction(rng.randint(5, 20), rng.randint(3, 7)),
}


def use_the_last_resort(monkeypatch):
    def only_all(self, search, control):
        yield self._hypertree(search, None, None, control)

    monkeypatch.setattr(tree.SteinerQuestion, "_hypertrees", only_all)


@pytest.fixture(params=["compiled", "plain"])
def pruning(request, monkeypatch):
    """The compiled loops choose the pieces, or the last resort does."""
    if request.param == "plain":
        use_the_last_resort(monkeypatch)


@pytest.mark.parametrize("kind", LENGTHS)
def test_pruning_keeps_the_cheapest_hypertree_and_the_bounds_hold(kind, pruning, monkeypatch):
    rng = random.Random(kind)
    for _ in range(20):
        monkeypatch.setattr(triples, "_CHUNK", rng.choice([3, 1000]))
        monkeypatch.setattr(network, "_SCIPY_OVERHEAD", rng.choice([1, 2, 100]))
        G, terminals = random_instance(rng, LENGTHS[kind])
        result = solved(G, terminals)
        best = optimum(G, terminals)
        assert result.hypertree_weight == result.solution.weight == three_restricted(G, terminals)
        assert result.lower_bound <= best <= result.weight
        assert result.optimal == (result.lower_bound == result.weight)
        assert result.optimal or len(terminals) > 3


def grouped_instance(rng, unit, count=14):
    """Terminals hang from a grid by long edges, so that nearly all triples gain, and many of them tie."""
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5), count)
    nx.set_edge_attributes(G, {edge: unit * rng.randint(0, 2) for edge in G.edges}, "weight")
    for terminal in range(count):
        for node in rng.sample(range(count, count + 25), rng.randint(1, 3)):
            G.add_edge(terminal, node, weight=unit * rng.choice([3, 9, 10]))
    return G, list(range(count))


@pytest.mark.parametrize("unit", [1, 10**20])
def test_pruning_among_many_triples_agrees_with_a_hypertree_on_all_of_them(unit, pruning):
    rng = random.Random(unit)
    for _ in range(4):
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


@pytest.mark.parametrize("effort", [-1, math.nan, math.inf, "much", None])
def test_a_bad_effort_is_named(effort):
    with pytest.raises(mp.InvalidInput, match="effort must be"):
        mp.steiner_tree(nx.path_graph(2), [0, 1], effort=effort)


@pytest.mark.parametrize(
    ("limit", "what"), [("MAX_STEINER_TRIPLES", "triples"), ("MAX_STEINER_LEGS", "paths")]
)
def test_the_last_resort_refuses_too_much_to_choose_from(limit, what, monkeypatch):
    use_the_last_resort(monkeypatch)
    monkeypatch.setattr(triples, limit, 5)
    with pytest.raises(mp.InvalidInput, match=f"{what} .* past the limit of 5"):
        mp.steiner_tree(nx.star_graph(9), range(1, 10))


def test_the_limit_on_triples_applies_after_pruning(monkeypatch):
    use_the_last_resort(monkeypatch)
    G, terminals = grouped_instance(random.Random(0), 1, count=30)
    result = solved(G, terminals)
    monkeypatch.setattr(triples, "_CHUNK", 50)
    monkeypatch.setattr(triples, "MAX_STEINER_TRIPLES", 600)
    assert solved(G, terminals).hypertree_weight == result.hypertree_weight
    monkeypatch.setattr(triples, "_RIVALS", 0)
    with pytest.raises(mp.InvalidInput, match="limit of 600"):
        mp.steiner_tree(G, terminals)


@pytest.mark.parametrize("length", [1, 2])
def test_a_star_of_thousands_needs_few_triples(length):
    rays = 2500
    G = nx.Graph((max(0, node - rays), node) for node in range(1, rays * length + 1))
    result = solved(G, [node for node in G if G.degree[node] == 1])
    assert result.weight == result.lower_bound == rays * length
    assert len(result.problem.lines) < 6 * rays


def even_cube(dimension):
    G = nx.hypercube_graph(dimension)
    return G, [node for node in G if sum(node) % 2 == 0]


def test_more_effort_finds_a_lighter_tree_and_equal_effort_the_same():
    G, terminals = even_cube(7)
    hasty, usual = (solved(G, terminals, effort=effort) for effort in (0, 1))
    assert hasty.weight > usual.weight == 77  # the published optimum of SteinLib's hc7u
    assert mp.steiner_tree(G, terminals) == usual


def test_too_narrow_a_choice_of_pieces_is_widened_until_the_guarantee_holds(monkeypatch):
    widenings = []

    def pairs_alone(self, widening):
        widenings.append(widening)
        return self.links, self.links.triples

    monkeypatch.setattr(search.Search, "pieces", pairs_alone)
    G, terminals = nx.star_graph(21), range(1, 22)
    assert solved(G, terminals).hypertree_weight <= 35  # by splitting the tree
    assert widenings == [1, 16]

    pairs = search.Search(Graph(G), list(terminals), 1, control.Control()).links
    monkeypatch.setattr(tree, "split", lambda edges, terminals: (pairs, pairs.triples))
    assert solved(G, terminals).hypertree_weight == 30  # by the last resort

    monkeypatch.setattr(triples, "MAX_STEINER_LEGS", 5)
    spared = valid(G, terminals, mp.steiner_tree(G, terminals))
    assert spared.optimal and spared.hypertree_weight == 40


def test_the_hypertree_of_a_large_binary_tree_is_within_five_thirds_of_the_bound(monkeypatch):
    monkeypatch.delattr(tree, "all_pieces")  # which takes minutes on a few times as many leaves
    G = nx.balanced_tree(2, 11)
    assert solved(G, [node for node in G if G.degree(node) == 1]).optimal


@pytest.mark.parametrize("kind", ["ties and zeros", "all equal", "spread", "past the range of floats"])
def test_any_tree_splits_into_pieces_within_five_thirds_of_it(kind):
    rng = random.Random(kind)
    for _ in range(25):
        count, fan = rng.randint(2, 60), rng.choice([2, 2, 3, 50, None])
        parents = {node: (node - 1) // fan if fan else rng.randrange(node) for node in range(1, count)}
        edges = [(parent, node, LENGTHS[kind](rng)) for node, parent in parents.items()]
        G = graph_of(count, edges)
        terminals = [node for node in G if G.degree(node) == 1 or rng.random() < 0.1]
        pieces, centres = split(edges, terminals)
        distance = dict(nx.all_pairs_dijkstra_path_length(G))
        for (x, y), cost in zip(pieces.pairs.reshape(-1, 2), pieces.pair_costs, strict=True):
            assert cost == distance[terminals[x]][terminals[y]]
        for ends, centre, cost in zip(
            pieces.triples.reshape(-1, 3), centres, pieces.triple_costs, strict=True
        ):
            assert cost == sum(distance[centre][terminals[end]] for end in ends)
        problem = hypertree_lines(pieces, len(terminals), 1).cheapest_base(None).problem
        assert 3 * mp.min_weight_parity_base(problem).weight <= 5 * sum(length for *_, length in edges)


@pytest.mark.parametrize("kind", LENGTHS)
def test_dives_alone_find_the_lightest_tree_of_a_small_graph(kind):
    rng = random.Random(kind)
    for seed in range(10):
        G = nx.MultiGraph(nx.gnm_random_graph(13, 28, seed=rng))
        nx.add_path(G, range(13))
        nx.set_edge_attributes(G, {edge: LENGTHS[kind](rng) for edge in G.edges}, "weight")
        graph, terminals = Graph(G, "weight"), list(range(0, 13, 2))
        compiled = search.Network(graph, terminals, 1, control.Control())
        first = compiled.span()
        if first.weight:
            found = compiled.span(compiled.loops.dive(first.nodes, first.weight, 10**7, 30, seed))
            best = optimum(G, terminals) * graph.weights.denominator
            assert best <= found.weight <= best + best // 2**30  # dives round the lengths


def test_a_long_path_needs_no_recursion():
    assert solved(nx.path_graph(3000), [0, 1500, 2999]).weight == 2999


def run_out_of_time(monkeypatch):
    """From now on each deadline that is set has passed."""
    monkeypatch.setattr(control, "time", SimpleNamespace(monotonic=lambda: math.inf))


PHASES = ["first descent", "lower bound", "triples", "pruning", "augment", "decoding", "local search"]


@pytest.mark.parametrize("phase", ["shortest paths", *PHASES])
def test_time_that_runs_out_after_the_first_tree_leaves_the_best_one(phase, monkeypatch):
    seen = []

    def watch(step):
        assert 0 <= step.done <= step.total
        seen.append(step.phase)
        if step.phase == phase:
            run_out_of_time(monkeypatch)

    G, terminals = even_cube(6)
    with pytest.raises(mp.TimeLimit) as caught:
        mp.steiner_tree(G, terminals, time_limit=600, progress=watch)
    assert seen.index(phase) == len(seen) - 1
    best = pickle.loads(pickle.dumps(caught.value)).best
    if phase == "shortest paths":
        assert best is None
    else:
        valid(G, terminals, best)
        assert best.lower_bound <= 39 <= best.weight  # the published optimum of hc6u
        assert best.guaranteed == (3 * best.weight <= 5 * best.lower_bound) == (phase != "first descent")


def test_time_may_run_out_inside_any_compiled_loop(monkeypatch):
    rng = random.Random(5)
    G = sparse_graph(rng, 3000)
    terminals, bounds = rng.sample(list(G), 100), set()
    check = control.Control.check
    for allowed in (2, 4, 7, 8, 9, 10, 11):
        calls = itertools.count()

        def fail_soon(self, calls=calls, allowed=allowed):
            if self.remaining() is not None and next(calls) >= allowed:
                raise mp.TimeLimit
            check(self)

        monkeypatch.setattr(control.Control, "check", fail_soon)
        with pytest.raises(mp.TimeLimit) as caught:
            mp.steiner_tree(G, terminals, time_limit=600)
        bounds.add(valid(G, terminals, caught.value.best).lower_bound)
    assert len(bounds) > 1


def test_other_problems_leave_no_best_answer():
    with pytest.raises(mp.TimeLimit) as caught:
        mp.max_weight_matching(nx.path_graph(4), time_limit=0)
    assert caught.value.best is None


def sparse_graph(rng, count):
    G = nx.connected_watts_strogatz_graph(count, 4, 0.3, seed=rng.randrange(10**6))
    nx.set_edge_attributes(G, {edge: rng.randint(0, 20) for edge in G.edges}, "weight")
    return G


def test_the_bound_is_exact_for_a_path_and_for_a_spanning_tree():
    rng = random.Random(2)
    for _ in range(20):
        G = sparse_graph(rng, 30)
        assert solved(G, [0, 15]).lower_bound == nx.dijkstra_path_length(G, 0, 15)
        assert solved(G, list(G)).lower_bound == nx.minimum_spanning_tree(G).size("weight")


@pytest.mark.parametrize("unit", [1, 10**20, 10**40])
def test_the_search_does_not_depend_on_the_width_of_the_lengths(unit):
    G, terminals = even_cube(6)
    nx.set_edge_attributes(G, unit, "weight")
    assert solved(G, terminals).weight == 39 * unit


def test_a_gap_that_floats_round_away_is_not_called_optimal():
    G, terminals = even_cube(5)
    nx.set_edge_attributes(G, 1e-30, "weight")
    G.add_edge(terminals[0], "far", weight=1.0)
    result = solved(G, [*terminals, "far"])
    assert result.weight == result.lower_bound == 1.0
    assert not result.optimal


def test_published_optima_lie_between_the_bound_and_the_tree(data_dir):
    answers = json.loads((data_dir / "steiner" / "answers.json").read_text())
    small = {name: answer for name, answer in answers.items() if answer["edges"] <= 300}
    assert small
    for name, answer in small.items():
        G = mp.read_graph(data_dir / "steiner" / name)
        result = solved(G, G.graph["terminals"])
        assert result.lower_bound <= answer["optimum"] <= result.weight <= answer["networkx_mehlhorn_weight"]


@pytest.mark.parametrize(
    ("nodes", "depths", "cause"),
    [([1], [-99], "negative depth"), ([0, 0, 0], [1, 1, 1], "repeats its nodes")],
)
def test_malformed_moats_prove_no_bound(nodes, depths, cause):
    """A root that is raised above the rest would otherwise prove 99, where the tree weighs 2."""
    moats = Moats(0, np.array([0, len(nodes)]), np.array(nodes), np.array(depths))
    with pytest.raises(mp.InvalidCertificate, match=cause):
        proved_bound(Graph(nx.star_graph(2)), [1, 2], moats, control.Control())
