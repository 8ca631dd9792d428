"""The verifier of matching proofs: no forgery makes it accept a false claim."""

import dataclasses
import itertools
import json
import pickle
import random

import numpy as np
import pytest
from matching_trials import answer

import matroid_parity as mp
from matroid_parity._certificate.records import MatchingProof


def problem_of(rows, edges, weights):
    matrix = np.zeros((rows, 2 * len(edges)), dtype=int)
    for column, row in enumerate(itertools.chain(*edges)):
        if row is not None:
            matrix[row, column] = 1
    return mp.Problem(matrix, weights)


# Two triangles and a dear bridge, so that the proof needs a blossom.
EDGES = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (2, 3), (0, 5)]
PROBLEM = problem_of(6, EDGES, [1, 1, 1, 1, 1, 1, 10, 11])
PROOF = mp.min_weight_parity_base(PROBLEM).certificate


def forged(certificate=PROOF, **members):
    proof = dataclasses.replace(certificate._matching, **{k: np.array(v) for k, v in members.items()})
    return dataclasses.replace(certificate, _matching=proof)


def with_lines(*lines):
    return dataclasses.replace(PROOF, lines=lines)


Y, Z = PROOF._matching.potentials, PROOF._matching.blossom_duals


@pytest.mark.parametrize(
    ("certificate", "condition"),
    [
        (with_lines(1, 3, 7), "bound"),
        (with_lines(0, 1, 3), "lines: the columns of the lines are dependent"),
        (with_lines(0, 4), "lines: 2 lines are not a base"),
        (dataclasses.replace(PROOF, lines=None), "bound"),
        (dataclasses.replace(PROOF, _matching=None), "shape: the certificate holds no proof"),
        (forged(potentials=Y + np.array([1, 0, 0, 0, 0, 0])), "duals: line 0"),
        (forged(potentials=Y - 1), "bound"),
        (forged(potentials=Y[1:]), "shape"),
        (forged(potentials=Y.astype(float)), "shape"),
        (forged(potentials=[-(2**2**21)] * 6), "size"),
        (forged(blossom_duals=-Z), "blossoms: a blossom has a negative dual"),
        (forged(blossom_duals=Z + 1), "bound"),
        (forged(innermost=[-1] * 6), "duals"),
        (forged(innermost=[9] * 6), "blossoms: a blossom is unknown"),
        (forged(parents=[0] * len(Z)), "blossoms: the parent"),
        (forged(parents=[-1] * 7, blossom_duals=[0] * 7), "size"),
        (forged(ray=True), "duals"),
        (forged(ray=True, potentials=[0] * 6), "ray"),
    ],
)
def test_a_forgery_is_rejected_by_name(certificate, condition):
    with pytest.raises(mp.InvalidCertificate, match=f"^{condition}"):
        mp.verify(PROBLEM, certificate)


def test_the_proof_holds_only_for_unit_columns():
    problem = mp.Problem([[1, 0, 1, 1], [0, 1, 1, 0]], [5, 1])
    none = np.zeros(0, dtype=int)
    proof = MatchingProof(False, np.array([10, 10]), np.array([-1, -1]), none, none)
    with pytest.raises(mp.InvalidCertificate, match="a column has two entries"):
        mp.verify(problem, mp.Certificate("Q", mp.Objective(), (0,), (), _matching=proof))


def test_a_zero_row_adds_nothing_to_the_bound_of_a_base():
    problem = problem_of(3, [(0, 1), (0, 1)], [1, 5])
    honest = mp.min_weight_parity_base(problem).certificate
    with pytest.raises(mp.InvalidCertificate, match="bound"):
        mp.verify(problem, dataclasses.replace(forged(honest, potentials=[2, 2, 99]), lines=(1,)))


@pytest.mark.parametrize("scale", [1, 10**25])
def test_long_costs_are_priced_to_the_last_digit(scale):
    weights = [scale, scale, scale, scale, scale, scale, 10 * scale, 10 * scale]
    found = mp.min_weight_parity_base(problem_of(6, EDGES, weights))
    weights[13 - found.lines[-1]] -= 1
    with pytest.raises(mp.InvalidCertificate, match="duals"):
        mp.verify(problem_of(6, EDGES, weights), found.certificate)


@pytest.mark.parametrize("seed", range(30))
def test_no_changed_proof_passes_for_a_false_claim(seed):
    rng, ends = random.Random(seed), [None, *range(6), *range(6)]
    edges = [(rng.choice(ends), rng.choice(ends)) for _ in range(9)]
    problem = problem_of(6, edges, [rng.randint(-2, 3) for _ in edges])
    objective = mp.Objective(False, rng.choice(["base", "any", "max", 1, 2]))
    best = answer(problem, objective, method="parity").certificate.lines
    honest = answer(problem, objective).certificate
    for _ in range(60):
        proof = honest._matching
        changed = forged(
            honest,
            ray=proof.ray != (rng.random() < 0.1),
            potentials=proof.potentials + rng.choices([-4, 0, 0, 0, 4], k=6),
            innermost=rng.choices([-1, 0, 1], k=6),
            parents=[rng.choice([-1, 1]), -1],
            blossom_duals=rng.choices([0, 2, 4], k=2),
        )
        lines = rng.choice([None, tuple(sorted(rng.sample(range(9), rng.randint(0, 3))))])
        try:
            mp.verify(problem, dataclasses.replace(rng.choice([honest, changed]), lines=lines))
        except mp.InvalidCertificate:
            continue
        assert (lines is None) == (best is None)
        assert best is None or problem._total(lines) == problem._total(best)


def test_the_proof_survives_a_file_and_a_pickle(tmp_path):
    problem = problem_of(6, EDGES, [10**30 * weight for weight in PROBLEM.weights])
    found, path = mp.min_weight_parity_base(problem), tmp_path / "proof.json"
    mp.verify(problem, pickle.loads(pickle.dumps(found)))
    mp.write_certificate(found, path)
    mp.verify(problem, mp.read_certificate(path))
    document = json.loads(path.read_text())
    assert document["format"] == "matroid-parity-certificate/3"
    del document["matching"]["parents"]
    path.write_text(json.dumps(document))
    with pytest.raises(mp.InvalidInput, match='matching: "parents" is missing'):
        mp.read_certificate(path)
