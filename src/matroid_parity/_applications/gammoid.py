"""Gammoid parity: pairs of nodes that disjoint paths reach from a set of sources."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from .._base.control import Control
from .._certificate.solution import Solution
from .shared.arguments import as_sequence, as_two, listed_weights
from .shared.checks import chosen_nodes, chosen_numbers, demand, demand_weight, distinct
from .shared.graph import Graph, Node
from .shared.lines import Lines
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class LinkedPairs(Result):
    """The numbers of the chosen pairs, and their total weight.

    `paths[2 * i]` and `paths[2 * i + 1]` list the nodes from a source to each node of pair `lines[i]`.
    """

    lines: tuple[int, ...]
    paths: tuple[tuple[Node, ...], ...]
    weight: Number


def max_weight_linked_pairs(
    D: Any,
    sources: Iterable[Node],
    pairs: Iterable[Any],
    weights: Iterable[Any] | None = None,
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> LinkedPairs:
    """The heaviest pairs of nodes of `D` such that node-disjoint paths lead from `sources` to all of them.

    A source reaches itself by a path of one node. The edges of an undirected graph lead both ways.
    """
    control = Control(time_limit, progress)
    return LinkedPairsQuestion(D, sources, pairs, weights).solve(control)


class LinkedPairsQuestion(Question[LinkedPairs]):
    def __init__(self, D: Any, sources: Any, pairs: Any, weights: Any) -> None:
        self.graph = graph = Graph(D, allow_directed=True)
        self.sources = graph.numbers(sources, "source")
        self.targets = [
            graph.number(node, f"in pair {line},")
            for line, pair in enumerate(as_sequence(pairs, "pairs"))
            for node in as_two(pair, f"pair {line}", "nodes")
        ]
        self.weights = listed_weights(weights, len(self.targets) // 2, "pair")
        arcs = [(u, v) for u, v in graph.ends() if u != v]
        self.arcs = list(dict.fromkeys(arcs if graph.directed else arcs + [(v, u) for u, v in arcs]))

    def pose(self, control: Control) -> Posed:
        """The rows are matched in twos, and the pairs are the first lines.

        An unused node matches its entry to its exit, and a chosen pair matches the exits of its nodes. From
        the entries that this leaves, arcs chain back to the entries of sources.
        """
        lines = Lines(2 * len(self.graph.nodes))
        entries, exits = np.arange(lines.rows).reshape(-1, 2).T
        costs = [-gain for gain in self.weights.exact]
        lines.add_many(exits[self.targets[::2]], exits[self.targets[1::2]], costs)
        lines.add_many(entries, exits)
        arc_lines = lines.add_many(exits[[u for u, _ in self.arcs]], entries[[v for _, v in self.arcs]])
        lines.slack(entries[self.sources].tolist())
        return lines.cheapest_base(dict(zip(arc_lines, self.arcs, strict=True)))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> LinkedPairs:
        previous = {v: u for u, v in posed.meant_by(solution)}
        chosen = tuple(line for line in solution.lines if 2 * line < len(self.targets))
        ends = (self.targets[2 * pair + side] for pair in chosen for side in (0, 1))
        paths = tuple(_path_to(end, previous, self.graph) for end in ends)
        return LinkedPairs(posed.problem, solution, chosen, paths, self.weights.total(chosen))

    def check(self, result: LinkedPairs, optimum: Fraction, control: Control) -> None:
        chosen = chosen_numbers(result.lines, len(self.targets) // 2, "pair")
        paths = [chosen_nodes(self.graph, path) for path in result.paths]
        wanted = [node for pair in chosen for node in self.targets[2 * pair : 2 * pair + 2]]
        demand([path[-1] for path in paths] == wanted, "the paths do not end at the nodes of the pairs")
        demand({path[0] for path in paths} <= set(self.sources), "a path does not start at a source")
        demand({arc for path in paths for arc in pairwise(path)} <= set(self.arcs), "a path leaves the edges")
        demand(distinct(node for path in paths for node in path), "two paths share a node")
        demand_weight(result.weight, self.weights, chosen, -optimum)


def _path_to(target: int, previous: dict[int, int], graph: Graph) -> tuple[Node, ...]:
    path = [target]
    while path[-1] in previous:
        path.append(previous[path[-1]])
    return tuple(graph.nodes[node] for node in reversed(path))
