"""When answers modulo primes settle a problem over Q. docs/certificates.md gives the three ways.

The verifier decides this again with code of its own, so a solver that stops too soon is found out.
"""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from .._base.columns import Columns, WordField
from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import Proof
from .._model.integers import Array, magnitude
from .._model.sparse import owners, take_columns
from .proofs import Answer


def bound_on_minors(matrix: Columns) -> int:
    """No minor has a greater odd part."""
    lengths, columns = np.diff(matrix.starts), owners(matrix)
    if magnitude(matrix.values) <= 1:
        if min(lengths.max(initial=0), np.bincount(matrix.indices).max(initial=0)) <= 2:
            return 1
        heads = matrix.starts[columns]  # by entry: the first of its column
        steps = np.arange(len(heads)) - heads
        if (
            (matrix.indices == matrix.indices[heads] + steps) & (matrix.values == matrix.values[heads])
        ).all():
            return 1
    exact = matrix.values.astype(np.int64 if magnitude(matrix.values) ** 2 * len(columns) < 2**63 else object)
    order = min(matrix.rows, matrix.width)
    return min(_hadamard(exact * exact, groups, order) for groups in (columns, matrix.indices))


def _hadamard(squares: Array, groups: Array, order: int) -> int:
    """The product of the `order` greatest norms of the groups."""
    norms = np.zeros(groups.max() + 1, dtype=squares.dtype)
    np.add.at(norms, groups, squares)
    factors = np.sort(norms[norms > 0])[-order:].tolist()
    while len(factors) > 1:  # in twos, as one at a time takes quadratic time
        factors = [math.prod(factors[k : k + 2]) for k in range(0, len(factors), 2)]
    return math.isqrt(factors[0])


def cannot_improve(instance: Instance, answer: Answer) -> bool:
    """Whether the answer would stand even if any columns that fit in the rows were independent."""
    rows, sizes, costs = instance.columns.rows, instance.sizes, instance.costs
    if answer.rank < rows:
        return False
    if answer.lines is None:
        return rows % 2 == 1 if sizes is None else not sizes
    if sizes is not None and len(answer.lines) < sizes[-1]:
        return False
    chosen = np.isin(costs.numbers(slice(None)), answer.lines)
    dearest = max(costs.exact(np.flatnonzero(chosen)).tolist(), default=-costs.largest)
    rivals = np.flatnonzero(~chosen & (costs.coarse <= dearest >> costs.shift))
    return bool((costs.exact(rivals) >= dearest).all())


def is_integral(instance: Instance, proof: Proof, control: Control) -> bool:
    """Whether the relations of a complete proof have terms too small to add up to its prime."""
    prime, sleep = proof.prime, proof.sleep
    assert prime is not None
    if not proof.complete:
        return False
    matrix = (instance.only(sleep.awake) if sleep else instance).proof_matrix(WordField(prime))
    entries, longest = magnitude(matrix.values), _longest(proof.tableau, prime)
    if sleep:
        named = sleep.vectors[sleep.vectors >= matrix.rows] - matrix.rows
        entries = max(entries, 1, magnitude(take_columns(instance.columns, named).values))
        longest = max(longest, _longest(sleep.relations, prime))
    limit = (prime - 1) // (1 + longest)
    return entries <= limit and _tips_are_small(matrix, proof, prime, limit, control)


def _longest(relations: Columns, prime: int) -> int:
    """The greatest sum of a column, with each residue at its distance from zero."""
    residues = relations.values.astype(np.int64)
    totals = np.append(0, np.minimum(residues, prime - residues).cumsum())
    return int(np.diff(totals[relations.starts]).max(initial=0))


def _tips_are_small(matrix: Columns, proof: Proof, prime: int, limit: int, control: Control) -> bool:
    """The column of a bud or tip outside B* is a relation with the sum 0. It gives the vector of its one
    unknown vertex, and waits while it has more."""
    vectors: dict[int, dict[int, int]] = {}
    extra = matrix.width + np.flatnonzero(~proof.duals.basic[matrix.width :])
    ready = _as_dicts(take_columns(proof.tableau, extra))
    known = sorted({u for relation in ready for u in relation if u < matrix.width})
    vectors.update(zip(known, _as_dicts(take_columns(matrix, np.array(known, np.int64))), strict=True))
    waiting: dict[int, list[dict[int, int]]] = {}
    while ready:
        control.check()
        relation = ready.pop()
        unknown = [u for u in relation if u not in vectors]
        if len(unknown) != 1:
            for u in unknown[:2]:
                waiting.setdefault(u, []).append(relation)
            continue
        (tip,) = unknown
        scale = -pow(relation[tip], -1, prime)
        total: dict[int, int] = {}
        for u in relation.keys() - {tip}:
            for row, value in vectors[u].items():
                total[row] = (total.get(row, 0) + scale * relation[u] * value) % prime
        vectors[tip] = {row: value for row, value in total.items() if value}
        if any(limit < value < prime - limit for value in total.values()):
            return False
        ready += waiting.pop(tip, ())
    return True


def _as_dicts(matrix: Columns) -> list[dict[int, int]]:
    entries = list(zip(matrix.indices.tolist(), matrix.values.tolist(), strict=True))
    return [dict(entries[start:stop]) for start, stop in pairwise(matrix.starts.tolist())]
