"""Tables of points, in the plane, in space or on the globe."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ..._model.numbers import describe
from ..text.columns import counts, key_of, listed, words_of
from ..text.numerals import Numerals, is_number
from ..text.tables import Table
from .arrays import Points
from .data import GraphData
from .grid import Grid, distinct_nodes

_AXES = {
    "x": re.compile(r"(?:coord|pos)?x(?:coord|coordinate|pos|k?m)?|easting"),
    "y": re.compile(r"(?:coord|pos)?y(?:coord|coordinate|pos|k?m)?|northing"),
    "z": re.compile(r"(?:coord|pos)?z(?:coord|coordinate|pos|k?m)?"),
}
_LATITUDE, _LONGITUDE = {"lat", "latitude"}, {"lon", "lng", "long", "longitude"}
_NAME_COLUMNS = ("node", "name", "city", "town", "place", "point", "label", "id")  # in order of preference
_MAX_COORDINATE = 10**150  # distances are computed in doubles


class Axes(NamedTuple):
    columns: list[int]
    geographic: bool


def find_axes(names: list[str]) -> list[Axes]:
    """The coordinates that a header names: x, y and perhaps z, or latitude and longitude, or both."""
    if len(names) < 2 or any(map(is_number, names)):
        return []
    keys = list(map(key_of, names))
    plane = [[i for i, key in enumerate(keys) if axis.fullmatch(key)] for axis in _AXES.values()]
    globe = [
        [i for i, name in enumerate(names) if axis & set(words_of(name))] for axis in (_LATITUDE, _LONGITUDE)
    ]
    return [
        Axes([columns[0] for columns in found if columns], found is globe)
        for found in (plane, globe)
        if len(found[0]) == len(found[1]) == 1
    ]


def names_its_points(table: Table) -> bool:
    return any(key_of(name) in _NAME_COLUMNS for name in table.header)


def named_points(table: Table) -> GraphData:
    """A table whose header names its coordinates."""
    source = table.source
    table.refuse_totals()
    axes, *more = find_axes(table.header)
    if more:
        cause = "both x, y and latitude, longitude could place the points; remove one pair of columns"
        raise source.error(table.header_line, cause)
    others = [i for i in range(len(table.header)) if i not in axes.columns]
    column = _name_column(table, others)
    if ignored := [table.header[i] for i in others if i != column and table.header[i]]:
        source.note(f"ignored: {listed(ignored)}")
    names = [] if column is None else table.filled(column, "the name of this point")
    return _points(table, names, axes, listed(table.header[i] for i in axes.columns))


def _name_column(table: Table, columns: list[int]) -> int | None:
    """The first that tells the points apart: of those named for it, then of words, then of numbers."""
    distinct = [i for i in columns if len(set(table.texts(i)) - {""}) == len(table.rows)]
    named = [i for key in _NAME_COLUMNS for i in distinct if key_of(table.header[i]) == key]
    wordy = [i for i in distinct if not any(map(is_number, table.texts(i)))]
    numbered = [i for i in distinct if i == 0 and all(text.isdigit() for text in table.texts(i))]
    return next(iter(named + wordy + numbered), None)


def unnamed_points(grid: Grid) -> GraphData:
    """Each column is a coordinate, except one that names or counts the rows."""
    table = grid.table
    table.rows = grid.rows
    width = table.common_width()
    labelled = grid.labelled or (width > 2 and len(table.rows) > 2 and counts(table.texts(0)))
    axes = Axes(list(range(labelled, width)), geographic=False)
    return _points(table, table.texts(0) if labelled else [], axes, f"the last {len(axes.columns)} columns")


def _points(table: Table, names: list[str], axes: Axes, shown: str) -> GraphData:
    source, columns = table.source, [table.texts(column) for column in axes.columns]
    if not columns:
        raise source.error(table.rows[0][0], "a point needs coordinates")
    read = Numerals(source, table.delimiter, [text for texts in columns for text in texts]).read
    limits = (90, 360) if axes.geographic else [_MAX_COORDINATE] * len(columns)
    places = []
    for (line, _), *texts in zip(table.rows, *columns, strict=True):
        places.append(tuple(read(line, text, "a coordinate") for text in texts))
        for text, value, limit in zip(texts, places[-1], limits, strict=True):
            if not -limit <= value <= limit:
                raise source.error(line, f"the coordinate {describe(text)} is past the limit of ±{limit:g}")
    nodes = distinct_nodes(source, names) if names else range(1, len(places) + 1)
    points = Points(nodes, np.array(places, np.float64), axes.geographic, source.name)
    distances = "kilometres along great circles" if axes.geographic else "straight distances"
    data = GraphData(
        nodes, points, simple=True, form="points", weights=f"weights are {distances}, from {shown}"
    )
    for node, place in zip(nodes, places, strict=True):
        data.node_attributes[node]["pos"] = place[::-1] if axes.geographic else place
    return data
