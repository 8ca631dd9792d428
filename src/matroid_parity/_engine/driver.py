"""The algorithm from start to end: a greedy base, then Search and Augment until no source line is left."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._columns import Arithmetic, Columns, WordField
from .._control import Control
from .augment import augment
from .export import final_state
from .invariants import Checks
from .outcome import DUAL_SCALE, Outcome
from .replay import with_script
from .run import Run
from .search import plant, search
from .tableau import greedy_tableau

_HALF = DUAL_SCALE // 2  # each column of a line starts with half of its weight
_ALLOWANCE = 4  # cuts and expansions a column, in one augmentation; it keeps the paper's bound


class Finished(NamedTuple):
    run: Run
    tableau: _kernel.WordTableau | _kernel.ObjectTableau
    sources: int  # the source lines that are left
    order: list[int]
    start: list[bool]  # the greedy base
    operations: list[int]  # if they were recorded


def solve_parity(
    field: Arithmetic,
    columns: Columns,
    weights: Sequence[int],
    control: Control,
    *,
    checks: bool = False,
    storage: str = "auto",
    record: bool = False,
) -> Outcome:
    """A minimum-weight parity base of the lines (0, 1), (2, 3), ..., or the proof that there is none.

    With `record`, the outcome can be passed to `replay`.
    """
    end = run_algorithm(field, columns, weights, control, checks=checks, storage=storage, record=record)
    return _outcome(end, record)


def cheapest_set(
    field: Arithmetic,
    columns: Columns,
    weights: Sequence[int],
    control: Control,
    *,
    size: int,
    price: int,
    checks: bool = False,
    record: bool = False,
) -> Outcome:
    """The cheapest `size` independent lines, or fewer if one more would add at least `price` to the weight.

    The outcome is that of `with_unit_lines(field, columns)`, cut short. The unit lines are cheaper than any
    other, so they are the source lines. Their duals rise together, and so each augmentation adds a line at
    the least marginal cost.
    """
    cheap = min(price, min(weights, default=0)) - 1
    end = run_algorithm(
        field,
        with_unit_lines(field, columns),
        [*weights, *[cheap] * columns.rows],
        control,
        augmentations=size,
        horizon=_HALF * (price - cheap),
        checks=checks,
        record=record,
    )
    return _outcome(end, record)


def with_unit_lines(field: Arithmetic, columns: Columns) -> Columns:
    """The matrix, and then for each row a line of its unit vector and a zero column."""
    rows = columns.rows
    ones = np.empty(rows, dtype=columns.values.dtype)
    ones.fill(1 if isinstance(field, WordField) else field.one)
    return Columns(
        rows,
        np.concatenate([columns.starts, columns.starts[-1] + np.arange(2 * rows) // 2 + 1]),
        np.concatenate([columns.indices, np.arange(rows, dtype=np.int32)]),
        np.concatenate([columns.values, ones]),
    )


def _outcome(end: Finished, record: bool) -> Outcome:
    outcome, vertices = final_state(end.run, end.tableau, len(end.start), feasible=end.sources == 0)
    return with_script(outcome, end.order, end.start, end.operations, vertices) if record else outcome


def run_algorithm(
    field: Arithmetic,
    columns: Columns,
    weights: Sequence[int],
    control: Control,
    *,
    augmentations: int | None = None,
    horizon: int | None = None,
    checks: bool = False,
    storage: str = "auto",
    record: bool = False,
) -> Finished:
    """Run with the narrowest type of duals that holds them all. The types give the same steps."""
    by_weight = sorted(range(len(weights)), key=weights.__getitem__)
    order = [column for line in by_weight for column in (2 * line, 2 * line + 1)]
    potentials = [_HALF * weight for weight in weights for _ in range(2)]
    bits = max(map(abs, potentials), default=0).bit_length()
    kinds = [kind for kind in _kernel.STATE_TYPES if not 0 < kind.DUAL_BITS <= bits]
    for kind in kinds:
        tableau = greedy_tableau(field, columns, order, control, storage)
        recorder = _kernel.Recorder(tableau) if record else None
        run = Run(kind(recorder or tableau, potentials), control, isinstance(field, WordField))
        run.checks = Checks([DUAL_SCALE * weight for weight in weights]) if checks else None
        start = run.state.sides()
        try:
            if horizon is not None:
                run.state.stop_at(horizon)
            sources = _remove_sources(run, start, augmentations)
        except _kernel.DualOverflow:
            continue
        return Finished(run, tableau, sources, order, start, recorder.script if recorder else [])
    raise AssertionError("Python's integers do not overflow")


def _remove_sources(run: Run, in_base: list[bool], augmentations: int | None) -> int:
    """Augment this often, or until B is a parity base. Returns the number of source lines left."""
    sources = [v for v in range(0, len(in_base), 2) if in_base[v] != in_base[v + 1]]
    if augmentations is None:
        if len(sources) % 2:  # the rank is odd
            return len(sources)
        augmentations = len(sources) // 2
    for source in sources:
        plant(run, source)
    done = 0
    run.control.report("augment", done, augmentations)
    while done < augmentations:
        run.state.allow(_ALLOWANCE * len(in_base))
        if not (path := search(run)):
            break
        augment(run, path)
        done += 1
        run.control.report("augment", done, augmentations)
    if run.checks:
        run.checks.duals(run)
    return len(sources) - 2 * done
