"""A table seen as a grid: a cell for each row and column, with or without names above and beside."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..._model.numbers import describe
from ..text.columns import counts, words_of
from ..text.headerless import has_index
from ..text.nodes import node_names, whole_number
from ..text.numerals import is_amount, is_missing, is_number, is_value, is_zero
from ..text.rows import BLANKS, TOP_ROWS, Row
from ..text.source import Source
from ..text.tables import Table

_SAMPLED_CELLS = 10_000  # of a wide table, fewer rows show as much


@dataclass
class Grid:
    """One way to see a table: `top` is its row of names if it has one, and `labelled` rows begin with one."""

    table: Table
    top: list[str]
    rows: list[Row]
    labelled: bool

    @cached_property
    def labels(self) -> list[str]:
        return [cells[0] for _, cells in self.rows] if self.labelled else []

    @cached_property
    def names(self) -> list[str]:
        """Those of the columns. R and pandas may leave out the corner."""
        has_corner = self.labelled and (self.top[:1] == [""] or len(self.top) > self._widest)
        return self.top[has_corner:]

    @property
    def corner(self) -> str:
        return self.top[0] if len(self.top) > len(self.names) else ""

    @cached_property
    def _widest(self) -> int:
        return max(len(cells) for _, cells in self.rows) - self.labelled

    @cached_property
    def width(self) -> int:
        """Rows lose their empty cells at the end, such as the last of a blank diagonal."""
        if self.names:
            return len(self.names)
        return self._widest + (self._widest == len(self.rows) - 1 and not self.cell(0, 0))

    @property
    def is_square(self) -> bool:
        return self.width == len(self.rows)

    def cell(self, i: int, j: int) -> str:
        cells = self.rows[i][1]
        return cells[j + self.labelled] if j + self.labelled < len(cells) else ""

    def column(self, j: int) -> list[str]:
        return [self.cell(i, j) for i in range(len(self.rows))]

    @cached_property
    def column_order(self) -> list[int] | None:
        """For each column, the row that has its name; None unless rows and columns have the same names."""
        if len(self.rows) < 2 or len(self.top) - len(self.rows) not in (0, 1) or not self.labelled:
            return None
        for spelling in (str, str.casefold, _as_r_spells):
            rows = {spelling(label): row for row, label in enumerate(self.labels)}
            names = list(map(spelling, self.top[-len(self.rows) :]))
            if len(rows) == len(self.rows) and rows.keys() == set(names):
                return [rows[name] for name in names]
        return None

    @cached_property
    def has_same_names(self) -> bool:
        """Whether rows and columns have the same names, and not by chance."""
        top, body = self.top, self.rows
        if self.column_order is None or not self.holds_values:
            return False
        longer = any(len(cells) > len(top) for _, cells in body)
        if is_missing(top[0]) and all(map(is_value, top[1:])) and is_missing(self.cell(0, 0)):
            # A symmetric table with no names at all has its first row as its first column, too.
            numbers = [number for name in top[1:] if (number := whole_number(name)) is not None]
            return len(numbers) == len(body) and (not top[0] or counts(top[1:]))
        if is_number(top[0]) or not top[0]:
            return longer or not top[0]
        # Three or four edges can look like this by chance, but their rows are no longer than the first.
        numeric = len(top) == 3 and not any(map(is_number, top[1:]))
        return longer or len(top) > 3 or numeric

    # The first rows stand for the table in these tests, which only choose among its readings.

    @cached_property
    def _sample(self) -> range:
        return range(min(len(self.rows), self.width, TOP_ROWS))

    @property
    def holds_values(self) -> bool:
        """Whether the first two columns are mostly numbers. A stray word is then an error of its own."""
        columns = ([self.cell(i, j) for i in range(min(len(self.rows), TOP_ROWS))] for j in (0, 1))
        return all(2 * sum(map(is_value, cells)) > len(cells) for cells in columns)

    @property
    def is_hollow(self) -> bool:
        return all(is_missing(text) or is_zero(text) for text in (self.cell(i, i) for i in self._sample))

    @property
    def is_symmetric(self) -> bool:
        """One triangle alone counts as symmetric."""
        pairs = [(self.cell(i, j), self.cell(j, i)) for i in self._sample for j in range(i)]
        one_triangle = any(all(is_missing(pair[side]) for pair in pairs) for side in (0, 1))
        return all(is_value(a) and is_value(b) and (a == b or one_triangle) for a, b in pairs)

    @property
    def is_mirrored(self) -> bool:
        """Whether this has the look of a table of distances, which other tables do not have by chance."""
        return self.is_square and self.is_hollow and self.is_symmetric


def _as_r_spells(name: str) -> str:
    """R turns the names New York and 7 of columns into New.York and X7."""
    return " ".join(words_of(re.sub(r"^X(?=[0-9])", "", name))) or name


def distinct_nodes(source: Source, names: list[str]) -> list[Hashable]:
    if not all(names):
        place = names.index("")
        which = (
            f"the row or column after {describe(names[place - 1])}" if place else "the first row or column"
        )
        raise source.error(None, f"{which} has no name")
    known = node_names(source, names)
    seen = set()
    for name in names:
        if known[name] in seen:
            raise source.error(None, f"two rows or columns of the table name the same node, {describe(name)}")
        seen.add(known[name])
    return [known[name] for name in names]


def find_grid(table: Table, format: str | None) -> Grid:
    """Tell names from cells: they are words, or follow an empty corner, or frame a symmetric table."""
    rows = _without_extras(table)
    two_sided = format in ("costs", "biadjacency")
    if not two_sided:
        rows = _with_diagonal(table, rows)
    top, body = list(rows[0][1]), rows[1:]
    plain, beside = Grid(table, [], rows, False), Grid(table, [], rows, True)
    if not body:
        return plain
    both, above = Grid(table, top, body, True), Grid(table, top, body, False)
    told_square = format in ("adjacency", "distances") and not is_value(top[0])
    if both.has_same_names or (told_square and both.column_order):
        return both
    if moved := _with_names_first(table, rows):
        unheaded = not moved.corner and not table.header and not any(map(is_value, moved.names))
        if format or moved.has_same_names or unheaded:
            return moved
    labelled = not all(is_value(cells[0]) for _, cells in body[:TOP_ROWS])
    wordy = not all(map(is_value, top[labelled:]))
    if not top[0]:
        return plain if not (labelled or wordy) and plain.is_mirrored else both
    if wordy:
        short = len(top) < len(body[0][1])
        keyed = words_of(top[0])[-1:] in (("id",), ("name",)) or counts(both.labels)
        keyed = keyed and len(top) > 3 and not above.is_square
        cornered = two_sided and len(top) > 1 and all(map(is_number, top[1:]))  # as in worker,101,102
        return both if labelled or short or keyed or cornered else above
    if labelled:
        numbered = len(top) > 3 and top[1].isdigit() and counts(top[1:], [int(top[1][:9])])
        return both if numbered and not beside.is_mirrored else beside
    if len(top) > 2 and not plain.is_square:
        for grid, names in ((above, top), (beside, [cells[0] for _, cells in rows[: len(top)]])):
            if len(set(names)) == len(names) and grid.is_mirrored:
                return grid
    could_be_data = plain.is_square and not two_sided and format != "points"
    return above if counts(top, [0]) and (format or len(top) > 3) and not could_be_data else plain


def _with_diagonal(table: Table, rows: list[Row]) -> list[Row]:
    """A triangle with no diagonal, as R and road atlases print it, lacks one row and one column."""
    (line, top), body = rows[0], rows[1:]
    if len(body) < 3 or len(top) - len(body) not in (0, 1) or max(len(row[1]) for row in body) <= len(body):
        return rows
    names, labels = top[-len(body) :], [cells[0] for _, cells in body]
    if labels[:-1] == names[1:] and all(_is_empty(cells[i:]) for i, (_, cells) in enumerate(body, 2)):
        return [(line, ["", *names, labels[-1]]), (line, names[:1]), *body]
    gap = [""] * (table.delimiter != BLANKS)  # between blanks, a row is just shorter
    if labels[1:] == names[:-1] and all(
        _is_empty(cells[1 : i + 1]) if gap else len(cells) + i == len(body) + 1
        for i, (_, cells) in enumerate(body)
    ):
        shifted = [(number, [cells[0], *gap, *cells[1:]]) for number, cells in body]
        return [(line, ["", labels[0], *names]), *shifted, (body[-1][0], names[-1:])]
    return rows


def _is_empty(cells: Sequence[str]) -> bool:
    return all(map(is_missing, cells))


def _with_names_first(table: Table, rows: list[Row]) -> Grid | None:
    """The grid of a wide table whose one column of words is not its first."""
    width, sample = len(rows[1][1]), [cells for _, cells in rows[1:TOP_ROWS]]
    sample = sample[: 1 + _SAMPLED_CELLS // width] if width > 3 else []
    wordy = {j for cells in sample for j, cell in enumerate(cells) if not is_value(cell)}
    if len(wordy) != 1 or not (j := min(wordy)) or any(len(cells) <= j for _, cells in rows[1:]):
        return None
    moved: list[Row] = [
        (line, ["".join(cells[j : j + 1]), *cells[:j], *cells[j + 1 :]]) for line, cells in rows
    ]
    grid = Grid(table, list(moved[0][1]), moved[1:], True)
    return None if any(map(is_number, grid.labels)) else grid


def _has_names_second(rows: list[Row]) -> bool:
    """Whether the second column is unnamed or holds words, and numbers follow it."""
    top, sample = rows[0][1], [cells for _, cells in rows[1:TOP_ROWS] if cells[2:]]
    wordy = top[1:2] == [""] or not all(is_value(cells[1]) for cells in sample)
    return wordy and all(is_value(cells[2]) for cells in sample)


def _without_extras(table: Table) -> list[Row]:
    """The header and the rows, less a line that gives their number, an index, and a column of remarks."""
    rows = [(table.header_line, table.header), *table.rows] if table.header else table.rows
    if len(rows) > 3 and rows[0][1] == [str(len(rows) - 1)]:
        rows = rows[1:]
    while _has_names_second(rows) and has_index(rows):
        rows = [(line, cells[1:]) for line, cells in rows]
    last, sample = len(rows[0][1]) - 1, [cells for _, cells in rows[1:TOP_ROWS]]
    remarks = [cells[last] for cells in sample if len(cells) > last]
    beside_numbers = (not is_value(cells[0]) and all(map(is_value, cells[1:last])) for cells in sample)
    wordy = not all(map(is_value, remarks)) and not any(map(is_amount, remarks))
    if last > 3 and wordy and all(beside_numbers):
        table.source.note(f"ignored: {describe(rows[0][1][last])}")
        rows = [(line, cells[:last]) for line, cells in rows]
    return rows
