"""Matroids against their definitions."""

import pickle
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import sympy
from graph_samples import assert_proved_infeasible, exact, random_weights, subsets
from matroid_samples import (
    FIELDS,
    Numbered,
    columns_are_independent,
    random_matroid,
)

import matroid_parity as mp
from matroid_parity import Matroid
from matroid_parity._applications.intersection import IntersectionQuestion
from matroid_parity._base.control import Control


def some_elements(rng, most):
    return rng.sample(
        ["p", "q", 0, 1, (0, 1), (1, 0), None, 2.5], max(rng.randint(0, most), rng.randint(0, most))
    )


def weigh(weights, elements):
    return sum(exact(weights[element]) for element in elements)


@pytest.mark.parametrize("seed", range(150))
def test_operations_queries_and_the_matrix(seed):
    rng = random.Random(seed)
    elements = some_elements(rng, 6)
    M, m = random_matroid(rng, elements, rng.choice(FIELDS))
    M = pickle.loads(pickle.dumps(M))
    assert M.elements == tuple(elements)
    assert M.rank() == m.rank(elements)
    problem = mp.Problem.from_matroid(M, [(element, element) for element in elements])
    for S in subsets(elements):
        columns = [2 * elements.index(element) for element in S]
        assert columns_are_independent(problem, columns) == (frozenset(S) in m.independent)
    for _ in range(4):
        S = rng.sample(elements, rng.randint(0, len(elements)))
        assert M.rank(S) == m.rank(S)
        assert M.is_independent(S) == (frozenset(S) in m.independent)


@pytest.mark.parametrize("seed", range(60))
def test_intersection(seed):
    rng = random.Random(seed)
    elements, field = some_elements(rng, 6), rng.choice(FIELDS)
    A, a = random_matroid(rng, elements, field, depth=1)
    B, b = random_matroid(rng, rng.sample(elements, len(elements)), field, depth=1)
    weights = dict(zip(elements, random_weights(rng, len(elements)), strict=True))

    def check(solve, allowed, best):
        if not allowed:
            return assert_proved_infeasible(solve, "no common base|no set of 2 elements")
        result = solve()
        mp.verify(result.problem, result)
        assert frozenset(result.elements) in allowed
        assert (
            exact(result.weight)
            == weigh(weights, result.elements)
            == best(weigh(weights, S) for S in allowed)
        )

    common = a.independent & b.independent
    check(lambda: mp.max_weight_common_independent_set(A, B, weights), common, max)
    check(
        lambda: mp.max_weight_common_independent_set(A, B, weights, size=2),
        {S for S in common if len(S) == 2},
        max,
    )
    check(lambda: mp.min_weight_common_base(A, B, list(weights.values())), a.bases() & b.bases(), min)


@pytest.mark.parametrize("seed", range(40))
def test_pairs(seed):
    rng = random.Random(seed)
    elements = list(range(rng.randint(1, 6)))
    M, m = random_matroid(rng, elements, rng.choice(FIELDS), depth=1)
    pairs = [rng.choices(elements, k=2) for _ in range(rng.randint(0, 7))]
    weights = random_weights(rng, len(pairs))
    taken = {
        lines: frozenset(e for line in lines for e in pairs[line]) for lines in subsets(range(len(pairs)))
    }
    allowed = [lines for lines, S in taken.items() if len(S) == 2 * len(lines) and S in m.independent]
    solution = mp.max_weight_parity_set(mp.Problem.from_matroid(M, pairs, weights))
    assert solution.lines in allowed
    assert exact(solution.weight) == max(weigh(weights, lines) for lines in allowed)


