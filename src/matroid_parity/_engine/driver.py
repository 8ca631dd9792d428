"""The algorithm from start to end: a greedy base, then Search and Augment until no source line is left."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from .. import _kernel
from .._base.columns import Arithmetic, Columns, WordField
from .._base.control import Control
from .._model.integers import Array, integer_array, magnitude, with_room
from .audit import AuditedState
from .augment import augment
from .export import outcome_of
from .outcome import DUAL_SCALE, Outcome
from .run import PLAIN, Options, Run
from .search import plant, search
from .singles import close_chain, start_of_chain
from .tableau import greedy_tableau, pattern_of, sides

if TYPE_CHECKING:
    from .._kernel import Integers, Path, State

_ALLOWANCE = 4  # cuts and expansions a column, in one augmentation; it keeps the paper's bound

Result = TypeVar("Result")


class Split(NamedTuple):
    """Even potentials that obey (DF1), and an order of columns that leads to a base of least potential."""

    potentials: Integers
    order: NDArray[np.int32]


def solve_parity(
    field: Arithmetic, columns: Columns, weights: NDArray[Any], control: Control, options: Options = PLAIN
) -> Outcome:
    """A minimum-weight parity base of the lines (0, 1), (2, 3), ..., or the proof that there is none."""
    chain = start_of_chain(columns, weights)
    split = first_split(columns, weights, control, options, chain=chain)
    return run_algorithm(field, columns, split, partial(reach_a_base, chain=chain), control, options)


def first_split(
    columns: Columns,
    weights: NDArray[Any],
    control: Control,
    options: Options,
    *,
    chain: int,
    reward: int | None = None,
) -> Split:
    """From the column `chain` on, a line's first column bears all its weight.

    With a `reward`, the split is for `with_unit_lines(columns)`, whose unit lines have that weight.
    """
    if options.earlier is not None:
        units = [] if reward is None else [2 * reward] * (2 * columns.rows)
        return _split_as_before(weights, *options.earlier, chain // 2, integer_array(units))
    given = np.ascontiguousarray(weights)
    return Split(
        *_kernel.first_split(*pattern_of(columns), given, chain, reward, options.guesses, control.check)
    )


def _split_as_before(weights: Array, tilts: Array, held: Array, chain: int, units: Array) -> Split:
    """Among equal potentials the earlier base goes first, so few of its lines are left split."""
    halves = 2 * with_room(weights, 4 * magnitude(weights) + magnitude(tilts))
    tilts = np.concatenate([tilts[:chain] // 4 * 2, halves[chain:]])
    potentials = np.concatenate([np.column_stack([halves + tilts, halves - tilts]).ravel(), units])
    order = np.argsort(~np.pad(held.repeat(2), (0, len(units))), kind="stable")
    order = order[np.argsort(potentials[order], kind="stable")]
    return Split(potentials.tolist() if potentials.dtype == object else potentials, order.astype(np.int32))


def row_potentials(columns: Columns, outcome: Outcome) -> NDArray[Any]:
    """Guesses for a run on similar lines: each row's least potential, in the auction's half units."""
    potentials = outcome.potentials[: columns.width].repeat(np.diff(columns.starts))
    least = np.full(columns.rows, potentials.max(initial=0), dtype=potentials.dtype)
    np.minimum.at(least, columns.indices, potentials)
    return least // (DUAL_SCALE // 2)


def run_algorithm(
    field: Arithmetic,
    columns: Columns,
    split: Split,
    steer: Callable[[Run], Result],
    control: Control,
    options: Options,
) -> Result:
    """Call `steer` on the greedy base, with the narrowest type of duals that holds them all.

    The types give the same steps, so after an overflow `steer` is called afresh.
    """
    potentials = split.potentials
    bits = int(max(map(abs, potentials), default=0) if isinstance(potentials, list) else 0).bit_length()
    for kind in _kernel.STATE_TYPES:
        if 0 < kind.DUAL_BITS < bits:
            continue
        tableau = greedy_tableau(field, columns, split.order, control, options.storage)
        recorder = _kernel.Recorder(tableau) if options.record else None
        start = sides(tableau, np.arange(columns.width))
        try:
            state = kind(recorder or tableau, potentials)
            if options.checks:
                state = cast("State", AuditedState(state))
            return steer(Run(state, tableau, start, control, isinstance(field, WordField), recorder))
        except _kernel.DualOverflow:
            continue
    raise AssertionError("Python's integers do not overflow")


def reach_a_base(run: Run, chain: int) -> Outcome:
    """The columns from `chain` on are sinks, so no tree spreads along a chain of singles."""
    feasible = run.tableau.rank % 2 == 0 and remove_sources(run, chain)
    if feasible and chain < len(run.start):
        close_chain(run, chain)
    return outcome_of(run, feasible=feasible)


def remove_sources(run: Run, first_sink: int, *, is_final: bool = True) -> bool:
    """Augment until no line before the column `first_sink` is a source line. False if that cannot be done.

    Another search may follow only if it is not `is_final`.
    """
    sources = 2 * np.flatnonzero(run.start[0:first_sink:2] != run.start[1:first_sink:2])
    run.state.set_sinks(first_sink)
    paths, done = augmenting_paths(run, sources), 0
    run.control.report("augment", done, len(sources))
    while done < len(sources) and (path := next(paths, None)):
        done += 1 + (path.vertices[-1] < first_sink)
        augment(run, path, is_last=is_final and done == len(sources))
        run.control.report("augment", done, len(sources))
    return done == len(sources)


def augmenting_paths(run: Run, sources: NDArray[np.int64]) -> Iterator[Path]:
    """Plant these sources, and search on each time that a path is asked for. The caller augments."""
    for source in sources.tolist():
        plant(run, source)
    while True:
        run.state.allow(_ALLOWANCE * len(run.start))
        if not (path := search(run)):
            return
        yield path
