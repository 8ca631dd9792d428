"""Numbers as spreadsheets write them: with a decimal point or comma, digits in groups, or a currency."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from ..._model.numbers import describe
from .source import Number, Source

_SIGN = r"[+\-\N{MINUS SIGN}]?"
_DIGITS = r"(?:[0-9][0-9.,' ]*+|[.,][0-9]+)"
_EXPONENT = r"[eE][+-]?[0-9]+|[dD][+-][0-9]+"  # Fortran writes 2.0D+00
_NUMBER = re.compile(rf"{_SIGN}{_DIGITS}(?:{_EXPONENT}|/ ?[0-9]+)?")
_PLAIN_DECIMAL = re.compile(r"-?[0-9]{1,40}\.(?:[0-9]{4,40}|[0-9]{1,2})(?:[eE][+-][0-9]{2})?")
_CURRENCY = r"[A-Z]{0,2}\$|[¢-¥\u20a0-\u20bf]|USD|EUR|GBP|CHF|JPY|zł|kr"
_MONEY = re.compile(rf"({_SIGN})(?:({_CURRENCY}) *)?({_SIGN}{_DIGITS})(?(2)|({_CURRENCY}))")
_POINTED_CURRENCIES = ("$", "US$", "£", "¥")  # written before an amount with a decimal point
_MEASURE = re.compile(rf"{_SIGN}{_DIGITS}(?:%|[^\W\d]{{1,5}}|(?::[0-9]{{2}})+)")
_ZERO = re.compile(rf"{_SIGN}0*[.,]?0+(?:{_EXPONENT})?")
_MISSING = {
    *("", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}", "."),
    *("na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none"),
    *(sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")),
}
_ERROR = re.compile(r"#(?:N/A|NV\b|[¡¿]?[A-Z/0]+[!?])|Err:5[0-9]{2}")
_GROUPED = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}([.,' ])[0-9]{{3}}(?:\1[0-9]{{3}})*(?:(?!\1)([.,])[0-9]+)?")
_EITHER = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}([.,])[0-9]{{3}}")  # 1.234 or 1,234
_OTHER_MARK = {".": ",", ",": "."}


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_amount(text: str) -> bool:
    """Whether this is a number, perhaps of some currency."""
    return is_number(text) or _money(text) is not None


def is_quantity(text: str) -> bool:
    """Whether this is a number, perhaps with a currency or a unit, or a time such as 1:30."""
    return is_amount(text) or _MEASURE.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    """Whether a cell of a table says that there is no edge."""
    return text.lower() in _MISSING


def is_error(text: str) -> bool:
    """Whether this is what a spreadsheet shows for a failed formula."""
    return _ERROR.match(text) is not None


def is_value(text: str) -> bool:
    """Whether a cell stands in the place of a number."""
    return is_amount(text) or is_missing(text) or is_error(text)


def is_zero(text: str) -> bool:
    return _ZERO.fullmatch(_bare(text)) is not None


def _money(text: str) -> tuple[str, str] | None:
    """The currency and the amount. Accountants put a negative amount in brackets."""
    match = _MONEY.fullmatch(f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text)
    return match and (match[2] or match[4], match[1] + match[3].rstrip())


def _bare(text: str) -> str:
    return money[1] if (money := _money(text)) else text


class Numerals:
    """Reads the cells `texts` of a table. Between them they may settle what 1,234 or 1.234 means."""

    def __init__(self, source: Source, delimiter: str, texts: Iterable[str]) -> None:
        self._source = source
        self._delimiter = delimiter
        self._texts = texts  # read only if a cell is ambiguous
        self._known: dict[str, Number] = {}
        self._currency = ""
        self._warned = False

    def read(self, line: int, text: str, what: str) -> Number:
        value = self._known.get(text)
        if value is None:
            if not text:
                raise self._source.error(line, f"{what} is missing")
            if text.isdigit():
                value = self._source.number(line, text)
            elif _PLAIN_DECIMAL.fullmatch(text) or text in self._source.decimals:
                value = Decimal(text)
            else:
                value = self._source.number(line, self._plain(line, text))
            self._known[text] = value
        return value

    def _plain(self, line: int, text: str) -> str:
        if money := _money(text):
            currency, text = money
            if self._currency not in ("", currency):
                raise self._source.error(line, f"the amounts are in both {self._currency} and {currency}")
            self._currency = currency
        elif is_error(text):
            raise self._source.error(line, f"{describe(text)} is not a number, but a failed formula")
        elif not is_number(text):
            return text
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
        doubt = f"{describe(text)} could mean {whole} or {text.replace(',', '.')}"
        advice = f"write {whole} or {text}0 to say which"
        if self._decimal_marks or not self._source.decimals:
            raise self._source.error(line, f"{doubt}; {advice}")
        if not self._warned:  # a workbook's numeric cells do not show how its author writes numbers
            self._source.warn(line, f"{doubt}, and is read as {whole}; {advice}")
            self._warned = True
        return whole

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The decimal marks that the unambiguous cells use, or imply by how they group digits."""
        marks = set()
        for text in self._texts:
            if money := _money(text):
                text = money[1]
                marks.add("." if money[0] in _POINTED_CURRENCIES and self._delimiter != ";" else "")
            if (
                text.isdigit()
                or not is_number(text)
                or _EITHER.fullmatch(text)
                or text in self._source.decimals
            ):
                continue
            if grouped := _GROUPED.fullmatch(text):
                marks.add(grouped[2] or _OTHER_MARK.get(grouped[1], ""))
            else:
                marks.update(mark for mark in ".," if mark in text)
        return marks - {""}
