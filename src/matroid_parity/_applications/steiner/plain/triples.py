"""The components with two or three terminals from which a cheapest hypertree can be made.

Let T be a minimum spanning tree of the terminals under the graph's distances. A triple is a centre with
three legs, each a shortest path to a terminal. Taking a triple out of a hypertree leaves three parts, and
joining them again in other ways shows that some cheapest hypertree obeys five rules:

1. Its pairs are edges of T.
2. Each centre has three neighbours, and its legs lie in a minimum spanning tree of it and the terminals.
3. Each triple has a leg to its centre's nearest terminal, since that terminal is in one of the parts.
4. Each triple costs less than the two edges of T that it can replace.
5. No triple xyz has a fourth terminal w for which wxy, wxz and wyz are all cheaper, since one of those
   joins the parts. Ties go by a fixed order.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...._base.limits import MAX_STEINER_LEGS, MAX_STEINER_TRIPLES, check_limit
from ...._model.sparse import starts_of
from .clusters import Bottlenecks, Clusters
from .network import Link, Network, Regions, spanning_forest

_CHUNK = 1 << 18  # candidate triples that are examined at once
_RIVALS = 6  # rule 5 tries the w of this many cheapest triples on each two of x, y and z


class Triples(NamedTuple):
    terminals: NDArray[np.int64]  # three in each row
    centres: NDArray[np.int64]
    costs: NDArray[Any]

    @classmethod
    def none(cls, network: Network) -> Triples:
        return cls(np.zeros((0, 3), np.int64), np.zeros(0, np.int64), network.lengths[:0])

    def take(self, which: NDArray[Any]) -> Triples:
        return Triples(self.terminals[which], self.centres[which], self.costs[which])


class _Legs(NamedTuple):
    centres: NDArray[np.int64]
    terminals: NDArray[np.int64]
    lengths: NDArray[Any]


def terminal_forest(network: Network, nearest: Regions) -> list[Link]:
    """T, shortest edge first, from the edges that cross between the terminals' regions (after Mehlhorn)."""
    lengths, ends = network.crossings(nearest)
    return spanning_forest(zip(lengths, *ends.T.tolist(), strict=True))


