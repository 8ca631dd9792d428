"""A table in CSV or plain text: its header, its columns, and the names of nodes in its cells."""

from __future__ import annotations

import enum
import re
import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable
from typing import Any

from ..._errors import InvalidInput
from ..._model.numbers import describe
from .numerals import Numerals, is_number
from .rows import BLANKS, TOP_ROWS, Row, find_delimiter, split, split_rows
from .source import Number, Source

_WEIGHT_WORDS = {
    *("weight", "weights", "wt", "cost", "costs", "length", "distance", "dist"),
    *("value", "price", "profit", "score", "km", "miles"),
}
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:[.,]0+)?")
_SCIENTIFIC = re.compile(r"(-?[0-9])(?:\.([0-9]{1,40}))?[eE]\+([0-9]{2})")
_TOTALS = {"total", "totals", "sum", "grandtotal", "subtotal"}


class Header(enum.IntEnum):
    """Whether a row is a header. One such as `a,b` may just as well be an edge."""

    NO = 0
    MAYBE = 1
    YES = 2


def words_of(name: str) -> list[str]:
    """The words of a column's name, in lower case: "edgeWeight (km)" has edge, weight and km."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return re.findall(r"[^\W_]+", spaced.casefold())


def key_of(name: str) -> str:
    """A column's name without its case, spacing, punctuation or bracketed unit."""
    return "".join(words_of(re.split(r"(?<=.)[(\[]", name[:200])[0]))


def names_a_weight(name: str) -> bool:
    return key_of(name) == "w" or not _WEIGHT_WORDS.isdisjoint(words_of(name))


