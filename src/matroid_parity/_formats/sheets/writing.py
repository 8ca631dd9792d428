"""The user's own table with the answer added, as CSV or as a workbook. No text becomes a formula."""

from __future__ import annotations

import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime, time
from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import Any

from ..._base.text import printable
from ..._errors import InvalidInput
from ..text.numerals import is_missing
from .sheet import FORMULA_STARTS, Sheet

PARTNERS_APART = "; "

_SIGNED_NUMBER = re.compile(
    r"[+-][0-9]*[.,]?[0-9]+(?:[eE][+-]?[0-9]+)?|-[0-9]{1,3}(?:[.,][0-9]{3})+[.,]?[0-9]*"
)
_NEEDS_QUOTES = re.compile(r'[";\t\n]|^(?:[#%]|//)')
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")  # a spreadsheet keeps 15 digits, and no leading zero
_DECIMAL = re.compile(r"-?(?:0?|[1-9][0-9]{0,14})[.,][0-9]+(?:[eE][+-]?[0-9]{1,2})?")
_DECIMAL_POINT = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_LONGEST_CELL = 32_767


def free_names(wanted: Collection[str], taken: Collection[str]) -> list[str]:
    """The `wanted` names, all with the first suffix of none, _2, _3... at which none is taken."""
    known = set(map(str.casefold, taken))
    suffixes = (f"_{n}" * (n > 1) for n in count(1))
    suffix = next(end for end in suffixes if known.isdisjoint(name + end for name in wanted))
    return [name + suffix for name in wanted]


def with_columns(
    sheet: Sheet, added: Mapping[str, Sequence[Any]], name: str, *, workbook: bool
) -> str | bytes:
    """An added cell is None, a text, a number, or a list of names."""
    header = [*sheet.header, *free_names(added, sheet.header)]
    more = [[_joined(cell) for cell in row] for row in zip(*added.values(), strict=True)]
    if workbook:
        return _workbook(sheet, header, more, name)
    delimiter = "\t" if name.lower().endswith(".tsv") else ";" if sheet.delimiter == ";" else ","
    has_comma = delimiter == ";" and not any(
        _DECIMAL_POINT.fullmatch(c) for _, cells in sheet.rows for c in cells
    )
    mark = "," if has_comma else "."
    added_texts = ([cell if isinstance(cell, str) else _numeral(cell, mark) for cell in row] for row in more)
    rows = [header, *(cells + texts for (_, cells), texts in zip(sheet.rows, added_texts, strict=True))]
    text = "".join(delimiter.join(_csv_cell(cell, delimiter) for cell in row) + "\n" for row in rows)
    # Excel takes a file for UTF-8 only if it has this mark.
    return "\ufeff" * (not sheet.source.plain and not text.isascii()) + text


def _joined(cell: Any) -> Any:
    if isinstance(cell, list | tuple):
        return cell[0] if len(cell) == 1 else PARTNERS_APART.join(map(str, cell))
    return "" if cell is None else cell


def _numeral(number: Any, mark: str) -> str:
    text = str(number) if isinstance(number, float | Fraction) else f"{Decimal(number):f}"
    return text.removesuffix(".0").replace(".", mark)


def _safe(text: str) -> str:
    return text if text.isprintable() else "".join(c if c in "\t\n" else printable(c) for c in text)


def _csv_cell(text: str, delimiter: str) -> str:
    """Programs guess the delimiter, so a cell with any of the likely ones is quoted."""
    is_formula = text.startswith(FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(text)
    text = "'" * is_formula + _safe(text)
    return '"' + text.replace('"', '""') + '"' if delimiter in text or _NEEDS_QUOTES.search(text) else text


def _workbook(sheet: Sheet, header: list[str], more: list[list[Any]], name: str) -> bytes:
    try:
        from openpyxl import Workbook
        from openpyxl.cell import WriteOnlyCell
    except ImportError:
        raise InvalidInput(f"{name}: a workbook needs openpyxl; install 'matroid-parity[xlsx]'") from None

    columns = (
        _as_stored(sheet) if sheet.source.values else [_typed(sheet, j) for j in range(len(sheet.header))]
    )
    columns += ([_typed_cell(cell) for cell in column] for column in zip(*more, strict=True))
    if len(header) > 2**14 or len(more) >= 2**20:
        raise InvalidInput(f"{name}: the table is too large for a workbook; save it as CSV")
    rows = [
        [_safe(v) if isinstance(v, str) else v for v in row] for row in (header, *zip(*columns, strict=True))
    ]
    if any(isinstance(value, str) and len(value) > _LONGEST_CELL for row in rows for value in row):
        raise InvalidInput(f"{name}: a cell is too long for a workbook; save the table as CSV")
    book = Workbook(write_only=True)
    page = book.create_sheet("Sheet1")
    page.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        text = WriteOnlyCell(page, value)
        text.data_type = "s"  # not a formula, nor an error
        return text

    for row in rows:
        page.append(list(map(cell, row)))
    contents = io.BytesIO()
    book.save(contents)
    return contents.getvalue()


def _typed_cell(cell: Any) -> Any:
    fits = isinstance(cell, str | float) or abs(cell) < 10**15
    return cell if isinstance(cell, str | int) and fits else float(cell) if fits else _numeral(cell, ".")


def _as_stored(sheet: Sheet) -> list[list[Any]]:
    """The columns of a workbook in their own types. The table may have lost an empty margin."""

    def margin(rows: Iterable[Sequence[Any]]) -> int:
        return min(
            next(j for j, cell in enumerate(row) if cell is not None and str(cell).strip()) for row in rows
        )

    stored = [sheet.source.values[line - 1] for line, _ in sheet.rows]
    start = margin(stored) - margin(cells for _, cells in sheet.rows)
    places = range(start, start + len(sheet.header))
    return [[_dated(row[j]) if j < len(row) else None for row in stored] for j in places]


def _dated(value: Any) -> Any:
    return value.date() if isinstance(value, datetime) and value.time() == time() else value


def _typed(sheet: Sheet, column: int) -> list[Any]:
    """A column of text as numbers, if it has nothing else, and no cell would lose digits."""
    texts = sheet.texts(column)
    known = {text for text in texts if not is_missing(text)}
    mark = "," if sheet.delimiter == ";" and not any(map(_DECIMAL_POINT.fullmatch, known)) else "."
    if not all(_WHOLE.fullmatch(text) or (mark in text and _DECIMAL.fullmatch(text)) for text in known):
        return texts
    numbers = {text: int(text) if _WHOLE.fullmatch(text) else float(text.replace(",", ".")) for text in known}
    return [numbers.get(text, text) for text in texts]
