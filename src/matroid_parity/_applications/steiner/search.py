"""The search for a light tree and a high bound. It decides what to try; the compiled loops carry it out."""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING

import numpy as np

from ..._base.control import Control
from ..._model.integers import Array, integer_array
from ..shared.graph import Graph
from .network import MOST_WORK, NO_NODES, Network, Tree
from .witness import Findings, Moats, Pieces

if TYPE_CHECKING:
    from ..._steiner import Numbers

# Budgets of work at an effort of 1: a floor, and so much more for each edge.
_FIRST_ASCENT = 3_000_000, 400
_FIRST_ROUND = 100_000, 30
_ALL_ROUNDS = 200_000_000, 800
_DIVES = 100_000_000, 0
_WITH_DIVES = 200_000_000, -1500  # all work up to their end; so large graphs get none
_ANNEALING_PER_NODE = 20_000  # at most, in one round
_IDLE_DIVES = 30  # in a row, at most
_BREADTH = 8  # a node's nearest legs, which are always followed


class Search:
    """Holds the best tree and the best bound so far, whenever the time may run out.

    There are at least two terminals. Making it finds a first tree; if they are apart, `links` shows it.
    """

    def __init__(self, graph: Graph, terminals: list[int], effort: float, control: Control) -> None:
        control.report("shortest paths", 0, 1)
        self._control = control
        self._random = Random(0)
        self._network = Network(graph, terminals, effort, control)
        self._loops = self._network.loops
        self.first = self._best = self._network.span()
        ends, lengths = self._loops.links()
        self.links = Pieces(ends, integer_array(lengths), np.ones(len(lengths), np.int64), NO_NODES, NO_NODES)
        self._promising = np.zeros(len(graph.nodes), bool)  # the nodes of all trees that descents ended in
        self._bound = 0
        self._moats = Moats.none(len(terminals))
        self._root: int | None = None  # of the ascent, until it is finished

    @property
    def weight(self) -> int:
        return self._best.weight

    @property
    def edges(self) -> Array:
        return np.sort(self._network.edges[self._best.edges])

    def findings(self, decoded: Tree) -> Findings:
        return Findings(self.edges, self._network.edges[decoded.edges], self._moats)

    def pieces(self, widening: int) -> tuple[Pieces, Array]:
        """T and the triples that the effort allows, with the centre of each triple."""
        self._control.report("triples", 0, 1)
        scope, terminals = max(1, self._network.effort) * widening, len(self._network.terminals)
        breadth = (scope * max(_BREADTH**2, 1_000_000 / self._network.size)) ** 0.5
        most, largest_group = scope * (5000 + 3 * terminals), scope * max(32, 200_000 / terminals)
        self._network.span()
        self._loops.find_triples(int(breadth))
        self._control.report("pruning", 0, 1)
        corners, centres, costs, group = self._loops.prune(
            int(min(2**30, most)), int(min(2**30, largest_group))
        )
        order, sizes = np.argsort(group, kind="stable"), np.unique(group, return_counts=True)[1]
        pairs = self.links.pairs.reshape(-1, 2)[order].ravel()
        return Pieces(pairs, self.links.pair_costs[order], sizes, corners, integer_array(costs)), centres

    def decode(self, centres: Array) -> Tree:
        """A tree that is no heavier than any hypertree whose triples have these centres."""
        self._control.report("decoding", 0, 1)
        return self._offer(
            self._network.span(np.setdiff1d(centres, self._network.terminals).astype(np.int32))
        )

    def find_bound(self) -> None:
        """A quick descent from the first tree, and then a dual ascent within its budget."""
        self._control.report("first descent", 0, 1)
        self._descend(self.first.branches)
        self._control.report("lower bound", 0, 1)
        self._start_ascent(0)
        self._ascend(self.weight, self._network.budget(*_FIRST_ASCENT))

    def reach_bound(self, goal: int) -> bool:
        """Whether the bound is at least `goal`, after the ascent has gone on for as long as that takes."""
        if self._bound < goal and self._root is not None:
            self._control.report("lower bound", 0, 1)
            self._ascend(goal, MOST_WORK)
        return self._bound >= goal

    def improve(self, decoded: Tree) -> None:
        """Local search, in ever longer rounds, until they stop paying or the budget is spent."""
        self._control.report("local search", 0, 1)
        self._descend(decoded.branches)
        start, work, idle = self._loops.work, self._network.budget(*_FIRST_ROUND), 0
        while self.weight > self._bound:
            # The gap shows how much may be gained. It sets the floor, and the retries after an idle round.
            before, percent = self.weight, 100 * (self.weight - self._bound) // self.weight
            floor, per_edge = _ALL_ROUNDS
            budget = self._network.budget(floor * min(6, percent) ** 2 // 36, per_edge)
            left = start + budget - self._loops.work
            if idle > min(2, percent) or not 0 < work // 2 < left:
                break
            self._control.report("local search", budget - left, budget)
            self._round(min(work, left))
            idle = 0 if 1000 * (before - self.weight) > before else idle + 1
            work *= 2
        self._dive()

    def _dive(self) -> None:
        """Rounds stay near the best tree. A graph on which they were cheap can afford fresh starts too."""
        work = min(self._network.budget(*_DIVES), self._network.budget(*_WITH_DIVES) - self._loops.work)
        if self.weight > self._bound and work > 0:
            self._control.report("local search", 0, work)
            patience = self._network.budget(_IDLE_DIVES, 0)
            self._descend(self._loops.dive(self._best.nodes, self.weight, work, patience, self._seed()))

    def _round(self, work: int) -> None:
        """Descents find far shortcuts, and annealing near ones. Its share shrinks as paths get long."""
        keys, nodes = len(self._network.terminals) + len(self._best.branches), len(self._best.nodes)
        annealing = work * 9 // 10 * min(nodes, 2 * keys) // nodes
        end = self._loops.work + work - annealing
        while self._loops.work < end and self.weight > self._bound:
            if self._root is None and self._random.random() < 0.25:
                self._start_ascent(self._random.randrange(len(self._network.terminals)))
                self._ascend(self.weight, work // 2)
            else:
                kept = [self._random.random() < 0.6 for _ in self._best.branches]
                self._descend(self._best.branches[np.array(kept, bool)], noise=60)
        # Among the promising nodes, long paths are single edges, and annealing takes the best of each tree.
        self._promising[self._best.nodes] = True
        self._anneal(np.flatnonzero(self._promising), annealing // 4)
        self._anneal(np.arange(self._network.size), annealing * 3 // 4)

    def _anneal(self, allowed: Array, work: int) -> None:
        if self.weight > self._bound:
            per_node, seed = min(2**30, self._network.budget(_ANNEALING_PER_NODE, 0)), self._seed()
            start = allowed.astype(np.int32), self._best.nodes, self.weight
            self._descend(self._loops.anneal(*start, work, per_node, seed))

    def _descend(self, branches: Numbers, noise: int = 0) -> None:
        if self.weight > self._bound and self._network.effort:
            tree = self._offer(Tree(*self._loops.descend(branches, noise, self._seed())))
            self._promising[tree.nodes] = True

    def _start_ascent(self, root: int) -> None:
        self._root = root
        self._loops.start_ascent(self._network.terminals[root])

    def _ascend(self, goal: int, work: int) -> None:
        assert self._root is not None
        try:
            finished = self._loops.ascend(goal, self._loops.work + work)
        finally:  # an ascent that the time limit cuts short still proves its bound
            if self._loops.bound > self._bound:
                sizes, nodes, depths = self._loops.moats()
                self._bound, self._moats = (
                    self._loops.bound,
                    Moats(self._root, sizes, nodes, integer_array(depths)),
                )
        if finished:
            self._root = None
            self._descend(self._offer(Tree(*self._loops.tight_tree())).branches)

    def _offer(self, tree: Tree) -> Tree:
        if tree.weight <= self.weight:
            self._best = tree
        return tree

    def _seed(self) -> int:
        return self._random.getrandbits(63)
