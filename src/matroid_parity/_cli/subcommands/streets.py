"""The subcommand for postman tours, of a graph or of a map."""

from __future__ import annotations

import warnings
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import click

from ..._base.collector import collector_paused
from ..._base.files import display_name
from ..._errors import InvalidInput
from ..inputs import Inputs
from ..printing.render import as_text, counted
from .application import Answer, Asked, application
from .degrees import counting_each_edge
from .graphs import named_nodes
from .options import output

if TYPE_CHECKING:
    from ..._formats.graph.data import GraphData
    from ..._model.integers import Array

_FIRST_WITH_STREETS = 3  # earlier certificates are for the file as a plain graph


@application(
    "postman examples/village.graphml --undirected --source 2 --gpx tour.gpx --plot tour.png",
    click.Option(["--source"], metavar="A", help="The node at which the walk starts."),
    click.Option(["--target"], metavar="B", help="The node at which it ends; by default, the source."),
    draws=True,
    outputs=[
        output("--geojson", "Save the steps as lines on a map, with the repeated ones marked."),
        output("--gpx", "Save the walk as a track, for a phone or a watch."),
    ],
)
def postman(inputs: Inputs, *, source: str | None, target: str | None) -> Asked:
    """Find the shortest walk over every street.

    FILE is a graph, or a map that OSMnx saved as GraphML. If it has a column 'required', the other streets
    may be used but need not be. One-way streets are refused, unless --undirected says to walk them both ways.

    The answer lists the steps in order, and is verified. The picture sets apart what is walked again.
    """
    from ..._applications.postman import VerifiedPostmanQuestion
    from ..._applications.shared.graph import Graph

    streets = inputs.version is None or inputs.version >= _FIRST_WITH_STREETS
    data = inputs.undirected_data(streets=streets)
    is_map = streets and data.streets
    with collector_paused():
        graph = _map(inputs, data) if is_map else counting_each_edge(inputs, data.graph)
        numbered = Graph(graph, "weight")
    required = _required(graph) if is_map and "required" in data.streets else None
    ends = _node(graph, source, "--source"), _node(graph, target, "--target")
    return Asked(VerifiedPostmanQuestion(numbered, *ends, required), partial(_show, inputs, graph))


def _map(inputs: Inputs, data: GraphData) -> Any:
    import networkx as nx

    from ..._applications.streets.graph import Arc, map_of, one_for_each_street, one_way_streets
    from ..._applications.streets.shapes import ends_of_shapes
    from ..._applications.streets.tags import flag
    from ..._formats.graph.data import has_parallel_edges
    from ..._formats.graph.directions import lists_both_ways

    streets = [Arc(u, v, None, {"weight": 1, **given}) for u, v, given in data.edges]
    if data.arcs or {"osmid", "reversed", "geometry"} & set(data.streets):
        streets = one_for_each_street(streets, directed=data.arcs)
    elif lists_both_ways([(u, v, given) for u, v, _, given in streets if not flag(given, "oneway", (u, v))]):
        warnings.warn(
            "every two-way street is listed in both directions; each such pair is one street", stacklevel=2
        )
        streets = one_for_each_street(streets, directed=False)
    if (doubt := one_way_streets(streets)) and not inputs.undirected:
        raise InvalidInput(
            f"{doubt}, and a tour that obeys one-way streets among two-way ones is NP-hard; "
            "give --undirected to walk them both ways"
        )
    nodes = {node: data.node_attributes.get(node, {}) for node in data.nodes}
    if not any("pos" in given for given in nodes.values()):
        for node, point in ends_of_shapes((u, v, given) for u, v, _, given in streets).items():
            nodes[node] = {**nodes[node], "pos": point}
    # As for any other file, edges have keys only if some are parallel.
    parallel = has_parallel_edges(((u, v, given) for u, v, _, given in streets), directed=False)
    return map_of((nx.MultiGraph if parallel else nx.Graph)(crs=data.crs), nodes.items(), streets)


def _required(graph: Any) -> Array:
    import numpy as np

    from ..._applications.streets.tags import flag

    marks = [bool(flag(given, "required", (u, v))) for u, v, given in graph.edges(data=True)]
    if not any(marks):
        warnings.warn("no street is marked as required", stacklevel=2)
    return np.array(marks, dtype=bool)


def _node(graph: Any, name: str | None, option: str) -> Any:
    named = [None] if name is None else named_nodes(graph, name)
    if len(named) != 1:
        raise InvalidInput(f"{option} takes one node; a name with a comma goes in double quotes")
    return named[0]


@collector_paused()
def _show(inputs: Inputs, graph: Any, tour: Any) -> Answer:
    from ..._applications.streets.legs import steps_of
    from ..._applications.streets.tags import name_of
    from ..._formats.routes import Route

    @cache
    def route() -> Route:
        try:
            return Route(graph, tour)
        except InvalidInput as error:
            raise InvalidInput(f"{' and '.join(map(display_name, inputs.names()))}: {error}") from None

    graph.graph["terminals"] = tour.nodes[:1] + tour.nodes[-1:]  # the picture marks no other node
    steps = steps_of(tour)
    repeated, between = steps.total(steps.repeated), steps.total(~steps.repeated & ~steps.required)
    lengths = f"total length {as_text(tour.weight)}, of which {as_text(repeated)} is repeated"
    if not steps.required.all():
        lengths += f" and {as_text(between)} more is not required"
    header: tuple[str, ...] = ("step", "source", "target", "weight")
    columns = [range(1, len(tour.edges) + 1), tour.nodes[:-1], tour.nodes[1:], steps.lengths()]
    if any(names := [name_of(graph.get_edge_data(*edge)) or "" for edge in tour.edges]):
        header, columns = (*header, "street"), [*columns, names]
    return Answer(
        tour,
        f"shortest postman tour of {counted(len(tour.edges), 'step')}, weight {as_text(tour.weight)}",
        {"weight": tour.weight, "nodes": tour.nodes, "edges": tour.edges, "repeated": repeated},
        header,
        list(zip(*columns, strict=True)),
        graph,
        notes=[f"{lengths}; the walk and its proof are verified"],
        files={"geojson": lambda _: route().geojson(), "gpx": lambda _: route().gpx()},
    )
