"""A problem of unit columns, by Edmonds' search. If its lines are many, they are a source like any other."""

from __future__ import annotations

import numpy as np

from .. import _kernel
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
_RANDOM = 1


def unit_ends(columns: Columns) -> Array | None:
    """By column, its row; None unless each has one entry at most.

    A zero column takes its mate's row, which makes the line a loop, or -1 if both are zero.
    """
    starts, width = columns.starts, columns.width
    if len(columns.indices) > width or not (starts[1:] - starts[:-1] < 2).all():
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
    snapshot, awake = (start and start.state) or (None, _first_awake(rows, ends, costs, size, control))
    if awake is None:
        found = search(rows, ends, costs.exact(), goal, control, snapshot)
        lines = found.lines
    else:
        source = StoredLines(rows, ends, costs, awake)
        found = Matcher(source, goal, control, snapshot).solve(source.first(control))
        awake, lines = source.awake, np.sort(source.awake[found.lines])
    proof = found.prices.proof(Resumable(found.snapshot, awake))
    falls_short = found.prices.ray or (isinstance(size, int) and len(lines) < size)
    return None if falls_short else tuple(lines.tolist()), proof


def nonzero_rows(rows: int, ends: Array) -> Array:
    touched = np.zeros(rows + 1, dtype=bool)
    touched[ends] = True
    return touched[:rows]


def _first_awake(rows: int, ends: Array, costs: Costs, size: int | str, control: Control) -> Array | None:
    """None for all lines. A line that does not lower the total is left out of a set of any size."""
    useful = costs.negative() if size == "any" else None
    if useful is not None and useful.all():
        useful = None
    if (len(costs) if useful is None else np.count_nonzero(useful)) <= _LINES_A_ROW * rows + _FEW_LINES:
        return None if useful is None else np.flatnonzero(useful)
    choice = _Choice(rows, ends, _CHEAPEST)
    for batch in batches(len(costs)):
        control.check()
        lines, keys = np.arange(batch.start, batch.stop), costs.coarse[batch].astype(float)
        choice.offer(*((lines, keys) if useful is None else (lines[useful[batch]], keys[useful[batch]])))
    return choice.lines()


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
        costs, choice = self._costs, _Choice(self.rows, self._ends, _WOKEN)
        for batch in batches(len(costs), 2**18):
            control.check()
            ends = self._ends[2 * batch.start : 2 * batch.stop]
            places, excess = prices.underpriced(ends, costs.coarse[batch], costs.shift)
            asleep = self._is_asleep[batch][places]
            lines = places[asleep] + batch.start
            choice.offer(lines, costs.coarse[lines].astype(float) if prices.ray else -excess[asleep])
        woken = choice.lines()
        self.awake = np.concatenate([self.awake, woken])
        return self._wake(woken)

    def _wake(self, lines: Array) -> Edges:
        self._is_asleep[lines] = False
        return Edges(self._ends[2 * lines], self._ends[2 * lines + 1], self._costs.exact(lines))


class _Choice:
    def __init__(self, rows: int, ends: Array, quota: int) -> None:
        self._ends = ends
        pattern = rows, np.arange(len(ends) + 1), np.maximum(ends, 0)
        self._best, self._random = _kernel.Cheapest(*pattern, quota), _kernel.Cheapest(*pattern, _RANDOM)

    def offer(self, lines: Array, keys: Array) -> None:
        self._best.offer(lines, keys)
        self._random.offer(lines, np.zeros(len(lines)))

    def lines(self) -> Array:
        return np.unique(np.concatenate([self._best.lines(), self._random.lines()]))
