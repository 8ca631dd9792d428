"""Large capacities, which are solved in rounds, and matching within a matroid."""

import dataclasses
import hashlib
import pickle
import random
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest
from graph_samples import all_edges, assert_proved_infeasible, certified, exact, random_weights, subsets
from matroid_samples import FIELDS, random_matroid

import matroid_parity as mp
from matroid_parity import Matroid
from matroid_parity._applications.intersection import IntersectionQuestion
from matroid_parity._applications.matroids import model
from matroid_parity._applications.matroids.parts import Partition
from matroid_parity._applications.matroids.question import Centre
from matroid_parity._applications.matroids.stand_ins import StandIns
from matroid_parity._base.control import Control


def in_rounds(monkeypatch, always=True):
    monkeypatch.setattr(model, "_DENSER", 0)
    monkeypatch.setattr(model, "_FEW_ENTRIES", 0 if always else 10**9)


def some_rules(rng, names):
    some = rng.sample(names, min(len(names), rng.choice([0, 0, 1, 2, 3, 4])))
    cut = rng.randint(0, len(some))
    return {"require": some[:cut], "forbid": some[cut:]}


def check_best(solve, field, allowed, weights, best, size, rules):
    allowed = [S for S in allowed if set(rules["require"]) <= S and S.isdisjoint(rules["forbid"])]
    size = max(map(len, allowed), default=0) if size == "max" else size
    totals = {S: sum(exact(weights[item]) for item in S) for S in allowed if size in (None, len(S))}
    if not totals:
        return assert_proved_infeasible(solve)
    result = certified(solve())
    assert exact(result.weight) == totals[frozenset(getattr(result, field))] == best(totals.values())


def blocks_or_any(rng, elements, field):
    if rng.random() < 0.5:
        M, plain = random_matroid(rng, elements, field, depth=1)
        return M, plain.independent
    blocks, limits = {e: rng.choice("xxxy") for e in elements}, {b: rng.randint(1, 4) for b in "xy"}
    fits = (S for S in subsets(elements) if all([*map(blocks.get, S)].count(b) <= limits[b] for b in "xy"))
    return Matroid.partition(blocks, limits), set(map(frozenset, fits))


@pytest.mark.parametrize("seed", range(60))
def test_intersection_in_rounds(seed, monkeypatch):
    in_rounds(monkeypatch)
    rng = random.Random(seed)
    elements, field = list(range(rng.choice([0, 5, 7, 7]))), rng.choice(FIELDS)
    (A, a), (B, b) = (blocks_or_any(rng, rng.sample(elements, len(elements)), field) for _ in "AB")
    weights, rules = dict(enumerate(random_weights(rng, len(elements)))), some_rules(rng, elements)
    for size in (None, "max", rng.randint(0, 5)):
        check_best(
            lambda size=size: mp.max_weight_common_independent_set(A, B, weights, size=size, **rules),
            *("elements", a & b, weights, max, size, rules),
        )
    rank = max(map(len, a | b))
    solve = lambda: mp.min_weight_common_base(A, B, weights, **rules)  # noqa: E731
    check_best(solve, "elements", a & b, weights, min, rank, rules)


@pytest.mark.parametrize("seed", range(100))
def test_within_against_brute_force(seed, monkeypatch):
    in_rounds(monkeypatch, always=seed % 3)
    rng = random.Random(seed)
    nodes = list(range(rng.choice([0, 4, 5, 6, 7, 7])))
    M, independent = blocks_or_any(rng, rng.sample(nodes, len(nodes)), rng.choice(FIELDS))
    G = nx.empty_graph(nodes[: len(nodes) - (seed % 5 == 0)], nx.MultiGraph)
    for weight in random_weights(rng, rng.randint(3, 10) * bool(nodes)):
        G.add_edge(*rng.choices(list(G), k=2), weight=weight)
    weights, allowed = nx.get_edge_attributes(G, "weight"), []
    for edges in (some for size in range(4) for some in combinations(all_edges(G), size)):
        ends = frozenset(node for edge in edges for node in edge[:2])
        allowed += [frozenset(edges)] * (len(ends) == 2 * len(edges) and ends in independent)
    rules = some_rules(rng, all_edges(G))
    for size in (None, "max", rng.randint(0, 3)):
        function, best = rng.choice([(mp.max_weight_matching, max), (mp.min_weight_matching, min)])
        solve = lambda: function(G, size=size, within=M, **rules)  # noqa: B023, E731
        check_best(solve, "edges", allowed, weights, best, size, rules)
    solve = lambda: mp.min_weight_perfect_matching(G, within=M, **rules)  # noqa: E731
    check_best(solve, "edges", allowed, weights, min, len(G) / 2, rules)


