"""Spanning trees of hypergraphs whose edges have two or three nodes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any, Self

import numpy as np

from .._base.control import Control
from .._certificate.records import Objective
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.entries import object_array
from .._model.integers import Array
from .._model.numbers import describe
from .._model.sparse import starts_of
from .._model.weights import Weights
from .shared.arguments import NodeNumbers, as_list, as_sequence, listed_weights
from .shared.checks import chosen_numbers, demand, demand_weight, is_forest
from .shared.forests import disconnection, tree_rows
from .shared.graph import Node
from .shared.hyperforests import hubs_of, hyperforest_lines
from .shared.items import Numbered
from .shared.question import Posed
from .shared.result import Number, OnProgress, Result
from .shared.rules import Changeable, changed_weights, some_weights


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
    require: Iterable[int] = (),
    forbid: Iterable[int] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Hypertree:
    """The lightest hyperedges, of 2 or 3 nodes each, that join all nodes without a cycle.

    The tree spans the nodes of all hyperedges, and any further `nodes`. A node repeated in a hyperedge
    counts once. Weights may have any sign. The tree holds the hyperedges whose numbers are in `require`, and
    none in `forbid`. Raises `Infeasible` if there is no such tree.
    """
    control = Control(time_limit, progress)
    return HypertreeQuestion(hyperedges, weights, nodes).with_rules(require, forbid).solve(control)


class HypertreeQuestion(Changeable[Hypertree]):
    def __init__(self, hyperedges: Any, weights: Any, nodes: Any = ()) -> None:
        self.nodes = NodeNumbers(nodes)
        self.members = _members(as_sequence(hyperedges, "hyperedges"), self.nodes)
        self.weights = listed_weights(weights, len(self.members), "hyperedge")
        # Any hubs will do, so new weights keep them.
        self.hubs: Array | None = hubs_of(len(self.nodes), self.members, self.weights.array)

    def as_of(self, version: int) -> Self:
        return self if version >= 3 else self.but(hubs=None)

    def items(self) -> Numbered:
        return Numbered(len(self.members), "hyperedge")

    def goal(self) -> Objective:
        return Objective()

    def weights_of(self, numbers: Sequence[int]) -> Weights:
        return some_weights(self.weights, numbers)

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        return self.but(weights=changed_weights(self.weights, changes))

    def reposes(self) -> bool:
        return True

    def again(self, earlier: Hypertree, control: Control) -> Hypertree:
        posed = self.ruled(self.pose(control))
        start = earlier.solution.certificate if posed.takes(earlier.problem) else None
        return self.answer(posed, self.search(posed, control, start), control)

    def pose(self, control: Control) -> Posed:
        """A triple is one line, but a smaller hyperedge is two or none, so its rule changes the hypergraph.

        If forbidden, it shrinks to one node. If required, it gains a node that nothing else reaches.
        """
        members = self.members.copy()
        forbidden, required = map(self._smaller, (self.rules.forbid, self.rules.require))
        members[forbidden] = members[forbidden, :1]
        members[required, 1] = members[required, 2]
        loops = members[required, 0] == members[required, 2]  # these leave their new node out of reach
        added = len(self.nodes) + np.arange(len(required))
        members[required[~loops], 2] = added[~loops]
        rows = tree_rows(len(self.nodes) + len(required))
        weights = object_array(self.weights.exact)
        lines, hyperedge_of = hyperforest_lines(members, weights, rows, self.hubs, self.rules.require)
        return lines.cheapest_base(hyperedge_of)

    def ruled(self, posed: Posed) -> Posed:
        if not self.rules:
            return posed
        line_of = {edge: line for line, edge in posed.meaning.items()}
        require, forbid = (
            tuple(line_of[edge] for edge in edges if edge in line_of)
            for edges in (self.rules.require, self.rules.forbid)
        )
        return posed._replace(objective=Objective(require=require, forbid=forbid))

    def _smaller(self, hyperedges: Iterable[int]) -> Array:
        """Those that are not triples, ascending."""
        numbers = np.array(sorted(hyperedges), dtype=np.int64)
        a, b, c = self.members[numbers].T
        smaller: Array = numbers[(a == b) | (b == c)]
        return smaller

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
