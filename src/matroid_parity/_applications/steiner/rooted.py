"""A Steiner tree that hangs from a terminal, for finding its key paths and subtrees."""

from __future__ import annotations

from collections.abc import Iterable

from .network import Link, adjacency


class RootedTree:
    """Each subtree is a slice of `order`. The links that it returns name the child before the parent."""

    def __init__(self, links: list[Link], terminals: set[int]) -> None:
        self.terminals = terminals
        self.neighbours = adjacency(links)
        self.order: list[int] = []
        self.parent: dict[int, int] = {}
        stack = [min(terminals)]
        while stack:
            node = stack.pop()
            self.order.append(node)
            for child in self.children(node):
                self.parent[child] = node
                stack.append(child)
        self.place = {node: place for place, node in enumerate(self.order)}
        self._size = dict.fromkeys(self.order, 1)
        self._key_below = {node: node for node in self.order if self.is_key(node)}
        for node in reversed(self.order[1:]):
            self._size[self.parent[node]] += self._size[node]
            self._key_below.setdefault(self.parent[node], self._key_below[node])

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
        """The lower end of the key path through `node`, or `node` itself if it is a key node."""
        return self._key_below[node]

    def subtree(self, node: int) -> slice:
        return slice(self.place[node], self.place[node] + self._size[node])

    def span(self, nodes: Iterable[int]) -> list[Link]:
        """The smallest subtree that holds `nodes`, of which there are at least two."""
        top, *others = sorted(nodes, key=self.place.__getitem__)
        links = []
        seen = {top}
        while self.place[others[-1]] >= self.subtree(top).stop:
            links.append(self.link_above(top))
            top = self.parent[top]
            seen.add(top)
        for node in others:
            while node not in seen:
                seen.add(node)
                links.append(self.link_above(node))
                node = self.parent[node]
        return links
