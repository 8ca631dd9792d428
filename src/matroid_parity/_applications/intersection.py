"""Linear matroid intersection: element i is the line of column i of A and, below it, column i of B."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.columns import Columns
from .._base.control import Control
from .._errors import Infeasible, InvalidInput
from .._model.entries import select_columns
from .._model.fields import Field
from .._model.finite import field_of
from .._model.matrices import matrix_columns, matrix_field
from .._model.problem import Problem
from .._solve import max_weight_parity_set, min_weight_parity_base
from .shared.arguments import listed_weights
from .shared.lines import Size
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
    problem = _stacked(A, B, weights, field)
    try:
        solution = min_weight_parity_base(problem, time_limit=control.remaining(), progress=progress)
    except Infeasible as error:
        message = "no common base: A and B differ in rank, or every base of A is dependent in B"
        raise Infeasible(message, error.certificate, problem) from None
    return CommonSet(problem, solution, solution.lines, solution.weight)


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
    problem = _stacked(A, B, weights, field)
    try:
        solution = max_weight_parity_set(problem, size, time_limit=control.remaining(), progress=progress)
    except Infeasible as error:
        message = f"no set of {size} columns is independent in both A and B"
        raise Infeasible(message, error.certificate, problem) from None
    return CommonSet(problem, solution, solution.lines, solution.weight)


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
