"""Matrix Market files. SciPy's reader would round their decimals to doubles."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ..._base.limits import MAX_COLUMNS, MAX_ENTRIES, MAX_ROWS, check_shape
from ..._model.numbers import describe, exact_value
from ..text.source import Number, Source
from .data import Cells

BANNER = re.compile(r"^[ \t]*%%? ?MatrixMarket[ \t]+(matrix|vector)\b(.*)", re.IGNORECASE | re.MULTILINE)

_LAYOUTS = ("coordinate", "array")
_KINDS = ("real", "double", "integer", "unsigned-integer", "pattern")
_MIRROR_SIGNS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}

Lines = Iterator[tuple[int, list[str]]]


class _Header(NamedTuple):
    line: int
    layout: str
    kind: str
    mirror: int  # entry (j, i) is this multiple of entry (i, j); 0 for a general matrix


def parse_matrix_market(source: Source) -> Cells:
    """The matrix, with both of its triangles. A coordinate file's explicit zeros are kept."""
    return source.counting_from_1_or_0(_cells)


def _cells(source: Source) -> Cells:
    header = _header(source)
    lines = (line for line in source.words("%") if line[0] > header.line and line[1][0][0] != "#")
    start, words = next(lines, (source.last_line, []))
    sparse = header.layout == "coordinate"
    if len(words) != 2 + sparse:
        raise source.unexpected(start, f"the line 'ROWS COLUMNS{' ENTRIES' * sparse}'", words)
    rows = source.count(start, words[0], "rows", MAX_ROWS)
    columns = source.count(start, words[1], "columns", MAX_COLUMNS)
    check_shape(rows, columns, source.place(start), dense=not sparse)
    if header.mirror and rows != columns:
        raise source.error(start, f"a matrix with a symmetry must be square, not {rows:,} by {columns:,}")
    cells = Cells((rows, columns), {}, pattern=header.kind == "pattern", first=source.first)
    if sparse:
        declared = source.count(start, words[2], "entries", MAX_ENTRIES)
        source.check_count(start, declared, _read_coordinates(source, header, lines, cells), "entries")
    else:
        _read_array(source, header, start, lines, cells)
    if source.first == 0:
        source.warn(None, "an entry has the index 0, so rows and columns are counted from 0")
    if header.mirror:
        for (i, j), value in list(cells.values.items()):
            cells.values.setdefault((j, i), value if header.mirror == 1 else _negative(value))
    return cells


def _header(source: Source) -> _Header:
    banner = BANNER.search(source.text)
    if banner is None:
        raise source.error(1, "expected a line such as '%%MatrixMarket matrix coordinate real general'")
    line = source.text.count("\n", 0, banner.start()) + 1
    words = f"{banner[1]} {banner[2]}".lower().split()
    if "complex" in words:
        raise source.error(line, "complex entries are not supported")
    for index, known in enumerate((("matrix",), _LAYOUTS, _KINDS, tuple(_MIRROR_SIGNS))):
        if index == len(words) or words[index] not in known:
            raise source.unexpected(line, f"{' or '.join(known)} in the header", words[index : index + 1])
    if words[1:3] == ["array", "pattern"]:
        raise source.error(line, "an array cannot be a pattern")
    return _Header(line, words[1], words[2], _MIRROR_SIGNS[words[3]])


def _read_coordinates(source: Source, header: _Header, lines: Lines, cells: Cells) -> int:
    """Returns the number of entries in the file."""
    (rows, columns), values = cells.shape, cells.values
    doubts: dict[str, int] = {}  # the first line of each
    found = 0
    for line, words in lines:
        if len(words) != 3 and not (cells.pattern and len(words) == 2):
            raise source.unexpected(line, f"'row column{' value' * (not cells.pattern)}'", words)
        i = source.index(line, words[0], "row", rows) - source.first
        j = source.index(line, words[1], "column", columns) - source.first
        value = 1 if cells.pattern else _value(source, header, line, words[2])
        if cells.pattern and len(words) == 3:
            doubts.setdefault("the header says pattern, so every entry is 1 and its value is ignored", line)
        if header.mirror == -1 and i == j and value:
            doubts.setdefault("a skew-symmetric matrix has a zero diagonal, but this entry is kept", line)
        if header.mirror and i != j and (j, i) in values:
            raise source.error(line, "the header gives a symmetry, but this entry is in both triangles")
        if (i, j) in values:
            doubts.setdefault("this cell already has an entry; the two are added", line)
            value = exact_value(value) + exact_value(values[i, j])
        values[i, j] = value
        found += 1
    for doubt, line in doubts.items():
        source.warn(line, doubt)
    return found


def _read_array(source: Source, header: _Header, start: int, lines: Lines, cells: Cells) -> None:
    """The values run down the columns. With a symmetry they start at the diagonal, or for skew below it."""
    rows, columns = cells.shape
    values = []
    for line, words in lines:
        if len(words) != 1:
            raise source.unexpected(line, "one value on each line", words)
        values.append(_value(source, header, line, words[0]))
    expected = rows * (rows + header.mirror) // 2 if header.mirror else rows * columns
    source.check_count(start, expected, len(values), "entries")
    skipped = header.mirror == -1
    places = ((i, j) for j in range(columns) for i in range(j + skipped if header.mirror else 0, rows))
    cells.values.update((place, value) for value, place in zip(values, places, strict=False) if value)


def _value(source: Source, header: _Header, line: int, word: str) -> Number:
    value = source.number(line, word)
    if type(value) is not int and "integer" in header.kind and type(exact_value(value)) is not int:
        raise source.error(line, f"the header says integer, but this entry is {describe(word)}")
    return value


def _negative(value: Number) -> Number:
    return value.copy_negate() if isinstance(value, Decimal) else -value  # a Decimal's minus sign rounds
