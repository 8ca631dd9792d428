"""Matrices in CSV or plain text, perhaps with names for their rows and columns."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import chain

from ..._base.limits import check_shape
from ..graph.data import GraphData
from ..text.numerals import Numerals, is_number
from ..text.rows import Row
from ..text.source import Source
from ..text.tables import Header, Table, names_a_weight, node_names, whole_number
from .data import Cells

_CORNERS = {"", "id", "index", "row", "rows", "no", "no."}  # above a column that numbers the rows


def parse_matrix_table(source: Source) -> Cells:
    table = Table(source, lambda cells: Header.NO)
    _drop_names(table)
    if not table.rows:
        raise source.error(source.last_line, "the table has no rows of numbers")
    line, first = table.rows[0]
    if len(first) > 3 and table.delimiter == "," and first == list(map(str, range(len(first)))):
        source.warn(line, "read as a row of the matrix; if it only numbers the columns, remove it")
    if table.rows[1:] and first == [str(len(table.rows) - 1), str(len(table.rows[1][1]))]:
        if first[1] == "2":
            source.warn(line, "read as a row of the matrix; if it gives the shape, remove it")
        else:
            del table.rows[0]
    width = table.common_width()
    check_shape(len(table.rows), width, source.name, dense=True)
    return _cells(table, width, blank=None)


def _drop_names(table: Table) -> None:
    """Remove the rows of names above the numbers, and the column of names beside them."""
    table.refuse_totals()
    rows = table.rows
    start = next((i for i, (_, cells) in enumerate(rows) if not _could_be_names(cells)), len(rows))
    header = rows[start - 1][1] if start else []
    if (
        start < len(rows)
        and rows[start][1][2:]
        and _is_corner(rows[start][1][0])
        and _counts(rows[start][1][1:])
    ):
        header, start = rows[start][1], start + 1
    rows = rows[start:]
    labelled = not any(is_number(cells[0]) for _, cells in rows)
    if rows and not labelled and len(header) == len(rows[0][1]) > 1 and _is_corner(header[0]):
        labelled = True
        if not _counts([cells[0] for _, cells in rows]):
            cause = (
                "the first column could hold entries or the rows' names; remove it, or name it as an entry"
            )
            raise table.source.error(rows[0][0], cause)
    if labelled:
        for line, cells in rows:
            if names_a_weight(cells[0]) and len(cells[0]) > 1:
                cause = "this looks like a row of weights; give them in a file of their own"
                raise table.source.error(line, cause)
        rows = [(line, cells[1:]) for line, cells in rows]
    table.rows = rows


def _could_be_names(cells: list[str]) -> bool:
    """Names are not numbers, and they differ, as a row of NaN does not."""
    names = list(filter(None, cells))
    return not any(map(is_number, names)) and (len(names) == 1 or len(set(names)) > 1)


def _is_corner(name: str) -> bool:
    return name.casefold() in _CORNERS


def _counts(texts: list[str]) -> bool:
    """Whether these are 0, 1, 2... or 1, 2, 3..., as pandas and spreadsheets number rows and columns."""
    return any(all(text == str(number) for number, text in enumerate(texts, first)) for first in (0, 1))


def _cells(table: Table, width: int, blank: str | None) -> Cells:
    """The non-zero entries. An empty cell stands for `blank`."""
    read = Numerals(table.source, table.delimiter, chain.from_iterable(row[1] for row in table.rows)).read
    values = {}
    for i, (line, cells) in enumerate(table.rows):
        for j, text in enumerate(cells):
            if text != "0" and (value := read(line, text or blank or "", "an entry")):
                values[i, j] = value
    return Cells((len(table.rows), width), values)


def is_symmetric_and_hollow(rows: list[list[str]]) -> bool:
    """Whether these are the numbers of a symmetric matrix with zeros on its diagonal."""
    size = len(rows)
    return all(len(row) == size and all(map(is_number, row)) for row in rows) and all(
        whole_number(rows[i][i]) == 0 and all(rows[i][j] == rows[j][i] for j in range(i)) for i in range(size)
    )


def _top_and_body(table: Table) -> tuple[list[str], list[Row]]:
    return (table.header, table.rows) if table.header else (table.rows[0][1], table.rows[1:])


def _column_order(top: list[str], body: list[Row]) -> list[int] | None:
    """For each column, the row that has its name; None unless rows and columns have the same names."""
    if len(body) < 2 or len(top) - len(body) not in (0, 1) or (len(top) > len(body) and is_number(top[0])):
        return None
    labels, names = [cells[0] for _, cells in body], top[-len(body) :]
    if set(labels) != set(names):
        labels, names = [label.casefold() for label in labels], [name.casefold() for name in names]
    rows = {label: row for row, label in enumerate(labels)}
    return [rows[name] for name in names] if len(rows) == len(body) and rows.keys() == set(names) else None


def has_names(table: Table) -> bool:
    """Whether the table is a matrix with the names of nodes above it, and perhaps beside it."""
    top, body = _top_and_body(table)
    if _column_order(top, body) is None:
        named = len(top) == len(body) > 2 and not any(is_number(name) or names_a_weight(name) for name in top)
        return named and is_symmetric_and_hollow([cells for _, cells in body])
    if len(top) > len(body) and not top[0]:
        return True
    # Three or four edges can look like this by chance, but their rows are no longer than the first.
    longer = any(len(cells) > len(top) for _, cells in body)
    return (
        longer or len(top) > 3 or (len(top) == 3 and not any(map(is_number, top[1:])) and _is_numeric(body))
    )


def _is_numeric(body: list[Row]) -> bool:
    return all(is_number(cell) for _, cells in body for cell in cells[1:])


def adjacency_graph(table: Table) -> GraphData:
    """A zero means no edge, and so does an empty cell in a matrix with names for its rows."""
    source = table.source
    top, body = _top_and_body(table)
    order = _column_order(top, body)
    if order is None:
        named = len(top) == len(set(top)) == len(body) and not any(map(is_number, top))
        _drop_names(table)
        cells = _cells(table, table.common_width() if table.rows else 0, blank=None)
        return cells.graph(
            source, _distinct_nodes(source, top) if named and len(top) == cells.shape[0] else None
        )
    for row in body:
        if len(row[1]) > len(body) + 1:
            raise table.wrong_width(row, len(body) + 1, "the header")
    table.rows = [(line, cells[1:]) for line, cells in body]
    cells = _cells(table, len(body), blank="0")
    cells = cells._replace(values={(i, order[j]): value for (i, j), value in cells.values.items()})
    return cells.graph(source, _distinct_nodes(source, [row[1][0] for row in body]))


def _distinct_nodes(source: Source, names: list[str]) -> list[Hashable]:
    nodes = list(node_names(source, names).values())
    if len(set(nodes)) < len(names):
        raise source.error(None, "two rows of the matrix name the same node")
    return nodes
