"""Spanning forests, and the vectors over GF(2) that represent them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .arguments import NodeNumbers
from .lines import NO_ROW, Exact, Lines, ones

Ends = tuple[int, int]


class Components:
    """The components of nodes 0..count-1 under the edges joined so far (union-find)."""

    def __init__(self, count: int, edges: Iterable[Ends] = ()) -> None:
        self._parent = list(range(count))
        for u, v in edges:
            self.join(u, v)

    def find(self, node: int) -> int:
        """The least node of the component."""
        parent = self._parent
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    def join(self, u: int, v: int) -> bool:
        """Add an edge; False if it closes a cycle."""
        u, v = self.find(u), self.find(v)
        self._parent[max(u, v)] = min(u, v)
        return u != v

    def groups(self) -> list[list[int]]:
        members: dict[int, list[int]] = {}
        for node in range(len(self._parent)):
            members.setdefault(self.find(node), []).append(node)
        return list(members.values())

    def rows(self) -> tuple[list[int], int]:
        """A row for each node but one in every component, and the number of rows.

        With an edge as the sum of its ends' unit vectors, the spanning forests are then the bases.
        """
        rows, count = [], 0
        for node, parent in enumerate(self._parent):
            rows.append(NO_ROW if node == parent else count)
            count += node != parent
        return rows, count


def cheapest_forest(count: int, edges: Sequence[Ends], weights: Sequence[Exact]) -> list[int]:
    """The numbers of the edges of a minimum spanning forest on `count` nodes."""
    components = Components(count)
    by_weight = sorted(range(len(edges)), key=weights.__getitem__)
    return [edge for edge in by_weight if components.join(*edges[edge])]


def incident_edges(count: int, edges: Sequence[Ends]) -> list[list[int]]:
    incident: list[list[int]] = [[] for _ in range(count)]
    for edge, (u, v) in enumerate(edges):
        incident[u].append(edge)
        incident[v].append(edge)
    return incident


def breadth_first_forest(
    edges: Sequence[Ends], incident: list[list[int]]
) -> tuple[list[int], list[int], list[int]]:
    """By node: its depth, its parent and the edge to it; -1 for the last two at a root."""
    depth, parent, parent_edge = ([-1] * len(incident) for _ in range(3))
    for root in range(len(incident)):
        if depth[root] >= 0:
            continue
        depth[root] = 0
        queue = [root]
        for node in queue:
            for edge in incident[node]:
                other = sum(edges[edge]) - node
                if depth[other] < 0:
                    depth[other], parent[other], parent_edge[other] = depth[node] + 1, node, edge
                    queue.append(other)
    return depth, parent, parent_edge


def tree_rows(count: int) -> tuple[list[int], int]:
    """As `Components.rows` if all `count` nodes were joined: only spanning trees span these rows."""
    rows = [NO_ROW, *range(count - 1)][:count]
    return rows, max(0, count - 1)


def hyperforest_lines(
    members: Sequence[Sequence[int]], weights: Sequence[Exact], node_rows: tuple[list[int], int]
) -> tuple[Lines, dict[int, int]]:
    """Lines whose bases are the hyperforests that span the nodes' rows, and the hyperedge behind each.

    Triple abc is the line of the edges ab and ac. Of the 2-edges, only a minimum spanning forest is
    needed: it can replace any other at no greater cost.
    """
    rows, count = node_rows
    lines = Lines(count)
    meaning = {}
    for number, edge in enumerate(members):
        if len(edge) == 3:
            a, b, c = (rows[node] for node in edge)
            meaning[lines.add({a: 1, b: 1}, {a: 1, c: 1}, weights[number])] = number
    plain = [number for number, edge in enumerate(members) if len(edge) == 2]
    ends = [(members[number][0], members[number][1]) for number in plain]
    forest = cheapest_forest(len(rows), ends, [weights[number] for number in plain])
    singles = lines.singles(
        [ones(*(rows[node] for node in ends[edge])) for edge in forest],
        [weights[plain[edge]] for edge in forest],
    )
    meaning.update({line: plain[forest[single]] for line, single in singles.items()})
    return lines, meaning


def disconnection(numbers: NodeNumbers, edges: Iterable[Ends]) -> str | None:
    """Says which nodes the edges leave apart from the rest, if any."""
    groups = Components(len(numbers), edges).groups()
    if len(groups) < 2:
        return None
    smallest = min(groups, key=len)
    return f"nothing joins {numbers.names(smallest)} to the other nodes"
