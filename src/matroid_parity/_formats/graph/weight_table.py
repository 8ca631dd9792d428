"""Graphs in tables with a cell for each pair: of distances among one set, or of costs between two."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.limits import MAX_GRAPH_EDGES, check_limit
from ..._model.integers import batches
from ..._model.numbers import describe
from ..text.codes import NO_NUMBER, is_nonzero, read_cells
from ..text.columns import is_numbering, key_of
from ..text.numerals import is_zero
from ..text.rows import BLANKS
from ..text.source import counted
from ..text.tables import TOTALS
from .arrays import EdgeTable
from .data import GraphData
from .grid import Grid, distinct_nodes

Mask = NDArray[np.bool_]

MARGINS = {*TOTALS, "all", "supply", "demand"}
LIMIT_NAME = re.compile(
    r"(?i:(?<![a-z])(?:capacit(?:y|ies)|supply|demand|quota|limit|slots|seats|availab\w+|required|needed"
    r"|maximum|total|average)(?![a-z]))|^[Mm]ax[ _.]+[a-z]"  # Max alone is a name
)
_WEIGHTS = "weights from the cells"


def square_graph(grid: Grid, format: str | None) -> GraphData:
    """The rows and the columns are the same nodes. One triangle is enough."""
    source, n = grid.table.source, len(grid.rows)
    if grid.column_order is None and not grid.is_square:
        cause = f"an adjacency matrix must be square, not {n:,} by {grid.width:,}"
        raise source.error(None, f"{cause}; for a table between two sets, give the format costs")
    nodes = _square_nodes(grid, format)
    last = str(nodes[-1])
    if key_of(last) in MARGINS and not is_zero(grid.cell(n - 1, n - 1)):
        source.warn(
            None, f"{describe(last)} is read as a node; if its row and column hold totals, remove them"
        )
    column_nodes = grid.column_order or range(n)
    cells = _Cells(grid, n, square=True)
    rows, columns = np.arange(n)[:, None], np.array(column_nodes)
    diagonal = rows == columns
    triangles = [side for side in (rows > columns, rows < columns) if (cells.nonzero & side).any()]
    pairs = triangles[0] if len(triangles) == 1 else ~diagonal
    marked = cells.has_marks or not cells.filled[diagonal].any()
    present = cells.edges(pairs, ("adjacency", "distances"), format, marked)
    if loops := int(present[diagonal].sum()):
        source.note(f"{counted(loops, 'loop')} on the diagonal")
    form = "a table of distances" if (present | ~cells.filled | ~pairs).all() else "an adjacency matrix"
    arrays = EdgeTable(nodes, column_nodes, cells.codes, cells.book, present)
    return GraphData(nodes, arrays, arcs=len(triangles) == 2, simple=True, form=form, weights=_WEIGHTS)


def _square_nodes(grid: Grid, format: str | None) -> Sequence[Hashable]:
    names = grid.labels or grid.names
    if grid.labels and grid.column_order is None:
        if grid.names:
            grid.table.source.note("row i and column i are one node, whatever their names")
        if format == "adjacency":
            names = []
        elif grid.names and is_numbering(grid.labels) and not is_numbering(grid.names):
            names = grid.names
    return distinct_nodes(grid.table.source, names) if names else range(1, len(grid.rows) + 1)


def two_sided_graph(grid: Grid, format: str | None) -> GraphData:
    """Each cell joins the node of its row to that of its column."""
    source, height, width = grid.table.source, len(grid.rows), grid.width
    rows, columns = grid.labels, grid.names
    for names, what in ((rows, "row"), (columns, "column")):
        if names and key_of(names[-1]) in MARGINS:
            raise source.error(None, f"the {what} {describe(names[-1])} looks like totals; remove it")
        for name in filter(LIMIT_NAME.search, names if format is None else ()):
            doubt = f"the {what} {describe(name)} seems to hold limits or totals; remove it and give "
            doubt += "the limits to assign, or give the format costs if it is a node"
            if LIMIT_NAME.fullmatch(key_of(name)):
                raise source.error(None, doubt)
            source.warn(None, doubt)
            break
    if not rows or not columns:
        source.note(f"the {'columns' if rows else 'rows' if columns else 'rows and columns'} have no names")
        if (rows or columns) and _could_be_names(grid):
            first = "row" if rows else "column"
            source.warn(
                None, f"the first {first} is read as costs; if it holds names, empty the table's first cell"
            )
    if not rows or not columns or not set(rows).isdisjoint(columns):
        rows = [f"row {name}" for name in rows or range(1, height + 1)]
        columns = [f"column {name}" for name in columns or range(1, width + 1)]
    nodes = distinct_nodes(source, rows + columns)
    cells = _Cells(grid, width, square=False)
    present = cells.edges(np.ones_like(cells.filled), ("biadjacency", "costs"), format, marked=True)
    arrays = EdgeTable(nodes, range(height, len(nodes)), cells.codes, cells.book, present)
    form = f"a {height:,} by {width:,} table of costs"
    data = GraphData(nodes, arrays, simple=True, form=form, weights=_WEIGHTS)
    for number, node in enumerate(nodes):
        data.node_attributes[node]["bipartite"] = int(number >= height)
    return data


def _could_be_names(grid: Grid) -> bool:
    """Whether the first cells on the side without names are distinct whole numbers, rising or of 3 digits."""
    texts = grid.rows[0][1][1:] if grid.labelled else grid.column(0)
    if len(set(texts)) < max(2, len(texts)) or not all(map(str.isdigit, texts)):
        return False
    return min(map(len, texts)) > 2 or texts == sorted(texts, key=lambda text: (len(text), text))


class _Cells:
    """Cell (i, j) has the code `codes[i, j]`, if it is `filled` with a number."""

    def __init__(self, grid: Grid, width: int, *, square: bool) -> None:
        table, height = grid.table, len(grid.rows)
        self._source = table.source
        check_limit(height * (width - square) >> square, MAX_GRAPH_EDGES, "pairs", table.source.name)
        starts, rows = _starts(grid, width, square), [(line, row[grid.labelled :]) for line, row in grid.rows]
        codes, self.book, self.has_marks = read_cells(table.source, table.delimiter, rows, gaps=True)
        if len(codes) < height * width:
            given, codes, end = codes, np.full((height, width), NO_NUMBER, codes.dtype), 0
            for i, (start, (_, cells)) in enumerate(zip(starts, rows, strict=True)):
                codes[i, start : start + len(cells)] = given[end : end + len(cells)]
                end += len(cells)
        self.codes = codes.reshape(height, width)
        self.filled: Mask = self.codes != NO_NUMBER
        self.nonzero: Mask = is_nonzero(self.codes)

    def edges(self, pairs: Mask, formats: tuple[str, str], format: str | None, marked: bool) -> Mask:
        """The cells that are edges. Zero is none in the first of the `formats`, and a weight in the second.

        Left to itself, it is a weight in a table that is `marked` where it has no edge, unless all else is 1.
        """
        zeros = pairs & self.filled & ~self.nonzero
        count, empty = int(zeros.sum()), int((pairs & ~self.filled).sum())
        if empty:
            self._source.note(f"no edge in the {counted(empty, 'cell')} without a number")
        if not count:
            return self.nonzero
        given = self.codes[self.nonzero]
        binary = all(set(self.book.numbers(np.unique(given[part]))) == {1} for part in batches(len(given)))
        is_weight = format == formats[1] if format else marked and not binary
        meaning = f"zero, in {counted(count, 'cell')}, is read as {'a weight' if is_weight else 'no edge'}"
        self._source.note(meaning)
        seems_a_weight = bool(empty) or 5 * count <= pairs.sum()
        if format is None and not binary and is_weight != seems_a_weight:
            self._source.warn(None, f"{meaning}; give the format, {' or '.join(formats)}, to say which")
        return self.nonzero | zeros if is_weight else self.nonzero


def _starts(grid: Grid, width: int, square: bool) -> list[int]:
    """The column of each row's first cell. A short row must show where its empty cells belong."""
    table, lengths = grid.table, [len(cells) - grid.labelled for _, cells in grid.rows]
    named = grid.labelled or bool(grid.top)
    if square and table.delimiter == BLANKS and named and lengths[::-1] in _stairs(width):
        return [width - length for length in lengths]
    lower = square and lengths in _stairs(width) and (named or grid.is_hollow)
    short = min(lengths) < width and not lower
    has_blanks = short and table.delimiter != BLANKS and (named or any("" in cells for _, cells in grid.rows))
    for row, length in zip(grid.rows, lengths, strict=True):
        if length > width or (length < width and not lower and not has_blanks):
            raise table.wrong_width(row, width + grid.labelled, "the header" if grid.top else "a full row")
    return [0] * len(lengths)


def _stairs(size: int) -> tuple[list[int], ...]:
    """The lengths of a triangle's rows, without its diagonal and with it."""
    return list(range(size)), list(range(1, size + 1))
