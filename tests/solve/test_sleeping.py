"""Sleeping lines, against the same solver with all lines awake."""

import random
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
import ties
from paper_search import paper_search  # noqa: F401

import matroid_parity as mp
from matroid_parity._engine import driver
from matroid_parity._solve import sleeping


def wide_awake():
    return mock.patch.object(sleeping, "_FEW_LINES", 10**9)


def crowded(rng, rows=8, lines=120, entries=(1, 1, 2, 3)):
    """Rows have fees, so their cheapest lines crowd together."""
    matrix, fees = np.zeros((rows, 2 * lines), dtype=np.int64), [rng.randint(0, 9) for _ in range(rows)]
    for column in matrix.T:
        for row in rng.sample(range(rows), rng.choice(entries)):
            column[row] = rng.choice([1, -1, 7, 10**6 + 3])
    weights = [
        rng.randint(-30, -25) + int((matrix[:, j : j + 2].any(axis=1) * fees).sum())
        for j in range(0, 2 * lines, 2)
    ]
    return matrix, weights


@pytest.mark.parametrize("field", [2, 5, "GF(4)", 2**61 - 1, 2**127 - 1, "Q"])
def test_every_field_and_objective(field):
    rng, woke = random.Random(str(field)), 0
    for size in ("base", None, "max", 0, 2, 4, 5):
        matrix, weights = crowded(rng)
        scale = rng.choice([1, 1 / 7, Fraction(10**30, 3)])
        problem = mp.Problem(
            matrix % 2 if field == "GF(4)" else matrix, [scale * w for w in weights], field=field
        )
        with wide_awake():
            expected = ties.verified_optimum(problem, size)
        with ties.checking() as rounds:
            assert ties.verified_optimum(problem, size) == expected
        woke += len(rounds) > 1
    assert woke


@pytest.mark.parametrize("sides", [(9, 11), (10, 11)])
def test_infeasibility_is_proved_for_the_sleeping_lines_too(sides):
    """A complete bipartite graph with unequal sides, and one with an odd number of nodes."""
    left, right = sides
    lines = [
        ({u: 1}, {left + v: 1}, u * v + copy) for u in range(left) for v in range(right) for copy in range(3)
    ]
    problem = ties.Instance(2, left + right, lines).problem()
    with ties.checking(), pytest.raises(mp.Infeasible) as error:
        mp.min_weight_parity_base(problem)
    (proof,) = error.value.certificate._proofs
    assert len(proof.sleep.awake) < len(lines)
    mp.verify(problem, error.value)


def test_a_sleeping_line_that_raises_the_rank_wakes():
    lines = [({0: 1, 1: 1}, {2: 1, 3: 1}, weight) for weight in range(80)] + [({0: 1}, {2: 1}, 500)]
    with ties.checking():
        assert ties.verified_optimum(ties.Instance(3, 4, lines).problem()) == 500


def test_required_and_forbidden_lines():
    problem = mp.Problem(*crowded(random.Random(1)), field=5)
    best = mp.min_weight_parity_base(problem).lines
    limits = {"forbid": best[:2], "require": [int(np.argmax(problem.weights))]}
    with wide_awake():
        expected = mp.max_weight_parity_set(problem, "max", **limits).weight
    with ties.checking() as rounds:
        solution = mp.max_weight_parity_set(problem, "max", **limits)
    mp.verify(problem, solution)
    assert solution.weight == expected and rounds[0][0] < rounds[0][1]


def test_relations_that_fill_in_are_left_to_the_verifier():
    matrix, weights = crowded(random.Random(2), rows=80, lines=2400, entries=(6,))
    problem = mp.Problem(matrix, weights, field=101)
    solution = mp.min_weight_parity_base(problem)
    mp.verify(problem, solution)
    (proof,) = solution.certificate._proofs
    assert not proof.complete and len(proof.sleep.vectors) > len(proof.sleep.relations.indices)
    with wide_awake():
        assert mp.min_weight_parity_base(problem).weight == solution.weight


def test_all_lines_wake_once_the_rounds_have_cost_too_much():
    problem = mp.Problem(*crowded(random.Random(3)), field=2)
    with ties.checking() as rounds, mock.patch.object(sleeping, "_PATIENCE", 0):
        ties.verified_optimum(problem)
    assert [awake == whole for awake, whole in rounds] == [False, True]


def test_blossoms_follow_the_rank_and_not_the_tight_lines():
    """An odd clique of equal weights, from the paper's start and with all its lines awake."""
    count = 61
    lines = [({u: 1}, {v: 1}, 0) for u in range(count) for v in range(u)] + [({0: 1}, {count: 1}, 9)]
    events = ties.plain_run(ties.Instance(2, count + 1, lines).problem()).events
    assert events["blossom"] + events["source blossom"] + events["ear"] < 4 * count
    assert events["nested blossom on a path"] < count


def test_the_start_leaves_few_source_lines_where_the_equal_split_leaves_many():
    rng, count = random.Random(4), 200
    fees = [rng.randint(1, 1000) for _ in range(count)]
    pairs = [(u, count // 2 + rng.randrange(count // 2)) for u in range(count // 2) for _ in range(4)]
    pairs += [(u, count // 2 + u) for u in range(count // 2)]
    lines = [({u: 1}, {v: 1}, fees[u] + fees[v] + rng.randint(0, 50)) for u, v in pairs]
    problem = ties.Instance(2, count, lines).problem()
    assert ties.plain_run(problem).events["augment"] > count // 5
    with mock.patch.object(driver, "augment", wraps=driver.augment) as augment:
        ties.verified_optimum(problem)
    assert augment.call_count < count // 20


@pytest.mark.parametrize("scale", [1, 10**20, 10**60])
def test_later_rounds_start_from_the_potentials_of_the_last(scale):
    """Fees hide the differences, so an auction from nothing is a long war in every round."""
    rng = np.random.default_rng(1)
    fees, noise = rng.integers(10**6, size=120), np.triu(rng.integers(1000, size=(120, 120)), 1)
    table = (fees[:, None] + fees + noise + noise.T).astype(object) * scale

    def solve():
        with mock.patch.object(driver, "augment", wraps=driver.augment) as augment:
            return mp.min_weight_matching(table).weight, augment.call_count

    weight, augmentations = solve()
    with mock.patch.object(sleeping, "row_potentials", lambda *_: None):
        cold_weight, cold_augmentations = solve()
    assert weight == cold_weight
    assert 2 * augmentations < cold_augmentations
