"""The chain of lines by which a problem lets single columns into its base.

The chain has the last rows. Single i is offered in a line with the unit vector of row i, and again with that
of row i + 1. Links of weight 0 follow, which join each row to the next. So any subset of the singles can be
completed, and the search may treat all these columns as sinks.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Columns
from .._model.sparse import Array, take_columns
from .run import Run
from .tableau import sides


def start_of_chain(columns: Columns, weights: NDArray[Any]) -> int:
    """The first column of the chain, or the width if there is none."""
    back = np.arange(min(len(weights), columns.rows))
    lines, rows = len(weights) - 1 - back, columns.rows - 1 - back
    is_link = _are_units(columns, 2 * lines, rows - 1) & _are_units(columns, 2 * lines + 1, rows)
    links = int(np.append(is_link & (weights[lines] == 0), False).argmin())
    for count in (2 * links + 1, 2 * links) if links else ():
        offers = np.arange(len(weights) - links - count, len(weights) - links)
        if offers[0] >= 0 and _are_offers(columns, weights, offers, columns.rows - 1 - links):
            return 2 * int(offers[0])
    return columns.width


def _are_units(columns: Columns, some: Array, rows: Array) -> NDArray[np.bool_]:
    found: NDArray[np.bool_] = columns.starts[some + 1] - columns.starts[some] == 1
    found[found] = columns.indices[columns.starts[some[found]]] == rows[found]
    return found


def _are_offers(columns: Columns, weights: NDArray[Any], offers: Array, first_row: int) -> bool:
    if not _are_units(columns, 2 * offers + 1, first_row + (offers - offers[0] + 1) // 2).all():
        return False
    in_chain = 2 * (columns.rows - first_row - 1) + len(offers)  # entries
    seconds = offers[1::2]
    twins = (take_columns(columns, 2 * lines)[1:] for lines in (seconds - 1, seconds))
    return (
        np.count_nonzero(columns.indices >= first_row) == in_chain
        and np.array_equal(weights[seconds - 1], weights[seconds])
        and all(map(np.array_equal, *twins))
    )


def close_chain(run: Run, start: int) -> None:
    """Make the chain's lines whole. Each pivot swaps a column for a double of the same potential."""
    lines = (len(run.start) - start) // 2
    links = lines // 3
    offers = np.arange(lines - links)
    in_base = sides(run.tableau, np.arange(start, len(run.start)))

    # The rows that come before a single's own go in twos, which decides between its two offers.
    singles = offers[in_base[2 * offers]] // 2
    taken = 2 * singles + (singles - np.arange(len(singles))) % 2
    free_rows = np.setdiff1d(np.arange(links + 1), (taken + 1) // 2)
    wanted = np.zeros(lines, dtype=bool)
    wanted[taken] = wanted[len(offers) + free_rows[::2]] = True

    # By column: its row of the chain, or ~i for single i.
    vectors = np.concatenate(
        [np.column_stack([~(offers // 2), (offers + 1) // 2]).ravel(), np.arange(1, 2 * links + 1) // 2]
    )
    leaving, entering = (
        (start + some[np.argsort(vectors[some])]).tolist()
        for some in map(np.flatnonzero, (in_base > wanted.repeat(2), in_base < wanted.repeat(2)))
    )
    for old, new in zip(leaving, entering, strict=True):
        run.control.check()
        run.state.exchange(old, new)
