"""The numbers in many cells, read exactly and at array speed, each into one integer, its *code*.

A decimal of up to 17 digits has the code `32 * digits + places`. One that is read singly may be listed, with
the code `32 * its index + 31`. So the codes of zero are those from 0 to 30, and -1 is free to mean no number.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import compress, count
from typing import Any, NamedTuple

import numpy as np

from ..._model.entries import exact_array
from ..._model.floats import Scale
from ..._model.integers import BATCH, Array, batches, magnitude
from ..._model.weights import Weights
from .numerals import Numerals, is_missing
from .rows import TOP_ROWS, Row
from .source import Number, Source
from .wide import BETWEEN, joined

NO_NUMBER = -1

_SHIFT, _LISTED = 5, 31
_DIGITS = 17
_PLACES = 22  # the most: a double holds 10^22 exactly
_LONGEST = _PLACES + 2  # characters of a cell that is read with the arrays
_TENS = np.array([10**places for places in range(_PLACES + 1)], object)
_POWERS = _TENS.astype(np.float64)


class Codebook(NamedTuple):
    listed: list[Number]

    def numbers(self, codes: Array) -> list[Number]:
        """As the file wrote them."""
        return [
            self.listed[digits] if places == _LISTED else Decimal(f"{digits}e-{places}") if places else digits
            for digits, places in zip((codes >> _SHIFT).tolist(), (codes & _LISTED).tolist(), strict=True)
        ]

    def array(self, codes: Array) -> Array:
        """The numbers as int64, or else as objects."""
        if not (codes & _LISTED).any():
            return np.asarray(codes >> _SHIFT, np.int64)
        distinct, places = np.unique(codes, return_inverse=True)
        return exact_array(self.numbers(distinct))[places]

    def weights(self, codes: Array) -> Weights:
        if not (codes & _LISTED).any():
            return Weights(codes >> _SHIFT)
        if len(codes) > BATCH and (doubles := self._doubles(codes)) is not None:
            return _Decimals(doubles)
        distinct, places = np.unique(codes, return_inverse=True)
        return Weights(self.numbers(distinct)).take(places)

    def _doubles(self, codes: Array) -> Array | None:
        """Doubles that print as the numbers, if there are such. Up to 15 digits, there always are."""
        if (listed := _nearest(self.listed)) is None:
            return None
        doubles = np.empty(len(codes))
        for batch in batches(len(codes)):
            digits, places = codes[batch] >> _SHIFT, codes[batch] & _LISTED
            powers = _POWERS.take(places, mode="clip")
            part = np.divide(digits, powers, out=doubles[batch])
            part[places == _LISTED] = listed[digits[places == _LISTED]]
            if len(long := np.flatnonzero(np.abs(digits) >= 10**15)):
                part[long] = digits[long].astype(np.longdouble) / powers[long]  # seldom a wrong last bit
                scale = Scale(part[long])
                printed = np.array(scale.listed(part[long]), object) * _TENS[places[long]]
                wrong = long[printed != digits[long].astype(object) * scale.denominator]
                if (mended := _nearest(self.numbers(codes[batch][wrong]))) is None:
                    return None
                part[wrong] = mended
        return doubles


def _nearest(numbers: list[Number]) -> Array | None:
    """The doubles that print as these decimals, or None if there are not such."""
    exact = all(isinstance(number, Decimal) and Decimal(repr(float(number))) == number for number in numbers)
    return np.array(numbers, np.float64) if exact else None


class _Decimals(Weights):
    """Decimals, held as the doubles that print as they do. Their totals are not rounded."""

    def __init__(self, doubles: Array) -> None:
        super().__init__(doubles)
        self.kind = Decimal

    def __reduce__(self) -> tuple[Any, ...]:
        return _Decimals, (self.array,)


class Coded(NamedTuple):
    codes: Array  # of the cells, row by row
    book: Codebook
    has_marks: bool  # some cell has a text such as inf in place of a number


def is_nonzero(codes: Array) -> Array:
    return (codes >= _LISTED) | (codes < NO_NUMBER)


def read_cells(source: Source, delimiter: str, rows: Sequence[Row], *, gaps: bool = False) -> Coded:
    """The cells of a table, as `Numerals` reads them. With `gaps`, some may be without a number."""
    sample = "".join(joined(cells) for _, cells in rows[:TOP_ROWS])
    scan = Scan(rows, "" if source.decimals else "," if sample.count(",") > sample.count(".") else ".")
    read = Numerals(source, delimiter, scan.texts).read
    if scan.doubtful and isinstance(read(scan.texts[scan.doubtful], scan.doubtful, "an entry"), int):
        scan = Scan(rows, "")  # the mark parts thousands
        read = Numerals(source, delimiter, scan.texts).read
    return scan.finish(lambda line, text: None if gaps and is_missing(text) else read(line, text, "an entry"))


class Scan:
    """Codes the plain numbers, whose decimal `mark` is given, and gathers the other texts to be read singly.

    Among those is a decimal that shows the mark, and one, `doubtful`, such as 1.234, where it may part
    thousands. They stand for all of their kinds.
    """

    def __init__(self, rows: Sequence[Row], mark: str) -> None:
        self.doubtful = ""
        self._mark = ord(mark or BETWEEN)
        self._indices: defaultdict[bytes, int] = defaultdict(count().__next__)
        self._lines: list[int] = []
        self._kinds_seen: set[bool] = set()
        self._codes = np.empty(sum(len(cells) for _, cells in rows), np.int32)
        end = 0
        for batch in _batches_of(rows):
            codes = self._coded(batch)
            self._make_room(codes)
            self._codes[end : end + len(codes)] = codes
            end += len(codes)
        self.texts = dict(zip(map(bytes.decode, self._indices), self._lines, strict=True))  # and first lines

    def finish(self, read: Callable[[int, str], Number | None]) -> Coded:
        """`read` gives the number in a text on a line, if it has one."""
        book = Codebook([])
        final = np.array([_code(read(line, text), book) for text, line in self.texts.items()], np.int64)
        self._make_room(final)
        for batch in batches(len(self._codes) * bool(self.texts)):
            codes = self._codes[batch]
            places = np.flatnonzero(codes & _LISTED == _LISTED)
            codes[places] = final[codes[places] >> _SHIFT]
        marks = (text for text, code in zip(self.texts, final.tolist(), strict=True) if code == NO_NUMBER)
        return Coded(self._codes, book, any(marks))

    def _make_room(self, codes: Array) -> None:
        """Most tables need only 32 bits a cell."""
        if self._codes.dtype == np.int32 and magnitude(codes) >= 2**31:
            self._codes = self._codes.astype(np.int64)

    def _coded(self, rows: list[Row]) -> Array:
        content = BETWEEN.join([BETWEEN * _LONGEST, *(joined(cells) for _, cells in rows), ""]).encode()
        data = np.frombuffer(content, np.uint8)
        bounds = np.flatnonzero(data == 0)[_LONGEST:]
        starts, ends = bounds[:-1] + 1, bounds[1:]
        codes, plain, doubtful = _plain_codes(data, starts, ends, self._mark)
        example = -1
        for kind in {False, True} - self._kinds_seen:
            if (found := plain & (codes & _LISTED > 0) & (doubtful == kind)).any():
                self._kinds_seen.add(kind)
                plain[found.argmax()] = False
                example = int(found.argmax()) if kind else example
        if example >= 0:
            self.doubtful = content[starts[example] : ends[example]].decode()
        model, copies = _commonest(data, starts, ends, np.flatnonzero(~plain))
        plain[copies] = True
        others, known = np.flatnonzero(~plain), len(self._indices)
        texts: Iterable[bytes]
        if 4 * len(others) > len(plain):
            texts = compress(content[_LONGEST + 1 :].split(BETWEEN.encode()), (~plain).tobytes())
        else:
            texts = map(content.__getitem__, map(slice, starts[others].tolist(), ends[others].tolist()))
        indices = np.fromiter(map(self._indices.__getitem__, texts), np.int64, len(others))
        codes[others] = indices << _SHIFT | _LISTED
        codes[copies] = codes[model]
        firsts = others[np.maximum.accumulate(indices).searchsorted(np.arange(known, len(self._indices)))]
        owners = np.cumsum([len(cells) for _, cells in rows]).searchsorted(firsts, "right")
        self._lines += [rows[row][0] for row in owners.tolist()]
        return codes


def _batches_of(rows: Sequence[Row]) -> Iterator[list[Row]]:
    batch, size = [], 0
    for row in rows:
        if row[1]:
            batch.append(row)
            size += len(row[1])
        if size > BATCH // 2:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _plain_codes(data: Array, starts: Array, ends: Array, mark: int) -> tuple[Array, Array, Array]:
    """By Horner's rule on all cells at once: their codes, which are plain, and which are like 1.234."""
    negative = data.take(starts) == ord("-")
    lengths = np.minimum(ends - starts - negative, _LONGEST + 1).astype(np.uint8)
    worth_reading = (lengths <= _LONGEST) & (data.take(ends - 4) != ord("e"))  # else it may have an exponent
    longest = int((lengths * (worth_reading | (lengths < 4))).max())
    digits: Array = np.zeros(len(starts), np.int32 if longest < 10 else np.int64)
    found, places, origins = np.zeros_like(lengths), np.zeros_like(lengths), ends - _LONGEST
    for left in range(longest, 0, -1):  # the characters that are left in each cell
        inside, signs = lengths >= left, data[_LONGEST - left :].take(origins)
        places += ((signs == mark) & inside) * np.uint8(left - 1) * (places == 0)
        signs -= np.uint8(ord("0"))
        is_digit = (signs < 10) & inside
        found += is_digit
        digits *= is_digit * np.uint8(9) + np.uint8(1)
        digits += signs * is_digit
        if longest - left >= _DIGITS:
            np.minimum(digits, 10**_DIGITS, out=digits)
    digits = digits.astype(np.int64, copy=False)
    plain = (found + (places > 0) == lengths) & (found > places) & (digits < 10**_DIGITS)
    doubtful = (places == 3) & (found < 7) & (data.take(starts + negative) != ord("0"))
    return np.negative(digits, out=digits, where=negative) << _SHIFT | places, plain, doubtful


def _commonest(data: Array, starts: Array, ends: Array, cells: Array) -> tuple[Array, Array]:
    """Of `cells`, the first with a text such as inf that is likely to fill the table; and its copies."""
    if len(cells):
        sample = cells[len(cells) // 2]
        cells = cells[ends[cells] - starts[cells] == ends[sample] - starts[sample]]
        for place, sign in enumerate(data[starts[sample] : ends[sample]][: _LONGEST + 1]):
            cells = cells[(data[starts[cells] + place] == sign) & (place < _LONGEST)]
    return cells[:1], cells[1:]


def _code(number: Number | None, book: Codebook) -> int:
    if number is None:
        return NO_NUMBER
    if type(number) is int and abs(number) < 10**_DIGITS:
        return number << _SHIFT
    if not number:
        return min(max(-number.adjusted(), 0), _PLACES) if isinstance(number, Decimal) else 0
    book.listed.append(number)
    return len(book.listed) - 1 << _SHIFT | _LISTED
