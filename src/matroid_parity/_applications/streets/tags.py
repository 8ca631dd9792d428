"""The attributes of a street, from OSMnx or from a file in which they have all become text."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Mapping
from typing import Any

from ..._errors import InvalidInput
from ..._model.numbers import describe
from .shapes import is_blank

_QUOTED = r"""(?:'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+")"""
_MEMBER = rf"(?:{_QUOTED}|True|False|-?[0-9]{{1,20}})"
_LIST = re.compile(rf"\[{_MEMBER}(?:, ?{_MEMBER})++\]")
_WHOLE = re.compile(r"-?[0-9]{1,20}")
_YES = ("true", "yes", "1", "1.0", "y", "t", "x")
_NO = ("false", "no", "0", "0.0", "n", "f")
_TRUTH = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
# OpenStreetMap's further values for one way at a time, and those of GIS tables.
_ONE_WAY = dict.fromkeys(("-1", "reverse", "reversible", "alternating", "ft", "tf"), True)
_ONE_WAY |= _TRUTH | {"b": False, "both": False}


def restored(attributes: Mapping[Any, Any]) -> dict[Any, Any]:
    """A copy, in which the lists, numbers and truth values that OSMnx saved as text are such again."""
    return {
        name: from_text(name, value) if type(value) is str else value for name, value in attributes.items()
    }


def from_text(name: str, text: str) -> Any:
    """The value of the attribute `name`. What does not fit its type stays text."""
    try:
        if text.startswith("[") and _LIST.fullmatch(text):
            return ast.literal_eval(text)
        return _TYPES[name](text) if name in _TYPES else text
    except (KeyError, SyntaxError, ValueError):
        return text


def _whole(text: str) -> int | str:
    return int(text) if _WHOLE.fullmatch(text) else text


_TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("length", "travel_time", "speed_kph", "bearing", "grade", "grade_abs"), float),
    **dict.fromkeys(("x", "y", "elevation"), float),
    **dict.fromkeys(("osmid", "street_count"), _whole),
    **dict.fromkeys(("oneway", "reversed", "required"), {"True": True, "False": False}.__getitem__),
}


def flag(attributes: Mapping[Any, Any], name: str, ends: tuple[Any, ...]) -> bool | None:
    """Whether "oneway" or "required" holds, on any part of the street. None if it is not said."""
    value = attributes.get(name)
    if value is None or isinstance(value, bool):
        return value
    if is_blank(value):
        return None
    words, parts = _ONE_WAY if name == "oneway" else _TRUTH, value if isinstance(value, list) else [value]
    answers = [words.get(str(part).strip().lower()) for part in parts]
    if None in answers:
        choices = "1 or 0, true or false, or yes or no"
        raise InvalidInput(f"edge {describe(ends)}: {name} must be {choices}, not {describe(value)}")
    return any(answers)


def ways_of(attributes: Mapping[Any, Any]) -> frozenset[str]:
    """The ways of OpenStreetMap that a street is made of. The two directions may list them in any order."""
    ways = attributes.get("osmid")
    if is_blank(ways):
        return frozenset()
    return frozenset(map(str, ways if isinstance(ways, list | tuple | set) else [ways]))


def name_of(attributes: Mapping[Any, Any]) -> str | None:
    """A street that OSMnx merged from several has a list of names."""
    name = attributes.get("name")
    if isinstance(name, list | tuple):
        return " / ".join(sorted(map(str, name)))
    return (name or None) if isinstance(name, str) else None if is_blank(name) else str(name)
