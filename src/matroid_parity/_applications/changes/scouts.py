"""How a ranking looks ahead: what the best answer under some rules costs, and which items it keeps."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..._base.control import Control
from ..._solve.near import NearLines, near_lines
from ..shared.rules import Rules
from .trials import Cost, Trials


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

    def __init__(self, trials: Trials, best: Any) -> None:
        self._trials, self._best = trials, best

    def widest(self) -> Cost | float:
        """No two answers differ by more than this."""
        if not self._trials.question.by_lines():
            return math.inf
        weights = self._best.problem._weights
        return Fraction(self._best.problem.shape[0] * max(map(abs, weights.extremes)), weights.denominator)

    def solve(self, rules: Rules, adding: bool, control: Control) -> Any:
        """The best answer, or None. If `adding`, it has one item besides the required ones."""
        trials = self._trials
        if adding:
            trials = trials.of(trials.question.of_size(len(rules.require) + 1))
        return trials.attempt(rules, control, self._best)

    def look(self, rules: Rules, adding: bool, bound: Cost, control: Control) -> Sighting | None:
        """The cost of that answer, or a bound above the known `bound`; None if there is no answer."""
        result = self.solve(rules, adding, control)
        return None if result is None else Sighting(self._trials.cost(result), result=result)

    def held(self, sighting: Sighting) -> frozenset[int]:
        """The items of an exact sighting, though perhaps not the required ones."""
        return frozenset(
            sighting.lines.tolist() if sighting.result is None else self._trials.chosen(sighting.result)
        )

    def kept(
        self, rules: Rules, cost: Cost, items: Sequence[int], surcharge: Cost, control: Control
    ) -> frozenset[int]:
        """Some of `items`, which are in a best answer of this `cost`. Only if all are kept, it is proved
        that to drop any costs the surcharge at least."""
        if (question := self._trials.question.surcharged(items, Fraction(surcharge))) is None:
            return frozenset()
        trials = self._trials.of(question)
        return frozenset(trials.chosen(trials.solve(rules, control)))


class _NearScout(Scout):
    """It searches only the lines that are near the best answer."""

    def __init__(self, trials: Trials, best: Any, near: NearLines) -> None:
        super().__init__(trials, best)
        self._near, self._least, self._scale = near, trials.cost(best), best.problem._weights.denominator
        self._size = None if trials.question.goal().size == "any" else len(best.solution.lines)

    def look(self, rules: Rules, adding: bool, bound: Cost, control: Control) -> Sighting | None:
        self._reach(bound, control)
        if not adding and self._near.is_crowded(len(rules.require)):
            return super().look(rules, adding, bound, control)
        size = len(rules.require) + 1 if adding else self._size
        found, gap = self._near.cheapest(rules.require, rules.forbid, size, control), self._near.gap
        if found is not None and found[1] - self._least * self._scale <= gap:
            return Sighting(self._unscaled(found[1]), lines=found[0])
        return Sighting(self._least + self._unscaled(gap), False) if isinstance(gap, int) else None

    def kept(
        self, rules: Rules, cost: Cost, items: Sequence[int], surcharge: Cost, control: Control
    ) -> frozenset[int]:
        self._reach(cost + surcharge, control)
        scaled = surcharge * self._scale
        found = self._near.cheapest(
            rules.require,
            rules.forbid,
            self._size,
            control,
            items,
            math.ceil(scaled) if scaled > 1 else scaled,
        )
        assert found is not None
        return frozenset(found[0].tolist())

    def _reach(self, cost: Cost, control: Control) -> None:
        self._near.reach(math.ceil((cost - self._least) * self._scale), control)

    def _unscaled(self, scaled: int) -> Cost:
        return scaled if self._scale == 1 else Fraction(scaled, self._scale)
