"""A wide row that stays one text, because a string for each of millions of cells takes seconds to make."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import overload

BETWEEN = "\0"  # parts cells; no file that we read has it

_MANY_CELLS = 50
_OTHER_BLANKS = "\t\v\f\x1c\x1d\x1e\x1f"
_QUOTED_NAME = re.compile(r'"([^"]*)"')


class WideRow(Sequence[str]):
    """Cells of which the first few are quick to get."""

    def __init__(self, text: str, length: int) -> None:
        self.text, self._length = text, length

    @staticmethod
    def of(line: str, delimiter: str) -> WideRow | None:
        """None for a short line, or if more than its first cell needs care: for quotes, blanks or remarks."""
        if len(line) < 2 * _MANY_CELLS:
            return None
        if delimiter == " " and '"' not in line and ("  " in line or "\t" in line):
            line = " ".join(line.split())
        line = line.strip(" ")
        quoted = _QUOTED_NAME.match(line)
        name, found, rest = line[quoted.end() if quoted else 0 :].partition(delimiter)
        if delimiter != " " and " " in rest:
            rest = rest.replace(f"{delimiter} ", delimiter).lstrip(" ")
        rest = rest.rstrip(delimiter)
        special = f'"# {_OTHER_BLANKS}'.replace(delimiter, "")
        if not (found and rest and rest.isascii()) or '"' in name or any(sign in rest for sign in special):
            return None
        if (
            (quoted and name)
            or name == "#"
            or (delimiter == " " and ("  " in line or name.split() != [name] * (not quoted)))
        ):
            return None
        if (length := rest.count(delimiter) + 2) <= _MANY_CELLS:
            return None
        name = quoted[1] if quoted else name
        return WideRow(name.strip() + BETWEEN + rest.translate({ord(delimiter): BETWEEN}), length)

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return iter(self.text.split(BETWEEN))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(other) == len(self) and list(other) == list(self)

    __hash__ = None  # type: ignore[assignment]

    @overload
    def __getitem__(self, place: int) -> str: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[str]: ...
    def __getitem__(self, place: int | slice) -> str | Sequence[str]:
        if isinstance(place, int):
            place = range(self._length)[place]
            return self.text.split(BETWEEN, place + 1)[place]
        start, stop, step = place.indices(self._length)
        if step == 1 and stop == self._length > start:
            return WideRow(self.text.split(BETWEEN, start)[-1], stop - start)
        return self.text.split(BETWEEN, stop)[start:stop] if step == 1 else list(self)[place]


def joined(cells: Sequence[str]) -> str:
    return cells.text if isinstance(cells, WideRow) else BETWEEN.join(cells)
