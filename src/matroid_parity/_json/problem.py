"""The JSON problem file."""

from __future__ import annotations

import difflib
import json
import re
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from .._base.columns import Columns
from .._base.limits import MAX_ENTRIES, check_limit, check_shape
from .._errors import InvalidInput
from .._model.entries import coerced_columns, exact_array, sorted_entries
from .._model.fields import Field, as_field
from .._model.numbers import describe, format_number, is_integer, parse_number
from .._model.problem import Problem
from .._model.sparse import owners
from .strict import line_of, load_json

FORMAT = "matroid-parity/1"

_KEYS = ("format", "field", "matrix", "weights", "lines")
_PLACE = re.compile(r"\w+(?:\.\w+|\[[0-9]+\])*(?=: )")  # a message opens with the path of its subject


def parse_problem(text: str, name: str, field: Any = None) -> Problem:
    """The problem in a file's text. `field`, if given, replaces the file's own."""
    chosen = None if field is None else as_field(field)
    document = load_json(text, name)
    try:
        return _problem(document, chosen)
    except InvalidInput as error:
        place = _PLACE.match(str(error))
        path = [
            int(step) if step.isdecimal() else step for step in re.findall(r"\w+", place[0] if place else "")
        ]
        raise InvalidInput(f"{name}, line {line_of(text, path)}: {error}") from None


def format_problem(problem: Problem) -> str:
    """A file's text, with the matrix in sparse form. It reads back as an equal problem."""
    columns, field = problem._columns, problem.field
    if not field.is_rational and field.order is None:
        raise InvalidInput(f"a problem over {field} has no file format; use pickle to store it")
    numbers = owners(columns)
    if problem._order is not None:
        numbers = problem._order[numbers]
    values = columns.values.tolist()
    if columns.values.dtype == object:
        values = [json.dumps(field._encode(value)) for value in values]
    entries = map("[{}, {}, {}]".format, columns.indices.tolist(), numbers.tolist(), values)
    weights = (format_number(weight, f"weights[{line}]") for line, weight in enumerate(problem.weights))
    members = [
        f'"format": "{FORMAT}"',
        f'"field": "{field.name}"',
        f'"matrix": {{"shape": {list(problem.shape)}, "entries": {_array(entries)}}}',
        '"weights": ' + _array(f'"{text}"' if "/" in text else text for text in weights),
    ]
    if problem._order is not None:
        members.append('"lines": ' + _array(str(list(pair)) for pair in problem.lines))
    return "{\n  " + ",\n  ".join(members) + "\n}\n"


def check_keys(
    members: dict[str, Any], known: Iterable[str], required: Iterable[str], prefix: str = ""
) -> None:
    """Refuse an unknown key, suggesting the one that was meant, and then a missing key."""
    known = list(known)
    for key in members:
        if key not in known:
            close = difflib.get_close_matches(key[:100].lower(), known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            shown = key if key.isidentifier() and len(key) < 40 else describe(key)
            raise InvalidInput(f"{prefix}{shown}: unknown key; {hint}")
    for key in required:
        if key not in members:
            raise InvalidInput(f"{prefix}{key}: this key is missing")


def _array(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def _problem(document: Any, field: Field | None) -> Problem:
    if not isinstance(document, dict):
        raise InvalidInput(f'expected a JSON object with the key "matrix", not {describe(document)}')
    if document.get("format", FORMAT) != FORMAT:
        raise InvalidInput(f"format: this version reads {FORMAT!r}, not {describe(document['format'])}")
    check_keys(document, _KEYS, ["matrix"])
    field = field or Field(document.get("field", "Q"))
    matrix = document["matrix"]
    if isinstance(matrix, dict):
        matrix = _sparse_matrix(matrix, field)
    elif isinstance(matrix, list):
        for index, row in enumerate(matrix):
            _refuse_truth_values(row, f"matrix[{index}][{{}}]")
    weights = document.get("weights")
    _refuse_truth_values(weights, "weights[{}]")
    if isinstance(weights, list):
        weights = [
            parse_number(weight, f"weights[{line}]") if isinstance(weight, str) else weight
            for line, weight in enumerate(weights)
        ]
    return Problem(matrix, weights, lines=document.get("lines"), field=field)


def _refuse_truth_values(items: Any, place: str) -> None:
    if isinstance(items, list) and bool in set(map(type, items)):
        index = list(map(type, items)).index(bool)
        raise InvalidInput(f"{place.format(index)}: expected a number, not {json.dumps(items[index])}")


def _sparse_matrix(matrix: dict[str, Any], field: Field) -> Columns:
    check_keys(matrix, ["shape", "entries"], ["shape", "entries"], "matrix.")
    shape, entries = matrix["shape"], matrix["entries"]
    if not isinstance(shape, list) or len(shape) != 2 or not all(map(is_integer, shape)):
        raise InvalidInput(f"matrix.shape: expected [rows, columns], not {describe(shape)}")
    check_shape(shape[0], shape[1], "matrix.shape")
    if not isinstance(entries, list):
        raise InvalidInput(f"matrix.entries: expected a list, not {describe(entries)}")
    check_limit(len(entries), MAX_ENTRIES, "entries", "matrix.entries")
    if not (set(map(type, entries)) <= {list} and set(map(len, entries)) <= {3}):
        index = next(i for i, entry in enumerate(entries) if type(entry) is not list or len(entry) != 3)
        raise InvalidInput(
            f"matrix.entries[{index}]: expected [row, column, value], not {describe(entries[index])}"
        )
    flat = list(chain.from_iterable(entries))
    rows, columns = _positions(flat[0::3], shape[0], "row"), _positions(flat[1::3], shape[1], "column")
    values = flat[2::3]
    _refuse_truth_values(values, "matrix.entries[{}]")
    order, firsts, starts = sorted_entries(shape[1], rows, columns)
    if len(firsts) < len(order):
        index = int(np.delete(order, firsts).min())
        raise InvalidInput(
            f"matrix.entries[{index}]: row {rows[index]}, column {columns[index]} already has an entry"
        )
    raw = Columns(shape[0], starts, rows[order], exact_array(values)[order])
    return coerced_columns(raw, field, lambda index: f"matrix.entries[{order[index]}]")


def _positions(values: list[Any], count: int, what: str) -> Any:
    if set(map(type, values)) <= {int} and min(values, default=0) >= 0 and max(values, default=-1) < count:
        return np.array(values, dtype=np.int64)
    index = next(i for i, value in enumerate(values) if type(value) is not int or not 0 <= value < count)
    raise InvalidInput(
        f"matrix.entries[{index}]: {describe(values[index])} is not a {what} number; "
        f"the {count:,} {what}s are counted from 0"
    )
