"""Exact numbers, from text and from other libraries' types, and back to text.

Long integers pass through Decimal, which is free of Python's limit on int/str conversions. Nothing here
depends on the caller's decimal context.
"""

from __future__ import annotations

import math
import numbers
import re
import reprlib
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.limits import MAX_DIGITS, MAX_EXPONENT, check_limit
from .._errors import InvalidInput

Number = int | Fraction | Decimal | float

SAFE_DIGITS = 640  # int() reads this many digits under any setting of Python's limit

_INTEGER = re.compile(r"[+-]?[0-9]+")
_FRACTION = re.compile(r"([+-]?[0-9]+) */ *([0-9]+)")
_DECIMAL = re.compile(r"[+-]?([0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?([0-9]+))?")


def describe(value: object) -> str:
    """A short printable form of any value, for a message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return f"an integer of {value.bit_length():,} bits"
    try:
        return str(value)[:40] if isinstance(value, Decimal | Fraction) else reprlib.repr(value)
    except ValueError:  # it holds an integer too long for str()
        return f"a long {type(value).__name__}"


def is_instance(value: object, module: str, *names: str) -> bool:
    """Whether `value` has one of a library's types. A library that is not loaded stays unloaded."""
    library = sys.modules.get(module)
    return library is not None and isinstance(value, tuple([getattr(library, name, ()) for name in names]))


def is_table(value: object) -> bool:
    """Whether `value` is a data frame, of any library."""
    return hasattr(value, "columns") and hasattr(value, "__array__")


def is_integer(value: object) -> bool:
    """Whether `value` can serve as a count or a position: an integer, but no truth value."""
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def parse_number(text: str, where: str) -> int | Decimal | Fraction:
    """Read `12`, `-1.5e3` or `1/3` exactly. `where` opens the message of an error."""
    text = text.strip()
    if _INTEGER.fullmatch(text):
        return _parse_integer(text, where)
    if match := _DECIMAL.fullmatch(text):
        check_limit(len(match[1]) - ("." in match[1]), MAX_DIGITS, "digits", where)
        if len((match[2] or "").lstrip("0")) > len(str(MAX_EXPONENT)) + 1:
            raise _exponent_error(text, where)
        return _checked_decimal(Decimal(text), where)
    if match := _FRACTION.fullmatch(text):
        denominator = _parse_integer(match[2], where)
        if denominator == 0:
            raise InvalidInput(f"{where}: {describe(text)} divides by zero")
        return Fraction(_parse_integer(match[1], where), denominator)
    raise InvalidInput(f"{where}: {describe(text)} is not a number such as 12, -1.5e3 or 1/3")


def format_number(value: Number, where: str) -> str:
    """Text that `parse_number` reads back as the same value; refuses a number that it would not read."""
    if isinstance(value, Fraction):
        return f"{format_number(value.numerator, where)}/{format_number(value.denominator, where)}"
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, int):
        if value.bit_length() < 3 * SAFE_DIGITS:
            return str(value)
        if value.bit_length() > 4 * MAX_DIGITS:
            raise InvalidInput(f"{where}: {describe(value)} is past the limit of {MAX_DIGITS:,} digits")
    text = str(Decimal(value))
    parse_number(text, where)
    return text


def plain_number(value: Any, where: str) -> Number | None:
    """`value` as one of Python's own number types, or None if it is not a real number.

    A float of any precision keeps the digits that it prints. NaN and the infinities are returned as they are.
    """
    if type(value) is int or type(value) is float:
        return value
    # Fraction(np.int64(1), 3) keeps its NumPy numerator, which would overflow silently.
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    if isinstance(value, Decimal):
        return _checked_decimal(value, where) if value.is_finite() else math.nan
    if isinstance(value, float):
        return float(value)
    if isinstance(value, np.floating):
        text = np.format_float_scientific(value, unique=True)
        return Decimal(text) if value.itemsize > 8 and np.isfinite(value) else float(text)
    if isinstance(value, np.timedelta64):  # registered as an integer, but its unit would be lost
        return None
    if isinstance(value, numbers.Integral | np.bool_) or is_instance(value, "flint", "fmpz"):
        return int(value)
    if isinstance(value, numbers.Rational) or is_instance(value, "flint", "fmpq"):
        return Fraction(int(value.numerator), int(value.denominator))
    if is_instance(value, "sympy", "Number"):
        return parse_number(str(value), where) if value.is_finite else math.nan
    if type(value) is np.ndarray and value.ndim == 0:
        return plain_number(value[()], where)
    return None


def is_finite(number: Number) -> bool:
    return not isinstance(number, float) or math.isfinite(number)


def exact_value(number: Number) -> int | Fraction:
    """The value of a finite number, as an int if it is whole. A float is the decimal that it prints as."""
    if isinstance(number, int | Fraction):
        return number.numerator if number.denominator == 1 else number
    numerator, denominator = exact_ratio(number)
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def exact_ratio(number: Number) -> tuple[int, int]:
    """The numerator and denominator of `exact_value(number)`."""
    if isinstance(number, float) and not (number.is_integer() and abs(number) < 2**53):
        number = Decimal(repr(number))
    return number.as_integer_ratio()


def _parse_integer(text: str, where: str) -> int:
    if len(text) <= SAFE_DIGITS:
        return int(text)
    check_limit(len(text.lstrip("+-")), MAX_DIGITS, "digits", where)
    return int(Decimal(text))


def _checked_decimal(value: Decimal, where: str) -> Decimal:
    if abs(value.adjusted()) > MAX_EXPONENT:
        raise _exponent_error(value, where)
    return value


def _exponent_error(value: object, where: str) -> InvalidInput:
    return InvalidInput(f"{where}: the exponent of {describe(value)} is past the limit of {MAX_EXPONENT:,}")
