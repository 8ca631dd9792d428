"""The table that `assign` reads: a grid of costs, or a list with a line for each cell; and its capacities."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._model.integers import Array
from ..._model.numbers import describe
from ..._model.weights import Weights
from ..graph.grid import Grid, find_grid
from ..graph.marks import read_marks
from ..graph.weight_table import LIMIT_NAME, two_sided_graph
from ..matrix.market import BANNER, parse_matrix_market
from ..text.columns import key_of, names_a_weight
from ..text.headerless import has_index
from ..text.nodes import whole_number
from ..text.numerals import Numerals, is_amount, is_missing, is_value
from ..text.rows import TOP_ROWS, Row
from ..text.source import Source, counted
from ..text.tables import Header, Table
from .sheet import Sheet, as_names, nearest, read_sheet, warn_of_spellings

Capacity = int | list[int]

_ADDED = re.compile(r"partner(_[0-9]+|),cost\1")  # the columns that an earlier run added


@dataclass(frozen=True)
class Costs:
    rows: Sequence[Hashable]
    columns: Sequence[Hashable]
    weights: Weights
    stored: Array | None  # row * len(columns) + column for each weight, ascending; None if all have one
    row_capacity: Capacity
    column_capacity: Capacity
    sheet: Callable[[], Sheet]  # as the user wrote it. A string for each cell is made only on request.
    title: str | None  # of the column that names the rows, if one does
    meanings: list[tuple[int | None, int | None]]  # by row of the sheet: our row, and in a list our column


def read_costs(
    source: Source, weight: str | None, row_capacity: str | None, column_capacity: str | None
) -> Costs:
    """A capacity is a number, or the name of the column or row that holds them: by default `capacity`."""
    if BANNER.search(source.head):
        return _of_matrix(source, row_capacity, column_capacity)
    table = Table(source, lambda cells: Header.NO)
    if not table.rows:
        raise source.error(None, "the table has no cells")
    written, top = dict(table.rows), table.rows[0][1]
    while sum(map(bool, top)) > 3 and _ADDED.fullmatch(",".join(top[-2:])):
        top = top[:-2]
        table.rows = [(line, cells[: len(top)]) for line, cells in table.rows]
    if weight is not None or _is_list(table.rows):
        return _of_list(source, weight, row_capacity, column_capacity)
    return _of_grid(table, written, row_capacity, column_capacity)


def _of_matrix(source: Source, row_capacity: str | None, column_capacity: str | None) -> Costs:
    """Matrix Market, which comes back as a list of its stored cells."""
    _holder(source, [], row_capacity, "--row-capacity", "column")
    _holder(source, [], column_capacity, "--column-capacity", "row")
    (height, width), values, _, first = parse_matrix_market(source)
    cells, rows, columns = sorted(values), range(first, first + height), range(first, first + width)
    stored = np.array([i * width + j for i, j in cells], np.int64)

    def sheet() -> Sheet:
        lines = [(0, [str(rows[i]), str(columns[j]), str(values[i, j])]) for i, j in cells]
        return Sheet(source, ",", ["row", "column", "value"], None, lines)

    by_row, by_column, weights = (
        int(row_capacity or 1),
        int(column_capacity or 1),
        Weights(list(map(values.get, cells))),
    )
    return Costs(rows, columns, weights, stored, by_row, by_column, sheet, "row", list(cells))


def _is_list(rows: list[Row]) -> bool:
    """Whether two columns hold names, or the header is like `worker,job,cost`."""
    width = len(rows[len(rows) // 2][1])
    rows = [row for row in rows[:TOP_ROWS] if len(row[1]) >= max(3, width)]  # no title
    if len(rows) < 2 or width > TOP_ROWS:
        return False
    start = int(width > 3 and has_index(rows))
    top, *body = (cells[start:] for _, cells in rows)
    has_names = sum(not any(map(is_value, column)) for column in zip(*body, strict=False)) > 1
    has_header, repeats = not any(map(is_value, top)), len({cells[0] for cells in body}) < len(body)
    if has_header and any(map(names_a_weight, top)):
        return has_names or repeats or (len(top) == 3 and sum(map(names_a_weight, top)) == 1)
    has_costs = any(is_amount(cell) for cells in body for cell in cells)
    return has_costs and len(top) == 3 and (has_names or (has_header and repeats))


def _of_grid(
    table: Table, written: dict[int, Sequence[str]], row_capacity: str | None, column_capacity: str | None
) -> Costs:
    """`written` has the cells of each line, as they were in the file."""
    source, top_line = table.source, table.rows[0][0]
    read_marks(table)
    whole = find_grid(table, "costs")
    j = _holder(source, whole.names, row_capacity, "--row-capacity", "column")
    i = _holder(source, whole.labels, column_capacity, "--column-capacity", "row")
    body = [row for k, row in enumerate(whole.rows) if k != i]
    by_row: Capacity = int(row_capacity or 1) if j is None else []
    by_column: Capacity = int(column_capacity or 1) if i is None else []
    if i is not None:
        line = whole.rows[i][0]
        by_column = [_count(source, line, whole.cell(i, k)) for k in range(whole.width) if k != j]
    names = list(whole.names)
    if j is not None:
        by_row = [_count(source, line, whole.cell(k, j)) for k, (line, _) in enumerate(whole.rows) if k != i]
        place = j + whole.labelled
        body = [(line, [*cells[:place], *cells[place + 1 :]]) for line, cells in body]
        del names[j]
    if not body or (whole.names and not names):
        raise source.error(None, "the table has no costs")
    grid = Grid(table, [whole.corner] * whole.labelled + names if names else [], body, whole.labelled)
    for own, option, noun in ((names, "--row-capacity", "column"), (grid.labels, "--column-capacity", "row")):
        for name in list(filter(LIMIT_NAME.search, own))[:1]:
            source.warn(
                None,
                f"the {noun} {describe(name)} is read as costs; if it holds limits, give {option} its name",
            )
    if (
        not (names or grid.labels)
        and len(body) > grid.width == 3
        and all(map(str.isdigit, grid.column(0) + grid.column(1)))
    ):
        source.warn(
            None, "read as three columns of costs; if it is a list, give it the header row,column,cost"
        )
    data = two_sided_graph(grid, "costs")
    data.report(source)
    assert data.arrays is not None
    height, width = len(body), grid.width
    stored = data.arrays.tails.astype(np.int64) * width + (data.arrays.heads - height)

    lines = [line for line, _ in whole.rows]
    given = written[top_line] if whole.top else [""] * whole.labelled + [str(k + 1) for k in range(width)]
    header = [""] * (max(len(written[line]) for line in lines) - len(given)) + list(given)  # R has no corner
    title = header[list(written[lines[0]]).index(whole.labels[0])] if whole.labelled else None

    def sheet() -> Sheet:
        rows = [(line, [*written[line], *[""] * (len(header) - len(written[line]))]) for line in lines]
        return Sheet(source, table.delimiter, header, top_line, rows)

    numbers = {line: k for k, (line, _) in enumerate(body)}
    return Costs(
        as_names(grid.labels) or range(1, height + 1),
        as_names(names) or range(1, width + 1),
        data.arrays.all_weights(),
        None if len(stored) == height * width else stored,
        by_row,
        by_column,
        sheet,
        title,
        [(numbers.get(line), None) for line in lines],
    )


def _is_count(option: str | None) -> bool:
    return option is not None and option.isascii() and option.isdigit() and len(option) < 19


def _holder(source: Source, names: list[str], given: str | None, option: str, noun: str) -> int | None:
    """Which of the names is that of the capacities."""
    found = [k for k, name in enumerate(names) if key_of(name) == key_of(given or "capacity")]
    if _is_count(given):
        if any(key_of(name) == "capacity" for name in names):
            raise source.error(None, f"{option} is a number, but the table has a {noun} of capacities too")
        return None
    if given is not None and not found:
        cause = f"{option}: {describe(given)} is no count, and no {noun} has that name"
        raise source.error(None, f"{cause}; {nearest(given, names)}" if names else cause)
    if found:
        source.note(f"capacities from the {noun} {describe(names[found[0]])}")
    return found[0] if found else None


def _count(source: Source, line: int, text: str) -> int:
    if (number := whole_number(text)) is None or number < 0:
        raise source.error(line, f"a capacity must be a whole number, at least 0, not {describe(text)}")
    return number


def _of_list(
    source: Source, weight: str | None, row_capacity: str | None, column_capacity: str | None
) -> Costs:
    sheet = read_sheet(source, [weight or "cost"])
    if weight is None and len(sheet.header) == 3 and is_value(sheet.header[2]):
        first = sheet.header_line or 1, sheet.header
        sheet = Sheet(source, sheet.delimiter, ["row", "column", "cost"], None, [first, *sheet.rows])
    options = {"--row-capacity": row_capacity, "--column-capacity": column_capacity}
    holders = [
        None if given is None or _is_count(given) else sheet.column(given, option)
        for option, given in options.items()
    ]
    free = [j for j, name in enumerate(sheet.header) if name and j not in holders]
    while len(free) > 3 and _ADDED.fullmatch(",".join(sheet.header[j] for j in free[-2:])):
        del free[-2:]
    numeric = [j for j in free if all(map(is_value, sheet.texts(j)))]
    weighty = [j for j in free if names_a_weight(sheet.header[j])] or (
        numeric if len(numeric) == 1 else free[2:]
    )
    if weight is None and len(weighty) != 1:
        raise source.error(sheet.header_line, "give --weight-column, to say which column holds the costs")
    cost = weighty[0] if weight is None else sheet.column(weight, "--weight-column")
    ends = [j for j in free if j != cost][:2]
    if len(ends) < 2:
        raise source.error(sheet.header_line, "a list of cells needs two columns of names, and one of costs")
    for j in free:
        if j not in (*ends, cost) and LIMIT_NAME.search(sheet.header[j]):
            source.warn(
                None, f"{sheet.title(j)} is ignored; if it holds limits, give a capacity option its name"
            )
    names, places, capacities = zip(
        *(_side(sheet, *side) for side in zip(ends, holders, options.values(), strict=True)), strict=True
    )
    lines, texts = [line for line, _ in sheet.rows], sheet.texts(cost)
    cells = np.array(places[0], np.int64) * len(names[1]) + places[1]
    order = np.argsort(cells, kind="stable")
    for k in np.flatnonzero(np.diff(cells[order]) == 0)[:1].tolist():
        raise source.error(lines[order[k + 1]], f"this cell is also in line {lines[order[k]]}")
    kept = [k for k in order.tolist() if not is_missing(texts[k])]
    numerals = Numerals(source, sheet.delimiter, texts)
    weights = Weights([numerals.read(lines[k], texts[k], "a cost") for k in kept])
    titles = (describe(sheet.header[j]) for j in (*ends, cost))
    source.report(
        "a list of cells: rows from {}, columns from {}, costs from {}".format(*titles),
        counted(len(kept), "cell"),
    )
    (rows, columns), (by_row, by_column) = names, capacities
    title, meanings = sheet.header[ends[0]], list(zip(*places, strict=True))
    return Costs(rows, columns, weights, cells[kept], by_row, by_column, lambda: sheet, title, meanings)


def _side(sheet: Sheet, column: int, holder: int | None, given: str | None) -> tuple[Any, Any, Any]:
    """The names in a column, the number of each line's name, and the capacities."""
    warn_of_spellings(sheet, column)
    numbers: dict[Hashable, int] = {}
    places = [numbers.setdefault(name, len(numbers)) for name in as_names(sheet.filled(column))]
    if holder is None:
        return list(numbers), places, int(given or 1)
    counts: dict[int, int] = {}
    for place, (line, cells) in zip(places, sheet.rows, strict=True):
        if cells[holder] or place not in counts:
            count = _count(sheet.source, line, cells[holder])
            if counts.setdefault(place, count) != count:
                raise sheet.source.error(
                    line, f"{describe(cells[column])} has two capacities, {counts[place]} and {count}"
                )
    return list(numbers), places, list(counts.values())
