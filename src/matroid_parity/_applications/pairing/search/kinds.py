"""Nodes that are alike are one kind, so that the search meets many equal rows as one point."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...._model.integers import Array
from ..pool import Lines, Nodes


class Kinds:
    """The first `placed` kinds are of rows, and the others of hubs. A node of a required pair has none."""

    def __init__(self, nodes: Nodes) -> None:
        pool, free = nodes.pool, np.flatnonzero(nodes.is_free)
        own = np.zeros(len(pool.names))  # what else tells rows apart
        for number, quota in enumerate(pool.quotas):
            own[quota.rows] = -1 - number
        is_uncounted = (own[nodes.rows] < 0) & (np.arange(len(nodes.rows)) >= len(own))  # by its row's quota
        barred = np.concatenate(
            np.divmod(np.append(nodes.forbidden, np.array(pool.surcharge[0], np.int64)), len(pool.names))
        )
        own[barred] = barred + 1
        traits = np.column_stack([own, pool.space.points, *(mark.values for mark in pool.marks)])[nodes.rows]
        traits[is_uncounted, 0] += 0.5
        order, starts = _runs(traits[free])
        # A hub that has no members has no lines, though it may be another's member.
        added = np.arange(len(nodes.rows), nodes.count)
        ends = [node for hub in nodes.hubs for node in (hub.nodes[0], hub.nodes[-1] + 1)]
        ends += [node for hub in nodes.hubs for node in (hub.members[0], hub.members[-1] + 1)]

        self.placed = len(starts)
        self.nodes = np.concatenate([free[order], added])  # kind by kind
        self.starts = np.concatenate(
            [starts, len(free) + np.flatnonzero(np.isin(added, [*added[:1], *ends]))]
        )
        self.sizes = np.diff(self.starts, append=len(self.nodes))
        self.of_node = np.full(nodes.count, -1)
        self.of_node[self.nodes] = np.arange(len(self.starts)).repeat(self.sizes)
        self.rows = nodes.rows[self.nodes[starts]]  # one of each placed kind
        self.bans = np.bincount(barred, minlength=len(pool.names))[
            self.rows
        ]  # its pairs that are not as they seem
        self._nodes = nodes

    def links(self, tails: Array, heads: Array) -> Lines:
        """The allowed ones of these pairs of kinds. A link stands for every line between the two."""
        last = self.starts[heads] + self.sizes[heads] - 1
        return self.links_of(self._nodes.allowed(self.nodes[self.starts[tails]], self.nodes[last]))

    def links_of(self, lines: Lines) -> Lines:
        return Lines(self.of_node[lines.tails], self.of_node[lines.heads], lines.distances)

    def inner_links(self) -> Lines:
        several = np.flatnonzero(self.sizes[: self.placed] > 1)
        return self.links(several, several)

    def hub_links(self) -> Iterator[Lines]:
        """Each link both ways."""
        for hub in self._nodes.hubs:
            members, own = np.unique(self.of_node[hub.members]), np.unique(self.of_node[hub.nodes])
            tails, heads = members.repeat(len(own)), np.tile(own, len(members))
            yield from (Lines(u, v, np.zeros(len(u))) for u, v in ((tails, heads), (heads, tails)))


def _runs(traits: Array) -> tuple[Array, Array]:
    """An order that brings equal rows together, and where each run starts. A clash only splits a run."""
    hashes = np.zeros(len(traits), dtype=np.uint64)
    for column in traits.view(np.uint64).T:
        hashes = (hashes ^ column ^ (column >> 32)) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> 29
    order = hashes.argsort(kind="stable")
    is_start = np.ones(len(order), dtype=bool)
    repeats = np.flatnonzero(np.diff(hashes[order]) == 0)
    is_start[repeats + 1] = (traits[order[repeats]] != traits[order[repeats + 1]]).any(axis=1)
    return order, np.flatnonzero(is_start)


def ranks(counts: Array) -> Array:
    """0, 1, ... up to each count in turn."""
    return np.asarray(np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts))
