"""Proofs with sleeping lines, made here from ordinary ones, against the plain checker and brute force."""

import copy
import dataclasses
import json
import random
from collections import Counter

import brute_force
import numpy as np
import plain_checker
import pytest
from paper_search import paper_search  # noqa: F401
from solver_cases import (
    STORED_2,
    answer,
    certificate_from,
    document_of,
    is_true,
    matching_problem,
    random_objective,
    random_problem,
)

import matroid_parity as mp
from matroid_parity._certificate.costs import costs_of
from matroid_parity._certificate.instance import instance_of
from matroid_parity._certificate.rational import integer_matrix
from matroid_parity._certificate.records import Sleep
from matroid_parity._json.certificate import certificate_document, parse_certificate
from matroid_parity._model.sparse import columns_of, keep_entries, owners, take_columns
from matroid_parity._verify.pricing import underpriced


def instance_for(problem, objective):
    columns = integer_matrix(problem._columns) if problem.field.is_rational else problem._columns
    return instance_of(columns, costs_of(problem, objective), objective)


def put_to_sleep(instance, proof, rng):
    """The lines outside B, or most at random, lose their vertices, and their columns become proxies."""
    duals, matrix = proof.duals, instance.columns
    outside = ~duals.basic[: matrix.width].reshape(-1, 2).any(axis=1)
    asleep = outside & np.array([not rng or rng.random() < 0.8 for _ in outside], dtype=bool)
    needed = -(-len(duals.parents) // 4) - np.count_nonzero(
        ~asleep
    )  # a proof has at most four blossoms a line
    asleep[np.flatnonzero(asleep)[: max(0, needed)]] = False
    columns = columns_of(np.flatnonzero(asleep))
    kept = np.delete(np.arange(len(duals.basic)), columns)
    columns = columns[np.diff(matrix.starts)[columns] > 0]
    single = np.diff(matrix.starts)[columns] == 1
    vectors = np.where(single, matrix.indices[matrix.starts[columns]], matrix.rows + columns)
    columns = columns[np.argsort(vectors)]

    def part(vertices):
        taken = take_columns(proof.tableau, vertices)
        return taken._replace(rows=len(kept), indices=np.searchsorted(kept, taken.indices).astype(np.int32))

    places = duals.potentials[columns], duals.innermost[columns]
    sleep = Sleep(np.flatnonzero(~asleep), np.sort(vectors), *places, part(columns))
    rest = {key: getattr(duals, key)[kept] for key in ("basic", "potentials", "innermost")}
    return dataclasses.replace(
        proof, duals=dataclasses.replace(duals, **rest), tableau=part(kept), sleep=sleep
    )


def sleepy_certificate(problem, rng=None, **objective):
    certificate = answer(problem, **objective).certificate
    instance = instance_for(problem, certificate.objective)
    proofs = tuple(
        proof if proof.sleep else put_to_sleep(instance, proof, rng) for proof in certificate._proofs
    )
    return dataclasses.replace(certificate, _proofs=proofs)


