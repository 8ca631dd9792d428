"""Graphic matroid parity: trees and forests whose edges come in pairs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._model.arguments import checked_size
from .._model.weights import Weights
from .shared.arguments import NodeNumbers, as_sequence, as_two, listed_weights
from .shared.checks import chosen_numbers, demand, demand_weight, is_forest
from .shared.forests import disconnection, tree_rows
from .shared.graph import Node
from .shared.items import Numbered
from .shared.lines import Lines, Size
from .shared.question import Posed
from .shared.result import Number, OnProgress, Result
from .shared.rules import Changeable, changed_weights, some_weights


@dataclass(frozen=True)
class ForestOfPairs(Result):
    """The numbers of the chosen pairs, whose edges hold no cycle, and their total weight."""

    lines: tuple[int, ...]
    weight: Number


def min_spanning_tree_of_pairs(
    pairs: Iterable[Any],
    weights: Iterable[Any] | None = None,
    *,
    nodes: Iterable[Node] = (),
    require: Iterable[int] = (),
    forbid: Iterable[int] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> ForestOfPairs:
    """The lightest choice of pairs ((u, v), (x, y)) whose edges form a spanning tree.

    The tree spans the ends of all edges, and any further `nodes`. It holds the pairs whose numbers are in
    `require`, and none in `forbid`. Raises `Infeasible` if there is no such tree.
    """
    control = Control(time_limit, progress)
    return PairsQuestion(pairs, weights, Objective(), nodes).with_rules(require, forbid).solve(control)


def max_weight_forest_of_pairs(
    pairs: Iterable[Any],
    weights: Iterable[Any] | None = None,
    *,
    size: Size = None,
    require: Iterable[int] = (),
    forbid: Iterable[int] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> ForestOfPairs:
    """The heaviest choice of pairs ((u, v), (x, y)) whose edges hold no cycle.

    It has any number of pairs, exactly `size`, or with `size="max"` as many as possible. `require` and
    `forbid` are as in `min_spanning_tree_of_pairs`.
    """
    control = Control(time_limit, progress)
    question = PairsQuestion(pairs, weights, Objective(True, checked_size(size)))
    return question.with_rules(require, forbid).solve(control)


class PairsQuestion(Changeable[ForestOfPairs]):
    def __init__(self, pairs: Any, weights: Any, objective: Objective, nodes: Any = ()) -> None:
        self.nodes = NodeNumbers(nodes)
        self.edges = [
            self.nodes.edge(edge, f"an edge of pair {line}")
            for line, pair in enumerate(as_sequence(pairs, "pairs"))
            for edge in as_two(pair, f"pair {line}", "edges")
        ]
        self.weights = listed_weights(weights, len(self.edges) // 2, "pair")
        self.objective = objective

    def items(self) -> Numbered:
        return Numbered(len(self.weights), "pair")

    def goal(self) -> Objective:
        return self.objective

    def listed(self, result: ForestOfPairs) -> Sequence[int]:
        return result.lines

    def by_lines(self) -> bool:
        return True

    def weights_of(self, numbers: Sequence[int]) -> Weights:
        return some_weights(self.weights, numbers)

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        return self.but(weights=changed_weights(self.weights, changes))

    def of_size(self, size: int) -> Self:
        return self.but(objective=Objective(self.objective.maximize, size))

    def pose(self, control: Control) -> Posed:
        rows, count = tree_rows(len(self.nodes))
        lines = Lines(count)
        lines.add(lines.sums([(rows[u], rows[v]) for u, v in self.edges]), self.weights.given)
        return Posed(lines.problem(), self.objective, spanning=self.objective.size == "base")

    def decode(self, posed: Posed, solution: Solution, control: Control) -> ForestOfPairs:
        return ForestOfPairs(posed.problem, solution, solution.lines, solution.weight)

    def check(self, result: ForestOfPairs, optimum: Fraction, control: Control) -> None:
        chosen = chosen_numbers(result.lines, len(self.edges) // 2, "pair")
        edges = [self.edges[2 * pair + side] for pair in chosen for side in (0, 1)]
        demand(is_forest(edges), "the edges of its pairs hold a cycle")
        if self.objective.size == "base":
            demand(len(edges) >= len(self.nodes) - 1, "its pairs do not join all nodes")
        elif self.objective.size != "any":
            demand(len(chosen) == len(result.solution.lines), "it has the wrong number of pairs")
        demand_weight(result.weight, self.weights, chosen, optimum)

    def obstacle(self) -> str:
        if self.objective.size != "base":
            return f"no forest is made of {self.objective.size} pairs"
        needed = len(self.nodes) - 1
        parity = f"it would have {needed} edges, an odd number" if needed % 2 else None
        cause = disconnection(self.nodes, self.edges) or parity
        return (
            f"no spanning tree is made of pairs: {cause or 'every choice that joins all nodes has a cycle'}"
        )
