import copy
import dataclasses
import json
import math
import random
import subprocess
import sys

import brute_force
import pytest
from paper_search import paper_search  # noqa: F401
from solver_cases import (
    STORED,
    answer,
    certificate_from,
    document_of,
    is_true,
    matching_problem,
    nested_blossoms,
    random_objective,
    random_problem,
    random_unit,
    two_triangles,
)

import matroid_parity as mp

VERSION_2 = "matroid-parity-certificate/2"


def rejects(problem, claim, condition):
    with pytest.raises(mp.InvalidCertificate) as caught:
        mp.verify(problem, claim)
    assert str(caught.value).startswith(f"{condition}: ")


def add(values, index, amount):
    values[index] += amount


def move_potential(proof, _):
    add(proof["potentials"], 0, 10**4)
    add(proof["potentials"], 1, -(10**4))


def drop_entry(proof, _):
    add(proof["column_lengths"], next(j for j, length in enumerate(proof["column_lengths"]) if length), -1)
    del proof["rows"][0], proof["values"][0]


def drop_last_column(proof, _):
    last = max(j for j, length in enumerate(proof["column_lengths"]) if length)
    length, proof["column_lengths"][last] = proof["column_lengths"][last], 0
    del proof["rows"][-length:], proof["values"][-length:]


def dissolve_blossoms(proof, _):
    proof.update(parents=[], blossom_duals=[], innermost=[-1] * len(proof["innermost"]))


def split_line(proof, _):
    proof["innermost"][next(j for j, held in enumerate(proof["innermost"]) if held >= 0)] = -1


def add_buds(proof, _):
    first = len(proof["potentials"])
    proof["base"] += range(first, first + 120)
    for key, value in (("potentials", 0), ("innermost", -1), ("column_lengths", 0)):
        proof[key] += [value] * 240


def other_matching(_, document):
    document["lines"] = [0, 4, 6, 10, 13]


TAMPERINGS = {
    "a dearer base": ("bound", other_matching),
    "a line left out": ("lines", lambda _, document: document["lines"].pop()),
    "dependent lines": ("lines", lambda _, document: document.update(lines=[0, 1, 2, 3, 4])),
    "a line twice": ("lines", lambda _, document: document["lines"].append(document["lines"][-1])),
    "an unknown line": ("lines", lambda _, document: document["lines"].append(99)),
    "a claim of infeasibility": ("bound", lambda _, document: document.update(lines=None)),
    "the opposite sense": ("(DF1)", lambda _, document: document["objective"].update(maximize=True)),
    "another size": ("shape", lambda _, document: document["objective"].update(size="max")),
    "an unknown size": ("objective", lambda _, document: document["objective"].update(size="all")),
    "another field": ("field", lambda _, document: document.update(field="GF(2)")),
    "no proof": ("shape", lambda _, document: document.update(proofs=[], format=VERSION_2)),
    "one potential": ("(DF1)", lambda proof, _: add(proof["potentials"], 0, 1)),
    "both potentials of a line": ("(DF2)", move_potential),
    "a larger blossom dual": ("(DF2)", lambda proof, _: add(proof["blossom_duals"], 0, 4)),
    "a smaller blossom dual": ("bound", lambda proof, _: add(proof["blossom_duals"], -1, -4)),
    "a negative blossom dual": ("blossoms", lambda proof, _: add(proof["blossom_duals"], 0, -(10**6))),
    "no blossoms": ("bound", dissolve_blossoms),
    "a blossom in itself": ("blossoms", lambda proof, _: proof["parents"].__setitem__(0, 0)),
    "an unknown blossom": ("blossoms", lambda proof, _: add(proof["innermost"], -1, 99)),
    "half a line in a blossom": ("blossoms", split_line),
    "a bud out of the base": ("shape", lambda proof, _: proof["base"].pop()),
    "a changed entry": ("(BT1)", lambda proof, _: proof["values"].__setitem__(0, 2 * proof["values"][0] % 5)),
    "an entry outside the field": ("shape", lambda proof, _: add(proof["values"], 0, 5)),
    "a stored zero": ("shape", lambda proof, _: proof["values"].__setitem__(0, 0)),
    "a missing entry": ("(BT1)", drop_entry),
    "a singular block of buds and tips": ("(BT1)", drop_last_column),
    "a row past the end": ("shape", lambda proof, _: add(proof["rows"], -1, 99)),
    "needless blossoms": (
        "size",
        lambda proof, _: (proof["parents"].extend([-1] * 120), proof["blossom_duals"].extend([0] * 120)),
    ),
    "needless buds": ("size", add_buds),
    "a needlessly long dual": ("size", lambda proof, _: add(proof["blossom_duals"], -1, 2**200)),
    "duals passed off as a ray": ("(DF1)", lambda proof, _: proof.update(ray=True)),
}


@pytest.mark.parametrize("name", TAMPERINGS)
def test_tampering_is_rejected_by_name(name, tmp_path):
    problem = nested_blossoms(5)
    document = document_of(mp.min_weight_parity_base(problem), tmp_path)
    mp.verify(problem, certificate_from(document, tmp_path))
    condition, tamper = TAMPERINGS[name]
    tamper(document["proofs"][0], document)
    rejects(problem, certificate_from(document, tmp_path), condition)


