"""The verifier's parts against plain definitions, and the proofs that leave it entries to recompute."""

import dataclasses
import random

import brute_force
import numpy as np
import pytest
from paper_search import paper_search  # noqa: F401
from solver_cases import answer, document_of, is_true, random_problem, random_unit

import matroid_parity as mp
from matroid_parity._base.control import Control
from matroid_parity._certificate.records import Duals
from matroid_parity._model.finite import Finite
from matroid_parity._model.integers import integer_array
from matroid_parity._model.sparse import keep_entries, owners, take_columns
from matroid_parity._verify.algebra import algebra_of
from matroid_parity._verify.dense import Dense
from matroid_parity._verify.duals import DualChecker
from matroid_parity._verify.linear import independent, residuals
from matroid_parity._verify.tips import with_tips

FIELDS = [2, 3, 8, 9, 3**9, 2**31 - 1, 2**61 - 1, 2**127 - 1]


@pytest.mark.parametrize("unit", [1, 10**30])
def test_an_entry_passes_exactly_when_the_blossoms_that_it_crosses_allow_it(unit):
    rng = random.Random(1)
    for _ in range(200):
        count = rng.randint(1, 20)
        parents = [rng.choice([-1, *[rng.randint(child + 1, child + 3)] * 5]) for child in range(count)]
        parents = [parent if parent < count else -1 for parent in parents]
        duals = [unit * rng.randint(0, 5) for _ in parents]
        innermost = [rng.randrange(-1, count), rng.randrange(-1, count)]
        crossed = set()
        for blossom in innermost:
            while blossom >= 0:
                crossed ^= {blossom}
                blossom = parents[blossom]
        needed = sum(duals[blossom] for blossom in crossed)
        tight = Duals(np.array([True, False]), *map(integer_array, ([0, needed], innermost, parents, duals)))
        DualChecker(tight).check_entries(np.array([0]), np.array([1]))
        with pytest.raises(mp.InvalidCertificate, match="DF2"):
            short = dataclasses.replace(tight, potentials=integer_array([1, needed]))
            DualChecker(short).check_entries(np.array([0]), np.array([1]))


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("length", [2, 9, 18])
def test_independence_agrees_with_plain_elimination(field, length):
    rng = random.Random(length)
    field = mp.Field(field)
    algebra = algebra_of(field._arithmetic)
    columns = [[0] * 20 for _ in range(20)]
    for column in columns:
        for row in rng.sample(range(20), length):
            column[row] = random_unit(rng, field)
    columns[-1] = columns[3]
    problem = mp.Problem(list(zip(*columns, strict=True)), field=field)
    matrix = problem._columns._replace(values=algebra.load(problem._columns.values))
    arithmetic, plain = brute_force.dense_columns(problem)
    echelon = []
    for count, column in enumerate(plain, 1):
        echelon = brute_force.extended(arithmetic, echelon, [column])
        assert independent(algebra, take_columns(matrix, np.arange(count)), Control()) == (
            len(echelon) == count
        )


WORD_FIELDS = [2, 127, 131, 2**31 - 1, 2**31 + 11, 2**63 - 25, 4, 2**8, 2**13, 2**32, 2**62, 9, 3**39, 251**2]
WORD_FIELDS += [3**10, 13**4, "GF(3037000427^2) mod x^2 + 1"]


def random_elements(rng, algebra, order, *shape):
    """A quarter are the largest element, with which a sum is the likeliest to overflow."""
    return algebra.load(np.where(rng.random(shape) < 0.25, order - 1, rng.integers(order, size=shape)))


@pytest.mark.parametrize("field", WORD_FIELDS)
def test_arithmetic_on_arrays_agrees_with_flint(field):
    rng, field = np.random.default_rng(1), mp.Field(field)
    algebra, finite = algebra_of(field._arithmetic), Finite(*field._arithmetic)
    elements = np.frompyfunc(lambda number: finite.element(int(number)), 1, 1)
    for rows, inner, width in [(9, 1, 2), (2, 5, 9), (9, 5, 2), (1, algebra.tile + 1, 2)]:
        shapes = (rows, inner), (inner, width), (rows, width), (rows, width)
        left, right, target, other = (random_elements(rng, algebra, field.order, *shape) for shape in shapes)
        if rows == 1:
            left[:], right[:, 0] = field.order - 1, field.order - 1
        found = Dense(algebra, Control()).product(left, right, target)
        assert (elements(found) == elements(left) @ elements(right) + elements(target)).all()
        assert (elements(algebra.multiply(target, other)) == elements(target) * elements(other)).all()
        assert (elements(algebra.subtract(target, other)) == elements(target) - elements(other)).all()
        runs = np.array([0, 1])
        sums = np.add.reduceat(elements(left.ravel()), runs)
        assert (elements(algebra.add_runs(left.ravel(), runs)) == sums).all()