def some_problem(rng, field):
    """Half are graphs with cheap triangles, as their proofs have blossoms around sleeping lines."""
    if rng.random() < 0.5:
        return random_problem(rng, field, rows=rng.randint(1, 6), lines=rng.randint(4, 9))
    unit, nodes = rng.choice([1, 1, 1 / 3, 10**30]), rng.choice([6, 6, 7, 8])
    ends = [rng.sample(range(nodes), 2) for _ in range(rng.randint(6, 12))]
    ends += [(u, v) for u in range(6) for v in range(u) if u // 3 == v // 3]
    edges = [(u, v, unit * (rng.randint(0, 3) + 20 * (u // 3 != v // 3) - 30)) for u, v in ends]
    return matching_problem(nodes, edges, field)


def condition(problem, certificate):
    """The condition that fails, or None."""
    try:
        mp.verify(problem, certificate)
    except mp.InvalidCertificate as error:
        return str(error).split(":")[0]
    return None


@pytest.mark.parametrize("field", [2, 5, 9, 2**61 - 1, 2**127 - 1, "Q"])
def test_lines_may_sleep_in_any_proof(field, tmp_path):
    rng = random.Random(str(field))
    for _ in range(15):
        problem = some_problem(rng, field)
        certificate = sleepy_certificate(problem, rng, **random_objective(rng, problem))
        mp.verify(problem, certificate)
        document = document_of(certificate, tmp_path)
        again = certificate_from(document, tmp_path)
        mp.verify(problem, again)
        assert certificate_document(again) == document


def nudge(rng, document, prime):
    proof = document["proofs"][0]
    keys = [
        "potentials",
        "blossom_duals",
        "values",
        "proxy_innermost",
        "proxy_values",
        *["proxy_potentials"] * 4,
    ]
    key = rng.choice(keys)
    if numbers := proof.get(key):
        index = rng.randrange(len(numbers))
        if key.endswith("values"):
            numbers[index] = rng.randrange(1, prime)
        elif key.endswith("innermost"):
            numbers[index] = rng.randrange(-1, len(proof["parents"]))
        elif key == "blossom_duals":
            numbers[index] += rng.choice([1, -min(1, numbers[index])])
        else:
            step = rng.choice([-4, -1, 1, 4, 40])
            numbers[index] += step
            if key == "potentials" and index ^ 1 < len(numbers):
                numbers[index ^ 1] -= step


def with_integers(document):
    for value in document["proofs"][0].values():
        if isinstance(value, list):
            value[:] = [int(number, 16) if isinstance(number, str) else number for number in value]
    return document


@pytest.mark.parametrize("prime", [2, 5])
def test_the_verifier_agrees_with_the_plain_checker(prime):
    rng, seen = random.Random(prime), Counter()
    for _ in range(125):
        problem = some_problem(rng, prime)
        objective = random_objective(rng, problem)
        found = (
            sleepy_certificate(problem, rng, **objective)
            if rng.random() < 0.8
            else answer(problem, **objective)
        )
        original = with_integers(certificate_document(found))
        assert plain_checker.passes(problem, original)
        for _ in range(6):
            document = copy.deepcopy(original)
            nudge(rng, document, prime)
            failed = condition(problem, parse_certificate(document, "nudged"))
            assert (failed is None) == plain_checker.passes(problem, document)
            seen[failed] += 1
    assert min(seen[name] for name in (None, "pricing", "(DF2)", "(BT1)")) >= 3, seen


@pytest.mark.parametrize("field", [2, 3, "Q"])
def test_a_changed_sleeping_line_passes_only_if_the_claim_stays_true(field):
    rng, false = random.Random(str(field)), 0
    for _ in range(50):
        problem = random_problem(rng, field, rows=rng.randint(3, 6), lines=7)
        certificate = sleepy_certificate(problem, rng, size=rng.choice(["base", "base", 1, 2]))
        for line in set(range(7)) - set(certificate._proofs[0].sleep.awake):
            columns, weights = brute_force.dense_columns(problem)[1], list(problem.weights)
            weights[line] = rng.choice(weights) - 1
            for column in rng.sample([2 * line, 2 * line + 1], rng.randint(0, 2)):
                columns[column] = [int(rng.random() < 0.3) for _ in columns[column]]
            changed = mp.Problem(list(zip(*columns, strict=True)), weights, field=field)
            if not is_true(changed, certificate):
                false += 1
                assert condition(changed, certificate)
    assert false >= 10


def test_a_line_with_a_zero_column_can_still_raise_the_rank():
    def problem(last):
        return mp.Problem([[1, 0, 0, 0], [0, 1, 0, 0], [0, 1, last, 0]], field=2)

    certificate = sleepy_certificate(problem(0))
    assert certificate._proofs[0].sleep.awake.tolist() == [0]
    mp.verify(problem(0), certificate)
    with pytest.raises(
        mp.InvalidCertificate, match="pricing: the sleeping line 1 has a column with no proxy"
    ):
        mp.verify(problem(1), certificate)


@pytest.mark.parametrize("unit", [1, 1 / 3, 10**30])
def test_pricing_is_exact_to_the_last_digit(unit):
    """A twin of a chosen edge may sleep at the same weight, but not at the next one below."""
    edges = [(u, v, unit * (1 + (u * v + u) % 7)) for u in range(8) for v in range(u)] + [
        (0, 0, unit / 64)
    ] * (unit < 1)
    u, v, weight = edges[mp.min_weight_parity_base(matching_problem(8, edges)).lines[-1]]
    problem = matching_problem(8, [*edges, (u, v, weight)])
    certificate = sleepy_certificate(problem)
    (proof,) = certificate._proofs
    twin = max({edges.index((u, v, weight)), len(edges)} - set(proof.sleep.awake))
    weights = list(problem.weights)
    weights[twin] = np.nextafter(weight, 0) if unit < 1 else weight - 1
    for given, failing in ((problem.weights, []), (weights, [twin])):
        instance = instance_for(mp.Problem(problem._columns, given, field=2), certificate.objective)
        for lines in (None, np.array([0, twin])):
            found = underpriced(instance, proof.duals, proof.sleep, False, lines)
            assert [line for batch, _ in found for line in batch] == failing


def test_relations_that_are_left_out_are_recomputed():
    rng = random.Random(3)
    for _ in range(15):
        problem = random_problem(rng, 3, rows=6, lines=9)
        certificate = sleepy_certificate(problem, rng)
        (proof,) = certificate._proofs
        sleep, width = proof.sleep, 2 * len(proof.sleep.awake)
        whole = (sleep.vectors < 6)[owners(sleep.relations)]
        sleep = dataclasses.replace(
            sleep, relations=keep_entries(sleep.relations, whole | (sleep.relations.indices >= width))
        )
        proof = dataclasses.replace(proof, sleep=sleep, complete=False)
        mp.verify(problem, dataclasses.replace(certificate, _proofs=(proof,)))
        if len(sleep.vectors):
            proof = dataclasses.replace(
                proof, sleep=dataclasses.replace(sleep, potentials=sleep.potentials.astype(object) - 10**33)
            )
            assert condition(problem, dataclasses.replace(certificate, _proofs=(proof,))) in ("(DF2)", "size")


def test_a_proxy_that_holds_only_modulo_the_prime_is_not_lifted():
    prime, matrix = 2**31 - 1, [[1, 0, 1, 1], [0, 1, 1, 1], [1, 0, 1, 2**31]]
    certificate = sleepy_certificate(mp.Problem(matrix, [1, 2], field=prime))
    (proof,) = certificate._proofs
    assert proof.sleep.awake.tolist() == [0]
    rational = dataclasses.replace(certificate, field="Q", _proofs=(dataclasses.replace(proof, prime=prime),))
    assert condition(mp.Problem(matrix, [1, 2]), rational) == "primes"


TAMPERINGS = {
    "a line both awake and not": ("shape", lambda proof: proof["awake"].pop()),
    "awake lines out of order": ("shape", lambda proof: proof["awake"].reverse()),
    "proxies out of order": ("shape", lambda proof: proof["proxy_vectors"].reverse()),
    "an unknown vector": ("shape", lambda proof: proof["proxy_vectors"].__setitem__(-1, 999)),
    "a missing potential": ("shape", lambda proof: proof["proxy_potentials"].pop()),
    "an unknown blossom": ("blossoms", lambda proof: proof["proxy_innermost"].__setitem__(0, 99)),
    "a row past the end": ("shape", lambda proof: proof["proxy_rows"].__setitem__(-1, 999)),
    "a stored zero": ("shape", lambda proof: proof["proxy_values"].__setitem__(0, 0)),
    "another unit vector": ("(BT1)", lambda proof: proof["proxy_vectors"].__setitem__(-1, 11)),
    "a cheaper proxy": ("(DF2)", lambda proof: proof["proxy_potentials"].__setitem__(0, -(10**6))),
    "dearer proxies": (
        "pricing",
        lambda proof: proof.update(proxy_potentials=[10**6] * len(proof["proxy_vectors"])),
    ),
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_tampering_with_the_proxies_is_rejected_by_name(name, tmp_path):
    problem = mp.read_problem(STORED_2 / "sleep.problem.json")
    document = json.loads((STORED_2 / "sleep.certificate.json").read_text())
    expected, tamper = TAMPERINGS[name]
    tamper(document["proofs"][0])
    assert condition(problem, certificate_from(document, tmp_path)) == expected
