"""A lower bound on Steiner trees by Wong's dual ascent.

Direct a tree away from one terminal, the root. It enters every set of nodes that holds a terminal and not
the root. So if such sets are given prices, and no arc is shorter than the prices of the sets that it enters,
then no tree is lighter than the sum of the prices. What is left of an arc's length is its slack.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

from .network import Network

Slack = list[dict[int, int]]  # by an arc's head, and then by its tail


class Ascent(NamedTuple):
    bound: int
    tight: set[int]  # the nodes that the root reaches without slack; the terminals are among them


def dual_ascent(network: Network, terminals: list[int]) -> Ascent:
    """Raises prices until arcs without slack lead from the root to all `terminals`, which are connected."""
    root, *others = terminals
    slack = [dict(neighbours) for neighbours in network.neighbours]
    apart = set(terminals)  # the root, and the terminals whose sets hold no other of these
    # Sets with few entering arcs go first, as they use up the least slack. A turn lasts until the set has
    # a quarter more than the next in line, so each terminal has logarithmically many turns.
    turns = sorted((len(slack[terminal]), terminal) for terminal in others)
    bound = 0
    while turns:
        network.control.report("lower bound", len(others) - len(turns), len(others))
        _, terminal = heappop(turns)
        price, entering = _grow(slack, terminal, apart, turns[0][0] * 5 // 4 if turns else network.size**2)
        bound += price
        if terminal in apart:
            heappush(turns, (entering, terminal))
    return Ascent(bound, _tight_from(root, slack))


def _grow(slack: Slack, terminal: int, apart: set[int], most_entering: int) -> tuple[int, int]:
    """Prices the balls around `terminal`, with slacks as lengths, until too many arcs enter the ball, or it
    meets another terminal and so leaves `apart`. Returns the prices' sum and the number of entering arcs."""
    ball: dict[int, int] = {}  # to distances
    best = {terminal: 0}
    heap = [(0, terminal)]
    entering = radius = 0
    while True:
        distance, node = heappop(heap)
        if node in ball:
            continue
        if distance > radius and entering > most_entering:
            break
        radius = distance
        if node in apart and node != terminal:
            apart.remove(terminal)
            break
        ball[node] = distance
        for tail, left in slack[node].items():
            entering += -1 if tail in ball else 1
            if tail not in best or distance + left < best[tail]:
                best[tail] = distance + left
                heappush(heap, (distance + left, tail))
    for head, distance in ball.items():
        if distance < radius:
            arcs = slack[head]
            for tail in arcs:
                arcs[tail] -= max(0, ball.get(tail, radius) - distance)
    return radius, entering


def _tight_from(root: int, slack: Slack) -> set[int]:
    reached = {root}
    stack = [root]
    while stack:
        tail = stack.pop()
        fresh = [head for head in slack[tail] if head not in reached and slack[head][tail] == 0]
        reached.update(fresh)
        stack += fresh
    return reached
