"""Linear matroid intersection: element i is the line of column i of A and, below it, column i of B."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.arguments import checked_size
from .._model.entries import select_columns
from .._model.fields import Field
from .._model.finite import field_of
from .._model.matrices import matrix_columns, matrix_field
from .._model.problem import Problem
from .shared.arguments import listed_weights
from .shared.checks import chosen_numbers, demand, demand_weight
from .shared.lines import Size
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class CommonSet(Result):
    """The numbers of columns that are independent in both matrices, and their total weight."""

    elements: tuple[int, ...]
    weight: Number


def min_weight_common_base(
    A: Any,
    B: Any,
    weights: Iterable[Any] | None = None,
    *,
    field: Any = None,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> CommonSet:
    """The lightest set of column numbers that is a base of both `A` and `B`.

    The matrices have equally many columns, and any ranks. They and `field` are as in `Problem`; by default
    the field is the one that they carry, or else Q. Raises `Infeasible` if there is no common base.
    """
    control = Control(time_limit, progress)
    return IntersectionQuestion(A, B, weights, field, Objective()).solve(control)


def max_weight_common_independent_set(
    A: Any,
    B: Any,
    weights: Iterable[Any] | None = None,
    *,
    field: Any = None,
    size: Size = None,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> CommonSet:
    """The heaviest set of column numbers that is independent in both `A` and `B`.

    It has any number of elements, exactly `size` (or `Infeasible` is raised), or with `size="max"` as many
    as possible. All else is as in `min_weight_common_base`.
    """
    control = Control(time_limit, progress)
    return IntersectionQuestion(A, B, weights, field, Objective(True, checked_size(size))).solve(control)


class IntersectionQuestion(Question[CommonSet]):
    def __init__(self, A: Any, B: Any, weights: Any, field: Any, objective: Objective) -> None:
        self.problem = _stacked(A, B, weights, field)  # the only copy of both matrices
        self.objective = objective

    def pose(self, control: Control) -> Posed:
        return Posed(self.problem, self.objective)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> CommonSet:
        return CommonSet(posed.problem, solution, solution.lines, solution.weight)

    def check(self, result: CommonSet, optimum: Fraction, control: Control) -> None:
        """The verifier has shown that the columns of the solution's lines are independent in A and in B."""
        elements = chosen_numbers(result.elements, self.problem.shape[1] // 2, "column")
        demand(sorted(elements) == list(result.solution.lines), "its elements are not those of the proof")
        demand_weight(result.weight, self.problem._weights, elements, optimum)

    def obstacle(self) -> str:
        if self.objective.size == "base":
            return "no common base: A and B differ in rank, or every base of A is dependent in B"
        return f"no set of {self.objective.size} columns is independent in both A and B"


def _stacked(A: Any, B: Any, weights: Any, field: Any) -> Problem:
    field = matrix_field(A if field_of(B) is None else B, field)
    top, bottom = _columns(A, "A", field), _columns(B, "B", field)
    if top.width != bottom.width:
        raise InvalidInput(
            f"A and B need a column for each element, but A has {top.width} columns and B has {bottom.width}"
        )
    diagonal = Columns(
        top.rows + bottom.rows,
        np.concatenate((top.starts, top.starts[-1] + bottom.starts[1:])),
        np.concatenate((top.indices, top.rows + bottom.indices)),
        np.concatenate((top.values, bottom.values)),
    )
    in_turns = np.arange(diagonal.width).reshape(2, top.width).T.ravel()
    costs = listed_weights(weights, top.width, "element")
    return Problem(select_columns(diagonal, in_turns), costs.given, field=field)


def _columns(matrix: Any, name: str, field: Field) -> Columns:
    try:
        return matrix_columns(matrix, matrix_field(matrix, field))
    except InvalidInput as error:
        message = str(error)
        named = (
            name + message.removeprefix("matrix") if message.startswith("matrix") else f"{name}: {message}"
        )
        raise InvalidInput(named) from None
