"""From the engine's final state to lines and a proof."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._certificate.instance import Instance
from .._certificate.potentials import Potentials
from .._certificate.records import MAX_RECOMPUTED, Duals, Proof
from .._certificate.sparse import keep_entries, owners
from .._columns import Columns
from .._engine.outcome import Outcome

_ALWAYS_STORED = 10_000  # products that cost the verifier less than any elimination would


class Answer(NamedTuple):
    """A cheapest parity base of an instance."""

    rank: int
    lines: tuple[int, ...] | None  # the problem's own lines in it; None if there is no parity base
    weight: int  # 0 if there is none
    proofs: tuple[Proof, ...]


def answer_of(instance: Instance, outcome: Outcome, prime: int | None = None) -> Answer:
    proof = _proof(instance.columns, outcome, prime)
    if not outcome.feasible:
        return Answer(outcome.rank, None, 0, (proof,))
    chosen = outcome.lines(len(instance.own_lines))
    weight = sum(instance.weights[line] for line in chosen)
    return Answer(outcome.rank, tuple(instance.own_lines[chosen].tolist()), weight, (proof,))


def _proof(matrix: Columns, outcome: Outcome, prime: int | None) -> Proof:
    """Keep only what the verifier cannot do without, or would be slow to recompute."""
    duals = _final_duals(outcome) if outcome.feasible else _ray(outcome)
    needed = ~duals.basic & ~Potentials(duals).harmless(matrix.rows, matrix.width)
    if not needed.any():
        starts = np.zeros(len(needed) + 1, dtype=np.int64)
        empty = Columns(len(needed), starts, np.empty(0, np.int32), matrix.values[:0].copy())
        return Proof(prime, not outcome.feasible, duals, empty, True)
    tableau = outcome.tableau()
    column = owners(tableau)
    kept = needed[column]
    inner = kept & (tableau.indices < matrix.width) & (column < matrix.width)
    products = int(np.diff(matrix.starts)[tableau.indices[inner]].sum())
    count = int(needed.sum())
    complete = (
        products <= max(_ALWAYS_STORED, matrix.rows * (matrix.rows + count // 4))
        or matrix.rows * (matrix.rows + count) > MAX_RECOMPUTED
    )
    tableau = keep_entries(tableau, kept if complete else kept & ~inner)
    return Proof(prime, not outcome.feasible, duals, tableau, complete)


def _final_duals(outcome: Outcome) -> Duals:
    return Duals(
        np.array(outcome.in_base, dtype=bool),
        outcome.potentials,
        np.array(outcome.innermost, dtype=np.int64),
        [blossom.parent for blossom in outcome.blossoms],
        [blossom.dual for blossom in outcome.blossoms],
    )


def _ray(outcome: Outcome) -> Duals:
    """The rate at which the duals change as they move for ever. For an odd rank they stand still."""
    basic = np.array(outcome.in_base, dtype=bool)
    if outcome.rank % 2:
        return Duals(basic, [0] * len(basic), np.full(len(basic), -1), [], [])
    maximal = [*range(len(outcome.blossoms)), -1]
    for index, blossom in reversed(list(enumerate(outcome.blossoms))):
        if blossom.parent >= 0:
            maximal[index] = maximal[blossom.parent]
    direction = np.array(outcome.direction, dtype=np.int64)
    holder = np.array(maximal)[outcome.innermost]
    growing = (direction > 0) & (holder >= 0)
    blossoms, numbers = np.unique(holder[growing], return_inverse=True)
    innermost = np.full(len(basic), -1)
    innermost[growing] = numbers
    potentials = np.where(basic, 1, -1) * (direction - growing)
    return Duals(basic, potentials.tolist(), innermost, [-1] * len(blossoms), [1] * len(blossoms))
