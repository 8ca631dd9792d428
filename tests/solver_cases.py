"""Seeded problems, and one call for every objective, for the tests of the solvers and the verifier."""

import itertools
import json
from fractions import Fraction
from pathlib import Path

import brute_force

import matroid_parity as mp

STORED = Path(__file__).parent / "verify" / "version1"  # certificates that every later version must read
STORED_2 = STORED.with_name("version2")


def random_problem(rng, field, rows=None, lines=None):
    """Short columns and few distinct weights, as that is where blossoms and ties arise."""
    field = mp.Field(field)
    rows = rng.randint(0, 8) if rows is None else rows
    lines = rng.randint(0, 9) if lines is None else lines
    longest = rng.choice([1, 1, 2, 2, 3, 5])
    matrix = [[0] * (2 * lines) for _ in range(rows)]
    for column in range(2 * lines):
        for row in rng.sample(range(rows), min(rows, rng.randint(1, longest))):
            matrix[row][column] = random_unit(rng, field)
    spread = rng.choice([1, 3, 50, 10**30])
    weights = [rng.randint(-spread // 2, spread) for _ in range(lines)]
    return (
        mp.Problem(matrix, weights, field=field)
        if rows
        else mp.Problem([[0] * (2 * lines)], weights, field=field)
    )


def random_unit(rng, field):
    if field.order is None:
        return rng.choice([1, 1, -1, 2, Fraction(1, 3), 10**7 + 19])
    return rng.choice([1, field.order - 1, rng.randrange(1, field.order)])


def random_objective(rng, problem):
    count = len(problem.lines)
    marked = rng.sample(range(count), min(count, rng.choice([0, 0, 1, 2, 3])))
    cut = rng.randint(0, len(marked))
    return {
        "size": rng.choice(["base", "base", None, "max", rng.randint(0, 4), rng.randint(1, 3)]),
        "maximize": rng.random() < 0.5,
        "require": marked[:cut],
        "forbid": marked[cut:],
    }


def answer(problem, size="base", maximize=False, **keywords):
    """The Solution, or the Infeasible error."""
    try:
        if size == "base":
            return (mp.max_weight_parity_base if maximize else mp.min_weight_parity_base)(problem, **keywords)
        return (mp.max_weight_parity_set if maximize else mp.min_weight_parity_set)(problem, size, **keywords)
    except mp.Infeasible as error:
        return error


def verified_weight(problem, size="base", **keywords):
    """The optimum, or None if there is no solution, once its certificate has passed."""
    found = answer(problem, size, **keywords)
    mp.verify(problem, found)
    return getattr(found, "weight", None)


def is_true(problem, certificate):
    """Whether, by brute force, what the certificate claims is so."""
    goal, lines = certificate.objective, certificate.lines
    limits = {"require": goal.require, "forbid": goal.forbid}
    best = brute_force.optimum(problem, goal.size, maximize=goal.maximize, **limits)
    if lines is None or best is None:
        return lines is None and best is None
    counting = mp.Problem(problem._columns, field=problem.field)
    return (
        brute_force.is_independent(problem, lines)
        and set(goal.require) <= set(lines)
        and set(goal.forbid).isdisjoint(lines)
        and (goal.size == "any" or len(lines) == brute_force.optimum(counting, goal.size, **limits))
        and sum(brute_force.exact(problem.weights[line]) for line in lines) == best
    )


def matching_problem(nodes, edges, field=2):
    """Its parity bases are the perfect matchings; an edge is (u, v, weight)."""
    ends = [end for u, v, _ in edges for end in (u, v)]
    matrix = [[int(end == node) for end in ends] for node in range(nodes)]
    return mp.Problem(matrix, [weight for *_, weight in edges], field=field)


def nested_blossoms(field=2):
    """Two cheap triangles, each in a dearer odd set, that only a very dear edge joins."""
    half = [(0, 1, 2), (1, 2, 2), (0, 2, 2), (0, 3, 10), (3, 4, 3), (4, 1, 10)]
    edges = [*half, *((u + 5, v + 5, weight) for u, v, weight in half), (3, 8, 100), (2, 7, 120)]
    return matching_problem(10, edges, field)


def two_triangles(field=2):
    """Of even rank, but without a parity base."""
    edges = [(u, v, 1) for start in (0, 3) for u, v in itertools.combinations(range(start, start + 3), 2)]
    return matching_problem(6, edges, field)


def document_of(found, folder):
    mp.write_certificate(found, folder / "written.json")
    return json.loads((folder / "written.json").read_text())


def certificate_from(document, folder):
    (folder / "edited.json").write_text(json.dumps(document))
    return mp.read_certificate(folder / "edited.json")
