"""From a problem and an objective to a solution and its certificate."""

from __future__ import annotations

import dataclasses
from concurrent.futures import Executor
from typing import Literal

from .._base.control import Control
from .._certificate.costs import costs_of
from .._certificate.records import Certificate, Objective
from .._certificate.solution import Solution
from .._errors import Infeasible
from .._model.integers import Array
from .._model.problem import Problem
from .matchings import nonzero_rows, solve_matching, unit_ends
from .parity import solve_by_parity

Method = Literal["auto", "parity"]


def solve(
    problem: Problem,
    objective: Objective,
    control: Control,
    executor: Executor | None,
    *,
    method: Method = "auto",
    start: Certificate | None = None,
) -> Solution:
    """`start` is the certificate of an earlier question on the same matrix, from which the search goes on."""
    costs = costs_of(problem, objective)
    if (ends := edges_of(problem, method)) is not None:
        rows, earlier = problem._columns.rows, None if start is None else start._matching
        lines, proof = solve_matching(rows, ends, costs, objective, control, earlier)
        certificate = Certificate(problem.field.name, objective, lines, (), _matching=proof)
        rank = int(nonzero_rows(rows, ends).sum()) if lines is None else 0
    else:
        rank, certificate = solve_by_parity(problem, objective, costs, control, executor, start)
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
