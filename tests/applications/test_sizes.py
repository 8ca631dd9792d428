import dataclasses
import json
import random

import brute_force
import networkx as nx
import numpy as np
import pytest
import sympy
from graph_samples import exact, random_weights, total

import matroid_parity as mp
from matroid_parity._applications.shared.result import origin_of
from matroid_parity._applications.sizes import CurveQuestion
from matroid_parity._base.control import Control

CURVES = {
    "min_weight_by_size": ("Q", False),
    "max_weight_by_size": ("Q", True),
    "min_weight_by_size_GF2": (2, False),
    "min_weight_by_size_GF3": (3, False),
}
PRIME = 2**31 - 1  # the first that is tried over Q


def stored(curve):
    """The witness that the command would write, as it would read it."""
    return json.loads(json.dumps(origin_of(curve.problem).question.witness()))


def confirm(problem, witness, last, maximize=False):
    return CurveQuestion(problem, maximize).recall(witness).confirm([last], Control())


def paired_edges(seed, nodes, lines, heaviest):
    rng = random.Random(seed)
    G = nx.complete_graph(nodes)
    pairs = [rng.sample(list(G.edges), 2) for _ in range(lines)]
    return mp.Problem.from_matroid(mp.Matroid.graphic(G), pairs, [rng.randint(1, heaviest) for _ in pairs])


@pytest.mark.parametrize("seed", range(80))
def test_against_brute_force(seed):
    rng = random.Random(seed)
    field, maximize = rng.choice(["Q", "Q", 2, 2, 3, 4, 2**89 - 1]), rng.random() < 0.5
    rows, count = rng.choice([0, 3, 6, 7, 8, 8]), rng.choice([0, 2, 5, 6, 7, 8])
    entries = [0] * 8 + [1, -1, PRIME if field == "Q" else 1]
    matrix = np.array(rng.choices(entries, k=2 * rows * count), dtype=int).reshape(rows, 2 * count)
    weights = random_weights(rng, count)
    problem = mp.Problem(matrix, weights, field=field)
    independent = list(brute_force.independent_sets(problem))
    best = max if maximize else min
    expected = [
        best(total(weights, lines) for lines in independent if len(lines) == size)
        for size in range(max(map(len, independent)) + 1)
    ]
    curve = mp.weight_by_size(problem, maximize=maximize)
    assert list(map(exact, curve.weights)) == expected
    for size, weight in enumerate(expected):
        assert curve.lines(size) in independent
        assert (len(curve.lines(size)), total(weights, curve.lines(size))) == (size, weight)
    mp.verify(problem, curve)
    assert confirm(problem, stored(curve), curve.solution.certificate, maximize) == curve


@pytest.mark.parametrize("heaviest", [1, 3, 1000, 2**60, 2**130])
def test_each_point_is_that_of_its_own_solve(heaviest):
    problem = paired_edges(heaviest, 31, 24, heaviest)
    curve = mp.weight_by_size(problem)
    mp.verify(problem, curve)
    assert list(curve.weights) == [
        mp.min_weight_parity_set(problem, k).weight for k in range(len(curve.weights))
    ]
    assert curve.solution.weight == mp.min_weight_parity_set(problem, "max").weight


