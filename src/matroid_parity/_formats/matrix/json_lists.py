"""Weights or the rows of a matrix as bare JSON lists, or under their key in an object."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from ..._errors import InvalidInput
from ..._json.strict import line_of, load_json
from ..._model.numbers import describe, parse_number
from ..text.source import Number, Source
from .data import Cells

Path = list[str | int]


def parse_json_weights(source: Source) -> list[Number]:
    document = load_json(source.text, source.name)
    if isinstance(document, dict):
        return _numbers(source, ["weights"], document.get("weights"))
    return _numbers(source, [], document)


def parse_json_matrix(source: Source) -> Cells:
    rows = load_json(source.text, source.name)
    path: Path = []
    if isinstance(rows, dict) and rows.keys() == {"matrix"}:
        rows, path = rows["matrix"], ["matrix"]
    if not isinstance(rows, list):
        raise _error(source, path, 'a list of rows, alone or under the one key "matrix"', rows)
    values = {}
    for i, row in enumerate(rows):
        values.update({(i, j): value for j, value in enumerate(_numbers(source, [*path, i], row)) if value})
        if len(row) != len(rows[0]):
            raise _error(source, [*path, i], f"a row of {len(rows[0]):,} entries, like the first", row)
    return Cells((len(rows), len(rows[0]) if rows else 0), values)


def _numbers(source: Source, path: Path, items: Any) -> list[Number]:
    if not isinstance(items, list):
        raise _error(source, path, "a list of numbers", items)
    numbers = list(items)
    for index, item in enumerate(items):
        if isinstance(item, str):
            try:
                numbers[index] = parse_number(item, "")
            except InvalidInput as error:
                line = line_of(source.text, [*path, index])
                raise source.error(line, str(error).removeprefix(": ")) from None
        elif type(item) not in (int, Decimal):
            raise _error(source, [*path, index], "a number", item)
    return numbers


def _error(source: Source, path: Path, expected: str, found: object) -> InvalidInput:
    return source.error(line_of(source.text, path), f"expected {expected}, not {describe(found)}")