def test_the_tampered_problem_has_nested_blossoms():
    (proof,) = mp.min_weight_parity_base(nested_blossoms(5)).certificate._proofs
    assert max(proof.duals.parents) >= 0


def test_a_solution_must_state_the_lines_and_weight_that_are_proved():
    problem = nested_blossoms()
    solution = mp.min_weight_parity_base(problem)
    rejects(problem, dataclasses.replace(solution, lines=(0, 4, 6, 10, 13)), "lines")
    for weight in (solution.weight - 1, math.nan, math.inf, None):
        rejects(problem, dataclasses.replace(solution, weight=weight), "weight")
    rejects(problem, mp.Infeasible("none", solution.certificate), "lines")
    rejects(two_triangles(), mp.Solution((), 0, answer(two_triangles()).certificate), "lines")


@pytest.mark.parametrize("claim", [None, (0, 1), mp.Infeasible("no proof")])
def test_what_is_no_answer_is_bad_input(claim):
    with pytest.raises(mp.InvalidInput, match="expected a Solution"):
        mp.verify(nested_blossoms(), claim)


def test_a_certificate_must_answer_the_objective_that_is_asked():
    problem = nested_blossoms()
    solution = mp.max_weight_parity_set(problem, 3, forbid=[13, 12])
    asked = mp.Objective(maximize=True, size=3, forbid=[13, 12])
    mp.verify(problem, solution, objective=asked)
    for change in ({"maximize": False}, {"size": 4}, {"forbid": ()}, {"require": solution.lines}):
        with pytest.raises(mp.InvalidCertificate, match="objective: the certificate is for a maximum-weight"):
            mp.verify(problem, solution, objective=dataclasses.replace(asked, **change))
    with pytest.raises(mp.InvalidInput, match="must be an Objective"):
        mp.verify(problem, solution, objective="max")


SET_TAMPERINGS = {
    "a larger size": ("lines", lambda _, document: document["objective"].update(size=5)),
    "fewer lines": (
        "bound",
        lambda _, document: (document["objective"].update(size=2), document.update(lines=[1, 3])),
    ),
    "a required line left out": ("lines", lambda _, document: document.update(lines=[1, 4, 6, 10])),
    "a forbidden line": ("lines", lambda _, document: document.update(lines=[0, 3, 6, 10])),
    "a requirement dropped": ("(DF1)", lambda _, document: document["objective"].update(require=[])),
    "a claim of infeasibility": ("bound", lambda _, document: document.update(lines=None)),
    "a dearer unit vector": ("bound", lambda proof, _: add(proof["potentials"], 28, 40)),
    "a cheaper unit vector": ("(BT1)", lambda proof, _: add(proof["potentials"], 28, -40)),
}


@pytest.mark.parametrize("name", SET_TAMPERINGS)
def test_tampering_with_a_set_is_rejected_by_name(name, tmp_path):
    document = json.loads((STORED / "size.certificate.json").read_text())
    condition, tamper = SET_TAMPERINGS[name]
    tamper(document["proofs"][0], document)
    rejects(mp.read_problem(STORED / "size.problem.json"), certificate_from(document, tmp_path), condition)


def test_a_ray_says_nothing_of_sets(tmp_path):
    problem = mp.Problem([[1, 0], [0, 1]], [0])
    document = document_of(mp.min_weight_parity_set(problem, 1), tmp_path)
    document["proofs"][0]["ray"] = True
    rejects(problem, certificate_from(document, tmp_path), "ray")


def test_a_ray_must_rise(tmp_path):
    document = document_of(answer(two_triangles()), tmp_path)
    (proof,) = document["proofs"]
    proof["potentials"] = [0] * len(proof["potentials"])
    dissolve_blossoms(proof, document)
    rejects(two_triangles(), certificate_from(document, tmp_path), "ray")


def test_a_base_that_is_dependent_cannot_inflate_the_rank():
    error = answer(mp.Problem([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]], field=2))
    rejects(mp.Problem([[1, 0, 1, 0], [0, 1, 1, 0], [0, 1, 1, 0]], field=2), error, "base")


def test_the_certificate_of_another_problem_is_rejected():
    solution = mp.min_weight_parity_base(nested_blossoms())
    rejects(two_triangles(), solution, "lines")
    rejects(nested_blossoms(), answer(two_triangles()), "shape")
    rejects(nested_blossoms(3), solution, "field")
    bridged = matching_problem(6, [(0, 1, 1), (0, 2, 1), (1, 2, 1), (2, 4, 1), (3, 5, 1), (4, 5, 1)])
    rejects(bridged, answer(two_triangles()), "base")


@pytest.mark.parametrize(
    "tamper",
    [
        lambda proofs: proofs.pop(),
        lambda proofs: proofs[-1].update(proofs[0]),
        lambda proofs: proofs[-1].update(prime=2**40 + 1),
        lambda proofs: proofs[-1].update(prime=2),
        lambda proofs: proofs[-1].update(prime=None),
    ],
    ids=["missing", "repeated", "composite", "even", "absent"],
)
def test_the_primes_must_pass_the_bound_on_minors(tamper, tmp_path):
    problem = mp.Problem([[1, 1, 10**30, 1], [1, 1, 1, 10**30]], [1, 2])
    document = document_of(mp.min_weight_parity_base(problem), tmp_path)
    tamper(document["proofs"])
    rejects(problem, certificate_from(document, tmp_path), "primes")


