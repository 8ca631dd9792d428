"""Matching on arrays, data frames and sparse matrices."""

import pickle
import random
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from graph_samples import check_matching, random_weights
from scipy.spatial.distance import squareform

import matroid_parity as mp

INF, NAN = float("inf"), float("nan")
SOLVERS = [
    (mp.min_weight_matching, INF, {}),
    (mp.min_weight_matching, INF, {"size": None}),
    (mp.max_weight_matching, -INF, {}),
    (mp.max_weight_matching, -INF, {"maxcardinality": True}),
]


def forms(G, absent):
    """The same graph of small integer weights as each kind of table."""
    cells = nx.to_numpy_array(G, nonedge=absent)
    np.fill_diagonal(cells, NAN)
    yield from (cells, np.asfortranarray(cells), cells.astype(np.float32), cells.astype(object))
    yield squareform(cells, checks=False)
    frame = pd.DataFrame(cells)
    yield from (frame, frame.iloc[:, ::-1], frame.iloc[::-1], frame.astype("Float64"))
    stored = nx.to_scipy_sparse_array(G, format="coo")
    yield from (stored, sp.csr_matrix(stored), sp.triu(stored, format="csc"), sp.tril(stored))


@pytest.mark.parametrize("seed", range(16))
def test_every_kind_of_table_gives_the_graph_s_answer(seed):
    rng = random.Random(seed)
    G = nx.gnp_random_graph(rng.randint(2, 9), rng.choice((0.4, 1)), seed=seed)
    G.add_edge(0, 1)
    nx.set_edge_attributes(G, {edge: rng.randint(-3, 5) for edge in G.edges}, "weight")
    solve, absent, options = SOLVERS[seed % len(SOLVERS)]
    expected = solve(G, **options)
    for table in forms(G, absent):
        assert check_matching(G, solve(table, **options)) == expected.weight


@pytest.mark.parametrize("seed", range(14))
def test_cells_of_any_type_are_exact(seed):
    rng, G, cells = random.Random(seed), nx.Graph(), np.full((6, 6), INF, dtype=object)
    pairs = list(nx.gnm_random_graph(6, 12, seed=seed).edges)
    for (u, v), weight in zip(pairs, random_weights(rng, 12), strict=True):
        G.add_edge(u, v, weight=weight)
        cells[u, v] = cells[v, u] = weight
    expected = mp.min_weight_matching(G).weight
    for table in (cells, pd.DataFrame(cells)):
        found = mp.min_weight_matching(table).weight
        assert (found, type(found)) == (expected, type(expected))


def test_a_stored_zero_is_an_edge_and_repeated_entries_add_up():
    matrix = sp.coo_array(([0, 1, 2, 7], ([0, 2, 2, 1], [1, 3, 3, 1])), shape=(4, 4))
    assert mp.min_weight_perfect_matching(matrix) == mp.min_weight_perfect_matching(matrix.T)
    assert repr(mp.min_weight_perfect_matching(matrix)) == "Matching(edges=((0, 1), (2, 3)), weight=3)"
    assert matrix.nnz == 4


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int64, np.uint64])
def test_repeated_entries_do_not_wrap_around(kind):
    top = np.iinfo(kind).max
    half = sp.coo_array((np.array([top, 1, top], kind), ([1, 0, 1], [2, 1, 2])), shape=(3, 3))
    both = sp.coo_array((np.tile(half.data, 2), (np.r_[half.row, half.col], np.r_[half.col, half.row])))
    for matrix in (half, half.T, both):
        result = mp.max_weight_matching(matrix)
        assert (result.edges, result.weight) == (((1, 2),), 2 * top)


def test_a_frame_answers_in_its_labels_and_rounds_no_column():
    big = 2**60
    frame = pd.DataFrame({"c": [big + 1, 1, 0], "a": [0, 2, big + 1], "b": [2.0, INF, 1.0]}, [*"abc"])
    result = mp.max_weight_matching(frame)
    assert result.edges == (("a", "c"),)
    assert big + 1 in result.problem.weights


@pytest.mark.parametrize("table", [np.zeros((0, 0)), np.ones((1, 1)), np.zeros(0), sp.csr_array((3, 3))])
def test_tables_without_edges(table):
    assert mp.min_weight_matching(table).edges == ()


