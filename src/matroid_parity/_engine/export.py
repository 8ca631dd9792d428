"""From the kernel's state to the paper's variables."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .outcome import DualBlossom, Outcome
from .routes import NONE
from .run import Run
from .tableau import export_tableau

if TYPE_CHECKING:
    from .._kernel import ObjectTableau, WordTableau


def final_state(
    run: Run, tableau: WordTableau | ObjectTableau, width: int, *, feasible: bool
) -> tuple[Outcome, list[int]]:
    """The outcome, and the kernel's number for each of its vertices."""
    # A blossom is made after its children, and `run.blossoms` keeps that order.
    index = {number: position for position, number in enumerate(run.blossoms)} | {NONE: NONE}
    vertices = list(range(width))
    blossoms = []
    for number, made in run.blossoms.items():
        parent, dual = run.state.describe_blossom(number)
        blossoms.append(DualBlossom(index[parent], dual))
        if made.bud != NONE:
            vertices += made.bud, made.tip
    dual_around = [0] * (len(blossoms) + 1)  # the sum of q over a blossom and those that hold it; 0 for NONE
    for position in reversed(range(len(blossoms))):
        dual_around[position] = blossoms[position].dual + dual_around[blossoms[position].parent]
    in_base, ys, homes, rates = run.state.describe_vertices(vertices)
    innermost = [index[home] for home in homes]
    potentials = [
        y - dual_around[home] if basic else dual_around[home] - y
        for basic, y, home in zip(in_base, ys, innermost, strict=True)
    ]
    outcome = Outcome(
        feasible,
        tableau.rank,
        in_base,
        potentials,
        innermost,
        blossoms,
        rates,
        lambda: export_tableau(tableau, vertices),
    )
    return outcome, vertices