def useful_triples(network: Network, nearest: Regions, tree: list[Link]) -> Triples:
    """The triples that rules 2 to 5 leave, each with its best centre, and that centre's nearest terminal
    first. `tree` is T, and is not empty."""
    clusters = Clusters(network.size, tree)
    legs = _useful_legs(network, nearest, clusters, tree)
    bottlenecks = Bottlenecks(network, *clusters.row())

    found = [Triples.none(network)]
    held = 0
    for candidates in _candidates(network, nearest, legs, bottlenecks.place):
        found.append(candidates.take(candidates.costs < bottlenecks.two_edges(candidates.terminals)))
        held += len(found[-1].costs)
        # Merging waits until its work is in proportion to what was added, or memory runs short.
        if held > min(len(found[0].costs), MAX_STEINER_TRIPLES // 8):
            found, held = [_cheapest_of_each(found)], 0
            if len(found[0].costs) > MAX_STEINER_TRIPLES:
                found = [_unrivalled(network, found[0], bottlenecks)]
    terminals, centres, costs = _unrivalled(network, _cheapest_of_each(found), bottlenecks)
    nearest_first = np.argsort(terminals != nearest.source[centres, None], kind="stable")
    return Triples(np.take_along_axis(terminals, nearest_first, axis=1), centres, costs)


def _useful_legs(network: Network, nearest: Regions, clusters: Clusters, tree: list[Link]) -> _Legs:
    """Rule 2, sorted by centre and terminal, without the legs to the nearest terminals. In Kruskal's method
    a centre gets legs to two clusters only if it is nearer to both than the edge of T that merges them."""
    no_nodes = np.zeros(0, np.int64)
    found = [_Legs(no_nodes, no_nodes, network.lengths[:0])]
    held = 0
    for done, edge in enumerate(tree):
        network.control.report("shortest paths", done, len(tree))
        length = edge[0]
        smaller, larger = clusters.joined_by(edge)
        if length > 0:
            near = network.reach(clusters.members(smaller), 2 * length)
            far = network.reach(near.nodes[clusters.of[near.nodes] == larger].tolist(), length)
            between = np.intersect1d(near.nodes[near.distance < length], far.nodes, assume_unique=True)
            between = between[network.degrees[between] > 2]
            for side in (near, far):
                legs = np.isin(side.nodes, between) & (side.source != nearest.source[side.nodes])
                found.append(_Legs(side.nodes[legs], side.source[legs], side.distance[legs]))
                held += len(found[-1].centres)
            check_limit(held, MAX_STEINER_LEGS, "paths from a terminal to a possible centre", "Steiner tree")
        clusters.merge(edge)
    centres, terminals, lengths = map(np.concatenate, zip(*found, strict=True))
    _, distinct = np.unique(centres * network.size + terminals, return_index=True)
    return _Legs(centres[distinct], terminals[distinct], lengths[distinct])


def _candidates(
    network: Network, nearest: Regions, legs: _Legs, place: NDArray[np.int64]
) -> Iterator[Triples]:
    """Rule 3: any two legs of a centre, with its nearest terminal, in chunks. `place` numbers terminals."""
    # Legs with the same nearest terminal and the same end share a row, and go one after the other. So where
    # many centres offer the same triple, a small table of rows and third terminals finds the best of them.
    width = int(place.max()) + 1
    _, row = np.unique(nearest.source[legs.centres] * network.size + legs.terminals, return_inverse=True)
    order = np.argsort(row, kind="stable")
    row = row[order] * width
    two_legs = (nearest.distance[legs.centres] + legs.lengths)[order]
    column = place[legs.terminals]
    later = np.searchsorted(legs.centres, legs.centres[order], side="right") - order - 1
    starts = starts_of(later)
    cuts = np.unique([*np.searchsorted(starts, np.arange(0, starts[-1], _CHUNK)), len(order)]).tolist()
    for low, high in pairwise(cuts):
        network.control.report("triples", int(starts[low]), int(starts[-1]))
        first = np.repeat(np.arange(low, high), later[low:high])
        second = (order[low:high] + 1 + starts[low] - starts[low:high])[first - low] + np.arange(len(first))
        costs = two_legs[first] + legs.lengths[second]
        cells = row[high - 1] - row[low] + width
        if cells <= 4 * len(first):
            cell = row[first] - row[low] + column[second]
            least = np.full(cells, 3 * network.beyond, costs.dtype)
            np.minimum.at(least, cell, costs)
            best = np.flatnonzero(costs == least[cell])
            first, second, costs = first[best], second[best], costs[best]
        centres = legs.centres[second]
        ends = [nearest.source[centres], legs.terminals[order[first]], legs.terminals[second]]
        yield Triples(np.sort(np.column_stack(ends)), centres, costs)


def _cheapest_of_each(found: list[Triples]) -> Triples:
    """One triple for each three terminals, in the order of their terminals."""
    triples = Triples(*map(np.concatenate, zip(*found, strict=True)))
    order = np.argsort(triples.costs, kind="stable")
    order = order[np.lexsort(triples.terminals[order].T[::-1])]
    is_first = np.ones(len(order), bool)
    is_first[1:] = np.diff(triples.terminals[order], axis=0).any(axis=1)
    return triples.take(order[is_first])


def _unrivalled(network: Network, triples: Triples, bottlenecks: Bottlenecks) -> Triples:
    """Rule 5. Where every triple gains, it takes their number from cubic to about quadratic."""
    triples = triples.take(np.argsort(triples.costs, kind="stable"))
    index = _TripleIndex(network.size, triples.terminals)
    alive = np.arange(len(triples.costs))
    trials = list(product(range(_RIVALS), range(3)))
    for done, (rank, corner) in enumerate(trials):
        network.control.report("pruning", done, len(trials))
        rivals = index.on_side(alive, corner, rank)
        suspects, rivals = alive[rivals < alive], rivals[rivals < alive]
        own = triples.terminals[suspects]
        fourth = triples.terminals[rivals].sum(axis=1) - own.sum(axis=1) + own[:, corner]
        for replaced in ((corner + 1) % 3, (corner + 2) % 3):
            other = triples.terminals[suspects]
            other[:, replaced] = fourth
            beaten = (index.find(other) < suspects) | (
                bottlenecks.two_edges(other) <= triples.costs[suspects]
            )
            suspects, fourth = suspects[beaten], fourth[beaten]
        alive = np.setdiff1d(alive, suspects, assume_unique=True)
    check_limit(len(alive), MAX_STEINER_TRIPLES, "triples of terminals that may be of use", "Steiner tree")
    return triples.take(alive)


class _TripleIndex:
    """Finds triples by their terminals. A triple that is not there gets a number past all the others."""

    def __init__(self, size: int, terminals: NDArray[np.int64]) -> None:
        self._size = size
        self._count = len(terminals)
        x, y, z = terminals.T
        # Side i of a triple is the pair of its terminals other than the i-th.
        self._pairs, sides = np.unique([y * size + z, x * size + z, x * size + y], return_inverse=True)
        self._sides = sides.reshape(3, -1)
        by_side = np.argsort(self._sides.T, axis=None, kind="stable")
        self._by_side = np.append(by_side // 3, self._count)
        self._starts = starts_of(np.bincount(self._sides.ravel()))
        keys = self._sides[2] * size + z
        self._by_key = np.argsort(keys)
        self._keys = keys[self._by_key]

    def on_side(self, triples: NDArray[np.int64], side: int, rank: int) -> NDArray[np.int64]:
        """For each of `triples`, the triple at position `rank` among those that share its `side`."""
        pairs = self._sides[side, triples]
        places = self._starts[pairs] + rank
        return self._by_side[np.where(places < self._starts[pairs + 1], places, -1)]

    def find(self, terminals: NDArray[np.int64]) -> NDArray[np.int64]:
        x, y, z = np.sort(terminals).T
        pair = np.searchsorted(self._pairs[:-1], x * self._size + y)
        place = np.searchsorted(self._keys[:-1], pair * self._size + z)
        there = (self._pairs[pair] == x * self._size + y) & (self._keys[place] == pair * self._size + z)
        return np.where(there, self._by_key[place], self._count)
