"""One run that passes through the cheapest independent set of every size."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Arithmetic, Columns
from .._base.control import Control
from .driver import first_split, remove_sources, run_algorithm
from .export import outcome_of
from .outcome import Outcome
from .run import PLAIN, Run
from .sets import added_lines, with_unit_lines
from .tableau import sides

# Takes a size, the lines that entered or left to reach it, and a way to read the state.
Visit = Callable[[int, tuple[int, ...], Callable[[], Outcome]], None]


def grow_set(
    field: Arithmetic,
    columns: Columns,
    weights: NDArray[Any],
    control: Control,
    visit: Visit,
    *,
    size: int,
    reward: int,
) -> Outcome:
    """As `cheapest_set`, but it starts from lines of the least weight, and visits each size on the way.

    If the duals overflow, the same visits are made again.
    """
    least = int(weights.min()) if len(weights) else 0

    def steer(run: Run) -> Outcome:
        remove_sources(run, columns.width, is_final=False)
        state = partial(outcome_of, run, feasible=True)
        start = np.flatnonzero(sides(run.tableau, np.arange(0, columns.width, 2))).tolist()
        for held, line in enumerate(start, 1):
            visit(held, (line,), state)
        paths = added_lines(run, columns.width, reward - least)
        for held, path in zip(range(len(start) + 1, size + 1), paths, strict=False):
            visit(held, tuple(sorted({v // 2 for v in path.vertices if v < columns.width})), state)
            control.report("augment", held, size)
        return state()

    split = first_split(columns, weights, control, PLAIN, chain=columns.width, reward=least)
    return run_algorithm(field, with_unit_lines(field, columns), split, steer, control, PLAIN)
