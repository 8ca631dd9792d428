"""`assign`: the question, its search on a few of the cells, and its check against all of them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from ..._base.control import Control
from ..._certificate.records import Certificate, Objective
from ..._certificate.solution import Solution
from ..._errors import InvalidCertificate, InvalidInput
from ..._model.arguments import checked_size
from ..._model.integers import Array, exact_sum, integer_array
from ..._model.numbers import describe, exact_value, is_instance
from ..._model.weights import Weights, exact_weight
from ..matching.graphs import matching_problem
from ..shared.arguments import check_flag, counts_for
from ..shared.checks import demand, distinct
from ..shared.items import Pairs
from ..shared.question import Posed, Question
from ..shared.result import Number, OnProgress, Result, origin_of
from ..shared.rules import Changeable, some_weights
from .bound import Bound
from .lines import NO_CELL, NO_LINKS, Found, Links
from .table import CostTable, cost_table

Cell = tuple[Any, Any]
Capacity = int | Mapping[Any, int] | Sequence[int]
Size = int | Literal["any", "max"]


@dataclass(frozen=True)
class Assignment(Result):
    """The chosen cells as (row, column), row by row; their total; and the rows and columns that have none."""

    edges: tuple[Cell, ...]
    weight: Number
    unmatched_rows: tuple[Hashable, ...]
    unmatched_columns: tuple[Hashable, ...]

    def to_frame(self) -> Any:
        """A pandas DataFrame with the `row`, the `column` and the `cost` of each chosen cell."""
        import pandas as pd  # type: ignore[import-untyped]

        question, frame = self._question, pd.DataFrame(list(self.edges), columns=["row", "column"])
        return frame.assign(cost=question.weights_of(question.cells_of(self.edges)).given)

    def _without_cells(self) -> tuple[tuple[Hashable, ...], tuple[Hashable, ...]]:
        """The rows, and the columns, in which each cell is not allowed, or is forbidden."""
        table, forbidden = self._question.table, np.array(list(self._question.rules.forbid), np.int64)
        return table.named_nodes(table.unallowed_nodes(forbidden))

    @property
    def _question(self) -> AssignQuestion:
        origin = origin_of(self.problem)
        assert origin is not None and isinstance(origin.question, AssignQuestion)
        return origin.question


def assign(
    costs: Any,
    *,
    maximize: bool = False,
    row_capacity: Capacity = 1,
    column_capacity: Capacity = 1,
    size: int | Literal["max"] | None = "max",
    require: Iterable[Cell] = (),
    forbid: Iterable[Cell] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Assignment:
    """Choose cells of a table at the least total cost, with at most so many in each row and each column.

    Args:
        costs: A 2-D array, a pandas DataFrame or a SciPy sparse matrix, of any shape. A cell that is
            infinitely bad, or not stored, is not allowed. Each cell is used once at most.
        maximize: Seek the greatest total. It is then `-inf` that is not allowed.
        row_capacity: The most cells in a row: an int, a mapping by label, or a sequence in the rows' order.
        column_capacity: Likewise.
        size: "max" for as many cells as can be taken, an int for exactly that many, or None for any number.
        require: Cells that must be chosen, as (row, column).
        forbid: Cells that must not be.

    Raises:
        Infeasible: No choice has `size` cells, or the required cells do not fit.

    >>> assign([[4, 1, 3], [2, 0, 5]])
    Assignment(edges=((0, 1), (1, 0)), weight=3, unmatched_rows=(), unmatched_columns=(2,))
    """
    check_flag(maximize, "maximize")
    control, count = Control(time_limit, progress), checked_size(size)
    question = AssignQuestion(cost_table(costs, bool(maximize)), row_capacity, column_capacity, count)
    return question.with_rules(require, forbid).solve(control)


def _capacities(names: Sequence[Hashable], given: Any, thing: str) -> Array:
    what = f"{thing}_capacity"
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, Sequence | Iterable) and not isinstance(given, str) and not hasattr(given, "keys"):
        if isinstance(given, set | frozenset) or len(given := list(given)) != len(names):
            raise InvalidInput(
                f"{what} must have one number for each of the {len(names):,} {thing}s, in order"
            )
        given = dict(zip(names, given, strict=True))
    elif is_instance(given, "pandas", "Series"):
        given = dict(given.items())
    return counts_for(names, given, what, thing)


def _nothing(nodes: int) -> Found:
    """A problem with no solution, for a question that a count refutes."""
    return Found(0, NO_LINKS, 1, np.zeros(nodes, np.int64))


class _Rest(NamedTuple):
    """What is left to choose once the required cells are taken."""

    required: Array
    closed: Array  # the cells that are required or forbidden
    capacities: Array  # by node
    size: Size
    most: int  # that the capacities allow


class AssignQuestion(Changeable[Assignment]):
    def __init__(self, table: CostTable, row_capacity: Any, column_capacity: Any, size: Size) -> None:
        self.table, self.size = table, size
        by_rows = _capacities(table.rows, row_capacity, "row").clip(max=table.width)
        by_columns = _capacities(table.columns, column_capacity, "column").clip(max=table.height)
        self.capacities = np.concatenate([by_rows, by_columns]).astype(np.int64)
        self.found = _nothing(len(self.capacities))

    def reposes(self) -> bool:
        return True

    def items(self) -> Pairs:
        return Pairs(self.table.rows, self.table.columns, "cell")

    def goal(self) -> Objective:
        return Objective(self.table.maximize, self.size)

    def weights_of(self, numbers: Sequence[int] | Array) -> Weights:
        cells = np.array(numbers, np.int64)
        for cell in self.table.named(cells[~self.table.allows(cells)])[:1]:
            raise InvalidInput(f"cell {describe(cell)} is not allowed, so it has no weight")
        return some_weights(self.table.weights, self.table.places(cells).tolist())

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        self.weights_of(list(changes))
        return self.but(table=self.table.reweighted(changes))

    def of_size(self, size: int) -> Self:
        return self.but(size=size)

    def ruled(self, posed: Posed) -> Posed:
        return posed

    def cells_of(self, edges: Iterable[Cell]) -> Array:
        rows, columns = self.items().ends()
        return np.array([rows[row] * self.table.width + columns[column] for row, column in edges], np.int64)

    def _rest(self) -> _Rest:
        required, forbidden = (
            np.array(sorted(rule), np.int64) for rule in (self.rules.require, self.rules.forbid)
        )
        capacities = self.capacities - self._loads(required)
        size = self.size if isinstance(self.size, str) else self.size - len(required)
        most = min(capacities[: self.table.height].sum(), capacities[self.table.height :].sum())
        return _Rest(required, np.concatenate([required, forbidden]), capacities, size, int(most))

    def _loads(self, cells: Array) -> Array:
        return np.bincount(np.concatenate(self.table.ends(cells)), minlength=len(self.capacities))

    def solve(self, control: Control) -> Assignment:
        return self._solve(None, control)

    def again(self, earlier: Assignment, control: Control) -> Assignment:
        """The earlier potentials tell which cells matter."""
        old = earlier._question
        potentials = old.found.potentials
        if (scale := self.table.weights.denominator) != old.table.weights.denominator:
            potentials = potentials.astype(object) * scale // old.table.weights.denominator
        return self._solve((old._cells(earlier.solution), potentials), control)

    def _solve(self, earlier: tuple[Array, Array] | None, control: Control) -> Assignment:
        from .search import Earlier, search  # not at the top, since verifying loads no engine

        rest = self._rest()
        if self._counted_cause(rest):
            return Question.solve(self.but(found=_nothing(len(self.capacities))), control)
        start = earlier and Earlier(*earlier)
        found, problem, solution = search(self.table, rest.capacities, rest.closed, rest.size, control, start)
        question = self.but(found=found)
        if len(solution.lines) < found.size:
            return Question.solve(
                question, control
            )  # which raises `Infeasible`, with a proof for those lines
        return question.answer(Posed(problem, solution.certificate.objective), solution, control)

    def chosen(self, result: Assignment, items: object) -> Sequence[int]:
        cells: list[int] = self._cells(result.solution).tolist()
        return cells

    def _cells(self, solution: Solution) -> Array:
        cells = self.found.lines.cells[np.array(solution.lines, np.int64)]
        return np.sort(np.concatenate([cells[cells != NO_CELL], np.fromiter(self.rules.require, np.int64)]))

    def pose(self, control: Control) -> Posed:
        rows, lines, size, _ = self.found
        problem = matching_problem(rows, lines.tails, lines.heads, Weights(lines.costs(self.table)))
        return Posed(problem, Objective(False, "any" if self.size == "any" and rows else size))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Assignment:
        table, cells = self.table, self._cells(solution)
        weight = table.weights.total(table.places(cells).tolist())
        unmatched = table.named_nodes(np.flatnonzero(self._loads(cells) == 0))
        return Assignment(posed.problem, solution, table.named(cells), weight, *unmatched)

    def check(self, result: Assignment, optimum: Fraction, control: Control) -> None:
        table, cells = self.table, self.cells_of(result.edges)
        demand(distinct(cells.tolist()), "a cell is chosen twice")
        demand(table.allows(cells).all(), "a chosen cell is not allowed")
        loads = np.bincount(np.ravel(table.ends(cells)), minlength=len(self.capacities))
        demand((loads <= self.capacities).all(), "a row or a column has too many cells")
        for names, counts, listed in (
            (table.rows, loads[: table.height], result.unmatched_rows),
            (table.columns, loads[table.height :], result.unmatched_columns),
        ):
            single = [name for name, count in zip(names, counts.tolist(), strict=True) if not count]
            demand(list(listed) == single, "it does not list those that are unmatched")
        total = table.weights.total(table.places(cells).tolist())
        demand(
            exact_weight(result.weight, "weight") == exact_value(total),
            "its weight is not the total of its cells",
        )
        free, bound = np.setdiff1d(cells, list(self.rules.require)).astype(np.int64), self._bound(control)
        demand(len(free) + len(self.rules.require) == len(cells), "a required cell is missing")
        if self.size == "max":
            demand(bound.rules_out(len(free) + 1), "its proof does not rule out more cells")
        else:
            demand(self.size in ("any", len(cells)), "it has the wrong number of cells")
        cost, count = exact_sum(table.costs(free)), None if self.size == "any" else len(free)
        demand(bound.is_met(cost, count), "its proof does not rule out a better choice")

    def check_refusal(self, certificate: Certificate, control: Control) -> None:
        bound = self._bound(control)
        is_too_many = isinstance(self.size, int) and bound.rules_out(self.size - len(self.rules.require))
        demand(is_too_many or not bound.rules_fit, "its proof does not rule out all the cells")

    def _bound(self, control: Control) -> Bound:
        return Bound(self.table, self.capacities, self.rules, self.found.potentials, control)

    def refusal(self) -> str:
        cause = self._counted_cause(self._rest()) or "too few of the cells are allowed"
        lack = super().refusal() if self.rules else "there is no assignment"
        return f"{lack}{f' of size {self.size}' * isinstance(self.size, int)}: {cause}"

    def _counted_cause(self, rest: _Rest) -> str | None:
        table = self.table
        for cell in table.named(rest.required[~table.allows(rest.required)])[:1]:
            return f"cell {describe(cell)} is not allowed"
        for node in np.flatnonzero(rest.capacities < 0)[:1].tolist():
            kind, name = (
                ("row", table.rows[node])
                if node < table.height
                else ("column", table.columns[node - table.height])
            )
            return f"that is more than the capacity of {kind} {describe(name)}"
        if isinstance(rest.size, int) and rest.size < 0:
            return "the required cells are more"
        if isinstance(rest.size, int) and rest.size > rest.most:
            return f"the capacities allow only {rest.most + len(rest.required)} cells"
        return None

    def witness(self) -> Any:
        rows, lines, size, potentials = self.found
        return {
            "rows": rows,
            "size": size,
            "lines": np.ravel(lines).tolist(),
            "potentials": potentials.tolist(),
        }

    def recall(self, witness: Any) -> Self:
        try:
            rows, size, numbers, potentials = (
                witness[key] for key in ("rows", "size", "lines", "potentials")
            )
            if set(map(type, [rows, size, *numbers, *potentials])) == {int} and size >= 0:
                lines = Links(*np.array(numbers, np.int64).reshape(4, -1))
                if (
                    len(potentials) == len(self.capacities)
                    and all(((ends >= 0) & (ends < rows)).all() for ends in (lines.tails, lines.heads))
                    and np.isin(lines.rewards, (0, 1, 2)).all()
                    and self.table.allows(lines.cells[lines.cells != NO_CELL]).all()
                ):
                    return self.but(found=Found(rows, lines, size, integer_array(potentials)))
        except (TypeError, KeyError, ValueError, OverflowError):
            pass
        raise InvalidCertificate(
            "witness: expected lines for cells of this table, and a potential for each node"
        )
