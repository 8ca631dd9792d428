"""Kruskal's merges along a tree on the terminals, and the longest edges on its paths.

A cluster is a row of terminals with a gap between each two neighbours, such that the longest edge on the
tree's path between two terminals is the widest gap between them.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .network import Link, Network, nodes_of


class Clusters:
    """Merge the tree's edges shortest first. `of` names each terminal's cluster, and is -1 elsewhere."""

    def __init__(self, size: int, tree: list[Link]) -> None:
        self._members = {terminal: [terminal] for terminal in nodes_of(tree)}
        self._gaps: dict[int, list[int]] = {terminal: [] for terminal in self._members}
        self.of = np.full(size, -1, np.int64)
        self.of[list(self._members)] = list(self._members)

    def members(self, cluster: int) -> list[int]:
        return self._members[cluster]

    def joined_by(self, edge: Link) -> list[int]:
        """The clusters at the ends of `edge`, the smaller first."""
        return sorted((int(self.of[end]) for end in edge[1:]), key=lambda cluster: len(self.members(cluster)))

    def merge(self, edge: Link) -> None:
        smaller, larger = self.joined_by(edge)
        self.of[self._members[smaller]] = larger
        self._members[larger] += self._members.pop(smaller)
        self._gaps[larger] += [edge[0], *self._gaps.pop(smaller)]

    def row(self) -> tuple[list[int], list[int]]:
        """All terminals and their gaps, once everything is merged."""
        (cluster,) = self._members
        return self._members[cluster], self._gaps[cluster]


class Bottlenecks:
    """The widest gap between two terminals of the row, from a table of maxima over 2^level gaps."""

    def __init__(self, network: Network, row: list[int], gaps: list[int]) -> None:
        self.place = np.zeros(network.size, np.int64)  # of each terminal in the row
        self.place[row] = np.arange(len(row))
        levels = [np.array(gaps, dtype=network.lengths.dtype)]
        for level in range(len(gaps).bit_length() - 1):
            levels.append(np.maximum(levels[-1], np.roll(levels[-1], -(1 << level))))
        self._widest = np.stack(levels)

    def two_edges(self, terminals: NDArray[np.int64]) -> NDArray[Any]:
        """For each row of three terminals, the most that joining them can save in the tree."""
        left, middle, right = np.sort(self.place[terminals]).T
        return np.asarray(self._between(left, middle) + self._between(middle, right))

    def _between(self, left: NDArray[np.int64], right: NDArray[np.int64]) -> Any:
        level = np.frexp(right - left)[1] - 1
        return np.maximum(self._widest[level, left], self._widest[level, right - (1 << level)])
