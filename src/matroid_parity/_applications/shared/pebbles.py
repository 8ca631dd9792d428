"""The (2, 3) pebble game, which finds a base of the generic rigidity matroid in the plane."""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.control import Control
from .forests import Ends


def independent_bars(count: int, bars: Sequence[Ends], control: Control) -> list[Ends]:
    """A maximal subset of `bars` in which any j >= 2 joints span at most 2j - 3 (Laman's condition).

    Each joint has two pebbles, and spends one on each kept bar that is directed away from it. A bar may be
    kept exactly if four free pebbles can be brought to its ends. O(joints) time for each bar.
    """
    away: list[list[int]] = [[] for _ in range(count)]
    kept: list[Ends] = []
    for done, (u, v) in enumerate(bars):
        if len(kept) == 2 * count - 3:
            break
        control.report("finding independent bars", done, len(bars))
        if _free_both_pebbles(away, u, v) and _free_both_pebbles(away, v, u):
            away[u].append(v)
            kept.append((u, v))
    return kept


def _free_both_pebbles(away: list[list[int]], joint: int, partner: int) -> bool:
    while away[joint]:
        if not _fetch_pebble(away, joint, partner):
            return False
    return True


def _fetch_pebble(away: list[list[int]], joint: int, partner: int) -> bool:
    """Reverse a path from `joint` to a free pebble that is not the partner's, if there is one."""
    came_from = {joint: joint, partner: partner}
    queue = [joint]
    for here in queue:
        for there in away[here]:
            if there in came_from:
                continue
            came_from[there] = here
            if len(away[there]) < 2:
                while there != joint:
                    before = came_from[there]
                    away[before].remove(there)
                    away[there].append(before)
                    there = before
                return True
            queue.append(there)
    return False
