"""Who may pair with whom, and the matching that stands for it. docs/pairing.md has the reduction."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._model.integers import Array, with_room
from ..._model.numbers import describe
from ..matching.space import Space
from ..shared.rules import Rules

APART = -1.0  # in place of a gap: partners must differ
HIGHEST_CEILING = 2**58


class Mark(NamedTuple):
    """A number for each row, and the most that partners may differ in it."""

    values: Array
    gap: float


class Quota(NamedTuple):
    """So many of these rows are paired. None is in another quota.

    A row counts by its first node. So if one may have several partners, `most` is 0 or does not bind.
    """

    rows: Array
    least: int
    most: int
    name: str


@dataclass(frozen=True)
class Pool:
    """The input. With no marks, reach or quotas, it asks for the closest pairs of points."""

    space: Space
    names: Sequence[Hashable]
    size: int | None  # None for as many pairs as can be
    marks: tuple[Mark, ...] = ()
    reach: float = math.inf  # the greatest distance in a pair
    quotas: tuple[Quota, ...] = ()
    first: Array | None = None  # of two groups, which a mark keeps apart: is the row in the first?
    ratio: int = 1  # the most partners of a row in the first group
    allowance: int = 0  # the units by which the duals may pass the cost of a pair that has no line
    surcharge: tuple[Sequence[int], float] = (
        (),
        0,
    )  # for `ranked`: some pairs, and what their distances gain


class Ruler(NamedTuple):
    """A pair's cost: its distance in units of 2^exponent, rounded up, but at most `ceiling`."""

    exponent: int
    ceiling: int

    def costs(self, distances: Array) -> Any:
        with np.errstate(over="ignore"):
            return np.ceil(np.minimum(np.ldexp(distances, -self.exponent), self.ceiling)).astype(np.int64)


class Hub(NamedTuple):
    """Added nodes. Each has a line, of no distance, to each member."""

    nodes: Array
    members: Array


class Lines(NamedTuple):
    """Pairs of nodes, and their distances."""

    tails: Array
    heads: Array
    distances: Array

    def only(self, which: Array) -> Lines:
        return Lines(self.tails[which], self.heads[which], self.distances[which])


