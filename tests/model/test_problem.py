import copy
import itertools
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import flint
import galois
import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import matroid_parity as mp

ROWS = [[1, 0, 2, 0], [0, 3, 1, 1], [0, 0, 0, 0]]
SPARSE_FORMATS = ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"]
DTYPES = ["i1", "u1", "i4", ">i8", "u8", "f2", "f4", "f8", "g", "O", "U3"]


def dense(problem):
    columns = problem._columns
    rows = [[0] * columns.width for _ in range(columns.rows)]
    for column in range(columns.width):
        span = slice(columns.starts[column], columns.starts[column + 1])
        assert sorted(set(columns.indices[span])) == list(columns.indices[span])
        for row, value in zip(columns.indices[span], columns.values[span].tolist(), strict=True):
            assert value != 0
            rows[row][column] = value
    return rows


@pytest.mark.parametrize("field", ["Q", 2, 4, 2**127 - 1, Fraction])
def test_every_kind_of_matrix_gives_the_same_problem(field):
    matrices = [
        tuple(map(tuple, ROWS)),
        [np.array(row) for row in ROWS],
        [list(row) for row in np.array(ROWS)],
        [ROWS[0], [0, 3.0, Fraction(1), True], np.zeros(4)],
        iter(ROWS),
        sympy.Array(ROWS),
        np.asfortranarray(ROWS),
        np.ma.array(ROWS),
        *(np.array(ROWS).astype(dtype) for dtype in DTYPES),
        *(scipy.sparse.coo_array(ROWS).asformat(name) for name in SPARSE_FORMATS),
        *(scipy.sparse.coo_matrix(ROWS, dtype=float).asformat(name) for name in SPARSE_FORMATS),
        scipy.sparse.csr_matrix(ROWS).todense(),
        sympy.Matrix(ROWS),
        sympy.ImmutableSparseMatrix(ROWS),
        DomainMatrix.from_list(ROWS, sympy.ZZ),
        flint.fmpz_mat(ROWS),
        flint.fmpq_mat(ROWS),
    ]
    expected = mp.Problem(ROWS, field=field)
    assert dense(expected) == ([[x % 2 for x in row] for row in ROWS] if field == 2 else ROWS)
    for matrix in matrices:
        assert mp.Problem(matrix, field=field) == expected, type(matrix)


def test_a_matrix_brings_its_field():
    big = 2**127 - 1
    chosen = galois.GF(
        9, irreducible_poly="x^2 + 1", primitive_element="x + 1", verify=False, compile="python-calculate"
    )
    for matrix, field in [
        (flint.nmod_mat(ROWS, 5), 5),
        (flint.fmpz_mod_mat(ROWS, flint.fmpz_mod_ctx(big)), big),
        (DomainMatrix.from_list(ROWS, sympy.GF(5)), 5),
        (chosen(ROWS), "GF(9) mod x^2 + 1"),
    ]:
        assert mp.Problem(matrix) == mp.Problem(matrix, field=field) == mp.Problem(ROWS, field=field)
        with pytest.raises(mp.InvalidInput, match="the matrix is over GF"):
            mp.Problem(matrix, field="Q")
    assert mp.Problem(list(chosen(ROWS)), field=chosen) == mp.Problem(chosen(ROWS))
    with pytest.raises(mp.InvalidInput, match="belongs to GF"):
        mp.Problem(list(chosen(ROWS)))


@pytest.mark.parametrize("field", [3, 2**61 - 1, 2**63 - 25, 27, 5**27])
def test_arrays_are_reduced_as_single_entries_are(field):
    field, generator = mp.Field(field), random.Random(0)
    top = 2**63 - 1 if field.order == field.characteristic else field.order - 1
    row = [top, -top, 1, -1, *(generator.randint(-top, top) for _ in range(50))]
    assert dense(mp.Problem(np.array([row]), field=field)) == [[field._coerce(value) for value in row]]


def test_entries_are_exact():
    tenth = Fraction(1, 10)
    for dtype in (np.float16, np.float32, np.float64):
        assert dense(mp.Problem(np.array([[0.1, 3]], dtype=dtype))) == [[tenth, 3]]
        assert dense(mp.Problem([np.array([0.1, 3], dtype=dtype)])) == [[tenth, 3]]
    assert dense(mp.Problem(np.array([[1e23, -0.0]]))) == [[10**23, 0]]
    assert dense(mp.Problem(np.array([[2**64 - 1, 1]], dtype=np.uint64))) == [[2**64 - 1, 1]]
    assert dense(mp.Problem([[2**53 + 1, 0.1, Decimal("0.10"), "0/5"]])) == [[2**53 + 1, tenth, tenth, 0]]
    assert dense(mp.Problem(sympy.Matrix([[0.1, sympy.Rational(1, 10)]]))) == [[tenth, tenth]]
    assert dense(mp.Problem(np.array([[True, False]]))) == [[1, 0]]


