"""Quick trials near an optimal matching, which give no proof.

A matching that costs at most g more than the optimum uses only lines whose slack is at most g. And the lines
that it must hold take their rows away. So a trial is a search on a few rows and lines.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from fractions import Fraction

import numpy as np

from .._base.control import Control
from .._certificate.costs import costs_of
from .._certificate.records import Certificate, MatchingProof, Objective
from .._model.integers import Array, with_room
from .._model.problem import Problem
from .edmonds import Goal, Prices, search
from .objectives import edges_of
from .repair import goal_of_set

_LINES_A_ROW = 3  # are near at first
_SHARE, _FEW_LINES = 0.25, 2000  # of all lines, and as many more: what is searched anew


def near_lines(problem: Problem, certificate: Certificate) -> NearLines | None:
    """None unless the certificate, of an optimal solution, is from Edmonds' search."""
    if certificate._matching is None or (ends := edges_of(problem)) is None:
        return None
    return NearLines(problem, ends, certificate.objective, certificate._matching)


class NearLines:
    """Costs are the scaled weights, negated if the objective is to maximise."""

    def __init__(self, problem: Problem, ends: Array, objective: Objective, proof: MatchingProof) -> None:
        self.gap: int | float = -1  # every matching within this of the optimum is made of the near lines
        self._rows, self._ends = problem._columns.rows, ends
        self._costs = costs_of(problem, Objective(objective.maximize, 0))
        self._priced = costs_of(problem, objective)  # with the rewards and penalties that the duals are for
        self._prices = Prices(
            proof.potentials, proof.blossom_duals, np.append(proof.innermost, proof.parents), False
        )
        self._lines = np.zeros(0, dtype=np.int64)

    def reach(self, gap: int, control: Control) -> None:
        """Let `self.gap` pass this gap. The near lines then at least double, so that it is seldom needed."""
        if self.gap > gap:
            return
        priced, wanted = self._priced, max(2 * len(self._lines), _LINES_A_ROW * self._rows)
        wider = max(2 * gap, self._costs.largest >> 20, 1)
        while wanted < len(priced) and wider <= 2 * self._costs.reach and wider >> priced.shift < 2**60:
            control.check()
            lowered = priced.coarse - (wider >> priced.shift) - 2
            lines = self._prices.underpriced(self._ends, lowered, priced.shift)[0]
            if len(lines) >= wanted:
                return self._take(lines, wider)
            wider *= 2
        return self._take(np.arange(len(priced)), math.inf)

    def is_crowded(self, required: int) -> bool:
        """Whether so much is left that a search of all lines, from an earlier state, beats a new one here."""
        return len(self._lines) * (1 - 2 * required / self._rows) > _SHARE * len(self._costs) + _FEW_LINES

    def cheapest(
        self,
        require: Collection[int],
        forbid: Collection[int],
        size: int | None,
        control: Control,
        dearer: Collection[int] = (),
        surcharge: int | Fraction = 0,
    ) -> tuple[Array, int] | None:
        """The best near lines to add to the required ones, which are disjoint, and the cost of them all.

        `size` counts both, and None is any number. The `dearer` lines, which are near, bear the surcharge.
        """
        required = _array(require)
        is_free = np.ones(self._rows + 1, dtype=bool)
        is_free[self._ends.reshape(-1, 2)[required]] = False
        is_open = is_free.take(self._tails) & is_free.take(self._heads)
        is_open[self._place[_array(forbid)]] = False
        places = is_open[:-1].nonzero()[0]
        costs, times = self._near_costs[places], surcharge.denominator
        largest = self._costs.largest * times + surcharge.numerator
        if dearer:
            costs = with_room(costs, largest << 5) * times
            costs[places.searchsorted(self._place[_array(dearer)])] += surcharge.numerator
        more = None if size is None else size - len(required)
        found = self._search(self._pairs[places].ravel(), costs, more, largest, control)
        if found is None:
            return None
        found = places[found]
        return self._lines[found], sum(self._near_costs[np.append(found, self._place[required])].tolist())

    def _search(
        self, ends: Array, costs: Array, size: int | None, largest: int, control: Control
    ) -> Array | None:
        is_used = np.zeros(self._rows, dtype=bool)
        is_used[ends] = True
        used = is_used.nonzero()[0]
        rows, ends = len(used), used.searchsorted(ends)
        if size is not None and 2 * size > rows:
            return None
        if size == 0 or not rows:
            return used[:0]
        if size is None or 2 * size < rows:
            goal = goal_of_set(size or "any", rows, rows * largest)
        else:
            goal = Goal(np.ones(rows, dtype=bool))
        found = search(rows, ends, costs, goal, control)
        return None if found.prices.ray or len(found.lines) < (size or 0) else found.lines

    def _take(self, lines: Array, gap: int | float) -> None:
        pairs = self._ends.reshape(-1, 2)[lines]
        is_edge = pairs[:, 0] != pairs[:, 1]
        lines, pairs = lines[is_edge], pairs[is_edge]
        # One place past the last stands for all the lines that are not near.
        self._place = np.full(len(self._costs), len(lines), dtype=np.int32)
        self._place[lines] = np.arange(len(lines))
        self._tails, self._heads = (np.append(pairs[:, side], 0).astype(np.intp) for side in (0, 1))
        self._lines, self._pairs, self._near_costs, self.gap = lines, pairs, self._costs.exact(lines), gap


def _array(lines: Collection[int]) -> Array:
    return np.fromiter(lines, np.intp, len(lines))
