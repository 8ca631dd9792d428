import pickle
import random
from decimal import Decimal
from fractions import Fraction

import brute_force
import numpy as np
import pytest
import sympy
import ties
from solver_cases import (
    answer,
    is_true,
    nested_blossoms,
    random_objective,
    random_problem,
    two_triangles,
    verified_weight,
)

import matroid_parity as mp

FINITE = [2, 3, 4, 5, 8, 9, 256, 3**9, 2**31 - 1, 2**61 - 1, 2**127 - 1, "GF(2^70)"]


@pytest.mark.parametrize("field", [*FINITE, "Q", Fraction], ids=str)
def test_every_objective_agrees_with_brute_force(field):
    rng = random.Random(str(field))
    for _ in range(12 if field == "GF(2^70)" else 70):
        problem = random_problem(rng, field, *((4, 4) if field == "GF(2^70)" else ()))
        objective = random_objective(rng, problem)
        found = answer(problem, **objective)
        best = brute_force.optimum(problem, **objective)
        assert getattr(found, "weight", None) == best
        assert is_true(problem, found.certificate)
        mp.verify(problem, pickle.loads(pickle.dumps(found)))


def test_a_number_field_tells_a_square_root_from_its_neighbours():
    root = sympy.sqrt(2)
    field = mp.Field(sympy.QQ.algebraic_field(root))
    problem = mp.Problem([[1, root, 1, root], [root, 2, root, 3]], [1, 5], field=field)
    assert verified_weight(problem) == 5
    assert verified_weight(problem, 1, forbid=[1]) is None
    assert verified_weight(problem, None, maximize=True) == 5


@pytest.mark.parametrize("field", [2, 3, "Q"])
def test_every_size_is_certified_past_the_reach_of_brute_force(field):
    rng = random.Random(5)
    for _ in range(3):
        problem = random_problem(rng, field, rows=24, lines=40)
        most = len(mp.min_weight_parity_set(problem, "max").lines)
        weights = [verified_weight(problem, size) for size in range(most + 2)]
        assert weights[-1] is None
        assert weights[-2] == verified_weight(problem, "max")
        assert min(weights[:-1]) == verified_weight(problem, None)


@pytest.mark.parametrize("seed", range(60))
def test_sets_are_certified_among_ties(seed):
    """The bound is tight only if no unit vector overtakes the sources, through all kinds of blossom."""
    problem = ties.generate(seed, rows=(16, 100), heaviest=(0, 1, 3, 30)).problem()
    largest = answer(problem, "max")
    mp.verify(problem, largest)
    most = len(largest.lines)
    weights = [verified_weight(problem, size) for size in (most - 2, most - 1, most, most + 1)]
    assert weights[2:] == [largest.weight, None]
    assert weights[1] - weights[0] <= weights[2] - weights[1]
    assert verified_weight(problem, None, maximize=True) >= largest.weight


@pytest.mark.parametrize("field", [2, 9, 1000003])
def test_bases_agree_with_the_pfaffian(field):
    rng = random.Random(6)
    for seed in range(3):
        matrix = random_problem(rng, field, rows=20, lines=45)._columns
        problem = mp.Problem(matrix, [rng.randint(0, 5) for _ in range(45)], field=field)
        try:
            expected = mp.algebraic_optimum(problem, seed=seed)
        except mp.Infeasible:
            expected = None
        assert verified_weight(problem) == expected


def test_a_size_between_tied_sizes_is_not_skipped():
    problem = mp.Problem(np.eye(8, dtype=int), [7] * 4, field=2)
    assert [verified_weight(problem, size) for size in range(6)] == [0, 7, 14, 21, 28, None]
    assert verified_weight(problem, 10**15) is None


def test_a_forbidden_line_still_counts_towards_the_space_to_span():
    problem = mp.Problem(np.eye(4, dtype=int), field=2)
    with pytest.raises(mp.Infeasible, match="no parity base without line 1") as caught:
        mp.min_weight_parity_base(problem, forbid=[1])
    mp.verify(caught.value.problem, caught.value)


def test_an_odd_rank_is_named():
    with pytest.raises(mp.Infeasible, match="odd rank 1"):
        mp.min_weight_parity_base(mp.Problem([[1, 1], [1, 1]]))


def test_infeasibility_of_even_rank_is_proved():
    assert verified_weight(two_triangles()) is None


@pytest.mark.parametrize(
    "weights",
    [[10**60 + 1, 10**60], [Fraction(1, 3), Fraction(1, 4)], [Decimal("0.11"), Decimal("0.1")], [0.3, 0.1]],
)
def test_the_weight_is_exact_and_of_the_given_type(weights):
    weight = verified_weight(mp.Problem([[1, 0, 1, 0], [0, 1, 0, 1]], weights))
    assert weight == weights[1]
    assert type(weight) is type(weights[1])


def test_equal_input_gives_an_equal_answer():
    assert len({mp.max_weight_parity_set(nested_blossoms(), 3) for _ in range(3)}) == 1


def test_the_objective_is_put_in_words():
    solution = mp.max_weight_parity_set(nested_blossoms(), np.int64(2), require=np.array([4]), forbid={1, 0})
    assert str(solution.certificate.objective) == (
        "maximum-weight independent set of 2 lines with line 4 and without lines 0, 1"
    )


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"size": -1}, "size must be"),
        ({"size": 1.0}, "size must be"),
        ({"size": True}, "size must be"),
        ({"size": "base"}, "size must be"),
        ({"size": 10**5000}, "size must be"),
        ({"require": 3}, "require must be a collection"),
        ({"require": [14]}, "require: 14 is not the number of a line"),
        ({"forbid": [-1]}, "forbid: -1 is not"),
        ({"forbid": np.array([True, False])}, "forbid: .*True.* is not"),
        ({"require": [2], "forbid": [2]}, "line 2 is in both"),
        ({"executor": 4}, "executor must be"),
        ({"time_limit": -1}, "time_limit must be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_argument_is_named(keywords, message):
    with pytest.raises(mp.InvalidInput, match=message):
        mp.min_weight_parity_set(nested_blossoms(), **keywords)


def test_a_bare_matrix_is_refused():
    with pytest.raises(mp.InvalidInput, match="must be a Problem"):
        mp.min_weight_parity_base([[1, 0], [0, 1]])


def test_the_time_limit_and_progress_reach_the_engine():
    with pytest.raises(mp.TimeLimit):
        mp.min_weight_parity_base(nested_blossoms(), time_limit=0)
    reports = []
    mp.min_weight_parity_base(nested_blossoms(), progress=reports.append)
    assert reports
    assert all(0 <= report.done <= report.total for report in reports)
