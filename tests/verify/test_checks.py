"""The verifier's parts against plain definitions, and the proofs that leave it entries to recompute."""

import dataclasses
import random

import brute_force
import flint
import numpy as np
import pytest
from solver_cases import answer, document_of, is_true, random_problem, random_unit

import matroid_parity as mp
from matroid_parity._certificate.records import Duals
from matroid_parity._certificate.sparse import keep_entries, owners, take_columns
from matroid_parity._model.integers import integer_array
from matroid_parity._verify.algebra import algebra_of
from matroid_parity._verify.duals import DualChecker
from matroid_parity._verify.linear import independent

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
        assert independent(algebra, take_columns(matrix, np.arange(count))) == (len(echelon) == count)


@pytest.mark.parametrize("prime", [2, 3, 1000003, 2**31 - 1, 2**61 - 1])
def test_dense_elimination_agrees_with_flint(prime):
    rng = np.random.default_rng(prime)
    algebra = algebra_of(mp.Field(prime)._arithmetic)
    for rows, count in [(3, 0), (1, 1), (90, 90), (100, 77), (150, 140)]:
        base, factors = (rng.integers(prime, size=shape) for shape in [(rows, count), (count, 5)])
        right = algebra.load(base.astype(object) @ factors.astype(object) % prime)
        base = algebra.load(base)
        rank = flint.nmod_mat(rows, count, base.ravel().tolist(), prime).rank()
        assert algebra.independent(base) == (rank == count)
        if rank == count:
            assert np.array_equal(algebra.solve(base, right), factors)
        if rank == count < rows:
            assert not algebra.independent(np.hstack([right[:, :1], base]))
            assert algebra.solve(base, algebra.load(np.eye(rows, dtype=int))) is None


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