def test_no_entry_is_rounded_to_the_type_of_its_neighbours():
    odd = 2**53 + 1
    assert dense(mp.Problem([[odd, 1.0]])) == [[odd, 1]]
    assert dense(mp.Problem([[10**400, 1.0]])) == [[10**400, 1]]
    assert dense(mp.Problem([[odd, 1], [1.0, 2.0]])) == [[odd, 1], [1, 2]]
    unsigned = np.array([2**64 - 1, 1], dtype=np.uint64)
    assert dense(mp.Problem([unsigned, np.array([-1, 1])])) == [[2**64 - 1, 1], [-1, 1]]


def test_a_fraction_of_numpy_integers_does_not_overflow():
    [[entry, _]] = dense(mp.Problem([[Fraction(np.int64(2**62), 3), 0]]))
    assert entry * 12 == 2**64


@pytest.mark.parametrize(
    ("pair", "dtype", "total"),
    [
        ((100, 100), "i1", 200),
        ((2**62, 2**62), "i8", 2**63),
        ((0.1, 0.2), "f8", Fraction(3, 10)),
        ((1, -1), "i4", 0),
        ((True, True), "?", 1),
    ],
)
def test_sparse_duplicates_are_summed_exactly_and_left_alone(pair, dtype, total):
    data = np.array([pair[0], 0, pair[1]], dtype=dtype)
    for matrix in (
        scipy.sparse.coo_array((data, ([1, 0, 1], [0, 0, 0])), shape=(2, 2)),
        scipy.sparse.csc_array((data, [1, 0, 1], [0, 3, 3]), shape=(2, 2)),
        scipy.sparse.csr_array((data, [0, 1, 0], [0, 0, 3]), shape=(2, 2)),
    ):
        before = matrix.data.tolist()
        assert dense(mp.Problem(matrix)) == [[0, 0], [total, 0]]
        assert matrix.data.tolist() == before


def test_a_sparse_matrix_is_never_made_dense():
    matrix = scipy.sparse.coo_array(([1], ([999_999], [5])), shape=(10**6, 10**6))
    assert mp.Problem(matrix).shape == (10**6, 10**6)


def test_later_changes_to_the_input_do_not_reach_the_problem():
    array, sparse, weights = np.array(ROWS).T.copy().T, scipy.sparse.csc_array(ROWS), [1, 2]
    problems = [mp.Problem(array, weights), mp.Problem(sparse, weights)]
    array[:], sparse.data[:], sparse.indices[:], weights[0] = 9, 9, 0, 9
    assert problems == [mp.Problem(ROWS, [1, 2])] * 2


@pytest.mark.parametrize("field", ["Q", 5, 9, 2**127 - 1, 2**70, Fraction])
def test_a_problem_is_an_immutable_value(field):
    problem = mp.Problem(ROWS, [0.5, 2], lines=[(3, 0), (1, 2)], field=field)
    same = mp.Problem(ROWS, [Fraction(1, 2), Decimal(2)], lines=np.array([[3, 0], [1, 2]]), field=field)
    assert len({problem, same, pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem)}) == 1
    assert pickle.loads(pickle.dumps(problem)).lines == ((3, 0), (1, 2))
    with pytest.raises(AttributeError):
        problem.lines = ()
    with pytest.raises(AttributeError):
        problem.field._kind = None


def test_each_part_counts_for_equality():
    problems = [
        mp.Problem([[1, 1, 1, 1]]),
        mp.Problem([[1, 1, 1, 2]]),
        mp.Problem([[1, 1, 1, 1], [0] * 4]),
        mp.Problem([[1, 1, 1, 1]], [0.5, 0.5]),
        mp.Problem([[1, 1, 1, 1]], lines=[(0, 2), (1, 3)]),
        mp.Problem([[1, 1, 1, 1]], field=3),
    ]
    assert all(a != b for a, b in itertools.combinations(problems, 2))
    assert problems[0] == mp.Problem([[1, 1, 1, 1]], [1, 1], lines=[(0, 1), (2, 3)])


