"""The procedure Search.

The kernel grows the trees and updates the duals until two plus vertices meet or a blossom is spent. What
follows from either is decided here.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .blossoms import blossom, expand, graft, widen
from .run import NONE, Run

if TYPE_CHECKING:
    from .._kernel import Path

MEET, SPENT, PAUSE, FINISHED = range(4)  # the kernel's Event


def plant(run: Run, source: int) -> None:
    """Step 1: make roots of the source line of this vertex, or of its blossom."""
    run.state.plant(source)
    if run.state.blossom_of(source) == NONE:
        run.state.plant(source ^ 1)


def search(run: Run) -> Path | None:
    """Go on from the forest as it stands. Returns an augmenting path, or None if no dual update finds one."""
    while True:
        run.control.check()
        event, first, second = run.state.advance(run.release_gil)
        if event == MEET:
            if path := _meet(run, first, second):
                return path
        elif event == SPENT:
            expand(run, first)
        elif event == FINISHED:
            return None


def _meet(run: Run, v: int, u: int) -> Path | None:
    """Step 3, for the tight edge from the plus vertex v to u, which is plus or a sink."""
    state = run.state
    c, d, joined, legs = state.climb(v, u)
    if not joined and c != d ^ 1:
        return state.trace()  # Step 3-1
    if c == d and legs == 4:
        _meet_below(run, c, u if v == c else v)
    elif joined and c != d and (flat := state.flat_blossom()) != NONE:
        widen(run, flat)
    else:
        blossom(run)  # Step 3-2
    return None


def _meet_below(run: Run, v: int, u: int) -> None:
    """The edge leads from v to a line or dummy line that hangs from v itself."""
    if (number := run.state.blossom_of(u)) != NONE:
        graft(run, v, number)  # Step 4-2
    elif u < len(run.start):
        blossom(run)  # Step 4-1
    else:
        # u is the bud of a ⊖ blossom, and Step 4-2 comes before Step 4-3: enter the blossom by its bud.
        run.state.cut(u)
        run.events["cut to the bud"] += 1
