"""How a ranking looks ahead: what the best answer near a given one costs, and which items it keeps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..._base.control import Control
from ..._solve.near import NearLines, Region, near_lines
from ..shared.rules import Rules
from .trials import Cost, Trials


class Frame(NamedTuple):
    """The best answer of a region."""

    cost: Cost
    held: frozenset[int]
    order: Sequence[int]  # the items that the region does not require
    forbid: frozenset[int]


class Query(NamedTuple):
    """The answers of a region that keep all but the first `free` of its `order`, and none of `without`."""

    frame: Frame
    free: int
    without: Sequence[int] = ()
    adding: bool = False  # none is free, and they have one item more

    def rules(self) -> Rules:
        _, held, order, forbid = self.frame
        return Rules(held.difference(order[: self.free]), forbid.union(self.without))


class Sighting(NamedTuple):
    cost: Cost
    is_exact: bool = True  # or else a lower bound, if there is an answer at all
    result: Any = None
    lines: Any = None  # in place of a result: its lines that are not required


def scout_for(trials: Trials, best: Any) -> Scout:
    near = near_lines(best.problem, best.solution.certificate) if trials.question.by_lines() else None
    return Scout(trials, best) if near is None else _NearScout(trials, best, near)


class Scout:
    """It solves the whole question each time."""

    speed = 1  # of a look, beside that of a solve with a surcharge

    def __init__(self, trials: Trials, best: Any) -> None:
        self._trials, self._best = trials, best

    def widest(self) -> Cost | float:
        """No two answers differ by more than this."""
        if not self._trials.question.by_lines():
            return math.inf
        weights = self._best.problem._weights
        return Fraction(self._best.problem.shape[0] * max(map(abs, weights.extremes)), weights.denominator)

    def solve(self, query: Query, control: Control) -> Any:
        """The best answer, or None."""
        trials = self._trials
        if query.adding:
            trials = trials.of(trials.question.of_size(len(query.frame.held) + 1))
        return trials.attempt(query.rules(), control, self._best)

    def look(self, query: Query, bound: Cost, control: Control) -> Sighting | None:
        """The cost of that answer, or a bound above the known `bound`; None if there is no answer."""
        result = self.solve(query, control)
        return None if result is None else Sighting(self._trials.cost(result), result=result)

    def held(self, sighting: Sighting) -> frozenset[int]:
        """The items of an exact sighting, though perhaps not the required ones."""
        if sighting.result is None:
            return frozenset(sighting.lines.tolist())
        return frozenset(self._trials.chosen(sighting.result))

    def kept(self, frame: Frame, items: Sequence[int], surcharge: Cost, control: Control) -> frozenset[int]:
        """If this holds all the `items`, it is proved that to drop any costs the surcharge at least."""
        if (question := self._trials.question.surcharged(items, Fraction(surcharge))) is None:
            return frozenset()
        trials = self._trials.of(question)
        return frozenset(trials.chosen(trials.solve(Query(frame, len(frame.order)).rules(), control)))


class _NearScout(Scout):
    """It searches only the lines that are near the best answer."""

    speed = 3

    def __init__(self, trials: Trials, best: Any, near: NearLines) -> None:
        super().__init__(trials, best)
        self._near, self._least, self._scale = near, trials.cost(best), best.problem._weights.denominator
        self._any_size = trials.question.goal().size == "any"
        self._horizon: Cost | float = -math.inf  # every answer up to this cost is made of near lines
        self._last: tuple[Frame, Region] | None = None

    def look(self, query: Query, bound: Cost, control: Control) -> Sighting | None:
        frame, free, without, adding = query
        region = self._region(frame, bound, control)
        if not adding and self._near.is_crowded(region.stops[free]):
            return super().look(query, bound, control)
        found = region.cheapest(free, without, 1 if adding else None if self._any_size else free, control)
        if found is not None and (cost := frame.cost + self._unscaled(found[1])) <= self._horizon:
            return Sighting(cost, lines=found[0])
        return None if isinstance(self._horizon, float) else Sighting(self._horizon, False)

    def kept(self, frame: Frame, items: Sequence[int], surcharge: Cost, control: Control) -> frozenset[int]:
        region, scaled = self._region(frame, frame.cost + surcharge, control), surcharge * self._scale
        size = None if self._any_size else len(frame.order)
        return frozenset(
            region.surcharged(items, math.ceil(scaled) if scaled > 1 else scaled, size, control).tolist()
        )

    def _region(self, frame: Frame, cost: Cost, control: Control) -> Region:
        """With a horizon past this cost."""
        if cost >= self._horizon:
            self._last = None
            self._near.reach(math.ceil((cost - self._least) * self._scale), control)
            gap = self._near.gap
            self._horizon = self._least + self._unscaled(gap) if isinstance(gap, int) else gap
        if self._last is None or self._last[0] is not frame:
            self._last = frame, self._near.region(frame.held, frame.order, frame.forbid)
        return self._last[1]

    def _unscaled(self, scaled: int) -> Cost:
        return scaled if self._scale == 1 else Fraction(scaled, self._scale)
