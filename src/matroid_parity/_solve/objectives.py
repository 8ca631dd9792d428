"""From a problem and an objective to a solution and its certificate."""

from __future__ import annotations

from concurrent.futures import Executor

from .._base.columns import ObjectField
from .._base.control import Control
from .._certificate.costs import costs_of
from .._certificate.instance import instance_of
from .._certificate.rational import integer_matrix
from .._certificate.records import Certificate, Objective, Proof
from .._certificate.solution import Solution
from .._errors import Infeasible
from .._model.problem import Problem
from .primes import solve_over_rationals
from .proofs import thinned
from .runs import Setting
from .sleeping import solve_instance, solve_priced


def solve(
    problem: Problem,
    objective: Objective,
    control: Control,
    executor: Executor | None,
    *,
    priced: bool = False,
) -> Solution:
    """With `priced`, over a finite field, each row with a unit column in B has its proxies in the proof."""
    field = problem.field
    costs = costs_of(problem, objective)
    columns = integer_matrix(problem._columns) if field.is_rational else problem._columns
    instance = instance_of(columns, costs, objective)
    if field.is_rational:
        rank, lines, _, proofs = solve_over_rationals(instance, control, executor)
    else:
        given = Setting(field._arithmetic), instance, control
        answer = solve_priced(*given) if priced else solve_instance(*given)[0]
        rank, lines, _, proofs = thinned(instance, answer, getattr(field._arithmetic, "degree", 1))
    if lines is not None and costs.of(lines) > costs.ceiling:
        lines = None
    certificate = certificate_for(problem, objective, lines, proofs)
    if lines is None:
        reason = f": the matrix has the odd rank {rank}" if objective.size == "base" and rank % 2 else ""
        raise Infeasible(f"there is no {objective._sought()}{reason}", certificate, problem)
    return Solution(lines, problem._total(lines), certificate)


def certificate_for(
    problem: Problem, objective: Objective, lines: tuple[int, ...] | None, proofs: tuple[Proof, ...]
) -> Certificate:
    field = problem.field
    if field.order is not None and isinstance(field._arithmetic, ObjectField):
        # FLINT's elements can be neither pickled nor saved, but their numbers can.
        proofs = tuple(proof.with_values(field._encode) for proof in proofs)
    return Certificate(field.name, objective, lines, proofs, field.is_rational or field.order is not None)
