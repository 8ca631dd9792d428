"""The procedure Search.

The kernel grows the trees and updates the duals until two plus vertices meet or a blossom is spent. What
follows from either is decided here.
"""

from __future__ import annotations

from .blossoms import blossom, expand, graft, widen
from .routes import NONE, Branch, Path, downwards, trace, upwards
from .run import Run

_MEET, _SPENT, _PAUSE, _FINISHED = range(4)  # the kernel's Event


def plant(run: Run, source: int) -> None:
    """Step 1: make roots of the source line of this vertex, or of its blossom."""
    run.state.plant(source)
    if run.state.climb(source)[0] == NONE:
        run.state.plant(source ^ 1)


def search(run: Run) -> Path | None:
    """Go on from the forest as it stands. Returns an augmenting path, or None if no dual update finds one."""
    while True:
        run.control.check()
        event, first, second = run.state.advance(run.release_gil)
        if run.checks:
            run.checks.duals(run)
        if event == _MEET:
            if path := _meet(run, first, second):
                return path
        elif event == _SPENT:
            expand(run, first)
        elif event == _FINISHED:
            return None


def _meet(run: Run, v: int, u: int) -> Path | None:
    """Step 3, for the tight edge from the plus vertex v to u, which is plus or a sink."""
    if run.checks:
        run.checks.earliest(run, v, u)
    first, second, joined = _climb(run, v, u)
    (top, c), (other_top, d) = first[-1], second[-1]
    if not joined:
        if top == other_top == NONE and c == d ^ 1:
            blossom(run, (first, second), NONE)
            return None
        return trace(downwards(first) + upwards(second), run.blossoms, run.state.nested)
    if c != d:
        if widen(run, (first, second)):
            return None
        _, _, bud, r = run.state.climb(c)
        stem = [] if r == NONE else [(NONE, bud)]
        blossom(run, (first + stem, second + stem), r, shared=1 + len(stem))
        return None
    del first[-1], second[-1]
    below = first or second
    if len(first) + len(second) > 2 or below[0][0] == below[1][0] == NONE:
        blossom(run, (first, second), c)
    elif below[0][0] != NONE:
        graft(run, c, below[0][0])
    else:
        # The edge reaches the bud of a ⊖ blossom from the vertex that it hangs from: enter it by the bud.
        run.state.cut(below[0][1])
        run.events["cut to the bud"] += 1
    return None


def _climb(run: Run, v: int, u: int) -> tuple[Branch, Branch, bool]:
    """The branches from v and u up to the first unit that they share, if any, and otherwise to their roots.

    They are climbed in turn, so the cost is at most twice the length of what is returned.
    """
    climb = run.state.climb
    branches: tuple[Branch, Branch] = [], []
    heads = [v, u]
    length_at: dict[int, int] = {}  # by plus unit: the length of the branch that ends with it
    side = 0
    while (head := heads[side]) != NONE:
        plus, minus, entry, heads[side] = climb(head)
        branch = branches[side]
        branch.append((plus, head))
        unit = head if plus == NONE else ~plus
        if unit in length_at:
            del branches[1 - side][length_at[unit] :]
            return *branches, True
        length_at[unit] = len(branch)
        if entry != NONE:
            branch.append((minus, entry))
        if heads[1 - side] != NONE:
            side = 1 - side
    return *branches, False
