"""What the solver and the verifier of a whole curve, of weight against size, both start from."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

from .._model.problem import Problem
from .costs import costs_of
from .instance import Instance, instance_of
from .rational import integer_matrix
from .records import Objective

Changes = tuple[tuple[int, ...], ...]  # item k: the lines in just one of the sets of k and of k + 1 lines


class Sizes:
    """The instances of a problem for all fixed sizes. They have the same matrix and costs."""

    def __init__(self, problem: Problem, maximize: bool) -> None:
        objective = Objective(maximize, 0)
        columns = integer_matrix(problem._columns) if problem.field.is_rational else problem._columns
        self.problem, self.maximize = problem, maximize
        self.instance = instance_of(columns, costs_of(problem, objective), objective)
        self.costs: list[int] = self.instance.weights.tolist()
        self.most = min(self.instance.columns.rows // 2, len(self.costs))

    def of(self, size: int) -> Instance:
        return dataclasses.replace(self.instance, sizes=range(size, size + 1))


def totals_of(changes: Changes, costs: list[int]) -> Iterator[int]:
    """The cost of each set, from the empty one. The verifier adds them up by itself."""
    chosen: set[int] = set()
    yield (total := 0)
    for change in changes:
        total += sum(-costs[line] if line in chosen else costs[line] for line in change)
        chosen.symmetric_difference_update(change)
        yield total
