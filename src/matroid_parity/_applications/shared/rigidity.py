"""The check of generic rigidity in the plane. It shares no code with the pebble game of the reduction."""

from __future__ import annotations

from collections.abc import Iterable

from ..._base.control import Control


def is_rigid(count: int, bars: Iterable[tuple[int, int]], control: Control) -> bool:
    """By Hendrickson's test: a bar adds to the rank if four copies of it, and the bars kept so far, can each
    be given to one of their ends, at most two to a joint."""
    given: list[list[int]] = [[] for _ in range(count)]  # by joint: the far end of each bar that it has
    rank = 0
    for u, v in bars:
        if rank == 2 * count - 3:
            break
        control.check()
        if all(_hand_on(given, end, {u, v}) for end in (u, v) for _ in range(len(given[end]))):
            given[v].append(u)
            rank += 1
    return rank == 2 * count - 3


def _hand_on(given: list[list[int]], start: int, ends: set[int]) -> bool:
    """Relieve `start` of one bar, by passing bars along a chain to a joint with room, outside `ends`."""
    giver = dict.fromkeys(ends, start)
    layer = [start]
    while layer:
        following = []
        for joint in layer:
            if len(given[joint]) < 2 and joint != start:
                while joint != start:
                    given[giver[joint]].remove(joint)
                    given[joint].append(giver[joint])
                    joint = giver[joint]
                return True
            for far in given[joint]:
                if far not in giver:
                    giver[far] = joint
                    following.append(far)
        layer = following
    return False
