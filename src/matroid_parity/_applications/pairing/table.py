"""The user's table, and its columns as numbers or as categories."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Hashable, Mapping
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.frames import column_cells
from ..._model.integers import Array, magnitude
from ..._model.numbers import describe, is_instance, is_table
from ..shared.arguments import as_sequence, name_some, warn_caller
from ..shared.tables import unique_labels
from .cells import as_number, days, double, is_missing, is_time

_NUMERAL = re.compile(r"\s*[-+]?[\d.,]*\d\s*")
_WHOLE = 2**53  # doubles hold the integers up to it


class Table:
    """A copy of a data frame, or of a mapping from the label of a column to its values."""

    def __init__(self, table: Any, id: Hashable | None) -> None:
        self.names: list[Hashable]
        self.index: Any = None  # of the Series in a mapping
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
            self.index = _shared_index(self.data)
            if self.index is not None:
                self.names = unique_labels(self.index, "row") if id is None else list(self.index)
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
        for label in (label for label in labels if not isinstance(label, Hashable)):
            raise InvalidInput(f"{where} takes the names of columns, not a {type(label).__name__}")
        return [label for place, label in enumerate(labels) if label not in labels[:place]]

    def _cells(self, label: Any, where: str) -> Array:
        """None of them is missing."""
        if not isinstance(label, Hashable):
            raise InvalidInput(f"{where} takes the name of a column, not a {type(label).__name__}")
        if label not in self.labels:
            hint = nearest(label, self.labels) or f"; the columns are {name_some(self.labels) or 'none'}"
            raise InvalidInput(f"{where}: the table has no column {describe(label)}{hint}")
        cells = column_cells(self.data[label])
        if cells.dtype == object:
            missing = np.array([is_missing(cell) for cell in cells], dtype=bool)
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

    def numbers(self, label: Any, where: str, *, any_origin: bool) -> Array | None:
        """Finite doubles, with dates and durations in days; or None for a column of categories.

        With `any_origin`, times and long integers count from the first row's, lest doubles blur their gaps.
        """
        cells = self._cells(label, where)
        if str(getattr(self.data[label], "dtype", "")) == "category":
            return None
        numbers: Array
        if cells.dtype.kind in "bf" or (cells.dtype.kind in "iu" and magnitude(cells) <= _WHOLE):
            numbers = cells.astype(float)
        elif cells.dtype.kind in "mM":
            numbers = days(cells, f"{where}: column {describe(label)}", any_origin)
        elif (exact := self._exact(cells.tolist(), label, where)) is None:
            return None
        else:
            is_far = any(type(x) is Fraction or (type(x) is int and abs(x) > _WHOLE) for x in exact)
            origin = exact[0] if any_origin and is_far and all(map(math.isfinite, map(double, exact))) else 0
            numbers = np.array([double(x - origin) for x in exact], dtype=float)
        for row in np.flatnonzero(~np.isfinite(numbers))[:1]:
            raise InvalidInput(f"{where}: {self._cell(row, label)} must be finite, not {numbers[row]}")
        return numbers

    def _exact(self, cells: list[Any], label: Hashable, where: str) -> list[Any] | None:
        """The cells as numbers, if they are no categories."""
        column = f"{where}: column {describe(label)}"
        read = [as_number(cell, column) for cell in cells]
        kinds = [None if x is None else is_time(cell) for cell, x in zip(cells, read, strict=True)]
        if len(counts := Counter(kinds)) > 1:
            usual = counts.most_common(1)[0][0]
            row = next(row for row, kind in enumerate(kinds) if kind != usual)
            raise InvalidInput(
                f"{where}: {self._cell(row, label)} has {describe(cells[row])}; "
                "a column must be all numbers, all times, or all categories"
            )
        if None not in counts:
            return read
        levels = set(map(str, cells))
        if len(levels) > 2 and 2 * sum(map(bool, map(_NUMERAL.fullmatch, levels))) > len(levels):
            warn_caller(
                f"{column} holds numbers as text, so they are categories; "
                'convert them to numbers, or to the type "category"'
            )
        return None


def nearest(name: Any, known: list[Hashable]) -> str:
    """The end of a message that suggests the likeliest of the `known`, or nothing."""
    spelled = {str(other).casefold(): other for other in known}
    close = get_close_matches(str(name)[:100].casefold(), spelled, 1)
    return f"; did you mean {describe(spelled[close[0]])}?" if close else ""


def _shared_index(columns: dict[Hashable, Any]) -> Any:
    """That of the Series, if any. pandas would align them by it, and a list only by its order."""
    series = [label for label, cells in columns.items() if is_instance(cells, "pandas", "Series")]
    for label in series[1:]:
        if not columns[label].index.equals(columns[series[0]].index):
            raise InvalidInput(
                f"columns {describe(series[0])} and {describe(label)} have different indexes; "
                "pass a DataFrame, which aligns them"
            )
    return columns[series[0]].index if series else None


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
