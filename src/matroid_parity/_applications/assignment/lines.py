"""An assignment as a matching, of which only the lines that are needed ever exist.

A node gets a row, a *copy*, for each unit of its capacity. If one node of a cell has capacity 1, the cell
is a *link* between the two nodes, with a line for any two of their copies. Otherwise those lines could use
the cell twice, so it gets a *gadget*: two nodes p and q of its own, and the links i-p, p-q and q-j. Each of
p and q earns a reward, so both are always matched: to each other, or else to i and j, which uses the cell.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._base.control import Control
from ..._certificate.records import SCALE
from ..._model.integers import Array, magnitude, with_room
from ..._model.sparse import starts_of
from .scan import Scan, spread
from .table import CostTable

if TYPE_CHECKING:
    from ..._solve.edmonds import Prices
    from ..._solve.repair import Edges, Guess

NO_CELL = -1
_LINES = 4  # that a link is given at a time


class Links(NamedTuple):
    """Lines between rows, or links between nodes. Each costs as its cell does, less some rewards."""

    tails: Array
    heads: Array
    cells: Array
    rewards: Array

    def costs(self, table: CostTable) -> Array:
        reward, real = table.largest + 1, self.cells != NO_CELL
        costs = with_room(self.rewards, 64 * reward) * -reward
        costs[real] += table.costs(self.cells[real])
        return costs

    def take(self, numbers: Array | slice) -> Links:
        return Links(*(part[numbers] for part in self))


NO_LINKS = Links(*np.zeros((4, 0), np.int64))


def joined(*parts: Links) -> Links:
    return Links(*map(np.concatenate, zip(*parts, strict=True)))


class Found(NamedTuple):
    """What a search has found: a matching problem, and the potentials of the table's nodes."""

    rows: int
    lines: Links
    size: int  # of its matching
    potentials: Array


