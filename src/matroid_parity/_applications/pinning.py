"""Pinning a framework of bars and joints in the plane (Lovász; for generic positions, Fekete)."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .._base.control import Control
from .._errors import InvalidInput
from .._model.numbers import describe, exact_value, is_finite, plain_number
from .shared.arguments import as_sequence, as_two
from .shared.forests import Ends
from .shared.graph import Graph, Node
from .shared.lines import Exact, Lines
from .shared.pebbles import independent_bars
from .shared.result import Number, OnProgress, Result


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
    graph = Graph(G)
    costs = graph.node_weights(weight)
    bars = list(dict.fromkeys((min(u, v), max(u, v)) for u, v in graph.ends() if u != v))
    if positions is None:
        solved, pinned = _pin_generic(bars, costs.exact, control)
    else:
        solved, pinned = _pin_placed(bars, costs.exact, _points(graph, positions), control)
    nodes = tuple(graph.nodes[joint] for joint in pinned)
    return PinningSet(solved.problem, solved.solution, nodes, costs.total(pinned))


def _pin_placed(
    bars: list[Ends], costs: Sequence[Exact], points: list[list[Exact]], control: Control
) -> tuple[Result, list[int]]:
    """Joints may stay free together exactly if their columns of the rigidity matrix are independent."""
    columns: list[tuple[dict[int, Exact], dict[int, Exact]]] = [({}, {}) for _ in points]
    for row, (u, v) in enumerate(bars):
        for axis in (0, 1):
            difference = points[u][axis] - points[v][axis]
            columns[u][axis][row], columns[v][axis][row] = difference, -difference
    lines = Lines(len(bars), field="Q")
    for (along_x, along_y), cost in zip(columns, costs, strict=True):
        lines.add(along_x, along_y, cost)
    solved = lines.heaviest_set(control)
    return solved, sorted(set(range(len(points))).difference(solved.solution.lines))


def _pin_generic(bars: list[Ends], costs: Sequence[Exact], control: Control) -> tuple[Result, list[int]]:
    """Joints may stay free together exactly if each can be given two of the independent bars at it.

    Each of a joint's two freedoms is matched to a bar, or else the joint is pinned and they are matched to
    each other. A reward above all costs for each freedom makes the heaviest matching cover them all.
    """
    ends = np.array(independent_bars(len(costs), bars, control), dtype=np.int64).reshape(-1, 2)
    lines = Lines(2 * len(costs))
    freedoms = np.arange(lines.rows).reshape(-1, 2).T
    reward = 1 + sum(max(cost, -cost) for cost in costs)
    pins = lines.add_many(freedoms[0], freedoms[1], [2 * reward - cost for cost in costs])
    bar_rows = lines.add_rows(len(ends))
    for freedom, joints in product(freedoms, ends.T):
        lines.add_many(freedom[joints], bar_rows, [reward] * len(ends))
    solved = lines.heaviest_set(control)
    return solved, [line for line in solved.solution.lines if line in pins]


def _points(graph: Graph, positions: Any) -> list[list[Exact]]:
    if isinstance(positions, str):
        positions = dict(graph.source.nodes(data=positions))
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
