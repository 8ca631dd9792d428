import itertools
import random
from decimal import Decimal
from fractions import Fraction

import brute_force
import numpy as np
import pytest

import matroid_parity as mp

FIELDS = [2, 3, 4, 9, 256, "GF(2^8) mod x^8+x^4+x^3+x+1", 257, 2**10, 2**61 - 1, 2**127 - 1, 2**70, "Q"]


def random_problem(generator, field, rows, lines, density, weights=(-6, 6)):
    top = min((mp.Field(field).order or 4) - 1, 5)
    matrix = [
        [generator.randint(-top, top) if generator.random() < density else 0 for _ in range(2 * lines)]
        for _ in range(rows)
    ]
    matrix += generator.sample(matrix, min(rows, generator.randrange(3)))
    generator.shuffle(matrix)
    return mp.Problem(
        matrix or [[0] * 2 * lines], [generator.randint(*weights) for _ in range(lines)], field=field
    )


def optimum_or_none(solve, *arguments):
    try:
        answer = solve(*arguments)
    except mp.Infeasible:
        return None
    return getattr(answer, "weight", answer)


@pytest.mark.parametrize("field", FIELDS)
def test_agrees_with_brute_force(field):
    generator = random.Random(1)
    answers = []
    for seed in range(8 if field == 2**70 else 40):
        rows = generator.choice([0, 2, 4, 4, 5, 6, 6])
        problem = random_problem(
            generator, field, rows, generator.randint(1, 7), generator.choice([0.3, 0.6])
        )
        answers.append(brute_force.optimum(problem))
        assert optimum_or_none(mp.algebraic_optimum, problem, seed) == answers[-1]
    assert len(set(answers)) > 2


@pytest.mark.parametrize("field", [2, 3, 4, 8, 9, 256, 2**127 - 1, "Q"])
def test_agrees_with_the_solver_past_brute_force(field):
    generator = random.Random(2)
    answers = []
    for seed, density in enumerate([0.05, 0.08, 0.15]):
        problem = random_problem(generator, field, 40, 70, density, (-10, 10))
        answers.append(optimum_or_none(mp.min_weight_parity_base, problem))
        assert optimum_or_none(mp.algebraic_optimum, problem, seed) == answers[-1]
    assert set(answers) != {None}


def with_unit_lines(matrix, weights, pairs, field):
    """The problem with a line of weight 0 for each pair of rows, which may be new ones."""
    units = np.eye(np.max(pairs) + 1, dtype=int)
    columns = np.hstack([units[:, : len(matrix)] @ matrix, units[:, np.ravel(pairs)]])
    return mp.Problem(columns, [*weights, *[0] * len(pairs)], field=field)


@pytest.mark.parametrize("field", [2, 3, 4, 8, 9, 256, 2**127 - 1, "Q"])
def test_agrees_with_the_other_objectives_past_brute_force(field):
    generator = np.random.default_rng(3)
    rows, lines, size = 20, 60, 8
    matrix = generator.integers(1, 4, (rows, 2 * lines)) * (generator.random((rows, 2 * lines)) < 0.12)
    weights = generator.integers(-9, 3, lines)
    problem = mp.Problem(matrix, weights, field=field)

    negated = mp.Problem(matrix, -weights, field=field)
    assert mp.max_weight_parity_base(problem).weight == -mp.algebraic_optimum(negated, 0)

    # Unit vectors complete any independent columns to a base.
    any_size = with_unit_lines(matrix, -weights, list(itertools.combinations(range(rows), 2)), field)
    assert mp.max_weight_parity_set(problem).weight == -mp.algebraic_optimum(any_size, 0)

    # Each new row takes one old row with it, which leaves room for exactly `size` lines.
    pairs = list(itertools.product(range(rows), range(rows, 2 * rows - 2 * size)))
    fixed_size = with_unit_lines(matrix, weights, pairs, field)
    assert mp.min_weight_parity_set(problem, size).weight == mp.algebraic_optimum(fixed_size, 0)


def test_an_extension_keeps_the_modulus():
    # x * x^7 is 0x1B under the first modulus, and 0x1D under the Conway polynomial.
    matrix = [[2, 0x1B, 1, 0], [1, 0x80, 0, 1]]
    assert mp.algebraic_optimum(mp.Problem(matrix, [1, 5], field=mp.Field(256, modulus=0x11B)), 0) == 5
    assert mp.algebraic_optimum(mp.Problem(matrix, [1, 5], field=256), 0) == 1


def test_fractions_are_exact():
    matrix = [[Fraction(1, 3), 1, 1, 0], [10**40, 3 * 10**40, 0, 1]]
    assert mp.algebraic_optimum(mp.Problem(matrix, [1, 5]), 0) == 5


@pytest.mark.parametrize(
    "weights",
    [[Fraction(1, 3), 1], [Decimal("0.25"), 1], [0.1, 0.3], [10**50, 10**50 + 7], [-(10**9), 10**9]],
)
def test_the_answer_has_the_type_of_the_weights(weights):
    answer = mp.algebraic_optimum(mp.Problem([[1, 0, 1, 0], [0, 1, 0, 1]], weights), 0)
    assert (answer, type(answer)) == (weights[0], type(weights[0]))


def test_a_heavy_line_that_every_base_needs():
    matrix = [[1, 0, 0, 0, 1, 0], [0, 1, 0, 0, 0, 1], [0, 0, 1, 0, 0, 0], [0, 0, 0, 1, 0, 0]]
    assert mp.algebraic_optimum(mp.Problem(matrix, [0, 5000, 1], field=2), 0) == 5000


def test_the_empty_problem_costs_nothing():
    assert mp.algebraic_optimum(mp.Problem([])) == 0


def test_infeasible_has_no_certificate():
    with pytest.raises(mp.Infeasible) as caught:
        mp.algebraic_optimum(mp.Problem([[1, 1, 0, 0], [0, 0, 1, 1]]), 0)
    assert caught.value.certificate is None


def test_refusals():
    with pytest.raises(mp.InvalidInput, match=r"least weight to the greatest.*min_weight_parity_base"):
        mp.algebraic_optimum(mp.Problem([[1] * 6], [0, 1, 10**60]))
    with pytest.raises(mp.InvalidInput, match="Q and finite fields"):
        mp.algebraic_optimum(mp.Problem([[1, 0]], field=Fraction))
    with pytest.raises(mp.InvalidInput, match="expected a Problem"):
        mp.algebraic_optimum([[1, 0]])
    with pytest.raises(mp.InvalidInput, match="seed"):
        mp.algebraic_optimum(mp.Problem([]), 0.5)
    with pytest.raises(mp.TimeLimit):
        mp.algebraic_optimum(mp.Problem([[1, 0], [0, 1]]), time_limit=0)