class Table:
    """`rows` holds the data. `header` holds the columns' names, if `judge` recognised a row as those."""

    def __init__(self, source: Source, judge: Callable[[list[str]], Header], delimiter: str = "") -> None:
        self.source = source
        self.delimiter = delimiter or find_delimiter(source, judge)
        self.rows, comments = split_rows(source, self.delimiter)
        self.header: list[str] = []
        self.header_line = 0
        if not self._take_header(judge):
            self._drop_title()
            self._take_commented_header(judge, comments)
        self._warn_of_commented_rows(comments)
        if not self.header and self.rows:
            margin = min(next((i for i, cell in enumerate(cells) if cell), 0) for _, cells in self.rows)
            self.rows = [(line, cells[margin:]) for line, cells in self.rows] if margin else self.rows

    def _take_header(self, judge: Callable[[list[str]], Header]) -> bool:
        widths = {len(cells) for _, cells in self.rows[-TOP_ROWS:][1:] or self.rows}
        for index, (line, cells) in enumerate(self.rows[:TOP_ROWS]):
            verdict = judge(cells)
            if not verdict or (self.delimiter == BLANKS and len(cells) not in widths):
                continue
            below = [row for row in self.rows[index + 1 :] if row[1] != cells]  # joined files repeat it
            above = [row for row in self.rows[:index] if len(row[1]) == len(cells) and all(row[1])]
            if verdict == Header.MAYBE and self._is_data((line, cells), above, below):
                return False
            for number, other in above:
                if is_number(other[-1]) and len(other) > 1:
                    raise self.source.error(number, f"this looks like data, but the header is on line {line}")
            self.header_line, self.header, self.rows = line, cells, below
            for number, other in below:
                if len(other) > len(cells):
                    raise self.wrong_width((number, other), len(cells), "the header")
            return True
        return False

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
            return True
        self.source.warn(
            line, f"{self.shown(names)} is read as the header; if it is data, add a header above"
        )
        return False

    def _drop_title(self) -> None:
        """Without a header, a title is known by having no number, and another width than the last row."""
        width = len(self.rows[-1][1]) if self.rows else 0
        count = 0
        for line, cells in self.rows[:TOP_ROWS]:
            filled = [cell for cell in cells if cell]
            narrow = len(filled) == 1 and self.delimiter != BLANKS
            if len(cells) == width or any(map(is_number, filled)) or len(self.rows[count + 1][1]) < 2:
                break
            if not narrow and (len(cells) <= 4 and len(cells) > 1):
                break  # it may be a row with a cell missing, or a header that the reader can place
            self.source.warn(line, f"{self.shown(cells)} is skipped as a title")
            count += 1
        del self.rows[:count]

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

    def drop_unknown_header(self, columns: str) -> None:
        """A first row whose nodes occur nowhere else may name the `columns`, in words not known here."""
        (line, first), rest = self.rows[0], self.rows[1:]
        if not rest or is_number(first[0]):
            return
        names = {cell for _, cells in rest for cell in cells}
        if not names.isdisjoint(first[:2]):
            return
        shown, wordy = self.shown(first), not any(map(is_number, first))
        if wordy and any(len(cell) > 1 and names_a_weight(cell) for cell in first[:2]):
            raise self.source.error(line, f"{shown} looks like a header; name the columns {columns}")
        if all(map(is_number, names)) or (wordy and rest[0][1][2:] and is_number(rest[0][1][-1])):
            self.source.warn(line, f"{shown} is skipped as a header; the columns are taken as {columns}")
            del self.rows[0]
        elif (wordy or len(first) == 2) and len(names) < sum(len(cells) for _, cells in rest):
            self.source.warn(
                line, f"{shown} is read as data; if it is the header, name the columns {columns}"
            )

    def shown(self, cells: list[str]) -> str:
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
            if key_of(next(filter(None, cells), "")) in _TOTALS:
                raise self.source.error(line, "this looks like a row of totals; remove it")

    def column(self, keys: Collection[str], what: str) -> int | None:
        """The column that has one of these names."""
        return self._only([i for i, name in enumerate(self.header) if key_of(name) in keys], what)

    def weight_column(self, chosen: str | None, others: Collection[int | None]) -> int | None:
        """The column named `chosen`, or by default like a weight. `others` already have a meaning."""
        free = [(i, name) for i, name in enumerate(self.header) if name and i not in others]
        if chosen is not None:
            found = [i for i, name in free if words_of(name) == words_of(chosen)]
            if not found:
                raise self.source.error(self.header_line or None, f"no column is named {describe(chosen)}")
        else:
            found = [i for i, name in free if key_of(name) == "weight"]
            found = found or [i for i, name in free if names_a_weight(name)]
        if not found and self.rows:
            for i, name in free:
                if key_of(name) not in ("id", "index") and any(map(is_number, self.texts(i))):
                    doubt = f"the column {describe(name)} is ignored; if it holds weights, name it weight"
                    self.source.warn(self.header_line, doubt)
        return self._only(found, "the weight")

    def _only(self, columns: list[int], what: str) -> int | None:
        if len(columns) > 1:
            names = " and ".join(describe(self.header[column]) for column in columns[:2])
            raise self.source.error(self.header_line, f"both {names} could be {what}; rename one of them")
        return columns[0] if columns else None

    def texts(self, column: int) -> list[str]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def filled(self, column: int, what: str) -> list[str]:
        texts = self.texts(column)
        if not all(texts):
            raise self.source.error(self.rows[texts.index("")][0], f"{what} is missing")
        return texts

    def numbers(self, column: int, what: str) -> list[Number]:
        texts = self.texts(column)
        read = Numerals(self.source, self.delimiter, texts).read
        return [read(line, text, what) for (line, _), text in zip(self.rows, texts, strict=True)]


def whole_number(text: str) -> int | None:
    """The integer in 12, or in 12.0 and 1.2e+01 as programs write it. 007 is a name, and not 7."""
    if match := _WHOLE.fullmatch(text):
        return int(match[1])
    if match := _SCIENTIFIC.fullmatch(text):
        decimals, exponent = (match[2] or "").rstrip("0"), int(match[3])
        if len(decimals) <= exponent:
            return int(match[1] + decimals.ljust(exponent, "0"))
    return None


def node_names(source: Source, texts: Iterable[str]) -> dict[str, Hashable]:
    """The node that each text means: an integer if all are integers, and otherwise the text itself."""
    numbers = {text: whole_number(text) for text in dict.fromkeys(texts)}
    if None not in numbers.values():
        return dict(numbers)
    spellings: dict[Hashable, str] = {}
    for text, number in numbers.items():
        plain = unicodedata.normalize("NFKC", text).casefold() if number is None else str(number)
        other = spellings.setdefault(" ".join(plain.lstrip("0").rstrip(".").split()), text)
        if other != text and max(len(text), len(other)) > 1:
            source.warn(None, f"{describe(other)} and {describe(text)} are read as two different nodes")
            break
    return {text: text for text in numbers}


def node_named(graph: Any, text: str) -> Hashable:
    """The node that a word on the command line means."""
    for node in (text, unicodedata.normalize("NFC", text.strip()), whole_number(text.strip())):
        if node in graph:
            return node
    raise InvalidInput(f"{describe(text)} is not a node of the graph")
