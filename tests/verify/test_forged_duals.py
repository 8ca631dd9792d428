"""Duals that no solver made: the best that a linear program finds for a random base and random blossoms."""

import random

import brute_force
import numpy as np
import pytest
from paper_search import paper_search  # noqa: F401
from scipy.optimize import linprog
from solver_cases import random_problem

import matroid_parity as mp
from matroid_parity._base.control import Control
from matroid_parity._certificate.costs import costs_of
from matroid_parity._certificate.instance import instance_of
from matroid_parity._certificate.records import SCALE, Duals, Proof
from matroid_parity._engine import solve_parity
from matroid_parity._model.sparse import owners
from matroid_parity._verify.algebra import algebra_of
from matroid_parity._verify.duals import DualChecker
from matroid_parity._verify.layout import layout_of
from matroid_parity._verify.proof import check
from matroid_parity._verify.shape import check_proof

UNIT = 12  # of weight, so that the corners of the linear program are integers
REACH = 1000 * UNIT


def random_blossoms(rng, outcome, lines):
    """The engine's blossoms and a few more, with lines, unit vectors, buds and tips moved among them."""
    count = len(outcome.parents) + rng.randint(1, 4)
    parents = [rng.choice([-1, *range(child + 1, count)]) for child in range(count)]
    parents[: len(outcome.parents)] = outcome.parents.tolist()
    moved = rng.choice([0.2, 0.6, 1])
    innermost = [rng.randrange(-1, count) if rng.random() < moved else own for own in outcome.innermost]
    innermost[1 : 2 * lines : 2] = innermost[0 : 2 * lines : 2]
    return np.array(innermost), parents


def best_duals(instance, width, basic, tableau, innermost, parents, honest):
    """Maximise the verifier's bound over p, q and the highest unit vector; None if no duals are feasible.

    Unless `honest`, count on the verifier to overlook the blossoms around a unit vector.
    """
    vertices, count = len(basic), len(parents)
    variables = np.eye(vertices + count + 1, dtype=int)
    p, highest = variables[:vertices], variables[-1]
    held = np.zeros_like(p)  # the q of the blossoms that hold each vertex
    for vertex, blossom in enumerate(innermost):
        while blossom >= 0:
            held[vertex, vertices + blossom], blossom = 1, parents[blossom]

    def duals(values):
        return Duals(basic, values[:vertices], innermost, np.array(parents), values[vertices:-1])

    gain = np.array([DualChecker(duals(variable)).lower_bound(width) for variable in variables])
    u, v, own = tableau.indices, owners(tableau), instance.columns.width
    at_most_zero = np.vstack(
        [p[u] - p[v] + (held[u] ^ held[v]), p[own:width] + honest * held[own:width] - highest]
    )
    limits = [(-REACH, REACH)] * vertices + [(0, REACH)] * count + [(-REACH, REACH)]
    if instance.sizes:
        gain -= (instance.columns.rows - 2 * instance.sizes[0]) * highest
    totals = [SCALE * weight for weight in instance.weights.tolist()]
    found = linprog(-gain, at_most_zero, [0] * len(at_most_zero), p[0:own:2] + p[1:own:2], totals, limits)
    return duals(np.rint(found.x).astype(int)) if found.success else None


@pytest.mark.parametrize("field", [2, 3])
@pytest.mark.parametrize("size", ["base", "any", 1, 2, 3])
def test_no_duals_bound_more_than_the_optimum(field, size):
    rng = random.Random(f"{field} {size}")
    tight = 0
    for _ in range(16):
        columns = random_problem(rng, field, rows=6, lines=7)._columns
        problem = mp.Problem(columns, [UNIT * rng.randint(-3, 1) for _ in range(7)], field=field)
        objective, arithmetic = mp.Objective(size=size), problem.field._arithmetic
        instance = instance_of(columns, costs_of(problem, objective), objective)
        matrix, algebra, lines = (
            instance.proof_matrix(arithmetic),
            algebra_of(arithmetic),
            len(instance.weights),
        )
        if matrix.width % 2 or not lines:
            continue
        optimum = brute_force.optimum(problem, size)
        for honest in (True, True, False, False):
            weights = [weight + UNIT * rng.choice([0, 0, 0, 1]) for weight in instance.weights.tolist()]
            weights += [UNIT * rng.randint(-3, 0)] * (matrix.width // 2 - lines)
            outcome = solve_parity(arithmetic, matrix, np.array(weights), Control())
            basic, tableau = np.array(outcome.in_base), algebra.loaded(outcome.tableau())
            duals = best_duals(
                instance, matrix.width, basic, tableau, *random_blossoms(rng, outcome, lines), honest
            )
            if duals is None:
                continue
            proof = Proof(None, False, duals, tableau, True)
            check_proof(proof, instance)
            layout = layout_of(instance, proof, arithmetic)._replace(
                matrix=algebra.loaded(matrix), tableau=tableau
            )
            bound = check(algebra, instance, layout, proof, Control()).bound
            if optimum is not None:
                assert bound <= optimum
                tight += bound == optimum
    assert tight >= 3
