"""From the kernel's state to the paper's variables."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Columns
from .outcome import Outcome, Script
from .run import NONE, Run
from .tableau import export_tableau, sides

if TYPE_CHECKING:
    from .._kernel import Integers


def outcome_of(run: Run, *, feasible: bool) -> Outcome:
    numbers, parents, tips, duals = run.state.describe_blossoms()
    position = np.full(numbers.max(initial=0) + 2, NONE)  # the last stands for no blossom
    position[numbers] = np.arange(len(numbers))
    dummies = np.add.outer(tips[tips != NONE], [-1, 0]).ravel()
    vertices = np.concatenate([np.arange(len(run.start)), dummies], dtype=np.int32)
    potentials, homes, rates = run.state.describe_vertices(vertices)
    matrix, script = run.tableau, None

    @cache
    def tableau() -> Columns:
        return export_tableau(matrix, vertices)

    if run.recorder:
        script = Script(run.start, run.recorder.script, vertices, tableau().starts, tableau().indices)
    return Outcome(
        feasible,
        matrix.rank,
        sides(matrix, vertices),
        _as_array(potentials),
        position[homes],
        position[parents],
        _as_array(duals),
        rates,
        tableau,
        script,
    )


def _as_array(values: Integers) -> NDArray[Any]:
    return np.array(values, dtype=object) if isinstance(values, list) else values
