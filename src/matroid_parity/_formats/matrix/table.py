"""Matrices in CSV or plain text, perhaps with names for their rows and columns."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._base.limits import check_shape
from ..._model.sparse import starts_of
from ..text.codes import is_nonzero, read_cells
from ..text.columns import counts, names_a_weight
from ..text.headerless import has_index, split_bits, warn_of_numbering
from ..text.numerals import is_amount
from ..text.source import Source
from ..text.tables import Header, Table
from .data import Matrix

_CORNERS = {"", "id", "index", "row", "rows", "no", "no."}  # above a column that numbers the rows


def parse_matrix_table(source: Source) -> Matrix:
    table = Table(source, lambda cells: Header.NO)
    split_bits(table)
    named = _drop_names(table)
    if not table.rows:
        raise source.error(source.last_line, "the table has no rows of numbers")
    if not named:
        warn_of_numbering(table)
    line, first = table.rows[0]
    if table.rows[1:] and first == [str(len(table.rows) - 1), str(len(table.rows[1][1]))]:
        if first[1] == "2":
            source.warn(line, "read as a row of the matrix; if it gives the shape, remove it")
        else:
            del table.rows[0]
    width = table.common_width()
    check_shape(len(table.rows), width, source.name, dense=True)
    source.report(f"a matrix of {len(table.rows):,} by {width:,}")
    return _matrix(table, width)


def _drop_names(table: Table) -> bool:
    """Remove the rows of names above the numbers, and the columns of names beside them. True if any."""
    table.refuse_totals()
    while has_index(table.rows) and _is_corner(table.rows[0][1][1]):  # saved, read and saved again
        table.rows = [(line, cells[1:]) for line, cells in table.rows]
    rows = table.rows
    start = next((i for i, (_, cells) in enumerate(rows) if not _could_be_names(cells)), len(rows))
    header = rows[start - 1][1] if start else []
    if (
        start < len(rows)
        and rows[start][1][2:]
        and _is_corner(rows[start][1][0])
        and counts(rows[start][1][1:])
    ):
        header, start = rows[start][1], start + 1
    rows = rows[start:]
    labelled = not any(is_amount(cells[0]) for _, cells in rows)
    if rows and not labelled and len(header) == len(rows[0][1]) > 1 and _is_corner(header[0]):
        labelled = True
        if not counts([cells[0] for _, cells in rows]):
            cause = (
                "the first column could hold entries or the rows' names; remove it, or name it as an entry"
            )
            raise table.source.error(rows[0][0], cause)
    elif rows and len(header) == len(rows[0][1]) - 1 > 0 and counts([cells[0] for _, cells in rows]):
        labelled = table.quotes(rows[0][1][0])  # R leaves out the corner
        if not labelled:
            table.source.warn(
                rows[0][0], "the first column has no name; if it only numbers the rows, remove it"
            )
    if labelled:
        for line, cells in rows:
            if names_a_weight(cells[0]) and len(cells[0]) > 1:
                cause = "this looks like a row of weights; give them in a file of their own"
                raise table.source.error(line, cause)
        rows = [(line, cells[1:]) for line, cells in rows]
        table.source.note("the first column names the rows")
    if start:
        table.source.note(f"line {table.rows[start - 1][0]} names the columns")
    table.rows = rows
    return bool(start) or labelled


def _could_be_names(cells: Sequence[str]) -> bool:
    """Names are not numbers, and they differ, as a row of NaN does not."""
    names = list(filter(None, cells))
    return not any(map(is_amount, names)) and (len(names) == 1 or len(set(names)) > 1)


def _is_corner(name: str) -> bool:
    return name.casefold() in _CORNERS


def _matrix(table: Table, width: int) -> Matrix:
    codes, book, _ = read_cells(table.source, table.delimiter, table.rows)
    by_column = np.ascontiguousarray(codes.reshape(len(table.rows), width).T)
    stored = is_nonzero(by_column)
    indices = np.broadcast_to(np.arange(len(table.rows), dtype=np.int32), stored.shape)[stored]
    return Matrix(len(table.rows), starts_of(stored.sum(axis=1)), indices, book.array(by_column[stored]))
