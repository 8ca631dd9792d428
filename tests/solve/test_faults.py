"""Faults put into the solver on purpose. Its audit raises, or else the verifier rejects the result."""

import dataclasses
import random
from collections import Counter
from functools import cache
from unittest import mock

import numpy as np
import pytest
import ties
from paper_search import paper_search  # noqa: F401
from solver_cases import answer, is_true, random_objective, random_problem

import matroid_parity as mp
from matroid_parity import _engine
from matroid_parity._certificate.records import Duals
from matroid_parity._solve import levels, pricing, primes, proofs
from matroid_parity._solve.fault import SolverFault
from matroid_parity._verify.nesting import Nesting

PRIME = 2**31 - 1


@cache
def crowded_problems():
    """Dense, with blossoms, and with fees on the rows, so that sleeping lines must wake."""
    instances = (ties.mixed(seed) for seed in range(160))
    return [case.problem() for case in instances if case.rows <= 10 and case.size == "base"]


def all_shared(self, first, second):
    return np.full(len(first), 10**6)


PRICING_FAULTS = {
    "no line is suspected": (pricing.Pricer, "suspects", lambda self, lines: lines[:0]),
    "every second line is skipped": (pricing.Pricer, "suspects", lambda self, lines: lines[::2]),
    "costs count double": (pricing, "SCALE", 8),
    "proxies share too much": (levels.Levels, "shared", all_shared),
}


@pytest.mark.parametrize("fault", PRICING_FAULTS)
def test_a_fault_in_the_pricing_of_lines_is_rejected(fault):
    wrong = 0
    for problem in crowded_problems():
        best = getattr(answer(problem), "weight", None)
        if wrong == 3:
            break
        with ties.checking(checks=False), mock.patch.object(*PRICING_FAULTS[fault]):
            found = answer(problem)
            if getattr(found, "weight", None) != best:
                wrong += 1
                with pytest.raises(mp.InvalidCertificate, match=r"^(pricing|\(DF2\)): "):
                    mp.verify(problem, found)
    assert wrong


@pytest.mark.parametrize(
    ("name", "value"), [("bound_on_minors", 1), ("cannot_improve", 1), ("is_integral", 1)]
)
def test_stopping_at_a_bad_prime_is_rejected(name, value):
    problem = mp.Problem([[1, 1, 1, 1], [1, 1 + PRIME, 2, 3]], [1, 2])
    assert mp.min_weight_parity_base(problem).weight == 1
    with mock.patch.object(primes, name, return_value=value):
        solution = mp.min_weight_parity_base(problem)
        assert solution.weight == 2
        with pytest.raises(mp.InvalidCertificate, match=r"^primes: "):
            mp.verify(problem, solution)


def misled(search, rng):
    """An engine that is right for other weights, and hides that in its potentials."""

    def faulty(field, columns, weights, *rest, **keywords):
        changes = np.array([rng.choice([0, 0, -1, 1, 9]) for _ in weights], dtype=object)
        outcome = search(field, columns, weights + changes, *rest, **keywords)
        potentials = outcome.potentials.astype(object)
        potentials[rng.randrange(2) : columns.width : 2] -= 4 * changes
        return dataclasses.replace(outcome, potentials=potentials)

    return faulty


def garbled(search, rng):
    """An engine with one mistake in its final state."""

    def faulty(*arguments, **keywords):
        outcome = search(*arguments, **keywords)
        name = rng.choice(["feasible", "potentials", "blossom_duals", "innermost", "direction"])
        if name == "feasible":
            return dataclasses.replace(outcome, feasible=not outcome.feasible)
        values = getattr(outcome, name).copy()
        if len(values):
            place = rng.randrange(len(values))
            values[place] = -1 if name in ("innermost", "direction") else values[place] + rng.choice([-4, 4])
        return dataclasses.replace(outcome, **{name: values})

    return faulty


@pytest.mark.parametrize("fault", [misled, garbled])
def test_the_audit_raises_where_the_verifier_would_reject(fault):
    rng, seen = random.Random(fault.__name__), Counter()
    searches = {name: fault(getattr(_engine, name), rng) for name in ("solve_parity", "cheapest_set")}
    for _ in range(250):
        problem = random_problem(rng, rng.choice([2, 3]), rng.randint(2, 6), rng.randint(3, 8))
        with mock.patch.multiple(_engine, **searches):
            try:
                found = answer(problem, **random_objective(rng, problem))
            except SolverFault as error:
                seen[str(error).split(": ")[1].split(". ")[0]] += 1
                continue
        mp.verify(problem, found)
        assert is_true(problem, found.certificate)
    assert seen["(DF2) is broken"] and len(seen) > 1, seen


def test_the_audit_sees_the_last_digit_of_long_duals():
    matrix, weights = [[1, 1, 1, 1], [1, 2, 1, 2]], [10**40, 10**40 - 1]
    search = _engine.solve_parity

    def faulty(field, columns, given, *rest):
        outcome = search(field, columns, given[::-1], *rest)
        return dataclasses.replace(outcome, potentials=outcome.potentials + np.array([2, 2, -2, -2]))

    with mock.patch.object(_engine, "solve_parity", faulty), pytest.raises(SolverFault, match="DF2"):
        mp.min_weight_parity_base(mp.Problem(matrix, weights, field=3))


def test_a_curve_is_audited():
    with mock.patch.object(proofs, "audit", side_effect=SolverFault), pytest.raises(SolverFault):
        mp.weight_by_size(mp.Problem([[1, 1], [1, 2]], field=3))


def test_the_two_readings_of_the_blossoms_agree():
    rng = np.random.default_rng(1)
    for count, reach in [(0, 1), (1, 1), (50, 1), (300, 3), (300, 300)]:
        parents = np.arange(count) + rng.integers(1, reach + 1, count)
        parents[parents >= count] = -1
        duals, none = rng.integers(9, size=count), np.zeros(0, dtype=int)
        pairs = rng.integers(-1, count, (2, 2000))
        ours = levels.Levels(Duals(none > 0, none, none, parents, duals))
        assert (ours.shared(*pairs) == Nesting(parents, duals).shared(*pairs)).all()
