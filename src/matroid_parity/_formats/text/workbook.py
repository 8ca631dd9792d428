"""A sheet of an .xlsx workbook as text, with a line for each row and tabs between the cells."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any, NamedTuple

from ..._base.files import check_size
from ..._base.limits import MAX_ROWS, check_limit
from ..._errors import InvalidInput
from ..._model.numbers import describe

Values = list[list[Any]]  # by row and column

_NEEDS_QUOTES = re.compile(r'"|^(?:[#%]|//)')
_NOT_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_MERGED = re.compile(rb"""mergeCell +ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col) [^<>]*?hidden=["'](?:1|true)""")


class Sheet(NamedTuple):
    title: str
    text: str
    decimals: set[str]  # the texts of cells that hold a fractional number, and so have a decimal point
    values: Values


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_sheet(data: bytes, name: str, sheet: str | None) -> Sheet:
    """The `sheet`, or by default the only one that holds data."""
    try:
        import openpyxl
    except ImportError:
        advice = "install 'matroid-parity[xlsx]', or save the sheet as CSV"
        raise InvalidInput(f"{name}: a workbook needs openpyxl; {advice}") from None

    def opened(*, results: bool) -> Any:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)
        return closing(book)

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:  # which unpacks no part past its declared size
            check_size(sum(part.file_size for part in archive.infolist()), name)
            calculated = not _NOT_CALCULATED.search(archive.read("xl/workbook.xml"))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it drops
            with opened(results=False) as book:
                title = _chosen_title(book, name, sheet)
                cells, formulas = _cells(book[title], name, {})
                with book[title]._get_source() as part:  # a sheet that is read lazily shows no layout
                    markup = part.read()
            if formulas:
                with opened(results=True) as book:
                    cells, _ = _cells(book[title], name, formulas)
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part makes its parsers raise
        raise InvalidInput(
            f"{name}: the workbook is truncated or damaged ({describe(str(error))})"
        ) from error
    if not calculated:
        _check_placeholders(cells, formulas, name)
    _warn_of_layout(cells, markup, name)
    text = "\n".join("\t".join(map(_cell_text, row)) for row in cells)
    return Sheet(title, text, {str(value) for row in cells for value in row if type(value) is float}, cells)


def _check_placeholders(cells: Values, formulas: dict[int, list[int]], name: str) -> None:
    """A program that cannot calculate, such as XlsxWriter, stores 0 for a formula unless told its result."""
    zeros = [line for line, columns in formulas.items() for j in columns if cells[line - 1][j] in (0, None)]
    if zeros:
        cause = f"{name}, line {zeros[0]}: a formula has not been calculated, so its 0 may be a placeholder"
        cause += "; open the workbook, recalculate it and save it"
        if len(zeros) == sum(map(len, formulas.values())):
            raise InvalidInput(cause)
        warnings.warn(cause, stacklevel=2)


def _warn_of_layout(cells: Values, markup: bytes, name: str) -> None:
    """Where the sheet on the screen is not the one in the cells."""
    from openpyxl.utils import range_boundaries

    for area in map(bytes.decode, _MERGED.findall(markup)):
        column, line, _, _ = range_boundaries(area)
        row = cells[line - 1] if 0 < line <= len(cells) else []
        value = row[column - 1] if column <= len(row) else None
        is_title = isinstance(value, str) and row.count(None) == len(row) - 1
        if value is not None and not is_title:
            doubt = f"of the merged cells {area}, all but the first are read as empty"
            warnings.warn(f"{name}, line {line}: {doubt}; unmerge them, and fill each", stacklevel=2)
            break
    if b"hidden=" in markup and (hidden := _HIDDEN.search(markup)):
        lines = "rows" if hidden[1] == b"row" else "columns"
        doubt = f"hidden or filtered {lines} are read too; show them, or delete them to leave them out"
        warnings.warn(f"{name}: {doubt}", stacklevel=2)


def _chosen_title(book: Any, name: str, sheet: str | None) -> str:
    titles: list[str] = [page.title for page in book.worksheets]
    if sheet is None:
        shown = [page for page in book.worksheets if page.sheet_state == "visible"]
        found = [page.title for page in shown if any(map(_is_data, _rows(page, name)))]
        found = found or [page.title for page in shown][:1]
    else:
        found = [title for title in titles if title.casefold() == sheet.casefold()]
    if len(found) == 1:
        return str(found[0])
    known = ", ".join(map(describe, (found or titles)[:10]))
    if sheet is not None:
        raise InvalidInput(f"{name}: no sheet is named {describe(sheet)}; the workbook has {known}")
    raise InvalidInput(
        f"{name}: the workbook has the sheets {known}; choose one as in book.xlsx#{found[0][:31]}"
    )


def _is_data(row: tuple[Any, ...]) -> bool:
    """A sheet of notes has one text in each row."""
    cells = [cell for cell in row if cell.value is not None]
    return len(cells) > 1 or any(cell.data_type in ("n", "f") for cell in cells)


def _rows(page: Any, name: str) -> Iterator[tuple[Any, ...]]:
    page.reset_dimensions()  # some programs declare too few, and the rest would be lost
    for count, row in enumerate(page.iter_rows(), 1):
        check_limit(count, MAX_ROWS, "rows", name)
        yield row


def _cells(page: Any, name: str, expected: dict[int, list[int]]) -> tuple[Values, dict[int, list[int]]]:
    """The values, and by row the columns of its formulas. The `expected` formulas must have results."""
    lines = []
    formulas: dict[int, list[int]] = {}
    size = 0
    for line, row in enumerate(_rows(page, name), 1):
        for column in expected.get(line, ()):
            if row[column].value is None and row[column].data_type != "str":
                cause = f"the formula in {row[column].coordinate} has no stored result"
                raise InvalidInput(f"{name}, line {line}: {cause}; open the workbook and save it")
        if columns := [column for column, cell in enumerate(row) if cell.data_type == "f"]:
            formulas[line] = columns
        lines.append([cell.value for cell in row])
        size += len(row) + sum(len(str(value)) for value in lines[-1] if value is not None)
        check_size(size, name)  # cells may share one long text
    return lines, formulas


def _cell_text(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = re.sub(r"[\t\r\n]+", " ", value).strip()
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
