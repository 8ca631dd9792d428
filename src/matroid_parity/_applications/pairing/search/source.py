"""A pool as a source of lines: near pairs at first, and then those that the duals underprice."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...._base.control import Control
from ...._model.integers import Array
from ...._solve.edmonds import Prices
from ...._solve.repair import Edges
from ..pool import Hub, Lines, Nodes, Ruler
from .kinds import Kinds, ranks
from .nearby import Nearby

_NEIGHBOURS = 8  # of each node, at first
_COARSE_NEIGHBOURS = 4  # in each thinner sample, which bridges the gaps between clusters
_THINNING = 4  # from one sample to the next
_ADDED = 4  # lines that a node asks for in a round
_ROOM = 24  # how often it may be asked for
_AT_HUBS = 4  # lines to a hub for each member, at first


def joined(*parts: Lines) -> Lines:
    return Lines(*map(np.concatenate, zip(*parts, strict=True)))


class PoolSource:
    """`given` holds the lines that a search has had so far. Set `ruler` before each search."""

    ruler: Ruler

    def __init__(self, nodes: Nodes, control: Control, ends: Array | None = None) -> None:
        """With `ends`, rows of two nodes, those are the first lines."""
        self.rows, self._nodes = nodes.count, nodes
        self._kinds = kinds = Kinds(nodes)
        self._nearby = Nearby.of_all(nodes, kinds)
        self._random = np.random.default_rng(0)
        inner = kinds.inner_links()
        self._fixed = joined(inner, *kinds.hub_links())  # links that the tree does not hold
        self._shares = kinds.sizes.copy()  # how many of a kind's nodes may need a partner of another kind
        self._shares[inner.tails] = 2
        if ends is None:
            self.given = self._distinct(joined(self._near_lines(control), self._required()))
        else:
            self.given = joined(
                Lines(ends[:, 0], ends[:, 1], nodes.distances(*ends.T)), self._required(known=ends)
            )

    @property
    def largest(self) -> int:
        return self._nodes.largest(self.ruler)

    def first(self, control: Control) -> Edges:
        return self._edges(self.given)

    def underpriced(self, prices: Prices, control: Control) -> Edges:
        kinds, extremes = self._kinds, self._nearby.set_duals(prices, self.ruler)
        more = self._underpriced_links(prices, extremes, control)
        if len(more.tails) and len(kinds.nodes) > len(extremes):
            heights = prices.potentials[kinds.nodes].astype(float)
            ranked = kinds.nodes[np.lexsort((-heights, kinds.of_node[kinds.nodes]))]
            spread = self._spread(kinds.links_of(more), ranked, _ADDED)
            more = joined(more, spread.only(self._excess(prices, spread) > 0))
        more = self._distinct(more)
        self.given = joined(self.given, more)
        return self._edges(more)

    # Lines between nodes.

    def _required(self, known: Array | None = None) -> Lines:
        pairs = self._nodes.required
        if known is not None and len(pairs):
            pairs = pairs[~np.isin(self._keys(*pairs.T), self._keys(*known.T))]
        return self._nodes.allowed(*pairs.T)

    def _keys(self, tails: Array, heads: Array) -> Array:
        return np.asarray(np.minimum(tails, heads) * np.int64(self.rows) + np.maximum(tails, heads))

    def _distinct(self, lines: Lines) -> Lines:
        keys = self._keys(lines.tails, lines.heads)
        order = keys.argsort()
        return lines.only(order[np.diff(keys[order], prepend=-1) > 0])

    def _edges(self, lines: Lines) -> Edges:
        return Edges(lines.tails, lines.heads, self._nodes.costs(self.ruler, *lines))

    def _excess(self, prices: Prices, lines: Lines) -> Array:
        tails, heads, costs = self._edges(lines)
        if allowance := self._nodes.pool.allowance:
            costs = costs + allowance * (np.maximum(tails, heads) < len(self._nodes.rows))
        return prices.excess(tails, heads, costs)

    # From links between kinds to lines.

    def _askers(self, nearby: Nearby) -> Array:
        """The positions that search for partners: of two groups, those of the one with fewer nodes."""
        pool, positions = self._nodes.pool, np.arange(len(nearby.order))
        if pool.first is None:
            return positions
        fewer = pool.ratio * np.count_nonzero(pool.first) <= np.count_nonzero(~pool.first)
        return np.asarray(positions[pool.first[self._kinds.rows[nearby.order]] == fewer])

    def _wanted(self, askers: Array, each: int) -> Array:
        return np.asarray(each + 2 * (self._shares[askers] - 1) + self._kinds.bans[askers])

    def _spread(self, links: Lines, ranked: Array, each: int) -> Lines:
        """About `each` lines for each node of a tail's kind, along its first links. They must be in a run."""
        kinds, (tails, heads, distances) = self._kinds, links
        counts = np.minimum(self._shares[tails] * (1 + (kinds.sizes[heads] > 1)), 2 * kinds.sizes[heads])
        counts[(kinds.sizes[tails] == 1) & (kinds.sizes[heads] == 1)] = 1
        earlier = counts.cumsum() - counts  # the lines that the same tail has by then
        earlier -= np.maximum.accumulate(np.where(np.diff(tails, prepend=-1) != 0, earlier, 0))
        counts[earlier >= 2 * each * self._shares[tails]] = 0
        turns = earlier.repeat(counts) + ranks(counts)
        tails, heads = tails.repeat(counts), heads.repeat(counts)
        u = ranked[kinds.starts[tails] + turns % kinds.sizes[tails]]
        v = ranked[kinds.starts[heads] + self._random.integers(kinds.sizes[heads])]
        return Lines(u, v, distances.repeat(counts)).only(u != v)

    # The first lines.

    def _near_lines(self, control: Control) -> Lines:
        kinds, nearby, each = self._kinds, self._nearby, _NEIGHBOURS
        sizes = kinds.sizes[nearby.order]
        path = kinds.nodes[kinds.starts[nearby.order].repeat(sizes) + ranks(sizes)]
        copies = np.flatnonzero(kinds.of_node[path[:-2]] == kinds.of_node[path[2:]])
        parts = [
            self._nodes.allowed(path[:-1], path[1:]),
            self._nodes.allowed(path[copies], path[copies + 2]),
        ]
        while len(nearby.order) > 1:
            positions = self._askers(nearby)
            askers = nearby.order[positions]
            nearby.begin_round(None if self._nodes.pool.first is None else 2 * each)  # two groups compete
            counts, found = nearby.partners(positions, self._wanted(askers, each), control)
            parts.append(self._spread(self._kinds.links(askers.repeat(counts), found), kinds.nodes, each))
            nearby, each = nearby.thinned(_THINNING), _COARSE_NEIGHBOURS
        if hubs := self._nodes.hubs * _AT_HUBS:
            parts.append(self._nodes.allowed(*np.concatenate(list(map(self._dealt, hubs)), axis=1)))
        return joined(*parts)

    def _dealt(self, hub: Hub) -> Array:
        """The tails and the heads of random lines that meet all its nodes and members."""
        turns = np.arange(max(map(len, hub)))
        return np.array([side[self._random.permutation(turns) % len(side)] for side in hub])

    # Pricing.

    def _underpriced_links(self, prices: Prices, extremes: Array, control: Control) -> Lines:
        """The worst lines of some links, by tail. They are underpriced, and none only if no line is."""
        parts = [self._worst_lines(prices, self._fixed, extremes)]
        for room in (_ROOM, None):
            self._nearby.begin_round(room, onward=self._nodes.pool.first is None)
            parts += self._search(prices, extremes, control)
            if any(len(excess) for _, excess in parts) or not self._nearby.passes_over_some():
                break
        worst, excess = joined(*(part[0] for part in parts)), np.concatenate([part[1] for part in parts])
        return worst.only(np.lexsort((-excess, self._kinds.of_node[worst.tails])))

    def _search(self, prices: Prices, extremes: Array, control: Control) -> Iterator[tuple[Lines, Array]]:
        """A bound can flatter a pair, so a full list of pairs that pass may hide one that does not."""
        nearby, kinds, positions = self._nearby, self._kinds, self._askers(self._nearby)
        for each, exact in ((_ADDED, False), (10 * _ADDED, False), (_ADDED, True)):
            askers = nearby.order[positions]
            counts, found = nearby.partners(positions, wanted := self._wanted(askers, each), control, exact)
            worst, excess = self._worst_lines(prices, kinds.links(askers.repeat(counts), found), extremes)
            yield worst, excess
            positions = positions[(counts == wanted) & ~np.isin(askers, kinds.of_node[worst.tails])]
            if not len(positions):
                return

    def _worst_lines(self, prices: Prices, links: Lines, extremes: Array) -> tuple[Lines, Array]:
        worst = Lines(extremes[links.tails, 0], extremes[links.heads, 0], links.distances)
        excess, sizes = self._excess(prices, worst), self._kinds.sizes
        several = np.flatnonzero((sizes[links.tails] > 1) | (sizes[links.heads] > 1))
        tails, heads, distances = links.only(several)
        for i, j in ((0, 1), (1, 0), (1, 1)) if len(several) else ():
            other = Lines(extremes[tails, i], extremes[heads, j], distances)
            amounts = self._excess(prices, other)
            worse = amounts > excess[several]
            for kept, new in ((worst.tails, other.tails), (worst.heads, other.heads), (excess, amounts)):
                kept[several[worse]] = new[worse]
        return worst.only(excess > 0), excess[excess > 0]
