"""What a table is: a list of edges, a square table, costs between two sets, or points.

One rule decides. `_readings` lists what the table could plausibly be. With one reading, that is taken. With
several it is refused, and the message names the formats that settle it; but where one is the reading that
files of this shape have always had, it is kept with a warning, so that no working program breaks.
"""

from __future__ import annotations

import re
from string import ascii_lowercase
from typing import NamedTuple

from ..._base.format_names import EDGE_FORMATS
from ..._errors import InvalidInput
from ..._model.numbers import describe
from ..text.columns import counts, is_numbering, key_of, listed, names_a_weight
from ..text.headerless import split_bits
from ..text.nodes import whole_number
from ..text.numerals import is_missing, is_number
from ..text.rows import TOP_ROWS
from ..text.source import Source
from ..text.tables import Header, Table
from .data import GraphData
from .edge_table import edge_list, judge_edge_header, paired_columns, refuse_mistyped_end
from .grid import Grid, find_grid
from .marks import read_marks
from .networkx_edges import networkx_delimiter, parse_networkx_edges
from .people import ADVICE, Roster
from .points import find_axes, named_points, names_its_points, unnamed_points
from .weight_table import MARGINS, square_graph, two_sided_graph

_MEANINGS = {
    "edges": "a list of edges",
    "adjacency": "an adjacency matrix",
    "distances": "distances among one set of nodes",
    "costs": "costs between two sets",
    "points": "points",
}
_FRACTIONAL = re.compile(r"[+-]?[0-9]*[.,][0-9]+(?:[eE][+-]?[0-9]+)?")


class _Readings(NamedTuple):
    taken: str | None  # None to refuse
    others: tuple[str, ...] = ()


_EDGES, _SQUARE, _COSTS = _Readings("edges"), _Readings("adjacency"), _Readings("costs")


def parse_graph_table(source: Source, format: str | None, weight: str | None) -> GraphData:
    """`format` is one of `TABLE_FORMATS`, or None to tell them apart."""
    if format in (None, "edges") and (delimiter := networkx_delimiter(source)):
        return parse_networkx_edges(source, delimiter, weight)
    table = _table(source, format)
    if not table.rows:
        raise source.error(
            source.last_line, f"the table has no {'points' if _judge_points(table.header) else 'edges'}"
        )
    if format in (None, "edges") and not table.header:
        refuse_mistyped_end(table)
    if format in EDGE_FORMATS:
        return edge_list(table, format, weight)
    if format != "points" and weight is None and read_marks(table):
        grid = find_grid(table, format)
        square = format in ("adjacency", "distances") if format else grid.has_same_names
        if not format and not square:
            _refuse_unlike_names(grid)
        return square_graph(grid, "adjacency") if square else two_sided_graph(grid, "biadjacency")
    if format or weight or not (roster := Roster(table)).is_plausible:
        return _graph(table, format, weight)
    line = table.rows[0][0]
    if roster.is_certain:
        cause = f"{table.shown(table.rows[0][1])} looks like a header that names no ends of edges; {ADVICE}"
        raise source.error(line, f"{cause}; if not, give the format, edges, points or costs")
    try:
        data = _graph(table, None, None)
    except InvalidInput as error:
        raise InvalidInput(f"{error}; {ADVICE}") from None
    if roster.has_traits or data.arrays is None:
        source.warn(line, f"read as {data.form}; {ADVICE}")
    return data


def _graph(table: Table, format: str | None, weight: str | None) -> GraphData:
    source = table.source
    split_bits(table, square=True)
    grid = find_grid(table, format)
    layout = format or _settled(table, _readings(grid, chooses_column=weight is not None))
    if layout == "edges":
        return edge_list(table, None, weight)
    if weight not in (None, "weight"):
        raise source.error(
            None, f"this table is no list of edges, so {describe(weight)} names no column of weights"
        )
    if layout == "points":
        return named_points(table) if _has_axes(table) else unnamed_points(grid)
    return (two_sided_graph if layout in ("costs", "biadjacency") else square_graph)(grid, format)


def _table(source: Source, format: str | None) -> Table:
    """The table under the header that the format expects. Without numbers below, x and y are only names."""
    if format == "points":
        return Table(source, _judge_points)
    if format not in (None, *EDGE_FORMATS):
        return Table(source, lambda cells: Header.NO)
    if format is None:
        table = Table(source, lambda cells: _judge_points(cells) or judge_edge_header(cells))
        if not _judge_points(table.header) or _has_axes(table) or (table.header[2:] and not table.rows):
            return table
    return Table(source, judge_edge_header)