def test_needless_proofs_are_refused_before_any_is_checked(tmp_path):
    document = document_of(mp.min_weight_parity_base(nested_blossoms("Q")), tmp_path)
    document["proofs"] *= 3
    rejects(nested_blossoms("Q"), certificate_from(document, tmp_path), "size")


def test_a_proof_modulo_an_unlucky_prime_does_not_hold_over_the_rationals(tmp_path):
    matrix = [[1, 1, 1, 0], [1, 8, 0, 1]]
    document = document_of(mp.min_weight_parity_base(mp.Problem(matrix, [1, 2], field=7)), tmp_path)
    document["field"], document["proofs"][0]["prime"] = "Q", 7
    rejects(mp.Problem(matrix, [1, 2]), certificate_from(document, tmp_path), "primes")


@pytest.mark.parametrize(
    "corner",
    [
        [[1, 1], [1, 2**31]],
        [[1, 1], [2**30, 1 - 2**30]],
        [[1, 1], [1, 1 + 10**30 * (2**31 - 1)]],
        [[2**15, 1], [1, 2**16]],
    ],
)
def test_a_relation_that_holds_only_modulo_the_prime_is_not_lifted(corner, tmp_path):
    prime, matrix = 2**31 - 1, [[*corner[0], 1, 0], [*corner[1], 0, 1]]
    document = document_of(mp.min_weight_parity_base(mp.Problem(matrix, [1, 2], field=prime)), tmp_path)
    document["field"], document["proofs"][0]["prime"] = "Q", prime
    assert document["lines"] == [1]
    rejects(mp.Problem(matrix, [1, 2]), certificate_from(document, tmp_path), "primes")


def passes(problem, certificate):
    try:
        mp.verify(problem, certificate)
    except mp.InvalidCertificate:
        return False
    return True


@pytest.mark.parametrize("field", [2, 3, 4, "Q"])
def test_a_certificate_passes_for_a_changed_matrix_only_if_it_is_still_true(field):
    rng = random.Random(str(field))
    false = 0
    for _ in range(40):
        problem = random_problem(rng, field, rows=rng.choice([4, 5, 6]), lines=6)
        certificate = answer(problem, **random_objective(rng, problem)).certificate
        for _ in range(5):
            _, columns = brute_force.dense_columns(problem)
            column = rng.choice(columns)
            row = rng.randrange(len(column))
            column[row] = 0 if column[row] else random_unit(rng, problem.field)
            changed = mp.Problem(list(zip(*columns, strict=True)), problem.weights, field=field)
            if not is_true(changed, certificate):
                false += 1
                assert not passes(changed, certificate)
    assert false >= 10


def places(document):
    """Every (container, key) of a JSON document."""
    stack, found = [document], []
    while stack:
        node = stack.pop()
        for key in node if isinstance(node, dict) else range(len(node)):
            found.append((node, key))
            if isinstance(node[key], dict | list):
                stack.append(node[key])
    return found


@pytest.mark.parametrize("field", [3, "Q", 2**127 - 1])
def test_random_damage_is_refused_cleanly_or_leaves_a_true_claim(field, tmp_path):
    rng = random.Random(str(field))
    junk = [None, True, -1, 0, 1, 2, 2**31, -(2**70), 1.5, "x", "0x7", "max", [], [0], [[1]], {}]
    refused = 0
    for _ in range(12):
        problem = random_problem(rng, field, rows=4, lines=5)
        original = document_of(answer(problem, **random_objective(rng, problem)), tmp_path)
        for _ in range(30):
            document = copy.deepcopy(original)
            named = [place for place in places(document) if isinstance(place[0], dict)]
            container, key = rng.choice(rng.choice([named, places(document)]))
            if rng.random() < 0.2:
                del container[key]
            else:
                container[key] = rng.choice(junk)
            try:
                certificate = certificate_from(document, tmp_path)
                mp.verify(problem, certificate)
            except (mp.InvalidInput, mp.InvalidCertificate):
                refused += 1
            else:
                assert is_true(problem, certificate)
    assert refused > 200


def test_the_verifier_loads_no_solver_engine_or_kernel(tmp_path):
    problem = nested_blossoms("Q")
    mp.write_problem(problem, tmp_path / "problem.json")
    mp.write_certificate(mp.min_weight_parity_set(problem, 4), tmp_path / "certificate.json")
    script = (
        "import sys, matroid_parity as mp;"
        "mp.verify(mp.read_problem('problem.json'), mp.read_certificate('certificate.json'));"
        "print(*sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    parts = {name.split(".")[1] for name in run.stdout.split() if name.startswith("matroid_parity.")}
    assert "_verify" in parts
    assert not [part for part in parts if part.startswith(("_solve", "_engine", "_kernel"))]
