"""The algorithm from start to end: a greedy base, then Search and Augment until no source line is left."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .. import _kernel
from .._base.columns import Arithmetic, Columns, WordField
from .._base.control import Control
from .augment import augment
from .export import final_state
from .invariants import Checks
from .outcome import DUAL_SCALE, Outcome
from .replay import with_script
from .run import Run
from .search import plant, search
from .tableau import greedy_tableau

HALF = DUAL_SCALE // 2  # each column of a line starts with half of its weight
_ALLOWANCE = 4  # cuts and expansions a column, in one augmentation; it keeps the paper's bound


class Finished(NamedTuple):
    run: Run
    tableau: _kernel.WordTableau | _kernel.ObjectTableau
    sources: int  # the source lines that are left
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
    return outcome_of(end, record)


def columns_of(lines: list[int]) -> list[int]:
    return [column for line in lines for column in (2 * line, 2 * line + 1)]


def outcome_of(end: Finished, record: bool) -> Outcome:
    outcome, vertices = final_state(end.run, end.tableau, len(end.start), feasible=end.sources == 0)
    return with_script(outcome, end.start, end.operations, vertices) if record else outcome


def run_algorithm(
    field: Arithmetic,
    columns: Columns,
    weights: Sequence[int],
    control: Control,
    *,
    order: list[int] | None = None,
    size: int | None = None,
    horizon: int | None = None,
    checks: bool = False,
    storage: str = "auto",
    record: bool = False,
) -> Finished:
    """Run with the narrowest type of duals that holds them all. The types give the same steps.

    The start tries the columns in `order`, which must lead to a base of least weight. The run stops when B
    holds `size` lines, or when the clock reaches `horizon`.
    """
    ascending = []
    if order is None:
        order, ascending = columns_of(sorted(range(len(weights)), key=weights.__getitem__)), sorted(weights)
    potentials = [HALF * weight for weight in weights for _ in range(2)]
    bits = max(map(abs, potentials), default=0).bit_length()
    kinds = [kind for kind in _kernel.STATE_TYPES if not 0 < kind.DUAL_BITS <= bits]
    for kind in kinds:
        tableau = greedy_tableau(field, columns, order, control, storage, weights=ascending)
        recorder = _kernel.Recorder(tableau) if record else None
        run = Run(kind(recorder or tableau, potentials), control, isinstance(field, WordField))
        run.checks = Checks([DUAL_SCALE * weight for weight in weights]) if checks else None
        start = run.state.sides()
        try:
            if horizon is not None:
                run.state.stop_at(horizon)
            sources = _remove_sources(run, start, size)
        except _kernel.DualOverflow:
            continue
        return Finished(run, tableau, sources, start, recorder.script if recorder else [])
    raise AssertionError("Python's integers do not overflow")


def _remove_sources(run: Run, in_base: list[bool], size: int | None) -> int:
    """Augment until B holds `size` lines, or is a parity base. Returns the number of source lines left."""
    sources = [v for v in range(0, len(in_base), 2) if in_base[v] != in_base[v + 1]]
    if size is None and len(sources) % 2:  # the rank is odd
        return len(sources)
    augmentations = len(sources) // 2 if size is None else size - (sum(in_base) - len(sources)) // 2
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
