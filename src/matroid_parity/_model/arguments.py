"""Checks the sizes and line numbers that users ask for."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from .._errors import InvalidInput


def _natural(value: Any) -> int | None:
    """The value as an int, if it is an integer that is neither negative nor a truth value."""
    try:
        number = operator.index(value)
    except TypeError:
        return None
    return None if isinstance(value, bool | np.bool_) or number < 0 else number


def checked_count(value: object, name: str) -> int:
    if (number := _natural(value)) is None:
        raise InvalidInput(f"{name} must be an integer, at least 0, not {_shown(value)}")
    return number


def checked_size(size: object) -> int | Literal["any", "max"]:
    if size is None:
        return "any"
    if isinstance(size, str) and size == "max":
        return "max"
    number = _natural(size)
    if number is None or number >= 2**63:
        raise InvalidInput(f'size must be None, "max" or a number of lines, not {_shown(size)}')
    return number


def line_numbers(given: Iterable[int], name: str, count: int) -> tuple[int, ...]:
    try:
        values = iter(() if given is None else given)
    except TypeError:
        raise InvalidInput(f"{name} must be a collection of line numbers, not {_shown(given)}") from None
    lines = set()
    for value in values:
        line = _natural(value)
        if line is None or line >= count:
            raise InvalidInput(
                f"{name}: {_shown(value)} is not the number of a line; there are {count}, counted from 0"
            )
        lines.add(line)
    return tuple(sorted(lines))


def _shown(value: object) -> str:
    return "a huge integer" if isinstance(value, int) and value.bit_length() > 128 else repr(value)
