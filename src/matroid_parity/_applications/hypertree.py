"""Spanning trees of hypergraphs whose edges have two or three nodes."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any

import numpy as np

from .._base.control import Control
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.entries import object_array
from .._model.integers import Array
from .._model.numbers import describe
from .._model.sparse import starts_of
from .shared.arguments import NodeNumbers, as_list, as_sequence, listed_weights
from .shared.checks import chosen_numbers, demand, demand_weight, is_forest
from .shared.forests import disconnection, hyperforest_lines, tree_rows
from .shared.graph import Node
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class Hypertree(Result):
    """The numbers of the chosen hyperedges, and their total weight."""

    edges: tuple[int, ...]
    weight: Number


def min_spanning_hypertree(
    hyperedges: Iterable[Iterable[Node]],
    weights: Iterable[Any] | None = None,
    *,
    nodes: Iterable[Node] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Hypertree:
    """The lightest hyperedges, of 2 or 3 nodes each, that join all nodes without a cycle.

    The tree spans the nodes of all hyperedges, and any further `nodes`. A node repeated in a hyperedge
    counts once. Weights may have any sign. Raises `Infeasible` if there is no such tree.
    """
    control = Control(time_limit, progress)
    return HypertreeQuestion(hyperedges, weights, nodes).solve(control)


class HypertreeQuestion(Question[Hypertree]):
    def __init__(self, hyperedges: Any, weights: Any, nodes: Any = ()) -> None:
        self.nodes = NodeNumbers(nodes)
        self.members = _members(as_sequence(hyperedges, "hyperedges"), self.nodes)
        self.weights = listed_weights(weights, len(self.members), "hyperedge")

    def pose(self, control: Control) -> Posed:
        weights = object_array(self.weights.exact)
        lines, hyperedge_of = hyperforest_lines(self.members, weights, tree_rows(len(self.nodes)))
        return lines.cheapest_base(hyperedge_of)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Hypertree:
        chosen = sorted(posed.meant_by(solution))
        return Hypertree(posed.problem, solution, tuple(chosen), self.weights.total(chosen))

    def check(self, result: Hypertree, optimum: Fraction, control: Control) -> None:
        chosen = chosen_numbers(result.edges, len(self.members), "hyperedge")
        members = [set(edge) for edge in self.members[chosen].tolist()]
        demand(all(len(edge) > 1 for edge in members), "a hyperedge is a loop")
        links = [link for edge in members for link in pairwise(edge)]
        demand(is_forest(links), "the hyperedges hold a cycle")
        demand(len(links) >= len(self.nodes) - 1, "the hyperedges do not join all nodes")
        demand_weight(result.weight, self.weights, chosen, optimum)

    def obstacle(self) -> str:
        count, members = len(self.nodes), self.members.tolist()
        cause = disconnection(self.nodes, (link for edge in members for link in pairwise(edge)))
        if cause is None and count % 2 == 0 and all(len(set(edge)) != 2 for edge in members):
            cause = f"a tree of triples has an odd number of nodes, and here there are {count}"
        return f"no spanning hypertree: {cause or 'every choice that joins all nodes has a cycle'}"


def _members(hyperedges: list[Any], numbers: NodeNumbers) -> Array:
    """Three ascending node numbers for each hyperedge. A smaller one has a repeat."""
    if set(map(type, hyperedges)) <= {list, tuple} and set(map(len, hyperedges)) <= {2, 3}:
        with suppress(TypeError):  # the slow way names the fault
            nodes = np.array(numbers.numbers(chain.from_iterable(hyperedges)), dtype=np.int64)
            starts = starts_of(np.fromiter(map(len, hyperedges), np.int64))
            return np.sort(nodes[np.column_stack([starts[:-1], starts[:-1] + 1, starts[1:] - 1])])
    checked = [_checked(edge, f"hyperedge {number}", numbers) for number, edge in enumerate(hyperedges)]
    return np.sort([(edge[0], edge[1], edge[-1]) for edge in checked])


def _checked(hyperedge: Any, where: str, numbers: NodeNumbers) -> list[int]:
    given = as_list(hyperedge, where)
    if len(given) not in (2, 3):
        raise InvalidInput(f"{where} must have 2 or 3 nodes, not {len(given)}: {describe(given)}")
    return [numbers.number(node, where) for node in given]
