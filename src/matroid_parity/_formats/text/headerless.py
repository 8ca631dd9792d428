"""A table with no header that its reader knows: what in it is not data, and rows with no delimiter."""

from __future__ import annotations

from .columns import counts, names_a_weight
from .numerals import is_amount, is_number
from .rows import BLANKS, TOP_ROWS, Row
from .tables import Table


def has_index(rows: list[Row]) -> bool:
    """Whether the first column has no name in the first row, and numbers the others."""
    if len(rows) < 2 or rows[0][1][0] or len(rows[0][1]) < 2:
        return False
    return len({cells[0] for _, cells in rows[1:] if cells[1:] and cells[0].isdigit()}) == len(rows) - 1


def drop_unknown_header(table: Table, columns: str, *, told: bool = False) -> list[str] | None:
    """A first row whose nodes occur nowhere else may name the `columns`, in words not known here.

    Returns those words. A user who has `told` the format is not warned of them, nor of a possible index.
    """
    source, indexed = table.source, has_index(table.rows)
    while has_index(table.rows):
        table.rows = [(line, cells[1:]) for line, cells in table.rows]
    (line, first), rest = table.rows[0], table.rows[1:]
    named = not any(is_number(cell) for _, cells in rest[:TOP_ROWS] for cell in cells[:2])
    if _numbers_the_columns(table) and (indexed or named):
        source.note(f"line {line} numbers the columns")
        del table.rows[0]
        return None
    if not told and not indexed:
        warn_of_numbering(table)
    if not rest or (is_number(first[0]) and not indexed):
        return None
    names = {cell for _, cells in rest for cell in cells}
    if not names.isdisjoint(first[:2]) and not indexed:
        return None
    shown, wordy = table.shown(first), not any(map(is_number, first))
    if wordy and any(len(cell) > 1 and names_a_weight(cell) for cell in first[:2]):
        raise source.error(line, f"{shown} looks like a header; name the columns {columns}")
    if indexed or all(map(is_number, names)) or (wordy and rest[0][1][2:] and is_amount(rest[0][1][-1])):
        remark = f"{shown} is skipped as a header; the columns are taken as {columns}"
        if told:
            source.note(remark)
        else:
            source.warn(line, remark)
        return list(table.rows.pop(0)[1])
    if (wordy or len(first) == 2) and len(names) < sum(len(cells) for _, cells in rest):
        source.warn(line, f"{shown} is read as data; if it is the header, name the columns {columns}")
    return None


def warn_of_numbering(table: Table) -> None:
    """pandas numbers the rows and columns from 0, which data may do too. Between blanks it mostly is data."""
    (line, first), top = table.rows[0], [cells for _, cells in table.rows[:TOP_ROWS]]
    if _numbers_the_columns(table):
        if len(first) > 1 + (table.delimiter == BLANKS):
            doubt = f"{table.shown(first)} is read as data; if it only numbers the columns, remove it"
            table.source.warn(line, doubt)
    elif len(first) > 2 and len(top) > 2 and table.delimiter != BLANKS and first[0] == "0":
        is_path = all(cells[1:2] == [str(number)] for number, cells in enumerate(top[:-1], 1))
        if not is_path and counts(table.texts(0)):
            table.source.warn(
                line, "the first column is read as data; if it only numbers the rows, remove it"
            )


def _numbers_the_columns(table: Table) -> bool:
    first, below = table.rows[0][1], [len(cells) for _, cells in table.rows[1:TOP_ROWS]]
    return bool(below) and len(first) >= max(below) and counts(first, [0])


def split_bits(table: Table, *, square: bool = False) -> None:
    """Make a cell of each digit in rows such as 01100101. Unless `square`, the digits may come in groups."""
    rows = table.rows
    if not rows or not all(cell.isdigit() and len(cell) > 1 for _, cells in rows for cell in cells):
        return
    single = all(len(cells) == 1 for _, cells in rows)
    if square and not (single and all(len(cells[0]) == len(rows) for _, cells in rows)):
        return
    digits = ["".join(cells) for _, cells in rows]
    padded = any(cell[0] == "0" for _, cells in rows for cell in cells)  # as no number is
    binary = not "".join(digits).strip("01")
    if not (padded and binary):
        if not (single and (padded or binary)) or len(set(map(len, digits))) > 1:
            return
        table.source.warn(
            rows[0][0], "each digit is read as an entry; if a row is one number, end it with .0"
        )
    table.source.note("each digit is an entry")
    table.rows = [(line, list(text)) for (line, _), text in zip(rows, digits, strict=True)]
