"""Tables of crosses, ticks or yes and no, which say who goes with what."""

from __future__ import annotations

from ..text.numerals import is_missing
from ..text.tables import Table

_CROSSES = {"x", "\N{MULTIPLICATION SIGN}", "\N{BALLOT X}", "\N{HEAVY BALLOT X}", "\N{CROSS MARK}"}
_YES = {"yes", "y", "true", "\N{CHECK MARK}", "\N{HEAVY CHECK MARK}", "\N{WHITE HEAVY CHECK MARK}", "*", "+"}
_NO = {"no", "n", "false"}


def read_marks(table: Table) -> bool:
    """If all the cells between the names are marks, make them 1 or empty. Beside ticks, a cross means no."""
    top, body = table.rows[0][1], table.rows[1:]
    if table.header or len(top) < 3 or not body or all(_mark(name) is not None for name in top[1:]):
        return False
    marks = {}
    for _, cells in body:
        for text in cells[1:]:
            if (mark := _mark(text)) is None:
                return False
            marks[text] = mark
    yes = _YES if _YES.intersection(marks.values()) else _CROSSES
    used = [text for text, mark in marks.items() if mark in yes]
    if not used:
        return False
    table.source.note(f"an edge for each {used[0]!r}")
    bits = {text: "1" if text in used else "" for text in marks}
    table.rows[1:] = [(line, [cells[0], *map(bits.__getitem__, cells[1:])]) for line, cells in body]
    return True


def _mark(text: str) -> str | None:
    mark = text.lower().removesuffix("\N{VARIATION SELECTOR-16}")
    return mark if mark in _YES or mark in _CROSSES or mark in _NO or is_missing(mark) else None
