"""Independent sets of lines, as bases that unit vectors complete. docs/certificates.md has the proof."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Arithmetic, Columns, WordField
from .._base.control import Control
from .augment import augment
from .driver import augmenting_paths, first_split, remove_sources, run_algorithm
from .export import outcome_of
from .outcome import DUAL_SCALE, Outcome
from .run import PLAIN, Options, Run
from .tableau import sides

if TYPE_CHECKING:
    from .._kernel import Path


def cheapest_set(
    field: Arithmetic,
    columns: Columns,
    weights: NDArray[Any],
    control: Control,
    options: Options = PLAIN,
    *,
    size: int,
    reward: int,
) -> Outcome:
    """The cheapest `size` independent lines, or fewer if one more would add at least `reward` to the weight.

    The outcome is that of `with_unit_lines(field, columns)`. Its base may hold more lines than `size`; then
    its cheapest are the answer.

    First the unit vectors are sinks of a fixed potential, which gives the best set of any size at that reward
    a line. No line after the first `size` can add less than the next cheapest weight, so that reward is safe.
    """
    safe = reward
    if size < min(len(weights), columns.rows // 2):
        safe = min(reward, int(np.partition(weights, size)[size]))

    def steer(run: Run) -> Outcome:
        remove_sources(run, columns.width, is_final=safe == reward)
        held = int(sides(run.tableau, np.arange(0, columns.width, 2)).sum())
        if held < size and safe < reward:
            for done, _ in zip(
                range(held, size), added_lines(run, columns.width, reward - safe), strict=False
            ):
                control.report("augment", done + 1, size)
        return outcome_of(run, feasible=True)

    split = first_split(columns, weights, control, options, chain=columns.width, reward=safe)
    return run_algorithm(field, with_unit_lines(field, columns), split, steer, control, options)


def added_lines(run: Run, first_unit: int, rise: int) -> Iterator[Path]:
    """Add one line at a time, each at the least marginal cost, until that cost has risen by `rise`.

    The unit lines in B are the sources. Their potentials are equal, and rise together.
    """
    units = np.arange(first_unit, len(run.start), 2)
    run.state.set_sinks(len(run.start))
    run.state.stop_after(DUAL_SCALE // 2 * rise)
    for path in augmenting_paths(run, units[sides(run.tableau, units)]):
        augment(run, path)
        yield path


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
