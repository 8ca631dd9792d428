"""Quick trials near an optimal matching, which give no proof.

A matching that costs at most g more than the optimum uses only lines whose slack is at most g. And the lines
that it must hold take their rows away. So a trial is a search on a few rows and lines.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import accumulate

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

    def region(self, held: Collection[int], order: Sequence[int], forbid: Collection[int]) -> Region:
        """The trials around a matching, `held`, of near lines. Those that are not in `order` stay."""
        pairs, free = self._ends.reshape(-1, 2), _array(order)
        turns = np.zeros(self._rows, dtype=np.int64)  # by row: how many must be free to free it
        turns[pairs[_array(held)]] = len(free) + 1
        turns[pairs[free]] = np.arange(1, len(free) + 1)[:, None]
        keys = 2 * np.maximum(turns.take(self._tails), turns.take(self._heads))
        keys[self._lines.searchsorted(free)] += 1
        is_in_play, shut = keys < 2 * len(free) + 2, _array(forbid)
        first, after = self._lines.searchsorted(shut), self._lines.searchsorted(shut, "right")
        is_in_play[first[first < after]] = False
        places = is_in_play.nonzero()[0]
        places = places[keys[places].argsort(kind="stable")]
        lines = self._lines[places]
        ends = pairs.take(lines, axis=0).ravel()
        singles = ends[turns.take(ends) == 0]
        singles = np.unique(singles) if len(singles) else singles
        rows = np.concatenate([singles, pairs[free].ravel()])
        turns[rows] = np.arange(len(rows))  # now the new number of each row
        stops = keys[places].searchsorted(2 * np.arange(1, len(free) + 2)).tolist()
        costs = self._near_costs[places]
        return Region(lines, turns[ends].astype(np.int32), costs, stops, len(singles), self._costs.largest)

    def is_crowded(self, lines: int) -> bool:
        """Whether a search of all lines, from an earlier state, beats a new one on so many."""
        return lines > _SHARE * len(self._costs) + _FEW_LINES

    def _take(self, lines: Array, gap: int | float) -> None:
        tails, heads = self._ends.reshape(-1, 2)[lines].T.astype(np.intp)
        is_edge = tails != heads
        self._lines, self._tails, self._heads = lines[is_edge], tails[is_edge], heads[is_edge]
        self._near_costs, self.gap = self._costs.exact(self._lines), gap


class Region:
    """The lines of a matching are freed in turn. Rows and lines are numbered in the order that they come into
    play, so a trial takes the first of each."""

    def __init__(
        self, lines: Array, ends: Array, costs: Array, stops: list[int], singles: int, largest: int
    ) -> None:
        self.stops = stops  # by the number that are free: the lines in play, the last of which was just freed
        self._lines, self._ends, self._costs = lines, ends, costs
        self._singles, self._largest = singles, largest
        self._values: list[int] = costs.tolist()
        self._freed = list(accumulate((self._values[stop - 1] for stop in stops[1:]), initial=0))
        self._all = np.ones(singles + 2 * len(stops), dtype=bool)

    def cheapest(
        self, free: int, without: Sequence[int], size: int | None, control: Control
    ) -> tuple[Array, int] | None:
        """The best `size` lines, or any number, to replace the free ones; and how much more they cost."""
        stop = self.stops[free]
        if free and len(without) == 1 and without[0] == self._lines[stop - 1]:
            places = self._search(
                free, self._ends[: 2 * stop - 2], self._costs[: stop - 1], size, self._largest, control
            )
        else:
            lines = self._lines[:stop]
            left = np.flatnonzero(lines != without[0] if len(without) == 1 else ~np.isin(lines, without))
            ends = self._ends.reshape(-1, 2).take(left, axis=0).ravel()
            places = self._search(free, ends, self._costs[left], size, self._largest, control)
            places = None if places is None else left[places]
        if places is None:
            return None
        return self._lines[places], sum(map(self._values.__getitem__, places.tolist())) - self._freed[free]

    def surcharged(
        self, dearer: Sequence[int], surcharge: int | Fraction, size: int | None, control: Control
    ) -> Array:
        """The best lines if all are free, and some cost more."""
        largest = self._largest * surcharge.denominator + surcharge.numerator
        costs = with_room(self._costs, largest << 5) * surcharge.denominator
        costs[np.isin(self._lines, dearer)] += surcharge.numerator
        places = self._search(len(self.stops) - 1, self._ends, costs, size, largest, control)
        assert places is not None
        return self._lines[places]

    def _search(
        self, free: int, ends: Array, costs: Array, size: int | None, largest: int, control: Control
    ) -> Array | None:
        rows = self._singles + 2 * free
        if size is not None and size > min(rows // 2, len(costs)):
            return None
        if size is None or 2 * size < rows:
            goal = goal_of_set("any" if size is None else size, rows, rows * largest)
        else:
            goal = Goal(self._all[:rows])
        found = search(rows, ends, costs, goal, control)
        return None if found.prices.ray or len(found.lines) < (size or 0) else found.lines


def _array(lines: Collection[int]) -> Array:
    return np.fromiter(lines, np.intp, len(lines))
