"""A lower bound on Steiner trees by Wong's dual ascent.

Direct a tree away from one terminal, the root. It enters every set of nodes that holds a terminal and not
the root. So if such sets are given prices, and no arc is shorter than the prices of the sets that it enters,
then no tree is lighter than the sum of the prices. What is left of an arc's length is its slack.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

from ..shared.forests import Components
from .network import Network

# Nested sets can make the work quadratic. The ascent ends early, with a weaker bound, once it has looked at
# this many arcs, and this many more for each edge.
_BASE_EFFORT = 20_000_000
_EFFORT_PER_EDGE = 100

Slack = list[dict[int, int]]  # by an arc's head, and then by its tail


class Ascent(NamedTuple):
    bound: int
    tight: set[int]  # the nodes that the root reaches without slack


def dual_ascent(network: Network, terminals: list[int]) -> Ascent:
    """Raises prices until arcs without slack lead from the root to all `terminals`, which are connected."""
    root, *others = terminals
    prices = _Prices(network, terminals)
    # Sets with few entering arcs go first, as they use up the least slack. A turn lasts until the set has
    # a quarter more than the next in line, so each terminal has logarithmically many turns.
    turns = sorted((len(network.neighbours[terminal]), terminal) for terminal in others)
    while turns and prices.effort < _BASE_EFFORT + _EFFORT_PER_EDGE * len(network.lengths):
        network.control.report("lower bound", len(others) - len(turns), len(others))
        _, terminal = heappop(turns)
        entering = prices.grow(terminal, turns[0][0] * 5 // 4 if turns else network.size**2)
        if entering is not None:
            heappush(turns, (entering, terminal))
    return Ascent(prices.total, _tight_from(root, prices.slack))


class _Prices:
    def __init__(self, network: Network, terminals: list[int]) -> None:
        self.slack: Slack = [dict(neighbours) for neighbours in network.neighbours]
        self.total = 0
        self.effort = 0
        self._terminals = set(terminals)
        # In each group, the root or one terminal that still has turns reaches all the rest without slack.
        self._groups = Components(network.size)

    def grow(self, terminal: int, most_entering: int) -> int | None:
        """Prices the balls around `terminal`, with slacks as lengths, until too many arcs enter the ball.

        Returns their number, or None if the ball first meets another group, which the terminal then joins.
        """
        ball: dict[int, int] = {}  # to distances
        best = {terminal: 0}
        heap = [(0, terminal)]
        entering = radius = 0
        joined = False
        while True:
            distance, node = heappop(heap)
            if node in ball:
                continue
            if distance > radius and entering > most_entering:
                break
            radius = distance
            if joined := node in self._terminals and self._groups.join(node, terminal):
                break
            ball[node] = distance
            self.effort += len(self.slack[node])
            for tail, left in self.slack[node].items():
                entering += -1 if tail in ball else 1
                if tail not in best or distance + left < best[tail]:
                    best[tail] = distance + left
                    heappush(heap, (distance + left, tail))
        self._charge(ball, radius)
        return None if joined else entering

    def _charge(self, ball: dict[int, int], radius: int) -> None:
        self.total += radius
        for head, distance in ball.items():
            if distance < radius:
                arcs = self.slack[head]
                for tail in arcs:
                    if (outer := ball.get(tail, radius)) > distance:
                        arcs[tail] -= outer - distance


def _tight_from(root: int, slack: Slack) -> set[int]:
    reached = {root}
    stack = [root]
    while stack:
        tail = stack.pop()
        fresh = [head for head in slack[tail] if head not in reached and slack[head][tail] == 0]
        reached.update(fresh)
        stack += fresh
    return reached
