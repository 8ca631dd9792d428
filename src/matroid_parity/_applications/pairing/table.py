"""The user's table, and its columns as numbers or as categories."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Hashable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.frames import column_cells
from ..._model.integers import Array
from ..._model.numbers import describe, is_instance, is_table
from ..shared.arguments import as_sequence, name_some, warn_caller
from ..shared.tables import unique_labels

_NUMERAL = re.compile(r"\s*[-+]?[\d.,]*\d\s*")
_DAY, _EPOCH = datetime.timedelta(days=1), datetime.datetime(1970, 1, 1)


class Table:
    """A copy of a data frame, or of a mapping from the label of a column to its values."""

    def __init__(self, table: Any, id: Hashable | None) -> None:
        self.names: list[Hashable]
        if is_instance(table, "pandas", "DataFrame"):
            self.data, self.labels = table.copy(), unique_labels(table.columns, "column")
            self.names = unique_labels(table.index, "row") if id is None else list(table.index)
        elif isinstance(table, Mapping) or is_table(table):
            self.labels = list(table if isinstance(table, Mapping) else table.columns)
            self.data = {label: _copied(table[label], label) for label in self.labels}
            self.names = list(range(len(self.data[self.labels[0]]) if self.labels else 0))
            for label in (label for label in self.labels if len(self.data[label]) != len(self.names)):
                raise InvalidInput(
                    f"column {describe(label)} has {len(self.data[label])} values, "
                    f"but column {describe(self.labels[0])} has {len(self.names)}"
                )
        else:
            raise InvalidInput(
                f"table must be a DataFrame, or a mapping of columns, not a {type(table).__name__}"
            )
        if id is not None:
            codes, names = self.categories(id, "id")
            if len(names) < len(codes):
                twice = names[np.bincount(codes).argmax()]
                raise InvalidInput(f"id: more than one row has {describe(twice)} in column {describe(id)}")
            self.names = names

    def listed(self, given: Any, where: str) -> list[Hashable]:
        """One label, or a collection of them."""
        if given is None:
            return []
        single = isinstance(given, str) or not hasattr(given, "__iter__")
        if single or (isinstance(given, tuple) and given in self.labels):
            return [given]
        labels = sorted(given, key=repr) if isinstance(given, set | frozenset) else as_sequence(given, where)
        return [label for place, label in enumerate(labels) if label not in labels[:place]]

    def _cells(self, label: Any, where: str) -> Array:
        """None of them is missing."""
        if not isinstance(label, Hashable) or label not in self.labels:
            hint = nearest(label, self.labels) or f"; the columns are {name_some(self.labels)}"
            raise InvalidInput(f"{where}: the table has no column {describe(label)}{hint}")
        cells = column_cells(self.data[label])
        if cells.dtype == object:
            missing = np.array([_is_missing(cell) for cell in cells], dtype=bool)
        else:
            missing = cells != cells
        for row in np.flatnonzero(missing)[:1]:
            raise InvalidInput(f"{where}: {self._cell(row, label)} has no value")
        return cells

    def _cell(self, row: int, label: Hashable) -> str:
        return f"row {describe(self.names[row])}, column {describe(label)},"

    def categories(self, label: Any, where: str) -> tuple[Array, list[Hashable]]:
        """A code for each row, and the value that each code stands for, in the order of their first rows."""
        cells, code_of = self._cells(label, where), dict[Hashable, int]()
        values = list(self.data[label]) if cells.dtype.kind in "mM" else cells.tolist()
        try:
            codes = [code_of.setdefault(value, len(code_of)) for value in values]
        except TypeError as error:
            raise InvalidInput(f"{where}: column {describe(label)} must hold plain values: {error}") from None
        return np.array(codes, dtype=np.int64), list(code_of)

    def numbers(self, label: Any, where: str) -> Array | None:
        """Finite doubles, with dates and durations in days; or None for a column of categories."""
        cells = self._cells(label, where)
        if str(getattr(self.data[label], "dtype", "")) == "category":
            return None
        if cells.dtype.kind == "c":
            raise InvalidInput(f"{where}: column {describe(label)} has complex numbers")
        if cells.dtype.kind in "mM":
            since = cells - np.datetime64(0, "D") if cells.dtype.kind == "M" else cells
            numbers: Array = since / np.timedelta64(1, "D")
        elif cells.dtype.kind in "biuf":
            numbers = cells.astype(float)
        else:
            read = [as_number(cell) for cell in cells]
            if (others := read.count(None)) == len(read) > 0:
                levels = set(map(str, cells))
                if len(levels) > 2 and 2 * sum(map(bool, map(_NUMERAL.fullmatch, levels))) > len(levels):
                    warn_caller(
                        f"{where}: column {describe(label)} holds numbers as text, so they are categories; "
                        'convert them to numbers, or to the type "category"'
                    )
                return None
            if others:
                row = next(row for row, x in enumerate(read) if (x is None) == (2 * others <= len(read)))
                raise InvalidInput(
                    f"{where}: {self._cell(row, label)} has {describe(cells[row])}; "
                    "a column must be all numbers, or all categories"
                )
            numbers = np.array(read, dtype=float)
        for row in np.flatnonzero(~np.isfinite(numbers))[:1]:
            raise InvalidInput(f"{where}: {self._cell(row, label)} must be finite, not {numbers[row]}")
        return numbers


def as_number(cell: Any) -> float | None:
    if isinstance(cell, datetime.datetime):
        cell = cell - _EPOCH.replace(tzinfo=cell.tzinfo and datetime.UTC)
    elif isinstance(cell, datetime.date):
        cell = cell - _EPOCH.date()
    if isinstance(cell, datetime.timedelta):
        return cell / _DAY
    if isinstance(cell, np.datetime64):
        cell = cell - np.datetime64(0, "D")
    if isinstance(cell, np.timedelta64):
        return float(cell / np.timedelta64(1, "D"))
    try:
        return float(cell) if isinstance(cell, Real | Decimal | np.bool_) else None
    except OverflowError:
        return math.inf


def nearest(name: Any, known: list[Hashable]) -> str:
    """The end of a message that suggests the likeliest of the `known`, or nothing."""
    spelled = {str(other).casefold(): other for other in known}
    close = get_close_matches(str(name)[:100].casefold(), spelled, 1)
    return f"; did you mean {describe(spelled[close[0]])}?" if close else ""


def _is_missing(cell: Any) -> bool:
    if isinstance(cell, float | np.floating | Decimal | datetime.date | np.datetime64 | np.timedelta64):
        return bool(cell != cell)
    return cell is None or cell is np.ma.masked or type(cell).__name__ == "NAType"


def _copied(values: Any, label: Hashable) -> Any:
    """A list keeps the types of its cells: NumPy would make text of numbers beside text."""
    if is_instance(values, "pandas", "Series", "Categorical"):
        return values.copy()
    if type(values) is np.ndarray and values.ndim == 1:
        return values.copy()
    cells = as_sequence(values, f"column {describe(label)}")
    if set(map(type, cells)) in ({float}, {bool}):
        return np.array(cells)
    return np.fromiter(cells, object, len(cells))