def _judge_points(cells: list[str]) -> Header:
    """x,y,weight names a list of edges, and W,X,Y,Z the columns of a matrix."""
    if not (axes := find_axes(cells)) or judge_edge_header(cells):
        return Header.NO
    others = [cell for i, cell in enumerate(cells) if cell and i not in axes[0].columns]
    weighted = len(others) == 1 and names_a_weight(others[0]) and not axes[0].geographic
    return Header.NO if weighted or "w" in map(str.lower, cells[: min(axes[0].columns)]) else Header.YES


def _has_axes(table: Table) -> bool:
    """Whether the header names coordinates, and numbers stand under them."""
    if not _judge_points(table.header):
        return False
    top = [cells for _, cells in table.rows[:TOP_ROWS]]
    columns = find_axes(table.header)[0].columns[:2]
    return all(any(is_number(cells[i]) for cells in top if i < len(cells)) for i in columns)


def _settled(table: Table, readings: _Readings) -> str:
    source, (taken, others) = table.source, readings
    line = table.header_line or table.rows[0][0]
    meanings = _either([_MEANINGS[format] for format in others]) if others else ""
    if taken is None:
        raise source.error(line, f"this table could be {meanings}; give the format, {_either(list(others))}")
    if others:
        doubt = f"read as {_MEANINGS[taken]}, but it could be {meanings}"
        source.warn(line, f"{doubt}; give the format, {_either([taken, *others])}, to say which")
    return taken


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _readings(grid: Grid, *, chooses_column: bool) -> _Readings:
    table = grid.table
    if grid.has_same_names:
        return _with_same_names(grid)
    one_side = bool(grid.top) != grid.labelled
    if one_side and grid.width > 2 and not chooses_column and grid.is_mirrored and not _names_weights(grid):
        return _SQUARE
    if _has_axes(table):
        return _Readings("points", _rivals_of_points(grid))
    if chooses_column or (table.header and not _could_name_a_matrix(grid)):
        return _EDGES
    if not grid.holds_values or grid.width < 2:
        return _EDGES
    if grid.labelled and grid.top:
        return _with_other_names(grid)
    if grid.width > 2 and grid.is_mirrored and not _is_full(grid):
        return _SQUARE
    if grid.width + grid.labelled <= 3 or (not grid.top and not grid.labelled and len(grid.rows[0][1]) == 2):
        return _narrow(grid)
    if grid.is_square and (grid.is_hollow or grid.is_symmetric):
        return _SQUARE
    if grid.is_square and not grid.top and not grid.labelled:
        return _Readings("adjacency", ("costs",))
    if table.header and _is_whole(grid) and _could_be_connected(grid):
        return _Readings("edges", ("costs",))
    return _Readings(
        None, ("edges",) * (not grid.labelled) + ("distances",) * grid.is_square + ("costs", "points")
    )


def _rivals_of_points(grid: Grid) -> tuple[str, ...]:
    """x and y could also be the ends of edges, and X and Y two jobs. Or other columns could be the ends."""
    if paired_columns(grid.table.header):
        return ("edges",)
    in_front = list(map(str.lower, grid.top[:2])) == ["x", "y"] or grid.width == 2
    if in_front and grid.width <= 3 and not grid.labelled and _is_whole(grid) and _could_be_nodes(grid):
        return ("edges",)
    capitals = {"X", "Y"} <= set(grid.names) and grid.labelled and not grid.labels[0].isdigit()
    return ("costs",) if capitals and not names_its_points(grid.table) else ()


def _with_same_names(grid: Grid) -> _Readings:
    if not grid.top[0] and all(map(is_number, grid.names)):
        if grid.width <= 3 and counts(grid.names, [0]) and not (grid.is_hollow and grid.is_symmetric):
            return _Readings("adjacency", ("edges", "costs"))  # as pandas saves any three columns
        numbers = [whole_number(name) or 0 for name in grid.names]
        orderly = numbers == sorted(numbers) or max(numbers) <= len(numbers)
        if is_missing(grid.cell(0, 0)) and not orderly:
            doubt = "the first row and column are read as names; if they are distances, add names"
            grid.table.source.warn(None, doubt)
    return _SQUARE


