"""Matroid intersection: an element is the line of its column for A and, below that, its column for B."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.arguments import checked_size
from .._model.fields import Field, as_field
from .._model.finite import field_of
from .._model.matrices import matrix_field
from .._model.problem import Problem
from .._model.weights import Weights
from .matroids.elements import Elements
from .matroids.fields import common_field
from .matroids.matroid import Matroid
from .matroids.model import Model
from .matroids.question import MatroidQuestion
from .shared.arguments import listed_weights
from .shared.checks import demand, demand_weight
from .shared.lines import Size
from .shared.result import Number, OnProgress, Result
from .shared.rules import Changeable, changed_weights, some_weights


@dataclass(frozen=True)
class CommonSet(Result):
    """Elements that are independent in both matroids, or the numbers of such columns, and their weight."""

    elements: tuple[Any, ...]
    weight: Number


def min_weight_common_base(
    A: Any,
    B: Any,
    weights: Mapping[Any, Any] | Iterable[Any] | None = None,
    *,
    field: Any = None,
    require: Iterable[Any] = (),
    forbid: Iterable[Any] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> CommonSet:
    """The lightest set that is a base of both `A` and `B`. Raises `Infeasible` if there is none.

    Each is a `Matroid`, or a matrix as in `Problem`, whose elements are its column numbers. They have the
    same elements, and any ranks. `weights` maps each element to its weight, or lists them in A's order;
    by default all are 1. For a matrix, `field` is by default the one that `A` or `B` carries, or else Q.
    The set holds the elements in `require`, and none in `forbid`.
    """
    control = Control(time_limit, progress)
    question = IntersectionQuestion(A, B, weights, field, Objective())
    return question.with_rules(require, forbid).solve(control)


def max_weight_common_independent_set(
    A: Any,
    B: Any,
    weights: Mapping[Any, Any] | Iterable[Any] | None = None,
    *,
    field: Any = None,
    size: Size = None,
    require: Iterable[Any] = (),
    forbid: Iterable[Any] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> CommonSet:
    """The heaviest set that is independent in both `A` and `B`.

    It has any number of elements, exactly `size` (or `Infeasible` is raised), or with `size="max"` as many
    as possible. All else is as in `min_weight_common_base`.
    """
    control = Control(time_limit, progress)
    question = IntersectionQuestion(A, B, weights, field, Objective(True, checked_size(size)))
    return question.with_rules(require, forbid).solve(control)


class IntersectionQuestion(MatroidQuestion[CommonSet], Changeable[CommonSet]):
    def __init__(self, A: Any, B: Any, weights: Any, field: Any, objective: Objective) -> None:
        self.objective = objective
        self.named = isinstance(A, Matroid) or isinstance(B, Matroid)
        self.field = _field(A, B, field)
        self.A, self.B = _matroid(A, "A", self.field), _matroid(B, "B", self.field)
        count, other = len(self.A.elements), len(self.B.elements)
        if count != other and not self.named:
            raise InvalidInput(
                f"A and B need a column for each element, but A has {count} columns and B has {other}"
            )
        self.names, self.places_in_b = self.A._names.aligned(self.B._names)
        by_name = self.named or isinstance(weights, Mapping)  # beside two matrices, a Series is a sequence
        self.weights = self.names.weights(weights) if by_name else listed_weights(weights, count, "element")

    def items(self) -> Elements:
        return self.names

    def goal(self) -> Objective:
        return self.objective

    def weights_of(self, numbers: Sequence[int]) -> Weights:
        return some_weights(self.weights, numbers)

    def listed(self, result: CommonSet) -> Sequence[Any]:
        return result.elements

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        return self.but(weights=changed_weights(self.weights, changes))

    def of_size(self, size: int) -> Self:
        return self.but(objective=replace(self.objective, size=size))

    def model(self) -> Model:
        count = len(self.names)
        in_turns = np.column_stack([np.arange(count), count + self.places_in_b]).ravel()
        return Model(self.A._parts + self.B._parts, in_turns, self.weights, self.objective, self.field)

    def result_of(self, problem: Problem, solution: Solution, lines: list[int]) -> CommonSet:
        return CommonSet(problem, solution, self.names.named(lines), self.weights.total(lines))

    def check_lines(self, result: CommonSet, lines: list[int], optimum: Fraction) -> None:
        elements = sorted(self.names.number(element, "elements") for element in result.elements)
        demand(elements == lines, "its elements are not those of the proof")
        for matroid, chosen in (
            (self.A, np.array(elements, np.int64)),
            (self.B, np.sort(self.places_in_b[elements])),
        ):
            passes = matroid._passes_counting(chosen, base=self.objective.size == "base")
            demand(passes, "its elements break the rule of a matroid")
        demand_weight(result.weight, self.weights, elements, optimum)

    def obstacle(self) -> str:
        if self.objective.size == "base":
            return "no common base: A and B differ in rank, or every base of A is dependent in B"
        things = "elements" if self.named else "columns"
        return f"no set of {self.objective.size} {things} is independent in both A and B"


def _field(A: Any, B: Any, field: Any) -> Field | None:
    """The field that is given or carried; Q if only a matrix needs one; or else None."""
    matrices = [given for given in (A, B) if not isinstance(given, Matroid)]
    parts = [part for given in (A, B) if isinstance(given, Matroid) for part in given._parts]
    forced = common_field([None if field is None else as_field(field), *(part.field for part in parts)])
    if not matrices:
        return forced
    return matrix_field(matrices[0] if field_of(matrices[-1]) is None else matrices[-1], forced)


def _matroid(given: Any, name: str, field: Field | None) -> Matroid:
    try:
        return given if isinstance(given, Matroid) else Matroid.linear(given, field=field)
    except InvalidInput as error:
        message = str(error)
        named = (
            name + message.removeprefix("matrix") if message.startswith("matrix") else f"{name}: {message}"
        )
        raise InvalidInput(named) from None
