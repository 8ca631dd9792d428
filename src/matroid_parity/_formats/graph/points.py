"""Tables of points, in the plane, in space or on the globe."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ..._model.numbers import describe
from ..text.columns import counts, is_identifier, key_of, listed, words_of
from ..text.numerals import Numerals, is_missing, is_number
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
    if axes.columns[2:] and _is_empty(table, axes.columns[2]):
        del axes.columns[2]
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
    """Each column is a coordinate, except those that name or count the rows, or are empty."""
    table, width = grid.table, grid.width + grid.labelled
    table.rows, header = grid.rows, [""] * (width - len(grid.top)) + grid.top
    if not grid.top:
        table.common_width()
    for row in table.rows:
        if len(row[1]) > width:
            raise table.wrong_width(row, width, "the header")
    naming = [j for j, name in enumerate(header[:width]) if is_identifier(name)]
    firsts = table.texts(0)
    if grid.labelled or (width > 2 and len(firsts) > 2 and counts(firsts)):
        naming = [0, *naming]
    columns = [j for j in range(width) if j not in naming and not _is_empty(table, j)]
    numbered = not naming and len(columns) > 2 and all(map(str.isdigit, firsts))
    if numbered and len(set(firsts)) == len(firsts) > 2:
        doubt = "the first column is read as a coordinate; if it numbers the points, head it id"
        table.source.warn(table.rows[0][0], f"{doubt}, and if not, head the columns x, y and z")
    distinct = [j for j in naming if len(set(table.texts(j))) == len(firsts)] or naming[: grid.labelled]
    shown = listed(header[j] for j in columns) if grid.top else f"the last {len(columns)} columns"
    return _points(table, table.texts(distinct[0]) if distinct else [], Axes(columns, False), shown)


def _is_empty(table: Table, column: int) -> bool:
    return all(map(is_missing, table.texts(column)))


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
