"""Pairing points: a pool with no rules."""

from __future__ import annotations

import math
from typing import Any, Literal

from ..._base.control import Control
from ..._base.limits import MAX_POINTS, check_limit
from ..._certificate.solution import Solution
from ..._errors import InvalidInput
from ..._model.arguments import checked_size
from ..._model.integers import Array
from ..._model.numbers import is_instance
from ..pairing.pool import Pool
from ..pairing.question import PoolQuestion, total
from ..pairing.released import ReleasedQuestion
from ..shared.checks import demand
from ..shared.question import Posed, Question
from ..shared.result import OnProgress
from ..shared.tables import unique_labels
from .graphs import Matching
from .space import Space, checked_space


def pair_points(
    points: Any,
    metric: str = "euclidean",
    *,
    size: int | Literal["max"] = "max",
    require: Any = (),
    forbid: Any = (),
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
        require, forbid: Pairs that must be chosen, and pairs that must not.

    >>> pair_points([[0, 0], [9, 0], [3, 4], [9, 2], [50, 50]])
    Matching(edges=((0, 2), (1, 3)), weight=7.0)
    """
    control, count = Control(time_limit, progress), checked_size(size)
    if count == "any":
        raise InvalidInput('size must be "max" or a number of pairs, not None')
    space = checked_space(points, metric)
    is_frame = is_instance(points, "pandas", "DataFrame")
    names = unique_labels(points.index, "row") if is_frame else range(len(space))
    return (
        points_question(space, names, None if count == "max" else count)
        .with_rules(require, forbid)
        .solve(control)
    )


def points_question(space: Space, names: Any, size: int | None) -> PointsQuestion:
    check_limit(len(space), MAX_POINTS, "points", "pair_points")
    return PointsQuestion(Pool(space, names, size))


class PointsQuestion(PoolQuestion[Matching]):
    def record(self, posed: Posed, solution: Solution, pairs: Array, distances: Array) -> Matching:
        return Matching(posed.problem, solution, self.named(pairs), total(distances))

    def check_record(self, result: Matching, pairs: Array, distances: Array) -> None:
        demand(result.weight == math.fsum(distances), "its weight is not the total distance of its pairs")

    def as_of(self, version: int) -> Question[Matching]:
        return self if version >= 3 else ReleasedQuestion(self.pool)
