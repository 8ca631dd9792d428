"""Local search on a Steiner tree. Every move makes it strictly lighter, so no guarantee is lost.

A key node is a terminal or a node of degree 3 or more in the tree. A key path joins two key nodes and has
none inside.
"""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .network import Link, Network, adjacency, nodes_of, spanning_forest, total_length, without_bare_branches
from .rooted import RootedTree

_NO_PART = -1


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
        self._order = np.array(tree.order)
        # A shortest path from a part of the tree to the rest can start where one of these crossings does.
        self._crossing_lengths, ends = network.crossings(network.regions(tree.order))
        self._crossing_ends = np.ascontiguousarray(ends.T)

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
        part_of = np.full(self._network.size, _NO_PART, np.int32)
        part_of[self._order] = len(below)
        part_of[self._order[tree.subtree(upper[-1][1])]] = _NO_PART
        for part, node in enumerate(below):
            part_of[self._order[tree.subtree(node)]] = part

        gain = total_length(removed)
        added: list[Link] = []
        for part in range(len(below)):
            path = self._path_from(part, part_of, gain, nodes_of(added))
            if path is None:
                return None
            gain -= total_length(path)
            added += path
            joined = part_of[path[0][1]]
            part_of[part_of == part] = part_of[list(nodes_of(path))] = joined
        old = tree.span(nodes_of([*removed, *added]) & tree.place.keys())
        return _Move(gain, old, [link for link in old if link not in removed] + added)

    def _path_from(
        self, part: int, part_of: NDArray[np.int32], radius: int, added: set[int]
    ) -> list[Link] | None:
        """A shortest path from `part` to another, if one is shorter than `radius`."""
        ends = self._crossing_ends[:, : bisect_left(self._crossing_lengths, radius)]
        inside = part_of[ends] == part
        starts = ends[inside & ~inside[::-1]].tolist() + [node for node in added if part_of[node] == part]
        return self._network.path(starts, lambda node: int(part_of[node]) not in (part, _NO_PART), radius)
