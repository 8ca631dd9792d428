"""Local search on a Steiner tree. Every move makes it strictly lighter, so no guarantee is lost.

A key node is a terminal or a node of degree 3 or more in the tree. A key path joins two key nodes and has
none inside.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import partial
from typing import NamedTuple

import numpy as np

from .network import Link, Network, adjacency, nodes_of, spanning_forest, total_length, without_bare_branches
from .rooted import RootedTree


class _Move(NamedTuple):
    """Replaces a subtree by lighter links that join the same terminals and the same rest of the tree.

    So moves whose subtrees have no link in common can be made together.
    """

    gain: int
    old: list[Link]
    new: list[Link]


def improve(network: Network, terminals: set[int], links: list[Link]) -> list[Link]:
    """Applies moves to the tree `links`, whose leaves are terminals, in rounds until a round finds none.

    The first round tries every node. Later ones try only around the moves of the round before.
    """
    focus = list(range(network.size))
    tree = RootedTree(links, terminals)
    while moves := _Moves(network, tree).best_first(focus):
        removed: set[Link] = set()
        added: list[Link] = []
        for move in moves:
            if removed.isdisjoint(move.old):
                removed.update(move.old)
                added += move.new
        kept = [link for link in map(tree.link_above, tree.order[1:]) if link not in removed]
        links = network.tree_on(nodes_of(kept + added), terminals)
        before, tree = tree, RootedTree(links, terminals)
        changed = {node for node in tree.order if tree.neighbours[node] != before.neighbours.get(node)}
        focus = _around(network, tree, changed.union(*(nodes_of(move.old + move.new) for move in moves)))
    return links


def _around(network: Network, tree: RootedTree, nodes: set[int]) -> list[int]:
    """Some nodes, their neighbours, and the ends of the key paths through any of those."""
    near = nodes.union(*(network.neighbours[node] for node in nodes))
    lower = {tree.key_node_below(node) for node in near if node in tree.parent}
    return sorted(near | lower | {tree.key_path_above(node)[-1][2] for node in lower})


class _Moves:
    """The moves that make one tree lighter."""

    def __init__(self, network: Network, tree: RootedTree) -> None:
        self._network = network
        self._tree = tree
        # A shortest path from a subtree to the rest can start where one of these crossings does. Each is
        # kept in both directions, by the places of its ends, so that those from a subtree are a slice.
        self._lengths, ends = network.crossings(network.regions(tree.order))
        place = np.zeros(network.size, np.int64)
        place[tree.order] = np.arange(len(tree.order))
        order = np.argsort(place[ends], axis=None, kind="stable")
        self._tails, self._heads = place[ends].ravel()[order], place[ends[:, ::-1]].ravel()[order]
        self._ranks = order // 2  # in `_lengths`

    def best_first(self, nodes: list[int]) -> list[_Move]:
        found = []
        for done, node in enumerate(nodes):
            if done % 256 == 0:
                self._network.control.report("local search", done, len(nodes))
            if node not in self._tree.place:
                found.append(self._insert_node(node))
            elif node in self._tree.parent and self._tree.is_key(node):
                found.append(self._reconnect(node, [node]))
                if node not in self._tree.terminals:
                    below = map(self._tree.key_node_below, self._tree.children(node))
                    found.append(self._reconnect(node, list(below)))
        return sorted(filter(None, found), key=lambda move: -move.gain)

    def _insert_node(self, node: int) -> _Move | None:
        """Adds `node` with its edges to the tree, and drops the longest edge of each new cycle."""
        tree = self._tree
        edges = self._network.neighbours[node].items()
        star = [(length, node, other) for other, length in edges if other in tree.place]
        if len(star) < 3:  # with two edges, the node would lie inside a new key path
            return None
        self._network.control.check()
        old = tree.span(other for _, _, other in star)
        needed = {
            member
            for member, inside in adjacency(old).items()
            if member in tree.terminals or len(inside) < len(tree.neighbours[member])
        }
        new = without_bare_branches(spanning_forest(sorted(old + star)), needed)
        gain = total_length(old) - total_length(new)
        return _Move(gain, old, new) if gain > 0 else None

    def _reconnect(self, top: int, below: list[int]) -> _Move | None:
        """Takes out the key paths above `top` and above the key nodes `below`, and joins the parts afresh.

        If `below` is just `top`, that exchanges a key path. If it is the next key nodes, that removes `top`.
        """
        tree = self._tree
        upper = tree.key_path_above(top)
        removed = {*upper, *(link for node in below for link in tree.key_path_above(node))}
        parts = _Parts(tree, upper[-1][1], below)
        gain = total_length(removed)
        added: list[Link] = []
        starts: list[set[int]] = [set() for _ in range(parts.count)]
        for part, subtree in enumerate(parts.subtrees):
            starts[part].update(self._exits(subtree, gain))
            path = self._network.path(starts[part], partial(parts.is_in_another, part), gain)
            if path is None:
                return None
            gain -= total_length(path)
            added += path
            starts[parts.join(part, path)].update(starts[part], nodes_of(path))
        old = tree.span(node for node in nodes_of([*removed, *added]) if node in tree.place)
        return _Move(gain, old, [link for link in old if link not in removed] + added)

    def _exits(self, subtree: slice, radius: int) -> list[int]:
        """The nodes of `subtree` with a crossing to the rest of the tree that is shorter than `radius`."""
        own = slice(*self._tails.searchsorted([subtree.start, subtree.stop]))
        heads = self._heads[own]
        leaving = (heads < subtree.start) | (heads >= subtree.stop)
        short = self._ranks[own] < bisect_left(self._lengths, radius)
        return [self._tree.order[place] for place in self._tails[own][leaving & short].tolist()]


class _Parts:
    """The subtrees of the nodes `below`, and as the last part, everything outside the subtree of `top`."""

    def __init__(self, tree: RootedTree, top: int, below: list[int]) -> None:
        self._place = tree.place
        self._hole = tree.subtree(top)
        self.subtrees = sorted(map(tree.subtree, below), key=lambda subtree: subtree.start)
        self._starts = [subtree.start for subtree in self.subtrees]
        self.count = len(below) + 1
        self._merged_into: dict[int, int] = {}
        self._gained: dict[int, int] = {}  # the nodes of new paths, to their parts

    def _part_of(self, node: int) -> int | None:
        part = self._gained.get(node)
        if part is None and (place := self._place.get(node)) is not None:
            if not self._hole.start <= place < self._hole.stop:
                return self.count - 1
            before = bisect_right(self._starts, place) - 1
            part = before if before >= 0 and place < self.subtrees[before].stop else None
        while part in self._merged_into:
            part = self._merged_into[part]
        return part

    def is_in_another(self, part: int, node: int) -> bool:
        return self._part_of(node) not in (None, part)

    def join(self, part: int, path: list[Link]) -> int:
        """Merges `part` and `path` into the part where `path` begins, and returns that."""
        other = self._part_of(path[0][1])
        assert other is not None
        self._merged_into[part] = other
        self._gained.update(dict.fromkeys(nodes_of(path), other))
        return other
