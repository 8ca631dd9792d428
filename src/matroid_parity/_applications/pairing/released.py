"""Checks the certificates of points in versions 1 and 2, whose proofs are of the paper's kind.

Their pairs that have no line are sleeping lines: each point has two proxies, and a pair passes by any two.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..._base.control import Control
from ..._certificate.records import Objective, Proof
from ..._certificate.solution import Solution
from ..._errors import InvalidCertificate
from ..._model.integers import Array, integer_array, magnitude, with_room
from ..._model.problem import unit_problem
from ..._model.weights import Weights
from ..._verify.potentials import Potentials
from ..matching.graphs import Matching
from ..shared.checks import demand
from ..shared.question import Posed, Question
from .check.cover import check_rules, check_unit
from .check.sweep import Heights, Sweep
from .pool import Pool, Ruler
from .question import total


@dataclass(frozen=True)
class ReleasedQuestion(Question[Matching]):
    pool: Pool
    pairs: Array = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))  # rows (u, v) with u < v
    exponent: int = 0

    @property
    def _ruler(self) -> Ruler:
        return Ruler(self.exponent, len(self.pool.names) << 36)

    @property
    def _size(self) -> int:
        return len(self.pool.names) // 2 if self.pool.size is None else self.pool.size

    @property
    def _is_set(self) -> bool:
        return self._size != len(self.pool.names) // 2

    @property
    def _rows(self) -> int:
        """In a base, an odd point is paired with a spare row, for nothing."""
        return len(self.pool.names) + (0 if self._is_set else len(self.pool.names) % 2)

    def pose(self, control: Control) -> Posed:
        count, distances = len(self.pool.names), self.pool.space.of_pairs(*self.pairs.T)
        spare = np.arange(count * (self._rows - count))
        ends = np.concatenate([self.pairs, np.column_stack([spare, np.full_like(spare, count)])])
        costs = Weights(np.pad(self._ruler.costs(distances), (0, len(spare))))
        objective = Objective(False, self._size if self._is_set else "base")
        problem = unit_problem(self._rows, ends.ravel().astype(np.int32), costs)
        return Posed(problem, objective, distances, spanning=not self._is_set)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Matching:
        lines, names = list(solution.lines[: self._size]), self.pool.names
        edges = tuple((names[u], names[v]) for u, v in sorted(self.pairs[lines].tolist()))
        return Matching(posed.problem, solution, edges, total(posed.meaning[lines]))

    def check(self, result: Matching, optimum: Fraction, control: Control) -> None:
        number_of = {name: number for number, name in enumerate(self.pool.names)}
        pairs = np.array([(number_of[u], number_of[v]) for u, v in result.edges], np.int64).reshape(-1, 2)
        distances = check_rules(replace(self.pool, size=self._size), pairs)
        demand(check_unit(self._ruler, distances, 0) == optimum, "its pairs do not cost the proved optimum")
        demand(result.weight == math.fsum(distances), "its weight is not the total distance of its pairs")
        if result.weight > 0:  # else nothing is lighter
            in_lines = np.count_nonzero(np.bincount(self.pairs.ravel()))  # a proof has no row for another
            demand(in_lines == len(self.pool.names), "a point is in no line of its problem")
            self._check_all_pairs(result.solution.certificate._proofs[0], control)

    def _check_all_pairs(self, proof: Proof, control: Control) -> None:
        count, heights = len(self.pool.names), self._proxies(proof)
        points, listed = np.arange(count), np.append(np.sort(self.pairs @ [count, 1]), count**2)
        sweep = Sweep(self.pool, points, self._ruler, heights)
        for first, second in sweep.suspects(points, control):
            u, v = np.minimum(first, second), np.maximum(first, second)
            sums = np.min(
                [heights.sums(u + i, v + j) for i in (0, self._rows) for j in (0, self._rows)], axis=0
            )
            unlisted = listed[listed.searchsorted(u * count + v)] != u * count + v
            for k in np.flatnonzero(unlisted & sweep.fails(sums, self.pool.space.of_pairs(u, v)))[:1]:
                demand(False, f"its proof does not cover the pair of points {u[k]} and {v[k]}")

    def _proxies(self, proof: Proof) -> Heights:
        """For each row, the proxy that is cheapest towards its own blossom; and then, towards the outside.

        A row that has none takes the free proxy.
        """
        rows, sleep, potentials = self._rows, proof.sleep, Potentials(proof.duals)
        demand(sleep is not None, "its proof has no duals for the pairs that it leaves out")
        assert sleep is not None
        free = potentials.free_level(rows, 2 * len(sleep.awake) + self._is_set * rows)
        demand(free is not None, "its proof does not span every point")
        assert free is not None
        largest = 8 * (magnitude(potentials.sums) + magnitude(sleep.potentials) + abs(free))
        heights = np.tile(with_room(integer_array([free]), largest), (2, rows))
        blossoms = np.full((2, rows), -1)
        held = with_room(potentials.sums, largest)[sleep.innermost]
        inner, outer = sleep.potentials - held, sleep.potentials + held
        for side, best_first in enumerate([np.lexsort((outer, inner)), np.lexsort((inner, outer))]):
            points, firsts = np.unique(sleep.vectors[best_first], return_index=True)
            points, proxies = points[points < rows], best_first[firsts[points < rows]]
            heights[side, points], blossoms[side, points] = outer[proxies], sleep.innermost[proxies]
        return Heights(heights.ravel(), blossoms.ravel(), potentials.nesting)

    def obstacle(self) -> str:
        count = len(self.pool.names)
        demand(2 * self._size > count, "there is a matching, though not among these pairs")
        return f"no matching of size {self._size}: the number of points is only {count}"

    def recall(self, witness: Any) -> ReleasedQuestion:
        try:
            exponent, ends = witness["exponent"], witness["pairs"]
            if set(map(type, [exponent, *ends])) == {int} and abs(exponent) < 2000:
                pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
                if ((pairs >= 0) & (pairs < len(self.pool.names))).all() and (
                    pairs[:, 0] < pairs[:, 1]
                ).all():
                    return replace(self, exponent=exponent, pairs=pairs)
        except (TypeError, KeyError, ValueError, OverflowError):
            pass
        raise InvalidCertificate("witness: expected an exponent, and pairs of the numbers of points")
