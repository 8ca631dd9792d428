import itertools
import json
import math
import multiprocessing
import random
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import brute_force
import flint
import numpy as np
import pytest
from paper_search import paper_search  # noqa: F401
from solver_cases import answer, document_of, nested_blossoms, random_objective, verified_weight

import matroid_parity as mp
from matroid_parity._certificate.rational import integer_matrix, minor_bound
from matroid_parity._solve.primes import primes_in_order

FIRST_PRIMES = list(itertools.islice(primes_in_order(), 4))


def hidden_by(primes):
    """Two columns whose determinant is the product of the primes, which no scaling removes."""
    return [[1, 1], [1, 1 + math.prod(primes)]]


def primes_of(found):
    return [proof.prime for proof in found.certificate._proofs]


@pytest.mark.parametrize("unlucky", [FIRST_PRIMES[:1], FIRST_PRIMES[:3], FIRST_PRIMES[1:3]])
class TestUnluckyPrimes:
    def test_that_hide_the_cheapest_base(self, unlucky):
        top, bottom = hidden_by(unlucky)
        problem = mp.Problem([[*top, 1, 0, 1, 1], [*bottom, 0, 1, 1, 1]], [1, 2, 0])
        assert verified_weight(problem) == verified_weight(problem, 1) == 1
        assert set(primes_of(answer(problem))).isdisjoint(unlucky)

    def test_that_lose_rank(self, unlucky):
        problem = mp.Problem(hidden_by(unlucky), [3])
        assert verified_weight(problem) == verified_weight(problem, 1) == verified_weight(problem, "max") == 3

    def test_that_have_no_parity_base(self, unlucky):
        top, bottom = hidden_by(unlucky)
        problem = mp.Problem([[*top, 1, 0], [*bottom, 0, 0]], [3, 1])
        assert verified_weight(problem) == verified_weight(problem, require=[0]) == 3

    def test_that_have_a_parity_base_of_too_low_a_rank(self, unlucky):
        top, bottom = hidden_by(unlucky)
        problem = mp.Problem([[top[0], 0, top[1], 0], [bottom[0], 0, bottom[1], 0], [0, 1, 0, 0]])
        assert verified_weight(problem) is None


def test_matrices_made_of_the_first_primes_agree_with_brute_force():
    rng = random.Random(1)
    first, second, *_ = FIRST_PRIMES
    entries = [0, 0, 0, 0, 1, 1, 1, first, first + 1, second + 1, first * second + 1, Fraction(1, first)]
    for _ in range(120):
        rows, lines = rng.choice([2, 3, 4, 4]), rng.randint(1, 5)
        matrix = [[rng.choice(entries) for _ in range(2 * lines)] for _ in range(rows)]
        problem = mp.Problem(matrix, [rng.randint(-3, 5) for _ in range(lines)])
        objective = random_objective(rng, problem)
        assert verified_weight(problem, **objective) == brute_force.optimum(problem, **objective)


def test_the_bound_holds_for_the_odd_part_of_every_minor():
    rng = random.Random(2)
    for _ in range(150):
        entries = rng.choice(
            [[0, 0, 1, -1], [0, 1, 1], [0, 1, 6, -7], [1, -(2**63), 2**40], [0, Fraction(2, 3), 5]]
        )
        scaled = integer_matrix(mp.Problem([rng.choices(entries, k=4) for _ in range(4)])._columns)
        _, columns = brute_force.dense_columns(mp.Problem(scaled))
        for size in range(1, 5):
            for chosen, rows in itertools.product(itertools.combinations(range(4), size), repeat=2):
                minor = abs(int(flint.fmpz_mat([[columns[j][i] for i in rows] for j in chosen]).det()))
                assert minor == 0 or minor // (minor & -minor) <= minor_bound(scaled)


@pytest.mark.parametrize("size", ["base", "max", 3])
@pytest.mark.parametrize("scaled", ["rows", "columns"])
def test_a_scaled_incidence_matrix_takes_one_prime(size, scaled):
    rng = random.Random(3)
    arcs = [rng.sample(range(41), 2) for _ in range(160)]
    factors = [Fraction(rng.randint(1, 10**9), rng.randint(1, 10**9)) for _ in arcs]
    matrix = [
        [
            ((node == u) - (node == v)) * factors[node if scaled == "rows" else j]
            for j, (u, v) in enumerate(arcs)
        ]
        for node in range(41)
    ]
    problem = mp.Problem(matrix, [rng.randint(1, 99) for _ in range(80)])
    found = answer(problem, size)
    mp.verify(problem, found)
    assert len(primes_of(found)) == 1


