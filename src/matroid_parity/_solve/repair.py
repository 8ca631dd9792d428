"""Price and repair: search on a few lines, price the rest with the duals, add the underpriced, and go on."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol, TypeVar

import numpy as np

from .._base.control import Control
from .._certificate.records import Certificate, Objective
from .._certificate.solution import Solution
from .._errors import Infeasible
from .._model.integers import Array, magnitude, with_room
from .._model.problem import Problem, unit_problem
from .._model.sparse import interleaved
from .._model.weights import Weights
from .edmonds import Found, Goal, Prices, Snapshot, search

Lines = TypeVar("Lines")
State = TypeVar("State")


def price_and_repair(
    first: Lines, extend: Callable[[Lines], State], underpriced: Callable[[State], Lines | None]
) -> State:
    """The one loop. `extend` adds lines to a search and finishes it; `underpriced` gives None at the end."""
    state = extend(first)
    while (more := underpriced(state)) is not None:
        state = extend(more)
    return state


class Edges(NamedTuple):
    """Lines of unit columns: the rows of their two ends, and their integer costs."""

    tails: Array
    heads: Array
    costs: Array


class Source(Protocol):
    """Lines of unit columns that need not be stored."""

    @property
    def rows(self) -> int: ...

    @property
    def largest(self) -> int:
        """No line's cost passes this in absolute value."""

    def first(self, control: Control) -> Edges: ...

    def underpriced(self, prices: Prices, control: Control) -> Edges:
        """More lines, among them some that are underpriced; none only if there is no such line."""


class Guess(NamedTuple):
    """Potentials for a set of bipartite lines to start from. Any will do, and good ones save time."""

    potentials: Array  # by row, at most 0 on the side that may stay single
    has_spare: Array  # by row: is it on that side?

    def snapshot(self, goal: Goal) -> Snapshot:
        cap = 2 * (goal.reward or 0)
        y = with_room(self.potentials, magnitude(self.potentials) + cap)
        none = np.full(len(y), -1, np.int32)
        return Snapshot(np.where(self.has_spare, y + cap, y - cap), y[:0], none, none, none, none)


class Matcher:
    """Edmonds' search on the lines that a source has given so far."""

    def __init__(self, source: Source, goal: Goal, control: Control, start: Snapshot | None = None) -> None:
        self._source, self._goal, self._control, self._snapshot = source, goal, control, start
        self.ends: Array = np.zeros(0, dtype=np.int32)
        self.costs: Array = np.zeros(0, dtype=np.int64)

    def solve(self, first: Edges) -> Found:
        return price_and_repair(first, self._extend, self._underpriced)

    def _extend(self, more: Edges) -> Found:
        self.ends = np.concatenate([self.ends, interleaved(more.tails, more.heads)])
        self.costs = np.concatenate([self.costs, more.costs])
        found = search(self._source.rows, self.ends, self.costs, self._goal, self._control, self._snapshot)
        self._snapshot = found.snapshot
        return found

    def _underpriced(self, found: Found) -> Edges | None:
        more = self._source.underpriced(found.prices, self._control)
        return more if len(more.costs) else None


def solve_lazily(
    source: Source,
    size: int | Literal["base", "any", "max"],
    control: Control,
    start: Solution | Guess | None = None,
) -> tuple[Problem, Solution]:
    """The cheapest matching of all a source's lines, and the problem of those that it gave, in their order.

    A base covers every row, or else `Infeasible` is raised. For "max", or a size that cannot be reached, the
    solution is a largest one, certified for its own size k; its duals rule out k + 1 lines.
    The lines that `start` was found on must be the first that the source gives.
    """
    rows = source.rows
    wanted = rows // 2 if size == "max" else size
    earlier = start.certificate._matching if isinstance(start, Solution) else None
    state = None if earlier is None else earlier.state
    reach = (rows // 2 + 1) * source.largest
    goal = Goal(np.ones(rows, dtype=bool)) if wanted == "base" else goal_of_set(wanted, rows, reach)
    snapshot = start.snapshot(goal) if isinstance(start, Guess) else state and state.snapshot
    matcher = Matcher(source, goal, control, snapshot)
    found = matcher.solve(source.first(control))
    ends, costs = matcher.ends, matcher.costs
    if found.prices.ray:  # a loop keeps a row with no line from being a zero row, which a base need not cover
        bare = np.flatnonzero(np.bincount(ends, minlength=rows) == 0)
        ends, costs = np.concatenate([ends, interleaved(bare, bare)]), np.concatenate([costs, 0 * bare])
    problem = unit_problem(rows, ends, Weights(costs))
    lines = None if found.prices.ray else tuple(found.lines.tolist())
    objective = Objective(False, wanted if isinstance(wanted, str) else len(found.lines))
    proof = found.prices.proof(Resumable(found.snapshot, None, ends))
    certificate = Certificate(problem.field.name, objective, lines, (), _matching=proof)
    if lines is None:
        raise Infeasible("there is no parity base", certificate, problem)
    return problem, Solution(lines, problem._total(lines), certificate)


class Resumable(NamedTuple):
    """The `state` of a proof."""

    snapshot: Snapshot
    awake: Array | None  # the problem's number for each of its lines; None if it has them all
    ends: Array  # of all the problem's lines

    def serves(self, rows: int, ends: Array) -> bool:
        return rows == len(self.snapshot.y) and (ends is self.ends or np.array_equal(ends, self.ends))


def goal_of_set(size: int | str, rows: int, reach: int) -> Goal:
    """If no matching costs more than `reach` in absolute value, one more line is always worth this reward."""
    if isinstance(size, str):
        return Goal(reward=0)
    return Goal(reward=1 + 2 * reach, size=size if size < rows // 2 else None)
