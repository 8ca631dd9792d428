"""A sheet of an .xlsx workbook as text, with a line for each row and tabs between the cells."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from ..._base.files import check_size
from ..._base.limits import MAX_ROWS, check_limit
from ..._errors import InvalidInput
from ..._model.numbers import describe

_NEEDS_QUOTES = re.compile(r'"|^(?:[#%]|//)')


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheet_text(data: bytes, name: str, sheet: str | None) -> tuple[str, str]:
    """The text and the title of the `sheet`, or by default of the only one that holds data."""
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
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions that it drops
            with opened(results=False) as book:
                title = _chosen_title(book, name, sheet)
                text, formulas = _text(book[title], name, {})
            if formulas:
                with opened(results=True) as book:
                    text, _ = _text(book[title], name, formulas)
    except (InvalidInput, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part makes its parsers raise
        raise InvalidInput(
            f"{name}: the workbook is truncated or damaged ({describe(str(error))})"
        ) from error
    return text, title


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


def _text(page: Any, name: str, expected: dict[int, list[int]]) -> tuple[str, dict[int, list[int]]]:
    """The text, and by row the columns of its formulas. The `expected` formulas must have results."""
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
        cells = []
        for cell in row:
            cells.append(_cell_text(cell.value))
            size += len(cells[-1]) + 1
            check_size(size, name)  # cells may share one long text
        lines.append("\t".join(cells))
    return "\n".join(lines), formulas


def _cell_text(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = re.sub(r"[\t\r\n]+", " ", value).strip()
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
