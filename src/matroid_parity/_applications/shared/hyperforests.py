"""Spanning forests of hypergraphs whose edges have two or three nodes, as lines over GF(2)."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..._model.integers import Array
from .forests import cheapest_forest
from .lines import Lines


def hyperforest_lines(
    members: Array,
    weights: Array,
    node_rows: tuple[list[int], int],
    hubs: Array | None,
    required: Collection[int] = (),
) -> tuple[Lines, dict[int, int]]:
    """Lines whose bases are the hyperforests that span the nodes' rows, and the hyperedge behind each.

    Each hyperedge is three ascending nodes, with a repeat if it is smaller. A triple is the line of its two
    edges at its hub. Of the 2-edges, only a minimum spanning forest is needed: it can replace any other at no
    greater cost. Nor is a triple needed that two of these can always replace, unless it is `required`.

    Without `hubs` the lines are those of certificates before version 3: all triples, at their first nodes.
    """
    rows, lines = np.array(node_rows[0], dtype=np.int64), Lines(node_rows[1])
    a, b, c = members.T
    triples, plain = np.flatnonzero((a < b) & (b < c)), np.flatnonzero((a == b) != (b == c))
    ends = list(zip(a[plain].tolist(), c[plain].tolist(), strict=True))
    forest = plain[cheapest_forest(len(rows), ends, weights[plain].tolist())]
    corners = members[triples]
    if hubs is not None:
        triples = np.setdiff1d(
            triples, _needless(len(rows), members, weights, triples, forest, required), True
        )
        corners = np.take_along_axis(members[triples], (hubs[triples, None] + np.arange(3)) % 3, axis=1)
    added = lines.add_many(rows[corners[:, :2]], rows[corners[:, ::2]], weights[triples].tolist())
    meaning = dict(zip(added, triples.tolist(), strict=True))
    singles = lines.singles(lines.sums(rows[members[forest, ::2]]), weights[forest].tolist())
    meaning.update(zip(singles, forest[list(singles.values())].tolist(), strict=True))
    return lines, meaning


def hubs_of(count: int, members: Array, weights: Array) -> Array:
    """For each hyperedge, the place of the first member whose lightest hyperedge is lightest.

    Both columns of a line hold its hub. If that were the dearest node to reach, it would need a blossom.
    """
    lightest = np.full(count, weights.max(initial=0), dtype=weights.dtype)
    np.minimum.at(lightest, members.ravel(), weights.repeat(3))
    hubs: Array = lightest[members].argmin(axis=1)
    return hubs


def _needless(
    count: int, members: Array, weights: Array, triples: Array, forest: Array, required: Collection[int]
) -> Array:
    """Those of the triples that weigh at least as much as two edges of the forest that can replace them."""
    if len(forest):
        triples = triples[(weights[triples] >= 2 * weights[forest[0]]) & ~np.isin(triples, list(required))]
    if not len(triples):
        return triples
    steps = _joining_steps(count, members[forest, ::2], members[triples])
    joined = steps[1] < len(forest)
    needless: Array = triples[joined][
        weights[triples[joined]] >= weights[forest[steps[:, joined]]].sum(axis=0)
    ]
    return needless


def _joining_steps(count: int, forest: Array, triples: Array) -> Array:
    """As the forest's edges are added in turn: the one that joins two nodes of each triple, and all three.

    It is `len(forest)` for never. If a tree loses the triple, edges no later than these two mend it.
    """
    parent, size, step = list(range(count)), [1] * count, [len(forest)] * count
    for number, (u, v) in enumerate(forest.tolist()):
        while parent[u] != u:
            u = parent[u]
        while parent[v] != v:
            v = parent[v]
        small, large = (u, v) if size[u] < size[v] else (v, u)  # so no node lies deeper than log n
        parent[small], size[large], step[small] = large, size[u] + size[v], number
    parents, steps = np.array(parent, dtype=np.int64), np.array(step, dtype=np.int64)
    first, second = triples.ravel(), np.roll(triples, 1, axis=1).ravel()
    pairs, joined = np.arange(len(first)), np.zeros(len(first), dtype=np.int64)
    while len(pairs):
        first, second = np.where(steps[first] < steps[second], [first, second], [second, first])
        joined[pairs] = steps[first]
        apart = (parents[first] != second) & (parents[first] != first)
        pairs, first, second = pairs[apart], parents[first[apart]], second[apart]
    return np.sort(joined.reshape(-1, 3)).T[::2]
