"""Arrays, frames and sparse matrices whose storage says something other than what the user put in."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import matroid_parity as mp

pytestmark = pytest.mark.filterwarnings("error")

NARROW = ["Float32", "float32", pd.SparseDtype("float32", np.nan)]


@pytest.mark.parametrize("format", ["coo", "csr", "csc", "lil", "dok", "bsr"])
def test_a_stored_zero_is_an_edge(format):
    matrix = sp.coo_array(([0, 3], ([0, 2], [1, 3])), shape=(4, 4))
    matrix = matrix.tobsr((1, 1)) if format == "bsr" else matrix.asformat(format)
    assert mp.min_weight_perfect_matching(matrix).edges == ((0, 1), (2, 3))


def test_padding_makes_no_edges():
    path = sp.csr_array([[0, 5, 0, 0], [5, 0, 1, 0], [0, 1, 0, 7], [0, 0, 7, 0]])
    gapped = sp.dia_array(([[0, 5, 0, 7]], [1]), shape=(4, 4))
    for matrix in (path.tobsr((2, 2)), sp.bsr_matrix(path, blocksize=(4, 1)), gapped):
        stored = matrix.data.copy()
        with pytest.warns(UserWarning, match="may be padding, so they are read as no edge"):
            assert mp.min_weight_perfect_matching(matrix).weight == 12
        assert np.array_equal(matrix.data, stored)
    assert mp.min_weight_perfect_matching(path.todia()).weight == 12


@pytest.mark.parametrize("kind", NARROW, ids=str)
@pytest.mark.parametrize("columns", [[0], [0, 1]])
def test_narrow_floats_mean_the_decimals_that_they_print(kind, columns):
    def frame(rows):
        return pd.DataFrame(rows).astype(dict.fromkeys(columns, kind))

    assert mp.max_weight_matching(frame([[np.nan, 0.1], [0.1, np.nan]])).weight == 0.1
    assert mp.max_weight_parity_set(mp.Problem(frame([[0.1, 0.3], [1, 3]]))).lines == ()
    weights = frame([[0.1, 0]])
    for given in (weights[0], weights[[0]]):
        assert mp.Problem([[1, 0], [0, 1]], given).weights == (0.1,)


def test_nullable_integers_are_not_rounded():
    big = 2**60 + 1
    assert mp.max_weight_matching(pd.DataFrame([[None, big], [big, None]], dtype="Int64")).weight == big


def test_the_first_asymmetry_of_a_large_table_is_named():
    cells = np.ones((150, 150))
    cells[140, 70] = cells[100, 130] = 2
    for table in (cells, pd.DataFrame(cells)):
        with pytest.raises(mp.InvalidInput, match=r"cell \(70, 140\) is 1.0, but cell \(140, 70\) is 2.0"):
            mp.min_weight_matching(table)


def test_a_mask_is_not_the_nodes_0_and_1():
    G, mask = nx.path_graph(5), np.array([False, False, True, False, True])
    for given in (mask, mask.tolist(), pd.Series(mask)):
        with pytest.raises(mp.InvalidInput, match="the terminals: this is a mask"):
            mp.steiner_tree(G, given)
    for given, doubt in ((mask.astype(int), "if they are a mask"), (dict(enumerate(mask)), "marked False")):
        with pytest.warns(UserWarning, match=doubt):
            mp.steiner_tree(G, given)
    assert mp.steiner_tree(G, [0, 1]).weight == 1


def test_lengths_are_not_passed_over_in_silence():
    streets = nx.MultiGraph()
    streets.add_weighted_edges_from([(0, 1, 120.0), (1, 2, 80.0), (2, 0, 50.0)], weight="length")
    with pytest.warns(UserWarning, match="every weight is 1; the first has 'length'"):
        mp.max_weight_matching(streets)
    assert mp.max_weight_matching(streets, weight=None).weight == 1


def test_a_table_between_two_sets_points_to_assign():
    costs = np.array([[4, 2, 9], [3, 7, 1]])
    for table in (costs, costs[:, :2], pd.DataFrame(costs[:, :2], ["Ann", "Bob"], ["Paint", "Weld"])):
        with pytest.raises(mp.InvalidInput, match=r"for costs between two sets, (use )?assign"):
            mp.min_weight_matching(table)
