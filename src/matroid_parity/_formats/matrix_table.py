"""Matrices in CSV or plain text, perhaps with names for their rows and columns."""

from __future__ import annotations

from itertools import chain

from .._limits import check_shape
from .graph_data import GraphData
from .matrix import Cells
from .numerals import Numerals, is_number
from .source import Source
from .tables import Header, Table, key_of, names_a_weight, node_names

_INDEX_NAMES = {"", "id", "index", "row", "rows", "no"}


def parse_matrix_table(source: Source) -> Cells:
    table = Table(source, lambda cells: Header.NO)
    _drop_names(table)
    if not table.rows:
        raise source.error(source.last_line, "the table has no rows of numbers")
    line, first = table.rows[0]
    if len(first) > 3 and table.delimiter == "," and first == list(map(str, range(len(first)))):
        source.warn(line, "read as a row of the matrix; if it only numbers the columns, remove it")
    width = table.common_width()
    check_shape(len(table.rows), width, source.name, dense=True)
    return _cells(table, width, blank=None)


def _drop_names(table: Table) -> None:
    """Remove the rows of names above the numbers, and the column of names beside them."""
    table.refuse_totals()
    rows = table.rows
    start = next((i for i, (_, cells) in enumerate(rows) if any(map(is_number, cells))), len(rows))
    header = rows[start - 1][1] if start else []
    if start < len(rows) and _numbers_columns(rows[start][1]):
        header, start = rows[start][1], start + 1
    elif start < len(rows) and not is_number(rows[start][1][0]) and is_number(rows[-1][1][0]):
        header = []  # the first row has a faulty entry, or a title has a number: report it
    rows = rows[start:]
    has_index = bool(rows) and len(header) == len(rows[0][1]) > 1 and key_of(header[0]) in _INDEX_NAMES
    if has_index or not any(is_number(cells[0]) for _, cells in rows):
        for line, cells in rows:
            if names_a_weight(cells[0]) and len(cells[0]) > 1:
                raise table.source.error(
                    line, "this looks like a row of weights; give them in a file of their own"
                )
        rows = [(line, cells[1:]) for line, cells in rows]
    table.rows = rows


def _numbers_columns(cells: list[str]) -> bool:
    """Whether a row is a corner followed by 0, 1, 2... or 1, 2, 3..., as pandas and spreadsheets write it."""
    counts = (list(map(str, range(first, first + len(cells) - 1))) for first in (0, 1))
    return (
        len(cells) > 2
        and not is_number(cells[0])
        and key_of(cells[0]) in _INDEX_NAMES
        and cells[1:] in counts
    )


def _cells(table: Table, width: int, blank: str | None) -> Cells:
    """The non-zero entries. An empty cell stands for `blank`."""
    read = Numerals(table.source, table.delimiter, chain.from_iterable(row[1] for row in table.rows)).read
    values = {}
    for i, (line, cells) in enumerate(table.rows):
        for j, text in enumerate(cells):
            if text != "0" and (value := read(line, text or blank or "", "an entry")):
                values[i, j] = value
    return Cells((len(table.rows), width), values)


def has_matching_labels(table: Table) -> bool:
    """Whether the names above the columns are those beside the rows, and the rest are numbers."""
    rows = [cells for _, cells in table.rows]
    header, rows = (table.header, rows) if table.header else (rows[0], rows[1:])
    if len(rows) < 2 or len(header) - len(rows) not in (0, 1):
        return False
    labels = [cells[0] for cells in rows]
    if header[-len(rows) :] != labels or (len(header) > len(rows) and is_number(header[0])):
        return False
    entries = (cell for cells in rows for cell in cells[1:])
    return (
        len(rows) > 2 or not header[0] or (not any(map(is_number, labels)) and all(map(is_number, entries)))
    )


def adjacency_graph(table: Table) -> GraphData:
    """A zero means no edge, and so does an empty cell in a matrix with names."""
    source = table.source
    if not has_matching_labels(table):
        _drop_names(table)
        return _cells(table, table.common_width() if table.rows else 0, blank=None).graph(source)
    if not table.header:
        del table.rows[0]
    labels = table.filled(0, "the name of this row")
    names = list(node_names(source, labels).values())
    if len(set(names)) < len(labels):
        raise source.error(table.rows[0][0], "two rows of the matrix have the same name")
    for row in table.rows:
        if len(row[1]) > len(labels) + 1:
            raise table.wrong_width(row, len(labels) + 1, "the header")
    table.rows = [(line, cells[1:]) for line, cells in table.rows]
    return _cells(table, len(names), blank="0").graph(source, names)