@pytest.mark.parametrize("seed", range(60))
def test_disjoint_bases(seed):
    rng = random.Random(seed)
    elements, k = some_elements(rng, 7), rng.choice([0, 1, 2, 2, 2, 3])
    M, m = random_matroid(rng, elements, rng.choice(FIELDS), depth=1)
    weights = dict(zip(elements, random_weights(rng, len(elements)), strict=True))
    bases, unions = m.bases(), {frozenset()}
    for _ in range(k):
        unions = {union | base for union in unions for base in bases if union.isdisjoint(base)}
    if not unions:
        return assert_proved_infeasible(
            lambda: mp.min_weight_disjoint_bases(M, k, weights), f"no {k} disjoint"
        )
    result = mp.min_weight_disjoint_bases(M, k, weights)
    mp.verify(result.problem, result)
    used = [element for base in result.bases for element in base]
    assert (
        len(result.bases) == k and set(map(frozenset, result.bases)) <= bases and len(set(used)) == len(used)
    )
    assert exact(result.weight) == weigh(weights, used) == min(weigh(weights, union) for union in unions)


@pytest.mark.parametrize(
    ("field", "size", "chosen"),
    [
        (None, 3, 2),
        (None, 7, 7),
        (None, 8, 11),
        (2, 7, 8),
        (2, 8, 16),
        (3, 8, 9),
        (4, 8, 16),
        (8, 7, 8),
        (7, 7, 7),
    ],
)
def test_the_field_is_just_large_enough(field, size, chosen):
    rank = min(3, size - 1)
    lone = [Matroid.linear([[1]], ["lone"], field=field)] if field else []
    M = Matroid.direct_sum(Matroid.uniform(range(size), rank), *lone)
    problem = mp.Problem.from_matroid(M, [(element, element) for element in range(size)])
    assert problem.field.order == chosen
    assert all(columns_are_independent(problem, S) for S in combinations(range(0, 2 * size, 2), rank))


def test_a_matrix_keeps_its_dependencies_in_a_larger_field():
    matrix = [[1, 2, 2, 3, 3, 1], [2, 3, 1, 2, 3, 1]]  # over GF(4), three pairs of parallel columns
    A, B = Matroid.linear(matrix, field=4), Matroid.uniform(range(6), 2)
    result = mp.max_weight_common_independent_set(A, B, [9, 8, 1, 2, 3, 4])
    assert (result.elements, result.problem.field.order) == ((0, 5), 16)


def test_number_types():
    triangle = Matroid.graphic([(0, 1), (1, 2), (0, 2), (2, 3), (0, 3)])
    free = Matroid.linear(np.eye(5, dtype=int), triangle.elements, field=Numbered)
    assert mp.max_weight_common_independent_set(triangle, free, [5, 5, 5, 1, 0]).weight == 11
    assert mp.max_weight_common_independent_set(triangle.dual(), free).weight == 2
    with pytest.raises(
        mp.InvalidInput, match="5 elements needs a larger characteristic than that of Numbered"
    ):
        mp.max_weight_common_independent_set(Matroid.uniform(free.elements, 2), free)
    x = sympy.Symbol("x")
    M = Matroid.linear([[1, x, x, 0], [x, x**2, 1, 1]], field=sympy.QQ.frac_field(x))
    M = pickle.loads(pickle.dumps(M.contract([0]).dual()))
    assert mp.min_weight_disjoint_bases(M, 1, [1, 2, 3]).bases == ((1, 2),)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("order", [1, -1])
def test_an_edge_is_named_either_way_round(kind, order):
    G = kind(["ab", "bc", "ca"])
    turned = [(v, u, *key) for u, v, *key in G.edges]
    M, P = Matroid.graphic(G), Matroid.partition(dict(zip(turned, "xxy", strict=True)))
    assert not M.is_independent(turned) and M.rank([turned[0], M.elements[0]]) == 1
    assert M.dual().contract(turned[:1]).delete(turned[1:2]).elements == M.elements[2:]
    for names in (turned, M.elements):
        weights = dict(zip(names, [2, 1, 5], strict=True)) | {"no element": 0}
        result = mp.min_weight_common_base(*[M, P][::order], weights)
        assert (result.elements, result.weight) == ([M, P][::order][0].elements[1:], 6)


def test_opposite_arcs_are_two_elements():
    M = Matroid.graphic(nx.DiGraph(["ab", "ba", "bc"]))
    assert M.rank([("a", "b"), ("b", "a")]) == 1
    with pytest.raises(mp.InvalidInput, match="not an element"):
        M.rank([("c", "b")])