@pytest.mark.parametrize("seed", range(12))
def test_rounds_agree_with_blocks_that_are_written_out(seed, monkeypatch):
    rng = random.Random(seed)
    G = nx.gnm_random_graph(60, 150, seed=seed)
    weights = {edge: rng.randint(1, rng.choice([2, 1000])) * (1 + sum(edge) // 40) for edge in G.edges}
    nx.set_edge_attributes(G, weights, "weight")
    on_edges = Matroid.partition({edge: sum(edge) * (seed % 4) % 5 for edge in G.edges}, rng.randint(5, 25))
    on_nodes = Matroid.partition({node: node % (1 + seed % 3) for node in G}, rng.randint(3, 19))
    few = Matroid.uniform(G.edges, 70)
    found = []
    for always in (True, False):
        in_rounds(monkeypatch, always)
        results = [
            mp.max_weight_common_independent_set(Matroid.graphic(G), on_edges, weights),
            mp.max_weight_common_independent_set(on_edges, few, weights, size="max"),
            mp.min_weight_disjoint_bases(few, 2, weights),
            mp.max_weight_matching(G, within=on_nodes),
            mp.min_weight_matching(G, within=on_nodes),
        ]
        assert {result.problem.field.order == 2 for result in results} == {always}
        found.append([certified(pickle.loads(pickle.dumps(result))).weight for result in results])
    assert found[0] == found[1]


@pytest.mark.parametrize(("count", "capacity"), [(3, 2), (4, 2), (5, 2), (9, 2), (12, 3), (9, 4), (10, 8)])
@pytest.mark.parametrize("exchanges", [1, 2])
def test_stand_ins_allow_all_that_the_proof_needs_and_never_too_many(count, capacity, exchanges):
    block = Partition(np.zeros(count, dtype=np.int64), np.array([capacity]))
    stand_ins = StandIns([block], np.arange(0))
    stand_ins.absorb(np.arange(count), pooled=exchanges == 1)
    ports = stand_ins.parts[0].blocks.tolist()
    links = [(ports[element], -duty) for element, duty in stand_ins.elements.reshape(-1, 2)]
    assert len(set(ports)) - stand_ins.duties == capacity
    for chosen in combinations(range(count), capacity):
        if sum(element >= capacity for element in chosen) <= exchanges:
            taken = {ports[element] for element in chosen}
            left = nx.Graph(link for link in links if link[0] not in taken)
            matching = nx.bipartite.maximum_matching(left, [node for node in left if node < 0])
            assert (len(taken), len(matching)) == (capacity, 2 * stand_ins.duties)


@pytest.mark.parametrize("seed", range(8))
def test_a_solver_agrees_with_new_solves(seed, monkeypatch):
    in_rounds(monkeypatch)
    rng = random.Random(seed)
    G = nx.gnm_random_graph(7, 10, seed=seed)
    weights = {edge: rng.randint(-1, 5) for edge in G.edges}
    nx.set_edge_attributes(G, weights, "weight")
    nodes = Matroid.uniform(G, 5) if seed % 4 else Matroid.graphic({v: rng.sample("abcdef", 2) for v in G})
    forests, three = Matroid.graphic(G), Matroid.uniform(G.edges, 3)
    if seed % 2:
        result = mp.max_weight_common_independent_set(forests, three, weights)
        answers = [S for S in subsets(G.edges) if len(S) <= 3 and forests.is_independent(S)]
    else:
        result = mp.max_weight_matching(G, within=nodes)
        answers = [S for S in subsets(G.edges) if nodes.rank(sum(S, ())) == 2 * len(S)]
    totals = {S: sum(map(weights.get, S)) for S in answers}
    solver, edge = mp.Solver(result), next(iter(weights))
    best = [certified(found).weight for found in islice(solver.ranked(), 8)]
    assert best == sorted(totals.values(), reverse=True)[:8]
    best_with, best_without = (
        max((w for S, w in totals.items() if (edge in S) == held), default=-np.inf) for held in (1, 0)
    )
    assert weights[edge] + best_without - best_with in solver.weight_range(edge)
    solver.forbid(edge)
    assert certified(solver.solve()).weight == best_without
    solver.require(*G.edges)
    assert_proved_infeasible(solver.solve)
    solver.release(*G.edges)
    solver.set_weight(edge, weights[edge] + 50)
    assert certified(solver.solve()).weight == max(best_with + 50, best_without)


def crowded():
    """The heaviest elements exclude each other, so the first favourites are poor."""
    weights = list(range(400, 0, -1))
    A = Matroid.partition({e: e // 4 if e < 300 else e for e in range(400)})
    return IntersectionQuestion(A, Matroid.uniform(range(400), 60), weights, None, mp.Objective(True, "any"))


def test_the_problem_does_not_grow_with_the_capacity():
    result = certified(crowded().solve(Control()))
    assert result.elements == tuple(range(0, 240, 4))
    assert len(result.problem._columns.values) < 5 * 400


def test_a_round_proves_nothing_unless_its_answer_is_its_centre():
    question = crowded()._around(Centre(np.arange(0)))
    posed = question.pose(Control())
    result = question.answer(posed, question.search(posed, Control()), Control())
    assert result.elements != tuple(range(0, 240, 4))
    with pytest.raises(mp.InvalidCertificate, match="another answer"):
        mp.verify(result.problem, result)


def test_an_infeasible_round_does_not_prove_the_question_infeasible():
    """Some of the few elements that are not loops share a port at first."""
    A = Matroid.partition({e: e for e in range(900)}, {e: int(e % 30 == 0) for e in range(900)})
    question = IntersectionQuestion(A, Matroid.uniform(range(900), 30), None, None, mp.Objective(True, 30))
    assert certified(question.solve(Control())).elements == tuple(range(0, 900, 30))
    question = question.recall({"centre": []})
    with pytest.raises(mp.Infeasible) as raised:
        question.search(question.pose(Control()), Control())
    with pytest.raises(mp.InvalidCertificate, match="far from its centre"):
        question.confirm([raised.value.certificate], Control())


def test_a_stored_centre_is_not_trusted():
    question = crowded().but(objective=mp.Objective(True, 61))
    with pytest.raises(mp.Infeasible) as raised:
        question.solve(Control())
    proof, witness = raised.value.certificate, raised.value.problem._origin.question.witness()
    with pytest.raises(mp.Infeasible):
        question.recall(witness).confirm([proof], Control())
    for forged in ({"short": [0, 1]}, {"short": [400]}, {"centre": [True]}, {"short": 1}, [], {}):
        with pytest.raises(mp.InvalidCertificate, match="witness"):
            question.recall(forged).confirm([proof], Control())
    with pytest.raises(mp.InvalidCertificate, match="falls short"):
        question.but(objective=mp.Objective(True, 60)).recall(witness).confirm([proof], Control())


@pytest.mark.parametrize(
    "M",
    [
        Matroid.partition({0: "x", 1: "y", 2: "z", 3: "x"}),
        Matroid.graphic({0: "ab", 1: "bc", 2: "cd", 3: "ab"}),
        Matroid.linear([[1, 0, 0, 2], [0, 1, 0, 0], [0, 0, 1, 0]]),
    ],
)
@pytest.mark.parametrize(
    "forged", [{"edges": ((0, 3),)}, {"edges": ((0, 1), (2, 3))}, {"edges": ()}, {"weight": 2}]
)
def test_a_forged_matching_is_rejected(M, forged):
    result = certified(mp.max_weight_matching(nx.cycle_graph(4), within=M))
    with pytest.raises(mp.InvalidCertificate, match="result"):
        mp.verify(result.problem, dataclasses.replace(result, **forged))


def test_the_matrix_is_stored_once():
    matrix = np.random.default_rng(1).integers(1, 101, (20, 40))
    result = certified(mp.max_weight_matching(np.ones((40, 40)), within=Matroid.linear(matrix, field=101)))
    assert len(result.edges) == 10
    assert len(result.problem._columns.values) == matrix.size + 2 * 780 + 3 * 40


@pytest.mark.parametrize(
    ("G", "within", "message"),
    [
        (nx.path_graph(3), Matroid.uniform([0, 1], 2), "within: 2 is not an element"),
        (nx.path_graph(3), {0: 1}, "within must be a Matroid"),
        (nx.Graph([((1, 2), (2, 1))]), Matroid.graphic([(1, 2)]), "are one element"),
    ],
)
def test_within_needs_an_element_for_each_node(G, within, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.max_weight_matching(G, within=within)


@pytest.mark.parametrize(("pooled", "digest"), [(False, "a3ccd87684a8"), (True, "1525bb9b886c")])
def test_stored_certificates_find_the_same_ties(pooled, digest):
    stand_ins = StandIns([Partition(np.arange(200) % 7 // 2, np.array([9, 40, 1, 26]))], np.arange(0))
    stand_ins.absorb(np.arange(200) * 37 % 200, pooled=pooled)
    layout = stand_ins.parts[0].blocks.tolist(), stand_ins.elements.tolist()
    assert hashlib.sha256(repr(layout).encode()).hexdigest()[:12] == digest