@pytest.mark.parametrize("field", [2, 1000003, 2**61 - 1, 2**16, 27, 2**127 - 1])
def test_dense_elimination_inverts_exactly_the_independent_vectors(field, monkeypatch):
    rng, field = np.random.default_rng(2), mp.Field(field)
    algebra = algebra_of(field._arithmetic)
    monkeypatch.setattr(algebra, "block", 100)
    monkeypatch.setattr(algebra, "tile", 16)
    dense = Dense(algebra, Control())

    def loaded(numbers):
        return dense.vectors(algebra.loaded(mp.Problem(numbers.T, field=field)._columns))

    for count, length in [(2, 2), (22, 22), (18, 25)]:
        lower, upper = (rng.integers(min(field.order, 2**62), size=(count, n)) for n in (count, length))
        units = np.eye(count, length, dtype=int)
        factors = np.tril(lower, -1) + units[:, :count], np.triu(upper, 1) + units
        vectors = dense.product(*map(loaded, factors))[:, rng.permutation(length)]
        assert dense.independent(vectors)
        assert (dense.product(vectors, dense.inverse(vectors)) == loaded(units)).all()
        vectors[0] = dense.product(vectors[-1:, : count - 1], vectors[1:])[0]
        assert not dense.independent(vectors)
        assert dense.inverse(vectors) is None


def without_inner_entries(certificate, columns):
    (proof,) = certificate._proofs
    border = (proof.tableau.indices >= columns) | (owners(proof.tableau) >= columns)
    proof = dataclasses.replace(proof, tableau=keep_entries(proof.tableau, border), complete=False)
    return dataclasses.replace(certificate, _proofs=(proof,))


@pytest.mark.parametrize("field", FIELDS)
def test_recomputed_entries_are_checked_like_stored_ones(field):
    rng = random.Random(field)
    false = 0
    for _ in range(25):
        problem = random_problem(rng, field, rows=rng.choice([4, 6, 7]), lines=6)
        certificate = without_inner_entries(answer(problem).certificate, 12)
        mp.verify(problem, certificate)
        _, columns = brute_force.dense_columns(problem)
        columns = [[problem.field._encode(value) for value in column] for column in columns]
        for column in np.flatnonzero(~certificate._proofs[0].duals.basic[:12]):
            columns[column] = [rng.choice([0, 1]) for _ in columns[column]]
        changed = mp.Problem(list(zip(*columns, strict=True)), problem.weights, field=field)
        if not is_true(changed, certificate):
            false += 1
            with pytest.raises(mp.InvalidCertificate):
                mp.verify(changed, certificate)
    assert false >= 5


@pytest.mark.parametrize("repeated_rows", [0, 1])
def test_the_certificate_of_a_dense_matrix_is_small(repeated_rows, tmp_path):
    matrix = np.random.default_rng(1).integers(1000003, size=(60, 240))
    problem = mp.Problem(np.vstack([matrix, matrix[:repeated_rows]]), range(120), field=1000003)
    solution = mp.min_weight_parity_base(problem)
    mp.verify(problem, solution)
    assert document_of(solution, tmp_path)["proofs"][0]["values"] == []


def test_verify_keeps_to_its_time_limit():
    problem = mp.Problem([[1, 0], [0, 1]])
    solution = mp.min_weight_parity_base(problem)
    mp.verify(problem, solution, time_limit=60)
    with pytest.raises(mp.TimeLimit):
        mp.verify(problem, solution, time_limit=0)


def test_dense_elimination_reads_the_clock_for_each_pivot(monkeypatch):
    problem = mp.Problem(np.random.default_rng(1).integers(2**16, size=(40, 80)), field=2**16)
    solution, readings = mp.min_weight_parity_base(problem), []
    monkeypatch.setattr(Control, "check", lambda self: readings.append(self))
    mp.verify(problem, solution)
    assert len(readings) >= 40


@pytest.mark.parametrize("field", [2, 2**61 - 1, 2**16, 3**4])
def test_dense_and_sparse_work_give_the_same_vectors(field, monkeypatch):
    """Long relations and a full triangle of tips, as products of matrices and entry by entry."""
    rng, rows, tips = np.random.default_rng(3), 40, 30
    algebra = algebra_of(mp.Field(field)._arithmetic)
    cells = np.zeros((rows + 2 * tips,) * 2, dtype=np.int64)
    cells[: rows + tips, -tips:] = np.triu(rng.integers(field, size=(rows + tips, tips)), -rows)
    np.fill_diagonal(cells[rows:, -tips:], 1)
    matrix, tableau = (
        algebra.loaded(mp.Problem(array, field=field)._columns)
        for array in (rng.integers(field, size=(rows, rows)), cells)
    )
    basic, found = np.arange(len(cells)) < rows + tips, []
    for speedup in (10**9, 1e-9):
        monkeypatch.setattr(algebra, "speedup", speedup)
        images = with_tips(algebra, matrix, tableau, basic, Control())
        for _, errors in residuals(algebra, images, tableau, np.flatnonzero(~basic), Control()):
            assert not len(errors.indices)
        found.append([part.tolist() for part in images[1:]])
    assert found[0] == found[1]
    assert len(images.indices) > len(matrix.indices) + tips