def test_a_matrix_beside_a_matroid_takes_its_field():
    triangle = [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
    assert mp.max_weight_common_independent_set(triangle, Matroid.uniform(range(3), 3)).weight == 3
    assert mp.max_weight_common_independent_set(triangle, Matroid.linear(np.eye(3), field=2)).weight == 2


def test_a_series_is_a_mapping():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame({"block": list("xxy"), "weight": [1.5, 2.5, 4]}, index=[2, 0, 1])
    A, B = Matroid.uniform(range(3), 2), Matroid.partition(table.block, pandas.Series({"x": 1, "y": 0}))
    assert mp.max_weight_common_independent_set(A, B, table.weight).elements == (0,)


PATH, OVER_2, OVER_3 = Matroid.graphic(["ab", "bc"]), *(Matroid.linear([[1]], field=p) for p in (2, 3))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Matroid([1, 2]), "Matroid.graphic"),
        (lambda: Matroid.graphic([(1, 2, 3)]), "two nodes"),
        (lambda: Matroid.graphic(["ab", "ab"]), "given twice"),
        (lambda: Matroid.partition([[1, 2], [3]]), "blocks must be a mapping"),
        (lambda: Matroid.partition({"x": [1, 2]}), "the name of its block"),
        (lambda: Matroid.partition({1: "x"}, {"y": 1}), "no capacity for block 'x'"),
        (lambda: Matroid.partition({1: "x"}, {"x": 1.5}), "capacity of block 'x' must be an integer"),
        (lambda: Matroid.uniform("ab", -1), "rank must be an integer, at least 0"),
        (lambda: Matroid.uniform([[]], 1), "not hashable"),
        (lambda: Matroid.linear([[1, 2]], ["a"]), "2 columns, but there are 1 elements"),
        (lambda: Matroid.direct_sum(PATH, PATH), "given twice"),
        (lambda: Matroid.direct_sum(PATH, Matroid.graphic(["ba"])), "given twice"),
        (lambda: Matroid.direct_sum([PATH]), "must be a Matroid"),
        (lambda: Matroid.direct_sum(OVER_2, Matroid.linear([[1]], ["a"])), r"GF\(2\).* over Q"),
        (lambda: PATH.delete(["a"]), "'a' is not an element"),
        (lambda: mp.min_weight_common_base(OVER_2, OVER_3), r"GF\(2\).*GF\(3\)"),
        (lambda: mp.min_weight_common_base(PATH, Matroid.graphic(["ab"])), r"only A has \('b', 'c'\)"),
        (lambda: mp.min_weight_common_base(Matroid.graphic(["ab"]), PATH), r"only B has \('b', 'c'\)"),
        (
            lambda: mp.min_weight_common_base(PATH, PATH, {("a", "b"): 1}),
            r"none for the element \('b', 'c'\)",
        ),
        (
            lambda: mp.min_weight_disjoint_bases(PATH, 1, {("a", "b"): 1, ("b", "a"): 2}),
            "one edge, but differ",
        ),
        (lambda: mp.min_weight_disjoint_bases(OVER_2, 1, {0: "x"}), "element 0: a weight"),
        (lambda: mp.min_weight_disjoint_bases(nx.path_graph(2), 1), "M must be a Matroid"),
        (lambda: mp.min_weight_disjoint_bases(PATH, 10**12), "past the limit"),
        (
            lambda: mp.Problem.from_matroid(
                Matroid.uniform(range(40_000), 20_000), np.arange(40_000).reshape(-1, 2)
            ),
            "past the limit",
        ),
        (lambda: mp.Problem.from_matroid([[1]], []), "M must be a Matroid"),
        (lambda: mp.Problem.from_matroid(OVER_2, [(0, 1)]), "pair 0: 1 is not an element"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mp.InvalidInput, match=message):
        call()


def test_the_matrix_of_a_dual_is_made_within_the_time_limit():
    M = Matroid.graphic(nx.complete_graph(5))
    question = IntersectionQuestion(M, M.dual(), None, None, mp.Objective())
    with pytest.raises(mp.TimeLimit):
        question.pose(Control(1e-9))
