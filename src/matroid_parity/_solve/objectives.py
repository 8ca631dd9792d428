"""Every objective, by way of a minimum-weight parity base."""

from __future__ import annotations

import dataclasses
from concurrent.futures import Executor

import numpy as np

from .. import _engine
from .._certificate.instance import Costs, costs_of, instance_of
from .._certificate.rational import integer_matrix, modulo
from .._certificate.records import Certificate, Objective, Proof
from .._columns import Arithmetic, Columns, ObjectField, WordField
from .._control import Control
from .._errors import Infeasible
from .._model.problem import Problem
from .._solution import Solution
from .primes import primes_below, solve_over_rationals
from .proofs import Answer, answer_of


def solve(problem: Problem, objective: Objective, control: Control, executor: Executor | None) -> Solution:
    costs = costs_of(problem._integer_weights, objective)
    numbered = problem.field.is_rational or problem.field.order is not None
    if problem.field.is_rational:
        answer, multiplier = _over_rationals(problem._columns, costs, objective, control, executor)
    else:
        field = problem.field._arithmetic
        answer, multiplier = _over_field(field, problem._columns, costs, objective, control)
        if numbered and isinstance(field, ObjectField):
            answer = answer._replace(proofs=(_in_numbers(problem, answer.proofs[0]),))
    lines = answer.lines
    if lines is not None and costs.of(lines) > costs.ceiling:
        lines = None
    certificate = Certificate(problem.field.name, objective, lines, multiplier, answer.proofs, numbered)
    if lines is None:
        odd = objective.size == "base" and answer.rank % 2
        reason = f": the matrix has the odd rank {answer.rank}" if odd else ""
        raise Infeasible(f"there is no {objective._sought()}{reason}", certificate, problem)
    return Solution(lines, problem._total(lines), certificate)


def _in_numbers(problem: Problem, proof: Proof) -> Proof:
    """FLINT's elements can be neither pickled nor saved, but their numbers can."""
    values = np.fromiter(map(problem.field._encode, proof.tableau.values), dtype=object)
    return dataclasses.replace(proof, tableau=proof.tableau._replace(values=values))


def _over_field(
    field: Arithmetic, columns: Columns, costs: Costs, objective: Objective, control: Control
) -> tuple[Answer, int]:
    lines, multiplier = _of_fixed_size(field, columns, costs, objective, control)
    instance = instance_of(field, columns, costs, objective, multiplier)
    answer = answer_of(instance, _engine.solve_parity(field, instance.columns, instance.weights, control))
    return (answer._replace(lines=lines) if isinstance(objective.size, int) else answer), multiplier


def _over_rationals(
    columns: Columns, costs: Costs, objective: Objective, control: Control, executor: Executor | None
) -> tuple[Answer, int]:
    """A fixed size is searched modulo one prime. If Q can do better, the next prime is tried."""
    columns = integer_matrix(columns)
    primes = primes_below()
    while True:
        prime = next(primes)
        field = WordField(prime)
        lines, multiplier = _of_fixed_size(field, modulo(columns, prime), costs, objective, control)
        instance = instance_of(field, columns, costs, objective, multiplier)
        answer = solve_over_rationals(instance, prime, control, executor)
        if not isinstance(objective.size, int):
            return answer, multiplier
        bound = answer.weight + multiplier * objective.size
        if bound > costs.ceiling:
            return answer._replace(lines=None), multiplier
        if lines is not None and costs.of(lines) == bound:
            return answer._replace(lines=lines), multiplier
        assert answer.proofs[0].prime != prime, "the multiplier fails over the field that it came from"


def _of_fixed_size(
    field: Arithmetic, columns: Columns, costs: Costs, objective: Objective, control: Control
) -> tuple[tuple[int, ...] | None, int]:
    """The cheapest lines of the objective's fixed size, if it has one, and the multiplier that proves it."""
    size = objective.size
    if not isinstance(size, int):
        return None, 0
    if size == 0:
        return (), min(costs.by_line, default=0)
    if 2 * size <= min(columns.rows, columns.width):
        lines, multiplier = _engine.cheapest_of_size(field, columns, costs.by_line, size, control)
        if len(lines) == size:
            return tuple(sorted(lines)), multiplier
    # At this price, each line that is missing lifts the bound past the ceiling.
    return None, 1 + sum(map(abs, costs.by_line)) + abs(costs.ceiling)
