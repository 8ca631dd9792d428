"""The compiled graph loops of Steiner trees, from the folder `steiner/`. They check no argument."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.int32]
Lengths: TypeAlias = NDArray[np.int64] | list[int]  # an array for Network64, and otherwise a list
# Its weight, edges and nodes, and its branches: the nodes of degree 3 or more that are not terminals.
Tree: TypeAlias = tuple[int, Numbers, Numbers, Numbers]

class Network:
    """A graph with at least two terminals, and lengths that are Python's integers."""

    def __init__(
        self,
        size: int,
        tails: Numbers,
        heads: Numbers,
        lengths: Lengths,
        terminals: Numbers,
        pause: Callable[[], object],
    ) -> None:
        """Edges come shortest first, without loops. Long loops call `pause`, which the caller keeps alive."""

    @property
    def work(self) -> int:
        """All work so far, in arcs looked at or steps of like cost."""

    def span(self, branches: Numbers) -> Tree:
        """Make T on the terminals and `branches`, for the next three methods; and a tree no heavier."""

    def links(self) -> tuple[Numbers, Lengths]:
        """T, shortest link first: two ends for each, as places among the terminals, and their lengths."""

    def find_triples(self, breadth: int) -> None:
        """Find the triples that gain, for one call of `prune`."""

    def prune(self, most: int, largest: int) -> tuple[Numbers, Numbers, Lengths, Numbers]:
        """Three corners for each triple left, their centres and costs; and a group for each link of T."""

    def descend(self, branches: Numbers, noise: int, seed: int) -> Tree:
        """A tree no heavier than T on `branches`. Nodes' gains are ranked with `noise` percent of chance."""

    def start_ascent(self, root: int) -> None:
        """Begin a dual ascent, for the next four methods."""

    def ascend(self, goal: int, limit: int) -> bool:
        """Go on until `bound` is `goal` or `work` is `limit`. True if no price can rise any more."""

    @property
    def bound(self) -> int: ...
    def tight_tree(self) -> Tree:
        """A tree on the nodes that the root reaches without slack, once no price can rise."""

    def moats(self) -> tuple[Numbers, Numbers, Lengths]:
        """The size of each terminal's moat, and their nodes and depths. Valid even if `pause` raised."""

    def anneal(
        self, allowed: Numbers, start: Numbers, weight: int, work: int, per_node: int, seed: int
    ) -> Numbers:
        """The branches of a light tree on the nodes `allowed`, from a tree of positive weight on `start`.

        It spends `work`, but no more than `per_node` for each terminal or fork among those nodes.
        """

    def dive(self, start: Numbers, weight: int, work: int, patience: int, seed: int) -> Numbers:
        """The branches of a tree that is about as light as the one of positive weight on `start`, or lighter.

        It spends about `work`, or stops when `patience` dives in a row gain nothing.
        """

class Network64(Network):
    """Its lengths sum to less than 2^52."""

class Network128(Network):
    """Its lengths sum to less than 2^116."""
