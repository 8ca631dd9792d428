"""The procedures Blossom, Graft and Expand."""

from __future__ import annotations

from .routes import NONE, Blossom, Branch
from .run import Run


def blossom(run: Run, branches: tuple[Branch, Branch], r: int, shared: int = 0) -> None:
    """Close two branches, whose lower ends a tight edge joins, into a ⊕ blossom with q = 0.

    Both hang from r, or reach a source line if r is NONE. If they part inside a blossom, both end with the
    same `shared` units: that blossom, and its bud if it has one. The cost follows the number of legs, not
    the size of the blossom.
    """
    state = run.state
    first, second = branches
    _label_minus_legs(run, branches, r, shared)
    if shared == 2:
        state.label(first[-1][1])
    number = state.merge([vertex for _, vertex in first + second[: len(second) - shared]], NONE)
    if r == NONE:
        top, vertex = first[-1]
        made = Blossom(branches, source=vertex if top == NONE else run.blossoms[top].source)
        run.events["source blossom"] += 1
    else:
        g = (first or second)[-1][1]
        made = Blossom(branches, bud=state.attach(number, r, g))
        run.events["blossom"] += 1
    run.blossoms[number] = made
    if run.checks:
        run.checks.routes(run, number)


def widen(run: Run, branches: tuple[Branch, Branch]) -> bool:
    """Blossom for two branches that part inside a blossom with q = 0, which takes them in as an ear.

    A level around that blossom would leave it a dual of 0 for good. Returns False if it cannot keep its bud.
    """
    first, second = branches
    legs = [first[-1], *first[:-1], *second[:-1]]
    number, parts = first[-1][0], [vertex for _, vertex in legs]
    if not run.state.can_widen(parts):
        return False
    _label_minus_legs(run, branches, NONE, 1)
    run.state.merge(parts, number)
    widened = run.blossoms[number] = run.blossoms.pop(number)  # it must follow its new children
    widened.add_ear(branches, legs[1:])
    run.events["ear"] += 1
    if run.checks:
        run.checks.routes(run, number, legs[1:])
    return True


def _label_minus_legs(run: Run, branches: tuple[Branch, Branch], r: int, shared: int) -> None:
    """Step 4 of Blossom: label first what hangs from the later vertex in ≺."""
    state = run.state
    entries = []
    for branch in branches:
        for index in range(1, len(branch) - shared, 2):
            hang = branch[index + 1][1] if index + 1 < len(branch) else r
            entries.append((-state.rank(hang), branch[index][1]))
    entries.sort(key=lambda entry: entry[0])
    tied = len(entries) > 1 and entries[-1][0] == entries[-2][0]  # only the two that hang from r can tie
    for _, entry in entries[:-2] if tied else entries:
        state.label(entry)
    if tied:
        state.label_around(entries[-2][1], entries[-1][1])


def graft(run: Run, v: int, number: int) -> None:
    """Give a ⊕ blossom whose bud hangs from v a new bud, which leaves v no edge into the blossom."""
    grafted = run.blossoms[number]
    old_bud, grafted.bud = grafted.bud, run.state.attach(number, v, grafted.bud)
    remove_dummy_line(run, old_bud)
    run.events["graft"] += 1
    if run.checks:
        run.checks.routes(run, number)


def expand(run: Run, number: int) -> None:
    """Delete a maximal blossom that has q = 0 and is in no tree."""
    bud = run.blossoms.pop(number).bud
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
