"""Solves an assignment on a few cells, and prices the rest. A guess at the potentials chooses those few."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from ..._base.control import Control
from ..._certificate.solution import Solution
from ..._model.integers import Array, magnitude
from ..._model.problem import Problem
from ..._solve.repair import solve_lazily
from .doubles import Doubles
from .lines import Copies, Found
from .scan import Scan
from .table import CostTable

Size = int | Literal["any", "max"]

_THINNING = 4  # a sample has one of so many rows, and of so many columns
_FEW = 40  # nodes that are not worth thinning
_CROWDED = 0.7  # of the cells that are sought, the share that the first candidates should have room for
_DIGITS = 2**24  # a typical cost of a sample, in its units


class Earlier(NamedTuple):
    """The answer to a like question."""

    cells: Array
    potentials: Array


def search(
    table: CostTable,
    capacities: Array,
    closed: Array,
    size: Size,
    control: Control,
    earlier: Earlier | None = None,
) -> tuple[Found, Problem, Solution]:
    """The best cells that are not `closed`. If there are not `size` of them, the solution falls short."""
    if earlier is None or magnitude(earlier.potentials) >> 200 > table.largest:  # a weight has shrunk a lot
        scan = Scan(table, capacities, closed)
        cells = scan.cheapest(np.zeros(len(capacities)), control)
        if scan.grid is not None and _is_crowded(table, capacities, scan, cells, size):
            cells = scan.cheapest(_guess(scan, capacities, size, control), control)
    else:
        usable = (capacities[np.array(table.ends(earlier.cells))] > 0).all(axis=0)
        kept = np.setdiff1d(earlier.cells[usable], closed)
        scan = Scan(table, capacities, np.concatenate([closed, kept]))
        cells = np.concatenate([kept, scan.cheapest(scan.doubles.of_nodes(earlier.potentials), control)])
    source = Copies(table, capacities, scan, cells, is_sized=isinstance(size, int))
    while True:
        source.make_room()
        lines = size if isinstance(size, str) else size + source.gadgets
        start = source.guess(earlier.potentials) if earlier and len(cells) and not source.gadgets else None
        problem, solution = solve_lazily(source, lines, control, start)
        if not source.cramped:
            break
    proof = solution.certificate._matching
    assert proof is not None
    potentials = source.potentials(proof.potentials)[: len(capacities)]
    sought = len(solution.lines) if isinstance(lines, str) else lines
    return Found(source.rows, source.lines, sought, potentials), problem, solution


def _is_crowded(table: CostTable, capacities: Array, scan: Scan, cells: Array, size: Size) -> bool:
    """Whether the near nodes want the same few others. The search would then need a round for each few."""
    near, far = table.ends(cells)[:: -1 if scan.is_turned else 1]
    if len(cells) < _FEW**2 or 4 * len(cells) > len(table.weights) * 3:
        return False
    loads = np.bincount(far, (capacities[near] / np.bincount(near)[near]), len(capacities))
    sought = min(loads.sum(), size if isinstance(size, int) else np.inf)
    return bool(np.minimum(loads, capacities).sum() < _CROWDED * sought)


def _guess(scan: Scan, capacities: Array, size: Size, control: Control) -> Array:
    """Potentials of the far nodes, as doubles: the highest that those of a solved sample allow."""
    grid, guess = scan.grid, np.zeros(len(capacities))
    assert grid is not None
    (rows, by_row), (columns, by_column) = (
        _thinned(grid, capacities[scan.near]),
        _thinned(grid.T, capacities[scan.far]),
    )
    sample = grid[np.ix_(rows, columns)]
    sizes = np.abs(sample[np.isfinite(sample) & (sample != 0)])
    if not len(sizes):
        return guess
    unit = np.median(sizes[:: 1 + len(sizes) // 1000]) / _DIGITS
    with np.errstate(over="ignore"):
        rounded = np.where(np.isfinite(sample), np.rint(sample / unit).clip(-(2.0**44), 2.0**44), np.inf)
    table = CostTable(range(len(rows)), range(len(columns)), rounded.ravel(), None, maximize=False)
    most = int(min(by_row.sum(), by_column.sum()))
    fewer = size if isinstance(size, str) else min(size // _THINNING, most)
    found, _, _ = search(table, np.concatenate([by_row, by_column]), rows[:0], fewer, control)
    levels = Doubles(table).of_nodes(found.potentials) * unit
    highest = (grid[rows] - levels[: len(rows), None]).min(axis=0)
    guess[scan.far] = np.minimum(highest, levels[len(rows) :].max())
    return guess


def _thinned(grid: Array, capacities: Array) -> tuple[Array, Array]:
    """Some rows, evenly spaced by their mean cost, and capacities that add up to their share."""
    rows = np.flatnonzero(capacities)
    if len(rows) <= _FEW and capacities[rows].mean() >= _THINNING:
        return rows, -(-capacities[rows] // _THINNING)
    part = grid[:, :: 1 + grid.shape[1] // 256][rows]
    allowed = np.isfinite(part)
    means = np.where(allowed, part, 0).sum(axis=1) / allowed.sum(axis=1).clip(1)
    rows = rows[np.argsort(means, kind="stable")][min(len(rows), _THINNING) // 2 :: _THINNING]
    return rows, capacities[rows]
