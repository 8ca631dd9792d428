"""Borchers and Du's splitting of a Steiner tree into pieces that together weigh at most 5/3 of it.

The tree is read as a binary one with the terminals as its leaves, by way of edges of length 0. A piece covers
one fork, or a fork and the next below it, and goes on from each of its ends to the nearest terminal beneath.
Their proof averages over such splittings. This finds the cheapest, in one pass up the tree and one down.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..._model.integers import Array, integer_array
from .witness import Pieces


class _Fork(NamedTuple):
    node: int
    sides: tuple[_Subtree, _Subtree]
    opened: int | None  # the side whose fork shares the piece of this one


class _Subtree(NamedTuple):
    """Distances are from its top, which may lie some way above its first fork."""

    terminal: int  # the nearest, as a place among the terminals
    reach: int  # the distance to that
    cost: int = 0  # of the pieces that join its terminals
    fork: int | None = None  # a place in the list of forks
    stem: int = 0  # the distance to that


def split(edges: Iterable[tuple[int, int, int]], terminals: list[int]) -> tuple[Pieces, Array]:
    """The pieces of the tree on these edges (two ends and a length), and the centre of each triple.

    Each triple comes with a group of two pairs that it can replace.
    """
    forks, whole = _forks(edges, terminals)
    groups: list[list[tuple[int, int, int]]] = []  # a pair is two terminals and a cost
    triples: list[tuple[int, int, int, int, int]] = []  # three terminals, a cost and a centre
    waiting = [whole]
    while waiting:
        if (number := waiting.pop().fork) is None:
            continue
        _, sides, opened = forks[number]
        if opened is None:
            x, y = sides
            groups.append([(x.terminal, y.terminal, x.reach + y.reach)])
            waiting += x, y
        else:
            z, lower = sides[1 - opened], sides[opened]
            assert lower.fork is not None
            centre, (x, y), _ = forks[lower.fork]
            third = z.reach + lower.stem
            groups.append(
                [(x.terminal, y.terminal, x.reach + y.reach), (x.terminal, z.terminal, x.reach + third)]
            )
            triples.append((x.terminal, y.terminal, z.terminal, x.reach + y.reach + third, centre))
            waiting += x, y, z
    pairs = [pair for group in groups for pair in group]
    pieces = Pieces(
        pairs=np.array([pair[:2] for pair in pairs], np.int64).ravel(),
        pair_costs=integer_array([pair[2] for pair in pairs]),
        groups=np.array([len(group) for group in groups], np.int64),
        triples=np.array([triple[:3] for triple in triples], np.int64).ravel(),
        triple_costs=integer_array([triple[3] for triple in triples]),
    )
    return pieces, np.array([triple[4] for triple in triples], np.int64)


def _forks(edges: Iterable[tuple[int, int, int]], terminals: list[int]) -> tuple[list[_Fork], _Subtree]:
    around = defaultdict(list)
    for u, v, length in edges:
        around[u].append((v, length))
        around[v].append((u, length))
    order = [(terminals[0], -1, 0)]
    for node, parent, _ in order:
        order += [(child, node, length) for child, length in around[node] if child != parent]

    forks: list[_Fork] = []
    below = {terminal: _Subtree(place, 0) for place, terminal in enumerate(terminals)}

    def joined(node: int, sides: tuple[_Subtree, _Subtree]) -> _Subtree:
        tied = [side.cost + side.reach for side in sides]
        cost, opened = sum(tied), None
        for at, side in enumerate(sides):
            if side.fork is not None:
                shared = (
                    tied[1 - at] + side.stem + sum(end.cost + end.reach for end in forks[side.fork].sides)
                )
                if shared < cost:
                    cost, opened = shared, at
        forks.append(_Fork(node, sides, opened))
        nearest = min(sides, key=lambda side: side.reach)
        return _Subtree(nearest.terminal, nearest.reach, cost, len(forks) - 1)

    for node, parent, length in reversed(order[1:]):
        own = below.pop(node)
        own = own._replace(reach=own.reach + length, stem=own.stem + length)
        below[parent] = joined(parent, (below[parent], own)) if parent in below else own
    return forks, below[terminals[0]]
