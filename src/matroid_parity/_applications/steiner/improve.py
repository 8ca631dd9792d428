"""Local search on a Steiner tree. Every move makes it strictly lighter, so no guarantee is lost.

A key node is a terminal or a node of degree 3 or more in the tree. A key path joins two key nodes and has
none inside.
"""

from __future__ import annotations

from collections.abc import Iterable

from .network import (
    Link,
    Network,
    adjacency,
    nodes_of,
    spanning_forest,
    total_length,
    without_bare_branches,
)


def improve(network: Network, terminals: set[int], links: list[Link]) -> list[Link]:
    """Applies moves to the tree `links`, whose leaves are terminals, until none helps at any node."""
    tree = _RootedTree(links, terminals)
    node = 0
    unchanged = 0  # the nodes tried since the last gain
    while links and unchanged < network.size:
        if node % 256 == 0:
            network.control.report("local search", node, network.size)
        if node in tree.neighbours:
            better = _exchange_key_path(network, tree, node) or _remove_key_node(network, tree, node)
        else:
            better = _insert_node(network, tree, node)
        unchanged += 1
        if better:
            links = network.tree_on(better, terminals)
            tree = _RootedTree(links, terminals)
            unchanged = 0
        node = (node + 1) % network.size
    return links


class _RootedTree:
    """A tree that hangs from a terminal. Each subtree is a slice of `order`."""

    def __init__(self, links: list[Link], terminals: set[int]) -> None:
        self.terminals = terminals
        self.neighbours = adjacency(links)
        self.order: list[int] = []
        self.parent: dict[int, int] = {}
        stack = [min(terminals)] if links else []
        while stack:
            node = stack.pop()
            self.order.append(node)
            for child in self.children(node):
                self.parent[child] = node
                stack.append(child)
        self.place = {node: place for place, node in enumerate(self.order)}
        self.size = dict.fromkeys(self.order, 1)
        for node in reversed(self.order[1:]):
            self.size[self.parent[node]] += self.size[node]

    def children(self, node: int) -> list[int]:
        return [other for other in self.neighbours[node] if other != self.parent.get(node)]

    def is_key(self, node: int) -> bool:
        return node in self.terminals or len(self.neighbours[node]) > 2

    def link_above(self, node: int) -> Link:
        return self.neighbours[node][self.parent[node]], node, self.parent[node]

    def key_path_above(self, node: int) -> list[Link]:
        path = [self.link_above(node)]
        while not self.is_key(path[-1][2]):
            path.append(self.link_above(path[-1][2]))
        return path

    def key_node_below(self, node: int) -> int:
        while not self.is_key(node):
            node = self.order[self.place[node] + 1]
        return node

    def subtree(self, node: int) -> set[int]:
        return set(self.order[self.place[node] : self.place[node] + self.size[node]])

    def outside(self, node: int) -> set[int]:
        return {*self.order[: self.place[node]], *self.order[self.place[node] + self.size[node] :]}

    def span(self, nodes: Iterable[int]) -> list[Link]:
        """The smallest subtree that holds `nodes`."""
        top, *others = sorted(nodes, key=self.place.__getitem__)
        links = []
        seen = {top}
        while self.place[others[-1]] >= self.place[top] + self.size[top]:
            links.append(self.link_above(top))
            top = self.parent[top]
            seen.add(top)
        for node in others:
            while node not in seen:
                seen.add(node)
                links.append(self.link_above(node))
                node = self.parent[node]
        return links


# Each move returns the nodes of a lighter tree, or None.


def _exchange_key_path(network: Network, tree: _RootedTree, node: int) -> set[int] | None:
    """Replaces the key path above `node` by a shorter path between the two parts that it joins."""
    if node not in tree.parent or not tree.is_key(node):
        return None
    path = tree.key_path_above(node)
    return _reconnect(network, [tree.subtree(node), tree.outside(path[-1][1])], total_length(path))


def _remove_key_node(network: Network, tree: _RootedTree, node: int) -> set[int] | None:
    """Takes out a branching node that is no terminal, with its key paths, and joins the parts afresh."""
    if node in tree.terminals or not tree.is_key(node):
        return None
    below = [tree.key_node_below(child) for child in tree.children(node)]
    paths = [tree.key_path_above(end) for end in [node, *below]]
    parts = [tree.outside(paths[0][-1][1]), *map(tree.subtree, below)]
    return _reconnect(network, parts, sum(map(total_length, paths)))


def _reconnect(network: Network, parts: list[set[int]], budget: int) -> set[int] | None:
    """Joins the smallest part to its nearest, again and again, for less than `budget` in all."""
    while len(parts) > 1:
        parts.sort(key=len, reverse=True)
        smallest = parts.pop()
        others = parts[0].union(*parts[1:]) if len(parts) > 1 else parts[0]
        path = network.path(smallest, others, budget)
        if path is None:
            return None
        budget -= total_length(path)
        next(part for part in parts if path[0][1] in part).update(smallest, nodes_of(path))
    return parts[0]


def _insert_node(network: Network, tree: _RootedTree, node: int) -> set[int] | None:
    """Adds `node` with its edges to the tree, and drops the longest edge of each cycle that they close."""
    star = [
        (length, node, other) for other, length in network.neighbours[node].items() if other in tree.place
    ]
    if len(star) < 3:  # with two edges, the node would lie inside a new key path
        return None
    network.control.check()
    old = tree.span(other for _, _, other in star)
    needed = {
        member
        for member, inside in adjacency(old).items()
        if member in tree.terminals or len(inside) < len(tree.neighbours[member])
    }
    new = without_bare_branches(spanning_forest(sorted(old + star)), needed)
    if total_length(new) >= total_length(old):
        return None
    return (set(tree.order) - nodes_of(old)) | nodes_of(new) | needed
