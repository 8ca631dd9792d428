"""Blossoms as records of how they were made, and the routes R_H(x) that are read from them.

No path is stored. A blossom keeps the two branches of the tree that closed it, and `trace` unfolds them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

NONE = -1

# A unit that a path crosses, as (blossom, x): the route R_blossom(x), or the vertex x if blossom is NONE.
Leg = tuple[int, int]
# The legs from a plus vertex up its tree. They are plus at even indices and minus at odd ones.
Branch = list[Leg]
# A leg, and whether it is walked from its tip to x.
Stride = tuple[Leg, bool]


@dataclass(slots=True)
class Blossom:
    """A normal blossom has a bud; a source blossom has instead a vertex of its source line.

    An ear is a later pair of branches, which both end in this blossom itself.
    """

    branches: tuple[Branch, Branch]
    bud: int = NONE
    source: int = NONE
    ears: dict[int, tuple[Branch, Branch]] | None = None  # by the `part` of each of their other legs

    @property
    def tip(self) -> int:
        return NONE if self.bud == NONE else self.bud + 1

    def add_ear(self, branches: tuple[Branch, Branch], legs: list[Leg]) -> None:
        if self.ears is None:
            self.ears = {}
        for child, x in legs:
            self.ears[part(child, x)] = branches


def part(child: int, x: int) -> int:
    """One number for a child blossom, or for the vertex x if it is in none."""
    return ~x if child == NONE else child


class Crossing(NamedTuple):
    """A blossom on a path. The path's tight matching leaves it by one edge, from `exit`."""

    blossom: int
    exit: int
    parent: int  # the index of the crossing of the next larger blossom, or NONE


class Path(NamedTuple):
    """The tight matching is the consecutive pairs of `vertices`. `crossings` is in preorder."""

    vertices: list[int]
    crossings: list[Crossing]


def downwards(branch: Branch, stop: int = 0) -> list[Stride]:
    """From the top of the branch to its leg number `stop`."""
    return [(branch[index], index % 2 == 0) for index in range(len(branch) - 1, stop - 1, -1)]


def upwards(branch: Branch) -> list[Stride]:
    return [(leg, index % 2 == 1) for index, leg in enumerate(branch)]


def approach(blossom: Blossom, child: int, x: int) -> list[Stride]:
    """The part of R_H(x) that comes before the child blossom that holds x, or before x if there is none."""
    ear = blossom.ears and blossom.ears.get(part(child, x))
    start: list[Stride] = [] if ear or blossom.bud == NONE else [((NONE, blossom.tip), True)]
    branches = ear or blossom.branches
    for own, other in (branches, branches[::-1]):
        for index, (unit, vertex) in enumerate(own):
            if unit == child and (child != NONE or vertex == x):
                if index % 2 == 0:
                    return start + downwards(own, index + 1)
                return start + downwards(other) + upwards(own[:index])
    raise AssertionError(f"vertex {x} has no route")


def trace(
    strides: list[Stride], blossoms: Mapping[int, Blossom], nested: Callable[[int, int], list[int]]
) -> Path:
    """Unfold every blossom on a walk. `nested(x, H)` lists the blossoms between x and H, smallest first."""
    path = Path([], [])
    # With each stride go its crossing's parent and, once known, the blossoms still to unfold around x.
    stack: list[tuple[Stride, int, list[int] | None]] = [(stride, NONE, None) for stride in reversed(strides)]
    while stack:
        ((unit, x), forward), parent, around = stack.pop()
        if unit == NONE:
            path.vertices.append(x)
            continue
        if around is None:
            around = nested(x, unit)
        child = around.pop() if around else NONE
        if parent != NONE and path.crossings[parent].blossom == unit:  # the way to the start of an ear
            here = parent
        else:
            here = len(path.crossings)
            path.crossings.append(Crossing(unit, x, parent))
        last = (((child, x), forward), here, around)
        before = approach(blossoms[unit], child, x)
        if forward:
            stack.append(last)
            stack += [(stride, here, None) for stride in reversed(before)]
        else:
            stack += [((leg, not direction), here, None) for leg, direction in before]
            stack.append(last)
    return path
