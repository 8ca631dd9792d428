"""The check that ends every run of the paper's search: its duals are feasible, and prove its answer.

It takes the entries of C* on trust, as only the verifier's linear algebra could test them.
"""

from __future__ import annotations

import numpy as np

from .._base.columns import Columns
from .._certificate.instance import Instance
from .._certificate.records import SCALE, Duals, Proof
from .._model.integers import BATCH, Array, exact_sum, integer_array
from .fault import ensure
from .levels import Levels


def audit(instance: Instance, proof: Proof, levels: Levels, chosen: Array | None) -> None:
    """Raise `SolverFault` unless the proof shows these lines to be optimal, or with None that none are."""
    duals, rows, width = proof.duals, instance.columns.rows, instance.columns.width
    firsts, seconds = slice(0, width, 2), slice(1, width, 2)
    ensure((duals.blossom_duals >= 0).all(), "a blossom has a negative dual")
    ensure((duals.innermost[firsts] == duals.innermost[seconds]).all(), "a blossom splits a line")
    totals = levels.potentials[firsts] + levels.potentials[seconds]
    ensure((totals == (0 if proof.ray else SCALE * instance.weights)).all(), "(DF1) is broken")
    _audit_entries(proof.tableau, duals.innermost, levels)

    if chosen is not None:
        ensure((duals.basic[firsts] & duals.basic[seconds])[chosen].all(), "a chosen line is not in the base")
    target = SCALE * (instance.costs.ceiling if chosen is None else exact_sum(instance.weights[chosen]) - 1)
    if instance.sizes is None:
        rank, bound = np.count_nonzero(duals.basic[:width]), _bound(duals, width)
        if chosen is None:
            ensure(rank % 2 or bound > 0, "the duals do not rule out a parity base")
        else:
            ensure(rank == 2 * len(chosen) and bound > target, "the duals do not prove the base optimal")
    elif instance.sizes:
        units, bound = slice(width, width + rows), _bound(duals, width + rows)
        highest = int((levels.potentials[units] + levels.sums[duals.innermost[units]]).max()) if rows else 0
        size = instance.sizes[0 if highest > 0 else -1]  # at which the bound is weakest
        ensure(bound - (rows - 2 * size) * highest > target, "the duals do not prove the set optimal")


def _audit_entries(tableau: Columns, homes: Array, levels: Levels) -> None:
    """(DF2). Long duals are compared by their leading bits first, which overstate a slack by less than 1."""
    shift = max(0, levels.largest.bit_length() - 60)
    level, sums = integer_array(levels.level >> shift), integer_array(levels.sums >> shift)
    safe, starts = int(shift > 0), tableau.starts
    filled = np.flatnonzero(starts[1:] > starts[:-1])
    for columns in (
        np.split(filled, np.flatnonzero(np.diff(starts[filled] // BATCH)) + 1) if len(filled) else ()
    ):
        ends = np.append(starts[columns], starts[columns[-1] + 1])
        rows = tableau.indices[ends[0] : ends[-1]]
        heights = level.take(rows)
        if (level[columns] - np.maximum.reduceat(heights, ends[:-1] - ends[0]) >= safe).all():
            continue
        columns = columns.repeat(np.diff(ends))
        slack = level.take(columns) - heights
        steep = np.flatnonzero(slack < safe)
        rows, columns = rows.take(steep), columns.take(steep)
        around = levels.around(homes.take(rows), homes.take(columns))
        close = np.flatnonzero(slack.take(steep) + 2 * sums.take(around) < safe)
        rises = levels.level[rows[close]] - levels.level[columns[close]]
        ensure((rises <= 2 * levels.sums[around[close]]).all(), "(DF2) is broken")


def _bound(duals: Duals, columns: int) -> int:
    """p(B*) - p(N), and the q of each blossom that holds an odd number of B and T."""
    counted = np.concatenate([np.flatnonzero(duals.basic[:columns]), np.arange(columns, len(duals.basic))])
    potentials = duals.potentials[counted]
    bound = exact_sum(np.where(duals.basic[counted], potentials, -potentials))
    odd = (np.bincount(duals.innermost[counted] + 1, minlength=len(duals.parents) + 1) % 2).tolist()
    for place, (parent, dual) in enumerate(
        zip(duals.parents.tolist(), duals.blossom_duals.tolist(), strict=True), 1
    ):
        if odd[place]:
            bound += dual
            odd[parent + 1] ^= 1
    return bound