def test_lines_order_the_stored_columns():
    assert dense(mp.Problem([[1, 2, 0, 4]], lines=[(3, 0), (2, 1)])) == [[4, 1, 0, 2]]


@pytest.mark.parametrize("shape", [(0, 0), (0, 4), (3, 0)])
def test_empty_matrices(shape):
    for matrix in (
        np.zeros(shape),
        scipy.sparse.csr_array(shape),
        sympy.zeros(*shape),
        flint.fmpz_mat(*shape),
    ):
        assert mp.Problem(matrix, field=9).shape == mp.Problem(matrix).shape == shape


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"matrix": None}, "matrix: expected a sequence of rows"),
        ({"matrix": "problem.json"}, "not str; read_problem reads a file"),
        ({"matrix": [1, 0]}, r"matrix\[0\]: expected a row"),
        ({"matrix": [[1, 0], [1]]}, r"matrix\[1\]: its length is 1, but that of row 0 is 2"),
        ({"matrix": [[1, 0, 1]]}, "3, is odd"),
        ({"matrix": [[1, [0]]]}, r"matrix\[0\]\[1\]"),
        ({"matrix": [[1, None]]}, r"matrix\[0\]\[1\]: None"),
        ({"matrix": [[1, "one"]]}, r"matrix\[0\]\[1\]: 'one' is not a number"),
        ({"matrix": np.array([[1, 2], [np.nan, 1]])}, r"matrix\[1\]\[0\]: an entry must be finite"),
        ({"matrix": scipy.sparse.coo_array([[0, np.inf]])}, r"matrix\[0\]\[1\]: an entry must be finite"),
        ({"matrix": [[Decimal("sNaN"), 1]]}, "must be finite"),
        ({"matrix": np.ones((2, 2), dtype=complex)}, "complex128"),
        ({"matrix": np.ones((2, 2, 2))}, "two dimensions"),
        ({"matrix": np.ma.array([[1, 2]], mask=[[0, 1]])}, "masked"),
        ({"matrix": scipy.sparse.csc_array(([1], [7], [0, 1, 1]), shape=(2, 2))}, "malformed"),
        ({"matrix": scipy.sparse.csr_array(([1], [-1], [0, 1, 1]), shape=(2, 2))}, "malformed"),
        ({"matrix": flint.nmod_mat(ROWS, 4)}, "modulo 4 are not a field"),
        ({"matrix": scipy.sparse.coo_array((10**12, 10**12))}, "rows are past the limit"),
        ({"matrix": np.broadcast_to(1, (10**6, 10**6))}, "entries are past the limit"),
        ({"matrix": [[1] * 10**5] * 10**5}, "entries are past the limit"),
        ({"weights": [1]}, "each of the 2 lines, but there are 1"),
        ({"weights": itertools.count()}, "there are more"),
        ({"weights": {0: 1, 1: 2}}, "expected a sequence"),
        ({"weights": 3}, "expected a sequence"),
        ({"weights": np.ones((2, 1))}, "one dimension"),
        ({"weights": [1, "2"]}, r"weights\[1\]: a weight must be a real number"),
        ({"weights": [1, 2j]}, "real number"),
        ({"weights": np.array([1, np.inf])}, r"weights\[1\].*forbid"),
        ({"weights": [sympy.oo, 1]}, r"weights\[0\].*forbid"),
        ({"weights": [Decimal("NaN"), 1]}, r"weights\[0\].*forbid"),
        ({"weights": [Decimal("1e999999999"), 1]}, "exponent"),
        ({"lines": [(0, 1), (1, 2)]}, r"lines\[1\]: column 1 is already in line 0"),
        ({"lines": [(0, 1)]}, "column 2 is in no line"),
        ({"lines": [(0, 1), (2, 4)]}, r"lines\[1\]: 4 is not a column number"),
        ({"lines": [(0, 1), (2, -1)]}, "-1 is not a column number"),
        ({"lines": [(0, 1.0), (2, 3)]}, "1.0 is not a column number"),
        ({"lines": [(0, True), (2, 3)]}, "True is not a column number"),
        ({"lines": [(0, 1), (2, 10**30)]}, "is not a column number"),
        ({"lines": [(0, 1, 2, 3)]}, "expected a pair"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.Problem(**{"matrix": ROWS, **arguments})
