"""A problem of unit columns, by Edmonds' search. If its lines are many, they are a source like any other."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _edmonds
from .._base.columns import Columns
from .._base.control import Control
from .._certificate.costs import Costs
from .._certificate.records import MatchingProof, Objective
from .._model.integers import Array, batches
from .edmonds import Goal, Prices, search
from .repair import Edges, Matcher, Resumable, goal_of_set

_LINES_A_ROW = 16  # up to this many, and `_FEW_LINES` more, all lines are awake
_FEW_LINES = 1000
_CHEAPEST = 6  # the lines that each row has awake at first
_WOKEN = 4  # the worst lines that it wakes after each round
_BATCH = 2**20  # lines priced between two looks at the clock


def unit_ends(columns: Columns) -> Array | None:
    """By column, its row; None unless each has one entry at most.

    A zero column takes its mate's row, which makes the line a loop, or -1 if both are zero.
    """
    starts, width = columns.starts, columns.width
    if np.count_nonzero(starts[1:] > starts[:-1]) != len(columns.indices):
        return None
    if len(columns.indices) == width:
        return columns.indices
    ends = np.full(width, -1, dtype=np.int32)
    ends[starts[1:] > starts[:-1]] = columns.indices
    pairs = ends.reshape(-1, 2)
    return np.where(pairs < 0, pairs[:, ::-1], pairs).ravel()


def solve_matching(
    rows: int, ends: Array, costs: Costs, objective: Objective, control: Control, start: MatchingProof | None
) -> tuple[tuple[int, ...] | None, MatchingProof]:
    """The cheapest lines, or None if none have the size, and the proof."""
    size = objective.size
    goal = Goal(nonzero_rows(rows, ends)) if size == "base" else goal_of_set(size, rows, costs.reach)
    too_many = isinstance(size, int) and size > min(rows // 2, len(costs))
    if too_many or (goal.needed is not None and np.count_nonzero(goal.needed) % 2):
        none = np.zeros(0, dtype=np.int64)
        return None, MatchingProof(True, np.zeros(rows, dtype=np.int64), np.full(rows, -1), none, none)
    state: Any = start and start.state
    resumes = state and state.serves(rows, ends)
    snapshot, awake = state[:2] if resumes else (None, _first_awake(rows, ends, costs))
    if awake is None:
        found = search(rows, ends, costs.exact(), goal, control, snapshot)
        lines = found.lines
    else:
        source = StoredLines(rows, ends, costs, awake)
        found = Matcher(source, goal, control, snapshot).solve(source.first(control))
        awake, lines = source.awake, np.sort(source.awake[found.lines])
    proof = found.prices.proof(Resumable(found.snapshot, awake, ends))
    falls_short = found.prices.ray or (isinstance(size, int) and len(lines) < size)
    return None if falls_short else tuple(lines.tolist()), proof


def nonzero_rows(rows: int, ends: Array) -> Array:
    touched = np.zeros(rows + 1, dtype=bool)
    touched[ends] = True
    return touched[:rows]


def _first_awake(rows: int, ends: Array, costs: Costs) -> Array | None:
    """None for all lines."""
    if len(costs) <= _LINES_A_ROW * rows + _FEW_LINES:
        return None
    return _edmonds.shortlist(rows, ends, None, costs.coarse, _CHEAPEST)


class StoredLines:
    """The lines of a problem as a source. `awake` has the number of each line that it has given."""

    def __init__(self, rows: int, ends: Array, costs: Costs, awake: Array) -> None:
        self.rows, self.largest, self.awake = rows, costs.largest, awake
        self._ends, self._costs = ends, costs
        self._is_asleep = np.ones(len(costs), dtype=bool)

    def first(self, control: Control) -> Edges:
        return self._wake(self.awake)

    def underpriced(self, prices: Prices, control: Control) -> Edges:
        """Long costs are priced by their leading bits, so a line may wake that is only nearly underpriced."""
        costs, woken = self._costs, [np.zeros(0, dtype=np.int64)]
        keys = [np.zeros(0)]
        for batch in batches(len(costs), _BATCH):
            control.check()
            ends = self._ends[2 * batch.start : 2 * batch.stop]
            places, excess = prices.underpriced(ends, costs.coarse[batch], costs.shift)
            asleep = self._is_asleep[batch][places]
            woken.append(places[asleep] + batch.start)
            keys.append(costs.coarse[woken[-1]] if prices.ray else -excess[asleep])
        more = _edmonds.shortlist(self.rows, self._ends, np.concatenate(woken), np.concatenate(keys), _WOKEN)
        self.awake = np.concatenate([self.awake, more])
        return self._wake(more)

    def _wake(self, lines: Array) -> Edges:
        self._is_asleep[lines] = False
        return Edges(self._ends[2 * lines], self._ends[2 * lines + 1], self._costs.exact(lines))