@pytest.mark.parametrize("seed", range(40))
def test_both_searches_give_one_curve_for_a_matching(seed, monkeypatch):
    rng = random.Random(seed)
    nodes, heaviest = rng.randint(1, 30), rng.choice([1, 3, 1000, 10**25])
    matrix = np.eye(nodes + 1, dtype=int)[
        :nodes, [rng.randint(0, nodes) for _ in range(2 * rng.randint(0, 50))]
    ]
    weights = [rng.randint(-heaviest, heaviest) for _ in range(matrix.shape[1] // 2)]
    problem, maximize = mp.Problem(matrix, weights, field=rng.choice([2, "Q"])), seed % 2 == 1
    curve = mp.weight_by_size(problem, maximize=maximize)
    assert curve.solution.certificate._matching
    mp.verify(problem, curve)
    assert confirm(problem, stored(curve), curve.solution.certificate, maximize) == curve
    monkeypatch.setattr("matroid_parity._solve.sizes.edges_of", lambda _: None)
    other = mp.weight_by_size(problem, maximize=maximize)
    mp.verify(problem, other)
    assert other.weights == curve.weights


def test_published_curves(data_dir):
    """benchmarks/known_answers.py checks those of larger files too."""
    known = json.loads((data_dir / "parity" / "answers.json").read_text())
    names = [name for name in known if name.startswith("keink/") and known[name]["rows"] <= 20]
    assert names
    for name in names:
        for key in known[name].keys() & CURVES:
            field, maximize = CURVES[key]
            curve = mp.weight_by_size(
                mp.read_problem(data_dir / "parity" / name, field=field), maximize=maximize
            )
            assert list(curve.weights) == known[name][key]


def test_no_stored_proof_can_be_spared():
    problem = paired_edges(1, 41, 40, 1000)
    curve = mp.weight_by_size(problem)
    witness, last = stored(curve), curve.solution.certificate
    proofs = witness["certificates"]
    assert 2 <= len(proofs) <= len(curve.weights) // 2
    for spared in proofs:
        rest = [proof for proof in proofs if proof is not spared]
        with pytest.raises(mp.InvalidCertificate, match="no proof settles"):
            confirm(problem, witness | {"certificates": rest}, last)


def test_one_proof_covers_a_straight_piece():
    G = nx.path_graph(40)
    G.add_edge(0, 0, weight=0)  # the cheapest line is of no use, so the weights alone prove nothing
    assert len(stored(mp.weight_by_size(mp.max_weight_matching(G).problem))["certificates"]) == 1


PATH = mp.Problem.from_matroid(
    mp.Matroid.uniform("abcdef", 6), ["ab", "bc", "cd", "de", "ef"], [3, 1, 4, 2, 9]
)


@pytest.mark.parametrize(
    ("changes", "weights", "cause"),
    [
        (((0,), (3,), (2, 3, 4)), (0, 3, 5, 16), "no proof settles the sets of 1 lines"),
        (((1,), (0,), (1, 2, 4)), (0, 1, 4, 16), "dependent"),
        (((1,), (1, 3), (0, 2, 3, 4)), (0, 1, 2, 16), "has 1 lines"),
        (((1,), (3,)), (0, 1, 3), "last set"),
    ],
)
def test_a_false_curve_that_adds_up_is_rejected(changes, weights, cause):
    curve = mp.weight_by_size(PATH)
    assert curve.weights == (0, 1, 3, 16)
    with pytest.raises(mp.InvalidCertificate, match=cause):
        mp.verify(PATH, dataclasses.replace(curve, weights=weights, _changes=changes))


def test_a_curve_that_stops_short_is_rejected():
    witness = {"changes": [[1], [3]], "certificates": []}
    with pytest.raises(mp.InvalidCertificate, match="no proof settles the sets of 3 lines"):
        confirm(PATH, witness, mp.min_weight_parity_set(PATH, 2).certificate)


@pytest.mark.parametrize("unlucky", [0, 1])
def test_an_unlucky_prime_is_replaced(unlucky):
    """Modulo that prime, the columns of the cheapest line are dependent."""
    prime = [PRIME, sympy.prevprime(PRIME)][unlucky]
    problem = mp.Problem(
        [[1, 1, 1, 0, 0, 0], [1, 1 + prime, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]], [1, 2, 3]
    )
    curve = mp.weight_by_size(problem)
    assert curve.weights == (0, 1, 4)
    mp.verify(problem, curve)


def test_too_few_primes_are_rejected(monkeypatch):
    """The last proof holds over the integers, so it passes alone. That says nothing of the other sizes."""
    cuts = mp.Matroid.graphic(nx.complete_graph(13)).dual()
    M = mp.Matroid.direct_sum(cuts, mp.Matroid.linear([[]]))
    rng = random.Random(1)
    problem = mp.Problem.from_matroid(M, [rng.sample(M.elements, 2) for _ in range(90)], range(90))
    monkeypatch.setattr("matroid_parity._solve.sizes.bound_on_minors", lambda _: 1)
    curve = mp.weight_by_size(problem)
    mp.verify(problem, curve.solution)
    with pytest.raises(mp.InvalidCertificate, match="primes"):
        mp.verify(problem, curve)


@pytest.mark.parametrize("witness", [None, [], {"changes": [[9]], "certificates": []}, {"changes": [1]}])
def test_a_malformed_witness(witness):
    with pytest.raises(mp.InvalidCertificate, match="witness"):
        CurveQuestion(PATH, False).recall(witness)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mp.weight_by_size([[1, 0]]), "must be a Problem"),
        (lambda: mp.weight_by_size(PATH, maximize="yes"), "True or False"),
        (lambda: mp.weight_by_size(PATH).lines(4), "at most 3 lines"),
        (lambda: mp.weight_by_size(PATH).lines(-1), "at least 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(mp.InvalidInput, match=message):
        call()


def test_a_proof_that_one_size_is_impossible_does_not_make_the_curve_infeasible():
    with pytest.raises(mp.Infeasible) as caught:
        mp.min_weight_parity_set(PATH, 4)
    witness = {"changes": [[0], [1], [2], [3]], "certificates": []}
    with pytest.raises(mp.InvalidCertificate, match="of 4 lines, cannot exist"):
        confirm(PATH, witness, caught.value.certificate)
