"""The procedures Blossom, Graft and Expand. The first two act on the branches that Search last climbed."""

from __future__ import annotations

from .run import NONE, Run


def blossom(run: Run) -> None:
    """Close the two branches, whose lower ends a tight edge joins, into a ⊕ blossom with q = 0."""
    state = run.state
    r, g = state.delimit()  # Step 1
    state.label_minus_legs()  # Step 4
    number = state.merge()  # Step 5
    if r != NONE:
        state.attach(number, r, g)  # Steps 2 and 3
    run.events["source blossom" if r == NONE else "blossom"] += 1


def widen(run: Run, number: int) -> None:
    """Blossom for two branches that part inside a blossom with q = 0, which takes them in as an ear.

    A level around that blossom would leave it a dual of 0 for good.
    """
    run.state.label_minus_legs()
    run.state.add_ear(number)
    run.events["ear"] += 1


def graft(run: Run, v: int, number: int) -> None:
    """Give a ⊕ blossom whose bud hangs from v a new bud, which leaves v no edge into the blossom."""
    old_bud = run.state.bud_of(number)
    run.state.attach(number, v, old_bud)
    remove_dummy_line(run, old_bud)
    run.events["graft"] += 1


def expand(run: Run, number: int) -> None:
    """Delete a maximal blossom that has q = 0 and is in no tree."""
    bud = run.state.bud_of(number)
    run.state.open(number)
    if bud != NONE:
        remove_dummy_line(run, bud)
    run.events["expand"] += 1


def expand_spent(run: Run) -> None:
    while (number := run.state.take_spent()) != NONE:
        run.control.check()
        expand(run, number)


def remove_dummy_line(run: Run, bud: int) -> None:
    """By (BT1), the pivot leaves the matrix that there would be without this bud and its tip."""
    run.state.pivot(bud, bud + 1)
    run.state.drop_pair(bud)
