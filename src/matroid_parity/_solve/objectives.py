"""From a problem and an objective to a solution and its certificate."""

from __future__ import annotations

import dataclasses
from concurrent.futures import Executor
from typing import Literal

from .._base.columns import ObjectField
from .._base.control import Control
from .._certificate.costs import Costs, costs_of
from .._certificate.instance import instance_of
from .._certificate.rational import integer_matrix
from .._certificate.records import Certificate, Objective, Proof
from .._certificate.solution import Solution
from .._errors import Infeasible
from .._model.integers import Array
from .._model.problem import Problem
from .matchings import nonzero_rows, solve_matching, unit_ends
from .primes import solve_over_rationals
from .proofs import thinned
from .runs import Setting
from .sleeping import solve_instance, solve_priced

Method = Literal["auto", "parity"]


def solve(
    problem: Problem,
    objective: Objective,
    control: Control,
    executor: Executor | None,
    *,
    priced: bool = False,
    method: Method = "auto",
    start: Certificate | None = None,
) -> Solution:
    """`start` is the certificate of an earlier question on the same matrix, from which the search goes on.

    With `priced`, over a finite field, each row with a unit column in B has its proxies in the proof.
    """
    costs = costs_of(problem, objective)
    if (ends := edges_of(problem, "parity" if priced else method)) is not None:
        rows, earlier = problem._columns.rows, None if start is None else start._matching
        lines, proof = solve_matching(rows, ends, costs, objective, control, earlier)
        certificate = Certificate(problem.field.name, objective, lines, (), _matching=proof)
        rank = int(nonzero_rows(rows, ends).sum()) if lines is None else 0
    else:
        rank, certificate = _by_parity(problem, objective, costs, control, executor, priced)
    lines = certificate.lines
    if lines is None or ((objective.require or objective.forbid) and costs.of(lines) > costs.ceiling):
        reason = f": the matrix has the odd rank {rank}" if objective.size == "base" and rank % 2 else ""
        refutation = dataclasses.replace(certificate, lines=None)
        error = Infeasible(f"there is no {objective._sought()}{reason}", refutation, problem)
        error._asked = objective
        raise error
    return Solution(lines, problem._total(lines), certificate)


def edges_of(problem: Problem, method: Method = "auto") -> Array | None:
    """The one choice of a search: the ends of the edges for Edmonds', or None for the paper's."""
    return unit_ends(problem._columns) if method == "auto" else None


def _by_parity(
    problem: Problem,
    objective: Objective,
    costs: Costs,
    control: Control,
    executor: Executor | None,
    priced: bool,
) -> tuple[int, Certificate]:
    field = problem.field
    columns = integer_matrix(problem._columns) if field.is_rational else problem._columns
    instance = instance_of(columns, costs, objective)
    if field.is_rational:
        rank, lines, _, proofs = solve_over_rationals(instance, control, executor)
    else:
        given = Setting(field._arithmetic), instance, control
        answer = solve_priced(*given) if priced else solve_instance(*given)[0]
        rank, lines, _, proofs = thinned(instance, answer, getattr(field._arithmetic, "degree", 1))
    return rank, certificate_for(problem, objective, lines, proofs)


def certificate_for(
    problem: Problem, objective: Objective, lines: tuple[int, ...] | None, proofs: tuple[Proof, ...]
) -> Certificate:
    field = problem.field
    if field.order is not None and isinstance(field._arithmetic, ObjectField):
        # FLINT's elements can be neither pickled nor saved, but their numbers can.
        proofs = tuple(proof.with_values(field._encode) for proof in proofs)
    return Certificate(field.name, objective, lines, proofs, field.is_rational or field.order is not None)
