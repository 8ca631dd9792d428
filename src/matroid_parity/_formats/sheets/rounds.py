"""The pairs of an earlier round: the command's own output, or any table with two columns of names."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence

from ..._model.numbers import describe
from ..text.columns import listed
from ..text.nodes import whole_number
from ..text.rows import find_delimiter
from ..text.source import Source, counted
from .sheet import Sheet, all_rows, read_sheet
from .writing import PARTNERS_APART

_PARTNER = re.compile(r"partner(_[0-9]+|)", re.IGNORECASE)


class _Names:
    def __init__(self, names: Sequence[Hashable]) -> None:
        self._known = set(names)

    def find(self, text: str) -> Hashable | None:
        return next((name for name in (text, whole_number(text)) if name in self._known), None)

    def split(self, text: str) -> Iterator[str]:
        """The names in a cell of several. A name may itself hold the separator, so the longest is taken."""
        parts = text.split(PARTNERS_APART)
        longest = len(parts) if len(parts) < 50 else 3
        while parts:
            runs = range(min(longest, len(parts)), 1, -1)
            run = next((n for n in runs if self.find(PARTNERS_APART.join(parts[:n])) is not None), 1)
            yield PARTNERS_APART.join(parts[:run])
            del parts[:run]


def read_pairs(
    source: Source, title: str | None, first: Sequence[Hashable], second: Sequence[Hashable]
) -> list[tuple[Hashable, Hashable]]:
    """Pairs of a `first` name and a `second`. `title` heads the first names, unless those count the rows.

    People come and go between rounds, so a pair with an unknown name is passed over, with a warning.
    """
    sides = _Names(first), _Names(second)

    def is_pair(cells: list[str]) -> bool:
        return sum(any(side.find(cell) is not None for side in sides) for cell in cells) > 1

    delimiter = source.delimiter or find_delimiter(
        source, lambda cells: _partner_columns(cells) or is_pair(cells)
    )
    rows = [cells for _, cells in all_rows(source, delimiter)]
    if len(rows) > 1 and any(len(cells) > 2 and _partner_columns(cells) for cells in rows[:40]):
        texts = _of_output(read_sheet(source, [title or "", "partner"]), title, sides[1])
    else:
        texts = _of_two_columns(source, rows, sides)
    found = [(sides[0].find(a), sides[1].find(b)) for a, b in texts]
    unknown = [
        text
        for pair in zip(texts, found, strict=True)
        for text, name in zip(*pair, strict=True)
        if name is None
    ]
    pairs = [(a, b) for a, b in found if a is not None and b is not None]
    if unknown and not pairs:
        raise source.error(
            None, f"none of its pairs is of names in the table, such as {describe(unknown[0])}"
        )
    if unknown:
        source.warn(None, f"not in the table, and so passed over: {listed(dict.fromkeys(unknown))}")
    if first is second:
        pairs = list({frozenset(pair): pair for pair in reversed(pairs) if pair[0] != pair[1]}.values())[::-1]
    source.report(f"{counted(len(pairs), 'pair')} to forbid")
    return pairs


def _partner_columns(header: list[str]) -> list[int]:
    """Those that the command added, beside a distance or a cost; failing those, the user's own."""
    suffixes = {j: match[1] for j, name in enumerate(header) if (match := _PARTNER.fullmatch(name))}
    ours = [j for j, end in suffixes.items() if header[j + 1 : j + 2] in (["distance" + end], ["cost" + end])]
    return ours or list(suffixes)


def _of_output(sheet: Sheet, title: str | None, partners: _Names) -> list[tuple[str, str]]:
    if title is None:
        names = [str(number + 1) for number in range(len(sheet.rows))]
    else:
        column = (sheet.find(title) if title else None) or 0
        if column in _partner_columns(sheet.header):
            raise sheet.source.error(sheet.header_line, f"no column is named {describe(title)}")
        names = sheet.texts(column)
    return [
        (name, partner)
        for column in _partner_columns(sheet.header)
        for name, text in zip(names, sheet.texts(column), strict=True)
        if text
        for partner in partners.split(text)
    ]


def _of_two_columns(
    source: Source, rows: list[list[str]], sides: tuple[_Names, _Names]
) -> list[tuple[str, str]]:
    width = max(map(len, rows), default=0)
    rows = [cells + [""] * (width - len(cells)) for cells in rows]
    while rows and not any(side.find(cell) is not None for side in sides for cell in rows[0]):
        if len(rows) == 1:
            return []
        if len(rows[1:]) == 1 and not any(side.find(cell) is not None for side in sides for cell in rows[1]):
            raise source.error(None, "it has none of the names in the table")
        del rows[0]  # a title or a header
    counts = [
        [sum(side.find(cells[j]) is not None for cells in rows) for side in sides] for j in range(width)
    ]
    columns = [j for j in range(width) if 2 * max(counts[j]) >= len(rows)] if width != 2 else [0, 1]
    if len(columns) != 2:
        raise source.error(
            None, f"expected a column 'partner', or two columns of names, but there are {len(columns)}"
        )
    a, b = columns
    if counts[b][0] + counts[a][1] > counts[a][0] + counts[b][1]:
        a, b = b, a
    return [(cells[a], cells[b]) for cells in rows if cells[a] and cells[b]]
