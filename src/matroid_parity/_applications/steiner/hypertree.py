"""The parity problem of a cheapest hypertree on the terminals."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ..._model.integers import Array
from ..shared.lines import NO_ROW, Exact, Lines
from .witness import Pieces


def hypertree_lines(pieces: Pieces, terminals: int, denominator: int) -> Lines:
    """Over GF(2), with a row for each terminal but the first. The triples are the first lines.

    A pair is a single vector. As in `Lines.any_subset`, it takes its own row of a chain or the next, and
    the rows left between go in twos. The chain is broken after each group.
    """

    def rows(ends: Array, width: int) -> Array:
        return np.where(ends == 0, NO_ROW, ends - 1).reshape(-1, width)

    def unscaled(costs: Array) -> list[Exact]:
        return [cost if denominator == 1 else Fraction(cost, denominator) for cost in costs.tolist()]

    lines = Lines(max(0, terminals - 1))
    # The first corner, which is nearest to the centre, is in both columns. The engine is then several times
    # faster where triples abound.
    corners = rows(pieces.triples, 3)
    lines.add_many(corners[:, [0, 1]], corners[:, [0, 2]], unscaled(pieces.triple_costs))

    count = len(pieces.pair_costs)
    spare = (lines.rows + count) % 2  # only if the terminals are apart
    first = lines.add_rows(count + spare).start
    may_take = np.ones((count, 2), bool)
    may_take[np.cumsum(pieces.groups) - 1, 1] = spare
    pair, step = np.nonzero(may_take)
    lines.add_many(rows(pieces.pairs, 2)[pair], first + pair + step, unscaled(pieces.pair_costs[pair]))
    lines.add_many(first + pair[step == 1], first + pair[step == 1] + 1)
    return lines