@pytest.mark.parametrize("size", ["base", "max", 12])
def test_a_network_matrix_takes_one_prime(size):
    """Rows are the arcs of a tree, and a column is a path in it: totally unimodular, by no simple pattern."""
    rng = random.Random(7)
    to_root = np.zeros((60, 61), dtype=int)
    for node in range(1, 61):
        to_root[:, node] = to_root[:, rng.randrange(max(0, node - 3), node)]
        to_root[node - 1, node] = 1
    paths = [to_root[:, rng.randrange(61)] - to_root[:, rng.randrange(61)] for _ in range(400)]
    problem = mp.Problem(np.array(paths).T, [rng.randint(1, 99) for _ in range(200)])
    assert minor_bound(problem._columns) > FIRST_PRIMES[0] ** 2
    found = answer(problem, size)
    mp.verify(problem, found)
    assert len(primes_of(found)) == 1
    assert found.weight == verified_weight(mp.Problem(problem._columns, problem.weights, field=2), size)


def test_independent_cheapest_lines_take_one_prime():
    rng = random.Random(4)
    problem = mp.Problem([[rng.randrange(10**20) for _ in range(20)] for _ in range(6)], range(10))
    for size, weight in [("base", 3), (2, 1), ("max", 3)]:
        assert verified_weight(problem, size) == weight
        assert len(primes_of(answer(problem, size))) == 1


@pytest.fixture(scope="module")
def many_primes():
    """The matroid of a matching problem, behind row operations with large numbers."""
    rng = random.Random(5)
    plain = nested_blossoms("Q")
    _, columns = brute_force.dense_columns(plain)
    mixer = flint.fmpz_mat([[rng.randrange(10**10) for _ in range(10)] for _ in range(10)])
    mixed = mixer * flint.fmpz_mat(columns).transpose()
    return mp.Problem(mixed, plain.weights)


def test_further_primes_are_not_searched_afresh(many_primes, monkeypatch):
    from matroid_parity import _engine

    searches, search = [], _engine.solve_parity
    monkeypatch.setattr(_engine, "solve_parity", lambda *a, **k: searches.append(a) or search(*a, **k))
    solution = mp.min_weight_parity_base(many_primes)
    assert solution.weight == verified_weight(nested_blossoms())
    assert len(primes_of(solution)) > 5
    assert len(searches) == 2  # one of them was for the plain problem


@pytest.fixture(params=["1 thread", "3 threads", "2 processes"])
def executor(request):
    count, kind = request.param.split()
    spawn = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(int(count), spawn)
        if kind == "processes"
        else ThreadPoolExecutor(int(count)) as pool
    ):
        yield pool


def test_every_executor_gives_the_same_certificate(many_primes, executor, tmp_path):
    for size in ("base", 4):
        found = answer(many_primes, size, executor=executor)
        mp.verify(many_primes, found)
        assert document_of(found, tmp_path) == document_of(answer(many_primes, size), tmp_path)


class Stalled(Executor):
    """Runs nothing. Its first task may fail."""

    def __init__(self, error=None):
        self.error, self.futures = error, []

    def submit(self, *_):
        self.futures.append(Future())
        if self.error and len(self.futures) == 1:
            self.futures[0].set_exception(self.error)
        return self.futures[-1]


def interrupt(report):
    if report.phase == "primes":
        raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("error", "keywords", "raised"),
    [
        (None, {"time_limit": 1}, mp.TimeLimit),
        (None, {"progress": interrupt}, KeyboardInterrupt),
        (MemoryError(), {}, MemoryError),
    ],
)
def test_waiting_tasks_are_cancelled(many_primes, error, keywords, raised):
    stalled = Stalled(error)
    with pytest.raises(raised):
        mp.min_weight_parity_base(many_primes, executor=stalled, **keywords)
    assert all(future.cancelled() for future in stalled.futures[1:])


def test_published_files_have_their_known_optima(data_dir):
    """benchmarks/known_answers.py checks the sizes of larger files too."""
    known = json.loads((data_dir / "parity" / "answers.json").read_text())
    names = [name for name in known if name.startswith("keink/")]
    assert names
    for name in names:
        problem = mp.read_problem(data_dir / "parity" / name)
        for maximize, sense in enumerate(["min", "max"]):
            assert verified_weight(problem, maximize=maximize) == known[name][f"{sense}_weight_parity_base"]
            if known[name]["rows"] <= 20:
                for size, weight in enumerate([*known[name][f"{sense}_weight_by_size"], None]):
                    assert verified_weight(problem, size, maximize=maximize) == weight
