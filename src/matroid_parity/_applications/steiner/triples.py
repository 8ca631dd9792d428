"""The components with two or three terminals from which a cheapest hypertree can be made.

Let T be a minimum spanning tree of the terminals under the graph's distances. A triple is a centre with
three legs, each a shortest path to a terminal. Taking a triple out of a hypertree leaves three parts, and
joining them again in other ways shows that some cheapest hypertree obeys four rules:

1. Its pairs are edges of T.
2. Each leg lies in a minimum spanning tree of the terminals and the leg's centre.
3. Each triple has a leg to its centre's nearest terminal, since that terminal is in one of the parts.
4. Each triple costs less than the two edges of T that it can replace.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._errors import InvalidInput
from ..._limits import MAX_STEINER_TRIPLES
from .network import Link, Network, Regions, spanning_forest

_CHUNK = 1 << 18  # candidate triples that are examined at once


class Triples(NamedTuple):
    terminals: NDArray[np.int64]  # three in each row
    centres: NDArray[np.int64]
    costs: NDArray[Any]

    @classmethod
    def none(cls, network: Network) -> Triples:
        return cls(np.zeros((0, 3), np.int64), np.zeros(0, np.int64), network.lengths[:0])


class _Legs(NamedTuple):
    centres: NDArray[np.int64]
    terminals: NDArray[np.int64]
    lengths: NDArray[Any]


def terminal_forest(network: Network, nearest: Regions) -> list[Link]:
    """T, shortest edge first, from the edges that cross between the terminals' regions (after Mehlhorn)."""
    sources = nearest.source[network.ends]
    crossing = np.flatnonzero(sources[:, 0] != sources[:, 1])
    lengths = network.lengths[crossing] + nearest.distance[network.ends[crossing]].sum(axis=1)
    order = np.argsort(lengths, kind="stable")
    return spanning_forest(zip(lengths[order].tolist(), *sources[crossing[order]].T.tolist(), strict=True))


def useful_triples(network: Network, nearest: Regions, tree: list[Link]) -> Triples:
    """The triples that rules 2 to 4 leave, each with its best centre. `tree` is T, and is not empty."""
    clusters = _Clusters(tree)
    legs = _useful_legs(network, nearest, clusters.merge_all(), len(tree))
    replaceable = _Bottlenecks(network, *clusters.row())

    found = [Triples.none(network)]
    held = 0
    for first, second in _pairs_of_legs(legs.centres):
        network.control.report("triples", int(first[0]), len(legs.centres))
        centres = legs.centres[first]
        terminals = np.column_stack([nearest.source[centres], legs.terminals[first], legs.terminals[second]])
        costs = nearest.distance[centres] + legs.lengths[first] + legs.lengths[second]
        gains = costs < replaceable.two_edges(terminals)
        found.append(Triples(np.sort(terminals[gains]), centres[gains], costs[gains]))
        held += len(found[-1].costs)
        if held > len(found[0].costs):  # so the work of merging stays in proportion to what was added
            found, held = [_cheapest_of_each(found)], 0
    return _cheapest_of_each(found)


class _Clusters:
    """Kruskal's merges along T. A cluster is a row of terminals with a gap between each two neighbours,
    such that the longest edge on T's path between two terminals is the widest gap between them."""

    def __init__(self, tree: list[Link]) -> None:
        self._tree = tree
        self._of: dict[int, tuple[list[int], list[int]]] = {
            terminal: ([terminal], []) for _, u, v in tree for terminal in (u, v)
        }

    def merge_all(self) -> Iterator[tuple[int, list[int], list[int]]]:
        """Yields each edge's length with the smaller and the larger cluster that it is about to join."""
        for length, u, v in self._tree:
            smaller, larger = sorted((self._of[u], self._of[v]), key=lambda cluster: len(cluster[0]))
            yield length, smaller[0], larger[0]
            larger[0].extend(smaller[0])
            larger[1].extend([length, *smaller[1]])
            self._of.update(dict.fromkeys(smaller[0], larger))

    def row(self) -> tuple[list[int], list[int]]:
        """All terminals and their gaps, once everything is merged."""
        return self._of[self._tree[0][1]]


def _useful_legs(
    network: Network, nearest: Regions, merges: Iterator[tuple[int, list[int], list[int]]], count: int
) -> _Legs:
    """Rule 2, sorted by centre, without the legs to the nearest terminals. In Kruskal's method a centre
    gets legs to two clusters only if it is nearer to both than the edge of T that would merge them."""
    no_nodes = np.zeros(0, np.int64)
    found = [_Legs(no_nodes, no_nodes, network.lengths[:0])]
    for done, (length, smaller, larger) in enumerate(merges):
        network.control.report("shortest paths", done, count)
        if length == 0:
            continue
        near = network.regions(smaller, 2 * length)
        rivals = np.array(larger)
        far = network.regions(rivals[near.source[rivals] >= 0].tolist(), length)
        between = np.flatnonzero((near.source >= 0) & (far.source >= 0))
        between = between[near.distance[between] < length]
        for side in (near, far):
            centres = between[side.source[between] != nearest.source[between]]
            found.append(_Legs(centres, side.source[centres], side.distance[centres]))
    centres, terminals, lengths = map(np.concatenate, zip(*found, strict=True))
    _, distinct = np.unique(centres * network.size + terminals, return_index=True)
    return _Legs(centres[distinct], terminals[distinct], lengths[distinct])


def _pairs_of_legs(centres: NDArray[np.int64]) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """All i < j with the same centre, in chunks. `centres` is sorted."""
    later = np.searchsorted(centres, centres, side="right") - np.arange(len(centres)) - 1
    starts = np.concatenate([[0], np.cumsum(later)])
    for start in range(0, starts[-1], _CHUNK):
        pairs = np.arange(start, min(start + _CHUNK, starts[-1]))
        first = np.searchsorted(starts, pairs, side="right") - 1
        yield first, first + 1 + pairs - starts[first]


class _Bottlenecks:
    """The widest gap between two terminals of the row, from a table of maxima over 2^level gaps."""

    def __init__(self, network: Network, row: list[int], gaps: list[int]) -> None:
        self._place = np.zeros(network.size, np.int64)
        self._place[row] = np.arange(len(row))
        levels = [np.array(gaps, dtype=network.lengths.dtype)]
        for level in range(len(gaps).bit_length() - 1):
            levels.append(np.maximum(levels[-1], np.roll(levels[-1], -(1 << level))))
        self._widest = np.stack(levels)

    def two_edges(self, terminals: NDArray[np.int64]) -> NDArray[Any]:
        """For each row of three terminals, the most that joining them can save in T."""
        left, middle, right = np.sort(self._place[terminals]).T
        return np.asarray(self._between(left, middle) + self._between(middle, right))

    def _between(self, left: NDArray[np.int64], right: NDArray[np.int64]) -> Any:
        level = np.frexp(right - left)[1] - 1
        return np.maximum(self._widest[level, left], self._widest[level, right - (1 << level)])


def _cheapest_of_each(found: list[Triples]) -> Triples:
    terminals, centres, costs = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(costs, kind="stable")
    order = order[np.lexsort(terminals[order].T)]
    is_first = np.ones(len(order), bool)
    is_first[1:] = np.diff(terminals[order], axis=0).any(axis=1)
    best = order[is_first]
    if len(best) > MAX_STEINER_TRIPLES:
        raise InvalidInput(
            f"more than {MAX_STEINER_TRIPLES:,} triples of terminals could shorten the tree, "
            "which is past the limit"
        )
    return Triples(terminals[best], centres[best], costs[best])
