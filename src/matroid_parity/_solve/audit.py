"""The check that ends every run of the paper's search: its duals are feasible, and prove its answer.

It takes the entries of C* on trust, as only the verifier's linear algebra could test them.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._certificate.instance import Instance
from .._certificate.records import SCALE, Duals, Proof
from .._model.integers import Array, exact_sum, integer_array
from .fault import ensure
from .levels import Levels

_ENTRIES = 12_000  # in one batch, whose arrays then need no fresh pages


def audit(instance: Instance, proof: Proof, levels: Levels, chosen: Array | None) -> tuple[int, Array]:
    """Raise `SolverFault` unless the proof shows these lines to be optimal, or with None that none are.

    Returns the bound on `SCALE` times the cost of a solution, and the slack of each column of a line.
    """
    duals, rows, width = proof.duals, instance.columns.rows, instance.columns.width
    firsts, seconds = slice(0, width, 2), slice(1, width, 2)
    ensure((duals.blossom_duals >= 0).all(), "a blossom has a negative dual")
    ensure((duals.innermost[firsts] == duals.innermost[seconds]).all(), "a blossom splits a line")
    totals = levels.potentials[firsts] + levels.potentials[seconds]
    ensure((totals == (0 if proof.ray else SCALE * instance.weights)).all(), "(DF1) is broken")
    slacks, bound = _slacks(instance, proof, levels), 0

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
        bound -= (rows - 2 * size) * highest
        ensure(bound > target, "the duals do not prove the set optimal")
    return bound, slacks


def _slacks(instance: Instance, proof: Proof, levels: Levels) -> Array:
    """By vertex, at most the least slack in its column of C*; having made sure that none is negative.

    Long duals are compared by their leading bits, which overstate a slack by less than 1.
    """
    shift = max(0, levels.largest.bit_length() - 60)
    level, sums = integer_array(levels.level >> shift), integer_array(levels.sums >> shift)
    homes, tableau, doubt = proof.duals.innermost, proof.tableau, int(shift > 0)
    rows, width = instance.columns.rows, instance.columns.width
    free = levels.free(rows, width + (0 if instance.sizes is None else rows))
    slacks = np.zeros_like(level) if free is None else level - (free >> shift)  # of a column that is left out
    starts, lengths = tableau.starts, np.diff(tableau.starts)
    filled = lengths.nonzero()[0]
    for some in _batches(filled, lengths):
        first, end = starts[some[0]], starts[some[-1] + 1]
        tops = np.maximum.reduceat(level.take(tableau.indices[first:end]), starts[some] - first)
        slacks[some] = level[some] - tops
    # In a blossom, a lower entry may have less slack than the highest, but not one that is 2 S lower.
    for some in _batches(filled[(homes[filled] >= 0) | (slacks[filled] < doubt)], lengths):
        counts = lengths[some]
        ends = counts.cumsum()
        entries = tableau.indices.take(np.arange(ends[-1]) + (starts[some + 1] - ends).repeat(counts))
        lowest = level[some] - slacks[some] - 2 * (sums[homes[some]] + doubt)
        places = (level.take(entries) >= lowest.repeat(counts)).nonzero()[0]
        u, v = entries[places], some[ends.searchsorted(places, "right")]
        around = levels.around(homes[u], homes[v])
        found = level[v] - level[u] + 2 * sums[around]
        slacks[some] = np.minimum.reduceat(found, places.searchsorted(ends - counts))
        if len(close := (found < doubt).nonzero()[0]):
            rises = levels.level[u[close]] - levels.level[v[close]]
            ensure((rises <= 2 * levels.sums[around[close]]).all(), "(DF2) is broken")
    slacks = np.maximum(slacks[:width] - doubt, 0) * ~proof.duals.basic[:width]
    return np.asarray(slacks.astype(object) << shift if shift else slacks)


def _batches(columns: Array, lengths: Array) -> Iterator[Array]:
    totals, start = lengths[columns].cumsum(), 0
    while start < len(columns):
        end = int(totals.searchsorted(totals[start] + _ENTRIES))
        yield columns[start:end]
        start = end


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
