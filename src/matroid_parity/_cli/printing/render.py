"""Answers as text: for people, as JSON and as CSV. Numbers stay exact, and names stay text."""

from __future__ import annotations

import csv
import io
import json
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..._base.text import printable

Row = Sequence[object]

_SHOWN_ROWS = 20
_SHOWN_NUMBERS = 40
_SHOWN_WIDTH = 100  # of one cell
_NODE_COLUMNS = ("source", "target", "node", "nodes", "neighbours")
_FORMULA_STARTS = ("=", "+", "-", "@")


class Record(dict[str, Any]):
    """An object within a line of JSON, whose numbers stay exact too."""


def as_text(value: object) -> str:
    """`str(value)`, but free of Python's limit on the digits of an integer. A list is joined by spaces."""
    if isinstance(value, Fraction):
        above = as_text(value.numerator)
        return above if value.denominator == 1 else f"{above}/{as_text(value.denominator)}"
    if isinstance(value, list | tuple):
        return " ".join(map(as_text, value))
    if isinstance(value, Decimal) and abs(value.adjusted()) < 30:
        return f"{value:f}"
    return str(Decimal(value) if type(value) is int else value)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def json_line(members: Mapping[str, object]) -> str:
    """One object. A decimal keeps all its digits, and a fraction that is not whole is a string."""
    return "{" + ", ".join(f'"{key}": {_json_value(value)}' for key, value in members.items()) + "}"


def _json_value(value: object) -> str:
    if isinstance(value, list) and value and all(isinstance(record, Record) for record in value):
        return f"[{', '.join(map(json_line, value))}]"
    if isinstance(value, Fraction) and value.denominator != 1:
        return f'"{as_text(value)}"'
    return as_text(value) if type(value) in (int, Decimal, Fraction) else json.dumps(value, default=as_text)


def short_list(label: str, numbers: Sequence[int]) -> str:
    return f"{label}: {as_text(numbers[:_SHOWN_NUMBERS]) or 'none'} {_rest(numbers, _SHOWN_NUMBERS)}".rstrip()


def with_names(
    header: Row, rows: Sequence[Row], names: Mapping[Any, str]
) -> tuple[Sequence[Row], dict[Any, str]]:
    """The rows with names in place of their nodes' ids, and those names. A shared name keeps its id."""
    if not names:
        return rows, {}
    bearers = Counter(names.values())
    used: dict[Any, str] = {}

    def named(cell: object) -> object:
        if isinstance(cell, list | tuple):
            return list(map(named, cell))
        if cell not in names:
            return cell
        name = used[cell] = names[cell]
        return name if bearers[name] == 1 else f"{name} ({cell})"

    columns = [title in _NODE_COLUMNS for title in header]
    return [[named(c) if node else c for c, node in zip(row, columns, strict=True)] for row in rows], used


def short_table(header: Row, rows: Sequence[Row]) -> tuple[str, ...]:
    """The first rows, in aligned columns."""
    if not rows:
        return ()
    cells = [[_shown(value) for value in row] for row in (header, *rows[:_SHOWN_ROWS])]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    lines = [
        "".join(f"  {cell}{' ' * (width - _width(cell))}" for cell, width in zip(row, widths, strict=True))
        for row in cells
    ]
    return tuple(line.rstrip() for line in (*lines, "  " + _rest(rows, _SHOWN_ROWS)) if line.strip())


def _rest(items: Sequence[object], shown: int) -> str:
    return f"... and {len(items) - shown} more; --json lists all" if len(items) > shown else ""


def _shown(value: object) -> str:
    names = isinstance(value, list | tuple) and any(isinstance(item, str) for item in value)
    text = printable(_joined(value) if names else as_text(value))
    return text if len(text) <= _SHOWN_WIDTH else f"{text[: _SHOWN_WIDTH - 4]} ..."


def _joined(value: object) -> str:
    """Names may hold spaces, so commas keep them apart."""
    return ", ".join(map(as_text, value)) if isinstance(value, list | tuple) else as_text(value)


def _width(text: str) -> int:
    """The columns that a terminal gives to `text`."""
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def csv_text(header: Row, rows: Sequence[Row]) -> str:
    """A table in which a spreadsheet finds no formula: a name that would start one gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in (header, *rows))
    return text.getvalue()


def _csv_cell(value: object) -> str:
    text = printable(_joined(value))
    is_number = isinstance(value, int | float | Decimal | Fraction)
    return f"'{text}" if not is_number and text.lstrip().startswith(_FORMULA_STARTS) else text
