"""Pairing the rows of a table under rules."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..._base.control import Control
from ..._certificate.solution import Solution
from ..._errors import InvalidInput
from ..._model.arguments import checked_size
from ..._model.integers import Array
from ..shared.checks import demand
from ..shared.question import Posed
from ..shared.result import OnProgress, Result, origin_of
from ..shared.rules import Rules
from .options import pool_of
from .pool import Nodes
from .question import PoolQuestion, total
from .table import Table

_ADDED = ("group", "partner", "distance")


@dataclass(frozen=True)
class Pairing(Result):
    """Pairs of the names of rows, the first group first; their distances and the total; the other rows."""

    edges: tuple[tuple[Hashable, Hashable], ...]
    weight: float
    unmatched: tuple[Hashable, ...]
    distances: tuple[float, ...] = field(repr=False)

    def unpairable(self) -> tuple[Hashable, ...]:
        """The rows that the caliper, `between`, `same`, `different` and `forbid` leave no partner at all."""
        from .search.nearby import lonely_rows

        question = self._question
        rows = lonely_rows(Nodes(question.pool, Rules(forbid=question.rules.forbid)), Control())
        return tuple(question.pool.names[row] for row in rows)

    def to_frame(self) -> Any:
        """The table as a pandas DataFrame, with the columns `group`, `partner` and `distance` added.

        Groups count from 1, and a row that is not paired has none. With a `ratio` above 1, a row of the
        first group has a tuple of partners, and their mean distance. If the table has one of these labels
        already, all three get a suffix: `_2`.
        """
        import pandas as pd  # type: ignore[import-untyped]

        table = self._question.table
        if isinstance(data := table.data, dict):
            columns = {label: getattr(cells, "array", cells) for label, cells in data.items()}
            frame = pd.DataFrame(columns, table.index).infer_objects()
        else:
            frame = data.copy()
        for (label, cells), kind in zip(self._added.items(), ("Int64", object, float), strict=True):
            key = (label, *[""] * (levels - 1)) if (levels := frame.columns.nlevels) > 1 else label
            frame[key] = pd.Series(cells, frame.index, kind)
        return frame

    @property
    def _question(self) -> RowsQuestion:
        origin = origin_of(self.problem)
        if origin is None or not isinstance(origin.question, RowsQuestion):
            raise InvalidInput("this pairing was not made by pair_rows, so it has no table")
        return origin.question

    @property
    def _first(self) -> Array | None:
        return self._question.pool.first

    @property
    def _added(self) -> dict[str, list[Any]]:
        """The added columns, with None for a row that is not paired."""
        question, cells = self._question, dict[Hashable, tuple[int, Any, float]]()
        runs = itertools.groupby(zip(self.edges, self.distances, strict=True), lambda pair: pair[0][0])
        for group, (name, run) in enumerate(runs, 1):
            partners = {edge[1]: distance for edge, distance in run}
            cells |= {partner: (group, name, distance) for partner, distance in partners.items()}
            shown = tuple(partners) if question.several else next(iter(partners))
            cells[name] = group, shown, math.fsum(partners.values()) / len(partners)
        suffixes = itertools.chain([""], (f"_{number}" for number in itertools.count(2)))
        suffix = next(s for s in suffixes if not any(label + s in question.table.labels for label in _ADDED))
        rows = [cells.get(name, (None, None, None)) for name in question.pool.names]
        return {label + suffix: [row[place] for row in rows] for place, label in enumerate(_ADDED)}


def pair_rows(
    table: Any,
    on: Any,
    *,
    id: Hashable | None = None,
    metric: str | None = None,
    between: Hashable | None = None,
    ratio: int = 1,
    same: Any = (),
    different: Any = (),
    caliper: Any = None,
    balance: Hashable | None = None,
    quotas: Any = None,
    size: int | Literal["max"] = "max",
    require: Any = (),
    forbid: Any = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Pairing:
    """Pair the rows of a table: as many pairs as the rules allow, at the least total distance.

    `weight` is within a billionth of the least. `verify` checks this against every pair that the rules allow.

    Args:
        table: A DataFrame, or a mapping from the name of a column to its values.
        on: The column, or columns, of the distance. A column of categories becomes indicators.
        id: The column that names the rows. By default the index does.
        metric: As for `pair_points`. By default the gap for one column of numbers, and else "mahalanobis".
        between: A column of two values. The first group is that of True or 1, or else the smaller.
        ratio: The most partners that a row of the first group gets from the other.
        same, different: Columns in which partners must agree, and in which they must differ.
        caliper: The greatest distance in a pair, or a mapping from a column to the greatest gap in it.
        balance: A column. A category gives at most `ratio` partners for each of its first-group rows.
        quotas: `{column: {category: most or (least, most)}}`, on the rows that are paired.
            `most` may be None.
        size: Exactly this many pairs.
        require, forbid: Pairs of names that must be chosen, and pairs that must not.

    Raises:
        Infeasible: The size, the least of a quota or a required pair cannot be had.

    >>> players = {"name": ["Ada", "Ben", "Cy", "Di"], "elo": [1500, 1510, 1700, 1750], "club": [*"NNSE"]}
    >>> pair_rows(players, "elo", id="name", different="club", caliper=240)
    Pairing(edges=(('Ada', 'Cy'), ('Ben', 'Di')), weight=440.0, unmatched=())
    """
    control = Control(time_limit, progress)
    rules = {"same": same, "different": different, "caliper": caliper, "balance": balance, "quotas": quotas}
    question = rows_question(
        table, on, id=id, metric=metric, between=between, ratio=ratio, size=size, **rules
    )
    return question.with_rules(require, forbid).solve(control)


def rows_question(
    table: Any,
    on: Any,
    *,
    id: Hashable | None = None,
    metric: str | None = None,
    between: Hashable | None = None,
    ratio: int = 1,
    same: Any = (),
    different: Any = (),
    caliper: Any = None,
    balance: Hashable | None = None,
    quotas: Any = None,
    size: int | Literal["max"] = "max",
) -> RowsQuestion:
    if (count := checked_size(size)) == "any":
        raise InvalidInput('size must be "max" or a number of pairs, not None')
    copy, pairs = Table(table, id), None if count == "max" else count
    pool = pool_of(copy, on, metric, between, ratio, same, different, caliper, balance, quotas, pairs)
    return RowsQuestion(pool, table=copy, several=ratio > 1)


@dataclass(frozen=True, kw_only=True)
class RowsQuestion(PoolQuestion[Pairing]):
    table: Table
    several: bool  # the user's ratio is above 1

    def record(self, posed: Posed, solution: Solution, pairs: Array, distances: Array) -> Pairing:
        single = np.flatnonzero(np.bincount(pairs.ravel(), minlength=len(self.pool.names)) == 0)
        unmatched = tuple(self.pool.names[row] for row in single.tolist())
        edges = self.named(pairs)
        return Pairing(posed.problem, solution, edges, total(distances), unmatched, tuple(distances.tolist()))

    def check_record(self, result: Pairing, pairs: Array, distances: Array) -> None:
        demand(result.weight == math.fsum(distances), "its weight is not the total distance of its pairs")
        demand(list(result.distances) == distances.tolist(), "its distances are not those of its pairs")
        paired = set(pairs.ravel().tolist())
        others = [name for row, name in enumerate(self.pool.names) if row not in paired]
        demand(list(result.unmatched) == others, "its unmatched rows are not those in no pair")
