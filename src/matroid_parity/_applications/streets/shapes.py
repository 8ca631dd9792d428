"""Where nodes lie, and the points that a street runs through."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

Point = tuple[float, float]
Shape = tuple[Point, ...]

_LINE = re.compile(
    r"\s*+(?:SRID=\d+;)?(MULTI)?LINESTRING[\sZM]*+\((?(1)\s*+\()([^()]++)\)(?(1)\s*+\))\s*+", re.I
)
_LONGITUDES = re.compile(r"(?:\+init=)?epsg:+4326|.*crs:?84|wgs ?84|\+proj=l(?:onglat|atlong).*wgs84.*", re.I)
_WKT_LONGITUDES = re.compile(r'GEOGC?R?C?S\["(?:GCS_)?WGS[ _]?(?:19)?84', re.I)


def is_blank(value: Any) -> bool:
    """Whether an attribute is missing, in any of the ways that pandas and files have."""
    if isinstance(value, str):
        return value in ("", "nan", "None", "<NA>")
    return value is None or (isinstance(value, float) and math.isnan(value))


def in_degrees(crs: Any) -> bool:
    """Whether a reference system, as text or from pyproj, is longitude and latitude in WGS 84."""
    text = str(crs).strip()
    return bool(_LONGITUDES.fullmatch(text) or _WKT_LONGITUDES.match(text))


def position_of(attributes: Mapping[Any, Any]) -> Point | None:
    """A node's "x" and "y", or else its "pos"; None unless they are two finite numbers."""
    try:
        x, y, *_ = (attributes["x"], attributes["y"]) if "x" in attributes else attributes["pos"]
        point = float(x), float(y)
    except (LookupError, TypeError, ValueError, OverflowError):
        return None
    return point if math.isfinite(point[0] + point[1]) else None


def shape_of(attributes: Mapping[Any, Any]) -> Shape:
    """The points of an edge's "geometry", if that is one line: from shapely, as WKT, or a list of points."""
    geometry = attributes.get("geometry")
    if is_blank(geometry):
        return ()
    points: Any
    try:
        if isinstance(geometry, str):
            line = _LINE.fullmatch(geometry)
            points = [text.split() for text in line[2].split(",")] if line else ()
        else:
            (part,) = getattr(geometry, "geoms", [geometry])
            points = getattr(part, "coords", part)
        shape = tuple((float(point[0]), float(point[1])) for point in points)
    except (LookupError, TypeError, ValueError, OverflowError, NotImplementedError):
        return ()
    return shape if len(shape) > 1 and math.isfinite(sum(map(sum, shape))) else ()


def ends_of_shapes(edges: Iterable[tuple[Any, Any, Mapping[Any, Any]]]) -> dict[Any, Point]:
    """Where the nodes lie if each geometry runs from its edge's first end to its second; none if not."""
    points: dict[Any, Point] = {}
    for u, v, attributes in edges:
        shape = shape_of(attributes)
        if shape and (points.setdefault(u, shape[0]), points.setdefault(v, shape[-1])) != (
            shape[0],
            shape[-1],
        ):
            return {}
    return points


def course(start: Point, shape: Shape, end: Point) -> Shape:
    """The points from `start` to `end` along a shape, which may be stored either way round."""
    if not shape:
        return start, end
    if shape[0] != start or shape[-1] != end:
        ahead = math.dist(start, shape[0]) + math.dist(shape[-1], end)
        if math.dist(start, shape[-1]) + math.dist(shape[0], end) < ahead:
            shape = shape[::-1]
    return (start,) * (shape[0] != start) + shape + (end,) * (shape[-1] != end)
