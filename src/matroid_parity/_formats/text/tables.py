"""A table in CSV or plain text: its header and its columns."""

from __future__ import annotations

import enum
import re
from collections.abc import Callable, Collection, Sequence
from itertools import chain, pairwise

from ..._errors import InvalidInput
from ..._model.numbers import describe
from .columns import choose_weight, counts, is_numbering, key_of, weights_from
from .numerals import Numerals, is_amount, is_number, is_value
from .rows import BLANKS, TOP_ROWS, Row, find_delimiter, split, split_rows
from .source import Number, Source
from .wide import joined

TOTALS = {"total", "totals", "sum", "grandtotal", "subtotal"}

_UNNAMED = re.compile(r"Unnamed: [0-9.]+|\.\.\.[0-9]+")  # what pandas and R call a column that had no name
_OPEN_BRACKET = re.compile(r"[(\[{][^)\]}]*")


class Header(enum.IntEnum):
    """Whether a row is a header. One such as `a,b` may just as well be an edge."""

    NO = 0
    MAYBE = 1
    YES = 2


class Table:
    """`rows` holds the data. `header` holds the columns' names, if `judge` recognised a row as those."""

    def __init__(self, source: Source, judge: Callable[[list[str]], Header], delimiter: str = "") -> None:
        self.source = source
        self.delimiter = source.delimiter or delimiter or find_delimiter(source, judge)
        self.rows, comments = split_rows(source, self.delimiter)
        for i, (line, cells) in enumerate(self.rows[:TOP_ROWS]):
            if _UNNAMED.search(joined(cells)):
                self.rows[i] = line, ["" if _UNNAMED.fullmatch(cell) else cell for cell in cells]
        self._refuse_open_brackets()
        self.weights = weights_from(None)  # where they were found, for the report
        self.header: list[str] = []
        self.header_line = 0
        if not self._find_header(judge):
            self._drop_title()
            self._take_commented_header(judge, comments)
        self._warn_of_commented_rows(comments)
        self._drop_margin()

    def _refuse_open_brackets(self) -> None:
        """Rows that a program printed as (1, 2) or [1, 2] would have the nodes "(1" and "2)"."""
        top = self.rows[:TOP_ROWS]
        below = top[1:] or top
        if top and all(_OPEN_BRACKET.fullmatch(cells[0]) for _, cells in below):
            line, cells = below[0]
            cause = f"the cell {describe(cells[0])} does not close its bracket"
            raise self.source.error(
                line, f"{cause}; remove the brackets, or put a name such as (0, 1) in quotes"
            )

    def _drop_margin(self) -> None:
        """Remove the empty columns before a table that does not start at the edge of its sheet."""
        if not self.rows or any(cells[0] for _, cells in self.rows) or any(self.header[:1]):
            return
        rows = chain([self.header] * bool(self.header), (cells for _, cells in self.rows))
        margin = min(next((i for i, cell in enumerate(cells) if cell), 0) for cells in rows)
        if margin:
            self.header = self.header[margin:]
            self.rows = [(line, cells[margin:]) for line, cells in self.rows]

    def _find_header(self, judge: Callable[[list[str]], Header]) -> bool:
        widths = {len(cells) for _, cells in self.rows[-TOP_ROWS:][1:] or self.rows}
        for index, (line, cells) in enumerate(self.rows[:TOP_ROWS]):
            verdict = judge(list(cells))
            if verdict and len(cells) + 1 in widths and self._rows_have_names(index):
                cells = ["", *cells]
            if not verdict or (self.delimiter == BLANKS and len(cells) not in widths):
                continue
            below = [row for row in self.rows[index + 1 :] if row[1] != cells]  # joined files repeat it
            above = [row for row in self.rows[:index] if len(row[1]) == len(cells) and all(row[1])]
            if verdict == Header.MAYBE and self._is_data((line, cells), above, below):
                return False
            for number, other in above:
                if is_number(other[-1]) and len(other) > 1:
                    if not below or _kinds(other) in (_kinds(row) for _, row in below[:TOP_ROWS]):
                        cause = (
                            f"this looks like data, but the header is on line {line}; move it or remove it"
                        )
                        raise self.source.error(number, cause)
                    self.source.note(f"line {number} is a title")
            self.take_header(line, cells, below)
            return True
        return False

    def take_header(self, line: int, names: Sequence[str], below: list[Row]) -> None:
        self.header_line, self.header, self.rows = line, list(names), below
        for row in below:
            if len(row[1]) > len(names):
                raise self.wrong_width(row, len(names), "the header")

    def _rows_have_names(self, header: int) -> bool:
        """R writes each row's name, in quotes by default, and nothing above it in the header."""
        (line, names), below = self.rows[header], self.rows[header + 1 :]
        firsts = [cells[0] for _, cells in below]
        if {len(cells) for _, cells in below} != {len(names) + 1} or len(set(firsts)) < len(firsts):
            return False
        if self.quotes(firsts[0]):
            return firsts[0].isdigit() or all(map(is_value, below[0][1][1:]))
        if likely := self.delimiter != "," and counts(firsts):
            self.source.warn(
                line, "the header is one name short, so the first column is taken to number the rows"
            )
        return likely

    def quotes(self, name: str) -> bool:
        """Whether a row near the top begins with this name in quotes."""
        return f'\n"{name}"' in self.source.head

    def _is_data(self, row: Row, above: list[Row], below: list[Row]) -> bool:
        line, names = row
        others = {cell for _, cells in below for cell in cells} - {""}
        if recurring := others.intersection(names):
            if max(map(len, recurring)) > 1:
                self.source.warn(line, f"{self.shown(names)} is read as data, as it names a node used below")
            return True
        if max(map(len, names)) > 1 or any(map(is_number, others)):
            return False
        if above or all(len(cell) == 1 for cell in others):
            if len(names) > 2 and not above:
                self.source.warn(line, f"{self.shown(names)} is read as data; if it is the header, remove it")
            return True
        self.source.warn(
            line, f"{self.shown(names)} is read as the header; if it is data, add a header above"
        )
        return False

    def _drop_title(self) -> None:
        count = self._lines_above_names() or self._lines_of_title()
        for line, cells in self.rows[:count]:
            self.source.warn(line, f"{self.shown(cells)} is skipped as a title")
        del self.rows[:count]

    def _lines_above_names(self) -> int:
        """The narrow rows above a wide table's row of names."""
        narrow = 0
        for count, ((_, cells), (_, following)) in enumerate(pairwise(self.rows[:TOP_ROWS])):
            if len(cells) > max(3, narrow + 1) and abs(len(following) - len(cells)) < 2:
                return count * (not any(map(is_number, cells)) and any(map(is_number, following)))
            narrow = max(narrow, len(cells))
        return 0

    def _lines_of_title(self) -> int:
        """Without a header, a title is known by having no number, and another width than the table."""
        widths = [len(cells) for _, cells in (*self.rows[1:TOP_ROWS], *self.rows[-1:])]
        count = 0
        for (_, cells), (_, following) in pairwise(self.rows[:TOP_ROWS]):
            if any(map(is_number, cells)) or len(following) < 2 or len(cells) == widths[-1] > 1:
                break
            spare = len(cells) - max(widths)
            fits = max(widths) > 3 and (spare in (-1, 0) or (spare > 0 and self.delimiter != BLANKS))
            if sum(map(bool, cells)) > 1 and (len(cells) <= 4 or fits):
                break  # it may be a row with a cell missing, or names that the reader can place
            count += 1
        return count

    def _take_commented_header(
        self, judge: Callable[[list[str]], Header], comments: list[tuple[int, str]]
    ) -> None:
        """NumPy and SNAP write the header as the last comment above the data."""
        for line, text in [comment for comment in comments if self.rows and comment[0] < self.rows[0][0]][
            -1:
        ]:
            for delimiter in (self.delimiter, BLANKS):
                cells = split(text.lstrip("#%/ "), delimiter)
                if judge(cells) and len(cells) == max(len(row[1]) for row in self.rows):
                    self.header_line, self.header = line, cells
                    return

    def _warn_of_commented_rows(self, comments: list[tuple[int, str]]) -> None:
        for line, text in comments:
            if self.rows and line != self.header_line and text[1:2].isalnum():
                cells, last = split(text, self.delimiter), self.rows[-1][1]
                if len(cells) == len(last) and is_number(cells[-1]) == is_number(last[-1]):
                    self.source.warn(line, f"skipped as a comment; if {describe(cells[0])} is data, quote it")
                    return

    def shown(self, cells: Sequence[str]) -> str:
        return describe(self.delimiter.join(cells))

    def wrong_width(self, row: Row, width: int, model: str) -> InvalidInput:
        line, cells = row
        hint = ""
        if len(cells) > width and self.delimiter in (",", BLANKS):
            hint = f"; put a cell that holds a {'comma' if self.delimiter == ',' else 'space'} in quotes"
        found = "1 cell" if len(cells) == 1 else f"{len(cells):,} cells"
        return self.source.error(line, f"this row has {found}, but {model} has {width:,}{hint}")

    def common_width(self) -> int:
        """The width of the first row, which all must have."""
        line, first = self.rows[0]
        for row in self.rows:
            if len(row[1]) != len(first):
                raise self.wrong_width(row, len(first), f"line {line}")
        return len(first)

    def refuse_totals(self) -> None:
        for line, cells in self.rows[-1:]:
            if key_of(next(filter(None, cells), "")) in TOTALS:
                raise self.source.error(line, "this looks like a row of totals; remove it")

    def column(self, keys: Collection[str], what: str) -> int | None:
        """The column that has one of these names."""
        columns = [i for i, name in enumerate(self.header) if key_of(name) in keys]
        if len(columns) > 1:
            names = " and ".join(describe(self.header[column]) for column in columns[:2])
            raise self.source.error(self.header_line, f"both {names} could be {what}; rename one of them")
        return columns[0] if columns else None

    def weight_column(
        self, others: Collection[int | None], chosen: str | None = None, *, has_option: bool = False
    ) -> int | None:
        """The column named `chosen`, or by default like a weight. `others` already have a meaning."""
        free = {i: name for i, name in enumerate(self.header) if name and i not in others}
        if (
            chosen is None
            and len(free) == 1
            and "V1" in self.header
            and is_numbering(list(filter(None, self.header)))
        ):
            (chosen,) = free.values()  # R's own names say nothing, so the place decides
        line = self.header_line or None
        column = choose_weight(self.source, line, free, self.texts, chosen, has_option=has_option)
        self.weights = weights_from(None if column is None else self.header[column])
        return column

    def texts(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def filled(self, column: int, what: str) -> list[str]:
        texts = self.texts(column)
        if not all(texts):
            if all(texts[:-1]):
                self.refuse_totals()
            raise self.source.error(self.rows[texts.index("")][0], f"{what} is missing")
        return texts

    def numbers(self, column: int, what: str) -> list[Number]:
        texts = self.texts(column)
        read = Numerals(self.source, self.delimiter, texts).read
        return [read(line, text, what) for (line, _), text in zip(self.rows, texts, strict=True)]


def _kinds(cells: Sequence[str]) -> list[bool]:
    """Which cells are numbers. A row such as Budget,500 above the header is told from the data by these."""
    return list(map(is_amount, cells))
