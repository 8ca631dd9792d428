"""The columns or attributes that make a graph a map of streets."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeVar

from ..._applications.streets.tags import from_text
from ..text.columns import key_of, listed
from ..text.source import Source
from .data import GraphData

Column = TypeVar("Column")

DEGREES = "epsg:4326"  # the reference system of longitudes and latitudes

_ATTRIBUTES = {
    **{name: name for name in ("required", "oneway", "osmid", "reversed", "geometry", "name")},
    "isrequired": "required",
    "isoneway": "oneway",
    "wkt": "geometry",
    **dict.fromkeys(("street", "streetname"), "name"),
}


def street_columns(source: Source, names: Mapping[Column, str]) -> dict[str, Column]:
    """By attribute of a street, the one of these columns that holds it. One of its very name comes first."""
    found: dict[str, Column] = {}
    for column, name in names.items():
        if attribute := _ATTRIBUTES.get(key_of(name)):
            if attribute in found and attribute in ("required", "oneway"):
                both = listed([names[found[attribute]], name])
                raise source.error(None, f"each of {both} could say {attribute}; rename one of them")
            if attribute not in found or name == attribute:
                found[attribute] = column
    return found


def add_streets(data: GraphData, columns: Mapping[str, Column], texts: Callable[[Column], list[str]]) -> None:
    """Give the edges these attributes, with the types that OSMnx gives them. A geometry stays text."""
    for attribute, column in columns.items():
        for (_, _, given), text in zip(data.edges, texts(column), strict=True):
            if text:
                given[attribute] = from_text(attribute, text)
    data.streets = tuple(columns)