def _with_other_names(grid: Grid) -> _Readings:
    """The rows and the columns both have names, and not the same ones."""
    labels, names, narrow = grid.labels, grid.names, grid.width <= 3
    has_weight, indexed = _names_weights(grid), all(label.isdigit() for label in labels)
    if grid.width == 2 and grid.corner and (has_weight or len(set(labels)) < len(labels)):
        return _EDGES
    if grid.is_mirrored and (is_numbering(labels) or is_numbering(names)):
        return _SQUARE
    if not (is_numbering(labels) and is_numbering(names)) or (grid.is_hollow and grid.is_symmetric):
        _refuse_unlike_names(grid)
    if grid.table.header and narrow and _is_whole(grid):  # a,b or V1,V2
        if indexed:
            return _Readings(
                "edges", ("costs", "points") * (grid.width == 3 or not _could_be_connected(grid))
            )
        if grid.width == 2 and _could_be_connected(grid):
            return _Readings("edges", ("costs",))
    could_be_square = grid.is_square and (grid.is_hollow or (indexed and is_numbering(names)))
    could_be_points = narrow or len(labels) > grid.width if indexed else grid.width == 2 and bool(grid.corner)
    could_be_edges = has_weight or (could_be_points and _is_whole(grid))
    others = ("edges",) * could_be_edges + ("distances",) * could_be_square + ("points",) * could_be_points
    return _Readings(None, (*others, "costs")) if others else _COSTS


def _refuse_unlike_names(grid: Grid) -> None:
    """Rows and columns that share some names were meant to share all."""
    rows, columns = ({name.casefold(): name for name in names} for names in (grid.labels, grid.names))
    if rows.keys() == columns.keys() or all(key_of(name) in MARGINS for name in rows.keys() & columns.keys()):
        return
    faults = [
        f"no {other} is named like the {what} {listed(own[name] for name in own if name not in theirs)}"
        for what, other, own, theirs in (("row", "column", rows, columns), ("column", "row", columns, rows))
        if own.keys() - theirs.keys()
    ]
    way_out = "mend the names, or give the format costs if rows and columns are different things"
    raise grid.table.source.error(None, f"{', and '.join(faults)}; {way_out}")


def _narrow(grid: Grid) -> _Readings:
    """Two or three columns are an edge list, unless the first two do not look like nodes."""
    rows = [cells for _, cells in grid.rows[:TOP_ROWS]]
    ends = Grid(grid.table, [], grid.rows, False)
    distinct = grid.labelled and len(set(grid.labels)) == len(grid.rows) > 1
    if any(_FRACTIONAL.fullmatch(cell) and whole_number(cell) is None for row in rows for cell in row[:2]):
        return _Readings("edges", ("points", "costs"))
    if distinct:
        return _Readings("edges", ("costs", "points"))
    if grid.top or grid.labelled or not _is_full(grid):
        return _EDGES
    if grid.is_mirrored:
        return _Readings(None, ("edges", "adjacency"))
    if grid.width == 3 and grid.is_square and (grid.is_hollow or not _could_be_connected(ends)):
        return _Readings("edges", ("adjacency", "costs"))
    if (
        grid.width == 3
        and len(rows) > 3
        and counts([row[0] for row in rows])
        and not _could_be_connected(ends)
    ):
        return _Readings("edges", ("points",))
    return _EDGES


def _could_name_a_matrix(grid: Grid) -> bool:
    """A, B, C... and V1, V2, V3... may name the ends of edges, or just as well the columns of a matrix."""
    letters = "".join(grid.names)
    capitals = len(letters) == len(grid.names) > 3 and letters.isupper()
    return capitals or is_numbering(grid.names) or letters.lower() == ascii_lowercase[: len(grid.names)]


def _names_weights(grid: Grid) -> bool:
    """Whether one column among others is named like a weight."""
    weights = [names_a_weight(name) and (len(name) > 1 or grid.width <= 3) for name in grid.names]
    return any(weights) and not all(weights)


def _is_full(grid: Grid) -> bool:
    return all(len(cells) == grid.width and all(map(is_number, cells)) for _, cells in grid.rows[:TOP_ROWS])


def _is_whole(grid: Grid) -> bool:
    return all(whole_number(text) is not None for j in (0, 1) for text in grid.column(j))


def _could_be_nodes(grid: Grid) -> bool:
    """Whether the whole numbers of the first two columns make no loop, and recur or could count the nodes."""
    tails, heads = grid.column(0), grid.column(1)
    counted = all(0 <= (whole_number(text) or 0) <= 2 * len(tails) for text in tails + heads)
    return _could_be_connected(grid) or (counted and not any(map(str.__eq__, tails, heads)))


def _could_be_connected(grid: Grid) -> bool:
    """Whether the first two columns, as ends of edges, make no loop and have few enough nodes."""
    tails, heads = grid.column(0), grid.column(1)
    return len({*tails, *heads}) <= len(tails) + 1 and not any(map(str.__eq__, tails, heads))
