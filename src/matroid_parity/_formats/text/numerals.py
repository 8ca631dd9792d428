"""Numbers as spreadsheets write them: with a decimal point or comma, and perhaps with digits in groups."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property

from ..._model.numbers import describe
from .source import Number, Source

_SIGN = r"[+\-\N{MINUS SIGN}]?"
_NUMBER = re.compile(rf"{_SIGN}(?:[0-9][0-9.,' ]*+|[.,][0-9]+)(?:[eE][+-]?[0-9]+|/ ?[0-9]+)?")
_GROUPED = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}([.,' ])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:(?!\1)([.,])[0-9]+)?")
_EITHER = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}([.,])[0-9]{{3}}")  # 1.234 or 1,234
_OTHER_MARK = {".": ",", ",": "."}


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


class Numerals:
    """Reads the cells `texts` of a table. Between them they may settle what 1,234 or 1.234 means."""

    def __init__(self, source: Source, delimiter: str, texts: Iterable[str]) -> None:
        self._source = source
        self._delimiter = delimiter
        self._texts = texts  # read only if a cell is ambiguous
        self._known: dict[str, Number] = {}

    def read(self, line: int, text: str, what: str) -> Number:
        value = self._known.get(text)
        if value is None:
            if not text:
                raise self._source.error(line, f"{what} is missing")
            plain = text if text.isdigit() or not is_number(text) else self._plain(line, text)
            value = self._known[text] = self._source.number(line, plain)
        return value

    def _plain(self, line: int, text: str) -> str:
        grouped = _GROUPED.fullmatch(text)
        if grouped is None:
            return text.replace(",", ".") if text.count(",") == 1 and "." not in text else text
        mark = grouped[1]
        whole = text.replace(mark, "").replace(",", ".")
        if not _EITHER.fullmatch(text):
            return whole
        if self._decimal_marks == {_OTHER_MARK[mark]} and (mark, self._delimiter) != (".", ","):
            return whole
        if self._decimal_marks == {mark} or (
            mark == "." and self._delimiter != ";" and not self._decimal_marks
        ):
            return text.replace(",", ".")
        raise self._source.error(
            line,
            f"{describe(text)} could mean {whole} or {text.replace(',', '.')}; "
            f"write {whole} or {text}0 to say which",
        )

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The decimal marks that the unambiguous cells use, or imply by how they group digits."""
        marks = set()
        for text in self._texts:
            if text.isdigit() or not is_number(text) or _EITHER.fullmatch(text):
                continue
            if grouped := _GROUPED.fullmatch(text):
                marks.add(grouped[2] or _OTHER_MARK.get(grouped[1], ""))
            else:
                marks.update(mark for mark in ".," if mark in text)
        return marks - {""}