class Nodes:
    """The nodes of the matching: each row, the further copies of the first group's, and then the hubs'.

    A pairing of k pairs is a matching of k + `absorbers` lines that covers every `needed` node. With
    `spares`, it is a perfect matching instead, so that a ray can prove that there is none.
    """

    def __init__(self, pool: Pool, rules: Rules, spares: bool = False) -> None:
        self.pool, count = pool, len(pool.names)
        self.rows = np.arange(count)  # of each node that is not a hub's
        if pool.first is not None:
            self.rows = np.concatenate([self.rows, np.flatnonzero(pool.first).repeat(pool.ratio - 1)])
        self.count = len(self.rows)
        self.forbidden = np.array(sorted(rules.forbid), dtype=np.int64)  # u * count + v for rows u < v
        self.fault: str | None = None  # why a count alone rules out every pairing
        self.required = self._pin(sorted(rules.require))  # rows of two nodes, which have no other line
        self.is_free = np.ones(self.count, dtype=bool)
        self.is_free[self.required] = False
        self.hubs: list[Hub] = []
        self.absorbers = 0
        needed = [self.required.ravel(), *(part for quota in pool.quotas for part in self._absorb(quota))]
        self.needed = np.zeros(self.count, dtype=bool)
        self.needed[np.concatenate(needed)] = True
        if pool.size is not None and 2 * pool.size > len(self.rows):
            self.fault = f"the number of {pool.space.noun}s is only {count}"
        if spares:
            self._add_spares()

    def _pin(self, required: list[int]) -> Array:
        pool, pins = self.pool, []
        unused: dict[int, list[int]] = {}
        for row in (end for item in required for end in divmod(item, len(pool.names))):
            if row not in unused:
                start = len(pool.names) + int(self.rows[len(pool.names) :].searchsorted(row))
                copies = pool.ratio - 1 if pool.first is not None and pool.first[row] else 0
                unused[row] = [*range(start, start + copies), row]
            if not unused[row]:
                self.fault = f"{describe(pool.names[row])} is required to have too many partners"
                return np.empty((0, 2), dtype=np.int64)
            pins.append(unused[row].pop())
        return np.array(pins, dtype=np.int64).reshape(-1, 2)

    def _add_hub(self, count: int, members: Array) -> Array:
        nodes = np.arange(self.count, self.count + count)
        self.count += count
        if count and len(members):
            self.hubs.append(Hub(nodes, members))
        return nodes

    def _absorb(self, quota: Quota) -> list[Array]:
        """Absorbers take the rows that are not paired. Returns the nodes that must then be covered."""
        rows, least, most = quota.rows, quota.least, min(quota.most, len(quota.rows))
        if least > most:
            self.fault = f"{quota.name} has only {len(rows)} rows, and needs {least}"
            return []
        if not most:
            rows = np.flatnonzero(np.isin(self.rows, rows))  # their further nodes too
        absorbers = self._add_hub(len(rows) - (least or most), rows[self.is_free[rows]])
        self.absorbers += len(absorbers)
        if not least:
            return [absorbers]
        self._add_hub(most - least, absorbers)  # these relieve an absorber, so that one more row is paired
        return [absorbers, rows]

    def _add_spares(self) -> None:
        """Spares take the nodes that stay single. If any size will do, they pair with each other too."""
        members, size = np.flatnonzero(~self.needed), self.pool.size
        if size is None:
            count = len(members) + (self.count + len(members)) % 2
            members = np.concatenate([members, self.count + np.arange(count)])
        else:
            count = self.count - 2 * (size + self.absorbers)
        if self.fault or count < 0:  # one node, which has no line
            self.rows, self.is_free, self.required = self.rows[:0], self.is_free[:0], self.required[:0]
            self.hubs, self.count = [], 1
        else:
            self._add_hub(count, members)
        self.needed = np.zeros(self.count, dtype=bool)

    def reward(self, ruler: Ruler) -> int:
        """What a line earns for each needed node. An absorber can always take a row from a pair, so for
        absorbers alone 1 is enough."""
        if self.needed[: len(self.rows)].any():
            return (self.count // 2 + 1) * (ruler.ceiling + self.pool.allowance)
        return int(self.needed.any())

    def largest(self, ruler: Ruler) -> int:
        """No allowed line costs more, or earns more."""
        return max(ruler.ceiling + self.pool.allowance, 2 * self.reward(ruler))

    def pairs(self, lines: Array) -> Array:
        """The pairs of rows that some lines stand for, in order: the first group first, or else the lower."""
        pairs = np.sort(self.rows[lines[lines.max(axis=1) < len(self.rows)]], axis=1)
        if self.pool.first is not None:
            pairs = np.where(self.pool.first[pairs[:, :1]], pairs, pairs[:, ::-1])
        return pairs[np.lexsort(pairs.T[::-1])]

    def distances(self, tails: Array, heads: Array) -> Array:
        """By line: the distance of its rows, NaN if they may not pair, or 0 for a loop or a hub's line."""
        pool, real = self.pool, len(self.rows)
        distances = np.zeros(len(tails))
        lines = np.flatnonzero((tails != heads) & (tails < real) & (heads < real))
        u, v = tails[lines], heads[lines]
        allowed = np.ones(len(lines), dtype=bool)
        if len(self.required):
            mates = np.full(real, -1)
            mates[self.required] = self.required[:, ::-1]
            allowed = (self.is_free[u] & self.is_free[v]) | (mates[u] == v)
            pinned = np.minimum(tails, heads)
            at_hub = np.flatnonzero((pinned < real) & (np.maximum(tails, heads) >= real))
            distances[at_hub[~self.is_free[pinned[at_hub]]]] = math.nan
        if real > len(pool.names):
            u, v = self.rows[u], self.rows[v]
        for values, gap in pool.marks:
            allowed &= values[u] != values[v] if gap == APART else np.abs(values[u] - values[v]) <= gap
        if len(self.forbidden):
            allowed &= ~np.isin(self._items(u, v), self.forbidden)
        if not allowed.all():
            distances[lines[~allowed]] = math.nan
            lines, u, v = lines[allowed], u[allowed], v[allowed]
        measured = pool.space.of_pairs(u, v)
        measured[measured > pool.reach] = math.nan
        if pool.surcharge[1]:
            measured[np.isin(self._items(u, v), pool.surcharge[0])] += pool.surcharge[1]
        distances[lines] = measured
        return distances

    def _items(self, u: Array, v: Array) -> Array:
        return np.asarray(np.minimum(u, v) * np.int64(len(self.pool.names)) + np.maximum(u, v))

    def allowed(self, tails: Array, heads: Array) -> Lines:
        """Those of these lines that are."""
        distances = self.distances(tails, heads)
        return Lines(tails, heads, distances).only(np.flatnonzero(~np.isnan(distances) & (tails != heads)))

    def costs(self, ruler: Ruler, tails: Array, heads: Array, distances: Array) -> Array:
        """A line that is not allowed costs more than it could ever gain, so it can stay in a search."""
        barred, reward, largest = np.isnan(distances), self.reward(ruler), self.largest(ruler)
        costs: Array = ruler.costs(np.where(barred, 0, distances))
        if reward:
            rewards = with_room(self.needed, 2 * largest) * reward
            costs = costs - rewards[tails] - rewards[heads]
        if barred.any():
            costs = with_room(costs, dear := 2 * (self.count + 3) * largest)
            costs[barred] = dear
        return costs
