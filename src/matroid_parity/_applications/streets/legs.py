"""The steps of a tour, with what a map says of each."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._errors import InvalidInput
from ..._model.integers import Array
from ..._model.numbers import Number, describe
from ..._model.weights import Weights
from ..postman import PostmanQuestion, PostmanTour
from ..shared.checks import edge_numbers
from ..shared.result import origin_of
from .shapes import Point, Shape, course, is_blank, shape_of
from .tags import name_of


class Steps(NamedTuple):
    """By step: the number of its edge, whether that is required, and whether it was walked before."""

    edges: Array
    required: Array
    repeated: Array
    weights: Weights  # by edge

    def lengths(self) -> list[Number]:
        return list(map(self.weights.given.__getitem__, self.edges.tolist()))

    def total(self, marks: Array) -> Number:
        return self.weights.total(self.edges[marks])


def steps_of(tour: Any) -> Steps:
    origin = origin_of(tour.problem) if isinstance(tour, PostmanTour) else None
    if origin is None or not isinstance(question := origin.question, PostmanQuestion):
        raise InvalidInput(f"expected a tour from shortest_postman_tour, not {type(tour).__name__}")
    edges = np.array(edge_numbers(question.graph, tour.edges), dtype=np.int64)
    repeated = np.ones(len(edges), dtype=bool)
    repeated[np.unique(edges, return_index=True)[1]] = False
    return Steps(edges, question.required[edges], repeated, question.graph.weights)


def legs_of(
    graph: Any, tour: Any, point_of: Callable[[Hashable], Point]
) -> Iterator[tuple[Shape, str | None]]:
    """By step: its points in the direction walked, and the name of its street."""
    for edge in tour.edges:
        attributes = graph.get_edge_data(*edge) if len(edge) == 2 + graph.is_multigraph() else None
        if attributes is None:
            raise InvalidInput(
                f"the tour's edge {describe(edge)} is not in the graph; pass the one it is for"
            )
        if not (shape := shape_of(attributes)) and not is_blank(geometry := attributes.get("geometry")):
            raise InvalidInput(
                f"the geometry of edge {describe(edge)} must be one line of at least two points, "
                f"such as 'LINESTRING (11.5 48.1, 11.6 48.2)', not {describe(geometry)}"
            )
        yield course(point_of(edge[0]), shape, point_of(edge[1])), name_of(attributes)
