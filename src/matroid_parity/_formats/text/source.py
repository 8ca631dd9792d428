"""The text of an input file, with its numbered lines, its numbers, and messages that name the place."""

from __future__ import annotations

import os
import re
import unicodedata
import warnings
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from ..._base.files import FilePath, decoded_text, display_name, read_bytes, without_sheet
from ..._base.limits import check_limit
from ..._base.readings import report_reading
from ..._errors import InvalidInput
from ..._model.numbers import describe, parse_number
from .workbook import is_workbook, read_sheet

Number = int | Decimal | Fraction
Parsed = TypeVar("Parsed")

_BLOCK = 1 << 16  # characters that are split into lines at a time
_HEAD = 1 << 20  # characters that show a file's format
_SHORT = 40  # digits that int() may read before any limit is checked
# Normalising is quadratic in a run of accents, so it goes by pieces, which end before an ASCII character.
_PIECE = re.compile(r".{1,300}[^\0-\x7f]{0,300}", re.DOTALL)
_SHORT_DECIMAL = re.compile(r"-?[0-9]{1,40}\.[0-9]{1,40}")
_FORTRAN = re.compile(r"([+-]?[0-9.]++)[dD]([+-]?[0-9]+)")
_CODE_FENCE = re.compile(r"\s*+(```\w*)[ \t]*\n")


class _MiscountedError(InvalidInput):
    """A number that would be in range if the file counted from 0 and not from 1, or the other way."""


@dataclass(frozen=True)
class Source:
    name: str
    text: str
    delimiter: str = ""  # between cells, if it need not be guessed
    first: int = 1  # the number of the first node, row or column
    notes: list[str] = field(default_factory=list)  # what was passed over or decided, for `report`
    decimals: Collection[str] = ()  # numbers that a workbook holds as such, so that their point is no guess
    values: Sequence[Sequence[object]] = ()  # a workbook's cells in their own types, by line
    streets: bool = False  # the attributes of streets, such as "required", are wanted
    plain: bool = False  # the file is UTF-8 with no byte-order mark

    @staticmethod
    def read(path: FilePath, encoding: str | None) -> Source:
        name, (file, sheet) = display_name(path), without_sheet(path)
        data = read_bytes(file, name)
        if is_workbook(data):
            title, text, decimals, values = read_sheet(data, name, sheet)
            source = Source(
                name,
                _tidied(text),
                "\t",
                notes=[f"the sheet {describe(title)}"],
                decimals=decimals,
                values=values,
            )
        else:
            text = decoded_text(data, name, encoding)
            plain = data.isascii() or data == data.decode("utf-8-sig", "ignore").encode()
            source = Source(name, _tidied(text), plain=plain and b"\0" not in data)
        if not source.text or source.text.isspace():
            raise source.error(None, "the file is empty")
        return source

    @property
    def head(self) -> str:
        return self.text[:_HEAD].lstrip()

    @property
    def suffix(self) -> str:
        """The end of the name, such as ".csv", in lower case and without ".gz"."""
        return os.path.splitext(self.name.lower().removesuffix(".gz"))[1]

    @property
    def last_line(self) -> int:
        return self.text.rstrip().count("\n") + 1

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines, numbered from 1. They are split lazily, so a bad header is refused at once."""
        start, number = 0, 1
        while start < len(self.text):
            end = self.text.find("\n", start + _BLOCK)
            end = len(self.text) if end < 0 else end
            block = self.text[start:end].split("\n")
            yield from enumerate(block, number)
            start, number = end + 1, number + len(block)

    def words(self, comment: str = "#") -> Iterator[tuple[int, list[str]]]:
        """The words of each line that has any before the mark `comment`."""
        for number, line in self.lines():
            if words := line.partition(comment)[0].split():
                yield number, words

    def place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"

    def error(self, line: int | None, cause: str) -> InvalidInput:
        return InvalidInput(f"{self.place(line)}: {cause}")

    def unexpected(self, line: int, expected: str, words: Sequence[str]) -> InvalidInput:
        return self.error(line, f"expected {expected}, not {describe(' '.join(words))}")

    def warn(self, line: int | None, doubt: str) -> None:
        warnings.warn(f"{self.place(line)}: {doubt}", stacklevel=2)

    def note(self, remark: str) -> None:
        if remark not in self.notes:
            self.notes.append(remark)

    def report(self, *parts: str, names: Mapping[Hashable, str] | None = None) -> None:
        """Give the command its line on how this file was read."""
        remarks = "; ".join(filter(None, (*parts, *self.notes)))
        report_reading(f"{self.name} as {remarks}", names or {})

    def number(self, line: int, word: str) -> Number:
        if len(word) < _SHORT and word.isdigit() and word.isascii():
            return int(word)
        if _SHORT_DECIMAL.fullmatch(word):
            return Decimal(word)
        if fortran := _FORTRAN.fullmatch(word):
            word = "e".join(fortran.groups())
        return parse_number(word.replace("\N{MINUS SIGN}", "-"), self.place(line))

    def count(self, line: int, word: str, what: str, limit: int) -> int:
        """A declared number of `what`, a plural noun."""
        count = self.number(line, word) if word.isdigit() else None
        if not isinstance(count, int):
            raise self.error(line, f"expected the number of {what}, not {describe(word)}")
        check_limit(count, limit, what, self.place(line))
        return count

    def index(self, line: int, word: str, what: str, count: int) -> int:
        """The number of one of `count` things."""
        if len(word) < _SHORT and word.isdigit() and word.isascii():
            index = int(word)
            if 0 < index < count or (count and index == count * self.first):
                return index
        cause = f"{describe(word)} is not a {what} number from {self.first} to {self.first + count - 1:,}"
        raise (_MiscountedError if word in ("0", str(count)) else InvalidInput)(
            f"{self.place(line)}: {cause}"
        )

    def numbers(self, count: int) -> range:
        return range(self.first, self.first + count)

    def counting_from_1_or_0(self, parse: Callable[[Source], Parsed]) -> Parsed:
        """The formats count from 1. A file that has the number 0, and never the last one, counts from 0."""
        try:
            return parse(self)
        except _MiscountedError as error:
            cause = str(error)
        try:
            parsed = parse(replace(self, first=0))
        except _MiscountedError:
            raise InvalidInput(cause) from None
        self.note("counted from 0")
        return parsed

    def check_count(self, line: int, declared: int, found: int, what: str) -> None:
        """Compare the count on the header `line` with what the file holds."""
        if found != declared:
            hint = "; it may be truncated" if found < declared else ""
            raise self.error(
                line, f"the header declares {declared:,} {what}, but the file has {found:,}{hint}"
            )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _tidied(text: str) -> str:
    """Undo what copying from a web page does, and give names that look the same the same characters."""
    if not text.isascii():
        text = text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{NARROW NO-BREAK SPACE}", " ")
        pieces = _PIECE.findall(text.replace("\N{ZERO WIDTH SPACE}", ""))
        text = "".join(unicodedata.normalize("NFC", piece) for piece in pieces)
    if (fence := _CODE_FENCE.match(text)) and text.rstrip().endswith("\n```"):
        text = text.rstrip().removesuffix("```").replace(fence[1], "", 1)
    return text


def checked_format(name: object, known: Collection[str]) -> str:
    if not isinstance(name, str) or name.lower() not in known:
        raise InvalidInput(f"format: expected one of {', '.join(known)}, not {describe(name)}")
    return name.lower()
