"""JSON read strictly: exact numbers, no repeated keys, bounded nesting, and errors that give the line."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from .._base.limits import MAX_NESTING, MAX_UNPACKED_BYTES, check_limit
from .._errors import InvalidInput
from .._model.numbers import SAFE_DIGITS, describe, parse_number

_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?'
_TOKEN = re.compile(rf'{_STRING}|[][{{}}:,]|[^][{{}}:,"\s]+')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)

Path = Sequence[str | int]


def load_json(text: str, name: str) -> Any:
    """The value in `text`, with a Decimal for each number that has a point or an exponent."""
    text = text.removeprefix("\ufeff")
    skeleton = re.sub(_STRING, "", text).encode("ascii", "ignore")
    brackets = np.frombuffer(skeleton.translate(None, _NOT_BRACKETS), dtype=np.uint8)
    steps = (brackets & 2).astype(np.int8) - 1  # bit 1 is set in [ and {, and clear in ] and }
    has_long_number = b"0" * SAFE_DIGITS in skeleton.translate(_DIGITS_TO_ZERO)
    read_number = cache(lambda token: parse_number(token, name))
    try:
        if np.cumsum(steps, dtype=np.int32).max(initial=0) > MAX_NESTING:
            raise InvalidInput(f"{name}: brackets are nested past the limit of {MAX_NESTING}")
        return json.loads(
            text,
            parse_int=read_number if has_long_number else None,
            parse_float=read_number,
            parse_constant=read_number,
            object_pairs_hook=lambda pairs: _unique_keys(pairs, name),
        )
    except json.JSONDecodeError as error:
        if not text.strip():
            raise InvalidInput(f"{name}: the file is empty") from None
        cut_short = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON ends too soon; the file may be truncated" if cut_short else f"bad JSON: {error.msg}"
        raise InvalidInput(f"{name}, line {error.lineno}, column {error.colno}: {cause}") from None
    except InvalidInput as error:
        line = _line_at(text, _first_fault(text))
        raise InvalidInput(f"{name}, line {line}{str(error).removeprefix(name)}") from None


def dump_json(document: object, name: str) -> str:
    """Compact text for a file. What would be too large to read back is refused."""
    text = json.dumps(document, separators=(",", ":")) + "\n"
    check_limit(len(text), MAX_UNPACKED_BYTES, "bytes", name)
    return text


def line_of(text: str, path: Path) -> int:
    """The line where the value at `path` begins in valid JSON, or where the longest part of `path` does."""
    decoder = json.JSONDecoder(parse_int=len, parse_float=len)
    separators = re.compile(r"[\s\ufeff,:]*")

    def next_token(position: int) -> int:
        return separators.match(text, position).end()  # type: ignore[union-attr]

    start = next_token(0)
    for step in path:
        if text[start] != ("{" if isinstance(step, str) else "["):
            break
        position, index = next_token(start + 1), 0
        while text[position] not in "]}":
            label = index
            if isinstance(step, str):
                label, position = decoder.raw_decode(text, position)
                position = next_token(position)
            if label == step:
                break
            position, index = next_token(decoder.raw_decode(text, position)[1]), index + 1
        else:
            break
        start = position
    return _line_at(text, start)


def _unique_keys(pairs: list[tuple[str, Any]], name: str) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise InvalidInput(f"{name}: the key {describe(key)} appears twice")
        members[key] = value
    return members


def _first_fault(text: str) -> int:
    """Where the first bracket, key or number is that `load_json` refuses."""
    open_keys: list[set[str]] = []
    for previous, token in _token_pairs(text):
        if token[0] in ("[", "{"):
            open_keys.append(set())
            if len(open_keys) > MAX_NESTING:
                return token.start()
        elif token[0] in ("]", "}"):
            del open_keys[-1:]
        elif token[0] == ":" and open_keys:
            if previous in open_keys[-1]:
                return token.start()
            open_keys[-1].add(previous)
        elif token[0][0] in "-0123456789NI":
            try:
                parse_number(token[0], "")
            except InvalidInput:
                return token.start()
    return 0


def _token_pairs(text: str) -> Iterator[tuple[str, re.Match[str]]]:
    previous = ""
    for token in _TOKEN.finditer(text):
        yield previous, token
        previous = token[0]


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
