"""Feedback vertex sets of graphs with degrees up to 3: nodes whose edges span the cycle space."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.control import Control
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .shared.checks import chosen_nodes, demand, demand_weight, is_forest
from .shared.cycles import cycle_space
from .shared.forests import cheapest_forest
from .shared.graph import Graph, Node
from .shared.lines import Lines
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class FeedbackSet(Result):
    """Nodes that meet every cycle, and their total weight."""

    nodes: tuple[Node, ...]
    weight: Number


def min_feedback_vertex_set(
    G: Any,
    weight: Hashable | None = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> FeedbackSet:
    """The lightest set of nodes that meets every cycle of the undirected graph `G`.

    No degree may exceed 3, and a loop counts twice. `weight` is a node attribute; a missing one is 1.
    Every node of negative weight is in the set.
    """
    control = Control(time_limit, progress)
    return FeedbackQuestion(G, weight).solve(control)


class FeedbackQuestion(Question[FeedbackSet]):
    def __init__(self, G: Any, weight: Hashable | None = "weight") -> None:
        self.graph = Graph(G)
        _refuse_high_degrees(self.graph)
        self.weights = self.graph.node_weights(G, weight)

    def pose(self, control: Control) -> Posed:
        costs = [max(cost, 0) for cost in self.weights.exact]
        ends = self.graph.ends()
        space = cycle_space(len(self.graph.nodes), ends, control)

        # The vectors at a node sum to zero, so two of them span all that deleting it achieves.
        lines = Lines(space.vectors.rows)
        vectors = lines.define(space.vectors)
        nodes = [node for node, edges in enumerate(space.useful) if len(edges) >= 2]
        pairs = vectors[[edge for node in nodes for edge in space.useful[node][:2]]]
        node_of = dict(zip(lines.add(pairs, [costs[node] for node in nodes]), nodes, strict=True))
        # An edge alone costs its cheaper end. A cheapest basis of them is what a dearest forest leaves out.
        payer = [min(pair, key=costs.__getitem__) for pair in ends]
        forest = set(cheapest_forest(len(self.graph.nodes), ends, [-costs[node] for node in payer]))
        alone = [edge for edge in range(len(ends)) if edge not in forest]
        singles = lines.singles(vectors[alone], [costs[payer[edge]] for edge in alone])
        node_of.update({line: payer[alone[single]] for line, single in singles.items()})
        return lines.cheapest_base(node_of)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> FeedbackSet:
        needed = set(posed.meant_by(solution))
        chosen = [node for node, cost in enumerate(self.weights.exact) if node in needed or cost < 0]
        nodes = tuple(self.graph.nodes[node] for node in chosen)
        return FeedbackSet(posed.problem, solution, nodes, self.weights.total(chosen))

    def check(self, result: FeedbackSet, optimum: Fraction, control: Control) -> None:
        chosen = chosen_nodes(self.graph, result.nodes)
        demand(is_forest(filter(set(chosen).isdisjoint, self.graph.ends())), "a cycle misses its nodes")
        gain = sum(cost for cost in self.weights.exact if cost < 0)  # the lines count these as 0
        demand_weight(result.weight, self.weights, chosen, optimum + gain)


def _refuse_high_degrees(graph: Graph) -> None:
    degrees = np.bincount(np.concatenate((graph.tails, graph.heads)), minlength=1)
    node = int(degrees.argmax())
    if degrees[node] > 3:
        raise InvalidInput(
            f"{graph.node_name(node)} has degree {degrees[node]}; a feedback vertex set needs degrees up to 3"
        )
