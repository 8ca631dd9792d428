"""A tour on a map, as GeoJSON (RFC 7946) or as a track in GPX 1.1."""

from __future__ import annotations

import json
import math
from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from html import escape
from itertools import pairwise
from typing import Any

from .._applications.shared.arguments import warn_caller
from .._applications.streets.legs import legs_of, steps_of
from .._applications.streets.shapes import Point, Shape, in_degrees, is_blank, position_of
from .._base.collector import collector_paused
from .._base.files import FilePath, write_atomically
from .._base.text import printable
from .._errors import InvalidInput
from .._model.numbers import describe, is_instance, is_integer

_NEED = "GeoJSON and GPX need longitudes and latitudes"
_UNPROJECT = "use the map as it was before it was projected, or osmnx.project_graph(G, to_latlong=True)"


def write_geojson(G: Any, tour: Any, path: FilePath) -> None:
    """Save a postman tour of the map `G` as GeoJSON, with a line for each step, in the direction walked.

    Each has the properties "step", "source", "target", "name", "length", "required" and "repeated". The
    nodes of `G` need "x" and "y", or "pos", in degrees of longitude and latitude. An edge may have a
    "geometry" and a "name".

    Raises:
        InvalidInput: The coordinates are missing or projected, or the file cannot be written.
    """
    write_atomically(path, Route(G, tour).geojson())


def write_gpx(G: Any, tour: Any, path: FilePath) -> None:
    """Save a postman tour of the map `G` as one unbroken GPX track. `G` is as for `write_geojson`.

    The point at which the tour turns into a street has that street's name.
    """
    write_atomically(path, Route(G, tour).gpx())


class Route:
    """A tour's points in degrees, checked, and the names of its streets."""

    @collector_paused()
    def __init__(self, graph: Any, tour: Any) -> None:
        if not is_instance(graph, "networkx", "Graph") or graph.is_directed():
            raise InvalidInput(
                f"expected the undirected graph that the tour is for, not {type(graph).__name__}"
            )
        self.tour, self.steps = tour, steps_of(tour)
        crs, nodes = graph.graph.get("crs"), graph.nodes
        if not is_blank(crs) and not in_degrees(crs):
            raise InvalidInput(
                f"{_NEED} (EPSG:4326), but the map is projected, or in another system: "
                f"its crs is {describe(str(crs))}; {_UNPROJECT}"
            )

        @cache
        def point_of(node: Hashable) -> Point:
            if (point := position_of(nodes.get(node, {}))) is None:
                raise InvalidInput(f"{_NEED}, but node {describe(node)} has no coordinates x and y")
            return _checked(point, "node", node)

        self.start = [point_of(node) for node in tour.nodes[:1]]
        self.legs = list(legs_of(graph, tour, point_of))
        for edge, (points, _) in zip(tour.edges, self.legs, strict=True):
            for point in points[1:-1]:
                _checked(point, "edge", edge)
        if is_blank(crs) and self.start:
            warn_caller("the map has no crs, so x is taken as the longitude and y as the latitude")

    def geojson(self) -> str:
        text, steps = cache(_json), self.steps
        marks = zip(steps.lengths(), steps.required.tolist(), steps.repeated.tolist(), strict=True)
        features = [
            f'{{"type": "Feature", "properties": {{"step": {step}, "source": {text(edge[0])}, '
            f'"target": {text(edge[1])}, "name": {text(name)}, "length": {_length(length)}, '
            f'"required": {_TRUTH[required]}, "repeated": {_TRUTH[repeated]}}}, "geometry": {_line(points)}}}'
            for step, (edge, (points, name), (length, required, repeated)) in enumerate(
                zip(self.tour.edges, self.legs, marks, strict=True), 1
            )
        ]
        return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"

    def gpx(self) -> str:
        lines, street = [], None
        for points, name in self.legs:
            lines.append(_track_point(points[0], None if name == street else name))
            lines += map(_track_point, points[1:-1])
            street = name
        lines += map(_track_point, self.legs[-1][0][-1:] if self.legs else self.start)
        return (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<gpx version="1.1" creator="matroid-parity" xmlns="http://www.topografix.com/GPX/1/1">\n'
            f"<trk><name>Postman tour</name><trkseg>\n{''.join(lines)}</trkseg></trk>\n</gpx>\n"
        )


_TRUTH = ("false", "true")


def _checked(point: Point, kind: str, owner: Any) -> Point:
    if not (-180 <= point[0] <= 180 and -90 <= point[1] <= 90):
        swapped = abs(point[0]) <= 90 and abs(point[1]) <= 180
        advice = (
            "x is the longitude, so they may be swapped" if swapped else f"if it is projected, {_UNPROJECT}"
        )
        raise InvalidInput(
            f"{_NEED}, but {kind} {describe(owner)} is at x = {point[0]}, y = {point[1]}; {advice}"
        )
    return point


def _json(name: Any) -> str:
    """A reader may hold numbers as doubles, so a longer one is text."""
    if is_integer(name) and abs(name) <= 2**53:
        return str(int(name))
    return json.dumps(None if name is None else str(name))


def _length(length: Any) -> str:
    if isinstance(length, Fraction):
        length = Decimal(length.numerator) / length.denominator
    return repr(length) if isinstance(length, float) else str(Decimal(length))


def _line(points: Shape) -> str:
    """A line that crosses the antimeridian is cut there, or a map would draw it round the world."""
    parts = [[points[0]]]
    for (x0, y0), (x1, y1) in pairwise(points):
        if abs(x1 - x0) > 180:
            side = math.copysign(180, x0)
            span = x1 + 2 * side - x0
            y = y0 + (y1 - y0) * (side - x0) / span if span else y0
            parts[-1].append((side, y))
            parts.append([(-side, y)])
        parts[-1].append((x1, y1))
    texts = [", ".join([f"[{x!r}, {y!r}]" for x, y in part]) for part in parts]
    if len(texts) == 1:
        return f'{{"type": "LineString", "coordinates": [{texts[0]}]}}'
    return f'{{"type": "MultiLineString", "coordinates": [[{"], [".join(texts)}]]}}'


def _track_point(point: Point, name: str | None = None) -> str:
    """The schema takes longitudes below 180."""
    start = f'<trkpt lat="{_decimal(point[1])}" lon="{_decimal(-180.0 if point[0] == 180 else point[0])}"'
    return (
        f"{start}/>\n" if name is None else f"{start}><name>{escape(printable(name), False)}</name></trkpt>\n"
    )


def _decimal(degrees: float) -> str:
    """An xsd:decimal has no exponent."""
    text = repr(degrees)
    return f"{Decimal(text):f}" if "e" in text else text
