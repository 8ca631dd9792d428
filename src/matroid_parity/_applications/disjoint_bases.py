"""Disjoint bases: k copies of the matroid, intersected with the rule that each element is used once."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.control import Control
from .._base.limits import MAX_COLUMNS, check_limit
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._model.arguments import checked_count
from .._model.problem import Problem
from .._model.weights import Weights
from .matroids.matroid import Matroid, check_matroid
from .matroids.model import Model
from .matroids.parts import Partition
from .matroids.question import MatroidQuestion
from .shared.checks import demand, demand_weight, distinct
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class DisjointBases(Result):
    """Bases that share no element, and the total weight of them all."""

    bases: tuple[tuple[Any, ...], ...]
    weight: Number


def min_weight_disjoint_bases(
    M: Matroid,
    k: int,
    weights: Mapping[Any, Any] | Iterable[Any] | None = None,
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> DisjointBases:
    """The lightest `k` bases of `M` that share no element, such as edge-disjoint spanning trees.

    `weights` maps each element to its weight, or lists them in the order of `M.elements`; by default all
    are 1. Raises `Infeasible` if there are not so many disjoint bases.
    """
    control = Control(time_limit, progress)
    return DisjointBasesQuestion(M, k, weights).solve(control)


class DisjointBasesQuestion(MatroidQuestion[DisjointBases]):
    def __init__(self, matroid: Matroid, count: int, weights: Any) -> None:
        check_matroid(matroid, "M")
        self.matroid, self.count = matroid, checked_count(count, "k")
        check_limit(2 * self.count * max(1, len(matroid.elements)), MAX_COLUMNS, "columns", "k copies of M")
        self.weights = matroid._names.weights(weights)

    def model(self) -> Model:
        """Line i * n + e puts element e of n into base i."""
        size = len(self.weights)
        elements = np.tile(np.arange(size), self.count)
        once = Partition(elements, np.ones(size, dtype=np.int64))
        in_turns = np.arange(2 * once.size).reshape(2, -1).T.ravel()
        parts = [*self.matroid._parts * self.count, once]
        weights = Weights(self.weights.given * self.count)
        return Model(parts, in_turns, weights, Objective(size=self.count * self.matroid.rank()))

    def result_of(self, problem: Problem, solution: Solution, lines: list[int]) -> DisjointBases:
        bases: list[list[Any]] = [[] for _ in range(self.count)]
        for line in lines:
            base, element = divmod(line, len(self.weights))
            bases[base].append(self.matroid.elements[element])
        weight = self.weights.total(line % len(self.weights) for line in lines)
        return DisjointBases(problem, solution, tuple(map(tuple, bases)), weight)

    def check_lines(self, result: DisjointBases, lines: list[int], optimum: Fraction) -> None:
        names = self.matroid._names
        bases = [sorted(names.number(element, "a base") for element in base) for base in result.bases]
        demand(len(bases) == self.count, "the number of bases is not k")
        listed = [copy * len(names) + element for copy, base in enumerate(bases) for element in base]
        demand(listed == lines, "its bases are not those of the proof")
        elements = [element for base in bases for element in base]
        demand(distinct(elements), "an element is used twice")
        for base in bases:
            demand(self.matroid._passes_counting(np.array(base, np.int64), base=True), "a set is not a base")
        demand_weight(result.weight, self.weights, elements, optimum)

    def obstacle(self) -> str:
        rank, size = self.matroid.rank(), len(self.weights)
        cause = f": each takes {rank} of the {size} elements" * (self.count * rank > size)
        return f"there are no {self.count} disjoint bases{cause}"
