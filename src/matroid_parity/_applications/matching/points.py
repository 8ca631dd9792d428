"""Pairing points: a matching on a few candidate pairs, whose proof then prices all the others."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from ..._base.control import Control
from ..._base.limits import MAX_POINTS, check_limit
from ..._certificate.records import Objective
from ..._certificate.solution import Solution
from ..._errors import InvalidCertificate, InvalidInput
from ..._model.arguments import checked_size
from ..._model.integers import Array
from ..._model.numbers import is_instance
from ..._model.weights import Weights
from ..shared.checks import demand, distinct
from ..shared.question import Posed, Question
from ..shared.result import OnProgress
from ..shared.tables import unique_labels
from .candidates import Candidates
from .graphs import Matching, matching_problem
from .prices import Prices, Ruler, check_all_pairs
from .space import Space, checked_space

_BITS = 36  # the mean pair of a known matching costs less than 2^36 units
_LEAST_MEAN = 10**9 + 1  # units, so that rounding changes the total by less than a billionth


def pair_points(
    points: Any,
    metric: str = "euclidean",
    *,
    size: int | Literal["max"] = "max",
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Matching:
    """Pair the rows of an n x d array at the least total distance, without holding all the distances.

    The pairs are exactly optimal for the distances rounded up to a multiple of one power of two, which is
    below a billionth of their mean distance. `weight` is the sum of their own distances, so it is within
    a billionth of the least. `verify` checks this against every pair of points.

    Args:
        points: A row of coordinates for each point. The edges name rows by number, or by a DataFrame's index.
        metric: A name from SciPy's `cdist`, or "haversine" for kilometres between latitudes and longitudes.
        size: The number of pairs. By default all points are paired, but for one if their number is odd.

    >>> pair_points([[0, 0], [9, 0], [3, 4], [9, 2], [50, 50]])
    Matching(edges=((0, 2), (1, 3)), weight=7.0)
    """
    control, count = Control(time_limit, progress), checked_size(size)
    if count == "any":
        raise InvalidInput('size must be "max" or a number of pairs, not None')
    space = checked_space(points, metric)
    is_frame = is_instance(points, "pandas", "DataFrame")
    names = unique_labels(points.index, "row") if is_frame else range(len(space))
    return PointsQuestion(space, names, len(space) // 2 if count == "max" else count).solve(control)


@dataclass(frozen=True)
class PointsQuestion(Question[Matching]):
    space: Space
    names: Sequence[Hashable]
    size: int
    # What the search has found: the candidates, as rows (u, v) with u < v; the unit of distance.
    pairs: Array = field(default_factory=lambda: np.empty((0, 2), dtype=np.int64))
    exponent: int = 0

    def __post_init__(self) -> None:
        check_limit(len(self.space), MAX_POINTS, "points", "pair_points")

    @property
    def _ruler(self) -> Ruler:
        """A pair that reaches the ceiling costs more than a whole known matching."""
        return Ruler(self.exponent, len(self.space) << _BITS)

    @property
    def _is_set(self) -> bool:
        return self.size != len(self.space) // 2

    @property
    def _rows(self) -> int:
        """A base is quicker to find than a set, so an odd point is paired with a spare row, for nothing."""
        return len(self.space) + (0 if self._is_set else len(self.space) % 2)

    def pose(self, control: Control) -> Posed:
        count, distances = len(self.space), self.space.of_pairs(self.pairs)
        spare = np.arange(count * (self._rows - count))
        tails, heads = np.concatenate([self.pairs, np.column_stack([spare, np.full_like(spare, count)])]).T
        costs = Weights(np.pad(self._ruler.costs(distances), (0, len(spare))))
        objective = Objective(False, self.size if self._is_set else "base")
        problem = matching_problem(self._rows, tails, heads, costs)
        return Posed(problem, objective, distances, spanning=not self._is_set, priced=True)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Matching:
        lines = list(solution.lines[: self.size])
        edges = tuple((self.names[u], self.names[v]) for u, v in sorted(self.pairs[lines].tolist()))
        try:
            return Matching(posed.problem, solution, edges, math.fsum(posed.meaning[lines]))
        except OverflowError:
            raise InvalidInput("the total distance of the pairs is past the range of doubles") from None

    def check(self, result: Matching, optimum: Fraction, control: Control) -> None:
        number_of = {name: number for number, name in enumerate(self.names)}
        pairs = np.array([(number_of[u], number_of[v]) for u, v in result.edges], np.int64).reshape(-1, 2)
        demand(distinct(pairs.ravel().tolist()), "two pairs share a point")
        demand(len(pairs) == self.size, "it has the wrong number of pairs")
        distances = self.space.of_pairs(pairs)
        costs = self._ruler.costs(distances).tolist()
        demand(sum(costs) == optimum, "its pairs do not cost the proved optimum")
        demand(result.weight == math.fsum(distances), "its weight is not the total distance of its pairs")
        demand(self._ruler.ceiling not in costs, "its unit of distance is too fine")
        demand(result.weight == 0 or optimum >= _LEAST_MEAN * self.size, "its unit of distance is too coarse")
        if result.weight > 0:  # else nothing is lighter
            # A proof has no row for a point that is in no line.
            demand(
                np.count_nonzero(np.bincount(self.pairs.ravel())) == len(self.space),
                "a point is in no line of its problem",
            )
            check_all_pairs(self.space, self._ruler, self._prices(result.solution), self.pairs, control)

    def obstacle(self) -> str:
        demand(2 * self.size > len(self.space), "there is a matching, though not among these pairs")
        return f"no matching of size {self.size}: the number of points is only {len(self.space)}"

    def witness(self) -> Any:
        return {"exponent": self.exponent, "pairs": self.pairs.ravel().tolist()}

    def recall(self, witness: Any) -> PointsQuestion:
        try:
            exponent, ends = witness["exponent"], witness["pairs"]
            if set(map(type, [exponent, *ends])) == {int} and abs(exponent) < 2000:
                pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
                if ((pairs >= 0) & (pairs < len(self.space))).all() and (pairs[:, 0] < pairs[:, 1]).all():
                    return replace(self, exponent=exponent, pairs=pairs)
        except (TypeError, KeyError, ValueError, OverflowError):
            pass
        raise InvalidCertificate("witness: expected an exponent, and pairs of the numbers of points")

    def solve(self, control: Control) -> Matching:
        """Solve, add the pairs that the proof underprices, and solve again."""
        if not 0 < 2 * self.size <= len(self.space):
            return super().solve(control)
        candidates = Candidates(self.space, control)
        along = self.space.of_pairs(candidates.order[: len(self.space) // 2 * 2].reshape(-1, 2))
        found = self._with_pairs(candidates.first(), candidates.order)._with_unit_for(
            np.sort(along)[: self.size]
        )
        while True:
            posed = found.pose(control)
            solution = found.search(posed, control)
            distances = posed.meaning[list(solution.lines[: self.size])]
            if not distances.any():
                return found.answer(posed, solution, control)
            more = candidates.underpriced(found._prices(solution), found._ruler, found.pairs)
            if solution.weight < _LEAST_MEAN * self.size:
                found = found._with_unit_for(distances)
            elif not len(more):
                return found.answer(posed, solution, control)
            found = found._with_pairs(more, candidates.order)

    def _prices(self, solution: Solution) -> Prices:
        return Prices(solution.certificate._proofs[0], self._rows, self._is_set)

    def _with_pairs(self, more: Array, order: Array) -> PointsQuestion:
        """The pairs follow the `order` of the points, so that near lines are near in memory."""
        u, v = np.concatenate([self.pairs, more]).T
        keys = np.sort((np.argsort(order)[np.minimum(u, v)] * len(order) + np.maximum(u, v))[u != v])
        places, v = np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(order))  # np.unique is far slower
        return replace(self, pairs=np.column_stack([order[places], v]))

    def _with_unit_for(self, distances: Array) -> PointsQuestion:
        """The unit that suits a known matching with these distances."""
        largest = math.frexp(distances.max())[1]  # taken out first, lest the mean overflow or underflow
        return replace(self, exponent=largest + math.frexp(np.ldexp(distances, -largest).mean())[1] - _BITS)
