"""The subcommand for matching. It builds no networkx graph for a table or for points."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import matroid_parity as mp

from ..._errors import InvalidInput
from ..inputs import Inputs
from .application import Answer, Asked, application
from .graphs import edge_answer
from .options import flag, size

if TYPE_CHECKING:
    from ..._applications.matching.graphs import Size
    from ..._formats.graph.arrays import EdgeArrays, Points
    from ..._formats.graph.data import GraphData

_DRAWN_EDGES = 100_000  # of a larger table, the picture gets only those that are chosen


@application(
    "matching examples/partners.csv --perfect",
    flag("--perfect", "Find the lightest matching that meets every node."),
    flag("--minimize", "Find the lightest matching, by default of those with the most edges."),
    size("The number of edges: exactly K, the most, or any."),
    flag("--max-cardinality", "The same as --size max."),
    draws=True,
    changeable=True,
)
def matching(inputs: Inputs, *, perfect: bool, minimize: bool, size: Any, max_cardinality: bool) -> Asked:
    """Find the heaviest matching, or the lightest.

    A matching is a set of edges that share no node. FILE is a graph, a table of weights, or points. A
    missing weight is 1.
    """
    from ..._applications.matching.graphs import MatchingQuestion
    from ..._applications.shared.graph import Graph

    sizes = {
        "--perfect": perfect and "perfect",
        "--max-cardinality": max_cardinality and "max",
        "--size": size,
    }
    given = [option for option, value in sizes.items() if value is not False and value is not None]
    if len(given) > 1:
        raise InvalidInput(f"{given[0]} and {given[1]} ask different questions; choose one")
    wanted: Any = sizes[given[0]] if given else "max" if minimize else "any"
    maximize = not (minimize or perfect)
    kind = {"perfect": " perfect", "max": " largest"}.get(wanted, "")
    what = f"{'maximum' if maximize else 'minimum'}-weight{kind} matching"

    data = inputs.undirected_data()
    if data.points is not None and not maximize and wanted != "any":
        return _of_points(data, data.points, wanted, what)
    if data.arrays is not None and not inputs.undirected:  # parallel edges would need keys
        return _of_table(data, data.arrays, maximize, wanted, what)
    question = MatchingQuestion(Graph(data.graph, "weight"), maximize, wanted)
    return Asked(question, partial(edge_answer, data.graph, what=what))


def _of_table(data: GraphData, arrays: EdgeArrays, maximize: bool, wanted: Size, what: str) -> Asked:
    from ..._applications.matching.graphs import MatchingQuestion
    from ..._applications.shared.graph import Graph

    graph = Graph.of_arrays(list(data.nodes), arrays.tails, arrays.heads, arrays.all_weights())

    def show(result: mp.Matching) -> Answer:
        return _answer(data, result, arrays.weights(result.solution.lines), what)

    return Asked(MatchingQuestion(graph, maximize, wanted), show)


def _of_points(data: GraphData, points: Points, wanted: Size, what: str) -> Asked:
    import numpy as np

    from ..._applications.matching.points import points_question
    from ..._applications.matching.space import checked_space

    space = checked_space(points.coordinates, "haversine" if points.geographic else "euclidean")
    count = wanted if isinstance(wanted, int) else (len(space) + 1) // 2 if wanted == "perfect" else None

    def show(result: mp.Matching) -> Answer:
        number_of = {node: number for number, node in enumerate(data.nodes)}
        pairs = np.array([(number_of[u], number_of[v]) for u, v in result.edges])
        return _answer(data, result, space.of_pairs(*pairs.reshape(-1, 2).T).tolist(), what)

    return Asked(points_question(space, data.nodes, count), show)


def _answer(data: GraphData, result: mp.Matching, weights: list[Any], what: str) -> Answer:
    def drawn() -> Any:
        chosen: list[Any] = [(u, v, {}) for u, v in result.edges]
        return (data if len(data.edges) <= _DRAWN_EDGES else replace(data, edges=chosen)).graph

    return edge_answer(drawn, result, what, weights)
