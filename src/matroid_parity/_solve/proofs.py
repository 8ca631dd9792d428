"""From the engine's final state to lines and a proof."""

from __future__ import annotations

import dataclasses
from typing import NamedTuple

import numpy as np

from .._base.columns import Columns
from .._certificate.instance import Instance
from .._certificate.records import MAX_RECOMPUTED, Duals, Proof
from .._engine.outcome import Outcome
from .._model.integers import integer_array
from .._model.sparse import Array, keep_columns, keep_entries, owners
from .audit import audit
from .levels import Levels
from .margins import Margins

_ALWAYS_STORED = 10_000  # products that cost the verifier less than any elimination would
_EXTENSION_COST = 8  # how much dearer an elimination is over an extension field


class Answer(NamedTuple):
    """An optimum of an instance."""

    rank: int  # for a set, the number of rows
    lines: tuple[int, ...] | None  # by the problem's numbers; None if there is no solution
    weight: int  # 0 if there is none
    proofs: tuple[Proof, ...]


def answer_of(
    instance: Instance, outcome: Outcome, prime: int | None = None
) -> tuple[Answer, Margins | None]:
    """Every run of the engine ends here, so none escapes the audit. Only a solution has margins."""
    chosen = outcome.lines(len(instance.costs))
    if instance.sizes and len(chosen) > instance.sizes[-1]:
        chosen = np.sort(chosen[np.argsort(instance.weights[chosen], kind="stable")[: instance.sizes[-1]]])
    feasible = outcome.feasible if instance.sizes is None else len(chosen) in instance.sizes
    proof, levels = _proof(instance, outcome, prime)
    bound, slacks = audit(instance, proof, levels, chosen if feasible else None)
    if not feasible:
        return Answer(outcome.rank, None, 0, (proof,)), None
    lines, weight = tuple(instance.costs.numbers(chosen).tolist()), instance.costs.of(chosen)
    margins = Margins(instance, outcome.rank, bound, proof.duals, slacks)
    return Answer(outcome.rank, lines, weight, (proof,)), margins


def thinned(instance: Instance, answer: Answer, degree: int = 1) -> Answer:
    """Leave out the entries of C* that the verifier can recompute sooner than it could check them.

    `degree` is that of the field over its prime field.
    """
    (proof,) = answer.proofs
    if proof.sleep:
        instance = instance.only(proof.sleep.awake)
    matrix, tableau = instance.columns, proof.tableau
    lengths = np.diff(matrix.starts)
    if instance.sizes is not None:
        lengths = np.concatenate([lengths, np.ones(matrix.rows, dtype=np.int64)])
    width = len(lengths)
    products = np.bincount(tableau.indices[: tableau.starts[width]], minlength=width)[:width] @ lengths
    if proof.complete:  # or else the proxies have filled in
        if products <= max(_ALWAYS_STORED, matrix.rows**2):
            return answer
        count = np.count_nonzero(Levels(proof.duals).needed(matrix.rows, width)[:width])
        recomputing = matrix.rows * (matrix.rows + count // 4) * (1 if degree == 1 else _EXTENSION_COST)
        if products <= recomputing or matrix.rows**2 > MAX_RECOMPUTED:
            return answer
    tableau = keep_entries(tableau, (tableau.indices >= width) | (owners(tableau) >= width))
    return answer._replace(proofs=(dataclasses.replace(proof, tableau=tableau, complete=False),))


def _proof(instance: Instance, outcome: Outcome, prime: int | None) -> tuple[Proof, Levels]:
    """The duals, and those columns of C* that could break (DF2)."""
    matrix, is_set = instance.columns, instance.sizes is not None
    ray = not (is_set or outcome.feasible)
    duals = _ray(outcome) if ray else _final_duals(outcome)
    present = np.ones(len(duals.basic), dtype=bool)
    if is_set:  # a proof has the unit vectors without the zero columns that the engine pairs them with
        present[matrix.width + 1 : matrix.width + 2 * matrix.rows : 2] = False
        duals = _of_unit_vectors(duals, matrix)
    levels = Levels(duals)
    needed = levels.needed(matrix.rows, matrix.width + is_set * matrix.rows)
    if needed.any():
        tableau = keep_columns(_on_vertices(outcome.tableau(), present), needed)
    else:
        starts = np.zeros(len(needed) + 1, dtype=np.int64)
        kind = matrix.values.dtype if prime is None else np.uint64
        tableau = Columns(len(needed), starts, np.empty(0, np.int32), np.empty(0, kind))
    return Proof(prime, ray, duals, tableau, True), levels


def _final_duals(outcome: Outcome) -> Duals:
    potentials, duals = integer_array(outcome.potentials), integer_array(outcome.blossom_duals)
    return Duals(outcome.in_base, potentials, outcome.innermost, outcome.parents, duals)


def _of_unit_vectors(duals: Duals, matrix: Columns) -> Duals:
    """Drop the zero columns. Raise the unit vectors outside B to the highest of them, which leaves the
    bound as it is and makes their columns of C* needless."""
    first, end = matrix.width, matrix.width + 2 * matrix.rows
    levels = Levels(duals)
    basic, own = duals.basic[first:end:2], levels.potentials[first:end:2]
    held = levels.sums[duals.innermost[first:end:2]]
    raised = np.where(basic, own, (own + held).max() - held) if matrix.rows else own
    return dataclasses.replace(
        duals,
        basic=np.delete(duals.basic, slice(first + 1, end, 2)),
        potentials=np.concatenate([duals.potentials[:first], raised, duals.potentials[end:]]),
        innermost=np.delete(duals.innermost, slice(first + 1, end, 2)),
    )


def _on_vertices(tableau: Columns, present: Array) -> Columns:
    """Number the vertices anew, without some that have no entries."""
    if present.all():
        return tableau
    numbers = np.cumsum(present, dtype=np.int32) - 1
    starts = tableau.starts[np.append(present, True)]
    return Columns(len(starts) - 1, starts, numbers[tableau.indices], tableau.values)


def _ray(outcome: Outcome) -> Duals:
    """The rate at which the duals change as they move for ever. For an odd rank they stand still."""
    basic = outcome.in_base
    if outcome.rank % 2:
        none = np.zeros(0, dtype=np.int64)
        return Duals(basic, np.zeros(len(basic), dtype=np.int64), np.full(len(basic), -1), none, none)
    maximal = [*range(len(outcome.parents)), -1]
    for blossom, parent in reversed(list(enumerate(outcome.parents.tolist()))):
        if parent >= 0:
            maximal[blossom] = maximal[parent]
    direction = outcome.direction.astype(np.int64)
    holder = np.array(maximal)[outcome.innermost]
    growing = (direction > 0) & (holder >= 0)
    blossoms, numbers = np.unique(holder[growing], return_inverse=True)
    innermost = np.full(len(basic), -1)
    innermost[growing] = numbers
    potentials = np.where(basic, 1, -1) * (direction - growing)
    return Duals(basic, potentials, innermost, np.full(len(blossoms), -1), np.full(len(blossoms), 1))
