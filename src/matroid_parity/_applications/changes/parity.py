"""A parity problem as a question, so that `Solver` serves it as it does the applications."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, Self

from ..._base.control import Control
from ..._certificate.records import Objective
from ..._certificate.solution import Solution
from ..._model.problem import Problem
from ..._model.weights import Weights
from ..shared.items import Numbered
from ..shared.question import Posed
from ..shared.result import Number, Result
from ..shared.rules import Changeable, Rules, changed_weights, some_weights


class ParityQuestion(Changeable[Result]):
    def __init__(
        self, problem: Problem, objective: Objective, method: Literal["auto", "parity"] = "auto"
    ) -> None:
        self.method = method
        self.problem, self.objective = problem, Objective(objective.maximize, objective.size)
        self.rules = Rules(frozenset(objective.require), frozenset(objective.forbid))

    def items(self) -> Numbered:
        return Numbered(len(self.problem._weights), "line")

    def goal(self) -> Objective:
        return self.objective

    def listed(self, result: Result) -> Sequence[int]:
        return result.solution.lines

    def by_lines(self) -> bool:
        return True

    def weights_of(self, numbers: Sequence[int]) -> Weights:
        return some_weights(self.problem._weights, numbers)

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        old = self.problem
        problem = Problem._trusted(old._columns, changed_weights(old._weights, changes), old.field)
        vars(problem)["_order"] = old._order
        return self.but(problem=problem)

    def of_size(self, size: int) -> Self:
        return self.but(objective=replace(self.objective, size=size))

    def pose(self, control: Control) -> Posed:
        return Posed(self.problem, self.objective, method=self.method)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Result:
        return Result(posed.problem, solution)

    def check(self, result: Result, optimum: Fraction, control: Control) -> None:
        """The verified solution is the whole result."""

    def obstacle(self) -> str:
        return f"there is no {self.objective._sought()}"
