import random

import flint
import numpy as np
import pytest
import scipy.sparse
from graph_samples import assert_proved_infeasible, certified, exact, random_weights, subsets, total

import matroid_parity as mp


def rank(matrix, columns, field):
    part = matrix[:, list(columns)]
    entries = (*part.shape, part.ravel().tolist())
    return (flint.fmpz_mat(*entries) if field == "Q" else flint.nmod_mat(*entries, field)).rank()


@pytest.mark.parametrize("seed", range(60))
def test_against_brute_force(seed):
    rng = random.Random(seed)
    field, count, rows = rng.choice(["Q", 2, 3, 7]), rng.randint(0, 7), rng.randint(0, 4)
    A, B = (
        np.array(rng.choices([0, 0, 1, -1, 2], k=height * count), dtype=int).reshape(height, count)
        for height in (rows, rows + (rng.random() < 0.3))
    )
    weights = random_weights(rng, count)
    common = [s for s in subsets(range(count)) if rank(A, s, field) == rank(B, s, field) == len(s)]

    def check(result, allowed, best):
        assert certified(result).elements in allowed
        assert (
            exact(result.weight)
            == total(weights, result.elements)
            == best(total(weights, s) for s in allowed)
        )

    check(mp.max_weight_common_independent_set(A, B, weights, field=field), common, max)
    largest = [s for s in common if len(s) == len(common[-1])]
    check(mp.max_weight_common_independent_set(A, B, weights, field=field, size="max"), largest, max)
    if rank(A, range(count), field) == rank(B, range(count), field) == len(common[-1]):
        check(mp.min_weight_common_base(A, B, weights, field=field), largest, min)
    else:
        assert_proved_infeasible(
            lambda: mp.min_weight_common_base(A, B, weights, field=field), "no common base"
        )


def test_the_matrices_may_be_of_different_kinds():
    A = scipy.sparse.csr_array([[1, 0, 1], [0, 1, 1]])
    B = [["1/3", 10**30, 0], [0, 0, 0.5]]
    assert certified(mp.min_weight_common_base(A, B, [1, 2, 4])).elements == (0, 2)


@pytest.mark.parametrize("order", [1, -1])
def test_either_matrix_may_bring_the_field(order):
    matrices = [flint.nmod_mat([[1, 0], [0, 1]], 3), [[1, 2], [2, 1]]][::order]
    assert mp.max_weight_common_independent_set(*matrices).weight == 1


@pytest.mark.parametrize("field", [4, 2**89 - 1, "GF(2^70)"])
def test_other_fields(field):
    A, B = [[1, 2, 0], [0, 0, 3]], [[1, 0, 1], [0, 2, 3]]
    assert certified(mp.min_weight_common_base(A, B, [5, 1, 1], field=field)).elements == (1, 2)


def test_a_size_that_no_set_has():
    assert_proved_infeasible(
        lambda: mp.max_weight_common_independent_set(np.eye(2), [[1, 1]], size=2), "no set of 2 columns"
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, 0]], [[1]]), "A has 2 columns and B has 1"),
        (([[1]], [["x"]]), r"B\[0\]\[0\]"),
        (([[1]], [[1]], [1, 2]), "one weight for each element"),
        ((flint.nmod_mat([[1]], 2), flint.nmod_mat([[1]], 3)), r"A: .*GF\(2\)"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.min_weight_common_base(*arguments)
