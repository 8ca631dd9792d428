"""A table with a header, whose columns the user names. Every cell is kept, to be written back."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import median_high

from ..._model.numbers import describe
from ..text.columns import key_of, listed, words_of
from ..text.nodes import whole_number
from ..text.numerals import is_number
from ..text.rows import BLANKS, TOP_ROWS, find_delimiter, split, split_rows
from ..text.source import Source
from ..text.tables import TOTALS

Row = tuple[int, list[str]]  # a line's number and its cells

FORMULA_STARTS = ("=", "+", "-", "@")

_ESCAPED = re.compile(r"'[=+@-]")
_HASH = re.compile(r"^#(?! )", re.MULTILINE)  # it may number the rows
_SUMMARIES = {*TOTALS, "average", "mean"}


@dataclass(frozen=True)
class Sheet:
    source: Source
    delimiter: str
    header: list[str]
    header_line: int | None
    rows: list[Row]  # each as long as the header

    def texts(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def has(self, name: str) -> bool:
        return name.casefold() in map(str.casefold, self.header)

    def find(self, name: str) -> int | None:
        """The column of that name, or failing that the one that differs only in case, spacing or unit."""
        for spelling in (str, str.casefold, words_of, key_of):
            found = [
                j for j, own in enumerate(self.header) if spelling(own) and spelling(own) == spelling(name)
            ]
            if len(found) > 1:
                places = f"the columns {found[0] + 1} and {found[1] + 1}"
                raise self.source.error(
                    self.header_line, f"{places} could both be {describe(name)}; rename one"
                )
            if found:
                return found[0]
        return None

    def column(self, name: str, option: str) -> int:
        if (column := self.find(name)) is None:
            cause = f"{option}: no column is named {describe(name)}; {nearest(name, self.header)}"
            raise self.source.error(self.header_line, cause)
        return column

    def filled(self, column: int) -> list[str]:
        texts = self.texts(column)
        if not all(texts):
            raise self.source.error(self.rows[texts.index("")][0], f"{self.title(column)} is empty")
        return texts

    def title(self, column: int) -> str:
        return f"the column {describe(self.header[column]) if self.header[column] else column + 1}"

    def names(self, column: int) -> list[Hashable]:
        """What a column calls the rows, which must differ."""
        names = as_names(self.filled(column))
        lines: dict[Hashable, int] = {}
        for (line, _), name in zip(self.rows, names, strict=True):
            if lines.setdefault(name, line) != line:
                cause = f"{describe(name)} is also the name in line {lines[name]}, so {self.title(column)}"
                raise self.source.error(line, f"{cause} does not tell the rows apart")
        return names


def as_names(texts: Sequence[str]) -> list[Hashable]:
    """Integers if all are integers, and otherwise the texts."""
    numbers: list[Hashable] = list(map(whole_number, texts))
    return list(texts) if None in numbers else numbers


def nearest(name: str, known: Iterable[str]) -> str:
    by_key = {own.casefold(): own for own in known if own}
    for close in difflib.get_close_matches(name[:200].casefold(), by_key, 1, 0.5):
        return f"did you mean {describe(by_key[close])}?"
    return f"there are {listed(by_key.values())}"


def warn_of_spellings(sheet: Sheet, column: int) -> None:
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(sheet.texts(column)):
        plain = " ".join(unicodedata.normalize("NFKC", text[:200]).casefold().rstrip(".").split())
        if (other := spellings.setdefault(plain + text[200:], text)) != text:
            both = f"{describe(other)} and {describe(text)}"
            sheet.source.warn(None, f"{both} are read as two different values of {sheet.title(column)}")
            return


def unescaped(text: str) -> str:
    """Less the apostrophe that kept it from being a formula."""
    return text[1:] if _ESCAPED.match(text) else text


def read_sheet(source: Source, wanted: Iterable[str]) -> Sheet:
    """The header is the first row of the table's width that has the most of the `wanted` names."""
    keys = set(map(key_of, wanted)) - {""}

    def score(cells: list[str]) -> int:
        return len(keys.intersection(map(key_of, cells)))

    delimiter = source.delimiter or find_delimiter(replace(source, text=_HASH.sub("n", source.head)), score)
    rows = all_rows(source, delimiter)
    if len(rows) < 2:
        raise source.error(None, "expected a header, and rows below it")
    top = _header_place(rows, score)
    (header_line, header), rows = rows[top], [row for row in rows[top + 1 :] if row[1] != rows[top][1]]
    if top:
        source.note(f"the header is in line {header_line}")
    rows = _without_footer(source, rows, len(header))
    if rows and min(len(cells) for _, cells in rows) > len(header) and _names_its_rows(source, rows):
        header = ["", *header]
    for line, cells in rows:
        if len(cells) > len(header) or (len(cells) < len(header) and delimiter == BLANKS):
            mark = {",": "comma", BLANKS: "space"}.get(delimiter) if len(cells) > len(header) else None
            hint = f"; put a cell that holds a {mark} in quotes" if mark else ""
            raise source.error(
                line, f"this row has {len(cells):,} cells, but the header has {len(header):,}{hint}"
            )
    if not rows:
        raise source.error(header_line, "there are no rows below the header")
    margin = min(next(j for j, cell in enumerate(cells) if cell) for _, cells in [(0, header), *rows])
    rows = [(line, cells[margin:] + [""] * (len(header) - len(cells))) for line, cells in rows]
    return Sheet(source, delimiter, header[margin:], header_line, rows)


