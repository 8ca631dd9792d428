"""Pinning a framework of bars and joints in the plane (Lovász; for generic positions, Fekete)."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from .._base.control import Control
from .._certificate.solution import Solution
from .._errors import InvalidInput
from .._model.entries import columns_from_entries, object_array
from .._model.numbers import describe, exact_value, is_finite, plain_number
from .._model.weights import Weights
from .shared.arguments import as_sequence, as_two
from .shared.checks import chosen_nodes, demand, demand_weight
from .shared.forests import Ends
from .shared.graph import Graph, Node
from .shared.lines import Exact, Lines
from .shared.pebbles import independent_bars
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result
from .shared.rigidity import is_rigid


@dataclass(frozen=True)
class PinningSet(Result):
    """The joints to pin, and their total weight."""

    nodes: tuple[Node, ...]
    weight: Number


def min_pinning_set(
    G: Any,
    positions: Mapping[Any, Any] | str | None = None,
    weight: Hashable | None = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> PinningSet:
    """The lightest set of joints whose pinning leaves a planar framework no infinitesimal motion.

    The nodes of the undirected graph `G` are the joints, and its edges the bars. `positions` maps each
    node to an exact (x, y), or names the node attribute that holds it; None means generic positions.
    `weight` is a node attribute; a missing one is 1.
    """
    control = Control(time_limit, progress)
    return pinning_question(G, positions, weight).solve(control)


def pinning_question(G: Any, positions: Any, weight: Hashable | None = "weight") -> Question[PinningSet]:
    graph = Graph(G)
    costs = graph.node_weights(G, weight)
    bars = list(dict.fromkeys((min(u, v), max(u, v)) for u, v in graph.ends() if u != v))
    if positions is None:
        return _Generic(graph, costs, bars)
    if isinstance(positions, str):
        positions = dict(G.nodes(data=positions))
    return _Placed(graph, costs, bars, _points(graph, positions))


@dataclass(frozen=True)
class _Framework(Question[PinningSet]):
    graph: Graph
    costs: Weights
    bars: list[Ends]

    def _result(self, posed: Posed, solution: Solution, pinned: list[int]) -> PinningSet:
        nodes = tuple(self.graph.nodes[joint] for joint in pinned)
        return PinningSet(posed.problem, solution, nodes, self.costs.total(pinned))


@dataclass(frozen=True)
class _Placed(_Framework):
    """Joints may stay free together exactly if their columns of the rigidity matrix are independent."""

    points: list[list[Exact]]

    def pose(self, control: Control) -> Posed:
        points = object_array([x for point in self.points for x in point]).reshape(-1, 2)
        ends = np.array(self.bars, dtype=np.int64).reshape(-1, 2)
        columns, differences = 2 * ends[..., None] + [0, 1], points[ends] - points[ends[:, ::-1]]
        shape, rows = (len(ends), points.size), np.arange(len(ends)).repeat(4)
        lines = Lines(len(ends), field="Q")
        vectors = lines.define(columns_from_entries(shape, rows, columns.ravel(), differences.ravel()))
        lines.add(vectors, self.costs.exact)
        return lines.heaviest_set()

    def decode(self, posed: Posed, solution: Solution, control: Control) -> PinningSet:
        return self._result(posed, solution, sorted(set(range(len(self.points))).difference(solution.lines)))

    def check(self, result: PinningSet, optimum: Fraction, control: Control) -> None:
        """The verifier has shown that the columns of the solution's joints are independent."""
        pinned = chosen_nodes(self.graph, result.nodes)
        held = {*pinned, *result.solution.lines}
        demand(len(held) == len(self.points), "a joint is neither pinned nor proved to stay in place")
        demand_weight(result.weight, self.costs, pinned, sum(self.costs.exact) - optimum)


class _Generic(_Framework):
    """Joints may stay free together exactly if each can be given two of the independent bars at it.

    Each of a joint's two freedoms is matched to a bar, or else the joint is pinned and they are matched to
    each other. A reward above all costs for each freedom makes the heaviest matching cover them all.
    """

    def _reward(self) -> Exact:
        return 1 + sum(max(cost, -cost) for cost in self.costs.exact)

    def pose(self, control: Control) -> Posed:
        costs, reward = self.costs.exact, self._reward()
        ends = np.array(independent_bars(len(costs), self.bars, control), dtype=np.int64).reshape(-1, 2)
        lines = Lines(2 * len(costs))
        freedoms = np.arange(lines.rows).reshape(-1, 2).T
        pins = lines.add_many(freedoms[0], freedoms[1], [2 * reward - cost for cost in costs])
        bar_rows = lines.add_rows(len(ends))
        for freedom, joints in product(freedoms, ends.T):
            lines.add_many(freedom[joints], bar_rows, [reward] * len(ends))
        return lines.heaviest_set(meaning=pins)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> PinningSet:
        return self._result(posed, solution, posed.meant_by(solution))

    def check(self, result: PinningSet, optimum: Fraction, control: Control) -> None:
        """Two pins or more act as one rigid body, and with that body the framework must be rigid."""
        count, pinned = len(self.graph.nodes), chosen_nodes(self.graph, result.nodes)
        if len(pinned) < count:
            body = [(u, v) for place, v in enumerate(pinned) for u in pinned[: min(place, 2)]]
            rigid = len(pinned) >= 2 and is_rigid(count, body + self.bars, control)
            demand(rigid, "the pinned framework can move")
        demand_weight(result.weight, self.costs, pinned, 2 * count * self._reward() - optimum)


def _points(graph: Graph, positions: Any) -> list[list[Exact]]:
    if not isinstance(positions, Mapping):
        raise InvalidInput(
            f"positions must map nodes to (x, y), or name a node attribute, not {describe(positions)}"
        )
    points = []
    for number, node in enumerate(graph.nodes):
        name = graph.node_name(number)
        if positions.get(node) is None:
            raise InvalidInput(f"{name} has no position")
        where = f"the position of {name}"
        point = as_two(as_sequence(positions[node], where), where, "coordinates")
        points.append([_coordinate(value, where) for value in point])
    return points


def _coordinate(value: object, where: str) -> Exact:
    number = plain_number(value, where)
    if number is None or not is_finite(number):
        raise InvalidInput(f"{where} must be two finite numbers, but has {describe(value)}")
    return exact_value(number)