class Copies:
    """The source of lines. Rows are handed out as nodes need them, so a node that has no link costs nothing.

    A spare row is single, as a copy that does not exist yet would be. If none is left, or if gadgets change
    the size that is sought, the source is `cramped`: it holds its lines back for another run, on more rows.
    """

    def __init__(
        self, table: CostTable, capacities: Array, scan: Scan, cells: Array, *, is_sized: bool
    ) -> None:
        self._table, self._scan, self._is_sized = table, scan, is_sized
        self._nodes = len(capacities)  # the nodes of gadgets follow
        self._capacities = capacities
        self._degrees = np.zeros_like(capacities)
        self._owners = np.zeros(0, np.int64)  # by row that is handed out: its node
        self._links = NO_LINKS  # those that may lack a line
        self._link_costs = NO_LINKS.costs(table)
        self._random = np.random.default_rng(0)
        self.lines = NO_LINKS
        self.rows = 0
        self.gadgets = 0
        self.largest = 2 * table.largest + 2
        self.cramped = False
        self._link(cells)

    def make_room(self) -> None:
        most = int(self._capacities.sum()) + 4 * self.gadgets
        self.rows, self.cramped = 1 + min(3 * len(self._owners), most), False

    def first(self, control: Control) -> Edges:
        return self._edges(self.lines)

    def underpriced(self, prices: Prices, control: Control) -> Edges:
        known, gadgets = len(self.lines.cells), self.gadgets
        levels = with_room(prices.potentials, 64 * max(self.largest, magnitude(prices.potentials)))
        potentials = self.potentials(levels)
        self._mend(levels, potentials)
        self._link(self._scan.underpriced(potentials[: self._nodes], control))
        self.cramped = len(self._owners) >= self.rows or (self._is_sized and self.gadgets > gadgets)
        return self._edges(NO_LINKS if self.cramped else self.lines.take(slice(known, None)))

    def potentials(self, levels: Array) -> Array:
        """By node: the highest potential of its copies. A node with none is at the level of single rows."""
        potentials = np.full(len(self._capacities), levels.max(), levels.dtype)
        potentials[self._owners] = levels[: len(self._owners)]
        many = np.flatnonzero(self._capacities[self._owners] > 1)
        np.maximum.at(potentials, self._owners[many], levels[many])
        return potentials

    def guess(self, potentials: Array) -> Guess:
        """From potentials of the far nodes. Each near row is as high as its lines allow."""
        from ..._solve.repair import Guess

        far, owners, lines = self._scan.far, self._owners, self.lines
        is_far = np.pad(
            (owners >= far.start) & (owners < far.stop), (0, self.rows - len(owners)), constant_values=True
        )
        levels = with_room(potentials, 64 * max(self.largest, magnitude(potentials)))
        top = levels[far][self._capacities[far] > 0].max()
        levels = np.concatenate([levels[owners] - top, np.zeros(self.rows - len(owners), levels.dtype)])
        near, others = np.where(is_far[lines.tails], (lines.heads, lines.tails), (lines.tails, lines.heads))
        room = SCALE * lines.costs(self._table) - levels[others]
        levels[~is_far] = room.max()
        np.minimum.at(levels, near, room)
        return Guess(levels, is_far)

    def _edges(self, lines: Links) -> Edges:
        from ..._solve.repair import Edges  # not at the top, since verifying loads no engine

        return Edges(lines.tails, lines.heads, lines.costs(self._table))

    def _link(self, cells: Array) -> None:
        """Give new cells their links, and those their first lines."""
        i, j = self._table.ends(cells)
        plain = np.minimum(self._capacities[i], self._capacities[j]) == 1
        links = Links(i, j, cells, np.zeros_like(cells)).take(plain)
        if count := len(cells) - len(links.cells):
            p, q = len(self._capacities) + np.arange(2 * count).reshape(2, -1)
            ones, none = np.ones(count, np.int64), np.full(count, NO_CELL)
            halves = Links(p, i[~plain], cells[~plain], ones), Links(q, j[~plain], none, ones)
            links = joined(links, *halves, Links(p, q, none, 2 * ones))
            self._capacities = np.concatenate([self._capacities, ones, ones])
            self._degrees = np.pad(self._degrees, (0, 2 * count))
            self.gadgets += count
        swapped = self._capacities[links.tails] > 1  # so that each tail has one copy
        links = links._replace(
            tails=np.where(swapped, links.heads, links.tails),
            heads=np.where(swapped, links.tails, links.heads),
        )
        self._open(np.concatenate([links.tails, links.heads]))
        copies = np.bincount(self._owners)[links.heads]
        self._add_lines(links, np.argsort(self._owners, kind="stable"), copies)
        lacking = links.take(np.minimum(copies, _LINES) < self._capacities[links.heads])
        self._links = joined(self._links, lacking)
        self._link_costs = np.concatenate([self._link_costs, lacking.costs(self._table)])

    def _open(self, ends: Array) -> None:
        """A node has a copy more than it has links, or all its copies. So it is full, or has a single one."""
        self._degrees += np.bincount(ends, minlength=len(self._degrees))
        needed = np.minimum(self._capacities, self._degrees + (self._degrees > 0))
        more = needed - np.bincount(self._owners, minlength=len(needed))
        self._owners = np.concatenate([self._owners, np.arange(len(more)).repeat(more)])

    def _mend(self, levels: Array, potentials: Array) -> None:
        """Give each underpriced link lines to some of the copies that underprice it."""
        links = self._links
        floors = SCALE * self._link_costs - potentials[links.tails]
        short = np.flatnonzero(potentials[links.heads] > floors)
        if not len(short):
            return
        links = links.take(short)
        values, ranks = np.unique(-levels[: len(self._owners)], return_inverse=True)
        keys, firsts = self._owners * len(values) + ranks, links.heads * len(values)
        order = np.argsort(keys, kind="stable")
        starts, stops = keys[order].searchsorted([firsts, firsts + values.searchsorted(-floors[short])])
        self._add_lines(links, order, stops - starts)

    def _add_lines(self, links: Links, order: Array, choices: Array) -> None:
        """`order` lists the rows by node. Each link gets lines to a few of its head's first `choices`."""
        numbers, turns = spread(choices, np.minimum(choices, _LINES), self._random)
        starts, links = starts_of(np.bincount(self._owners)), links.take(numbers)
        heads = order[starts[links.heads] + turns]
        self.lines = joined(self.lines, links._replace(tails=order[starts[links.tails]], heads=heads))