def all_rows(source: Source, delimiter: str) -> list[Row]:
    """A line that begins as a comment does is a row if it looks like one: `#,Name,Elo` or `#12,Ada,1800`."""
    found, comments = split_rows(source, delimiter)
    rows = [(line, list(cells)) for line, cells in found]
    widths = {len(cells) for _, cells in rows} - {1} or {
        len(split(text, delimiter)) for _, text in comments[-1:]
    } - {1}
    for line, text in comments:
        cells = list(split(text, delimiter))
        if len(cells) in widths and (" " not in cells[0][1:3] or not found or line < found[0][0]):
            rows.append((line, cells))
    rows.sort()
    if "'" in source.text:
        rows = [(line, list(map(unescaped, cells))) for line, cells in rows]
    return [row for row in rows if any(row[1])]


def _header_place(rows: list[Row], score: Callable[[list[str]], int]) -> int:
    filled = [sum(map(bool, cells)) for _, cells in rows[: 2 * TOP_ROWS]]
    usual = median_high(filled)

    def merit(place: int) -> tuple[object, ...]:
        cells, is_wide = rows[place][1], filled[place] >= max(usual - 1, min(usual, 2))
        return is_wide * score(cells), is_wide, not any(map(is_number, cells)), filled[place] >= usual, -place

    return max(range(min(TOP_ROWS, len(rows) - 1)), key=merit)


def _without_footer(source: Source, rows: list[Row], width: int) -> list[Row]:
    """Notes of one cell, set off by an empty line, are passed over. A row of totals is refused."""
    end = start = len(rows)
    while width > 1 and start > 1 and sum(map(bool, rows[start - 1][1])) == 1:
        start -= 1
        if rows[start][0] > rows[start - 1][0] + 1:
            end = start
    for line, cells in rows[end:]:
        source.warn(line, f"{describe(cells[-1])} is skipped as a note")
    for line, cells in rows[:end][-1:]:
        first = next(filter(None, cells))
        if key_of(first) in _SUMMARIES and not any(first in others for _, others in rows[: end - 1]):
            raise source.error(line, "this looks like a row of totals; remove it")
    return rows[:end]


def _names_its_rows(source: Source, rows: list[Row]) -> bool:
    """R writes each row's name first, in quotes or as a number, and nothing above it in the header."""
    firsts = [cells[0] for _, cells in rows]
    if len(set(firsts)) < len(firsts):
        return False
    return f'\n"{firsts[0]}"' in source.head or firsts == [str(n + 1) for n in range(len(firsts))]
