"""Splitting CSV and plain text into rows of cells, with the delimiter that the text itself shows."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from .numerals import is_amount, is_error
from .source import Source
from .wide import WideRow

Row = tuple[int, Sequence[str]]  # a line's number and its cells, less the empty ones at the end

BLANKS = " "  # as a delimiter: any run of spaces and tabs
TOP_ROWS = 40  # the rows in which a header is sought

_DELIMITERS = ("\t", ";", ",", "|")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,; \t]*', re.IGNORECASE)
_RULE = re.compile(r"[|+: ]*+[-=]{3}[-=|+: \t]*")  # a line drawn under a header
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')


def is_comment(text: str) -> bool:
    return text.startswith(("#", "%", "//")) and not is_error(text)


def split(text: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    if delimiter == BLANKS:
        return _words(text)
    try:
        return _trimmed(next(csv.reader([text], delimiter=delimiter, skipinitialspace=True)))
    except csv.Error:
        return [text]


def find_delimiter(source: Source, is_header: Callable[[list[str]], object]) -> str:
    """The one that Excel's first line names; else one that gives a header; else one that the rows use."""
    lines = (text.strip(" ") for _, text in source.lines() if text.strip(" \t,;"))
    top = list(islice((text for text in lines if not is_comment(text)), TOP_ROWS))
    if not top:
        return BLANKS
    if hint := _EXCEL_HINT.fullmatch(top[0]):
        return BLANKS if hint[1] == '"' else hint[1]
    lower = top[len(top) // 2 :]  # a title may take the upper half
    used = [delimiter for delimiter in _DELIMITERS if any(delimiter in text for text in top)]
    for delimiter in (*used, BLANKS):
        widths = {len(split(text, delimiter)) for text in lower}
        for cells in (split(text, delimiter) for text in top):
            fits = len(cells) in widths if delimiter == BLANKS else max(widths) > 1
            if len(cells) > 1 and fits and is_header(cells):
                return delimiter
    if all(text.isalnum() for text in lower):  # a file that is cut short may end with one cell
        lower = top
    bare = [_QUOTED.sub('""', text.strip()).partition(" # ")[0] for text in lower]
    for delimiter in used:
        holders = [text for text in bare if delimiter in text]
        if 2 * len(holders) >= len(bare) and not any(_has_blanks_too(text, delimiter) for text in holders):
            return delimiter
    return BLANKS


def _has_blanks_too(text: str, delimiter: str) -> bool:
    """Whether blanks part the cells, and the delimiter is only one of the blanks or a decimal comma."""
    words = text.split()
    if delimiter == "\t":
        spaced = (cell.split() for cell in text.split("\t"))
        return any(len(parts) > 1 and all(map(is_amount, parts)) and len(parts[-1]) < 3 for parts in spaced)
    decimals = all(is_amount(word) and word.strip(",") == word for word in words if "," in word)
    return delimiter == "," and decimals and len(words) > 1 and (len(words) > 2 or all(map(is_amount, words)))


def split_rows(source: Source, delimiter: str) -> tuple[list[Row], list[tuple[int, str]]]:
    """The rows that hold anything, and the comment lines."""
    rows: list[Row] = []
    comments = []
    lines = source.lines()
    for line, text in lines:
        stripped = text.strip()
        if is_comment(stripped):
            comments.append((line, stripped))
            continue
        if stripped.endswith(("-", "=", "|", "+", ":")) and _RULE.fullmatch(stripped):
            continue
        cells: Sequence[str]
        if rows and (wide := WideRow.of(text, delimiter)):
            cells = wide
        elif delimiter == BLANKS:
            cells = _words(stripped)
        elif '"' in text:
            cells = _quoted_cells(source, line, text, lines, delimiter)
        else:
            cells = _trimmed(text.split(delimiter))
        if cells and (rows or not _EXCEL_HINT.fullmatch(text.strip(" "))):
            rows.append((line, cells))
    return rows, comments


def _words(text: str) -> list[str]:
    if '"' in text:
        words = []
        for quoted, word in _WORD.findall(text):
            if word == "#":
                break
            words.append(word or quoted.replace('""', '"'))
        return words
    words = text.split()
    return words[: words.index("#")] if "#" in words else words


def _quoted_cells(
    source: Source, line: int, text: str, lines: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    """The cells of a row that starts with `text`. A quoted cell may take in further `lines`."""

    def pieces() -> Iterator[str]:
        yield text.rstrip(" ") + "\n"
        for _, more in lines:
            yield more.rstrip(" ") + "\n"

    try:
        return _trimmed(next(csv.reader(pieces(), delimiter=delimiter, skipinitialspace=True, strict=True)))
    except csv.Error as error:
        raise source.error(line, f"a quoted cell is not closed properly ({error})") from None


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