def test_a_result_outlives_changes_to_the_table():
    for table in (np.array([3, 1, 2]), squareform([3, 1, 2]), sp.csr_array(np.triu(squareform([3, 1, 2])))):
        result = mp.min_weight_matching(table)
        (table.data if sp.issparse(table) else table)[...] = 9
        for kept in (result, pickle.loads(pickle.dumps(result))):
            mp.verify(kept.problem, kept)
            assert kept.problem.weights == (3, 1, 2)


def test_without_weights_every_edge_counts_one():
    assert mp.max_weight_matching(np.array([5, -INF, -INF, 7, -INF, -2]), weight=None).weight == 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (np.array([[0, 1], [2, 0]]), "not symmetric: cell (0, 1) is 1, but cell (1, 0) is 2"),
        (np.array([[0, 1], [NAN, 0]]), "cell (1, 0) is NaN"),
        (np.array([1, NAN, 2]), "cell (0, 2): a weight must be finite, or inf for no edge, not nan"),
        (squareform([INF, 1, -INF]), "cell (1, 2): a weight must be finite, or inf for no edge, not -inf"),
        (np.array([INF, 1, "x"], dtype=object), "cell (1, 2): a weight must be a real number"),
        (np.array([[0, 1j], [1j, 0]]), "real numbers, not of the type complex128"),
        (np.ones((3, 2)), "square, not of the shape (3, 2); for coordinates, use pair_points"),
        (np.ones(4), "n(n - 1)/2 cells for some n, not 4"),
        (np.ma.masked_equal([1, 2, 3], 2), "masked"),
        (np.broadcast_to(1, (10**5, 10**5)), "pairs of nodes are past the limit"),
        ([[0, 1], [1, 0]], "expected a networkx graph, or a table"),
        (pd.DataFrame([[0, 1], [2, 0]], [*"ab"], [*"ab"]), "cell ('a', 'b') is 1, but cell ('b', 'a') is 2"),
        (pd.DataFrame([[0, None], [1, 0]], dtype="Int64"), "cell (0, 1) is NaN"),
        (pd.DataFrame(np.ones((2, 2)), [1, 2], ["1", "2"]), "row 1 with no such column, and the column '1'"),
        (pd.DataFrame(np.ones((2, 2)), [*"aa"], [*"ab"]), "more than one row with the label 'a'"),
        (sp.csr_array([[0, 1, 0], [1, 0, 0], [4, 0, 0]]), "cell (2, 0) is stored, and cell (0, 2) is not"),
        (sp.csr_array([[0, 1], [3, 0]]), "cell (0, 1) is 1, but cell (1, 0) is 3"),
        (sp.csr_array([[0, NAN], [0, 0]]), "cell (0, 1): a weight must be finite"),
        (sp.csr_array((2, 3)), "must be square"),
    ],
)
def test_a_bad_table_is_refused_by_name(table, message):
    with pytest.raises(mp.InvalidInput, match=re.escape(message)):
        mp.min_weight_matching(table)


def test_a_table_has_no_attributes():
    with pytest.raises(mp.InvalidInput, match="no weight='cost'"):
        mp.min_weight_matching(np.ones(3), "cost")


@pytest.mark.parametrize("kind", [float, Decimal, np.float32])
def test_an_infinitely_bad_edge_of_a_graph_is_no_edge(kind):
    G = nx.MultiGraph([(0, 1, {"weight": kind("inf")}), (0, 1, {"weight": Fraction(1, 3)})])
    G.add_edge(2, 3, weight=kind("inf"))
    assert repr(mp.min_weight_matching(G)) == "Matching(edges=((0, 1, 1),), weight=Fraction(1, 3))"
    with pytest.raises(mp.Infeasible):
        mp.min_weight_perfect_matching(G)
    with pytest.raises(mp.InvalidInput, match=r"edge \(0, 1, 0\): .* or -inf for no edge, not inf"):
        mp.max_weight_matching(G)


def test_an_array_needs_neither_networkx_nor_pandas():
    script = (
        "import sys, numpy, matroid_parity as mp; mp.min_weight_matching(numpy.ones(6)); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"networkx", "pandas"}.isdisjoint(loaded)
